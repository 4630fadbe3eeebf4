// `[=`, `=`, `[<` and `~`, with `by`, `alone` and `within`: which questions each puts to the
// engines.
#include "backend/explicit/explicit.h"
#include "backend/judge/job.h"

// Allowances for what only adds detail to a verdict.
enum { WORK_FOR_REPLAY = 1 << 26, WORK_FOR_REPLAY_OF_ALGEBRA = 1 << 21, WORK_FOR_ALONE = 1 << 25 };

static Question comparison(const Job *job, QuestionKind kind, Relation relation, PriorScope scope) {
    const Directive *directive = job->directive;
    Frame *frame = NEW(job->arena, Frame);
    *frame = frame_for_relation(job->arena, job->module, directive, job->observer, scope);
    Question question = question_for(job, kind, frame, directive->spec, directive->impl);
    question.relation = relation;
    question.wants_example = !directive->negated;
    question.wants_simulator = job->settings->wants_simulator;
    return question;
}

typedef struct {
    const Question *question;
    View *view;
} Confirmation;

static void confirm_by_listing(void *context) {
    const Confirmation *confirmation = context;
    const Counterexample *found = confirmation->view->example;
    const Claim claim = claim_of(confirmation->question, found->reversed);
    Halt *halt = confirmation->question->halt;
    confirmation->view->example =
        counterexample_keep(halt, explain_at(halt, &claim, found->starts, true));
}

// Makes the answer the job's verdict.
static void conclude(Job *job, const Question *question, const Answer *answer) {
    View *view = job->view;
    decide(job, answer->holds);
    view->equal = answer->equal;
    view->horizon = answer->horizon;
    view->basis = answer->basis;
    if (answer->basis) view->distance = rat_keep(job->halt->arena, answer->value.bits.constant);
    if (!answer->holds && !answer->equal && question->kind == QUESTION_RELATION)
        view->failing = answer->differs_in_effect  ? FAILING_IN_EFFECT
                        : answer->fails_conversely ? FAILING_CONVERSELY
                                                   : FAILING_BY_LEAK;
    view->example = answer->example;
    view->simulator = answer->simulator;
    if (!view->example || question->kind == QUESTION_WITHIN) return;
    if (answer->leftover[0]) {
        Counterexample unmasked = *view->example;
        unmasked.replayed = false;
        unmasked.origin = ORIGIN_UNMASKED;
        view->example = counterexample_keep(job->halt, unmasked);
    }
    if (!view->example->replayed)
        try_extra(job,
                  view->example->origin == ORIGIN_DIAGRAMS ? WORK_FOR_REPLAY
                                                           : WORK_FOR_REPLAY_OF_ALGEBRA,
                  confirm_by_listing, &(Confirmation){question, view}, NULL);
}

// Whatever an elementary order refutes, refinement refutes too, and that gives the attack.
static void find_attack(void *context) {
    Job *job = context;
    const Question question = comparison(job, QUESTION_RELATION, RELATION_REFINES, SCOPE_ONE_PRIOR);
    const Answer answer = ask(job, &question);
    if (!answer.holds) conclude(job, &question, &answer);
}

static void judge_order(Job *job) {
    const Directive *directive = job->directive;
    const Question question =
        comparison(job, QUESTION_RELATION, RELATION_FUNCTIONAL, SCOPE_ONE_PRIOR);
    const Answer answer = ask(job, &question);
    if (!answer.holds) {
        conclude(job, &question, &answer);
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
    job->rounds.count = 0;
    if (!holds && job->settings->wants_attack && !directive->negated)
        try_extra(job, 0, find_attack, job, NULL);
}

// Only then can `alone` differ from the default.
static bool overwrites_a_secret(const Job *job, const Frame *frame) {
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].assigned &&
            !observer_sees(job->observer, frame->kept.items[i].cell))
            return true;
    return false;
}

static void check_alone(void *context) {
    Job *job = context;
    const Question question =
        comparison(job, QUESTION_ALONE, job->directive->relation, SCOPE_ALONE);
    Question hopeful = question;
    hopeful.only_if_it_holds = true;
    Answer answer = {0};
    explicit_engine.answer(&hopeful, 0, &answer);
    job->view->routes |= answer.routes;
    job->view->holds_alone = answer.holds;
}

// What holds in every context holds alone.
static void judge_alone(Job *job, Question question) {
    Answer answer = {0};
    question.wants_example = false;
    if (question.relation != RELATION_STRICT) answer = ask(job, &question);
    if (!answer.holds) {
        question = comparison(job, QUESTION_ALONE, question.relation, SCOPE_ALONE);
        answer = ask(job, &question);
    }
    conclude(job, &question, &answer);
}

typedef struct {
    Job job;
    Question question;
    Answer answer;
} Shortcut;

static void try_refinement(void *context) {
    Shortcut *shortcut = context;
    shortcut->answer = ask(&shortcut->job, &shortcut->question);
}

// The distance of a refinement is 0, and every engine may show that there is one.
static Answer ask_distance(Job *job, Question question) {
    enum { ROUNDS_FOR_A_SHORTCUT = 2 };
    Shortcut shortcut = {*job, question, .answer = {0}};
    shortcut.job.rounds = (Rounds){0, job->rounds.first + ROUNDS_FOR_A_SHORTCUT};
    shortcut.question.kind = QUESTION_RELATION;
    shortcut.question.wants_example = false;
    shortcut.question.only_if_it_holds = true;
    try_extra(job, 0, try_refinement, &shortcut, NULL);
    if (!shortcut.answer.holds) return ask(job, &question);
    shortcut.answer.basis = BASIS_EXACT;
    shortcut.answer.value = real_of(RAT_ZERO);
    return shortcut.answer;
}

Real distance_value(Job *job, const Measure *measure) {
    Directive claim = *job->directive;
    claim.spec = measure->program;
    claim.impl = measure->second;
    Job inner = *job;
    inner.directive = &claim;
    Question question = comparison(&inner, QUESTION_MEASURE, RELATION_REFINES,
                                   claim.given ? SCOPE_ONE_PRIOR : SCOPE_EVERY_CONTEXT);
    question.measure = measure;
    question.wants_simulator = false;
    return ask_distance(&inner, question).value;
}

static void judge_within(Job *job, Question question) {
    question.kind = QUESTION_WITHIN;
    question.tolerance = job->directive->within->value;
    const Answer answer = ask_distance(job, question);
    conclude(job, &question, &answer);
}

void judge_relation(Job *job) {
    const Directive *directive = job->directive;
    if (directive->by) {
        judge_order(job);
        return;
    }
    const Question question = comparison(job, QUESTION_RELATION, directive->relation,
                                         directive->given ? SCOPE_ONE_PRIOR : SCOPE_EVERY_CONTEXT);
    if (directive->within) {
        judge_within(job, question);
        return;
    }
    const bool may_differ_alone = !directive->given && directive->relation != RELATION_FUNCTIONAL &&
                                  overwrites_a_secret(job, question.frame);
    if (directive->alone && may_differ_alone) {
        judge_alone(job, question);
        return;
    }
    const Answer answer = ask(job, &question);
    conclude(job, &question, &answer);
    if (!answer.holds && may_differ_alone && !directive->negated && directive->global_count)
        try_extra(job, WORK_FOR_ALONE, check_alone, job, NULL);
}
