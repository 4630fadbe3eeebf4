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

// A file as an editor has it, which need not have been saved.
typedef struct {
    const char *path;  // as file_location gives it
    const char *bytes; // NULL if they are not known, so that it cannot be read
    size_t length;
} Buffer;

typedef struct {
    const char *path;
    const Source *source;           // NULL unless this is where it was first read
    const Node *import, *outermost; // the second is in the file that was asked for
} Import;

typedef struct {
    VECTOR(Buffer) buffers;
    bool salvages;          // see Reader
    VECTOR(Import) imports; // filled in, with those that failed too
} Editing;

// The same as parse_with_imports, but a buffer stands for the file at its path.
NodeVector parse_draft(Arena *arena, Diagnostics *diagnostics, const Source *source,
                       Editing *editing);

// The buffer at that path, or else the file; as source_from_file. `editing` may be NULL.
Source *editing_source(Arena *arena, const Editing *editing, const char *path);

// The absolute path with links followed, as far as the file or its folder exists.
const char *file_location(Arena *arena, const char *path);
// Two paths to one file, through links or `..`, give one identity.
const char *file_identity(Arena *arena, const struct stat *status);

#endif
