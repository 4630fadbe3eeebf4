// Finds the block of numbers among titles, a header and labels, and reads each of them exactly.
// Wherever a file can be read in two ways, that is an error.
#include "sem/data/numbers_table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/budget.h"
#include "base/limits.h"
#include "sem/data/fields.h"

enum { LONGEST_NUMBER = 1000, LARGEST_EXPONENT = 9999, WIDEST_FIELD = 30 };

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Sheet sheet;
    size_t first_row, first_column; // of the numbers
    bool has_point;                 // some number has a decimal point
    bool has_comma;                 // some number has a comma that can only be a decimal one
} TableReader;

static const char *const DIGITS = "0123456789";

static bool refuse(const TableReader *reader, size_t row, size_t column, const char *problem) {
    const TextRow *line = &reader->sheet.rows.items[row];
    Span span =
        line->fields.items[column < line->fields.count ? column : line->fields.count - 1].span;
    if (column >= line->fields.count) span.begin = span.end;
    const char *text = span_excerpt(reader->arena, span, WIDEST_FIELD);
    diagnose(reader->diagnostics, SEVERITY_ERROR, span, "row %zu, column %zu: %s%s%s %s",
             line->number, column + 1, *text ? "'" : "the field", text, *text ? "'" : "", problem);
    return false;
}

// A NUL would cut the text short, so it becomes something that is no number.
static char *field_text(const TableReader *reader, size_t row, size_t column) {
    const Span span = reader->sheet.rows.items[row].fields.items[column].span;
    char *text = arena_zeroed(reader->arena, span.end - span.begin + 1, 1);
    for (uint32_t at = span.begin; at < span.end; at++)
        text[at - span.begin] = (char)(span.source->text[at] ? span.source->text[at] : '?');
    return text;
}

static bool take_decimal(Arena *arena, const char **text, Rat *value) {
    const char *at = *text;
    const int whole = (int)strspn(at, DIGITS), mark = at[whole] == '.' || at[whole] == ',';
    const int places = mark ? (int)strspn(at + whole + 1, DIGITS) : 0;
    const char *end = at + whole + mark + places;
    long exponent = 0;
    if ((*end == 'e' || *end == 'E') &&
        isdigit((unsigned char)end[1 + (end[1] == '-' || end[1] == '+')])) {
        char *after = NULL;
        exponent = strtol(end + 1, &after, 10);
        end = after;
    }
    if (!(whole + places) || exponent > LARGEST_EXPONENT || exponent < -LARGEST_EXPONENT)
        return false;
    *value = rat_parse(arena, string_format(arena, "%.*s%.*se%ld", whole, at, places,
                                            at + whole + mark, exponent - places));
    *text = end + strspn(end, " ");
    return true;
}

static bool parse_number(Arena *arena, const char *text, Rat *value) {
    if (strlen(text) > LONGEST_NUMBER) return false;
    const bool has_minus_sign = !strncmp(text, "−", strlen("−")),
               negative = has_minus_sign || *text == '-';
    text += has_minus_sign ? strlen("−") : (size_t)(*text == '-' || *text == '+');
    if (!take_decimal(arena, &text, value)) return false;
    if (*text == '/') {
        Rat divisor;
        text += 1 + strspn(text + 1, " ");
        if (!take_decimal(arena, &text, &divisor) || rat_is_zero(divisor)) return false;
        *value = rat_div(arena, *value, divisor);
    }
    if (!strcmp(text, "%") || !strcmp(text, "\u00a0%") || !strcmp(text, "\u202f%"))
        *value = rat_div(arena, *value, rat_of(100));
    else if (*text)
        return false;
    if (negative) *value = rat_negate(arena, *value);
    return true;
}

// Words, as opposed to a number, a damaged one, or what a program writes for a missing one.
static bool is_label(const TableReader *reader, size_t row, size_t column) {
    static const char *const missing[] = {"nan", "na", "n/a", "inf", "null"};
    const char *text = field_text(reader, row, column);
    for (size_t i = 0; i < COUNT_OF(missing); i++)
        if (!strcasecmp(text, missing[i])) return false;
    if (*text == '#' && strpbrk(text, "!/?")) return false;
    if (!*text || *text == '=' || !strncmp(text, "−", strlen("−"))) return false;
    // "2024 results" is a title, and "0.8x" a slip.
    const char *word = strchr(text, ' ');
    return !strchr("0123456789+-.,", *text) || (word && isalpha((unsigned char)word[1]));
}

static size_t width_of(const TableReader *reader, size_t row) {
    return reader->sheet.rows.items[row].fields.count;
}

static bool is_blank(const TableReader *reader, size_t row, size_t column) {
    return column >= width_of(reader, row) || !*field_text(reader, row, column);
}

static bool is_heading(const TableReader *reader, size_t row) {
    for (size_t column = 0; column < width_of(reader, row); column++)
        if (!is_blank(reader, row, column) && !is_label(reader, row, column)) return false;
    return true;
}

// 0, 1, 2… or 1, 2, 3…, as programs number their columns.
static bool counts_columns(const TableReader *reader, size_t row, size_t first) {
    if (width_of(reader, row) <= first) return false;
    const size_t start = !strcmp(field_text(reader, row, first), "1");
    for (size_t column = first; column < width_of(reader, row); column++)
        if (strcmp(field_text(reader, row, column),
                   string_format(reader->arena, "%zu", start + column - first)) != 0)
            return false;
    return true;
}

static bool has_fraction_below(const TableReader *reader, size_t row) {
    for (row++; row < reader->sheet.rows.count; row++)
        for (size_t column = reader->first_column; column < width_of(reader, row); column++)
            if (strpbrk(field_text(reader, row, column), ".,/%")) return true;
    return false;
}

static bool is_blank_from(const TableReader *reader, size_t row, size_t column) {
    while (row < reader->sheet.rows.count && is_blank(reader, row, column)) row++;
    return row == reader->sheet.rows.count;
}

// A header with an empty corner stands over a column of labels, even if all of them are numbers.
static bool find_numbers(TableReader *reader) {
    const size_t rows = reader->sheet.rows.count;
    size_t row = 0, column = 0;
    while (row < rows && is_heading(reader, row)) row++;
    if (row == rows) return false;
    while (is_blank_from(reader, row, column)) column++;
    const bool numbered =
        is_blank(reader, row, column) && row + 1 < rows && counts_columns(reader, row, column + 1);
    row += numbered;
    const bool has_corner = row && is_blank(reader, row - 1, column) &&
                            width_of(reader, row - 1) == width_of(reader, row);
    const bool has_labels =
        has_corner || (column < width_of(reader, rows - 1) && is_label(reader, rows - 1, column) &&
                       column < width_of(reader, row) && is_label(reader, row, column));
    reader->first_row = row;
    reader->first_column = column + has_labels;
    return true;
}

// "1,234" may be a thousand or a little over one.
static bool may_group_thousands(const char *text) {
    text += *text == '-' || *text == '+';
    const size_t whole = strspn(text, DIGITS);
    return *text != '0' && whole && whole <= 3 && text[whole] == ',' &&
           strspn(text + whole + 1, DIGITS) == 3 && !strpbrk(text, "eE");
}

static void survey_marks(TableReader *reader) {
    for (size_t row = reader->first_row; row < reader->sheet.rows.count; row++)
        for (size_t column = reader->first_column; column < width_of(reader, row); column++) {
            const char *text = field_text(reader, row, column);
            reader->has_point |= strchr(text, '.') != NULL;
            reader->has_comma |= strchr(text, ',') && !may_group_thousands(text);
        }
}

static bool read_field(const TableReader *reader, size_t row, size_t column, Rat *value) {
    const char *text = field_text(reader, row, column);
    if (!parse_number(reader->arena, text, value))
        return refuse(reader, row, column,
                      *text ? "is not a number" : "is empty; write 0 if that is meant");
    if (strchr(text, ',') && reader->has_point)
        return refuse(reader, row, column, "has a comma, but the table also has decimal points");
    if (strchr(text, ',') && !reader->has_comma)
        return refuse(reader, row, column,
                      "is ambiguous: the comma may be a decimal one, or group thousands");
    if (reader->sheet.separator == ',' && column && text[0] == '0' &&
        isdigit((unsigned char)text[1]))
        return refuse(reader, row, column,
                      "is ambiguous: the comma before it may be a decimal one; use decimal points, "
                      "or semicolons between columns");
    return true;
}

static bool check_header(const TableReader *reader, const DataTable *table) {
    const size_t row = reader->first_row;
    const bool has_header = row && width_of(reader, row - 1) + 1 >= width_of(reader, row) &&
                            width_of(reader, row - 1) > 1;
    if (has_header && width_of(reader, row - 1) > width_of(reader, row) &&
        reader->sheet.rows.items[row - 1].number + 1 == reader->sheet.rows.items[row].number)
        return refuse(reader, row, width_of(reader, row),
                      "is missing: the header has more columns");
    if (!has_header && table->columns > 1 && counts_columns(reader, row, reader->first_column) &&
        has_fraction_below(reader, row) && (reader->first_column || table->columns > 2))
        return refuse(reader, row, reader->first_column,
                      "is ambiguous: this row may number the columns, or be data; add a header of "
                      "words, or remove the row");
    bool may_be_decimals = !has_header && reader->sheet.separator == ',' && table->columns == 2 &&
                           !reader->has_point,
         any_large = false;
    for (size_t i = 0; i < table->values.count; i++) {
        may_be_decimals &=
            i % 2 ? rat_is_integer(table->values.items[i]) : rat_is_zero(table->values.items[i]);
        any_large |= !rat_below(table->values.items[i], 2);
    }
    return !may_be_decimals || !any_large ||
           refuse(
               reader, row, reader->first_column,
               "is ambiguous: the commas may be decimal ones; add a header that names each column");
}

static bool names_a_total(const TableReader *reader, size_t row, size_t column) {
    static const char *const words[] = {"total", "totals", "grand total", "sum", "summe", "gesamt"};
    if (column >= width_of(reader, row)) return false;
    char *text = field_text(reader, row, column);
    text[strcspn(text, ":")] = '\0';
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (!strcasecmp(text, words[i])) return true;
    return false;
}

// A spreadsheet's totals would pass for one more secret, or one more output.
static bool check_totals(const TableReader *reader) {
    const size_t last = reader->sheet.rows.count - 1, edge = width_of(reader, last) - 1;
    if (reader->first_column && last > reader->first_row &&
        names_a_total(reader, last, reader->first_column - 1))
        return refuse(reader, last, reader->first_column - 1,
                      "is ambiguous: this row may add up the others; remove it, or rename it");
    return !reader->first_row || edge == reader->first_column ||
           !names_a_total(reader, reader->first_row - 1, edge) ||
           refuse(reader, reader->first_row - 1, edge,
                  "is ambiguous: this column may add up the others; remove it, or rename it");
}

bool read_table(Arena *arena, Diagnostics *diagnostics, const Source *source, DataTable *table) {
    TableReader reader = {.arena = arena, .diagnostics = diagnostics};
    if (!split_sheet(arena, diagnostics, source, &reader.sheet)) return false;
    if (!find_numbers(&reader) || width_of(&reader, reader.first_row) <= reader.first_column) {
        diagnose(diagnostics, SEVERITY_ERROR, (Span){source, 0, 0},
                 "there is no row of numbers in this file");
        return false;
    }
    const size_t width = width_of(&reader, reader.first_row);
    *table = (DataTable){.rows = reader.sheet.rows.count - reader.first_row,
                         .columns = width - reader.first_column};
    if (table->rows * table->columns > LIMIT_ARRAY_ELEMENTS) {
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){source, 0, 0},
                 "this table is too large: the limit is %d numbers", LIMIT_ARRAY_ELEMENTS);
        return false;
    }
    survey_marks(&reader);
    for (size_t row = reader.first_row; row < reader.sheet.rows.count; row++) {
        const size_t own = width_of(&reader, row);
        for (size_t column = reader.first_column; column < width && column < own; column++) {
            Rat value = RAT_ZERO;
            budget_tick(16);
            if (!read_field(&reader, row, column, &value)) return false;
            PUSH(arena, table->values, value);
        }
        if (own != width)
            return refuse(&reader, row, own < width ? own : width,
                          string_format(arena, "is %s: the first row of numbers has %zu column%s",
                                        own < width ? "missing" : "one too many", width,
                                        plural(width)));
    }
    return check_header(&reader, table) && check_totals(&reader);
}
