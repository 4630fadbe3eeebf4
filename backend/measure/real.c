// With logarithms of one base, logsum.c settles every sign. With both, intervals are narrowed up
// to a limit: no theorem says that such a sum is 0 only when its terms cancel.
#include "backend/measure/real.h"

#include "base/limits.h"
#include "base/rounding.h"
#include "base/text.h"

enum {
    FIRST_PRECISION = 128,
    LAST_PRECISION = 1 << 14,
    PLACES = 12,
    LONGEST_FORM = 60,
    MOST_TERMS_REDUCED_FOR_DISPLAY = 2000
};

Real real_of_bits(LogSum bits) {
    return (Real){bits, logsum_of(RAT_ZERO), 0};
}

Real real_of(Rat value) {
    return real_of_bits(logsum_of(value));
}

Real real_infinity(int side) {
    return (Real){logsum_of(RAT_ZERO), logsum_of(RAT_ZERO), side};
}

Real real_log(Arena *arena, Rat argument, bool natural) {
    Real value = real_of(RAT_ZERO);
    logsum_add_log(arena, natural ? &value.nats : &value.bits, RAT_ONE, argument.num);
    logsum_add_log(arena, natural ? &value.nats : &value.bits, rat_of(-1), argument.den);
    return value;
}

static bool is_empty(const LogSum *sum) {
    return !sum->terms.count && rat_is_zero(sum->constant);
}

bool real_is_rational(const Real *value) {
    return !value->infinite && !value->bits.terms.count && is_empty(&value->nats);
}

bool real_add(Arena *arena, Real *sum, Rat factor, const Real *other) {
    const int side = other->infinite * rat_sign(factor);
    if (other->infinite && (!side || side == -sum->infinite)) return false;
    if (side) sum->infinite = side;
    logsum_add(arena, &sum->bits, factor, &other->bits);
    logsum_add(arena, &sum->nats, factor, &other->nats);
    return true;
}

Real real_keep(Arena *arena, const Real *value) {
    Real copy = real_of(RAT_ZERO);
    real_add(arena, &copy, RAT_ONE, value);
    return copy;
}

Rat real_bound(Arena *arena, const Real *value, size_t precision, bool upper) {
    const Rat bits = logsum_bound(arena, &value->bits, precision, upper);
    if (is_empty(&value->nats)) return bits;
    const Rat nats = logsum_bound(arena, &value->nats, precision, upper);
    const Rat ln2 = rat_ln2(arena, (Rounding){precision, upper == (rat_sign(nats) > 0)});
    return rat_add(arena, bits, rat_mul(arena, ln2, nats));
}

bool real_sign(Arena *arena, const Real *value, int *sign) {
    *sign = value->infinite;
    if (*sign) return true;
    const int bits = logsum_sign(arena, &value->bits), nats = logsum_sign(arena, &value->nats);
    *sign = bits ? bits : nats;
    if (bits * nats >= 0) return true;
    for (size_t precision = FIRST_PRECISION; precision <= LAST_PRECISION; precision *= 2) {
        *sign = rat_sign(real_bound(arena, value, precision, false));
        if (*sign && *sign == rat_sign(real_bound(arena, value, precision, true))) return true;
    }
    return false;
}

bool real_compare(Arena *arena, const Real *left, const Real *right, int *order) {
    *order = (left->infinite > right->infinite) - (left->infinite < right->infinite);
    if (left->infinite || right->infinite) return true;
    if (real_is_rational(left) && real_is_rational(right)) {
        *order = rat_compare(left->bits.constant, right->bits.constant);
        return true;
    }
    Real difference = real_keep(arena, left);
    real_add(arena, &difference, rat_of(-1), right);
    return real_sign(arena, &difference, order);
}

static void add_signed(Text *text, Rat factor, const char *function, Int argument) {
    if (rat_is_zero(factor) || text->length > LONGEST_FORM) return;
    const bool negative = rat_sign(factor) < 0;
    const Rat size = negative ? rat_negate(text->arena, factor) : factor;
    text_add(text, text->length ? (negative ? " - " : " + ") : (negative ? "-" : ""));
    if (!function || !rat_is_one(size))
        text_printf(text, "%s%s", rat_string(text->arena, size), function ? " * " : "");
    if (function) text_printf(text, "%s(%s)", function, int_string(text->arena, argument));
}

// Returns false unless the sum is the logarithm of one ratio, with each factor below `bound`.
static bool as_one_logarithm(Arena *arena, const LogSum *sum, size_t bound, Rat *ratio) {
    *ratio = RAT_ONE;
    for (size_t i = 0; i <= sum->terms.count; i++) {
        const LogTerm term = i ? sum->terms.items[i - 1] : (LogTerm){int_of(2), sum->constant};
        const bool divides = rat_sign(term.factor) < 0;
        const Rat times = divides ? rat_negate(arena, term.factor) : term.factor;
        if (!rat_is_integer(times) || !int_below(times.num, bound) ||
            (size_t)int_small(times.num) * int_bits(term.argument) > LIMIT_NUMBER_BITS)
            return false;
        const Int power = int_pow(arena, term.argument, (unsigned long)int_small(times.num));
        *ratio = (divides ? rat_div : rat_mul)(arena, *ratio, rat_of_int(power));
    }
    return true;
}

bool real_exp_is_rational(Arena *arena, const Real *value, Rat *result) {
    const LogSum bits = logsum_reduce(arena, &value->bits),
                 nats = logsum_reduce(arena, &value->nats);
    return !value->infinite && is_empty(&bits) &&
           as_one_logarithm(arena, &nats, LIMIT_NUMBER_BITS, result);
}

// A long composition has a multiple of one logarithm. Returns false if this is none.
static bool add_multiple(Text *text, const LogSum *nats) {
    Arena *arena = text->arena;
    Int times = int_abs(arena, nats->constant.num);
    for (size_t i = 0; i < nats->terms.count; i++)
        times = int_gcd(arena, times, nats->terms.items[i].factor.num);
    if (int_below(times, 2)) return false;
    LogSum one = logsum_of(RAT_ZERO);
    logsum_add(arena, &one, (Rat){INT_ONE, times}, nats);
    Rat ratio;
    if (!as_one_logarithm(arena, &one, LONGEST_FORM, &ratio) || rat_compare(ratio, RAT_ONE) <= 0)
        return false;
    text_printf(text, "%s * ln(%s)", int_string(arena, times), rat_string(arena, ratio));
    return true;
}

// An ε is the logarithm of one ratio, and is best known so.
static void add_nats(Text *text, const LogSum *nats) {
    Rat ratio;
    if (as_one_logarithm(text->arena, nats, LONGEST_FORM, &ratio) && !rat_is_one(ratio)) {
        text_printf(text, "ln(%s)", rat_string(text->arena, ratio));
        return;
    }
    if (add_multiple(text, nats)) return;
    for (size_t i = 0; i < nats->terms.count; i++)
        add_signed(text, nats->terms.items[i].factor, "ln", nats->terms.items[i].argument);
    add_signed(text, nats->constant, "ln", int_of(2));
}

static const char *closed_form(Arena *arena, const Real *value) {
    Text text = {.arena = arena};
    add_nats(&text, &value->nats);
    for (size_t i = 0; i < value->bits.terms.count; i++)
        add_signed(&text, value->bits.terms.items[i].factor, "log2",
                   value->bits.terms.items[i].argument);
    add_signed(&text, value->bits.constant, NULL, INT_ZERO);
    return text.length <= LONGEST_FORM ? text_string(&text) : NULL;
}

// Large factors magnify the error in their logarithms.
static size_t precision_for(const LogSum *sum) {
    size_t precision = FIRST_PRECISION;
    for (size_t i = 0; i <= sum->terms.count; i++) {
        const Rat factor = i ? sum->terms.items[i - 1].factor : sum->constant;
        if (int_bits(factor.num) + FIRST_PRECISION > precision + int_bits(factor.den))
            precision = int_bits(factor.num) + FIRST_PRECISION - int_bits(factor.den);
    }
    return precision;
}

size_t real_precision(const Real *value) {
    return precision_for(&value->bits) + precision_for(&value->nats);
}

Figure real_figure(Arena *arena, const Real *value) {
    if (value->infinite)
        return (Figure){value->infinite > 0 ? "infinity" : "-infinity", NULL, true, false,
                        RAT_ZERO};
    Arena *scratch = arena_new();
    const bool small = value->bits.terms.count <= MOST_TERMS_REDUCED_FOR_DISPLAY;
    const Real reduced = {small ? logsum_reduce(scratch, &value->bits) : value->bits,
                          logsum_reduce(scratch, &value->nats), 0};
    const Rat near =
        rat_keep(arena, real_bound(scratch, &reduced, real_precision(&reduced), false));
    const bool exact = real_is_rational(&reduced);
    const Figure figure = {exact ? rat_string(arena, near) : rat_decimal(arena, near, PLACES),
                           small && !exact ? closed_form(arena, &reduced) : NULL, exact, true,
                           near};
    arena_free(scratch);
    return figure;
}
