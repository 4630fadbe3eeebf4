// Which bits of the wide cells belong side by side in the order of variables.
//
// `y := x div 2**32` ties bit 0 of y to bit 32 of x, and a diagram that has them far apart must
// remember every bit in between. So each wide cell gets an *offset*, the layer of its bit 0. This
// is only a guess at a good order: no answer depends on it. It lives in the arena given to
// align_plans.
#ifndef SPC_BACKEND_SYMBOLIC_ALIGNMENT_H
#define SPC_BACKEND_SYMBOLIC_ALIGNMENT_H

#include "backend/passes/plan.h"

typedef struct Alignment Alignment;

// Cells of at least `narrowest` bits are wide.
Alignment *align_plans(Arena *arena, const Plan *plans, size_t count, size_t narrowest);

// The offset of a *selector*: a cell that picks from a long array, and so belongs above all of it.
#define OFFSET_OF_SELECTOR INT64_MAX

int64_t cell_offset(Alignment *alignment, const Cell *cell);
int64_t expr_offset(Alignment *alignment, const Expr *expr);
// Whether its offset comes from some wide cell.
bool expr_is_aligned(Alignment *alignment, const Expr *expr);
// k, if the expression is the constant 2**k; otherwise 0.
int64_t exponent_of(const Expr *expr);
// The layer of one bit of a number with this offset.
uint64_t alignment_layer(const Alignment *alignment, int64_t offset, size_t bit);
// Whether wide numbers are added or subtracted.
bool alignment_has_carries(const Alignment *alignment);

#endif
