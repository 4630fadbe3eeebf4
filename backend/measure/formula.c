// Rational parts go to the ordinary evaluator. Lowering has made sure that the rest is linear.
#include "backend/measure/formula.h"

#include "backend/evaluate/evaluate.h"

static Real evaluate_real(Evaluator *evaluator, const Expr *expr);

static const Real *measures_of(const Evaluator *evaluator) {
    return *(const Real *const *)evaluator->context;
}

static Rat rational_measure(Evaluator *evaluator, size_t position) {
    return measures_of(evaluator)[position].bits.constant;
}

// sum + factor × other
static Real plus(const Evaluator *evaluator, Span span, Real sum, Rat factor, Real other) {
    sum = real_keep(evaluator->arena, &sum);
    if (!real_add(evaluator->arena, &sum, factor, &other))
        halt_with(evaluator->halt, HALT_UNDECIDED, span,
                  "this has no value: it takes infinity from infinity, or multiplies it by 0");
    return sum;
}

static Real scaled(const Evaluator *evaluator, Span span, Rat factor, Real value) {
    return plus(evaluator, span, real_of(RAT_ZERO), factor, value);
}

static int compare_values(const Evaluator *evaluator, Span span, Real left, Real right) {
    if (left.infinite || right.infinite) return left.infinite - right.infinite;
    const Real difference = plus(evaluator, span, left, rat_of(-1), right);
    int sign = 0;
    if (!real_sign(evaluator->arena, &difference, &sign))
        halt_with(evaluator->halt, HALT_UNDECIDED, span,
                  "these sums of 'ln' and 'log2' are too close to be told apart");
    return sign;
}

static int compare_entropies(Evaluator *evaluator, const Expr *left, const Expr *right) {
    const Real first = evaluate_real(evaluator, left);
    return compare_values(evaluator, left->span, first, evaluate_real(evaluator, right));
}

static Real combine(Evaluator *evaluator, const Expr *expr, Real left, Real right) {
    const Span span = expr->span;
    switch (expr->kind) {
    case EXPR_MIN: return compare_values(evaluator, span, left, right) <= 0 ? left : right;
    case EXPR_MAX: return compare_values(evaluator, span, left, right) >= 0 ? left : right;
    case EXPR_MULTIPLY:
        return real_is_rational(&right) ? scaled(evaluator, span, right.bits.constant, left)
                                        : scaled(evaluator, span, left.bits.constant, right);
    case EXPR_DIVIDE:
        if (rat_is_zero(right.bits.constant))
            evaluator_fault(evaluator, (Fault){FAULT_DIVISION_BY_ZERO, span, RAT_ZERO, NULL, 0});
        return scaled(evaluator, span, rat_div(evaluator->arena, RAT_ONE, right.bits.constant),
                      left);
    default: return plus(evaluator, span, left, rat_of(expr->kind == EXPR_ADD ? 1 : -1), right);
    }
}

static Real evaluate_real_let(Evaluator *evaluator, const Expr *let) {
    const BoundValue bound = {let->operands[0]->variable, evaluate(evaluator, let->operands[1]),
                              evaluator->bound};
    evaluator->bound = &bound;
    const Real value = evaluate_real(evaluator, let->operands[2]);
    evaluator->bound = bound.outer;
    return value;
}

static Real evaluate_logarithm(Evaluator *evaluator, const Expr *expr) {
    const Rat argument = evaluate(evaluator, expr->operands[0]);
    if (rat_sign(argument) <= 0)
        halt_with(evaluator->halt, HALT_ERROR, expr->span,
                  "%s has no logarithm: it is not positive",
                  string_clip(evaluator->arena, rat_string(evaluator->arena, argument), 60));
    return real_log(evaluator->arena, argument, expr->kind == EXPR_LN);
}

static Real evaluate_real(Evaluator *evaluator, const Expr *expr) {
    if (!expr->entropic) return real_of(evaluate(evaluator, expr));
    if (expr->kind == EXPR_MEASURE) return measures_of(evaluator)[expr->measure];
    if (expr->kind == EXPR_LET) return evaluate_real_let(evaluator, expr);
    if (expr->kind == EXPR_LOG2 || expr->kind == EXPR_LN)
        return evaluate_logarithm(evaluator, expr);
    if (expr->kind == EXPR_CONDITIONAL)
        return evaluate_real(
            evaluator, expr->operands[evaluate_condition(evaluator, expr->operands[0]) ? 1 : 2]);
    Real value = evaluate_real(evaluator, expr->operands[0]);
    if (expr->kind == EXPR_NEGATE ||
        (expr->kind == EXPR_ABS &&
         compare_values(evaluator, expr->span, value, real_of(RAT_ZERO)) < 0))
        return scaled(evaluator, expr->span, rat_of(-1), value);
    for (size_t i = 1; i < expr->count; i++)
        value = combine(evaluator, expr, value, evaluate_real(evaluator, expr->operands[i]));
    return value;
}

Real evaluate_formula(Arena *arena, Halt *halt, const Expr *formula, const Real *measures) {
    Evaluator evaluator = {arena, halt, .measure = rational_measure,
                           .compare_entropies = compare_entropies, .context = &measures};
    return evaluate_real(&evaluator, formula);
}
