// Shifts and quotients round as GMP is told to, and logarithms and exponentials as MPFR is.
#include "base/rounding.h"

#include <math.h>
#include <mpfr.h>

#include "base/budget.h"

enum { GUARD_BITS = 32, LONGEST_POWER = 1 << 25 };

typedef void GmpShift(mpz_ptr, mpz_srcptr, mp_bitcnt_t);

static Int shifted(Arena *arena, GmpShift *shift, Int a, size_t bits) {
    IntView view;
    mpz_t result;
    mpz_init(result);
    shift(result, int_view(a, &view), bits);
    const Int value = int_from_mpz(arena, result);
    mpz_clear(result);
    return value;
}

Int int_shift_left(Arena *arena, Int a, size_t bits) {
    budget_reserve(bits / 8);
    return shifted(arena, mpz_mul_2exp, a, bits);
}

Int int_shift_right(Arena *arena, Int a, size_t bits, bool is_up) {
    return shifted(arena, is_up ? mpz_cdiv_q_2exp : mpz_fdiv_q_2exp, a, bits);
}

Int int_quotient(Arena *arena, Int a, Int b, bool is_up) {
    assert(int_sign(b) > 0);
    return is_up ? int_apply(arena, mpz_cdiv_q, a, b) : int_div(arena, a, b);
}

Int rat_fixed(Arena *arena, Rat a, size_t bits, bool is_up) {
    return int_quotient(arena, int_shift_left(arena, a.num, bits), a.den, is_up);
}

// Only factors of 2 can cancel, so no gcd is needed.
Rat rat_of_fixed(Arena *arena, Int a, size_t bits) {
    if (int_is_zero(a)) return RAT_ZERO;
    IntView view;
    const size_t zeros = mpz_scan1(int_view(a, &view), 0), common = zeros < bits ? zeros : bits;
    return (Rat){int_shift_right(arena, a, common, false), int_power_of_two(arena, bits - common)};
}

size_t rat_bits(Rat a) {
    return int_bits(a.num) + int_bits(a.den);
}

Rat rat_rounded(Arena *arena, Rat a, Rounding rounding) {
    if (!rounding.bits || rat_bits(a) <= rounding.bits) return a;
    const size_t top = int_bits(a.num), bottom = int_bits(a.den) + rounding.bits;
    if (top <= bottom)
        return rat_of_fixed(arena, rat_fixed(arena, a, bottom - top, rounding.is_up), bottom - top);
    const Int leading =
        int_quotient(arena, a.num, int_shift_left(arena, a.den, top - bottom), rounding.is_up);
    return rat_of_int(int_shift_left(arena, leading, top - bottom));
}

Rat rat_power(Arena *arena, Rat base, size_t exponent, Rounding rounding) {
    assert(rat_sign(base) >= 0);
    if (!rounding.bits) {
        // GMP cannot be interrupted, so what would take it long is refused.
        if (exponent > LONGEST_POWER / rat_bits(base)) budget_stop(STOP_MEMORY);
        budget_tick(rat_bits(base) * exponent / 8);
        return (Rat){int_pow(arena, base.num, exponent), int_pow(arena, base.den, exponent)};
    }
    rounding.bits += int_bits(int_of_size(exponent));
    Rat result = RAT_ONE;
    for (base = rat_rounded(arena, base, rounding); exponent; exponent >>= 1) {
        if (exponent & 1) result = rat_rounded(arena, rat_mul(arena, result, base), rounding);
        if (exponent > 1) base = rat_rounded(arena, rat_mul(arena, base, base), rounding);
    }
    return result;
}

typedef int MpfrFunction(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

// `function` must increase. MPFR may keep its constants in a cache that all threads share, so it
// works outside any region.
static Rat bound_on(Arena *arena, MpfrFunction *function, Rat a, Rounding rounding) {
    assert(rounding.bits);
    const mpfr_rnd_t side = rounding.is_up ? MPFR_RNDU : MPFR_RNDD;
    IntView views[2];
    mpfr_t value;
    mpz_t digits;
    budget_tick(rounding.bits);
    budget_hold();
    Region *region = region_enter(NULL);
    mpz_init(digits);
    mpfr_init2(value, (mpfr_prec_t)(rounding.bits + GUARD_BITS));
    mpfr_set_z(value, int_view(a.num, &views[0]), side);
    mpfr_div_z(value, value, int_view(a.den, &views[1]), side);
    function(value, value, side);
    const mpfr_exp_t exponent = mpfr_zero_p(value) ? 0 : mpfr_get_z_2exp(digits, value);
    mpfr_clear(value);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    const Int leading = int_from_mpz(arena, digits);
    mpz_clear(digits);
    region_enter(region);
    budget_release();
    return exponent < 0 ? rat_of_fixed(arena, leading, (size_t)-exponent)
                        : rat_of_int(int_shift_left(arena, leading, (size_t)exponent));
}

Rat rat_log2(Arena *arena, Rat a, Rounding rounding) {
    assert(rat_sign(a) > 0);
    return bound_on(arena, mpfr_log2, a, rounding);
}

Rat rat_ln2(Arena *arena, Rounding rounding) {
    return bound_on(arena, mpfr_log, rat_of(2), rounding);
}

Rat rat_exp(Arena *arena, Rat a, Rounding rounding) {
    assert(int_bits(a.num) <= int_bits(a.den) + 20);
    return bound_on(arena, mpfr_exp, a, rounding);
}

static double approximate_log2(Int a) {
    IntView view;
    long exponent = 0;
    const double leading = mpz_get_d_2exp(&exponent, int_view(a, &view));
    return log2(leading) + (double)exponent;
}

double rat_approximate_log2(Rat a) {
    return approximate_log2(a.num) - approximate_log2(a.den);
}
