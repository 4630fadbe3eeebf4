// The paths that leave one machine word: they view their operands as GMP numbers, and copy the
// result.
#include "base/int.h"

#include <assert.h>
#include <string.h>

#include "base/budget.h"
#include "base/hash.h"
#include "base/text.h"

static_assert(GMP_LIMB_BITS == 64, "spc needs a 64-bit machine");
static_assert(sizeof(long) == sizeof(int64_t),
              "GMP takes small numbers as long, which must have 64 bits");

static const uint64_t SMALL_BOUND = (uint64_t)1 << 62;

typedef struct {
    mp_size_t size; // negative for a negative number, as in GMP
    mp_limb_t limbs[];
} Big;

static const Big *big_of(Int a) {
    const int64_t address = a.word - 1;
    const Big *big = NULL;
    memcpy(&big, &address, sizeof address);
    return big;
}

// One pass over limbs is quick.
static void tick_for_pass(size_t limbs) {
    budget_tick(limbs / 4 + 4);
}

static Big *new_big(Arena *arena, size_t limbs) {
    tick_for_pass(limbs);
    return arena_alloc(arena, limbs + 1, sizeof(mp_limb_t));
}

static Int tagged(const Big *big) {
    return (Int){(int64_t)(intptr_t)big + 1};
}

static uint64_t magnitude(int64_t value) {
    return value < 0 ? -(uint64_t)value : (uint64_t)value;
}

mpz_srcptr int_view(Int a, IntView *view) {
    if (!int_is_small(a)) return mpz_roinit_n(view->number, big_of(a)->limbs, big_of(a)->size);
    view->limb = magnitude(int_small(a));
    return mpz_roinit_n(view->number, &view->limb, (a.word > 0) - (a.word < 0));
}

Int int_from_mpz(Arena *arena, mpz_srcptr value) {
    const size_t limbs = mpz_size(value);
    const bool negative = mpz_sgn(value) < 0;
    if (limbs <= 1 && mpz_getlimbn(value, 0) < SMALL_BOUND + negative)
        return int_of(mpz_get_si(value));
    Big *big = new_big(arena, limbs);
    big->size = negative ? -(mp_size_t)limbs : (mp_size_t)limbs;
    memcpy(big->limbs, mpz_limbs_read(value), limbs * sizeof(mp_limb_t));
    return tagged(big);
}

static Int take_mpz(Arena *arena, mpz_ptr value) {
    const Int result = int_from_mpz(arena, value);
    mpz_clear(value);
    return result;
}

Int int_apply(Arena *arena, GmpOperation *operation, Int a, Int b) {
    IntView left, right;
    mpz_t result;
    mpz_init(result);
    const mpz_srcptr x = int_view(a, &left), y = int_view(b, &right);
    operation(result, x, y);
    budget_tick(mpz_size(x) + mpz_size(y));
    return take_mpz(arena, result);
}

// Products dominate long runs, so they are formed in place, with no temporary.
Int int_mul_big(Arena *arena, Int a, Int b) {
    if (int_is_one(a) || int_is_zero(b)) return b;
    if (int_is_one(b) || int_is_zero(a)) return a;
    IntView views[2];
    mpz_srcptr x = int_view(a, &views[0]), y = int_view(b, &views[1]);
    mpz_srcptr longer = mpz_size(x) >= mpz_size(y) ? x : y, shorter = longer == x ? y : x;
    const mp_size_t m = (mp_size_t)mpz_size(longer), n = (mp_size_t)mpz_size(shorter);
    if (n > 1) budget_tick((size_t)(m + n));
    Big *big = new_big(arena, (size_t)(m + n));
    const bool full = mpn_mul(big->limbs, mpz_limbs_read(longer), m, mpz_limbs_read(shorter), n);
    big->size = (mp_size_t)(mpz_sgn(x) * mpz_sgn(y)) * (m + n - !full);
    // Only 2**62 times -1 comes back into the small range.
    if (big->size == -1 && big->limbs[0] == SMALL_BOUND) return int_of(-(int64_t)SMALL_BOUND);
    return tagged(big);
}

Int int_copy_big(Arena *arena, Int a) {
    const size_t limbs = magnitude(big_of(a)->size);
    return tagged(
        memcpy(new_big(arena, limbs), big_of(a), sizeof(Big) + limbs * sizeof(mp_limb_t)));
}

int int_compare_big(Int a, Int b) {
    IntView left, right;
    const int order = mpz_cmp(int_view(a, &left), int_view(b, &right));
    return (order > 0) - (order < 0);
}

uint64_t int_hash_big(Int a) {
    const Big *big = big_of(a);
    return hash_words(big->limbs, magnitude(big->size)) + (big->size < 0);
}

Int int_negate(Arena *arena, Int a) {
    return int_sub(arena, INT_ZERO, a);
}

Int int_abs(Arena *arena, Int a) {
    return int_sign(a) < 0 ? int_negate(arena, a) : a;
}

// Both are positive, and `a` has more than two limbs, so the quotient is not small.
static Int divide_by_word(Arena *arena, const Big *a, mp_limb_t b) {
    Big *big = new_big(arena, (size_t)a->size);
    if (b & (b - 1))
        mpn_divrem_1(big->limbs, 0, a->limbs, a->size, b);
    else
        mpn_rshift(big->limbs, a->limbs, a->size, (unsigned)__builtin_ctzll(b));
    big->size = a->size - !big->limbs[a->size - 1];
    return tagged(big);
}

Int int_div(Arena *arena, Int a, Int b) {
    assert(!int_is_zero(b));
    if (int_is_one(b)) return a;
    if (!int_is_small(a) && big_of(a)->size > 2 && int_is_small(b) && b.word > 0)
        return divide_by_word(arena, big_of(a), (mp_limb_t)int_small(b));
    if (!int_both_small(a, b) || b.word < 0) return int_apply(arena, mpz_fdiv_q, a, b);
    return int_of(a.word / b.word - (a.word % b.word < 0));
}

Int int_mod(Arena *arena, Int a, Int b) {
    assert(!int_is_zero(b));
    if (!int_both_small(a, b) || b.word < 0) return int_apply(arena, mpz_fdiv_r, a, b);
    const int64_t rest = a.word % b.word;
    return (Int){rest < 0 ? rest + b.word : rest};
}

static uint64_t word_gcd(uint64_t a, uint64_t b) {
    if (!a || !b || a == b) return a | b;
    const int twos = __builtin_ctzll(a | b);
    a >>= __builtin_ctzll(a);
    b >>= __builtin_ctzll(b);
    while (a != b && a != 1) {
        // The zeros are counted while the smaller is chosen.
        const int zeros = __builtin_ctzll(a - b);
        const uint64_t gap = a < b ? b - a : a - b;
        a = a < b ? a : b;
        b = gap >> zeros;
    }
    return a << twos;
}

// `b` is positive.
static Int gcd_with_word(const Big *a, Int b) {
    const size_t limbs = magnitude(a->size);
    tick_for_pass(limbs);
    return int_of((int64_t)mpn_gcd_1(a->limbs, (mp_size_t)limbs, (mp_limb_t)int_small(b)));
}

Int int_gcd(Arena *arena, Int a, Int b) {
    if (int_is_one(a) || int_is_one(b)) return INT_ONE;
    if (int_both_small(a, b)) {
        const uint64_t gcd = word_gcd(magnitude(int_small(a)), magnitude(int_small(b)));
        if (gcd < SMALL_BOUND) return int_of((int64_t)gcd);
    }
    if (int_is_zero(a)) return int_abs(arena, b);
    if (!int_is_small(a) && int_is_small(b) && b.word > 0) return gcd_with_word(big_of(a), b);
    if (!int_is_small(b) && int_is_small(a) && a.word > 0) return gcd_with_word(big_of(b), a);
    return int_apply(arena, mpz_gcd, a, b);
}

Int int_lcm(Arena *arena, Int a, Int b) {
    if (int_equal(a, b) || (int_both_small(a, b) && a.word % b.word == 0)) return a;
    return int_mul(arena, a, int_div(arena, b, int_gcd(arena, a, b)));
}

Int int_pow(Arena *arena, Int base, unsigned long exponent) {
    IntView view;
    mpz_t result;
    mpz_init(result);
    mpz_pow_ui(result, int_view(base, &view), exponent);
    return take_mpz(arena, result);
}

Int int_power_of_two(Arena *arena, size_t exponent) {
    return exponent < 62 ? int_of((int64_t)1 << exponent) : int_pow(arena, int_of(2), exponent);
}

size_t int_bits(Int a) {
    IntView view;
    if (!int_is_small(a)) return mpz_sizeinbase(int_view(a, &view), 2);
    return int_is_zero(a) ? 0 : 64 - (size_t)__builtin_clzll(magnitude(int_small(a)));
}

bool int_bit(Int a, size_t position) {
    IntView view;
    return mpz_tstbit(int_view(a, &view), position);
}

bool int_is_power_of_two(Int a) {
    IntView view;
    return int_sign(a) > 0 && mpz_popcount(int_view(a, &view)) == 1;
}

const char *int_string(Arena *arena, Int a) {
    IntView view;
    mpz_srcptr value = int_view(a, &view);
    return mpz_get_str(arena_alloc(arena, mpz_sizeinbase(value, 10) + 2, 1), 10, value);
}

const char *int_brief(Arena *arena, Int a) {
    enum { MOST_PLAIN_BITS = 16 };
    const size_t bits = int_bits(a);
    if (bits <= MOST_PLAIN_BITS || int_sign(a) < 0) return int_string(arena, a);
    if (int_is_power_of_two(a)) return string_format(arena, "2**%zu", bits - 1);
    const Int gap = int_sub(arena, int_power_of_two(arena, bits), a);
    return int_bits(gap) < bits / 4
               ? string_format(arena, "2**%zu - %s", bits, int_string(arena, gap))
               : int_string(arena, a);
}

static int order_ints(const void *left, const void *right) {
    return int_compare(*(const Int *)left, *(const Int *)right);
}

bool ints_differ(Int *values, size_t count) {
    sort_items(values, count, sizeof *values, order_ints);
    for (size_t i = 1; i < count; i++)
        if (int_equal(values[i - 1], values[i])) return false;
    return true;
}
