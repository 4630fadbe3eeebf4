// Claims that algebra would misjudge without one side condition of `zero-test`, of a stage or of a
// bet, which `make mutants` shows. Most have a twin that it does decide.
#include <string.h>

#include "backend/algebraic/check/luck.h"
#include "tests/support/algebra.h"
#include "tests/unit/suites.h"

static const char *const GLOBALS =
    "const Q = 2**61 - 1; type F = 0..Q-1; agent A, B; hid x, z: F; hid h: bool; vis{A} got: F;"
    "vis{A} ok: bool; vis{B} y: F; vis{B} flag: bool;\n";

// A claim that starts with '+' must hold, and one with '-' fail. One with '!' is false and one with
// '?' true, but algebra may leave those undecided.
static void judge_all(const char *const *claims) {
    for (; *claims; claims++) {
        const char kind = **claims;
        const Module *module =
            compile_or_fail(string_format(arena_new(), "%s %s;", GLOBALS, *claims + 1));
        const Limits limits = {ENGINE_ALGEBRAIC, tactics[TACTIC_FOLLOW_CHECKS].name};
        const Verdict verdict = judge_within(limits, (Wants){false}, module, 0, 0).verdict,
                      truth = strchr("+?", kind) ? VERDICT_HOLDS : VERDICT_FAILS;
        ck_assert_msg(verdict == truth || (strchr("!?", kind) && verdict == VERDICT_UNDECIDED),
                      "verdict %d on %s", (int)verdict, *claims);
    }
}

#define JUDGE_ALL(...) judge_all((const char *[]){__VA_ARGS__, NULL})

// She wins if the test passes though her pick `e` is not 0.
#define FORGERY(steps, test, bound)                                                                \
    "check prob({ " steps "; trusted { ok := e != 0 and " test " } }, ok) <= " bound               \
    " for cheating(B)"

START_TEST(a_coin_must_stay_hidden_until_her_last_pick) {
    JUDGE_ALL(
        "+" FORGERY("hid k: F; hid e, t: F := y", "t = k * e mod Q", "1/Q"),
        "+" FORGERY("hid k: F; hid e, t: F := y; reveal k", "t = k * e mod Q", "1/Q"),
        // The challenge is known early.
        "-" FORGERY("hid k: F; hid e: F := y; reveal k; hid t: F := y", "t = k * e mod Q", "1/2"),
        // Pads hide the key, or cancel.
        "+" FORGERY("hid k, p, q: F; reveal (k + p) mod Q, (2 * k + q) mod Q; hid e, t: F := y",
                    "t = k * e mod Q", "1/Q"),
        "-" FORGERY("hid k, p: F; reveal (k + p) mod Q, (2 * k + p) mod Q; hid e, t: F := y",
                    "t = k * e mod Q", "1/2"),
        // An earlier check gives the key away, unless the run stops when that fails.
        "+check prob({ hid k: F; hid d: F := y; vis gap: F := k * d mod Q; ok := false;"
        "  if gap = 0 then hid e, t: F := y; trusted { ok := e != 0 and t = k * e mod Q } fi }, ok)"
        "  <= 2/Q for cheating(B)",
        "!" FORGERY("hid k: F; hid d: F := y; vis gap: F := k * d mod Q; hid e, t: F := y",
                    "t = k * e mod Q", "1/2"),
        "!check prob({ hid k: F; hid d: F := y; vis gap: F := k * d mod Q; vis on: bool := flag;"
        "  ok := false; if gap = 0 or on then hid e, t: F := y;"
        "  trusted { ok := e != 0 and t = k * e mod Q } fi }, ok) <= 1/2 for cheating(B)",
        // Her share of the check is not committed to.
        "+" FORGERY("hid k: F; hid e, t: F := y; reveal k * e mod Q", "t = k * e mod Q", "1/Q"),
        "-" FORGERY("hid k: F; hid e: F := y; reveal k * e mod Q; hid t: F := y", "t = k * e mod Q",
                    "1/2"));
}
END_TEST

#define BATCH                                                                                      \
    "assert { ok := flag; got := 0 } [= { hid e: F := y; hid k: F; vis r: F; hid t: F := y;"       \
    "  trusted { ok := t = k * r * e mod Q; got := e if ok else 0 } }"

START_TEST(the_charge_is_the_degree_over_the_size) {
    JUDGE_ALL("+" BATCH " within 2/Q for cheating(B)", "!" BATCH " within 1/Q for cheating(B)");
    JUDGE_ALL(
        "+" FORGERY("hid k: F; hid e: F := y", "e * k * (k + 1) * (k + 2) mod Q = 0", "3/Q"),
        "!" FORGERY("hid k: F; hid e: F := y", "e * k * (k + 1) * (k + 2) mod Q = 0", "2/Q"),
        "!" FORGERY("hid k: F; hid b: bool; hid e: F := y", "e * k * b mod Q = 0", "1/4"),
        "+" FORGERY("hid k: 1..1000; hid e, t: F := y", "t = k * e", "1/1000"),
        "!" FORGERY("hid k: 1..1000; hid e, t: F := y", "t = k * e", "1/1001"),
        "+check prob({ hid k: F; ok := k * (x - z) mod Q = 0 and x != z }, ok) <= 1/Q",
        "+assert { ok := x = z } [= { hid k: F; ok := k * (x - z) mod Q = 0 } within 1/Q for A",
        "!assert { ok := x = z } [= { hid k: F; ok := k * (x - z) mod Q = 0 } for A",
        "+check expect({ hid k: F; ok := k = x }, 3 - 4 * ok) >= 3 - 4/Q",
        "!check expect({ hid k: F; ok := k = x }, 3 - 4 * ok) >= 3 - 3/Q");
}
END_TEST

START_TEST(only_uniform_coins_of_a_field_fall_apart) {
    JUDGE_ALL(
        "+" FORGERY("hid k: 0..2**64-1; hid e: 0..2**64-1 := y", "e = k", "2**-64"),
        "!" FORGERY("hid k: 0..2**64-1; hid e: 0..2**64-1 := y", "k * e mod 2**64 = 0", "1/4"),
        "!" FORGERY("hid k: 0..3*Q-1; hid e: 0..3*Q-1 := y", "k * e mod (3 * Q) = 0", "1/4"),
        "+" FORGERY("hid k: 0..2**8-1; hid e, t: 0..255 := flag", "t = gfmul(k, e, 0x11b)",
                    "1/256"),
        // The coin is wider than the field, is in an atom, or has odds that vary.
        "!check prob({ hid k: 0..2**64-1; ok := k * k mod 7 = 0 }, ok) <= 1/8",
        "!" FORGERY("hid k: F; hid e: F := y", "(k - 2 * (k div 2)) * e mod Q = 0", "1/4"),
        "!" FORGERY("hid k: F; hid e: F := y", "(k + k * e) mod Q = 0", "1/2"),
        "!" FORGERY("hid k: F := 0 (+ (1 + h) / 3) 1; hid e: F := y", "k * e mod Q = 0", "1/4"));
}
END_TEST

START_TEST(a_simulator_keeps_the_order_of_picks) {
    JUDGE_ALL(
        // She may hear a secret before she picks, or only after.
        "+assert { reveal x; got := y } [= { reveal x; got := y } for cheating(B)",
        "+assert { reveal x; got := y } [= { got := y; reveal x } for cheating(B)",
        "-assert { got := y; reveal x } [= { reveal x; got := y } for cheating(B)",
        // The specification shows a coin only once it has her pick.
        "!assert { hid e: F := y; trusted { got :in uniform(F); reveal (got - e) mod Q } }"
        "  [= { hid k: F; reveal k; hid e: F := y; trusted { got := (k + e) mod Q } } for "
        "cheating(B)",
        "!assert { hid e: F := y; trusted { got :in uniform(F) } }"
        "  [= { hid k: F; reveal k; hid e: F := y; trusted { got := (k + e) mod Q } } for "
        "cheating(B)",
        "+assert { hid e: F := y; trusted { got :in uniform(F) } }"
        "  [= { hid k: F; hid e: F := y; trusted { got := (k + e) mod Q } } for cheating(B)",
        // Her pick there is narrower, or must depend on a secret.
        "!assert { hid e: 0..9 := flag; got := e } [= { got := y } for cheating(B)",
        "+assert { got := y } [= { hid e: 0..9 := flag; got := e } for cheating(B)",
        "!assert { got := y } [= { hid e: F := y; trusted { got := (e + x) mod Q } } for "
        "cheating(B)");
}
END_TEST

#define GUESS "{ hid e: F := y; trusted { ok := e = x } }"

START_TEST(a_prior_is_drawn_only_where_the_claim_has_just_that_one) {
    JUDGE_ALL("+assert { ok := false } [= " GUESS
              " within 1/Q given { x :in uniform(F) } for cheating(B)",
              "!assert { ok := false } [= " GUESS " within 1/2 for cheating(B)",
              "!assert { ok := false } [= " GUESS
              " within 1/4 given { x := x mod 2 } for cheating(B)",
              "!assert { ok := false } [= " GUESS " within 1/2 given { y := x } for cheating(B)",
              "+check prob({ vis r: F; ok := r * (x - z) mod Q = 0 }, ok) <= 1/Q assuming x != z "
              "or h and x != z",
              "!check prob({ vis r: F; ok := r * (x - z) mod Q = 0 }, ok) <= 1/4 assuming x != z "
              "or x = 0 and z = 0 given { x := 0; z := z mod 2 }");
}
END_TEST

START_TEST(what_only_she_gets_shows_her_input) {
    JUDGE_ALL("+assert { hid e: F := y; trusted { y := x * e mod Q } }"
              "  [= { vis{B} u: F := 0; hid r: F; trusted { u := r }; hid e: F := (y - u) mod Q;"
              "       trusted { y := x * (e + r) mod Q } } for cheating(B)",
              "-assert { hid e: F := y; trusted { y := x * z * e mod Q } }"
              "  [= { hid e: F := y; trusted { y := x * (z + e) mod Q } } for cheating(B)");
}
END_TEST

START_TEST(her_honest_value_is_one_that_she_knows) {
    JUDGE_ALL(
        "+assert { got := y } [= { vis e: F := uniform(F) by B; got := e } for cheating(B)",
        "-check prob({ hid k: F; vis{A} t: F := 0; t := k; hid e: F := y; ok := e = 1 }, ok) < 1"
        "  for cheating(B)",
        "!assert { trusted { got := 0 } } [= { vis e: F := uniform(F) by B; got := e } within 1/2 "
        "for cheating(B)");
}
END_TEST

#define SPOILT "{ hid e: F := y; trusted { ok := e * x mod Q = 0; reveal ok } }"

START_TEST(a_bet_must_beat_every_simulator) {
    JUDGE_ALL("-assert { ok := flag; trusted { reveal ok } } [= " SPOILT " for cheating(B)",
              "+assert " SPOILT " [= " SPOILT " for cheating(B)",
              // She adds to the output, which no input of hers explains for two secrets at once.
              "-assert { hid e: F := y; trusted { got := x * e mod Q } }"
              "  [= { hid e, d: F := y; trusted { got := (x * e + d - e) mod Q } } for cheating(B)",
              // True claims that algebra cannot prove, so that it looks for an attack.
              "?assert { reveal x; got := y } [= { reveal x; hid e: F := y; got := e div 2 } for "
              "cheating(B)",
              "?assert { hid e: F := y; trusted { got := (e div 2 + x) mod Q } }"
              "  [= { hid e: F := y; trusted { got := (e div 4 + x) mod Q } } for cheating(B)",
              "?assert { reveal x; hid e: F := y; got := (e div 2 + e div 3) } "
              "  [= { reveal x; hid e: F := y; got := e mod 2 } for cheating(B)",
              "?assert { hid e: F := y; trusted { got := e div 2 * (x = 7) } }"
              "  [= { hid e: F := y; got := e div 4 } for cheating(B) given { x :in {7..999} }",
              // The check would need a pick that is not of its type.
              "!check prob({ hid e: F := y; hid t: 1..9 := 1 + flag; trusted { ok := (t + e + 20) "
              "mod Q = 0 } },"
              "  ok) <= 1/2 for cheating(B)",
              "?assert { hid e: F := y; trusted { got := e div 2 * (x > 6) } }"
              "  [= { hid e: F := y; got := e div 4 } for cheating(B) assuming x > 6");
}
END_TEST

START_TEST(a_bound_stands_only_where_it_settles_the_formula) {
    JUDGE_ALL("+check prob({ hid k: F; ok := k = x }, ok) < 1/2",
              "+check 2/Q > prob({ hid k: F; ok := k = x }, ok)",
              "-check prob({ hid k: F; ok := k = x }, ok) >= 2/Q",
              "+check prob({ hid k: F; ok := k = 0 }, ok) = 1/Q",
              "!check prob({ hid k: F; ok := k * k mod Q = x }, ok) = 2/Q",
              ("!def odd(p) = p < 1/2 and p * Q = 2;"
               "check odd(prob({ hid k: F; ok := k * k mod Q = x }, ok))"),
              // A global is a coin only under the uniform prior.
              "+check prob({ hid e: F := y; trusted { ok := e = x } }, ok) = 1/Q for cheating(B)",
              ("!check prob(" GUESS ", ok) <= 1/4 for cheating(B) assuming x < 2"),
              "!check prob({ hid e: F := y; trusted { ok := x = 0 } }, ok) >= 1/2 for cheating(B)");
}
END_TEST

// The range of the payoff would settle the check, but she can keep the loop going.
START_TEST(no_bound_stands_for_a_program_that_was_not_run) {
    const Module *module =
        compile_or_fail(string_format(arena_new(),
                                      "%s check prob({ vis go: bool := true; while go do go := "
                                      "false by B od; got := 0 }, got = 0)"
                                      "  <= 1 for cheating(B);",
                                      GLOBALS));
    ck_assert_int_eq(judge_with(ENGINE_AUTO, module, 0, 0).verdict, VERDICT_UNDECIDED);
}
END_TEST

// Transcripts modulo 7 that are made by hand, each with one coin and one pick.
typedef struct {
    const Rules *rules;
    Algebra *algebra;
    Transcript *sides[2];
    Poly secret, coins[2], picks[2];
} Forgery;

static Poly modulo_7(Algebra *algebra, const Variable *variable) {
    return poly_keep(algebra,
                     poly_variable(algebra, ring_of(algebra, RING_MODULAR, int_of(7)), variable));
}

static Forgery forgery_new(void) {
    const Rules *rules = rules_alone(tactics[TACTIC_FOLLOW_CHECKS].families, 1);
    Algebra *algebra = rules->algebra;
    Arena *arena = algebra->arena;
    Cell *cell = NEW(arena, Cell);
    cell->domain = domain_naturals(arena, SORT_NUMBER, int_of(7));
    const Frame *frame = NEW(arena, Frame);
    Forgery forgery = {rules, algebra};
    Variable *secret = input_new(algebra, domain_interval(cell->domain), true);
    secret->cell = cell;
    forgery.secret = modulo_7(algebra, secret);
    for (size_t k = 2; k-- > 0;) {
        Transcript *side = forgery.sides[k] = NEW(arena, Transcript);
        *side = (Transcript){(Owner)k, .plan.frame = frame, .start = algebra->pick_count};
        Variable *coin = coin_new(algebra, (Owner)k, int_of(7), false),
                 *pick = pick_new(algebra, (Owner)k, cell);
        coin->is_tossed = true;
        PUSH(arena, side->picks, (Toss){.coin = pick});
        forgery.coins[k] = modulo_7(algebra, coin);
        forgery.picks[k] = modulo_7(algebra, pick);
    }
    return forgery;
}

static Poly sum_of(const Forgery *forgery, Poly a, Poly b) {
    return poly_keep(forgery->algebra, poly_add(forgery->algebra, a, INT_ONE, b));
}

static void show(const Forgery *forgery, Owner owner, Poly value, bool is_after_the_pick) {
    Transcript *side = forgery->sides[owner];
    PUSH(forgery->algebra->arena, side->seen,
         (Seen){.value = value, .time = side->start + is_after_the_pick});
}

// The checker that has accepted the answer; or NULL.
static Checker *answered(const Forgery *forgery, Poly answer) {
    for (size_t k = 0; k < 2; k++) transcript_settle(forgery->rules, forgery->sides[k]);
    Checker *checker = checker_new(forgery->rules, forgery->sides[0], forgery->sides[1]);
    return check_answers(checker, arena_copy(forgery->algebra->arena, &answer, 1, sizeof answer))
               ? checker
               : NULL;
}

START_TEST(forged_answers_are_refused) {
    for (int is_after = 0; is_after < 2; is_after++) {
        const Forgery forgery = forgery_new();
        show(&forgery, OWNER_SPEC, sum_of(&forgery, forgery.coins[0], forgery.picks[0]), is_after);
        ck_assert_int_eq(answered(&forgery, forgery.picks[1]) != NULL, is_after);
    }
    Forgery forgery = forgery_new();
    ck_assert_ptr_null(answered(&forgery, forgery.picks[0]));
    forgery = forgery_new();
    ck_assert_ptr_null(answered(
        &forgery, poly_keep(forgery.algebra, poly_of_integer(forgery.algebra, int_of(7)))));
    forgery = forgery_new();
    replace_coin(forgery.rules, sum_of(&forgery, forgery.coins[1], forgery.secret),
                 poly_as_variable(forgery.algebra, forgery.coins[1]),
                 coin_new(forgery.algebra, OWNER_IMPL, int_of(7), false));
    ck_assert_ptr_null(answered(&forgery, forgery.coins[1]));
    forgery = forgery_new();
    ck_assert(!check_stage(answered(&forgery, forgery.secret), &(Derivation){{0}}));
}
END_TEST

// She is shown the coin less her pick. If that is before she picks, she can make the coin 0.
START_TEST(no_test_is_idealised_against_an_untimely_sight) {
    for (int is_after = 0; is_after < 2; is_after++) {
        const Forgery forgery = forgery_new();
        Algebra *algebra = forgery.algebra;
        Transcript *impl = forgery.sides[OWNER_IMPL];
        const Poly coin = forgery.coins[1],
                   always = poly_keep(algebra, poly_constant(algebra, algebra->bits, INT_ONE)),
                   test = poly_keep(algebra, poly_operate_on(forgery.rules, EXPR_EQUAL, coin,
                                                             poly_zero(coin.ring)));
        show(&forgery, OWNER_IMPL, sum_of(&forgery, coin, forgery.picks[1]), is_after);
        PUSH(algebra->arena, impl->equations, (Equation){.passes = test, .path = always});
        apply_zero_test(forgery.rules, impl, (ZeroTest){0, always, RAT_ONE});
        ck_assert_int_eq(poly_equal(impl->equations.items[0].passes, test), !is_after);
    }
}
END_TEST

START_TEST(a_guard_says_only_what_all_its_terms_do) {
    const Forgery forgery = forgery_new();
    Algebra *algebra = forgery.algebra;
    Poly tests[2];
    for (size_t k = 0; k < 2; k++)
        tests[k] =
            poly_operate_on(forgery.rules, EXPR_EQUAL, forgery.picks[k], poly_zero(algebra->bits));
    for (int is_product = 0; is_product < 2; is_product++) {
        Restriction *restriction = restriction_new(forgery.rules, algebra->arena);
        restrict_by(restriction,
                    is_product ? poly_expand(algebra, tests[0], tests[1])
                               : sum_of(&forgery, tests[0], tests[1]),
                    false);
        for (size_t k = 0; k < 2; k++)
            ck_assert_int_eq(!restricted(restriction, forgery.picks[k]).count, is_product);
    }
}
END_TEST

SUITE(luck, no_bound_stands_for_a_program_that_was_not_run,
      a_prior_is_drawn_only_where_the_claim_has_just_that_one, what_only_she_gets_shows_her_input,
      a_guard_says_only_what_all_its_terms_do, a_coin_must_stay_hidden_until_her_last_pick,
      the_charge_is_the_degree_over_the_size, only_uniform_coins_of_a_field_fall_apart,
      a_simulator_keeps_the_order_of_picks, her_honest_value_is_one_that_she_knows,
      a_bet_must_beat_every_simulator, a_bound_stands_only_where_it_settles_the_formula,
      forged_answers_are_refused, no_test_is_idealised_against_an_untimely_sight)
