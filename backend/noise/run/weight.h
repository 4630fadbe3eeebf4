// Probabilities, either exact or rounded down. Rounding never adds any, so what the weights of a
// run fall short of 1 by is all that any one of them can be wrong by.
#ifndef SPC_BACKEND_NOISE_RUN_WEIGHT_H
#define SPC_BACKEND_NOISE_RUN_WEIGHT_H

#include "base/rounding.h"

typedef struct {
    size_t bits;       // a weight is a whole number of 2**-bits; with 0 it is any rational
    size_t tail_bits;  // noise is listed as far as its tails have 2**-tail_bits
    size_t exact_size; // the most bits that an exact distribution of a sum may take; 0 for any
} Precision;

typedef Rat Weight;

enum { WIDEST_SMALL_WEIGHT = 61 };

// Whether so many exact weights, of so many bits each, pass that size. The count may be far too
// high, so short numbers never do.
static inline bool are_too_long(size_t exact_size, double count, double bits) {
    return exact_size && bits >= (double)(exact_size >> 12) && count * bits > (double)exact_size;
}

static inline Int weight_whole(Arena *arena, Precision precision) {
    return int_power_of_two(arena, precision.bits);
}

static inline Weight weight_times(Arena *arena, Precision precision, Weight a, Rat factor) {
    if (rat_is_one(factor)) return a;
    if (!precision.bits) return rat_mul(arena, a, factor);
    return rat_of_int(int_div(arena, int_mul(arena, a.num, factor.num), factor.den));
}

static inline Weight weight_product(Arena *arena, Precision precision, Weight a, Weight b) {
    __extension__ typedef __int128 Wide;
    if (!precision.bits) return rat_mul(arena, a, b);
    if (precision.bits <= WIDEST_SMALL_WEIGHT && int_both_small(a.num, b.num)) {
        const Wide product = (Wide)int_small(a.num) * int_small(b.num) >> precision.bits;
        if (!(product >> 62)) return rat_of((int64_t)product);
    }
    return rat_of_int(int_shift_right(arena, int_mul(arena, a.num, b.num), precision.bits, false));
}

#endif
