// Warnings that depend on the run, and what `--strict` makes of all of them.
#include "cli/report/report.h"
#include "cli/report/wording.h"
#include "cli/session.h"

static void warn_about_contract(Unit *unit, const Observer *observer,
                                const BrokenContract *broken) {
    Diagnostics *diagnostics = &unit->diagnostics;
    Diagnostic *warning =
        advise(diagnostics, broken->span,
               "the contract of '%s' is false at this call, for %s: %s; the body is used instead",
               broken->call->name, observer->name,
               broken->failing == FAILING_IN_EFFECT     ? "the body has another effect"
               : broken->failing == FAILING_BY_CHEATING ? "the body has an attack"
                                                        : "the body leaks more");
    if (broken->leak.source) diagnostic_note(diagnostics, warning, broken->leak, "it leaks here");
    note_calls(diagnostics, warning, unit->module, broken->call->caller);
}

void warn_about_result(Unit *unit, const Result *result) {
    const Directive *directive = result->directive;
    bool is_empty = true;
    for (size_t i = 0; i < result->observer_count; i++) {
        const Judgement *judgement = &result->judgements[i];
        is_empty &= judgement->starts_without_secrets;
        for (size_t k = 0; !directive->negated && k < judgement->broken_contracts.count; k++)
            warn_about_contract(unit, result_observer(result, i),
                                &judgement->broken_contracts.items[k]);
        for (size_t k = 0; k < judgement->probings.count; k++)
            if (!judgement->probings.items[k]->wires)
                advise(&unit->diagnostics, judgement->probings.items[k]->span,
                       "this program has no wires, so probes find nothing; atomic brackets hide "
                       "all that is in them");
    }
    if (is_empty)
        advise(&unit->diagnostics, directive->assuming_span,
               "this leaves one value for the secrets, so there is nothing to leak%s",
               directive->observers_left_out ? " to the observers in this part" : "");
}

static bool is_repeat(Session *session, const Unit *unit, const Diagnostic *warning) {
    const char *key = string_format(
        unit->arena, "%s %s %s", unit->path,
        warning->span.source ? span_place(unit->arena, warning->span) : "", warning->message);
    const size_t known = session->warnings.slices.count;
    return string_set_keep(session->arena, &session->warnings, key) < known;
}

void publish_diagnostics(Session *session, Unit *unit) {
    size_t kept = unit->printed;
    for (size_t i = kept; i < unit->diagnostics.list.count; i++) {
        Diagnostic *diagnostic = unit->diagnostics.list.items[i];
        const bool is_warning = diagnostic->severity == SEVERITY_WARNING;
        if (is_warning && unit->swept.count && is_repeat(session, unit, diagnostic)) continue;
        diagnostic->severity = severity_under(&session->options, diagnostic);
        unit->diagnostics.list.items[kept++] = diagnostic;
    }
    unit->diagnostics.list.count = kept;
    print_new_diagnostics(&session->report, unit);
}
