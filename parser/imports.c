// Loads files depth first. A file is known by its device and inode, so it is read just once.
// Links can put one file in two folders; the paths in it must then mean the same in both.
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
    bool is_finished;
    Source *source;     // NULL unless it was imported from a file
    NodeVector imports; // of files
} File;

typedef struct {
    Reader reader;
    Arena *arena;
    Diagnostics *diagnostics;
    ImportLog *log;
    Editing *editing; // or NULL
    NodeVector items;
    StringSet identities;
    VECTOR(File) files; // for each identity
    StringSet placings; // the identity of a file, and of a folder from which it was imported
    size_t current;     // the file that is being read
    NodeVector open_imports;
} Loader;

const char *file_identity(Arena *arena, const struct stat *status) {
    return string_format(arena, "%ju:%ju", (uintmax_t)status->st_dev, (uintmax_t)status->st_ino);
}

const char *file_location(Arena *arena, const char *path) {
    char real[PATH_MAX];
    if (realpath(path, real)) return string_copy(arena, real);
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    return realpath(string_format(arena, "%.*s.", (int)(name - path), path), real)
               ? string_format(arena, "%s/%s", real[1] ? real : "", name)
               : path;
}

static const Buffer *buffer_at(Arena *arena, const Editing *editing, const char *path) {
    if (!editing) return NULL;
    const char *location = file_location(arena, path);
    for (size_t i = 0; i < editing->buffers.count; i++)
        if (!strcmp(editing->buffers.items[i].path, location)) return &editing->buffers.items[i];
    return NULL;
}

Source *editing_source(Arena *arena, const Editing *editing, const char *path) {
    const Buffer *buffer = buffer_at(arena, editing, path);
    if (!buffer) return source_from_file(arena, path, LIMIT_SOURCE_BYTES);
    if (buffer->bytes && buffer->length <= LIMIT_SOURCE_BYTES)
        return source_from_bytes(arena, path, buffer->bytes, buffer->length);
    errno = buffer->bytes ? EFBIG : EIO;
    return NULL;
}

static void note_import(const Loader *loader, const Node *import, const char *path,
                        const Source *source) {
    if (loader->editing)
        PUSH(loader->arena, loader->editing->imports,
             (Import){path, source, import,
                      loader->open_imports.count ? loader->open_imports.items[0] : import});
}

static size_t file_number(Loader *loader, const char *identity) {
    return string_set_add(loader->arena, &loader->identities, identity, strlen(identity));
}

// Returns true the first time that it sees a file.
static bool begin_file(Loader *loader, const char *identity, const Node *import) {
    const size_t known = file_number(loader, identity);
    if (known == loader->files.count) {
        PUSH(loader->arena, loader->files, (File){0});
        return true;
    }
    if (loader->files.items[known].is_finished || !import) return false;
    Diagnostic *error = diagnose(loader->diagnostics, SEVERITY_ERROR, import->span,
                                 "import cycle: this file is still being read");
    for (size_t i = loader->open_imports.count; i-- > 0;)
        diagnostic_note(loader->diagnostics, error, loader->open_imports.items[i]->span,
                        "imported from here");
    return false;
}

static void load_imported(Loader *loader, const Source *source, const Node *import) {
    const size_t importer = loader->current, file = loader->files.count - 1;
    loader->current = file;
    if (loader->open_imports.count == LIMIT_IMPORT_DEPTH) {
        diagnose(loader->diagnostics, SEVERITY_LIMIT, import->span,
                 "imports are nested too deeply: the limit is %d files", LIMIT_IMPORT_DEPTH);
    } else if (source) {
        note_import(loader, import, source->path, source);
        PUSH(loader->arena, loader->open_imports, import);
        parse_items(loader->arena, loader->diagnostics, source, &loader->reader);
        loader->open_imports.count--;
    }
    loader->files.items[file].is_finished = true;
    loader->current = importer;
}

static void import_library(Loader *loader, const Node *import) {
    const char *name =
        string_format(loader->arena, "%s.%s", child(import, 0)->text, child(import, 1)->text);
    Text known = {.arena = loader->arena};
    for (const Library *library = standard_library; library->name; library++) {
        const char *path = string_format(loader->arena, "std.%s", library->name);
        text_join(&known, ", ", path);
        if (strcmp(path, name) != 0) continue;
        note_import(loader, import, path, NULL);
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

// Returns true the first time that the file with this identity is met in the folder of `source`.
static bool begin_placing(Loader *loader, const char *identity, const Source *source) {
    const Source unfollowed = {source->path};
    struct stat folder;
    if (stat(source_neighbour(loader->arena, &unfollowed, "."), &folder)) return false;
    const char *placing =
        string_format(loader->arena, "%s %s", identity, file_identity(loader->arena, &folder));
    const size_t known = loader->placings.slices.count;
    return string_set_add(loader->arena, &loader->placings, placing, strlen(placing)) == known;
}

// A file that has been read is met again at `path`, and so are all that it imports.
static void add_alias(Loader *loader, const char *path, size_t depth) {
    Arena *arena = loader->arena;
    struct stat status;
    if (depth == LIMIT_IMPORT_DEPTH || stat(path, &status)) return;
    const char *identity = file_identity(arena, &status);
    if (!string_set_has(&loader->identities, identity, strlen(identity))) return;
    const File file = loader->files.items[file_number(loader, identity)];
    Source alias = {path, .target = link_target(arena, path)};
    if (!file.source || !file.is_finished || !begin_placing(loader, identity, &alias)) return;
    alias.alias = file.source->alias;
    file.source->alias = arena_copy(arena, &alias, 1, sizeof alias);
    for (size_t i = 0; i < file.imports.count; i++) {
        const Node *import = file.imports.items[i];
        const char *first = source_neighbour(arena, file.source, child(import, 0)->text),
                   *second = source_neighbour(arena, &alias, child(import, 0)->text);
        if (paths_are_rivals(first, second))
            diagnose(loader->diagnostics, SEVERITY_ERROR, import->span, "%s",
                     rivalry_message(arena, first, second));
        else
            add_alias(loader, second, depth + 1);
    }
}

static void read_file(Loader *loader, const Node *import, const char *path, const char *identity) {
    Source *source = editing_source(loader->arena, loader->editing, path);
    if (source) {
        source->target = link_target(loader->arena, path);
        loader->files.items[loader->files.count - 1].source = source;
        begin_placing(loader, identity, source);
    } else {
        refuse_file(loader, import, path, errno);
    }
    load_imported(loader, source, import);
}

static void import_file(Loader *loader, const Node *import) {
    const char *path = source_neighbour(loader->arena, import->span.source, child(import, 0)->text);
    struct stat status;
    const int failure = stat(path, &status) ? errno : 0;
    const Buffer *unsaved = failure ? buffer_at(loader->arena, loader->editing, path) : NULL;
    note_import(loader, import, path, NULL);
    // A pipe or a device could block for ever.
    if (!unsaved && (failure || !S_ISREG(status.st_mode))) {
        refuse_file(loader, import, path, failure);
        return;
    }
    PUSH(loader->arena, loader->files.items[loader->current].imports, import);
    const char *identity = unsaved ? unsaved->path : file_identity(loader->arena, &status);
    if (loader->log) {
        string_set_keep(loader->log->arena, &loader->log->identities, identity);
        string_set_keep(loader->log->arena, &loader->log->paths, path);
    }
    if (begin_file(loader, identity, import))
        read_file(loader, import, path, identity);
    else
        add_alias(loader, path, 0);
}

static void take_item(Reader *reader, const Node *item) {
    Loader *loader = (Loader *)reader;
    if (item->kind == NODE_IMPORT)
        (child_count(item) == 1 ? import_file : import_library)(loader, item);
    else if (!loader->open_imports.count || !node_is_directive(item))
        PUSH(loader->arena, loader->items, item);
}

static NodeVector load(Loader *loader, const Source *source) {
    struct stat status;
    const Buffer *unsaved = buffer_at(loader->arena, loader->editing, source->path);
    begin_file(loader,
               !stat(source->path, &status) ? file_identity(loader->arena, &status)
               : unsaved                    ? unsaved->path
                                            : "",
               NULL);
    parse_items(loader->arena, loader->diagnostics, source, &loader->reader);
    return loader->items;
}

NodeVector parse_with_imports(Arena *arena, Diagnostics *diagnostics, const Source *source,
                              ImportLog *log) {
    return load(&(Loader){{take_item}, arena, diagnostics, .log = log}, source);
}

NodeVector parse_draft(Arena *arena, Diagnostics *diagnostics, const Source *source,
                       Editing *editing) {
    return load(
        &(Loader){
            {take_item, .salvages = editing->salvages}, arena, diagnostics, .editing = editing},
        source);
}
