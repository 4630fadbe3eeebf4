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

static void guess_at_the_start(void *context) {
    Job job = *(Job *)context;
    View view = {0};
    job.view = &view;
    job.rounds = (Rounds){0, 0};
    const Frame frame =
        frame_for_relation(job.arena, job.module, job.directive, job.observer, SCOPE_EVERY_CONTEXT);
    Measure guess = {MEASURE_BAYES, job.directive->span, &(Program){job.directive->span},
                     .has_secret = true};
    for (size_t i = 0; i < frame.kept.count; i++) {
        const Cell *cell = frame.kept.items[i].cell;
        if (observer_sees(job.observer, cell)) continue;
        if (frame.kept.items[i].assigned) return;
        PUSH(job.arena, guess.secret, expr_cell(job.arena, guess.span, cell));
    }
    const Real chance = measure_value(&job, &guess);
    ((Job *)context)->view->starts_without_secrets = rat_is_one(chance.bits.constant);
}

// A claim about secrets is empty if its assumption leaves just one value for them.
static void look_for_a_secret(Job *job) {
    enum { WORK = 1 << 18 };
    const Directive *directive = job->directive;
    if (job->view->verdict == VERDICT_HOLDS && directive->assuming && !directive->negated &&
        directive->relation != RELATION_FUNCTIONAL)
        try_extra(job, WORK, guess_at_the_start, job, NULL);
}

static void run_job(void *context) {
    Job *job = context;
    job->arena = arena_new();
    switch (job->directive->kind) {
    case DIRECTIVE_RELATION:
        (job->observer->is_prober ? judge_probes : judge_with_contracts)(job);
        look_for_a_secret(job);
        break;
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
    Rejection rejection = {false};
    Job job = {NULL,  module,     directive, observer,         &own,
               &view, &view.halt, &pins,     settings->rounds, &rejection};
    const double started = budget_now();
    budget_publish_to(own.progress);
    const Stop stop = budget_run(settings->bounds, run_job, &job);
    budget_publish_to(NULL);
    cache_unpin(&pins);
    view.seconds = budget_now() - started;
    const HaltKind halted = stop == STOP_GAVE_UP ? view.halt.kind : HALT_NONE;
    if (halted == HALT_ERROR || halted == HALT_INTERNAL) view.verdict = VERDICT_ERROR;
    if (view.verdict == VERDICT_UNDECIDED && stop != STOP_GAVE_UP) view.stop = stop;
    if (rejection.is_noted) view.rejection = string_copy(arena, rejection.message);
    return view;
}
