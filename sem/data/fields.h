// The text of a table, cut into rows and fields. Private to sem/data/.
#ifndef SPC_SEM_DATA_FIELDS_H
#define SPC_SEM_DATA_FIELDS_H

#include "sem/data/data_table.h"

// Offsets into the source, without quotes and the blanks around it.
typedef struct {
    uint32_t begin, end;
} TextField;

typedef struct {
    uint32_t number;       // as a spreadsheet counts rows
    uint32_t first, width; // among the sheet's fields, without the empty ones at its end
    uint32_t padded_width; // with those
} TextRow;

// It lives in the source's scratch arena. Functions count rows among `rows`, from 0.
typedef struct {
    const DataSource *data;
    char separator;
    VECTOR(TextField) fields;
    VECTOR(TextRow) rows;       // those that hold something
    uint32_t last_number;       // of the last row that is not a blank line
    VECTOR(TextRow) empty_rows; // those that have fields, all empty: each lists only its first
} Sheet;

// The one that Excel's `sep=` line names, or else the one that the last row of data uses, above
// the rows that are `skipped` at the bottom.
char guess_separator(const Source *source, size_t skipped);
// Stops after `most_rows`. Returns false after reporting a misplaced quote, or too many fields.
bool split_sheet(const DataSource *data, char separator, size_t most_rows, Sheet *sheet);

static inline size_t row_width(const Sheet *sheet, size_t row) {
    return sheet->rows.items[row].width;
}

// How many rows there are from this one to the bottom, empty ones too.
static inline size_t rows_from(const Sheet *sheet, size_t row) {
    return sheet->last_number - sheet->rows.items[row].number + 1;
}

// Past the end of the row, it is the empty place there.
Span field_span(const Sheet *sheet, size_t row, size_t column);
// "row 2, column 3: 'x'", for a message to go on from.
const char *field_phrase(const Sheet *sheet, size_t row, size_t column);
// Reports an error that says so of the field. Returns false.
bool refuse_field(const Sheet *sheet, size_t row, size_t column, const char *problem);
// Makes room for the values. Returns false after reporting that they are too many.
bool allocate_table(const DataSource *data, size_t rows, size_t columns, DataTable *table);
// "as it is read, the table has 3 rows and 2 columns"
const char *shape_phrase(const Sheet *sheet, const DataTable *table);
// Warns of a row of empty fields, which is how programs write missing values, between the row that
// a spreadsheet numbers `after` and the last one before `end_row`.
void warn_of_empty_rows(const Sheet *sheet, size_t after, size_t end_row, const DataTable *table);

#endif
