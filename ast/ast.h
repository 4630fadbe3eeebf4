// The syntax tree. One node type serves every form; nodes live in the parser's arena and are
// read-only once parsing ends. The table gives each kind's children: `x?` may be NULL, `x...` is
// any number of children and `[x]` is a NODE_LIST. A `name` is a NODE_NAME.
#ifndef SPC_AST_AST_H
#define SPC_AST_AST_H

#include "base/source.h"
#include "base/text.h"

// Each of these is also an ExprKind of the IR.
#define INFIX_KINDS(X)                                                                             \
    X(IMPLIES, "implies")                                                                          \
    X(OR, "or")                                                                                    \
    X(AND, "and")                                                                                  \
    X(EQUAL, "=")                                                                                  \
    X(UNEQUAL, "!=")                                                                               \
    X(LESS, "<")                                                                                   \
    X(AT_MOST, "<=")                                                                               \
    X(GREATER, ">")                                                                                \
    X(AT_LEAST, ">=")                                                                              \
    X(XOR, "xor")                                                                                  \
    X(ADD, "+")                                                                                    \
    X(SUBTRACT, "-")                                                                               \
    X(MULTIPLY, "*")                                                                               \
    X(DIVIDE, "/")                                                                                 \
    X(DIV, "div")                                                                                  \
    X(MOD, "mod")                                                                                  \
    X(POWER, "**")

#define NODE_KINDS(X)                                                                              \
    X(LIST, "list")     /* item... */                                                              \
    X(NAME, "name")     /* has text */                                                             \
    X(NUMBER, "number") /* has text */                                                             \
    X(STRING, "string") /* has text */                                                             \
    X(TRUE, "true")                                                                                \
    X(FALSE, "false")                                                                              \
    X(BOOL, "bool")                                                                                \
    X(INDEX, "index")     /* array, index */                                                       \
    X(PORT, "port")       /* owner, a name or a string */                                          \
    X(CALL, "call")       /* name, [argument] */                                                   \
    X(NAMED, "named")     /* a name or a string, argument */                                       \
    X(MEASURE, "measure") /* name, program, [argument], second program? */                         \
    X(TABLE, "table")     /* item... */                                                            \
    X(NOT, "not")         /* every operator: operand... */                                         \
    X(NEGATE, "negate")                                                                            \
    INFIX_KINDS(X)                                                                                 \
    X(CONDITIONAL, "conditional")     /* guard, then, else */                                      \
    X(CHOICE, "choice")               /* operand...: distributions or programs */                  \
    X(BIASED, "biased-choice")        /* probability, left, right */                               \
    X(RANGE, "range")                 /* low, high */                                              \
    X(SET, "set")                     /* item... */                                                \
    X(WEIGHTED, "weighted")           /* value, probability */                                     \
    X(BINDER, "binder")               /* name, domain */                                           \
    X(GENERATOR, "generator")         /* body or inner generator, binder, filter? */               \
    X(COMPREHENSION, "comprehension") /* body, binder, weight? */                                  \
    X(SKIP, "skip")                                                                                \
    X(ASSIGN, "assign")           /* [target], [value] */                                          \
    X(SHARE, "share")             /* [target], value */                                            \
    X(ADDITIVE, "additive-share") /* [target], value */                                            \
    X(REQUIRE, "require")         /* label?, condition */                                          \
    X(REVEAL, "reveal")           /* value... */                                                   \
    X(CYCLE, "cycle")             /* an element of an array of instances, [argument] */            \
    X(PERFORMED, "performed")     /* an assignment or a reveal, agent */                           \
    X(IF, "if")                   /* guard, block, guard, block..., and last any else block */     \
    X(FOR, "for")                 /* binder, block */                                              \
    X(WHILE, "while")             /* guard, block */                                               \
    X(TRUSTED, "trusted")         /* block */                                                      \
    X(BLOCK, "block")             /* statement... */                                               \
    X(ATOMIC, "atomic")           /* block */                                                      \
    X(VARIABLES, "variables")     /* vis, hid or wire, [declarator], type, value?, any agent */    \
    X(VIS, "vis")                 /* watcher...: none means everyone */                            \
    X(HID, "hid")                                                                                  \
    X(WIRE, "wire")                                                                                \
    X(DECLARATOR, "declarator")     /* name, then a size or a binder for each dimension */         \
    X(CONST, "const")               /* name, value */                                              \
    X(TYPE, "type")                 /* name, type */                                               \
    X(AGENTS, "agents")             /* declarator... */                                            \
    X(DEF, "def")                   /* name, [parameter], body */                                  \
    X(PROC, "proc")                 /* name, [parameter], block or atomic, contract? */            \
    X(PLAIN_PARAMETER, "parameter") /* every parameter: name */                                    \
    X(AGENT_PARAMETER, "agent-parameter")                                                          \
    X(TYPE_PARAMETER, "type-parameter")                                                            \
    X(VAR_PARAMETER, "var-parameter")                                                              \
    X(PROC_PARAMETER, "proc-parameter")                                                            \
    X(IMPORT, "import") /* a string, or the two names of a library */                              \
    X(BROKEN,                                                                                      \
      "broken") /* [name that it may declare], [fragment], whole item?; a routine has text */      \
    X(ASSERT, "assert") /* every directive: label?, subject, [clause], and a show's [secret] */    \
    X(ASSERT_NOT, "assert-not")                                                                    \
    X(CHECK, "check")                                                                              \
    X(SHOW, "show")                                                                                \
    X(PRINT, "print")                                                                              \
    X(RUN, "run")                                                                                  \
    X(LOCAL, "local") /* program */                                                                \
    X(CHAIN, "chain") /* program, relation, program... */                                          \
    X(REFINED_BY, "[=")                                                                            \
    X(STRICTLY_REFINED_BY, "[<")                                                                   \
    X(REFINES, "refines")                                                                          \
    X(SAME_AS, "equality")                                                                         \
    X(AGREES_WITH, "~")                                                                            \
    X(OBSERVERS, "observers") /* observer... */                                                    \
    X(ASSUMING, "assuming")   /* condition */                                                      \
    X(GIVEN, "given")         /* program */                                                        \
    X(WITHIN, "within")       /* distance */                                                       \
    X(ALONE, "alone")                                                                              \
    X(BY, "by") /* a name or a call */

typedef enum {
#define X(kind, spelling) NODE_##kind,
    NODE_KINDS(X)
#undef X
} NodeKind;

typedef struct Node {
    NodeKind kind;
    unsigned depth : 31;
    bool parenthesised : 1;
    Span span;
    const char *text;
    VECTOR(struct Node *) children;
} Node;

typedef VECTOR(const Node *) NodeVector;

Node *node_new(Arena *arena, NodeKind kind, Span span);
// Adds a child, which may be NULL, and returns the parent.
Node *node_add(Arena *arena, Node *parent, Node *child);

static inline const Node *child(const Node *node, size_t position) {
    return node->children.items[position];
}

static inline size_t child_count(const Node *node) {
    return node->children.count;
}

const char *node_spelling(NodeKind kind);
bool node_is_directive(const Node *node);
bool node_kind_compares(NodeKind kind);
bool node_is_infix(const Node *node);
// The names that an item declares, symbols aside. An import or a directive has none.
size_t declared_count(const Node *item);
const Node *declared_name(const Node *item, size_t position);
// A NODE_NAME or a NODE_CALL: the name that it uses, and its arguments.
const Node *callee_name(const Node *node);
size_t argument_count(const Node *node);
// Who is said to perform a declaration of variables; or NULL.
const Node *declared_performer(const Node *variables);

// advice.c: what to write for a word of other languages, such as `return`; or NULL.
const char *foreign_word_advice(const char *word);
#define HOW_TO_SEND "to send it to B, assign it to a 'vis{B}' variable: 'vis{B} m: T := a'"

// Appends the tree as an indented S-expression.
void node_print(Text *text, const Node *node);

#endif
