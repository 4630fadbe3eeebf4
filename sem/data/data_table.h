// Reading a table of exact numbers from a CSV, TSV or plain file. docs/language.md has the rules.
//
// The readers return false after reporting an error at its place in the source; where a guess may
// be wrong they warn. The numbers' digits and the words live in `arena`, and the list of values in
// `scratch`.
#ifndef SPC_SEM_DATA_DATA_TABLE_H
#define SPC_SEM_DATA_DATA_TABLE_H

#include "base/diagnostic.h"
#include "base/rat.h"

// What surrounds the numbers: rows above, columns to the left, rows below and columns to the right.
typedef enum {
    MARGIN_HEADER,
    MARGIN_LABELS,
    MARGIN_TOTAL_ROWS,
    MARGIN_TOTAL_COLUMNS,
    MARGIN_COUNT
} Margin;

// As the arguments of `table` name them.
const char *margin_name(Margin margin);

typedef struct {
    size_t widths[MARGIN_COUNT];
    bool is_given[MARGIN_COUNT]; // the others are guessed
} Margins;

typedef struct {
    size_t rows, columns;
    Rat *values;      // row by row
    Margins margins;  // as they were read
    StringSet *words; // of read_columns: for each column, the words that its values number; or none
} DataTable;

typedef struct {
    Arena *arena, *scratch;
    Diagnostics *diagnostics;
    const Source *source;
} DataSource;

bool read_table(const DataSource *data, Margins given, DataTable *table);
// The columns that have these names in the header.
bool read_columns(const DataSource *data, StringVector names, DataTable *table);

#endif
