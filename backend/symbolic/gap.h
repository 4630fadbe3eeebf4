// Bounds on the distance between two programs. Private to the symbolic engine.
//
// A simulator gives an upper bound, and a bet a lower one. Each is weighed exactly as it stands, so
// no answer depends on how it was chosen. docs/semantics.md has the arguments.
#ifndef SPC_BACKEND_SYMBOLIC_GAP_H
#define SPC_BACKEND_SYMBOLIC_GAP_H

#include "backend/symbolic/comparison.h"

// See dd_try_sum.
enum { USUAL_PATIENCE = 1 << 10 };

// From each start, the probability of an end together with observations and unsummed coins.
typedef struct {
    Dd chances;
    Variables observed, unsummed;
} Law;

// One start, or two that are equally likely.
typedef struct {
    const bool *items[2];
    size_t count;
} Prior;

typedef struct {
    Comparison *comparison;
    Space *space;
    Diagrams *dd;
    Variables inputs, finals; // the state's: initial values, and final ones that may differ
    Variables starts, ends; // the same; but at a single prior there is one start, and all are ends
    Dd share;               // of its start's probability that an input has
    Law spec, impl;
    const Rat *tolerance; // the search ends once both bounds are on one side of it; or NULL
    Rat lower, upper;
    DistanceBasis lower_basis, upper_basis;
    Prior witness;       // of the lower bound
    VECTOR(Prior) tried; // by bets
} Gap;

static inline bool gap_is_settled(const Gap *gap) {
    return gap->tolerance && (rat_compare(gap->upper, *gap->tolerance) <= 0 ||
                              rat_compare(gap->lower, *gap->tolerance) > 0);
}

// The sum over all the variables of the list, which must be all that f depends on.
static inline Rat gap_sum(const Gap *gap, Dd f, Variables variables) {
    return dd_value(gap->dd, dd_abstract(gap->dd, DD_ADD, f, variables));
}

// By how much f is above g.
static inline Dd gap_excess(const Gap *gap, Dd f, Dd g) {
    return dd_apply(gap->dd, DD_OPERATOR + EXPR_SUBTRACT, dd_apply(gap->dd, DD_MAX, f, g), g);
}

// bounds.c. With no patience, no coin is summed out until it must be.
Gap symbolic_bounds(const Question *question, VariableOrder order, uint64_t patience,
                    const Rat *tolerance);

// peak.c
typedef struct {
    Rat bound;
    const bool *start; // where the sum is high, and not 0; NULL if there is none
} Peak;

// An upper bound, over the starts, on the sum of f over the ends and `others`. f is not negative.
Peak highest_sum(const Gap *gap, Dd f, Variables others);

// simulators.c. The specification must have no unsummed coins.
// Tries the one that is cheapest to weigh, and returns a start where it does badly, or NULL.
const bool *try_least_simulator(Gap *gap);
// Tries all the others, with bets where each does badly.
void try_simulators(Gap *gap);

// bets.c
// Bets on runs from this start, and from those that look like it. It may be NULL.
void try_bets_from(Gap *gap, const bool *start);
// The same from a few starts that are chosen blindly.
void try_blind_bets(Gap *gap);
// Explains the lower bound; false if no one or two runs show a difference.
bool tell_bet(const Gap *gap, Counterexample *example);

#endif
