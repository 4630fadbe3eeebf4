// Directed rounding, for bounds that are proved. Results live in the arena that is passed in.
#ifndef SPC_BASE_ROUNDING_H
#define SPC_BASE_ROUNDING_H

#include "base/rat.h"

// To about so many significant bits, upwards or downwards. With 0 bits nothing is rounded.
typedef struct {
    size_t bits;
    bool is_up;
} Rounding;

static inline Rounding rounding_opposite(Rounding rounding) {
    return (Rounding){rounding.bits, !rounding.is_up};
}

Int int_shift_left(Arena *arena, Int a, size_t bits);
// a / 2**bits, and a / b for a positive b.
Int int_shift_right(Arena *arena, Int a, size_t bits, bool is_up);
Int int_quotient(Arena *arena, Int a, Int b, bool is_up);
// a * 2**bits
Int rat_fixed(Arena *arena, Rat a, size_t bits, bool is_up);
// a / 2**bits
Rat rat_of_fixed(Arena *arena, Int a, size_t bits);
// The bits of the numerator and the denominator together.
size_t rat_bits(Rat a);

Rat rat_rounded(Arena *arena, Rat a, Rounding rounding);
// `base` must not be negative. An exact power of over 2**25 bits stops the work, as out of memory.
Rat rat_power(Arena *arena, Rat base, size_t exponent, Rounding rounding);
// These three need some bits. The first takes a positive number, and is right to that many places;
// the last takes one below 2**20 in size.
Rat rat_log2(Arena *arena, Rat a, Rounding rounding);
Rat rat_ln2(Arena *arena, Rounding rounding);
Rat rat_exp(Arena *arena, Rat a, Rounding rounding);

// Near enough to choose where to look, at any size. It must decide no verdict.
double rat_approximate_log2(Rat a);

#endif
