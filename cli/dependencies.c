// `--deps TARGET.d`: a make rule by which TARGET depends on all that the run has read.
//
// TARGET depends on the rule's own file too. After a run that failed or was cut short, and so may
// not have read everything, that is newer than TARGET, and make tries again. Each prerequisite gets
// an empty rule, so that one which has gone makes TARGET stale, and is no error. A file that
// was saved during the run would seem older than TARGET, so then the rule is made always stale.
#include <string.h>
#include <sys/stat.h>

#include "cli/session.h"

// It is never made, so what depends on it is always stale.
static const char *const ALWAYS = "spc-must-check-again";

// NULL if the name cannot be written so that make is sure to read it back.
static const char *make_name(Arena *arena, const char *path) {
    if (*path == '~' || strcmp(path, string_printable(arena, path)) != 0 ||
        strpbrk(path, "\t\\;=|%*?[(&") || path[strlen(path) - 1] == ' ' ||
        (path[0] == '.' && path[1] >= 'A' && path[1] <= 'Z'))
        return NULL;
    Text name = {.arena = arena};
    for (const char *at = path; *at; at++) {
        text_add(&name, *at == '$' ? "$" : strchr(" #:", *at) ? "\\" : "");
        text_append(&name, at, 1);
    }
    return text_string(&name);
}

static bool is_modified_since(const char *path, struct timespec start) {
    struct stat status;
    return !stat(path, &status) &&
           (status.st_mtim.tv_sec != start.tv_sec ? status.st_mtim.tv_sec > start.tv_sec
                                                  : status.st_mtim.tv_nsec > start.tv_nsec);
}

static void add_names(Arena *arena, const Session *session, StringSet *names,
                      const StringSet *paths) {
    for (size_t i = 0; i < paths->slices.count; i++) {
        const char *path = paths->slices.items[i].bytes,
                   *name = *path ? make_name(arena, path) : NULL;
        string_set_keep(arena, names,
                        name && !is_modified_since(path, session->started) ? name : ALWAYS);
    }
}

// Returns why it could not; or NULL.
static const char *write_rule(Arena *arena, const Session *session) {
    const char *path = session->options.dependency_file, *own = make_name(arena, path);
    if (!own) return "make could not read its name";
    StringSet names = {0};
    add_names(arena, session, &names, &session->dependencies);
    add_names(arena, session, &names, &session->inputs.imports.paths);
    Text rule = {.arena = arena}, empty_rules = {.arena = arena};
    text_printf(&rule, "%.*s: %s", (int)strlen(own) - 2, own, own);
    for (size_t i = 0; i < names.slices.count; i++) {
        text_printf(&rule, " \\\n  %s", names.slices.items[i].bytes);
        text_printf(&empty_rules, "%s:\n", names.slices.items[i].bytes);
    }
    const int failure = write_whole(
        arena, path,
        string_format(arena, "%s\n\n%s", text_string(&rule), text_string(&empty_rules)));
    return failure ? strerror(failure) : NULL;
}

void write_dependencies(Session *session) {
    Arena *arena = arena_new();
    const char *problem = write_rule(arena, session);
    if (problem)
        diagnose(&session->report.general.diagnostics, SEVERITY_ERROR, (Span){0},
                 "cannot write '%s': %s", string_printable(arena, session->options.dependency_file),
                 problem);
    arena_free(arena);
}
