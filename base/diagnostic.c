// Collects messages, drops the repeats that unrolling causes, and draws the caret under a span.
#include "base/diagnostic.h"

#include <string.h>

#include "base/limits.h"

// How much of a long line is shown on each side of the caret, in bytes.
enum { CONTEXT_BEFORE = 100, CONTEXT_AFTER = 120 };

Diagnostics diagnostics_muted(Arena *arena) {
    return (Diagnostics){arena, .errors = LIMIT_ERRORS};
}

// Unrolling meets the same fault many times in a row, so only recent entries are compared.
static bool is_repeat(const Diagnostics *diagnostics, Span span, const char *message) {
    const size_t count = diagnostics->list.count;
    for (size_t back = 1; back <= count && back <= LIMIT_ERRORS; back++) {
        const Diagnostic *earlier = diagnostics->list.items[count - back];
        if (earlier->span.source == span.source && earlier->span.begin == span.begin &&
            !strcmp(earlier->message, message))
            return true;
    }
    return false;
}

Diagnostic *diagnose(Diagnostics *diagnostics, Severity severity, Span span, const char *format,
                     ...) {
    const bool is_error = severity != SEVERITY_WARNING;
    diagnostics->reports += is_error;
    diagnostics->remarks++;
    if (diagnostics->errors >= LIMIT_ERRORS) return NULL;
    Text message = {.arena = diagnostics->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    if (is_repeat(diagnostics, span, text_string(&message))) return NULL;
    Diagnostic *diagnostic = NEW(diagnostics->arena, Diagnostic);
    *diagnostic =
        (Diagnostic){.severity = severity, .span = span, .message = text_string(&message)};
    PUSH(diagnostics->arena, diagnostics->list, diagnostic);
    diagnostics->errors += is_error;
    if (diagnostics->errors == LIMIT_ERRORS)
        diagnostic_note(diagnostics, diagnostic, (Span){0}, "further errors are not shown");
    return diagnostic;
}

Diagnostic *advise(Diagnostics *diagnostics, Span span, const char *format, ...) {
    if (span.source && span.source->is_library) return NULL;
    Text message = {.arena = diagnostics->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    Diagnostic *warning =
        diagnose(diagnostics, SEVERITY_WARNING, span, "%s", text_string(&message));
    if (warning) warning->is_advice = true;
    return warning;
}

void diagnostic_blame_caller(Diagnostics *diagnostics, Diagnostic *diagnostic) {
    if (!diagnostic || !diagnostic->span.source || !diagnostic->span.source->is_library) return;
    for (size_t i = 0; i < diagnostic->notes.count; i++) {
        Note *notes = diagnostic->notes.items;
        const Span call = notes[i].span;
        if (!call.source || call.source->is_library) continue;
        memmove(notes + 1, notes, i * sizeof *notes);
        notes[0] =
            (Note){diagnostic->span, string_copy(diagnostics->arena, "the library finds it here")};
        diagnostic->span = call;
        return;
    }
}

void diagnostic_note(Diagnostics *diagnostics, Diagnostic *diagnostic, Span span,
                     const char *format, ...) {
    if (!diagnostic) return;
    Text message = {.arena = diagnostics->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    PUSH(diagnostics->arena, diagnostic->notes, (Note){span, text_string(&message)});
}

bool diagnostics_have(const Diagnostics *diagnostics, Severity severity) {
    for (size_t i = 0; i < diagnostics->list.count; i++)
        if (diagnostics->list.items[i]->severity == severity) return true;
    return false;
}

const char *severity_name(Severity severity) {
    return severity == SEVERITY_WARNING ? "warning" : "error";
}

static uint32_t character_start(const Source *source, uint32_t offset) {
    while (!starts_character(source->text[offset])) offset--;
    return offset;
}

// A tab becomes one space, so that the caret lines up on every terminal.
static const char *shown(Arena *arena, const Source *source, uint32_t begin, uint32_t end) {
    char *bytes = arena_copy(arena, source->text + begin, end - begin, 1);
    for (size_t i = 0; i < end - begin; i++)
        if (bytes[i] == '\t') bytes[i] = ' ';
    Text text = {.arena = arena};
    text_add_printable(&text, bytes, end - begin);
    return text_string(&text);
}

void text_add_caret(Text *text, Span span, const char *indent) {
    Arena *arena = text->arena;
    const Source *source = span.source;
    const Span line = span_line(span);
    const bool cut_before = span.begin - line.begin > CONTEXT_BEFORE;
    const bool cut_after = line.end - span.begin > CONTEXT_AFTER;
    const uint32_t first =
        cut_before ? character_start(source, span.begin - CONTEXT_BEFORE) : line.begin;
    const uint32_t last =
        cut_after ? character_start(source, span.begin + CONTEXT_AFTER) : line.end;
    const uint32_t end = span.end < last ? span.end : last;
    const char *before = shown(arena, source, first, span.begin);
    const char *marked = shown(arena, source, span.begin, end);
    const char *number = string_format(arena, "%4zu", span_start(span).line);
    text_printf(text, "%s%s | %s%s%s%s%s\n", indent, number, cut_before ? "…" : "", before, marked,
                shown(arena, source, end, last), cut_after ? "…" : "");
    text_printf(text, "%s%*s | %*s^", indent, (int)strlen(number), "",
                (int)string_width(before) + cut_before, "");
    text_repeat(text, "~", *marked ? string_width(marked) - 1 : 0);
    text_add(text, "\n");
}
