// Test benches, cut down for those who do not probe them. The results live in the arena passed in.
#ifndef SPC_BACKEND_PASSES_BENCHES_H
#define SPC_BACKEND_PASSES_BENCHES_H

#include "sem/ir/cells.h"

// The same program without the lists of its cycles, and without the nets that then reach nothing.
const Program *without_idle_nets(Arena *arena, const Program *program);
// The program with the least value of its type for each plain uniform draw that is not among the
// statements that are `kept`.
const Program *with_coins_fixed(Arena *arena, const Program *program, const PointerSet *kept);

#endif
