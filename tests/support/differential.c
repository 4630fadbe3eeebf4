// Whatever algebra decides must be what listing the states gives.
#include "tests/support/differential.h"

#include <string.h>

static void assert_agrees(const Judgement *judgement, const Judgement *listed, const char *tactic,
                          const char *text) {
    ck_assert_msg(judgement->verdict == listed->verdict, "%d, not %d, by %s in\n%s",
                  (int)judgement->verdict, (int)listed->verdict, tactic, text);
    for (size_t i = 0; i < judgement->measures.count; i++) {
        const Figure own = judgement->measures.items[i], exact = listed->measures.items[i];
        ck_assert_msg(own.side ? own.side * rat_compare(own.near, exact.near) >= 0
                               : !strcmp(own.text, exact.text),
                      "%s by %s in\n%s", own.text, tactic, text);
    }
}

static void compare_for(const Module *module, size_t observer, Census *census) {
    Judgement listed = {VERDICT_UNDECIDED};
    for (size_t row = 0; row <= COUNT_OF(tactics); row++) {
        const Tactic *tactic = row < COUNT_OF(tactics) ? &tactics[row] : NULL;
        const Judgement judgement = judge_by(tactic, module, observer);
        if (judgement.verdict == VERDICT_UNDECIDED) continue;
        if (listed.verdict == VERDICT_UNDECIDED)
            listed = judge_with(ENGINE_EXPLICIT, module, 0, observer);
        assert_agrees(&judgement, &listed, tactic ? tactic->name : "its own choice",
                      module->source->text);
        const bool holds = judgement.verdict == VERDICT_HOLDS;
        if (tactic)
            census->by_tactic[row][holds] += is_by_algebra(&judgement);
        else
            census->cases[judgement.verdict == VERDICT_ERROR ? FAULTY
                          : !is_by_algebra(&judgement)       ? LEFT_OVER
                          : holds                            ? PROVED
                                                             : REFUTED]++;
    }
}

void compare_engines(const char *text, Census *census) {
    const Module *module = compile_or_fail(text);
    for (size_t observer = 0; observer < observer_count(module->directives.items[0]); observer++)
        compare_for(module, observer, census);
}

void assert_each_tactic_settles(const Census *census, size_t proofs, size_t refutations) {
    static_assert(COUNT_OF(tactics) <= COUNT_OF(census->by_tactic), "a census counts each tactic");
    for (size_t row = 0; row < COUNT_OF(tactics); row++)
        ck_assert_msg(census->by_tactic[row][true] >= proofs &&
                          census->by_tactic[row][false] >= refutations,
                      "%s has proved %zu and refuted %zu", tactics[row].name,
                      census->by_tactic[row][true], census->by_tactic[row][false]);
}
