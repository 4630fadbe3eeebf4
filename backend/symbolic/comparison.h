// Two programs as diagrams over one state. Private to the symbolic engine.
#ifndef SPC_BACKEND_SYMBOLIC_COMPARISON_H
#define SPC_BACKEND_SYMBOLIC_COMPARISON_H

#include "backend/engine/engine.h"
#include "backend/symbolic/machine.h"
#include "backend/symbolic/symbolic.h"

typedef struct {
    const SymbolicRun *run;
    Dd overall; // ft: the weight, summed over the observations
    Rat total;
} Side;

typedef struct {
    Space space;
    Plan plans[2];
    Side sides[2]; // the specification's, then the implementation's
    Variables state;
    uint64_t started; // the work done before it
} Comparison;

// comparison.c
// If the effects differ, `overall` may be 0 at all but one start where they do.
Comparison *symbolic_compare(const Question *question, VariableOrder order);
// Its first two stages, which leave `overall` and `total` unset.
Comparison *comparison_plan(const Question *question, VariableOrder order);
void comparison_run(Comparison *comparison);
// Sets `total` without `overall`, which is dearer unless that is out of reach.
void comparison_find_totals(Comparison *comparison);
// If the answer is no and `example` is not NULL, these fill it in.
bool symbolic_agree(Comparison *comparison, Counterexample *example);
// The programs must agree, and one must be an ideal functionality. `reversed` asks for I [= S.
bool symbolic_refines(Comparison *comparison, bool reversed, Counterexample *example);
// Spot-checks both programs, and then settles the answer.
void symbolic_settle(const Comparison *comparison, Answer *answer, bool holds);

// Each state has just one sequence of observations.
bool is_ideal(Diagrams *dd, const Side *side);
// Looks only at the states that both reach. If not, `states` are two of one class that `other`
// tells apart.
bool can_simulate(Comparison *comparison, const Side *ideal, const Side *other,
                  const bool *states[2]);

// bounds.c: settles `within` by a bound, or halts as unsupported.
void symbolic_within(const Question *question, VariableOrder order, Answer *answer);

// quantities.c
// Any measure of the final state, or `capacity`. The value lasts as long as the current region.
LogSum symbolic_measure(const Question *question, VariableOrder order, Answer *answer);
// Runs a program only for its faults.
void symbolic_check(const Question *question, VariableOrder order, Answer *answer);
// The sum of the run's weight. It is spot-checked first, as part of work that began at `started`.
Rat checked_total(const SymbolicRun *run, uint64_t started, Answer *answer);

// neighbours.c: `epsilon` and `delta`.
void symbolic_privacy(const Question *question, VariableOrder order, Answer *answer);

// witness.c. The assignments give states that are possible; in a pair, with one visible part.
void tell_difference(Comparison *comparison, const bool *state, Counterexample *example);
// The same, given the state's probability in each program.
void tell_chances(Comparison *comparison, const bool *state, const Rat chances[2],
                  Counterexample *example);
void tell_pair(Comparison *comparison, bool reversed, const bool *const states[2],
               Counterexample *example);
// The events, and then what the observer sees under an assignment. It is in the halt's arena.
const char *observations_label(WordContext *words, const SymbolicRun *run, const bool *seen,
                               Events events);

#endif
