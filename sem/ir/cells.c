// A set is a vector with a hash index on the cells' ids.
#include "sem/ir/cells.h"

bool cell_set_has(const CellSet *set, const Cell *cell) {
    IndexProbe probe = index_probe(&set->index, hash_mix(0, cell->id));
    for (size_t at = 0; index_next(&probe, &at);)
        if (set->cells.items[at] == cell) return true;
    return false;
}

bool cell_set_has_any(const CellSet *set, CellVector cells) {
    for (size_t i = 0; i < cells.count; i++)
        if (cell_set_has(set, cells.items[i])) return true;
    return false;
}

void cell_set_add(void *set, const Cell *cell) {
    CellSet *cells = set;
    if (cell_set_has(cells, cell)) return;
    index_add(cells->arena, &cells->index, hash_mix(0, cell->id), cells->cells.count);
    PUSH(cells->arena, cells->cells, cell);
}

void cell_set_add_all(CellSet *set, CellVector cells) {
    for (size_t i = 0; i < cells.count; i++) cell_set_add(set, cells.items[i]);
}

static int order_cells(const void *left, const void *right) {
    return order_sizes(&(*(const Cell *const *)left)->id, &(*(const Cell *const *)right)->id);
}

void cells_sort(CellVector cells) {
    sort_items(cells.items, cells.count, sizeof(Cell *), order_cells);
}

void widen_to_cell(void *context, const Cell *cell) {
    size_t *widest = context;
    if (domain_width(cell->domain) > *widest) *widest = domain_width(cell->domain);
}

CellVector cells_read_by(Arena *arena, const Stmt *stmt) {
    CellSet set = {.arena = arena};
    stmt_visit_own_reads(stmt, cell_set_add, &set);
    return set.cells;
}

bool agent_sees_all(size_t agent, CellVector cells) {
    const Observer observer = {NULL, 1, &agent};
    for (size_t i = 0; i < cells.count; i++)
        if (!observer_sees(&observer, cells.items[i])) return false;
    return true;
}

const Cell *first_private(CellVector cells) {
    for (size_t i = 0; i < cells.count; i++)
        if (!cells.items[i]->watchers.everyone) return cells.items[i];
    return NULL;
}
