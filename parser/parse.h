// From text to syntax trees. Trees live in `arena`; after any error they are not to be lowered.
#ifndef SPC_PARSER_PARSE_H
#define SPC_PARSER_PARSE_H

#include "ast/ast.h"
#include "base/diagnostic.h"
#include "base/hash.h"

// Returns a list of the declarations and directives.
const Node *parse_file(Arena *arena, Diagnostics *diagnostics, const Source *source);
// Takes each item as soon as it is parsed, so that an import is read before what follows it.
typedef struct Reader {
    void (*take)(struct Reader *reader, const Node *item);
    StringSet routines, procs; // so far, in every file that it has read; the first has defs too
    bool salvages;             // an item with an error is taken too, as a NODE_BROKEN
} Reader;

void parse_items(Arena *arena, Diagnostics *diagnostics, const Source *source, Reader *reader);
// Parses one expression, as given to -D. Returns NULL after an error.
const Node *parse_value(Arena *arena, Diagnostics *diagnostics, const Source *source);

#endif
