// Turning the bet behind a lower bound into a counterexample.
//
// The bet covers all runs from its starts, which may be far too many to tell. So the story is that
// of one result or one pair of runs among them, as for a refinement.
#include "backend/symbolic/gap.h"

// The comparison as it would be if the bet's starts were all that there are.
typedef struct {
    Comparison comparison;
    SymbolicRun runs[2];
} Narrowed;

// False if a sum is too dear. Unless it keeps observations, only `overall` is of use.
static bool narrow(const Gap *gap, bool keeps_observations, Narrowed *narrowed) {
    Diagrams *dd = gap->dd;
    narrowed->comparison = *gap->comparison;
    for (size_t k = 0; k < 2; k++) {
        const Law *law = law_on_side(gap, k);
        Side *side = &narrowed->comparison.sides[k];
        SymbolicRun *run = &narrowed->runs[k];
        *run = *side->run;
        side->run = run;
        side->overall = run->weight = chances_at(gap, law, gap->witness);
        if (!dd_try_sum(dd, &side->overall, own_variables(gap, law), USUAL_PATIENCE) ||
            (keeps_observations && !dd_try_sum(dd, &run->weight, law->unsummed, USUAL_PATIENCE)))
            return false;
    }
    return true;
}

static bool tell_leak(const Gap *gap, Counterexample *example) {
    Narrowed narrowed;
    Comparison *comparison = &narrowed.comparison;
    const bool *states[2] = {NULL, NULL};
    if (!narrow(gap, true, &narrowed) ||
        can_simulate(comparison, &comparison->sides[0], &comparison->sides[1], states))
        return false;
    tell_pair(comparison, false, states, example);
    return rat_compare(example->leakier, example->safer) > 0;
}

// Where what she sees is too dear to weigh, the bet itself is told, without a view.
static bool tell_guess(const Gap *gap, Counterexample *example) {
    Arena *arena = gap->space->words.halt->arena;
    Rat winnings[2];
    if (gap->witness.count < 2 || !guess_the_start(gap, gap->witness, winnings) ||
        rat_compare(winnings[1], winnings[0]) <= 0)
        return false;
    *example =
        (Counterexample){STORY_DISTANCE, ORIGIN_DIAGRAMS, .cases_by_start = true, .is_bound = true};
    for (size_t k = 0; k < 2; k++) PUSH(arena, example->cases, (Case){k, {0}, RAT_ZERO});
    set_pair_prizes(arena, example, RAT_ONE, RAT_ONE);
    example->safer = rat_keep(arena, winnings[0]);
    example->leakier = rat_keep(arena, winnings[1]);
    return true;
}

// The state whose probability the implementation raises most; or else one that only it reaches.
static Dd states_at_fault(const Gap *gap) {
    Diagrams *dd = gap->dd;
    Narrowed narrowed;
    if (!narrow(gap, false, &narrowed))
        return dd_if(dd, states_possible(gap), DD_ZERO, chances_at(gap, &gap->impl, gap->witness));
    const Side *sides = narrowed.comparison.sides;
    const Dd excess = dd_excess(dd, sides[1].overall, sides[0].overall),
             most = dd_abstract(dd, DD_MAX, excess, gap->comparison->state);
    return dd_and(dd, excess, dd_apply(dd, DD_OPERATOR + EXPR_EQUAL, excess, most));
}

static bool tell_result(const Gap *gap, Counterexample *example) {
    Diagrams *dd = gap->dd;
    const WordContext *words = &gap->space->words;
    const Dd at_fault = states_at_fault(gap);
    if (at_fault == DD_ZERO) return false;
    const bool *state = dd_pick(words->arena, dd, at_fault);
    const Dd there = dd_agrees(dd, gap->comparison->state, state);
    Rat chances[2];
    for (size_t k = 0; k < 2; k++) {
        const Law *law = law_on_side(gap, k);
        chances[k] =
            gap_sum(gap, dd_and(dd, law->chances, there),
                    variables_join(gap->space, gap->comparison->state, own_variables(gap, law)));
    }
    tell_chances(gap->comparison, state, chances, example);
    return true;
}

bool tell_bet(const Gap *gap, Counterexample *example) {
    const bool is_a_leak =
        gap->lower_basis != BASIS_RESULTS && (tell_leak(gap, example) || tell_guess(gap, example));
    if (!is_a_leak && !tell_result(gap, example)) return false;
    // An attack file needs every start of the bet, even if the story does not.
    for (size_t k = 0; example->cases_by_start && k < gap->witness.count; k++)
        starts_add(gap->space->words.halt->arena, &example->starts,
                   space_state(gap->space, false, gap->witness.items[k]));
    return true;
}
