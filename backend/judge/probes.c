// `[=` for `probes(t)` and `glitches(t)`. The claim must hold for the outsider; after that a set is
// safe if it needs no secret, and any other is an observer like the rest.
//
// Where atomic blocks split every secret with t masks or more, a quicker test comes first: if no k
// probes need more than k shares of one secret, then t of them see only uniform values.
#include "backend/judge/sets.h"
#include "base/bitset.h"
#include "base/budget.h"

typedef struct {
    Job *job;
    NetlistOrder order;
    const Netlist *netlist;
    bool is_determined;
} Preparation;

static void build_netlist(void *context) {
    Preparation *preparation = context;
    preparation->netlist =
        netlist_new(preparation->job->arena, preparation->job->halt, &preparation->order);
}

const Netlist *try_netlist(Job *job, NetlistOrder order) {
    Preparation preparation = {job, order, NULL, false};
    const Engine engine = job->settings->engine;
    if (engine != ENGINE_AUTO && engine != algebraic_row()) return NULL;
    budget_note_worker(engine_name(algebraic_row()));
    const Stop stop = try_extra(job, 0, build_netlist, &preparation, NULL);
    if (stop && stop != STOP_GAVE_UP) budget_stop(stop);
    job->view->engines |= preparation.netlist ? 1U << algebraic_row() : 0;
    return preparation.netlist;
}

typedef struct {
    Job *job;
    const Program *wired;
} WireCheck;

static void run_every_wire(void *context) {
    const WireCheck *check = context;
    Job *job = check->job;
    const Frame frame =
        frame_for_cells(job->arena, job->directive, job->observer, check->wired, (CellVector){0});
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
    PUSH(job->halt->arena, job->view->probings, probing);
    return probing;
}

void note_probes(Job *job, Probing *probing, const Wiring *wiring, const ProbeSet *set) {
    for (size_t i = 0; i < set->count; i++) {
        const Wire *wire = &wiring->wires.items[set->wires[i]];
        PUSH(job->halt->arena, probing->probes,
             (Probe){wire->span, wire->statement, wire->call, wire->terms,
                     wire->read ? wire->read->name : NULL, wire->output ? wire->output->name : NULL,
                     wire->output && cell_space(wire->output) == SPACE_GLOBAL});
    }
}

typedef struct {
    Hunt hunt;
    const Program *spec;
} Chase;

static bool needs_nothing(const Hunt *hunt, const ProbeSet *set, const uint64_t *needs) {
    (void)set;
    return bitset_next(needs, hunt->netlist->share_words, 0) == SIZE_MAX;
}

// The shares of one sharing are numbered in a row.
static bool needs_few_shares(const Hunt *hunt, const ProbeSet *set, const uint64_t *needs) {
    size_t sharing = 0, count = 0;
    FOR_MEMBERS(share, needs, hunt->netlist->share_words) {
        const size_t own = hunt->netlist->shares.items[share].sharing;
        count = own == sharing ? count + 1 : 1;
        sharing = own;
        if (!sharing || count > set->count) return false;
    }
    return true;
}

static void judge_set(const Chase *chase, Job *job, const ProbeSet *set, bool wants_example) {
    const Directive *original = job->directive;
    Directive *directive = arena_copy(job->arena, original, 1, sizeof *original);
    directive->spec = chase->spec;
    directive->impl = wiring_reveal(job->arena, chase->hunt.wiring, set->wires, set->count);
    directive->negated = !wants_example;
    job->directive = directive;
    judge_relation(job);
    job->directive = original;
}

static bool set_is_safe(const Hunt *hunt, Job *job, const ProbeSet *set, const uint64_t *needs) {
    (void)needs;
    judge_set((const Chase *)hunt, job, set, false);
    const bool is_safe = job->view->verdict == VERDICT_HOLDS;
    job->view->verdict = VERDICT_UNDECIDED;
    return is_safe;
}

static void look_at_effect(void *context) {
    Preparation *preparation = context;
    preparation->is_determined =
        effect_is_determined(preparation->job->halt, preparation->job->directive->spec);
}

// If the final state is a function of the initial one, what the programs show is all that can
// differ.
static bool effect_can_be_dropped(Job *job) {
    Preparation preparation = {job, .netlist = NULL};
    if (!job->directive->given && !job->directive->alone)
        try_extra(job, 0, look_at_effect, &preparation, NULL);
    return preparation.is_determined;
}

typedef struct {
    const Chase *chase;
    Job *job;
    const ProbeSet *set;
} Culprit;

static void explain_set(void *context) {
    const Culprit *culprit = context;
    Job job = *culprit->job;
    job.rounds = (Rounds){0, 0};
    judge_set(culprit->chase, &job, culprit->set, true);
    if (job.view->verdict != VERDICT_FAILS)
        halt_with(job.halt, HALT_INTERNAL, (Span){0},
                  "a set of probes did not leak when it was tried again");
}

static void report_set(Job *job, const Chase *chase, Probing *probing, const ProbeSet *set) {
    Arena *arena = job->halt->arena;
    decide(job, false);
    job->view->failing = FAILING_BY_LEAK;
    note_probes(job, probing, chase->hunt.wiring, set);
    if (job->directive->negated) return;
    if (job->settings->wants_attack) {
        const Wiring whole =
            wiring_of(arena, job->halt, job->directive->impl, job->observer->glitches);
        probing->program = wiring_reveal(arena, &whole, set->wires, set->count);
    }
    try_extra(job, 0, explain_set, &(Culprit){chase, job, set}, NULL);
}

// The verdict stays open until the search is over, whatever stops it.
static bool holds_for_the_outsider(Job *job) {
    JudgeSettings settings = *job->settings;
    settings.wants_simulator = false;
    Job plain = *job;
    plain.settings = &settings;
    judge_with_contracts(&plain);
    if (job->view->verdict != VERDICT_HOLDS) return false;
    job->view->verdict = VERDICT_UNDECIDED;
    return true;
}

void judge_probes(Job *job) {
    if (!holds_for_the_outsider(job)) return;
    const Directive *directive = job->directive;
    const size_t most = job->observer->probes;
    const bool drops = effect_can_be_dropped(job);
    const Wiring wiring =
        wiring_of(job->arena, job->halt,
                  drops ? without_effect(job->arena, directive->impl, NULL) : directive->impl,
                  job->observer->glitches);
    require_wire_values(job, &wiring);
    Probing *probing = add_probing(job, &wiring);
    ProbeSet set = {1, {0}};
    const Hunt quick = {&wiring, try_netlist(job, (NetlistOrder){&wiring, false, !drops, most}),
                        true, needs_few_shares, NULL};
    if (!quick.netlist || !quick.netlist->sharings || find_broken_set(job, &quick, 1, most, &set)) {
        const Chase chase = {{&wiring,
                              quick.netlist && quick.netlist->sharings
                                  ? try_netlist(job, (NetlistOrder){&wiring, false, !drops, 0})
                                  : quick.netlist,
                              false, needs_nothing, set_is_safe},
                             drops ? without_effect(job->arena, directive->spec, NULL)
                                   : directive->spec};
        if (find_broken_set(job, &chase.hunt, set.count, most, &set)) {
            report_set(job, &chase, probing, &set);
            return;
        }
    }
    decide(job, true);
}
