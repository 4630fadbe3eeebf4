// A hyper-distribution laid out for `show`.
#ifndef SPC_BACKEND_EXPLAIN_TABLE_H
#define SPC_BACKEND_EXPLAIN_TABLE_H

#include "backend/hyper/hyper.h"
#include "backend/passes/packing.h"

typedef struct {
    Rat probability;
    State state;
} Belief;

typedef struct {
    Rat probability;
    State visible;
    VECTOR(Belief) hidden;
    size_t state_count; // before any cut
} Inner;

typedef struct {
    VECTOR(Inner) inners;
    size_t inner_count; // before any cut
} Table;

// In order of visible state, with at most `most` inners and as many states in each.
Table tabulate(Arena *arena, const Frame *frame, const Hyper *hyper, size_t most);

#endif
