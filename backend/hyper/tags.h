// Numbering tuples of values, so that one word can stand for an observation or a secret.
#ifndef SPC_BACKEND_HYPER_TAGS_H
#define SPC_BACKEND_HYPER_TAGS_H

#include "base/rat.h"

// Start one as `Tags tags = {.arena = arena, .length = length}`.
typedef struct {
    Arena *arena;
    size_t length; // of each tuple
    RatVector values;
    Index index;
} Tags;

// A lone small integer is its own tag, as an Int's word; the empty tuple has tag 0.
uint64_t tag_of(Tags *tags, const Rat *tuple);
// Copies the tuple into `arena`.
const Rat *tag_tuple(Arena *arena, const Tags *tags, uint64_t tag);

#endif
