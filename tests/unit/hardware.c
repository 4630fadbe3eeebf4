// Uniform shares against brute force, and test benches that no one probes.
#include <string.h>

#include "tests/support/gadgets.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

static void compare_uniformity(Generator *generator, Census *census) {
    const char *path = scratch_file(generator->arena, "");
    const Gadget *gadget =
        random_choice(generator, 3) ? random_gadget(generator) : random_bench(generator, path);
    const char *text =
        string_format(generator->arena, "%s check uniform_shares(Gadget);", gadget_source(gadget));
    const Judgement judgement = judge_with(ENGINE_AUTO, compile_or_fail(text), 0, 0);
    remove(path);
    const bool is_uniform = has_uniform_shares(gadget);
    ck_assert_msg(judgement.verdict == (is_uniform ? VERDICT_HOLDS : VERDICT_FAILS), "%s", text);
    const Rat *likelihoods = judgement.uniformities.items[0].likelihoods;
    ck_assert(is_uniform || !rat_equal(likelihoods[0], likelihoods[1]));
    census->cases[is_uniform]++;
}

START_TEST(uniform_shares) {
    const Census census = run_rounds(120, compare_uniformity);
    ck_assert(census.cases[0] >= 20 && census.cases[1] >= 20);
}
END_TEST

static bool has_unmasked(const Judgement *judgement) {
    for (size_t i = 0; i < judgement->tactics.count; i++)
        if (!strcmp(judgement->tactics.items[i].name, "unmask")) return true;
    return false;
}

// The census counts the verdicts, with the masks and without them.
static void compare_results(Generator *generator, Census *census) {
    const char *path = scratch_file(generator->arena, ""),
               *source = gadget_source(random_bench(generator, path));
    const char *claim = random_filling(
        generator,
        "assert { z := `x|false|false|uniform(bool)` } `~|[=` { hid u[N], v[N], w[N]: Z := 0;"
        "<< xor(u) := x; xor(v) := y >>; Work(w, u, v); z := xor(w);"
        "`skip|skip|vis{A} seen: Z := w[0]|reveal w[1]` } for `A|outsider`;");
    const char *text = string_format(generator->arena, "%s agent A; hid z: Z; %s", source, claim);
    const Module *module = compile_or_fail(text);
    remove(path);
    const Judgement judgement = judge_with(ENGINE_AUTO, module, 0, 0);
    ck_assert_msg(is_decided(&judgement) &&
                      judgement.verdict == judge_with(ENGINE_EXPLICIT, module, 0, 0).verdict,
                  "%s", text);
    census->cases[2 * has_unmasked(&judgement) + (judgement.verdict == VERDICT_HOLDS)]++;
}

START_TEST(results_without_masks) {
    const Census census = run_rounds(300, compare_results);
    for (size_t kind = 0; kind < 4; kind++) ck_assert_uint_ge(census.cases[kind], 5);
}
END_TEST

// The output is the input of the cycle before, and nothing reads the second input.
static const Module *compile_with_delay(const char *text) {
    Arena *arena = arena_new();
    const char *path = scratch_file(
        arena,
        "{\"modules\": {\"delay\": {\"ports\": {\"clk\": {\"direction\": \"input\", \"bits\": [2]},"
        "\"d\": {\"direction\": \"input\", \"bits\": [3]}, \"idle\": {\"direction\": \"input\", "
        "\"bits\": [5, 6]},"
        "\"q\": {\"direction\": \"output\", \"bits\": [4]}}, \"netnames\": {}, \"cells\": {\"f\":"
        "{\"type\": \"$_DFF_P_\", \"connections\": {\"C\": [2], \"D\": [3], \"Q\": [4]}}}}}}");
    const Module *module =
        compile_or_fail(string_format(arena, "const Delay = netlist(\"%s\"); %s", path, text));
    remove(path);
    return module;
}

START_TEST(an_input_that_nothing_reads_must_still_fit) {
    const Module *module =
        compile_with_delay("assert skip ~ { hid u: Delay; u(d: 0, idle: {0..4}) }; assert skip ~ { "
                           "hid u: Delay; u(d: 0, idle: {0..3}) };");
    ck_assert(judge_with(ENGINE_AUTO, module, 0, 0).verdict == VERDICT_ERROR);
    ck_assert(judge_with(ENGINE_AUTO, module, 1, 0).verdict == VERDICT_HOLDS);
}
END_TEST

START_TEST(a_claim_covers_each_power_up_value) {
    const Module *module = compile_with_delay(
        "hid x, y: bool; proc First { hid u: Delay; u(d: x, idle: 0); y := u.q }"
        "proc Other { hid u: Delay; u(d: x, idle: 0); y := u.q }"
        "proc Shown { First; reveal x and y }"
        "assert First = First; check prob(First, y) <= 1; check bayes(Shown, x) >= 1/2;"
        "assert { y := uniform(bool) } ~ First; assert First ~ Other; check prob(First, y) = 1/2;"
        "check bayes(Shown, x) <= 3/4; assert First [= Shown within 1/4 given skip;"
        "assert { y := false } ~ { First; hid t: bool := y; First; y := y xor t };");
    for (size_t i = 0; i < module->directives.count; i++)
        ck_assert_msg(judge_with(ENGINE_AUTO, module, i, 0).verdict ==
                          (i < 3 ? VERDICT_HOLDS : VERDICT_FAILS),
                      "%s", module->directives.items[i]->text);
}
END_TEST

SUITE(hardware, uniform_shares, results_without_masks, an_input_that_nothing_reads_must_still_fit,
      a_claim_covers_each_power_up_value)
