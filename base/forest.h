// Disjoint sets of the numbers below a count. Each number points towards the root of its set.
#ifndef SPC_BASE_FOREST_H
#define SPC_BASE_FOREST_H

#include "base/arena.h"

static inline size_t *forest_new(Arena *arena, size_t count) {
    size_t *parents = arena_alloc(arena, count, sizeof *parents);
    for (size_t i = 0; i < count; i++) parents[i] = i;
    return parents;
}

static inline size_t forest_root(size_t *parents, size_t item) {
    while (parents[item] != item) item = parents[item] = parents[parents[item]];
    return item;
}

// The root of `into` stays one.
static inline void forest_join(size_t *parents, size_t into, size_t item) {
    const size_t root = forest_root(parents, into);
    parents[forest_root(parents, item)] = root;
}

#endif
