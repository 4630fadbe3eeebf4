// Linear programs of the form: maximise c·x subject to M x <= b and x >= 0, with M, b, c >= 0.
#ifndef SPC_BACKEND_REFINE_LP_H
#define SPC_BACKEND_REFINE_LP_H

#include "backend/refine/problem.h"

// Every b and c is positive, and each variable is in some constraint, so there is an optimum.
typedef struct {
    VECTOR(Terms) variables; // the columns of M
    RatVector costs, bounds;
    bool is_signed; // M may have any sign, and b and c zeros; there must still be an optimum
    bool is_sparse; // it may be very large, but few variables meet in a constraint
} LinearProgram;

// The basic variables and the tight constraints: as many of one as of the other.
typedef struct {
    SizeVector variables, constraints;
} Basis;

typedef struct {
    Rat *primal, *dual;
} Optimum;

// Asks GLPK, in floating point. The result is a guess and nothing more; false if there is none.
bool guess_basis(Arena *arena, const LinearProgram *program, Basis *basis);

// basis.c: the point, and the prices, that a basis gives; NULL if it looks singular. Neither need
// be feasible.
Rat *basis_primal(Arena *arena, const LinearProgram *program, const Basis *basis);
Rat *basis_dual(Arena *arena, const LinearProgram *program, const Basis *basis);
// Both, for the basis that GLPK guesses.
Optimum guess_optimum(Arena *arena, const LinearProgram *program);
// sparse.c: the x with rows × x = right, for a square matrix; NULL if that is singular.
const Rat *solve_sparsely(Arena *arena, const Terms *rows, size_t size, const Rat *right);
// Exact, and slow on all but small programs.
Optimum exact_simplex(Arena *arena, const LinearProgram *program);

#endif
