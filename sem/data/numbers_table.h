// Reading a table of exact numbers from a CSV or TSV file. docs/language.md has the rules.
#ifndef SPC_SEM_DATA_NUMBERS_TABLE_H
#define SPC_SEM_DATA_NUMBERS_TABLE_H

#include "base/diagnostic.h"
#include "base/rat.h"

typedef struct {
    size_t rows, columns;
    RatVector values; // row by row
} DataTable;

// Returns false after reporting an error at its place in `source`. Values live in `arena`.
bool read_table(Arena *arena, Diagnostics *diagnostics, const Source *source, DataTable *table);

#endif
