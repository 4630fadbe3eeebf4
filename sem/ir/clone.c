// A plain recursive copy.
#include "sem/ir/clone.h"
#include "base/budget.h"

static const Expr **clone_all(Cloner *cloner, const Expr *const *exprs, size_t count) {
    const Expr **copies = NEW_ARRAY(cloner->arena, const Expr *, count);
    budget_tick(count);
    for (size_t i = 0; i < count; i++) copies[i] = clone_expr(cloner, exprs[i]);
    return copies;
}

const Expr *clone_expr(Cloner *cloner, const Expr *expr) {
    if (!expr->stateful) return expr;
    Expr *copy = expr_at(cloner->arena, expr, expr->span);
    if (expr->kind == EXPR_CELL)
        copy->cell = cloner->replace(cloner, expr->cell);
    else
        copy->operands = clone_all(cloner, expr->operands, expr->count);
    return copy;
}

Block clone_block(Cloner *cloner, Block block) {
    Block copies = {0};
    for (size_t i = 0; i < block.count; i++) {
        Stmt *stmt = arena_copy(cloner->arena, block.items[i], 1, sizeof *stmt);
        if (stmt->targets) stmt->targets = clone_all(cloner, stmt->targets, stmt->count);
        stmt->values = clone_all(cloner, stmt->values, stmt->count);
        if (stmt->first_inner_id) stmt->first_inner_id -= (uint32_t)cloner->id_offset;
        if (stmt->end_inner_id) stmt->end_inner_id -= (uint32_t)cloner->id_offset;
        if (stmt->arms)
            stmt->arms = arena_copy(cloner->arena, stmt->arms, stmt->arm_count, sizeof(Arm));
        for (size_t arm = 0; stmt->arms && arm < stmt->arm_count; arm++)
            stmt->arms[arm].block = clone_block(cloner, stmt->arms[arm].block);
        PUSH(cloner->arena, copies, stmt);
    }
    return copies;
}
