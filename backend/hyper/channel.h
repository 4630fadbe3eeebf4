/*
 * A hyper as a channel from initial states: which start each entry belongs to, and how likely each
 * start is. It borrows the hypers, and lives in the arena passed in.
 */
#ifndef SPC_BACKEND_HYPER_CHANNEL_H
#define SPC_BACKEND_HYPER_CHANNEL_H

#include "backend/hyper/hyper.h"

// Start one as `StartSet starts = {arena, words, mask}`.
typedef struct {
    Arena *arena;
    size_t words;
    const uint64_t *mask; // the bits of a key that say how its run started; may be all 0
    StringSet keys;
    RatVector priors;
    uint64_t *room; // these two are for start_number
    size_t latest;
} StartSet;

// The start of each entry of the hyper, fraction by fraction. The first hyper that meets a start
// gives its probability.
const size_t *starts_of(StartSet *starts, const Hyper *hyper);
// SIZE_MAX if no entry so far has had this start.
size_t start_number(StartSet *starts, const uint64_t *key);
const uint64_t *start_key(const StartSet *starts, size_t number);

#endif
