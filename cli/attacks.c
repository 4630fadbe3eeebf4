// `--attack DIR`.
#include <string.h>

#include "backend/attack/attack.h"
#include "cli/session.h"

// "protocol-12.attack.sp", with a number added if the run has already used that name.
static const char *unused_name(Session *session, const Unit *unit, const Directive *directive) {
    const char *slash = strrchr(unit->path, '/'), *stem = slash ? slash + 1 : unit->path;
    if (!strcmp(stem, "<stdin>")) stem = "stdin";
    const char *dot = strrchr(stem, '.');
    const char *base =
        string_format(unit->arena, "%.*s-%zu", (int)(dot ? (size_t)(dot - stem) : strlen(stem)),
                      stem, span_start(directive->span).line);
    return string_format(unit->arena, "%s.attack.sp",
                         unique_name(session->arena, &session->attack_names, base, "-", ""));
}

// `directive` is NULL if no judgement has what an attack needs.
static Failure failure_in(const Result *result) {
    for (size_t i = 0; i < result->observer_count; i++) {
        const Judgement *judgement = &result->judgements[i];
        Failure failure = {result->directive, result_observer(result, i), judgement->example,
                           .probed = NULL};
        for (size_t p = 0; judgement->verdict == VERDICT_FAILS && p < judgement->probings.count &&
                           !failure.probed;
             p++) {
            failure.probed = judgement->probings.items[p]->program;
            failure.inputs = judgement->probings.items[p]->inputs;
            failure.needs = judgement->probings.items[p]->needs;
        }
        if (judgement->exploit && (judgement->exploit->automaton || judgement->exploit->ruse))
            failure.exploit = judgement->exploit;
        if (failure.example || failure.exploit || (failure.probed && failure.needs.count))
            return failure;
    }
    return (Failure){0};
}

void write_attack(Session *session, Unit *unit, Result *result) {
    const Failure found = failure_in(result);
    if (!found.directive) return;
    const char *folder = session->options.attack_directory;
    const char *path =
        string_format(unit->arena, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                      unused_name(session, unit, result->directive));
    Arena *arena = arena_new();
    const int failure = write_whole(arena, path, attack_source(arena, unit->module, &found));
    if (failure)
        diagnose(&unit->diagnostics, SEVERITY_ERROR, result->directive->span,
                 "cannot write the attack '%s': %s", string_printable(arena, path),
                 strerror(failure));
    else
        result->attack_path = path;
    arena_free(arena);
}
