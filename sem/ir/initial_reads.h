// Which globals' initial values a program can read. Unlike a footprint, this follows every path.
#ifndef SPC_SEM_IR_INITIAL_READS_H
#define SPC_SEM_IR_INITIAL_READS_H

#include "sem/ir/cells.h"

// The globals that some path through `block`, and then through the expressions `after` it, reads
// before it has assigned them. The set lives in `arena`.
CellSet initial_reads(Arena *arena, Block block, ExprVector after);

// The same for a cheat's own cells, local ones too, in a block that she does not perform.
CellVector cells_asked_for(Arena *arena, Block block, const Observer *cheat);

#endif
