// Measures in `check` and `print`, and the orders of `by`.
#include "base/limits.h"
#include "sem/lower/lower.h"

static bool refuse_arguments(Lowering *lowering, const Measure *measure) {
    const MeasureTraits *traits = measure_traits(measure->kind);
    lower_error(lowering, measure->span, "write '%s(%s)'", traits->name, traits->usage);
    return false;
}

static bool lower_alpha(Lowering *lowering, Measure *measure, const Node *arguments) {
    if (!arguments || !child_count(arguments)) {
        lower_error(lowering, measure->span, "'%s' needs the chance of success, such as 1/2",
                    measure_name(measure->kind));
        return false;
    }
    const Expr *alpha = lower_number(lowering, child(arguments, 0));
    if (!require_constant(lowering, alpha, "the chance of success")) return false;
    measure->alpha = alpha->value;
    if (rat_sign(alpha->value) >= 0 && rat_compare(alpha->value, RAT_ONE) <= 0) return true;
    lower_error(lowering, alpha->span, "the chance of success must be in [0, 1]");
    return false;
}

static bool lower_secrets(Lowering *lowering, Measure *measure, const Node *arguments) {
    const size_t first = measure_takes_chance(measure->kind);
    if (first && !lower_alpha(lowering, measure, arguments)) return false;
    measure->has_secret = child_count(arguments) > first;
    for (size_t i = first; i < child_count(arguments); i++) {
        const Expr *expr = lower_operand(lowering, child(arguments, i));
        if (expr && !expr->rank) expr = require_value(lowering, expr);
        if (!list_elements(lowering, expr, &measure->secret)) return false;
    }
    return true;
}

static const Expr *lower_gain(Lowering *lowering, Measure *measure, const Node *generator) {
    if (child(generator, 2) || child(generator, 0)->kind == NODE_GENERATOR) {
        lower_error(lowering, generator->span,
                    "a gain function takes one 'for w in T', and no filter");
        return NULL;
    }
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
    if (child_count(arguments) != 1 || is_gain != (child(arguments, 0)->kind == NODE_GENERATOR))
        return refuse_arguments(lowering, measure);
    const Node *node = child(arguments, 0);
    const Expr *payoff = is_gain                         ? lower_gain(lowering, measure, node)
                         : measure->kind == MEASURE_PROB ? lower_condition(lowering, node)
                                                         : lower_number(lowering, node);
    measure->has_secret = true;
    PUSH(lowering->arena, measure->secret, payoff);
    return payoff != NULL;
}

// The judge works out a ratio that has `exp` in it, as closely as it needs to.
static bool lower_ratio(Lowering *lowering, Measure *measure, const Node *node) {
    lowering->in_constant = true;
    const Expr *ratio = lower_number(lowering, node);
    lowering->in_constant = false;
    if (!ratio) return false;
    if (ratio->has_exp && !ratio->stateful) {
        measure->ratio = ratio;
        return true;
    }
    if (!require_constant(lowering, ratio, "the ratio, e**ε,")) return false;
    measure->alpha = ratio->value;
    return rat_compare(ratio->value, RAT_ONE) >= 0 ||
           lower_refuse(lowering, ratio, "must be at least 1: it is e**ε, not ε");
}

static bool lower_order_of_renyi(Lowering *lowering, Measure *measure, const Node *node) {
    if (!lower_integer(lowering, node, "the order of 'renyi'", &measure->alpha.num)) return false;
    if (int_below(measure->alpha.num, LIMIT_RENYI_ORDER + 1) && !int_below(measure->alpha.num, 2))
        return true;
    lower_error(lowering, node->span, "the order of 'renyi' must be from 2 to %d",
                LIMIT_RENYI_ORDER);
    return false;
}

static bool lower_slack(Lowering *lowering, Measure *measure, const Node *node) {
    const Expr *delta = lower_number(lowering, node);
    if (!require_constant(lowering, delta, "the δ of 'epsilon'")) return false;
    measure->alpha = delta->value;
    if (rat_is_zero(delta->value)) measure->kind = MEASURE_EPSILON;
    return (rat_sign(delta->value) >= 0 && rat_compare(delta->value, RAT_ONE) < 0) ||
           lower_refuse(lowering, delta, "must be at least 0 and below 1: it is δ, a probability");
}

// The measures that take only programs, and perhaps a number.
static bool lower_programs(Lowering *lowering, Measure *measure, const Node *node) {
    const size_t numbers = child_count(child(node, 2));
    if (measure->kind == MEASURE_EPSILON && numbers) measure->kind = MEASURE_EPSILON_AT;
    const MeasureTraits *traits = measure_traits(measure->kind);
    const bool has_second = child_count(node) > 3;
    if (numbers != (traits->arguments == TAKES_NUMBER) || 1U + has_second < traits->fewest_programs)
        return refuse_arguments(lowering, measure);
    if (has_second) measure->second = lower_subject(lowering, child(node, 3), SPACE_LOCAL);
    if (!numbers) return true;
    return (measure->kind == MEASURE_DELTA ? lower_ratio
            : measure->kind == MEASURE_RENYI
                ? lower_order_of_renyi
                : lower_slack)(lowering, measure, child(child(node, 2), 0));
}

static bool lower_arguments(Lowering *lowering, Measure *measure, const Node *node) {
    switch (measure_traits(measure->kind)->arguments) {
    case TAKES_SECRETS: return lower_secrets(lowering, measure, child(node, 2));
    case TAKES_PAYOFF: return lower_payoff(lowering, measure, child(node, 2));
    case TAKES_NO_MORE:
    case TAKES_NUMBER: break;
    }
    return lower_programs(lowering, measure, node);
}

// The parser cannot tell the call of a proc from a secret. NULL if the list is of secrets.
static const Node *step_of_show(Lowering *lowering, const Node *node) {
    if (node->kind != NODE_LIST) return node;
    const Node *only = child_count(node) == 1 ? child(node, 0) : NULL;
    if (!only || (only->kind != NODE_NAME && only->kind != NODE_CALL) ||
        (only->kind == NODE_CALL && is_builtin(callee_name(only)->text)))
        return NULL;
    const Binding *named = scope_find(&lowering->scope, callee_name(only)->text);
    return named && named->kind == BINDING_PROC ? only : NULL;
}

const Measure *lower_shown(Lowering *lowering, const Node *node) {
    Measure *measure = NEW(lowering->arena, Measure);
    *measure = (Measure){.kind = MEASURE_BAYES, .span = node->span, .alpha = RAT_ZERO};
    const Node *step = step_of_show(lowering, node);
    if (!step) return lower_secrets(lowering, measure, node) ? measure : NULL;
    measure->kind = MEASURE_PROFILE;
    measure->program = lowering->directive->spec;
    measure->second = lower_subject(lowering, step, SPACE_LOCAL);
    infer_inputs(lowering, measure);
    PUSH(lowering->arena, lowering->directive->measures, measure);
    return measure;
}

const Expr *lower_measure(Lowering *lowering, const Node *node) {
    if (!lowering->in_formula) {
        lower_error(lowering, node->span,
                    "a measure belongs only in the formula of 'check' or 'print'");
        return NULL;
    }
    Measure *measure = NEW(lowering->arena, Measure);
    measure_named(child(node, 0)->text, &measure->kind); // the parser has seen that it is one
    measure->span = node->span;
    measure->alpha = RAT_ZERO;
    const size_t reports = lowering->diagnostics->reports;
    lowering->in_formula = false;
    measure->program = lower_subject(lowering, child(node, 1), SPACE_LOCAL);
    const bool fine = lower_arguments(lowering, measure, node);
    lowering->in_formula = true;
    if (!fine || lowering->diagnostics->reports != reports) return NULL;
    infer_inputs(lowering, measure);
    Expr *expr =
        expr_leaf(lowering->arena, EXPR_MEASURE,
                  measure_family(measure) == FAMILY_GADGET ? SORT_BOOL : SORT_NUMBER, node->span);
    expr->measure = lowering->directive->measures.count;
    expr->entropic = measure_traits(measure->kind)->is_logarithm;
    PUSH(lowering->arena, lowering->directive->measures, measure);
    return expr;
}

const Measure *lower_order(Lowering *lowering, const Node *node) {
    MeasureKind kind;
    if (!measure_named(callee_name(node)->text, &kind) ||
        measure_traits(kind)->arguments != TAKES_SECRETS || kind == MEASURE_EXPOSED ||
        argument_count(node) > (kind == MEASURE_GUESSWORK)) {
        lower_error(lowering, node->span, "'by' takes bayes, shannon, guessing or guesswork(α)");
        return NULL;
    }
    Measure *measure = NEW(lowering->arena, Measure);
    measure->kind = kind;
    measure->span = node->span;
    const Node *arguments = node->kind == NODE_CALL ? child(node, 1) : NULL;
    return kind != MEASURE_GUESSWORK || lower_alpha(lowering, measure, arguments) ? measure : NULL;
}
