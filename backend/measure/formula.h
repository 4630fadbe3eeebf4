// The formula of a `check` or a `print`, once its measures have values or bounds.
#ifndef SPC_BACKEND_MEASURE_FORMULA_H
#define SPC_BACKEND_MEASURE_FORMULA_H

#include "backend/measure/enclosure.h"
#include "backend/passes/halt.h"

// `measures` has a value for each of the directive's. A condition gives 0 or 1, or lies between
// them if the bounds do not settle it. What is irrational is worked out to about `bits` bits.
Enclosure evaluate_formula(Arena *arena, Halt *halt, const Expr *formula, const Enclosure *measures,
                           size_t bits);

#endif
