// The measures, and the rigour of comparisons between entropies.
#include "tests/unit/suites.h"

static LogSum logs(Arena *arena, const int64_t terms[][2], size_t count) {
    LogSum sum = logsum_of(RAT_ZERO);
    for (size_t i = 0; i < count; i++)
        logsum_add_log(arena, &sum, rat_of(terms[i][0]), int_of(terms[i][1]));
    return sum;
}

START_TEST(equal_logarithms_cancel_exactly) {
    Arena *arena = arena_new();
    static const int64_t terms[][2] = {{1, 15}, {1, 77}, {-1, 21}, {-1, 55},
                                       {2, 27}, {-3, 9}, {1, 12},  {-1, 3}};
    LogSum sum = logs(arena, terms, COUNT_OF(terms));
    const Real real = real_of_bits(sum);
    ck_assert_str_eq(real_figure(arena, &real).text, "2");
    sum.constant = rat_sub(arena, sum.constant, rat_of(2));
    ck_assert_int_eq(logsum_sign(arena, &sum), 0);
}
END_TEST

START_TEST(a_tiny_difference_gets_its_sign) {
    Arena *arena = arena_new();
    const Int huge = int_pow(arena, int_of(3), 700);
    for (int64_t step = -2; step <= 2; step += 4) {
        LogSum sum = logsum_of(RAT_ZERO);
        logsum_add_log(arena, &sum, RAT_ONE, int_add(arena, huge, int_of(step)));
        logsum_add_log(arena, &sum, rat_of(-700), int_of(3));
        ck_assert_int_eq(logsum_sign(arena, &sum), step / 2);
    }
}
END_TEST

START_TEST(an_irrational_value_is_marked) {
    const Module *module =
        compile_or_fail("hid h: 0..2; print shannon({reveal h = 0 (+ 1) 0}) + shannon(skip);");
    const Figure figure = judge_with(ENGINE_AUTO, module, 0, 0).value;
    ck_assert(!figure.exact);
    ck_assert_str_eq(figure.text, "2.251629167388");
    ck_assert_str_eq(figure.closed_form, "log2(3) + 2/3");
}
END_TEST

// Touching `spare` makes the engine list it, which must change nothing.
START_TEST(untouched_secrets_are_counted_right) {
    assert_all_hold("hid h: 0..3; hid spare: 0..4; proc P { h := min(h, 2); reveal h = 0 } proc Q "
                    "{ P; spare := spare }"
                    "check bayes(P) = bayes(Q) and bayes(P) = 3/20 and shannon(P) = shannon(Q) and "
                    "guessing(P) = guessing(Q);"
                    "check all(guesswork(P, k / 20) = guesswork(Q, k / 20) for k in 0..20);"
                    "check guesswork(P, 1) = 10 and guesswork(P, 0) = 0 and guessing(P, h) = 5/4;");
}
END_TEST

START_TEST(entropies_combine_linearly) {
    assert_all_hold(
        "hid h: 0..5; def half(x) = x / 2;"
        "check shannon(skip) - shannon({reveal h mod 3}) = shannon(skip, h mod 3);"
        "check abs(-shannon(skip)) = max(shannon(skip), 2) and min(shannon(skip), 3) < 2.585;"
        "check 2 * half(shannon(skip)) = (shannon(skip) if bayes(skip) = 1/6 else 0);"
        "check shannon({reveal h = 0 (+ 1/2 + 1/10**60) h != 0}) < shannon(skip);"
        "check gain({reveal h div 3}, -abs(w - h) for w in 0..5) = -2/3;");
}
END_TEST

SUITE(measures, equal_logarithms_cancel_exactly, a_tiny_difference_gets_its_sign,
      an_irrational_value_is_marked, untouched_secrets_are_counted_right,
      entropies_combine_linearly)
