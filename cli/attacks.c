// `--attack DIR`.
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "backend/attack/attack.h"
#include "cli/session.h"

static void make_folders(Arena *arena, const char *path) {
    for (size_t length = 1; path[length - 1]; length++)
        if (path[length] == '/' || !path[length])
            mkdir(string_format(arena, "%.*s", (int)length, path), 0777);
}

// "protocol-12.attack.sp", with a number added if the run has already used that name.
static const char *unused_name(Session *session, const Unit *unit, const Directive *directive) {
    const char *slash = strrchr(unit->path, '/'), *stem = slash ? slash + 1 : unit->path;
    if (!strcmp(stem, "<stdin>")) stem = "stdin";
    const char *dot = strrchr(stem, '.');
    const char *base =
        string_format(session->arena, "%.*s-%zu", (int)(dot ? (size_t)(dot - stem) : strlen(stem)),
                      stem, span_start(directive->span).line);
    const char *name = base;
    for (size_t known = session->attack_names.slices.count, copy = 2;
         string_set_add(session->arena, &session->attack_names, name, strlen(name)) < known; copy++)
        name = string_format(session->arena, "%s-%zu", base, copy);
    return string_format(session->arena, "%s.attack.sp", name);
}

// Through a temporary file, so that no half-written one is left. Returns an errno, or 0.
static int write_whole(Arena *arena, const char *path, const char *contents) {
    const char *temporary = string_format(arena, "%s.%ld.tmp", path, (long)getpid());
    FILE *file = fopen(temporary, "wx");
    if (!file) return errno;
    int failure = fputs(contents, file) == EOF ? errno : 0;
    if (fclose(file) && !failure) failure = errno;
    if (!failure && rename(temporary, path)) failure = errno;
    if (failure) remove(temporary);
    return failure;
}

// `directive` is NULL if no view has what an attack needs.
static Failure failure_in(const Result *result) {
    for (size_t i = 0; i < result->view_count; i++) {
        const View *view = &result->views[i];
        Failure failure = {result->directive, view_observer(result, i), view->example,
                           .probed = NULL};
        for (size_t p = 0;
             view->verdict == VERDICT_FAILS && p < view->probings.count && !failure.probed; p++) {
            failure.probed = view->probings.items[p]->program;
            failure.inputs = view->probings.items[p]->inputs;
            failure.needs = view->probings.items[p]->needs;
        }
        if (failure.example || (failure.probed && failure.needs.count)) return failure;
    }
    return (Failure){0};
}

void write_attack(Session *session, Unit *unit, Result *result) {
    const Failure found = failure_in(result);
    if (!found.directive) return;
    const char *folder = session->options.attack_directory;
    const char *path = string_format(session->arena, "%s%s%s", folder,
                                     folder[strlen(folder) - 1] == '/' ? "" : "/",
                                     unused_name(session, unit, result->directive));
    Arena *arena = arena_new();
    make_folders(arena, folder);
    const int failure = write_whole(arena, path, attack_source(arena, unit->module, &found));
    if (failure)
        diagnose(&unit->diagnostics, SEVERITY_ERROR, result->directive->span,
                 "cannot write the attack '%s': %s", string_printable(arena, path),
                 strerror(failure));
    else
        result->attack_path = path;
    arena_free(arena);
}
