// Enclosures are shown as decimals, which are rounded outwards so that they still hold the value.
#include "backend/measure/enclosure.h"

#include <string.h>

#include "base/rounding.h"
#include "base/text.h"

enum { MOST_DIGITS = 40, SPARE_DIGITS = 3, BITS_FOR_DIGITS = 256, NEGLIGIBLE_BITS = 512 };

Enclosure enclosure_of(Real value) {
    return (Enclosure){value, value, true};
}

Enclosure enclosure_between(Arena *arena, Real low, Real high) {
    int order = 1;
    return (Enclosure){low, high, real_compare(arena, &low, &high, &order) && !order};
}

Enclosure enclosure_of_rationals(Arena *arena, Rat low, Rat high) {
    assert(rat_compare(low, high) <= 0);
    return (Enclosure){real_of(rat_keep(arena, low)), real_of(rat_keep(arena, high)),
                       rat_equal(low, high)};
}

Enclosure enclosure_keep(Arena *arena, const Enclosure *value) {
    const Real low = real_keep(arena, &value->low);
    return (Enclosure){low, value->is_exact ? low : real_keep(arena, &value->high),
                       value->is_exact};
}

// Where two ends cannot be told apart, either will do.
Enclosure enclosure_meet(Arena *arena, const Enclosure *a, const Enclosure *b) {
    int lows = 0, highs = 0;
    real_compare(arena, &a->low, &b->low, &lows);
    real_compare(arena, &a->high, &b->high, &highs);
    return enclosure_between(arena, lows > 0 ? a->low : b->low, highs < 0 ? a->high : b->high);
}

// An upper end that cannot be told from the other is replaced by a rational above both.
Enclosure enclosure_max(Arena *arena, const Enclosure *a, const Enclosure *b) {
    int lows = 0, highs = 0;
    real_compare(arena, &a->low, &b->low, &lows);
    const Real high = real_compare(arena, &a->high, &b->high, &highs)
                          ? (highs > 0 ? a->high : b->high)
                          : real_of(rat_max(real_bound(arena, &a->high, BITS_FOR_DIGITS, true),
                                            real_bound(arena, &b->high, BITS_FOR_DIGITS, true)));
    return enclosure_between(arena, lows > 0 ? a->low : b->low, high);
}

static Rat end_of(Arena *arena, const Enclosure *value, bool is_upper) {
    const Real *end = is_upper ? &value->high : &value->low;
    return real_bound(arena, end, real_precision(end) + BITS_FOR_DIGITS, is_upper);
}

static Rat size_of(Arena *arena, Rat value) {
    return rat_sign(value) < 0 ? rat_negate(arena, value) : value;
}

unsigned enclosure_digits(Arena *arena, const Enclosure *value) {
    if (value->is_exact) return MOST_DIGITS;
    if (value->low.infinite || value->high.infinite) return 0;
    const Rat low = end_of(arena, value, false), high = end_of(arena, value, true);
    const Rat least = rat_min(size_of(arena, low), size_of(arena, high)),
              most = rat_max(size_of(arena, low), size_of(arena, high));
    unsigned digits = 0;
    for (Rat blur = rat_times(arena, rat_sub(arena, high, low), int_of(100));
         digits < MOST_DIGITS && rat_compare(blur, least) <= 0; digits++)
        blur = rat_times(arena, blur, int_of(10));
    const bool is_negligible = int_bits(most.num) + NEGLIGIBLE_BITS < int_bits(most.den);
    return is_negligible && digits < FEWEST_PRINTED_DIGITS ? FEWEST_PRINTED_DIGITS : digits;
}

static const char *end_text(Arena *arena, const Enclosure *value, bool is_upper, unsigned digits) {
    const Real *end = is_upper ? &value->high : &value->low;
    if (end->infinite) return real_figure(arena, end).text;
    return decimal_bound(arena, end_of(arena, value, is_upper), digits, is_upper);
}

Figure enclosure_figure(Arena *arena, const Enclosure *value) {
    if (value->is_exact) return real_figure(arena, &value->low);
    Arena *scratch = arena_new();
    const unsigned digits = enclosure_digits(scratch, value);
    Figure figure = {.is_finite_number = !value->low.infinite || !value->high.infinite,
                     .near = RAT_ZERO};
    if (figure.is_finite_number)
        figure.near = rat_div(scratch,
                              rat_add(scratch, end_of(scratch, value, value->low.infinite),
                                      end_of(scratch, value, !value->high.infinite)),
                              rat_of(2));
    figure.near = rat_keep(arena, rat_rounded(scratch, figure.near, (Rounding){BITS_FOR_DIGITS}));
    figure.text = string_copy(arena, decimal_string(scratch, figure.near, PRINTED_DIGITS));
    const unsigned shown = (digits > SPARE_DIGITS ? digits : SPARE_DIGITS) + SPARE_DIGITS;
    figure.lower = string_copy(arena, end_text(scratch, value, false, shown));
    figure.upper = string_copy(arena, end_text(scratch, value, true, shown));
    figure.digits = digits;
    arena_free(scratch);
    return figure;
}

const char *enclosure_words(Arena *arena, Figure figure) {
    const bool has_lower = strcmp(figure.lower, "-infinity") != 0,
               has_upper = strcmp(figure.upper, "infinity") != 0;
    if (has_lower && has_upper)
        return string_format(arena, "between %s and %s", figure.lower, figure.upper);
    if (!has_lower && !has_upper) return "without any known bound";
    return string_format(arena, "at %s %s", has_lower ? "least" : "most",
                         has_lower ? figure.lower : figure.upper);
}
