// A random state of wide words never meets `x = 3` or `(a + b) mod Q = 5`. So for each false part
// of a condition, one cell that it reads is moved by the gap between its two sides.
#include "backend/evaluate/sample.h"
#include "base/budget.h"
#include "sem/ir/interval.h"

enum { PASSES = 3, MOST_CELLS_TRIED = 8 };

typedef struct {
    Evaluator *evaluator;
    Int *positions;
    Dice *dice;
    const CellSet *fixed;
} Mender;

static size_t any_below(const Mender *mender, size_t bound) {
    return (size_t)random_below(&mender->dice->seed, bound);
}

static Int gap_of(const Mender *mender, const Expr *condition, GmpOperation *difference) {
    if (!expr_is_comparison(condition->kind)) return INT_ONE;
    const Rat left = evaluate(mender->evaluator, condition->operands[0]),
              right = evaluate(mender->evaluator, condition->operands[1]);
    return rat_is_integer(left) && rat_is_integer(right)
               ? int_apply(mender->evaluator->arena, difference, right.num, left.num)
               : INT_ONE;
}

static bool mend_by(const Mender *mender, const Expr *condition, const Cell *cell) {
    Arena *arena = mender->evaluator->arena;
    Int *position = &mender->positions[cell->id];
    const Int before = *position, gap = gap_of(mender, condition, mpz_sub),
              up = int_add(arena, before, gap), down = int_sub(arena, before, gap);
    const Int candidates[] = {up,
                              down,
                              int_add(arena, up, INT_ONE),
                              int_sub(arena, up, INT_ONE),
                              int_add(arena, down, INT_ONE),
                              int_sub(arena, down, INT_ONE),
                              int_apply(arena, mpz_xor, before, gap_of(mender, condition, mpz_xor)),
                              INT_ZERO};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        *position = int_mod(arena, candidates[i], cell->domain->size);
        if (!rat_is_zero(evaluate(mender->evaluator, condition))) return true;
    }
    *position = before;
    return false;
}

static void mend_part(const Mender *mender, const Expr *condition) {
    Arena *arena = mender->evaluator->arena;
    CellSet read = {.arena = arena};
    expr_visit_reads(condition, cell_set_add, &read);
    Interval ignored;
    budget_tick(condition->size);
    if (!read.cells.count || cell_set_has_any(mender->fixed, read.cells) ||
        !expr_bounds(arena, NULL, condition, &ignored) ||
        !rat_is_zero(evaluate(mender->evaluator, condition)))
        return;
    const size_t first = any_below(mender, read.cells.count);
    for (size_t i = 0; i < read.cells.count && i < MOST_CELLS_TRIED; i++)
        if (mend_by(mender, condition, read.cells.items[(first + i) % read.cells.count])) return;
}

static void mend(const Mender *mender, const Expr *condition) {
    if (condition->kind == EXPR_OR)
        mend(mender, condition->operands[any_below(mender, condition->count)]);
    else if (condition->kind != EXPR_AND)
        mend_part(mender, condition);
    for (size_t i = 0; condition->kind == EXPR_AND && i < condition->count; i++)
        mend(mender, condition->operands[i]);
}

void mend_state(Evaluator *evaluator, Int *positions, Dice *dice, const Expr *condition,
                const CellSet *fixed) {
    for (size_t pass = 0; pass < PASSES; pass++)
        mend(&(Mender){evaluator, positions, dice, fixed}, condition);
}
