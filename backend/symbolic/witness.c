// Turning assignments of the diagrams' variables into a counterexample.
#include "backend/symbolic/comparison.h"

static void add_case(Comparison *comparison, const bool *state, Counterexample *example) {
    Space *space = &comparison->space;
    Arena *arena = space->words.halt->arena;
    example->cases_by_start = space->frame->every_prior;
    const size_t start = example->cases_by_start
                             ? starts_add(arena, &example->starts, space_state(space, false, state))
                             : 0;
    PUSH(arena, example->cases,
         (Case){start, state_keep(arena, space_state(space, true, state)), RAT_ZERO});
}

// The weight of the initial state that `state` starts from; or all the weight, at a single prior.
static Rat weight_of_start(Comparison *comparison, const Side *side, const bool *state) {
    Space *space = &comparison->space;
    WordContext *words = &space->words;
    Dd from_start = side->overall;
    for (size_t i = 0; space->frame->every_prior && i < space->frame->kept.count; i++) {
        const Word initial = space->initial[i];
        if (!initial.width) continue;
        const Word value = word_constant(words, word_evaluate(words, initial, state));
        from_start = dd_and(words->dd, from_start, word_compare(words, EXPR_EQUAL, initial, value));
    }
    return dd_value(words->dd, dd_abstract(words->dd, DD_ADD, from_start, comparison->state));
}

static Rat probability_of(Comparison *comparison, const Side *side, const bool *state) {
    WordContext *words = &comparison->space.words;
    const Rat weight = dd_evaluate(words->dd, side->overall, state);
    return rat_keep(words->halt->arena,
                    rat_div(words->arena, weight, weight_of_start(comparison, side, state)));
}

void tell_chances(Comparison *comparison, const bool *state, const Rat chances[2],
                  Counterexample *example) {
    Arena *arena = comparison->space.words.halt->arena;
    *example = (Counterexample){.story = STORY_FUNCTIONAL};
    add_case(comparison, state, example);
    example->safer = rat_keep(arena, chances[0]);
    example->leakier = rat_keep(arena, chances[1]);
}

void tell_difference(Comparison *comparison, const bool *state, Counterexample *example) {
    const Rat chances[] = {probability_of(comparison, &comparison->sides[0], state),
                           probability_of(comparison, &comparison->sides[1], state)};
    tell_chances(comparison, state, chances, example);
}

// The probability of each sequence of observations in each of two states.
typedef struct {
    Dd in[2];
} Likelihoods;

static Likelihoods likelihoods_in(Comparison *comparison, const Side *side,
                                  const bool *const states[2]) {
    Diagrams *dd = comparison->space.words.dd;
    Likelihoods likelihoods;
    for (size_t k = 0; k < 2; k++) {
        const Dd there = dd_and(dd, side->run->weight, dd_agrees(dd, comparison->state, states[k]));
        likelihoods.in[k] =
            dd_apply(dd, DD_RATIO, dd_abstract(dd, DD_MAX, there, comparison->state),
                     dd_leaf(dd, dd_evaluate(dd, side->overall, states[k])));
    }
    return likelihoods;
}

static Dd beliefs(Diagrams *dd, Likelihoods likelihoods) {
    return dd_apply(dd, DD_RATIO, likelihoods.in[0],
                    dd_apply(dd, DD_ADD, likelihoods.in[0], likelihoods.in[1]));
}

static Dd highest_belief(Diagrams *dd, const Side *side, Likelihoods likelihoods) {
    return dd_abstract(dd, DD_MAX, beliefs(dd, likelihoods), side->run->observed);
}

static Rat chance_of_telling(WordContext *words, const Side *side, Likelihoods likelihoods) {
    const Dd best = dd_apply(words->dd, DD_MAX, likelihoods.in[0], likelihoods.in[1]);
    const Rat twice =
        dd_value(words->dd, dd_abstract(words->dd, DD_ADD, best, side->run->observed));
    return rat_keep(words->halt->arena, rat_div(words->arena, twice, rat_of(2)));
}

static Event event_of(WordContext *words, const Observation *observation, const bool *seen,
                      Rat belief) {
    Rat *values = rat_zeros(words->arena, observation->count);
    for (size_t i = 0; i < observation->count; i++) {
        values[i] = word_evaluate(words, observation->values[i], seen);
        if (observation->step->seen.count)
            values[i] =
                domain_value(words->arena, observation->step->seen.items[i]->domain, values[i].num);
    }
    return describe_event(words->halt, observation->step, values, belief);
}

const char *observations_label(WordContext *words, const SymbolicRun *run, const bool *seen,
                               Events events) {
    for (size_t i = 0; i < run->observations.count; i++)
        if (rat_is_one(dd_evaluate(words->dd, run->observations.items[i].path, seen)))
            PUSH(words->arena, events,
                 event_of(words, &run->observations.items[i], seen, RAT_ZERO));
    return events_label(words->halt, words->arena, events, events.count);
}

// Goes backwards, summing out each observation to find what she believed before it.
static void add_events(WordContext *words, const SymbolicRun *run, Likelihoods likelihoods,
                       const bool *seen, Counterexample *example) {
    Diagrams *dd = words->dd;
    Events backwards = {0};
    size_t end = run->observed.count;
    for (size_t i = run->observations.count; i-- > 0;) {
        const Observation *observation = &run->observations.items[i];
        const Rat first = dd_evaluate(dd, likelihoods.in[0], seen);
        const Rat belief =
            rat_div(words->arena, first,
                    rat_add(words->arena, first, dd_evaluate(dd, likelihoods.in[1], seen)));
        if (rat_is_one(dd_evaluate(dd, observation->path, seen)))
            PUSH(words->arena, backwards, event_of(words, observation, seen, belief));
        const Variables own = {run->observed.items + observation->first_variable,
                               end - observation->first_variable, 0};
        for (size_t k = 0; k < 2; k++)
            likelihoods.in[k] = dd_abstract(dd, DD_ADD, likelihoods.in[k], own);
        end = observation->first_variable;
    }
    while (backwards.count)
        PUSH(words->halt->arena, example->events, backwards.items[--backwards.count]);
    choose_culprit(words->arena, example, (Rat){INT_ONE, int_of(2)});
}

// The sum over `own` at one point. For a few variables that is far cheaper than a new diagram.
static Rat summed_at(WordContext *words, Dd function, Variables own, bool *point) {
    enum { MOST_VARIABLES_LISTED = 6 };
    if (own.count > MOST_VARIABLES_LISTED)
        return dd_evaluate(words->dd, dd_abstract(words->dd, DD_ADD, function, own), point);
    if (!own.count) return dd_evaluate(words->dd, function, point);
    Rat sum = RAT_ZERO;
    for (int flips = 0; flips < 2; flips++) {
        sum = rat_add(
            words->arena, sum,
            summed_at(words, function, (Variables){own.items + 1, own.count - 1, 0}, point));
        point[own.items[0]] = !point[own.items[0]];
    }
    return sum;
}

// An observation is idle if summing it out leaves her belief as it is.
static void drop_idle_events(WordContext *words, const SymbolicRun *run, Likelihoods likelihoods,
                             bool *seen, Counterexample *example) {
    Diagrams *dd = words->dd;
    bool *dropped = NEW_ARRAY(words->arena, bool, example->events.count);
    size_t end = run->observed.count, event = example->events.count, left = event;
    for (size_t i = run->observations.count; i-- > 0;
         end = run->observations.items[i].first_variable) {
        const Observation *observation = &run->observations.items[i];
        const bool is_run = rat_is_one(dd_evaluate(dd, observation->path, seen));
        const Variables own = {run->observed.items + observation->first_variable,
                               end - observation->first_variable, 0};
        const Rat values[] = {summed_at(words, likelihoods.in[0], own, seen),
                              summed_at(words, likelihoods.in[1], own, seen)};
        event -= is_run;
        const bool is_idle =
            rat_equal(values[0], rat_mul(words->arena, example->cases.items[0].belief,
                                         rat_add(words->arena, values[0], values[1])));
        if (!is_idle || observation->step->routes || (is_run && left == 1)) continue;
        for (size_t k = 0; k < 2; k++) {
            likelihoods.in[k] = dd_abstract(dd, DD_ADD, likelihoods.in[k], own);
            example->likelihoods[k] = rat_keep(words->halt->arena, values[k]);
        }
        if (is_run) dropped[event] = true;
        left -= is_run;
    }
    drop_events(example, dropped);
}

void tell_pair(Comparison *comparison, bool reversed, const bool *const states[2],
               Counterexample *example) {
    WordContext *words = &comparison->space.words;
    Arena *arena = words->halt->arena;
    Diagrams *dd = words->dd;
    const Side *safer = &comparison->sides[reversed], *leakier = &comparison->sides[!reversed];
    *example = (Counterexample){STORY_PAIR, ORIGIN_DIAGRAMS, reversed, .replayed = false};
    for (size_t k = 0; k < 2; k++) add_case(comparison, states[k], example);
    set_pair_prizes(arena, example, probability_of(comparison, safer, states[0]),
                    probability_of(comparison, safer, states[1]));
    const Likelihoods allowed = likelihoods_in(comparison, safer, states),
                      actual = likelihoods_in(comparison, leakier, states);
    example->safer = chance_of_telling(words, safer, allowed);
    example->leakier = chance_of_telling(words, leakier, actual);
    example->allowed_belief = rat_keep(arena, dd_value(dd, highest_belief(dd, safer, allowed)));
    const Dd highest = highest_belief(dd, leakier, actual);
    bool *seen = dd_pick(words->arena, dd,
                         dd_apply(dd, DD_OPERATOR + EXPR_EQUAL, beliefs(dd, actual), highest));
    for (size_t i = 0; i < comparison->state.count; i++)
        seen[comparison->state.items[i]] = states[0][comparison->state.items[i]];
    for (size_t k = 0; k < 2; k++)
        example->likelihoods[k] = rat_keep(arena, dd_evaluate(dd, actual.in[k], seen));
    example->cases.items[0].belief = rat_keep(arena, dd_value(dd, highest));
    add_events(words, leakier->run, actual, seen, example);
    drop_idle_events(words, leakier->run, actual, seen, example);
}
