// Looking for values of a circuit's inputs at which some literal is 1. The circuit has no coins.
#ifndef SPC_BACKEND_PROBING_BITS_SEARCH_H
#define SPC_BACKEND_PROBING_BITS_SEARCH_H

#include "backend/probing/bits/xag.h"

typedef struct {
    const Xag *xag;
    size_t inputs;        // above the number of each
    const size_t *places; // by that number: the position of the bit in its word
    Literal permitted;    // only values that make this 1 count
    Literals targets;
} Goal;

// A hit has a bool for each number of an input, and lives in `arena`. NULL if none is found.

// points.c. This tries a few thousand values.
const bool *hit_by_samples(Arena *arena, const Goal *goal);
// This tries them all, in so many ticks; UINT64_MAX if they are too many.
uint64_t work_for_table(const Goal *goal);
const bool *hit_by_table(Arena *arena, const Goal *goal);

// diagrams.c. If this finds none, there is none. Its memory belongs to the current region.
const bool *hit_by_diagrams(Arena *arena, const Goal *goal);

// The goal's targets and then its condition, in `arena`.
static inline Literals literals_of_goal(Arena *arena, const Goal *goal) {
    Literals literals = {0};
    for (size_t i = 0; i < goal->targets.count; i++) PUSH(arena, literals, goal->targets.items[i]);
    PUSH(arena, literals, goal->permitted);
    return literals;
}

#endif
