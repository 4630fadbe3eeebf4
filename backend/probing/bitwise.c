// Puts a set of probes to the tester, and turns what that finds into cells and a counterexample.
#include "backend/probing/sets.h"

// The sweep's memory goes with the square of this.
enum { MOST_BITS_TESTED = 4096 };

BitJudge bit_judge_new(Arena *arena, const Criterion *criterion) {
    return (BitJudge){criterion, arena,
                      criterion->blast ? tester_new(arena, criterion->blast->xag) : NULL};
}

size_t bits_of_set(const Blast *blast, const ProbeSet *set) {
    size_t bits = 0;
    for (size_t i = 0; i < set->count; i++) bits += literals_of_wire(blast, set->wires[i]).count;
    return bits;
}

static void gather_literals(BitJudge *judge, const ProbeSet *set) {
    judge->literals.count = 0;
    for (size_t i = 0; i < set->count; i++) {
        const Literals own = literals_of_wire(judge->criterion->blast, set->wires[i]);
        for (size_t k = 0; k < own.count; k++) PUSH(judge->arena, judge->literals, own.items[k]);
    }
}

// A constant, and a node that is there already, add nothing.
static void drop_repeats(Literals *literals) {
    size_t kept = 0;
    for (size_t i = 0; i < literals->count; i++) {
        const size_t node = literal_node(literals->items[i]);
        size_t at = 0;
        while (at < kept && literal_node(literals->items[at]) != node) at++;
        if (node && at == kept) literals->items[kept++] = literals->items[i];
    }
    literals->count = kept;
}

// Returns false if it needs a coin that has been seen.
static bool list_needs(BitJudge *judge, Need need) {
    judge->needs.count = 0;
    for (size_t i = 0; i < need.inputs.count; i++) {
        const Cell *cell = judge->criterion->blast->inputs.items[need.inputs.items[i]].cell;
        if (!PROVIDED("the set needs no coin that is spent", cell)) return false;
        if (cell && (!judge->needs.count || judge->needs.items[judge->needs.count - 1] != cell))
            PUSH(judge->arena, judge->needs, cell);
    }
    return true;
}

// Where no secret may be needed, a leak will do even if it lies too deep to tell what else is.
static bool leaks_deep_down(BitJudge *judge) {
    Arena *scratch = arena_new();
    const bool leaks = tester_leak(judge->tester, scratch, judge->literals, false) != NULL;
    arena_free(scratch);
    return leaks;
}

enum { TURNS = 4 };

// Where one set has needed its whole table, the next is likely to find most of its own kept.
static TestMethod nth_method(const BitJudge *judge, size_t turn) {
    static const TestMethod orders[][TURNS] = {
        {METHOD_SWEEP, METHOD_BOTH, METHOD_TABLE, METHOD_MOST},
        {METHOD_SWEEP, METHOD_TABLE, METHOD_BOTH, METHOD_MOST}};
    return orders[judge->uses[METHOD_TABLE] > judge->uses[METHOD_BOTH]][turn];
}

Finding judge_bits(BitJudge *judge, const ProbeSet *set) {
    const Criterion *criterion = judge->criterion;
    if (bits_of_set(criterion->blast, set) > MOST_BITS_TESTED) return FINDING_OPEN;
    gather_literals(judge, set);
    drop_repeats(&judge->literals);
    for (size_t turn = 0; turn < TURNS; turn++) {
        const TestMethod method = nth_method(judge, turn);
        if (method == METHOD_MOST && criterion->is_hasty) return FINDING_OPEN;
        const Need need = tester_need(judge->tester, judge->literals, method);
        if (!need.is_known) continue;
        const bool is_safe =
            list_needs(judge, need) && criterion->allows_cells(criterion, set, judge->needs);
        if (!is_safe && !PROVIDED("the need is the least one", need.is_exact)) continue;
        judge->uses[method]++;
        return is_safe ? FINDING_SAFE : criterion->is_plain ? FINDING_BROKEN : FINDING_OPEN;
    }
    return criterion->is_plain && criterion->allows_no_secret && leaks_deep_down(judge)
               ? FINDING_BROKEN
               : FINDING_OPEN;
}

bool is_cleared_by_peeling(BitJudge *judge, const ProbeSet *set) {
    const Criterion *criterion = judge->criterion;
    if (!criterion->blast || criterion->blast->is_bitwise || criterion->wiring->is_bench)
        return false;
    gather_literals(judge, set);
    const bool is_safe =
        list_needs(judge, tester_need(judge->tester, judge->literals, METHOD_PEEL)) &&
        criterion->allows_cells(criterion, set, judge->needs);
    judge->uses[METHOD_PEEL] += is_safe;
    return is_safe;
}

void credit_methods(Job *job, const size_t uses[METHOD_COUNT]) {
    static const char *const names[] = {[METHOD_SWEEP] = "sweep",
                                        [METHOD_BOTH] = "sweep-tables",
                                        [METHOD_TABLE] = "truth-table",
                                        [METHOD_MOST] = "long-sweep",
                                        [METHOD_PEEL] = "peel"};
    for (size_t i = 0; i < METHOD_COUNT; i++) {
        if (!uses[i]) continue;
        uses_add(job->halt->arena, &job->judgement->tactics, (Use){names[i], uses[i]});
        job->judgement->engines |= 1U << algebraic_row();
    }
}

static State state_of(Arena *arena, const Blast *blast, SizeVector ones) {
    State state = {0};
    size_t *positions = NEW_ARRAY(arena, size_t, blast->inputs.count);
    for (size_t i = 1; i < blast->inputs.count; i++) {
        if (!blast->inputs.items[i].bit)
            PUSH(arena, state, (Setting){blast->inputs.items[i].cell, RAT_ZERO});
        positions[i] = state.count - 1;
    }
    for (size_t i = 0; i < ones.count; i++) {
        Int *value = &state.items[positions[ones.items[i]]].value.num;
        *value =
            int_add(arena, *value, int_power_of_two(arena, blast->inputs.items[ones.items[i]].bit));
    }
    return state;
}

static Events events_of(Job *job, const Wiring *wiring, const ProbeSet *set, const Leak *leak,
                        Rat belief) {
    Events events = {0};
    for (size_t i = 0, first = 0; i < set->count; i++) {
        const Block shows = wiring->wires.items[set->wires[i]].shows;
        for (size_t s = 0; s < shows.count; first += shows.items[s++]->count) {
            const Step step = {STEP_OBSERVE,
                               observation_part(job->arena, shows.items[s], leak->is_kept + first)};
            RatVector values = {0};
            for (size_t k = first; k < first + shows.items[s]->count; k++)
                if (leak->is_kept[k]) PUSH(job->arena, values, rat_of(leak->values[k]));
            if (step.stmt)
                PUSH(job->halt->arena, events,
                     describe_event(job->halt, &step, values.items, belief));
        }
    }
    return events;
}

const Counterexample *explain_bits(Job *job, const Criterion *criterion, const ProbeSet *set,
                                   const bool **is_kept) {
    if (!criterion->is_plain || !criterion->blast->is_bitwise ||
        bits_of_set(criterion->blast, set) > MOST_BITS_TESTED)
        return NULL;
    Arena *arena = job->halt->arena;
    BitJudge judge = bit_judge_new(job->arena, criterion);
    gather_literals(&judge, set);
    const Leak *leak = tester_leak(judge.tester, job->arena, judge.literals, true);
    if (!leak) return NULL;
    const Rat half = {INT_ONE, int_of(2)}, *chances = leak->likelihoods,
              belief = rat_keep(arena,
                                rat_div(arena, chances[1], rat_add(arena, chances[0], chances[1])));
    Counterexample example = {
        STORY_PAIR,
        ORIGIN_COUNTED,
        .cases_by_start = true,
        .safer = half,
        .leakier = rat_keep(arena, rat_mul(arena, half, rat_add(arena, RAT_ONE, leak->distance))),
        .events = events_of(job, criterion->wiring, set, leak, belief),
        .allowed_belief = half,
        .favoured = 1};
    for (size_t k = 0; k < 2; k++) {
        starts_add(arena, &example.starts, state_of(job->arena, criterion->blast, leak->ones[k]));
        PUSH(arena, example.cases,
             (Case){k, .belief = k ? belief : rat_sub(arena, RAT_ONE, belief)});
        example.likelihoods[k] = rat_keep(arena, chances[k]);
    }
    for (size_t i = 0; i < judge.literals.count; i++)
        example.is_bound |= !leak->is_kept[i] && literal_node(judge.literals.items[i]);
    example.culprit = example.events.count - 1;
    set_pair_prizes(arena, &example, half, half);
    *is_kept = leak->is_kept;
    return counterexample_keep(job->halt, example);
}
