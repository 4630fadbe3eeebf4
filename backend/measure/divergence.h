// How well the outputs of a program tell two initial states apart: ε, δ and Rényi's divergence.
#ifndef SPC_BACKEND_MEASURE_DIVERGENCE_H
#define SPC_BACKEND_MEASURE_DIVERGENCE_H

#include "ast/measures.h"
#include "backend/measure/real.h"
#include "base/rounding.h"

// The likelihoods of one output from the two states. The tag is its owner's name for it.
typedef struct {
    Rat p, q;
    size_t tag;
} Chances;

// The likelihoods are out of `whole`. Those of the first state may fall short of it.
typedef struct {
    VECTOR(Chances) odds;
    Int whole;
} ChanceTable;

// A measure of FAMILY_PRIVACY, and its number.
typedef struct {
    MeasureKind kind;
    Rat alpha;
} Divergence;

// A rational that rises with the measure: δ itself, e**ε, or the moment whose logarithm Rényi's
// divergence is. The tag is of the output that adds most to it; SIZE_MAX if none adds anything.
typedef struct {
    Rat value;
    bool is_infinite;
    size_t tag;
} Score;

// The score of two states that cannot be told apart.
Score least_score(Divergence divergence);
int score_compare(Score a, Score b);
// Rounded up, δ and ε at a δ count what the first state falls short by as an output of its own.
// Only Rényi's terms are rounded. The score lives in `arena`.
Score divergence_score(Arena *arena, Divergence divergence, const ChanceTable *table,
                       Rounding rounding);
Real divergence_value(Arena *arena, Divergence divergence, Score score);
// What the first state's likelihoods fall short by.
Rat table_shortfall(Arena *arena, const ChanceTable *table);

#endif
