// A recursive copy, which remembers the cells, chains and shared operands that it has met.
#include "sem/ir/clone.h"
#include "base/budget.h"

// Where the copy of `original` is to be kept. It is NULL there at first.
static size_t slot_for(Cloner *cloner, const void *original) {
    const size_t slot = pointer_set_add(cloner->scratch, &cloner->originals, original);
    if (slot == cloner->copies.count) PUSH(cloner->scratch, cloner->copies, NULL);
    return slot;
}

static void remember(Cloner *cloner, const void *original, const void *copy) {
    const size_t slot = slot_for(cloner, original);
    cloner->copies.items[slot] = copy;
}

static const void *recall(Cloner *cloner, const void *original) {
    const size_t slot = slot_for(cloner, original);
    return cloner->copies.items[slot];
}

void clone_as(Cloner *cloner, const Expr *original, const Expr *copy) {
    assert(original->kind == copy->kind);
    if (original->kind == EXPR_CELL)
        remember(cloner, original->cell, copy->cell);
    else
        remember(cloner, original->operands, copy->operands);
}

void clone_call_as(Cloner *cloner, const Call *original, const Call *copy) {
    cloner->copies_chains = true;
    remember(cloner, original, copy);
}

static const Call *clone_chain(Cloner *cloner, const Call *call) {
    assert(call);
    const Call *known = recall(cloner, call);
    if (known) return known;
    Call *copy = arena_copy(cloner->arena, call, 1, sizeof *call);
    copy->caller = clone_chain(cloner, call->caller);
    remember(cloner, call, copy);
    return copy;
}

static const Cell *clone_cell(Cloner *cloner, const Cell *cell) {
    const Cell *copy = recall(cloner, cell);
    if (!copy) remember(cloner, cell, copy = cloner->replace(cloner, cell));
    return copy;
}

static const Expr **clone_all(Cloner *cloner, const Expr *const *exprs, size_t count);

static const Expr *clone_expr(Cloner *cloner, const Expr *expr) {
    if (!expr->stateful) return expr;
    Expr *copy = expr_at(cloner->arena, expr, expr->span);
    if (expr->kind == EXPR_CELL) {
        copy->cell = clone_cell(cloner, expr->cell);
        return copy;
    }
    const bool is_shared = expr->kind == EXPR_ALIAS || expr->kind == EXPR_TABLE;
    copy->operands = is_shared ? (const Expr **)recall(cloner, expr->operands) : NULL;
    if (copy->operands) return copy;
    copy->operands = clone_all(cloner, expr->operands, expr->count);
    if (is_shared) remember(cloner, expr->operands, copy->operands);
    return copy;
}

static const Expr **clone_all(Cloner *cloner, const Expr *const *exprs, size_t count) {
    const Expr **copies = arena_alloc(cloner->arena, count, sizeof(Expr *));
    budget_tick(count);
    for (size_t i = 0; i < count; i++) copies[i] = clone_expr(cloner, exprs[i]);
    return copies;
}

// A snapshot goes by the name of the cell that it is taken from, which may now be another.
static void clone_snapshots(Cloner *cloner, const Stmt *draw) {
    for (size_t i = 0; i < draw->count; i++) {
        if (draw->values[i]->kind != EXPR_CELL || draw->targets[i]->cell->cycle) continue;
        const Cell *snapshot = draw->targets[i]->cell;
        Cell *copy = arena_copy(cloner->arena, clone_cell(cloner, snapshot), 1, sizeof *copy);
        copy->name = clone_cell(cloner, draw->values[i]->cell)->name;
        remember(cloner, snapshot, copy);
    }
}

Stmt *clone_stmt(Cloner *cloner, const Stmt *stmt) {
    if (stmt->births && stmt->is_bookkeeping) clone_snapshots(cloner, stmt);
    Stmt *copy = arena_copy(cloner->arena, stmt, 1, sizeof *stmt);
    if (stmt->targets) copy->targets = clone_all(cloner, stmt->targets, stmt->count);
    copy->values = clone_all(cloner, stmt->values, stmt->count);
    if (cloner->copies_chains) copy->call = clone_chain(cloner, stmt->call);
    if (stmt->first_inner_id) copy->first_inner_id += (uint32_t)cloner->id_shift;
    if (stmt->arms) copy->arms = NEW_ARRAY(cloner->arena, Arm, stmt->arm_count);
    for (size_t arm = 0; stmt->arms && arm < stmt->arm_count; arm++)
        copy->arms[arm] = (Arm){stmt->arms[arm].label, clone_block(cloner, stmt->arms[arm].block)};
    return copy;
}

Block clone_block(Cloner *cloner, Block block) {
    const Block copies = {arena_alloc(cloner->arena, block.count, sizeof(Stmt *)), block.count,
                          block.count};
    for (size_t i = 0; i < block.count; i++) copies.items[i] = clone_stmt(cloner, block.items[i]);
    return copies;
}
