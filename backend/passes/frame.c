// Finds the globals that a directive touches, and which of them need their initial values kept.
#include "backend/passes/frame.h"

static void add_global(void *set, const Cell *cell) {
    if (cell_space(cell) == SPACE_GLOBAL) cell_set_add(set, cell);
}

static void add_written(CellSet *set, const Program *program) {
    cell_set_add_all(set, footprint_of(set->arena, program)->written);
}

static void add_touched(CellSet *set, const Program *program) {
    cell_set_add_all(set, footprint_of(set->arena, program)->touched);
}

CellSet globals_touched(Arena *arena, const Directive *directive, const Program *program) {
    CellSet touched = {.arena = arena};
    add_touched(&touched, program);
    add_touched(&touched, directive->given);
    if (directive->assuming) expr_visit_reads(directive->assuming, add_global, &touched);
    return touched;
}

// An assumption reads its globals before any program can assign them.
static CellSet overwritten_by(Arena *arena, const Directive *directive, const Program *program) {
    CellSet assumed = {.arena = arena}, overwritten = {.arena = arena};
    if (directive->assuming) expr_visit_reads(directive->assuming, add_global, &assumed);
    const CellVector cells = footprint_of(arena, program)->overwritten;
    for (size_t i = 0; i < cells.count; i++)
        if (!cell_set_has(&assumed, cells.items[i])) cell_set_add(&overwritten, cells.items[i]);
    return overwritten;
}

static int order_kept(const void *left, const void *right) {
    return order_sizes(&((const Kept *)left)->cell->id, &((const Kept *)right)->cell->id);
}

static Frame frame_over(Arena *arena, const Directive *directive, const Observer *observer,
                        CellVector cells, const Program *const programs[2]) {
    CellSet assigned = {.arena = arena};
    add_written(&assigned, directive->given);
    add_written(&assigned, programs[0]);
    add_written(&assigned, programs[1]);
    Frame frame = {observer, directive->given, directive->assuming, directive->assuming_span,
                   .prior_meaning = directive->prior_meaning};
    for (size_t i = 0; i < cells.count; i++)
        PUSH(arena, frame.kept,
             (Kept){cells.items[i], NULL, cell_set_has(&assigned, cells.items[i])});
    sort_items(frame.kept.items, frame.kept.count, sizeof(Kept), order_kept);
    return frame;
}

Frame frame_for_cells(Arena *arena, const Directive *directive, const Observer *observer,
                      const Program *program, CellVector cells) {
    return frame_over(arena, directive, observer, cells, (const Program *[]){program, NULL});
}

// The observer remembers what she saw at the start, so a copy has its original's watchers.
static const Cell *copy_of(Arena *arena, const Cell *cell, size_t number) {
    Cell *copy = arena_copy(arena, cell, 1, sizeof *cell);
    copy->id = cell_id(SPACE_SETUP, number);
    return copy;
}

// A cheat's own variables are no part of a state. What is assumed of them can still tell her about
// the others, so those are part of the initial one.
static CellVector without_her_own(const CellSet *cells, const Directive *directive,
                                  const Observer *observer, PriorScope scope) {
    if (!observer->cheats) return cells->cells;
    CellSet assumed = {.arena = cells->arena};
    if (directive->assuming && scope != SCOPE_ONE_PRIOR)
        expr_visit_reads(directive->assuming, add_global, &assumed);
    CellVector others = {0};
    for (size_t i = 0; i < cells->cells.count; i++) {
        const Cell *cell = cells->cells.items[i];
        if (!is_cheats_own(observer, cell) || cell_set_has(&assumed, cell))
            PUSH(cells->arena, others, cell);
    }
    return others;
}

Frame frame_for_relation(Arena *arena, const Module *module, const Directive *directive,
                         const Observer *observer, PriorScope scope) {
    CellSet cells = globals_touched(arena, directive, directive->spec);
    add_touched(&cells, directive->impl);
    for (size_t i = 0; scope == SCOPE_ALONE && i < directive->global_count; i++)
        if (!observer_sees(observer, module->globals.items[i]))
            cell_set_add(&cells, module->globals.items[i]);
    Frame frame =
        frame_over(arena, directive, observer, without_her_own(&cells, directive, observer, scope),
                   (const Program *[]){directive->spec, directive->impl});
    frame.every_prior = scope != SCOPE_ONE_PRIOR;
    if (!frame.every_prior) return frame;
    const CellSet by_spec = overwritten_by(arena, directive, directive->spec);
    const CellSet by_impl = overwritten_by(arena, directive, directive->impl);
    for (size_t i = 0; i < frame.kept.count; i++) {
        Kept *kept = &frame.kept.items[i];
        const bool never_read =
            cell_set_has(&by_spec, kept->cell) && cell_set_has(&by_impl, kept->cell);
        if (kept->assigned && !never_read) kept->copy = copy_of(arena, kept->cell, i);
    }
    return frame;
}

Frame frame_with_copies(Arena *arena, const Frame *frame, const Program *program) {
    CellSet written = {.arena = arena};
    add_written(&written, program);
    Frame result = *frame;
    result.every_prior = true;
    result.kept.items = arena_copy(arena, frame->kept.items, frame->kept.count, sizeof(Kept));
    for (size_t i = 0; i < result.kept.count; i++) {
        Kept *kept = &result.kept.items[i];
        kept->assigned |= cell_set_has(&written, kept->cell);
        if (kept->assigned) kept->copy = copy_of(arena, kept->cell, i);
    }
    return result;
}

static const Expr *choice_of_start(Arena *arena, Span span, Starts starts) {
    ExprVector operands = {0};
    for (size_t i = 0; i < starts.count; i++) {
        PUSH(arena, operands, expr_constant(arena, span, SORT_NUMBER, starts.items[i].probability));
        PUSH(arena, operands, expr_constant(arena, span, SORT_NUMBER, rat_of_size(i)));
    }
    return expr_new(arena, EXPR_MIX, span, operands.items, operands.count);
}

static const Expr *value_at_start(Arena *arena, Starts starts, size_t position, const Expr *start) {
    ExprVector values = {0};
    for (size_t i = 0; i < starts.count; i++) {
        const Setting setting = starts.items[i].state.items[position];
        PUSH(arena, values,
             expr_constant(arena, start->span, setting.cell->domain->sort, setting.value));
    }
    const Expr *table = expr_new(arena, EXPR_TABLE, start->span, values.items, values.count);
    return expr_new(arena, EXPR_INDEX, start->span, OPERANDS(table, start));
}

static const Program *program_for_starts(Arena *arena, Starts starts, const Cell *chooser) {
    const Span nowhere = {0};
    const Expr *start = expr_cell(arena, nowhere, chooser);
    const Expr *choice = choice_of_start(arena, nowhere, starts);
    Program *program = NEW(arena, Program);
    PUSH(arena, program->block, stmt_new(arena, STMT_DRAW, nowhere, &start, &choice, 1));
    const State first = starts.items[0].state;
    for (size_t i = 0; i < first.count; i++) {
        const Expr *target = expr_cell(arena, nowhere, first.items[i].cell);
        const Expr *value = value_at_start(arena, starts, i, start);
        PUSH(arena, program->block, stmt_new(arena, STMT_DRAW, nowhere, &target, &value, 1));
    }
    return program;
}

Frame frame_at_starts(Arena *arena, const Frame *frame, Starts starts, bool remember) {
    Cell *chooser = NEW(arena, Cell);
    *chooser = (Cell){cell_id(SPACE_SETUP, 0),
                      "start",
                      domain_naturals(arena, SORT_NUMBER, int_of_size(starts.count)),
                      {0}};
    Frame result = {frame->observer, program_for_starts(arena, starts, chooser), .is_made_up = true,
                    .is_blind = frame->is_blind, .start = remember ? chooser : NULL};
    for (size_t i = 0; i < frame->kept.count; i++)
        PUSH(arena, result.kept, (Kept){frame->kept.items[i].cell, NULL, true});
    if (remember) PUSH(arena, result.kept, (Kept){chooser, NULL, true});
    return result;
}
