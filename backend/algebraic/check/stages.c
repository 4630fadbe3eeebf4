// The order of a simulator's moves in a game.
//
// Each transcript must be causal by itself. The simulator answers the specification's picks in
// turn, and is shown more after each; an answer can be given once the cheat has made the picks that
// it depends on. That cuts the run into stages, in each of which the simulator has a fixed part of
// the specification's view.
#include "backend/algebraic/check/checker.h"

// The time of an entry of the view. Final values come after every pick.
static size_t time_of(const Transcript *transcript, size_t position) {
    return position < transcript->seen.count ? transcript->seen.items[position].time
                                             : transcript->start + transcript->picks.count;
}

size_t first_untimely_sight(const Algebra *algebra, const Transcript *transcript) {
    for (size_t i = 0; i < transcript->seen.count; i++)
        if (poly_last_pick(algebra, transcript->view.items[i]) > time_of(transcript, i)) return i;
    return SIZE_MAX;
}

static bool is_value_for(Algebra *algebra, Poly answer, const Variable *pick) {
    const Variable *alone = poly_as_variable(algebra, answer);
    Interval range;
    return (alone && alone->kind == VARIABLE_INPUT &&
            domain_equal(alone->cell->domain, pick->cell->domain)) ||
           (poly_bounds(algebra, answer, &range) &&
            interval_fits(algebra->scratch, range, pick->cell->domain));
}

// The simulator would toss such a coin afresh, though it stands for something else.
static bool has_replaced_coin(Algebra *algebra, Poly answer) {
    const VariableVector coins = coins_under(algebra, answer);
    for (size_t i = 0; i < coins.count; i++)
        if (coins.items[i]->definition.ring) return true;
    return false;
}

// She can toss all the coins of a sight that has no secret, whatever tests it has.
static bool is_worth_splitting(Algebra *algebra, Poly sight) {
    const VariableVector coins = coins_under(algebra, sight);
    for (size_t i = 0; i < coins.count; i++)
        if (coins.items[i]->kind == VARIABLE_COIN && coins.items[i]->owner != OWNER_IMPL)
            return true;
    return poly_is_secret(algebra, sight);
}

// With the answers in place of the picks, and the view split on its tests.
static const Transcript *as_answered(const Rules *rules, const Transcript *transcript,
                                     const Poly *answers) {
    Algebra *algebra = rules->algebra;
    Arena *arena = arena_new();
    Restriction *restriction = restriction_new(rules, arena);
    for (size_t i = 0; answers && i < transcript->picks.count; i++)
        restrict_to(restriction, transcript->picks.items[i].coin, answers[i]);
    Transcript *answered = transcript_copy(rules, transcript);
    transcript_restrict(rules, answered, restriction);
    transcript_settle(rules, answered);
    for (Poly *sight = answered->view.items;
         sight && sight < answered->view.items + answered->view.count; sight++) {
        if (is_worth_splitting(algebra, *sight))
            *sight = poly_keep(algebra, poly_split(rules, *sight));
        algebra_tidy(algebra);
    }
    arena_free(arena);
    return answered;
}

static size_t later(size_t a, size_t b) {
    return a > b ? a : b;
}

// A stage begins with all that the specification shows once so many of its picks are answered, and
// ends when the cheat has made the picks that the next stage needs.
static void cut_into_stages(Checker *checker) {
    Algebra *algebra = checker->rules.algebra;
    const Transcript *spec = checker->transcripts[OWNER_SPEC],
                     *impl = checker->transcripts[OWNER_IMPL];
    for (size_t given = 0, answered = 0, shown = 0, ready = 0; true;) {
        while (given < spec->view.count && PROVIDED("the specification has shown it by then",
                                                    time_of(spec, given) <= spec->start + answered))
            given++;
        const bool is_last = answered == spec->picks.count;
        const size_t end =
            given < spec->view.count ? time_of(spec, given) - spec->start : spec->picks.count;
        Stage stage = {
            {spec->view.items, given, given}, .first_sight = shown, .first_answer = answered};
        for (size_t i = answered; i < end; i++)
            ready = later(ready, poly_last_pick(algebra, checker->answers[i]));
        for (; shown < impl->view.count &&
               (is_last || !PROVIDED("she has made the picks that the answers need",
                                     ready <= time_of(impl, shown)));
             shown++)
            PUSH(algebra->arena, stage.goals, impl->view.items[shown]);
        stage.sights = stage.goals.count;
        for (; answered < end; answered++)
            PUSH(algebra->arena, stage.goals, checker->answers[answered]);
        PUSH(algebra->arena, checker->stages, stage);
        if (is_last) return;
    }
}

bool check_answers(Checker *checker, const Poly *answers) {
    Algebra *algebra = checker->rules.algebra;
    const Transcript *spec = checker->transcripts[OWNER_SPEC],
                     *impl = checker->transcripts[OWNER_IMPL];
    assert(!checker->stages.count && !impl->start && spec->start == impl->picks.count);
    if (!PROVIDED("the specification is causal", first_untimely_sight(algebra, spec) == SIZE_MAX) ||
        !PROVIDED("the implementation is causal", first_untimely_sight(algebra, impl) == SIZE_MAX))
        return false;
    for (size_t i = 0; i < spec->picks.count; i++)
        if (!PROVIDED("an answer has only the cheat's own picks",
                      poly_last_pick(algebra, answers[i]) <= spec->start) ||
            !PROVIDED("an answer has no replaced coin", !has_replaced_coin(algebra, answers[i])) ||
            !PROVIDED("an answer is of its type",
                      is_value_for(algebra, answers[i], spec->picks.items[i].coin)))
            return false;
    checker->answers = answers;
    checker->transcripts[OWNER_SPEC] = as_answered(&checker->rules, spec, answers);
    checker->transcripts[OWNER_IMPL] = as_answered(&checker->rules, impl, NULL);
    cut_into_stages(checker);
    return true;
}

bool check_stage(Checker *checker, Derivation *derivation) {
    assert(checker->stages_done < checker->stages.count);
    const Stage *stage = &checker->stages.items[checker->stages_done];
    if (!PROVIDED("the stage's goals follow",
                  derivation_is_valid(&checker->rules, derivation, stage->given, stage->goals,
                                      OWNER_IMPL)))
        return false;
    checker->is_simulated[OWNER_IMPL] = ++checker->stages_done == checker->stages.count;
    return true;
}
