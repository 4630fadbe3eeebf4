// Distributions: sets, choices and comprehensions.
#include "sem/lower/lower.h"

static const Expr *lower_member(Lowering *lowering, const Node *node) {
    if (node->kind != NODE_RANGE) return lower_distribution(lowering, node);
    const Expr *low = lower_number(lowering, child(node, 0));
    const Expr *high = lower_number(lowering, child(node, 1));
    return lower_build(lowering, EXPR_RANGE, node->span, OPERANDS(low, high));
}

// Also serves `(+)`, whose operands are equally likely in the same way.
const Expr *lower_set(Lowering *lowering, const Node *node) {
    const bool weighted = child_count(node) && child(node, 0)->kind == NODE_WEIGHTED;
    ExprVector operands = {0};
    const Expr *first = NULL;
    for (size_t i = 0; i < child_count(node); i++) {
        const Node *member = child(node, i);
        if ((member->kind == NODE_WEIGHTED) != weighted) {
            lower_error(lowering, member->span, "give every item a probability with '@', or none");
            return NULL;
        }
        if (weighted) PUSH(lowering->arena, operands, lower_number(lowering, child(member, 1)));
        const Expr *item = node->kind == NODE_SET && !weighted
                               ? lower_member(lowering, member)
                               : lower_distribution(lowering, weighted ? child(member, 0) : member);
        if (i == 0) first = item;
        if (!require_alike(lowering, first, item)) return NULL;
        PUSH(lowering->arena, operands, item);
    }
    return lower_build(lowering, weighted ? EXPR_MIX : EXPR_SET, node->span, operands.items,
                       operands.count);
}

const Expr *build_biased(Lowering *lowering, Span span, const Expr *probability, const Expr *left,
                         const Expr *right) {
    if (!probability || !require_alike(lowering, left, right)) return NULL;
    const Expr *one = expr_constant(lowering->arena, probability->span, SORT_NUMBER, RAT_ONE);
    const Expr *rest =
        lower_build(lowering, EXPR_SUBTRACT, probability->span, OPERANDS(one, probability));
    return lower_build(lowering, EXPR_MIX, span, OPERANDS(probability, left, rest, right));
}

const Expr *lower_choice(Lowering *lowering, const Node *node) {
    if (node->kind == NODE_CHOICE) return lower_set(lowering, node);
    const Expr *left = lower_distribution(lowering, child(node, 1));
    const Expr *probability = lower_number(lowering, child(node, 0));
    const Expr *right = lower_distribution(lowering, child(node, 2));
    return build_biased(lowering, node->span, probability, left, right);
}

static const Expr *lower_source(Lowering *lowering, const Node *node) {
    const Binding *named =
        node->kind == NODE_NAME ? scope_find(&lowering->scope, node->text) : NULL;
    if (node->kind == NODE_BOOL || (named && named->kind == BINDING_TYPE)) {
        const Domain *domain = lower_type(lowering, node);
        return domain ? expr_uniform(lowering->arena, node->span, domain) : NULL;
    }
    const Expr *source = lower_member(lowering, node);
    if (node->kind != NODE_RANGE) return source;
    return lower_build(lowering, EXPR_SET, node->span, OPERANDS(source));
}

const Expr *lower_comprehension(Lowering *lowering, const Node *node) {
    const Node *name = child(child(node, 1), 0);
    const Expr *source = lower_source(lowering, child(child(node, 1), 1));
    if (!source) return NULL;
    const Expr *bound = expr_bound(lowering->arena, name->span, source->sort);
    const Sight outer = scope_enter_block(&lowering->scope);
    declare_value(lowering, name, bound);
    const Expr *body = lower_distribution(lowering, child(node, 0));
    const Expr *weight = child(node, 2)
                             ? lower_number(lowering, child(node, 2))
                             : expr_constant(lowering->arena, node->span, SORT_NUMBER, RAT_ONE);
    scope_leave(&lowering->scope, outer);
    return lower_build(lowering, EXPR_MAP, node->span, OPERANDS(bound, source, weight, body));
}
