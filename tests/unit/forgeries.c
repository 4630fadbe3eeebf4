// The algebraic checker against forged certificates. Each forgery breaks one clause and meets all
// the others, which `make mutants` shows: with that clause switched off, it is accepted.
#include "tests/support/algebra.h"
#include "tests/unit/suites.h"

// The integers modulo 7, a secret, a visible input, two coins of the implementation's and one of
// the specification's. It has room for one derivation.
typedef struct {
    const Rules *rules;
    Algebra *algebra;
    const Ring *ring;
    Variable *x, *v, *r, *s, *t;
    PolyVector given, goals;
    Derivation derivation;
} Bench;

static Variable *tossed(Algebra *algebra, Owner owner, int size, bool is_unit) {
    Variable *coin = coin_new(algebra, owner, int_of(size), is_unit);
    coin->is_tossed = true;
    return coin;
}

static Bench bench_modulo(int size) {
    const Rules *rules = rules_alone(RULES_EXPANDING | RULES_SCALING, SIZE_MAX);
    Algebra *algebra = rules->algebra;
    const Interval range = {RAT_ZERO, rat_of(size - 1), true};
    Bench bench = {rules, algebra, ring_of(algebra, RING_MODULAR, int_of(size))};
    bench.x = input_new(algebra, range, true);
    bench.v = input_new(algebra, range, false);
    bench.r = tossed(algebra, OWNER_IMPL, size, false);
    bench.s = tossed(algebra, OWNER_IMPL, size, false);
    bench.t = tossed(algebra, OWNER_SPEC, size, false);
    return bench;
}

static Poly just(const Bench *bench, const Variable *variable) {
    return poly_keep(bench->algebra, poly_variable(bench->algebra, bench->ring, variable));
}

static Poly number(const Bench *bench, int value) {
    return poly_keep(bench->algebra, poly_constant(bench->algebra, bench->ring, int_of(value)));
}

static Poly plus(const Bench *bench, Poly a, const Variable *b) {
    return poly_keep(bench->algebra, poly_add(bench->algebra, a, INT_ONE, just(bench, b)));
}

static Poly times(const Bench *bench, Poly a, const Variable *b) {
    return poly_keep(bench->algebra, poly_expand(bench->algebra, a, just(bench, b)));
}

static Variable *like(const Bench *bench, const Variable *coin) {
    return coin_new(bench->algebra, coin->owner, coin->size, coin->is_unit);
}

// Makes a coin of `rest` plus the mask, and returns it.
static Variable *mask(const Bench *bench, Poly rest, Variable *coin, Variable *fresh) {
    fresh = fresh ? fresh : like(bench, coin);
    replace_coin(bench->rules, plus(bench, rest, coin), coin, fresh);
    return fresh;
}

static void define_scaled(const Bench *bench, Variable *coin, Variable *fresh, Poly definition) {
    coin->definition = definition;
    PUSH(bench->algebra->arena, bench->algebra->substitutions,
         (Substitution){fresh, coin, number(bench, 1), true});
}

static void scale(const Bench *bench, Variable *coin, Poly by) {
    Variable *fresh = like(bench, coin);
    define_scaled(bench, coin, fresh, times(bench, by, fresh));
}

#define ACCEPTS(check, size, ...) JUDGES(true, check, size, __VA_ARGS__)
#define REJECTS(check, size, ...) JUDGES(false, check, size, __VA_ARGS__)
// Runs the statements with `b` as a fresh bench.
#define JUDGES(verdict, check, size, ...)                                                          \
    do {                                                                                           \
        Bench bench = bench_modulo(size), *b = &bench;                                             \
        __VA_ARGS__;                                                                               \
        ck_assert(check(b) == (verdict));                                                          \
    } while (false)

static bool coins(Bench *b) {
    return substitutions_are_valid(b->algebra);
}

START_TEST(masks) {
    ACCEPTS(coins, 7,
            mask(b, times(b, just(b, b->x), mask(b, just(b, b->x), b->r, NULL)), b->s, NULL));
    ACCEPTS(coins, 2, mask(b, just(b, b->s), b->r, NULL));
    REJECTS(coins, 7, mask(b, just(b, b->x), tossed(b->algebra, OWNER_IMPL, 5, false), NULL));
    REJECTS(coins, 7, mask(b, just(b, b->x), tossed(b->algebra, OWNER_IMPL, 7, true), NULL));
    REJECTS(coins, 7, mask(b, times(b, just(b, b->x), b->r), b->r, NULL));
    REJECTS(coins, 7, mask(b, just(b, b->t), b->r, NULL));
    REJECTS(coins, 2, mask(b, just(b, b->t), b->r, NULL));
    REJECTS(coins, 6, mask(b, just(b, b->r), b->r, NULL));
    REJECTS(coins, 7, mask(b, just(b, b->x), b->r, NULL);
            b->r->definition = plus(b, b->r->definition, b->x));
    REJECTS(coins, 7, mask(b, just(b, b->x), b->r, NULL);
            b->r->definition.ring = b->algebra->integers);
}
END_TEST

START_TEST(scalings) {
    ACCEPTS(coins, 7, scale(b, b->r, just(b, tossed(b->algebra, OWNER_IMPL, 6, true))));
    ACCEPTS(coins, 7, scale(b, tossed(b->algebra, OWNER_IMPL, 6, true), number(b, 3)));
    REJECTS(coins, 6, scale(b, b->r, number(b, 2)));
    REJECTS(coins, 7, scale(b, tossed(b->algebra, OWNER_IMPL, 5, false), number(b, 2)));
    REJECTS(coins, 7, scale(b, b->r, just(b, b->x)));
    REJECTS(coins, 7, scale(b, b->r, just(b, tossed(b->algebra, OWNER_SPEC, 6, true))));
    REJECTS(coins, 7, define_scaled(b, b->r, like(b, b->r), number(b, 3)));
    REJECTS(coins, 7, Variable *unit = tossed(b->algebra, OWNER_IMPL, 6, true),
            *fresh = like(b, unit);
            define_scaled(b, unit, fresh, plus(b, just(b, fresh), b->x)));
    REJECTS(coins, 7, Variable *fresh = coin_new(b->algebra, OWNER_IMPL, int_of(6), false);
            define_scaled(b, tossed(b->algebra, OWNER_IMPL, 6, true), fresh, just(b, fresh)));
}
END_TEST

START_TEST(the_coins_of_a_substitution) {
    ACCEPTS(coins, 7, Variable *shared = coin_new(b->algebra, OWNER_BOTH, int_of(7), false);
            mask(b, just(b, b->x), b->r, shared); mask(b, number(b, 1), b->t, shared));
    REJECTS(coins, 7, mask(b, just(b, b->x), b->r, like(b, b->t)));
    REJECTS(coins, 7,
            mask(b, just(b, b->x), b->r, coin_new(b->algebra, OWNER_IMPL, int_of(5), false)));
    REJECTS(coins, 7, mask(b, just(b, b->x), like(b, b->r), NULL));
    REJECTS(coins, 7, mask(b, just(b, b->x), b->r, b->s));
    REJECTS(coins, 7, mask(b, just(b, b->x), b->s, mask(b, just(b, b->x), b->r, NULL)));
    REJECTS(coins, 7,
            mask(b, just(b, b->x),
                 mask(b, number(b, 1), b->t, coin_new(b->algebra, OWNER_BOTH, int_of(7), false)),
                 NULL));
    REJECTS(coins, 7, mask(b, just(b, b->x), b->r, NULL); b->algebra->substitutions.count = 0);
}
END_TEST

// 1 + slope × bit
static Poly sign(const Bench *b, int slope, const Variable *bit) {
    return poly_keep(b->algebra, poly_add(b->algebra, number(b, 1),
                                          ring_reduce(b->algebra->arena, b->ring, int_of(slope)),
                                          just(b, bit)));
}

static Variable *secret_below(const Bench *b, int size) {
    return input_new(b->algebra, (Interval){RAT_ZERO, rat_of(size - 1), true}, true);
}

START_TEST(flips) {
    ACCEPTS(coins, 8, flip_coin(b->rules, sign(b, -2, secret_below(b, 2)), b->r));
    REJECTS(coins, 8, flip_coin(b->rules, sign(b, -1, secret_below(b, 2)), b->r));
    REJECTS(coins, 8, flip_coin(b->rules, number(b, 2), b->r));
    REJECTS(coins, 8, flip_coin(b->rules, number(b, 7), tossed(b->algebra, OWNER_IMPL, 5, false)));
    REJECTS(coins, 8,
            flip_coin(b->rules, sign(b, -2, tossed(b->algebra, OWNER_SPEC, 2, false)), b->r));
    REJECTS(coins, 8, flip_coin(b->rules, number(b, 7), b->r);
            b->r->definition = plus(b, b->r->definition, b->r));
}
END_TEST

static Regrouping *last_regrouping(const Bench *b) {
    return (Regrouping *)b->algebra->substitutions.items[b->algebra->substitutions.count - 1]
        .regrouping;
}

// Renumbers r and the other coin: r goes to the place that the bit says, and the other to that
// plus `shift`.
static void renumber(const Bench *b, Variable *other, const Variable *bit, int shift) {
    Algebra *algebra = b->algebra;
    const Poly place = poly_variable(algebra, algebra->bits, bit);
    renumber_coins(b->rules, (VariableVector){(Variable *[]){b->r, other}, 2},
                   (Poly[]){place, shift ? poly_opposite(algebra, place) : place});
}

START_TEST(renumberings) {
    ACCEPTS(coins, 7, renumber(b, b->s, secret_below(b, 2), 1));
    REJECTS(coins, 7, renumber(b, b->s, secret_below(b, 2), 0));
    REJECTS(coins, 2, renumber(b, b->s, b->s, 1));
    REJECTS(coins, 7, renumber(b, b->r, secret_below(b, 2), 1));
    REJECTS(coins, 7, renumber(b, tossed(b->algebra, OWNER_IMPL, 5, false), secret_below(b, 2), 1));
    REJECTS(coins, 7, renumber(b, b->s, secret_below(b, 2), 1);
            last_regrouping(b)->fresh.items[1] = like(b, b->s));
    REJECTS(coins, 7, renumber(b, b->s, secret_below(b, 2), 1);
            last_regrouping(b)->replaced.count = 1; b->s->definition = (Poly){0});
}
END_TEST

static void pack(const Bench *b, Variable *low, Variable *high) {
    pack_coins(b->rules, (VariableVector){(Variable *[]){low, high}, 2});
}

START_TEST(packings) {
    ACCEPTS(coins, 7, pack(b, b->r, tossed(b->algebra, OWNER_IMPL, 2, false)));
    REJECTS(coins, 7, pack(b, b->r, b->r));
    REJECTS(coins, 7, pack(b, b->r, b->t));
    REJECTS(coins, 7, pack(b, b->r, b->s); b->s->definition = b->r->definition);
    REJECTS(coins, 7, pack(b, b->r, b->s); last_regrouping(b)->replaced.count = 1;
            b->s->definition = (Poly){0});
}
END_TEST

// Of 3 items, whose codes are the bench's coins.
static Variable *compose(const Bench *b, Variable *coin, const Variable *outer, bool inverts) {
    Variable *fresh = like(b, coin);
    compose_coin(b->rules, coin, (Composition){just(b, outer), fresh, inverts, just(b, b->v), 3});
    return fresh;
}

START_TEST(compositions) {
    ACCEPTS(coins, 6, compose(b, b->r, b->x, false); compose(b, b->s, b->x, true));
    REJECTS(coins, 7, compose(b, b->r, b->x, false));
    REJECTS(coins, 6, compose(b, b->r, b->r, false));
    REJECTS(coins, 6, compose(b, b->r, b->t, false));
    REJECTS(coins, 6, compose(b, b->r, b->x, false);
            last_regrouping(b)->fresh.items[0] = like(b, b->r));
}
END_TEST

static void give(Bench *b, Poly fact) {
    PUSH(b->algebra->arena, b->given, poly_keep(b->algebra, fact));
}

// With one premise, unless `fact` is SIZE_MAX.
static Deduction *deduce(Bench *b, Poly value, Inference inference, size_t fact, Poly multiplier) {
    Deduction deduction = {poly_keep(b->algebra, value), inference};
    if (fact != SIZE_MAX) PUSH(b->algebra->arena, deduction.premises, (Premise){fact, multiplier});
    PUSH(b->algebra->arena, b->derivation.deductions, deduction);
    return &b->derivation.deductions.items[b->derivation.deductions.count - 1];
}

static void claim_known(Bench *b, Poly value) {
    deduce(b, value, INFER_SUM, SIZE_MAX, value);
}

static void conclude(Bench *b, Poly goal, size_t fact) {
    PUSH(b->algebra->arena, b->goals, goal);
    PUSH(b->algebra->arena, b->derivation.conclusions, fact);
}

// An atom that stands for a < b, or for abs(a) if there is no b.
static Poly atom(const Bench *b, Poly first, const Poly *second) {
    return poly_keep(b->algebra, poly_variable(b->algebra, b->algebra->integers,
                                               atom_of(b->algebra, second ? EXPR_LESS : EXPR_ABS,
                                                       (Poly[]){first, second ? *second : first},
                                                       second ? 2 : 1)));
}

static bool derives(Bench *b) {
    return derivation_is_valid(b->rules, &b->derivation, b->given, b->goals, OWNER_IMPL);
}

START_TEST(sums) {
    ACCEPTS(derives, 7, const Poly sum = plus(b, just(b, b->x), b->t); give(b, sum); conclude(
                b,
                deduce(b, plus(b, times(b, sum, b->v), b->r), INFER_SUM, 0, just(b, b->v))->value,
                1));
    ACCEPTS(derives, 7, give(b, just(b, b->x));
            claim_known(b, atom(b, plus(b, just(b, b->x), b->r), NULL)));
    REJECTS(derives, 7, claim_known(b, just(b, b->x)));
    REJECTS(derives, 7, claim_known(b, just(b, b->t)));
    REJECTS(derives, 7,
            claim_known(b, just(b, coin_new(b->algebra, OWNER_BOTH, int_of(7), false))));
    REJECTS(derives, 7, claim_known(b, atom(b, just(b, b->x), NULL)));
    REJECTS(derives, 7, give(b, just(b, b->v));
            deduce(b, times(b, just(b, b->x), b->v), INFER_SUM, 0, just(b, b->x)));
    REJECTS(derives, 7, give(b, just(b, b->v));
            deduce(b, just(b, b->v), INFER_SUM, 0, poly_zero(b->algebra->bits)));
    REJECTS(derives, 7, give(b, just(b, b->v));
            deduce(b, just(b, b->x), INFER_SUM, (size_t)1 << 40, number(b, 1)));
}
END_TEST

static void apply(Bench *b, Inference function, Poly fact) {
    give(b, fact);
    deduce(b, function_of_fact(b->rules, function, fact), function, 0, fact);
}

START_TEST(atoms_and_functions) {
    ACCEPTS(derives, 7, const Poly sum = plus(b, just(b, b->x), b->t); give(b, sum);
            deduce(b, atom(b, sum, NULL), INFER_ATOM, 0, sum));
    REJECTS(derives, 7, deduce(b, just(b, b->x), INFER_ATOM, SIZE_MAX, number(b, 0)));
    REJECTS(derives, 7, const Poly x = just(b, b->x), v = just(b, b->v); give(b, v);
            deduce(b, atom(b, v, &x), INFER_ATOM, 0, v));
    REJECTS(derives, 7, give(b, just(b, b->v));
            deduce(b, atom(b, just(b, b->x), NULL), INFER_ATOM, 0, number(b, 0)));
    ACCEPTS(derives, 7, apply(b, INFER_INVERSE, plus(b, just(b, b->x), b->t)));
    ACCEPTS(derives, 6, apply(b, INFER_IS_ZERO, plus(b, just(b, b->x), b->t)));
    REJECTS(derives, 6, apply(b, INFER_INVERSE, plus(b, just(b, b->x), b->t)));
    REJECTS(derives, 7, apply(b, INFER_IS_ZERO, just(b, b->t));
            b->derivation.deductions.items->value = just(b, b->x));
    REJECTS(derives, 7, apply(b, INFER_IS_ZERO, just(b, b->t));
            b->derivation.deductions.items->premises.count = 0);
}
END_TEST

// She is given the items of the code at these places, and claims the coin t from them.
static void learn_order(Bench *b, const Variable *code, int length, const char *places) {
    Deduction *deduction = deduce(b, just(b, b->t), INFER_ORDER, SIZE_MAX, number(b, 0));
    for (size_t i = 0; places[i]; i++) {
        give(b, poly_operate(b->rules, EXPR_PERMUTED,
                             (Poly[]){just(b, code), number(b, places[i] - '0'), number(b, length)},
                             3));
        PUSH(b->algebra->arena, deduction->premises, (Premise){i, number(b, 0)});
    }
}

START_TEST(orders) {
    ACCEPTS(derives, 6, learn_order(b, b->t, 3, "012"));
    REJECTS(derives, 6, learn_order(b, b->t, 3, "0"));
    REJECTS(derives, 6, learn_order(b, b->t, 3, "000"));
    REJECTS(derives, 6, learn_order(b, b->r, 3, "012"));
    REJECTS(derives, 7, learn_order(b, b->t, 3, "012"));
}
END_TEST

START_TEST(conclusions) {
    ACCEPTS(derives, 7, give(b, just(b, b->x)); conclude(b, just(b, b->x), 0));
    REJECTS(derives, 7, give(b, just(b, b->v)); conclude(b, just(b, b->x), 0));
    REJECTS(derives, 7, give(b, just(b, b->v)); conclude(b, just(b, b->x), (size_t)1 << 40));
    REJECTS(derives, 7, conclude(b, just(b, b->x), 0); b->derivation.conclusions.count = 0);
}
END_TEST

static Comparison *compared(const char *claim) {
    return comparison_of(
        string_format(arena_new(),
                      "type Z = 0..6; hid x, y, z: Z; hid e: {0, 2}; vis v: Z; assert %s;", claim),
        &tactics[TACTIC_EXPAND_SMALL]);
}

static bool has_checker(const Comparison *comparison) {
    return checker_new(comparison->rules, comparison->sides[0].transcript,
                       comparison->sides[1].transcript) != NULL;
}

START_TEST(transcripts) {
    for (int forgery = 0; forgery < 4; forgery++) {
        Comparison *comparison = compared(
            "{ hid t: Z; reveal t; z := 0 } [= { hid r: Z; reveal (x + r) mod 7; z := 0 }");
        Transcript *spec = comparison->sides[0].transcript, *impl = comparison->sides[1].transcript;
        Algebra *algebra = comparison->algebra;
        ck_assert(has_checker(comparison));
        const Poly replaced =
            poly_keep(algebra, poly_variable(algebra, algebra->integers, impl->tosses.items->coin));
        if (forgery == 0) impl->view.items[0] = replaced;
        if (forgery == 1) impl->view.items[0] = spec->view.items[0];
        if (forgery == 2) impl->finals.items[0] = replaced;
        if (forgery == 3) algebra->substitutions.count = 0;
        ck_assert_msg(!has_checker(comparison), "forgery %d", forgery);
    }
}
END_TEST

// Offers a step for the last kept cell. A modulus of 0 means no ring.
static bool accepts_final(const char *claim, int modulus, FinalStep step) {
    const Comparison *comparison = compared(claim);
    if (modulus) step.ring = ring_of(comparison->algebra, RING_MODULAR, int_of(modulus));
    return check_final(comparison->checker, comparison->inputs->frame->kept.count - 1, step);
}

START_TEST(final_values) {
    const FinalStep plain = {NULL}, closings[] = {plain,
                                                  {.closing = CLOSE_BY_DIGITS},
                                                  {.closing = CLOSE_BY_INTERPOLATION},
                                                  {.closing = CLOSE_BY_CASES}};
    ck_assert(accepts_final("{ z := x } ~ { z := x }", 0, plain));
    ck_assert(!accepts_final("{ z := x } ~ { z := y }", 0, plain));
    for (size_t i = 0; i < COUNT_OF(closings); i++)
        ck_assert(!accepts_final("{ z := x mod 2 } ~ { z := x mod 3 }", 7, closings[i]));
    ck_assert(accepts_final("{ z := x } ~ { z := x mod 2 + 2 * (x div 2) }", 7, closings[1]));
    ck_assert(accepts_final("{ z := x mod 2 } ~ { z := x * x * x mod 4 mod 2 + (x > 6) }", 7,
                            closings[3]));
    ck_assert(accepts_final("{ z := 1 } ~ { z := 1 }", 3, plain));
    ck_assert(!accepts_final("{ z := 1 } ~ { z := 4 }", 3, plain));
    ck_assert(!accepts_final("{ z := 4 } ~ { z := 1 }", 3, plain));
    ck_assert(!accepts_final("{ e := 0 } ~ { e := 2 }", 2, plain));
}
END_TEST

START_TEST(what_makes_a_proof) {
    Comparison *comparison = compared("{ reveal x } = { reveal (x + 1) mod 7 }");
    const Checker *checker = comparison->checker;
    ck_assert(checker_has_proved(checker, RELATION_FUNCTIONAL) &&
              !checker_has_proved(checker, RELATION_REFINES));
    ck_assert(find_simulator(comparison, OWNER_IMPL, &(size_t){0}));
    ck_assert(checker_has_proved(checker, RELATION_REFINES) &&
              !checker_has_proved(checker, RELATION_EQUAL));
    ck_assert(find_simulator(comparison, OWNER_SPEC, &(size_t){0}) &&
              checker_has_proved(checker, RELATION_EQUAL));
    ck_assert(
        !checker_has_proved(compared("{ z := x } ~ { z := y }")->checker, RELATION_FUNCTIONAL));
}
END_TEST

// The residues are taken from the specification's view, and put forward for the implementation's.
// A derivation that cannot be found is left empty.
static bool accepts_residues(const char *claim) {
    const Comparison *comparison = compared(claim);
    const PolyVector residues = comparison->sides[0].transcript->view,
                     view = comparison->sides[1].transcript->view;
    Derivation forth, back;
    derive(comparison, view, residues, OWNER_NONE, &forth, &(size_t){0});
    derive(comparison, residues, view, OWNER_NONE, &back, &(size_t){0});
    return check_residues(comparison->checker, OWNER_IMPL, residues, &forth, &back);
}

START_TEST(residues_of_a_view) {
    ck_assert(accepts_residues("{ reveal x, y } = { reveal y, (x + y) mod 7 }"));
    ck_assert(!accepts_residues("{ reveal x, y } = { reveal y, y }"));
    ck_assert(!accepts_residues("{ reveal y, y } = { reveal x, y }"));
    ck_assert(!accepts_residues("{ << v := x >> } = { << v := (x + 1) mod 7 >> }"));
}
END_TEST

// The first has a shown coin that something else holds. In the second, a word is wider than its
// ring.
START_TEST(leftovers) {
    Comparison *comparison = compared("skip [= { hid r, s: Z; reveal (y + s) mod 7, r, r < x }");
    ck_assert_uint_eq(find_leftover(comparison, OWNER_IMPL).shown.count, 2);
    comparison = compared("skip [= { reveal x }");
    Algebra *algebra = comparison->algebra;
    Side *side = &comparison->sides[OWNER_IMPL];
    side->transcript->view.items->ring = side->residues.items->value.ring =
        ring_of(algebra, RING_BINARY, int_of(4));
    Interval range;
    ck_assert(expr_bounds(algebra->arena, NULL,
                          find_leftover(comparison, OWNER_IMPL).shown.items->stmt->values[0],
                          &range) &&
              rat_below(range.high, 4));
}
END_TEST

SUITE(forgeries, masks, scalings, the_coins_of_a_substitution, flips, renumberings, packings,
      compositions, sums, atoms_and_functions, orders, conclusions, transcripts, final_values,
      what_makes_a_proof, residues_of_a_view, leftovers)
