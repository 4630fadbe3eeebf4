// What the grammar's actions call. Private to the parser.
#ifndef SPC_PARSER_BUILD_H
#define SPC_PARSER_BUILD_H

#include "lexer/lexer.h"
#include "parser/grammar.h"

struct Parser {
    Arena *arena;
    Diagnostics *diagnostics;
    Lexer lexer;
    Node *items;
    int start;      // the token that selects what to parse, until it has been delivered
    Token token;    // the last one read
    Token previous; // and the one before it
    bool again;     // deliver `token` once more
    bool too_deep;
};

// The names of the tokens that could have come next.
typedef struct {
    const char *const *names;
    size_t count;
} Expected;

Token parser_next_token(Parser *parser);
void report_syntax_error(Parser *parser, Expected expected);
void report_too_deep(Parser *parser, Span span);

Node *build_node(Parser *parser, NodeKind kind, Span span, Node *const *children, size_t count);
Node *build_append(Parser *parser, Node *list, Node *item, Span span);
// Turns a list into a node of another kind.
Node *build_as(NodeKind kind, Node *list, Span span);
// `at` is the operator's place. Runs of one associative operator become one node.
Node *build_binary(Parser *parser, NodeKind kind, Node *left, Span at, Node *right, Span span);
// `probability` is NULL for `(+)`.
Node *build_choice(Parser *parser, Node *left, Span at, Node *probability, Node *right, Span span);

#endif
