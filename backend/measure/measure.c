// Each measure but guesswork is a sum over the fractions, once they are grouped by the secret.
#include "backend/measure/measure.h"

#include "backend/evaluate/evaluate.h"
#include "backend/hyper/tags.h"
#include "base/budget.h"

Subject measure_subject(Arena *arena, const Module *module, const Directive *directive,
                        const Observer *observer, const Measure *measure) {
    CellSet cells = {.arena = arena};
    Int spare = INT_ONE;
    for (size_t i = 0; i < measure->secret.count; i++)
        expr_visit_reads(measure->secret.items[i], cell_set_add, &cells);
    const CellSet touched = globals_touched(arena, directive, measure->program);
    for (size_t i = 0; !measure->has_secret && i < directive->global_count; i++) {
        const Cell *cell = module->globals.items[i];
        if (observer_sees(observer, cell)) continue;
        if (cell_set_has(&touched, cell))
            cell_set_add(&cells, cell);
        else
            spare = int_mul(arena, spare, cell->domain->size);
    }
    return (Subject){frame_for_cells(arena, directive, observer, measure->program, cells.cells),
                     spare};
}

typedef struct {
    Arena *arena, *scratch; // the second is cleared for each fraction
    const Measure *measure;
    const Hyper *hyper;
    Int spare;
    size_t views; // see measure_at_best
    Evaluator evaluator;
    Tags tags;
    Records records;
} Meter;

// A fraction seen through the secret: the weight of each of its values, at the fraction's scale.
typedef struct {
    Int *weights;
    size_t count;
    Rat scale;
} Profile;

static Fraction group_by_secret(Meter *meter, const Fraction *fraction) {
    const ExprVector secret = meter->measure->secret;
    Rat *values = rat_zeros(meter->scratch, secret.count);
    meter->records.count = 0;
    uint64_t *record = records_extend(&meter->records, fraction->count);
    for (size_t i = 0; i < fraction->count; i++, record += record_size(&meter->records)) {
        meter->evaluator.key = entry_key(meter->hyper, fraction, i);
        budget_tick(secret.count + 1);
        for (size_t s = 0; s < secret.count; s++)
            values[s] = evaluate(&meter->evaluator, secret.items[s]);
        record[0] = 0;
        record[1] = tag_of(&meter->tags, values);
        record[2] = weight_word(entry_weight(meter->hyper, fraction, i));
    }
    records_sort(&meter->records);
    size_t next = 0;
    return fraction_from_records(meter->scratch, &meter->records, &next, fraction->scale);
}

static Profile profile_of(Meter *meter, const Fraction *fraction, Arena *arena) {
    const bool direct = measure_lists_cells(meter->measure);
    const Fraction grouped = direct ? *fraction : group_by_secret(meter, fraction);
    const size_t words = direct ? meter->hyper->words : 1;
    const Profile profile = {arena_alloc(arena, grouped.count, sizeof(Int)), grouped.count,
                             rat_keep(arena, grouped.scale)};
    budget_tick(grouped.count);
    for (size_t i = 0; i < grouped.count; i++)
        profile.weights[i] = int_keep(arena, word_weight(grouped.entries[i * (words + 1) + words]));
    return profile;
}

static int order_descending(const void *left, const void *right) {
    return int_compare(*(const Int *)right, *(const Int *)left);
}

// Most beliefs are even, and need no sorting.
static void sort_descending(Profile profile) {
    size_t sorted = 1;
    while (sorted < profile.count &&
           int_compare(profile.weights[sorted - 1], profile.weights[sorted]) >= 0)
        sorted++;
    if (sorted < profile.count)
        sort_items(profile.weights, profile.count, sizeof(Int), order_descending);
}

// With more views to come, she is right at most about as many of the likeliest values.
static Rat bayes(Meter *meter, Profile profile) {
    Int best = INT_ZERO;
    if (meter->views > 1 && meter->views < profile.count) sort_descending(profile);
    for (size_t i = 0; i < profile.count; i++)
        if (meter->views > 1 && i < meter->views)
            best = int_add(meter->scratch, best, profile.weights[i]);
        else if (int_compare(profile.weights[i], best) > 0)
            best = profile.weights[i];
    return rat_mul(meter->scratch, profile.scale, rat_make(meter->scratch, best, meter->spare));
}

// The k-th likeliest value stands for `spare` secrets, guessed after the k × spare before them.
// With more views to come, as many values may share each place.
static Rat guessing(Meter *meter, Profile profile) {
    Arena *arena = meter->scratch;
    sort_descending(profile);
    Int twice = INT_ZERO;
    for (size_t k = 0; k < profile.count; k++) {
        const Int twice_rank = int_add(
            arena, int_mul(arena, int_of_size(2 * (k / meter->views) + 1), meter->spare), INT_ONE);
        twice = int_add(arena, twice, int_mul(arena, twice_rank, profile.weights[k]));
    }
    return rat_mul(arena, profile.scale, rat_make(arena, twice, int_of(2)));
}

// Views to come tell her at most the logarithm of their number, and at most all that there is.
static void add_entropy(Meter *meter, Profile profile, LogSum *entropy) {
    if (profile.count <= meter->views) return;
    Arena *arena = meter->arena;
    Int total = INT_ZERO;
    for (size_t i = 0; i < profile.count; i++) {
        const Int weight = profile.weights[i];
        total = int_add(arena, total, weight);
        if (!int_is_one(weight))
            logsum_add_log(arena, entropy,
                           rat_negate(arena, rat_times(arena, profile.scale, weight)), weight);
    }
    const Rat mass = rat_times(arena, profile.scale, total);
    logsum_add_log(arena, entropy, mass, total);
    if (meter->views > 1)
        logsum_add_log(arena, entropy, rat_negate(arena, mass), int_of_size(meter->views));
}

// All of a fraction counts if its likeliest value is likely enough.
static Rat exposure(Meter *meter, Profile profile) {
    Int total = INT_ZERO;
    for (size_t i = 0; i < profile.count; i++)
        total = int_add(meter->scratch, total, profile.weights[i]);
    const Rat mass = rat_times(meter->scratch, profile.scale, total);
    return rat_compare(bayes(meter, profile),
                       rat_mul(meter->scratch, meter->measure->alpha, mass)) >= 0
               ? mass
               : RAT_ZERO;
}

static Rat expectation(Meter *meter, const Fraction *fraction) {
    Arena *arena = meter->scratch;
    const Expr *payoff = meter->measure->secret.items[0];
    Rat sum = RAT_ZERO;
    for (size_t i = 0; i < fraction->count; i++) {
        meter->evaluator.key = entry_key(meter->hyper, fraction, i);
        budget_tick(payoff->size);
        sum = rat_add(arena, sum,
                      rat_times(arena, evaluate(&meter->evaluator, payoff),
                                entry_weight(meter->hyper, fraction, i)));
    }
    return rat_mul(arena, sum, fraction->scale);
}

static Rat best_expectation(Meter *meter, const Fraction *fraction) {
    const Domain *guesses = meter->measure->guesses;
    BoundValue guess = {meter->measure->guess->variable, RAT_ZERO, NULL};
    meter->evaluator.bound = &guess;
    if (!int_is_small(guesses->size)) budget_stop(STOP_MEMORY);
    Rat best = RAT_ZERO;
    for (int64_t i = 0; i < int_small(guesses->size); i++) {
        guess.value = domain_value(meter->scratch, guesses, int_of(i));
        const Rat value = expectation(meter, fraction);
        best = i ? rat_max(best, value) : value;
    }
    meter->evaluator.bound = NULL;
    return best;
}

static Rat contribution(Meter *meter, const Fraction *fraction) {
    switch (meter->measure->kind) {
    case MEASURE_BAYES: return bayes(meter, profile_of(meter, fraction, meter->scratch));
    case MEASURE_GUESSING: return guessing(meter, profile_of(meter, fraction, meter->scratch));
    case MEASURE_EXPOSED: return exposure(meter, profile_of(meter, fraction, meter->scratch));
    case MEASURE_GAIN: return best_expectation(meter, fraction);
    case MEASURE_PROB:
    case MEASURE_EXPECT: return expectation(meter, fraction);
    default: UNREACHABLE("this measure is no sum over fractions");
    }
}

// Adds up the chance of success of each rank over all fractions, then counts ranks up to alpha.
static Rat guesswork(Meter *meter) {
    Arena *arena = meter->arena;
    RatVector ranks = {0};
    for (size_t f = 0; f < meter->hyper->fractions.count; f++) {
        const Profile profile = profile_of(meter, &meter->hyper->fractions.items[f], arena);
        sort_descending(profile);
        while (ranks.count < profile.count) PUSH(arena, ranks, RAT_ZERO);
        for (size_t k = 0; k < profile.count; k++)
            ranks.items[k] =
                rat_add(arena, ranks.items[k], rat_times(arena, profile.scale, profile.weights[k]));
        arena_reset(meter->scratch);
    }
    Rat missing = meter->measure->alpha;
    size_t k = 0;
    for (; k + 1 < ranks.count && rat_compare(ranks.items[k], missing) < 0; k++)
        missing = rat_sub(arena, missing, ranks.items[k]);
    const Rat part = ranks.count ? rat_div(arena, missing, ranks.items[k]) : RAT_ZERO;
    const Rat guesses = rat_times(arena, rat_add(arena, rat_of_size(k), part), meter->spare);
    return rat_of_int(
        int_negate(arena, int_div(arena, int_negate(arena, guesses.num), guesses.den)));
}

static LogSum add_up(Meter *meter) {
    LogSum total = logsum_of(RAT_ZERO);
    const bool is_entropy = meter->measure->kind == MEASURE_SHANNON;
    if (is_entropy) logsum_add_log(meter->arena, &total, RAT_ONE, meter->spare);
    for (size_t f = 0; f < meter->hyper->fractions.count; f++) {
        const Fraction *fraction = &meter->hyper->fractions.items[f];
        if (is_entropy)
            add_entropy(meter, profile_of(meter, fraction, meter->scratch), &total);
        else
            total.constant = rat_add(meter->scratch, total.constant, contribution(meter, fraction));
        total.constant = rat_keep(meter->arena, total.constant);
        arena_reset(meter->scratch);
    }
    return total;
}

LogSum measure_hyper(Arena *arena, Halt *halt, const Subject *subject, const Measure *measure,
                     const Hyper *hyper) {
    return measure_at_best(arena, halt, subject, measure, hyper, 1);
}

LogSum measure_at_best(Arena *arena, Halt *halt, const Subject *subject, const Measure *measure,
                       const Hyper *hyper, size_t views) {
    assert(views == 1 || (views && measure_traits(measure->kind)->arguments == TAKES_SECRETS));
    const Layout layout = layout_for_frame(arena, &subject->frame);
    Meter meter = {arena,
                   arena_new(),
                   measure,
                   hyper,
                   subject->spare,
                   views,
                   .tags = {.arena = arena, .length = measure->secret.count},
                   .records.words = 1};
    const Stmt *stmt = stmt_new(arena, STMT_EVALUATE, measure->span, NULL, measure->secret.items,
                                measure->secret.count);
    meter.evaluator = (Evaluator){meter.scratch, halt, stmt, &layout, .key = NULL};
    const LogSum value =
        measure->kind == MEASURE_GUESSWORK ? logsum_of(guesswork(&meter)) : add_up(&meter);
    records_free(&meter.records);
    arena_free(meter.scratch);
    return value;
}
