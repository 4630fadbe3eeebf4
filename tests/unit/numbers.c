// The word-sized arithmetic against GMP, on both sides of every edge.
#include "tests/unit/suites.h"

typedef VECTOR(Int) Ints;

static Ints edge_values(Arena *arena) {
    static const unsigned long exponents[] = {0, 1, 30, 31, 32, 61, 62, 63, 64, 124, 128};
    Ints values = {0};
    mpz_t value;
    mpz_init(value);
    for (size_t k = 0; k < COUNT_OF(exponents) * 6; k++) {
        mpz_ui_pow_ui(value, 2, exponents[k / 6]);
        mpz_add_ui(value, value, k % 3);
        mpz_sub_ui(value, value, 1);
        if (k % 6 >= 3) mpz_neg(value, value);
        PUSH(arena, values, int_from_mpz(arena, value));
    }
    return values;
}

// Equal words for small results also show that each value has one form.
static void assert_is(Arena *arena, Int actual, mpz_srcptr expected) {
    const Int wanted = int_from_mpz(arena, expected);
    IntView judgement;
    ck_assert(!mpz_cmp(int_view(actual, &judgement), expected) && int_equal(actual, wanted) &&
              int_hash(actual) == int_hash(wanted));
    ck_assert(int_is_small(actual) ==
              (mpz_cmp_si(expected, -(1L << 62)) >= 0 && mpz_cmp_si(expected, 1L << 62) < 0));
}

START_TEST(integers_agree_with_gmp) {
    static const struct {
        Int (*ours)(Arena *, Int, Int);
        GmpOperation *theirs;
        bool divides;
    } operations[] = {{int_add, mpz_add, false},   {int_sub, mpz_sub, false},
                      {int_mul, mpz_mul, false},   {int_gcd, mpz_gcd, false},
                      {int_div, mpz_fdiv_q, true}, {int_mod, mpz_fdiv_r, true}};
    Arena *arena = arena_new();
    const Ints values = edge_values(arena);
    mpz_t expected;
    mpz_init(expected);
    for (size_t k = 0; k < values.count * values.count; k++) {
        const Int a = values.items[k / values.count], b = values.items[k % values.count];
        IntView x, y;
        const int order = mpz_cmp(int_view(a, &x), int_view(b, &y));
        ck_assert_int_eq(int_compare(a, b), (order > 0) - (order < 0));
        for (size_t o = 0; o < COUNT_OF(operations); o++) {
            if (operations[o].divides && int_is_zero(b)) continue;
            operations[o].theirs(expected, x.number, y.number);
            assert_is(arena, operations[o].ours(arena, a, b), expected);
        }
    }
}
END_TEST

static Rat random_rational(Arena *arena, Ints values, uint64_t *seed, mpq_ptr twin) {
    const Int num = values.items[random_below(seed, values.count)];
    Int den = INT_ZERO;
    while (int_is_zero(den)) den = values.items[random_below(seed, values.count)];
    IntView judgement;
    mpq_set_num(twin, int_view(num, &judgement));
    mpq_set_den(twin, int_view(den, &judgement));
    mpq_canonicalize(twin);
    return rat_make(arena, num, den);
}

START_TEST(rationals_agree_with_gmp) {
    static Rat (*const ours[])(Arena *, Rat, Rat) = {rat_add, rat_sub, rat_mul, rat_div};
    static void (*const theirs[])(mpq_ptr, mpq_srcptr, mpq_srcptr) = {mpq_add, mpq_sub, mpq_mul,
                                                                      mpq_div};
    Arena *arena = arena_new();
    const Ints values = edge_values(arena);
    uint64_t seed = 1;
    mpq_t x, y, expected;
    mpq_inits(x, y, expected, NULL);
    for (size_t round = 0; round < 8000; round++) {
        const Rat a = random_rational(arena, values, &seed, x),
                  b = random_rational(arena, values, &seed, y);
        ck_assert_int_eq(rat_compare(a, b), (mpq_cmp(x, y) > 0) - (mpq_cmp(x, y) < 0));
        if (round % 4 == 3 && rat_is_zero(b)) continue;
        theirs[round % 4](expected, x, y);
        const Rat actual = ours[round % 4](arena, a, b);
        assert_is(arena, actual.num, mpq_numref(expected));
        assert_is(arena, actual.den, mpq_denref(expected));
    }
}
END_TEST

START_TEST(literals_are_exact) {
    static const char *const pairs[][2] = {
        {"0.4", "2/5"}, {"0xff", "255"}, {"0b101", "5"},
        {"010", "10"},  {"1.000", "1"},  {"18446744073709551616", "18446744073709551616"}};
    Arena *arena = arena_new();
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        ck_assert_str_eq(rat_string(arena, rat_parse(arena, pairs[i][0])), pairs[i][1]);
    ck_assert_str_eq(rat_decimal(arena, (Rat){int_of(-2), int_of(300)}, 4), "-0.0067");
}
END_TEST

// The weights pass 2**62 half-way through, so both paths have a part in one run.
START_TEST(weights_cross_into_gmp_unharmed) {
    assert_all_hold(
        "hid h: bool;"
        "proc Ask(n) { for i in 1..n do reveal h (+ 1/1000003) not h od }"
        "check prob({for i in 1..8 do h := h (+ 1/1000003) false od}, h) = 1/2 / 1000003**8;"
        "assert Ask(6) [< Ask(5) [< Ask(3) [< Ask(2);");
}
END_TEST

SUITE(numbers, integers_agree_with_gmp, rationals_agree_with_gmp, literals_are_exact,
      weights_cross_into_gmp_unharmed)
