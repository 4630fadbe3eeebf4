// Symbolic execution. Private to the symbolic engine.
//
// Each cell holds a function of the inputs and of *coins*, the variables that stand for draws.
// `weight` is, up to a constant factor, the joint probability of those and of the observations.
// A coin is summed out once no cell depends on it. Both arms of a branch are run, each under its
// `path`, and an observation off the path is 0.
#ifndef SPC_BACKEND_SYMBOLIC_MACHINE_H
#define SPC_BACKEND_SYMBOLIC_MACHINE_H

#include "backend/symbolic/space.h"

// What the observer saw at one step, in terms of variables that she knows.
typedef struct {
    const Step *step;
    RoundTag round;
    Dd path;
    const Word *values; // positions of the step's `seen` cells, or else its statement's values
    size_t count;
    size_t first_variable; // among the observed
} Observation;

// Values that a branch or a loop has put aside, and which must survive collection.
typedef struct Hold {
    const Word **before, **merged;
    size_t count;
    Word selector;
    Dd path;
    const struct Hold *outer;
} Hold;

typedef struct BoundWord {
    const void *variable;
    Word value;
    const struct BoundWord *outer;
} BoundWord;

typedef struct {
    Space *space;
    WordContext *words;
    const Plan *plan;
    const Stmt *stmt;
    RoundTag round;
    size_t rounds;          // of all loops so far
    const Word **positions; // by cell id: NULL if dead, and width 0 for an untouched input
    size_t *kept_numbers;   // by cell id, from 1
    bool *listed;           // by cell id: is in `holders`
    CellVector holders;     // cells that may depend on coins
    const Hold *holds;
    const BoundWord *bound;
    Dd weight, path;
    Dd factor; // the weights of the current step's coins, not yet in `weight`
    Seat seat; // of the value being drawn, for its coins
    Variables coins, observed;
    Variables unsummed; // dead coins that are still in `weight`, if the space allows any
    VECTOR(Observation) observations;
    VECTOR(bool) spots[4]; // assignments at which operators are tried
    size_t operators;      // that have been
    Arena *scratch;        // for that; or NULL
} SymbolicRun;

// An element that an index can pick, and when it does.
typedef struct {
    const Expr *item;
    Dd condition;
} Element;

typedef VECTOR(Element) Elements;

// values.c. `guard` is where the expression is really evaluated: only there is a fault an error.
Word run_position(SymbolicRun *run, const Cell *cell);
Word run_value(SymbolicRun *run, const Expr *expr, Dd guard);
Dd run_condition(SymbolicRun *run, const Expr *expr, Dd guard);
Elements run_elements(SymbolicRun *run, const Expr *expr, Dd guard);
bool run_can_reach(SymbolicRun *run, Dd condition);
// Halts if `where` can happen under `guard`, blaming the value that `value` has there.
void run_check(SymbolicRun *run, Dd guard, Dd where, Fault fault, Word value);

// sample.c: draws from a distribution, with new coins.
Word run_sample(SymbolicRun *run, const Expr *expr, Dd guard);
// The condition that a position is inside its domain.
Dd run_is_inside(SymbolicRun *run, Word position, Int size);

// observe.c
// Returns the same value in terms of what the observer knows.
Word run_observe(SymbolicRun *run, Word value, Seat seat);
// Ties a fresh word to `value`.
void run_equate(SymbolicRun *run, Word fresh, Word value, size_t width);
// An integer that is different for each value.
Word run_encode(SymbolicRun *run, Word value, RatVector *values);
// Sums out the coins that nothing depends on, and collects garbage if it is time.
void run_tidy(SymbolicRun *run);

// interpret.c: afterwards `weight` is over the state, the observed and the unsummed variables.
// `permitted` is a condition on variables that the space has already.
SymbolicRun *run_plan(Space *space, const Plan *plan, Dd permitted);

// spot.c. These halt as rejected if they find a difference.
// Compares the result with plain arithmetic on the operands, at a few assignments.
void spot_check_operator(SymbolicRun *run, ExprKind kind, const Word operands[3], Word result);
// Runs the plan's IR at a few points, and returns how many. The weight, whose sum is `total`, must
// give each run at least the chance that its coins have.
size_t spot_check_run(const SymbolicRun *run, Rat total, uint64_t started);

#endif
