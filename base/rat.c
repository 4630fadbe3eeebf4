// Rational arithmetic, with the gcds taken early so that intermediate numbers stay small.
#include "base/rat.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

Rat rat_make(Arena *arena, Int num, Int den) {
    assert(!int_is_zero(den));
    Int common = int_gcd(arena, num, den);
    if (int_sign(den) < 0) common = int_negate(arena, common);
    return (Rat){int_div(arena, num, common), int_div(arena, den, common)};
}

// Cancels before multiplying, so that no gcd is taken of numbers larger than the operands.
Rat rat_add(Arena *arena, Rat a, Rat b) {
    if (rat_is_integer(a) && rat_is_integer(b)) return rat_of_int(int_add(arena, a.num, b.num));
    if (rat_is_zero(a)) return b;
    if (rat_is_zero(b)) return a;
    if (int_equal(a.den, b.den)) return rat_make(arena, int_add(arena, a.num, b.num), a.den);
    const Int shared = int_gcd(arena, a.den, b.den);
    const Int only_a = int_div(arena, a.den, shared), only_b = int_div(arena, b.den, shared);
    const Int num = int_add(arena, int_mul(arena, a.num, only_b), int_mul(arena, b.num, only_a));
    const Int common = int_gcd(arena, num, shared);
    return (Rat){int_div(arena, num, common),
                 int_mul(arena, only_a, int_div(arena, b.den, common))};
}

Rat rat_negate(Arena *arena, Rat a) {
    return (Rat){int_negate(arena, a.num), a.den};
}

Rat rat_sub(Arena *arena, Rat a, Rat b) {
    return rat_add(arena, a, rat_negate(arena, b));
}

Rat rat_mul(Arena *arena, Rat a, Rat b) {
    if (rat_is_zero(a) || rat_is_zero(b)) return RAT_ZERO;
    if (rat_is_one(a)) return b;
    const Int ab = int_gcd(arena, a.num, b.den), ba = int_gcd(arena, b.num, a.den);
    return (Rat){int_mul(arena, int_div(arena, a.num, ab), int_div(arena, b.num, ba)),
                 int_mul(arena, int_div(arena, a.den, ba), int_div(arena, b.den, ab))};
}

Rat rat_times(Arena *arena, Rat a, Int b) {
    return int_is_one(b) ? a : rat_mul(arena, a, rat_of_int(b));
}

Rat rat_div(Arena *arena, Rat a, Rat b) {
    assert(!rat_is_zero(b));
    if (rat_sign(b) > 0) return rat_mul(arena, a, (Rat){b.den, b.num});
    return rat_mul(arena, a, (Rat){int_negate(arena, b.den), int_negate(arena, b.num)});
}

int rat_compare(Rat a, Rat b) {
    if (int_equal(a.den, b.den)) return int_compare(a.num, b.num);
    int64_t x = 0, y = 0;
    if (int_both_small(a.num, a.den) && int_both_small(b.num, b.den) &&
        !__builtin_mul_overflow(a.num.word, b.den.word, &x) &&
        !__builtin_mul_overflow(b.num.word, a.den.word, &y))
        return (x > y) - (x < y);
    Arena *scratch = arena_new();
    const int order = int_compare(int_mul(scratch, a.num, b.den), int_mul(scratch, b.num, a.den));
    arena_free(scratch);
    return order;
}

Rat rat_min(Rat a, Rat b) {
    return rat_compare(a, b) <= 0 ? a : b;
}

Rat rat_max(Rat a, Rat b) {
    return rat_compare(a, b) >= 0 ? a : b;
}

Int rat_round(Arena *arena, Rat a) {
    const Int twice = int_add(arena, a.num, a.num);
    return int_div(arena, int_add(arena, twice, a.den), int_add(arena, a.den, a.den));
}

Int rat_scaled(Arena *arena, Rat a, Int multiple) {
    return int_mul(arena, a.num, int_div(arena, multiple, a.den));
}

Int rat_common_denominator(Arena *arena, const Rat *values, size_t count) {
    Int multiple = INT_ONE;
    for (size_t i = 0; i < count; i++) multiple = int_lcm(arena, multiple, values[i].den);
    return multiple;
}

Rat *rat_zeros(Arena *arena, size_t count) {
    Rat *zeros = arena_alloc(arena, count, sizeof *zeros);
    for (size_t i = 0; i < count; i++) zeros[i] = RAT_ZERO;
    return zeros;
}

// Words are doubled values, so a word times a plain factor is again a word.
bool rat_sum_add_small(RatSum *total, Int num, Int den) {
    if (!int_both_small(total->num, total->den) || !int_both_small(num, den)) return false;
    RatSum sum = *total;
    if (sum.den.word != den.word) {
        if (sum.den.word % den.word) {
            const int64_t widening = den.word / int_gcd(NULL, sum.den, den).word;
            if (__builtin_mul_overflow(sum.den.word, widening, &sum.den.word) ||
                __builtin_mul_overflow(sum.num.word, widening, &sum.num.word))
                return false;
        }
        if (__builtin_mul_overflow(num.word, sum.den.word / den.word, &num.word)) return false;
    }
    if (__builtin_add_overflow(sum.num.word, num.word, &sum.num.word)) return false;
    *total = sum;
    return true;
}

void rat_sum_add(Arena *arena, RatSum *total, Rat a, Int b) {
    if (!int_both_small(a.num, b) || !rat_sum_add_small(total, int_mul(arena, a.num, b), a.den))
        *total = rat_sum_of(rat_add(arena, rat_sum_value(arena, *total), rat_times(arena, a, b)));
}

static Int parse_digits(Arena *arena, const char *digits, int base) {
    mpz_t value;
    mpz_init_set_str(value, digits, base);
    const Int result = int_from_mpz(arena, value);
    mpz_clear(value);
    return result;
}

Rat rat_parse(Arena *arena, const char *literal) {
    if (literal[0] == '0' && literal[1] && strchr("xXbB", literal[1]))
        return rat_of_int(parse_digits(arena, literal, 0));
    const size_t mark = strcspn(literal, "eE");
    if (literal[mark]) {
        const long exponent = strtol(literal + mark + 1, NULL, 10);
        const Rat power = rat_of_int(int_pow(arena, int_of(10), (unsigned long)labs(exponent)));
        return (exponent < 0 ? rat_div : rat_mul)(
            arena, rat_parse(arena, string_format(arena, "%.*s", (int)mark, literal)), power);
    }
    const char *point = strchr(literal, '.');
    if (!point) return rat_of_int(parse_digits(arena, literal, 10));
    const char *digits = string_format(arena, "%.*s%s", (int)(point - literal), literal, point + 1);
    return rat_make(arena, parse_digits(arena, digits, 10),
                    int_pow(arena, int_of(10), strlen(point + 1)));
}

const char *rat_string(Arena *arena, Rat a) {
    if (rat_is_integer(a)) return int_string(arena, a.num);
    return string_format(arena, "%s/%s", int_string(arena, a.num), int_string(arena, a.den));
}

const char *rat_decimal(Arena *arena, Rat a, unsigned places) {
    const Int unit = int_pow(arena, int_of(10), places);
    const Int scaled = rat_round(arena, rat_times(arena, a, unit));
    const Int size = int_abs(arena, scaled);
    // Adding the unit keeps the fraction's leading zeros; its own digit is then skipped.
    const char *fraction = int_string(arena, int_add(arena, int_mod(arena, size, unit), unit)) + 1;
    return string_format(arena, "%s%s.%s", int_sign(scaled) < 0 ? "-" : "",
                         int_string(arena, int_div(arena, size, unit)), fraction);
}

double rat_approximate(Rat value) {
    enum { LARGEST_EXPONENT = 900 };
    if (int_is_small(value.num) && int_is_small(value.den))
        return (double)int_small(value.num) / (double)int_small(value.den);
    IntView views[2];
    long exponents[2];
    const double ratio = mpz_get_d_2exp(&exponents[0], int_view(value.num, &views[0])) /
                         mpz_get_d_2exp(&exponents[1], int_view(value.den, &views[1]));
    return ldexp(ratio, (int)fmax(-LARGEST_EXPONENT,
                                  fmin(LARGEST_EXPONENT, (double)(exponents[0] - exponents[1]))));
}
