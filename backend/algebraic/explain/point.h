// A value for each input and coin, and the runs of the IR that confirm what polynomials say there.
#ifndef SPC_BACKEND_ALGEBRAIC_EXPLAIN_POINT_H
#define SPC_BACKEND_ALGEBRAIC_EXPLAIN_POINT_H

#include "backend/algebraic/search/comparison.h"
#include "backend/evaluate/concrete.h"
#include "backend/evaluate/sample.h"

typedef struct {
    Rat *values; // by variable
    size_t count;
} Point;

// point.c
// A value of the variable's type.
Rat fill_value(Algebra *algebra, const Variable *variable, Fill fill, uint64_t *seed);
bool is_value_of(Algebra *algebra, const Variable *variable, Rat value);
// Gives a variable to each input that the plan reads, as a point needs, though no polynomial has
// it.
void meet_inputs(Inputs *inputs, const Plan *plan);
// It has values for the inputs, and for the coins that have not been replaced.
Point point_filled(Algebra *algebra, Fill inputs, Fill coins, uint64_t *seed);
Point point_copy(Algebra *algebra, Point point);
// poly_value then gives values at this point.
void point_enter(Algebra *algebra, Point point);
// Does nothing unless the cell is an input of its own, and the value is in its type.
void point_set_input(Inputs *inputs, Point point, const Cell *cell, Rat value);
// An assumption that lists states, as `x = 1 and y = 2 or x = 0 and y = 0` does, gives starting
// points. Sets the inputs that its `number`-th alternative names; false if there is none such.
bool point_from_assumption(Inputs *inputs, size_t number, Point point);

// replay.c: runs of one program's IR, beside its transcript, which must be settled. Faults halt.
typedef struct Replayer Replayer;
// There is no run if the state is not permitted, or the run would be too long.
typedef enum { REPLAY_AGREES, REPLAY_DIFFERS, REPLAY_NO_RUN } ReplayResult;

// It lives in the algebra's arena.
Replayer *replayer_new(Inputs *inputs, const Transcript *transcript);
// Runs from the point, with the coins that it gives by their definitions. The program may have no
// prior and no odd draws.
ReplayResult replay_at(Replayer *replayer, Point point);
// The coins of that run, in `arena`.
Script script_at(Arena *arena, Replayer *replayer, Point point);
// Runs from the point's inputs, and makes each choice as the spots say. The point gets the inputs
// that the prior has assigned and the coins that the substitutions make of those choices, and is
// entered.
ReplayResult replay_from(Replayer *replayer, Point point, Spots *spots);
// The final state of the last run, until the algebra is tidied.
Evaluator *replayer_state(Replayer *replayer);

#endif
