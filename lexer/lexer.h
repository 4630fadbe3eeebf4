// The scanner. It reports what it cannot read, and then goes on with its best guess at the token,
// so that one run finds several slips. Token codes are the grammar's.
#ifndef SPC_LEXER_LEXER_H
#define SPC_LEXER_LEXER_H

#include "ast/ast.h"
#include "base/diagnostic.h"

typedef struct {
    int code; // 0 at the end of the text
    Span span;
    Node *node; // for a name, a number or a string
} Token;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    char *copy; // of the text, for flex to write into
    void *scanner;
    Token token;  // the one being scanned
    int previous; // the code of the token before it
    uint32_t previous_end;
} Lexer;

// `lexer` must stay in place until lexer_close. Nodes go into `arena`.
void lexer_open(Lexer *lexer, Arena *arena, Diagnostics *diagnostics, const Source *source);
void lexer_close(Lexer *lexer);
Token lexer_next(Lexer *lexer);

#endif
