// The shape of a call is its two arms, with each cell reduced to its type and whether the observer
// sees it. Private to judge/.
#ifndef SPC_BACKEND_JUDGE_SHAPE_H
#define SPC_BACKEND_JUDGE_SHAPE_H

#include "sem/ir/encode.h"
#include "sem/ir/module.h"

// Start one as `{.encoder.bytes.arena = arena, .observer = observer}`.
typedef struct {
    Encoder encoder;
    const Observer *observer;
    size_t first_inner_id, end_inner_id;
    VECTOR(uint32_t) numbers; // by cell id, from 1
    CellVector cells;         // in order of first use
} Shaper;

// Valid until the next use of the shaper.
Slice shape_of(Shaper *shaper, const Stmt *call);
// The claim that the body of the call last given to shape_of equals its contract, for the outsider.
Directive shape_claim(Shaper *shaper, const Stmt *call);
// Whether the programs differ only in the names of locals, and in checks that cannot fail.
bool programs_are_alike(Arena *arena, const Observer *observer, const Program *a, const Program *b);

#endif
