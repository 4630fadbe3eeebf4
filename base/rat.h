// Exact rationals, in lowest terms with a positive denominator. Ownership is as for Int.
#ifndef SPC_BASE_RAT_H
#define SPC_BASE_RAT_H

#include "base/hash.h"
#include "base/int.h"

typedef struct {
    Int num, den;
} Rat;

typedef VECTOR(Rat) RatVector;

#define RAT_ZERO ((Rat){INT_ZERO, INT_ONE})
#define RAT_ONE ((Rat){INT_ONE, INT_ONE})

static inline Rat rat_of_int(Int value) {
    return (Rat){value, INT_ONE};
}

static inline Rat rat_of(int64_t value) {
    return rat_of_int(int_of(value));
}

static inline Rat rat_of_size(size_t value) {
    return rat_of_int(int_of_size(value));
}

static inline bool rat_is_integer(Rat a) {
    return int_is_one(a.den);
}

static inline bool rat_is_zero(Rat a) {
    return int_is_zero(a.num);
}

static inline bool rat_is_one(Rat a) {
    return int_is_one(a.num) && int_is_one(a.den);
}

// Whether `a` is an integer with 0 <= a < bound.
static inline bool rat_below(Rat a, size_t bound) {
    return rat_is_integer(a) && int_below(a.num, bound);
}

static inline int rat_sign(Rat a) {
    return int_sign(a.num);
}

static inline bool rat_equal(Rat a, Rat b) {
    return int_equal(a.num, b.num) && int_equal(a.den, b.den);
}

static inline uint64_t rat_hash(Rat a) {
    return hash_mix(int_hash(a.num), int_hash(a.den) << 20 | int_hash(a.den) >> 44);
}

static inline Rat rat_keep(Arena *arena, Rat a) {
    return (Rat){int_keep(arena, a.num), int_keep(arena, a.den)};
}

// Reduces num/den. `den` must not be 0.
Rat rat_make(Arena *arena, Int num, Int den);
Rat rat_add(Arena *arena, Rat a, Rat b);
Rat rat_sub(Arena *arena, Rat a, Rat b);
Rat rat_mul(Arena *arena, Rat a, Rat b);
Rat rat_times(Arena *arena, Rat a, Int b);
// `b` must not be 0.
Rat rat_div(Arena *arena, Rat a, Rat b);
Rat rat_negate(Arena *arena, Rat a);
int rat_compare(Rat a, Rat b);
Rat rat_min(Rat a, Rat b);
Rat rat_max(Rat a, Rat b);
// The nearest integer, halves going up.
Int rat_round(Arena *arena, Rat a);
// a * multiple, where a's denominator divides `multiple`.
Int rat_scaled(Arena *arena, Rat a, Int multiple);
Int rat_common_denominator(Arena *arena, const Rat *values, size_t count);
// `count` zeros.
Rat *rat_zeros(Arena *arena, size_t count);

// Near enough to place ink, or to tell whether to warn. It must decide no verdict.
double rat_approximate(Rat value);

// Reads a literal that the lexer accepted: 12, 0.4, 2.5e-3, 0xff or 0b101. An exponent must be
// small.
Rat rat_parse(Arena *arena, const char *literal);
const char *rat_string(Arena *arena, Rat a);
// Rounded to `places` decimal places, for display.
const char *rat_decimal(Arena *arena, Rat a, unsigned places);

#endif
