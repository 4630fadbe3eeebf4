// Splits as RFC 4180 says. Where spaces separate the fields, any number of them counts as one, and
// a line that starts with '#' is a comment, as numpy writes it.
#include "sem/data/fields.h"

#include <string.h>

#include "base/budget.h"
#include "base/limits.h"
#include "sem/data/field_value.h"

enum { SEP_LINE_LENGTH = 6, WIDEST_FIELD = 30 };

static bool has_sep_line(const Source *source) {
    return source->length >= SEP_LINE_LENGTH && !strncmp(source->text, "sep=", 4) &&
           source->text[5] == '\n';
}

// A row whose label starts with '#' has a number after its last separator.
static bool is_comment(Span line) {
    const char *text = line.source->text;
    Span last = {line.source, line.end, line.end};
    while (last.begin > line.begin && !strchr(",;\t", text[last.begin - 1])) last.begin--;
    while (last.begin < last.end && strchr(" \"", text[last.begin])) last.begin++;
    return text[line.begin] == '#' && field_kind(last) != FIELD_NUMBER;
}

// The last line before `end` that holds anything, without what pads it.
static Span last_line(const Source *source, uint32_t end) {
    while (end && strchr(" \t\n,;\"", source->text[end - 1])) end--;
    return (Span){source, span_line((Span){source, end, end}).begin, end};
}

// "25 %" and "1 / 2" are one field.
static bool has_spaced_fields(Span line) {
    while (line.begin < line.end && line.source->text[line.begin] == ' ') line.begin++;
    return memchr(line.source->text + line.begin, ' ', line.end - line.begin) &&
           field_kind(line) != FIELD_NUMBER;
}

char guess_separator(const Source *source, size_t skipped) {
    if (has_sep_line(source)) return source->text[4];
    uint32_t end = (uint32_t)source->length;
    while (end && strchr(" \n", source->text[end - 1])) end--;
    while (end && skipped) skipped -= source->text[--end] == '\n';
    Span data = last_line(source, end);
    while (data.begin && is_comment(data)) data = last_line(source, data.begin);
    const Span line = span_line(data);
    bool quoted = false, has_semicolon = false, has_comma = false;
    for (uint32_t at = line.begin; at < line.end; at++) {
        const char c = source->text[at];
        quoted ^= c == '"';
        if (quoted) continue;
        if (c == '\t' && at < data.end && at > line.begin && !strchr(",;", source->text[at - 1]))
            return '\t';
        has_semicolon |= c == ';';
        has_comma |= c == ',';
    }
    if (has_semicolon || has_comma) return has_semicolon ? ';' : ',';
    if (memchr(source->text, '\t', data.end)) return '\t';
    return has_spaced_fields(data) ? ' ' : ',';
}

static TextField trimmed(const char *text, TextField field) {
    for (bool moved = true; moved && field.begin < field.end;) {
        const uint32_t length = field.end - field.begin;
        if (text[field.begin] == ' ' || text[field.begin] == '\t')
            field.begin++;
        else if (text[field.end - 1] == ' ' || text[field.end - 1] == '\t')
            field.end--;
        else if (length >= 2 && !memcmp(text + field.begin, "\xc2\xa0", 2))
            field.begin += 2;
        else if (length >= 2 && !memcmp(text + field.end - 2, "\xc2\xa0", 2))
            field.end -= 2;
        moved = field.end - field.begin < length;
    }
    return field;
}

// Leaves `*at` on the separator or line end after the field. Returns false if a quote is amiss.
static bool take_field(const Source *source, char separator, uint32_t *at, TextField *field) {
    const char *text = source->text;
    while (text[*at] == ' ') ++*at;
    const bool quoted = text[*at] == '"';
    *field = (TextField){*at + quoted, *at + quoted};
    if (quoted) {
        for (++*at; *at < source->length && (text[*at] != '"' || text[*at + 1] == '"');)
            *at += text[*at] == '"' ? 2 : 1;
        if (*at >= source->length) return false;
        field->end = (*at)++;
        while (text[*at] == ' ' && separator != ' ') ++*at;
        return *at == source->length || text[*at] == separator || text[*at] == '\n';
    }
    while (*at < source->length && text[*at] != separator && text[*at] != '\n') ++*at;
    field->end = *at;
    return true;
}

// Empty fields at the end of a row are what a spreadsheet pads it with.
static void add_row(Sheet *sheet, TextRow row) {
    const TextField *fields = sheet->fields.items + row.first;
    row.width = row.padded_width;
    while (row.width && fields[row.width - 1].begin == fields[row.width - 1].end) row.width--;
    const bool is_quoted = fields->begin && sheet->data->source->text[fields->begin - 1] == '"';
    const bool has_fields = row.padded_width > 1 || is_quoted;
    if (row.width)
        PUSH(sheet->data->scratch, sheet->rows, row);
    else if (has_fields)
        PUSH(sheet->data->scratch, sheet->empty_rows, row);
    if (row.width || has_fields) sheet->last_number = row.number;
    sheet->fields.count = row.first + (row.width ? row.width : has_fields);
}

static bool refuse_size(const DataSource *data) {
    diagnose(data->diagnostics, SEVERITY_LIMIT, (Span){data->source, 0, 0},
             "this table is too large: the limit is %d numbers", LIMIT_TABLE_CELLS);
    return false;
}

// Leaves `*at` on the line end after the row.
static bool take_row(Sheet *sheet, uint32_t number, uint32_t *at) {
    const Source *source = sheet->data->source;
    TextRow row = {number, (uint32_t)sheet->fields.count, 0, 0};
    for (;; ++*at) {
        TextField field;
        budget_tick(1);
        if (!take_field(source, sheet->separator, at, &field)) {
            diagnose(sheet->data->diagnostics, SEVERITY_ERROR,
                     (Span){source, field.begin - 1, field.begin},
                     "row %u, column %u: this quote is not closed at the end of its field", number,
                     row.padded_width + 1);
            return false;
        }
        // Labels and other columns count too, so there is room for several times as many.
        if (sheet->fields.count == 4 * (size_t)LIMIT_TABLE_CELLS) {
            return refuse_size(sheet->data);
        }
        PUSH(sheet->data->scratch, sheet->fields, trimmed(source->text, field));
        row.padded_width++;
        if (sheet->separator == ' ' && source->text[*at + strspn(source->text + *at, " ")] == '\n')
            *at += (uint32_t)strspn(source->text + *at, " ");
        if (*at == source->length || source->text[*at] == '\n') break;
    }
    add_row(sheet, row);
    return true;
}

bool split_sheet(const DataSource *data, char separator, size_t most_rows, Sheet *sheet) {
    const Source *source = data->source;
    *sheet = (Sheet){data, separator, .rows = {0}};
    uint32_t number = 1;
    for (uint32_t at = has_sep_line(source) ? SEP_LINE_LENGTH : 0;
         at <= source->length && sheet->rows.count < most_rows; at++, number++) {
        if (separator == ' ' && source->text[at] == '#') {
            at = span_line((Span){source, at, at}).end;
            sheet->last_number = number;
        } else if (!take_row(sheet, number, &at)) {
            return false;
        }
    }
    return true;
}

Span field_span(const Sheet *sheet, size_t row, size_t column) {
    const TextRow line = sheet->rows.items[row];
    const TextField field =
        sheet->fields.items[line.first + (column < line.width ? column : line.width - 1)];
    return (Span){sheet->data->source, column < line.width ? field.begin : field.end, field.end};
}

const char *field_phrase(const Sheet *sheet, size_t row, size_t column) {
    Arena *arena = sheet->data->scratch;
    const char *text = span_excerpt(arena, field_span(sheet, row, column), WIDEST_FIELD);
    return string_format(arena, "row %u, column %zu: %s%s%s", sheet->rows.items[row].number,
                         column + 1, *text ? "'" : "the field", text, *text ? "'" : "");
}

bool refuse_field(const Sheet *sheet, size_t row, size_t column, const char *problem) {
    diagnose(sheet->data->diagnostics, SEVERITY_ERROR, field_span(sheet, row, column), "%s %s",
             field_phrase(sheet, row, column), problem);
    return false;
}

bool allocate_table(const DataSource *data, size_t rows, size_t columns, DataTable *table) {
    if (rows * columns > LIMIT_TABLE_CELLS) return refuse_size(data);
    *table = (DataTable){rows, columns, arena_alloc(data->scratch, rows * columns, sizeof(Rat)),
                         .words = NULL};
    return true;
}

const char *shape_phrase(const Sheet *sheet, const DataTable *table) {
    return string_format(sheet->data->scratch,
                         "as it is read, the table has %zu row%s and %zu column%s", table->rows,
                         plural(table->rows), table->columns, plural(table->columns));
}

void warn_of_empty_rows(const Sheet *sheet, size_t after, size_t end_row, const DataTable *table) {
    for (size_t i = 0; i < sheet->empty_rows.count; i++) {
        const TextRow row = sheet->empty_rows.items[i];
        if (row.number <= after || row.number > sheet->rows.items[end_row - 1].number) continue;
        const TextField field = sheet->fields.items[row.first];
        advise(sheet->data->diagnostics, (Span){sheet->data->source, field.begin, field.end},
               "row %u is skipped, as its fields are empty; %s; fill it in, or remove it",
               row.number, shape_phrase(sheet, table));
        return;
    }
}
