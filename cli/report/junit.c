// `--format junit`: a suite for each file. What is undecided is an error, so that it cannot pass.
#include <string.h>

#include "cli/report/report.h"

typedef struct {
    size_t tests, failures, errors;
} Counts;

typedef struct {
    StringVector suites;
    Counts counts;
    UniqueNames names; // of every case so far, with its class
} JunitDraft;

typedef struct {
    Report *report;
    Text cases;
    Counts counts;
} Suite;

// Line ends stay; every other character that XML cannot hold is spelt out.
const char *xml_escaped(Arena *arena, const char *string) {
    Text text = {.arena = arena};
    while (*string) {
        const size_t plain = strcspn(string, "<>&\"\n");
        text_add_printable(&text, string, plain);
        string += plain;
        if (!*string) break;
        text_add(&text, *string == '<'   ? "&lt;"
                        : *string == '>' ? "&gt;"
                        : *string == '&' ? "&amp;"
                        : *string == '"' ? "&quot;"
                                         : "\n");
        string++;
    }
    return text_string(&text);
}

static const char *suite_name(Arena *arena, const Unit *unit) {
    return xml_escaped(arena, string_format(arena, "%s%s", string_printable(arena, unit->path),
                                            sweep_phrase(arena, unit)));
}

// GitLab keeps one case of each name, and Jenkins' schema allows no attributes for a place.
static void open_case(Suite *suite, const Unit *unit, Span span, const char *title) {
    Arena *arena = suite->cases.arena;
    const char *place = span.source ? line_name(arena, unit->source, span) : "line 0";
    const char *name =
        string_format(arena, "classname=\"%s\" name=\"%s: %s", suite_name(arena, unit),
                      xml_escaped(arena, place), xml_escaped(arena, title));
    text_printf(&suite->cases, "    <testcase %s\">\n",
                unique_name(suite->report->arena, &DRAFT(suite->report, JunitDraft)->names, name,
                            " (", ")"));
    suite->counts.tests++;
}

static void add_problem(Suite *suite, bool is_failure, const char *message, const Text *details) {
    const char *tag = is_failure ? "failure" : "error";
    text_printf(&suite->cases, "      <%s message=\"%s\">%s</%s>\n", tag,
                xml_escaped(suite->cases.arena, message),
                xml_escaped(suite->cases.arena, text_string(details)), tag);
    ++*(is_failure ? &suite->counts.failures : &suite->counts.errors);
}

static void add_result(Suite *suite, const Report *report, const Unit *unit, const Result *result) {
    Arena *arena = suite->cases.arena;
    Text reasons = {.arena = arena}, output = {.arena = arena};
    const char *name = obligation_name(arena, result->directive),
               *part = part_phrase(arena, result->directive);
    open_case(suite, unit, result->directive->span,
              *part ? string_format(arena, "%s (%s)", name, part) : name);
    add_reasons(&reasons, report, unit->module, result);
    if (result->verdict != VERDICT_HOLDS)
        add_problem(suite, result->verdict == VERDICT_FAILS, verdict_name(result->verdict),
                    &reasons);
    const char *inferred = inference_phrase(arena, result);
    if (*inferred) text_printf(&output, "  %s\n", inferred);
    add_output(&output, report, unit->module, result);
    if (output.length)
        text_printf(&suite->cases, "      <system-out>%s</system-out>\n",
                    xml_escaped(arena, text_string(&output)));
    text_add(&suite->cases, "    </testcase>\n");
}

// Errors become cases of their own; warnings go into the returned text.
static Text add_diagnostics(Suite *suite, const Unit *unit) {
    Text warnings = {.arena = suite->cases.arena};
    for (size_t i = 0; i < unit->diagnostics.list.count; i++) {
        const Diagnostic *diagnostic = unit->diagnostics.list.items[i];
        Text details = {.arena = suite->cases.arena};
        add_diagnostic(diagnostic->severity == SEVERITY_WARNING ? &warnings : &details, unit,
                       diagnostic, false);
        if (!details.length) continue;
        open_case(suite, unit, diagnostic->span, diagnostic->message);
        add_problem(suite, false, diagnostic->message, &details);
        text_add(&suite->cases, "    </testcase>\n");
    }
    return warnings;
}

// The text lives in the report's arena.
static const char *suite_text(Report *report, const Unit *unit) {
    Arena *arena = arena_new();
    Suite suite = {report, {.arena = arena}, {0}};
    const Text warnings = add_diagnostics(&suite, unit);
    for (size_t r = 0; r < unit->results.count; r++)
        add_result(&suite, report, unit, &unit->results.items[r]);
    Text text = {.arena = arena};
    text_printf(&text,
                "  <testsuite name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n%s",
                suite_name(arena, unit), suite.counts.tests, suite.counts.failures,
                suite.counts.errors, text_string(&suite.cases));
    if (warnings.length)
        text_printf(&text, "    <system-err>%s</system-err>\n",
                    xml_escaped(arena, text_string(&warnings)));
    text_add(&text, "  </testsuite>\n");
    Counts *all = &DRAFT(report, JunitDraft)->counts;
    all->tests += suite.counts.tests;
    all->failures += suite.counts.failures;
    all->errors += suite.counts.errors;
    const char *kept = string_copy(report->arena, text_string(&text));
    arena_free(arena);
    return kept;
}

static void add_suite(Report *report, const Unit *unit) {
    JunitDraft *draft = DRAFT(report, JunitDraft);
    PUSH(report->arena, draft->suites, suite_text(report, unit));
}

static void finish_junit(Report *report) {
    const JunitDraft *draft = DRAFT(report, JunitDraft);
    const char *general =
        report->general.diagnostics.list.count ? suite_text(report, &report->general) : "";
    printf("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"spc\" tests=\"%zu\" "
           "failures=\"%zu\" errors=\"%zu\">\n%s",
           draft->counts.tests, draft->counts.failures, draft->counts.errors, general);
    for (size_t i = 0; i < draft->suites.count; i++) fputs(draft->suites.items[i], stdout);
    printf("</testsuites>\n");
}

const ReportFormat junit_format = {add_suite, finish_junit};
