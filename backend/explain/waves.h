// The runs of a test bench that bear a failure out, as the level of every net in every cycle.
#ifndef SPC_BACKEND_EXPLAIN_WAVES_H
#define SPC_BACKEND_EXPLAIN_WAVES_H

#include "backend/explain/counterexample.h"

typedef struct {
    const Cycle *cycle;
    const uint64_t *levels; // a bit for each net
} Snapshot;

typedef VECTOR(Snapshot) Wave;

typedef struct {
    size_t count;    // 2 for a leak, and 1 for a difference in effect
    Wave runs[2];    // with the same coins, as far as they toss the same
    State starts[2]; // empty, if they are drawn from the prior
    size_t view_run; // the one in which the probes show what the example says; or SIZE_MAX
} Waves;

// `frame` has the prior and the globals of the bench. The waves live in the halt's arena; they are
// NULL if no initial state was found.
const Waves *waves_of(Halt *halt, const Frame *frame, const Program *bench,
                      const Counterexample *example);

#endif
