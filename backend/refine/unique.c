// The rows of A are independent: each row of B is made of them in at most one way.
#include "backend/refine/modular.h"

typedef struct {
    const Problem *problem;
    SizeVector pivots;
    const Terms *rows, *square; // A, and A in the pivot columns
} Unique;

// Finds a bet, nonzero only in the pivot columns, that is worth wanted[i] on row i of A.
static Rat *bet_worth(const Unique *unique, const Rat *wanted, size_t guess_count) {
    const Problem *problem = unique->problem;
    const Factors *factors = factorise(problem->arena, unique->square, problem->a.count);
    const Rat *solution = solve_exactly(problem->arena, factors, wanted);
    Rat *values = rat_zeros(problem->arena, guess_count * problem->columns.count);
    for (size_t k = 0; k < unique->pivots.count; k++) values[unique->pivots.items[k]] = solution[k];
    return values;
}

// A row of B needs a negative amount of row `from`: bet against that row, or pass.
static Finding refute_by_sign(const Unique *unique, size_t from) {
    Rat *wanted = rat_zeros(unique->problem->arena, unique->problem->a.count);
    wanted[from] = rat_of(-1);
    return problem_refute(unique->problem, bet_worth(unique, wanted, 2), 2);
}

// A row of B is outside A's span, as `column` shows: bet either way on what all of A agrees is 0.
static Finding refute_by_span(const Unique *unique, size_t column) {
    const Problem *problem = unique->problem;
    const size_t columns = problem->columns.count;
    Rat *wanted = rat_zeros(problem->arena, problem->a.count);
    for (size_t i = 0; i < problem->a.count; i++)
        for (size_t t = 0; t < unique->rows[i].count; t++)
            if (unique->rows[i].items[t].index == column)
                wanted[i].num = unique->rows[i].items[t].weight;
    Rat *values = bet_worth(unique, wanted, 2);
    values[column] = rat_of(-1);
    for (size_t c = 0; c < columns; c++)
        values[columns + c] = rat_negate(problem->arena, values[c]);
    return problem_refute(problem, values, 2);
}

static Finding make_row(const Unique *unique, const Factors *factors, size_t to, Terms in_pivots) {
    const Problem *problem = unique->problem;
    Arena *arena = problem->arena;
    Rat *right = rat_zeros(arena, problem->a.count);
    for (size_t t = 0; t < in_pivots.count; t++)
        right[in_pivots.items[t].index].num = in_pivots.items[t].weight;
    Rat *amounts = solve_exactly(arena, factors, right);
    for (size_t i = 0; i < problem->a.count; i++) {
        if (rat_sign(amounts[i]) < 0) return refute_by_sign(unique, i);
        amounts[i] = rat_mul(arena, amounts[i], problem->b.items[to].scale);
    }
    size_t column = 0;
    if (problem->a.count < problem->columns.count &&
        !problem_row_is_made_of(problem, to, amounts, &column))
        return refute_by_span(unique, column);
    for (size_t i = 0; i < problem->a.count; i++) problem_transfer(problem, to, i, amounts[i]);
    return FINDING_HOLDS;
}

Finding route_unique(const Problem *problem) {
    Arena *arena = problem->arena;
    const size_t size = problem->a.count, columns = problem->columns.count;
    if (size > columns) return FINDING_OPEN;
    Unique unique = {.problem = problem, .rows = problem_rows(problem)};
    unique.pivots = pivot_columns(arena, unique.rows, size, columns);
    if (unique.pivots.count < size) return FINDING_OPEN;
    unique.square =
        select_columns(arena, unique.rows, size + problem->b.count, unique.pivots, columns);
    const Factors *factors = factorise(arena, transpose(arena, unique.square, size, size), size);
    for (size_t j = 0; j < problem->b.count; j++)
        if (make_row(&unique, factors, j, unique.square[size + j]) == FINDING_FAILS)
            return FINDING_FAILS;
    return FINDING_HOLDS;
}
