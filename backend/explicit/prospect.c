// Listing comes first for a small state. The bits that pick from a long table of constants are not
// held against it: any engine must go through the table, and the others take longer over each row.
#include "backend/explicit/prospect.h"

enum {
    MOST_BITS = 16,
    MOST_LEFTOVER_BITS = 10,
    WIDEST_CELL = 12,
    MOST_TABLE_BITS = 24,
};

static bool picks_from_table(const Expr *expr, size_t fewest_rows) {
    if (!expr->stateful || expr->kind == EXPR_TABLE) return false;
    budget_tick(1);
    const Expr *table = expr->kind == EXPR_INDEX ? expr->operands[0] : NULL;
    if (table && table->kind == EXPR_TABLE && !table->open && table->count >= fewest_rows)
        return true;
    for (size_t i = 0; i < expr->count; i++)
        if (picks_from_table(expr->operands[i], fewest_rows)) return true;
    return false;
}

static bool block_picks_from_table(Block block, size_t fewest_rows) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        if (stmt->kind == STMT_CALL) continue;
        for (size_t i = 0; i < stmt->count; i++)
            if (picks_from_table(stmt->values[i], fewest_rows)) return true;
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            if (block_picks_from_table(stmt->arms[arm].block, fewest_rows)) return true;
    }
    return false;
}

// Whether the widest cell may be just the number of a row.
static bool has_table_for(const Question *question, size_t bits) {
    const Program *programs[] = {question->programs[0], question->programs[1],
                                 question->frame->given};
    for (size_t p = 0; p < COUNT_OF(programs); p++)
        if (programs[p] && block_picks_from_table(programs[p]->block, (size_t)1 << (bits - 1)))
            return true;
    return false;
}

static bool is_small(const Question *question, Dimensions dimensions) {
    const size_t most = dimensions.is_leftover ? MOST_LEFTOVER_BITS : MOST_BITS,
                 widest = dimensions.widest_cell;
    if (widest <= WIDEST_CELL) return dimensions.state_bits <= most;
    return widest <= MOST_TABLE_BITS && dimensions.state_bits <= widest + most &&
           has_table_for(question, widest);
}

// It alone gives a simulator as a matrix.
Prospect explicit_prospect(const Question *question, Dimensions dimensions, unsigned tactic) {
    (void)tactic;
    return question->wants_simulator || is_small(question, dimensions) ? PROSPECT_GOOD
                                                                       : PROSPECT_POOR;
}
