// Contracts in place of bodies. Each shape of call is proved once, as a claim of its own in which
// inner contracts are used in turn. Refinement is preserved by every context, so an equal contract
// may stand anywhere, and a weaker one can show that an implementation holds but not that it fails.
#include "backend/judge/job.h"
#include "base/budget.h"

// A contract is only a short cut: the body serves if the proof is hard.
enum { ROUNDS_FOR_A_SHAPE = 2, MOST_HARD_SHAPES = 2, WORK_FOR_DETAIL = 1 << 24 };

typedef enum { STANDING_NONE, STANDING_WEAKER, STANDING_EQUAL } Standing;

struct Contracts {
    Job *job;
    Shaper shaper;
    StringSet shapes;
    VECTOR(Standing) standings;
    size_t hard_shapes;
    bool *weaker;
    size_t calls_replaced;
};

Contracts *contracts_new(Job *job) {
    Contracts *contracts = NEW(job->arena, Contracts);
    *contracts = (Contracts){job, {.encoder.bytes.arena = job->arena, .observer = job->observer}};
    return contracts;
}

static void count_use(const Job *job, ContractUse use) {
    View *view = job->view;
    size_t at = 0;
    while (at < view->contracts.count && view->contracts.items[at].name != use.name) at++;
    if (at == view->contracts.count)
        PUSH(job->halt->arena, view->contracts, (ContractUse){use.name, 0, 0});
    view->contracts.items[at].calls += use.calls;
    view->contracts.items[at].shapes += use.shapes;
}

static void run_inner_job(void *context) {
    Job *job = context;
    job->arena = arena_new();
    judge_with_contracts(job);
}

// A fault in a shape may be out of reach at the real call, so it only leaves the claim open.
static View judge_claim(const Job *job, const Directive *claim) {
    static const Observer outsider = {"outsider"};
    View view = {VERDICT_UNDECIDED, .halt = {.arena = job->halt->arena, .module = job->module}};
    JudgeSettings settings = *job->settings;
    settings.wants_simulator = settings.wants_attack = false;
    Job inner = {NULL,          job->module, claim,
                 &outsider,     &settings,   &view,
                 &view.halt,    job->pins,   {0, ROUNDS_FOR_A_SHAPE + job->rounds.first},
                 job->rejection};
    view.stop = budget_run((Bounds){0}, run_inner_job, &inner);
    if (view.stop == STOP_GAVE_UP && view.halt.kind == HALT_INTERNAL)
        halt_with(job->halt, HALT_INTERNAL, view.halt.span, "%s", view.halt.message);
    if (view.stop == STOP_TIME || view.stop == STOP_INTERRUPT) budget_stop(view.stop);
    budget_tick(0);
    for (size_t i = 0; i < view.broken_contracts.count; i++)
        PUSH(job->halt->arena, job->view->broken_contracts, view.broken_contracts.items[i]);
    for (size_t i = 0; view.verdict == VERDICT_HOLDS && i < view.contracts.count; i++)
        count_use(job, view.contracts.items[i]);
    if (view.verdict == VERDICT_HOLDS) job->view->engines |= view.engines;
    return view;
}

static void note_broken(const Job *job, const Stmt *call, const View *view) {
    const Counterexample *example = view->example;
    const Span leak =
        example && example->events.count ? example->events.items[example->culprit].span : (Span){0};
    PUSH(job->halt->arena, job->view->broken_contracts,
         (BrokenContract){call->span, call->call, view->failing == FAILING_IN_EFFECT, leak});
}

static Standing prove_shape(Contracts *contracts, const Stmt *call) {
    const Job *job = contracts->job;
    if (contracts->hard_shapes >= MOST_HARD_SHAPES) return STANDING_NONE;
    Directive claim = shape_claim(&contracts->shaper, call);
    claim.negated = true; // so that no example is looked for
    View view = judge_claim(job, &claim);
    if (view.verdict == VERDICT_HOLDS) return STANDING_EQUAL;
    claim.relation = RELATION_REFINES;
    claim.negated = call->span.source->is_library;
    if (view.stop != STOP_WORK) view = judge_claim(job, &claim);
    contracts->hard_shapes += view.stop == STOP_WORK || stop_is_for_memory(view.stop);
    if (view.verdict == VERDICT_FAILS && !claim.negated) note_broken(job, call, &view);
    return view.verdict == VERDICT_HOLDS ? STANDING_WEAKER : STANDING_NONE;
}

static size_t choose_arm(void *context, const Stmt *call) {
    Contracts *contracts = context;
    Arena *arena = contracts->job->arena;
    Slice shape = shape_of(&contracts->shaper, call);
    const bool is_new = !string_set_has(&contracts->shapes, shape.bytes, shape.length);
    if (is_new) shape.bytes = arena_copy(arena, shape.bytes, shape.length, 1);
    const size_t number = string_set_add(arena, &contracts->shapes, shape.bytes, shape.length);
    if (is_new) PUSH(arena, contracts->standings, prove_shape(contracts, call));
    const Standing standing = contracts->standings.items[number];
    if (standing == STANDING_NONE || (standing == STANDING_WEAKER && !contracts->weaker)) return 0;
    if (standing == STANDING_WEAKER) *contracts->weaker = true;
    count_use(contracts->job, (ContractUse){call->call->name, 1, is_new});
    contracts->calls_replaced++;
    return 1;
}

const Program *with_contracts(Contracts *contracts, const Program *program, bool *weaker) {
    if (!program || !program->outline.count) return program;
    contracts->weaker = weaker;
    contracts->calls_replaced = 0;
    const Block block =
        outline_expand(contracts->job->arena, program->outline, choose_arm, contracts);
    if (!contracts->calls_replaced) return program;
    Program *replaced = NEW(contracts->job->arena, Program);
    *replaced = (Program){program->span, block, program->local_count, .meaning = 0};
    replaced->footprint = footprint_of(contracts->job->arena, replaced);
    return replaced;
}

static void judge_programs(Job *job, const Program *spec, const Program *impl) {
    const Directive *original = job->directive;
    Directive *directive = arena_copy(job->arena, original, 1, sizeof *original);
    directive->spec = spec;
    directive->impl = impl;
    job->directive = directive;
    // Unrolling cannot show that a loop with endless beliefs is as good as itself.
    const bool may_be_alike =
        spec != original->spec || impl != original->impl ||
        (spec->meaning && spec->meaning == impl->meaning && !job->settings->wants_simulator &&
         !footprint_of(job->arena, spec)->is_safe);
    if (may_be_alike && directive->relation != RELATION_STRICT && !directive->by &&
        programs_are_alike(job->arena, job->observer, spec, impl)) {
        const Frame frame =
            frame_for_cells(job->arena, directive, job->observer, spec, (CellVector){0});
        rule_out_faults(job, &frame, spec);
        decide(job, true);
    } else {
        judge_relation(job);
    }
    job->directive = original;
}

typedef struct {
    Job *job;
    const Program *spec, *impl;
} Hope;

static void judge_hopefully(void *context) {
    const Hope *hope = context;
    judge_programs(hope->job, hope->spec, hope->impl);
}

// A report reads best in terms of the bodies, if they are small enough.
static void find_detail(void *context) {
    const Job *job = context;
    View view = {VERDICT_UNDECIDED, .halt = *job->halt};
    Job plain = *job;
    plain.view = &view;
    plain.rounds = (Rounds){0, 0};
    judge_relation(&plain);
    if (view.verdict != job->view->verdict)
        halt_with(job->halt, HALT_INTERNAL, (Span){0}, "a contract changed the verdict");
    if (view.example) job->view->example = view.example;
    if (view.simulator) job->view->simulator = view.simulator;
}

void judge_with_contracts(Job *job) {
    const Directive *directive = job->directive;
    Contracts *contracts = contracts_new(job);
    bool weaker = false;
    const Program *spec = with_contracts(contracts, directive->spec, NULL);
    const Program *impl =
        with_contracts(contracts, directive->impl,
                       directive->relation == RELATION_REFINES && !directive->by ? &weaker : NULL);
    if (weaker) {
        Job hopeful = *job;
        View view = *job->view;
        hopeful.view = &view;
        hopeful.rounds = (Rounds){0, ROUNDS_FOR_A_SHAPE + job->rounds.first};
        try_extra(job, 0, judge_hopefully, &(Hope){&hopeful, spec, impl}, NULL);
        if (view.basis && !rat_is_zero(view.distance)) view.basis = BASIS_CONTRACTS;
        if (view.verdict == VERDICT_HOLDS)
            *job->view = view;
        else
            job->view->contracts.count = 0;
    }
    if (job->view->verdict != VERDICT_HOLDS) {
        if (weaker) impl = with_contracts(contracts, directive->impl, NULL);
        judge_programs(job, spec, impl);
    }
    const bool wants_detail =
        job->view->verdict == VERDICT_HOLDS ? job->settings->wants_simulator : !directive->negated;
    if (wants_detail && (spec != directive->spec || impl != directive->impl))
        try_extra(job, WORK_FOR_DETAIL, find_detail, job, NULL);
}
