// Splits as RFC 4180 says. The separator is the one that Excel's `sep=` line names, or else the
// first of tab, semicolon and comma that the last row of data uses.
#include "sem/data/fields.h"

#include "base/budget.h"
#include "base/limits.h"
#include <string.h>

static char find_separator(const Source *source) {
    size_t end = source->length;
    while (end && strchr(" \t\n,;\"", source->text[end - 1])) end--;
    const Span line = span_line((Span){source, (uint32_t)end, (uint32_t)end});
    bool quoted = false, has_semicolon = false, has_comma = false;
    for (uint32_t at = line.begin; at < line.end; at++) {
        const char c = source->text[at];
        quoted ^= c == '"';
        if (quoted) continue;
        if (c == '\t' && at < end && at > line.begin && !strchr(",;", source->text[at - 1]))
            return '\t';
        has_semicolon |= c == ';';
        has_comma |= c == ',';
    }
    if (has_semicolon) return ';';
    if (!has_comma && memchr(source->text, '\t', end)) return '\t';
    return ',';
}

static Span trimmed(Span span) {
    const char *text = span.source->text;
    for (bool moved = true; moved && span.begin < span.end;) {
        const uint32_t length = span.end - span.begin;
        if (text[span.begin] == ' ' || text[span.begin] == '\t')
            span.begin++;
        else if (text[span.end - 1] == ' ' || text[span.end - 1] == '\t')
            span.end--;
        else if (length >= 2 && !strncmp(text + span.begin, "\xc2\xa0", 2))
            span.begin += 2;
        else if (length >= 2 && !strncmp(text + span.end - 2, "\xc2\xa0", 2))
            span.end -= 2;
        moved = span.end - span.begin < length;
    }
    return span;
}

// Leaves `*at` on the separator or line end after the field. Returns false if a quote is amiss.
static bool take_field(const Source *source, char separator, uint32_t *at, Span *field) {
    const char *text = source->text;
    while (text[*at] == ' ') ++*at;
    const bool quoted = text[*at] == '"';
    *field = (Span){source, *at + quoted, *at + quoted};
    if (quoted) {
        for (++*at; *at < source->length && (text[*at] != '"' || text[*at + 1] == '"');)
            *at += text[*at] == '"' ? 2 : 1;
        if (*at >= source->length) return false;
        field->end = (*at)++;
        while (text[*at] == ' ') ++*at;
        return *at == source->length || text[*at] == separator || text[*at] == '\n';
    }
    while (*at < source->length && text[*at] != separator && text[*at] != '\n') ++*at;
    field->end = *at;
    return true;
}

// Empty fields at the end of a row are what a spreadsheet pads it with.
static void add_row(Arena *arena, Sheet *sheet, TextRow row) {
    while (row.fields.count && row.fields.items[row.fields.count - 1].span.begin ==
                                   row.fields.items[row.fields.count - 1].span.end)
        row.fields.count--;
    if (row.fields.count) PUSH(arena, sheet->rows, row);
}

bool split_sheet(Arena *arena, Diagnostics *diagnostics, const Source *source, Sheet *sheet) {
    const bool named =
        source->length > 5 && !strncmp(source->text, "sep=", 4) && source->text[5] == '\n';
    *sheet = (Sheet){.separator = (char)(named ? source->text[4] : find_separator(source))};
    TextRow row = {.number = 1};
    size_t count = 0;
    for (uint32_t at = named ? 6 : 0; at <= source->length; at++) {
        Span field;
        budget_tick(1);
        if (!take_field(source, sheet->separator, &at, &field)) {
            diagnose(diagnostics, SEVERITY_ERROR, (Span){source, field.begin - 1, field.begin},
                     "row %zu, column %zu: this quote is not closed at the end of its field",
                     row.number, row.fields.count + 1);
            return false;
        }
        // Labels and padding count too, so there is room for as many again.
        if (++count > 2 * (size_t)LIMIT_ARRAY_ELEMENTS) {
            diagnose(diagnostics, SEVERITY_LIMIT, field,
                     "this table is too large: the limit is %d numbers", LIMIT_ARRAY_ELEMENTS);
            return false;
        }
        PUSH(arena, row.fields, (TextField){trimmed(field)});
        if (at < source->length && source->text[at] != '\n') continue;
        add_row(arena, sheet, row);
        row = (TextRow){.number = row.number + 1};
    }
    return true;
}
