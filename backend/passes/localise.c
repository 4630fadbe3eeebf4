// Takes a program's effect away. The copies are the first locals, so that every atomic block
// counts them as outside it, as it did the globals.
#include "backend/passes/localise.h"
#include "sem/ir/clone.h"

static const Cell *as_local(Arena *arena, const Cell *cell, size_t number) {
    Cell *copy = arena_copy(arena, cell, 1, sizeof *cell);
    copy->id = cell_id(SPACE_LOCAL, number);
    return copy;
}

static const Cell *replace(Cloner *cloner, const Cell *cell) {
    return cell_space(cell) == SPACE_GLOBAL
               ? cell
               : as_local(cloner->arena, cell, (cell->id + cloner->id_shift) / SPACE_COUNT);
}

const Program *without_effect(Arena *arena, const Program *program, CellVector *copies,
                              bool keeps_old_values) {
    const Footprint *footprint = footprint_of(arena, program);
    const CellVector written = footprint->written;
    if (!written.count) return program;
    Cloner cloner = {arena, arena_new(), replace, written.count * SPACE_COUNT};
    CellSet unread = {.arena = arena};
    if (!keeps_old_values) cell_set_add_all(&unread, footprint->overwritten);
    Program *result = NEW(arena, Program);
    *result = (Program){program->span, .local_count = program->local_count + written.count};
    for (size_t i = 0; i < written.count; i++) {
        const Cell *global = written.items[i], *copy = as_local(arena, global, i);
        if (copies) PUSH(arena, *copies, copy);
        const Expr *target = expr_cell(arena, program->span, copy);
        clone_as(&cloner, expr_cell(arena, program->span, global), target);
        const Expr *value = cell_set_has(&unread, global)
                                ? expr_lowest(arena, program->span, global->domain)
                                : expr_cell(arena, program->span, global);
        Stmt *birth = stmt_new(arena, STMT_DRAW, program->span, &target, &value, 1);
        birth->births = birth->is_bookkeeping = true;
        PUSH(arena, result->block, birth);
    }
    const Block body = clone_block(&cloner, program->block);
    arena_free(cloner.scratch);
    for (size_t i = 0; i < body.count; i++) PUSH(arena, result->block, body.items[i]);
    result->footprint = footprint_of(arena, result);
    return result;
}
