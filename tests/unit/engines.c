// The explicit engine against the reference interpreter, and the symbolic one against the explicit.
#include "tests/support/reference.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

static Verdict verdict_for(ReferenceEnd end, bool holds) {
    if (end) return end == REFERENCE_FAULT ? VERDICT_ERROR : VERDICT_UNDECIDED;
    return holds ? VERDICT_HOLDS : VERDICT_FAILS;
}

// The table of a `show`, as the reference interpreter would have it.
static Inners inners_of(Arena *arena, const Reference *reference, const Table *table) {
    Inners inners = {0};
    for (size_t i = 0; i < table->inners.count; i++) {
        const Inner *inner = &table->inners.items[i];
        Worlds worlds = {0};
        for (size_t s = 0; s < inner->hidden.count; s++) {
            Rat *values = rat_zeros(arena, reference->slots);
            const State parts[] = {inner->visible, inner->hidden.items[s].state};
            for (size_t p = 0; p < 2; p++)
                for (size_t k = 0; k < parts[p].count; k++)
                    values[reference_slot(reference, parts[p].items[k].cell)] =
                        parts[p].items[k].value;
            PUSH(arena, worlds,
                 (World){values,
                         rat_mul(arena, inner->probability, inner->hidden.items[s].probability)});
        }
        PUSH(arena, inners, worlds);
    }
    return inners;
}

static void compare_hypers(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const char *declarations = random_declarations(generator), *prior = random_prior(generator);
    generator->careless = true;
    const char *program = random_program(generator);
    const char *text = string_format(arena, "%s show %s%s;\nprint bayes(%s)%s;", declarations,
                                     program, prior, program, prior);
    const Module *module = compile_or_fail(text);
    const Directive *show = module->directives.items[0];
    const size_t observer = random_choice(generator, 2);
    Reference reference = {arena, module, show, &show->observers.items[observer],
                           .end = REFERENCE_DONE};
    const Inners expected = reference_run(&reference, show->spec);
    const Judgement shown = judge_with(ENGINE_EXPLICIT, module, 0, observer),
                    printed = judge_with(ENGINE_EXPLICIT, module, 1, observer);
    ck_assert_msg(shown.verdict == verdict_for(reference.end, true) &&
                      printed.verdict == shown.verdict,
                  "verdicts differ on\n%.3000s", text);
    census->cases[shown.verdict]++;
    if (reference.end) return;
    ck_assert_msg(
        hyper_equal(reference_hyper(&reference, expected, false),
                    reference_hyper(&reference, inners_of(arena, &reference, shown.table), false)),
        "hypers differ on\n%.3000s", text);
    ck_assert_str_eq(printed.value.text, rat_string(arena, reference_bayes(&reference, expected)));
}

START_TEST(hypers_match_the_reference) {
    const Census census = run_rounds(700, compare_hypers);
    ck_assert(census.cases[VERDICT_HOLDS] > 400 && census.cases[VERDICT_ERROR] > 30 &&
              census.cases[VERDICT_UNDECIDED] > 0);
}
END_TEST

// The reference keeps a copy of every global, so this tests each cell that a frame leaves out.
static void compare_verdicts(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const char *declarations = random_declarations(generator), *prior = random_prior(generator);
    const char *text =
        string_format(arena, "%s assert %s%s;", declarations, random_claim(generator, "[="), prior);
    const Module *module = compile_or_fail(text);
    const Directive *claim = module->directives.items[0];
    const size_t observer = random_choice(generator, 2);
    Reference reference = {arena, module, claim, &claim->observers.items[observer],
                           .end = REFERENCE_DONE};
    const Hyper *spec =
        reference_hyper(&reference, reference_run(&reference, claim->spec), !claim->given);
    const Hyper *impl =
        reference_hyper(&reference, reference_run(&reference, claim->impl), !claim->given);
    const Decision expected = refine(arena, spec, impl, EFFORT_FULL);
    ck_assert(certificate_is_valid(spec, impl, &expected.certificate));
    const Verdict verdict = judge_with(ENGINE_EXPLICIT, module, 0, observer).verdict;
    ck_assert_msg(verdict == verdict_for(reference.end, expected.certificate.refines),
                  "verdicts differ on\n%.3000s", text);
    census->cases[verdict]++;
}

START_TEST(verdicts_match_the_reference) {
    const Census census = run_rounds(500, compare_verdicts);
    ck_assert(census.cases[VERDICT_HOLDS] > 150 && census.cases[VERDICT_FAILS] > 100);
}
END_TEST

enum { UNANSWERED = VERDICT_ERROR + 1 };

static void compare_engines_on(const char *text, size_t observer, Census *census) {
    const Module *module = compile_or_fail(text);
    for (size_t d = 0; d < module->directives.count; d++) {
        const Judgement listed = judge_with(ENGINE_EXPLICIT, module, d, observer),
                        drawn = judge_with(ENGINE_SYMBOLIC, module, d, observer);
        const bool answered = drawn.verdict != VERDICT_UNDECIDED;
        census->cases[answered ? drawn.verdict : UNANSWERED]++;
        // After an endless loop the explicit engine stops, where the other may meet a second
        // program's fault.
        if (!answered || (listed.verdict == VERDICT_UNDECIDED && drawn.verdict == VERDICT_ERROR))
            continue;
        ck_assert_msg(drawn.verdict == listed.verdict && drawn.equal == listed.equal,
                      "directive %zu differs on\n%.3000s", d, text);
        ck_assert(!drawn.example == !listed.example && (!drawn.example || drawn.example->replayed));
        ck_assert_pstr_eq(drawn.value.text, listed.value.text);
    }
}

static void compare_relations(Generator *generator, Census *census) {
    static const char *const relations[] = {"[=", "[=", "=", "[<", "~"};
    const char *declarations = random_declarations(generator), *prior = random_prior(generator);
    generator->careless = random_choice(generator, 2);
    const char *claim =
        random_claim(generator, relations[random_choice(generator, COUNT_OF(relations))]);
    compare_engines_on(
        string_format(generator->arena, "%s assert %s%s;", declarations, claim, prior),
        random_choice(generator, 2), census);
}

START_TEST(the_engines_agree_on_relations) {
    const Census census = run_rounds(1000, compare_relations);
    ck_assert(census.cases[VERDICT_HOLDS] > 200 && census.cases[VERDICT_FAILS] > 200 &&
              census.cases[VERDICT_ERROR] > 15);
    ck_assert_uint_lt(census.cases[UNANSWERED],
                      census.cases[VERDICT_HOLDS] + census.cases[VERDICT_FAILS]);
}
END_TEST

static void compare_measures(Generator *generator, Census *census) {
    const char *declarations = random_declarations(generator), *prior = random_prior(generator);
    generator->careless = true;
    const char *program = random_program(generator), *condition = random_condition(generator);
    compare_engines_on(string_format(generator->arena,
                                     "%s proc P %s\nprint bayes(P)%s; print bayes(P, h / 2, %s)%s; "
                                     "print prob(P, %s)%s; print expect(P, h - v)%s;",
                                     declarations, program, prior, condition, prior, condition,
                                     prior, prior),
                       random_choice(generator, 2), census);
}

START_TEST(the_engines_agree_on_measures) {
    const Census census = run_rounds(400, compare_measures);
    ck_assert(census.cases[VERDICT_HOLDS] > 1000 && census.cases[VERDICT_ERROR] > 50);
    ck_assert_uint_lt(census.cases[UNANSWERED], census.cases[VERDICT_HOLDS] / 20);
}
END_TEST

static void compare_on_words(Generator *generator, Census *census) {
    const char *first = random_word_statement(generator),
               *second = random_word_statement(generator);
    compare_engines_on(string_format(generator->arena,
                                     WORD_DECLARATIONS
                                     "proc P { %s } proc Q { P; %s }\n"
                                     "assert Q [< P; assert P [= Q; print bayes(Q, x div 4);",
                                     first, second),
                       0, census);
}

START_TEST(the_engines_agree_on_words) {
    const Census census = run_rounds(100, compare_on_words);
    ck_assert(census.cases[VERDICT_HOLDS] > 130 && census.cases[VERDICT_FAILS] > 70);
}
END_TEST

START_TEST(wide_words_need_no_listing) {
    assert_all_hold(
        "type Word = 0..2**64 - 1; hid x, y: Word; hid odd: 0..10**18;"
        "assert skip = { hid pad: Word; reveal x xor pad };"
        "assert skip = { hid pad: Word; reveal (x + pad) mod 2**64 };"
        "assert { reveal x xor y } = { hid pad: Word; reveal x xor pad; reveal y xor pad };"
        "assert { reveal x < y } = { reveal (x - y) div 2**64 };"
        "assert not skip [= { hid pad: 0..2**63 - 1; reveal x xor pad };"
        "check prob(skip, x < y) = (1 - 1 / 2**64) / 2 and expect(skip, odd) = 10**18 / 2;"
        "check bayes({ reveal x div 2**8 }, x) = 1/256 and prob(skip, odd mod 3 = 2) = (10**18 - "
        "1) / 3 / (10**18 + 1);"
        "check shannon({ x := 2**63 + 5 (+) 1; y := x (+) 2**64 - 1; reveal y }, x, y) = 1/2;");
}
END_TEST

START_TEST(wide_words_may_be_shifted_and_added) {
    assert_all_hold("const H = 2**32; const Q = 2**64; type Word = 0..Q-1; hid x, y: Word;"
                    "assert { reveal x div H } [< { reveal x div 2**40 };"
                    "assert not { reveal x div H } [= { reveal x mod H };"
                    "assert { reveal x } = { reveal x div H, x mod H };"
                    "assert { reveal x, y } = { reveal x * Q + y };"
                    "assert skip = { hid pad: 0..H-1; reveal (x div H) xor pad };"
                    "assert { reveal x mod H } [< { reveal x mod H mod 2**20 };"
                    "assert { reveal x } [< { reveal (x div H) xor (x mod H) };"
                    "assert skip = { for i in 1..4 do x := x * 2**16 mod Q + x div 2**48 od };"
                    "check bayes({ reveal x div H }, x div 2**16) = 1 / 2**16;"
                    "assert not skip [= { hid pad: Word; reveal x + pad };"
                    "assert { reveal x } [< { hid pad: Word; reveal x - pad };"
                    "assert { reveal (x + y) mod Q } ="
                    "  { hid pad: Word; reveal (x + pad) mod Q; reveal (y - pad) mod Q };");
}
END_TEST

SUITE(engines, hypers_match_the_reference, verdicts_match_the_reference,
      the_engines_agree_on_relations, the_engines_agree_on_measures, the_engines_agree_on_words,
      wide_words_need_no_listing, wide_words_may_be_shifted_and_added)
