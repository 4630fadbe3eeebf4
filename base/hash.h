// Hashing, and an index from hashes to positions in a vector that the caller owns.
//
//     IndexProbe probe = index_probe(&index, hash);
//     for (size_t at; index_next(&probe, &at);)
//         if (same(items[at], wanted)) return at;
//     index_add(arena, &index, hash, count);
#ifndef SPC_BASE_HASH_H
#define SPC_BASE_HASH_H

#include <assert.h>
#include <stdint.h>

#include "base/arena.h"

typedef struct {
    uint32_t hash;
    uint32_t position_plus_one; // 0 marks a free slot
} IndexSlot;

// A zeroed index is empty.
typedef struct {
    IndexSlot *slots;
    size_t count, capacity;
} Index;

typedef struct {
    const Index *index;
    uint32_t hash;
    size_t slot;
} IndexProbe;

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
    hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
    return hash ^ hash >> 32;
}

static inline uint64_t hash_words(const uint64_t *words, size_t count) {
    uint64_t hash = 1;
    for (size_t i = 0; i < count; i++) hash = hash_mix(hash, words[i]);
    return hash;
}

uint64_t hash_bytes(const char *bytes, size_t length);

static inline IndexProbe index_probe(const Index *index, uint64_t hash) {
    return (IndexProbe){index, (uint32_t)hash, (uint32_t)hash};
}

// Yields each position that was added with this hash, and rarely one that was not.
static inline bool index_next(IndexProbe *probe, size_t *position) {
    while (probe->index->count) {
        const IndexSlot slot = probe->index->slots[probe->slot++ & (probe->index->capacity - 1)];
        if (!slot.position_plus_one) break;
        *position = slot.position_plus_one - 1;
        if (slot.hash == probe->hash) return true;
    }
    return false;
}

void index_add(Arena *arena, Index *index, uint64_t hash, size_t position);

// Distinct strings, numbered in order of arrival. The set borrows the bytes. Zeroed, it is empty.
typedef struct {
    const char *bytes;
    size_t length;
} Slice;

typedef struct {
    VECTOR(Slice) slices;
    Index index;
} StringSet;

size_t string_set_add(Arena *arena, StringSet *set, const char *bytes, size_t length);

// The same, but the set gets a copy in `arena` if it is new.
size_t string_set_copy(Arena *arena, StringSet *set, const char *bytes, size_t length);
size_t string_set_keep(Arena *arena, StringSet *set, const char *string);

bool string_set_has(const StringSet *set, const char *bytes, size_t length);

// Distinct addresses, numbered in order of arrival. Zeroed, it is empty.
typedef struct {
    VECTOR(const void *) pointers;
    Index index;
} PointerSet;

size_t pointer_set_add(Arena *arena, PointerSet *set, const void *pointer);
// The number of addresses, if this is none of them.
size_t pointer_set_find(const PointerSet *set, const void *pointer);

static inline bool pointer_set_has(const PointerSet *set, const void *pointer) {
    return pointer_set_find(set, pointer) < set->pointers.count;
}

// A seeded generator, the same on every machine. Returns a number below `bound`.
static inline uint64_t random_below(uint64_t *seed, uint64_t bound) {
    assert(bound > 0);
    *seed += 0x9e3779b97f4a7c15U;
    return hash_mix(1, *seed) % bound;
}

#endif
