// Making a separating gain function fit for a reader.
#ifndef SPC_BACKEND_EXPLAIN_SIMPLIFY_H
#define SPC_BACKEND_EXPLAIN_SIMPLIFY_H

#include "backend/checker/checker.h"

// The result still separates the hypers, which must agree functionally. Its values are integers
// from 0 up: as few and as small as a bounded greedy search can make them.
Gain simplify_gain(Arena *arena, const Hyper *spec, const Hyper *impl, const Gain *gain);

#endif
