// From text to syntax trees. Trees live in `arena`; after any error they are not to be lowered.
#ifndef SPC_PARSER_PARSE_H
#define SPC_PARSER_PARSE_H

#include "ast/ast.h"
#include "base/diagnostic.h"

// Returns a list of the declarations and directives.
const Node *parse_file(Arena *arena, Diagnostics *diagnostics, const Source *source);
// Parses one expression, as given to -D. Returns NULL after an error.
const Node *parse_value(Arena *arena, Diagnostics *diagnostics, const Source *source);

#endif
