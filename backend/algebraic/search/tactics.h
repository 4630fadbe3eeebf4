// The ways in which the algebraic engine goes about a question. None can change a verdict: they
// differ only in which rules they use, and when.
#ifndef SPC_BACKEND_ALGEBRAIC_SEARCH_TACTICS_H
#define SPC_BACKEND_ALGEBRAIC_SEARCH_TACTICS_H

#include "backend/algebraic/run/transcript.h"
#include "backend/engine/engine.h"

// Which values are made coins as the run goes.
typedef enum {
    MASKING_FACTORS, // only factors, to keep products small
    MASKING_SEEN,    // also what the observer sees or works out
    MASKING_EAGER,   // also each operand of what is not linear
    MASKING_CAUSAL,  // what she sees, and factors; but a coin that she has seen stays as it is
} Masking;

typedef struct {
    const char *name;
    size_t largest_factor; // these two are as in Rules
    unsigned families;
    Masking masking;
} Tactic;

typedef enum {
    TACTIC_EXPAND_SMALL,
    TACTIC_BLIND, // for run-time errors and for means, where nothing is watched
    TACTIC_EXPAND_NOTHING,
    TACTIC_EXPAND_ALL,
    TACTIC_EXPAND_MASKED,
    TACTIC_SCALE_SMALL,
    TACTIC_SCALE_NOTHING,
    TACTIC_FOLLOW_WORDS,
    TACTIC_FOLLOW_MASKED,
    TACTIC_REARRANGE,
    TACTIC_FOLLOW_CHECKS, // it alone keeps the order of a game, and charges for luck
    TACTIC_COUNT
} TacticNumber;

extern const Tactic tactics[TACTIC_COUNT];

Prospect tactic_prospect(const Question *question, Dimensions dimensions, unsigned tactic);
// `within` or `distance`.
bool has_distance(const Question *question);
// `prob` or `expect`.
bool has_payoff(const Question *question);
// Another tactic can do better only if this one made atoms of factors, left coins in products,
// shifted a word, drew units of a field, or met arrays, groups, digits or several tests.
bool has_room_to_improve(Algebra *algebra);

// survey.c: a new algebra that knows which moduli and fields the programs use, and their inputs in
// it. The second program may be NULL. `uses` gets a count for each rule.
Inputs *inputs_for(Halt *halt, const Tactic *tactic, const Frame *frame,
                   const Program *const programs[2], size_t *uses);

#endif
