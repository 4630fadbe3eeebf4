// Building expressions: their derived attributes, and constant folding.
#include "sem/ir/ir.h"

#include "sem/ir/operators.h"

Expr *expr_leaf(Arena *arena, ExprKind kind, Sort sort, Span span) {
    Expr *expr = NEW(arena, Expr);
    expr->kind = kind;
    expr->sort = sort;
    expr->span = span;
    expr->size = 1;
    return expr;
}

const Expr *expr_constant(Arena *arena, Span span, Sort sort, Rat value) {
    Expr *expr = expr_leaf(arena, EXPR_CONSTANT, sort, span);
    expr->value = value;
    return expr;
}

const Expr *expr_lowest(Arena *arena, Span span, const Domain *domain) {
    return expr_constant(arena, span, domain->sort, domain->runs[0].low);
}

const Expr *expr_cell(Arena *arena, Span span, const Cell *cell) {
    Expr *expr = expr_leaf(arena, EXPR_CELL, cell->domain->sort, span);
    expr->cell = cell;
    expr->stateful = true;
    return expr;
}

const Expr *expr_bound(Arena *arena, Span span, Sort sort) {
    Expr *expr = expr_leaf(arena, EXPR_BOUND, sort, span);
    expr->variable = expr;
    return expr;
}

const Expr *expr_uniform(Arena *arena, Span span, const Domain *domain) {
    Expr *expr = expr_leaf(arena, EXPR_UNIFORM, domain->sort, span);
    expr->domain = domain;
    expr->random = true;
    return expr;
}

Expr *expr_at(Arena *arena, const Expr *expr, Span span) {
    Expr *copy = arena_copy(arena, expr, 1, sizeof *expr);
    copy->span = span;
    return copy;
}

// The sort that operands first, first + step... share; numbers and booleans mix to numbers.
static Sort common_sort(const Expr *expr, size_t first, size_t step) {
    for (size_t i = first + step; i < expr->count; i += step)
        if (expr->operands[i]->sort != expr->operands[first]->sort) return SORT_NUMBER;
    return first < expr->count ? expr->operands[first]->sort : SORT_NUMBER;
}

static Sort derived_sort(const Expr *expr) {
    switch (expr->kind) {
    case EXPR_INDEX: return expr->operands[0]->sort;
    case EXPR_LET:
    case EXPR_MAP: return expr->operands[expr->count - 1]->sort;
    case EXPR_CONDITIONAL: return common_sort(expr, 1, 1);
    case EXPR_MIX: return common_sort(expr, 1, 2);
    case EXPR_TABLE:
    case EXPR_ALIAS:
    case EXPR_SET:
    case EXPR_XOR:
    case EXPR_MIN:
    case EXPR_MAX:
    case EXPR_BITAND:
    case EXPR_BITOR: return common_sort(expr, 0, 1);
    case EXPR_NOT:
    case EXPR_IMPLIES:
    case EXPR_OR:
    case EXPR_AND: return SORT_BOOL;
    default: return expr_is_comparison(expr->kind) ? SORT_BOOL : SORT_NUMBER;
    }
}

static uint16_t common_lexicon(const Expr *expr, size_t first, size_t step) {
    for (size_t i = first + step; i < expr->count; i += step)
        if (expr->operands[i]->lexicon != expr->operands[first]->lexicon) return 0;
    return first < expr->count ? expr->operands[first]->lexicon : 0;
}

// Of a column, in whichever row of the table. Its first row and its last stand for them all.
static uint16_t column_lexicon(const Expr *table, Rat column) {
    if (table->kind != EXPR_TABLE || table->rank != 2 || !table->count) return 0;
    const Expr *rows[] = {table->operands[0], table->operands[table->count - 1]};
    uint16_t lexicons[2] = {0, 0};
    for (size_t k = 0; k < 2; k++)
        if (rows[k]->kind == EXPR_TABLE && rat_below(column, rows[k]->count))
            lexicons[k] = rows[k]->operands[int_small(column.num)]->lexicon;
    return lexicons[0] == lexicons[1] ? lexicons[0] : 0;
}

// A word stays one as long as it is only picked, and not computed with.
static uint16_t derived_lexicon(const Expr *expr) {
    const Expr *const *operands = expr->operands;
    switch (expr->kind) {
    case EXPR_INDEX:
        return operands[0]->kind == EXPR_INDEX && operands[1]->kind == EXPR_CONSTANT
                   ? column_lexicon(operands[0]->operands[0], operands[1]->value)
                   : operands[0]->lexicon;
    case EXPR_LET:
    case EXPR_MAP: return operands[expr->count - 1]->lexicon;
    case EXPR_CONDITIONAL: return common_lexicon(expr, 1, 1);
    case EXPR_MIX: return common_lexicon(expr, 1, 2);
    case EXPR_TABLE:
    case EXPR_ALIAS:
    case EXPR_SET: return common_lexicon(expr, 0, 1);
    default: return 0;
    }
}

static void derive_attributes(Expr *expr) {
    uint64_t size = 1;
    for (size_t i = 0; i < expr->count; i++) {
        const Expr *operand = expr->operands[i];
        expr->random |= operand->random;
        expr->stateful |= operand->stateful;
        expr->has_exp |= operand->has_exp;
        expr->mixed |= expr->kind == EXPR_TABLE &&
                       (operand->mixed || operand->rank != expr->operands[0]->rank);
        expr->open |=
            expr->kind == EXPR_TABLE &&
            (operand->kind == EXPR_TABLE ? operand->open : operand->kind != EXPR_CONSTANT);
        expr->entropic |=
            operand->entropic && !expr_is_comparison(expr->kind) && expr->kind != EXPR_EXP;
        if (operand->depth >= expr->depth)
            expr->depth = (uint16_t)(operand->depth + (operand->depth < UINT16_MAX));
        const bool is_looked_up = operand->kind == EXPR_TABLE && expr->kind == EXPR_INDEX &&
                                  !(operand->literal && operand->open);
        size +=
            is_looked_up || (operand->kind == EXPR_TABLE && !operand->literal) ? 1 : operand->size;
    }
    expr->size = size < UINT32_MAX ? (uint32_t)size : UINT32_MAX;
    expr->random |= operator_form(expr->kind) == FORM_DRAW;
    expr->entropic |= expr->kind == EXPR_LOG2 || expr->kind == EXPR_LN;
    expr->has_exp |= expr->kind == EXPR_EXP;
    expr->sort = derived_sort(expr);
    expr->lexicon = derived_lexicon(expr);
    if (expr->kind == EXPR_TABLE)
        expr->rank = (uint16_t)(expr->count ? expr->operands[0]->rank + 1 : 1);
    if (expr->kind == EXPR_INDEX) expr->rank = (uint16_t)(expr->operands[0]->rank - 1);
}

static bool is_constant_below(const Expr *expr, size_t bound) {
    return expr->kind == EXPR_CONSTANT && rat_below(expr->value, bound);
}

static const Expr *fold_logic(Arena *arena, const Expr *expr) {
    const bool decisive = expr->kind != EXPR_AND;
    for (size_t i = 0; i < expr->count; i++) {
        if (!is_constant_below(expr->operands[i], 2)) return NULL;
        const bool negated = expr->kind == EXPR_IMPLIES && i == 0;
        if (rat_is_one(expr->operands[i]->value) == (decisive != negated))
            return expr_constant(arena, expr->span, SORT_BOOL, rat_of(decisive));
    }
    return expr_constant(arena, expr->span, SORT_BOOL, rat_of(!decisive));
}

// NULL if it does not fold.
static const Expr *fold(Arena *arena, const Expr *expr) {
    const Expr *const *operands = expr->operands;
    if (expr->kind == EXPR_INDEX && operands[0]->kind == EXPR_TABLE &&
        is_constant_below(operands[1], operands[0]->count))
        return expr_at(arena, operands[0]->operands[int_small(operands[1]->value.num)], expr->span);
    if (expr->kind == EXPR_CONDITIONAL && is_constant_below(operands[0], 2))
        return operands[rat_is_one(operands[0]->value) ? 1 : 2];
    if (operator_form(expr->kind) == FORM_LAZY) return fold_logic(arena, expr);
    Rat value;
    Fault fault;
    if (operate_on_constants(arena, expr, &value, &fault))
        return expr_constant(arena, expr->span, expr->sort, value);
    return NULL;
}

const Expr *expr_new(Arena *arena, ExprKind kind, Span span, const Expr *const *operands,
                     size_t count) {
    Expr draft = {kind, .size = 1, .span = span, .count = (uint32_t)count,
                  .operands = (const Expr **)operands};
    derive_attributes(&draft);
    const Expr *folded = fold(arena, &draft);
    if (folded) return folded;
    draft.operands = arena_copy(arena, operands, count, sizeof(Expr *));
    return arena_copy(arena, &draft, 1, sizeof draft);
}
