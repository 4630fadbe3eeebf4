// Which pairs of nodes, one from each side of a duel, a simulator has any use for. Private to
// refine/.
#ifndef SPC_BACKEND_REFINE_PAIRS_H
#define SPC_BACKEND_REFINE_PAIRS_H

#include "backend/checker/game_check.h"

// Start one with its first three fields.
typedef struct {
    Arena *arena;
    const Duel *duel;
    bool is_perfect; // she must then never end where the real run cannot; otherwise not always
    uint8_t **known; // by node of the implementation, and then of the specification
} Pairs;

bool pair_is_useful(Pairs *pairs, size_t spec, size_t impl);

#endif
