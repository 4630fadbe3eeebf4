// Masked software on its circuits against the explicit engine: results, run-time errors, and probes
// on words.
#include "backend/probing/probing.h"
#include "tests/support/harness.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"
#include <string.h>

typedef enum { UPSHOT_HOLDS, UPSHOT_FAILS, UPSHOT_FAULTS, UPSHOT_UNMASKED, UPSHOT_OPEN } Upshot;

// One turn of the circuits, with no engine before them.
typedef struct {
    Job job;
    QuestionKind kind;
    Agreement agreement;
} Trial;

static void run_trial(void *context) {
    enum { SHARE = 1 << 24 };
    Trial *trial = context;
    Job *job = &trial->job;
    const Directive *directive = job->claim.directive;
    const Frame frame = frame_for_relation(job->arena, job->claim.module, directive,
                                           job->claim.observer, SCOPE_EVERY_CONTEXT);
    Question question =
        trial->kind == QUESTION_FAULTS
            ? question_for(job, trial->kind, &frame, directive->impl, NULL)
            : question_for(job, trial->kind, &frame, directive->spec, directive->impl);
    question.relation = directive->relation;
    question.wants_example = true;
    ck_assert(suits_circuits(&question));
    trial->agreement = try_circuits(job, &question, SHARE);
}

// Whatever the circuits say must be what listing does.
static Upshot checked_upshot(const char *text, QuestionKind kind) {
    Arena *arena = arena_new();
    const Module *module = compile_or_fail(text);
    const Directive *directive = module->directives.items[0];
    const Claim claim = {module, directive, &directive->observers.items[0], CALLS_KEPT};
    const Limits listing = {ENGINE_EXPLICIT};
    const Verdict verdict = prove(arena, claim, VERDICT_ONLY, listing).verdict;
    if (kind == QUESTION_RELATION && verdict == VERDICT_ERROR) return UPSHOT_OPEN;
    Judgement judgement = {.halt = {.arena = arena, .module = module}};
    Trial trial = {{arena, claim, .judgement = &judgement, .halt = &judgement.halt}, kind};
    if (budget_run((Bounds){0}, run_trial, &trial)) {
        ck_assert_msg(judgement.halt.kind == HALT_ERROR && verdict == VERDICT_ERROR, "%s", text);
        return UPSHOT_FAULTS;
    }
    const Agreement agreement = trial.agreement;
    if (agreement.unmasked) {
        const Claim smaller =
            claim_about(arena, claim, directive->spec, agreement.unmasked, CALLS_KEPT);
        ck_assert_msg(prove(arena, smaller, VERDICT_ONLY, listing).verdict == verdict, "%s", text);
        return UPSHOT_UNMASKED;
    }
    if (!agreement.answer.settled) return UPSHOT_OPEN;
    ck_assert_msg(kind == QUESTION_FAULTS
                      ? verdict != VERDICT_ERROR
                      : verdict == (agreement.answer.holds ? VERDICT_HOLDS : VERDICT_FAILS),
                  "%s", text);
    return agreement.answer.holds ? UPSHOT_HOLDS : UPSHOT_FAILS;
}

// A masked `bitand` of x and y, where x may come in arithmetic shares, with the usual slips.
#define PRODUCT                                                                                    \
    "agent A; type W = 0..3; hid x: 0..2; hid y: W; `hid|hid|vis|vis{A}` z: W;"                    \
    "proc Product(var c) {"                                                                        \
    "  hid s: 0..2; hid t: 0..2 := (x - s) mod 3;"                                                 \
    "  hid a, b, r: W; hid u: W := a xor (`x|x|(s + t) mod 3|(s + t) mod 3|(s + t) mod 4`);"       \
    "  hid v: W := b xor y;"                                                                       \
    "  c[0] := bitand(a, b) xor r;"                                                                \
    "  c[1] := bitand(u, v) xor (r xor bitand(a, v) xor bitand(u, `b|b|b|b|b|b|a`)) }"

// The census counts each upshot.
static void compare_relation(Generator *generator, Census *census) {
    const char *text = random_filling(
        generator, PRODUCT
        "assert { z := bitand(x, y); `skip|skip|skip|reveal z = 0|reveal z|reveal y` }"
        "`~|[=|[=|=` { hid c[2]: W := 0; Product(c); z := xor(c);"
        "`skip|skip|skip|reveal xor(c) = 0|reveal z|reveal c[0]|if xor(c) > 1 then skip fi` }"
        "`||assuming x < 2|assuming x + y = 3` for `A|outsider`;");
    census->cases[checked_upshot(text, QUESTION_RELATION)]++;
}

START_TEST(masked_results) {
    const Census census = run_rounds(250, compare_relation);
    ck_assert(census.cases[UPSHOT_HOLDS] >= 30 && census.cases[UPSHOT_FAILS] >= 30 &&
              census.cases[UPSHOT_UNMASKED] >= 10);
}
END_TEST

static void compare_faults(Generator *generator, Census *census) {
    const char *text = random_filling(
        generator, PRODUCT
        "assert skip ~ { hid c[2]: W := 0; Product(c); if `true|y < 2|x > 0` then "
        "`hid n: 0..2 := xor(c)|hid n: 0..1 := xor(c)|hid n: 1..3 := xor(c) + 1|"
        "hid n: -1..2 := xor(c) - y|assert xor(c) <= x|assert xor(c) < 2|hid n: 0..2 := c[0]` fi }"
        "`||assuming x < 2`;");
    census->cases[checked_upshot(text, QUESTION_FAULTS)]++;
}

START_TEST(masked_faults) {
    const Census census = run_rounds(150, compare_faults);
    ck_assert(census.cases[UPSHOT_HOLDS] >= 20 && census.cases[UPSHOT_FAULTS] >= 20);
}
END_TEST

// These have branches, atomic brackets, arrays, agents and every kind of draw.
static void compare_anything(Generator *generator, Census *census) {
    const char *text =
        string_format(generator->arena, "%s assert %s;", random_declarations(generator),
                      random_claim(generator, random_pick(generator, "~|[=|=")));
    census->cases[checked_upshot(text, QUESTION_RELATION)]++;
}

START_TEST(random_programs) {
    const Census census = run_rounds(3000, compare_anything);
    ck_assert(census.cases[UPSHOT_HOLDS] >= 20 && census.cases[UPSHOT_FAILS] >= 20);
}
END_TEST

START_TEST(what_circuits_must_not_settle) {
    static const char *const relations[] = {
        "assert { << vis t: bool := x >> } [= { reveal x };",
        "assert { hid s: 0..2; y := s > 0 } ~ { hid s: 0..2; hid r: bool; y := s > (r xor r) };",
        "assert { hid r: bool; y := r } ~ { hid r: bool; y := not r };",
        "assert skip [= { vis t: bool := x };",
        "assert { g := false } [= { g := x; g := false };",
        "assert { reveal x } = skip;",
        "assert { reveal x } [= { reveal y };"};
    static const char *const faults[] = {"assert skip ~ { reveal 1 div x };",
                                         "assert skip ~ { assert x } assuming x and not x;",
                                         "assert skip ~ { << while x do skip od >> };"};
    Arena *arena = arena_new();
    for (size_t i = 0; i < COUNT_OF(relations) + COUNT_OF(faults); i++) {
        const bool is_relation = i < COUNT_OF(relations);
        const char *text =
            string_format(arena, "hid x, y: bool; vis g: bool; %s",
                          is_relation ? relations[i] : faults[i - COUNT_OF(relations)]);
        ck_assert_msg(checked_upshot(text, is_relation ? QUESTION_RELATION : QUESTION_FAULTS) >=
                          UPSHOT_UNMASKED,
                      "%s", text);
    }
}
END_TEST

START_TEST(one_prior_is_left_to_the_engines) {
    Arena *arena = arena_new();
    const Module *module = compile_or_fail("hid x: bool; assert skip ~ { x := not x };");
    const Directive *directive = module->directives.items[0];
    const Frame frame =
        frame_for_relation(arena, module, directive, &the_outsider, SCOPE_ONE_PRIOR);
    ck_assert(!suits_circuits(&(Question){QUESTION_RELATION,
                                          arena,
                                          NULL,
                                          &frame,
                                          {directive->spec, directive->impl},
                                          RELATION_FUNCTIONAL}));
}
END_TEST

static bool has_used(const Judgement *judgement, const char *tactic) {
    for (size_t i = 0; i < judgement->tactics.count; i++)
        if (!strcmp(judgement->tactics.items[i].name, tactic)) return true;
    return false;
}

// The steps of Goubin's conversion, stirred. The census counts the verdicts, and the uses of
// peeling.
static void compare_probes(Generator *generator, Census *census) {
    const char *text = random_filling(
        generator,
        "type W = 0..7; hid x: `W|W|0..5`; vis p: bool;"
        "proc Show { `skip|skip|reveal x mod 2|reveal x > 3|reveal x|reveal x if p else 0` }"
        "assert Show [= { hid g, r: W; hid a: W := 0; << a := `(x - r) mod 8|x xor r` >>;"
        "hid t: W := `2 * g mod 8|g|g xor bitand(2 * g, r)|bitand(g, 6)|2 * r mod 8`;"
        "hid m: W := `t xor a|bitand(t, a)|(t + a) mod 8`; m := `bitand(m, r)|m xor r|(m + r) mod "
        "8|m`;"
        "`skip|skip|hid n: bool := false; << n := (g xor x xor g) mod 2 >>; reveal n|reveal g mod "
        "2` } for probes(1);");
    const Module *module = compile_or_fail(text);
    const Judgement judgement = judge_with(ENGINE_AUTO, module, 0, 0);
    ck_assert_msg(is_decided(&judgement) &&
                      judgement.verdict == judge_with(ENGINE_EXPLICIT, module, 0, 0).verdict,
                  "%s", text);
    census->cases[judgement.verdict == VERDICT_HOLDS]++;
    census->cases[2] += has_used(&judgement, "peel");
}

START_TEST(probes_on_words) {
    const Census census = run_rounds(150, compare_probes);
    ck_assert(census.cases[0] >= 20 && census.cases[1] >= 20 && census.cases[2] >= 10);
}
END_TEST

START_TEST(a_leak_in_words_is_held_against_the_specification) {
    static const char *const texts[] = {
        "type W = 0..7; hid x: W; assert { reveal x > 3 } [= { hid t: 0..3 := 0; << t := x mod 4 "
        ">>; hid u: W := t } for probes(1);",
        "type W = 0..7; hid x: W; assert { reveal x mod 4 } [= { hid t: 0..3 := 0; << t := x mod 4 "
        ">>; hid u: W := t } for probes(1);",
        "type W = 0..7; hid x: W; assert { reveal x = 7 } [= { hid t: 0..3 := 0; << t := 3 * (x = "
        "7) >>; hid u: W := t } for probes(1);"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        ck_assert_int_eq(judge_with(ENGINE_AUTO, compile_or_fail(texts[i]), 0, 0).verdict,
                         i ? VERDICT_HOLDS : VERDICT_FAILS);
}
END_TEST

START_TEST(a_coin_that_is_seen_is_no_mask) {
    assert_all_hold(
        "type W = 0..7; hid x: W; proc Split(var s) { << xor(s) := x >> }"
        "assert not skip [= { hid s[2]: W; Split(s); reveal s[0]; hid t: W := s[1] } for probes(1);"
        "assert { reveal x > 3 } [= { hid s[2]: W; Split(s); hid b[i in 0..1]: bool := s[i] div 4;"
        "  reveal xor(b) } for probes(1);");
}
END_TEST

SUITE(circuits, one_prior_is_left_to_the_engines, a_leak_in_words_is_held_against_the_specification,
      a_coin_that_is_seen_is_no_mask, masked_results, masked_faults, random_programs,
      what_circuits_must_not_settle, probes_on_words)
