// Measures in `check` and `print`, and the orders of `by`.
#include <string.h>

#include "sem/lower/lower.h"

// MEASURE_COUNT if there is no such measure.
static MeasureKind measure_number(const char *name) {
    MeasureKind kind = MEASURE_BAYES;
    while (kind < MEASURE_COUNT && strcmp(measure_name(kind), name) != 0) kind++;
    return kind;
}

bool is_measure_name(const char *name) {
    return measure_number(name) < MEASURE_COUNT;
}

static bool lower_alpha(Lowering *lowering, Measure *measure, const Node *arguments) {
    if (!arguments || !child_count(arguments)) {
        lower_error(lowering, measure->span,
                    "'guesswork' needs the chance of success, such as 1/2");
        return false;
    }
    const Expr *alpha = lower_number(lowering, child(arguments, 0));
    if (!require_constant(lowering, alpha, "the chance of success")) return false;
    measure->alpha = alpha->value;
    if (rat_sign(alpha->value) >= 0 && rat_compare(alpha->value, RAT_ONE) <= 0) return true;
    lower_error(lowering, alpha->span, "the chance of success must be in [0, 1]");
    return false;
}

static void add_secret(Lowering *lowering, Measure *measure, const Expr *expr) {
    lower_charge(lowering, expr->span, 1);
    if (expr->kind != EXPR_TABLE) PUSH(lowering->arena, measure->secret, expr);
    for (size_t i = 0; expr->kind == EXPR_TABLE && i < expr->count; i++)
        add_secret(lowering, measure, expr->operands[i]);
}

static bool lower_secrets(Lowering *lowering, Measure *measure, const Node *arguments) {
    const size_t first = measure->kind == MEASURE_GUESSWORK;
    if (first && !lower_alpha(lowering, measure, arguments)) return false;
    measure->has_secret = child_count(arguments) > first;
    for (size_t i = first; i < child_count(arguments); i++) {
        const Expr *expr = lower_operand(lowering, child(arguments, i));
        if (expr && (expr->kind != EXPR_TABLE || expr->sort == SORT_AGENT))
            expr = require_value(lowering, expr);
        if (!expr) return false;
        add_secret(lowering, measure, expr);
    }
    return true;
}

static const Expr *lower_gain(Lowering *lowering, Measure *measure, const Node *generator) {
    const Node *binder = child(generator, 1);
    measure->guesses = lower_type(lowering, child(binder, 1));
    if (!measure->guesses) return NULL;
    measure->guess = expr_bound(lowering->arena, child(binder, 0)->span, measure->guesses->sort);
    const Sight outer = scope_enter_block(&lowering->scope);
    declare_value(lowering, child(binder, 0), measure->guess);
    const Expr *body = lower_number(lowering, child(generator, 0));
    scope_leave(&lowering->scope, outer);
    return body;
}

static bool lower_payoff(Lowering *lowering, Measure *measure, const Node *arguments) {
    const bool is_gain = measure->kind == MEASURE_GAIN;
    if (child_count(arguments) != 1 || is_gain != (child(arguments, 0)->kind == NODE_GENERATOR)) {
        lower_error(lowering, measure->span, "write '%s(P, %s)'", measure_name(measure->kind),
                    is_gain ? "E for w in T" : "E");
        return false;
    }
    const Node *node = child(arguments, 0);
    const Expr *payoff = is_gain                         ? lower_gain(lowering, measure, node)
                         : measure->kind == MEASURE_PROB ? lower_condition(lowering, node)
                                                         : lower_number(lowering, node);
    measure->has_secret = true;
    PUSH(lowering->arena, measure->secret, payoff);
    return payoff != NULL;
}

const Expr *lower_measure(Lowering *lowering, const Node *node) {
    if (!lowering->in_formula) {
        lower_error(lowering, node->span,
                    "a measure belongs only in the formula of 'check' or 'print'");
        return NULL;
    }
    Measure *measure = NEW(lowering->arena, Measure);
    measure->kind = (MeasureKind)measure_number(child(node, 0)->text);
    measure->span = node->span;
    lowering->in_formula = false;
    measure->program = lower_subject(lowering, child(node, 1), SPACE_LOCAL);
    const bool fine = (measure->kind < MEASURE_GAIN ? lower_secrets : lower_payoff)(
        lowering, measure, child(node, 2));
    lowering->in_formula = true;
    if (!fine) return NULL;
    Expr *expr = expr_leaf(lowering->arena, EXPR_MEASURE, SORT_NUMBER, node->span);
    expr->measure = lowering->directive->measures.count;
    expr->entropic = measure->kind == MEASURE_SHANNON;
    PUSH(lowering->arena, lowering->directive->measures, measure);
    return expr;
}

const Measure *lower_order(Lowering *lowering, const Node *node) {
    const size_t number = measure_number(callee_name(node)->text);
    if (number >= MEASURE_GAIN || argument_count(node) > (number == MEASURE_GUESSWORK)) {
        lower_error(lowering, node->span, "'by' takes bayes, shannon, guessing or guesswork(α)");
        return NULL;
    }
    Measure *measure = NEW(lowering->arena, Measure);
    measure->kind = (MeasureKind)number;
    measure->span = node->span;
    const Node *arguments = node->kind == NODE_CALL ? child(node, 1) : NULL;
    return number != MEASURE_GUESSWORK || lower_alpha(lowering, measure, arguments) ? measure
                                                                                    : NULL;
}
