// Sets up a job under the caller's bounds, and turns the way in which it ends into a view.
#include "backend/judge/job.h"
#include "base/budget.h"

// Lowering has found any violations. The program still runs, because it may fault.
static void judge_locality(Job *job) {
    const Directive *directive = job->directive;
    const Frame frame =
        frame_for_cells(job->arena, directive, job->observer, directive->spec, (CellVector){0});
    rule_out_faults(job, &frame, directive->spec);
    decide(job, !directive->violation_count);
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
    CachePins pins = {settings->cache, arena, {0}};
    Job job = {NULL, module, directive, observer, &own, &view, &view.halt, &pins, settings->rounds};
    const double started = budget_now();
    budget_publish_to(own.progress);
    const Stop stop = budget_run(settings->bounds, run_job, &job);
    budget_publish_to(NULL);
    cache_unpin(&pins);
    view.seconds = budget_now() - started;
    const HaltKind halted = stop == STOP_GAVE_UP ? view.halt.kind : HALT_NONE;
    if (halted == HALT_ERROR || halted == HALT_INTERNAL) view.verdict = VERDICT_ERROR;
    if (view.verdict == VERDICT_UNDECIDED && stop != STOP_GAVE_UP) view.stop = stop;
    return view;
}
