// Sets of cells, for the walks over the IR.
#ifndef SPC_SEM_IR_CELLS_H
#define SPC_SEM_IR_CELLS_H

#include "sem/ir/ir.h"

// Keeps the order of arrival. Start one as `CellSet set = {.arena = arena}`.
typedef struct {
    Arena *arena;
    CellVector cells;
    Index index;
} CellSet;

bool cell_set_has(const CellSet *set, const Cell *cell);
bool cell_set_has_any(const CellSet *set, CellVector cells);
// A CellVisitor whose context is the set.
void cell_set_add(void *set, const Cell *cell);
void cell_set_add_all(CellSet *set, CellVector cells);
// In place, by id.
void cells_sort(CellVector cells);
// A CellVisitor whose context is a size_t: the most bits that any cell so far needs.
void widen_to_cell(void *context, const Cell *cell);

bool agent_sees_all(size_t agent, CellVector cells);
// The first that not everyone sees; or NULL.
const Cell *first_private(CellVector cells);

// The cells that the statement's own expressions read.
CellVector cells_read_by(Arena *arena, const Stmt *stmt);

// A cell's value, and a partial state.
typedef struct {
    const Cell *cell;
    Rat value;
} Setting;
typedef VECTOR(Setting) State;

#endif
