// Types, and the symbols that they declare.
#include <string.h>

#include "base/limits.h"
#include "sem/lower/lower.h"

bool lower_range(Lowering *lowering, const Node *node, Run *run) {
    *run = (Run){RAT_ZERO, RAT_ZERO, INT_ZERO};
    if (child(node, 1)->kind == NODE_EQUAL && !child(node, 1)->parenthesised)
        advise(lowering->diagnostics, child(node, 1)->span,
               "this range ends at a comparison, which is 0 or 1; an initial value is written with "
               "':='");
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

static const char *type_advice(const Node *node) {
    if (node->kind == NODE_EQUAL)
        return "an initial value is written with ':=', as in 'hid z: bool := true'";
    if (node->kind == NODE_INDEX) return "an array's size follows its name, as in 'hid h[3]: bool'";
    return "types look like bool, 0..7 or {red, green}";
}

const Domain *lower_type(Lowering *lowering, const Node *node) {
    if (node->kind == NODE_BOOL) return lowering->bools;
    if (node->kind == NODE_RANGE) return lower_members(lowering, node->span, &node, 1);
    if (node->kind == NODE_SET)
        return lower_members(lowering, node->span, (const Node *const *)node->children.items,
                             child_count(node));
    const Binding *named =
        node->kind == NODE_NAME ? scope_find(&lowering->scope, node->text) : NULL;
    if (named && (named->kind == BINDING_TYPE || named->kind == BINDING_UNKNOWN))
        return named->domain;
    lower_error(lowering, node->span, "'%s' is not a type; %s", lower_excerpt(lowering, node->span),
                type_advice(node));
    return NULL;
}

const Domain *lower_variable_type(Lowering *lowering, const Node *node, bool may_be_int) {
    if (!may_be_int || !names_all_integers(&lowering->scope, node))
        return lower_type(lowering, node);
    if (!lowering->integers) lowering->integers = domain_integers(lowering->arena);
    return lowering->integers;
}

void hold_symbols(Lowering *lowering, const Domain *domain) {
    for (size_t i = 0; domain->sort == SORT_SYMBOL && i < domain->run_count; i++) {
        const size_t last = (size_t)int_small(domain->runs[i].high.num);
        while (lowering->held_symbols.count <= last)
            PUSH(lowering->arena, lowering->held_symbols, false);
        for (size_t symbol = (size_t)int_small(domain->runs[i].low.num); symbol <= last; symbol++)
            lowering->held_symbols.items[symbol] = true;
    }
}

void check_symbol_held(Lowering *lowering, const Expr *symbol, const Expr *other) {
    if (symbol->kind != EXPR_CONSTANT || symbol->sort != SORT_SYMBOL || !other->stateful) return;
    const size_t number = (size_t)int_small(symbol->value.num);
    if (number < lowering->held_symbols.count && lowering->held_symbols.items[number]) return;
    const char *name = lowering->module->symbols.slices.items[number].bytes;
    const char *similar = scope_suggest(&lowering->scope, name, NULL, 0);
    advise(lowering->diagnostics, symbol->span,
           "no variable can be '%s', so this comparison always has one answer%s", name,
           similar ? string_format(lowering->arena, "; did you mean '%s'?", similar) : "");
}
