// What the scanner's rules do. Private to the lexer; each acts on the token being scanned.
#ifndef SPC_LEXER_ACTIONS_H
#define SPC_LEXER_ACTIONS_H

#include "lexer/lexer.h"

void scan_advance(Lexer *lexer, size_t length);
void scan_name(Lexer *lexer);
void scan_number(Lexer *lexer);
void scan_string(Lexer *lexer);
void scan_hash(Lexer *lexer);
// Returns the token to go on with.
int scan_arrow(Lexer *lexer);
void scan_comment(Lexer *lexer);
// Returns true if the '%' stands for `mod`, and false if it ends a percentage. Both are errors.
bool scan_percent(Lexer *lexer);
void scan_error(Lexer *lexer, const char *message);
// An operator of another language, for which this one has `ours`.
void scan_foreign(Lexer *lexer, const char *ours);
void scan_stray(Lexer *lexer);

#endif
