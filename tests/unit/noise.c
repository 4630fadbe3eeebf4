// The noise engine on seeded programs: against listing all states, against noise that is cut off
// far out, and its enclosures against its exact values.
#include <math.h>
#include <string.h>

#include "sem/ir/interval.h"
#include "tests/support/harness.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

static const char *replaced(Arena *arena, const char *text, const char *old, const char *new) {
    Text result = {.arena = arena};
    for (const char *at; (at = strstr(text, old)); text = at + strlen(old))
        text_printf(&result, "%.*s%s", (int)(at - text), text, new);
    text_add(&result, text);
    return text_string(&result);
}

static const char *statements(Generator *generator, const char *const *patterns, size_t count,
                              size_t length) {
    Text text = {.arena = generator->arena};
    for (size_t i = 0; i < length; i++)
        text_join(&text, "; ",
                  random_filling(generator, patterns[random_choice(generator, count)]));
    return text_string(&text);
}

static const char *finite_claim(Generator *generator) {
    static const char *const steps[] = {
        "c := c + `d[0]|d[1]|x|1`",
        "c := c (+ `1/3|1/2|(1 + x) / 4`) c + `1|2|d[2]|b|x / 2`",
        "w := w (+ 1/3) w + `b|d[0]`",
        "b := `d[0]|d[2]|x > 1|true` (+ `1/4|2/3`) `false|not b`",
        "c := c + `b|(b xor d[1])`",
        "reveal `c|c > 2|c + b|b|x + c|sum(d) + c|sum(d) + x + b|v + b`",
        "for k in 1..`2|3` do reveal `d[1]|x = 1` (+ `3/4|1/3`) not d[1] od",
        "if `b|v|d[0]` then `c := c + 1|reveal x (+) 0|d[1] := b` fi",
        "<< w := `x + b|c mod 3`; w := w (+) 0 >>",
        "reveal {y for y in 0..3 where `1 + (y = x)|2**-abs(y - sum(d))`}",
        "c := `x|0|c div 2`",
        "reveal d[x] (+) b",
        "{ hid k: 0..3 := {0..`3|3 - x`}; reveal `x * x|x * d[0]|sum(d)` + d[1] `+|-` k }",
        "assert `c < 2|x + c < 3`"};
    const char *step = random_pick(
        generator,
        "{ x := min(2, x + 1) }|{ hid i: 0..2; d[i] := not d[i] }|{ x :in {0..2}; d[0] := d[1] }|"
        "{ hid b: bool; if x = 2 then x := b fi }|{ d[0], d[2] := d[2], d[0] }|{ v := v or x = 2; "
        "x := 1 }|{ d[x] := true }|"
        "{ for i in 0..2 do d[i] :in uniform(bool) od; x := max(0, x - 1) }");
    const char *measure =
        random_pick(generator, "epsilon(P, Step)|epsilon(P)|delta(P, Step, 1)|delta(P, Step, 3/2)|"
                               "epsilon(P, Step, 1/5)|renyi(P, Step, 3)");
    return string_format(
        generator->arena,
        "hid x: 0..2; hid d[3]: bool; vis v: bool; proc Step %s\n"
        "proc P { hid c: 0..%s := 0; hid b: bool := false; vis w: 0..3 := 0; %s }\nprint %s %s;",
        step, random_pick(generator, "1|2|20|20"),
        statements(generator, steps, COUNT_OF(steps), 2 + random_choice(generator, 5)), measure,
        random_pick(generator,
                    "|||assuming x != 1|assuming d[0] = v|given { d[1] := d[2] and x > 0 }"));
}

static void pairs_agree_with_listing(Generator *generator, Census *census) {
    const char *text = finite_claim(generator);
    const Module *module = compile_or_fail(text);
    const Judgement listed = judge_with(ENGINE_EXPLICIT, module, 0, 0),
                    paired = judge_with(ENGINE_NOISE, module, 0, 0);
    ck_assert_msg(listed.verdict == paired.verdict &&
                      listed.without_neighbours.count == paired.without_neighbours.count,
                  "%s", text);
    if (listed.verdict == VERDICT_HOLDS)
        ck_assert_msg(!strcmp(listed.value.text, paired.value.text) && !paired.value.lower,
                      "%s, not %s, in\n%s", paired.value.text, listed.value.text, text);
    census->cases[listed.verdict != VERDICT_HOLDS  ? 0
                  : !listed.value.is_finite_number ? 1
                  : rat_is_zero(listed.value.near) ? 2
                                                   : 3]++;
}

START_TEST(pairs_give_what_listing_does) {
    const Census census = run_rounds(400, pairs_agree_with_listing);
    for (size_t kind = 0; kind < 4; kind++) ck_assert_uint_ge(census.cases[kind], 10);
}
END_TEST

// `Z` and `W` stand where each draw is used, and NOISE where it is drawn.
static const char *noisy_claim(Generator *generator) {
    static const char *const steps[] = {"reveal `x|x - 2 * y|(x if b else 1)|2 * x` `+|-` Z",
                                        "reveal x + Z `>|=|<=` `0|3|y`",
                                        "reveal max(`-1|0`, min(2, x + W))",
                                        "t := `x + W|W - y|max(t, x + W)|abs(Z)`",
                                        "reveal `t >= x|t < -2|t = 1`",
                                        "if x + W > `0|2` then reveal `y|x > 0` (+ 1/3) b fi",
                                        "b := `y + W > 1|b and Z < x`",
                                        "reveal b (+ 3/4) not b",
                                        "reveal x + Z > `y + W|t`",
                                        "<< if Z > x then u := y fi >>"};
    return string_format(
        generator->arena,
        "hid x: 0..2; hid y: bool; proc Step { x := min(2, x + 1); y := %s }\n"
        "proc P { hid z: int := NOISE(1/3); hid w: int := NOISE(1/4); hid t: int := 0; hid b: "
        "bool; vis u: bool := false; %s }\n",
        random_pick(generator, "y|not y"),
        statements(generator, steps, COUNT_OF(steps), 1 + random_choice(generator, 3)));
}

// Infinite ends are very large.
static Interval bounds_of(Arena *arena, Figure figure) {
    Rat ends[2];
    const Rat blur = rat_parse(arena, figure.exact ? "0" : "1e-25");
    for (size_t k = 0; k < 2; k++) {
        const char *text = !figure.lower ? figure.text : k ? figure.upper : figure.lower;
        ends[k] = !strcmp(text, "infinity") ? rat_parse(arena, "1e99")
                  : figure.lower            ? rat_parse(arena, text)
                                            : (k ? rat_add : rat_sub)(arena, figure.near, blur);
    }
    return (Interval){ends[0], ends[1]};
}

// The first bounds that the engine gives: for a claim that any bounds prove, or for one that they
// refute.
static Interval first_bounds(Arena *arena, const char *program, const char *measure, bool holds) {
    const char *text =
        string_format(arena, "%s check %s %s -1;", program, measure, holds ? ">" : "<");
    const Judgement judgement = judge_with(ENGINE_AUTO, compile_or_fail(text), 0, 0);
    ck_assert_msg(judgement.verdict == (holds ? VERDICT_HOLDS : VERDICT_FAILS), "%s", text);
    return bounds_of(arena, judgement.measures.items[0]);
}

static bool overlap(Interval a, Interval b, Rat slack, Arena *arena) {
    return rat_compare(a.low, rat_add(arena, b.high, slack)) <= 0 &&
           rat_compare(b.low, rat_add(arena, a.high, slack)) <= 0;
}

static bool is_tight(Arena *arena, Interval bounds) {
    return rat_compare(rat_sub(arena, bounds.high, bounds.low), rat_parse(arena, "1e-5")) < 0;
}

// Dividing by 1 changes no value, but has the noise listed, and so enclosed.
static void enclosures_hold_exact_values(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const char *claim = replaced(arena, noisy_claim(generator), "NOISE", "laplace"),
               *measure = random_pick(
                   generator,
                   "epsilon(P, Step)|epsilon(P)|delta(P, Step, 5/4)|epsilon(P, Step, 1/100)|"
                   "renyi(P, Step, 2)|delta({ P; P; P }, Step, 2)|bayes(P)|shannon(P)|capacity(P)");
    const char *plain = replaced(arena, replaced(arena, claim, "Z", "z"), "W", "w"),
               *listed = replaced(arena, replaced(arena, claim, "Z", "(z div 1)"), "W", "w");
    const Interval exact = first_bounds(arena, plain, measure, false),
                   enclosed = first_bounds(arena, listed, measure, false),
                   rough = first_bounds(arena, plain, measure, true);
    ck_assert_msg(overlap(exact, enclosed, RAT_ZERO, arena) &&
                      overlap(exact, rough, RAT_ZERO, arena),
                  "%s of\n%s", measure, listed);
    const bool is_exact =
        rat_compare(rat_sub(arena, exact.high, exact.low), rat_parse(arena, "1e-24")) < 0;
    census->cases[0] +=
        is_exact && rat_compare(enclosed.low, exact.low) < 0 && is_tight(arena, enclosed);
    census->cases[1] += !is_tight(arena, enclosed);
    if (!is_exact || !is_tight(arena, enclosed) || random_choice(generator, 3)) return;
    const Limits limits = {.bounds.work = 1 << 23};
    const Figure printed =
        judge_within(limits, (Wants){0},
                     compile_or_fail(string_format(arena, "%s print %s;", listed, measure)), 0, 0)
            .value;
    ck_assert_msg(!printed.text || overlap(exact, bounds_of(arena, printed), RAT_ZERO, arena),
                  "%s of\n%s", measure, listed);
    census->cases[2] += printed.lower && printed.digits >= PRINTED_DIGITS;
}

START_TEST(enclosures_hold_the_exact_value) {
    const Census census = run_rounds(150, enclosures_hold_exact_values);
    ck_assert(census.cases[0] >= 25 && census.cases[1] >= 3 && census.cases[2] >= 5);
}
END_TEST

// Cutting both draws off at 14 moves less than 1e-6 of the probability.
static void far_cuts_change_little(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const bool is_gaussian = !random_choice(generator, 3);
    const char *claim =
                   replaced(arena, replaced(arena, noisy_claim(generator), "Z", "z"), "W", "w"),
               *measure = random_pick(
                   generator,
                   "delta(P, Step, 1)|delta(P, Step, 2)|delta(P, Step, exp(1/2))|bayes(P, x)");
    const char *whole = replaced(arena, claim, "NOISE", is_gaussian ? "gaussian" : "laplace"),
               *cut = string_format(
                   arena, "def cut(r) = {k for k in %s}; %s",
                   is_gaussian ? "-5..5 where r**(k * k)" : "-14..14 where r**abs(k)",
                   replaced(arena, replaced(arena, claim, "NOISE", "cut"), ": int", ": -20..20"));
    const Judgement listed = judge_with(
        ENGINE_EXPLICIT, compile_or_fail(string_format(arena, "%s print %s;", cut, measure)), 0, 0);
    const Rat near = listed.value.near,
              threshold =
                  rat_make(arena, int_of_size(1 + 2 * random_choice(generator, 20)), int_of(83));
    const Interval bounds = first_bounds(arena, whole, measure, false);
    ck_assert_msg(is_tight(arena, bounds) &&
                      overlap(bounds, interval_point(near), rat_parse(arena, "3e-6"), arena),
                  "%s of\n%s", measure, whole);
    const char *check =
        string_format(arena, "%s check %s <= %s;", whole, measure, rat_string(arena, threshold));
    const Verdict verdict = judge_with(ENGINE_AUTO, compile_or_fail(check), 0, 0).verdict;
    ck_assert_msg(verdict == (rat_compare(near, threshold) <= 0 ? VERDICT_HOLDS : VERDICT_FAILS),
                  "%s", check);
    census->cases[verdict]++;
}

START_TEST(noise_that_is_cut_off_far_out_gives_nearly_the_same) {
    const Census census = run_rounds(60, far_cuts_change_little);
    ck_assert(census.cases[VERDICT_HOLDS] >= 10 && census.cases[VERDICT_FAILS] >= 10);
}
END_TEST

static void tails_are_not_forgotten(Generator *generator, Census *census) {
    const bool is_private = random_choice(generator, 2);
    const char *shown = random_filling(
        generator,
        is_private ? "`x + z|x - z|x + z > FAR|max(x + z, -FAR)|(x + z) div 2|(x + z) mod 2 = 0`"
                   : "`x and z > FAR|x and z div 1 = FAR|x and z * z > FAR|x + min(z, FAR)|"
                     "x + (z if abs(z) < FAR else 0)|x + z, x and z < -FAR`");
    const char *text = string_format(
        generator->arena,
        "hid x: bool; const FAR = %s; check epsilon({ hid z: int := %s; reveal %s }, { x := not x "
        "}) <= 1000;",
        random_pick(generator, "5|40|41|200|3000"),
        is_private ? "laplace(1/2)" : random_pick(generator, "laplace(1/2)|gaussian(1/2)"), shown);
    const Limits limits = {.bounds.work = 1 << 21};
    const Verdict verdict = judge_within(limits, (Wants){0}, compile_or_fail(text), 0, 0).verdict;
    ck_assert_msg(verdict != VERDICT_ERROR && (verdict == VERDICT_HOLDS) == is_private, "%s", text);
    census->cases[verdict]++;
}

START_TEST(what_only_the_tail_reaches_never_passes) {
    const Census census = run_rounds(80, tails_are_not_forgotten);
    ck_assert(census.cases[VERDICT_HOLDS] >= 20 && census.cases[VERDICT_FAILS] >= 10);
}
END_TEST

// Many answers with ratios that share no base, as listing gives them and as a grid encloses them.
static void grids_hold_exact_values(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const char *program =
        random_filling(generator, "hid x: bool; proc P { for k in 1..`9|12` do hid z: int := "
                                  "laplace(`2/3|4/5`); hid s: bool := true (+ `1/3|1/5`) false;"
                                  "reveal max(-1, min(3, (2 * x if s else 0) + Z)) od }");
    const char *measure =
        random_pick(generator, "delta(P, { x := not x }, 3/2)|epsilon(P, { x := not x }, 1/50)");
    const Interval exact = first_bounds(arena, replaced(arena, program, "Z", "z"), measure, false),
                   enclosed = first_bounds(arena, replaced(arena, program, "Z", "z div 1"), measure,
                                           false);
    ck_assert_msg(overlap(exact, enclosed, RAT_ZERO, arena) && is_tight(arena, exact), "%s of\n%s",
                  measure, program);
    census->cases[0] +=
        rat_compare(enclosed.low, exact.low) < 0 && rat_compare(exact.high, enclosed.high) < 0;
}

START_TEST(grids_enclose_the_exact_value) {
    ck_assert_uint_ge(run_rounds(4, grids_hold_exact_values).cases[0], 4);
}
END_TEST

enum { SIDE = 3, STEPS = 60 };

static double information(double rows[SIDE][SIDE], const double *prior) {
    double sum = 0;
    for (size_t y = 0; y < SIDE; y++) {
        const double output = prior[0] * rows[0][y] + prior[1] * rows[1][y] + prior[2] * rows[2][y];
        for (size_t x = 0; x < SIDE; x++)
            if (prior[x] * rows[x][y] > 0) sum += prior[x] * rows[x][y] * log2(rows[x][y] / output);
    }
    return sum;
}

static void capacity_is_the_best_on_a_grid(Generator *generator, Census *census) {
    Text table = {.arena = generator->arena};
    double rows[SIDE][SIDE], best = 0;
    for (size_t x = 0; x < SIDE; x++) {
        const size_t a = random_choice(generator, 5), b = random_choice(generator, 5 - a);
        memcpy(rows[x], (double[]){(double)a / 4, (double)b / 4, (double)(4 - a - b) / 4},
               sizeof rows[x]);
        text_printf(&table, "%s[%zu, %zu, %zu]", x ? ", " : "", a, b, 4 - a - b);
    }
    for (int i = 0; i <= STEPS; i++)
        for (int j = 0; i + j <= STEPS; j++)
            best = fmax(best, information(rows, (double[]){(double)i / STEPS, (double)j / STEPS,
                                                           (double)(STEPS - i - j) / STEPS}));
    const char *text = string_format(generator->arena,
                                     "const C = [%s]; hid x: 0..2; print shannon_capacity({ reveal "
                                     "{y for y in 0..2 where C[x][y]} });",
                                     text_string(&table));
    const Figure figure = judge_with(ENGINE_AUTO, compile_or_fail(text), 0, 0).value;
    const double gap = rat_approximate(figure.near) - best;
    ck_assert_msg(gap > -1e-12 && gap < 1e-3 && (!figure.lower || figure.digits >= PRINTED_DIGITS),
                  "%s", text);
    census->cases[figure.lower != NULL]++;
}

START_TEST(shannon_capacity_is_the_most_information) {
    const Census census = run_rounds(60, capacity_is_the_best_on_a_grid);
    ck_assert(census.cases[false] >= 10 && census.cases[true] >= 10);
}
END_TEST

static void exposure_counts_small_groups(Generator *generator, Census *census) {
    enum { PEOPLE = 9, TOWNS = 5 };
    size_t sizes[TOWNS] = {0}, exposed = 0;
    const size_t most = 1 + random_choice(generator, 3);
    Text towns = {.arena = generator->arena};
    for (size_t i = 0; i < PEOPLE; i++) {
        const size_t town = random_choice(generator, TOWNS);
        sizes[town]++;
        text_printf(&towns, "%s%zu", i ? ", " : "", town);
    }
    for (size_t town = 0; town < TOWNS; town++) exposed += sizes[town] <= most ? sizes[town] : 0;
    const char *text = string_format(generator->arena,
                                     "const T = [%s]; hid who: 0..8; hid spare: bool;"
                                     "check exposed({ reveal T[who] }, 1/%zu, who) = %zu/9 and "
                                     "exposed({ reveal T[who] }, 1/%zu) = %zu/9;",
                                     text_string(&towns), most, exposed, 2 * most, exposed);
    assert_all_hold(text);
    census->cases[exposed > PEOPLE / 2]++;
}

START_TEST(exposed_is_the_share_in_small_groups) {
    const Census census = run_rounds(30, exposure_counts_small_groups);
    ck_assert(census.cases[false] >= 5 && census.cases[true] >= 5);
}
END_TEST

SUITE(noise, pairs_give_what_listing_does, enclosures_hold_the_exact_value,
      noise_that_is_cut_off_far_out_gives_nearly_the_same, what_only_the_tail_reaches_never_passes,
      grids_enclose_the_exact_value, shannon_capacity_is_the_most_information,
      exposed_is_the_share_in_small_groups)
