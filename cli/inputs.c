// Finding, reading and compiling the files.
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/library.h"
#include "base/limits.h"
#include "cli/session.h"
#include "parser/imports.h"

typedef struct {
    Session *session;
    Unit *unit;
    bool is_standard_input;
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

static void compile(void *context) {
    const Compilation *compilation = context;
    Session *session = compilation->session;
    Unit *unit = compilation->unit;
    const Source *source = compilation->is_standard_input
                               ? source_from_stream(session->arena, unit->path, stdin)
                               : source_from_file(session->arena, unit->path);
    if (!source) {
        refuse(session, unit, errno);
        return;
    }
    unit->items = parse_with_imports(session->arena, &unit->diagnostics, source, NULL);
    if (unit->diagnostics.reports || session->options.emit == EMIT_AST) return;
    const Module *module = analyse(session->arena, &unit->diagnostics, source, unit->items,
                                   session->options.definitions);
    if (!unit->diagnostics.reports) unit->module = module;
}

static void load_file(Session *session, const char *path) {
    const bool is_standard_input = !strcmp(path, "-");
    Compilation compilation = {session, add_unit(session, is_standard_input ? "<stdin>" : path),
                               is_standard_input};
    Diagnostics *diagnostics = &compilation.unit->diagnostics;
    const Stop stop =
        budget_run((Bounds){.bytes = session->options.max_memory << 20}, compile, &compilation);
    if (stop == STOP_MEMORY)
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){0},
                 "out of memory while compiling; --max-memory is %zu MiB",
                 session->options.max_memory);
    if (stop == STOP_INTERRUPT) diagnose(diagnostics, SEVERITY_LIMIT, (Span){0}, "interrupted");
    for (size_t i = 0; session->options.strict && i < diagnostics->list.count; i++)
        if (diagnostics->list.items[i]->severity == SEVERITY_WARNING)
            diagnostics->list.items[i]->severity = SEVERITY_ERROR;
}

static int order_strings(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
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
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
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
static void load_folder(Session *session, StringSet *entered, const char *path,
                        const struct stat *status) {
    const char *identity = file_identity(session->arena, status);
    const size_t known = entered->slices.count;
    if (string_set_add(session->arena, entered, identity, strlen(identity)) < known) return;
    const StringVector paths = list_folder(session, path);
    for (size_t i = 0; i < paths.count && !budget_interrupted(); i++) {
        struct stat inner;
        const bool exists = !stat(paths.items[i], &inner);
        if (exists && S_ISDIR(inner.st_mode))
            load_folder(session, entered, paths.items[i], &inner);
        else if (is_source_name(paths.items[i]) && (!exists || S_ISREG(inner.st_mode)))
            load_file(session, paths.items[i]);
    }
}

void load_units(Session *session) {
    for (size_t i = 0; i < session->options.paths.count && !budget_interrupted(); i++) {
        const char *path = session->options.paths.items[i];
        struct stat status;
        if (strcmp(path, "-") != 0 && !stat(path, &status) && S_ISDIR(status.st_mode))
            load_folder(session, &(StringSet){0}, path, &status);
        else
            load_file(session, path);
    }
}
