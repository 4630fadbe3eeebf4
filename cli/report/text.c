// `--format text`. Results are printed one by one, as the run goes.
#include "cli/report/report.h"

enum { OBSERVERS_LISTED = 6, WIDEST_NAME = 100, SIMULATORS_SHOWN = 4 };

static const char *const RED = "\033[1;31m", *const GREEN = "\033[32m",
                         *const YELLOW = "\033[1;33m", *const FAINT = "\033[2m";

static void add_coloured(Text *text, bool colour, const char *code, const char *string) {
    text_printf(text, "%s%s%s", colour ? code : "", string, colour ? "\033[0m" : "");
}

static void print_text(const Text *text, FILE *stream) {
    fputs(text_string(text), stream);
    fflush(stream);
    arena_free(text->arena);
}

static void add_origin(Text *text, const Unit *unit, Span span) {
    text_printf(text, "%s: ",
                span.source ? span_place(text->arena, span)
                            : string_printable(text->arena, unit->path));
}

void add_diagnostic(Text *text, const Unit *unit, const Diagnostic *diagnostic, bool colour) {
    add_origin(text, unit, diagnostic->span);
    add_coloured(text, colour, diagnostic->severity == SEVERITY_WARNING ? YELLOW : RED,
                 severity_name(diagnostic->severity));
    text_printf(text, ": %s\n", diagnostic->message);
    if (diagnostic->span.source) text_add_caret(text, diagnostic->span, " ");
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        const Note note = diagnostic->notes.items[i];
        add_origin(text, unit, note.span);
        text_printf(text, "note: %s\n", note.message);
        if (note.span.source) text_add_caret(text, note.span, " ");
    }
}

void print_new_diagnostics(const Report *report, Unit *unit) {
    Text text = {.arena = arena_new()};
    while (unit->printed < unit->diagnostics.list.count)
        add_diagnostic(&text, unit, unit->diagnostics.list.items[unit->printed++],
                       report->error_colour);
    print_text(&text, stderr);
}

static const char *prior_phrase(const Directive *directive) {
    if (directive->kind != DIRECTIVE_RELATION || directive->given || directive->by)
        return directive->given ? "the given prior" : "the uniform prior";
    return directive->alone ? "every prior, alone" : "every prior";
}

static const char *scope_phrase(Arena *arena, const Directive *directive) {
    if (directive->kind == DIRECTIVE_LOCAL) return "";
    const ObserverVector observers = directive->observers;
    Text names = {.arena = arena};
    for (size_t i = 0; i < observers.count && i < OBSERVERS_LISTED; i++)
        text_join(&names, ", ", observers.items[i].name);
    if (observers.count > OBSERVERS_LISTED)
        text_printf(&names, " and %zu more", observers.count - OBSERVERS_LISTED);
    return string_format(
        arena, "  (for %s; %s%s%s%s)", text_string(&names), prior_phrase(directive),
        directive->assuming ? " that meets the assumption" : "", directive->by ? "; by " : "",
        directive->by ? measure_name(directive->by->kind) : "");
}

static void add_heading(Text *text, const Unit *unit, const Directive *directive, bool colour) {
    text_printf(text, "%s:%zu: %s", string_printable(text->arena, unit->path),
                span_start(directive->span).line,
                string_clip(text->arena, obligation_name(text->arena, directive), WIDEST_NAME));
    add_coloured(text, colour, FAINT, scope_phrase(text->arena, directive));
    text_add(text, "\n");
}

void print_listing(const Unit *unit, const Result *result) {
    Text text = {.arena = arena_new()};
    text_printf(&text, "%-6s ", directive_word(result->directive));
    add_heading(&text, unit, result->directive, false);
    print_text(&text, stdout);
}

static void add_explanations(Text *text, const Result *result) {
    const Directive *directive = result->directive;
    if (directive->kind != DIRECTIVE_RELATION || directive->negated ||
        result->verdict != VERDICT_HOLDS)
        return;
    for (size_t i = 0; i < result->view_count && i < SIMULATORS_SHOWN; i++) {
        const View *view = &result->views[i];
        if (view->simulator) {
            text_printf(text, "  Simulator for %s:\n", view_observer(result, i)->name);
            add_simulator(text, view);
        } else if (directive->relation != RELATION_FUNCTIONAL && !directive->by) {
            text_printf(text,
                        "  The simulator for %s is implicit in the proof, and is not printed.\n",
                        view_observer(result, i)->name);
        }
    }
    if (result->view_count > SIMULATORS_SHOWN)
        text_printf(text, "  … and %zu more observers; choose among them with 'for'.\n",
                    result->view_count - SIMULATORS_SHOWN);
}

static void add_stats(Text *text, const Result *result) {
    unsigned engines = 0, routes = 0;
    double seconds = 0;
    for (size_t i = 0; i < result->view_count; i++) {
        engines |= result->views[i].engines;
        routes |= result->views[i].routes;
        seconds += result->views[i].seconds;
    }
    text_printf(text, "  engine: %s; %s%s%s%.3f s\n", engine_names(text->arena, engines),
                routes ? "routes: " : "", route_names(text->arena, routes), routes ? "; " : "",
                seconds);
}

void add_output(Text *text, const Report *report, const Module *module, const Result *result) {
    for (size_t i = 0; i < result->view_count; i++) {
        const View *view = &result->views[i];
        const char *name = view_observer(result, i)->name;
        if (view->verdict != VERDICT_HOLDS) continue;
        if (view->table) {
            text_printf(text, "  %s:\n", name);
            add_table(text, module, view);
        } else if (view->value.text) {
            text_printf(text, "  %s: %s\n", name, figure_string(text->arena, view->value));
        }
    }
    if (report->options.explain) add_explanations(text, result);
    if (report->options.stats) add_stats(text, result);
}

void print_result(const Report *report, const Unit *unit, const Result *result) {
    const Directive *directive = result->directive;
    const bool holds = result->verdict == VERDICT_HOLDS,
               is_output = directive->kind >= DIRECTIVE_SHOW;
    if (holds && !is_output && report->options.quiet) return;
    if (result->verdict == VERDICT_UNDECIDED && result->views[0].stop == STOP_INTERRUPT) return;
    Text text = {.arena = arena_new()};
    const char *word =
        holds && is_output ? directive_word(directive) : verdict_name(result->verdict);
    add_coloured(&text, report->colour,
                 holds                                  ? GREEN
                 : result->verdict == VERDICT_UNDECIDED ? YELLOW
                                                        : RED,
                 string_format(text.arena, "%-5s", word));
    text_add(&text, "  ");
    add_heading(&text, unit, directive, report->colour);
    add_reasons(&text, report, unit->module, result);
    add_output(&text, report, unit->module, result);
    print_text(&text, stdout);
}

void print_summary(const Report *report) {
    const Tally tally = tally_report(report);
    const size_t errors = tally.errors + tally.limits;
    Text text = {.arena = arena_new()};
    text_printf(&text, "%zu hold, %zu fail, %zu undecided", tally.verdicts[VERDICT_HOLDS],
                tally.verdicts[VERDICT_FAILS], tally.verdicts[VERDICT_UNDECIDED]);
    if (errors) text_printf(&text, ", %zu error%s", errors, plural(errors));
    text_add(&text, budget_interrupted() ? " (interrupted)\n" : "\n");
    if (report->options.stats)
        text_printf(&text, "shared programs: %zu run, %zu reused\n", report->runs, report->reuses);
    print_text(&text, stdout);
}
