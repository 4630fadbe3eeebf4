// One walk that finds all that frames, plans and the choice of engine ask of a program. A circuit's
// IR is far larger than the processor's caches, so each further walk would cost as much again.
#include "base/budget.h"
#include "sem/ir/cells.h"
#include "sem/ir/interval.h"

typedef struct {
    Footprint *footprint;
    CellSet touched, written, read, overwritten;
    const Domain *last_domain;
    bool is_sure; // every run reaches this statement
} Surveyor;

static bool note_cell(Surveyor *surveyor, const Cell *cell) {
    if (cell->domain != surveyor->last_domain)
        widen_to_cell(&surveyor->footprint->widest_cell, cell);
    surveyor->last_domain = cell->domain;
    if (cell_space(cell) == SPACE_GLOBAL) cell_set_add(&surveyor->touched, cell);
    return cell_space(cell) == SPACE_GLOBAL;
}

static void note_read(void *context, const Cell *cell) {
    Surveyor *surveyor = context;
    if (note_cell(surveyor, cell)) cell_set_add(&surveyor->read, cell);
}

static void note_write(void *context, const Cell *cell) {
    Surveyor *surveyor = context;
    if (!note_cell(surveyor, cell)) return;
    cell_set_add(&surveyor->written, cell);
    if (surveyor->is_sure && !cell_set_has(&surveyor->read, cell))
        cell_set_add(&surveyor->overwritten, cell);
}

static void survey(Surveyor *surveyor, Block block, bool is_sure) {
    Footprint *footprint = surveyor->footprint;
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        budget_tick(1);
        footprint->statements++;
        footprint->is_safe = footprint->is_safe && stmt->kind != STMT_LOOP && stmt_is_safe(stmt);
        surveyor->is_sure = is_sure;
        stmt_visit_own_reads(stmt, note_read, surveyor);
        for (size_t i = 0; stmt->targets && i < stmt->count; i++) {
            target_visit_cells(stmt->targets[i], note_write, surveyor);
            if (stmt->values[i]->kind == EXPR_UNIFORM)
                footprint->coin_bits += domain_width(stmt->values[i]->domain);
        }
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            survey(surveyor, stmt->arms[arm].block, is_sure && stmt->kind == STMT_ATOMIC);
    }
}

const Footprint *footprint_of(Arena *arena, const Program *program) {
    static const Footprint nothing = {.is_safe = true};
    if (!program || program->footprint) return program ? program->footprint : &nothing;
    Surveyor surveyor = {NEW(arena, Footprint),
                         {.arena = arena},
                         {.arena = arena},
                         {.arena = arena},
                         {.arena = arena},
                         NULL,
                         true};
    surveyor.footprint->is_safe = true;
    survey(&surveyor, program->block, true);
    surveyor.footprint->touched = surveyor.touched.cells;
    surveyor.footprint->written = surveyor.written.cells;
    surveyor.footprint->overwritten = surveyor.overwritten.cells;
    return surveyor.footprint;
}
