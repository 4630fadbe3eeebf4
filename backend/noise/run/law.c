// Every chance is a difference of two tails. Laplace's tail from k is r**k / (1 + r). The
// Gaussian's are sums of terms that are bounded on both sides, over a total that is bounded
// likewise.
#include "backend/noise/run/law.h"

#include "base/budget.h"

enum { GUARD_BITS = 64 };

static size_t inner_bits(const Law *law) {
    return law->precision.bits + GUARD_BITS;
}

// Suffix sums of r**(k*k), from k = 1. Once a term is next to nothing, those after it are bounded
// by a geometric series.
static void sum_bell(Law *law, Arena *scratch, bool is_up, size_t *count) {
    const size_t bits = inner_bits(law);
    const Rounding rounding = {bits + GUARD_BITS, is_up};
    const Rat square = rat_power(scratch, law->ratio, 2, rounding);
    Rat term = law->ratio, step = rat_mul(scratch, square, law->ratio);
    __typeof__(&law->tails[0]) sums = &law->tails[is_up];
    while (is_up ? sums->count < *count : int_bits(term.num) + bits > int_bits(term.den)) {
        budget_tick(64);
        PUSH(law->arena, *sums, rat_fixed(law->arena, term, bits, is_up));
        term = rat_rounded(scratch, rat_mul(scratch, term, step), rounding);
        step = rat_rounded(scratch, rat_mul(scratch, step, square), rounding);
    }
    *count = sums->count;
    const Rat rest = rat_div(scratch, term, rat_sub(scratch, RAT_ONE, law->ratio));
    PUSH(law->arena, *sums, is_up ? rat_fixed(law->arena, rest, bits, true) : INT_ZERO);
    for (size_t k = *count; k-- > 0;)
        sums->items[k] = int_add(law->arena, sums->items[k], sums->items[k + 1]);
}

static void tabulate_bell(Law *law) {
    Arena *scratch = arena_new();
    const size_t bits = inner_bits(law);
    const Rat gap = rat_sub(scratch, RAT_ONE, law->ratio);
    const size_t length_bits = (int_bits(gap.den) - int_bits(gap.num)) / 2;
    budget_reserve(length_bits < 40 ? bits << length_bits : SIZE_MAX / 2);
    size_t count = 0;
    Int totals[2];
    for (int is_up = 0; is_up < 2; is_up++) {
        sum_bell(law, scratch, is_up, &count);
        totals[is_up] = int_add(scratch, int_power_of_two(scratch, bits),
                                int_mul(scratch, int_of(2), law->tails[is_up].items[0]));
    }
    for (int is_up = 0; is_up < 2; is_up++)
        for (Int *sum = law->tails[is_up].items; sum <= law->tails[is_up].items + count; sum++)
            *sum = int_quotient(law->arena, int_shift_left(scratch, *sum, bits), totals[!is_up],
                                is_up);
    arena_free(scratch);
}

Law *law_new(Arena *arena, ExprKind kind, Rat ratio, Precision precision) {
    assert(kind == EXPR_LAPLACE || precision.bits);
    Law *law = NEW(arena, Law);
    *law = (Law){arena, kind, rat_keep(arena, ratio), precision};
    if (kind == EXPR_GAUSSIAN) tabulate_bell(law);
    return law;
}

// In fixed point, so that a high power costs nothing.
static Int fixed_power(Arena *arena, Rat base, int64_t exponent, size_t bits, bool is_up) {
    Int result = int_power_of_two(arena, bits);
    for (Int square = rat_fixed(arena, base, bits, is_up); exponent; exponent >>= 1) {
        if (exponent & 1)
            result = int_shift_right(arena, int_mul(arena, result, square), bits, is_up);
        if (exponent > 1)
            square = int_shift_right(arena, int_mul(arena, square, square), bits, is_up);
    }
    return result;
}

// The chance of at least k: exact, or a bound in units of 2**-inner_bits.
static Rat tail(const Law *law, Arena *arena, int64_t k, bool is_up) {
    const size_t bits = law->precision.bits ? inner_bits(law) : 0;
    if (k >= ENDLESS) return RAT_ZERO;
    if (k <= 0)
        return rat_sub(arena, rat_of_int(int_power_of_two(arena, bits)),
                       tail(law, arena, 1 - k, !is_up));
    if (law->kind == EXPR_GAUSSIAN) {
        const size_t count = law->tails[is_up].count;
        return rat_of_int(law->tails[is_up].items[((size_t)k < count ? (size_t)k : count) - 1]);
    }
    const Rat total = rat_add(arena, RAT_ONE, law->ratio);
    if (!bits) return rat_div(arena, rat_power(arena, law->ratio, (size_t)k, (Rounding){0}), total);
    const Int power = fixed_power(arena, law->ratio, k, bits, is_up);
    return rat_of_int(int_quotient(arena, int_mul(arena, power, total.den), total.num, is_up));
}

static Weight work_out_mass(const Law *law, Range range) {
    Arena *scratch = arena_new();
    Rat mass = rat_sub(scratch, tail(law, scratch, range.low, false),
                       tail(law, scratch, end_plus(range.high, 1), true));
    if (law->precision.bits)
        mass = rat_max(RAT_ZERO, rat_of_int(int_shift_right(scratch, mass.num, GUARD_BITS, false)));
    mass = rat_keep(law->arena, mass);
    arena_free(scratch);
    return mass;
}

// Both laws are symmetric.
Weight law_mass(Law *law, Range range) {
    assert(range.low <= range.high);
    if (range.low + range.high < 0) range = (Range){-range.high, -range.low};
    const uint64_t hash = hash_mix((uint64_t)range.low * 3, (uint64_t)range.high);
    IndexProbe probe = index_probe(&law->index, hash);
    for (size_t at; index_next(&probe, &at);) {
        const KnownMass *known = &law->masses.items[at];
        if (known->range.low == range.low && known->range.high == range.high) return known->mass;
    }
    PUSH(law->arena, law->masses, (KnownMass){range, work_out_mass(law, range)});
    index_add(law->arena, &law->index, hash, law->masses.count - 1);
    return law->masses.items[law->masses.count - 1].mass;
}

static bool is_negligible_beyond(const Law *law, int64_t reach) {
    Arena *scratch = arena_new();
    const size_t bits = int_bits(tail(law, scratch, reach + 1, true).num);
    arena_free(scratch);
    return bits + law->precision.tail_bits < inner_bits(law);
}

Range law_window(Law *law) {
    enum { FURTHEST_BITS = 40 };
    assert(law->precision.bits);
    if (!law->reach) {
        int64_t short_of = 0, enough = 1;
        for (; !is_negligible_beyond(law, enough); enough *= 2)
            if (enough >> FURTHEST_BITS) budget_stop(STOP_MEMORY);
        while (enough - short_of > 1) {
            const int64_t middle = (short_of + enough) / 2;
            *(is_negligible_beyond(law, middle) ? &enough : &short_of) = middle;
        }
        law->reach = enough;
    }
    return (Range){-law->reach, law->reach};
}
