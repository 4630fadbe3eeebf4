// Lower bounds on a distance: bets with prizes from 0 to 1, on runs from one start or two.
//
// She can win no more on a faked view than on the specification's own. So whatever more she wins
// on the implementation, every simulator errs by that much. With the starts fixed the diagrams are
// small, and the coins that were left in them can be summed out.
#include "backend/symbolic/gap.h"

// Both programs at a prior, the specification first.
typedef struct {
    Prior prior;
    Dd chances[2], effects[2];
    Variables unsummed; // of the implementation, if they are too dear to sum out even here
} Trial;

Dd states_possible(const Gap *gap) {
    return dd_abstract(gap->dd, DD_MAX, dd_nonzero(gap->dd, gap->spec.chances),
                       own_variables(gap, &gap->spec));
}

static Dd start_is(const Gap *gap, const bool *start) {
    return dd_agrees(gap->dd, gap->starts, start);
}

Dd chances_at(const Gap *gap, const Law *law, Prior prior) {
    Diagrams *dd = gap->dd;
    Dd starts = DD_ZERO;
    for (size_t k = 0; k < prior.count; k++)
        starts = dd_apply(dd, DD_ADD, starts, start_is(gap, prior.items[k]));
    return dd_and(dd, law->chances,
                  dd_apply(dd, DD_RATIO, starts, dd_leaf(dd, rat_of_size(prior.count))));
}

static bool find_effects(const Gap *gap, Trial *trial) {
    for (size_t side = 0; side < 2; side++) {
        const Law *law = law_on_side(gap, side);
        trial->effects[side] = trial->chances[side] = chances_at(gap, law, trial->prior);
        if (!dd_try_sum(gap->dd, &trial->effects[side], own_variables(gap, law), USUAL_PATIENCE))
            return false;
    }
    return true;
}

static bool sum_out_coins(const Gap *gap, Trial *trial) {
    if (!dd_try_sum(gap->dd, &trial->chances[1], gap->impl.unsummed, gap->space->patience))
        trial->unsummed = gap->impl.unsummed;
    return dd_try_sum(gap->dd, &trial->chances[0], gap->spec.unsummed, USUAL_PATIENCE);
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
    *winnings =
        gap_sum(gap, best,
                variables_join(gap->space, gap->space->visible, law_on_side(gap, side)->observed));
    return true;
}

// What she expects of the implementation if she goes by the likeliest state of each guess. That
// may be less than her best, but needs no sum but the total.
static Rat winnings_at_a_glance(const Gap *gap, const Trial *trial, const Dd prizes[2]) {
    Diagrams *dd = gap->dd;
    Space *space = gap->space;
    const Variables unseen = variables_join(space, space->hidden, trial->unsummed),
                    seen = variables_join(space, space->visible, gap->impl.observed);
    Dd worths[2], peaks[2];
    for (size_t guess = 0; guess < 2; guess++) {
        worths[guess] = dd_and(dd, trial->chances[1], prizes[guess]);
        peaks[guess] = dd_abstract(dd, DD_MAX, worths[guess], unseen);
    }
    const Dd says_first = dd_apply(dd, DD_OPERATOR + EXPR_GREATER, peaks[0], peaks[1]);
    return gap_sum(gap, dd_if(dd, says_first, worths[0], worths[1]),
                   variables_join(space, unseen, seen));
}

// Against the specification it must be her best.
static bool settle_bet(const Gap *gap, const Trial *trial, const Dd prizes[2], Rat winnings[2]) {
    if (!find_winnings(gap, trial, 0, prizes, &winnings[0])) return false;
    if (trial->unsummed.count || !find_winnings(gap, trial, 1, prizes, &winnings[1]))
        winnings[1] = winnings_at_a_glance(gap, trial, prizes);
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
    if (settle_bet(gap, trial, prizes, winnings))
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

// This needs no sum but the total.
static void bet_on_the_impossible(Gap *gap, const Trial *trial) {
    const Dd wrong =
        dd_if(gap->dd, states_possible(gap), DD_ZERO, chances_at(gap, &gap->impl, trial->prior));
    note_advantage(
        gap, trial,
        gap_sum(gap, wrong,
                variables_join(gap->space, gap->comparison->state, own_variables(gap, &gap->impl))),
        BASIS_RESULTS);
}

static void bet_on_ends(Gap *gap, const bool *start) {
    Diagrams *dd = gap->dd;
    Trial trial = {{{start}, 1}};
    if (!is_new(gap, trial.prior)) return;
    if (!find_effects(gap, &trial)) {
        bet_on_the_impossible(gap, &trial);
        return;
    }
    note_advantage(gap, &trial, mass_of(gap, dd_excess(dd, trial.effects[1], trial.effects[0])),
                   BASIS_RESULTS);
    if (!gap->impl.observed.count || !sum_out_coins(gap, &trial)) return;
    for (size_t i = gap->ends.count; i-- > 0 && !gap_is_settled(gap);)
        bet_on(gap, &trial, dd_variable(dd, gap->ends.items[i]), BASIS_GUESS);
}

static void bet_on_starts(Gap *gap, const bool *first, const bool *second) {
    Trial trial = {{{first, second}, 2}};
    if (!gap_is_settled(gap) && is_new(gap, trial.prior) && find_effects(gap, &trial) &&
        sum_out_coins(gap, &trial))
        bet_on(gap, &trial, start_is(gap, first), BASIS_LOWER_BOUND);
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
    const bool *lowest = leaning_start(gap->space, kin, LEAN_LOW),
               *highest = leaning_start(gap->space, kin, LEAN_HIGH);
    bet_on_starts(gap, lowest, highest);
    bet_on_starts(gap, lowest, start);
    bet_on_starts(gap, start, highest);
}

void try_blind_bets(Gap *gap) {
    const Dd permitted = dd_nonzero(gap->dd, gap->share);
    for (unsigned leaning = 0; leaning < LEANINGS && !gap_is_settled(gap); leaning++)
        try_bets_from(gap, leaning_start(gap->space, permitted, leaning));
}

bool guess_the_start(const Gap *gap, Prior prior, Rat winnings[2]) {
    Trial trial = {prior};
    const Dd first = start_is(gap, prior.items[0]);
    return find_effects(gap, &trial) && sum_out_coins(gap, &trial) &&
           settle_bet(gap, &trial, (Dd[]){first, dd_not(gap->dd, first)}, winnings);
}
