// The checkers of refinement matrices, gain functions, distances and games, against forgeries. Each
// breaks one clause and meets all the others.
#include "backend/checker/distance_check.h"
#include "backend/checker/game_check.h"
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

static size_t fork_of(Game *game, GameNodeKind kind, size_t first, size_t second) {
    const Rat probability = kind == GAME_CHANCE ? halves(1) : RAT_ONE;
    return game_inner(game, kind,
                      (GameEdges){(GameEdge[]){{first, probability}, {second, probability}}, 2, 2});
}

// The nodes of `small_game`. The games end in state 0, in state 1, or in either.
enum { ZERO, ONE, EITHER, TO_ZERO, TO_ONE, TOSS, PICK, TO_PICK, TO_EITHER };

static Game small_game(void) {
    Game game = game_new(1);
    const Hyper *leaves = HYPER({8, 0}, {0, 8}, {4, 4});
    for (size_t i = 0; i < leaves->fractions.count; i++)
        game_leaf(&game, &leaves->fractions.items[i]);
    fork_of(&game, GAME_CHANCE, ZERO, ZERO);
    fork_of(&game, GAME_CHANCE, ONE, ONE);
    fork_of(&game, GAME_CHANCE, ZERO, ONE);
    fork_of(&game, GAME_CHOICE, TO_ZERO, TO_ONE);
    fork_of(&game, GAME_CHANCE, PICK, PICK);
    ck_assert_uint_eq(fork_of(&game, GAME_CHANCE, EITHER, EITHER), TO_EITHER);
    return game;
}

// With one start. Returns the distance, or -1.
static Rat certified_game(size_t spec, size_t impl, Branch root) {
    const Game game = small_game();
    StartSet starts = {arena_new(), 1, &(uint64_t){0}};
    starts_of(&starts, HYPER({4, 4}));
    Rat value;
    return causal_distance_is_certified(arena_new(), &(Duel){&game, spec, impl, &starts}, &root,
                                        &value)
               ? value
               : rat_of(-1);
}

#define FLOWS(...) .flows = {(Flow[]){__VA_ARGS__}, COUNT_OF(((Flow[]){__VA_ARGS__})), 0}
#define CHILDREN(...) .children = ((Branch[]){__VA_ARGS__})
#define PRIZES(...) .prizes = ((Rat[]){__VA_ARGS__})

static Flow shows(size_t from, size_t edge, int in_halves) {
    return (Flow){from, true, edge, halves(in_halves)};
}

static Flow picks(size_t edge, int in_halves) {
    return (Flow){PICK, false, edge, halves(in_halves)};
}

START_TEST(causal_simulators) {
    const Branch blank = {.prizes = NULL};
    const Branch tossed = {FLOWS(picks(0, 1), picks(1, 1), shows(ZERO, 0, 1), shows(ONE, 1, 1)),
                           CHILDREN(blank, blank)};
    ck_assert(rat_is_zero(certified_game(TO_PICK, TOSS, tossed)));
    ck_assert(is_refused(certified_game(
        TO_PICK, TOSS, (Branch){FLOWS(picks(0, 1), shows(ZERO, 0, 1)), CHILDREN(blank, blank)})));
    // Each of these would let a toss stand for a state that is certain.
    ck_assert(is_refused(
        certified_game(TOSS, TO_ZERO, (Branch){FLOWS(shows(ZERO, 0, 2)), CHILDREN(blank)})));
    ck_assert(is_refused(
        certified_game(TOSS, TO_ZERO, (Branch){FLOWS(shows(NO_FRACTION, 0, 2)), CHILDREN(blank)})));
    ck_assert(is_refused(certified_game(
        TOSS, TO_ZERO, (Branch){FLOWS(shows(ZERO, NO_FRACTION, 1)), CHILDREN(blank)})));
    // And this would have her pick both ways at once.
    ck_assert(is_refused(certified_game(
        TO_PICK, TOSS,
        (Branch){FLOWS(picks(1, -1), picks(0, 1), picks(1, 2), shows(ZERO, 0, 1), shows(ONE, 1, 1)),
                 CHILDREN(blank, blank)})));
}
END_TEST

// She picks the state, where the specification tosses it.
static Branch against_a_pick(Branch at_zero, Branch at_one) {
    const Flow passes[] = {shows(ZERO, 0, 1), shows(ONE, 0, 1)};
    Arena *arena = arena_new();
    const Branch ends[] = {at_zero, at_one};
    Branch *options = NEW_ARRAY(arena, Branch, 2), *choice = NEW(arena, Branch);
    const Branch passing = {{arena_copy(arena, passes, 2, sizeof(Flow)), 2, 0}};
    for (size_t i = 0; i < 2; i++)
        options[i] =
            (Branch){passing.flows, .children = arena_copy(arena, &ends[i], 1, sizeof(Branch))};
    choice->children = options;
    return (Branch){passing.flows, .children = choice};
}

START_TEST(strategies_and_bets) {
    const Branch blank = {.prizes = NULL}, wins = {PRIZES(RAT_ONE)};
    ck_assert(rat_equal(certified_game(TOSS, TO_PICK, against_a_pick(wins, blank)), halves(1)));
    ck_assert(rat_equal(certified_game(TOSS, TO_PICK, against_a_pick(wins, wins)), halves(1)));
    ck_assert(is_refused(certified_game(TOSS, TO_PICK, against_a_pick(blank, blank))));
    ck_assert(is_refused(certified_game(TO_EITHER, TOSS, (Branch){CHILDREN(wins, wins)})));
    // A penalty is no prize.
    const Game game = small_game();
    StartSet starts = {arena_new(), 1, &(uint64_t){0}};
    starts_of(&starts, HYPER({4, 4}));
    const Odds odds = attack_odds(arena_new(), &(Duel){&game, TO_ZERO, TO_EITHER, &starts},
                                  &(Branch){CHILDREN({PRIZES(rat_of(-1), RAT_ONE)})});
    ck_assert(rat_equal(odds.real, halves(1)) && rat_is_zero(odds.ideal));
}
END_TEST

SUITE(certificates, matrices, gains, distances, causal_simulators, strategies_and_bets)
