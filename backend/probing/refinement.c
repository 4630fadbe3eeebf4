// `[=` for an observer with probes. The claim must hold for the outsider; after that a set is
// safe if it needs no secret, and any other is an observer like the rest.
//
// Where atomic blocks split every secret with t masks or more, a quicker test comes first: if no k
// probes need more than k shares of one secret, then t of them see only uniform values.
#include "backend/passes/localise.h"
#include "backend/probing/sets.h"
#include "base/bitset.h"

typedef struct {
    Criterion criterion;
    Claim claim; // for an observer without probes
    const Program *spec;
} Refinement;

static bool needs_nothing(const Criterion *criterion, const ProbeSet *set, const uint64_t *needs) {
    (void)set;
    return bitset_next(needs, criterion->network->share_words, 0) == SIZE_MAX;
}

static bool needs_no_cell(const Criterion *criterion, const ProbeSet *set, CellVector needs) {
    (void)criterion;
    (void)set;
    return !needs.count;
}

// The shares of one sharing are numbered in a row.
static bool needs_few_shares(const Criterion *criterion, const ProbeSet *set,
                             const uint64_t *needs) {
    size_t sharing = 0, count = 0;
    FOR_MEMBERS(share, needs, criterion->network->share_words) {
        const size_t own = criterion->network->shares.items[share].sharing;
        count = own == sharing ? count + 1 : 1;
        sharing = own;
        if (!sharing || count > set->count) return false;
    }
    return true;
}

static Claim claim_for_set(Arena *arena, const Refinement *refinement, const ProbeSet *set) {
    return claim_about(
        arena, refinement->claim, refinement->spec,
        wiring_reveal(arena, refinement->criterion.wiring, set->wires, set->count, NULL),
        CALLS_KEPT);
}

static Judgement judge_set(const Criterion *criterion, Arena *arena, Limits limits,
                           const ProbeSet *set, const uint64_t *needs) {
    (void)needs;
    return prove(arena, claim_for_set(arena, (const Refinement *)criterion, set), VERDICT_ONLY,
                 limits);
}

typedef struct {
    Job *job;
    bool is_determined;
} Effect;

static void look_at_effect(void *context) {
    Effect *effect = context;
    effect->is_determined =
        effect_is_determined(effect->job->halt, effect->job->claim.directive->spec);
}

// If the final state is a function of the initial one, what the programs show is all that can
// differ.
static bool effect_can_be_dropped(Job *job) {
    Effect effect = {job, false};
    if (!job->claim.directive->given && !job->claim.directive->alone)
        try_extra(job, 0, look_at_effect, &effect);
    return effect.is_determined;
}

static Wants wants_of_failure(const Job *job) {
    return (Wants){.example = job->wants.example,
                   .attack = job->wants.attack,
                   .run_length = job->wants.run_length};
}

// The engines may never find such a leak again.
static bool is_broken_on_bits(Job *job, const Criterion *criterion, const ProbeSet *set) {
    if (!bits_can_refute(criterion) || criterion->blast->is_bitwise) return false;
    BitJudge bits = bit_judge_new(job->arena, criterion);
    return judge_bits(&bits, set) == FINDING_BROKEN;
}

// The engines confirm a leak by running the program. Where the bits have shown it they get only a
// little time, and none in a test bench, whose glitches show far more than the leak needs.
static bool explain_by_engines(Job *job, const Refinement *refinement, const ProbeSet *set,
                               bool is_explained) {
    enum { LITTLE_WORK = 1 << 19, WORK_ON_WORDS = 1 << 23 };
    if (is_explained && footprint_of(job->arena, job->claim.directive->impl)->bulk.has_devices)
        return false;
    Limits limits = limits_for_part(job, ALL_ROUNDS);
    limits.bounds.work = is_explained                                          ? LITTLE_WORK
                         : is_broken_on_bits(job, &refinement->criterion, set) ? WORK_ON_WORDS
                                                                               : 0;
    const Judgement part =
        prove_part(job, claim_for_set(job->arena, refinement, set), wants_of_failure(job), limits);
    if (part.verdict == VERDICT_HOLDS)
        halt_with(job->halt, HALT_INTERNAL, (Span){0},
                  "a set of probes did not leak when it was tried again");
    if (part.verdict != VERDICT_FAILS || (is_explained && !part.example)) return false;
    adopt_part(job, &part);
    return true;
}

static void keep_probed_program(Job *job, Probing *probing, const ProbeSet *set,
                                const bool *is_kept) {
    Arena *arena = job->halt->arena;
    if (job->wants.attack)
        probing->program = wiring_reveal(
            arena, wiring_of(arena, job->halt, job->claim.directive->impl, job->claim.observer),
            set->wires, set->count, is_kept);
}

static void report_set(Job *job, const Refinement *refinement, Probing *probing,
                       const ProbeSet *set) {
    decide(job, false);
    job->judgement->failing = FAILING_BY_LEAK;
    note_probes(job, probing, refinement->criterion.wiring, set);
    if (!job->wants.example) return;
    const bool *is_kept = NULL;
    job->judgement->example = explain_bits(job, &refinement->criterion, set, &is_kept);
    if (explain_by_engines(job, refinement, set, job->judgement->example)) is_kept = NULL;
    keep_probed_program(job, probing, set, is_kept);
}

// The verdict stays open until the search is over, whatever stops it.
static bool holds_for_the_outsider(Job *job) {
    const Judgement part = prove_part(job, without_probes(job), wants_of_failure(job),
                                      limits_for_part(job, job->limits.rounds));
    adopt_part(job, &part);
    if (part.verdict == VERDICT_HOLDS) job->judgement->verdict = VERDICT_UNDECIDED;
    return part.verdict == VERDICT_HOLDS;
}

// Narrows the range to what the quick test leaves open, and returns false if that is nothing. The
// test means something only if all sets pass it. So a part that sees it fail, where another might
// not, must do the whole search itself. Every part tries the smallest sets, where most failures
// are.
static bool is_left_by_quick_test(Job *job, const Criterion *quick, SetRange *range) {
    enum { MOST_PROBES_IN_EVERY_PART = 2 };
    const size_t common = range->split.count && range->most > MOST_PROBES_IN_EVERY_PART
                              ? MOST_PROBES_IN_EVERY_PART
                              : range->most;
    ProbeSet set = {0};
    if (find_broken_set(job, quick, (SetRange){1, common}, &set)) {
        range->fewest = set.count;
        return true;
    }
    range->fewest = common + 1;
    if (common == range->most || !find_broken_set(job, quick, *range, &set)) return false;
    range->split = (Split){0};
    return true;
}

static void note_if_visible(void *is_seen, const Cell *cell) {
    *(bool *)is_seen |= cell->watchers.everyone;
}

// Whether the outsider sees nothing of the block, whatever its state.
static bool is_silent(Block block, bool is_unseen) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        bool is_seen = !is_unseen && stmt->kind != STMT_DRAW && stmt->kind != STMT_EVALUATE &&
                       stmt->kind != STMT_ATOMIC;
        for (size_t i = 0; stmt->targets && i < stmt->count; i++)
            target_visit_cells(stmt->targets[i], note_if_visible, &is_seen);
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            is_seen |= !is_silent(stmt->arms[arm].block, true);
        if (is_seen) return false;
    }
    return true;
}

// Then a set is broken if it depends on the secrets at all; or for words, whose sets the engines
// may not manage, if it tells apart two states that the specification does not.
static void note_what_breaks(Criterion *criterion, const Directive *directive) {
    const Blast *blast = criterion->blast;
    if (!blast || blast->has_spent_coins ||
        !PROVIDED("every prior counts", !directive->given && !directive->assuming))
        return;
    criterion->is_plain =
        PROVIDED("the specification shows nothing", is_silent(directive->spec->block, false));
    if (!criterion->is_plain && !blast->is_bitwise) criterion->spec = directive->spec;
}

// The wiring and the blast of the implementation, but no network yet.
static Refinement prepare_refinement(Job *job, bool drops) {
    const Directive *directive = job->claim.directive;
    const Observer *prober = job->claim.observer;
    CellVector copies = {0};
    const Program *impl =
        drops ? without_effect(job->arena, directive->impl, &copies, prober->transitions)
              : directive->impl;
    const Wiring *wiring = wiring_of(job->arena, job->halt, impl, prober);
    require_wire_values(job, wiring);
    const Blast *blast =
        try_blast(job, (BlastOrder){wiring, footprint_of(job->arena, impl)->written, copies});
    Criterion criterion = {wiring,    NULL,  false,         needs_nothing,
                           judge_set, blast, needs_no_cell, true};
    note_what_breaks(&criterion, directive);
    return (Refinement){criterion, without_probes(job),
                        drops ? without_effect(job->arena, directive->spec, NULL, false)
                              : directive->spec};
}

// Returns whether some set is broken.
static bool search_with_network(Job *job, Criterion *criterion, bool drops, ProbeSet *set) {
    const Wiring *wiring = criterion->wiring;
    const size_t most = job->claim.observer->probes;
    SetRange range = {1, most, split_of_probes(job)};
    const Criterion quick = {
        wiring, try_network(job, (NetworkOrder){wiring, false, !drops, most}, criterion->blast),
        true, needs_few_shares, NULL};
    const bool has_sharings = quick.network && quick.network->sharings;
    if (has_sharings && !is_left_by_quick_test(job, &quick, &range)) return false;
    criterion->network =
        has_sharings ? try_network(job, (NetworkOrder){wiring, false, !drops, 0}, criterion->blast)
                     : quick.network;
    return find_broken_set(job, criterion, range, set);
}

void judge_probes(Job *job) {
    assert(job->claim.observer->is_prober && job->claim.directive->kind == DIRECTIVE_RELATION);
    if (!holds_for_the_outsider(job)) return;
    const bool drops = effect_can_be_dropped(job);
    Refinement refinement = prepare_refinement(job, drops);
    Criterion *criterion = &refinement.criterion;
    const Wiring *wiring = criterion->wiring;
    Probing *probing = add_probing(job, wiring);
    ProbeSet set = {0};
    const Finding finding = try_bits_alone(job, criterion, &set);
    if (finding == FINDING_OPEN ? search_with_network(job, criterion, drops, &set)
                                : finding == FINDING_BROKEN)
        report_set(job, &refinement, probing, &set);
    else
        decide(job, true);
}
