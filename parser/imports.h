// Parses a file together with everything that it imports.
#ifndef SPC_PARSER_IMPORTS_H
#define SPC_PARSER_IMPORTS_H

#include <sys/stat.h>

#include "ast/ast.h"
#include "base/diagnostic.h"

// A file that is built into the executable: `std.<name>`. A NULL name ends a table of them.
typedef struct {
    const char *name;
    const unsigned char *bytes;
    size_t length;
} Library;

// Returns the items in the order in which they take effect: each import is replaced by the
// declarations of its file, the first time only. A library's import node stays, before them.
NodeVector parse_with_imports(Arena *arena, Diagnostics *diagnostics, const Source *source,
                              const Library *libraries);

// Two paths to one file, through links or `..`, give one identity.
const char *file_identity(Arena *arena, const struct stat *status);

#endif
