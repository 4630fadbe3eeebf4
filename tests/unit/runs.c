// Single runs, against the exact distribution of the reference interpreter.
#include <math.h>

#include "tests/support/generator.h"
#include "tests/support/reference.h"
#include "tests/unit/suites.h"

enum { PROGRAMS = 120, SEEDS = 200 };

static bool ends_as(const Reference *reference, World world, State end) {
    for (size_t i = 0; i < end.count; i++)
        if (!rat_equal(world.values[reference_slot(reference, end.items[i].cell)],
                       end.items[i].value))
            return false;
    return true;
}

static double chance_of(const Reference *reference, Inners inners, State end) {
    double chance = 0;
    for (size_t i = 0; i < inners.count; i++)
        for (size_t w = 0; w < inners.items[i].count; w++)
            if (ends_as(reference, inners.items[i].items[w], end))
                chance += rat_approximate(inners.items[i].items[w].probability);
    return chance;
}

static bool is_same_end(State a, State b) {
    for (size_t i = 0; i < a.count; i++)
        if (!rat_equal(a.items[i].value, b.items[i].value)) return false;
    return true;
}

// Every end is possible, and comes about as often as it should. Returns whether they differ.
static bool check_ends(Reference *reference, Inners inners, const char *text) {
    State ends[SEEDS];
    for (size_t seed = 0; seed < SEEDS; seed++) {
        const Judgement judgement = judge_within(
            (Limits){0}, (Wants){.run_length = 8, .seed = seed}, reference->module, 0, 0);
        ck_assert_msg(judgement.verdict == VERDICT_HOLDS, "no run of %s", text);
        ends[seed] = judgement.journal->end;
    }
    bool varies = false;
    for (size_t k = 0; k < SEEDS; k += 10) {
        const double chance = chance_of(reference, inners, ends[k]);
        double count = 0;
        for (size_t i = 0; i < SEEDS; i++) count += is_same_end(ends[k], ends[i]);
        ck_assert_msg(chance > 0 && fabs(count - SEEDS * chance) <=
                                        3 + 4.5 * sqrt(SEEDS * chance * fabs(1 - chance)),
                      "%g runs at chance %g in %s", count, chance, text);
        varies |= count < SEEDS;
    }
    return varies;
}

START_TEST(ends_follow_the_exact_distribution) {
    Generator generator = {arena_new(), 23};
    size_t varied = 0;
    for (size_t n = 0; n < PROGRAMS; n++) {
        const char *declarations = random_declarations(&generator),
                   *program = random_program(&generator);
        const char *text = string_format(generator.arena, "%s run %s %s;", declarations, program,
                                         random_prior(&generator));
        const Module *module = compile_or_fail(text);
        Reference reference = {generator.arena, module, module->directives.items[0], &the_outsider};
        const Inners inners = reference_run(&reference, reference.directive->spec);
        if (reference.end == REFERENCE_DONE && inners.count)
            varied += check_ends(&reference, inners, text);
    }
    ck_assert_uint_gt(varied, PROGRAMS / 2);
}

SUITE(runs, ends_follow_the_exact_distribution)
