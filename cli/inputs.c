// Finding, reading and compiling the files.
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/budget.h"
#include "base/library.h"
#include "base/limits.h"
#include "cli/session.h"
#include "parser/imports.h"
#include "parser/parse.h"

// A file in a folder that has no directive, and so must be there for another to import.
typedef struct {
    Unit *unit;
    const char *identity;
} Idler;

typedef struct {
    Session *session;
    StringSet entered, imported; // folders and files, by identity
    VECTOR(Idler) idlers;
} Loader;

typedef struct {
    Loader *loader;
    Unit *unit;
    bool is_standard_input;
    DefinitionVector definitions; // those of -D, and then one for each axis
} Compilation;

static Unit *add_unit(Session *session, const char *path) {
    Unit *unit = NEW(session->arena, Unit);
    unit->path = path;
    unit->diagnostics.arena = session->arena;
    PUSH(session->arena, session->report.units, unit);
    return unit;
}

static void refuse(Session *session, Unit *unit, int failure) {
    if (failure == EFBIG)
        diagnose(&unit->diagnostics, SEVERITY_LIMIT, (Span){0},
                 "the file is too large: the limit is %d MiB", LIMIT_SOURCE_BYTES >> 20);
    else if (failure == EINTR && budget_interrupted())
        diagnose(&unit->diagnostics, SEVERITY_LIMIT, (Span){0}, "interrupted");
    else
        diagnose(&unit->diagnostics, SEVERITY_ERROR, (Span){0}, "cannot read '%s': %s",
                 string_printable(session->arena, unit->path), strerror(failure));
}

static void read_source(void *context) {
    const Compilation *compilation = context;
    Session *session = compilation->loader->session;
    Unit *unit = compilation->unit;
    unit->source = compilation->is_standard_input
                       ? source_from_stream(session->arena, unit->path, stdin, LIMIT_SOURCE_BYTES)
                       : source_from_file(session->arena, unit->path, LIMIT_SOURCE_BYTES);
    if (!unit->source) refuse(session, unit, errno);
}

static void compile(void *context) {
    const Compilation *compilation = context;
    Session *session = compilation->loader->session;
    Unit *unit = compilation->unit;
    unit->items = parse_with_imports(session->arena, &unit->diagnostics, unit->source,
                                     &compilation->loader->imported);
    if (unit->diagnostics.reports || session->options.emit == EMIT_AST) return;
    const Module *module = analyse(session->arena, &unit->diagnostics, unit->source, unit->items,
                                   compilation->definitions);
    if (!unit->diagnostics.reports) unit->module = module;
}

static void run_stage(Compilation *compilation, void (*stage)(void *)) {
    Session *session = compilation->loader->session;
    Diagnostics *diagnostics = &compilation->unit->diagnostics;
    Progress progress = {0};
    if (stage == compile)
        watcher_show(session->watcher,
                     string_format(session->arena, "compiling %s",
                                   string_printable(session->arena, compilation->unit->path)),
                     &progress, budget_now());
    budget_publish_to(&progress);
    const Stop stop = budget_run((Bounds){stage == compile ? session->options.timeout : 0,
                                          session->options.max_memory << 20, 0},
                                 stage, compilation);
    budget_publish_to(NULL);
    watcher_show(session->watcher, NULL, NULL, 0);
    if (stop == STOP_MEMORY)
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){0},
                 "out of memory while compiling; --max-memory is %zu MiB",
                 session->options.max_memory);
    if (stop == STOP_TIME)
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){0},
                 "out of time while compiling; --timeout is %g s", session->options.timeout);
    if (stop == STOP_INTERRUPT)
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){0}, "interrupted while compiling");
}

// `positions` picks a value on each axis. Afterwards `matters` says which of them the file has
// used.
static void compile_run(Compilation *compilation, const size_t *positions, bool *matters) {
    Session *session = compilation->loader->session;
    Arena *arena = session->arena;
    Options *options = &session->options;
    Unit *unit = compilation->unit;
    compilation->definitions = (DefinitionVector){0};
    for (size_t i = 0; i < options->definitions.count; i++)
        PUSH(arena, compilation->definitions, options->definitions.items[i]);
    for (size_t a = 0; a < options->axes.count; a++) {
        const SweptValue value = options->axes.items[a].values.items[positions[a]];
        const Source *source = source_from_bytes(
            arena, string_format(arena, "--sweep %s", value.name), value.text, strlen(value.text));
        PUSH(arena, compilation->definitions,
             (Definition){value.name, parse_value(arena, &unit->diagnostics, source), false});
    }
    run_stage(compilation, compile);
    for (size_t i = 0; i < options->definitions.count; i++)
        options->definitions.items[i].used |= compilation->definitions.items[i].used;
    for (size_t a = 0; a < options->axes.count; a++) {
        matters[a] |= compilation->definitions.items[options->definitions.count + a].used;
        session->swept[a] |= matters[a];
        if (matters[a]) PUSH(arena, unit->swept, options->axes.items[a].values.items[positions[a]]);
    }
}

// Runs through the values of each swept constant that the file has, the last fastest.
static Unit *load_file(Loader *loader, const char *path) {
    Session *session = loader->session;
    const bool is_standard_input = !strcmp(path, "-");
    Unit *first = add_unit(session, is_standard_input ? "<stdin>" : path);
    Compilation compilation = {loader, first, is_standard_input, {0}};
    run_stage(&compilation, read_source);
    const size_t axes = session->options.axes.count;
    size_t *positions = NEW_ARRAY(session->arena, size_t, axes);
    bool *matters = NEW_ARRAY(session->arena, bool, axes);
    while (first->source) {
        compile_run(&compilation, positions, matters);
        size_t carry = axes;
        for (; carry > 0 &&
               (!matters[carry - 1] ||
                ++positions[carry - 1] == session->options.axes.items[carry - 1].values.count);
             carry--)
            positions[carry - 1] = 0;
        if (!carry || budget_interrupted()) break;
        compilation.unit = add_unit(session, first->path);
        compilation.unit->source = first->source;
    }
    return first;
}

static int order_strings(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

// What editors, archivers and version control leave beside the user's files.
static bool is_litter(const char *name) {
    return !strcmp(name, ".") || !strcmp(name, "..") || !strncmp(name, ".#", 2) ||
           !strncmp(name, "._", 2) || !strcmp(name, ".git") || !strcmp(name, ".ipynb_checkpoints");
}

static StringVector list_folder(Session *session, const char *path) {
    StringVector paths = {0};
    DIR *folder = opendir(path);
    if (!folder) {
        const int failure = errno;
        refuse(session, add_unit(session, path), failure);
        return paths;
    }
    const char *separator = path[strlen(path) - 1] == '/' ? "" : "/";
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
        if (!is_litter(entry->d_name))
            PUSH(session->arena, paths,
                 string_format(session->arena, "%s%s%s", path, separator, entry->d_name));
    closedir(folder);
    sort_items(paths.items, paths.count, sizeof *paths.items, order_strings);
    return paths;
}

static bool is_source_name(const char *path) {
    const size_t length = strlen(path);
    return length > 3 && !strcmp(path + length - 3, ".sp");
}

// Links are followed, but no folder is entered twice, so a cycle of them ends.
static void load_folder(Loader *loader, const char *path, const struct stat *status) {
    Arena *arena = loader->session->arena;
    const char *identity = file_identity(arena, status);
    const size_t known = loader->entered.slices.count;
    if (string_set_add(arena, &loader->entered, identity, strlen(identity)) < known) return;
    const StringVector paths = list_folder(loader->session, path);
    for (size_t i = 0; i < paths.count && !budget_interrupted(); i++) {
        struct stat inner;
        const bool exists = !stat(paths.items[i], &inner);
        if (exists && S_ISDIR(inner.st_mode)) {
            load_folder(loader, paths.items[i], &inner);
        } else if (is_source_name(paths.items[i]) && (!exists || S_ISREG(inner.st_mode))) {
            Unit *unit = load_file(loader, paths.items[i]);
            if (exists && unit->module && !unit->module->directives.count)
                PUSH(arena, loader->idlers, (Idler){unit, file_identity(arena, &inner)});
        }
    }
}

void load_units(Session *session) {
    Loader loader = {.session = session};
    session->swept = NEW_ARRAY(session->arena, bool, session->options.axes.count);
    for (size_t i = 0; i < session->options.paths.count && !budget_interrupted(); i++) {
        const char *path = session->options.paths.items[i];
        struct stat status;
        loader.entered = (StringSet){0};
        if (strcmp(path, "-") != 0 && !stat(path, &status) && S_ISDIR(status.st_mode))
            load_folder(&loader, path, &status);
        else
            load_file(&loader, path);
    }
    for (size_t i = 0; i < loader.idlers.count && !budget_interrupted(); i++) {
        const Idler idler = loader.idlers.items[i];
        if (!string_set_has(&loader.imported, idler.identity, strlen(idler.identity)))
            advise(&idler.unit->diagnostics, (Span){0},
                   "this file has no directive, and nothing in the run imports it");
    }
}
