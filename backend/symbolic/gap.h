// Bounds on the distance between two programs. Private to the symbolic engine.
//
// A simulator gives an upper bound, and a bet a lower one. Each is weighed exactly as it stands, so
// no answer depends on how it was chosen. docs/semantics.md has the arguments.
#ifndef SPC_BACKEND_SYMBOLIC_GAP_H
#define SPC_BACKEND_SYMBOLIC_GAP_H

#include "backend/symbolic/comparison.h"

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
    // The state's variables. The *inputs* are the initial values, and `finals` are the rest. Those
    // are the starts and the ends; but a given prior is one start, and then all are ends.
    Variables finals, starts, ends;
    Dd share; // the probability of an input, from its start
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

static inline const Law *law_on_side(const Gap *gap, size_t side) {
    return side ? &gap->impl : &gap->spec;
}

static inline Variables own_variables(const Gap *gap, const Law *law) {
    return variables_join(gap->space, law->observed, law->unsummed);
}

// The sum over all the variables of the list, which must be all that f depends on.
static inline Rat gap_sum(const Gap *gap, Dd f, Variables variables) {
    return dd_value(gap->dd, dd_abstract(gap->dd, DD_ADD, f, variables));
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

// overlap.c
// Laws for the two programs. The specification's unsummed coins are some of the implementation's.
typedef struct {
    Law spec, impl;
    Dd spread; // a distribution of the other coins, which may depend on anything
} Match;

Match match_of(const Gap *gap, Law spec, Law impl);
// From each input, the probability of the observations and unsummed coins; 0 if that is too dear.
Dd views_of(const Gap *gap, const Law *law);
// `simulator` gives the probability of the implementation's observations, from the visible state
// and the specification's. It is first made blind to all else, and scaled down where it sums to
// over 1. Its error may lower the upper bound. Returns a start where it does badly, or NULL.
const bool *weigh_simulator(Gap *gap, const Match *match, Dd simulator, DistanceBasis basis);

// simulators.c
// Tries the one that is cheapest to weigh, if no coin is unsummed. Returns as weigh_simulator does.
const bool *try_least_simulator(Gap *gap);
// These try the others, with bets where each does badly. The first is for a specification that has
// unsummed coins, and the second for one that has none.
void try_shared_coins(Gap *gap);
void try_simulators(Gap *gap);

// bets.c
// The states that the specification can reach.
Dd states_possible(const Gap *gap);
// Bets on runs from this start, and from those that look like it. It may be NULL.
void try_bets_from(Gap *gap, const bool *start);
// The same from a few starts that are chosen blindly.
void try_blind_bets(Gap *gap);
// The law's chances, times the probability of their start.
Dd chances_at(const Gap *gap, const Law *law, Prior prior);
// How often she can tell which of two starts a run had: in the specification, and at least in the
// implementation. False if that is too dear to find.
bool guess_the_start(const Gap *gap, Prior prior, Rat winnings[2]);

// bet_witness.c
// Explains the lower bound; false if no one or two runs show a difference.
bool tell_bet(const Gap *gap, Counterexample *example);

#endif
