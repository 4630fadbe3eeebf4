// `--format junit`: a suite for each file. What is undecided is an error, so that it cannot pass.
#include <string.h>

#include "cli/report/report.h"

typedef struct {
    Text cases;
    size_t tests, failures, errors;
    StringSet *names; // of every case so far, with its class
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
    const char *first =
                   string_format(arena, "classname=\"%s\" name=\"%s: %s", suite_name(arena, unit),
                                 xml_escaped(arena, place), xml_escaped(arena, title)),
               *name = first;
    for (size_t known = suite->names->slices.count, copy = 2;
         string_set_add(arena, suite->names, name, strlen(name)) < known; copy++)
        name = string_format(arena, "%s (%zu)", first, copy);
    text_printf(&suite->cases, "    <testcase %s\">\n", name);
    suite->tests++;
}

static void add_problem(Suite *suite, bool is_failure, const char *message, const Text *details) {
    const char *tag = is_failure ? "failure" : "error";
    text_printf(&suite->cases, "      <%s message=\"%s\">%s</%s>\n", tag,
                xml_escaped(suite->cases.arena, message),
                xml_escaped(suite->cases.arena, text_string(details)), tag);
    ++*(is_failure ? &suite->failures : &suite->errors);
}

static void add_result(Suite *suite, const Report *report, const Unit *unit, const Result *result) {
    Arena *arena = suite->cases.arena;
    Text reasons = {.arena = arena}, output = {.arena = arena};
    open_case(suite, unit, result->directive->span, obligation_name(arena, result->directive));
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

static void add_suite(Suite *all, const Report *report, const Unit *unit) {
    Arena *arena = all->cases.arena;
    Suite suite = {.cases.arena = arena, .names = all->names};
    const Text warnings = add_diagnostics(&suite, unit);
    for (size_t r = 0; r < unit->results.count; r++)
        add_result(&suite, report, unit, &unit->results.items[r]);
    text_printf(&all->cases,
                "  <testsuite name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\">\n%s",
                suite_name(arena, unit), suite.tests, suite.failures, suite.errors,
                text_string(&suite.cases));
    if (warnings.length)
        text_printf(&all->cases, "    <system-err>%s</system-err>\n",
                    xml_escaped(arena, text_string(&warnings)));
    text_add(&all->cases, "  </testsuite>\n");
    all->tests += suite.tests;
    all->failures += suite.failures;
    all->errors += suite.errors;
}

void print_junit(const Report *report) {
    Suite all = {.cases.arena = arena_new(), .names = &(StringSet){.index = {0}}};
    if (report->general.diagnostics.list.count) add_suite(&all, report, &report->general);
    for (size_t u = 0; u < report->units.count; u++)
        add_suite(&all, report, report->units.items[u]);
    printf("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"spc\" tests=\"%zu\" "
           "failures=\"%zu\" errors=\"%zu\">\n%s</testsuites>\n",
           all.tests, all.failures, all.errors, text_string(&all.cases));
    arena_free(all.cases.arena);
}
