#include "ast/ast.h"

Node *node_new(Arena *arena, NodeKind kind, Span span) {
    Node *node = NEW(arena, Node);
    node->kind = kind;
    node->span = span;
    return node;
}

Node *node_add(Arena *arena, Node *parent, Node *child) {
    PUSH(arena, parent->children, child);
    if (child && child->depth >= parent->depth) {
        parent->depth = child->depth;
        parent->depth++;
    }
    return parent;
}

const char *node_spelling(NodeKind kind) {
#define X(kind, spelling) spelling,
    static const char *const spellings[] = {NODE_KINDS(X)};
#undef X
    return spellings[kind];
}

bool node_is_directive(const Node *node) {
    return node->kind >= NODE_ASSERT && node->kind <= NODE_PRINT;
}

bool node_is_comparison(const Node *node) {
    return node->kind >= NODE_EQUAL && node->kind <= NODE_AT_LEAST;
}

const Node *callee_name(const Node *node) {
    return node->kind == NODE_CALL ? child(node, 0) : node;
}

size_t argument_count(const Node *node) {
    return node->kind == NODE_CALL ? child_count(child(node, 1)) : 0;
}
