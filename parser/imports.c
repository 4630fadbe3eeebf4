// Loads files depth first. A file is known by its device and inode, so it is read just once.
#include "parser/imports.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/hash.h"
#include "base/limits.h"
#include "parser/parse.h"

typedef struct {
    Reader reader;
    Arena *arena;
    Diagnostics *diagnostics;
    StringSet *imported;
    NodeVector items;
    StringSet identities;
    VECTOR(bool) finished; // for each identity
    NodeVector open_imports;
} Loader;

const char *file_identity(Arena *arena, const struct stat *status) {
    return string_format(arena, "%ju:%ju", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino);
}

// Returns true the first time that it sees a file.
static bool begin_file(Loader *loader, const char *identity, const Node *import) {
    const size_t known =
        string_set_add(loader->arena, &loader->identities, identity, strlen(identity));
    if (known == loader->finished.count) {
        PUSH(loader->arena, loader->finished, false);
        return true;
    }
    if (loader->finished.items[known] || !import) return false;
    Diagnostic *error = diagnose(loader->diagnostics, SEVERITY_ERROR, import->span,
                                 "import cycle: this file is still being read");
    for (size_t i = loader->open_imports.count; i-- > 0;)
        diagnostic_note(loader->diagnostics, error, loader->open_imports.items[i]->span,
                        "imported from here");
    return false;
}

static void load_imported(Loader *loader, const Source *source, const Node *import) {
    const size_t file = loader->finished.count - 1;
    if (loader->open_imports.count == LIMIT_IMPORT_DEPTH) {
        diagnose(loader->diagnostics, SEVERITY_LIMIT, import->span,
                 "imports are nested too deeply: the limit is %d files", LIMIT_IMPORT_DEPTH);
    } else if (source) {
        PUSH(loader->arena, loader->open_imports, import);
        parse_items(loader->arena, loader->diagnostics, source, &loader->reader);
        loader->open_imports.count--;
    }
    loader->finished.items[file] = true;
}

static void import_library(Loader *loader, const Node *import) {
    const char *name =
        string_format(loader->arena, "%s.%s", child(import, 0)->text, child(import, 1)->text);
    Text known = {.arena = loader->arena};
    for (const Library *library = standard_library; library->name; library++) {
        const char *path = string_format(loader->arena, "std.%s", library->name);
        text_join(&known, ", ", path);
        if (strcmp(path, name) != 0) continue;
        if (!begin_file(loader, path, import)) return;
        Source *source =
            source_from_bytes(loader->arena, path, (const char *)library->bytes, library->length);
        source->is_library = true;
        PUSH(loader->arena, loader->items, import);
        load_imported(loader, source, import);
        return;
    }
    diagnose(loader->diagnostics, SEVERITY_ERROR, import->span,
             "there is no library '%s'; the libraries are %s", name, text_string(&known));
}

// A file's own imports must not depend on which of the links to it came first.
static const char *link_target(Arena *arena, const char *path) {
    struct stat status;
    char real[PATH_MAX];
    return !lstat(path, &status) && S_ISLNK(status.st_mode) && realpath(path, real)
               ? string_copy(arena, real)
               : NULL;
}

static void refuse_file(Loader *loader, const Node *import, const char *path, int failure) {
    const char *shown = string_printable(loader->arena, path);
    if (failure == EFBIG)
        diagnose(loader->diagnostics, SEVERITY_LIMIT, import->span,
                 "'%s' is too large: the limit is %d MiB", shown, LIMIT_SOURCE_BYTES >> 20);
    else
        diagnose(loader->diagnostics, SEVERITY_ERROR, import->span, "cannot import '%s': %s", shown,
                 failure ? strerror(failure) : "it is not a regular file");
}

static void import_file(Loader *loader, const Node *import) {
    const char *path = source_neighbour(loader->arena, import->span.source, child(import, 0)->text);
    struct stat status;
    if (stat(path, &status)) {
        refuse_file(loader, import, path, errno);
    } else if (!S_ISREG(status.st_mode)) { // a pipe or a device could block for ever
        refuse_file(loader, import, path, 0);
    } else if (begin_file(loader, file_identity(loader->arena, &status), import)) {
        Source *source = source_from_file(loader->arena, path);
        if (!source)
            refuse_file(loader, import, path, errno);
        else
            source->target = link_target(loader->arena, path);
        const char *identity = file_identity(loader->arena, &status);
        if (loader->imported)
            string_set_add(loader->arena, loader->imported, identity, strlen(identity));
        load_imported(loader, source, import);
    }
}

static void take_item(Reader *reader, const Node *item) {
    Loader *loader = (Loader *)reader;
    if (item->kind == NODE_IMPORT)
        (child_count(item) == 1 ? import_file : import_library)(loader, item);
    else if (!loader->open_imports.count || !node_is_directive(item))
        PUSH(loader->arena, loader->items, item);
}

NodeVector parse_with_imports(Arena *arena, Diagnostics *diagnostics, const Source *source,
                              StringSet *imported) {
    Loader loader = {
        .reader.take = take_item, .arena = arena, .diagnostics = diagnostics, .imported = imported};
    struct stat status;
    if (!stat(source->path, &status)) begin_file(&loader, file_identity(arena, &status), NULL);
    parse_items(arena, diagnostics, source, &loader.reader);
    return loader.items;
}
