// The course of a run, from the options to the exit status.
#include "cli/session.h"
#include "base/budget.h"
#include "cli/report/report.h"

ExitStatus status_of(const Session *session) {
    static const ExitStatus statuses[] = {[VERDICT_HOLDS] = STATUS_HOLDS,
                                          [VERDICT_UNDECIDED] = STATUS_UNDECIDED,
                                          [VERDICT_FAILS] = STATUS_FAILS,
                                          [VERDICT_ERROR] = STATUS_ERROR};
    const Verdict worst = worst_verdict(tally_report(&session->report));
    return worst == VERDICT_HOLDS && budget_interrupted() ? STATUS_UNDECIDED : statuses[worst];
}

static void report_bug(Unit *unit, Span span, const char *message) {
    Diagnostic *error =
        diagnose(&unit->diagnostics, SEVERITY_ERROR, span, "internal error: %s", message);
    diagnostic_note(&unit->diagnostics, error, (Span){0},
                    "this is a bug in spc; please report it with this file");
}

// A program's faults are the same for every observer, so the first is enough.
static void report_halt(Unit *unit, const Result *result) {
    const Halt *halt = &result->judgements[first_observer_with(result, VERDICT_ERROR)].halt;
    Diagnostics *diagnostics = &unit->diagnostics;
    const Span span = halt->span.source ? halt->span : result->directive->span;
    if (halt->kind == HALT_INTERNAL) {
        report_bug(unit, span, halt->message);
        return;
    }
    Diagnostic *error = diagnose(diagnostics, SEVERITY_ERROR, span, "%s", halt->message);
    if (!halt->stmt) return;
    if (halt->stmt->span.source && !span_contains(halt->stmt->span, span))
        diagnostic_note(diagnostics, error, halt->stmt->span, "while running this");
    note_calls(diagnostics, error, unit->module, halt->stmt->call);
}

void diagnose_result(Unit *unit, const Result *result) {
    warn_about_result(unit, result);
    for (size_t i = 0; i < result->observer_count; i++)
        if (result->judgements[i].rejection)
            report_bug(unit, result->directive->span, result->judgements[i].rejection);
    if (result->verdict == VERDICT_ERROR) report_halt(unit, result);
}

static void finish_result(Session *session, Unit *unit, Result *result) {
    diagnose_result(unit, result);
    if (result->verdict == VERDICT_FAILS && session->options.attack_directory)
        write_attack(session, unit, result);
    publish_diagnostics(session, unit);
    if (session->options.format == FORMAT_TEXT) print_result(&session->report, unit, result);
    // With no one left to read the results there is no point in going on.
    if (ferror(stdout)) budget_interrupt();
}

static void emit_unit(const Session *session, const Unit *unit) {
    Text text = {.arena = arena_new()};
    const bool has_tree = session->options.emit == EMIT_AST && !unit->diagnostics.reports;
    for (size_t i = 0; has_tree && i < unit->items.count; i++)
        if (!unit->items.items[i]->span.source->is_library) node_print(&text, unit->items.items[i]);
    if (unit->module) module_print(&text, unit->module);
    fputs(text_string(&text), stdout);
    arena_free(text.arena);
}

// NULL for text, which is printed as each result comes.
static const ReportFormat *format_of(const Options *options) {
    static const ReportFormat *const formats[] = {[FORMAT_JSON] = &json_format,
                                                  [FORMAT_SARIF] = &sarif_format,
                                                  [FORMAT_JUNIT] = &junit_format,
                                                  [FORMAT_CSV] = &csv_format,
                                                  [FORMAT_HTML] = &html_format};
    return options->emit || options->list ? NULL : formats[options->format];
}

void finish_report(Session *session) {
    const Options *options = &session->options;
    if (format_of(options))
        format_of(options)->finish(&session->report);
    else if (!options->emit && !options->list && !options->quiet &&
             (session->report.tally.results || status_of(session) == STATUS_HOLDS))
        print_summary(&session->report);
}

static bool has_units_to_come(const Session *session) {
    return session->inputs.next < session->inputs.files.count && !budget_interrupted();
}

// A batch of large units still gets a judgement for each thread.
static void fill_batch(Session *session) {
    enum { BATCH_BYTES = 16 << 20 };
    Batch *batch = &session->batch;
    *batch = (Batch){arena_new(), .first_file = session->inputs.next};
    while (has_units_to_come(session) &&
           (batch->bytes < BATCH_BYTES ||
            (batch->judgements && batch->judgements < session->options.jobs &&
             batch->units.count < session->options.jobs))) {
        Unit *unit = next_unit(session);
        PUSH(batch->arena, batch->units, unit);
        select_obligations(session, unit);
        batch->bytes += arena_bytes(unit->arena) + (unit->source ? unit->source->length : 0);
    }
    check_selection(session);
}

static void run_batch(Session *session) {
    const Options *options = &session->options;
    const Batch *batch = &session->batch;
    for (size_t u = 0; u < batch->units.count; u++) {
        Unit *unit = batch->units.items[u];
        publish_diagnostics(session, unit);
        if (options->emit) emit_unit(session, unit);
        for (size_t r = 0; options->list && r < unit->results.count; r++)
            print_listing(unit, &unit->results.items[r]);
    }
    publish_diagnostics(session, &session->report.general);
    if (!options->emit && !options->list) judge_all(session, finish_result);
}

static void retire_batch(Session *session) {
    const Batch *batch = &session->batch;
    for (size_t u = 0; u < batch->units.count; u++) {
        const Unit *unit = batch->units.items[u];
        tally_unit(&session->report.tally, unit);
        if (format_of(&session->options)) format_of(&session->options)->add(&session->report, unit);
        arena_free(unit->arena);
    }
    for (size_t i = 0; i < batch->regions.count; i++) region_free(batch->regions.items[i]);
    release_sources(session, batch->first_file);
    arena_free(batch->arena);
    if (fflush(stdout)) budget_interrupt();
}

ExitStatus run_session(Session *session) {
    clock_gettime(CLOCK_REALTIME, &session->started);
    session->watcher = watcher_start(session->arena);
    find_inputs(session);
    do {
        fill_batch(session);
        run_batch(session);
        retire_batch(session);
    } while (has_units_to_come(session));
    const size_t left = session->inputs.files.count - session->inputs.next;
    if (left && !ferror(stdout))
        diagnose(&session->report.general.diagnostics, SEVERITY_LIMIT, (Span){0},
                 "interrupted before %zu file%s had been checked in full", left, plural(left));
    if (session->options.dependency_file) write_dependencies(session);
    publish_diagnostics(session, &session->report.general);
    finish_report(session);
    watcher_stop(session->watcher);
    return status_of(session);
}
