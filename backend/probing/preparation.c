// What both kinds of claim do with a wiring: make its network and its blast, rule out faults on its
// wires, and put its probes into the judgement.
#include "backend/probing/sets.h"
#include "base/budget.h"

typedef struct {
    Job *job;
    NetworkOrder order;
    const Network *network;
} Preparation;

static void build_network(void *context) {
    Preparation *preparation = context;
    preparation->network =
        network_new(preparation->job->arena, preparation->job->halt, &preparation->order);
}

bool allows_algebra(const Job *job) {
    return job->limits.engine == ENGINE_AUTO || job->limits.engine == algebraic_row();
}

// Without a bound on its work, the job cannot go on if it is stopped. Nor can one part of a split
// that runs out of memory, since it would number the sets in another way than the other parts.
static void prepare(Job *job, uint64_t work, void (*build)(void *), void *context) {
    if (!allows_algebra(job)) return;
    budget_note_worker(engine_name(algebraic_row()));
    const Stop stop = try_extra(job, work, build, context);
    if (stop && stop != STOP_GAVE_UP &&
        (!work || stop == STOP_TIME || stop == STOP_INTERRUPT ||
         (stop == STOP_MEMORY && split_of_probes(job).count)))
        budget_stop(stop);
    budget_tick(0);
}

static bool has_wide_taps(const Blast *blast) {
    for (size_t i = 0; i < blast->taps.count; i++)
        if (literals_of_wire(blast, blast->taps.items[i]).count > MOST_ROWS_SIEVED) return true;
    return false;
}

Finding try_bits_alone(Job *job, Criterion *criterion, ProbeSet *set) {
    if (!criterion->blast || !criterion->blast->is_bitwise || criterion->wiring->is_bench ||
        job->claim.observer->probes != 1)
        return FINDING_OPEN;
    assert(!criterion->network);
    criterion->is_hasty = true;
    BitJudge judge = bit_judge_new(job->arena, criterion);
    const Finding finding = !find_broken_set(job, criterion, (SetRange){1, 1}, set) ? FINDING_SAFE
                            : judge_bits(&judge, set) == FINDING_BROKEN             ? FINDING_BROKEN
                                                                                    : FINDING_OPEN;
    criterion->is_hasty = false;
    return finding;
}

const Network *try_network(Job *job, NetworkOrder order, const Blast *blast) {
    enum { WORK_BESIDE_A_BLAST = 1 << 26 };
    const bool has_bits = blast && blast->is_bitwise;
    order.shows_no_coin = blast && !blast->has_spent_coins;
    Preparation preparation = {job, order, NULL};
    if (!has_bits || !order.wiring->is_bench ||
        (job->claim.observer->probes > 1 && (order.counts_cells || !has_wide_taps(blast))))
        prepare(job, has_bits ? WORK_BESIDE_A_BLAST : 0, build_network, &preparation);
    job->judgement->engines |= preparation.network ? 1U << algebraic_row() : 0;
    return preparation.network;
}

typedef struct {
    Arena *arena;
    BlastOrder order;
    const Blast *blast;
} Blasting;

static void build_blast(void *context) {
    Blasting *blasting = context;
    blasting->blast = blast_new(blasting->arena, &blasting->order);
}

// Wide arithmetic makes many gates, and algebra is better at it.
const Blast *try_blast(Job *job, BlastOrder order) {
    enum { FIRST_WORK = 1 << 20, WORK_PER_STATEMENT = 500 };
    const Bulk *bulk = &footprint_of(job->arena, &order.wiring->program)->bulk;
    Blasting blasting = {job->arena, order, NULL};
    prepare(job,
            bulk->has_devices ? UINT64_MAX / 4 : FIRST_WORK + WORK_PER_STATEMENT * bulk->statements,
            build_blast, &blasting);
    return blasting.blast;
}

typedef struct {
    Job *job;
    const Program *wired;
} WireCheck;

static void run_every_wire(void *context) {
    const WireCheck *check = context;
    Job *job = check->job;
    const Frame frame = frame_for_cells(job->arena, job->claim.directive, job->claim.observer,
                                        check->wired, (CellVector){0});
    rule_out_faults(job, &frame, check->wired);
}

void require_wire_values(Job *job, const Wiring *wiring) {
    if (!wiring->may_fault) return;
    const Stop stop = budget_run((Bounds){0}, run_every_wire, &(WireCheck){job, &wiring->program});
    if (stop == STOP_GAVE_UP && job->halt->kind == HALT_ERROR)
        halt_with(job->halt, HALT_UNDECIDED, job->halt->span,
                  "this is a wire even in runs that pass over it, and there it has no value: %s; "
                  "guard it with 'E if G else F'",
                  job->halt->message);
    if (stop) budget_stop(stop);
}

Probing *add_probing(Job *job, const Wiring *wiring) {
    Probing *probing = NEW(job->halt->arena, Probing);
    probing->span = wiring->program.span;
    probing->prober = wiring->prober;
    probing->wires = wiring->total;
    probing->is_bench = wiring->is_bench;
    for (size_t i = 0; i < wiring->registered.count; i++)
        PUSH(job->halt->arena, probing->registered,
             arena_copy(job->halt->arena, wiring->registered.items[i], 1, sizeof(Cell)));
    PUSH(job->halt->arena, job->judgement->probings, probing);
    return probing;
}

// The cells of an instance, or the copies in a cone, that a wire shows.
static CellVector cells_behind(Arena *arena, const Wire *wire) {
    CellSet shown = {.arena = arena};
    for (size_t i = 0; i < wire->shows.count; i++)
        stmt_visit_reads(wire->shows.items[i], cell_set_add, &shown);
    CellVector copies = {0};
    for (size_t i = 0; i < shown.cells.count; i++)
        if (shown.cells.items[i]->role == ROLE_NET || shown.cells.items[i]->cycle)
            PUSH(arena, copies, arena_copy(arena, shown.cells.items[i], 1, sizeof(Cell)));
    return copies;
}

Probe probe_on(const Wire *wire) {
    return (Probe){wire->span,
                   wire->statement,
                   wire->call,
                   wire->terms,
                   wire->read ? wire->read->name : NULL,
                   wire->output ? wire->output->name : NULL,
                   wire->output && cell_space(wire->output) == SPACE_GLOBAL,
                   wire->is_transition,
                   wire->cycle,
                   wire->net};
}

void note_probes(Job *job, Probing *probing, const Wiring *wiring, const ProbeSet *set) {
    for (size_t i = 0; i < set->count; i++) {
        const Wire *wire = &wiring->wires.items[set->wires[i]];
        Probe probe = probe_on(wire);
        probe.behind = cells_behind(job->halt->arena, wire);
        PUSH(job->halt->arena, probing->probes, probe);
    }
}

Claim without_probes(const Job *job) {
    Observer *observer = arena_copy(job->arena, job->claim.observer, 1, sizeof *observer);
    observer->is_prober = false;
    Claim claim = job->claim;
    claim.observer = observer;
    return claim;
}
