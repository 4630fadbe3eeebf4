// What both kinds of claim do with a wiring: make its network, rule out faults on its wires, and
// put its probes into the judgement.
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

const Network *try_network(Job *job, NetworkOrder order) {
    Preparation preparation = {job, order, NULL};
    const Engine engine = job->limits.engine;
    if (engine != ENGINE_AUTO && engine != algebraic_row()) return NULL;
    budget_note_worker(engine_name(algebraic_row()));
    const Stop stop = try_extra(job, 0, build_network, &preparation);
    if (stop && stop != STOP_GAVE_UP) budget_stop(stop);
    job->judgement->engines |= preparation.network ? 1U << algebraic_row() : 0;
    return preparation.network;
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
    probing->wires = wiring->total;
    PUSH(job->halt->arena, job->judgement->probings, probing);
    return probing;
}

Probe probe_on(const Wire *wire) {
    return (Probe){wire->span,
                   wire->statement,
                   wire->call,
                   wire->terms,
                   wire->read ? wire->read->name : NULL,
                   wire->output ? wire->output->name : NULL,
                   wire->output && cell_space(wire->output) == SPACE_GLOBAL};
}

void note_probes(Job *job, Probing *probing, const Wiring *wiring, const ProbeSet *set) {
    for (size_t i = 0; i < set->count; i++)
        PUSH(job->halt->arena, probing->probes, probe_on(&wiring->wires.items[set->wires[i]]));
}

Claim without_probes(const Job *job) {
    Observer *observer = arena_copy(job->arena, job->claim.observer, 1, sizeof *observer);
    observer->is_prober = false;
    Claim claim = job->claim;
    claim.observer = observer;
    return claim;
}
