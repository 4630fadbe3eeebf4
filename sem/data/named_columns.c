// `columns`: finds the header by the names that are asked for, and reads each of those columns as
// numbers, or else as words that are numbered in order of first appearance.
#include <string.h>

#include "base/budget.h"
#include "sem/data/field_value.h"
#include "sem/data/fields.h"

// Titles may stand above the header.
enum { MOST_ROWS_SEARCHED = 20, NAMES_LISTED = 12, WIDEST_NAME = 30 };

// A quoted field writes each of its own quotes twice.
static Slice word_in(Arena *arena, Span field) {
    const char *text = field.source->text + field.begin;
    const size_t length = field.end - field.begin;
    if (!field_has(field, "\"")) return (Slice){text, length};
    Text word = {.arena = arena};
    for (size_t at = 0; at < length; at += text[at] == '"' && text[at + 1] == '"' ? 2 : 1)
        text_append(&word, text + at, 1);
    return (Slice){text_string(&word), word.length};
}

// The row's width if there is none from `first` on.
static size_t column_named(const Sheet *sheet, size_t row, size_t first, const char *name) {
    for (; first < row_width(sheet, row); first++) {
        const Slice word = word_in(sheet->data->scratch, field_span(sheet, row, first));
        budget_tick(1);
        if (word.length == strlen(name) && !memcmp(word.bytes, name, word.length)) break;
    }
    return first;
}

typedef struct {
    char separator;
    size_t row, names; // how many of those asked for it has
} Header;

// Words may hold any separator, so it is the header that tells which one the file uses.
static Header find_header(const DataSource *data, StringVector names) {
    const char separators[] = {guess_separator(data->source, 0), '\t', ';', ','};
    DataSource quiet = *data;
    quiet.diagnostics = &(Diagnostics){.arena = data->scratch};
    Header best = {separators[0], 0, 0};
    for (size_t s = 0; s < sizeof separators; s++) {
        Sheet top;
        split_sheet(&quiet, separators[s], MOST_ROWS_SEARCHED, &top);
        for (size_t row = 0; row < top.rows.count; row++) {
            size_t found = 0;
            for (size_t i = 0; i < names.count; i++)
                found += column_named(&top, row, 0, names.items[i]) < row_width(&top, row);
            if (found > best.names) best = (Header){separators[s], row, found};
        }
    }
    return best;
}

static bool find_column(const Sheet *sheet, size_t header, const char *name, size_t *column) {
    Arena *arena = sheet->data->scratch;
    const size_t width = row_width(sheet, header);
    *column = column_named(sheet, header, 0, name);
    const size_t again = *column < width ? column_named(sheet, header, *column + 1, name) : width;
    if (again < width) return refuse_field(sheet, header, again, "names two columns");
    if (*column < width) return true;
    Text known = {.arena = arena};
    for (size_t i = 0; i < width && i < NAMES_LISTED; i++)
        text_join(&known, ", ",
                  string_format(arena, "'%s'",
                                span_excerpt(arena, field_span(sheet, header, i), WIDEST_NAME)));
    diagnose(sheet->data->diagnostics, SEVERITY_ERROR, field_span(sheet, header, 0),
             "there is no column '%s'; row %u has %s%s", string_printable(arena, name),
             sheet->rows.items[header].number, text_string(&known),
             width > NAMES_LISTED ? " and more" : "");
    return false;
}

// The names may be mere values, in a row under the real header.
static bool check_is_first(const Sheet *sheet, size_t header, size_t column) {
    const TextRow *rows = sheet->rows.items;
    size_t rival = header;
    for (size_t row = header; row > 0 && rows[row - 1].number + 1 == rows[row].number; row--)
        if (rows[row - 1].width >= rows[header].width) rival = row - 1;
    return rival == header ||
           refuse_field(sheet, header, column,
                        string_format(sheet->data->scratch,
                                      "may be data, as row %u could be the header, and there is no "
                                      "column of that name in it; if the rows above are titles, "
                                      "put an empty line under them",
                                      rows[rival].number));
}

// R's write.table gives each row a name, and the header no field for it. But a field too many may
// also come of a decimal comma, or of a space in a word that is not quoted.
static size_t unnamed_columns(const Sheet *sheet, size_t header) {
    const size_t width = sheet->rows.items[header].padded_width + 1;
    bool is_filled = false;
    for (size_t row = header + 1; row < sheet->rows.count; row++) {
        const Span first = field_span(sheet, row, 0);
        const bool is_quoted = first.source->text[first.begin - 1] == '"';
        if (sheet->rows.items[row].padded_width != width || sheet->separator == ',' ||
            (sheet->separator == ' ' && !is_quoted))
            return 0;
        is_filled |= row_width(sheet, row) == width;
    }
    return is_filled;
}

static bool check_widths(const Sheet *sheet, size_t header, size_t unnamed) {
    const size_t width = row_width(sheet, header) + unnamed;
    for (size_t row = header + 1; row < sheet->rows.count; row++) {
        const TextRow line = sheet->rows.items[row];
        if (line.padded_width >= width && line.width <= width) continue;
        const bool may_have_names = row == header + 1 && line.width == width + 1;
        return refuse_field(
            sheet, row, line.width > width ? width : line.padded_width,
            string_format(sheet->data->scratch, "is %s: the header has %zu column%s%s",
                          line.width > width ? "one too many" : "missing", width, plural(width),
                          may_have_names ? "; if the first column names the rows, give it a name"
                                         : ""));
    }
    return true;
}

// One column of the file, on its way into the table.
typedef struct {
    const Sheet *sheet;
    size_t first_row, column;
    DataTable *table;
    size_t position;
} Column;

static Rat *value_at(const Column *column, size_t row) {
    budget_tick(16);
    return &column->table
                ->values[(row - column->first_row) * column->table->columns + column->position];
}

static void read_words(const Column *column) {
    Arena *arena = column->sheet->data->arena;
    for (size_t row = column->first_row; row < column->sheet->rows.count; row++) {
        const Slice word = word_in(arena, field_span(column->sheet, row, column->column));
        *value_at(column, row) = rat_of_size(string_set_add(
            arena, &column->table->words[column->position], word.bytes, word.length));
    }
}

static bool read_numbers(const Column *column) {
    const Sheet *sheet = column->sheet;
    DecimalMarks marks = {false, false};
    for (size_t row = column->first_row; row < sheet->rows.count; row++)
        note_decimal_marks(&marks, field_span(sheet, row, column->column));
    for (size_t row = column->first_row; row < sheet->rows.count; row++) {
        const Span field = field_span(sheet, row, column->column);
        if (!field_number(sheet->data->arena, field, value_at(column, row)))
            return refuse_field(sheet, row, column->column,
                                "is a gap in a column of numbers; fill it in, or remove the row");
        if (comma_problem(marks, field))
            return refuse_field(sheet, row, column->column, comma_problem(marks, field));
    }
    return true;
}

// Numbers among words lose their values, which a comparison would not show.
static bool read_column(const Column *column) {
    const Sheet *sheet = column->sheet;
    size_t numbers = 0, words = 0, first_word = 0;
    for (size_t row = column->first_row; row < sheet->rows.count; row++) {
        const FieldKind kind = field_kind(field_span(sheet, row, column->column));
        budget_tick(4);
        numbers += kind == FIELD_NUMBER;
        if ((kind == FIELD_WORD || kind == FIELD_DATE || kind == FIELD_DAMAGED) && !words++)
            first_word = row;
    }
    if (!words) return read_numbers(column);
    if (numbers)
        advise(sheet->data->diagnostics, field_span(sheet, first_word, column->column),
               "%s is not a number, so the %zu number%s in this column count as words too, and "
               "become 0, 1, … like the others",
               field_phrase(sheet, first_word, column->column), numbers, plural(numbers));
    const Span first = field_span(sheet, column->first_row, column->column);
    if (field_is(first, "True") || field_is(first, "TRUE") || field_is(first, "true"))
        advise(sheet->data->diagnostics, first,
               "%s is the first word in its column, so it becomes 0, which is false; save the "
               "column as 1 and 0",
               field_phrase(sheet, column->first_row, column->column));
    read_words(column);
    return true;
}

bool read_columns(const DataSource *data, StringVector names, DataTable *table) {
    const Header header = find_header(data, names);
    Sheet sheet;
    if (!split_sheet(data, header.separator, SIZE_MAX, &sheet)) return false;
    if (sheet.rows.count < header.row + 2) {
        diagnose(data->diagnostics, SEVERITY_ERROR, (Span){data->source, 0, 0},
                 "there is no header with rows under it in this file");
        return false;
    }
    size_t *columns = NEW_ARRAY(data->scratch, size_t, names.count);
    for (size_t i = 0; i < names.count; i++)
        if (!find_column(&sheet, header.row, names.items[i], &columns[i])) return false;
    const size_t unnamed = unnamed_columns(&sheet, header.row);
    if (!check_is_first(&sheet, header.row, columns[0]) ||
        !check_widths(&sheet, header.row, unnamed) ||
        !allocate_table(data, sheet.rows.count - header.row - 1, names.count, table))
        return false;
    table->margins.widths[MARGIN_HEADER] = sheet.rows.items[header.row].number;
    table->margins.widths[MARGIN_LABELS] = unnamed;
    table->words = NEW_ARRAY(data->arena, StringSet, names.count);
    warn_of_empty_rows(&sheet, sheet.rows.items[header.row].number, sheet.rows.count, table);
    if (total_name(field_span(&sheet, sheet.rows.count - 1, 0)) != TOTAL_NOT)
        advise(data->diagnostics, field_span(&sheet, sheet.rows.count - 1, 0),
               "%s is ambiguous: this row may add up the others; %s; remove it if so",
               field_phrase(&sheet, sheet.rows.count - 1, 0), shape_phrase(&sheet, table));
    for (size_t i = 0; i < names.count; i++)
        if (!read_column(&(Column){&sheet, header.row + 1, columns[i] + unnamed, table, i}))
            return false;
    return true;
}
