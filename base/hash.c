// Open addressing with linear probing. An index keeps each hash, so it grows without its items.
#include "base/hash.h"

#include <string.h>

#include "base/budget.h"

uint64_t hash_bytes(const char *bytes, size_t length) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < length; i++) hash = (hash ^ (unsigned char)bytes[i]) * 0x100000001b3U;
    return hash_mix(hash, length);
}

static void place(Index *index, IndexSlot slot) {
    size_t at = slot.hash;
    while (index->slots[at & (index->capacity - 1)].position_plus_one) at++;
    index->slots[at & (index->capacity - 1)] = slot;
    index->count++;
}

void index_add(Arena *arena, Index *index, uint64_t hash, size_t position) {
    if (position >= UINT32_MAX / 2) budget_stop(STOP_MEMORY);
    if (2 * (index->count + 1) > index->capacity) {
        const Index old = *index;
        const size_t capacity = old.capacity ? 2 * old.capacity : 8;
        *index = (Index){NEW_ARRAY(arena, IndexSlot, capacity), 0, capacity};
        for (size_t i = 0; i < old.capacity; i++)
            if (old.slots[i].position_plus_one) place(index, old.slots[i]);
    }
    place(index, (IndexSlot){(uint32_t)hash, (uint32_t)position + 1});
}

// The number of strings if it is not there.
static size_t string_set_find(const StringSet *set, uint64_t hash, const char *bytes,
                              size_t length) {
    IndexProbe probe = index_probe(&set->index, hash);
    for (size_t at = 0; index_next(&probe, &at);) {
        const Slice known = set->slices.items[at];
        if (known.length == length && !memcmp(known.bytes, bytes, length)) return at;
    }
    return set->slices.count;
}

bool string_set_has(const StringSet *set, const char *bytes, size_t length) {
    return string_set_find(set, hash_bytes(bytes, length), bytes, length) < set->slices.count;
}

size_t string_set_add(Arena *arena, StringSet *set, const char *bytes, size_t length) {
    const uint64_t hash = hash_bytes(bytes, length);
    const size_t at = string_set_find(set, hash, bytes, length);
    if (at < set->slices.count) return at;
    index_add(arena, &set->index, hash, at);
    PUSH(arena, set->slices, (Slice){bytes, length});
    return at;
}

size_t string_set_copy(Arena *arena, StringSet *set, const char *bytes, size_t length) {
    const size_t known = set->slices.count, at = string_set_add(arena, set, bytes, length);
    if (at < known) return at;
    char *copy = arena_zeroed(arena, length + 1, 1);
    if (length) memcpy(copy, bytes, length);
    set->slices.items[at].bytes = copy;
    return at;
}

size_t string_set_keep(Arena *arena, StringSet *set, const char *string) {
    return string_set_copy(arena, set, string, strlen(string));
}

size_t pointer_set_find(const PointerSet *set, const void *pointer) {
    IndexProbe probe = index_probe(&set->index, hash_mix(0, (uintptr_t)pointer));
    for (size_t at = 0; index_next(&probe, &at);)
        if (set->pointers.items[at] == pointer) return at;
    return set->pointers.count;
}

size_t pointer_set_add(Arena *arena, PointerSet *set, const void *pointer) {
    const size_t at = pointer_set_find(set, pointer);
    if (at < set->pointers.count) return at;
    index_add(arena, &set->index, hash_mix(0, (uintptr_t)pointer), at);
    PUSH(arena, set->pointers, pointer);
    return at;
}
