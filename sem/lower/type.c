// Types, and the unrolling of `i in T`.
#include <string.h>

#include "base/limits.h"
#include "sem/lower/lower.h"

static bool lower_range(Lowering *lowering, const Node *node, Run *run) {
    *run = (Run){RAT_ZERO, RAT_ZERO, INT_ZERO};
    return lower_integer(lowering, child(node, 0), "the end of a range", &run->low.num) &&
           lower_integer(lowering, child(node, 1), "the end of a range", &run->high.num);
}

static bool is_empty(const Run *run) {
    return rat_compare(run->low, run->high) > 0;
}

static void declare_symbol(Lowering *lowering, const Node *name) {
    const size_t number =
        string_set_add(lowering->arena, &lowering->module->symbols, name->text, strlen(name->text));
    declare_value(lowering, name,
                  expr_constant(lowering->arena, name->span, SORT_SYMBOL, rat_of_size(number)));
}

// Returns a constant of the member's sort.
static const Expr *lower_type_member(Lowering *lowering, const Node *node, Run *run) {
    if (node->kind == NODE_RANGE)
        return lower_range(lowering, node, run)
                   ? expr_constant(lowering->arena, node->span, SORT_NUMBER, run->low)
                   : NULL;
    if (node->kind == NODE_WEIGHTED) {
        lower_error(lowering, node->span, "a type has no probabilities");
        return NULL;
    }
    if (node->kind == NODE_NAME && !scope_find(&lowering->scope, node->text))
        declare_symbol(lowering, node);
    const Expr *member =
        require_constant(lowering, lower_value(lowering, node), "a member of a type");
    if (member) *run = (Run){member->value, member->value, INT_ZERO};
    return member;
}

static const Domain *lower_members(Lowering *lowering, Span span, const Node *const *members,
                                   size_t count) {
    VECTOR(Run) runs = {0};
    const Expr *first = NULL;
    Sort sort = SORT_NUMBER;
    for (size_t i = 0; i < count; i++) {
        Run run = {RAT_ONE, RAT_ZERO, INT_ZERO};
        const Expr *member = lower_type_member(lowering, members[i], &run);
        if (i == 0) first = member;
        if (!member || !require_alike(lowering, first, member)) return NULL;
        sort = i == 0 || member->sort == sort ? member->sort : SORT_NUMBER;
        if (!is_empty(&run)) PUSH(lowering->arena, runs, run);
    }
    if (runs.count) return domain_new(lowering->arena, sort, runs.items, runs.count);
    lower_error(lowering, span, "this type has no values");
    return NULL;
}

const Domain *lower_type(Lowering *lowering, const Node *node) {
    if (node->kind == NODE_BOOL) return domain_naturals(lowering->arena, SORT_BOOL, int_of(2));
    if (node->kind == NODE_RANGE) return lower_members(lowering, node->span, &node, 1);
    if (node->kind == NODE_SET)
        return lower_members(lowering, node->span, (const Node *const *)node->children.items,
                             child_count(node));
    const Binding *named =
        node->kind == NODE_NAME ? scope_find(&lowering->scope, node->text) : NULL;
    if (named && (named->kind == BINDING_TYPE || named->kind == BINDING_UNKNOWN))
        return named->domain;
    lower_error(lowering, node->span,
                "'%s' is not a type; types look like bool, 0..7 or {red, green}",
                lower_excerpt(lowering, node->span));
    return NULL;
}

bool lower_each(Lowering *lowering, const Node *binder, bool (*visit)(Lowering *, void *),
                void *context) {
    const Node *name = child(binder, 0), *over = child(binder, 1);
    Run run;
    if (over->kind == NODE_RANGE && !lower_range(lowering, over, &run)) return false;
    if (over->kind == NODE_RANGE && is_empty(&run)) return true;
    const Domain *domain = over->kind == NODE_RANGE
                               ? domain_new(lowering->arena, SORT_NUMBER, &run, 1)
                               : lower_type(lowering, over);
    if (!domain) return false;
    const bool countable = int_below(domain->size, LIMIT_EXPANSION);
    const size_t count = countable ? (size_t)int_small(domain->size) : SIZE_MAX;
    lower_charge(lowering, binder->span, count);
    bool fine = true;
    for (size_t i = 0; i < count && fine; i++) {
        const Rat value = domain_value(lowering->arena, domain, int_of_size(i));
        const Sight outer = scope_enter_block(&lowering->scope);
        declare_value(lowering, name,
                      expr_constant(lowering->arena, name->span, domain->sort, value));
        fine = visit(lowering, context);
        scope_leave(&lowering->scope, outer);
    }
    return fine;
}
