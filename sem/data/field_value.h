// What one field of a table holds. Private to sem/data/.
#ifndef SPC_SEM_DATA_FIELD_VALUE_H
#define SPC_SEM_DATA_FIELD_VALUE_H

#include "base/rat.h"
#include "base/source.h"

typedef enum {
    FIELD_BLANK,
    FIELD_NUMBER,
    FIELD_MISSING,  // what a program writes for a missing number: NaN, NA, #DIV/0!
    FIELD_DAMAGED,  // it starts as a number or a formula does: 0.8x, 18-24, =A1
    FIELD_STAND_IN, // what a person writes for one: ?, —, ½
    FIELD_DATE,     // which is what a spreadsheet makes of a fraction
    FIELD_WORD,
} FieldKind;

FieldKind field_kind(Span field);
// Returns false unless the field is a number. Large digits, and some litter, go into `arena`.
bool field_number(Arena *arena, Span field, Rat *value);
bool field_is(Span field, const char *text);
// Whether it holds any of these ASCII characters.
bool field_has(Span field, const char *characters);

// Whether a label names a row or a column of totals.
typedef enum { TOTAL_NOT, TOTAL_PERHAPS, TOTAL_SURELY } TotalName;
TotalName total_name(Span label);

// The decimal marks in the numbers of a table. Start one zeroed, and show it all their fields.
typedef struct {
    bool has_point;
    bool has_comma; // one that can only be a decimal comma
} DecimalMarks;

void note_decimal_marks(DecimalMarks *marks, Span field);
// Why the number's comma cannot be trusted; or NULL.
const char *comma_problem(DecimalMarks marks, Span field);

#endif
