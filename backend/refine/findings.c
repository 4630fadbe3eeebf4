// Testing what a route has found, and turning it into a certificate about the hypers.
#include "backend/refine/problem.h"

#include "base/budget.h"

void problem_transfer(const Problem *problem, size_t to, size_t from, Rat amount) {
    const Row *source = &problem->a.items[from];
    if (rat_is_zero(amount)) return;
    PUSH(problem->arena, problem->certificate->matrix,
         (Transfer){problem->b.items[to].position, source->position,
                    rat_div(problem->arena, amount, source->fraction->scale)});
}

Finding problem_refute(const Problem *problem, const Rat *values, size_t guess_count) {
    Arena *arena = problem->arena;
    const size_t columns = problem->columns.count;
    SizeVector used = {0};
    for (size_t c = 0; c < columns; c++) {
        size_t guess = 0;
        while (guess < guess_count && rat_is_zero(values[guess * columns + c])) guess++;
        if (guess < guess_count) PUSH(arena, used, c);
    }
    const Gain gain = {used.count, guess_count, NEW_ARRAY(arena, const uint64_t *, used.count),
                       rat_zeros(arena, used.count * guess_count)};
    for (size_t state = 0; state < used.count; state++) {
        const Column *column = &problem->columns.items[used.items[state]];
        gain.states[state] = column->key;
        for (size_t guess = 0; guess < guess_count; guess++)
            gain.values[guess * used.count + state] = rat_div(
                arena, values[guess * columns + used.items[state]], rat_of_int(column->factor));
    }
    problem->certificate->gain = gain;
    return FINDING_FAILS;
}

Rat row_dot(Arena *arena, const Row *row, const Rat *by_column) {
    Rat sum = RAT_ZERO;
    budget_tick(row->terms.count);
    for (size_t i = 0; i < row->terms.count; i++)
        sum = rat_add(
            arena, sum,
            rat_times(arena, by_column[row->terms.items[i].index], row->terms.items[i].weight));
    return sum;
}

static Rat worth(const Problem *problem, const Row *rows, size_t count, const Rat *values,
                 size_t guess_count) {
    Arena *scratch = arena_new();
    Rat total = RAT_ZERO;
    for (size_t r = 0; r < count; r++) {
        Rat best = row_dot(scratch, &rows[r], values);
        for (size_t guess = 1; guess < guess_count; guess++)
            best =
                rat_max(best, row_dot(scratch, &rows[r], values + guess * problem->columns.count));
        total = rat_keep(problem->arena,
                         rat_add(scratch, total, rat_mul(scratch, best, rows[r].scale)));
        arena_reset(scratch);
    }
    arena_free(scratch);
    return total;
}

bool problem_is_separated_by(const Problem *problem, const Rat *values, size_t guess_count) {
    // Integers add up without a gcd at every step.
    const size_t count = guess_count * problem->columns.count;
    const Int denominator = rat_common_denominator(problem->arena, values, count);
    Rat *whole = rat_zeros(problem->arena, count);
    for (size_t i = 0; i < count; i++)
        whole[i].num = rat_scaled(problem->arena, values[i], denominator);
    return rat_compare(worth(problem, problem->b.items, problem->b.count, whole, guess_count),
                       worth(problem, problem->a.items, problem->a.count, whole, guess_count)) > 0;
}

static void accumulate(Arena *arena, Int *sums, const Row *row, Int factor) {
    budget_tick(row->terms.count);
    for (size_t i = 0; i < row->terms.count && !int_is_zero(factor); i++) {
        const Term term = row->terms.items[i];
        sums[term.index] = int_add(arena, sums[term.index], int_mul(arena, factor, term.weight));
    }
}

bool problem_row_is_made_of(const Problem *problem, size_t to, const Rat *amounts, size_t *column) {
    Arena *scratch = arena_new();
    const Row *target = &problem->b.items[to];
    const Int denominator = int_lcm(scratch, target->scale.den,
                                    rat_common_denominator(scratch, amounts, problem->a.count));
    Int *sums = NEW_ARRAY(scratch, Int, problem->columns.count);
    accumulate(scratch, sums, target,
               int_negate(scratch, rat_scaled(scratch, target->scale, denominator)));
    for (size_t i = 0; i < problem->a.count; i++)
        accumulate(scratch, sums, &problem->a.items[i],
                   rat_scaled(scratch, amounts[i], denominator));
    for (*column = 0; *column < problem->columns.count && int_is_zero(sums[*column]);) ++*column;
    arena_free(scratch);
    return *column == problem->columns.count;
}

Terms *problem_rows(const Problem *problem) {
    Terms *rows = NEW_ARRAY(problem->arena, Terms, problem->a.count + problem->b.count);
    for (size_t i = 0; i < problem->a.count; i++) rows[i] = problem->a.items[i].terms;
    for (size_t j = 0; j < problem->b.count; j++)
        rows[problem->a.count + j] = problem->b.items[j].terms;
    return rows;
}
