// Parses a file together with everything that it imports.
#ifndef SPC_PARSER_IMPORTS_H
#define SPC_PARSER_IMPORTS_H

#include <sys/stat.h>

#include "ast/ast.h"
#include "base/diagnostic.h"
#include "base/hash.h"
#include "base/library.h"

// The files that have been imported, by identity and by path. Its strings are copies in its arena.
typedef struct {
    Arena *arena;
    StringSet identities, paths;
} ImportLog;

// Returns the items in the order in which they take effect: each import is replaced by the
// declarations of its file, the first time only. A library's import node stays, before them.
// Each imported file is added to `log`, unless that is NULL.
NodeVector parse_with_imports(Arena *arena, Diagnostics *diagnostics, const Source *source,
                              ImportLog *log);

// Two paths to one file, through links or `..`, give one identity.
const char *file_identity(Arena *arena, const struct stat *status);

#endif
