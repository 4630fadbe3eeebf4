// Exact integers in one machine word.
//
// A value in [-2**62, 2**62) is stored doubled, so the word is even, sums need no decoding, and the
// processor's overflow flag marks the edge of that range exactly. Any other value is an odd word
// that points to immutable limbs in an arena. Each value has one form, and a zeroed Int is 0.
// A result may share limbs with an operand: int_keep copies one that must outlive their arena.
#ifndef SPC_BASE_INT_H
#define SPC_BASE_INT_H

#include <gmp.h>
#include <stdint.h>

#include "base/arena.h"

typedef struct {
    int64_t word;
} Int;

typedef void GmpOperation(mpz_ptr, mpz_srcptr, mpz_srcptr);

#define INT_ZERO ((Int){0})
#define INT_ONE ((Int){2})

static inline bool int_is_small(Int a) {
    return !(a.word & 1);
}

static inline bool int_both_small(Int a, Int b) {
    return !((a.word | b.word) & 1);
}

// `value` must lie in [-2**62, 2**62).
static inline Int int_of(int64_t value) {
    return (Int){value * 2};
}

static inline Int int_of_size(size_t value) {
    return int_of((int64_t)value);
}

// `a` must be small.
static inline int64_t int_small(Int a) {
    return a.word >> 1;
}

static inline bool int_is_zero(Int a) {
    return a.word == 0;
}

static inline bool int_is_one(Int a) {
    return a.word == 2;
}

// Whether 0 <= a < bound.
static inline bool int_below(Int a, size_t bound) {
    return int_is_small(a) && a.word >= 0 && (size_t)int_small(a) < bound;
}

Int int_from_mpz(Arena *arena, mpz_srcptr value);

// A read-only GMP view of `a`, valid while `view` is.
typedef struct {
    mpz_t number;
    mp_limb_t limb;
} IntView;
mpz_srcptr int_view(Int a, IntView *view);

// The general paths behind the inline ones.
Int int_apply(Arena *arena, GmpOperation *operation, Int a, Int b);
Int int_mul_big(Arena *arena, Int a, Int b);
Int int_copy_big(Arena *arena, Int a);
int int_compare_big(Int a, Int b);
uint64_t int_hash_big(Int a);

static inline Int int_keep(Arena *arena, Int a) {
    return int_is_small(a) ? a : int_copy_big(arena, a);
}

static inline Int int_add(Arena *arena, Int a, Int b) {
    Int sum;
    if (int_both_small(a, b) && !__builtin_add_overflow(a.word, b.word, &sum.word)) return sum;
    return int_apply(arena, mpz_add, a, b);
}

static inline Int int_sub(Arena *arena, Int a, Int b) {
    Int rest;
    if (int_both_small(a, b) && !__builtin_sub_overflow(a.word, b.word, &rest.word)) return rest;
    return int_apply(arena, mpz_sub, a, b);
}

static inline Int int_mul(Arena *arena, Int a, Int b) {
    Int product;
    if (int_both_small(a, b) && !__builtin_mul_overflow(a.word, int_small(b), &product.word))
        return product;
    return int_mul_big(arena, a, b);
}

static inline int int_compare(Int a, Int b) {
    return int_both_small(a, b) ? (a.word > b.word) - (a.word < b.word) : int_compare_big(a, b);
}

static inline bool int_equal(Int a, Int b) {
    return a.word == b.word || (a.word & b.word & 1 && int_compare_big(a, b) == 0);
}

static inline int int_sign(Int a) {
    return int_compare(a, INT_ZERO);
}

static inline uint64_t int_hash(Int a) {
    return int_is_small(a) ? (uint64_t)a.word : int_hash_big(a);
}

Int int_negate(Arena *arena, Int a);
Int int_abs(Arena *arena, Int a);
// Division rounds down, and the remainder takes the divisor's sign. `b` must not be 0.
Int int_div(Arena *arena, Int a, Int b);
Int int_mod(Arena *arena, Int a, Int b);
Int int_gcd(Arena *arena, Int a, Int b);
// Of positive numbers.
Int int_lcm(Arena *arena, Int a, Int b);
Int int_pow(Arena *arena, Int base, unsigned long exponent);
Int int_power_of_two(Arena *arena, size_t exponent);
// The length of |a| in binary: 0 for 0.
size_t int_bits(Int a);
// Bit `position` of `a` in two's complement.
bool int_bit(Int a, size_t position);
bool int_is_power_of_two(Int a);
// Whether no two are equal. It sorts them.
bool ints_differ(Int *values, size_t count);

const char *int_string(Arena *arena, Int a);
// The same, but "2**61 - 1" for a large number at or just below a power of two.
const char *int_brief(Arena *arena, Int a);

#endif
