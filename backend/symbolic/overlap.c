// Upper bounds on a distance: how far a given simulator errs, from the start that is worst for it.
//
// The error is 1 less the overlap of the faked runs with the real ones: what the simulator leaves
// unsaid, and what it says too often. Where the real runs still have coins, the faked ones get them
// too, and the overlap with the coins is at most that without.
#include "backend/symbolic/gap.h"

Dd views_of(const Gap *gap, const Law *law) {
    Dd views = dd_apply(gap->dd, DD_RATIO, law->chances, gap->share);
    return dd_try_sum(gap->dd, &views, gap->finals, USUAL_PATIENCE) ? views : DD_ZERO;
}

static Variables without(const Gap *gap, Variables all, Variables some) {
    Arena *arena = gap->space->words.arena;
    bool *is_out = NEW_ARRAY(arena, bool, dd_variable_count(gap->dd));
    for (size_t i = 0; i < some.count; i++) is_out[some.items[i]] = true;
    Variables rest = {0};
    for (size_t i = 0; i < all.count; i++)
        if (!is_out[all.items[i]]) PUSH(arena, rest, all.items[i]);
    assert(rest.count + some.count == all.count);
    return rest;
}

// Any spread that sums to 1 would be sound. The coins' own, given all but the end, loses least.
Match match_of(const Gap *gap, Law spec, Law impl) {
    Diagrams *dd = gap->dd;
    const Variables coins = without(gap, impl.unsummed, spec.unsummed);
    Match match = {spec, impl,
                   dd_apply(dd, DD_RATIO, DD_ONE, dd_abstract(dd, DD_ADD, DD_ONE, coins))};
    const Dd joint = coins.count ? views_of(gap, &impl) : DD_ZERO;
    Dd sum = joint;
    if (dd_try_sum(dd, &sum, coins, USUAL_PATIENCE))
        match.spread =
            dd_if(dd, dd_nonzero(dd, sum), dd_apply(dd, DD_RATIO, joint, sum), match.spread);
    return match;
}

const bool *weigh_simulator(Gap *gap, const Match *match, Dd simulator, DistanceBasis basis) {
    Diagrams *dd = gap->dd;
    Space *space = gap->space;
    const Law *spec = &match->spec, *impl = &match->impl;
    simulator = dd_abstract(dd, DD_MAX, dd_apply(dd, DD_MAX, simulator, DD_ZERO),
                            variables_join(space, space->hidden, impl->unsummed));
    Dd said = simulator;
    if (!dd_try_sum(dd, &said, impl->observed, USUAL_PATIENCE)) return NULL;
    simulator = dd_apply(dd, DD_RATIO, simulator, dd_apply(dd, DD_MAX, said, DD_ONE));
    Dd faked = dd_and(dd, spec->chances, simulator),
       unsaid = dd_and(dd, spec->chances, dd_excess(dd, DD_ONE, said));
    if (!dd_try_sum(dd, &faked, spec->observed, USUAL_PATIENCE) ||
        !dd_try_sum(dd, &unsaid, spec->observed, USUAL_PATIENCE))
        return NULL;
    const Dd surplus = dd_excess(dd, dd_and(dd, faked, match->spread), impl->chances);
    // What is unsaid depends on none of these, and must count only once in the sum over them.
    const Dd once = dd_agrees(
        dd, variables_join(space, impl->observed, without(gap, impl->unsummed, spec->unsummed)),
        NULL);
    const Peak error = highest_sum(gap, dd_apply(dd, DD_ADD, surplus, dd_and(dd, unsaid, once)),
                                   own_variables(gap, impl));
    if (rat_compare(error.bound, gap->upper) < 0) {
        gap->upper = error.bound;
        gap->upper_basis = basis;
    }
    return error.start;
}
