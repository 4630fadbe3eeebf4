// Walks each statement's expressions from the leaves up, and puts an observation of every wire
// before the statement; one of a drawn value comes after it. A variable's value is one wire
// however often it is read. A wire under a conditional shows whether it was computed, and if so its
// value. Under glitches only whole expressions are kept, since their parts show less. A test bench
// has none of these wires, but those of nets.c.
//
// Which wires there are, and what each shows, follows from the text and the types alone. Intervals
// only spare the caller a search for the faults of wires that a run passes over.
#include "backend/probing/wires.h"
#include "base/budget.h"
#include "sem/ir/context.h"
#include "sem/ir/interval.h"
#include <string.h>

typedef struct {
    Arena *arena;
    Halt *halt;
    Wiring *wiring;
    bool glitches;
    Nets *nets;            // of a test bench; otherwise NULL
    bool is_passed_over;   // a run may skip the part at hand, whose faults are not yet noted
    VECTOR(bool) is_wired; // by cell id: its present value is a wire already
    Block *block;
    const Stmt *stmt;
} Wirer;

static bool *wired(Wirer *wirer, const Cell *cell) {
    while (wirer->is_wired.count <= cell->id) PUSH(wirer->arena, wirer->is_wired, false);
    return &wirer->is_wired.items[cell->id];
}

static void unwire(void *wirer, const Cell *cell) {
    *wired(wirer, cell) = false;
}

static size_t new_wire(Wirer *wirer, Span span, size_t terms) {
    PUSH(wirer->arena, wirer->wiring->wires,
         (Wire){span, wirer->stmt->span, wirer->stmt->call, .terms = terms});
    return wirer->wiring->wires.count - 1;
}

static void add_wire(Wirer *wirer, const ExprContext *context, const Expr *value, size_t terms) {
    Arena *arena = wirer->arena;
    budget_tick(16);
    wirer->wiring->total++;
    if (wirer->glitches) return;
    const Expr *values[] = {
        expr_in_context(arena, context, value),
        expr_in_context(arena, context, expr_constant(arena, value->span, SORT_BOOL, RAT_ONE))};
    const size_t number = new_wire(wirer, value->span, terms);
    wirer->wiring->wires.items[number].read = value->kind == EXPR_CELL ? value->cell : NULL;
    wire_show(arena, wirer->wiring, number, wirer->block, values, 1 + context_is_guarded(context));
}

static void add_read(Wirer *wirer, const ExprContext *context, Span span, const Cell *cell) {
    if (*wired(wirer, cell) && !context_is_guarded(context)) return;
    *wired(wirer, cell) |= !context_is_guarded(context);
    add_wire(wirer, context_is_guarded(context) ? context : NULL,
             expr_cell(wirer->arena, span, cell), 0);
}

// The program itself may never work this value out, so its own safety says nothing of it.
static void note_if_unsafe(Wirer *wirer, const ExprContext *context, const Expr *value) {
    Interval range;
    if (!wirer->glitches && !wirer->wiring->may_fault)
        wirer->wiring->may_fault =
            !expr_bounds(wirer->arena, NULL, expr_in_context(wirer->arena, context, value), &range);
}

static void walk(Wirer *wirer, const ExprContext *context, const Expr *expr, const Expr *modulus);

// An operand that a run may pass over has its wires all the same.
static void walk_regardless(Wirer *wirer, const ExprContext *context, const Expr *expr) {
    const bool outer = wirer->is_passed_over;
    wirer->is_passed_over = true;
    walk(wirer, context, expr, NULL);
    wirer->is_passed_over = outer;
}

static bool is_ring_operator(const Expr *expr) {
    return operator_traits(expr->kind)->is_ring_operator;
}

static void add_result(Wirer *wirer, const ExprContext *context, const Expr *value,
                       const Expr *modulus, size_t terms) {
    if (modulus && !expr_may_be_fraction(context, value)) {
        value = expr_new(wirer->arena, EXPR_MOD, value->span, OPERANDS(value, modulus));
        note_if_unsafe(wirer, context, value);
    }
    if (value->kind != EXPR_CONSTANT) add_wire(wirer, context, value, terms);
}

// An operand's span leaves out its own brackets, so a stretch of a chain may need some closed.
static Span with_closing_brackets(Span span, uint32_t limit) {
    const char *text = span.source->text;
    long open = 0;
    for (uint32_t at = span.begin; at < span.end; at++)
        open += (text[at] == '(') - (text[at] == ')');
    for (uint32_t at = span.end; open > 0 && at < limit && strchr(") \t\n", text[at]); at++) {
        open -= text[at] == ')';
        span.end = at + 1;
    }
    return span;
}

// The first `count` operands of a chain or a fold.
static const Expr *prefix_of(Arena *arena, const Expr *expr, size_t count, size_t *terms) {
    const Span first = expr->operands[0]->span, last = expr->operands[count - 1]->span;
    const bool is_chain = span_contains(expr->span, first) && span_contains(expr->span, last) &&
                          first.end <= last.begin;
    *terms = is_chain || count == expr->count ? 0 : count;
    budget_tick(count);
    if (count == expr->count) return expr;
    return expr_new(arena, expr->kind,
                    is_chain ? with_closing_brackets(
                                   (Span){first.source, expr->span.begin, last.end}, expr->span.end)
                             : expr->span,
                    expr->operands, count);
}

// `and`, `or` and `implies` read every operand.
static void walk_chain(Wirer *wirer, const ExprContext *context, const Expr *expr,
                       const Expr *modulus) {
    const bool is_lazy = operator_form(expr->kind) == FORM_LAZY;
    walk(wirer, context, expr->operands[0], modulus);
    for (size_t i = 1; i < expr->count; i++) {
        if (is_lazy)
            walk_regardless(wirer, context, expr->operands[i]);
        else
            walk(wirer, context, expr->operands[i], modulus);
        size_t terms = 0;
        const Expr *prefix = prefix_of(wirer->arena, expr, i + 1, &terms);
        add_result(wirer, context, prefix, modulus, terms);
    }
}

static void walk_conditional(Wirer *wirer, const ExprContext *context, const Expr *expr) {
    walk(wirer, context, expr->operands[0], NULL);
    for (size_t arm = 1; arm <= 2; arm++) {
        const ExprContext taken =
            context_of_arm(wirer->arena, context, expr->operands[0], arm == 1);
        walk(wirer, &taken, expr->operands[arm], NULL);
    }
    if (!expr->random && !expr->rank) add_wire(wirer, context, expr, 0);
}

// A comprehension works its body out for every item, so what counts is what it reads.
static void walk_comprehension(Wirer *wirer, const ExprContext *context, const Expr *expr) {
    CellSet reads = {.arena = wirer->arena};
    expr_visit_reads(expr, cell_set_add, &reads);
    for (size_t i = 0; i < reads.cells.count; i++)
        add_read(wirer, context, expr->span, reads.cells.items[i]);
}

static void walk_operator(Wirer *wirer, const ExprContext *context, const Expr *expr,
                          const Expr *modulus) {
    const Expr *last = expr->operands[expr->count - 1];
    if (expr->kind == EXPR_MOD && expr->count == 2 && last->kind == EXPR_CONSTANT &&
        rat_is_integer(last->value) && rat_sign(last->value) > 0) {
        walk(wirer, context, expr->operands[0], last);
        const bool is_done = is_ring_operator(expr->operands[0]) && expr->operands[0]->count > 1 &&
                             !expr_may_be_fraction(context, expr->operands[0]);
        if (!is_done) add_wire(wirer, context, expr, 0);
        return;
    }
    if (!is_ring_operator(expr)) modulus = NULL;
    if (operator_form(expr->kind) == FORM_LAZY || operator_form(expr->kind) == FORM_BINARY) {
        walk_chain(wirer, context, expr, modulus);
        return;
    }
    for (size_t i = 0; i < expr->count; i++) walk(wirer, context, expr->operands[i], modulus);
    if (!expr->rank) add_result(wirer, context, expr, modulus, 0);
}

// Sums and products are taken modulo `modulus`, if that is not NULL.
static void walk(Wirer *wirer, const ExprContext *context, const Expr *expr, const Expr *modulus) {
    if (wirer->is_passed_over && !expr->random && !expr->rank) {
        note_if_unsafe(wirer, context, expr);
        wirer->is_passed_over = false;
        walk(wirer, context, expr, modulus);
        wirer->is_passed_over = true;
    } else if (expr_unaliased(expr)->kind == EXPR_CELL) {
        add_read(wirer, context, expr->span, expr_unaliased(expr)->cell);
    } else if (expr->kind == EXPR_LET) {
        walk(wirer, context, expr->operands[1], NULL);
        walk(wirer, &(ExprContext){expr, NULL, context}, expr->operands[2], modulus);
    } else if (expr->kind == EXPR_CONDITIONAL) {
        walk_conditional(wirer, context, expr);
    } else if (expr->kind == EXPR_MAP) {
        walk_comprehension(wirer, context, expr);
    } else if (expr->random || (expr->kind == EXPR_TABLE && expr->literal && expr->open)) {
        for (size_t i = 0; i < expr->count; i++)
            if (expr->operands[i]->kind != EXPR_CONSTANT)
                walk_regardless(wirer, context, expr->operands[i]);
    } else if (expr->count && expr->kind != EXPR_TABLE && expr->kind != EXPR_ALIAS) {
        walk_operator(wirer, context, expr, modulus);
    }
}

// Under glitches, returns the wire of the whole expression; otherwise SIZE_MAX.
static size_t wire_value(Wirer *wirer, const Expr *value, Span span) {
    const size_t before = wirer->wiring->total;
    if (wirer->nets) return SIZE_MAX;
    walk(wirer, NULL, value, NULL);
    if (!wirer->glitches || (wirer->wiring->total == before && !value->random)) return SIZE_MAX;
    CellSet reads = {.arena = wirer->arena};
    cones_add_reads(wirer->wiring->cones, value, &reads);
    const size_t number = new_wire(wirer, span, 0);
    wire_show_cells(wirer->arena, wirer->wiring, number, wirer->block, reads.cells);
    return number;
}

// A value that is drawn into an element at a variable index is first drawn into a cell.
static const Expr *draw_aside(Wirer *wirer, const Expr *target, const Expr *value) {
    Cell *cell = NEW(wirer->arena, Cell);
    *cell = (Cell){cell_id(SPACE_LOCAL, wirer->wiring->program.local_count++),
                   "drawn",
                   target_domain(target),
                   {0}};
    const Expr *aside = expr_cell(wirer->arena, value->span, cell);
    Stmt *birth = stmt_new(wirer->arena, STMT_DRAW, wirer->stmt->span, &aside, &value, 1);
    birth->births = true;
    PUSH(wirer->arena, *wirer->block, birth);
    return aside;
}

// Cones matter only to a glitch, and to a transition on a test bench's output.
static void add_draw(Wirer *wirer, const Stmt *draw) {
    if (wirer->glitches || (wirer->nets && wirer->wiring->prober->transitions))
        cones_assign(wirer->wiring->cones, wirer->block, draw);
    else
        PUSH(wirer->arena, *wirer->block, draw);
}

// Shows what the target holds now. For a wire under glitches that is its cone.
static void show_target(Wirer *wirer, size_t number, const Expr *target) {
    if (target->kind != EXPR_CELL || !wirer->glitches) {
        wire_show(wirer->arena, wirer->wiring, number, wirer->block, &target, 1);
        return;
    }
    CellSet shown = {.arena = wirer->arena};
    cones_add_reads(wirer->wiring->cones, target, &shown);
    wire_show_cells(wirer->arena, wirer->wiring, number, wirer->block, shown.cells);
}

// Each target has a wire for its old and new values. The draw may change a target's index, so the
// new value of such an element is shown beforehand.
static void add_draw_with_transitions(Wirer *wirer, const Stmt *draw) {
    const size_t first = wirer->wiring->wires.count;
    for (size_t i = 0; i < draw->count; i++) {
        const Expr *target = draw->targets[i];
        const size_t number = new_wire(wirer, target->span, 0);
        wirer->wiring->total++;
        wirer->wiring->wires.items[number].is_transition = true;
        wirer->wiring->wires.items[number].read = target->kind == EXPR_CELL ? target->cell : NULL;
        if (!target_domain(target)) continue;
        show_target(wirer, number, target);
        if (target->kind != EXPR_CELL)
            wire_show(wirer->arena, wirer->wiring, number, wirer->block, &draw->values[i], 1);
    }
    add_draw(wirer, draw);
    for (size_t i = 0; i < draw->count; i++)
        if (draw->targets[i]->kind == EXPR_CELL) show_target(wirer, first + i, draw->targets[i]);
}

static void wire_draw(Wirer *wirer, const Stmt *stmt) {
    Arena *arena = wirer->arena;
    Stmt *copy = arena_copy(arena, stmt, 1, sizeof *stmt);
    copy->values = arena_copy(arena, stmt->values, stmt->count, sizeof(Expr *));
    size_t *numbers = NEW_ARRAY(arena, size_t, stmt->count);
    if (stmt->is_shuffle) stmt = shuffle_as_draws(arena, stmt);
    for (size_t i = 0; i < stmt->count; i++) {
        const Expr *value = stmt->values[i], *target = stmt->targets[i];
        for (const Expr *row = target; row->kind == EXPR_INDEX; row = row->operands[0])
            wire_value(wirer, row->operands[1], row->operands[1]->span);
        numbers[i] = wire_value(wirer, value, value->span);
        if (value->random && target->kind != EXPR_CELL && target_domain(target))
            copy->values[i] = draw_aside(wirer, target, copy->values[i]);
    }
    (wirer->wiring->prober->transitions && !stmt->births ? add_draw_with_transitions
                                                         : add_draw)(wirer, copy);
    for (size_t i = 0; i < stmt->count; i++) {
        const Expr *target = stmt->targets[i];
        target_visit_cells(target, unwire, wirer);
        if (target->kind == EXPR_CELL) *wired(wirer, target->cell) = true;
        if (!stmt->values[i]->random) continue;
        wirer->wiring->total++;
        wire_show(arena, wirer->wiring,
                  wirer->glitches ? numbers[i] : new_wire(wirer, stmt->values[i]->span, 0),
                  wirer->block, target->kind == EXPR_CELL ? &target : &copy->values[i], 1);
    }
}

static Block wire_block(Wirer *wirer, Block block);

// What an arm makes a wire of is none in the other arms, or after them.
static const Stmt *wire_arms(Wirer *wirer, const Stmt *stmt) {
    Arena *arena = wirer->arena;
    CellSet touched = {.arena = arena}, unwired = {.arena = arena};
    stmt_visit_reads(stmt, cell_set_add, &touched);
    stmt_visit_writes(stmt, cell_set_add, &touched);
    stmt_visit_writes(stmt, cell_set_add, &unwired);
    for (size_t i = 0; i < touched.cells.count; i++)
        if (!*wired(wirer, touched.cells.items[i])) cell_set_add(&unwired, touched.cells.items[i]);
    Stmt *copy = stmt_copy_with_arms(arena, stmt);
    Fork *fork = cones_fork(wirer->wiring->cones, wirer->block, stmt);
    for (size_t arm = 0; arm < stmt->arm_count; arm++) {
        copy->arms[arm].block = wire_block(wirer, stmt->arms[arm].block);
        cones_end_arm(fork, &copy->arms[arm].block);
        for (size_t i = 0; i < unwired.cells.count; i++) unwire(wirer, unwired.cells.items[i]);
    }
    cones_join(fork, wirer->block, copy->arms);
    return copy;
}

static void wire_statement(Wirer *wirer, const Stmt *stmt) {
    wirer->stmt = stmt;
    switch (stmt->kind) {
    case STMT_ATOMIC:
        stmt_visit_writes(stmt, unwire, wirer);
        stmt_visit_writes(stmt, cones_forget, wirer->wiring->cones);
        break;
    case STMT_DRAW:
        if (stmt->is_bookkeeping && !wirer->nets) stmt_visit_writes(stmt, unwire, wirer);
        (stmt->is_bookkeeping || wirer->nets || (stmt->is_shuffle && stmt->is_prelude)
             ? add_draw
             : wire_draw)(wirer, stmt);
        return;
    case STMT_OBSERVE:
    case STMT_EVALUATE:
    case STMT_BRANCH:
        if (stmt->is_cycle) wire_cycle(wirer->nets, wirer->block, stmt);
        for (size_t i = 0; !stmt->is_bookkeeping && i < stmt->count; i++)
            if (stmt->kind != STMT_EVALUATE || expr_unaliased(stmt->values[i])->kind != EXPR_CELL)
                wire_value(wirer, stmt->values[i], stmt->values[i]->span);
        if (stmt->arms) stmt = wire_arms(wirer, stmt);
        break;
    case STMT_LOOP:
        halt_with(wirer->halt, HALT_UNDECIDED, stmt->span,
                  "a 'while' has no fixed number of wires to probe; write it with 'for', or put it "
                  "in atomic brackets");
    case STMT_CALL: UNREACHABLE("only an outline has calls");
    }
    PUSH(wirer->arena, *wirer->block, stmt);
}

static Block wire_block(Wirer *wirer, Block block) {
    Block wired_block = {0}, *outer = wirer->block;
    wirer->block = &wired_block;
    for (size_t i = 0; i < block.count; i++) wire_statement(wirer, block.items[i]);
    wirer->block = outer;
    return wired_block;
}

Wiring *wiring_of(Arena *arena, Halt *halt, const Program *program, const Observer *prober) {
    const bool is_bench = footprint_of(arena, program)->bulk.is_bench;
    Wiring *wiring = NEW(arena, Wiring);
    *wiring = (Wiring){{program->span, .local_count = program->local_count},
                       .prober = prober,
                       .is_bench = is_bench};
    wiring->cones = cones_new(arena, &wiring->program, is_bench);
    Wirer wirer = {arena, halt, wiring, prober->glitches,
                   is_bench ? nets_new(arena, wiring) : NULL};
    wiring->program.block = wire_block(&wirer, program->block);
    return wiring;
}
