// Every route to a certificate against the exact simplex, and the checker against forgeries.
#include "tests/unit/suites.h"

enum { LARGEST = 12 };

typedef struct {
    size_t rows, columns;
    Rat entries[LARGEST][LARGEST];
} Matrix;

typedef enum {
    SHAPE_SQUARE,
    SHAPE_TALL,
    SHAPE_LINE,
    SHAPE_WIDE,
    SHAPE_LOW_RANK,
    SHAPE_DISJOINT,
    SHAPE_COUNT
} Shape;

typedef struct {
    Arena *arena;
    uint64_t seed;
    bool tiny; // some entries are 2**-700
} Maker;

static size_t between(Maker *maker, size_t low, size_t high) {
    return low + random_below(&maker->seed, high - low + 1);
}

static Rat random_weight(Maker *maker, size_t lowest) {
    if (maker->tiny && between(maker, 0, 4) == 0)
        return (Rat){INT_ONE, int_power_of_two(maker->arena, 700)};
    return rat_of_size(between(maker, lowest, 6));
}

// Each column sums to 1. With `single`, it has one entry.
static Matrix random_channel(Maker *maker, size_t rows, size_t columns, bool single) {
    Matrix matrix = {.rows = rows, .columns = columns};
    for (size_t c = 0; c < columns; c++) {
        const size_t sure = between(maker, 0, rows - 1);
        Rat total = RAT_ZERO;
        for (size_t r = 0; r < rows; r++) {
            matrix.entries[r][c] = single ? rat_of(r == sure) : random_weight(maker, r == sure);
            total = rat_add(maker->arena, total, matrix.entries[r][c]);
        }
        for (size_t r = 0; r < rows; r++)
            matrix.entries[r][c] = rat_div(maker->arena, matrix.entries[r][c], total);
    }
    return matrix;
}

static Matrix product(Arena *arena, const Matrix *a, const Matrix *b) {
    Matrix result = {.rows = a->rows, .columns = b->columns};
    for (size_t k = 0; k < a->rows * b->columns; k++) {
        Rat sum = RAT_ZERO;
        for (size_t i = 0; i < a->columns; i++)
            sum = rat_add(
                arena, sum,
                rat_mul(arena, a->entries[k / b->columns][i], b->entries[i][k % b->columns]));
        result.entries[k / b->columns][k % b->columns] = sum;
    }
    return result;
}

static const Hyper *hyper_from(Arena *arena, const Matrix *matrix) {
    Hyper *hyper = hyper_new(1);
    Records records = {.words = 1};
    for (size_t r = 0; r < matrix->rows; r++) {
        const Int denominator = rat_common_denominator(arena, matrix->entries[r], matrix->columns);
        for (size_t c = 0; c < matrix->columns; c++) {
            if (rat_is_zero(matrix->entries[r][c])) continue;
            uint64_t *record = records_extend(&records, 1);
            record[0] = 0;
            record[1] = c;
            record[2] = weight_word(rat_scaled(arena, matrix->entries[r][c], denominator));
        }
        hyper_add_records(hyper, arena, &records, (Rat){INT_ONE, denominator}, NO_HISTORY);
    }
    return hyper;
}

static Matrix random_specification(Maker *maker, Shape shape) {
    const size_t size = between(maker, 3, maker->tiny ? 3 : 4);
    switch (shape) {
    case SHAPE_SQUARE: return random_channel(maker, size, size + between(maker, 0, 1), false);
    case SHAPE_TALL: return random_channel(maker, size + 2, size, false);
    case SHAPE_LINE: return random_channel(maker, size + 2, 2, false);
    case SHAPE_WIDE: return random_channel(maker, 3, maker->tiny ? 7 : LARGEST, false);
    case SHAPE_DISJOINT: return random_channel(maker, size, size + 2, true);
    default: {
        const Matrix inner = random_channel(maker, 3, maker->tiny ? 4 : LARGEST, false),
                     outer = random_channel(maker, 4, 3, false);
        return product(maker->arena, &outer, &inner);
    }
    }
}

// A garbling, perhaps nudged within one column; or a blurred channel that has nothing to do with
// it.
static Matrix random_implementation(Maker *maker, const Matrix *spec) {
    const size_t kind = between(maker, 0, 5), rows = between(maker, 2, 3);
    const Matrix other = random_channel(maker, spec->rows, spec->columns, false);
    const Matrix garbling = random_channel(maker, rows, spec->rows, between(maker, 0, 1));
    Matrix impl = product(maker->arena, &garbling, kind == 0 ? &other : spec);
    const Rat share = {INT_ONE, int_power_of_two(maker->arena, maker->tiny ? 700 : 4)};
    const Rat nudge = kind > 3 ? RAT_ZERO : rat_mul(maker->arena, impl.entries[0][0], share);
    impl.entries[0][0] = rat_sub(maker->arena, impl.entries[0][0], nudge);
    if (between(maker, 0, 15))
        impl.entries[1][0] = rat_add(maker->arena, impl.entries[1][0], nudge);
    return between(maker, 0, 20) ? impl : *spec;
}

START_TEST(every_route_agrees_with_the_simplex) {
    size_t reached[ROUTE_COUNT][2] = {{0}};
    for (uint64_t round = 0; round < 1200; round++) {
        Region *outer = region_enter(region_new());
        Maker maker = {arena_new(), round, round % 5 == 0};
        const Matrix a = random_specification(&maker, (Shape)(round % SHAPE_COUNT)),
                     b = random_implementation(&maker, &a);
        const Hyper *spec = hyper_from(maker.arena, &a), *impl = hyper_from(maker.arena, &b);
        const Decision fast = refine(maker.arena, spec, impl, EFFORT_FULL),
                       plain = refine(maker.arena, spec, impl, EFFORT_SIMPLEX_ONLY);
        ck_assert_msg(fast.decided && plain.decided &&
                          fast.certificate.refines == plain.certificate.refines,
                      "round %d", (int)round);
        ck_assert(certificate_is_valid(spec, impl, &fast.certificate) &&
                  certificate_is_valid(spec, impl, &plain.certificate));
        const Decision converse = refine(maker.arena, impl, spec, EFFORT_CHEAP);
        ck_assert(!fast.certificate.refines ||
                  (converse.decided && converse.certificate.refines == hyper_equal(spec, impl)));
        reached[fast.last][fast.certificate.refines]++;
        region_free(region_enter(outer));
    }
    for (RefinementRoute route = ROUTE_EQUAL; route <= ROUTE_SIMPLEX; route++) {
        const bool proves = route == ROUTE_EQUAL || route == ROUTE_DISJOINT || route >= ROUTE_LINE;
        const bool refutes = route != ROUTE_EQUAL && route != ROUTE_DISJOINT;
        ck_assert_msg(!proves || reached[route][true] >= 3, "%s proved %zu", route_name(route),
                      reached[route][true]);
        ck_assert_msg(!refutes || reached[route][false] >= 3, "%s refuted %zu", route_name(route),
                      reached[route][false]);
    }
}
END_TEST

typedef struct {
    Arena *arena;
    const Hyper *sharp, *blurred;
} Example;

static Example example(void) {
    Maker maker = {arena_new(), 7, false};
    const Matrix a = random_channel(&maker, 5, 3, false),
                 garbling = random_channel(&maker, 3, 5, false);
    const Matrix b = product(maker.arena, &garbling, &a);
    return (Example){maker.arena, hyper_from(maker.arena, &a), hyper_from(maker.arena, &b)};
}

START_TEST(the_checker_rejects_a_corrupted_matrix) {
    const Example pair = example();
    const Certificate honest =
        refine(pair.arena, pair.sharp, pair.blurred, EFFORT_FULL).certificate;
    ck_assert(honest.refines && certificate_is_valid(pair.sharp, pair.blurred, &honest));
    for (size_t k = 0; k < 6 * honest.matrix.count; k++) {
        Certificate forged = honest;
        forged.matrix.items =
            arena_copy(pair.arena, honest.matrix.items, honest.matrix.count, sizeof(Transfer));
        Transfer *entry = &forged.matrix.items[k / 6];
        if (k % 6 == 0)
            entry->share = rat_add(pair.arena, entry->share,
                                   (Rat){INT_ONE, int_power_of_two(pair.arena, 700)});
        if (k % 6 == 1) entry->share = rat_negate(pair.arena, entry->share);
        if (k % 6 == 2) entry->to = (entry->to + 1) % pair.blurred->fractions.count;
        if (k % 6 == 3) entry->from = (entry->from + 1) % pair.sharp->fractions.count;
        if (k % 6 == 4) entry->from = SIZE_MAX;
        if (k % 6 == 5) forged.matrix.count = k / 6;
        ck_assert_msg(!certificate_is_valid(pair.sharp, pair.blurred, &forged),
                      "forgery %zu passes", k);
    }
}
END_TEST

START_TEST(the_checker_rejects_a_corrupted_gain) {
    const Example pair = example();
    const Certificate honest =
        refine(pair.arena, pair.blurred, pair.sharp, EFFORT_FULL).certificate;
    ck_assert(!honest.refines && certificate_is_valid(pair.blurred, pair.sharp, &honest));
    ck_assert(!certificate_is_valid(pair.sharp, pair.blurred, &honest));
    ck_assert(!certificate_is_valid(pair.sharp, pair.sharp, &honest));
    Certificate forged = honest;
    for (forged.gain.guess_count = 0; forged.gain.guess_count < 2; forged.gain.guess_count++)
        ck_assert(!certificate_is_valid(pair.blurred, pair.sharp, &forged));
    forged.gain.values = rat_zeros(pair.arena, 2 * honest.gain.state_count);
    ck_assert(!certificate_is_valid(pair.blurred, pair.sharp, &forged));
}
END_TEST

SUITE(refine, every_route_agrees_with_the_simplex, the_checker_rejects_a_corrupted_matrix,
      the_checker_rejects_a_corrupted_gain)
