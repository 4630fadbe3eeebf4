// Floating point only suggests places. A lattice is checked exactly, and a split by directed
// rounding.
#include "backend/noise/lattice.h"

#include <math.h>

enum { WIDEST_GAP = 64 };

typedef struct {
    Rat ratio;
    size_t output;
} Ranked;

static int order_ranked(const void *left, const void *right) {
    return rat_compare(((const Ranked *)left)->ratio, ((const Ranked *)right)->ratio);
}

// The base is the least step from one ratio to the next.
static Lattice exact_lattice(Arena *arena, const ChanceTable *table) {
    VECTOR(Ranked) ranked = {0};
    for (size_t i = 0; i < table->odds.count; i++)
        if (!rat_is_zero(table->odds.items[i].q))
            PUSH(arena, ranked,
                 (Ranked){rat_div(arena, table->odds.items[i].p, table->odds.items[i].q), i});
    sort_items(ranked.items, ranked.count, sizeof(Ranked), order_ranked);
    int64_t *places = NEW_ARRAY(arena, int64_t, table->odds.count);
    Lattice lattice = {RAT_ONE, {places, places}};
    Rat *steps = rat_zeros(arena, ranked.count);
    for (size_t i = 1; i < ranked.count; i++) {
        steps[i] = rat_div(arena, ranked.items[i].ratio, ranked.items[i - 1].ratio);
        if (!rat_is_one(steps[i]) &&
            (rat_is_one(lattice.base) || rat_compare(steps[i], lattice.base) < 0))
            lattice.base = steps[i];
    }
    for (size_t i = 1; i < ranked.count; i++) {
        size_t gap = 0;
        Rat power = RAT_ONE;
        for (; rat_compare(power, steps[i]) < 0 && gap < WIDEST_GAP &&
               rat_bits(power) <= rat_bits(steps[i]);
             gap++)
            power = rat_mul(arena, power, lattice.base);
        if (!PROVIDED("each step is a power of the base", rat_equal(power, steps[i])))
            return (Lattice){RAT_ZERO};
        places[ranked.items[i].output] = (int64_t)(lattice.span += gap);
    }
    return lattice;
}

Lattice lattice_of(Arena *arena, const Weighing *weighing) {
    if (weighing->is_exact) return exact_lattice(arena, &weighing->tables[0]);
    Lattice lattice = {weighing->base};
    Range range = {ENDLESS, -ENDLESS};
    for (size_t side = 0; side < 2 && weighing->places; side++) {
        const ChanceTable *table = &weighing->tables[side];
        int64_t *places = NEW_ARRAY(arena, int64_t, table->odds.count);
        for (size_t i = 0; i < table->odds.count; i++) {
            places[i] = weighing->places[table->odds.items[i].tag];
            if (places[i] < range.low) range.low = places[i];
            if (places[i] > range.high) range.high = places[i];
        }
        lattice.places[side] = places;
        if (range.low < range.high) lattice.span = (size_t)(range.high - range.low);
    }
    return lattice;
}

Series series_at(Arena *arena, const ChanceTable *table, const int64_t *places, size_t bits,
                 bool is_above) {
    Range range = {ENDLESS, -ENDLESS};
    Int whole = bits ? int_power_of_two(arena, bits) : INT_ONE;
    for (size_t i = 0; i < table->odds.count; i++) {
        const Chances *odds = &table->odds.items[i];
        if (!bits) whole = int_lcm(arena, int_lcm(arena, whole, odds->p.den), odds->q.den);
        if (!rat_is_zero(odds->q) && places[i] < range.low) range.low = places[i];
        if (!rat_is_zero(odds->q) && places[i] > range.high) range.high = places[i];
    }
    if (range.low > range.high) range = (Range){0, -1};
    Series series = series_new(arena, range.low, (size_t)(range.high + 1 - range.low), true);
    series.whole = bits ? whole : int_mul(arena, whole, table->whole);
    series.bits = bits;
    series.q_is_up = !is_above;
    for (size_t i = 0; i < table->odds.count; i++) {
        const Chances *odds = &table->odds.items[i];
        if (rat_is_zero(odds->q)) continue;
        Int *weights[] = {&series.p[places[i] - range.low], &series.q[places[i] - range.low]};
        for (size_t k = 0; k < 2; k++) {
            const Rat value = k ? odds->q : odds->p;
            *weights[k] =
                int_add(arena, *weights[k],
                        int_quotient(arena, int_mul(arena, value.num, series.whole),
                                     int_mul(arena, value.den, table->whole), k && series.q_is_up));
        }
    }
    return series;
}

typedef struct {
    Arena *arena;
    Rat base;
    size_t bits;
    ChanceTable table;
    VECTOR(int64_t) places;
} Grid;

static Rat grid_ratio(const Grid *grid, Arena *arena, int64_t place, bool is_up) {
    return rat_power(arena, place < 0 ? (Rat){grid->base.den, grid->base.num} : grid->base,
                     (size_t)(place < 0 ? -place : place), (Rounding){grid->bits, is_up});
}

static void add_output(Grid *grid, Rat p, Rat q, int64_t place) {
    PUSH(grid->arena, grid->table.odds,
         (Chances){rat_keep(grid->arena, p), rat_keep(grid->arena, q)});
    PUSH(grid->arena, grid->places, place);
}

// With ratios A and B around p/q, the output is the sum of one with q1 = (Bq - p)/(B - A) and the
// ratio A, and one with q2 = (p - Aq)/(B - A) and the ratio B.
static void split_output(Grid *grid, Chances odds, int64_t near) {
    Arena *arena = arena_new();
    int64_t places[2] = {near, near + 1};
    Rat gaps[2];
    while (rat_sign(gaps[1] = rat_sub(
                        arena, odds.p,
                        rat_mul(arena, grid_ratio(grid, arena, places[0], true), odds.q))) < 0)
        places[0]--;
    while (rat_sign(gaps[0] = rat_sub(
                        arena, rat_mul(arena, grid_ratio(grid, arena, places[1], false), odds.q),
                        odds.p)) < 0)
        places[1]++;
    const Rat width = rat_sub(arena, grid_ratio(grid, arena, places[1], true),
                              grid_ratio(grid, arena, places[0], false));
    for (size_t k = 0; k < 2; k++) {
        const Rat q =
            rat_rounded(arena, rat_div(arena, gaps[k], width), (Rounding){grid->bits, false});
        add_output(grid, rat_mul(arena, q, grid_ratio(grid, arena, places[k], false)), q,
                   places[k]);
    }
    arena_free(arena);
}

Series series_on_grid(Arena *arena, const ChanceTable *table, size_t fineness, size_t bits,
                      bool is_above) {
    Arena *scratch = arena_new();
    Grid grid = {scratch,
                 rat_add(scratch, RAT_ONE, rat_of_fixed(scratch, INT_ONE, fineness)),
                 bits + fineness,
                 {.whole = table->whole}};
    const double step = log1p(ldexp(1, -(int)fineness)) / log(2);
    for (const Chances *odds = table->odds.items; odds < table->odds.items + table->odds.count;
         odds++) {
        if (rat_is_zero(odds->p) || rat_is_zero(odds->q)) continue;
        const double place = (rat_approximate_log2(odds->p) - rat_approximate_log2(odds->q)) / step;
        budget_tick(16);
        if (is_above)
            split_output(&grid, *odds, (int64_t)floor(place));
        else
            add_output(&grid, odds->p, odds->q, (int64_t)floor(place + 0.5));
    }
    const Series series = series_at(arena, &grid.table, grid.places.items, bits, is_above);
    arena_free(scratch);
    return series;
}

ChanceTable table_of_series(Arena *arena, const Series *series) {
    ChanceTable table = {.whole = int_keep(arena, series->whole)};
    for (size_t i = 0; i < series->count; i++)
        if (!int_is_zero(series->p[i]))
            PUSH(arena, table.odds,
                 (Chances){rat_of_int(int_keep(arena, series->p[i])),
                           rat_of_int(int_keep(arena, series->q[i])), SIZE_MAX});
    return table;
}
