// The algebra of refinement on random programs, and the attacks on what breaks it.
#include "backend/attack/attack.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

// Each of P, Q and R hides more than the one before.
static void check_laws(Generator *generator, Census *census) {
    const char *declarations = random_declarations(generator), *first = random_program(generator);
    const char *second = random_program(generator), *leak = random_leak(generator);
    const char *context = random_program(generator), *condition = random_condition(generator);
    assert_all_hold(string_format(
        generator->arena,
        "%s proc First %s\nproc Second %s\nproc Context %s\n"
        "proc P { First; %s; Second } proc Q { First; Second } proc R { << Q >> }\n"
        "assert P = P; assert P [= Q [= R; assert P [= R; assert P [= << P >>;\n"
        "assert { Context; P } [= { Context; Q }; assert { P; Context } [= { R; Context };\n"
        "assert { if %s then P else Context fi } [= { if %s then R else Context fi };\n"
        "assert { P (+ 1/3) Context } [= { Q (+ 1/3) Context };\n"
        "assert { hid old: Secret := h; P; h := old } [= { hid old: Secret := h; R; h := old };\n"
        "assert P [= R by bayes; assert P [= R by shannon; assert P [= R by guessing;\n"
        "assert P [= R by guesswork(2/3); assert P [= R alone;\n"
        "check gain(P, -abs(h - w) for w in 0..3) >= gain(R, -abs(h - w) for w in 0..3);",
        declarations, first, second, context, leak, condition, condition));
    census->cases[0]++;
}

START_TEST(refinement_is_a_precongruence_that_no_measure_minds) {
    ck_assert_uint_ge(run_rounds(60, check_laws).cases[0], 60);
}
END_TEST

static bool holds(const Module *module, size_t directive) {
    return judge_with(ENGINE_AUTO, module, directive, 1).verdict == VERDICT_HOLDS;
}

// Unrelated leaks, so that the premises are not true by construction.
static void check_transitivity(Generator *generator, Census *census) {
    const char *declarations = random_declarations(generator);
    const char *p = random_leak(generator), *q = random_leak(generator),
               *r = random_leak(generator), *context = random_program(generator);
    const char *text = string_format(
        generator->arena,
        "%s proc P %s proc Q %s proc R %s proc C %s assert P [= Q [= R; assert P [= R;"
        "assert { C; P; C } [= { C; Q; C };",
        declarations, p, q, r, context);
    const Module *module = compile_or_fail(text);
    if (!holds(module, 0)) return;
    ck_assert_msg(holds(module, 3), "a context breaks\n%.3000s", text);
    if (!holds(module, 1)) return;
    ck_assert_msg(holds(module, 2), "not transitive:\n%.3000s", text);
    census->cases[0]++;
}

START_TEST(refinement_is_transitive) {
    ck_assert_uint_gt(run_rounds(400, check_transitivity).cases[0], 20);
}
END_TEST

static void replay_attack(Generator *generator, Census *census) {
    static const char *const relations[] = {"[=", "=", "[=", "~"};
    const char *declarations = random_declarations(generator), *prior = random_prior(generator);
    const size_t kind = random_choice(generator, COUNT_OF(relations));
    const char *clause = random_choice(generator, 4)           ? prior
                         : kind || random_choice(generator, 2) ? " alone"
                                                               : " by bayes";
    const char *text = string_format(generator->arena, "%s assert %s%s;", declarations,
                                     random_claim(generator, relations[kind]), clause);
    const Module *module = compile_or_fail(text);
    const Directive *claim = module->directives.items[0];
    const size_t observer = random_choice(generator, 2);
    const Judgement judgement = judge_with(random_choice(generator, 2)   ? ENGINE_EXPLICIT
                                           : random_choice(generator, 2) ? ENGINE_SYMBOLIC
                                                                         : ENGINE_ALGEBRAIC,
                                           module, 0, observer);
    ck_assert_msg(judgement.verdict != VERDICT_ERROR, "%s in\n%.3000s", judgement.halt.message,
                  text);
    if (judgement.verdict != VERDICT_FAILS || (claim->by && !judgement.example)) return;
    ck_assert_msg(judgement.example, "no example for\n%.3000s", text);
    assert_all_hold(attack_source(
        generator->arena, module,
        &(Failure){claim, &claim->observers.items[observer], judgement.example, .probed = NULL}));
    census->cases[judgement.example->story]++;
    census->cases[STORY_GAIN + 1] += claim->alone;
}

START_TEST(every_attack_replays) {
    const Census census = run_rounds(900, replay_attack);
    ck_assert(census.cases[STORY_FUNCTIONAL] > 20 && census.cases[STORY_PAIR] > 100 &&
              census.cases[STORY_GAIN] > 2);
    ck_assert_uint_gt(census.cases[STORY_GAIN + 1], 20);
}
END_TEST

// One secret, overwritten: the case in which `alone` is weaker than the default.
static void check_alone(Generator *generator, Census *census) {
    static const char *const leaks[] = {"skip", "reveal h", "reveal h = 0", "reveal h (+) 0",
                                        "reveal h = 1 (+ 1/3) h = 2"};
    static const char *const ends[] = {"h := 0",       "h := h div 2",          "h :in {0, 1}",
                                       "h := h (+) 0", "{h := 0} (+) {h := 1}", "h := min(h, 1)"};
    const char *end = ends[random_choice(generator, COUNT_OF(ends))];
    const char *spec = leaks[random_choice(generator, COUNT_OF(leaks))],
               *impl = leaks[random_choice(generator, COUNT_OF(leaks))];
    const char *relation = random_choice(generator, 2) ? "[=" : "=";
    Text text = {.arena = generator->arena};
    text_printf(
        &text,
        "hid h: 0..2; proc S { %s; %s } proc I { %s; %s } assert S %s I; assert S %s I alone;",
        spec, end, impl, end, relation, relation);
    for (size_t k = 1; k < 64; k++)
        text_printf(
            &text, "assert S %s I given { h :in {d for d in 0..2 where (%zu div 4**d mod 4)**2} };",
            relation, k);
    const Module *module = compile_or_fail(text_string(&text));
    const Judgement usual = judge_with(ENGINE_AUTO, module, 0, 0),
                    alone = judge_with(ENGINE_AUTO, module, 1, 0);
    bool at_every_prior = true;
    for (size_t d = 2; d < module->directives.count; d++)
        at_every_prior &= judge_with(ENGINE_AUTO, module, d, 0).verdict == VERDICT_HOLDS;
    ck_assert_msg(at_every_prior == (alone.verdict != VERDICT_FAILS), "%.200s", text_string(&text));
    ck_assert(usual.holds_alone ==
              (usual.verdict == VERDICT_FAILS && alone.verdict == VERDICT_HOLDS));
    census->cases[alone.verdict]++;
    census->cases[VERDICT_ERROR] += usual.holds_alone;
}

START_TEST(alone_means_every_prior_over_the_declared_variables) {
    const Census census = run_rounds(150, check_alone);
    ck_assert(census.cases[VERDICT_HOLDS] > 30 && census.cases[VERDICT_FAILS] > 20 &&
              census.cases[VERDICT_ERROR] > 20);
    assert_all_hold("hid h, other: bool; assert not { h := 0 } [= { reveal h; h := 0 } alone;");
}
END_TEST

SUITE(laws, refinement_is_a_precongruence_that_no_measure_minds, refinement_is_transitive,
      every_attack_replays, alone_means_every_prior_over_the_declared_variables)
