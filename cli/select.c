// `--only` and `--shard`, and the guards against a run that checks nothing.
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
            string_format(session->arena, "%s:%zu", unit->path, span_start(directive->span).line);
        if (matches_text(pattern, directive->label) || matches_text(pattern, directive->text) ||
            matches_place(pattern, place))
            wanted = matched[i] = true;
    }
    return wanted;
}

static void report_unused(Session *session, const bool *matched, size_t directives,
                          size_t obligations) {
    Diagnostics *diagnostics = &session->report.general.diagnostics;
    const Options *options = &session->options;
    for (size_t i = 0; i < options->definitions.count; i++)
        if (!options->definitions.items[i].used)
            diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "-D %s names no constant",
                     string_printable(session->arena, options->definitions.items[i].name));
    for (size_t i = 0; i < options->axes.count; i++)
        if (!session->swept[i])
            diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "--sweep %s names no constant",
                     string_printable(session->arena, options->axes.items[i].name));
    if (directives && !obligations && options->strictness && !options->emit)
        advise(diagnostics, (Span){0}, "nothing is asserted or checked: this run only prints");
    if (!directives && !options->emit)
        diagnose(diagnostics, SEVERITY_ERROR, (Span){0},
                 "nothing to check: there is no assert, check, show or print");
    for (size_t i = 0; directives && i < options->patterns.count; i++)
        if (!matched[i])
            diagnose(diagnostics, SEVERITY_ERROR, (Span){0}, "--only '%s' matches no obligation",
                     string_printable(session->arena, options->patterns.items[i]));
}

void select_obligations(Session *session) {
    const Options *options = &session->options;
    bool *matched = NEW_ARRAY(session->arena, bool, options->patterns.count),
         all_compiled = !budget_interrupted();
    size_t directives = 0, obligations = 0, wanted = 0;
    for (size_t u = 0; u < session->report.units.count; u++) {
        Unit *unit = session->report.units.items[u];
        all_compiled &= unit->module != NULL;
        for (size_t d = 0; unit->module && d < unit->module->directives.count; d++, directives++) {
            const Directive *directive = unit->module->directives.items[d];
            obligations += directive->kind < DIRECTIVE_SHOW;
            if (!is_wanted(session, unit, directive, matched) ||
                wanted++ % options->shard_count != options->shard - 1)
                continue;
            PUSH(session->arena, unit->results,
                 (Result){directive, NULL,
                          directive->observers.count ? directive->observers.count : 1,
                          VERDICT_UNDECIDED, NULL});
        }
    }
    // What seems to be missing may be in a file that did not compile, which is an error already.
    if (all_compiled) report_unused(session, matched, directives, obligations);
    for (size_t u = 0;
         session->report.general.diagnostics.errors && u < session->report.units.count; u++)
        session->report.units.items[u]->results.count = 0;
}
