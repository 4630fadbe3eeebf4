// Numbers the starts by hashing their masked keys.
#include "backend/hyper/channel.h"
#include "base/budget.h"

static const char *masked(const StartSet *starts, const uint64_t *key, uint64_t *room) {
    for (size_t w = 0; w < starts->words; w++) room[w] = key[w] & starts->mask[w];
    return (const char *)room;
}

static bool has_key(const StartSet *starts, size_t number, const uint64_t *key) {
    return number < starts->keys.slices.count &&
           !compare_keys(start_key(starts, number), key, starts->words);
}

// Fractions are sorted, so a start is mostly the last one again, or the one after it.
static size_t number_after(StartSet *starts, size_t last, const uint64_t *key) {
    if (has_key(starts, last, key)) return last;
    if (has_key(starts, last + 1, key)) return last + 1;
    return string_set_add(starts->arena, &starts->keys, (const char *)key,
                          starts->words * sizeof *key);
}

const size_t *starts_of(StartSet *starts, const Hyper *hyper) {
    Arena *arena = starts->arena;
    const size_t known = starts->priors.count;
    size_t *numbers = NEW_ARRAY(arena, size_t, hyper->entry_count), *next = numbers, number = 0;
    uint64_t *room = NEW_ARRAY(arena, uint64_t, starts->words);
    VECTOR(RatSum) priors = {0}; // of the new starts
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        budget_tick(4 * fraction->count);
        for (size_t i = 0; i < fraction->count; i++) {
            masked(starts, entry_key(hyper, fraction, i), room);
            *next++ = number = number_after(starts, number, room);
            if (number == known + priors.count) {
                PUSH(arena, priors, rat_sum_of(RAT_ZERO));
                room = NEW_ARRAY(arena, uint64_t, starts->words);
            }
            if (number >= known)
                rat_sum_add(arena, &priors.items[number - known], fraction->scale,
                            entry_weight(hyper, fraction, i));
        }
    }
    for (size_t i = 0; i < priors.count; i++)
        PUSH(arena, starts->priors, rat_sum_value(arena, priors.items[i]));
    return numbers;
}

size_t start_number(StartSet *starts, const uint64_t *key) {
    if (!starts->room) starts->room = NEW_ARRAY(starts->arena, uint64_t, starts->words);
    const char *bytes = masked(starts, key, starts->room);
    const size_t length = starts->words * sizeof(uint64_t);
    if (has_key(starts, starts->latest, starts->room)) return starts->latest;
    if (!string_set_has(&starts->keys, bytes, length)) return SIZE_MAX;
    return starts->latest = string_set_add(starts->arena, &starts->keys, bytes, length);
}

const uint64_t *start_key(const StartSet *starts, size_t number) {
    const void *key = starts->keys.slices.items[number].bytes;
    return key;
}
