// Finding the files: those that are named, and those below each folder that is.
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/budget.h"
#include "cli/session.h"

static void add_input(Session *session, Input input) {
    PUSH(session->arena, session->inputs.files, input);
    if (!input.is_standard_input)
        string_set_keep(session->arena, &session->dependencies, input.path);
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
        add_input(session, (Input){path, .failure = errno});
        return paths;
    }
    string_set_keep(session->arena, &session->dependencies, path);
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
static void add_folder(Session *session, StringSet *entered, const char *path,
                       const struct stat *status) {
    Arena *arena = session->arena;
    const size_t known = entered->slices.count;
    if (string_set_keep(arena, entered, file_identity(arena, status)) < known) return;
    const StringVector paths = list_folder(session, path);
    for (size_t i = 0; i < paths.count && !budget_interrupted(); i++) {
        struct stat inner;
        const bool exists = !stat(paths.items[i], &inner);
        if (exists && S_ISDIR(inner.st_mode))
            add_folder(session, entered, paths.items[i], &inner);
        else if (is_source_name(paths.items[i]) && (!exists || S_ISREG(inner.st_mode)))
            add_input(session, (Input){paths.items[i], exists ? file_identity(arena, &inner) : NULL,
                                       .failure = 0});
    }
}

// A run that checks finds out later, and by its directives, whether it has anything to do.
static void add_named_folder(Session *session, const char *path, const struct stat *status) {
    const size_t known = session->inputs.files.count;
    add_folder(session, &(StringSet){.index = {0}}, path, status);
    if (session->options.layout && session->inputs.files.count == known && !budget_interrupted())
        diagnose(&session->report.general.diagnostics, SEVERITY_ERROR, (Span){0},
                 "there is no .sp file in '%s'", string_printable(session->arena, path));
}

void find_inputs(Session *session) {
    const size_t axes = session->options.axes.count;
    session->inputs = (Inputs){.positions = NEW_ARRAY(session->arena, size_t, axes),
                               .matters = NEW_ARRAY(session->arena, bool, axes),
                               .swept = NEW_ARRAY(session->arena, bool, axes),
                               .imports.arena = session->arena};
    for (size_t i = 0; i < session->options.paths.count; i++) {
        const char *path = session->options.paths.items[i];
        struct stat status;
        if (!strcmp(path, "-"))
            add_input(session, (Input){"<stdin>", .is_standard_input = true});
        else if (!stat(path, &status) && S_ISDIR(status.st_mode))
            add_named_folder(session, path, &status);
        else
            add_input(session, (Input){path, .failure = 0});
    }
}
