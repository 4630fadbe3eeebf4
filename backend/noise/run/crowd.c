// A hash table of states. Lost states are alike if their values have the same signs and are
// unbounded on the same sides, which keeps apart the two tails of some noise, and true from false.
#include "backend/noise/run/crowd.h"

#include <string.h>

#include "base/budget.h"

Crowd *crowd_new(Pool *pool) {
    Arena *arena = arena_new();
    Crowd *crowd = NEW(arena, Crowd);
    *crowd = (Crowd){arena, pool};
    return crowd;
}

void crowd_free(Crowd *crowd) {
    memory_free(crowd->states.items);
    arena_free(crowd->arena);
}

// The list is the bulk of a large crowd, so it grows in place.
void crowd_append(Crowd *crowd, const NoisyState *state) {
    enum { FIRST_CAPACITY = 8 };
    if (crowd->states.count == crowd->states.capacity) {
        crowd->states.capacity = 2 * crowd->states.capacity + FIRST_CAPACITY;
        crowd->states.items =
            crowd->states.items
                ? memory_resize(crowd->states.items, crowd->states.capacity, sizeof *state)
                : memory_alloc(crowd->states.capacity, sizeof *state);
    }
    crowd->states.items[crowd->states.count++] =
        (NoisyState){state->view, state->group, state->count,
                     arena_copy(crowd->arena, state->words, state->count, sizeof(Word)),
                     rat_keep(crowd->arena, state->weight)};
}

// A linear value is like no other, and nor is one that is about to be shown.
static Word likeness(const Pool *pool, Word word) {
    const Value value = word_value(pool, word);
    if (value.kind == VALUE_LINEAR || word_slot(word) >= FIRST_SHOWN_SLOT) return word;
    const Interval interval = value_interval(value);
    const int signs = 3 * (rat_sign(interval.low) + 1) + rat_sign(interval.high) + 1,
              ends = 2 * end_is_infinite(interval.low) + end_is_infinite(interval.high);
    return word - word_payload(word) + 2 * (Word)(4 * signs + ends);
}

static bool are_alike(const Pool *pool, const NoisyState *a, const NoisyState *b) {
    if (a->view != b->view || a->group != b->group || a->count != b->count ||
        state_is_lost(a) != state_is_lost(b))
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (a->words[i] != b->words[i] &&
            (!state_is_lost(a) || likeness(pool, a->words[i]) != likeness(pool, b->words[i])))
            return false;
    return true;
}

static void blur_together(Pool *pool, const NoisyState *known, const NoisyState *other) {
    for (size_t i = 0; i < known->count; i++) {
        if (known->words[i] == other->words[i]) continue;
        const Value a = word_value(pool, known->words[i]), b = word_value(pool, other->words[i]);
        const Value both = value_within(interval_hull(value_interval(a), value_interval(b)),
                                        a.is_lumped || b.is_lumped);
        known->words[i] = word_for(pool, word_slot(known->words[i]), both, NULL);
    }
}

size_t crowd_add(Crowd *crowd, const NoisyState *state) {
    const bool is_lost = state_is_lost(state);
    uint64_t hash = hash_mix(is_lost, (uint64_t)state->view << 32 | state->group);
    budget_tick(state->count + 8);
    for (size_t i = 0; i < state->count; i++)
        hash = hash_mix(hash, is_lost ? likeness(crowd->pool, state->words[i]) : state->words[i]);
    IndexProbe probe = index_probe(&crowd->index, hash);
    for (size_t at; index_next(&probe, &at);) {
        NoisyState *known = &crowd->states.items[at];
        if (!are_alike(crowd->pool, known, state)) continue;
        if (is_lost) blur_together(crowd->pool, known, state);
        known->weight = rat_add(crowd->arena, known->weight, state->weight);
        if (!rat_is_integer(state->weight)) known->weight = rat_keep(crowd->arena, known->weight);
        return at;
    }
    index_add(crowd->arena, &crowd->index, hash, crowd->states.count);
    crowd_append(crowd, state);
    return crowd->states.count - 1;
}

int order_states(const NoisyState *a, const NoisyState *b) {
    if (a->group != b->group) return a->group < b->group ? -1 : 1;
    if (a->count != b->count) return a->count < b->count ? -1 : 1;
    return a->count ? memcmp(a->words, b->words, a->count * sizeof(Word)) : 0;
}
