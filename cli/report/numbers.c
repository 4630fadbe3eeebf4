// Numbers for readers. Decimals are worked out exactly and rounded once, so none overflows.
#include "cli/report/wording.h"
#include <string.h>

enum {
    LONGEST_PLAIN = 6,
    LONGEST_EXACT = 21,
    LONGEST_PRINTED = 40,
    LONGEST_INTEGER = 80,
    SIMPLEST_DENOMINATOR = 16,
    NEGLIGIBLE = 100000,
    DIGITS_READ = 6,
    DIGITS_PRINTED = 12,
    LEAST_PLAIN_EXPONENT = -4,
    GREATEST_PLAIN_EXPONENT = 14
};

static Rat shifted(Arena *arena, Rat value, long places) {
    const Rat power =
        rat_of_int(int_pow(arena, int_of(10), (unsigned long)(places < 0 ? -places : places)));
    return (places < 0 ? rat_div : rat_mul)(arena, value, power);
}

const char *decimal_string(Arena *arena, Rat value, unsigned digits) {
    if (rat_sign(value) <= 0)
        return rat_is_zero(value)
                   ? "0"
                   : string_format(arena, "-%s",
                                   decimal_string(arena, rat_negate(arena, value), digits));
    long exponent =
        (long)strlen(int_string(arena, value.num)) - (long)strlen(int_string(arena, value.den));
    exponent -= rat_compare(shifted(arena, value, -exponent), RAT_ONE) < 0;
    const char *rounded =
        int_string(arena, rat_round(arena, shifted(arena, value, (long)digits - 1 - exponent)));
    int length = (int)strlen(rounded);
    exponent += length > (int)digits;
    while (length > 1 && rounded[length - 1] == '0') length--;
    if (exponent < LEAST_PLAIN_EXPONENT || exponent > GREATEST_PLAIN_EXPONENT ||
        exponent >= (long)digits)
        return string_format(arena, "%c%s%.*se%ld", rounded[0], length > 1 ? "." : "", length - 1,
                             rounded + 1, exponent);
    if (exponent < 0)
        return string_format(arena, "0.%.*s%.*s", (int)-exponent - 1, "0000", length, rounded);
    const int whole = (int)exponent + 1;
    return string_format(arena, "%.*s%s%.*s", whole, rounded, length > whole ? "." : "",
                         length > whole ? length - whole : 0, rounded + whole);
}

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

const char *figure_string(Arena *arena, Figure figure) {
    if (!figure.is_finite_number) return figure.text;
    if (figure.exact)
        return spelt(arena, figure.near,
                     rat_is_integer(figure.near) ? LONGEST_INTEGER : LONGEST_PRINTED,
                     DIGITS_PRINTED);
    const char *near = strncmp(figure.text + (*figure.text == '-'), "0.0000", 6) != 0
                           ? figure.text
                           : decimal_string(arena, figure.near, DIGITS_READ);
    return figure.closed_form ? string_format(arena, "%s, about %s", figure.closed_form, near)
                              : string_format(arena, "about %s", near);
}
