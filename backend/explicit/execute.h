// The explicit engine: runs a program to its hyper-distribution by listing states.
#ifndef SPC_BACKEND_EXPLICIT_EXECUTE_H
#define SPC_BACKEND_EXPLICIT_EXECUTE_H

#include "backend/hyper/hyper.h"
#include "backend/passes/packing.h"

// An observation, linked to the one before it.
typedef struct Trace {
    const struct Trace *previous;
    size_t depth; // how many came before
    const Plan *plan;
    const Step *step;
    const Rat *values; // of the step's `seen` cells if it has any, or else of its statement
    Rat belief;        // in the frame's first start, afterwards; 0 if the frame keeps no start
} Trace;

typedef VECTOR(const Trace *) Traces;

// The caller owns the result, whose keys follow layout_for_frame. If `traces` is not NULL, each
// fraction gets a history, which lives there with the plan. Faults and endless loops halt.
Hyper *execute(Halt *halt, const Frame *frame, const Program *program, Arena *traces);
// Only the runs whose observations begin as `prefix` does. It must come from the same program and
// frame.
Hyper *execute_after(Halt *halt, const Frame *frame, const Program *program, const Trace *prefix);

// How often the bodies of its loops run, on average. The value lasts as long as the current region.
Rat mean_rounds(Halt *halt, const Frame *frame, const Program *program);

// The runs of the traces' plan that make these observations, whatever else they show. Each step
// that is among them must be run at most once, and only under branches that are among them too.
Hyper *execute_given(Halt *halt, const Plan *plan, const Traces *witnessed);

#endif
