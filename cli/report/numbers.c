// Numbers for readers: exact where that is short, and otherwise as a decimal.
#include "cli/report/wording.h"
#include <string.h>

enum {
    LONGEST_PLAIN = 6,
    LONGEST_EXACT = 21,
    LONGEST_PRINTED = 40,
    LONGEST_INTEGER = 80,
    SIMPLEST_DENOMINATOR = 16,
    NEGLIGIBLE = 100000
};

// A tiny bias would round away, so it is shown beside the simple fraction that it is near.
static const char *roughly(Arena *arena, Rat value, unsigned digits) {
    for (int64_t denominator = 1; denominator <= SIMPLEST_DENOMINATOR && !rat_is_integer(value);
         denominator++) {
        const Rat near =
            rat_make(arena, rat_round(arena, rat_times(arena, value, int_of(denominator))),
                     int_of(denominator));
        const Rat gap = rat_sub(arena, rat_max(value, near), rat_min(value, near));
        if (rat_is_zero(near) || rat_is_zero(gap) || int_bits(near.num) > 20 ||
            rat_compare(gap, (Rat){INT_ONE, int_of(NEGLIGIBLE)}) > 0)
            continue;
        return string_format(arena, "%s %c about %s", rat_string(arena, near),
                             rat_compare(value, near) > 0 ? '+' : '-',
                             decimal_string(arena, gap, 4));
    }
    return string_format(arena, "about %s", decimal_string(arena, value, digits));
}

static const char *spelt(Arena *arena, Rat value, size_t longest, unsigned digits) {
    const char *exact = rat_string(arena, value);
    if (strlen(exact) > longest) return roughly(arena, value, digits);
    if (rat_is_integer(value) || strlen(exact) <= LONGEST_PLAIN) return exact;
    const char *decimal = decimal_string(arena, value, DIGITS_READ);
    const Rat read_back = rat_parse(arena, decimal + (*decimal == '-'));
    return string_format(arena, "%s (%s%s)", exact,
                         int_equal(read_back.den, value.den) &&
                                 int_equal(read_back.num, int_abs(arena, value.num))
                             ? ""
                             : "about ",
                         decimal);
}

const char *readable(Arena *arena, Rat value) {
    return spelt(arena, value, LONGEST_EXACT, DIGITS_READ);
}

const char *readable_briefly(Arena *arena, Rat value) {
    const char *exact = rat_string(arena, value);
    return strlen(exact) <= (rat_is_integer(value) ? LONGEST_EXACT : LONGEST_PLAIN)
               ? exact
               : string_format(arena, "≈%s", decimal_string(arena, value, 4));
}

static const char *enclosure_string(Arena *arena, Figure figure) {
    if (figure.digits >= PRINTED_DIGITS) return string_format(arena, "about %s", figure.text);
    return enclosure_words(arena, figure);
}

const char *figure_briefly(Arena *arena, Figure figure) {
    if (figure.lower && figure.digits < DIGITS_READ) return enclosure_words(arena, figure);
    if (figure.lower && !strcmp(figure.lower, "0"))
        return string_format(arena, "at most %s", figure.upper);
    return decimal_string(arena, figure.near, DIGITS_READ);
}

const char *figure_string(Arena *arena, Figure figure) {
    if (figure.lower) return enclosure_string(arena, figure);
    if (!figure.is_finite_number) return figure.text;
    if (figure.exact)
        return spelt(arena, figure.near,
                     rat_is_integer(figure.near) ? LONGEST_INTEGER : LONGEST_PRINTED,
                     PRINTED_DIGITS);
    const char *near = strncmp(figure.text + (*figure.text == '-'), "0.0000", 6) != 0
                           ? figure.text
                           : decimal_string(arena, figure.near, DIGITS_READ);
    return figure.closed_form ? string_format(arena, "%s, about %s", figure.closed_form, near)
                              : string_format(arena, "about %s", near);
}
