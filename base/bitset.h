/* Sets of small numbers, as arrays of words whose length the caller knows. */
#ifndef SPC_BASE_BITSET_H
#define SPC_BASE_BITSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline size_t bitset_words(size_t bound) {
    return bound / 64 + 1;
}
static inline bool bitset_has(const uint64_t *set, size_t number) {
    return set[number / 64] >> number % 64 & 1;
}
static inline void bitset_add(uint64_t *set, size_t number) {
    set[number / 64] |= (uint64_t)1 << number % 64;
}

static inline void bitset_remove(uint64_t *set, size_t number) {
    set[number / 64] &= ~((uint64_t)1 << number % 64);
}

static inline void bitset_unite(uint64_t *set, const uint64_t *other, size_t words) {
    for (size_t i = 0; i < words; i++) set[i] |= other[i];
}

// Flips the members of `other`: a sum of vectors over GF(2).
static inline void bitset_flip(uint64_t *set, const uint64_t *other, size_t words) {
    for (size_t i = 0; i < words; i++) set[i] ^= other[i];
}

static inline bool bitsets_meet(const uint64_t *a, const uint64_t *b, size_t words) {
    for (size_t i = 0; i < words; i++)
        if (a[i] & b[i]) return true;
    return false;
}

// The least member from `from` on; SIZE_MAX if there is none.
static inline size_t bitset_next(const uint64_t *set, size_t words, size_t from) {
    for (size_t i = from / 64; i < words; i++) {
        const uint64_t rest = i == from / 64 ? set[i] >> from % 64 << from % 64 : set[i];
        if (rest) return 64 * i + (size_t)__builtin_ctzll(rest);
    }
    return SIZE_MAX;
}

#define FOR_MEMBERS(member, set, words)                                                            \
    for (size_t member = bitset_next(set, words, 0); (member) != SIZE_MAX;                         \
         (member) = bitset_next(set, words, (member) + 1))

#endif
