// Which narrow cells belong among the bits of the wide ones.
//
// In `sum(2**i * b[i])`, and in `b[i] xor (c div 2**i mod 2)`, b[i] stands for bit i of a word. On
// top of the order, where narrow cells go, a diagram would have to remember them all. So such a
// cell gets a *level*: an offset, as in alignment.h. This too is only a guess at a good order.
#ifndef SPC_BACKEND_SYMBOLIC_LEVELS_H
#define SPC_BACKEND_SYMBOLIC_LEVELS_H

#include "backend/symbolic/alignment.h"

typedef struct Levels Levels;

// Cells of fewer than `narrowest` bits are narrow.
Levels *find_levels(Arena *arena, Alignment *alignment, const Plan *plans, size_t count,
                    size_t narrowest);

// Whether a narrow cell, or a value that a statement shows, has a level.
bool level_of(const Levels *levels, const void *owner, int64_t *level);

#endif
