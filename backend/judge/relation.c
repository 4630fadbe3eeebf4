// `[=`, `=`, `[<` and `~`, with `by` and `alone`.
#include "backend/judge/job.h"
#include "backend/measure/measure.h"

// Allowances for what only adds detail to a verdict.
enum { WORK_FOR_REPLAY = 1 << 26, WORK_FOR_ALONE = 1 << 25 };

// One comparison of the directive's two programs.
typedef struct {
    Frame frame;
    Relation relation;
    bool failure_is_final, success_is_final; // otherwise the caller has more to do
    bool holds;
    Job *job;
} Question;

static Claim claim_of(const Question *question, bool reversed) {
    const Directive *directive = question->job->directive;
    return (Claim){&question->frame, reversed ? directive->impl : directive->spec,
                   reversed ? directive->spec : directive->impl, reversed,
                   question->relation == RELATION_FUNCTIONAL};
}

// Returns whether the answer should be explained.
static bool answer(Question *question, bool holds) {
    question->holds = holds;
    if (!(holds ? question->success_is_final : question->failure_is_final)) return false;
    decide(question->job, holds);
    return holds ? question->job->settings->wants_simulator : !question->job->directive->negated;
}

static void keep_example(const Job *job, Counterexample example) {
    job->view->example = arena_copy(job->halt->arena, &example, 1, sizeof example);
}

static const Hyper *hyper_for(Job *job, const Question *question, const Program *program,
                              Arena *traces) {
    const Hyper *hyper = traces ? execute(job->halt, &question->frame, program, traces)
                                : execute_shared(&job->lease, job->halt, &question->frame, program);
    if (question->relation != RELATION_FUNCTIONAL) return hyper;
    Hyper *sum = hyper_new(hyper->words);
    hyper_add_sum(sum, hyper, NO_HISTORY);
    return sum;
}

static Decision decide_direction(Job *job, Arena *arena, const Hyper *safer, const Hyper *leakier,
                                 Effort effort) {
    const Decision decision = refine_checked(arena, job->halt, safer, leakier, effort);
    job->view->routes |= decision.routes;
    return decision;
}

static bool is_refuted(const Decision *decision) {
    return decision->decided && !decision->certificate.refines;
}

// Refinement is antisymmetric, so the converse never needs more than the cheap routes.
static void compare_explicitly(Job *job, void *context) {
    Question *question = context;
    const Relation relation = question->relation;
    Arena *arena = arena_new();
    Arena *traces =
        job->settings->wants_simulator && relation != RELATION_FUNCTIONAL ? arena : NULL;
    const Hyper *spec = hyper_for(job, question, job->directive->spec, traces);
    const Hyper *impl = hyper_for(job, question, job->directive->impl, traces);
    const Decision forward = decide_direction(
        job, arena, spec, impl, relation == RELATION_EQUAL ? EFFORT_CHEAP : EFFORT_FULL);
    const bool needs_converse =
        !is_refuted(&forward) && (relation == RELATION_EQUAL || relation == RELATION_STRICT);
    const Decision converse =
        needs_converse ? decide_direction(job, arena, impl, spec, EFFORT_CHEAP) : forward;
    if (!is_refuted(&converse) && !(forward.decided && converse.decided))
        halt_with(job->halt, HALT_INTERNAL, (Span){0},
                  "neither direction of an equality was decided");
    const bool reversed = relation == RELATION_EQUAL && needs_converse && is_refuted(&converse);
    const bool equal = relation == RELATION_STRICT && needs_converse && !is_refuted(&converse);
    job->view->equal = equal;
    if (!answer(question, !is_refuted(&forward) && !reversed && !equal) || equal) return;
    const Claim claim = claim_of(question, reversed);
    if (!question->holds) {
        keep_example(job, explain_failure(job->halt, &claim, reversed ? impl : spec,
                                          reversed ? spec : impl, reversed ? &converse : &forward));
    } else if (traces) {
        const Simulator simulator =
            describe_simulator(job->halt, spec, impl, forward.certificate.matrix);
        job->view->simulator = arena_copy(job->halt->arena, &simulator, 1, sizeof simulator);
    }
}

static void replay(void *context) {
    const Question *question = context;
    const Counterexample *found = question->job->view->example;
    const Claim claim = claim_of(question, found->reversed);
    keep_example(question->job, explain_at(question->job->halt, &claim, found->starts, true));
}

static void compare_symbolically(Job *job, void *context, VariableOrder order) {
    Question *question = context;
    const Relation relation = question->relation;
    Comparison *comparison = symbolic_compare(job->halt, &question->frame, job->directive->spec,
                                              job->directive->impl, order);
    Counterexample example = {0}, *wanted = job->directive->negated ? NULL : &example;
    bool holds = symbolic_agree(comparison, wanted);
    if (holds && relation != RELATION_FUNCTIONAL)
        holds = symbolic_refines(comparison, false, wanted);
    if (holds && relation == RELATION_EQUAL) holds = symbolic_refines(comparison, true, wanted);
    job->view->equal =
        holds && relation == RELATION_STRICT && symbolic_refines(comparison, true, NULL);
    if (!answer(question, holds && !job->view->equal) || holds) return;
    keep_example(job, example);
    try_extra(job, WORK_FOR_REPLAY, replay, question);
}

static bool ask(Job *job, Question question, PriorScope scope) {
    question.job = job;
    question.frame =
        frame_for_relation(job->arena, job->module, job->directive, job->observer, scope);
    perform(job, &(Task){&question.frame,
                         {job->directive->spec, job->directive->impl},
                         compare_explicitly,
                         compare_symbolically,
                         NULL,
                         &question});
    return question.holds;
}

// Whatever an elementary order refutes, refinement refutes too, and that gives the attack.
static void find_attack(void *context) {
    ask(context, (Question){.relation = RELATION_REFINES, .failure_is_final = true},
        SCOPE_ONE_PRIOR);
}

static void judge_order(Job *job) {
    const Directive *directive = job->directive;
    if (!ask(job, (Question){.relation = RELATION_FUNCTIONAL, .failure_is_final = true},
             SCOPE_ONE_PRIOR))
        return;
    LogSum rise = logsum_of(RAT_ZERO);
    for (int side = 0; side < 2; side++) {
        Measure measure = *directive->by;
        measure.program = side ? directive->impl : directive->spec;
        const LogSum value = measure_value(job, &measure);
        add_figure(job, &value);
        logsum_add(job->arena, &rise, rat_of(side ? 1 : -1), &value);
    }
    const int sign = logsum_sign(job->arena, &rise);
    const bool holds = directive->by->kind == MEASURE_BAYES ? sign <= 0 : sign >= 0;
    if (!holds && job->settings->wants_attack && !directive->negated)
        try_extra(job, 0, find_attack, job);
    decide(job, holds);
}

// Only then can `alone` differ from the default.
static bool overwrites_a_secret(const Job *job) {
    const Frame frame =
        frame_for_relation(job->arena, job->module, job->directive, job->observer, SCOPE_ONE_PRIOR);
    for (size_t i = 0; i < frame.kept.count; i++)
        if (frame.kept.items[i].assigned && !observer_sees(job->observer, frame.kept.items[i].cell))
            return true;
    return false;
}

static void check_alone(void *context) {
    Job *job = context;
    job->view->holds_alone = holds_alone(job, job->directive->relation, false);
}

static void compare_alone(Job *job, void *context) {
    holds_alone(job, *(const Relation *)context, true);
}

static void judge_alone(Job *job) {
    Relation relation = job->directive->relation;
    if (relation != RELATION_STRICT &&
        ask(job, (Question){.relation = relation, .success_is_final = true}, SCOPE_EVERY_CONTEXT))
        return;
    perform(job, &(Task){&(Frame){0}, {NULL}, compare_alone, NULL, "'alone'", &relation});
}

void judge_relation(Job *job) {
    const Directive *directive = job->directive;
    const bool may_differ_alone = !directive->given && directive->relation != RELATION_FUNCTIONAL;
    const Question question = {
        .relation = directive->relation, .failure_is_final = true, .success_is_final = true};
    if (directive->by) {
        judge_order(job);
    } else if (directive->alone && may_differ_alone && overwrites_a_secret(job)) {
        judge_alone(job);
    } else if (!ask(job, question, directive->given ? SCOPE_ONE_PRIOR : SCOPE_EVERY_CONTEXT) &&
               may_differ_alone && !directive->negated && overwrites_a_secret(job)) {
        try_extra(job, WORK_FOR_ALONE, check_alone, job);
    }
}
