// `ni`, `sni` and `pini`. The sieve gives shares that suffice for a set of probes. If they are too
// many, each is tested: it is not needed if a program that reveals all the others is refined by the
// gadget with those wires shown. The inputs vary freely, so what remains is the one least set.
#include "backend/passes/localise.h"
#include "backend/probing/sets.h"
#include "base/bitset.h"

// Where a hidden global stands among the arrays; one that is in none has SIZE_MAX for both.
typedef struct {
    const Cell *cell;
    size_t array, index;
} Place;

typedef VECTOR(const Place *) Places;

typedef struct {
    Criterion criterion;
    Claim claim; // for an observer without probes
    MeasureKind kind;
    Place *places; // by global
    Places inputs; // array by array
} Gadget;

static const Place *place_of(const Gadget *gadget, const Cell *cell) {
    return &gadget->places[cell->id / SPACE_COUNT];
}

static size_t inner_probes(const Gadget *gadget, const ProbeSet *set) {
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++)
        count += gadget->kind == MEASURE_NI ||
                 !gadget->criterion.wiring->wires.items[set->wires[i]].output;
    return count;
}

// What has been charged so far: for `pini` the indices, and otherwise the array of each share.
typedef struct {
    size_t allowed, count;
    size_t charges[4 * LIMIT_PROBES];
} Account;

static bool is_probed_output(const Gadget *gadget, const ProbeSet *set, size_t index) {
    for (size_t i = 0; i < set->count; i++) {
        const Wire *wire = &gadget->criterion.wiring->wires.items[set->wires[i]];
        if (wire->output && wire->share == index) return true;
    }
    return false;
}

// Returns false once the allowance is passed. Shares must come array by array.
static bool charge(const Gadget *gadget, const ProbeSet *set, Account *account,
                   const Place *place) {
    if (place->array == SIZE_MAX) return false;
    if (gadget->kind == MEASURE_PINI) {
        for (size_t i = 0; i < account->count; i++)
            if (account->charges[i] == place->index) return true;
        if (is_probed_output(gadget, set, place->index)) return true;
    } else if (account->count && account->charges[0] != place->array) {
        account->count = 0;
    }
    account->charges[account->count++] = gadget->kind == MEASURE_PINI ? place->index : place->array;
    return account->count <= account->allowed;
}

static bool allows_places(const Gadget *gadget, const ProbeSet *set, Places needs) {
    Account account;
    account.allowed = inner_probes(gadget, set);
    account.count = 0;
    for (size_t i = 0; i < needs.count; i++)
        if (!charge(gadget, set, &account, needs.items[i])) return false;
    return true;
}

// The network has its shares in the order of declaration, which is array by array.
static bool allows_shares(const Criterion *criterion, const ProbeSet *set, const uint64_t *needs) {
    const Gadget *gadget = (const Gadget *)criterion;
    Account account;
    account.allowed = inner_probes(gadget, set);
    account.count = 0;
    FOR_MEMBERS(share, needs, criterion->network->share_words) {
        const Cell *cell = criterion->network->shares.items[share].cell;
        if (!cell || !charge(gadget, set, &account, place_of(gadget, cell))) return false;
    }
    return true;
}

static Places places_of(const Gadget *gadget, Arena *arena, CellVector cells) {
    Places places = {0};
    for (size_t i = 0; i < cells.count; i++) PUSH(arena, places, place_of(gadget, cells.items[i]));
    return places;
}

static bool allows_cells(const Criterion *criterion, const ProbeSet *set, CellVector needs) {
    const Gadget *gadget = (const Gadget *)criterion;
    Account account = {inner_probes(gadget, set)};
    for (size_t i = 0; i < needs.count; i++)
        if (!charge(gadget, set, &account, place_of(gadget, needs.items[i]))) return false;
    return true;
}

// Whether the shares that are given suffice to simulate the probed program.
static Judgement suffice(const Gadget *gadget, Arena *arena, Limits limits, const Program *probed,
                         Places given) {
    ExprVector values = {0};
    for (size_t i = 0; i < given.count; i++)
        PUSH(arena, values, expr_cell(arena, probed->span, given.items[i]->cell));
    Program simulator = {probed->span};
    if (values.count)
        PUSH(arena, simulator.block,
             stmt_new(arena, STMT_OBSERVE, probed->span, NULL, values.items, values.count));
    const Directive directive = {DIRECTIVE_RELATION, .relation = RELATION_REFINES,
                                 .spec = &simulator, .impl = probed};
    const Claim claim = {gadget->claim.module, &directive, gadget->claim.observer, CALLS_KEPT,
                         .is_faultless = true};
    return prove(arena, claim, VERDICT_ONLY, limits);
}

static Places places_needed(const Gadget *gadget, Arena *arena, const uint64_t *needs) {
    const Network *network = gadget->criterion.network;
    if (!needs || bitset_has(needs, 0)) return gadget->inputs;
    Places places = {0};
    FOR_MEMBERS(share, needs, network->share_words) {
        PUSH(arena, places, place_of(gadget, network->shares.items[share].cell));
    }
    return places;
}

// Drops from `*left` the shares that the set does not need, until it may have the rest.
static Judgement narrow_need(const Gadget *gadget, Arena *arena, Limits limits, const ProbeSet *set,
                             Places *left) {
    const Program *probed =
        wiring_reveal(arena, gadget->criterion.wiring, set->wires, set->count, NULL);
    Judgement whole = {VERDICT_FAILS};
    for (size_t at = left->count; at-- > 0 && !allows_places(gadget, set, *left);) {
        Places others = {0};
        for (size_t i = 0; i < left->count; i++)
            if (i != at) PUSH(arena, others, left->items[i]);
        Judgement part = suffice(gadget, arena, limits, probed, others);
        if (!part.rejection) part.rejection = whole.rejection;
        if (!is_decided(&part)) return part;
        whole.rejection = part.rejection;
        whole.engines |= part.engines;
        if (part.verdict == VERDICT_HOLDS) *left = others;
    }
    if (allows_places(gadget, set, *left)) whole.verdict = VERDICT_HOLDS;
    return whole;
}

static Judgement judge_set(const Criterion *criterion, Arena *arena, Limits limits,
                           const ProbeSet *set, const uint64_t *needs) {
    const Gadget *gadget = (const Gadget *)criterion;
    Places left = places_needed(gadget, arena, needs);
    return narrow_need(gadget, arena, limits, set, &left);
}

// Whether a claim holds that the job cannot do without.
static bool part_holds(Job *job, Judgement part) {
    note_rejection(job, part.rejection);
    if (!is_decided(&part)) adopt_part(job, &part);
    credit_part(job, &part);
    return part.verdict == VERDICT_HOLDS;
}

// Which shares may be needed shows only once the outputs are wires too.
static void find_places(Job *job, Gadget *gadget, const Measure *measure) {
    const CellVector globals = job->claim.module->globals;
    CellSet read = {.arena = job->arena};
    cell_set_add_all(&read, footprint_of(job->arena, &gadget->criterion.wiring->program)->touched);
    gadget->places = NEW_ARRAY(job->arena, Place, globals.count);
    for (size_t i = 0; i < globals.count; i++) {
        gadget->places[i] = (Place){globals.items[i], SIZE_MAX, SIZE_MAX};
        if (cell_set_has(&read, globals.items[i]) &&
            !observer_sees(job->claim.observer, globals.items[i]))
            PUSH(job->arena, gadget->inputs, &gadget->places[i]);
    }
    for (size_t array = 0; array < measure->sharings.count; array++) {
        const CellVector shares = measure->sharings.items[array].shares;
        for (size_t index = 0; index < shares.count; index++)
            gadget->places[shares.items[index]->id / SPACE_COUNT] =
                (Place){shares.items[index], array, index};
    }
}

// Every share of an output is probed. One that the gadget does not assign has no copy, and leaves
// as it came. Under `pini`, the output shares of one index are one probe.
static void add_outputs(Job *job, Arena *arena, Wiring *wiring, const Measure *measure,
                        CellVector copies) {
    const CellVector written = footprint_of(arena, measure->program)->written;
    const Cell **finals = NEW_ARRAY(job->arena, const Cell *, job->claim.module->globals.count);
    for (size_t i = 0; i < copies.count; i++)
        finals[written.items[i]->id / SPACE_COUNT] = copies.items[i];
    VECTOR(CellVector) by_index = {0};
    for (size_t array = 0; array < measure->sharings.count; array++) {
        const Sharing *sharing = &measure->sharings.items[array];
        for (size_t index = 0; sharing->is_output && index < sharing->shares.count; index++) {
            const Cell *cell = sharing->shares.items[index];
            if (finals[cell->id / SPACE_COUNT]) cell = finals[cell->id / SPACE_COUNT];
            if (measure->kind != MEASURE_PINI) {
                wiring_add_output(arena, wiring, (CellVector){&cell, 1, 1}, index);
                continue;
            }
            if (by_index.count == index) PUSH(arena, by_index, (CellVector){0});
            PUSH(arena, by_index.items[index], cell);
        }
    }
    for (size_t index = 0; index < by_index.count; index++)
        wiring_add_output(arena, wiring, by_index.items[index], index);
}

// All that a broken set needs.
static Places least_need(Job *job, const Gadget *gadget, const ProbeSet *set) {
    BitJudge bits = bit_judge_new(job->arena, &gadget->criterion);
    if (set->count && bits.tester && judge_bits(&bits, set) == FINDING_BROKEN)
        return places_of(gadget, job->arena, bits.needs);
    Places need = gadget->inputs;
    part_holds(job,
               narrow_need(gadget, job->halt->arena, limits_for_part(job, ALL_ROUNDS), set, &need));
    return need;
}

static void report_need(Job *job, const Gadget *gadget, Probing *probing, const ProbeSet *set) {
    Arena *arena = job->halt->arena;
    const Places need = least_need(job, gadget, set);
    note_probes(job, probing, gadget->criterion.wiring, set);
    probing->allowed = inner_probes(gadget, set);
    for (size_t i = 0; i < gadget->inputs.count; i++)
        PUSH(arena, probing->inputs, gadget->inputs.items[i]->cell);
    for (size_t i = 0; i < need.count; i++) PUSH(arena, probing->needs, need.items[i]->cell);
    if (!job->wants.attack) return;
    probing->program = wiring_reveal(arena, gadget->criterion.wiring, set->wires, set->count, NULL);
    const bool *is_kept = NULL;
    if (probing->program->footprint->bulk.has_devices)
        probing->pair = explain_bits(job, &gadget->criterion, set, &is_kept);
    if (probing->pair)
        probing->pair_program =
            wiring_reveal(arena, gadget->criterion.wiring, set->wires, set->count, is_kept);
}

static bool has_broken_set(Job *job, Criterion *criterion, ProbeSet *set) {
    const Finding finding = try_bits_alone(job, criterion, set);
    if (finding != FINDING_OPEN) return finding == FINDING_BROKEN;
    criterion->network =
        try_network(job, (NetworkOrder){criterion->wiring, true, false, 0}, criterion->blast);
    criterion->is_additive = criterion->network && !criterion->network->has_spent_coins;
    return find_broken_set(job, criterion,
                           (SetRange){1, job->claim.observer->probes, split_of_probes(job)}, set);
}

bool gadget_condition_holds(Job *job, const Measure *measure) {
    assert(measure_family(measure) == FAMILY_GADGET);
    Arena *arena = job->wants.attack ? job->halt->arena : job->arena;
    const Frame frame = frame_for_cells(job->arena, job->claim.directive, job->claim.observer,
                                        measure->program, (CellVector){0});
    rule_out_faults(job, &frame, measure->program);
    CellVector copies = {0};
    const Observer *prober = job->claim.observer;
    Wiring *wiring =
        wiring_of(arena, job->halt,
                  without_effect(arena, measure->program, &copies, prober->transitions), prober);
    require_wire_values(job, wiring);
    add_outputs(job, arena, wiring, measure, copies);
    const Blast *blast = try_blast(job, (BlastOrder){wiring});
    Gadget gadget = {{wiring, NULL, false, allows_shares, judge_set, blast, allows_cells,
                      .is_plain = blast && !blast->has_spent_coins},
                     without_probes(job),
                     measure->kind,
                     .places = NULL};
    find_places(job, &gadget, measure);
    Probing *probing = add_probing(job, wiring);
    probing->condition = measure;
    ProbeSet set = {0};
    const bool holds =
        part_holds(job, suffice(&gadget, job->halt->arena, limits_for_part(job, job->limits.rounds),
                                wiring_reveal(job->arena, wiring, NULL, 0, NULL), (Places){0})) &&
        !has_broken_set(job, &gadget.criterion, &set);
    if (!holds) report_need(job, &gadget, probing, &set);
    return holds;
}
