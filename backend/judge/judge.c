// Sets up a job under the caller's bounds, and turns the way in which it ends into a judgement.
#include "backend/judge/job.h"
#include "backend/probing/probing.h"
#include "base/budget.h"

void decide(Job *job, bool holds) {
    assert(job->judgement->verdict != VERDICT_ERROR);
    job->judgement->verdict = holds ? VERDICT_HOLDS : VERDICT_FAILS;
}

void note_rejection(Job *job, const char *reason) {
    if (reason && !job->judgement->rejection)
        job->judgement->rejection = string_copy(job->halt->arena, reason);
}

Arena *arena_for_calls(Job *job) {
    if (job->calls) return job->calls;
    job->calls = arena_new();
    arena_move(job->calls, arena_region(job->halt->arena));
    return job->calls;
}

static bool may_cite_statements(const Judgement *judgement) {
    return judgement->verdict == VERDICT_FAILS || judgement->halt.kind != HALT_NONE ||
           judgement->simulator || judgement->journal || judgement->probings.count ||
           judgement->broken_contracts.count;
}

Stop try_extra(Job *job, uint64_t work, void (*function)(void *), void *argument) {
    const Halt before = *job->halt;
    const Stop stop = budget_run((Bounds){.work = work}, function, argument);
    if (stop == STOP_GAVE_UP && job->halt->kind == HALT_INTERNAL) budget_stop(stop);
    if (stop == STOP_GAVE_UP && job->halt->kind == HALT_REJECTED)
        note_rejection(job, job->halt->message);
    *job->halt = before;
    return stop;
}

// Lowering has found any violations. The program still runs, because it may fault.
static void judge_locality(Job *job) {
    const Directive *directive = job->claim.directive;
    const Frame frame = frame_for_cells(job->arena, directive, job->claim.observer, directive->spec,
                                        (CellVector){0});
    if (may_fault(job->arena, &frame, directive->spec))
        rule_out_faults(job, &frame, with_bodies(job, directive->spec));
    decide(job, !directive->violation_count);
}

// The chance of guessing the secrets at the start; NULL if a program assigns to one.
static const Measure *first_guess(const Job *job) {
    const Claim *claim = &job->claim;
    const Frame frame = frame_for_relation(job->arena, claim->module, claim->directive,
                                           claim->observer, SCOPE_EVERY_CONTEXT);
    Program *nothing = NEW(job->arena, Program);
    nothing->span = claim->directive->span;
    Measure *guess = NEW(job->arena, Measure);
    *guess = (Measure){MEASURE_BAYES, nothing->span, nothing, .has_secret = true};
    for (size_t i = 0; i < frame.kept.count; i++) {
        const Cell *cell = frame.kept.items[i].cell;
        if (observer_sees(claim->observer, cell)) continue;
        if (frame.kept.items[i].assigned) return NULL;
        PUSH(job->arena, guess->secret, expr_cell(job->arena, guess->span, cell));
    }
    return guess;
}

// A claim about secrets is empty if its assumption leaves just one value for them.
static void look_for_a_secret(Job *job) {
    enum { WORK = 1 << 18 };
    Directive check = *job->claim.directive;
    if (!job->wants.emptiness || job->judgement->verdict != VERDICT_HOLDS || !check.assuming ||
        check.relation == RELATION_FUNCTIONAL || job->claim.observer->cheats)
        return;
    const Measure *guess = first_guess(job);
    if (!guess) return;
    check.kind = DIRECTIVE_CHECK; // that the chance is 1
    check.formula = expr_leaf(job->arena, EXPR_MEASURE, SORT_NUMBER, check.span);
    PUSH(job->arena, check.measures, guess);
    Limits limits = limits_for_part(job, ALL_ROUNDS);
    limits.bounds.work = WORK;
    const Claim claim = {job->claim.module, &check, job->claim.observer, CALLS_KEPT};
    job->judgement->starts_without_secrets =
        prove_part(job, claim, VERDICT_ONLY, limits).verdict == VERDICT_HOLDS;
}

// The forms that only engines with finite types can take.
static void refuse_noise(const Job *job) {
    const Directive *directive = job->claim.directive;
    const char *form = directive->kind == DIRECTIVE_RELATION ? "a claim between two programs"
                       : directive->devices.count            ? "a test bench"
                                                             : NULL;
    for (size_t i = 0; i < directive->measures.count; i++)
        if (measure_family(directive->measures.items[i]) == FAMILY_GADGET)
            form = "a condition on a gadget";
    if (form && directive->kind != DIRECTIVE_RUN && directive_has_noise(directive))
        halt_with(job->halt, HALT_UNDECIDED, (Span){0}, NO_PLACE_FOR_NOISE, form);
}

static void run_job(void *context) {
    Job *job = context;
    job->arena = arena_new();
    refuse_noise(job);
    if (judge_each_power_up(job)) return;
    const Claim claim = job->claim;
    switch (job->claim.directive->kind) {
    case DIRECTIVE_RELATION:
        (job->claim.observer->is_prober ? judge_probes : judge_with_contracts)(job);
        look_for_a_secret(job);
        break;
    case DIRECTIVE_LOCAL: judge_locality(job); break;
    case DIRECTIVE_SHOW: judge_show(job); break;
    case DIRECTIVE_RUN: judge_run(job); break;
    case DIRECTIVE_CHECK:
    case DIRECTIVE_PRINT: judge_formula(job); break;
    }
    assert(is_decided(job->judgement));
    job->claim = claim; // with the programs as they were written
    if (job->judgement->verdict == VERDICT_FAILS && job->wants.attack) add_waves(job);
}

Judgement prove(Arena *arena, Claim claim, Wants wants, Limits limits) {
    assert(!limits.tactic || limits.engine != ENGINE_AUTO);
    Judgement judgement = {VERDICT_UNDECIDED, .halt = {.arena = arena, .module = claim.module}};
    Progress unwatched = {0};
    if (!limits.progress) limits.progress = &unwatched;
    CachePins pins = {limits.cache, arena, {0}};
    Job job = {NULL, claim, wants, limits, &judgement, &judgement.halt, &pins};
    const double started = budget_now();
    Progress *outer = budget_publish_to(limits.progress);
    const Stop stop = budget_run(limits.bounds, run_job, &job);
    budget_publish_to(outer);
    job.claim = claim; // the job's own was freed with its arena
    cache_unpin(&pins);
    judgement.seconds = budget_now() - started;
    const HaltKind halted = stop == STOP_GAVE_UP ? judgement.halt.kind : HALT_NONE;
    if (halted == HALT_ERROR || halted == HALT_INTERNAL) judgement.verdict = VERDICT_ERROR;
    if (judgement.verdict == VERDICT_UNDECIDED && stop != STOP_GAVE_UP) judgement.stop = stop;
    if (judgement.verdict == VERDICT_UNDECIDED && wants.example && stop != STOP_WORK)
        note_outlook(&job);
    if (!may_cite_statements(&judgement)) arena_free(job.calls);
    return judgement;
}
