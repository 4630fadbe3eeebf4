// Statements, and walks over what they read and assign.
#include "sem/ir/ir.h"

#include <stdlib.h>

#include "base/budget.h"

const Observer the_outsider = {"outsider"};

bool observer_sees(const Observer *observer, const Cell *cell) {
    const Watchers *watchers = &cell->watchers;
    if (watchers->everyone) return true;
    for (size_t i = 0; i < observer->count && watchers->count; i++)
        if (bsearch(&observer->agents[i], watchers->agents, watchers->count, sizeof(size_t),
                    order_sizes))
            return true;
    return false;
}

bool is_secret_from(const Observer *observer, const Cell *cell) {
    return !int_is_one(cell->domain->size) && !observer_sees(observer, cell);
}

bool observer_has_agent(const Observer *observer, size_t agent) {
    return observer->count &&
           bsearch(&agent, observer->agents, observer->count, sizeof agent, order_sizes);
}

bool is_cheats_own(const Observer *observer, const Cell *cell) {
    bool is_own = observer->cheats && cell->watchers.count;
    for (size_t i = 0; is_own && i < cell->watchers.count; i++)
        is_own = observer_has_agent(observer, cell->watchers.agents[i]);
    return is_own;
}

void expr_visit_reads(const Expr *expr, CellVisitor *visit, void *context) {
    if (!expr->stateful) return;
    if (expr->kind == EXPR_CELL) visit(context, expr->cell);
    if (expr->count) budget_tick(expr->count);
    for (size_t i = 0; i < expr->count; i++) expr_visit_reads(expr->operands[i], visit, context);
}

void target_visit_cells(const Expr *target, CellVisitor *visit, void *context) {
    while (target->kind == EXPR_INDEX) target = target->operands[0];
    expr_visit_reads(target, visit, context);
}

void target_visit_index_reads(const Expr *target, CellVisitor *visit, void *context) {
    for (; target->kind == EXPR_INDEX; target = target->operands[0])
        expr_visit_reads(target->operands[1], visit, context);
}

const Domain *target_domain(const Expr *target) {
    while (target->count) target = target->operands[0];
    return target->kind == EXPR_CELL ? target->cell->domain : NULL;
}

Stmt *stmt_new(Arena *arena, StmtKind kind, Span span, const Expr *const *targets,
               const Expr *const *values, size_t count) {
    assert(kind == STMT_DRAW || !targets);
    Stmt *stmt = NEW(arena, Stmt);
    stmt->kind = kind;
    stmt->span = span;
    stmt->count = count;
    if (targets) stmt->targets = arena_copy(arena, targets, count, sizeof(Expr *));
    stmt->values = arena_copy(arena, values, count, sizeof(Expr *));
    return stmt;
}

Stmt *assignment_of(Arena *arena, const Cell *cell, const Expr *value) {
    const Expr *target = expr_cell(arena, value->span, cell);
    Stmt *draw = stmt_new(arena, STMT_DRAW, value->span, &target, &value, 1);
    draw->is_bookkeeping = true;
    return draw;
}

Stmt *stmt_copy_with_arms(Arena *arena, const Stmt *stmt) {
    Stmt *copy = arena_copy(arena, stmt, 1, sizeof *stmt);
    if (stmt->arms) copy->arms = arena_copy(arena, stmt->arms, stmt->arm_count, sizeof(Arm));
    return copy;
}

const char *call_label(Arena *arena, const StringSet *symbols, const Call *call) {
    if (!call->round) return call->name;
    return string_format(arena, "%s = %s", call->name,
                         value_string(arena, symbols, call->round->sort, call->round->value));
}

void stmt_visit_own_reads(const Stmt *stmt, CellVisitor *visit, void *context) {
    for (size_t i = 0; i < stmt->count; i++) {
        expr_visit_reads(stmt->values[i], visit, context);
        // An array assigned at a variable index keeps its other elements, so it is also read.
        if (stmt->targets && stmt->targets[i]->kind == EXPR_INDEX)
            expr_visit_reads(stmt->targets[i], visit, context);
    }
}

void stmt_visit_reads(const Stmt *stmt, CellVisitor *visit, void *context) {
    budget_tick(1);
    stmt_visit_own_reads(stmt, visit, context);
    for (const Arm *arm = stmt->arms; arm && arm < stmt->arms + stmt->arm_count; arm++)
        for (size_t i = 0; i < arm->block.count; i++)
            stmt_visit_reads(arm->block.items[i], visit, context);
}

void stmt_visit_writes(const Stmt *stmt, CellVisitor *visit, void *context) {
    for (size_t i = 0; stmt->targets && i < stmt->count; i++)
        target_visit_cells(stmt->targets[i], visit, context);
    for (const Arm *arm = stmt->arms; arm && arm < stmt->arms + stmt->arm_count; arm++)
        for (size_t i = 0; i < arm->block.count; i++)
            stmt_visit_writes(arm->block.items[i], visit, context);
}

Stmt *shuffle_as_draws(Arena *arena, const Stmt *dealing) {
    assert(dealing->is_shuffle && !dealing->is_prelude);
    Stmt *draws = arena_copy(arena, dealing, 1, sizeof *dealing);
    draws->values = NEW_ARRAY(arena, const Expr *, dealing->count);
    for (size_t i = 0; i < dealing->count; i++) {
        const Expr *value = dealing->values[i];
        if (value->kind != EXPR_INDEX) {
            draws->values[i] = expr_uniform(arena, value->span, target_domain(dealing->targets[i]));
            continue;
        }
        Expr *any = expr_at(arena, value->operands[0], value->span);
        any->kind = EXPR_SET;
        any->rank = 0;
        any->random = true;
        draws->values[i] = any;
    }
    return draws;
}
