// Candidates for a simulator, and the search among them. None need be right: see weigh_simulator.
//
// A *class* is a visible state with the specification's observations. Most candidates are made from
// some likelihood of the implementation's observations in the states of a class.
#include "backend/symbolic/gap.h"

typedef struct {
    Gap *gap;
    Diagrams *dd;
    Match match;
    DdVector weighed;
} Search;

static bool try_sum(const Search *search, Dd *f, Variables variables) {
    return dd_try_sum(search->dd, f, variables, USUAL_PATIENCE);
}

static Dd greatest_among(const Search *search, Dd members, Dd likelihoods) {
    return dd_abstract(search->dd, DD_MAX, dd_and(search->dd, members, likelihoods),
                       search->gap->space->hidden);
}

static Dd least_among(const Search *search, Dd members, Dd likelihoods) {
    Diagrams *dd = search->dd;
    return dd_excess(dd, greatest_among(search, members, DD_ONE),
                     greatest_among(search, members, dd_excess(dd, DD_ONE, likelihoods)));
}

// The least likelihoods, raised towards the greatest as far as a sum of 1 allows.
static Dd midway_among(const Search *search, Dd members, Dd likelihoods) {
    Diagrams *dd = search->dd;
    const Dd least = least_among(search, members, likelihoods),
             room = dd_excess(dd, greatest_among(search, members, likelihoods), least);
    Dd used = least, all_room = room;
    if (!try_sum(search, &used, search->match.impl.observed) ||
        !try_sum(search, &all_room, search->match.impl.observed))
        return least;
    const Dd part = dd_apply(dd, DD_RATIO, dd_excess(dd, DD_ONE, used), all_room);
    return dd_apply(dd, DD_ADD, least, dd_and(dd, room, part));
}

// Those of one member of each class.
static Dd first_among(const Search *search, Dd members, Dd likelihoods) {
    Diagrams *dd = search->dd;
    const Space *space = search->gap->space;
    const Variables hidden = dd_in_order(space->words.arena, dd, space->hidden);
    for (size_t i = hidden.count; i-- > 0;) {
        const Dd low = dd_if(dd, dd_variable(dd, hidden.items[i]), DD_ZERO, members);
        members = dd_if(dd, dd_abstract(dd, DD_MAX, low, hidden), low, members);
    }
    return greatest_among(search, members, likelihoods);
}

// Their mean over the class, which suits a single prior.
static Dd mean_among(const Search *search, Dd members, Dd likelihoods) {
    Diagrams *dd = search->dd;
    Space *space = search->gap->space;
    const Variables unseen = variables_join(space, space->hidden, search->match.spec.unsummed);
    Dd weights = dd_and(dd, members, search->match.spec.chances),
       sum = dd_and(dd, weights, likelihoods);
    return try_sum(search, &sum, unseen) && try_sum(search, &weights, unseen)
               ? dd_apply(dd, DD_RATIO, sum, weights)
               : DD_ZERO;
}

// The implementation's chances over those that `law` gives the state; 0 if that is too dear.
static Dd likelihoods_by(const Search *search, const Law *law) {
    const Law *impl = &search->match.impl;
    Dd effect = law->chances;
    return !impl->unsummed.count && try_sum(search, &effect, law->observed)
               ? dd_apply(search->dd, DD_RATIO, impl->chances, effect)
               : DD_ZERO;
}

// The same from each input, however the run ends.
static Dd likelihoods_by_input(const Search *search) {
    Dd views = views_of(search->gap, &search->match.impl);
    return try_sum(search, &views, search->match.impl.unsummed) ? views : DD_ZERO;
}

static Dd states_reached(const Search *search) {
    const Law *spec = &search->match.spec;
    return dd_abstract(search->dd, DD_MAX, dd_nonzero(search->dd, spec->chances), spec->unsummed);
}

// That the variables are equal in pairs, or all unequal.
static Dd paired(Diagrams *dd, Variables a, Variables b, bool are_opposite) {
    assert(a.count == b.count);
    Dd all = DD_ONE;
    for (size_t i = 0; i < a.count; i++) {
        const Dd differ =
            dd_apply(dd, DD_XOR, dd_variable(dd, a.items[i]), dd_variable(dd, b.items[i]));
        all = dd_and(dd, all, are_opposite ? differ : dd_not(dd, differ));
    }
    return all;
}

static void try_simulator(Search *search, Dd simulator) {
    for (size_t i = 0; i < search->weighed.count; i++)
        if (search->weighed.items[i] == simulator) return;
    PUSH(search->gap->space->words.arena, search->weighed, simulator);
    try_bets_from(search->gap,
                  weigh_simulator(search->gap, &search->match, simulator, BASIS_SIMULATOR));
}

static void try_likelihoods(Search *search, Dd likelihoods) {
    static Dd (*const recipes[])(const Search *, Dd, Dd) = {midway_among, first_among, mean_among};
    Diagrams *dd = search->dd;
    const Dd members =
        dd_and(dd, states_reached(search),
               dd_abstract(dd, DD_MAX, dd_nonzero(dd, likelihoods), search->match.impl.observed));
    for (size_t i = 0; i < COUNT_OF(recipes) && members != DD_ZERO; i++)
        if (!gap_is_settled(search->gap))
            try_simulator(search, recipes[i](search, members, likelihoods));
}

static void try_laws(Gap *gap, Law spec, Law impl) {
    if (gap_is_settled(gap)) return;
    Search search = {gap, gap->dd, match_of(gap, spec, impl)};
    try_likelihoods(&search, likelihoods_by_input(&search));
    if (!gap_is_settled(gap)) try_likelihoods(&search, likelihoods_by(&search, &impl));
    if (!gap_is_settled(gap)) try_likelihoods(&search, likelihoods_by(&search, &spec));
    // Where the specification shows something random, passing that on may be best.
    if (!gap_is_settled(gap) && spec.observed.count == impl.observed.count)
        try_simulator(&search, paired(gap->dd, spec.observed, impl.observed, false));
}

const bool *try_least_simulator(Gap *gap) {
    if (gap->spec.unsummed.count || gap->impl.unsummed.count) return NULL;
    const Search search = {gap, gap->dd, match_of(gap, gap->spec, gap->impl)};
    const Dd least =
        least_among(&search, states_reached(&search), likelihoods_by(&search, &gap->spec));
    return weigh_simulator(gap, &search.match, least, BASIS_UPPER_BOUND);
}

// Rounding up when a coin is high is rounding up when its complement is low, so both are tried.
void try_shared_coins(Gap *gap) {
    Diagrams *dd = gap->dd;
    Arena *arena = gap->space->words.arena;
    const size_t count = gap->spec.unsummed.count;
    if (!count || count > gap->impl.unsummed.count) return;
    const Variables own = dd_in_order(arena, dd, gap->spec.unsummed),
                    all = dd_in_order(arena, dd, gap->impl.unsummed),
                    shared = {all.items + all.count - count, count, 0};
    for (int are_opposite = 0; are_opposite < 2 && !gap_is_settled(gap); are_opposite++) {
        const Dd both = dd_and(dd, gap->spec.chances, paired(dd, own, shared, are_opposite));
        try_laws(gap, (Law){dd_abstract(dd, DD_ADD, both, own), gap->spec.observed, shared},
                 gap->impl);
    }
}

// To show her the coins as well can only add to the distance, and spares summing them out.
void try_simulators(Gap *gap) {
    const Law impl = gap->impl;
    assert(!gap->spec.unsummed.count);
    try_laws(gap, gap->spec, impl);
    if (impl.unsummed.count && impl.observed.count)
        try_laws(gap, gap->spec, (Law){impl.chances, own_variables(gap, &impl)});
}
