// Errors and results as the protocol's diagnostics. A document shows only its own, so what lies in
// another file is marked at the call or the import that leads there, with a link.
#include <string.h>

#include "cli/lsp/server.h"

enum { WIDEST_SUMMARY = 100, LONGEST_MESSAGE = 20000 };

json_t *mark_new(json_t *range, int severity, const char *code, const char *message) {
    return json_pack("{sO si ss* ss so}", "range", range, "severity", severity, "code", code,
                     "source", "spc", "message", json_text(message));
}

// A mark on many lines would bury the others there.
static json_t *first_line_of(Span span) {
    if (!span.source) return first_range();
    const Span line = span_line(span);
    return range_of((Span){span.source, span.begin, span.end < line.end ? span.end : line.end});
}

json_t *range_of_directive(const Directive *directive) {
    return first_line_of(directive->span);
}

static bool add_link(const Study *study, json_t *mark, Span span, const char *message) {
    json_t *location = location_of(study->server, study->arena, span);
    if (!location) return false;
    if (!json_object_get(mark, "relatedInformation"))
        json_object_set_new(mark, "relatedInformation", json_array());
    json_array_append_new(
        json_object_get(mark, "relatedInformation"),
        json_pack("{so so}", "location", location, "message", json_text(message)));
    return true;
}

static Span place_at_home(const Study *study, const Diagnostic *diagnostic) {
    if (diagnostic->span.source == study->source) return diagnostic->span;
    for (size_t i = 0; i < diagnostic->notes.count; i++)
        if (diagnostic->notes.items[i].span.source == study->source)
            return diagnostic->notes.items[i].span;
    for (size_t i = 0; diagnostic->span.source && i < study->editing.imports.count; i++)
        if (study->editing.imports.items[i].source == diagnostic->span.source)
            return study->editing.imports.items[i].outermost->span;
    return (Span){0};
}

static const char *short_place(Arena *arena, Span span) {
    const char *path = span.source->path, *slash = strrchr(path, '/');
    if (span.source->is_option) return string_printable(arena, path);
    return string_format(arena, "%s:%zu", string_printable(arena, slash ? slash + 1 : path),
                         span_start(span).line);
}

static json_t *mark_of_diagnostic(const Study *study, const Diagnostic *diagnostic) {
    const bool is_elsewhere = diagnostic->span.source && diagnostic->span.source != study->source;
    const bool is_warning = severity_under(study->server->options, diagnostic) == SEVERITY_WARNING;
    json_t *mark = mark_new(first_line_of(place_at_home(study, diagnostic)),
                            is_warning ? MARK_WARNING : MARK_ERROR, NULL, "");
    Text message = {.arena = study->arena};
    if (is_elsewhere) text_printf(&message, "in %s: ", short_place(study->arena, diagnostic->span));
    if (is_elsewhere) add_link(study, mark, diagnostic->span, diagnostic->message);
    text_add(&message, diagnostic->message);
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        const Note note = diagnostic->notes.items[i];
        if (!add_link(study, mark, note.span, note.message))
            text_printf(&message, "\n%s", note.message);
    }
    json_object_set_new(mark, "message", json_text(text_string(&message)));
    return mark;
}

json_t *marks_of_diagnostics(const Study *study, const Diagnostics *diagnostics, size_t first) {
    json_t *marks = json_array();
    for (size_t i = first; i < diagnostics->list.count; i++)
        json_array_append_new(marks, mark_of_diagnostic(study, diagnostics->list.items[i]));
    return marks;
}

json_t *add_verdict(const Server *server, json_t *news, json_t *range, const char *word,
                    const char *summary, const char *message) {
    const bool is_fine = !strcmp(word, "holds") || !strcmp(word, "value");
    json_array_append_new(json_object_get(news, "verdicts"),
                          json_pack("{sO ss so so}", "range", range, "verdict", word, "summary",
                                    json_text(summary), "message", json_text(message)));
    json_t *mark = mark_new(range,
                            is_fine                      ? server->client.verdict_severity
                            : !strcmp(word, "undecided") ? MARK_WARNING
                                                         : MARK_ERROR,
                            word, message);
    if (!is_fine || !server->client.draws_verdicts)
        json_array_append_new(json_object_get(news, "diagnostics"), mark);
    return mark;
}

// The editor's own options are out of its user's sight, so the verdict names each -D. One that
// fits no constant is no error, since it serves every file; but it may be a misspelling.
static const char *overrides_phrase(const Study *study) {
    Text text = {.arena = study->arena};
    for (size_t i = 0; i < study->definitions.count; i++) {
        const Definition *definition = &study->definitions.items[i];
        if (definition->used)
            text_printf(&text, " [-D %s=%s]", string_printable(study->arena, definition->name),
                        span_excerpt(study->arena, definition->value->span, WIDEST_SUMMARY));
        else
            text_printf(&text, " [no constant for -D %s]",
                        string_printable(study->arena, definition->name));
    }
    return text_string(&text);
}

// One line: the verdict, or the values that a `print` gives.
static const char *summary_of(const Study *study, const Result *result) {
    Text text = {.arena = study->arena};
    for (size_t i = 0;
         is_finished_output(result) && i < result->observer_count && text.length < WIDEST_SUMMARY;
         i++) {
        if (!result->judgements[i].value.text) continue;
        text_add(&text, text.length ? "; " : "");
        if (result->observer_count > 1)
            text_printf(&text, "%s: ", result_observer(result, i)->name);
        text_add(&text, figure_string(study->arena, result->judgements[i].value));
    }
    return string_format(study->arena, "%s%s",
                         text.length ? string_clip(study->arena, text_string(&text), WIDEST_SUMMARY)
                                     : result_word(result),
                         overrides_phrase(study));
}

static const char *message_of(const Study *study, const Report *report, const Unit *unit,
                              const Result *result) {
    const char *qualifiers = qualifiers_phrase(study->arena, result);
    Text text = {.arena = study->arena};
    text_printf(&text, *qualifiers ? "%s  (%s)\n" : "%s%s\n", summary_of(study, result),
                qualifiers);
    add_reasons(&text, report, unit->module, result);
    const bool is_all_said = result->directive->kind == DIRECTIVE_PRINT &&
                             result->observer_count == 1 && !report->options.stats &&
                             !strstr(summary_of(study, result), "…");
    if (!is_all_said) add_output(&text, report, unit->module, result);
    return string_clip(study->arena,
                       string_format(study->arena, "%.*s", (int)text.length - 1, text.bytes),
                       LONGEST_MESSAGE);
}

// The step is marked where it stands, or else at the innermost call in this file.
static void add_blame(const Study *study, json_t *news, json_t *verdict, const Directive *directive,
                      Blame blame, const char *code, const char *message) {
    Span place = blame.span;
    for (const Call *call = blame.call; call && place.source != study->source; call = call->caller)
        place = call->span;
    add_link(study, verdict, blame.span, message);
    if (place.source != study->source ||
        (blame.span.source != study->source && span_contains(directive->span, place)))
        return;
    json_t *mark = mark_new(first_line_of(place), MARK_ERROR, code,
                            string_format(study->arena, "%s, so the claim at line %zu fails",
                                          message, span_start(directive->span).line));
    add_link(study, mark, directive->span, obligation_name(study->arena, directive));
    json_array_append_new(json_object_get(news, "diagnostics"), mark);
}

void add_result(const Study *study, json_t *news, const Report *report, const Unit *unit,
                const Result *result) {
    const Directive *directive = result->directive;
    json_t *verdict =
        add_verdict(study->server, news, range_of_directive(directive),
                    is_finished_output(result) ? "value" : verdict_name(result->verdict),
                    summary_of(study, result), message_of(study, report, unit, result));
    const Blames blames = blames_of(study->arena, result);
    for (size_t i = 0; i < blames.count; i++) {
        const char *who = result_observer(result, first_observer_with(result, VERDICT_FAILS))->name;
        add_blame(study, news, verdict, directive, blames.items[i], blame_word(blames.items[i]),
                  string_format(study->arena,
                                blames.items[i].is_lie ? "the attack of %s turns on this pick"
                                                       : "this leaks to %s",
                                who));
    }
    for (size_t i = 0; result->verdict == VERDICT_FAILS && i < directive->violations.count; i++) {
        const Violation *violation = &directive->violations.items[i];
        add_blame(study, news, verdict, directive, (Blame){violation->span, violation->call, false},
                  "not-local",
                  string_format(study->arena, "%s perform this %s",
                                performer_phrase(study->arena, violation, "no"), violation->what));
    }
}
