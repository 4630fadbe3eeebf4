// Two programs as diagrams over one state. Private to the symbolic engine.
#ifndef SPC_BACKEND_SYMBOLIC_COMPARISON_H
#define SPC_BACKEND_SYMBOLIC_COMPARISON_H

#include "backend/symbolic/machine.h"
#include "backend/symbolic/symbolic.h"

typedef struct {
    const SymbolicRun *run;
    Dd overall; // ft: the weight, summed over the observations
    Rat total;
} Side;

struct Comparison {
    Space space;
    Side sides[2]; // the specification's, then the implementation's
    Variables state;
};

// Both lists' variables, in the space's arena.
Variables variables_join(Space *space, Variables a, Variables b);

// story.c. The assignments give states that are possible; in a pair, with one visible part.
void tell_difference(Comparison *comparison, const bool *state, Counterexample *example);
void tell_pair(Comparison *comparison, bool reversed, const bool *const states[2],
               Counterexample *example);

#endif
