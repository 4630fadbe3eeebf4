// The checkers of refinement matrices, gain functions and distances, against forgeries. Each breaks
// one clause and meets all the others.
#include "backend/checker/distance_check.h"
#include "tests/unit/suites.h"

enum { STATES = 2 };

// Each row has the weights of the two states, in eighths or, where that is handier, in any unit.
static const Hyper *hyper_of(const int rows[][STATES], size_t count) {
    Hyper *hyper = hyper_new(1);
    Records records = {.words = 1};
    for (size_t row = 0; row < count; row++) {
        for (size_t state = 0; state < STATES; state++) {
            if (!rows[row][state]) continue;
            uint64_t *record = records_extend(&records, 1);
            record[0] = 0;
            record[1] = state;
            record[2] = weight_word(int_of(rows[row][state]));
        }
        hyper_add_records(hyper, arena_new(), &records, (Rat){INT_ONE, int_of(8)}, NO_HISTORY);
    }
    return hyper;
}

#define HYPER(...)                                                                                 \
    hyper_of((const int[][STATES]){__VA_ARGS__}, COUNT_OF(((const int[][STATES]){__VA_ARGS__})))
#define MATRIX(...)                                                                                \
    (Transfers) {                                                                                  \
        (Transfer[]){__VA_ARGS__}, COUNT_OF(((Transfer[]){__VA_ARGS__})), 0                        \
    }

static const size_t NO_FRACTION = (size_t)1 << 40;

static Rat halves(int count) {
    return rat_make(arena_new(), int_of(count), int_of(2));
}

static bool accepts(const Hyper *spec, const Hyper *impl, Transfers matrix) {
    return certificate_is_valid(spec, impl, &(Certificate){true, matrix});
}

START_TEST(matrices) {
    const Hyper *clear = HYPER({4, 0}, {0, 4}), *blank = HYPER({4, 4});
    ck_assert(accepts(clear, blank, MATRIX({0, 0, RAT_ONE}, {0, 1, RAT_ONE})));
    ck_assert(!accepts(clear, blank,
                       MATRIX({0, 0, RAT_ONE}, {0, 1, RAT_ONE}, {0, NO_FRACTION, RAT_ONE})));
    ck_assert(!accepts(
        HYPER({5, 3}, {3, 5}), HYPER({6, 2}, {2, 6}),
        MATRIX({0, 0, halves(3)}, {0, 1, halves(-1)}, {1, 0, halves(-1)}, {1, 1, halves(3)})));
    ck_assert(!accepts(HYPER({2, 0}, {0, 2}, {2, 2}), clear,
                       MATRIX({0, 0, halves(4)}, {1, 1, halves(4)})));
    ck_assert(!accepts(HYPER({8, 0}), HYPER({0, 8}), MATRIX({0, 0, RAT_ONE})));
    ck_assert(!accepts(blank, HYPER({3, 1}, {1, 3}), MATRIX({0, 0, halves(1)}, {1, 0, halves(1)})));
    ck_assert(!accepts(clear, HYPER({4, 0}), MATRIX({0, 0, RAT_ONE}, {1, 1, RAT_ONE})));
}
END_TEST

static const uint64_t keys[STATES] = {0, 1};

// A right guess of the state wins the first prize, and a wrong one the second.
static Gain guessing(int right, int wrong) {
    Arena *arena = arena_new();
    const uint64_t *states[] = {&keys[0], &keys[1]};
    const Rat prizes[] = {rat_of(right), rat_of(wrong), rat_of(wrong), rat_of(right)};
    return (Gain){STATES, STATES, arena_copy(arena, states, STATES, sizeof *states),
                  arena_copy(arena, prizes, COUNT_OF(prizes), sizeof *prizes)};
}

START_TEST(gains) {
    const Hyper *clear = HYPER({4, 0}, {0, 4}), *blank = HYPER({4, 4});
    const Certificate certificate = {false, .gain = guessing(1, 0)};
    ck_assert(certificate_is_valid(blank, clear, &certificate));
    ck_assert(!certificate_is_valid(clear, clear, &certificate) &&
              !certificate_is_valid(clear, blank, &certificate));
    ck_assert(!certificate_is_valid(blank, clear, &(Certificate){false}));
}
END_TEST

// Each state is a start. Returns the distance, or -1.
static Rat certified(const Hyper *spec, const Hyper *impl, Transfers matrix, Gain gain) {
    StartSet starts = {arena_new(), 1, &(uint64_t){1}};
    starts_of(&starts, impl);
    Rat value, prior[STATES];
    return distance_is_certified(&starts, spec, impl, matrix, &gain, &value, prior) ? value
                                                                                    : rat_of(-1);
}

static bool is_refused(Rat distance) {
    return rat_sign(distance) < 0;
}

START_TEST(distances) {
    const Hyper *clear = HYPER({4, 0}, {0, 4}), *blank = HYPER({4, 4});
    const Transfers fair = MATRIX({0, 0, halves(1)}, {1, 0, halves(1)});
    ck_assert(rat_equal(certified(blank, clear, fair, guessing(1, 0)), halves(1)));
    ck_assert(is_refused(certified(blank, clear, fair, guessing(2, 1))));
    ck_assert(is_refused(
        certified(blank, clear, MATRIX({0, 0, RAT_ONE}, {1, 0, RAT_ONE}), guessing(0, 0))));
    ck_assert(is_refused(certified(blank, clear, (Transfers){0}, guessing(1, -1))));
    ck_assert(
        is_refused(certified(blank, clear, MATRIX({0, NO_FRACTION, RAT_ONE}), guessing(1, 0))));
    ck_assert(
        is_refused(certified(blank, clear, MATRIX({NO_FRACTION, 0, RAT_ONE}), guessing(1, 0))));
    ck_assert(is_refused(certified(
        HYPER({3, 1}, {1, 3}), clear,
        MATRIX({0, 1, halves(-1)}, {1, 0, halves(-1)}, {0, 0, halves(3)}, {1, 1, halves(3)}),
        guessing(0, 0))));
}
END_TEST

SUITE(certificates, matrices, gains, distances)
