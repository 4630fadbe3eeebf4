// Where a sheet's numbers are, among its titles, header, labels and totals. Private to sem/data/.
#ifndef SPC_SEM_DATA_MARGINS_H
#define SPC_SEM_DATA_MARGINS_H

#include "sem/data/field_value.h"
#include "sem/data/fields.h"

typedef struct {
    const Sheet *sheet;
    Margins given;
    size_t first_row, end_row;
    size_t first_column, end_column;
    size_t width; // of every row of numbers, with its labels and totals
} Body;

static inline FieldKind kind_at(const Body *body, size_t row, size_t column) {
    return field_kind(field_span(body->sheet, row, column));
}

// margins.c
// Returns false after reporting that there are no numbers, or that a row of them would be lost.
bool find_body(const Sheet *sheet, Margins given, Body *body);
// Whether the row above the numbers has a field for each of their columns, or all but one.
bool has_header(const Body *body);
// Whether the fields from `first` on are 0, 1, 2… or 1, 2, 3…, as programs number their columns.
bool counts_columns(const Body *body, size_t row, size_t first);
Margins margins_of(const Body *body);

// doubts.c. Warns wherever a margin that was not given may be another width. Returns false after an
// error, where it is too likely to be.
bool check_guesses(const Body *body, const DataTable *table);

#endif
