// The decisions. docs/semantics.md gives the reasoning behind the two rules for refinement.
#include "backend/symbolic/comparison.h"

Comparison *comparison_plan(const Question *question, VariableOrder order) {
    Arena *arena = arena_new();
    Comparison *comparison = NEW(arena, Comparison);
    comparison->started = budget_work_done();
    Plan *plans = comparison->plans;
    for (size_t side = 0; side < 2; side++)
        plans[side] = plan_program(arena, question->frame, question->programs[side]);
    comparison->space = space_new(question->halt, plans, 2, order);
    return comparison;
}

void comparison_run(Comparison *comparison) {
    Space *space = &comparison->space;
    const Plan *plans = comparison->plans;
    // The larger program goes first, and so chooses the order of the inputs.
    const size_t leader = plans[1].steps.count >= plans[0].steps.count;
    comparison->sides[leader].run = run_plan(space, &plans[leader], DD_ONE);
    comparison->sides[!leader].run = run_plan(space, &plans[!leader], DD_ONE);
    comparison->state = variables_join(space, space->hidden, space->visible);
}

void comparison_find_totals(Comparison *comparison) {
    Space *space = &comparison->space;
    Diagrams *dd = space->words.dd;
    for (Side *side = comparison->sides; side < comparison->sides + 2; side++) {
        const Variables own = variables_join(space, side->run->observed, side->run->unsummed);
        side->total = dd_value(dd, dd_abstract(dd, DD_ADD, side->run->weight,
                                               variables_join(space, comparison->state, own)));
    }
}

// The effects from some of the states; false if a sum is too dear. It is not if it only meets a
// new leaf for each variable at each level.
static bool try_effects(Comparison *comparison, Dd states) {
    Diagrams *dd = comparison->space.words.dd;
    for (Side *side = comparison->sides; side < comparison->sides + 2; side++) {
        const Variables observed = side->run->observed;
        side->overall = dd_and(dd, side->run->weight, states);
        if (!dd_try_sum(dd, &side->overall, observed,
                        USUAL_PATIENCE + (uint64_t)observed.count * observed.count))
            return false;
    }
    return true;
}

// A wrong program often has a far more intricate effect than a right one, but not from one start.
static bool differ_at_some_start(Comparison *comparison) {
    Space *space = &comparison->space;
    Diagrams *dd = space->words.dd;
    if (!space->frame->every_prior) return false;
    const Variables inputs = space_state_variables(space, false);
    comparison_find_totals(comparison);
    for (unsigned leaning = 0; leaning < LEANINGS; leaning++) {
        const bool *start = leaning_start(space, comparison->sides[0].run->weight, leaning);
        if (try_effects(comparison, dd_agrees(dd, inputs, start)) &&
            !symbolic_agree(comparison, NULL))
            return true;
    }
    return false;
}

Comparison *symbolic_compare(const Question *question, VariableOrder order) {
    Comparison *comparison = comparison_plan(question, order);
    comparison_run(comparison);
    const bool is_summed = try_effects(comparison, DD_ONE);
    if (!is_summed && differ_at_some_start(comparison)) return comparison;
    Diagrams *dd = comparison->space.words.dd;
    for (Side *side = comparison->sides; side < comparison->sides + 2; side++) {
        if (!is_summed)
            side->overall = dd_abstract(dd, DD_ADD, side->run->weight, side->run->observed);
        side->total = dd_value(dd, dd_abstract(dd, DD_ADD, side->overall, comparison->state));
    }
    return comparison;
}

void symbolic_settle(const Comparison *comparison, Answer *answer, bool holds) {
    budget_allow_any_work();
    const uint64_t half = (budget_work_done() - comparison->started) / 2;
    for (const Side *side = comparison->sides; side < comparison->sides + 2; side++)
        answer->points += spot_check_run(side->run, side->total, budget_work_done() - half);
    answer_settle(answer, holds);
}

static const bool *pick(Comparison *comparison, Dd where) {
    return dd_pick(comparison->space.words.arena, comparison->space.words.dd, where);
}

bool symbolic_agree(Comparison *comparison, Counterexample *example) {
    WordContext *words = &comparison->space.words;
    const Side *spec = &comparison->sides[0], *impl = &comparison->sides[1];
    const Dd scale = dd_leaf(words->dd, rat_div(words->arena, impl->total, spec->total));
    const Dd expected = dd_and(words->dd, spec->overall, scale);
    if (expected == impl->overall) return true;
    if (example)
        tell_difference(comparison,
                        pick(comparison, dd_apply(words->dd, DD_OPERATOR + EXPR_GREATER, expected,
                                                  impl->overall)),
                        example);
    return false;
}

bool is_ideal(Diagrams *dd, const Side *side) {
    return dd_abstract(dd, DD_MAX, side->run->weight, side->run->observed) == side->overall;
}

// Picks from `where` a state that shares with `other` its visible part and the listed observations.
static const bool *pick_beside(Comparison *comparison, Dd where, Variables observations,
                               const bool *other) {
    Space *space = &comparison->space;
    const Variables shared = variables_join(space, space->visible, observations);
    return pick(comparison,
                dd_and(space->words.dd, where, dd_agrees(space->words.dd, shared, other)));
}

// The safer side is ideal. The only possible simulator gives each observation the highest
// likelihood that it has in the class; it works if that is its likelihood throughout the class.
bool can_simulate(Comparison *comparison, const Side *ideal, const Side *other,
                  const bool *states[2]) {
    Space *space = &comparison->space;
    Diagrams *dd = space->words.dd;
    const Dd classes =
        dd_and(dd, dd_nonzero(dd, ideal->run->weight), dd_nonzero(dd, other->overall));
    const Dd likelihoods =
        dd_and(dd, dd_apply(dd, DD_RATIO, other->run->weight, other->overall), classes);
    const Dd simulator = dd_abstract(dd, DD_MAX, likelihoods, space->hidden);
    const Dd simulated = dd_and(dd, simulator, classes);
    if (simulated == likelihoods) return true;
    states[1] = pick(comparison, dd_apply(dd, DD_OPERATOR + EXPR_UNEQUAL, simulated, likelihoods));
    const Dd highest =
        dd_and(dd, classes, dd_apply(dd, DD_OPERATOR + EXPR_EQUAL, simulated, likelihoods));
    states[0] =
        pick_beside(comparison, highest,
                    variables_join(space, ideal->run->observed, other->run->observed), states[1]);
    return false;
}

// The leakier side is ideal. It shows nothing new if each observation occurs in only one class.
static bool determines_class(Comparison *comparison, const Side *ideal, const Side *other,
                             const bool *states[2]) {
    Space *space = &comparison->space;
    Diagrams *dd = space->words.dd;
    const Dd together =
        dd_and(dd, dd_nonzero(dd, ideal->run->weight), dd_nonzero(dd, other->run->weight));
    const Dd meets = dd_abstract(dd, DD_MAX, together, space->hidden);
    const Dd classes = dd_abstract(dd, DD_TALLY, meets, ideal->run->observed);
    const Dd ambiguous = dd_apply(dd, DD_OPERATOR + EXPR_GREATER, classes, DD_ONE);
    if (ambiguous == DD_ZERO) return true;
    states[0] = pick(comparison, dd_and(dd, ambiguous, together));
    const Dd elsewhere =
        dd_if(dd, dd_agrees(dd, ideal->run->observed, states[0]), DD_ZERO, together);
    states[1] = pick_beside(comparison, elsewhere, other->run->observed, states[0]);
    return false;
}

bool symbolic_refines(Comparison *comparison, bool reversed, Counterexample *example) {
    WordContext *words = &comparison->space.words;
    const Side *safer = &comparison->sides[reversed], *leakier = &comparison->sides[!reversed];
    const bool *states[2] = {NULL, NULL};
    bool refines = false;
    if (is_ideal(words->dd, safer))
        refines = can_simulate(comparison, safer, leakier, states);
    else if (is_ideal(words->dd, leakier))
        refines = determines_class(comparison, leakier, safer, states);
    else
        halt_with(
            words->halt, HALT_UNSUPPORTED, (Span){0},
            "neither program is an ideal functionality: both show the observer something random");
    if (!refines && example) tell_pair(comparison, reversed, states, example);
    return refines;
}
