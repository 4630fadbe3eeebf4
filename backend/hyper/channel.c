// Numbers the starts by hashing their masked keys.
#include "backend/hyper/channel.h"
#include "base/budget.h"

static const char *masked(const StartSet *starts, const uint64_t *key, uint64_t *room) {
    for (size_t w = 0; w < starts->words; w++) room[w] = key[w] & starts->mask[w];
    return (const char *)room;
}

const size_t *starts_of(StartSet *starts, const Hyper *hyper) {
    Arena *arena = starts->arena;
    const size_t known = starts->priors.count, bytes = starts->words * sizeof(uint64_t);
    size_t *numbers = NEW_ARRAY(arena, size_t, hyper->entry_count), *next = numbers;
    uint64_t *room = NEW_ARRAY(arena, uint64_t, starts->words);
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        budget_tick(4 * fraction->count);
        for (size_t i = 0; i < fraction->count; i++, next++) {
            *next = string_set_add(arena, &starts->keys,
                                   masked(starts, entry_key(hyper, fraction, i), room), bytes);
            if (*next == starts->priors.count) {
                PUSH(arena, starts->priors, RAT_ZERO);
                room = NEW_ARRAY(arena, uint64_t, starts->words);
            }
            if (*next >= known)
                starts->priors.items[*next] =
                    rat_add(arena, starts->priors.items[*next],
                            rat_times(arena, fraction->scale, entry_weight(hyper, fraction, i)));
        }
    }
    return numbers;
}

size_t start_number(StartSet *starts, const uint64_t *key) {
    const char *bytes = masked(starts, key, NEW_ARRAY(starts->arena, uint64_t, starts->words));
    const size_t length = starts->words * sizeof(uint64_t);
    return string_set_has(&starts->keys, bytes, length)
               ? string_set_add(starts->arena, &starts->keys, bytes, length)
               : SIZE_MAX;
}

const uint64_t *start_key(const StartSet *starts, size_t number) {
    const void *key = starts->keys.slices.items[number].bytes;
    return key;
}
