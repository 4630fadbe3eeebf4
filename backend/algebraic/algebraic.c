// Which questions algebra can answer, and the course of each answer: the search, the checker's
// word, and a spot check.
#include "backend/algebraic/algebraic.h"

#include "backend/algebraic/explain/explain.h"
#include "backend/algebraic/game/entry.h"

static_assert((int)RULE_COUNT <= (int)MOST_RULES, "an answer has a counter for each rule");

// The checker takes the transcripts as they are, so here it is seen that they are the question's.
static Comparison *checked_comparison(const Question *question, const Tactic *tactic,
                                      size_t *uses) {
    Frame *frame = arena_copy(arena_new(), question->frame, 1, sizeof *frame);
    frame->is_blind |= needs_no_observations(question);
    Comparison *comparison = compare_programs(question, frame, tactic, uses);
    for (size_t k = 0; k < 2 && question->programs[k]; k++) {
        const Transcript *transcript = comparison->checker->transcripts[k];
        assert(transcript->program == question->programs[k] && transcript->plan.frame == frame);
    }
    return comparison;
}

// A leftover is better for each kind of substitution that has gone into it, beside `mask`.
static unsigned grade_of(const Algebra *algebra) {
    bool has_scaled = false, has_regrouped = false;
    for (size_t i = 0; i < algebra->substitutions.count; i++) {
        has_scaled |= algebra->substitutions.items[i].scales;
        has_regrouped |= algebra->substitutions.items[i].regrouping != NULL;
    }
    return 1U + has_scaled + 2U * has_regrouped;
}

// If every coin is still there, what is left is the question that was asked, in a worse form.
static bool keeps_every_coin(const Comparison *comparison, const Leftover leftovers[2]) {
    size_t before = 0, after = 0;
    for (size_t k = 0; k < 2 && leftovers[k].program; k++) {
        before += comparison->sides[k].transcript->tosses.count;
        for (size_t i = 0; i < leftovers[k].locals.count; i++)
            after += leftovers[k].locals.items[i]->kind == VARIABLE_COIN;
    }
    return before && after >= before;
}

static bool find_leftovers(Comparison *comparison, Leftover leftovers[2]) {
    for (size_t k = 0; k < 2 && comparison->question->programs[k]; k++) {
        leftovers[k] = find_leftover(comparison, comparison->sides[k].owner);
        if (!leftovers[k].program) return false;
    }
    return true;
}

_Noreturn static void leave_over(Comparison *comparison, Answer *answer, Span span,
                                 const char *reason) {
    const bool may_retry = has_room_to_improve(comparison->algebra);
    const unsigned grade = grade_of(comparison->algebra);
    Leftover leftovers[2] = {{0}};
    if (find_leftovers(comparison, leftovers) &&
        (grade > 1 || !keeps_every_coin(comparison, leftovers))) {
        budget_allow_any_work();
        answer->points = spot_check(comparison, leftovers, (Starts){0});
        for (size_t k = 0; k < 2; k++) answer->leftover[k] = leftovers[k].program;
        answer->leftover_grade = grade;
    }
    halt_with(comparison->question->halt, may_retry ? HALT_TRY_ANOTHER_WAY : HALT_UNSUPPORTED, span,
              "%s", reason);
}

// A simulator of that program's view; or NULL, and a counterexample. Halts if it finds neither.
static const Simulation *simulate(Comparison *comparison, Owner leakier, Answer *answer,
                                  const Counterexample **example) {
    size_t stuck = 0;
    const Simulation *simulation = find_simulator(comparison, leakier, &stuck);
    if (simulation) return simulation;
    *example = comparison->question->only_if_it_holds
                   ? NULL
                   : find_leak(comparison, leakier == OWNER_SPEC);
    if (*example) return NULL;
    const Transcript *transcript = comparison->sides[leakier].transcript;
    leave_over(comparison, answer,
               stuck < transcript->seen.count ? transcript->seen.items[stuck].step->stmt->span
                                              : (Span){0},
               "it could neither simulate this observation nor show that it leaks");
}

static const Counterexample *refute_effect(Comparison *comparison, Answer *answer) {
    const Counterexample *example = find_difference(comparison);
    if (example) return example;
    leave_over(
        comparison, answer, (Span){0},
        string_format(comparison->algebra->arena,
                      "it could not tell whether %s ends alike in both programs",
                      comparison->question->frame->kept.items[comparison->differing].cell->name));
}

static void compare(const Question *question, const Tactic *tactic, Answer *answer) {
    Comparison *comparison = checked_comparison(question, tactic, answer->rule_uses);
    const Relation relation = question->relation;
    const Counterexample *example = NULL, *converse = NULL;
    const Simulation *simulation = NULL;
    if (comparison->differing != SIZE_MAX)
        example = refute_effect(comparison, answer);
    else if (relation != RELATION_FUNCTIONAL)
        simulation = simulate(comparison, OWNER_IMPL, answer, &example);
    if (simulation && relation != RELATION_REFINES)
        simulate(comparison, OWNER_SPEC, answer, &converse);
    if (relation == RELATION_EQUAL && converse) example = converse;
    const bool holds = checker_has_proved(comparison->checker, relation) &&
                       (relation != RELATION_STRICT || converse);
    answer->equal =
        relation == RELATION_STRICT && checker_has_proved(comparison->checker, RELATION_EQUAL);
    if (!holds && !example && !answer->equal)
        halt_with(question->halt, HALT_REJECTED, (Span){0},
                  "the checker found a step of the proof missing");
    budget_allow_any_work();
    if (!example) answer->points = spot_check(comparison, NULL, (Starts){0});
    if (holds && simulation && question->wants_simulator)
        answer->simulator = arena_copy(
            question->halt->arena, &(Simulator){.recipe = describe_recipe(comparison, simulation)},
            1, sizeof(Simulator));
    answer->differs_in_effect = comparison->differing != SIZE_MAX;
    answer->fails_conversely = example && example->reversed;
    answer->example = question->wants_example ? example : NULL;
    answer_settle(answer, holds);
}

static RunOrder blind_run(const Inputs *inputs, bool checks_faults) {
    return (RunOrder){OWNER_SPEC,
                      &masker_new(inputs->rules, OWNER_SPEC, tactics[TACTIC_BLIND].masking)->guide,
                      checks_faults};
}

// Single runs find the common faults; intervals or polynomials then rule out the rest.
static void look_for_faults(const Question *question, unsigned tactic, Answer *answer) {
    const Frame *frame = question->frame;
    const Program *program = question->programs[0];
    Inputs *inputs =
        inputs_for(question->halt, &tactics[tactic == TACTIC_REARRANGE ? tactic : TACTIC_BLIND],
                   frame, question->programs, answer->rule_uses);
    Algebra *algebra = inputs->rules->algebra;
    Interval ignored;
    const bool has_safe_prior =
        (!frame->given || block_is_safe(frame->given->block)) &&
        (!frame->assuming || expr_bounds(algebra->arena, NULL, frame->assuming, &ignored));
    const bool is_safe = has_safe_prior && block_is_safe(program->block);
    require_permitted_run(inputs, program, is_safe);
    if (!has_safe_prior)
        halt_with(question->halt, HALT_UNSUPPORTED, (Span){0},
                  "it could not rule out a run-time error");
    if (is_safe) return;
    transcribe(inputs, program, blind_run(inputs, true));
    require_valid_substitutions(algebra);
}

// With no coin or input left in it, the payoff is the same in every run.
static bool measure_constant(const Question *question, Answer *answer) {
    const uint64_t started = budget_work_done();
    const Expr *payoff = question->measure->secret.items[0];
    Inputs *inputs = inputs_for(question->halt, &tactics[TACTIC_BLIND], question->frame,
                                question->programs, answer->rule_uses);
    Algebra *algebra = inputs->rules->algebra;
    const RunOrder order = blind_run(inputs, false);
    Transcript *transcript = transcribe(inputs, question->programs[0], order);
    Interval ignored;
    Int value;
    if (!expr_bounds(algebra->arena, NULL, payoff, &ignored) ||
        !poly_is_constant(value_at_end(inputs, transcript, order, payoff), &value))
        return false;
    answer->value = real_of(rat_of_int(int_keep(question->arena, value)));
    require_valid_substitutions(algebra);
    budget_allow_any_work();
    transcript_settle(inputs->rules, transcript);
    answer->points =
        spot_check_payoff(inputs, transcript, payoff, answer->value.bits.constant, started);
    return true;
}

// The blind tactic finds no leftover of its own.
static const Tactic *tactic_that_compares(unsigned tactic) {
    return &tactics[tactic == TACTIC_BLIND ? TACTIC_EXPAND_SMALL : tactic];
}

static void answer_algebraically(const Question *question, unsigned tactic, Answer *answer) {
    if (question->kind == QUESTION_FAULTS)
        look_for_faults(question, tactic, answer);
    else if (is_a_game(question) ||
             (tactic == TACTIC_FOLLOW_CHECKS && question->kind != QUESTION_RELATION))
        answer_by_checks(question, answer);
    else if (question->kind == QUESTION_RELATION)
        compare(question, tactic_that_compares(tactic), answer);
    else if (tactic != TACTIC_BLIND || !has_payoff(question) || !measure_constant(question, answer))
        leave_over(checked_comparison(question, tactic_that_compares(tactic), answer->rule_uses),
                   answer, (Span){0},
                   "it takes masks out, but does not weigh runs against each other");
}

// The search is repeated, and comes to the same coins.
static void replay_leftover(const Question *question, unsigned tactic, Starts starts) {
    size_t uses[RULE_COUNT] = {0};
    Comparison *comparison = checked_comparison(question, tactic_that_compares(tactic), uses);
    Leftover leftovers[2] = {{0}};
    find_leftovers(comparison, leftovers);
    spot_check(comparison, leftovers, starts);
}

// The other measures need every state listed, with masks or without.
static const char *refusal(const Question *question) {
    if (is_a_game(question) && question->kind != QUESTION_RELATION && !has_distance(question) &&
        !has_payoff(question))
        return "a cheat's best play for this measure needs every state listed";
    const bool is_weighed =
        question->kind == QUESTION_MEASURE &&
        (question->measure->kind == MEASURE_BAYES || question->measure->kind == MEASURE_SHANNON ||
         question->measure->kind == MEASURE_CAPACITY);
    if (question->kind == QUESTION_RELATION || question->kind == QUESTION_FAULTS ||
        has_distance(question) || has_payoff(question) || is_weighed)
        return NULL;
    return "it lists no states";
}

static const char *name_of_tactic(unsigned tactic) {
    return tactic < COUNT_OF(tactics) ? tactics[tactic].name : NULL;
}

static const char *name_of_rule(unsigned rule) {
    return rule_name((Rule)rule);
}

const EngineEntry algebraic_engine = {"algebraic",
                                      1,
                                      true,
                                      name_of_tactic,
                                      refusal,
                                      tactic_prospect,
                                      answer_algebraically,
                                      name_of_rule,
                                      replay_leftover};
