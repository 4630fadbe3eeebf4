// The measures, on an explicit hyper.
#ifndef SPC_BACKEND_MEASURE_MEASURE_H
#define SPC_BACKEND_MEASURE_MEASURE_H

#include "backend/hyper/hyper.h"
#include "backend/measure/real.h"
#include "backend/passes/packing.h"

// What a measure looks at. Hidden globals that nothing touches are only counted: they multiply the
// secret's values by `spare`, all equally likely.
typedef struct {
    Frame frame;
    Int spare;
} Subject;

Subject measure_subject(Arena *arena, const Module *module, const Directive *directive,
                        const Observer *observer, const Measure *measure);

// `hyper` must have been run in the subject's frame. The value lives in `arena`.
LogSum measure_hyper(Arena *arena, Halt *halt, const Subject *subject, const Measure *measure,
                     const Hyper *hyper);

// For `bayes`, `shannon` and `guessing`: a value that she cannot better if she goes on to see one
// of `views` things, whatever they are.
LogSum measure_at_best(Arena *arena, Halt *halt, const Subject *subject, const Measure *measure,
                       const Hyper *hyper, size_t views);

#endif
