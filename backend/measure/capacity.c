// Take any prior, and the divergence of each row from the distribution of outputs under it. The
// capacity is at least their mean, and at most the largest. Where the two meet, it is exact.
#include "backend/measure/capacity.h"

#include <math.h>

#include "base/budget.h"
#include "base/rounding.h"

enum { PLACES = 96, PRIOR_BITS = 60, LARGEST_DENOMINATOR = 1000, WORK_FOR_EXACT = 1 << 25 };

static bool rows_equal(Likelihoods a, Likelihoods b) {
    for (size_t i = 0; a.count == b.count && i < a.count; i++)
        if (a.items[i].column != b.items[i].column ||
            !rat_equal(a.items[i].likelihood, b.items[i].likelihood))
            return false;
    return a.count == b.count;
}

static ChannelMatrix distinct_rows(Arena *arena, const ChannelMatrix *channel) {
    ChannelMatrix distinct = {.columns = channel->columns};
    Index index = {0};
    for (size_t x = 0; x < channel->rows.count; x++) {
        const Likelihoods row = channel->rows.items[x];
        uint64_t hash = 1;
        budget_tick(row.count);
        for (size_t i = 0; i < row.count; i++)
            hash = hash_mix(hash + row.items[i].column, rat_hash(row.items[i].likelihood));
        bool is_known = false;
        IndexProbe probe = index_probe(&index, hash);
        for (size_t at; !is_known && distinct.rows.count && index_next(&probe, &at);)
            is_known = rows_equal(distinct.rows.items[at], row);
        if (is_known) continue;
        index_add(arena, &index, hash, distinct.rows.count);
        PUSH(arena, distinct.rows, row);
    }
    return distinct;
}

static Rat *outputs_under(Arena *arena, const ChannelMatrix *channel, const Rat *prior,
                          Rounding rounding) {
    Rat *outputs = rat_zeros(arena, channel->columns);
    for (size_t x = 0; x < channel->rows.count; x++)
        for (size_t i = 0; i < channel->rows.items[x].count; i++) {
            const Likelihood entry = channel->rows.items[x].items[i];
            const Rat joint =
                rat_rounded(arena, rat_mul(arena, prior[x], entry.likelihood), rounding);
            outputs[entry.column] =
                rat_rounded(arena, rat_add(arena, outputs[entry.column], joint), rounding);
        }
    return outputs;
}

typedef struct {
    Arena *arena;
    const ChannelMatrix *channel;
    const double *weights;
    LogSum value;
    bool is_found;
} ExactSearch;

// The simplest fraction that is very near, by its continued fraction; or -1.
static Rat simple_fraction(double value) {
    int64_t nums[2] = {1, 0}, dens[2] = {0, 1};
    for (double rest = value; rest < 1e9;) {
        const int64_t whole = (int64_t)rest, num = whole * nums[0] + nums[1],
                      den = whole * dens[0] + dens[1];
        if (den > LARGEST_DENOMINATOR) break;
        if (fabs(value - (double)num / (double)den) < 1e-7) return (Rat){int_of(num), int_of(den)};
        nums[1] = nums[0], nums[0] = num, dens[1] = dens[0], dens[0] = den;
        rest = 1 / (rest - (double)whole);
    }
    return rat_of(-1);
}

// Each weight is taken against the largest. NULL unless all are simple.
static const Rat *simple_prior(Arena *arena, const double *weights, size_t count) {
    double largest = 0;
    for (size_t x = 0; x < count; x++) largest = fmax(largest, weights[x]);
    Rat *prior = rat_zeros(arena, count), total = RAT_ZERO;
    for (size_t x = 0; x < count; x++) {
        prior[x] = simple_fraction(weights[x] / largest);
        if (rat_sign(prior[x]) < 0) return NULL;
        total = rat_add(arena, total, prior[x]);
    }
    for (size_t x = 0; x < count; x++) prior[x] = rat_div(arena, prior[x], total);
    return prior;
}

// Returns false if it is infinite.
static bool add_divergence(Arena *arena, Likelihoods row, const Rat *outputs, LogSum *sum) {
    for (const Likelihood *entry = row.items; entry < row.items + row.count; entry++) {
        if (rat_is_zero(outputs[entry->column])) return false;
        const Rat ratio = rat_div(arena, entry->likelihood, outputs[entry->column]);
        logsum_add_log(arena, sum, entry->likelihood, ratio.num);
        logsum_add_log(arena, sum, rat_negate(arena, entry->likelihood), ratio.den);
    }
    return true;
}

static void try_simple_prior(void *context) {
    ExactSearch *search = context;
    const ChannelMatrix *channel = search->channel;
    Arena *arena = arena_new(), *scratch = arena_new();
    const Rat *prior = simple_prior(arena, search->weights, channel->rows.count);
    if (!prior) return;
    const Rat *outputs = outputs_under(arena, channel, prior, (Rounding){0});
    size_t first = 0;
    while (rat_is_zero(prior[first])) first++;
    LogSum value = logsum_of(RAT_ZERO);
    add_divergence(arena, channel->rows.items[first], outputs, &value);
    for (size_t x = 0; x < channel->rows.count; x++) {
        LogSum gap = logsum_of(RAT_ZERO);
        logsum_add(scratch, &gap, rat_of(-1), &value);
        if (!add_divergence(scratch, channel->rows.items[x], outputs, &gap)) return;
        const int sign = logsum_sign(scratch, &gap);
        if (!PROVIDED("no row is further from the outputs", sign <= 0) ||
            !PROVIDED("a row that is nearer has no weight", sign >= 0 || rat_is_zero(prior[x])))
            return;
        arena_reset(scratch);
    }
    logsum_add(search->arena, &search->value, RAT_ONE, &value);
    search->is_found = true;
}

// No weight is 0, so that every output is possible.
static const Rat *exact_prior(Arena *arena, const double *weights, size_t count) {
    Rat *prior = rat_zeros(arena, count), total = RAT_ZERO;
    for (size_t x = 0; x < count; x++) {
        prior[x] = rat_of(1 + (int64_t)ldexp(fmin(1, fmax(0, weights[x])), PRIOR_BITS));
        total = rat_add(arena, total, prior[x]);
    }
    for (size_t x = 0; x < count; x++) prior[x] = rat_div(arena, prior[x], total);
    return prior;
}

// The mean of the divergences from below, or the largest from above.
static Rat bound_at(Arena *arena, const ChannelMatrix *channel, const Rat *prior, bool is_up) {
    const Rounding rounding = {PLACES, is_up}, opposite = rounding_opposite(rounding);
    Rat *logs = outputs_under(arena, channel, prior, opposite), bound = RAT_ZERO;
    for (size_t y = 0; y < channel->columns; y++)
        if (!rat_is_zero(logs[y])) logs[y] = rat_log2(arena, logs[y], opposite);
    Arena *scratch = arena_new();
    for (size_t x = 0; x < channel->rows.count; x++) {
        const Likelihoods row = channel->rows.items[x];
        Rat sum = RAT_ZERO;
        for (const Likelihood *entry = row.items; entry < row.items + row.count; entry++) {
            const Rat gain = rat_sub(scratch, rat_log2(scratch, entry->likelihood, rounding),
                                     logs[entry->column]);
            sum = rat_rounded(scratch,
                              rat_add(scratch, sum, rat_mul(scratch, entry->likelihood, gain)),
                              rounding);
        }
        if (!is_up) sum = rat_add(scratch, bound, rat_mul(scratch, prior[x], sum));
        bound = rat_keep(arena, is_up ? rat_max(bound, sum) : rat_rounded(scratch, sum, rounding));
        arena_reset(scratch);
    }
    arena_free(scratch);
    return rat_max(bound, RAT_ZERO);
}

Enclosure shannon_capacity(Arena *arena, const ChannelMatrix *channel, size_t bits) {
    Arena *scratch = arena_new();
    const ChannelMatrix distinct = distinct_rows(scratch, channel);
    const double *weights = search_for_best_prior(scratch, &distinct, bits);
    ExactSearch search = {arena, &distinct, weights, logsum_of(RAT_ZERO)};
    size_t entries = 0;
    for (size_t x = 0; x < distinct.rows.count; x++) entries += distinct.rows.items[x].count;
    budget_run((Bounds){.work = WORK_FOR_EXACT + 1024 * entries}, try_simple_prior, &search);
    budget_tick(0); // it may have been an outer bound that was passed
    Enclosure value = enclosure_of(real_of_bits(search.value));
    if (!search.is_found) {
        const Rat *prior = exact_prior(scratch, weights, distinct.rows.count);
        value = enclosure_of_rationals(arena, bound_at(scratch, &distinct, prior, false),
                                       bound_at(scratch, &distinct, prior, true));
    }
    arena_free(scratch);
    return value;
}
