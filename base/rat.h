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

// A running sum. While it fits machine words it stays over a common denominator, and is reduced
// only at the end: the entries of a table mostly share one, and a gcd for each is most of the cost.
typedef struct {
    Int num, den; // in lowest terms, unless both are small
} RatSum;

static inline RatSum rat_sum_of(Rat first) {
    return (RatSum){first.num, first.den};
}

// Adds num/den, where den > 0. Returns false, and adds nothing, unless all fits machine words.
bool rat_sum_add_small(RatSum *total, Int num, Int den);
// Adds a * b.
void rat_sum_add(Arena *arena, RatSum *total, Rat a, Int b);

static inline Rat rat_sum_value(Arena *arena, RatSum total) {
    return int_both_small(total.num, total.den) && !int_is_one(total.den)
               ? rat_make(arena, total.num, total.den)
               : (Rat){total.num, total.den};
}

// Near enough to place ink, or to tell whether to warn. It must decide no verdict.
double rat_approximate(Rat value);

// Reads a literal that the lexer accepted: 12, 0.4, 2.5e-3, 0xff or 0b101. An exponent must be
// small.
Rat rat_parse(Arena *arena, const char *literal);
const char *rat_string(Arena *arena, Rat a);
// Rounded to `places` decimal places, for display.
const char *rat_decimal(Arena *arena, Rat a, unsigned places);
// decimal.c: to so many significant digits, the nearest or the next on one side.
const char *decimal_string(Arena *arena, Rat value, unsigned digits);
const char *decimal_bound(Arena *arena, Rat value, unsigned digits, bool is_up);

#endif
