// Linear algebra modulo one large prime, and exact solutions lifted from it (Dixon's method).
//
// Elimination over the rationals makes every entry as long as the answer; this keeps the cubic work
// in machine words. An unlucky prime can only make a matrix look more singular than it is.
#ifndef SPC_BACKEND_REFINE_MODULAR_H
#define SPC_BACKEND_REFINE_MODULAR_H

#include "backend/refine/problem.h"

// Columns, out of `width`, in which the rows have as much rank as they have in all.
SizeVector pivot_columns(Arena *arena, const Terms *rows, size_t count, size_t width);

typedef struct Factors Factors;

// For the square matrix with these sparse rows, which it borrows. NULL if it looks singular.
const Factors *factorise(Arena *arena, const Terms *rows, size_t size);
// The x with matrix × x = right.
Rat *solve_exactly(Arena *arena, const Factors *factors, const Rat *right);

// The rows restricted to the listed columns, which are renumbered in the order of the list.
Terms *select_columns(Arena *arena, const Terms *rows, size_t count, SizeVector columns,
                      size_t width);
Terms *transpose(Arena *arena, const Terms *rows, size_t count, size_t width);

#endif
