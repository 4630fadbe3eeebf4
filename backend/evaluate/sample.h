// Drawing one outcome of a distribution, and one permitted state, at any size. The draws depend
// only on the dice, so they are the same on every machine.
#ifndef SPC_BACKEND_EVALUATE_SAMPLE_H
#define SPC_BACKEND_EVALUATE_SAMPLE_H

#include "backend/evaluate/spots.h"

// A coin that a Player has chosen for a statement.
typedef struct {
    const Stmt *stmt;
    Int coin;
} Cue;

typedef VECTOR(Cue) Script;

typedef struct {
    uint64_t seed;
    Fill fill;
    size_t tosses; // so far, of coins with more than one side
    PointerSet cued;
    VECTOR(Script) cues; // what is left of the script, for each of those statements
} Dice;

// A statement takes its coins from the script for as long as that has any.
Dice dice_new(Arena *arena, uint64_t seed, Fill fill, Script script);
// A coin from 0 to size - 1, for the evaluator's statement.
Int dice_toss(Dice *dice, const Evaluator *evaluator, Int size);
// Where the odds are constants, a coin means what it does to `play`. Faults halt.
Rat evaluate_sample(Evaluator *evaluator, Dice *dice, const Expr *expr);

// sample_noise.c: the same for `laplace` and `gaussian`. Each test that it makes is fair to
// 2**-128.
Rat sample_noise(Evaluator *evaluator, Dice *dice, const Expr *noise);

// mend.c: changes cells, other than the `fixed` ones, in the hope of making the condition true.
// `positions` are the evaluator's. It meets no fault.
void mend_state(Evaluator *evaluator, Int *positions, Dice *dice, const Expr *condition,
                const CellSet *fixed);

#endif
