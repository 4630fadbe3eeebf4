// Interval arithmetic where an end is infinite, as those of `int` are. No value is infinite, so 0
// times such an end is 0.
#include "sem/ir/interval.h"

static Rat end_sum(Arena *arena, Rat a, Rat b) {
    return end_is_infinite(a) ? a : end_is_infinite(b) ? b : rat_add(arena, a, b);
}

static Rat end_product(Arena *arena, Rat a, Rat b) {
    if (!end_is_infinite(a) && !end_is_infinite(b)) return rat_mul(arena, a, b);
    const int sign = rat_sign(a) * rat_sign(b);
    return sign ? (Rat){int_of(sign), INT_ZERO} : RAT_ZERO;
}

static Interval product(Arena *arena, Interval a, Interval b) {
    Interval result = interval_point(end_product(arena, a.low, b.low));
    for (int corner = 1; corner < 4; corner++)
        result =
            interval_hull(result, interval_point(end_product(arena, corner & 1 ? a.high : a.low,
                                                             corner & 2 ? b.high : b.low)));
    result.integer = a.integer && b.integer;
    return result;
}

// Of positive numbers.
static Interval reciprocals(Interval a) {
    return (Interval){{a.high.den, a.high.num}, {a.low.den, a.low.num}, false};
}

static Rat end_floor(Arena *arena, Rat end) {
    return end_is_infinite(end) ? end : rat_of_int(int_div(arena, end.num, end.den));
}

// For a fixed natural exponent.
static bool power(Interval a, Interval b, Interval *result) {
    if (!b.integer || rat_sign(b.low) < 0 || !rat_equal(b.low, b.high)) return false;
    *result = ALL_INTEGERS;
    result->integer = a.integer;
    if (rat_sign(a.low) >= 0 || !int_bit(b.low.num, 0)) result->low = RAT_ZERO;
    return true;
}

bool interval_operate_unbounded(Arena *arena, ExprKind kind, Interval a, Interval b,
                                Interval *result) {
    const bool integers = a.integer && b.integer;
    if (kind == EXPR_SUBTRACT)
        b = (Interval){rat_negate(arena, b.high), rat_negate(arena, b.low), b.integer};
    switch (kind) {
    case EXPR_ADD:
    case EXPR_SUBTRACT:
        *result =
            (Interval){end_sum(arena, a.low, b.low), end_sum(arena, a.high, b.high), integers};
        return true;
    case EXPR_MIN:
        *result = (Interval){rat_min(a.low, b.low), rat_min(a.high, b.high), integers};
        return true;
    case EXPR_MAX:
        *result = (Interval){rat_max(a.low, b.low), rat_max(a.high, b.high), integers};
        return true;
    case EXPR_MULTIPLY: *result = product(arena, a, b); return true;
    case EXPR_DIVIDE:
    case EXPR_DIV:
        if (rat_sign(b.low) <= 0) return false;
        *result = product(arena, a, reciprocals(b));
        if (kind == EXPR_DIV)
            *result =
                (Interval){end_floor(arena, result->low), end_floor(arena, result->high), true};
        return integers || kind == EXPR_DIVIDE;
    case EXPR_MOD:
        *result = (Interval){RAT_ZERO, end_sum(arena, b.high, rat_of(-1)), true};
        return integers && rat_sign(b.low) > 0;
    case EXPR_POWER: return power(a, b, result);
    default: return false;
    }
}
