// What she sees divides the states among new views.
#include "backend/noise/run/machine.h"
#include "base/budget.h"

uint32_t add_view(Machine *machine, uint32_t parent, const Step *step, Rat value) {
    RunResult *ending = machine->ending;
    if (ending->views.count == UINT32_MAX) budget_stop(STOP_MEMORY);
    const View *before = &ending->views.items[parent];
    PUSH(machine->arena, ending->views,
         (View){parent, step, rat_keep(machine->arena, value), before->share,
                .is_coarse = before->is_coarse});
    return (uint32_t)ending->views.count - 1;
}

// The values are exact, and are `*common` or else in the last words. States that differ still do
// afterwards, so this works in place.
static void observe_exact(Machine *machine, Crowd *crowd, const Step *step, const Word *common) {
    const size_t first = machine->ending->views.count;
    Index index = {0};
    VECTOR(Word) seen = {0};
    budget_tick(2 * crowd->states.count);
    for (NoisyState *state = crowd->states.items; state < crowd->states.items + crowd->states.count;
         state++) {
        const Word word = common ? *common : state->words[--state->count];
        if (state->view == STRAY_VIEW) continue;
        assert(word_value(crowd->pool, word).kind == VALUE_EXACT);
        const uint64_t hash = hash_mix(word * 3, state->view);
        IndexProbe probe = index_probe(&index, hash);
        size_t at = 0;
        bool is_known = false;
        while (!is_known && seen.count && index_next(&probe, &at))
            is_known = seen.items[at] == word &&
                       machine->ending->views.items[first + at].parent == state->view;
        if (!is_known) {
            index_add(crowd->arena, &index, hash, at = seen.count);
            PUSH(crowd->arena, seen, word);
            add_view(machine, state->view, step, word_value(crowd->pool, word).a);
        }
        state->view = (uint32_t)(first + at);
    }
}

void observe_value(Machine *machine, Crowd *crowd, const Step *step, Rat value) {
    const Word word = word_for(crowd->pool, shown_slot(0), value_of(value), NULL);
    observe_exact(machine, crowd, step, &word);
}

typedef struct {
    bool has_blur, has_several_slopes;
    Rat slope; // in size; 0 if no value is linear
} Sighting;

static Sighting sighting_of(const Machine *machine, const Crowd *crowd) {
    Sighting sighting = {.slope = RAT_ZERO};
    for (const NoisyState *state = crowd->states.items;
         state < crowd->states.items + crowd->states.count; state++) {
        const Pooled *shown = word_pooled(crowd->pool, state->words[state->count - 1]);
        if (!shown || shown->value.kind == VALUE_EXACT) continue;
        sighting.has_blur |= shown->value.kind == VALUE_BLURRED || state->view == STRAY_VIEW;
        if (shown->value.kind == VALUE_BLURRED) continue;
        const Rat size = {int_abs(machine->own, shown->value.b.num), shown->value.b.den};
        sighting.has_several_slopes |=
            !rat_is_zero(sighting.slope) && !rat_equal(size, sighting.slope);
        sighting.slope = size;
    }
    return sighting;
}

// Leaves the value exact, or linear where that is allowed. One that is too blurred is a stray.
static void sharpen(Machine *machine, const void *context) {
    const Sighting *sighting = context;
    const size_t slot = word_slot(machine->state->words[machine->state->count - 1]);
    Value value = value_of(RAT_ZERO);
    if (machine->view != STRAY_VIEW) read_slot(machine, slot, &value);
    if (sighting->has_several_slopes) value = listed(machine, value);
    if (value.kind == VALUE_BLURRED && !is_narrow(machine, value)) {
        guess_at(machine, value);
        machine->view = STRAY_VIEW;
        value = value_of(RAT_ZERO);
    }
    if (value.kind == VALUE_BLURRED) value = value_of(pinned(machine, value, (Span){0}));
    write_slot(machine, slot, value);
    end_path(machine, (Dying){0});
}

Crowd *observe_last(Machine *machine, Crowd *crowd, const Step *step) {
    machine->stmt = step->stmt;
    const Sighting sighting = sighting_of(machine, crowd);
    if (sighting.has_blur || sighting.has_several_slopes)
        crowd = pass_over(machine, crowd, sharpen, &sighting);
    if (!rat_is_zero(sighting.slope) && !sighting.has_several_slopes)
        return observe_noise(machine, crowd, step, sighting.slope);
    observe_exact(machine, crowd, step, NULL);
    return crowd;
}

// The states of one view, in order.
typedef struct {
    NoisyState *states;
    size_t count;
    Rat total;
} Belief;

static int order_by_view(const void *left, const void *right) {
    const NoisyState *a = left, *b = right;
    return a->view != b->view ? (a->view < b->view ? -1 : 1) : order_states(a, b);
}

static bool are_in_proportion(const Belief *a, const Belief *b) {
    for (size_t i = 0; a->count == b->count && i < a->count; i++)
        if (order_states(&a->states[i], &b->states[i]) ||
            !rat_equal(a->states[i].weight, b->states[i].weight))
            return false;
    return a->count == b->count;
}

// Divides the weights by their total. Returns a hash of the result.
static uint64_t normalise(Arena *arena, Belief *belief) {
    uint64_t hash = 1;
    budget_tick(16 * belief->count);
    for (size_t i = 0; i < belief->count; i++)
        belief->total = rat_add(arena, belief->total, belief->states[i].weight);
    for (NoisyState *state = belief->states; state < belief->states + belief->count; state++) {
        state->weight = rat_div(arena, state->weight, belief->total);
        hash = hash_mix(hash + state->group,
                        hash_words(state->words, state->count) + rat_hash(state->weight));
    }
    return hash;
}

Crowd *merge_views(Machine *machine, Crowd *crowd) {
    assert(!machine->order->precision.bits);
    Arena *arena = crowd->arena;
    NoisyState *states = crowd->states.items, *end = states + crowd->states.count;
    sort_items(states, crowd->states.count, sizeof *states, order_by_view);
    VECTOR(Belief) beliefs = {0};
    Index index = {0};
    for (Belief belief = {states}; (belief.states += belief.count) < end;) {
        belief = (Belief){belief.states, 1, RAT_ZERO};
        while (belief.states + belief.count < end &&
               belief.states[belief.count].view == belief.states->view)
            belief.count++;
        const uint64_t hash = normalise(arena, &belief);
        IndexProbe probe = index_probe(&index, hash);
        Belief *known = NULL;
        for (size_t at; !known && index_next(&probe, &at);)
            if (are_in_proportion(&beliefs.items[at], &belief)) known = &beliefs.items[at];
        if (!known) {
            index_add(arena, &index, hash, beliefs.count);
            PUSH(arena, beliefs, belief);
            continue;
        }
        Rat *share = &machine->ending->views.items[known->states->view].share;
        const Rat total = rat_add(arena, known->total, belief.total);
        *share =
            rat_keep(machine->arena, rat_mul(arena, *share, rat_div(arena, known->total, total)));
        known->total = total;
    }
    Crowd *merged = crowd_new(crowd->pool);
    for (const Belief *belief = beliefs.items; belief < beliefs.items + beliefs.count; belief++)
        for (NoisyState *state = belief->states; state < belief->states + belief->count; state++) {
            state->weight = rat_mul(arena, state->weight, belief->total);
            crowd_append(merged, state);
        }
    crowd_free(crowd);
    return merged;
}
