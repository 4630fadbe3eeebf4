// Making nodes, and the few questions about them that the parser and lowering both ask.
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
    return node->kind == NODE_ASSERT || node->kind == NODE_ASSERT_NOT || node->kind == NODE_CHECK ||
           node->kind == NODE_SHOW || node->kind == NODE_PRINT || node->kind == NODE_RUN;
}

bool node_kind_compares(NodeKind kind) {
    return kind == NODE_EQUAL || kind == NODE_UNEQUAL || kind == NODE_LESS ||
           kind == NODE_AT_MOST || kind == NODE_GREATER || kind == NODE_AT_LEAST;
}

bool node_is_infix(const Node *node) {
#define X(name, spelling) node->kind == NODE_##name ||
    return INFIX_KINDS(X) false;
#undef X
}

// NULL for an item that has no list of them.
static const Node *declarators_of(const Node *item) {
    return item->kind == NODE_VARIABLES ? child(item, 1) : item->kind == NODE_AGENTS ? item : NULL;
}

size_t declared_count(const Node *item) {
    if (item->kind == NODE_IMPORT || node_is_directive(item)) return 0;
    if (item->kind == NODE_BROKEN) return child_count(child(item, 0));
    const Node *declarators = declarators_of(item);
    return declarators ? child_count(declarators) : 1;
}

const Node *declared_name(const Node *item, size_t position) {
    if (item->kind == NODE_BROKEN) return child(child(item, 0), position);
    const Node *declarators = declarators_of(item);
    return child(declarators ? child(declarators, position) : item, 0);
}

const Node *callee_name(const Node *node) {
    return node->kind == NODE_CALL ? child(node, 0) : node;
}

size_t argument_count(const Node *node) {
    return node->kind == NODE_CALL ? child_count(child(node, 1)) : 0;
}

const Node *declared_performer(const Node *variables) {
    return child_count(variables) > 4 ? child(variables, 4) : NULL;
}
