// Copies of IR in which cells are replaced by others. Parts that read no cell are shared, and an
// array or an argument that the original shares is copied once.
#ifndef SPC_SEM_IR_CLONE_H
#define SPC_SEM_IR_CLONE_H

#include "sem/ir/ir.h"

// Start one with its first four fields.
typedef struct Cloner {
    Arena *arena;                                                    // for the copies
    Arena *scratch;                                                  // for the cloner's own tables
    const Cell *(*replace)(struct Cloner *cloner, const Cell *cell); // asked once for each cell
    size_t id_shift; // added to `first_inner_id`, modulo 2**64
    bool copies_chains;
    PointerSet originals;
    VECTOR(const void *) copies;
} Cloner;

// Says beforehand what is to stand for a CELL or an ALIAS.
void clone_as(Cloner *cloner, const Expr *original, const Expr *copy);
// The same for a link that the chain of calls of every statement has. Without it, chains are
// shared.
void clone_call_as(Cloner *cloner, const Call *original, const Call *copy);

Stmt *clone_stmt(Cloner *cloner, const Stmt *stmt);
Block clone_block(Cloner *cloner, Block block);

#endif
