// Upper bounds on a distance: simulators, and how far each errs.
//
// A simulator gives the probability of the implementation's observations for each *class*: a
// visible state with the specification's observations. Only `weigh` must be right. The rest makes
// candidates from some likelihood of those observations in the states of the class.
#include "backend/symbolic/gap.h"

typedef struct {
    Gap *gap;
    Diagrams *dd;
    Dd spread; // a distribution of the unsummed coins, for each input and observation
    DdVector weighed;
} Search;

// From each input, the probability of the implementation's observations and unsummed coins.
static bool find_views(const Gap *gap, Dd *views) {
    *views = dd_apply(gap->dd, DD_RATIO, gap->impl.chances, gap->share);
    return dd_try_sum(gap->dd, views, gap->finals, USUAL_PATIENCE);
}

// Any distribution would be sound. The coins' own, once she has seen her part, loses least.
static Dd spread_of(const Gap *gap) {
    Diagrams *dd = gap->dd;
    const Variables coins = gap->impl.unsummed;
    const Dd even = dd_apply(dd, DD_RATIO, DD_ONE, dd_abstract(dd, DD_ADD, DD_ONE, coins));
    Dd joint = DD_ZERO;
    if (!coins.count || !find_views(gap, &joint)) return even;
    Dd views = joint;
    if (!dd_try_sum(dd, &views, coins, USUAL_PATIENCE)) return even;
    return dd_if(dd, dd_nonzero(dd, views), dd_apply(dd, DD_RATIO, joint, views), even);
}

static bool is_new(Search *search, Dd simulator) {
    for (size_t i = 0; i < search->weighed.count; i++)
        if (search->weighed.items[i] == simulator) return false;
    PUSH(search->gap->space->words.arena, search->weighed, simulator);
    return true;
}

// The error is what the simulator leaves unsaid, and what it says too often. It is first made
// blind to the hidden state, and scaled down where it sums to over 1.
static const bool *weigh(Search *search, Dd simulator, DistanceBasis basis) {
    Gap *gap = search->gap;
    Diagrams *dd = search->dd;
    simulator = dd_abstract(dd, DD_MAX, dd_apply(dd, DD_MAX, simulator, DD_ZERO),
                            variables_join(gap->space, gap->space->hidden, gap->impl.unsummed));
    Dd said = simulator;
    if (!is_new(search, simulator) || !dd_try_sum(dd, &said, gap->impl.observed, USUAL_PATIENCE))
        return NULL;
    simulator = dd_apply(dd, DD_RATIO, simulator, dd_apply(dd, DD_MAX, said, DD_ONE));
    Dd faked = dd_and(dd, gap->spec.chances, simulator),
       unsaid = dd_and(dd, gap->spec.chances, gap_excess(gap, DD_ONE, said));
    if (!dd_try_sum(dd, &faked, gap->spec.observed, USUAL_PATIENCE) ||
        !dd_try_sum(dd, &unsaid, gap->spec.observed, USUAL_PATIENCE))
        return NULL;
    const Variables others = variables_join(gap->space, gap->impl.observed, gap->impl.unsummed);
    const Dd surplus = gap_excess(gap, dd_and(dd, faked, search->spread), gap->impl.chances),
             once = dd_agrees(dd, others, NULL);
    const Peak error =
        highest_sum(gap, dd_apply(dd, DD_ADD, surplus, dd_and(dd, unsaid, once)), others);
    if (rat_compare(error.bound, gap->upper) < 0) {
        gap->upper = error.bound;
        gap->upper_basis = basis;
    }
    return error.start;
}

static Dd greatest_among(const Gap *gap, Dd members, Dd likelihoods) {
    return dd_abstract(gap->dd, DD_MAX, dd_and(gap->dd, members, likelihoods), gap->space->hidden);
}

static Dd least_among(const Gap *gap, Dd members, Dd likelihoods) {
    return gap_excess(gap, greatest_among(gap, members, DD_ONE),
                      greatest_among(gap, members, gap_excess(gap, DD_ONE, likelihoods)));
}

// The least likelihoods, raised towards the greatest as far as a sum of 1 allows.
static Dd midway_among(const Gap *gap, Dd members, Dd likelihoods) {
    Diagrams *dd = gap->dd;
    const Dd least = least_among(gap, members, likelihoods),
             room = gap_excess(gap, greatest_among(gap, members, likelihoods), least);
    Dd used = least, all_room = room;
    if (!dd_try_sum(dd, &used, gap->impl.observed, USUAL_PATIENCE) ||
        !dd_try_sum(dd, &all_room, gap->impl.observed, USUAL_PATIENCE))
        return least;
    const Dd part = dd_apply(dd, DD_RATIO, gap_excess(gap, DD_ONE, used), all_room);
    return dd_apply(dd, DD_ADD, least, dd_and(dd, room, part));
}

// Those of one member of each class.
static Dd first_among(const Gap *gap, Dd members, Dd likelihoods) {
    Diagrams *dd = gap->dd;
    const Variables hidden = dd_in_order(gap->space->words.arena, dd, gap->space->hidden);
    for (size_t i = hidden.count; i-- > 0;) {
        const Dd low = dd_if(dd, dd_variable(dd, hidden.items[i]), DD_ZERO, members);
        members = dd_if(dd, dd_abstract(dd, DD_MAX, low, hidden), low, members);
    }
    return greatest_among(gap, members, likelihoods);
}

// Their mean over the class, which suits a single prior.
static Dd mean_among(const Gap *gap, Dd members, Dd likelihoods) {
    Diagrams *dd = gap->dd;
    Dd weights = dd_and(dd, members, gap->spec.chances), sum = dd_and(dd, weights, likelihoods);
    return dd_try_sum(dd, &sum, gap->space->hidden, USUAL_PATIENCE) &&
                   dd_try_sum(dd, &weights, gap->space->hidden, USUAL_PATIENCE)
               ? dd_apply(dd, DD_RATIO, sum, weights)
               : DD_ZERO;
}

// The implementation's chances over those that `law` gives the state; 0 if that is too dear.
static Dd likelihoods_by(const Gap *gap, const Law *law) {
    Dd effect = law->chances;
    return !gap->impl.unsummed.count && dd_try_sum(gap->dd, &effect, law->observed, USUAL_PATIENCE)
               ? dd_apply(gap->dd, DD_RATIO, gap->impl.chances, effect)
               : DD_ZERO;
}

// The same from each input, however the run ends.
static Dd likelihoods_by_input(const Gap *gap) {
    Dd views = DD_ZERO;
    return find_views(gap, &views) &&
                   dd_try_sum(gap->dd, &views, gap->impl.unsummed, USUAL_PATIENCE)
               ? views
               : DD_ZERO;
}

// Passes on what the specification shows, bit for bit.
static Dd echo(const Gap *gap) {
    Diagrams *dd = gap->dd;
    const Variables from = gap->spec.observed, to = gap->impl.observed;
    Dd same = DD_ONE;
    for (size_t i = 0; i < from.count && i < to.count; i++)
        same = dd_if(
            dd, dd_apply(dd, DD_XOR, dd_variable(dd, from.items[i]), dd_variable(dd, to.items[i])),
            DD_ZERO, same);
    return same;
}

const bool *try_least_simulator(Gap *gap) {
    const Dd likelihoods = likelihoods_by(gap, &gap->spec);
    if (likelihoods == DD_ZERO) return NULL;
    return weigh(&(Search){gap, gap->dd, DD_ONE},
                 least_among(gap, dd_nonzero(gap->dd, gap->spec.chances), likelihoods),
                 BASIS_UPPER_BOUND);
}

static void try_simulator(Search *search, Dd simulator) {
    try_bets_from(search->gap, weigh(search, simulator, BASIS_SIMULATOR));
}

static void try_likelihoods(Search *search, Dd likelihoods) {
    static Dd (*const recipes[])(const Gap *, Dd, Dd) = {midway_among, first_among, mean_among};
    const Gap *gap = search->gap;
    Diagrams *dd = search->dd;
    const Dd members =
        dd_and(dd, dd_nonzero(dd, gap->spec.chances),
               dd_abstract(dd, DD_MAX, dd_nonzero(dd, likelihoods), gap->impl.observed));
    for (size_t i = 0; i < COUNT_OF(recipes) && members != DD_ZERO && !gap_is_settled(gap); i++)
        try_simulator(search, recipes[i](gap, members, likelihoods));
}

void try_simulators(Gap *gap) {
    if (gap_is_settled(gap)) return;
    Search search = {gap, gap->dd, spread_of(gap)};
    try_likelihoods(&search, likelihoods_by_input(gap));
    if (!gap_is_settled(gap)) try_likelihoods(&search, likelihoods_by(gap, &gap->impl));
    if (!gap_is_settled(gap)) try_likelihoods(&search, likelihoods_by(gap, &gap->spec));
    if (!gap_is_settled(gap) && gap->spec.observed.count == gap->impl.observed.count)
        try_simulator(&search, echo(gap));
}
