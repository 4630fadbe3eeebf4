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
    size_t state_count;      // before any cut
    History history;         // for the engine, which puts it into these words:
    const char *observation; // one sequence of observations that leads here
    bool has_other_observations;
} Inner;

typedef struct {
    VECTOR(Inner) inners;
    size_t inner_count; // before any cut
} Table;

// Of the hidden cells, or of the values of `secret` if that is not NULL. It has at most `most`
// inners and as many states in each, the likeliest first; for SIZE_MAX it has all, in order of
// their states. It lives in the halt's arena.
Table tabulate(Halt *halt, const Frame *frame, const Measure *secret, const Hyper *hyper,
               size_t most);

#endif
