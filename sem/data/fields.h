// The text of a CSV file, cut into rows and fields. Private to sem/data/.
#ifndef SPC_SEM_DATA_FIELDS_H
#define SPC_SEM_DATA_FIELDS_H

#include "base/diagnostic.h"

typedef struct {
    Span span; // without quotes and the blanks around it
} TextField;

typedef struct {
    size_t number; // as a spreadsheet counts rows
    VECTOR(TextField) fields;
} TextRow;

typedef struct {
    char separator;
    VECTOR(TextRow) rows; // those that are not empty
} Sheet;

// Returns false after reporting a misplaced quote, or too many fields.
bool split_sheet(Arena *arena, Diagnostics *diagnostics, const Source *source, Sheet *sheet);

#endif
