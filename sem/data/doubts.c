// Second thoughts about a table that has been read: a first row or column that may number the
// others, a last one that may add them up, and skipped rows or columns that may be data. Each names
// the shape that was read, and the argument that settles it. Floating point here decides only
// whether to ask.
#include <math.h>

#include "base/budget.h"
#include "sem/data/margins.h"

// The rows of a table, or its columns.
typedef struct {
    const Rat *values;
    size_t count, length;
    size_t line_step, item_step;
} Lines;

static Lines rows_of(const DataTable *table) {
    return (Lines){table->values, table->rows, table->columns, table->columns, 1};
}

static Lines columns_of(const DataTable *table) {
    return (Lines){table->values, table->columns, table->rows, 1, table->columns};
}

static Rat item(Lines lines, size_t line, size_t position) {
    budget_tick(1);
    return lines.values[line * lines.line_step + position * lines.item_step];
}

static double sum_of(Lines lines, size_t line, size_t first, size_t end) {
    double sum = 0;
    for (size_t position = first; position < end; position++)
        sum += rat_approximate(item(lines, line, position));
    return sum;
}

// Whether each row from `first` to `end`, less its first `skipped` columns, is a distribution.
static bool add_up_to_one(const DataTable *table, size_t first, size_t end, size_t skipped) {
    const double rounding = 0.011;
    for (size_t row = first; row < end; row++)
        if (fabs(sum_of(rows_of(table), row, skipped, table->columns) - 1) > rounding) return false;
    return true;
}

static bool has_fraction(Lines lines, size_t first, size_t end) {
    for (size_t line = first; line < end; line++)
        for (size_t position = 0; position < lines.length; position++)
            if (!rat_is_integer(item(lines, line, position))) return true;
    return false;
}

static bool starts_above_the_others(Lines lines) {
    for (size_t line = 1; line < lines.count; line++)
        for (size_t position = 0; position < lines.length; position++)
            if (rat_compare(item(lines, line, position), item(lines, 0, 0)) >= 0) return false;
    return true;
}

// Integers that rise, though two must also be neighbours or tower over the rest. Or, beside
// fractions, any that are not just 0 and 1.
static bool first_may_be_an_index(Lines lines) {
    if (lines.count < 2 || has_fraction(lines, 0, 1)) return false;
    const double start = rat_approximate(item(lines, 0, 0));
    bool rises = lines.length > 1, has_large = false;
    for (size_t position = 0; position < lines.length; position++) {
        const Rat value = item(lines, 0, position);
        rises &= !position || rat_compare(item(lines, 0, position - 1), value) < 0;
        has_large |= !rat_below(value, 2);
    }
    if (rises && (lines.length > 2 || rat_approximate(item(lines, 0, 1)) == start + 1 ||
                  starts_above_the_others(lines)))
        return true;
    return (lines.length > 1 ? has_large : start == 0) && has_fraction(lines, 1, lines.count);
}

static bool last_adds_up_the_others(Lines lines, Lines across) {
    const double rounding = 1e-6;
    bool is_zero = true;
    for (size_t position = 0; lines.count > 2 && lines.length > 1 && position < lines.length;
         position++) {
        const double last = rat_approximate(item(lines, lines.count - 1, position));
        if (fabs(sum_of(across, position, 0, lines.count - 1) - last) > rounding * fabs(last))
            return false;
        is_zero &= last == 0;
    }
    return !is_zero;
}

typedef struct {
    const Body *body;
    const DataTable *table;
    const Sheet *sheet;
} Reading;

// A margin may be `other` wide, and not as it was read. If it is sure to be, the reading is
// refused.
static bool doubt_field(const Reading *reading, size_t row, size_t column, const char *suspicion,
                        Margin margin, size_t other, bool is_sure) {
    const DataTable *table = reading->table;
    const Span place = field_span(reading->sheet, row, column);
    const char *message =
        string_format(reading->sheet->data->scratch,
                      "%s is ambiguous: %s; %s; write '%s: %zu' if so, or '%s: %zu' if not",
                      field_phrase(reading->sheet, row, column), suspicion,
                      shape_phrase(reading->sheet, reading->table), margin_name(margin), other,
                      margin_name(margin), table->margins.widths[margin]);
    if (is_sure)
        diagnose(reading->sheet->data->diagnostics, SEVERITY_ERROR, place, "%s", message);
    else
        advise(reading->sheet->data->diagnostics, place, "%s", message);
    return !is_sure;
}

static bool has_decimals_below(const Body *body) {
    for (size_t row = body->first_row + 1; row < body->end_row; row++)
        for (size_t column = body->first_column; column < body->end_column; column++)
            if (field_has(field_span(body->sheet, row, column), ".,/%")) return true;
    return false;
}

// Under a header, it takes a row that spoils a channel.
static bool check_first_row(const Reading *reading) {
    const Body *body = reading->body;
    const DataTable *table = reading->table;
    const bool is_sure =
        !has_header(body) && table->columns > 1 && (body->first_column || table->columns > 2) &&
        counts_columns(body, body->first_row, body->first_column) && has_decimals_below(body);
    const bool is_odd_one_out =
        table->rows > 1 && table->columns > 1 && !add_up_to_one(table, 0, 1, 0) &&
        add_up_to_one(table, 1, table->rows, 0) && has_fraction(rows_of(table), 1, table->rows);
    if (!is_sure && !is_odd_one_out && (has_header(body) || !first_may_be_an_index(rows_of(table))))
        return true;
    return doubt_field(reading, body->first_row, body->first_column,
                       "this row may number the columns", MARGIN_HEADER,
                       reading->sheet->rows.items[body->first_row].number, is_sure);
}

// A header names its columns apart.
static bool may_be_data(const Body *body, size_t row) {
    const Span first = field_span(body->sheet, row, body->first_column);
    const char *text = span_text(body->sheet->data->scratch, first);
    bool is_repeated = body->end_column - body->first_column > 1, has_word = false;
    for (size_t column = body->first_column; column < body->end_column; column++) {
        is_repeated &= field_is(field_span(body->sheet, row, column), text);
        has_word |= kind_at(body, row, column) != FIELD_DATE;
    }
    return is_repeated || !has_word;
}

// Whether the row above the numbers may be one of theirs, with words or gaps for values.
static bool may_continue_upwards(const Body *body) {
    const size_t row = body->first_row - 1;
    const TextRow *rows = body->sheet->rows.items;
    const bool is_full = rows[row].padded_width >= body->width,
               is_adjacent = row && rows[row - 1].number + 1 == rows[row].number;
    if (rows[row].width <= body->first_column)
        return is_full || (is_adjacent && rows[row - 1].width + 1 >= body->width);
    const bool is_second =
        row && rows[row - 1].width >= body->width && (is_adjacent || body->width > 1);
    return is_full && (is_second || may_be_data(body, row));
}

static void check_headings(const Reading *reading) {
    const Body *body = reading->body;
    const Sheet *sheet = reading->sheet;
    const size_t row = body->first_row - 1;
    if (body->first_row && may_continue_upwards(body))
        advise(sheet->data->diagnostics, field_span(sheet, row, body->first_column),
               "row %u is skipped as a heading, but may be data; %s; write 'header: %zu' if that "
               "is right",
               sheet->rows.items[row].number, shape_phrase(reading->sheet, reading->table),
               reading->table->margins.widths[MARGIN_HEADER]);
}

// Beside labels, it takes a column that spoils a channel, or that the header does not name.
static void check_first_column(const Reading *reading) {
    const Body *body = reading->body;
    const DataTable *table = reading->table;
    if (table->columns < 2 || add_up_to_one(table, 0, table->rows, 0)) return;
    const bool may_have_header =
        has_header(body) || (body->first_row && body->width == 2 && body->sheet->separator == ' ');
    const bool is_unnamed =
        may_have_header && !has_fraction(columns_of(table), 0, 1) &&
        (kind_at(body, body->first_row - 1, body->first_column) == FIELD_BLANK ||
         (!body->first_column && row_width(body->sheet, body->first_row - 1) < body->width));
    const bool is_odd_one_out =
        table->rows > 1 && table->columns > 2 && add_up_to_one(table, 0, table->rows, 1);
    if (is_unnamed || is_odd_one_out ||
        (!body->first_column && table->rows > 1 && first_may_be_an_index(columns_of(table))))
        doubt_field(reading, body->first_row, body->first_column, "this column may label the rows",
                    MARGIN_LABELS, body->first_column + 1, false);
}

// Labels are seldom fractions, and a column that the header names is seldom empty.
static void check_labels(const Reading *reading) {
    const Body *body = reading->body;
    if (!body->first_column) return;
    const size_t column = body->first_column - 1;
    bool is_empty = has_header(body) && kind_at(body, body->first_row - 1, column) != FIELD_BLANK,
         has_decimal = false;
    for (size_t row = body->first_row; row < body->end_row; row++) {
        const FieldKind kind = kind_at(body, row, column);
        budget_tick(4);
        is_empty &= kind == FIELD_BLANK;
        has_decimal |=
            kind == FIELD_NUMBER && field_has(field_span(body->sheet, row, column), ".,/%");
    }
    if (is_empty || has_decimal)
        doubt_field(reading, body->first_row, column, "this column is skipped, but may be data",
                    MARGIN_LABELS, column, false);
}

// Totals would pass for one more secret, or one more output. Their name is at `row` and `column`,
// in the margin `naming`; what is skipped on request may hold anything, and so is only warned of.
static bool check_totals(const Reading *reading, Margin margin, Margin naming, size_t row,
                         size_t column) {
    const Body *body = reading->body;
    const bool is_row = margin == MARGIN_TOTAL_ROWS;
    const Lines lines = (is_row ? rows_of : columns_of)(reading->table),
                across = (is_row ? columns_of : rows_of)(reading->table);
    const bool skips_only_padding =
        is_row && body->given.widths[margin] && body->end_row == reading->sheet->rows.count;
    if ((body->given.is_given[margin] && !skips_only_padding) || lines.count < 2) return true;
    const bool has_name = is_row ? body->first_column : body->first_row;
    const TotalName name =
        has_name ? total_name(field_span(reading->sheet, row, column)) : TOTAL_NOT;
    if (name == TOTAL_NOT && !last_adds_up_the_others(lines, across)) return true;
    return doubt_field(reading, row, column,
                       is_row ? "this row may add up the others"
                              : "this column may add up the others",
                       margin, is_row ? rows_from(reading->sheet, row) : 1,
                       name == TOTAL_SURELY && !body->given.is_given[naming]);
}

// A census puts its totals first.
static void check_leading_totals(const Reading *reading) {
    const Body *body = reading->body;
    const size_t row = body->first_row, column = body->first_column;
    if (column && !body->given.is_given[MARGIN_HEADER] && reading->table->rows > 1 &&
        total_name(field_span(body->sheet, row, column - 1)) != TOTAL_NOT)
        doubt_field(reading, row, column - 1, "this row may add up the others", MARGIN_HEADER,
                    body->sheet->rows.items[row].number, false);
    if (!has_header(body) || body->given.is_given[MARGIN_LABELS] || reading->table->columns < 2)
        return;
    const size_t heading = column - (column && row_width(body->sheet, row - 1) < body->width);
    if (total_name(field_span(body->sheet, row - 1, heading)) != TOTAL_NOT)
        doubt_field(reading, row - 1, heading, "this column may add up the others", MARGIN_LABELS,
                    column + 1, false);
}

bool check_guesses(const Body *body, const DataTable *table) {
    const Reading reading = {body, table, body->sheet};
    if (!body->given.is_given[MARGIN_HEADER]) {
        if (!check_first_row(&reading)) return false;
        check_headings(&reading);
    }
    if (!body->given.is_given[MARGIN_LABELS]) {
        check_first_column(&reading);
        check_labels(&reading);
    }
    check_leading_totals(&reading);
    warn_of_empty_rows(body->sheet,
                       body->given.is_given[MARGIN_HEADER]
                           ? body->given.widths[MARGIN_HEADER]
                           : body->sheet->rows.items[body->first_row - has_header(body)].number,
                       body->end_row, table);
    const size_t above = body->first_row - (body->first_row > 0),
                 unnamed = body->first_row && body->sheet->separator == ' ' &&
                           row_width(body->sheet, above) + 1 == body->width;
    const bool has_rows =
        check_totals(&reading, MARGIN_TOTAL_ROWS, MARGIN_LABELS, body->end_row - 1,
                     body->first_column - (body->first_column > 0));
    return check_totals(&reading, MARGIN_TOTAL_COLUMNS, MARGIN_HEADER, above,
                        body->end_column - 1 - unnamed) &&
           has_rows;
}
