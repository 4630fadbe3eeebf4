// No loop carries a net from one round to the next, so one walk backwards finds those that are
// read.
#include "backend/passes/benches.h"

#include "base/budget.h"
#include "sem/ir/interval.h"

static bool is_idle(const Stmt *stmt, const CellSet *read) {
    const bool sets_cell =
        stmt->kind == STMT_DRAW && stmt->count == 1 && stmt->targets[0]->kind == EXPR_CELL;
    const Cell *net = sets_cell ? stmt->targets[0]->cell : NULL;
    return stmt->is_cycle ||
           (net && (net->cycle || net->role == ROLE_NET) && !cell_set_has(read, net) &&
            !stmt->is_pick &&
            PROVIDED("an input that no one reads fits its port", stmt_is_safe(stmt)));
}

static Block busy_part(Arena *arena, Block block, CellSet *read) {
    Block kept = {0};
    budget_tick(block.count);
    for (size_t s = block.count; s-- > 0;) {
        const Stmt *stmt = block.items[s];
        if (is_idle(stmt, read)) continue;
        stmt_visit_own_reads(stmt, cell_set_add, read);
        Stmt *copy = stmt->arms ? stmt_copy_with_arms(arena, stmt) : NULL;
        for (size_t arm = 0; copy && arm < stmt->arm_count; arm++)
            copy->arms[arm].block = busy_part(arena, stmt->arms[arm].block, read);
        PUSH(arena, kept, copy ? copy : stmt);
    }
    for (size_t i = 0; i < kept.count / 2; i++) {
        const Stmt *early = kept.items[kept.count - 1 - i];
        kept.items[kept.count - 1 - i] = kept.items[i];
        kept.items[i] = early;
    }
    return kept;
}

const Program *without_idle_nets(Arena *arena, const Program *program) {
    assert(!program->is_folded);
    CellSet read = {.arena = arena_new()};
    const Block block = busy_part(arena, program->block, &read);
    arena_free(read.arena);
    return program_with_block(arena, program, block);
}

static Block block_with_coins_fixed(Arena *arena, Block block, const PointerSet *kept) {
    Block fixed = {0};
    budget_tick(block.count);
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        const bool tosses = stmt->count == 1 && stmt->values[0]->kind == EXPR_UNIFORM &&
                            !pointer_set_has(kept, stmt);
        Stmt *copy = tosses || stmt->arms ? stmt_copy_with_arms(arena, stmt) : NULL;
        if (tosses) {
            const Expr *lowest = expr_lowest(arena, stmt->values[0]->span, stmt->values[0]->domain);
            copy->values = arena_copy(arena, &lowest, 1, sizeof lowest);
        }
        for (size_t arm = 0; copy && arm < stmt->arm_count; arm++)
            copy->arms[arm].block = block_with_coins_fixed(arena, stmt->arms[arm].block, kept);
        PUSH(arena, fixed, copy ? copy : stmt);
    }
    return fixed;
}

const Program *with_coins_fixed(Arena *arena, const Program *program, const PointerSet *kept) {
    return program_with_block(arena, program, block_with_coins_fixed(arena, program->block, kept));
}
