// The sweep, the truth tables, peeling, the unmasker and the searches against brute force, and
// words against the operators.
#include "backend/probing/bits/search.h"
#include "backend/probing/bits/tester.h"
#include "backend/probing/bits/unmask.h"
#include "backend/probing/bits/words.h"
#include "sem/ir/operators.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

// The last input is public.
enum { INPUTS = 4, MOST_COINS = 7, MOST_SHOWN = 9 };

typedef struct {
    Literal shares[2];
} Masked;

typedef struct {
    Generator *generator;
    Xag *xag;
    Literals coins, wires;
    VECTOR(Masked) values;
} Builder;

static Literal noted(Builder *builder, Literal literal) {
    PUSH(builder->xag->arena, builder->wires, literal);
    return literal;
}

static Literal plus(Builder *builder, Literal a, Literal b) {
    return noted(builder, xag_xor(builder->xag, a, b));
}

static Literal times(Builder *builder, Literal a, Literal b) {
    return noted(builder, xag_and(builder->xag, a, b));
}

// Mostly a fresh one.
static Literal some_coin(Builder *builder) {
    const size_t count = builder->coins.count;
    if (count && (count == MOST_COINS || !random_choice(builder->generator, 6)))
        return builder->coins.items[random_choice(builder->generator, count)];
    PUSH(builder->xag->arena, builder->coins, noted(builder, xag_coin(builder->xag)));
    return builder->coins.items[count];
}

static Masked domain_product(Builder *builder, Masked a, Masked b, Literal mask) {
    Masked c = {{0}};
    for (size_t i = 0; i < 2; i++)
        c.shares[i] = plus(builder, times(builder, a.shares[i], b.shares[i]),
                           plus(builder, times(builder, a.shares[i], b.shares[!i]), mask));
    return c;
}

static Masked selecting_product(Builder *builder, Masked a, Masked b, Literal mask) {
    Masked c = {{0}};
    for (size_t i = 0; i < 2; i++) {
        const Literal cross = times(builder, a.shares[i], plus(builder, b.shares[!i], mask)),
                      own = times(builder, a.shares[i], b.shares[i]);
        c.shares[i] =
            plus(builder, plus(builder, own, cross), times(builder, a.shares[i] ^ 1, mask));
    }
    return c;
}

static Masked random_step(Builder *builder) {
    Generator *generator = builder->generator;
    const Masked a = builder->values.items[random_choice(generator, builder->values.count)],
                 b = builder->values.items[random_choice(generator, builder->values.count)];
    switch (random_choice(generator, 7)) {
    case 0:
        return (Masked){
            {plus(builder, a.shares[0], b.shares[0]) ^ 1, plus(builder, a.shares[1], b.shares[1])}};
    case 1: return domain_product(builder, a, b, LITERAL_FALSE);
    case 2:
        return (Masked){
            {noted(builder, xag_or(builder->xag, a.shares[0], b.shares[1])), a.shares[1]}};
    case 3:
    case 4: return domain_product(builder, a, b, some_coin(builder));
    default: return selecting_product(builder, a, b, some_coin(builder));
    }
}

static Builder random_circuit(Generator *generator) {
    Builder builder = {generator, xag_new(generator->arena)};
    for (size_t i = 0; i < INPUTS; i++) {
        const Literal input = xag_input(builder.xag, i, i + 1 < INPUTS),
                      mask = i + 1 < INPUTS ? some_coin(&builder) : LITERAL_FALSE;
        PUSH(generator->arena, builder.values, (Masked){{plus(&builder, input, mask), mask}});
    }
    for (size_t steps = 1 + random_choice(generator, 4); steps; steps--)
        PUSH(generator->arena, builder.values, random_step(&builder));
    return builder;
}

// The literals in every run, as a number with a bit for each: [inputs << coins | the coins].
typedef struct {
    size_t coins;
    uint32_t *views;
} Runs;

static Runs run_all(Arena *arena, const Xag *xag, Literals literals) {
    Runs runs = {0};
    for (size_t at = 0; at < xag->nodes.count; at++)
        runs.coins += xag->nodes.items[at].kind == XAG_COIN;
    runs.views = NEW_ARRAY(arena, uint32_t, (size_t)1 << (INPUTS + runs.coins));
    bool *values = NEW_ARRAY(arena, bool, 2 * xag->nodes.count);
    for (size_t run = 0; run < (size_t)1 << (INPUTS + runs.coins); run++) {
        for (size_t at = 0, coins = 0; at < xag->nodes.count; at++) {
            const XagNode *node = &xag->nodes.items[at];
            const Literal a = node->operands[0], b = node->operands[1];
            values[2 * at] = node->kind == XAG_COIN    ? run >> coins++ & 1
                             : node->kind == XAG_INPUT ? run >> (runs.coins + a) & 1
                             : node->kind == XAG_XOR   ? values[a] != values[b]
                                                       : at && values[a] && values[b];
            values[2 * at + 1] = !values[2 * at];
        }
        for (size_t i = 0; i < literals.count; i++)
            runs.views[run] |= (uint32_t)values[literals.items[i]] << i;
    }
    return runs;
}

// How many more runs from the first input than from the second show each view, in the literals of
// `kept`.
static long *differences(Arena *arena, Runs runs, size_t first, size_t second, uint32_t kept) {
    long *counts = NEW_ARRAY(arena, long, 1 << MOST_SHOWN);
    for (size_t coins = 0; coins < (size_t)1 << runs.coins; coins++) {
        counts[runs.views[first << runs.coins | coins] & kept]++;
        if (second != SIZE_MAX) counts[runs.views[second << runs.coins | coins] & kept]--;
    }
    return counts;
}

static long gap_between(Arena *arena, Runs runs, size_t first, size_t second, uint32_t kept) {
    const long *counts = differences(arena, runs, first, second, kept);
    long gap = 0;
    for (size_t view = 0; view < 1 << MOST_SHOWN; view++)
        gap += counts[view] > 0 ? counts[view] : 0;
    return gap;
}

static size_t secrets_needed(Arena *arena, Runs runs) {
    size_t needed = 0;
    for (size_t secret = 1; secret < 1 << (INPUTS - 1); secret *= 2)
        for (size_t inputs = 0; inputs < 1 << INPUTS && !(needed & secret); inputs++)
            if (gap_between(arena, runs, inputs, inputs ^ secret, UINT32_MAX)) needed |= secret;
    return needed;
}

static size_t as_bits(SizeVector numbers) {
    size_t bits = 0;
    for (size_t i = 0; i < numbers.count; i++) bits |= (size_t)1 << numbers.items[i];
    return bits;
}

static void check_leak(Arena *arena, Runs runs, const Leak *leak, size_t count) {
    uint32_t kept = 0, view = 0;
    for (size_t i = 0; i < count; i++) {
        kept |= (uint32_t)leak->is_kept[i] << i;
        view |= (uint32_t)(leak->is_kept[i] && leak->values[i]) << i;
    }
    const size_t starts[] = {as_bits(leak->ones[0]), as_bits(leak->ones[1])};
    const Int all = int_power_of_two(arena, runs.coins);
    ck_assert_uint_eq(starts[0] >> (INPUTS - 1), starts[1] >> (INPUTS - 1));
    ck_assert(rat_compare(leak->likelihoods[0], leak->likelihoods[1]) < 0);
    for (size_t k = 0; k < 2; k++)
        ck_assert(rat_equal(
            leak->likelihoods[k],
            rat_make(arena, int_of(differences(arena, runs, starts[k], SIZE_MAX, kept)[view]),
                     all)));
    ck_assert(rat_equal(
        leak->distance,
        rat_make(arena, int_of(gap_between(arena, runs, starts[0], starts[1], kept)), all)));
}

// A long chain of products of coins, which no table can take whole and which adds nothing to a
// view.
static Literal ballast(Xag *xag) {
    Literal product = xag_coin(xag);
    for (size_t i = 0; i < 30; i++) product = xag_and(xag, product, xag_coin(xag));
    return product;
}

// The census counts, for each method, the sets that it clears and those whose least need it finds.
static void compare_needs(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const Builder builder = random_circuit(generator);
    Literals shown = {0}, padded = {0};
    for (size_t count = 1 + random_choice(generator, random_choice(generator, 8) ? 4 : MOST_SHOWN);
         count; count--) {
        const size_t among = random_choice(generator, 3) ? 12 : builder.wires.count;
        PUSH(arena, shown,
             builder.wires
                 .items[builder.wires.count - 1 -
                        random_choice(generator,
                                      among < builder.wires.count ? among : builder.wires.count)]);
        PUSH(arena, padded, shown.items[shown.count - 1]);
    }
    const Runs runs = run_all(arena, builder.xag, shown);
    const size_t needed = secrets_needed(arena, runs);
    if (shown.count < MOST_SHOWN && random_choice(generator, 2))
        PUSH(arena, padded, ballast(builder.xag));
    Tester *tester = tester_new(arena, xag_staged(arena, builder.xag, padded));
    for (TestMethod method = 0; method != METHOD_COUNT; method++) {
        const Need need = tester_need(tester, padded, method);
        if (!need.is_known) continue;
        ck_assert_uint_eq(need.is_exact ? as_bits(need.inputs) : as_bits(need.inputs) & needed,
                          needed);
        census->cases[3 * method + (!need.is_exact ? 2 : needed != 0)]++;
    }
    const Leak *leak = tester_leak(tester, arena, padded, random_choice(generator, 2));
    ck_assert((leak != NULL) == (needed != 0));
    if (leak) check_leak(arena, runs, leak, shown.count);
}

START_TEST(needs_and_leaks) {
    const Census census = run_rounds(700, compare_needs);
    for (size_t method = 0; method < METHOD_COUNT; method++)
        ck_assert(census.cases[3 * method] >= 30 &&
                  census.cases[3 * method + (method == METHOD_PEEL ? 2 : 1)] >= 5);
    ck_assert_uint_gt(census.cases[3 * (size_t)METHOD_BOTH],
                      census.cases[3 * (size_t)METHOD_SWEEP]);
    ck_assert_uint_ge(census.cases[3 * (size_t)METHOD_SWEEP + 2], 30);
}
END_TEST

// Gates on whatever came before, so that a coin reaches a literal in all sorts of ways.
static Literals random_gates(Generator *generator, Xag *xag, size_t coins, size_t shown) {
    Literals wires = {0};
    for (size_t i = 0; i < INPUTS + coins; i++)
        PUSH(xag->arena, wires, i < INPUTS ? xag_input(xag, i, i + 1 < INPUTS) : xag_coin(xag));
    for (size_t gates = shown + random_choice(generator, 10); gates; gates--) {
        const Literal a = wires.items[wires.count - 1 - random_choice(generator, 3)],
                      b = wires.items[random_choice(generator, wires.count)],
                      signs = (Literal)random_choice(generator, 4);
        PUSH(
            xag->arena, wires,
            (random_choice(generator, 2) ? xag_xor : xag_and)(xag, a ^ (signs & 1), b ^ signs / 2));
    }
    return (Literals){wires.items + wires.count - shown, shown, 0};
}

// The census counts the sets with a secret under them that are cleared, and those that leak.
static void compare_peeling(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    Xag *xag = xag_new(arena);
    const Literals shown = random_gates(generator, xag, 3, 1 + random_choice(generator, 3));
    const size_t needed = secrets_needed(arena, run_all(arena, xag, shown));
    const Xag *staged = xag_staged(arena, xag, shown);
    const size_t found = as_bits(tester_need(tester_new(arena, staged), shown, METHOD_PEEL).inputs);
    ck_assert_uint_eq(found & needed, needed);
    census->cases[0] += !found && xag_node(staged, shown.items[0])->has_secret;
    census->cases[1] += needed != 0;
}

START_TEST(peeled_needs) {
    const Census census = run_rounds(1500, compare_peeling);
    ck_assert(census.cases[0] >= 100 && census.cases[1] >= 100);
}
END_TEST

// Each bit of the difference has a bit of the mask, and a borrow from all the lower ones.
START_TEST(an_arithmetic_share_is_peeled) {
    enum { WIDTH = 64 };
    Arena *arena = arena_new();
    Xag *xag = xag_new(arena);
    Literal secret[WIDTH], mask[WIDTH];
    for (size_t i = 0; i < WIDTH; i++) {
        secret[i] = xag_input(xag, i, true);
        mask[i] = xag_coin(xag);
    }
    const Bits share = bits_operate(
        xag, EXPR_SUBTRACT,
        (Bits[]){bits_of(secret, WIDTH, LITERAL_FALSE), bits_of(mask, WIDTH, LITERAL_FALSE)}, 2);
    Literals shown = {0};
    for (size_t i = 0; i <= WIDTH; i++) PUSH(arena, shown, bit_at(share, i));
    Tester *tester = tester_new(arena, xag_staged(arena, xag, shown));
    ck_assert_uint_eq(tester_need(tester, shown, METHOD_PEEL).inputs.count, WIDTH);
    shown.count--; // without the sign
    ck_assert_uint_eq(tester_need(tester, shown, METHOD_PEEL).inputs.count, 0);
}
END_TEST

// The last literal is the condition. The census counts the goals without a hit and with one.
static void compare_searches(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    Xag *xag = xag_new(arena);
    const Literals literals = random_gates(generator, xag, 0, 2 + random_choice(generator, 2));
    const size_t last = literals.count - 1, places[INPUTS] = {0, 1, 0, random_choice(generator, 2)};
    const Goal goal = {xag, INPUTS, places, literals.items[last], {literals.items, last, 0}};
    const Runs runs = run_all(arena, xag, literals);
    bool has_hit = false;
    for (size_t run = 0; run < 1 << INPUTS; run++) has_hit |= runs.views[run] > 1U << last;
    const bool *hits[] = {hit_by_samples(arena, &goal), hit_by_table(arena, &goal),
                          hit_by_diagrams(arena, &goal)};
    for (size_t i = 0; i < COUNT_OF(hits); i++) {
        size_t run = 0;
        for (size_t k = 0; hits[i] && k < INPUTS; k++) run |= (size_t)hits[i][k] << k;
        ck_assert(hits[i] ? runs.views[run] > 1U << last : !has_hit);
    }
    census->cases[has_hit]++;
}

START_TEST(searches) {
    const Census census = run_rounds(400, compare_searches);
    ck_assert(census.cases[0] >= 30 && census.cases[1] >= 30);
}
END_TEST

// The table takes many blocks, and one value of the inputs is a hit.
static void find_needle(Generator *generator, Census *census) {
    enum { WIDTH = 16 };
    (void)census;
    Arena *arena = generator->arena;
    Xag *xag = xag_new(arena);
    const size_t places[WIDTH] = {0}, needle = generator->seed % 4
                                                   ? random_choice(generator, 1 << WIDTH)
                                                   : (1 << WIDTH) - 1;
    Literal target = LITERAL_TRUE;
    for (size_t i = 0; i < WIDTH; i++)
        target = xag_and(xag, target, xag_input(xag, i, true) ^ !(needle >> i & 1));
    const Goal goal = {xag, WIDTH, places, LITERAL_TRUE, {&target, 1, 1}};
    const bool *hits[] = {hit_by_table(arena, &goal), hit_by_diagrams(arena, &goal)};
    ck_assert(hits[0] && hits[1]);
    for (size_t i = 0; i < WIDTH; i++)
        ck_assert(hits[0][i] == (needle >> i & 1) && hits[1][i] == hits[0][i]);
}

START_TEST(a_needle_is_found) {
    run_rounds(40, find_needle);
}
END_TEST

static bool is_unmasked(const Xag *xag, Literal literal) {
    Arena *arena = xag->arena;
    Unmasker *unmasker = unmasker_new(arena, xag_staged(arena, xag, (Literals){&literal, 1, 1}));
    return sum_is_unmasked(unmasker, (SizeVector){&(size_t){literal_node(literal)}, 1, 1});
}

static void compare_sums(Generator *generator, Census *census) {
    const Builder builder = random_circuit(generator);
    const Masked last = builder.values.items[builder.values.count - 1];
    Literal sum = xag_xor(builder.xag, last.shares[0], last.shares[1]);
    const Runs runs = run_all(generator->arena, builder.xag, (Literals){&sum, 1, 1});
    bool has_coin = false;
    for (size_t run = 0; run < (size_t)1 << (INPUTS + runs.coins); run++)
        has_coin |= runs.views[run] != runs.views[run >> runs.coins << runs.coins];
    const bool is_proved = is_unmasked(builder.xag, sum);
    ck_assert(!is_proved || !has_coin);
    census->cases[is_proved ? 0 : has_coin ? 1 : 2]++;
}

START_TEST(unmasked_sums) {
    const Census census = run_rounds(300, compare_sums);
    ck_assert(census.cases[0] >= 150 && census.cases[1] >= 20);
}
END_TEST

// Simulation never sees any of these be 1.
START_TEST(a_rare_coin_is_still_a_coin) {
    Xag *xag = xag_new(arena_new());
    Literal secrets = LITERAL_TRUE;
    for (size_t i = 0; i < 30; i++) secrets = xag_and(xag, secrets, xag_input(xag, i, true));
    const Literal rare = ballast(xag), coin = xag_coin(xag);
    ck_assert(is_unmasked(xag, secrets));
    ck_assert(!is_unmasked(xag, xag_and(xag, rare, ballast(xag))));
    ck_assert(!is_unmasked(xag, xag_and(xag, secrets, coin)));
}
END_TEST

// Three values, stirred by masked products for longer than any sweep has room. The last share of
// the result has an early coin on it, if it is to be hidden.
static const Leak *leak_after_many_rounds(bool is_hidden) {
    Arena *arena = arena_new();
    Builder builder = {NULL, xag_new(arena)};
    Masked state[3];
    for (size_t i = 0; i < COUNT_OF(state); i++) {
        const Literal input = xag_input(builder.xag, i, true), mask = xag_coin(builder.xag);
        state[i] = (Masked){{plus(&builder, input, mask), mask}};
    }
    const Literal early = state[0].shares[1];
    for (size_t round = 0; round < 900; round++) {
        const Masked product = domain_product(&builder, state[round % 3], state[(round + 1) % 3],
                                              xag_coin(builder.xag));
        for (size_t i = 0; i < 2; i++)
            state[(round + 2) % 3].shares[i] =
                plus(&builder, state[(round + 2) % 3].shares[i], product.shares[i]);
    }
    Literal shown[] = {state[1].shares[0],
                       plus(&builder, state[1].shares[1], is_hidden ? early : LITERAL_FALSE)};
    const Literals literals = {shown, COUNT_OF(shown), 0};
    Tester *tester = tester_new(arena, xag_staged(arena, builder.xag, literals));
    ck_assert(!tester_need(tester, literals, METHOD_MOST).is_known);
    return tester_leak(tester, arena, literals, true);
}

START_TEST(a_leak_many_rounds_in) {
    const Leak *leak = leak_after_many_rounds(false);
    ck_assert(leak && leak->is_kept[0] && leak->is_kept[1] && rat_is_one(leak->distance));
    ck_assert(rat_is_zero(leak->likelihoods[0]) &&
              rat_equal(leak->likelihoods[1], (Rat){INT_ONE, int_of(2)}));
    ck_assert(!leak_after_many_rounds(true));
}
END_TEST

START_TEST(an_xor_is_found_in_nands) {
    Xag *xag = xag_new(arena_new());
    const Literal a = xag_coin(xag), b = xag_coin(xag), both = xag_and(xag, a, b) ^ 1;
    ck_assert_uint_eq(xag_and(xag, xag_and(xag, a, both) ^ 1, xag_and(xag, b, both) ^ 1) ^ 1,
                      xag_xor(xag, a, b));
}
END_TEST

// Each operand is two inputs and a constant, or a constant alone. The census counts each operator.
static void compare_operator(Generator *generator, Census *census) {
    static const ExprKind kinds[] = {EXPR_NEGATE, EXPR_ABS,     EXPR_EQUAL,    EXPR_UNEQUAL,
                                     EXPR_LESS,   EXPR_AT_MOST, EXPR_GREATER,  EXPR_AT_LEAST,
                                     EXPR_XOR,    EXPR_ADD,     EXPR_SUBTRACT, EXPR_MULTIPLY,
                                     EXPR_DIV,    EXPR_MOD,     EXPR_POWER,    EXPR_MIN,
                                     EXPR_MAX,    EXPR_BITAND,  EXPR_BITOR};
    Arena *arena = generator->arena;
    Xag *xag = xag_new(arena);
    const size_t which = random_choice(generator, COUNT_OF(kinds));
    int64_t offsets[2];
    bool varies[2];
    Bits operands[2];
    for (size_t k = 0; k < 2; k++) {
        const Literal bits[] = {xag_input(xag, 2 * k, true), xag_input(xag, 2 * k + 1, true)};
        offsets[k] = (int64_t)random_choice(generator, 13) - 4;
        varies[k] = random_choice(generator, 3);
        operands[k] = bits_operate(xag, EXPR_ADD,
                                   (Bits[]){bits_of(bits, varies[k] ? 2 : 0, LITERAL_FALSE),
                                            bits_of_constant(xag, rat_of(offsets[k]))},
                                   2);
    }
    const Bits result = bits_operate(xag, kinds[which], operands,
                                     operator_form(kinds[which]) == FORM_UNARY ? 1 : 2);
    if (bits_are_opaque(result) || result.count >= 31) return;
    Literals literals = {0};
    for (size_t i = 0; i < 32; i++) PUSH(arena, literals, bit_at(result, i));
    const Runs runs = run_all(arena, xag, literals);
    for (int64_t inputs = 0; inputs < 1 << INPUTS; inputs++) {
        Rat value;
        if (operate(arena, kinds[which], rat_of(offsets[0] + varies[0] * (inputs & 3)),
                    rat_of(offsets[1] + varies[1] * (inputs >> 2)), &value))
            continue;
        ck_assert(rat_equal(value, rat_of((int32_t)runs.views[inputs])));
        census->cases[which]++;
    }
}

START_TEST(operators_on_words) {
    const Census census = run_rounds(1500, compare_operator);
    for (size_t kind = 0; kind < 19; kind++) ck_assert_uint_ge(census.cases[kind], 100);
}
END_TEST

// The coins are the bits of a word that is too wide for a table, and may be negative.
static void compare_division(Generator *generator, Census *census) {
    enum { WIDTH = 10, BITS_COMPARED = 16 };
    Arena *arena = generator->arena;
    Xag *xag = xag_new(arena);
    Literal bits[WIDTH];
    for (size_t i = 0; i < WIDTH; i++) bits[i] = xag_coin(xag);
    const bool is_signed = random_choice(generator, 2);
    const Rat divisor =
        rat_of_size(1 + random_choice(generator, random_choice(generator, 2) ? 12 : 1500));
    const Bits operands[] = {bits_of(bits, WIDTH, is_signed ? bits[WIDTH - 1] : LITERAL_FALSE),
                             bits_of_constant(xag, divisor)};
    const ExprKind kind = random_choice(generator, 2) ? EXPR_DIV : EXPR_MOD;
    const Bits result = bits_operate(xag, kind, operands, 2);
    Literals literals = {0};
    for (size_t i = 0; i < BITS_COMPARED; i++) PUSH(arena, literals, bit_at(result, i));
    const Runs runs = run_all(arena, xag, literals);
    for (int64_t run = 0; run < 1 << WIDTH; run++) {
        Rat value;
        operate(arena, kind, rat_of(is_signed && run >> (WIDTH - 1) ? run - (1 << WIDTH) : run),
                divisor, &value);
        ck_assert(rat_equal(value, rat_of((int16_t)runs.views[run])));
    }
    census->cases[2 * (kind == EXPR_DIV) + is_signed]++;
}

START_TEST(division_by_a_constant) {
    const Census census = run_rounds(24, compare_division);
    for (size_t kind = 0; kind < 4; kind++) ck_assert_uint_ge(census.cases[kind], 2);
}
END_TEST

SUITE(bits, needs_and_leaks, peeled_needs, an_arithmetic_share_is_peeled, searches,
      a_needle_is_found, division_by_a_constant, unmasked_sums, a_rare_coin_is_still_a_coin,
      a_leak_many_rounds_in, an_xor_is_found_in_nands, operators_on_words)
