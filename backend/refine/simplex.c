// The simplex method in integers: every entry is its true value times the last pivot.
#include "backend/refine/lp.h"

#include "base/budget.h"

// The last row is the objective and the last column the right-hand side. A label is a variable's
// number or, from the number of variables on, a constraint's slack.
typedef struct {
    size_t rows, columns;
    mpz_t *entries;
    mpz_t divisor, left, right;
    size_t *row_labels, *column_labels;
} Tableau;

static mpz_ptr entry(const Tableau *tableau, size_t row, size_t column) {
    return tableau->entries[row * (tableau->columns + 1) + column];
}

static void set_entry(const Tableau *tableau, size_t row, size_t column, Int value) {
    IntView view;
    mpz_set(entry(tableau, row, column), int_view(value, &view));
}

static void fill(Arena *arena, Tableau *tableau, const LinearProgram *program, Int cost_scale,
                 Int bound_scale) {
    const size_t rows = program->bounds.count, columns = program->variables.count;
    *tableau = (Tableau){rows, columns, NEW_ARRAY(arena, mpz_t, (rows + 1) * (columns + 1)),
                         .row_labels = NEW_ARRAY(arena, size_t, rows),
                         .column_labels = NEW_ARRAY(arena, size_t, columns)};
    for (size_t i = 0; i < (rows + 1) * (columns + 1); i++) mpz_init(tableau->entries[i]);
    mpz_inits(tableau->left, tableau->right, NULL);
    mpz_init_set_ui(tableau->divisor, 1);
    for (size_t c = 0; c < columns; c++) {
        const Terms terms = program->variables.items[c];
        for (size_t i = 0; i < terms.count; i++)
            set_entry(tableau, terms.items[i].index, c, terms.items[i].weight);
        set_entry(tableau, rows, c,
                  int_negate(arena, rat_scaled(arena, program->costs.items[c], cost_scale)));
        tableau->column_labels[c] = c;
    }
    for (size_t r = 0; r < rows; r++) {
        set_entry(tableau, r, columns, rat_scaled(arena, program->bounds.items[r], bound_scale));
        tableau->row_labels[r] = columns + r;
    }
}

// The steepest cost; after a pivot that gained nothing, Bland's lowest label, which cannot cycle.
static size_t entering_column(const Tableau *tableau, bool stalled) {
    size_t best = tableau->columns;
    for (size_t c = 0; c < tableau->columns; c++) {
        if (mpz_sgn(entry(tableau, tableau->rows, c)) >= 0) continue;
        if (best == tableau->columns ||
            (stalled ? tableau->column_labels[c] < tableau->column_labels[best]
                     : mpz_cmp(entry(tableau, tableau->rows, c),
                               entry(tableau, tableau->rows, best)) < 0))
            best = c;
    }
    return best;
}

static size_t leaving_row(Tableau *tableau, size_t column) {
    size_t best = tableau->rows;
    for (size_t r = 0; r < tableau->rows; r++) {
        if (mpz_sgn(entry(tableau, r, column)) <= 0) continue;
        if (best < tableau->rows) {
            mpz_mul(tableau->left, entry(tableau, r, tableau->columns),
                    entry(tableau, best, column));
            mpz_mul(tableau->right, entry(tableau, best, tableau->columns),
                    entry(tableau, r, column));
            const int order = mpz_cmp(tableau->left, tableau->right);
            if (order > 0 || (order == 0 && tableau->row_labels[r] > tableau->row_labels[best]))
                continue;
        }
        best = r;
    }
    return best;
}

static void pivot(Tableau *tableau, size_t row, size_t column) {
    for (size_t r = 0; r <= tableau->rows; r++) {
        if (r == row) continue;
        budget_tick(tableau->columns * (mpz_size(tableau->divisor) + 1));
        for (size_t c = 0; c <= tableau->columns; c++) {
            if (c == column) continue;
            mpz_mul(tableau->left, entry(tableau, r, c), entry(tableau, row, column));
            mpz_submul(tableau->left, entry(tableau, r, column), entry(tableau, row, c));
            mpz_divexact(entry(tableau, r, c), tableau->left, tableau->divisor);
        }
        mpz_neg(entry(tableau, r, column), entry(tableau, r, column));
    }
    mpz_swap(tableau->divisor, entry(tableau, row, column));
    const size_t label = tableau->row_labels[row];
    tableau->row_labels[row] = tableau->column_labels[column];
    tableau->column_labels[column] = label;
}

static Rat true_value(Arena *arena, const Tableau *tableau, size_t row, size_t column, Int scale) {
    return rat_make(arena, int_from_mpz(arena, entry(tableau, row, column)),
                    int_mul(arena, int_from_mpz(arena, tableau->divisor), scale));
}

Optimum exact_simplex(Arena *arena, const LinearProgram *program) {
    const Int cost_scale =
        rat_common_denominator(arena, program->costs.items, program->costs.count);
    const Int bound_scale =
        rat_common_denominator(arena, program->bounds.items, program->bounds.count);
    Tableau tableau;
    fill(arena, &tableau, program, cost_scale, bound_scale);
    const size_t rows = tableau.rows, columns = tableau.columns;
    for (size_t column = entering_column(&tableau, false); column < columns;) {
        const size_t row = leaving_row(&tableau, column);
        const bool stalled = mpz_sgn(entry(&tableau, row, columns)) == 0;
        pivot(&tableau, row, column);
        column = entering_column(&tableau, stalled);
    }
    const Optimum optimum = {rat_zeros(arena, columns), rat_zeros(arena, rows)};
    for (size_t r = 0; r < rows; r++)
        if (tableau.row_labels[r] < columns)
            optimum.primal[tableau.row_labels[r]] =
                true_value(arena, &tableau, r, columns, bound_scale);
    for (size_t c = 0; c < columns; c++)
        if (tableau.column_labels[c] >= columns)
            optimum.dual[tableau.column_labels[c] - columns] =
                true_value(arena, &tableau, rows, c, cost_scale);
    for (size_t i = 0; i < (rows + 1) * (columns + 1); i++) mpz_clear(tableau.entries[i]);
    mpz_clears(tableau.divisor, tableau.left, tableau.right, NULL);
    return optimum;
}
