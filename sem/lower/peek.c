// Following names, indices and small constant sums without building anything.
//
// A circuit is mostly made of these, and the IR lives as long as the module: what is built only to
// be folded away would take most of the memory. Whatever is not plain, or would be an error, is
// left for lowering proper.
#include "sem/ir/operators.h"
#include "sem/lower/lower.h"

#include <string.h>

enum { DEEPEST_PEEK = 6, LONGEST_NUMBER = 9, LARGEST_PEEKED_BITS = 30 };

static bool peek_at_depth(Lowering *lowering, const Node *node, size_t depth, Peeked *result);

static const Expr *follow(Lowering *lowering, const Node *node, size_t depth) {
    if (node->kind == NODE_NAME) {
        const Binding *binding = scope_find(&lowering->scope, node->text);
        return binding ? binding->expr : NULL;
    }
    const Expr *table = node->kind == NODE_INDEX && depth < DEEPEST_PEEK
                            ? follow(lowering, child(node, 0), depth + 1)
                            : NULL;
    Peeked index;
    if (!table || table->kind != EXPR_TABLE ||
        !peek_at_depth(lowering, child(node, 1), depth + 1, &index) || index.value < 0 ||
        (size_t)index.value >= table->count)
        return NULL;
    return table->operands[index.value];
}

const Expr *peek_reference(Lowering *lowering, const Node *node) {
    return follow(lowering, node, 0);
}

static bool take(Rat value, Sort sort, Peeked *result) {
    if (!rat_is_integer(value) || (sort != SORT_NUMBER && sort != SORT_BOOL) ||
        int_bits(value.num) > LARGEST_PEEKED_BITS)
        return false;
    *result = (Peeked){int_small(value.num), sort};
    return true;
}

static bool peek_length(Lowering *lowering, const Node *call, size_t depth, Peeked *result) {
    if (strcmp(child(call, 0)->text, "len") != 0 || argument_count(call) != 1 ||
        scope_find(&lowering->scope, "len"))
        return false;
    const Expr *table = follow(lowering, child(child(call, 1), 0), depth + 1);
    return table && table->kind == EXPR_TABLE &&
           take(rat_of_size(table->count), SORT_NUMBER, result);
}

static bool peek_operator(Lowering *lowering, const Node *node, size_t depth, Peeked *result) {
    const bool is_logic = node->kind == NODE_AND || node->kind == NODE_OR;
    if (!peek_at_depth(lowering, child(node, 0), depth + 1, result)) return false;
    for (size_t i = 1; i < child_count(node); i++) {
        Peeked next;
        Rat value;
        if (!peek_at_depth(lowering, child(node, i), depth + 1, &next) ||
            (is_logic && (result->sort != SORT_BOOL || next.sort != SORT_BOOL)))
            return false;
        const ExprKind kind = !is_logic                ? operator_kind(node->kind)
                              : node->kind == NODE_AND ? EXPR_MIN
                                                       : EXPR_MAX;
        if (operate(lowering->arena, kind, rat_of(result->value), rat_of(next.value), &value) ||
            !take(value, is_logic || node_kind_compares(node->kind) ? SORT_BOOL : SORT_NUMBER,
                  result))
            return false;
    }
    return true;
}

static bool peek_at_depth(Lowering *lowering, const Node *node, size_t depth, Peeked *result) {
    if (depth > DEEPEST_PEEK) return false;
    switch (node->kind) {
    case NODE_NUMBER: {
        const size_t digits = strspn(node->text, "0123456789");
        *result = (Peeked){0, SORT_NUMBER};
        for (size_t i = 0; i < digits && i < LONGEST_NUMBER; i++)
            result->value = 10 * result->value + (node->text[i] - '0');
        return !node->text[digits] && digits <= LONGEST_NUMBER;
    }
    case NODE_NAME:
    case NODE_INDEX: {
        const Expr *found = follow(lowering, node, depth);
        return found && found->kind == EXPR_CONSTANT && !found->lexicon &&
               take(found->value, found->sort, result);
    }
    case NODE_CALL: return peek_length(lowering, node, depth, result);
    case NODE_IMPLIES:
    case NODE_XOR:
    case NODE_POWER: return false;
    default: return node_is_infix(node) && peek_operator(lowering, node, depth, result);
    }
}

bool peek_number(Lowering *lowering, const Node *node, Peeked *result) {
    return peek_at_depth(lowering, node, 0, result);
}

bool peek_condition(Lowering *lowering, const Node *node, bool *holds) {
    Peeked result;
    if (!peek_number(lowering, node, &result) || result.value < 0 || result.value > 1) return false;
    *holds = result.value;
    return true;
}
