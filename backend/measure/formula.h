// The formula of a `check` or a `print`, once its measures have values.
#ifndef SPC_BACKEND_MEASURE_FORMULA_H
#define SPC_BACKEND_MEASURE_FORMULA_H

#include "backend/measure/real.h"
#include "backend/passes/halt.h"

// `measures` has a value for each of the directive's. A condition gives 0 or 1.
Real evaluate_formula(Arena *arena, Halt *halt, const Expr *formula, const Real *measures);

#endif
