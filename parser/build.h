// What the grammar's actions call. Private to the parser.
#ifndef SPC_PARSER_BUILD_H
#define SPC_PARSER_BUILD_H

#include "lexer/lexer.h"
#include "parser/grammar.h"
#include "parser/parse.h"

// Where the last token stands, as far as that decides what a name is.
typedef struct {
    int directive;        // the token that began the current item
    size_t depth;         // of brackets
    size_t measure_depth; // inside a measure's parentheses from this depth on; or 0
    size_t bias_depth;    // just inside the outermost `(+ p)`; or 0
    uint64_t parentheses; // a bit for each open bracket that is one, the innermost lowest
    const Node *callee;   // the last name before a parenthesis in a formula; or NULL
    bool in_formula, after_operand;
    bool is_past_program;                      // of a `show`: a comma or a `for` has followed it
    bool asserts_a_measure, asserts_a_program; // these tell slips apart
} Context;

// What is kept of the current item, if the reader salvages.
typedef struct {
    VECTOR(Token) tokens;
    VECTOR(Node *) fragments;
    size_t reports;  // before the item began
    bool is_resumed; // statements are being parsed past its error
} Salvage;

struct Parser {
    Arena *arena;
    Diagnostics *diagnostics;
    Lexer lexer;
    Node *items;
    int start;      // the token that selects what to parse, until it has been delivered
    Token token;    // the last one read
    Token previous; // and the one before it
    Token earlier;  // and the one before that
    Token ahead;    // the next one, if `has_ahead`
    Reader *reader; // may be NULL
    Context context;
    Salvage salvage;
    bool again; // deliver `token` once more
    bool has_ahead, too_deep;
};

// The names of the tokens that could have come next.
typedef struct {
    const char *const *names;
    size_t count;
} Expected;

Token parser_next_token(Parser *parser);
// The token after the current one, as the scanner has it.
Token parser_peek(Parser *parser);
// context.c: turns a name into a measure, `within`, `run` or `wire` where it is one, and a reserved
// word into the name of a port.
void classify_token(Parser *parser);
// `item` is NULL for one that did not parse, and that ends before the current token.
void parser_add_item(Parser *parser, Node *item);
// Whether parsing may start again at the current token, after an error.
bool starts_item(const Parser *parser);

// salvage.c: these keep nothing unless the reader salvages.
void salvage_note_token(Parser *parser);
void salvage_fragment(Parser *parser, Node *fragment);
// Parses statements from the current token for as long as it can, and takes at least that token.
void salvage_statements(Parser *parser);
// The next token for that: the next item is its end.
Token salvage_token(Parser *parser);
// The item itself, or a NODE_BROKEN if it had an error. NULL if nothing is kept.
Node *salvage_item(Parser *parser, Node *item);

// slips.c: a whole message for a well-known slip at the current token; or NULL.
const char *describe_slip(const Parser *parser, Expected expected);
bool expects(Expected expected, const char *name);
void report_syntax_error(Parser *parser, Expected expected);
void report_too_deep(Parser *parser, Span span);

Node *build_node(Parser *parser, NodeKind kind, Span span, Node *const *children, size_t count);
Node *build_append(Parser *parser, Node *list, Node *item, Span span);
// Turns a list into a node of another kind.
Node *build_as(NodeKind kind, Node *list, Span span);
// `loops` is a nest of generators whose innermost body is missing.
Node *build_generator(Parser *parser, Node *body, Node *loops, Span span);
// `sum(a) := E`
Node *build_summed(Parser *parser, Node *call, Node *value, Span span);
// `at` is the operator's place. Runs of one associative operator become one node.
Node *build_binary(Parser *parser, NodeKind kind, Node *left, Span at, Node *right, Span span);
// `probability` is NULL for `(+)`.
Node *build_choice(Parser *parser, Node *left, Span at, Node *probability, Node *right, Span span);

#endif
