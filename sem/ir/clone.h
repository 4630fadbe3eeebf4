// Copies of IR in which cells are replaced by others. Parts that read no cell are shared.
#ifndef SPC_SEM_IR_CLONE_H
#define SPC_SEM_IR_CLONE_H

#include "sem/ir/ir.h"

typedef struct Cloner {
    Arena *arena;
    const Cell *(*replace)(struct Cloner *cloner, const Cell *cell);
    size_t id_offset; // taken from `first_inner_id`, if the locals are numbered anew
} Cloner;

const Expr *clone_expr(Cloner *cloner, const Expr *expr);
Block clone_block(Cloner *cloner, Block block);

#endif
