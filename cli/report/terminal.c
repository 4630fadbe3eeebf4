// `--format text`. Results are printed one by one, as the run goes.
#include "base/budget.h"
#include "cli/report/report.h"

enum { WIDEST_NAME = 100, SIMULATORS_SHOWN = 4 };

static const char *const RED = "\033[1;31m", *const GREEN = "\033[32m",
                         *const YELLOW = "\033[1;33m", *const FAINT = "\033[2m";

static void add_coloured(Text *text, bool colour, const char *code, const char *string) {
    text_printf(text, "%s%s%s", colour ? code : "", string, colour ? "\033[0m" : "");
}

static void print_text(const Text *text, FILE *stream, size_t columns) {
    fputs(wrapped(text->arena, text_string(text), columns), stream);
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
    text_printf(text, ": %s%s\n", diagnostic->message, sweep_phrase(text->arena, unit));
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
    print_text(&text, stderr, report->error_columns);
}

static void add_heading(Text *text, const Unit *unit, const Result *result, bool colour) {
    Arena *arena = text->arena;
    const Directive *directive = result->directive;
    const char *qualifiers = qualifiers_phrase(arena, result);
    text_printf(text, "%s:%zu%s: %s", string_printable(arena, unit->path),
                span_start(directive->span).line, sweep_phrase(arena, unit),
                string_clip(arena, obligation_name(arena, directive), WIDEST_NAME));
    if (*qualifiers) add_coloured(text, colour, FAINT, string_format(arena, "  (%s)", qualifiers));
    text_add(text, "\n");
}

void print_listing(const Unit *unit, const Result *result) {
    Text text = {.arena = arena_new()};
    text_printf(&text, "%-6s ", directive_word(result->directive));
    add_heading(&text, unit, result, false);
    print_text(&text, stdout, 0);
}

static void add_explanations(Text *text, const Result *result) {
    const Directive *directive = result->directive;
    if (directive->kind != DIRECTIVE_RELATION || directive->negated ||
        result->verdict != VERDICT_HOLDS)
        return;
    for (size_t i = 0; i < result->observer_count && i < SIMULATORS_SHOWN; i++) {
        const Judgement *judgement = &result->judgements[i];
        if (judgement->simulator) {
            text_printf(text, "  Simulator for %s:\n", result_observer(result, i)->name);
            add_simulator(text, judgement);
        } else if (directive->relation != RELATION_FUNCTIONAL && !directive->by) {
            text_printf(text,
                        "  The simulator for %s is implicit in the proof, and is not printed.\n",
                        result_observer(result, i)->name);
        }
    }
    if (result->observer_count > SIMULATORS_SHOWN)
        text_printf(text, "  … and %zu more observers; choose among them with 'for'.\n",
                    result->observer_count - SIMULATORS_SHOWN);
}

void add_output(Text *text, const Report *report, const Module *module, const Result *result) {
    for (size_t i = 0; i < result->observer_count; i++) {
        const Judgement *judgement = &result->judgements[i];
        const char *name = result_observer(result, i)->name;
        if (judgement->journal && judgement->journal->has_start) {
            if (result->directive->observers.count) text_printf(text, "  As %s sees it:\n", name);
            add_journal(text, module, result->directive, judgement->journal);
        }
        if (judgement->verdict != VERDICT_HOLDS) continue;
        if (judgement->table) {
            text_printf(text, "  %s:\n", name);
            add_table(text, module, judgement);
        } else if (judgement->profile) {
            text_printf(text, "  %s:\n", name);
            add_profile(text, judgement->profile);
        } else if (judgement->value.text) {
            text_printf(text, "  %s: %s\n", name, figure_string(text->arena, judgement->value));
        }
    }
    if (report->options.explain) add_explanations(text, result);
    if (report->options.stats) add_stats(text, result);
}

void print_result(const Report *report, const Unit *unit, const Result *result) {
    const Directive *directive = result->directive;
    const bool holds = result->verdict == VERDICT_HOLDS, is_output = directive_is_output(directive);
    if (holds && !is_output && report->options.quiet) return;
    // What an interrupt kept from starting is only counted.
    if (result->verdict == VERDICT_UNDECIDED && result->judgements[0].stop == STOP_INTERRUPT &&
        result->judgements[0].seconds <= 0)
        return;
    Text text = {.arena = arena_new()};
    add_coloured(&text, report->colour,
                 holds                                  ? GREEN
                 : result->verdict == VERDICT_UNDECIDED ? YELLOW
                                                        : RED,
                 string_format(text.arena, "%-5s", result_word(result)));
    text_add(&text, "  ");
    add_heading(&text, unit, result, report->colour);
    add_reasons(&text, report, unit->module, result);
    add_output(&text, report, unit->module, result);
    print_text(&text, stdout, report->columns);
}

void print_summary(const Report *report) {
    Text text = {.arena = arena_new()};
    text_add(&text, summary_phrase(text.arena, report));
    text_add(&text, budget_interrupted() ? " (interrupted)\n" : "\n");
    if (report->options.stats)
        text_printf(&text, "shared programs: %zu run, %zu reused\n", report->runs, report->reuses);
    print_text(&text, stdout, report->columns);
}
