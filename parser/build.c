// Builds nodes for the grammar, flattening chains and refusing those that read two ways.
#include "parser/build.h"

#include "base/limits.h"
#include <string.h>

void report_too_deep(Parser *parser, Span span) {
    if (!parser->too_deep)
        diagnose(parser->diagnostics, SEVERITY_LIMIT, span,
                 "nested too deeply: the limit is %d levels", LIMIT_NESTING);
    parser->too_deep = true;
}

Node *build_append(Parser *parser, Node *list, Node *item, Span span) {
    list->span = span;
    node_add(parser->arena, list, item);
    if (list->depth > LIMIT_NESTING) report_too_deep(parser, span);
    return list;
}

Node *build_node(Parser *parser, NodeKind kind, Span span, Node *const *children, size_t count) {
    Node *node = node_new(parser->arena, kind, span);
    for (size_t i = 0; i < count; i++) build_append(parser, node, children[i], span);
    return node;
}

Node *build_as(NodeKind kind, Node *list, Span span) {
    list->kind = kind;
    list->span = span;
    return list;
}

// The bare operator at the edge of `node` that faces its neighbour: what the eye sees beside it.
static const Node *facing_operator(const Node *node) {
    while (!node->parenthesised && (node->kind == NODE_NOT || node->kind == NODE_NEGATE))
        node = child(node, 0);
    return node_is_infix(node) && !node->parenthesised ? node : NULL;
}

// Follows the edge down, because in `a = b xor c and d` the `xor` stands beside the `and`.
static void refuse_mixed_xor(Parser *parser, NodeKind kind, Span at, const Node *operand,
                             bool is_left) {
    const Node *beside = NULL;
    for (const Node *edge = facing_operator(operand); edge;) {
        beside = edge;
        edge = facing_operator(child(edge, is_left ? child_count(edge) - 1 : 0));
    }
    if (!beside || node_kind_compares(beside->kind) ||
        (kind == NODE_XOR) == (beside->kind == NODE_XOR))
        return;
    diagnose(parser->diagnostics, SEVERITY_ERROR, at,
             "'xor' beside '%s' can be read two ways; add parentheses",
             node_spelling(kind == NODE_XOR ? beside->kind : kind));
}

static bool is_associative(NodeKind kind) {
    return kind == NODE_OR || kind == NODE_AND || kind == NODE_XOR || kind == NODE_ADD ||
           kind == NODE_MULTIPLY;
}

Node *build_binary(Parser *parser, NodeKind kind, Node *left, Span at, Node *right, Span span) {
    if (parser->too_deep) return left;
    if (!node_kind_compares(kind)) {
        refuse_mixed_xor(parser, kind, at, left, true);
        refuse_mixed_xor(parser, kind, at, right, false);
    } else if (node_kind_compares(left->kind) && !left->parenthesised) {
        diagnose(parser->diagnostics, SEVERITY_ERROR, at,
                 "comparisons do not chain; write 'a < b and b < c', or add parentheses");
    }
    if (left->kind == kind && !left->parenthesised && is_associative(kind))
        return build_append(parser, left, right, span);
    return build_node(parser, kind, span, (Node *[]){left, right}, 2);
}

Node *build_choice(Parser *parser, Node *left, Span at, Node *probability, Node *right, Span span) {
    const bool chained =
        !left->parenthesised && (left->kind == NODE_CHOICE || left->kind == NODE_BIASED);
    if (chained && (probability || left->kind == NODE_BIASED))
        diagnose(parser->diagnostics, SEVERITY_ERROR, at,
                 "'(+ p)' does not chain; group with parentheses, or programs with braces");
    if (probability)
        return build_node(parser, NODE_BIASED, span, (Node *[]){probability, left, right}, 3);
    if (chained) return build_append(parser, left, right, span);
    return build_node(parser, NODE_CHOICE, span, (Node *[]){left, right}, 2);
}

Node *build_generator(Parser *parser, Node *body, Node *loops, Span span) {
    if (parser->too_deep) return loops;
    Node *const *parts = loops->children.items;
    Node *inner = parts[0] ? build_generator(parser, body, parts[0], span) : body;
    return build_node(parser, NODE_GENERATOR, span, (Node *[]){inner, parts[1], parts[2]}, 3);
}

Node *build_summed(Parser *parser, Node *call, Node *value, Span span) {
    if (strcmp(child(call, 0)->text, "sum") != 0 || argument_count(call) != 1)
        diagnose(parser->diagnostics, SEVERITY_ERROR, call->span,
                 "a call cannot be assigned; an element is 'a[i]', and shares are 'sum(a) := E' or "
                 "'xor(a) := E'");
    return build_node(parser, NODE_ADDITIVE, span, (Node *[]){call->children.items[1], value}, 2);
}
