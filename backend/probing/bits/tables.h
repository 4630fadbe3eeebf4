// Truth tables: the exact distribution of some literals, for each value of the inputs under them.
// Each thread needs its own.
#ifndef SPC_BACKEND_PROBING_BITS_TABLES_H
#define SPC_BACKEND_PROBING_BITS_TABLES_H

#include "backend/probing/bits/xag.h"

enum { MOST_TABLE_VARIABLES = 24, MOST_TABLE_OUTPUTS = 64 };

// How many values of the coins give the literals these values, the first literal being the lowest
// bit.
typedef struct {
    uint64_t values, count;
} Tally;

// By ascending values, and without those that never occur.
typedef VECTOR(Tally) Histogram;

// A *row* is a value for each input, the first being the lowest bit. Two rows are in the same class
// just if they have the same histogram.
typedef struct {
    SizeVector inputs; // their nodes; the literals need not depend on all
    size_t coins;
    const uint32_t *classes;      // by row
    VECTOR(Histogram) histograms; // by class
} Truth;

typedef struct Tables Tables;
// With `takes_all_inputs`, a truth has every input of the circuit, and not just those under its
// literals.
Tables *tables_new(Arena *arena, const Xag *xag, bool takes_all_inputs);
// Frees what is not in that arena. The end of the current region does so too.
void tables_free(Tables *tables);

// NULL if there are too many literals, or more coins and inputs under them than `most`. It is valid
// until the next call.
const Truth *truth_of(Tables *tables, Literals literals, size_t most);
// A row whose class changes when these of its inputs are flipped; SIZE_MAX if there is none.
size_t row_changed_by(const Truth *truth, size_t flips);

#endif
