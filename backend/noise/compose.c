// The outputs of independent parts multiply. Parts on one lattice are convolved, and a repeated one
// is squared. What is then left is multiplied out if that is small, and otherwise put on a grid.
// Outputs that the second state cannot give are kept apart, as the chance that some part shows one.
#include <math.h>

#include "backend/noise/lattice.h"

enum { MOST_PRODUCTS = 1 << 18, GRID_POINTS = 1 << 14, MOST_EXTRA_BITS = 1 << 14, GUARD_BITS = 56 };

// Factors with one base; or one factor that has none.
typedef struct {
    Rat base;
    Factors factors;
    VECTOR(Lattice) lattices;
} Family;

typedef struct {
    Arena *arena;
    const Question *question;
    VECTOR(Family) families;
    ChanceTable exact;
} Composer;

// A table, and how often it counts.
typedef struct {
    ChanceTable table;
    size_t times;
} Power;

typedef VECTOR(Power) Powers;

static void add_factor(Composer *composer, Factor factor) {
    const Lattice lattice = lattice_of(composer->arena, factor.weighing);
    Family *family = composer->families.items;
    for (; family < composer->families.items + composer->families.count; family++)
        if (!rat_is_zero(lattice.base) &&
            PROVIDED("the lattices have one base", rat_equal(family->base, lattice.base)))
            break;
    if (family == composer->families.items + composer->families.count) {
        PUSH(composer->arena, composer->families, (Family){lattice.base});
        family = &composer->families.items[composer->families.count - 1];
    }
    PUSH(composer->arena, family->factors, factor);
    PUSH(composer->arena, family->lattices, lattice);
}

static Series product_of(Arena *arena, const Series *series, size_t count) {
    if (count == 1) return *series;
    const Series first = product_of(arena, series, count / 2),
                 second = product_of(arena, series + count / 2, count - count / 2);
    return series_product(arena, &first, &second);
}

static Powers powers_of(const Composer *composer, Arena *arena, size_t bits, bool is_above) {
    Powers powers = {0};
    for (const Family *family = composer->families.items;
         family < composer->families.items + composer->families.count; family++) {
        const Factor *factors = family->factors.items;
        if (rat_is_zero(family->base)) {
            PUSH(arena, powers, (Power){factors->weighing->tables[is_above], factors->times});
            continue;
        }
        Arena *scratch = arena_new();
        Series *series = NEW_ARRAY(scratch, Series, family->factors.count);
        for (size_t i = 0; i < family->factors.count; i++) {
            const Series one =
                series_at(scratch, &factors[i].weighing->tables[is_above],
                          family->lattices.items[i].places[is_above], bits, is_above);
            series[i] = series_power(scratch, &one, factors[i].times);
        }
        const Series all = product_of(scratch, series, family->factors.count);
        PUSH(arena, powers, (Power){table_of_series(arena, &all), 1});
        arena_free(scratch);
    }
    return powers;
}

// In an exact table, outputs with one ratio are added up.
static ChanceTable product(Arena *arena, const ChanceTable *a, const ChanceTable *b,
                           bool is_exact) {
    ChanceTable result = {.whole = int_keep(arena, int_mul(arena, a->whole, b->whole))};
    Arena *scratch = arena_new();
    RatVector ratios = {0};
    Index index = {0};
    for (const Chances *x = a->odds.items; x < a->odds.items + a->odds.count; x++)
        for (const Chances *y = b->odds.items; y < b->odds.items + b->odds.count; y++) {
            if (rat_is_zero(x->q) || rat_is_zero(y->q)) continue;
            budget_tick(32);
            const Chances both = {rat_keep(arena, rat_mul(scratch, x->p, y->p)),
                                  rat_keep(arena, rat_mul(scratch, x->q, y->q)), SIZE_MAX};
            const Rat ratio = is_exact ? rat_div(scratch, both.p, both.q) : RAT_ZERO;
            IndexProbe probe = index_probe(&index, rat_hash(ratio));
            Chances *known = NULL;
            for (size_t at; !known && ratios.count && index_next(&probe, &at);)
                if (rat_equal(ratios.items[at], ratio)) known = &result.odds.items[at];
            if (known)
                *known = (Chances){rat_add(arena, known->p, both.p),
                                   rat_add(arena, known->q, both.q), SIZE_MAX};
            if (!known) PUSH(arena, result.odds, both);
            if (!known && is_exact) index_add(arena, &index, rat_hash(ratio), ratios.count);
            if (!known && is_exact) PUSH(arena, ratios, rat_keep(arena, ratio));
            arena_reset(scratch);
        }
    arena_free(scratch);
    return result;
}

static ChanceTable multiplied_out(Arena *arena, Powers powers, bool is_exact) {
    ChanceTable result = {.whole = INT_ONE};
    if (powers.count == 1 && powers.items->times == 1) return powers.items->table;
    Arena *last = arena_new();
    PUSH(last, result.odds, (Chances){RAT_ONE, RAT_ONE, SIZE_MAX});
    for (size_t i = 0; i < powers.count; i++)
        for (size_t time = 1; time <= powers.items[i].times; time++) {
            Arena *next =
                i + 1 == powers.count && time == powers.items[i].times ? arena : arena_new();
            result = product(next, &result, &powers.items[i].table, is_exact);
            arena_free(last);
            last = next;
        }
    return result;
}

static void compose_exactly(void *context) {
    Composer *composer = context;
    Arena *arena = composer->arena;
    ChanceTable *table = &composer->exact;
    *table = multiplied_out(arena, powers_of(composer, arena, 0, false), true);
    PUSH(arena, table->odds, (Chances){table_shortfall(arena, table), RAT_ZERO, SIZE_MAX});
}

static size_t denominator_bits(const ChanceTable *table) {
    size_t bits = 0;
    for (const Chances *odds = table->odds.items; odds < table->odds.items + table->odds.count;
         odds++) {
        if (int_bits(odds->p.den) > bits) bits = int_bits(odds->p.den);
        if (int_bits(odds->q.den) > bits) bits = int_bits(odds->q.den);
    }
    return bits;
}

// Judged by how many outputs there could be, and how long their numbers.
static bool is_worth_trying_exactly(const Composer *composer) {
    const Patience patience = patience_for(composer->question);
    double outputs = 1, most = 1, bits = 0;
    for (const Family *family = composer->families.items;
         family < composer->families.items + composer->families.count; family++) {
        double count = 1;
        for (size_t i = 0; i < family->factors.count; i++) {
            const Factor factor = family->factors.items[i];
            const ChanceTable *table = &factor.weighing->tables[0];
            if (!factor.weighing->is_exact) return false;
            bits += (double)factor.times * (double)denominator_bits(table);
            count += (double)factor.times * (double)family->lattices.items[i].span;
            for (size_t k = 1; rat_is_zero(family->base) && k < table->odds.count; k++)
                count *= (double)(factor.times + k) / (double)k;
            most = fmax(most, rat_is_zero(family->base) ? (double)factor.times : count);
        }
        outputs *= count;
    }
    return !patience.work ||
           (outputs <= (double)patience.work && !are_too_long(patience.size, most, bits));
}

// Of the logarithm of the ratio, in bits.
typedef struct {
    double mean, variance, span, widest;
} Loss;

static void add_loss(Loss *sum, const ChanceTable *table, size_t times) {
    double mean = 0, square = 0, low = INFINITY, high = -INFINITY;
    const double whole = rat_approximate_log2(rat_of_int(table->whole));
    budget_tick(8 * table->odds.count);
    for (const Chances *odds = table->odds.items; odds < table->odds.items + table->odds.count;
         odds++) {
        if (rat_is_zero(odds->p) || rat_is_zero(odds->q)) continue;
        const double p = rat_approximate_log2(odds->p), loss = p - rat_approximate_log2(odds->q);
        mean += exp2(p - whole) * loss;
        square += exp2(p - whole) * loss * loss;
        low = fmin(low, loss);
        high = fmax(high, loss);
    }
    sum->mean += (double)times * fmax(0, mean);
    sum->variance += (double)times * fmax(0, square - mean * mean);
    sum->span += (double)times * fmax(0, high - low);
    sum->widest = fmax(sum->widest, high - low);
}

// The second state's likelihoods are smaller by the ratios that matter, and need as many more bits.
static size_t bits_needed(const Question *question, Factors factors) {
    Loss loss = {0};
    for (size_t i = 0; i < factors.count; i++)
        add_loss(&loss, &factors.items[i].weighing->tables[0], factors.items[i].times);
    const double extra = question->measure->kind == MEASURE_DELTA
                             ? rat_approximate_log2(question->measure->alpha)
                             : loss.mean + 8 * sqrt(loss.variance);
    return question->precision + GUARD_BITS + (size_t)fmin(extra, MOST_EXTRA_BITS);
}

// The grid has four times the points whenever the precision doubles.
static size_t fineness_for(const Question *question, Powers powers, size_t bits) {
    Loss loss = {0};
    for (size_t i = 0; i < powers.count; i++)
        add_loss(&loss, &powers.items[i].table, powers.items[i].times);
    const double range = fmin(loss.span, loss.widest + 2 * sqrt((double)bits * loss.variance)),
                 points = GRID_POINTS * pow((double)question->precision / 32, 2);
    return (size_t)fmin(40, fmax(0, log2(points / fmax(range, 1e-9))));
}

static ChanceTable enclosed_side(const Composer *composer, size_t bits, bool is_above) {
    Arena *arena = composer->arena, *scratch = arena_new();
    const Powers powers = powers_of(composer, arena, bits, is_above);
    double outputs = 1;
    for (size_t i = 0; i < powers.count; i++)
        outputs *= pow((double)powers.items[i].table.odds.count + 1, (double)powers.items[i].times);
    if (outputs <= MOST_PRODUCTS || (powers.count == 1 && powers.items->times == 1))
        return multiplied_out(arena, powers, false);
    bits -=
        composer->question->precision * 4 / 5; // the grid, and not the rounding, is what limits it
    const size_t fineness = fineness_for(composer->question, powers, bits);
    Series *series = NEW_ARRAY(scratch, Series, powers.count);
    for (size_t i = 0; i < powers.count; i++) {
        const Series one =
            series_on_grid(scratch, &powers.items[i].table, fineness, bits, is_above);
        series[i] = series_power(scratch, &one, powers.items[i].times);
    }
    const Series all = product_of(scratch, series, powers.count);
    const ChanceTable table = table_of_series(arena, &all);
    arena_free(scratch);
    return table;
}

// From below, the chance that some part shows what the second state cannot.
static Rat chance_of_proof(Arena *arena, Factors factors, size_t bits) {
    const Rounding up = {bits, true};
    Rat none = RAT_ONE;
    for (size_t i = 0; i < factors.count; i++) {
        const ChanceTable *table = &factors.items[i].weighing->tables[false];
        Rat rest = rat_of_int(table->whole);
        for (size_t k = 0; k < table->odds.count; k++)
            if (rat_is_zero(table->odds.items[k].q))
                rest = rat_sub(arena, rest, table->odds.items[k].p);
        rest = rat_div(arena, rest, rat_of_int(table->whole));
        none = rat_rounded(
            arena, rat_mul(arena, none, rat_power(arena, rest, factors.items[i].times, up)), up);
    }
    return rat_max(RAT_ZERO, rat_sub(arena, RAT_ONE, none));
}

Weighing compose(Arena *arena, const Question *question, Factors factors) {
    if (factors.count == 1 && factors.items->times == 1) return *factors.items->weighing;
    Composer composer = {arena, question};
    for (size_t i = 0; i < factors.count; i++) add_factor(&composer, factors.items[i]);
    if (is_worth_trying_exactly(&composer) && try_exactly(question, compose_exactly, &composer))
        return (Weighing){true, .tables = {composer.exact, composer.exact}};
    const size_t bits = bits_needed(question, factors);
    Weighing result = {false, .tables = {enclosed_side(&composer, bits, false),
                                         enclosed_side(&composer, bits, true)}};
    ChanceTable *below = &result.tables[false];
    PUSH(arena, below->odds,
         (Chances){rat_times(arena, chance_of_proof(arena, factors, bits), below->whole), RAT_ZERO,
                   SIZE_MAX});
    return result;
}
