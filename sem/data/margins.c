// Takes the margins that are given, and guesses the others. Headings are the rows of words at the
// top. Labels are a first column that starts and ends with a word, or stands under an empty corner.
#include "sem/data/margins.h"

#include <stdio.h>

#include "base/budget.h"

const char *margin_name(Margin margin) {
    static const char *const names[MARGIN_COUNT] = {[MARGIN_HEADER] = "header",
                                                    [MARGIN_LABELS] = "labels",
                                                    [MARGIN_TOTAL_ROWS] = "total_rows",
                                                    [MARGIN_TOTAL_COLUMNS] = "total_columns"};
    return names[margin];
}

static bool may_name(FieldKind kind) {
    return kind == FIELD_WORD || kind == FIELD_DATE || kind == FIELD_STAND_IN;
}

static bool is_heading(const Body *body, size_t row) {
    for (size_t column = body->given.widths[MARGIN_LABELS]; column < row_width(body->sheet, row);
         column++) {
        const FieldKind kind = kind_at(body, row, column);
        budget_tick(4);
        if (kind != FIELD_BLANK && !may_name(kind)) return false;
    }
    return true;
}

static bool is_number_at(const Body *body, size_t row, size_t column, size_t number) {
    char text[24];
    snprintf(text, sizeof text, "%zu", number);
    return field_is(field_span(body->sheet, row, column), text);
}

bool counts_columns(const Body *body, size_t row, size_t first) {
    const size_t start = is_number_at(body, row, first, 1), width = row_width(body->sheet, row);
    for (size_t column = first; column < width; column++)
        if (!is_number_at(body, row, column, start + column - first)) return false;
    return first < width;
}

static bool counts_rows(const Body *body, size_t first, size_t column) {
    const size_t start = is_number_at(body, first, column, 1);
    for (size_t row = first; row < body->end_row; row++)
        if (!is_number_at(body, row, column, start + row - first)) return false;
    return true;
}

static bool is_blank_from(const Body *body, size_t row, size_t column) {
    for (; row < body->end_row; row++) {
        budget_tick(1);
        if (kind_at(body, row, column) != FIELD_BLANK) return false;
    }
    return true;
}

// With spaces between the fields there is no empty corner, and the header is one field short.
static bool lacks_its_corner(const Body *body, size_t header) {
    return body->sheet->separator == ' ' && header + 1 < body->end_row &&
           row_width(body->sheet, header) + 1 == row_width(body->sheet, header + 1);
}

// `corner` is the last column of labels, if there is one.
static bool is_numbered_header(const Body *body, size_t row, size_t corner) {
    if (lacks_its_corner(body, row)) return counts_columns(body, row, 0);
    return kind_at(body, row, corner) == FIELD_BLANK && row + 1 < body->end_row &&
           counts_columns(body, row, corner + 1);
}

static bool has_labels(const Body *body, size_t column) {
    const size_t row = body->first_row;
    if (row && lacks_its_corner(body, row - 1) && counts_rows(body, row, column)) return true;
    if (row && kind_at(body, row - 1, column) == FIELD_BLANK &&
        row_width(body->sheet, row - 1) == row_width(body->sheet, row))
        return true;
    const FieldKind first = kind_at(body, row, column),
                    last = kind_at(body, body->end_row - 1, column);
    if (!may_name(first) || !may_name(last)) return false;
    for (size_t at = row; at < body->end_row; at++)
        if (may_name(kind_at(body, at, column)) && kind_at(body, at, column) != FIELD_STAND_IN)
            return true;
    return false;
}

static void find_corner(Body *body) {
    const Margins given = body->given;
    const Sheet *sheet = body->sheet;
    size_t row = 0, column = given.widths[MARGIN_LABELS];
    while (row < body->end_row && (given.is_given[MARGIN_HEADER] ? sheet->rows.items[row].number <=
                                                                       given.widths[MARGIN_HEADER]
                                                                 : is_heading(body, row)))
        row++;
    body->first_row = row;
    if (row == body->end_row) return;
    while (!given.is_given[MARGIN_LABELS] && is_blank_from(body, row, column)) column++;
    if (!given.is_given[MARGIN_HEADER] && (!given.is_given[MARGIN_LABELS] || column))
        body->first_row += is_numbered_header(body, row, column - given.is_given[MARGIN_LABELS]);
    body->first_column = column + (!given.is_given[MARGIN_LABELS] && has_labels(body, column));
}

static bool is_as_wide_as_the_numbers(const Body *body, size_t row) {
    return row_width(body->sheet, row) + 1 >= body->width && row_width(body->sheet, row) > 1;
}

bool has_header(const Body *body) {
    return body->first_row && is_as_wide_as_the_numbers(body, body->first_row - 1);
}

static bool has_over_the_numbers(const Body *body, size_t row, FieldKind kind) {
    for (size_t column = body->first_column; column < row_width(body->sheet, row); column++)
        if (kind_at(body, row, column) == kind) return true;
    return false;
}

// Of a row that has no word over the numbers, nor has any row under it: either something that
// stands for a number, or its place under the one header, shows that it is one of theirs.
static bool is_row_of_data(const Body *body, size_t row, size_t headers_above) {
    if (body->sheet->rows.items[row].padded_width < body->width) return false;
    if (row_width(body->sheet, row) <= body->first_column) return headers_above == 1;
    if (body->first_column && kind_at(body, row, body->first_column - 1) == FIELD_BLANK)
        return false;
    return (headers_above || has_over_the_numbers(body, row, FIELD_STAND_IN)) &&
           is_heading(body, row);
}

static bool keeps_every_row(const Body *body) {
    size_t headers = 0, wordless = body->first_row;
    while (wordless && !has_over_the_numbers(body, wordless - 1, FIELD_WORD)) wordless--;
    for (size_t row = 0; !body->given.is_given[MARGIN_HEADER] && row < body->first_row; row++) {
        if (row >= wordless && is_row_of_data(body, row, headers))
            return refuse_field(
                body->sheet, row, body->first_column,
                string_format(body->sheet->data->scratch,
                              "is %s; if this row is part of the header, write 'header: %zu'",
                              kind_at(body, row, body->first_column) == FIELD_BLANK
                                  ? "empty"
                                  : "not a number",
                              margins_of(body).widths[MARGIN_HEADER]));
        headers += row_width(body->sheet, row) >= body->width ||
                   (body->sheet->separator == ' ' && is_as_wide_as_the_numbers(body, row));
    }
    return true;
}

// Columns that are skipped on the right may have gaps, or nothing but their heading.
static size_t body_width(const Body *body) {
    const Sheet *sheet = body->sheet;
    const TextRow first = sheet->rows.items[body->first_row];
    size_t width = first.width;
    for (size_t row = body->first_row - (body->first_row > 0);
         body->given.widths[MARGIN_TOTAL_COLUMNS] && row < body->end_row; row++)
        if (row_width(sheet, row) > width && row_width(sheet, row) <= first.padded_width)
            width = row_width(sheet, row);
    return width;
}

bool find_body(const Sheet *sheet, Margins given, Body *body) {
    const size_t right = given.widths[MARGIN_TOTAL_COLUMNS];
    *body = (Body){sheet, given, .end_row = sheet->rows.count};
    while (body->end_row && rows_from(sheet, body->end_row - 1) <= given.widths[MARGIN_TOTAL_ROWS])
        body->end_row--;
    find_corner(body);
    if (body->first_row < body->end_row) body->width = body_width(body);
    if (body->width > body->first_column + right) {
        body->end_column = body->width - right;
        return keeps_every_row(body);
    }
    bool is_any_given = false;
    for (Margin margin = 0; margin < MARGIN_COUNT; margin++)
        is_any_given |= given.widths[margin] > 0;
    diagnose(sheet->data->diagnostics, SEVERITY_ERROR, (Span){sheet->data->source, 0, 0},
             "there is no row of numbers in this file%s",
             is_any_given ? ", beyond what is to be skipped" : "; 'columns' reads words");
    return false;
}

Margins margins_of(const Body *body) {
    Margins margins = body->given;
    margins.widths[MARGIN_HEADER] = body->sheet->rows.items[body->first_row].number - 1;
    margins.widths[MARGIN_LABELS] = body->first_column;
    return margins;
}
