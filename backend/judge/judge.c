#include "backend/judge/job.h"

static void check_explicitly(Job *job, void *frame) {
    execute(job->halt, frame, job->directive->spec, NULL);
}

static void check_symbolically(Job *job, void *frame, VariableOrder order) {
    symbolic_check(job->halt, frame, job->directive->spec, order);
}

// Lowering has found any violations. The program still runs, unseen, because it may fault.
static void judge_locality(Job *job) {
    Directive unseen = *job->directive;
    Arm arm = {"", unseen.spec->block};
    const Stmt atomic = {STMT_ATOMIC, .span = unseen.spec->span, .arm_count = 1, .arms = &arm};
    const Stmt *only = &atomic;
    const Program program = {unseen.spec->span, {&only, 1, 1}, unseen.spec->local_count, 1};
    unseen.spec = &program;
    Job inner = *job;
    inner.directive = &unseen;
    Frame frame = frame_for_cells(job->arena, &unseen, job->observer, &program, (CellVector){0});
    perform(&inner,
            &(Task){&frame, {&program, NULL}, check_explicitly, check_symbolically, NULL, &frame});
    decide(job, !unseen.violation_count);
}

static void run_job(void *context) {
    Job *job = context;
    job->arena = arena_new();
    switch (job->directive->kind) {
    case DIRECTIVE_RELATION: judge_relation(job); break;
    case DIRECTIVE_LOCAL: judge_locality(job); break;
    case DIRECTIVE_SHOW: judge_show(job); break;
    case DIRECTIVE_CHECK:
    case DIRECTIVE_PRINT: judge_formula(job); break;
    }
}

View judge(Arena *arena, const Module *module, const Directive *directive, const Observer *observer,
           const JudgeSettings *settings) {
    View view = {VERDICT_UNDECIDED, .halt = {.arena = arena, .module = module}};
    Progress unwatched = {0};
    JudgeSettings own = *settings;
    if (!own.progress) own.progress = &unwatched;
    Job job = {NULL, module, directive,  observer,
               &own, &view,  &view.halt, {settings->cache, arena, {0}},
               false};
    const double started = budget_now();
    budget_publish_to(own.progress);
    const Stop stop = budget_run(settings->bounds, run_job, &job);
    budget_publish_to(NULL);
    lease_end(&job.lease);
    view.seconds = budget_now() - started;
    const HaltKind halted = stop == STOP_GAVE_UP ? view.halt.kind : HALT_NONE;
    if (halted == HALT_ERROR || halted == HALT_INTERNAL) view.verdict = VERDICT_ERROR;
    if (view.verdict == VERDICT_UNDECIDED && stop != STOP_GAVE_UP) view.stop = stop;
    return view;
}
