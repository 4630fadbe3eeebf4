// What a glitch shows of each variable that is no register, while a program is being wired. Private
// to probing/. All lives in the arena of the wiring.
#ifndef SPC_BACKEND_PROBING_CONES_H
#define SPC_BACKEND_PROBING_CONES_H

#include "sem/ir/cells.h"

// Cells that are never assigned again: an instance's, and copies that are taken of variables.
typedef struct {
    CellVector now;
    CellVector before; // for an instance's output, in the cycle before; only transitions show them
} Cone;

typedef struct Cones Cones;

// The copies are new locals of `program`. In a test bench, even a register or an input remembers
// the cones of what it was assigned.
Cones *cones_new(Arena *arena, Program *program, bool is_bench);

// Empty for an ordinary register, and for a wire that shows only its value.
Cone cone_of(const Cones *cones, const Cell *cell);
void cones_set(Cones *cones, const Cell *cell, Cone cone);
// Adds what a glitch shows of the cells that the expression reads.
void cones_add_reads(const Cones *cones, const Expr *expr, CellSet *shown);

// Appends the draw to the block, between the copies that its targets' cones need.
void cones_assign(Cones *cones, Block *block, const Stmt *draw);
// A CellVisitor: the cell has been assigned where there are no wires.
void cones_forget(void *cones, const Cell *cell);

// These bracket a branch, and end each of its arms. The last may append to the arms, and to the
// block in which the branch is about to be put.
typedef struct Fork Fork;
Fork *cones_fork(Cones *cones, Block *outer, const Stmt *branch);
void cones_end_arm(Fork *fork, Block *arm);
void cones_join(Fork *fork, Block *outer, Arm *arms);

#endif
