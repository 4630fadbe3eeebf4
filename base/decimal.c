// Decimals are worked out exactly and rounded once, so none overflows.
#include <string.h>

#include "base/rounding.h"
#include "base/text.h"

enum { LEAST_PLAIN_EXPONENT = -4, GREATEST_PLAIN_EXPONENT = 14 };

static Rat shifted(Arena *arena, Rat value, long places) {
    const Rat power =
        rat_of_int(int_pow(arena, int_of(10), (unsigned long)(places < 0 ? -places : places)));
    return (places < 0 ? rat_div : rat_mul)(arena, value, power);
}

// `side` is 1 to round up, -1 to round down, and 0 for the nearest.
static const char *decimal(Arena *arena, Rat value, unsigned digits, int side) {
    if (rat_sign(value) <= 0)
        return rat_is_zero(value)
                   ? "0"
                   : string_format(arena, "-%s",
                                   decimal(arena, rat_negate(arena, value), digits, -side));
    long exponent =
        (long)strlen(int_string(arena, value.num)) - (long)strlen(int_string(arena, value.den));
    exponent -= rat_compare(shifted(arena, value, -exponent), RAT_ONE) < 0;
    const Rat leading = shifted(arena, value, (long)digits - 1 - exponent);
    const char *rounded =
        int_string(arena, side ? int_quotient(arena, leading.num, leading.den, side > 0)
                               : rat_round(arena, leading));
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

const char *decimal_string(Arena *arena, Rat value, unsigned digits) {
    return decimal(arena, value, digits, 0);
}

const char *decimal_bound(Arena *arena, Rat value, unsigned digits, bool is_up) {
    return decimal(arena, value, digits, is_up ? 1 : -1);
}
