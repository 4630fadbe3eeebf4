// Solves the square systems of a basis exactly.
#include "backend/refine/lp.h"
#include "backend/refine/modular.h"

static const Rat *solve_densely(Arena *arena, const Terms *rows, size_t size, const Rat *right) {
    const Factors *factors = factorise(arena, rows, size);
    return factors ? solve_exactly(arena, factors, right) : NULL;
}

// Solves a square system whose equations and unknowns are picked from longer lists.
static Rat *solve_picked(Arena *arena, bool is_sparse, const Terms *rows, const Rat *right,
                         SizeVector equations, SizeVector unknowns, size_t unknown_count) {
    Rat *picked = rat_zeros(arena, equations.count), *all = rat_zeros(arena, unknown_count);
    for (size_t k = 0; k < equations.count; k++) picked[k] = right[equations.items[k]];
    const Rat *solution =
        (is_sparse ? solve_sparsely : solve_densely)(arena, rows, equations.count, picked);
    for (size_t k = 0; solution && k < unknowns.count; k++) all[unknowns.items[k]] = solution[k];
    return solution ? all : NULL;
}

static Terms *basic_columns(Arena *arena, const LinearProgram *program, const Basis *basis) {
    Terms *basic = NEW_ARRAY(arena, Terms, basis->variables.count);
    for (size_t k = 0; k < basis->variables.count; k++)
        basic[k] = program->variables.items[basis->variables.items[k]];
    return select_columns(arena, basic, basis->variables.count, basis->constraints,
                          program->bounds.count);
}

Rat *basis_primal(Arena *arena, const LinearProgram *program, const Basis *basis) {
    const size_t size = basis->variables.count;
    return solve_picked(arena, program->is_sparse,
                        transpose(arena, basic_columns(arena, program, basis), size, size),
                        program->bounds.items, basis->constraints, basis->variables,
                        program->variables.count);
}

Rat *basis_dual(Arena *arena, const LinearProgram *program, const Basis *basis) {
    return solve_picked(arena, program->is_sparse, basic_columns(arena, program, basis),
                        program->costs.items, basis->variables, basis->constraints,
                        program->bounds.count);
}

Optimum guess_optimum(Arena *arena, const LinearProgram *program) {
    Basis basis;
    if (!guess_basis(arena, program, &basis)) return (Optimum){NULL, NULL};
    Rat *primal = basis_primal(arena, program, &basis);
    return (Optimum){primal, primal ? basis_dual(arena, program, &basis) : NULL};
}
