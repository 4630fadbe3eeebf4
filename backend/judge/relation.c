// `[=`, `=`, `[<` and `~`, with `by`, `alone` and `within`: which questions each puts to the
// engines.
#include "backend/explicit/explicit.h"
#include "backend/judge/job.h"
#include "backend/probing/probing.h"

// Allowances for what only adds detail to a verdict.
enum { WORK_FOR_REPLAY = 1 << 26, WORK_FOR_REPLAY_OF_ALGEBRA = 1 << 21, WORK_FOR_ALONE = 1 << 25 };

static Question comparison(const Job *job, const Claim *claim, QuestionKind kind,
                           PriorScope scope) {
    const Directive *directive = claim->directive;
    Frame *frame = NEW(job->arena, Frame);
    *frame = frame_for_relation(job->arena, claim->module, directive, claim->observer, scope);
    Question question = question_for(job, kind, frame, directive->spec, directive->impl);
    question.relation = directive->relation;
    question.wants_example = job->wants.example;
    question.wants_simulator = job->wants.simulator;
    return question;
}

static PriorScope scope_of(const Directive *directive) {
    return directive->given ? SCOPE_ONE_PRIOR : SCOPE_EVERY_CONTEXT;
}

// A question, and what the engines have made of it.
typedef struct {
    Job *job;
    Question question;
    Answer answer;
    Method helper; // see ask_for
} Exchange;

static Exchange put(Job *job, Question question, Rounds rounds) {
    Exchange exchange = {job, question};
    exchange.answer = ask_for(job, &exchange.question, rounds, &exchange.helper);
    return exchange;
}

static void confirm_by_listing(void *context) {
    const Exchange *exchange = context;
    Judgement *judgement = exchange->job->judgement;
    const Failure failure = failure_of(&exchange->question, judgement->example->reversed);
    Halt *halt = exchange->question.halt;
    Counterexample listed = explain_at(halt, &failure, judgement->example->starts, true);
    listed.script = judgement->example->script;
    judgement->example = counterexample_keep(halt, listed);
}

static void replay_leftover(void *context) {
    const Exchange *exchange = context;
    engine_entry(exchange->helper.engine)
        ->replay_leftover(&exchange->question, exchange->helper.tactic,
                          exchange->answer.example->starts);
}

// What was found on diagrams, by algebra or in a leftover is tried on the original programs: in
// full if they are small enough, and otherwise in single runs.
static void confirm_example(Exchange *exchange) {
    Job *job = exchange->job;
    Judgement *judgement = job->judgement;
    const bool is_listable = exchange->question.kind != QUESTION_WITHIN;
    if (is_listable && exchange->helper.engine) {
        Counterexample unmasked = *judgement->example;
        unmasked.replayed = false;
        unmasked.origin = ORIGIN_UNMASKED;
        judgement->example = counterexample_keep(job->halt, unmasked);
    }
    if (is_listable && !judgement->example->replayed)
        try_extra(job,
                  judgement->example->origin == ORIGIN_DIAGRAMS ? WORK_FOR_REPLAY
                                                                : WORK_FOR_REPLAY_OF_ALGEBRA,
                  confirm_by_listing, exchange);
    if (exchange->helper.engine && !(is_listable && judgement->example->replayed))
        try_extra(job, 0, replay_leftover, exchange);
}

static Failing failing_of(const Exchange *exchange) {
    const Answer *answer = &exchange->answer;
    if (is_a_game(&exchange->question))
        return answer->fails_conversely ? FAILING_BY_CHEATING_CONVERSELY : FAILING_BY_CHEATING;
    if (answer->differs_in_effect) return FAILING_IN_EFFECT;
    return answer->fails_conversely ? FAILING_CONVERSELY : FAILING_BY_LEAK;
}

// Makes the answer the job's verdict.
static void conclude(Exchange exchange) {
    Job *job = exchange.job;
    Judgement *judgement = job->judgement;
    const Answer *answer = &exchange.answer;
    assert(answer->settled);
    if (answer->basis) // before the verdict, since the time may run out here
        judgement->distance = rat_keep(job->halt->arena, answer->value.bits.constant);
    decide(job, answer->holds);
    judgement->equal = answer->equal;
    judgement->horizon = answer->horizon;
    judgement->basis = answer->basis;
    judgement->lucks = answer->lucks;
    if (!answer->holds && !answer->equal && exchange.question.kind == QUESTION_RELATION)
        judgement->failing = failing_of(&exchange);
    judgement->example = answer->example;
    judgement->exploit = answer->exploit;
    judgement->simulator = answer->simulator;
    if (!judgement->example) return;
    confirm_example(&exchange);
    add_runs(job, exchange.question.frame);
    const Counterexample *example = judgement->example;
    if (example->story != STORY_FUNCTIONAL)
        note_public_coin(job, exchange.question.programs[!example->reversed],
                         example->story == STORY_DISTANCE ? NULL : &example->events);
}

static Exchange put_at_one_prior(Job *job, Relation relation, Rounds rounds) {
    Question question = comparison(job, &job->claim, QUESTION_RELATION, SCOPE_ONE_PRIOR);
    question.relation = relation;
    return put(job, question, rounds);
}

// Whatever an elementary order refutes, refinement refutes too, and that gives the attack.
static void find_attack(void *context) {
    Job *job = context;
    const Exchange refinement =
        put_at_one_prior(job, RELATION_REFINES, (Rounds){job->limits.rounds.first, 0});
    if (!refinement.answer.holds) conclude(refinement);
}

static void judge_order(Job *job) {
    const Directive *directive = job->claim.directive;
    const Exchange agreement = put_at_one_prior(job, RELATION_FUNCTIONAL, job->limits.rounds);
    if (!agreement.answer.holds) {
        conclude(agreement);
        return;
    }
    Real rise = real_of(RAT_ZERO);
    for (int side = 0; side < 2; side++) {
        Measure measure = *directive->by;
        measure.program = side ? directive->impl : directive->spec;
        const Real value = measure_value(job, &measure);
        add_figure(job, &value);
        real_add(job->arena, &rise, rat_of(side ? 1 : -1), &value);
    }
    const int sign = logsum_sign(job->arena, &rise.bits);
    const bool holds = directive->by->kind == MEASURE_BAYES ? sign <= 0 : sign >= 0;
    decide(job, holds);
    if (!holds && job->wants.attack) try_extra(job, 0, find_attack, job);
}

// Only then can `alone` differ from the default.
static bool overwrites_a_secret(const Job *job, const Frame *frame) {
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].assigned &&
            !observer_sees(job->claim.observer, frame->kept.items[i].cell))
            return true;
    return false;
}

static void check_alone(void *context) {
    Job *job = context;
    Question question = comparison(job, &job->claim, QUESTION_ALONE, SCOPE_ALONE);
    question.only_if_it_holds = true;
    Answer answer = {0};
    explicit_engine.answer(&question, 0, &answer);
    job->judgement->routes |= answer.routes;
    job->judgement->holds_alone = answer.holds;
}

// What holds in every context holds alone.
static Exchange put_alone(Job *job, Question question) {
    question.wants_example = false;
    if (question.relation != RELATION_STRICT) {
        const Exchange in_context = put(job, question, job->limits.rounds);
        if (in_context.answer.holds) return in_context;
    }
    return put(job, comparison(job, &job->claim, QUESTION_ALONE, SCOPE_ALONE), job->limits.rounds);
}

static void try_refinement(void *context) {
    enum { ROUNDS_FOR_A_SHORTCUT = 2 };
    Exchange *exchange = context;
    Question question = exchange->question;
    question.kind = QUESTION_RELATION;
    question.wants_example = false;
    question.only_if_it_holds = true;
    const Rounds rounds = {0, exchange->job->limits.rounds.first + ROUNDS_FOR_A_SHORTCUT};
    exchange->answer = ask_for(exchange->job, &question, rounds, NULL);
}

// The distance of a refinement is 0, and every engine may show that there is one.
static Exchange put_distance(Job *job, Question question) {
    Exchange shortcut = {job, question};
    try_extra(job, 0, try_refinement, &shortcut);
    if (!shortcut.answer.holds) return put(job, question, job->limits.rounds);
    shortcut.answer.basis = BASIS_EXACT;
    shortcut.answer.value = real_of(RAT_ZERO);
    return shortcut;
}

Question distance_question(Job *job, const Measure *measure) {
    const Claim claim =
        claim_about(job->arena, job->claim, measure->program, measure->second, CALLS_KEPT);
    Question question = comparison(job, &claim, QUESTION_MEASURE, scope_of(claim.directive));
    question.relation = RELATION_REFINES;
    question.measure = measure;
    question.wants_simulator = false;
    question.wants_example = false;
    return question;
}

Answer ask_distance(Job *job, Question question) {
    return put_distance(job, question).answer;
}

void judge_relation(Job *job) {
    const Program *spec = as_engines_take_it(job, job->claim.directive->spec),
                  *impl = as_engines_take_it(job, job->claim.directive->impl);
    if (spec != job->claim.directive->spec || impl != job->claim.directive->impl)
        job->claim = claim_about(job->arena, job->claim, spec, impl, job->claim.calls);
    const Directive *directive = job->claim.directive;
    if (directive->by) {
        judge_order(job);
        return;
    }
    Question question = comparison(job, &job->claim, QUESTION_RELATION, scope_of(directive));
    if (directive->within) {
        question.kind = QUESTION_WITHIN;
        question.tolerance = directive->within->value;
        conclude(put_distance(job, question));
        return;
    }
    const bool may_differ_alone = !directive->given && directive->relation != RELATION_FUNCTIONAL &&
                                  !job->claim.observer->cheats &&
                                  overwrites_a_secret(job, question.frame);
    if (directive->alone && may_differ_alone) {
        conclude(put_alone(job, question));
        return;
    }
    const Exchange exchange = put(job, question, job->limits.rounds);
    conclude(exchange);
    if (job->judgement->verdict == VERDICT_FAILS && may_differ_alone && job->wants.example &&
        directive->global_count && !exchange.answer.differs_in_effect)
        try_extra(job, WORK_FOR_ALONE, check_alone, job);
}
