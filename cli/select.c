// `--only`, `--shard` and `--split`, and the guards against a run that checks nothing.
#include <fnmatch.h>
#include <string.h>

#include "base/budget.h"
#include "cli/session.h"

// A pattern matches as plain text anywhere, or as a glob on the whole.
static bool matches_text(const char *pattern, const char *text) {
    return text && (strstr(text, pattern) || !fnmatch(pattern, text, 0));
}

// A place must match at its end, so that line 1 does not select line 12.
static bool matches_place(const char *pattern, const char *place) {
    const size_t length = strlen(pattern), whole = strlen(place);
    return !fnmatch(pattern, place, 0) ||
           (strchr(pattern, ':') && length <= whole && !strcmp(place + whole - length, pattern));
}

static bool is_wanted(const Session *session, const Unit *unit, const Directive *directive,
                      bool *matched) {
    const StringVector patterns = session->options.patterns;
    bool wanted = !patterns.count;
    for (size_t i = 0; i < patterns.count; i++) {
        const char *pattern = patterns.items[i];
        const char *place =
            string_format(unit->arena, "%s:%zu", unit->path, span_start(directive->span).line);
        if (matches_text(pattern, directive->label) || matches_text(pattern, directive->text) ||
            matches_place(pattern, place))
            wanted = matched[i] = true;
    }
    return wanted;
}

void select_obligations(Session *session, Unit *unit) {
    const Options *options = &session->options;
    Selection *selection = &session->selection;
    if (!selection->matched)
        selection->matched = NEW_ARRAY(session->arena, bool, options->patterns.count);
    selection->has_broken_unit |= !unit->module;
    for (size_t d = 0; unit->module && d < unit->module->directives.count; d++) {
        const Directive *directive = unit->module->directives.items[d];
        selection->directives++;
        selection->obligations += !directive_is_output(directive);
        if (!is_wanted(session, unit, directive, selection->matched) ||
            !split_takes(options->shard, selection->wanted++))
            continue;
        directive = directive_part(unit->arena, directive, options->split, selection->taken++);
        if (!directive) continue;
        const size_t judgements = observer_count(directive);
        PUSH(unit->arena, unit->results,
             (Result){directive, NULL, judgements, VERDICT_UNDECIDED, NULL});
        session->batch.judgements += judgements;
    }
}

static void report_unused_constants(Session *session) {
    Diagnostics *diagnostics = &session->report.general.diagnostics;
    const Options *options = &session->options;
    for (size_t i = 0; i < options->definitions.count; i++)
        if (!options->definitions.items[i].used)
            diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "-D %s names no constant",
                     string_printable(session->arena, options->definitions.items[i].name));
    for (size_t i = 0; i < options->axes.count; i++)
        if (!session->inputs.swept[i])
            diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "--sweep %s names no constant",
                     string_printable(session->arena, options->axes.items[i].name));
}

static void report_empty_run(Session *session) {
    Diagnostics *diagnostics = &session->report.general.diagnostics;
    const Options *options = &session->options;
    const Selection *selection = &session->selection;
    if (selection->directives && !selection->obligations && options->strictness && !options->emit)
        advise(diagnostics, (Span){0}, "nothing is asserted or checked: this run only prints");
    if (!selection->directives && !options->emit)
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0},
                 "nothing to check: there is no assert, check, show, print or run");
    for (size_t i = 0; selection->directives && i < options->patterns.count; i++)
        if (!selection->matched[i])
            diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "--only '%s' matches no obligation",
                     string_printable(session->arena, options->patterns.items[i]));
}

// What seems to be missing may be in a file that did not compile, which is an error already. The
// constants are known as soon as the last file has had one run.
void check_selection(Session *session) {
    const Inputs *inputs = &session->inputs;
    Selection *selection = &session->selection;
    if (!selection->has_broken_unit && !selection->is_refused && !budget_interrupted()) {
        const bool is_all = inputs->next == inputs->files.count;
        if (is_all || inputs->files.items[inputs->files.count - 1].path ==
                          session->batch.units.items[session->batch.units.count - 1]->path)
            report_unused_constants(session);
        if (is_all) report_empty_run(session);
        selection->is_refused = session->report.general.diagnostics.errors > 0;
    }
    for (size_t u = 0; selection->is_refused && u < session->batch.units.count; u++)
        session->batch.units.items[u]->results.count = 0;
}
