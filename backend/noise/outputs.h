// Running steps as closely as a question needs, and what each initial state then shows.
#ifndef SPC_BACKEND_NOISE_OUTPUTS_H
#define SPC_BACKEND_NOISE_OUTPUTS_H

#include "backend/engine/engine.h"
#include "backend/noise/run/run.h"

// What may be spent on an exact value before it is enclosed instead.
typedef struct {
    uint64_t work; // 0 for any
    size_t size;   // see Precision
} Patience;

Patience patience_for(const Question *question);
// Returns false if the work has given up its exactness, or passed its patience. Anything else that
// stops it spreads, as all does where the question must be answered exactly.
bool try_exactly(const Question *question, void (*work)(void *), void *argument);

// The order's precision is not read. If `*is_inexact` no exact run is tried, and it is set if one
// fails. The caller frees the arena of the ending's pool, which holds all of it.
const RunResult *run_closely(const Question *question, RunOrder order, bool *is_inexact);

typedef struct {
    uint32_t view;
    Weight weight; // 0 if only lost runs might lead there
} Output;

typedef struct {
    VECTOR(Output) outputs; // by view
    Weight lost;
    bool has_stray; // some of that might go to any view
} OutputRow;

// One for each row of the run.
OutputRow *outputs_of(Arena *arena, const RunResult *ending);

// at_prior.c: run-time errors, and the measures of the final state.
void answer_at_prior(const Question *question, Answer *answer);
// At least the entropy of a coin with this bias, in bits.
Rat entropy_bound(Arena *arena, Rat bias);

#endif
