// `--attack DIR`.
#include <string.h>

#include "backend/attack/attack.h"
#include "cli/session.h"

// "protocol-12", with a number added if the run has already used that name.
static const char *unused_name(Session *session, const Unit *unit, const Directive *directive) {
    const char *slash = strrchr(unit->path, '/'), *stem = slash ? slash + 1 : unit->path;
    if (!strcmp(stem, "<stdin>")) stem = "stdin";
    const char *dot = strrchr(stem, '.');
    const char *base =
        string_format(unit->arena, "%.*s-%zu", (int)(dot ? (size_t)(dot - stem) : strlen(stem)),
                      stem, span_start(directive->span).line);
    return unique_name(session->arena, &session->attack_names, base, "-", "");
}

// A ruse cites the other program by its text, which means nothing without its netlists.
static bool can_be_written(const Directive *directive, const Exploit *exploit) {
    return exploit && (exploit->automaton || (exploit->ruse && !directive->names_designs));
}

// `directive` is NULL if the judgement lacks what an attack needs.
static Failure failure_in(const Result *result, size_t observer) {
    const Judgement *judgement = &result->judgements[observer];
    const bool fails = judgement->verdict == VERDICT_FAILS;
    assert(result->directive);
    Failure failure = {result->directive, result_observer(result, observer), judgement->example};
    for (size_t i = 0; fails && i < judgement->probings.count && !failure.probed; i++) {
        failure.probed = judgement->probings.items[i]->program;
        failure.inputs = judgement->probings.items[i]->inputs;
        failure.needs = judgement->probings.items[i]->needs;
    }
    if (can_be_written(result->directive, judgement->exploit)) failure.exploit = judgement->exploit;
    if (failure.example || failure.exploit || (failure.probed && failure.needs.count))
        return failure;
    for (size_t i = 0; fails && i < judgement->uniformities.count && !failure.uneven; i++)
        if (judgement->uniformities.items[i].programs[0])
            failure.uneven = judgement->uniformities.items[i].programs;
    return failure.uneven ? failure : (Failure){0};
}

static const char *waves_text(Arena *arena, const Module *module, const Failure *failure,
                              const Judgement *judgement) {
    VECTOR(NetProbe) probes = {0};
    for (size_t p = 0; p < judgement->probings.count; p++) {
        const Probing *probing = judgement->probings.items[p];
        for (size_t i = 0; probing->program == failure->probed && i < probing->probes.count; i++)
            if (probing->probes.items[i].net)
                PUSH(arena, probes,
                     (NetProbe){probing->probes.items[i].cycle, probing->probes.items[i].net});
    }
    return waves_source(arena, module, failure, judgement->waves, probes.items, probes.count);
}

// Returns the path; or NULL after an error.
static const char *write_part(Unit *unit, const Result *result, const char *stem,
                              const char *ending, const char *text) {
    const char *path = string_format(unit->arena, "%s.attack.%s", stem, ending);
    const int failure = write_whole(unit->arena, path, text);
    if (!failure) return path;
    diagnose(&unit->diagnostics, SEVERITY_ERROR, result->directive->span,
             "cannot write the attack '%s': %s", string_printable(unit->arena, path),
             strerror(failure));
    return NULL;
}

void write_attack(Session *session, Unit *unit, Result *result) {
    Failure found = {0};
    size_t observer = 0;
    while (observer < result->observer_count && !found.directive)
        found = failure_in(result, observer++);
    if (!found.directive) return;
    const Judgement *judgement = &result->judgements[observer - 1];
    const char *folder = session->options.attack_directory;
    const char *stem =
        string_format(unit->arena, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                      unused_name(session, unit, result->directive));
    Arena *arena = arena_new();
    result->attack_path =
        write_part(unit, result, stem, "sp", attack_source(arena, unit->module, &found));
    if (result->attack_path && judgement->waves)
        result->waves_path = write_part(unit, result, stem, "vcd",
                                        waves_text(arena, unit->module, &found, judgement));
    arena_free(arena);
}
