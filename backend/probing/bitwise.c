// Puts a set of probes to the tester, and turns what that finds into cells and a counterexample.
#include "backend/probing/bits/words.h"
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

// At most `width` of each wire, the lowest.
static void gather_literals(BitJudge *judge, const ProbeSet *set, size_t width) {
    judge->literals.count = 0;
    for (size_t i = 0; i < set->count; i++) {
        const Literals own = literals_of_wire(judge->criterion->blast, set->wires[i]);
        for (size_t k = 0; k < own.count && k < width; k++)
            PUSH(judge->arena, judge->literals, own.items[k]);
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
    for (size_t i = 0; i < state.count; i++)
        state.items[i].value.num =
            number_below(arena, state.items[i].value.num, state.items[i].cell->domain->size);
    return state;
}

// The secrets that the literals do not need are set at random, the same in both states.
static bool leaks_past_spec(const BitJudge *judge, Need need) {
    enum { TRIES = 16 };
    const Blast *blast = judge->criterion->blast;
    Arena *scratch = arena_new();
    bool *is_needed = NEW_ARRAY(scratch, bool, blast->inputs.count), is_broken = false;
    for (size_t i = 0; i < need.inputs.count; i++) is_needed[need.inputs.items[i]] = true;
    const Leak *leak = tester_leak(judge->tester, scratch, judge->literals, false);
    for (uint64_t tries = 0, seed = 0; leak && !is_broken && tries < TRIES; tries++) {
        SizeVector ones[2] = {{0}};
        for (size_t input = 1; input < blast->inputs.count; input++) {
            const bool is_free = PROVIDED("the leak does not depend on the input",
                                          !is_needed[input] &&
                                              !blast->inputs.items[input].cell->watchers.everyone),
                       fill = tries && random_below(&seed, 2);
            budget_tick(1 + leak->ones[0].count);
            for (size_t k = 0; k < 2; k++)
                if (is_free ? fill : position_among(leak->ones[k], input) < leak->ones[k].count)
                    PUSH(scratch, ones[k], input);
        }
        const State starts[] = {state_of(scratch, blast, ones[0]),
                                state_of(scratch, blast, ones[1])};
        is_broken = PROVIDED("the specification does not tell the two apart",
                             looks_alike_from(judge->criterion->spec, starts));
    }
    arena_free(scratch);
    return is_broken;
}

// What a method finds that some literals of a set need.
typedef enum { NEED_UNSURE, NEED_ALLOWED, NEED_TOO_GREAT, NEED_BREAKS } Upshot;

static Upshot try_method(BitJudge *judge, const ProbeSet *set, TestMethod method) {
    const Criterion *criterion = judge->criterion;
    const Need need = tester_need(judge->tester, judge->literals, method);
    if (!need.is_known) return NEED_UNSURE;
    if (list_needs(judge, need) && criterion->allows_cells(criterion, set, judge->needs))
        return NEED_ALLOWED;
    if (!PROVIDED("the need is the least one", need.is_exact)) return NEED_UNSURE;
    return criterion->is_plain || (criterion->spec && leaks_past_spec(judge, need))
               ? NEED_BREAKS
               : NEED_TOO_GREAT;
}

// A set needs all that some of its bits do. Carries go up, so the low bits of words have few
// variables under them, and a slip that is the same for each bit shows there too.
static bool leaks_in_low_bits(BitJudge *judge, const ProbeSet *set) {
    enum { MOST_LOW_BITS = 8 };
    Upshot upshot = NEED_ALLOWED;
    for (size_t width = 1; upshot == NEED_ALLOWED && width <= MOST_LOW_BITS; width++) {
        gather_literals(judge, set, width);
        if (judge->literals.count == bits_of_set(judge->criterion->blast, set)) break;
        drop_repeats(&judge->literals);
        upshot = try_method(judge, set, METHOD_MOST);
    }
    judge->uses[METHOD_MOST] += upshot == NEED_BREAKS;
    return upshot == NEED_BREAKS;
}

static bool is_of_words(const Criterion *criterion) {
    return criterion->blast && !criterion->blast->is_bitwise && !criterion->wiring->is_bench;
}

Finding judge_bits(BitJudge *judge, const ProbeSet *set) {
    const Criterion *criterion = judge->criterion;
    if (bits_of_set(criterion->blast, set) > MOST_BITS_TESTED) return FINDING_OPEN;
    for (size_t turn = 0; turn < TURNS; turn++) {
        const TestMethod method = nth_method(judge, turn);
        const bool tries_low_bits =
            method == METHOD_MOST && bits_can_refute(criterion) && is_of_words(criterion);
        if (method == METHOD_MOST && criterion->is_hasty) return FINDING_OPEN;
        if (tries_low_bits && leaks_in_low_bits(judge, set)) return FINDING_BROKEN;
        if (!turn || tries_low_bits) {
            gather_literals(judge, set, SIZE_MAX);
            drop_repeats(&judge->literals);
        }
        const Upshot upshot = try_method(judge, set, method);
        if (upshot == NEED_UNSURE) continue;
        judge->uses[method]++;
        return upshot == NEED_ALLOWED  ? FINDING_SAFE
               : upshot == NEED_BREAKS ? FINDING_BROKEN
                                       : FINDING_OPEN;
    }
    return criterion->is_plain && criterion->allows_no_secret && leaks_deep_down(judge)
               ? FINDING_BROKEN
               : FINDING_OPEN;
}

bool is_cleared_by_peeling(BitJudge *judge, const ProbeSet *set) {
    if (!is_of_words(judge->criterion)) return false;
    gather_literals(judge, set, SIZE_MAX);
    const bool is_safe = try_method(judge, set, METHOD_PEEL) == NEED_ALLOWED;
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
    gather_literals(&judge, set, SIZE_MAX);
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
