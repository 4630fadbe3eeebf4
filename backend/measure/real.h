// The values of measures: sums of rationals, logarithms to base 2 and natural logarithms.
#ifndef SPC_BACKEND_MEASURE_REAL_H
#define SPC_BACKEND_MEASURE_REAL_H

#include "backend/measure/logsum.h"

// bits + ln(2) × nats, since ln(x) = ln(2) × log2(x). Its numbers live in the arena that was given
// when each part was added.
typedef struct {
    LogSum bits, nats;
    int infinite; // 1 or -1 if it is beyond every number, on that side
} Real;

Real real_of(Rat value);
Real real_of_bits(LogSum bits);
Real real_infinity(int side);
// Of a positive rational.
Real real_log(Arena *arena, Rat argument, bool natural);
bool real_is_rational(const Real *value);
// sum += factor × other. Returns false if infinities cancel, or one is multiplied by 0.
bool real_add(Arena *arena, Real *sum, Rat factor, const Real *other);
Real real_keep(Arena *arena, const Real *value);
// Returns false if the sign cannot be settled, which takes logarithms of both bases.
bool real_sign(Arena *arena, const Real *value, int *sign);
// The same for left minus right. Infinities on one side are equal.
bool real_compare(Arena *arena, const Real *left, const Real *right, int *order);
// A rational just above or below a finite value; real_precision is enough for 30 places.
Rat real_bound(Arena *arena, const Real *value, size_t precision, bool upper);
size_t real_precision(const Real *value);
// Whether e to this power is a rational within the limit on numbers.
bool real_exp_is_rational(Arena *arena, const Real *value, Rat *result);

// A value as it is shown.
typedef struct {
    const char *text;        // exact if rational, or else rounded to 12 decimal places
    const char *closed_form; // of an irrational one, if short; or NULL
    bool exact;
    bool is_finite_number; // and then `near` is it, or within 10**-30 of it
    Rat near;
    int side; // 1 if the true value may be below all this, and -1 if it may be above
    // Of an enclosure; otherwise NULL. Then `near` and `text` are right only to so many digits.
    const char *lower, *upper;
    unsigned digits;
} Figure;

// All of the figure is in `arena`.
Figure real_figure(Arena *arena, const Real *value);

#endif
