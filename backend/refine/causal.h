// The best causal simulator between two games, and the attack that shows her to be the best.
//
// Certificates live in the arena passed in, and have passed the checker. Each function adds the
// routes that it has taken to `*routes`.
#ifndef SPC_BACKEND_REFINE_CAUSAL_H
#define SPC_BACKEND_REFINE_CAUSAL_H

#include "backend/checker/game_check.h"
#include "backend/passes/halt.h"

// The best simulator among those who never end where the real run cannot. If she is not perfect,
// the prizes show that none of those is, and no checker has seen them. NULL if there is nothing to
// show.
Branch *perfect_simulator(Arena *arena, const Duel *duel, bool *is_perfect, unsigned *routes);

// Both sides of the distance, which goes into `*value`.
Branch *causal_distance(Arena *arena, Halt *halt, const Duel *duel, Rat *value, unsigned *routes);

#endif
