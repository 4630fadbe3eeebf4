// Unbounded loops, against Gauss's method on the transition matrix and against their own unrolling.
#include "tests/support/harness.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"
#include <string.h>

// States from INNER on end the loop.
enum { INNER = 5, STATES = INNER + 2 };

typedef struct {
    size_t weights[INNER][STATES];
    const char *text;
} Walk;

static Walk random_walk(Generator *generator) {
    Walk walk = {{{0}}, NULL};
    Text text = {.arena = generator->arena};
    for (size_t from = 0; from < INNER; from++) {
        for (size_t edges = 1 + random_choice(generator, 3); edges; edges--)
            walk.weights[from][random_choice(generator, STATES)] += 1 + random_choice(generator, 3);
        for (size_t to = 0; to < STATES; to++)
            text_printf(&text, "%s%zu", to ? ", " : from ? "], [" : "[[", walk.weights[from][to]);
    }
    walk.text = string_format(generator->arena, "%s]]", text_string(&text));
    return walk;
}

// Eliminates the states one by one. Returns false if the walk from state 0 can get stuck.
static bool solve_walk(Arena *arena, const Walk *walk, Rat *chance, Rat *rounds) {
    Rat rows[INNER][STATES + 1]; // the last column counts rounds
    for (size_t from = 0; from < INNER; from++) {
        size_t total = 0;
        for (size_t to = 0; to < STATES; to++) total += walk->weights[from][to];
        for (size_t to = 0; to < STATES; to++)
            rows[from][to] =
                rat_make(arena, int_of_size(walk->weights[from][to]), int_of_size(total));
        rows[from][STATES] = RAT_ONE;
    }
    for (size_t gone = INNER; gone-- > 0;) {
        const Rat leaving = rat_sub(arena, RAT_ONE, rows[gone][gone]);
        for (size_t to = 0; to <= STATES; to++)
            rows[gone][to] = to == gone || rat_is_zero(leaving)
                                 ? RAT_ZERO
                                 : rat_div(arena, rows[gone][to], leaving);
        for (size_t from = 0; from < gone; from++) {
            for (size_t to = 0; to <= STATES; to++)
                rows[from][to] = rat_add(arena, rows[from][to],
                                         rat_mul(arena, rows[from][gone], rows[gone][to]));
            rows[from][gone] = RAT_ZERO;
        }
    }
    *chance = rows[0][INNER];
    *rounds = rows[0][STATES];
    return rat_is_one(rat_add(arena, rows[0][INNER], rows[0][INNER + 1]));
}

static void walks_agree(Generator *generator, Census *census) {
    const Walk walk = random_walk(generator);
    const char *loop = random_pick(generator, "while s < 5 do Step od|<< while s < 5 do Step od "
                                              ">>|while s < 5 do Step; while s < 3 do Step od od");
    const char *text =
        string_format(generator->arena,
                      "const W = %s; hid s: 0..6; hid other: 0..2; proc Step { s :in {t for t in "
                      "0..6 where W[s][t]} } proc Walk { s := 0; %s }"
                      "print prob(Walk, s = 5 and other = 1); print rounds(Walk); print bayes({ "
                      "Walk; reveal s }, other); print gain(Walk, s = 5 for w in 0..0);",
                      walk.text, loop);
    const Module *module = compile_or_fail(text);
    Rat chance, rounds;
    const bool ends = solve_walk(generator->arena, &walk, &chance, &rounds);
    census->cases[ends]++;
    if (!ends) {
        const Judgement judgement = judge_with(ENGINE_AUTO, module, 0, 0);
        ck_assert_msg(judgement.verdict == VERDICT_UNDECIDED &&
                          strstr(judgement.halt.message, "cannot end once s = "),
                      "%s", text);
        return;
    }
    ck_assert_msg(
        rat_equal(rat_times(generator->arena, printed_value(ENGINE_AUTO, module, 0), int_of(3)),
                  chance),
        "%s", text);
    ck_assert_msg(rat_equal(printed_value(ENGINE_AUTO, module, 1), rounds), "%s", text);
    const Judgement watched = judge_with(ENGINE_EXPLICIT, module, 3, 0);
    ck_assert_msg(watched.verdict == VERDICT_HOLDS ? rat_equal(watched.value.near, chance)
                                                   : watched.halt.kind == HALT_ENDLESS_BELIEFS,
                  "%s", text);
    census->cases[2 + (watched.verdict == VERDICT_HOLDS)]++;
}

START_TEST(random_walks) {
    const Census census = run_rounds(150, walks_agree);
    for (size_t kind = 0; kind < 4; kind++) ck_assert_uint_ge(census.cases[kind], 5);
}
END_TEST

// The number of rounds has a distribution for each secret, and the loop is a channel that shows it.
// If two secrets have one rate, nothing tells them apart; so the verdicts are known in closed form.
static void retries_agree(Generator *generator, Census *census) {
    size_t rates[3], classes[3];
    bool hides_classes = true;
    for (size_t h = 0; h < 3; h++) {
        rates[h] = 1 + random_choice(generator, 2);
        classes[h] = random_choice(generator, 2);
        for (size_t other = 0; other < h; other++)
            hides_classes &= classes[other] != classes[h] || rates[other] == rates[h];
    }
    const char *text =
        string_format(generator->arena,
                      "const RATE = [%zu, %zu, %zu]; const CLASS = [%zu, %zu, %zu]; hid h: 0..2;"
                      "proc Retry { hid rate: 1..2 := RATE[h]; hid again: bool := true; while "
                      "again do again := true (+ rate / 4) false od }"
                      "assert { reveal CLASS[h] } [= Retry; assert Retry [= skip;",
                      rates[0], rates[1], rates[2], classes[0], classes[1], classes[2]);
    const Module *module = compile_or_fail(text);
    const Judgement judgement = judge_with(ENGINE_AUTO, module, 0, 0);
    ck_assert_msg(judgement.verdict == (hides_classes ? VERDICT_HOLDS : VERDICT_FAILS), "%s", text);
    ck_assert_msg(judge_with(ENGINE_AUTO, module, 1, 0).verdict == VERDICT_HOLDS, "%s", text);
    if (judgement.horizon) census->cases[hides_classes]++;
}

START_TEST(endless_beliefs) {
    const Census census = run_rounds(40, retries_agree);
    ck_assert(census.cases[false] >= 3 && census.cases[true] >= 3);
}
END_TEST

// Some of these loops only look as if each round were like the first. Diagrams would unroll those
// for thousands of rounds, so their work is bounded.
static void rejections_agree(Generator *generator, Census *census) {
    const char *
        start = random_pick(
           generator, "hid r, s: 0..3|vis{A} r, s: 0..3|hid r, s: 0..3 := 3|hid r, s: 0..3 := h"),
       *test = random_pick(generator, "r = 3|r > 1|r = s|r = 3 or s = 0|r < 4|r = h"),
       *first = random_pick(generator,
                            "r :in {0..3}|r :in {0..3}|r := 3 (+ 1/3) 0|r :in {0, r}|r :in {0, h}"),
       *second = random_pick(
           generator, "skip|s :in {0..3}|s :in {0..3}|s := 3 - r|reveal r|if r = 3 then s := 1 fi|"
                      "s := 0; if r = 0 then hid t: bool; s := t fi|reveal h = 0|s := 3; while s = "
                      "3 do s :in {r mod 3, 3} od"),
       *around = random_pick(generator, "L|L|<< L >>|if h = 1 then L fi|<< if h = 1 then L fi >>"),
       *after = random_pick(generator, "k := r|k := s|reveal (h + r) mod 3|reveal (h + r) mod 2");
    const char *text = string_format(
        generator->arena,
        "agent A; hid h: 0..2; hid k: 0..3; proc P { %s; %.*s while %s do %s; %s od %s; %s }"
        "print bayes(P, h) + 7 * prob(P, k = 0) + 49 * bayes(P, k) for A; assert { << P >> } [= P "
        "for A;",
        start, (int)strcspn(around, "L"), around, test, first, second, strchr(around, 'L') + 1,
        after);
    const Module *module = compile_or_fail(text);
    for (size_t directive = 0; directive < 2; directive++) {
        const Directive *claim = module->directives.items[directive];
        const Judgement judgement =
            prove(generator->arena, (Claim){module, claim, claim->observers.items},
                  (Wants){.example = true}, (Limits){ENGINE_SYMBOLIC, .bounds.work = 50000});
        if (judgement.verdict == VERDICT_UNDECIDED) break;
        const Judgement listed = judge_with(ENGINE_EXPLICIT, module, directive, 0);
        ck_assert_msg(judgement.verdict == listed.verdict &&
                          (directive || rat_equal(judgement.value.near, listed.value.near)),
                      "%s", text);
        census->cases[judgement.verdict] += directive;
    }
}

START_TEST(rejection_sampling) {
    const Census census = run_rounds(300, rejections_agree);
    ck_assert(census.cases[VERDICT_HOLDS] >= 10 && census.cases[VERDICT_FAILS] >= 10);
}
END_TEST

START_TEST(loops_in_every_place) {
    assert_all_hold(
        "hid d: 0..2; vis v: 0..2; proc Third(var t) { hid r: 0..3; while r = 3 do r :in {0..3} "
        "od; t := r }"
        "check prob(skip, d = 1) = 1/3 given Third(d); check rounds(skip) = 0 given Third(d);"
        "assert { d :in {0..2} } = << Third(d) >>; assert { v :in {0..2} } = Third(v);"
        "proc Twice { d := 0; while d = 0 do Third(d) od } check rounds(Twice) = 3/2 * (1 + 1/3); "
        "assert { d :in {1, 2} } = Twice;"
        "proc Timed { hid go: bool := true; while go do go := true (+ d / 4) false od } assert "
        "Timed = Timed; assert not skip = Timed; assert { reveal d } [< Timed;");
}
END_TEST

SUITE(loops, random_walks, endless_beliefs, rejection_sampling, loops_in_every_place)
