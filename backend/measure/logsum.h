// Exact arithmetic on Shannon entropies: a rational plus rational multiples of base-2 logarithms.
#ifndef SPC_BACKEND_MEASURE_LOGSUM_H
#define SPC_BACKEND_MEASURE_LOGSUM_H

#include "base/rat.h"

typedef struct {
    Int argument; // odd, and above 1
    Rat factor;
} LogTerm;

// Its numbers live in the arena given when each term was added.
typedef struct {
    Rat constant;
    VECTOR(LogTerm) terms; // one for each argument
    Index index;
} LogSum;

LogSum logsum_of(Rat constant);
// sum += factor × log2(argument), for a positive argument.
void logsum_add_log(Arena *arena, LogSum *sum, Rat factor, Int argument);
// sum += factor × other
void logsum_add(Arena *arena, LogSum *sum, Rat factor, const LogSum *other);

// The same number over pairwise coprime arguments. Their logarithms and 1 are linearly independent
// over the rationals, so it is rational exactly if no term is left.
LogSum logsum_reduce(Arena *arena, const LogSum *sum);
// Rigorous: intervals that are narrowed until they exclude 0, once it is known not to be 0.
int logsum_sign(Arena *arena, const LogSum *sum);

// A rational just above or just below the sum, to about `precision` bits.
Rat logsum_bound(Arena *arena, const LogSum *sum, size_t precision, bool upper);

#endif
