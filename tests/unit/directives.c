// A directive's result does not depend on the others in its file, however alike they read.
#include "tests/support/harness.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"
#include <string.h>

enum { DIRECTIVES = 5 };

static const char *random_directive(Generator *generator) {
    const char *program = random_pick(
        generator, "{ reveal h = K }|{ reveal max(h, K) }|Leak|{ h := K; Leak }|{ reveal h = K }");
    const char *prior = random_pick(generator, "|| assuming h != K| given { h := K (+) 2 }");
    const char *claim =
        random_choice(generator, 2)
            ? string_format(generator->arena, "print bayes(%s)", program)
            : string_format(generator->arena, "assert { reveal h = 1 } [= %s", program);
    return string_format(generator->arena, "%s%s%s;\n", claim,
                         random_pick(generator, "| for A| for outsider"), prior);
}

static Judgement judge_cached(Cache *cache, const Module *module, size_t number) {
    const Directive *directive = module->directives.items[number];
    return prove(arena_new(), (Claim){module, directive, directive->observers.items},
                 (Wants){.example = true}, (Limits){ENGINE_EXPLICIT, .cache = cache});
}

// The declarations between the directives change what the same text means.
static void results_are_independent(Generator *generator, Census *census) {
    static const char *const HEAD =
        "agent A; const K = 1; hid h: 0..2; proc Leak { reveal h > K }\n";
    const char *declarations[] = {"", "def max(a, b) = a - b;\n", "hid spare: bool;\n",
                                  "vis{A} outsider_too: bool;\n", "agent outsider;\n"},
               *directives[DIRECTIVES];
    Text whole = {.arena = generator->arena};
    text_add(&whole, HEAD);
    for (size_t d = 0; d < DIRECTIVES; d++) {
        if (random_choice(generator, 3) == 0) declarations[d] = "";
        directives[d] = d && random_choice(generator, 2) ? directives[random_choice(generator, d)]
                                                         : random_directive(generator);
        text_printf(&whole, "%s%s", declarations[d], directives[d]);
    }
    const Module *module = compile_or_fail(text_string(&whole));
    Cache *cache = cache_new((size_t)1 << 24);
    for (size_t d = 0; d < DIRECTIVES; d++) {
        Text single = {.arena = generator->arena};
        text_add(&single, HEAD);
        for (size_t i = 0; i < DIRECTIVES; i++)
            text_printf(&single, "%s%s", declarations[i], i == d ? directives[d] : "");
        const Judgement together = judge_cached(cache, module, d),
                        alone = judge_cached(NULL, compile_or_fail(text_string(&single)), 0);
        ck_assert_msg(together.verdict == alone.verdict &&
                          (!alone.value.text || !strcmp(alone.value.text, together.value.text)),
                      "directive %zu of\n%s", d, text_string(&whole));
        census->cases[together.verdict == VERDICT_HOLDS]++;
    }
    size_t runs = 0, hits = 0;
    cache_counts(cache, &runs, &hits);
    census->cases[2] += hits;
    cache_free(cache);
}

START_TEST(each_directive_stands_alone) {
    const Census census = run_rounds(150, results_are_independent);
    for (size_t kind = 0; kind < 3; kind++) ck_assert_uint_ge(census.cases[kind], 20);
}
END_TEST

SUITE(directives, each_directive_stands_alone)
