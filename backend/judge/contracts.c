// Contracts in place of bodies. Each shape of call is proved once, as a claim of its own in which
// inner contracts are used in turn. Refinement is preserved by every context, so an equal contract
// may stand anywhere, and a weaker one can show that an implementation holds but not that it fails.
#include "backend/judge/job.h"
#include "backend/judge/shape.h"
#include "base/limits.h"
#include "sem/ir/cheat.h"
#include "sem/ir/outline.h"

// A contract is only a short cut: the body serves if the proof is hard.
enum { ROUNDS_FOR_A_SHAPE = 2, MOST_HARD_SHAPES = 2, WORK_FOR_DETAIL = 1 << 24 };

// Each proof of a contract tries the contracts inside it afresh, so false ones that nest would cost
// exponential time. All such inner attempts for one claim share a count of how often they were let
// down, and a hard shape counts for many.
enum { MOST_LETDOWNS = 256 };

typedef enum { STANDING_UNTRIED, STANDING_NONE, STANDING_WEAKER, STANDING_EQUAL } Standing;

typedef struct {
    Standing standing;
    bool is_counted;
} Shape;

struct Contracts {
    Job *job;
    Shaper shaper;
    Observer watcher; // the observer, if she did not cheat
    VECTOR(Shape) shapes;
    size_t hard_shapes, letdowns;
    bool *weaker;
    size_t calls_replaced;
};

static Limits short_limits(const Job *job) {
    return limits_for_part(job, (Rounds){0, ROUNDS_FOR_A_SHAPE + job->limits.rounds.first});
}

Contracts *contracts_new(Job *job) {
    Contracts *contracts = NEW(job->arena, Contracts);
    *contracts =
        (Contracts){job, {job->claim.observer, {job->arena, arena_new()}}, *job->claim.observer};
    contracts->watcher.cheats = NULL;
    return contracts;
}

// A fault in a shape may be out of reach at the real call, so it only leaves the claim open. Inside
// `trusted` or atomic brackets a cheat has made all her picks, and only watches.
static Judgement prove_for_shape(Contracts *contracts, const Stmt *call, const Directive *directive,
                                 bool wants_example) {
    Job *job = contracts->job;
    const Claim claim = {
        job->claim.module, directive, call->is_trusted ? &contracts->watcher : job->claim.observer,
        CALLS_OPEN, .letdowns = job->claim.letdowns ? job->claim.letdowns : &contracts->letdowns};
    const Judgement part = prove_part(job, claim, (Wants){wants_example}, short_limits(job));
    for (size_t i = 0; i < part.broken_contracts.count; i++)
        PUSH(job->halt->arena, job->judgement->broken_contracts, part.broken_contracts.items[i]);
    if (part.verdict == VERDICT_HOLDS) credit_part(job, &part);
    return part;
}

static void note_broken(const Job *job, const Stmt *call, const Judgement *judgement) {
    const Counterexample *example = judgement->example;
    const Span leak =
        example && example->events.count ? example->events.items[example->culprit].span : (Span){0};
    PUSH(job->halt->arena, job->judgement->broken_contracts,
         (BrokenContract){call->routine->contract, call->call, judgement->failing, leak});
}

static bool is_hopeless(const Job *job) {
    return job->claim.letdowns && *job->claim.letdowns >= MOST_LETDOWNS;
}

// The place of a leak is a help, but is dear to find at each level of false contracts.
static bool is_worth_placing(const Job *job, const Stmt *call) {
    enum { MOST_STATEMENTS = 256 };
    return !job->claim.letdowns || call->routine->bulk.statements <= MOST_STATEMENTS;
}

static Standing prove_shape(Contracts *contracts, const Stmt *call) {
    Job *job = contracts->job;
    size_t *letdowns = job->claim.letdowns;
    if (contracts->hard_shapes >= MOST_HARD_SHAPES || is_hopeless(job)) return STANDING_NONE;
    Directive directive = shape_claim(arena_for_calls(job), call);
    Judgement part = prove_for_shape(contracts, call, &directive, false);
    if (part.verdict == VERDICT_HOLDS) return STANDING_EQUAL;
    const bool is_users = !directive.span.source->is_library;
    directive.relation = RELATION_REFINES;
    if (part.stop != STOP_WORK && !stop_is_for_memory(part.stop))
        part =
            prove_for_shape(contracts, call, &directive, is_users && is_worth_placing(job, call));
    const bool is_hard = part.stop == STOP_WORK || stop_is_for_memory(part.stop);
    contracts->hard_shapes += is_hard;
    if (letdowns && part.verdict != VERDICT_HOLDS)
        *letdowns += is_hard ? MOST_LETDOWNS / (2 * MOST_HARD_SHAPES) : 1;
    if (part.verdict == VERDICT_FAILS && is_users) note_broken(job, call, &part);
    return part.verdict == VERDICT_HOLDS ? STANDING_WEAKER : STANDING_NONE;
}

// Valid until the next call.
static Shape *tried_shape(Contracts *contracts, const Stmt *call) {
    const size_t number = shape_of(&contracts->shaper, call);
    while (contracts->shapes.count <= number)
        PUSH(contracts->job->arena, contracts->shapes, (Shape){0});
    Shape *shape = &contracts->shapes.items[number];
    if (!shape->standing) shape->standing = prove_shape(contracts, call);
    return shape;
}

static bool may_replace(Contracts *contracts, const Stmt *call) {
    const Standing standing = tried_shape(contracts, call)->standing;
    return standing == STANDING_EQUAL || (standing == STANDING_WEAKER && contracts->weaker);
}

static void count_replaced(Contracts *contracts, CallClass calls) {
    Shape *shape = tried_shape(contracts, calls.call);
    if (shape->standing == STANDING_WEAKER) *contracts->weaker = true;
    count_contract_use(contracts->job,
                       (ContractUse){calls.call->call->name, calls.count, !shape->is_counted});
    shape->is_counted = true;
    contracts->calls_replaced += calls.count;
}

static RoutineArm choose_arm(void *context, const Stmt *call) {
    if (!may_replace(context, call)) return ARM_BODY;
    count_replaced(context, (CallClass){call, 1});
    return ARM_CONTRACT;
}

// Nearly always every contract serves, and then all observers have the same program.
static bool takes_abridgement(Contracts *contracts, const Abridgement *abridgement) {
    for (size_t i = 0; i < abridgement->classes.count; i++)
        if (!may_replace(contracts, abridgement->classes.items[i].call)) return false;
    for (size_t i = 0; i < abridgement->classes.count; i++)
        count_replaced(contracts, abridgement->classes.items[i]);
    return true;
}

// Lowering has let these bodies pass its limit on the strength of their contracts.
static void refuse_endless_bodies(const Job *job, const Program *program) {
    const bool is_let_down = job->claim.letdowns && *job->claim.letdowns;
    if (program->is_folded && program->footprint->bulk.statements >
                                  (is_let_down ? LONGEST_SHORT_PROGRAM : LIMIT_EXPANSION_IN_LOOPS))
        halt_with(job->halt, HALT_UNDECIDED, program->span,
                  "the bodies are needed in place of their contracts, and are too large to unroll");
}

// One question fills a cheat's variable and its snapshots, which a shape takes to be unrelated.
static bool has_her_snapshot(const Job *job, Block outline, PointerSet *routines) {
    budget_tick(outline.count);
    for (size_t s = 0; s < outline.count; s++) {
        const Stmt *stmt = outline.items[s];
        const size_t known = routines->pointers.count;
        bool has_one = false;
        for (size_t i = 0;
             stmt->births && stmt->is_bookkeeping && !stmt->is_trusted && i < stmt->count; i++)
            has_one |= is_cheats_own(job->claim.observer, stmt->targets[i]->cell);
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            has_one |= has_her_snapshot(job, stmt->arms[arm].block, routines);
        if (stmt->kind == STMT_CALL &&
            pointer_set_add(job->arena, routines, stmt->routine) == known)
            has_one = has_her_snapshot(job, stmt->routine->arms[ARM_BODY], routines) ||
                      has_her_snapshot(job, stmt->routine->arms[ARM_CONTRACT], routines);
        if (has_one) return true;
    }
    return false;
}

const Program *with_contracts(Contracts *contracts, const Program *program, bool *weaker) {
    const Job *job = contracts->job;
    if (!program || !program->abridgement ||
        (job->claim.observer->cheats && has_her_snapshot(job, program->outline, &(PointerSet){0})))
        return program;
    contracts->weaker = weaker;
    if (takes_abridgement(contracts, program->abridgement)) return &program->abridgement->program;
    refuse_endless_bodies(contracts->job, program);
    contracts->calls_replaced = 0;
    Arena *arena = arena_for_calls(contracts->job);
    const Program mixed = program_expand(arena, program, choose_arm, contracts);
    return contracts->calls_replaced || program->is_folded
               ? arena_copy(arena, &mixed, 1, sizeof mixed)
               : program;
}

const Program *with_bodies(Job *job, const Program *program) {
    if (!program->is_folded) return program;
    refuse_endless_bodies(job, program);
    Program *whole = arena_copy(arena_for_calls(job), program, 1, sizeof *program);
    program_unfold(arena_for_calls(job), whole);
    return whole;
}

const Program *as_played(Job *job, const Program *program) {
    const Claim *claim = &job->claim;
    program = with_bodies(job, program);
    if (!claim->observer->cheats) return program;
    Arena *arena = arena_for_calls(job);
    Doubt doubt = {0};
    const Program played =
        program_as_played(arena, claim->module, claim->directive, claim->observer, program, &doubt);
    if (doubt.message) halt_with(job->halt, HALT_ERROR, doubt.span, "%s", doubt.message);
    return arena_copy(arena, &played, 1, sizeof played);
}

// The search for faults takes her picks for coins, so it would pass a loop that she can keep going.
static bool may_be_kept_going(Job *job, const Program *program) {
    const Bulk *bulk = &footprint_of(job->arena, program)->bulk;
    return bulk->has_picks && bulk->has_loops;
}

// Two programs that have become the same text are equal, once faults are ruled out. Unrolling could
// not show that of a loop with endless beliefs, so one that is compared with itself goes this way
// too.
static void judge_programs(Job *job) {
    const Program *spec = as_played(job, job->claim.directive->spec),
                  *impl = as_played(job, job->claim.directive->impl);
    job->claim = claim_about(job->arena, job->claim, spec, impl, job->claim.calls);
    const Claim *claim = &job->claim;
    const Directive *directive = claim->directive;
    const bool may_be_alike =
        claim->calls == CALLS_REPLACED ||
        (claim->calls == CALLS_OPEN && spec->meaning && spec->meaning == impl->meaning &&
         !job->wants.simulator && !footprint_of(job->arena, spec)->bulk.is_safe);
    if (may_be_alike && directive->relation != RELATION_STRICT && !directive->by &&
        !may_be_kept_going(job, spec) && programs_are_alike(claim->observer, spec, impl)) {
        const Frame frame =
            frame_for_cells(job->arena, directive, claim->observer, spec, (CellVector){0});
        rule_out_faults(job, &frame, spec);
        decide(job, true);
    } else {
        judge_relation(job);
    }
}

static Wants wants_of_part(const Job *job) {
    Wants wants = job->wants;
    wants.emptiness = false;
    return wants;
}

static Judgement prove_replaced(Job *job, const Program *spec, const Program *impl, Limits limits) {
    return prove_part(job, claim_about(job->arena, job->claim, spec, impl, CALLS_REPLACED),
                      wants_of_part(job), limits);
}

// A weaker contract can only show that the claim holds, and gives a bound on a distance.
static bool holds_by_weaker(Job *job, const Program *spec, const Program *impl) {
    Judgement part = prove_replaced(job, spec, impl, short_limits(job));
    if (part.verdict != VERDICT_HOLDS) return false;
    if (part.basis && !rat_is_zero(part.distance)) part.basis = BASIS_CONTRACTS;
    adopt_part(job, &part);
    return true;
}

static bool is_long_and_folded(const Program *program) {
    return program->is_folded && program->footprint->bulk.statements > LONGEST_SHORT_PROGRAM;
}

// A report reads best in terms of the bodies, if they are small enough.
static void find_detail(Job *job) {
    Judgement *judgement = job->judgement;
    if (!(judgement->verdict == VERDICT_HOLDS ? job->wants.simulator : job->wants.example)) return;
    Claim claim = job->claim;
    if (is_long_and_folded(claim.directive->spec) || is_long_and_folded(claim.directive->impl))
        return;
    claim.calls = CALLS_KEPT;
    Limits limits = limits_for_part(job, ALL_ROUNDS);
    limits.bounds.work = WORK_FOR_DETAIL;
    const Judgement part = prove_part(job, claim, wants_of_part(job), limits);
    if (is_decided(&part) && part.verdict != judgement->verdict)
        halt_with(job->halt, HALT_INTERNAL, (Span){0}, "a contract changed the verdict");
    if (part.example) judgement->example = part.example;
    if (part.exploit) judgement->exploit = part.exploit;
    if (part.simulator) judgement->simulator = part.simulator;
}

void judge_with_contracts(Job *job) {
    if (job->claim.calls != CALLS_OPEN) {
        judge_programs(job);
        return;
    }
    const Directive *directive = job->claim.directive;
    Contracts *contracts = contracts_new(job);
    bool weaker = false;
    const Program *spec = with_contracts(contracts, directive->spec, NULL);
    const Program *impl =
        with_contracts(contracts, directive->impl,
                       directive->relation == RELATION_REFINES && !directive->by ? &weaker : NULL);
    if (weaker && holds_by_weaker(job, spec, impl)) {
        find_detail(job);
        return;
    }
    if (weaker) {
        job->judgement->contracts.count = 0;
        impl = with_contracts(contracts, directive->impl, NULL);
    }
    if (spec == directive->spec && impl == directive->impl) {
        judge_programs(job);
        return;
    }
    const Judgement part =
        prove_replaced(job, spec, impl, limits_for_part(job, job->limits.rounds));
    adopt_part(job, &part);
    find_detail(job);
}
