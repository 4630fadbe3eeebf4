// Names, operators and the static rules on what may stand where.
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "sem/ir/operators.h"
#include "sem/lower/lower.h"

const Expr *lower_refuse(Lowering *lowering, const Expr *expr, const char *reason) {
    lower_error(lowering, expr->span, "'%s' %s", lower_excerpt(lowering, expr->span), reason);
    return NULL;
}

static const Expr *require_scalar(Lowering *lowering, const Expr *expr) {
    if (expr && expr->sort == SORT_AGENT)
        return lower_refuse(lowering, expr, "is an agent, not a value");
    if (expr && expr->rank)
        return lower_refuse(lowering, expr, "is an array; index it to get a value");
    return expr;
}

const Expr *require_value(Lowering *lowering, const Expr *expr) {
    if (!expr || !expr->random) return require_scalar(lowering, expr);
    return lower_refuse(lowering, expr,
                        "is a distribution, but a value is needed: operators take values; "
                        "draw it into a variable first");
}

const Expr *lower_distribution(Lowering *lowering, const Node *node) {
    return require_scalar(lowering, lower_operand(lowering, node));
}

const Expr *lower_value(Lowering *lowering, const Node *node) {
    return require_value(lowering, lower_operand(lowering, node));
}

const Expr *lower_number(Lowering *lowering, const Node *node) {
    const Expr *expr = lower_value(lowering, node);
    if (!expr || expr->sort != SORT_SYMBOL) return expr;
    return lower_refuse(lowering, expr,
                        "is a symbol, not a number; symbols have only '=' and '!='");
}

const Expr *lower_condition(Lowering *lowering, const Node *node) {
    const Expr *expr = lower_number(lowering, node);
    if (!expr || expr->sort == SORT_BOOL) return expr;
    return lower_build(lowering, EXPR_AND, node->span, OPERANDS(expr));
}

const Expr *require_constant(Lowering *lowering, const Expr *expr, const char *what) {
    if (!expr || expr->kind == EXPR_CONSTANT || (expr->kind == EXPR_TABLE && !expr->open))
        return expr;
    for (size_t i = 0; expr->literal && i < expr->count; i++)
        if (!require_constant(lowering, expr->operands[i], what)) return NULL;
    const Fault fault = constant_fault(lowering->arena, expr);
    if (fault.kind)
        lower_error(lowering, fault.span, "%s",
                    fault_message(lowering->arena, &lowering->module->symbols, &fault));
    else
        lower_error(lowering, expr->span, "%s must be a constant, and '%s' is not", what,
                    lower_excerpt(lowering, expr->span));
    return NULL;
}

bool lower_integer(Lowering *lowering, const Node *node, const char *what, Int *result) {
    Peeked peeked;
    if (peek_number(lowering, node, &peeked)) {
        *result = int_of(peeked.value);
        return true;
    }
    const Expr *expr = require_constant(lowering, lower_number(lowering, node), what);
    if (!expr) return false;
    *result = expr->value.num;
    if (!rat_is_integer(expr->value))
        lower_error(lowering, node->span, "%s must be an integer, not %s", what,
                    rat_string(lowering->arena, expr->value));
    return rat_is_integer(expr->value);
}

bool require_alike(Lowering *lowering, const Expr *first, const Expr *other) {
    if (!first || !other) return false;
    if ((first->sort == SORT_SYMBOL) == (other->sort == SORT_SYMBOL)) return true;
    lower_error(lowering, other->span, "symbols and numbers do not mix: '%s' and '%s'",
                lower_excerpt(lowering, first->span), lower_excerpt(lowering, other->span));
    return false;
}

// Entropies stay linear combinations of logarithms, which can be compared exactly.
static bool keeps_entropy_linear(ExprKind kind, const Expr *const *operands, size_t count) {
    size_t entropies = 0;
    for (size_t i = 0; i < count; i++) entropies += operands[i]->entropic;
    if (!entropies || expr_is_comparison(kind) || kind == EXPR_EXP) return true;
    switch (kind) {
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_NEGATE:
    case EXPR_ABS:
    case EXPR_MIN:
    case EXPR_MAX: return true;
    case EXPR_MULTIPLY: return entropies == 1;
    case EXPR_DIVIDE:
    case EXPR_LET: return !operands[1]->entropic;
    case EXPR_CONDITIONAL: return !operands[0]->entropic;
    default: return false;
    }
}

static void limit_number(Lowering *lowering, Span span) {
    const Fault fault = {.kind = FAULT_TOO_LARGE, .value = RAT_ZERO};
    lower_give_up(lowering, span, fault_message(lowering->arena, NULL, &fault));
}

static const Expr *within_limits(Lowering *lowering, const Expr *expr) {
    Rat value;
    Fault fault;
    operate_on_constants(lowering->arena, expr, &value, &fault);
    if (fault.kind == FAULT_TOO_LARGE) limit_number(lowering, expr->span);
    if (expr->kind == EXPR_CONSTANT)
        lower_charge(lowering, expr->span,
                     (int_bits(expr->value.num) + int_bits(expr->value.den)) / 512);
    if (expr->size > lowering->step_limit) lower_refuse_size(lowering, expr->span);
    if (expr->depth > LIMIT_NESTING) {
        lowering->depth = LIMIT_NESTING;
        lower_descend(lowering, expr->span);
    }
    return expr;
}

const Expr *lower_build(Lowering *lowering, ExprKind kind, Span span, const Expr *const *operands,
                        size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!operands[i]) return NULL;
    if (keeps_entropy_linear(kind, operands, count))
        return within_limits(lowering, expr_new(lowering->arena, kind, span, operands, count));
    lower_error(lowering, span,
                "an entropy or a logarithm can only be added, subtracted, scaled and compared");
    return NULL;
}

static const Expr *lower_literal(Lowering *lowering, const Node *node) {
    if (strlen(node->text) > LIMIT_NUMBER_BITS + 2) limit_number(lowering, node->span);
    const char *exponent = strpbrk(node->text, "xX") ? NULL : strpbrk(node->text, "eE");
    if (exponent &&
        (strlen(exponent) > 9 || labs(strtol(exponent + 1, NULL, 10)) > LIMIT_NUMBER_BITS / 3))
        limit_number(lowering, node->span);
    const Rat value = rat_parse(lowering->arena, node->text);
    if (int_bits(value.num) > LIMIT_NUMBER_BITS || int_bits(value.den) > LIMIT_NUMBER_BITS)
        limit_number(lowering, node->span);
    return within_limits(lowering, expr_constant(lowering->arena, node->span, SORT_NUMBER, value));
}

// A name, or a call.
static const Expr *lower_use(Lowering *lowering, const Node *node) {
    const Node *name = callee_name(node);
    Binding *binding = scope_find(&lowering->scope, name->text);
    const bool is_call = node->kind == NODE_CALL;
    if (binding && binding->kind == BINDING_DEF && !is_fold(node))
        return lower_def_call(lowering, node, binding);
    if (is_call && is_builtin(name->text)) return lower_builtin(lowering, node);
    if (!binding)
        report_unknown_name(lowering, name, "declared");
    else if (binding->kind == BINDING_PROC)
        lower_error(lowering, node->span, "'%s' is a proc, not a value%s", name->text,
                    lowering->in_formula
                        ? "; compare programs with 'assert S [= I', or measure one as in 'bayes(P)'"
                        : "");
    else if (binding->kind == BINDING_TYPE)
        lower_error(lowering, node->span,
                    "'%s' is a type, not a value; 'uniform(%s)' draws from it", name->text,
                    name->text);
    else if (binding->kind == BINDING_DESIGN)
        lower_error(lowering, node->span,
                    "'%s' is a netlist, not a value; 'hid u: %s' makes an instance of it",
                    name->text, name->text);
    else if (binding->kind == BINDING_CHIP)
        lower_error(lowering, node->span,
                    "'%s' is an instance, not a value; a cycle is a statement, and an output is "
                    "read as '%s.port'",
                    name->text, name->text);
    else if (binding->expr && is_call)
        lower_error(lowering, node->span, "'%s' is not a function; an array is indexed with [ ]",
                    name->text);
    else if (binding->expr && (binding->expr->entropic || binding->expr->has_exp) &&
             !lowering->in_formula && !lowering->in_constant)
        lower_error(lowering, node->span, "'%s' is %s, and a program computes with rationals",
                    name->text, binding->expr->entropic ? "a logarithm" : "an exponential");
    else if (binding->expr)
        return expr_at(lowering->arena, binding->expr, node->span);
    return NULL;
}

static const Expr *lower_conditional(Lowering *lowering, const Node *node) {
    bool holds = false;
    if (peek_condition(lowering, child(node, 0), &holds))
        return lower_operand(lowering, child(node, holds ? 1 : 2));
    const Expr *guard = lower_number(lowering, child(node, 0));
    if (guard && guard->kind == EXPR_CONSTANT && rat_below(guard->value, 2))
        return lower_operand(lowering, child(node, rat_is_one(guard->value) ? 1 : 2));
    const Expr *then = lower_operand(lowering, child(node, 1));
    const Expr *otherwise = lower_operand(lowering, child(node, 2));
    if (!guard) return NULL;
    if (then && then->sort == SORT_AGENT) return require_scalar(lowering, then);
    if (otherwise && otherwise->sort == SORT_AGENT) return require_scalar(lowering, otherwise);
    if (!require_alike(lowering, then, otherwise) || !require_same_shape(lowering, then, otherwise))
        return NULL;
    return select_array(lowering, node->span, guard, then, otherwise);
}

ExprKind operator_kind(NodeKind kind) {
    switch (kind) {
#define X(kind, spelling)                                                                          \
    case NODE_##kind: return EXPR_##kind;
        INFIX_KINDS(X)
#undef X
    case NODE_NOT: return EXPR_NOT;
    case NODE_NEGATE: return EXPR_NEGATE;
    default: UNREACHABLE("this node is no operator");
    }
}

static const Expr *lower_equality(Lowering *lowering, const Node *node) {
    const Expr *left = lower_operand(lowering, child(node, 0));
    const Expr *right = lower_operand(lowering, child(node, 1));
    if (!left || !right) return NULL;
    if (left->rank && right->rank) return compare_arrays(lowering, node, left, right);
    left = require_value(lowering, left);
    right = require_value(lowering, right);
    if (!require_alike(lowering, left, right)) return NULL;
    check_symbol_held(lowering, left, right);
    check_symbol_held(lowering, right, left);
    check_words_agree(lowering, node->span, left, right);
    return lower_build(lowering, operator_kind(node->kind), node->span, OPERANDS(left, right));
}

// `E**n mod q` is one operation, so that the power is never built.
static const Expr *lower_modular_power(Lowering *lowering, const Node *node) {
    const Expr *base = lower_number(lowering, child(child(node, 0), 0));
    const Expr *exponent = lower_number(lowering, child(child(node, 0), 1));
    const Expr *modulus = lower_number(lowering, child(node, 1));
    return lower_power_modulo(lowering, node->span, base, exponent, modulus);
}

static const Expr *lower_operator(Lowering *lowering, const Node *node) {
    if (node->kind == NODE_MOD && child(node, 0)->kind == NODE_POWER)
        return lower_modular_power(lowering, node);
    const size_t count = child_count(node);
    const Expr *few[4],
        **operands = count <= COUNT_OF(few) ? few : NEW_ARRAY(lowering->arena, const Expr *, count);
    for (size_t i = 0; i < count; i++) operands[i] = lower_number(lowering, child(node, i));
    if (node->kind == NODE_MOD && count == 2)
        operands[0] = with_powers_reduced(lowering, operands[0], operands[1]);
    return lower_build(lowering, operator_kind(node->kind), node->span, operands, count);
}

static const Expr *misplaced(Lowering *lowering, const Node *node, const char *message) {
    lower_error(lowering, node->span, "%s", message);
    return NULL;
}

static const Expr *lower_by_kind(Lowering *lowering, const Node *node) {
    switch (node->kind) {
    case NODE_NUMBER: return lower_literal(lowering, node);
    case NODE_TRUE: return expr_constant(lowering->arena, node->span, SORT_BOOL, RAT_ONE);
    case NODE_FALSE: return expr_constant(lowering->arena, node->span, SORT_BOOL, RAT_ZERO);
    case NODE_NAME:
    case NODE_CALL: return lower_use(lowering, node);
    case NODE_INDEX: return lower_index(lowering, node);
    case NODE_PORT: return lower_port(lowering, node);
    case NODE_TABLE: return lower_table(lowering, node);
    case NODE_MEASURE: return lower_measure(lowering, node);
    case NODE_CONDITIONAL: return lower_conditional(lowering, node);
    case NODE_EQUAL:
    case NODE_UNEQUAL: return lower_equality(lowering, node);
    case NODE_STRING:
        return misplaced(lowering, node,
                         "quoted text is not a value; it names a file for 'table', 'columns', "
                         "'circuit' or 'netlist'");
    case NODE_NAMED:
        return misplaced(lowering, node, "only 'table', and an instance, take arguments by name");
    case NODE_SET: return lower_set(lowering, node);
    case NODE_CHOICE:
    case NODE_BIASED: return lower_choice(lowering, node);
    case NODE_COMPREHENSION: return lower_comprehension(lowering, node);
    case NODE_BOOL:
        return misplaced(lowering, node, "'bool' is a type; 'uniform(bool)' draws from it");
    case NODE_RANGE:
        return misplaced(lowering, node, "a range is not a value; '{lo..hi}' draws from it");
    case NODE_GENERATOR:
        return misplaced(lowering, node,
                         "'… for … in …' belongs in [ ], or in sum, xor, all, any or gain");
    default: return lower_operator(lowering, node);
    }
}

const Expr *lower_operand(Lowering *lowering, const Node *node) {
    lower_descend(lowering, node->span);
    Peeked peeked;
    const bool is_small =
        node->kind != NODE_NAME && node->kind != NODE_INDEX && peek_number(lowering, node, &peeked);
    const Expr *expr =
        is_small ? expr_constant(lowering->arena, node->span, peeked.sort, rat_of(peeked.value))
                 : lower_by_kind(lowering, node);
    lower_ascend(lowering);
    return expr;
}
