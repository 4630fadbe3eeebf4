// Reads each number of a sheet's body exactly. A field that can be read in two ways is an error.
#include <ctype.h>

#include "base/budget.h"
#include "sem/data/margins.h"

// Where the field is at the edge of the numbers, it is likely that a margin was missed.
static const char *margin_hint(const Body *body, size_t row, size_t column) {
    Arena *arena = body->sheet->data->scratch;
    const size_t header = body->sheet->rows.items[row].number;
    const bool may_head = row == body->first_row && row + 1 < body->end_row &&
                          (column > body->first_column || !has_header(body)),
               may_label = column == body->first_column && column + 1 < body->end_column &&
                           (!column || kind_at(body, row, column) != FIELD_MISSING);
    if (may_head && may_label)
        return string_format(arena,
                             "; if it is the corner of a header, write 'header: %zu, labels: %zu', "
                             "and if only this column is no data, 'labels: %zu'",
                             header, column + 1, column + 1);
    if (may_head)
        return string_format(arena, "; if this row is a header, write 'header: %zu'", header);
    if (may_label)
        return string_format(arena, "; if this column holds labels, write 'labels: %zu'",
                             column + 1);
    return row + 1 < body->end_row
               ? ""
               : string_format(arena, "; if this row is no data, write 'total_rows: %zu'",
                               rows_from(body->sheet, row));
}

static bool refuse_non_number(const Body *body, size_t row, size_t column) {
    const Span field = field_span(body->sheet, row, column);
    const FieldKind kind = field_kind(field);
    const char *problem =
        kind == FIELD_BLANK ? "is empty; write 0 if that is meant"
        : kind == FIELD_DATE
            ? "is not a number, but a date; a spreadsheet may have made it of a fraction"
        : kind == FIELD_DAMAGED && field_has(field, " ,;\t")
            ? "is not a number; the fields are taken to be separated as in the last row"
            : "is not a number";
    return refuse_field(
        body->sheet, row, column,
        string_format(body->sheet->data->scratch, "%s%s", problem, margin_hint(body, row, column)));
}

static bool read_field(const Body *body, DecimalMarks marks, Arena *litter, size_t row,
                       size_t column, Rat *value) {
    const Sheet *sheet = body->sheet;
    const Span field = field_span(sheet, row, column);
    if (!field_number(litter, field, value)) return refuse_non_number(body, row, column);
    *value = rat_keep(sheet->data->arena, *value);
    arena_reset(litter);
    if (comma_problem(marks, field))
        return refuse_field(sheet, row, column, comma_problem(marks, field));
    const char *text = field.source->text + field.begin;
    if (!column || text[0] != '0' || !isdigit((unsigned char)text[1]) ||
        field.end - field.begin < 2)
        return true;
    if (sheet->separator == ',')
        return refuse_field(
            sheet, row, column,
            "is ambiguous: the comma before it may be a decimal one; use decimal points, "
            "or semicolons between columns");
    return sheet->separator != ' ' ||
           refuse_field(sheet, row, column,
                        "is ambiguous: the space before it may group thousands");
}

static bool check_width(const Body *body, size_t row) {
    const size_t own = row_width(body->sheet, row);
    if (own >= body->end_column && own <= body->width &&
        body->sheet->rows.items[row].padded_width >= body->width)
        return true;
    const bool is_second = row == body->first_row + 1;
    return refuse_field(
        body->sheet, row, own < body->width ? own : body->width,
        string_format(
            body->sheet->data->scratch, "is %s: the first row of numbers has %zu column%s%s",
            own < body->width ? "missing" : "one too many", body->width, plural(body->width),
            is_second && own > body->width ? margin_hint(body, row - 1, body->end_column) : ""));
}

static bool read_numbers(const Body *body, DataTable *table, DecimalMarks marks) {
    Arena *litter = arena_new();
    Rat *next = table->values;
    bool fine = true;
    for (size_t row = body->first_row; fine && row < body->end_row; row++) {
        for (size_t column = body->first_column;
             fine && column < body->end_column && column < row_width(body->sheet, row); column++) {
            budget_tick(16);
            fine = read_field(body, marks, litter, row, column, next++);
        }
        fine = fine && check_width(body, row);
    }
    arena_free(litter);
    return fine;
}

static DecimalMarks survey_marks(const Body *body) {
    DecimalMarks marks = {false, false};
    for (size_t row = body->first_row; row < body->end_row; row++) {
        budget_tick(body->width);
        for (size_t column = body->first_column; column < body->end_column; column++)
            note_decimal_marks(&marks, field_span(body->sheet, row, column));
    }
    return marks;
}

// A header that is wider than the numbers stands over a column that is empty throughout.
static bool fits_its_header(const Body *body) {
    const Sheet *sheet = body->sheet;
    const size_t row = body->first_row;
    return !has_header(body) || body->given.is_given[MARGIN_HEADER] || sheet->separator == ' ' ||
           row_width(sheet, row - 1) <= body->width ||
           sheet->rows.items[row - 1].number + 1 != sheet->rows.items[row].number ||
           refuse_field(sheet, row, body->width, "is missing: the header has more columns");
}

// "0,5" and "0,25" may be two rows of two integers, or one column of decimals.
static bool commas_are_separators(const Body *body, const DataTable *table, DecimalMarks marks) {
    bool may_be_decimals = !has_header(body) && body->sheet->separator == ',' &&
                           table->columns == 2 && !marks.has_point,
         any_large = false;
    for (size_t i = 0; may_be_decimals && i < table->rows * table->columns; i++) {
        may_be_decimals = i % 2 ? rat_is_integer(table->values[i]) : rat_is_zero(table->values[i]);
        any_large |= !rat_below(table->values[i], 2);
    }
    return !may_be_decimals || !any_large ||
           refuse_field(
               body->sheet, body->first_row, body->first_column,
               "is ambiguous: the commas may be decimal ones; add a header that names each column");
}

bool read_table(const DataSource *data, Margins given, DataTable *table) {
    Sheet sheet;
    Body body;
    if (!split_sheet(data, guess_separator(data->source, given.widths[MARGIN_TOTAL_ROWS]), SIZE_MAX,
                     &sheet) ||
        !find_body(&sheet, given, &body) ||
        !allocate_table(data, body.end_row - body.first_row, body.end_column - body.first_column,
                        table))
        return false;
    table->margins = margins_of(&body);
    const DecimalMarks marks = survey_marks(&body);
    return read_numbers(&body, table, marks) && fits_its_header(&body) &&
           commas_are_separators(&body, table, marks) && check_guesses(&body, table);
}
