// A value, or proved bounds on it. Its numbers live where those of its two Reals do.
#ifndef SPC_BACKEND_MEASURE_ENCLOSURE_H
#define SPC_BACKEND_MEASURE_ENCLOSURE_H

#include "backend/measure/real.h"

// An infinite end of one that is not exact says only that no bound is known.
typedef struct {
    Real low, high;
    bool is_exact; // then the two are the same
} Enclosure;

// The digits of an enclosure that a `print` asks for, and the fewest that it makes do with.
enum { PRINTED_DIGITS = 12, FEWEST_PRINTED_DIGITS = 3 };

Enclosure enclosure_of(Real value);
// It is exact if the ends are equal.
Enclosure enclosure_between(Arena *arena, Real low, Real high);
Enclosure enclosure_of_rationals(Arena *arena, Rat low, Rat high);
Enclosure enclosure_keep(Arena *arena, const Enclosure *value);
// Of two that hold the same value.
Enclosure enclosure_meet(Arena *arena, const Enclosure *a, const Enclosure *b);
// Of the greater of two values.
Enclosure enclosure_max(Arena *arena, const Enclosure *a, const Enclosure *b);
// How many of its significant digits the bounds settle, up to a limit that is far above those
// printed. A value that is next to nothing counts as settled to the fewest.
unsigned enclosure_digits(Arena *arena, const Enclosure *value);
// All of the figure is in `arena`.
Figure enclosure_figure(Arena *arena, const Enclosure *value);
// "between 0.1 and 0.2", or "at least 3", for the figure of one that is not exact.
const char *enclosure_words(Arena *arena, Figure figure);

#endif
