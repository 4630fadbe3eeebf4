// Bounds on a distance, where the specification is ideal and the effects agree.
//
// A simulator can give each observation at least its lowest likelihood in the class, and so errs
// by no more than what those leave over. No simulator can be nearer to both of two initial states
// of one class than half the total variation between them.
#include "backend/symbolic/comparison.h"

typedef struct {
    Comparison *comparison;
    Diagrams *dd;
    Dd classes;     // the states that each of the specification's observations goes with
    Dd likelihoods; // of the implementation's observations in each state
} Bounder;

static Dd minus(Diagrams *dd, Dd a, Dd b) {
    return dd_apply(dd, DD_OPERATOR + EXPR_SUBTRACT, a, b);
}

// For each class, what the lowest likelihoods leave over.
static Dd shortfalls(const Bounder *bounder) {
    Diagrams *dd = bounder->dd;
    const Space *space = &bounder->comparison->space;
    const Dd exists = dd_abstract(dd, DD_MAX, bounder->classes, space->hidden);
    const Dd room = dd_abstract(
        dd, DD_MAX, dd_and(dd, bounder->classes, minus(dd, DD_ONE, bounder->likelihoods)),
        space->hidden);
    return minus(dd, exists,
                 dd_abstract(dd, DD_ADD, minus(dd, exists, room),
                             bounder->comparison->sides[1].run->observed));
}

// The assignment in `where` that has every variable as near to `value` as may be.
static const bool *extreme(const Bounder *bounder, Dd where, bool value) {
    Diagrams *dd = bounder->dd;
    const Variables hidden = bounder->comparison->space.hidden;
    for (size_t i = hidden.count; i-- > 0;) {
        const Dd variable = dd_variable(dd, hidden.items[i]);
        const Dd narrowed = dd_and(dd, where, value ? variable : dd_not(dd, variable));
        if (narrowed != DD_ZERO) where = narrowed;
    }
    return dd_pick(bounder->comparison->space.words.arena, dd, where);
}

// Each initial state has one final state.
static bool is_deterministic(const Bounder *bounder) {
    Space *space = &bounder->comparison->space;
    Variables finals = {0};
    for (size_t i = 0; i < space->frame->kept.count; i++)
        for (size_t bit = 0; bit + 1 < space->final[i].width; bit++)
            PUSH(space->words.arena, finals, dd_root(bounder->dd, space->final[i].bits[bit]));
    const Dd overall = bounder->comparison->sides[0].overall;
    return space->frame->every_prior && dd_abstract(bounder->dd, DD_MAX, overall, finals) ==
                                            dd_abstract(bounder->dd, DD_ADD, overall, finals);
}

static bool refute(const Bounder *bounder, Dd worst, const Question *question, Answer *answer) {
    Comparison *comparison = bounder->comparison;
    Space *space = &comparison->space;
    Diagrams *dd = bounder->dd;
    const bool *member = dd_pick(space->words.arena, dd, dd_and(dd, worst, bounder->classes));
    const Dd kin = dd_and(
        dd, bounder->classes,
        dd_agrees(dd, variables_join(space, space->visible, comparison->sides[0].run->observed),
                  member));
    const bool *const states[] = {extreme(bounder, kin, false), extreme(bounder, kin, true)};
    Counterexample example;
    tell_pair(comparison, false, states, &example);
    const Rat advantage = rat_sub(question->arena, example.leakier, example.safer);
    if (rat_compare(advantage, question->tolerance) <= 0) return false;
    answer->value = real_of(advantage);
    answer->basis = BASIS_LOWER_BOUND;
    if (question->wants_example) answer->example = counterexample_keep(question->halt, example);
    return true;
}

void symbolic_within(Comparison *comparison, const Question *question, Answer *answer) {
    Space *space = &comparison->space;
    Diagrams *dd = space->words.dd;
    const Side *spec = &comparison->sides[0], *impl = &comparison->sides[1];
    if (!symbolic_agree(comparison, NULL) || !is_ideal(dd, spec))
        halt_with(question->halt, HALT_UNSUPPORTED, (Span){0},
                  "it bounds a distance only if the effects agree and the specification shows "
                  "nothing random");
    const Bounder bounder = {comparison, dd, dd_nonzero(dd, spec->run->weight),
                             dd_apply(dd, DD_RATIO, impl->run->weight, impl->overall)};
    const Dd errors = shortfalls(&bounder),
             most = dd_abstract(dd, DD_MAX, errors,
                                variables_join(space, space->visible, spec->run->observed));
    answer->value = real_of(rat_keep(question->arena, dd_value(dd, most)));
    answer->basis = BASIS_UPPER_BOUND;
    const bool holds = rat_compare(dd_value(dd, most), question->tolerance) <= 0;
    if (!holds &&
        !(is_deterministic(&bounder) &&
          refute(&bounder, dd_apply(dd, DD_OPERATOR + EXPR_EQUAL, errors, most), question, answer)))
        halt_with(question->halt, HALT_UNSUPPORTED, (Span){0},
                  "its bounds on the distance lie on both sides of the tolerance");
    symbolic_settle(comparison, answer, holds);
}
