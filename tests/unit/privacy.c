// Capacity, ε, δ and distance on random channels: against their definitions, and against their
// laws.

#include "tests/support/harness.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"
#include <string.h>

enum { SECRETS = 3, OUTPUTS = 3 };

typedef struct {
    Rat rows[SECRETS][OUTPUTS];
    const char *text;
} Matrix;

static Matrix random_matrix(Generator *generator, size_t outputs) {
    Matrix matrix;
    Text text = {.arena = generator->arena};
    const size_t least = random_choice(generator, 2);
    for (size_t x = 0; x < SECRETS; x++) {
        size_t weights[OUTPUTS] = {0}, total = 1;
        for (size_t y = 0; y < outputs; y++)
            total += weights[y] = least + random_choice(generator, 3);
        weights[random_choice(generator, outputs)]++;
        for (size_t y = 0; y < OUTPUTS; y++) {
            matrix.rows[x][y] =
                rat_make(generator->arena, int_of_size(weights[y]), int_of_size(total));
            text_printf(&text, "%s%s",
                        y   ? ", "
                        : x ? "], ["
                            : "[[",
                        rat_string(generator->arena, matrix.rows[x][y]));
        }
    }
    matrix.text = string_format(generator->arena, "%s]]", text_string(&text));
    return matrix;
}

static const char *const PRELUDE =
    "hid x: 0..2; def through(M, s) = {y for y in 0..2 where M[s][y]}; proc Show(M) { reveal "
    "through(M, x) }"
    "proc Garble(M, G) { hid t: 0..2 := through(M, x); reveal through(G, t) } proc Redraw(M) { x "
    ":= through(M, x) } proc Up { x := min(x + 1, 2) }\n";

static void measures_meet_definitions(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const Matrix c = random_matrix(generator, OUTPUTS);
    Rat capacity = RAT_ZERO, ratios[2] = {RAT_ONE, RAT_ONE}, delta = RAT_ZERO;
    bool infinite[2] = {false, false};
    for (size_t y = 0; y < OUTPUTS; y++)
        capacity =
            rat_add(arena, capacity, rat_max(c.rows[0][y], rat_max(c.rows[1][y], c.rows[2][y])));
    for (size_t pair = 0; pair < (size_t)SECRETS * SECRETS; pair++) {
        const Rat *a = c.rows[pair / SECRETS], *b = c.rows[pair % SECRETS];
        const size_t kinds = pair % 2 ? 2 : 1; // the odd pairs are the adjacent ones
        Rat excess = RAT_ZERO;
        for (size_t y = 0; y < OUTPUTS; y++) {
            excess =
                rat_add(arena, excess,
                        rat_max(RAT_ZERO, rat_sub(arena, a[y], rat_times(arena, b[y], int_of(2)))));
            for (size_t k = 0; k < kinds; k++) {
                infinite[k] |= rat_is_zero(b[y]) && !rat_is_zero(a[y]);
                if (!rat_is_zero(b[y])) ratios[k] = rat_max(ratios[k], rat_div(arena, a[y], b[y]));
            }
        }
        if (kinds == 2) delta = rat_max(delta, excess);
    }
    Text text = {.arena = arena};
    text_printf(
        &text,
        "%s const C = %s; print capacity({ Show(C); x := 0 }); check delta(Show(C), Up, 2) = %s;",
        PRELUDE, c.text, rat_string(arena, delta));
    for (size_t k = 0; k < 2; k++)
        text_printf(&text, "check epsilon(Show(C)%s) %s;", k ? ", Up" : "",
                    infinite[k] ? "> 10**9"
                                : string_format(arena, "= ln(%s)", rat_string(arena, ratios[k])));
    assert_all_hold(text_string(&text));
    const Module *module = compile_or_fail(text_string(&text));
    ck_assert(rat_equal(printed_value(ENGINE_EXPLICIT, module, 0), capacity) &&
              rat_equal(printed_value(ENGINE_SYMBOLIC, module, 0), capacity));
    for (size_t d = 1; d < module->directives.count; d++)
        ck_assert_int_eq(judge_with(ENGINE_SYMBOLIC, module, d, 0).verdict, VERDICT_HOLDS);
    census->cases[infinite[1]]++;
    census->cases[2 + rat_is_zero(delta)]++;
}

START_TEST(definitions) {
    const Census census = run_rounds(80, measures_meet_definitions);
    for (size_t kind = 0; kind < 4; kind++) ck_assert_uint_ge(census.cases[kind], 5);
}
END_TEST

static void laws_hold(Generator *generator, Census *census) {
    Matrix m[4];
    for (size_t i = 0; i < COUNT_OF(m); i++)
        m[i] = random_matrix(generator, 2 + random_choice(generator, 2));
    const char *first = random_pick(generator, "Show(B)|Garble(A, B)|Garble(A, B)|Redraw(B)");
    const char *text = string_format(
        generator->arena,
        "%s const A = %s; const B = %s; const C = %s; const D = %s; proc I { %s }\n"
        "print distance(Show(A), I); check distance({ Show(A); Show(C) }, { I; Show(D) }) <= "
        "distance(Show(A), I) + distance(Show(C), Show(D));"
        "check distance(Show(A), Show(C)) <= distance(Show(A), Show(B)) + distance(Show(B), "
        "Show(C));"
        "check bayes(Show(A)) <= capacity(Show(A)) * bayes(skip) given { x := through(D, 0) };"
        "check bayes(Show(A)) = capacity(Show(A)) * bayes(skip); check capacity(Garble(A, B)) <= "
        "capacity(Show(A));"
        "check epsilon(Garble(A, B), Up) <= epsilon(Show(A), Up) and delta(Garble(A, B), Up, 1) <= "
        "delta(Show(A), Up, 1);",
        PRELUDE, m[0].text, m[1].text, m[2].text, m[3].text, first);
    assert_all_hold(text);
    const Module *module =
        compile_or_fail(string_format(generator->arena, "%s assert Show(A) [= I;", text));
    const bool refines =
        judge_with(ENGINE_EXPLICIT, module, module->directives.count - 1, 0).verdict ==
        VERDICT_HOLDS;
    ck_assert_msg(rat_is_zero(printed_value(ENGINE_AUTO, module, 0)) == refines, "%s", text);
    census->cases[refines]++;
}

START_TEST(laws_of_the_measures) {
    const Census census = run_rounds(60, laws_hold);
    ck_assert(census.cases[false] >= 10 && census.cases[true] >= 10);
}
END_TEST

// From nothing, the best fake of one of two outputs lies midway between the extremes.
static void distance_is_half_the_spread(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const Matrix c = random_matrix(generator, 2);
    const Rat high = rat_max(c.rows[0][0], rat_max(c.rows[1][0], c.rows[2][0])),
              low = rat_min(c.rows[0][0], rat_min(c.rows[1][0], c.rows[2][0]));
    const Rat distance = rat_div(arena, rat_sub(arena, high, low), rat_of(2)),
              tolerance = rat_make(arena, int_of_size(random_choice(generator, 12)), int_of(16));
    const char *text = string_format(
        arena, "%s const C = %s; print distance(skip, Show(C)); assert skip [= Show(C) within %s;",
        PRELUDE, c.text, rat_string(arena, tolerance));
    const Module *module = compile_or_fail(text);
    const Verdict verdict = rat_compare(distance, tolerance) <= 0 ? VERDICT_HOLDS : VERDICT_FAILS;
    ck_assert_msg(rat_equal(printed_value(ENGINE_EXPLICIT, module, 0), distance) &&
                      judge_with(ENGINE_EXPLICIT, module, 1, 0).verdict == verdict,
                  "%s", text);
    const Judgement bounded = judge_with(ENGINE_SYMBOLIC, module, 1, 0);
    ck_assert_msg(bounded.verdict == verdict || bounded.verdict == VERDICT_UNDECIDED, "%s", text);
    census->cases[bounded.verdict]++;
}

START_TEST(distances_and_their_bounds) {
    const Census census = run_rounds(100, distance_is_half_the_spread);
    ck_assert_uint_ge(census.cases[VERDICT_HOLDS], 5);
    ck_assert_uint_ge(census.cases[VERDICT_FAILS], 5);
}
END_TEST

// The census counts the directives that diagrams decided.
static void compare_engines(const char *text, Census *census) {
    const Module *module = compile_or_fail(text);
    for (size_t d = 0; d < module->directives.count; d++) {
        const Judgement symbolic = judge_with(ENGINE_SYMBOLIC, module, d, 0);
        if (symbolic.verdict == VERDICT_UNDECIDED) continue;
        const Judgement listed = judge_with(ENGINE_EXPLICIT, module, d, 0);
        ck_assert_msg(symbolic.verdict == listed.verdict &&
                          symbolic.without_neighbours.count == listed.without_neighbours.count &&
                          (!listed.value.text || !strcmp(listed.value.text, symbolic.value.text)),
                      "directive %zu of\n%s", d, text);
        census->cases[d]++;
    }
}

static void engines_agree_on_measures(Generator *generator, Census *census) {
    const char *declarations = random_declarations(generator), *program = random_program(generator),
               *leak = random_leak(generator), *prior = random_prior(generator);
    const char *const claims[] = {
        "print shannon(P)",
        "print shannon(P, h + m[0])",
        "print capacity(P)",
        "assert << P >> [= P within 1/4",
        "print guessing(P)",
        "print guessing(P, h + m[0], v)",
        string_format(generator->arena, "print guesswork(P, %s)",
                      random_pick(generator, "0|1/10|1/2|3/4, h|9/10, h * m[1]|1")),
        "print gain(P, (h - w) * (m[w mod 2] - 1/3) + v for w in -1..2)"};
    Text text = {.arena = generator->arena};
    text_printf(&text, "%s proc P { %s; %s }\n", declarations, program, leak);
    for (size_t i = 0; i < COUNT_OF(claims); i++)
        text_printf(&text, "%s for A %s;\n", claims[i], prior);
    compare_engines(text_string(&text), census);
}

START_TEST(diagrams_give_the_same_measures) {
    const Census census = run_rounds(100, engines_agree_on_measures);
    for (size_t d = 0; d < 8; d++) ck_assert_uint_ge(census.cases[d], 10);
}
END_TEST

// A failed check on ε must name an observation whose likelihoods are in just that ratio.
static void engines_agree_on_privacy(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const char *declarations = random_declarations(generator), *prior = random_prior(generator);
    const char *leak = random_choice(generator, 3) ? random_channel_on_h(generator)
                                                   : random_leak(generator),
               *extra = random_choice(generator, 4) ? "skip" : random_program(generator),
               *step = random_choice(generator, 2) ? random_program(generator)
                                                   : "h :in uniform(Secret)";
    const char *procs = string_format(arena, "%s proc P { %s; %s } proc Step { %s }\n",
                                      declarations, extra, leak, step);
    compare_engines(string_format(arena,
                                  "%s print epsilon(P) for A %s; print epsilon(P, Step) for A %s; "
                                  "print delta(P, Step, 3/2) for A %s;",
                                  procs, prior, prior, prior),
                    census);
    const char *measure = random_pick(generator, "epsilon(P)|epsilon(P, Step)"),
               *text = string_format(arena, "%s check %s <= 0 for A %s;", procs, measure, prior);
    const Judgement judgement = judge_with(ENGINE_SYMBOLIC, compile_or_fail(text), 0, 0);
    census->cases[3] += judgement.verdict == VERDICT_HOLDS;
    if (judgement.verdict != VERDICT_FAILS) return;
    ck_assert_msg(judgement.neighbours.count == 1, "%s", text);
    const Rat *likelihoods = judgement.neighbours.items[0]->likelihoods;
    const bool is_infinite = rat_is_zero(likelihoods[1]);
    ck_assert_msg(rat_sign(likelihoods[0]) > 0, "%s", text);
    assert_all_hold(string_format(
        arena, "%s check %s %s for A %s;", procs, measure,
        is_infinite
            ? "> 10**9"
            : string_format(arena, "= ln(%s)",
                            rat_string(arena, rat_div(arena, likelihoods[0], likelihoods[1]))),
        prior));
    census->cases[4 + is_infinite]++;
}

// Each permitted state of two secrets and a visible bit is listed, and so is what the step makes of
// it.
static void neighbours_are_counted(Generator *generator, Census *census) {
    enum { STATES = 12 };
    Text permitted = {.arena = generator->arena}, targets = {.arena = generator->arena};
    bool is_permitted[STATES], by_step = false, by_class = false;
    size_t next[STATES];
    const size_t sure = random_choice(generator, STATES);
    for (size_t s = 0; s < STATES; s++) {
        is_permitted[s] = s == sure || !random_choice(generator, 6);
        next[s] = random_choice(generator, 2) ? s : random_choice(generator, STATES);
        text_printf(&permitted, "%s%d", s ? ", " : "", is_permitted[s]);
        text_printf(&targets, "%s%zu", s ? ", " : "", next[s]);
    }
    for (size_t s = 0; s < STATES; s++) {
        by_step |= is_permitted[s] && next[s] != s && is_permitted[next[s]];
        for (size_t t = s % 2; t < s; t += 2) by_class |= is_permitted[s] && is_permitted[t];
    }
    const char *prior = random_pick(generator, "|given { x := (x + 1) mod 3 }"),
               *text = string_format(
                   generator->arena,
                   "hid x: 0..2; hid y: bool; vis v: bool; const OK = [%s]; const NEXT = [%s]; def "
                   "s = 4 * x + 2 * y + v;"
                   "proc Step { x, y, v := NEXT[s] div 4, NEXT[s] div 2 mod 2, NEXT[s] mod 2 }"
                   "print epsilon({ reveal x }) assuming OK[s] %s; print delta({ reveal x }, Step, "
                   "2) assuming OK[s] %s;",
                   text_string(&permitted), text_string(&targets), prior, prior);
    const Module *module = compile_or_fail(text);
    for (size_t d = 0; d < 2; d++) {
        const bool has_none = !(d ? by_step : by_class);
        ck_assert_msg(
            judge_with(ENGINE_EXPLICIT, module, d, 0).without_neighbours.count == has_none &&
                judge_with(ENGINE_SYMBOLIC, module, d, 0).without_neighbours.count == has_none,
            "%zu in\n%s", d, text);
        census->cases[2 * d + has_none]++;
    }
}

START_TEST(whether_there_are_neighbours) {
    const Census census = run_rounds(100, neighbours_are_counted);
    for (size_t kind = 0; kind < 4; kind++) ck_assert_uint_ge(census.cases[kind], 10);
}
END_TEST

START_TEST(diagrams_give_the_same_privacy) {
    const Census census = run_rounds(150, engines_agree_on_privacy);
    for (size_t kind = 0; kind < 6; kind++) ck_assert_uint_ge(census.cases[kind], 5);
}
END_TEST

START_TEST(privacy_of_a_database_too_large_to_list) {
    assert_all_hold(
        "import std.noise; const N = 40; hid row[N]: bool;"
        "proc Count { reveal geometric(sum(row), N + 1, 1/2) }"
        "proc Change { hid i: 0..N-1; row[i] := not row[i] }"
        "check epsilon(Count, Change) = ln(2); check delta(Count, Change, 3/2) = 1/6;"
        "check epsilon(Count) = N * ln(2);"
        "proc Survey { for i in 0..N-1 do reveal response(row[i], 3/4) od }"
        "check epsilon(Survey, { for i in 0..N-1 do row[i] :in uniform(bool) od }) = N * ln(3);");
}
END_TEST

// Each of the 17 lengths that she can see leaves the keys behind it equally likely.
START_TEST(timing_of_a_long_comparison) {
    assert_all_hold(
        "hid key[16]: 0..255; vis guess[16]: 0..255;"
        "proc Compare { vis i: 0..16 := 0; while i < 16 and key[i] = guess[i] do i := i + 1 od }"
        "check bayes(Compare) = 17 / 2**128;");
}
END_TEST

static void leads_agree(Generator *generator, Census *census) {
    const char *secret = random_pick(generator, "x mod 2|x mod 3|x < 9|x mod 4, y > 0|x div 8");
    const char *text = string_format(
        generator->arena, WORD_DECLARATIONS "print bayes({ hid r: 0..%zu; reveal x + r; %s }, %s);",
        1 + random_choice(generator, 70), random_word_statement(generator), secret);
    const Module *module = compile_or_fail(text);
    const Judgement symbolic = judge_with(ENGINE_SYMBOLIC, module, 0, 0);
    if (symbolic.verdict == VERDICT_HOLDS)
        ck_assert_msg(rat_equal(symbolic.value.near, printed_value(ENGINE_EXPLICIT, module, 0)),
                      "%s", text);
    census->cases[symbolic.verdict]++;
}

START_TEST(guessing_an_expression_under_a_sum) {
    ck_assert_uint_ge(run_rounds(20, leads_agree).cases[VERDICT_HOLDS], 10);
}
END_TEST

SUITE(privacy, definitions, laws_of_the_measures, distances_and_their_bounds,
      diagrams_give_the_same_measures, diagrams_give_the_same_privacy, whether_there_are_neighbours,
      privacy_of_a_database_too_large_to_list, timing_of_a_long_comparison,
      guessing_an_expression_under_a_sum)
