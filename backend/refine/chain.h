/*
 * Finite Markov chains: how often each state is visited, exactly.
 */
#ifndef SPC_BACKEND_REFINE_CHAIN_H
#define SPC_BACKEND_REFINE_CHAIN_H

#include "base/rat.h"

typedef struct {
    size_t to;
    Rat weight;
} Edge;

typedef struct {
    VECTOR(Edge) edges; // no two to one state
    bool leaks;         // some of its mass leaves the chain
} ChainState;

typedef struct Chain Chain;

// Borrows the states. The chain, and all that it later works out, lives in `arena`.
Chain *chain_new(Arena *arena, const ChainState *states, size_t count);
// A state from which no mass ever leaves; SIZE_MAX if there is none.
size_t chain_trap(const Chain *chain);
// Turns the mass that starts in each state into the mass that ever passes through it, leaving out
// traps. Returns false in the rare case that the solver's prime divides a determinant.
bool chain_visit(Arena *arena, Chain *chain, Rat *mass);

#endif
