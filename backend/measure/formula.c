// Rational parts go to the ordinary evaluator. Lowering has made sure that the rest is linear.
#include "backend/measure/formula.h"

#include "backend/explicit/evaluate.h"

static LogSum evaluate_real(Evaluator *evaluator, const Expr *expr);

static const LogSum *measures_of(const Evaluator *evaluator) {
    return *(const LogSum *const *)evaluator->context;
}

static Rat rational_measure(Evaluator *evaluator, size_t position) {
    return measures_of(evaluator)[position].constant;
}

static LogSum scaled(Arena *arena, Rat factor, LogSum value) {
    LogSum result = logsum_of(RAT_ZERO);
    logsum_add(arena, &result, factor, &value);
    return result;
}

static int compare_values(Arena *arena, LogSum left, LogSum right) {
    LogSum difference = scaled(arena, RAT_ONE, left);
    logsum_add(arena, &difference, rat_of(-1), &right);
    return logsum_sign(arena, &difference);
}

static int compare_entropies(Evaluator *evaluator, const Expr *left, const Expr *right) {
    const LogSum first = evaluate_real(evaluator, left);
    return compare_values(evaluator->arena, first, evaluate_real(evaluator, right));
}

static LogSum combine(Evaluator *evaluator, const Expr *expr, LogSum left, LogSum right) {
    Arena *arena = evaluator->arena;
    switch (expr->kind) {
    case EXPR_MIN: return compare_values(arena, left, right) <= 0 ? left : right;
    case EXPR_MAX: return compare_values(arena, left, right) >= 0 ? left : right;
    case EXPR_MULTIPLY:
        return right.terms.count ? scaled(arena, left.constant, right)
                                 : scaled(arena, right.constant, left);
    case EXPR_DIVIDE:
        if (rat_is_zero(right.constant))
            evaluator_fault(evaluator,
                            (Fault){FAULT_DIVISION_BY_ZERO, expr->span, RAT_ZERO, NULL, 0});
        return scaled(arena, rat_div(arena, RAT_ONE, right.constant), left);
    default:
        left = scaled(arena, RAT_ONE, left);
        logsum_add(arena, &left, rat_of(expr->kind == EXPR_ADD ? 1 : -1), &right);
        return left;
    }
}

static LogSum evaluate_real_let(Evaluator *evaluator, const Expr *let) {
    const BoundValue bound = {let->operands[0]->variable, evaluate(evaluator, let->operands[1]),
                              evaluator->bound};
    evaluator->bound = &bound;
    const LogSum value = evaluate_real(evaluator, let->operands[2]);
    evaluator->bound = bound.outer;
    return value;
}

static LogSum evaluate_real(Evaluator *evaluator, const Expr *expr) {
    if (!expr->entropic) return logsum_of(evaluate(evaluator, expr));
    if (expr->kind == EXPR_MEASURE) return measures_of(evaluator)[expr->measure];
    if (expr->kind == EXPR_LET) return evaluate_real_let(evaluator, expr);
    if (expr->kind == EXPR_CONDITIONAL)
        return evaluate_real(
            evaluator, expr->operands[evaluate_condition(evaluator, expr->operands[0]) ? 1 : 2]);
    LogSum value = evaluate_real(evaluator, expr->operands[0]);
    if (expr->kind == EXPR_NEGATE ||
        (expr->kind == EXPR_ABS && logsum_sign(evaluator->arena, &value) < 0))
        return scaled(evaluator->arena, rat_of(-1), value);
    for (size_t i = 1; i < expr->count; i++)
        value = combine(evaluator, expr, value, evaluate_real(evaluator, expr->operands[i]));
    return value;
}

LogSum evaluate_formula(Arena *arena, Halt *halt, const Expr *formula, const LogSum *measures) {
    Evaluator evaluator = {arena, halt, .measure = rational_measure,
                           .compare_entropies = compare_entropies, .context = &measures};
    return evaluate_real(&evaluator, formula);
}
