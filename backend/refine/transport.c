// Refinement as a linear program: share out as much of A as fits inside the rows of B.
//
// A variable is the amount of row i of A that goes into row j of B, and its cost makes each row of
// A worth 1 in all. Both sides have the same column sums, so if all of A fits, it fits exactly. If
// not, the dual prices of row j's constraints, negated, are guess j of a separating gain function.
#include "backend/refine/lp.h"
#include "backend/refine/modular.h"
#include "base/budget.h"

typedef struct {
    size_t to, other; // a row of B, and a row of A or a column
} Pair;

// The first constraints are one for each row of A; `cells` describes the others.
typedef struct {
    const Problem *problem;
    LinearProgram program;
    VECTOR(Pair) moves, cells;
} Transport;

enum { ABSENT = 0, IMPLIED = 1, FIRST_CONSTRAINT = 2 };

// `slots` says for each column of row `to` whether it is absent, implied, or which constraint it
// is.
static void add_move(Transport *transport, size_t to, size_t from, const size_t *slots) {
    Arena *arena = transport->problem->arena;
    const Row *row = &transport->problem->a.items[from];
    budget_tick(1);
    for (size_t t = 0; t < row->terms.count; t++)
        if (slots[row->terms.items[t].index] == ABSENT) return;
    Terms terms = {0};
    PUSH(arena, terms, (Term){from, INT_ONE});
    for (size_t t = 0; t < row->terms.count; t++) {
        const size_t slot = slots[row->terms.items[t].index];
        if (slot != IMPLIED)
            PUSH(arena, terms, (Term){slot - FIRST_CONSTRAINT, row->terms.items[t].weight});
    }
    PUSH(arena, transport->program.variables, terms);
    PUSH(arena, transport->program.costs, rat_div(arena, RAT_ONE, row->scale));
    PUSH(arena, transport->moves, (Pair){to, from});
}

// Only the `needed` columns get constraints; NULL means all.
static Transport formulate(const Problem *problem, const bool *needed) {
    Arena *arena = problem->arena;
    Transport transport = {.problem = problem};
    size_t *slots = NEW_ARRAY(arena, size_t, problem->columns.count);
    for (size_t i = 0; i < problem->a.count; i++)
        PUSH(arena, transport.program.bounds, problem->a.items[i].scale);
    for (size_t j = 0; j < problem->b.count; j++) {
        const Row *row = &problem->b.items[j];
        for (size_t t = 0; t < row->terms.count; t++) {
            const Term term = row->terms.items[t];
            slots[term.index] = IMPLIED;
            if (needed && !needed[term.index]) continue;
            slots[term.index] = FIRST_CONSTRAINT + transport.program.bounds.count;
            PUSH(arena, transport.program.bounds, rat_times(arena, row->scale, term.weight));
            PUSH(arena, transport.cells, (Pair){j, term.index});
        }
        for (size_t i = 0; i < problem->a.count; i++) add_move(&transport, j, i, slots);
        for (size_t t = 0; t < row->terms.count; t++) slots[row->terms.items[t].index] = ABSENT;
    }
    return transport;
}

// In a wide problem most columns are combinations of others, and so are their equations.
static const bool *independent_columns(const Problem *problem) {
    const size_t rows = problem->a.count + problem->b.count, columns = problem->columns.count;
    if (columns <= rows) return NULL;
    const SizeVector pivots = pivot_columns(problem->arena, problem_rows(problem), rows, columns);
    bool *needed = NEW_ARRAY(problem->arena, bool, columns);
    for (size_t i = 0; i < pivots.count; i++) needed[pivots.items[i]] = true;
    return needed;
}

static bool makes_every_row(const Transport *transport, const Rat *primal) {
    const Problem *problem = transport->problem;
    Rat *amounts = rat_zeros(problem->arena, problem->a.count);
    for (size_t j = 0, v = 0, column = 0; j < problem->b.count; j++) {
        for (size_t i = 0; i < problem->a.count; i++) amounts[i] = RAT_ZERO;
        for (; v < transport->moves.count && transport->moves.items[v].to == j; v++)
            amounts[transport->moves.items[v].other] = primal[v];
        if (!problem_row_is_made_of(problem, j, amounts, &column)) return false;
    }
    return true;
}

static Finding try_primal(const Transport *transport, const Rat *primal) {
    const Problem *problem = transport->problem;
    Rat *used = rat_zeros(problem->arena, problem->a.count);
    for (size_t v = 0; v < transport->moves.count; v++) {
        Rat *sum = &used[transport->moves.items[v].other];
        if (rat_sign(primal[v]) < 0) return FINDING_OPEN;
        *sum = rat_add(problem->arena, *sum, primal[v]);
    }
    for (size_t i = 0; i < problem->a.count; i++)
        if (!rat_equal(used[i], problem->a.items[i].scale)) return FINDING_OPEN;
    if (!makes_every_row(transport, primal)) return FINDING_OPEN;
    for (size_t v = 0; v < transport->moves.count; v++)
        problem_transfer(problem, transport->moves.items[v].to, transport->moves.items[v].other,
                         primal[v]);
    return FINDING_HOLDS;
}

// Outside its own row's support a guess is penalised enough to cover the moves that were left out.
static Finding try_dual(const Transport *transport, const Rat *dual) {
    const Problem *problem = transport->problem;
    const size_t columns = problem->columns.count, guesses = problem->b.count;
    Rat least = problem->a.items[0].scale;
    for (size_t i = 1; i < problem->a.count; i++) least = rat_min(least, problem->a.items[i].scale);
    const Rat penalty = rat_div(problem->arena, rat_of(-1), least);
    Rat *values = rat_zeros(problem->arena, guesses * columns);
    for (size_t i = 0; i < guesses * columns; i++) values[i] = penalty;
    for (size_t j = 0; j < guesses; j++)
        for (size_t t = 0; t < problem->b.items[j].terms.count; t++)
            values[j * columns + problem->b.items[j].terms.items[t].index] = RAT_ZERO;
    for (size_t k = 0; k < transport->cells.count; k++)
        values[transport->cells.items[k].to * columns + transport->cells.items[k].other] =
            rat_negate(problem->arena, dual[problem->a.count + k]);
    return problem_is_separated_by(problem, values, guesses)
               ? problem_refute(problem, values, guesses)
               : FINDING_OPEN;
}

Finding route_basis(const Problem *problem) {
    Arena *arena = problem->arena;
    const Transport transport = formulate(problem, independent_columns(problem));
    const LinearProgram *program = &transport.program;
    Basis basis;
    if (!guess_basis(arena, program, &basis)) return FINDING_OPEN;
    const Rat *primal = basis_primal(arena, program, &basis);
    if (primal && try_primal(&transport, primal) == FINDING_HOLDS) return FINDING_HOLDS;
    const Rat *dual = basis_dual(arena, program, &basis);
    return dual ? try_dual(&transport, dual) : FINDING_OPEN;
}

static Finding solve_by_simplex(const Problem *problem, const bool *needed) {
    const Transport transport = formulate(problem, needed);
    const Optimum optimum = exact_simplex(problem->arena, &transport.program);
    return try_primal(&transport, optimum.primal) == FINDING_HOLDS
               ? FINDING_HOLDS
               : try_dual(&transport, optimum.dual);
}

// Only an unlucky prime can make the first attempt miss a column that was needed.
Finding route_simplex(const Problem *problem) {
    const bool *needed = independent_columns(problem);
    const Finding finding = solve_by_simplex(problem, needed);
    return finding == FINDING_OPEN && needed ? solve_by_simplex(problem, NULL) : finding;
}
