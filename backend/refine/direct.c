// The routes that need no more than a pass or two over the matrices.
#include "backend/refine/problem.h"

#include "base/budget.h"

// The column's terms on A's side.
static Terms spec_terms(const Problem *problem, const Column *column) {
    Terms terms = column->terms;
    while (terms.count && terms.items[terms.count - 1].index >= problem->a.count) terms.count--;
    return terms;
}

static Rat column_sum(Arena *arena, const Problem *problem, const Column *column, bool of_spec) {
    Rat sum = RAT_ZERO;
    budget_tick(column->terms.count);
    for (size_t i = 0; i < column->terms.count; i++) {
        const Term term = column->terms.items[i];
        if ((term.index < problem->a.count) != of_spec) continue;
        const Row *row = of_spec ? &problem->a.items[term.index]
                                 : &problem->b.items[term.index - problem->a.count];
        sum = rat_add(arena, sum, rat_times(arena, row->scale, term.weight));
    }
    return sum;
}

Finding route_functional(const Problem *problem) {
    Arena *scratch = arena_new();
    int order = 0;
    size_t c = 0;
    for (; c < problem->columns.count && !order; c++) {
        const Column *column = &problem->columns.items[c];
        order = rat_compare(column_sum(scratch, problem, column, false),
                            column_sum(scratch, problem, column, true));
        arena_reset(scratch);
    }
    arena_free(scratch);
    if (!order) return FINDING_OPEN;
    Rat *values = rat_zeros(problem->arena, problem->columns.count);
    values[c - 1] = rat_of(order);
    return problem_refute(problem, values, 1);
}

// Guess which of the two it is, each prize making up for how rare its state is.
static Finding refute_by_twins(const Problem *problem, size_t first, size_t second) {
    const size_t columns = problem->columns.count;
    Rat *values = rat_zeros(problem->arena, 2 * columns);
    for (size_t guess = 0; guess < 2; guess++) {
        const size_t c = guess ? second : first;
        values[guess * columns + c] =
            rat_div(problem->arena, RAT_ONE,
                    column_sum(problem->arena, problem, &problem->columns.items[c], true));
    }
    return problem_refute(problem, values, 2);
}

// No two columns are proportional as a whole, so two that are on A's side are not on B's.
Finding route_twins(const Problem *problem) {
    Arena *arena = problem->arena;
    Terms *shapes = NEW_ARRAY(arena, Terms, problem->columns.count);
    Index index = {0};
    for (size_t c = 0; c < problem->columns.count; c++) {
        shapes[c] = spec_terms(problem, &problem->columns.items[c]);
        shapes[c].items = arena_copy(arena, shapes[c].items, shapes[c].count, sizeof(Term));
        terms_make_primitive(arena, shapes[c]);
        const uint64_t hash = terms_hash(shapes[c]);
        IndexProbe probe = index_probe(&index, hash);
        for (size_t earlier = 0; index_next(&probe, &earlier);)
            if (terms_equal(shapes[earlier], shapes[c]))
                return refute_by_twins(problem, earlier, c);
        index_add(arena, &index, hash, c);
    }
    return FINDING_OPEN;
}

// If each row of A has a column to itself, B's entry there says how much of the row it takes.
Finding route_disjoint(const Problem *problem) {
    Arena *arena = problem->arena;
    if (problem->a.count != problem->columns.count) return FINDING_OPEN;
    for (size_t i = 0; i < problem->a.count; i++)
        if (problem->a.items[i].terms.count != 1) return FINDING_OPEN;
    size_t *owners = NEW_ARRAY(arena, size_t, problem->columns.count);
    for (size_t i = 0; i < problem->a.count; i++)
        owners[problem->a.items[i].terms.items[0].index] = i;
    for (size_t j = 0; j < problem->b.count; j++) {
        const Row *row = &problem->b.items[j];
        for (size_t t = 0; t < row->terms.count; t++) {
            const size_t owner = owners[row->terms.items[t].index];
            const Rat ratio = rat_make(arena, row->terms.items[t].weight,
                                       problem->a.items[owner].terms.items[0].weight);
            problem_transfer(problem, j, owner, rat_mul(arena, row->scale, ratio));
        }
    }
    return FINDING_HOLDS;
}

static Int row_total(Arena *arena, const Row *row) {
    Int total = INT_ZERO;
    for (size_t i = 0; i < row->terms.count; i++)
        total = int_add(arena, total, row->terms.items[i].weight);
    return total;
}

// The row whose inner distribution has the greatest Euclidean length, and the square of that.
static const Row *sharpest(Arena *arena, const Row *rows, size_t count, Rat *length) {
    const Row *best = NULL;
    for (const Row *row = rows; row < rows + count; row++) {
        Int squares = INT_ZERO;
        budget_tick(row->terms.count);
        for (size_t i = 0; i < row->terms.count; i++)
            squares =
                int_add(arena, squares,
                        int_mul(arena, row->terms.items[i].weight, row->terms.items[i].weight));
        const Int total = row_total(arena, row);
        const Rat own = rat_make(arena, squares, int_mul(arena, total, total));
        if (best && rat_compare(own, *length) <= 0) continue;
        best = row;
        *length = own;
    }
    return best;
}

// The longest inner of all lies outside the hull of the others. If it is B's, a bet on it that no
// inner of A would take is worth something on B alone.
Finding route_exposed(const Problem *problem) {
    Arena *arena = problem->arena;
    const size_t columns = problem->columns.count;
    Rat spec_length = RAT_ZERO, impl_length = RAT_ZERO, price = RAT_ZERO;
    sharpest(arena, problem->a.items, problem->a.count, &spec_length);
    const Row *peak = sharpest(arena, problem->b.items, problem->b.count, &impl_length);
    if (!peak || rat_compare(impl_length, spec_length) < 0) return FINDING_OPEN;
    Rat *values = rat_zeros(arena, 2 * columns);
    for (size_t i = 0; i < peak->terms.count; i++)
        values[peak->terms.items[i].index].num = peak->terms.items[i].weight;
    for (size_t i = 0; i < problem->a.count; i++) {
        const Row *row = &problem->a.items[i];
        price = rat_max(
            price, rat_div(arena, row_dot(arena, row, values), rat_of_int(row_total(arena, row))));
    }
    for (size_t c = 0; c < columns; c++) values[c] = rat_sub(arena, values[c], price);
    return problem_refute(problem, values, 2);
}
