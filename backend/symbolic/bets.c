// Lower bounds on a distance: bets with prizes from 0 to 1, on runs from one start or two.
//
// She can win no more on a faked view than on the specification's own. So whatever more she wins
// on the implementation, every simulator errs by that much. With the starts fixed the diagrams are
// small, and the coins that were left in them can be summed out.
#include "backend/symbolic/gap.h"

// Both programs at a prior, the specification first, with no coins left.
typedef struct {
    Prior prior;
    Dd chances[2], effects[2];
} Trial;

static const Law *law_of(const Gap *gap, size_t side) {
    return side ? &gap->impl : &gap->spec;
}

static Dd start_is(const Gap *gap, const bool *start) {
    return dd_agrees(gap->dd, gap->starts, start);
}

static Dd chances_at(const Gap *gap, const Law *law, Prior prior) {
    Diagrams *dd = gap->dd;
    Dd starts = DD_ZERO;
    for (size_t k = 0; k < prior.count; k++)
        starts = dd_apply(dd, DD_ADD, starts, start_is(gap, prior.items[k]));
    return dd_and(dd, law->chances,
                  dd_apply(dd, DD_RATIO, starts, dd_leaf(dd, rat_of_size(prior.count))));
}

static bool find_effects(const Gap *gap, Trial *trial) {
    for (size_t side = 0; side < 2; side++) {
        const Law *law = law_of(gap, side);
        trial->effects[side] = trial->chances[side] = chances_at(gap, law, trial->prior);
        if (!dd_try_sum(gap->dd, &trial->effects[side],
                        variables_join(gap->space, law->observed, law->unsummed), USUAL_PATIENCE))
            return false;
    }
    return true;
}

static bool sum_out_coins(const Gap *gap, Trial *trial) {
    return dd_try_sum(gap->dd, &trial->chances[0], gap->spec.unsummed, USUAL_PATIENCE) &&
           dd_try_sum(gap->dd, &trial->chances[1], gap->impl.unsummed, USUAL_PATIENCE);
}

static Rat mass_of(const Gap *gap, Dd effect) {
    return gap_sum(gap, effect, gap->comparison->state);
}

static void note_advantage(Gap *gap, const Trial *trial, Rat advantage, DistanceBasis basis) {
    if (rat_compare(advantage, gap->lower) <= 0) return;
    gap->lower = advantage;
    gap->lower_basis = basis;
    gap->witness = trial->prior;
}

// What she expects from the better of two guesses, each with a prize for each state.
static bool find_winnings(const Gap *gap, const Trial *trial, size_t side, const Dd prizes[2],
                          Rat *winnings) {
    Diagrams *dd = gap->dd;
    Dd best = DD_ZERO;
    for (size_t guess = 0; guess < 2; guess++) {
        Dd worth = dd_and(dd, trial->chances[side], prizes[guess]);
        if (!dd_try_sum(dd, &worth, gap->space->hidden, USUAL_PATIENCE)) return false;
        best = dd_apply(dd, DD_MAX, best, worth);
    }
    *winnings = gap_sum(
        gap, best, variables_join(gap->space, gap->space->visible, law_of(gap, side)->observed));
    return true;
}

// She guesses whether the state meets the condition, at odds that make both guesses worth the same
// in the specification. A state that it never reaches pays in full, whatever she says.
static void bet_on(Gap *gap, const Trial *trial, Dd condition, DistanceBasis basis) {
    Diagrams *dd = gap->dd;
    Arena *arena = gap->space->words.arena;
    const Dd cases[] = {condition, dd_not(dd, condition)};
    Rat masses[2], winnings[2];
    for (size_t k = 0; k < 2; k++)
        masses[k] = mass_of(gap, dd_and(dd, trial->effects[0], cases[k]));
    const Rat stake = rat_min(masses[0], masses[1]);
    if (rat_is_zero(stake)) return;
    Dd prizes[2];
    for (size_t k = 0; k < 2; k++)
        prizes[k] =
            dd_if(dd, dd_nonzero(dd, trial->effects[0]),
                  dd_and(dd, cases[k], dd_leaf(dd, rat_div(arena, stake, masses[k]))), DD_ONE);
    if (find_winnings(gap, trial, 0, prizes, &winnings[0]) &&
        find_winnings(gap, trial, 1, prizes, &winnings[1]))
        note_advantage(gap, trial, rat_sub(arena, winnings[1], winnings[0]), basis);
}

static bool is_new(Gap *gap, Prior prior) {
    const Dd first = start_is(gap, prior.items[0]),
             last = start_is(gap, prior.items[prior.count - 1]);
    if (prior.count == 2 && first == last) return false;
    for (size_t i = 0; i < gap->tried.count; i++) {
        const Prior *tried = &gap->tried.items[i];
        if (start_is(gap, tried->items[0]) == first &&
            start_is(gap, tried->items[tried->count - 1]) == last)
            return false;
    }
    PUSH(gap->space->words.arena, gap->tried, prior);
    return true;
}

static void bet_on_ends(Gap *gap, const bool *start) {
    Diagrams *dd = gap->dd;
    Trial trial = {{{start}, 1}};
    if (!is_new(gap, trial.prior) || !find_effects(gap, &trial)) return;
    note_advantage(gap, &trial, mass_of(gap, gap_excess(gap, trial.effects[1], trial.effects[0])),
                   BASIS_RESULTS);
    if (!gap->impl.observed.count || !sum_out_coins(gap, &trial)) return;
    for (size_t i = 0; i < gap->ends.count && !gap_is_settled(gap); i++)
        bet_on(gap, &trial, dd_variable(dd, gap->ends.items[i]), BASIS_GUESS);
}

static void bet_on_starts(Gap *gap, const bool *first, const bool *second) {
    Trial trial = {{{first, second}, 2}};
    if (!gap_is_settled(gap) && is_new(gap, trial.prior) && find_effects(gap, &trial) &&
        sum_out_coins(gap, &trial))
        bet_on(gap, &trial, start_is(gap, first), BASIS_LOWER_BOUND);
}

typedef enum { LEAN_LOW, LEAN_HIGH, LEAN_MIXED } Leaning;

// The start in `where` whose variables lean most that way, the high bits of a number first.
static const bool *leaning_start(const Gap *gap, Dd where, Leaning leaning, uint64_t seed) {
    Diagrams *dd = gap->dd;
    for (size_t i = gap->starts.count; i-- > 0;) {
        const Dd variable = dd_variable(dd, gap->starts.items[i]);
        const bool value =
            leaning == LEAN_MIXED ? hash_mix(seed + 1, i << 8) & 1 : leaning == LEAN_HIGH;
        const Dd narrowed = dd_and(dd, where, value ? variable : dd_not(dd, variable));
        if (narrowed != DD_ZERO) where = narrowed;
    }
    return dd_pick(gap->space->words.arena, dd, where);
}

// The starts from which the specification can show all that it shows on some run from this one.
static Dd kin_of(const Gap *gap, const bool *start) {
    Diagrams *dd = gap->dd;
    Space *space = gap->space;
    const Dd classes =
        dd_abstract(dd, DD_MAX, dd_nonzero(dd, gap->spec.chances), gap->spec.unsummed);
    const Dd own =
        dd_abstract(dd, DD_MAX, dd_and(dd, classes, start_is(gap, start)), space->hidden);
    return dd_abstract(dd, DD_MAX, dd_and(dd, classes, own),
                       variables_join(space, gap->ends, gap->spec.observed));
}

void try_bets_from(Gap *gap, const bool *start) {
    if (!start || gap_is_settled(gap)) return;
    bet_on_ends(gap, start);
    if (!gap->starts.count || !gap->impl.observed.count || gap_is_settled(gap)) return;
    const Dd kin = kin_of(gap, start);
    if (kin == DD_ZERO) return;
    const bool *lowest = leaning_start(gap, kin, LEAN_LOW, 0),
               *highest = leaning_start(gap, kin, LEAN_HIGH, 0);
    bet_on_starts(gap, lowest, highest);
    bet_on_starts(gap, lowest, start);
    bet_on_starts(gap, start, highest);
}

void try_blind_bets(Gap *gap) {
    static const Leaning leanings[] = {LEAN_LOW, LEAN_HIGH, LEAN_MIXED, LEAN_MIXED};
    const Dd permitted = dd_nonzero(gap->dd, gap->share);
    for (size_t i = 0; i < COUNT_OF(leanings) && !gap_is_settled(gap); i++)
        try_bets_from(gap, leaning_start(gap, permitted, leanings[i], i));
}

// The comparison as it would be if the prior's starts were all that there are.
static Comparison narrowed_to(const Gap *gap, Prior prior, SymbolicRun runs[2]) {
    Comparison narrowed = *gap->comparison;
    for (size_t side = 0; side < 2; side++) {
        const Law *law = law_of(gap, side);
        runs[side] = *narrowed.sides[side].run;
        runs[side].weight =
            dd_abstract(gap->dd, DD_ADD, chances_at(gap, law, prior), law->unsummed);
        narrowed.sides[side] = (Side){
            &runs[side], dd_abstract(gap->dd, DD_ADD, runs[side].weight, law->observed), RAT_ONE};
    }
    return narrowed;
}

static bool tell_leak(Comparison *narrowed, Counterexample *example) {
    const bool *states[2] = {NULL, NULL};
    if (can_simulate(narrowed, &narrowed->sides[0], &narrowed->sides[1], states)) return false;
    tell_pair(narrowed, false, states, example);
    return rat_compare(example->leakier, example->safer) > 0;
}

// Tells of the state whose probability the implementation raises most.
static bool tell_results(const Gap *gap, Comparison *narrowed, Counterexample *example) {
    Diagrams *dd = gap->dd;
    const Dd excess = gap_excess(gap, narrowed->sides[1].overall, narrowed->sides[0].overall),
             most = dd_abstract(dd, DD_MAX, excess, narrowed->state);
    if (excess == DD_ZERO) return false;
    tell_difference(
        narrowed,
        dd_pick(gap->space->words.arena, dd, dd_apply(dd, DD_OPERATOR + EXPR_EQUAL, excess, most)),
        example);
    return true;
}

bool tell_bet(const Gap *gap, Counterexample *example) {
    SymbolicRun runs[2];
    Comparison narrowed = narrowed_to(gap, gap->witness, runs);
    if (!(gap->lower_basis != BASIS_RESULTS && tell_leak(&narrowed, example)) &&
        !tell_results(gap, &narrowed, example))
        return false;
    // An attack file needs every start of the bet, even if the story does not.
    for (size_t k = 0; example->cases_by_start && k < gap->witness.count; k++)
        starts_add(gap->space->words.halt->arena, &example->starts,
                   space_state(gap->space, false, gap->witness.items[k]));
    return true;
}
