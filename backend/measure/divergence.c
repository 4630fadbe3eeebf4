// Each measure is one pass over the outputs, but for ε at a δ, which is a few passes of δ.
#include "backend/measure/divergence.h"

#include "base/budget.h"

Score least_score(Divergence divergence) {
    return (Score){rat_of(divergence.kind != MEASURE_DELTA), false, SIZE_MAX};
}

int score_compare(Score a, Score b) {
    return a.is_infinite || b.is_infinite ? a.is_infinite - b.is_infinite
                                          : rat_compare(a.value, b.value);
}

Rat table_shortfall(Arena *arena, const ChanceTable *table) {
    Rat rest = rat_of_int(table->whole);
    for (size_t i = 0; i < table->odds.count; i++)
        rest = rat_sub(arena, rest, table->odds.items[i].p);
    return rest;
}

static Score highest_ratio(Arena *arena, const ChanceTable *table) {
    Score worst = {RAT_ONE, false, SIZE_MAX};
    for (size_t i = 0; i < table->odds.count && !worst.is_infinite; i++) {
        const Chances *odds = &table->odds.items[i];
        if (rat_compare(odds->p, odds->q) <= 0) continue;
        const bool is_infinite = rat_is_zero(odds->q);
        const Score own = {is_infinite ? RAT_ZERO : rat_div(arena, odds->p, odds->q), is_infinite,
                           odds->tag};
        if (score_compare(own, worst) > 0) worst = own;
    }
    return worst;
}

// The outputs that are more than `ratio` times as likely from the first state, as one.
static Chances likelier_by(Arena *arena, const ChanceTable *table, Rat ratio) {
    Arena *scratch = arena_new();
    Chances event = {RAT_ZERO, RAT_ZERO, SIZE_MAX};
    Rat largest = RAT_ZERO;
    for (size_t i = 0; i < table->odds.count; i++) {
        const Chances *odds = &table->odds.items[i];
        if (rat_compare(odds->p, odds->q) <= 0) continue;
        const Rat over = rat_sub(scratch, rat_times(scratch, odds->p, ratio.den),
                                 rat_times(scratch, odds->q, ratio.num));
        if (rat_sign(over) <= 0) continue;
        event.p = rat_add(scratch, event.p, odds->p);
        event.q = rat_add(scratch, event.q, odds->q);
        if (rat_compare(over, largest) > 0) event.tag = odds->tag;
        largest = rat_max(largest, over);
    }
    event = (Chances){rat_keep(arena, event.p), rat_keep(arena, event.q), event.tag};
    arena_free(scratch);
    return event;
}

static Score excess(Arena *arena, const ChanceTable *table, Rat ratio, Rat shortfall) {
    const Chances event = likelier_by(arena, table, ratio);
    const Rat over =
        rat_sub(arena, rat_add(arena, event.p, shortfall), rat_mul(arena, ratio, event.q));
    return (Score){rat_div(arena, over, rat_of_int(table->whole)), false, event.tag};
}

// δ is convex and piecewise linear in the ratio, so Newton's method reaches the least ratio from
// below, and exactly.
static Score least_ratio(Arena *arena, const ChanceTable *table, Rat allowed) {
    Score least = {RAT_ONE, false, SIZE_MAX};
    for (;;) {
        const Chances event = likelier_by(arena, table, least.value);
        const Rat over = rat_sub(arena, event.p, allowed);
        if (event.tag != SIZE_MAX) least.tag = event.tag;
        if (rat_compare(over, rat_mul(arena, least.value, event.q)) <= 0) return least;
        if (rat_is_zero(event.q)) return (Score){RAT_ZERO, true, least.tag};
        least.value = rat_div(arena, over, event.q);
    }
}

static Score moment(Arena *arena, const ChanceTable *table, size_t order, Rounding rounding) {
    Score sum = {RAT_ZERO, false, SIZE_MAX};
    Rat largest = RAT_ZERO;
    for (size_t i = 0; i < table->odds.count; i++) {
        const Chances *odds = &table->odds.items[i];
        if (rat_is_zero(odds->p)) continue;
        if (rat_is_zero(odds->q)) return (Score){RAT_ZERO, true, odds->tag};
        const Rat term =
            rat_mul(arena, odds->p,
                    rat_power(arena, rat_div(arena, odds->p, odds->q), order - 1, rounding));
        sum.value = rat_rounded(arena, rat_add(arena, sum.value, term), rounding);
        if (rat_compare(term, largest) > 0) sum.tag = odds->tag;
        largest = rat_max(largest, term);
    }
    sum.value = rat_max(RAT_ONE, rat_div(arena, sum.value, rat_of_int(table->whole)));
    return sum;
}

Score divergence_score(Arena *arena, Divergence divergence, const ChanceTable *table,
                       Rounding rounding) {
    budget_tick(4 * table->odds.count);
    if (divergence.kind == MEASURE_EPSILON) return highest_ratio(arena, table);
    if (divergence.kind == MEASURE_RENYI)
        return moment(arena, table, (size_t)int_small(divergence.alpha.num), rounding);
    const Rat shortfall = rounding.is_up ? table_shortfall(arena, table) : RAT_ZERO;
    if (divergence.kind == MEASURE_DELTA) return excess(arena, table, divergence.alpha, shortfall);
    assert(divergence.kind == MEASURE_EPSILON_AT);
    return least_ratio(arena, table,
                       rat_sub(arena, rat_times(arena, divergence.alpha, table->whole), shortfall));
}

Real divergence_value(Arena *arena, Divergence divergence, Score score) {
    if (score.is_infinite) return real_infinity(1);
    const Rat value = rat_keep(arena, score.value);
    if (divergence.kind == MEASURE_DELTA) return real_of(value);
    const Real logarithm = real_log(arena, value, true);
    if (divergence.kind != MEASURE_RENYI) return logarithm;
    Real share = real_of(RAT_ZERO);
    real_add(arena, &share, (Rat){INT_ONE, int_sub(arena, divergence.alpha.num, INT_ONE)},
             &logarithm);
    return share;
}
