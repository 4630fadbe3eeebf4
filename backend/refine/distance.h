/* How far one hyper is from being refined by another, as a linear program. */
#ifndef SPC_BACKEND_REFINE_DISTANCE_H
#define SPC_BACKEND_REFINE_DISTANCE_H

#include "backend/checker/distance_check.h"
#include "backend/passes/halt.h"

typedef struct {
    Rat value;
    Transfers matrix; // a simulator that errs by just that much
    Gain gain;        // an attack with just that advantage
    Rat *prior;       // of the attack, by start
    unsigned routes;
} Distance;

// Halts with an internal error unless the checker finds that the two meet. `starts` must be empty;
// the result lives in its arena.
Distance distance_checked(Halt *halt, StartSet *starts, const Hyper *spec, const Hyper *impl);

#endif
