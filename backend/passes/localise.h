// Taking a program's effect away, so that only what it shows is left.
#ifndef SPC_BACKEND_PASSES_LOCALISE_H
#define SPC_BACKEND_PASSES_LOCALISE_H

#include "sem/ir/cells.h"

// The program on copies of the globals that it assigns, in `arena`. If `copies` is not NULL it gets
// one for each of the footprint's `written`. A copy that is overwritten unread starts at a
// constant, unless the old values are to be kept.
const Program *without_effect(Arena *arena, const Program *program, CellVector *copies,
                              bool keeps_old_values);

#endif
