// `--format sarif`: SARIF 2.1.0. Only what needs attention is a result, as code scanning expects.
#include <string.h>

#include "base/budget.h"
#include "cli/report/report.h"
#include <limits.h>
#include <stdlib.h>

typedef enum { RULE_FAILS, RULE_UNDECIDED, RULE_ERROR, RULE_WARNING } Rule;

static const struct {
    const char *id, *level, *summary, *help;
} rules[] = {
    {"fails", "error", "An obligation fails",
     "The message gives a counterexample. 'spc --attack DIR' writes one that can be replayed."},
    {"undecided", "warning", "An obligation is undecided",
     "Nothing is known either way. The message says what stood in the way."},
    {"error", "error", "The source has an error or passes a limit",
     "What the error affects was not checked."},
    {"warning", "warning", "A proof may prove less than it seems to",
     "'spc --strict=all' makes this an error."},
};

static bool climbs(const char *path) {
    for (const char *at = strstr(path, ".."); at; at = strstr(at + 1, ".."))
        if ((at == path || at[-1] == '/') && (at[2] == '/' || !at[2])) return true;
    return false;
}

// A URI may hold no "..". Links make that a matter for the file system, which gives an absolute
// path; one under the working folder is made relative again.
static const char *without_climbs(Arena *arena, const char *path) {
    char resolved[PATH_MAX], here[PATH_MAX];
    if (!climbs(path)) return path;
    const char *slash = strrchr(path, '/');
    if (!slash || !realpath(string_format(arena, "%.*s/", (int)(slash - path), path), resolved))
        return slash ? slash + 1 : "_";
    const char *whole =
        string_format(arena, "%s%s", strcmp(resolved, "/") != 0 ? resolved : "", slash);
    const size_t length = realpath(".", here) ? strlen(here) : 0;
    return length && !strncmp(whole, here, length) && whole[length] == '/' ? whole + length + 1
                                                                           : whole;
}

static const char *uri_of(Arena *arena, const char *path) {
    Text uri = {.arena = arena};
    path = without_climbs(arena, path);
    while (path[0] == '.' && path[1] == '/') path += 1 + strspn(path + 1, "/");
    if (*path == '/') text_add(&uri, "file://");
    text_add_uri_path(&uri, path);
    return text_string(&uri);
}

static json_t *location_of(Arena *arena, const Unit *unit, Span span) {
    const Position start = span.source ? span_start(span) : (Position){1, 1};
    const Position end = span.source ? span_end(span) : start;
    return json_pack("{s{s{ss} s{sI sI sI sI}}}", "physicalLocation", "artifactLocation", "uri",
                     uri_of(arena, span.source ? span.source->path : unit->path), "region",
                     "startLine", (json_int_t)start.line, "startColumn", (json_int_t)start.column,
                     "endLine", (json_int_t)end.line, "endColumn", (json_int_t)end.column);
}

// SARIF reads "[text](target)" in a message as a link, and "{0}" as a placeholder.
static json_t *message_of(Arena *arena, const char *message) {
    Text text = {.arena = arena};
    for (const char *at = message; *at; at++) {
        text_append(&text, at, 1);
        if (*at == '{' || *at == '}') text_append(&text, at, 1);
        if (at[0] == ']' && at[1] == '(') text_add(&text, " ");
    }
    return json_pack("{so}", "text", json_text(text_string(&text)));
}

static json_t *finding(Arena *arena, const Unit *unit, Rule rule, Span span, const char *message) {
    return json_pack("{ss si ss so s[o]}", "ruleId", rules[rule].id, "ruleIndex", (int)rule,
                     "level", rules[rule].level, "message", message_of(arena, message), "locations",
                     location_of(arena, unit, span));
}

static bool is_in_a_file(Span span) {
    return span.source && !span.source->is_library && !span.source->is_option;
}

// The library and the options are in no file, so an error there is placed where a file leads to it.
static Span place_in_a_file(const Diagnostic *diagnostic) {
    Span span = diagnostic->span;
    for (size_t i = 0; !is_in_a_file(span) && i < diagnostic->notes.count; i++)
        span = diagnostic->notes.items[i].span;
    return is_in_a_file(span) ? span : (Span){0};
}

// With no place of its own, a message about an option must say which.
static const char *diagnostic_text(Arena *arena, const Diagnostic *diagnostic) {
    const Source *source = diagnostic->span.source;
    return source && source->is_option
               ? string_format(arena, "%s: %s", string_printable(arena, source->path),
                               diagnostic->message)
               : diagnostic->message;
}

static json_t *findings_of(Report *report) {
    return report->draft = report->draft ? report->draft : json_array();
}

static void add_findings(Report *report, const Unit *unit) {
    Arena *arena = arena_new();
    json_t *findings = findings_of(report);
    for (size_t i = 0; i < unit->diagnostics.list.count; i++) {
        const Diagnostic *diagnostic = unit->diagnostics.list.items[i];
        json_array_append_new(
            findings, finding(arena, unit,
                              diagnostic->severity == SEVERITY_WARNING ? RULE_WARNING : RULE_ERROR,
                              place_in_a_file(diagnostic),
                              string_format(arena, "%s%s", diagnostic_text(arena, diagnostic),
                                            sweep_phrase(arena, unit))));
    }
    for (size_t r = 0; r < unit->results.count; r++) {
        const Result *result = &unit->results.items[r];
        if (result->verdict != VERDICT_FAILS && result->verdict != VERDICT_UNDECIDED) continue;
        Text message = {.arena = arena};
        text_printf(&message, "%s: %s%s\n", verdict_name(result->verdict),
                    obligation_name(arena, result->directive), sweep_phrase(arena, unit));
        const char *inferred = inference_phrase(arena, result);
        if (*inferred) text_printf(&message, "  (%s)\n", inferred);
        add_reasons(&message, report, unit->module, result);
        json_array_append_new(
            findings,
            finding(arena, unit, result->verdict == VERDICT_FAILS ? RULE_FAILS : RULE_UNDECIDED,
                    result->directive->span, text_string(&message)));
    }
    arena_free(arena);
}

static json_t *driver(void) {
    json_t *list = json_array();
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        json_array_append_new(list, json_pack("{ss s{ss} s{ss} s{ss} s{ss}}", "id", rules[i].id,
                                              "shortDescription", "text", rules[i].summary,
                                              "fullDescription", "text", rules[i].summary, "help",
                                              "text", rules[i].help, "defaultConfiguration",
                                              "level", rules[i].level));
    return json_pack("{ss ss so}", "name", "spc", "version", SPC_VERSION, "rules", list);
}

static void finish_sarif(Report *report) {
    Arena *arena = arena_new();
    json_t *notifications = json_array();
    for (size_t i = 0; i < report->general.diagnostics.list.count; i++)
        json_array_append_new(
            notifications,
            json_pack(
                "{ss so}", "level",
                report->general.diagnostics.list.items[i]->severity == SEVERITY_WARNING ? "warning"
                                                                                        : "error",
                "message",
                message_of(arena,
                           diagnostic_text(arena, report->general.diagnostics.list.items[i]))));
    if (report->options.split.count > 1)
        json_array_append_new(notifications,
                              json_pack("{ss so}", "level", "note", "message",
                                        message_of(arena, summary_phrase(arena, report))));
    const bool completed = !tally_report(report).errors && !budget_interrupted();
    print_and_release(json_pack("{ss ss s[{s{so} s[{sb so}] ss so}]}", "$schema",
                                "https://json.schemastore.org/sarif-2.1.0.json", "version", "2.1.0",
                                "runs", "tool", "driver", driver(), "invocations",
                                "executionSuccessful", completed, "toolExecutionNotifications",
                                notifications, "columnKind", "unicodeCodePoints", "results",
                                findings_of(report)),
                      0);
    printf("\n");
    arena_free(arena);
}

const ReportFormat sarif_format = {add_findings, finish_sarif};
