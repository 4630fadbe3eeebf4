// LU factors modulo the prime; then one digit of the solution at a time, until it can be read off.
#include "backend/refine/modular.h"

#include "base/budget.h"

__extension__ typedef unsigned __int128 Wide;

// The largest prime below 2**62, so that eight products fit a Wide beside a residue.
static const uint64_t PRIME = ((uint64_t)1 << 62) - 57;
enum { PRODUCTS_PER_REDUCTION = 8 };

struct Factors {
    const Terms *rows;
    size_t size;
    uint64_t *lu;  // both triangles; the diagonal holds the pivots' inverses
    size_t *order; // the original row at each position
};

static uint64_t times(uint64_t a, uint64_t b) {
    return (uint64_t)((Wide)a * b % PRIME);
}

static uint64_t minus(uint64_t a, uint64_t b) {
    return a >= b ? a - b : a + PRIME - b;
}

static uint64_t inverse(uint64_t a) {
    uint64_t result = 1;
    for (uint64_t exponent = PRIME - 2; exponent; exponent >>= 1, a = times(a, a))
        if (exponent & 1) result = times(result, a);
    return result;
}

// row -= factor × other, with the factor's quotient precomputed so that the loop never divides.
static void subtract_multiple(uint64_t *row, const uint64_t *other, size_t count, uint64_t factor) {
    const uint64_t quotient = (uint64_t)(((Wide)factor << 64) / PRIME);
    budget_tick(count / 4 + 1);
    for (size_t i = 0; i < count; i++) {
        const uint64_t product =
            factor * other[i] - (uint64_t)((Wide)quotient * other[i] >> 64) * PRIME;
        row[i] = minus(row[i], product >= PRIME ? product - PRIME : product);
    }
}

static uint64_t dot(const uint64_t *a, const uint64_t *b, size_t count) {
    Wide sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += (Wide)a[i] * b[i];
        if (i % PRODUCTS_PER_REDUCTION == PRODUCTS_PER_REDUCTION - 1) sum %= PRIME;
    }
    return (uint64_t)(sum % PRIME);
}

static void fill_residues(uint64_t *row, Terms terms) {
    for (size_t i = 0; i < terms.count; i++) {
        IntView view;
        row[terms.items[i].index] = mpz_fdiv_ui(int_view(terms.items[i].weight, &view), PRIME);
    }
}

SizeVector pivot_columns(Arena *arena, const Terms *rows, size_t count, size_t width) {
    Arena *scratch = arena_new();
    SizeVector pivots = {0};
    VECTOR(const uint64_t *) basis = {0};
    for (size_t r = 0; r < count && pivots.count < width; r++) {
        uint64_t *row = NEW_ARRAY(scratch, uint64_t, width);
        fill_residues(row, rows[r]);
        for (size_t k = 0; k < pivots.count; k++)
            if (row[pivots.items[k]])
                subtract_multiple(row, basis.items[k], width, row[pivots.items[k]]);
        size_t pivot = 0;
        while (pivot < width && !row[pivot]) pivot++;
        if (pivot == width) continue;
        const uint64_t scale = inverse(row[pivot]);
        for (size_t c = pivot; c < width; c++) row[c] = times(row[c], scale);
        PUSH(arena, pivots, pivot);
        PUSH(scratch, basis, row);
    }
    arena_free(scratch);
    return pivots;
}

static void swap_rows(Factors *factors, size_t a, size_t b) {
    const size_t size = factors->size, original = factors->order[a];
    factors->order[a] = factors->order[b];
    factors->order[b] = original;
    for (size_t c = 0; c < size; c++) {
        const uint64_t held = factors->lu[a * size + c];
        factors->lu[a * size + c] = factors->lu[b * size + c];
        factors->lu[b * size + c] = held;
    }
}

const Factors *factorise(Arena *arena, const Terms *rows, size_t size) {
    Factors *factors = NEW(arena, Factors);
    *factors = (Factors){rows, size, NEW_ARRAY(arena, uint64_t, size * size),
                         NEW_ARRAY(arena, size_t, size)};
    for (size_t r = 0; r < size; r++) {
        fill_residues(factors->lu + r * size, rows[r]);
        factors->order[r] = r;
    }
    for (size_t k = 0; k < size; k++) {
        size_t found = k;
        while (found < size && !factors->lu[found * size + k]) found++;
        if (found == size) return NULL;
        swap_rows(factors, k, found);
        uint64_t *pivot = factors->lu + k * size + k;
        *pivot = inverse(*pivot);
        for (uint64_t *below = pivot + size; below < factors->lu + size * size; below += size) {
            if (!*below) continue;
            *below = times(*below, *pivot);
            subtract_multiple(below + 1, pivot + 1, size - k - 1, *below);
        }
    }
    return factors;
}

static void solve_residues(const Factors *factors, mpz_t *right, uint64_t *x) {
    const size_t size = factors->size;
    budget_tick(size * size / 4 + 1);
    for (size_t r = 0; r < size; r++)
        x[r] =
            minus(mpz_fdiv_ui(right[factors->order[r]], PRIME), dot(factors->lu + r * size, x, r));
    for (size_t r = size; r-- > 0;) {
        const uint64_t *diagonal = factors->lu + r * size + r;
        x[r] = times(minus(x[r], dot(diagonal + 1, x + r + 1, size - r - 1)), *diagonal);
    }
}

// matrix × lifted + modulus × residual = the right-hand side, throughout.
typedef struct {
    const Factors *factors;
    mpz_t *lifted, *residual;
    mpz_t modulus;
    uint64_t *digits;
} Lifting;

static void lift_one_digit(Lifting *lifting) {
    const Factors *factors = lifting->factors;
    solve_residues(factors, lifting->residual, lifting->digits);
    for (size_t r = 0; r < factors->size; r++) {
        mpz_addmul_ui(lifting->lifted[r], lifting->modulus, lifting->digits[r]);
        for (size_t i = 0; i < factors->rows[r].count; i++) {
            const Term term = factors->rows[r].items[i];
            IntView view;
            mpz_submul_ui(lifting->residual[r], int_view(term.weight, &view),
                          lifting->digits[term.index]);
        }
        mpz_divexact_ui(lifting->residual[r], lifting->residual[r], PRIME);
    }
    mpz_mul_ui(lifting->modulus, lifting->modulus, PRIME);
}

// Euclid's algorithm, stopped half-way, finds the small fraction that `value` is congruent to.
// Multiplies `denominator` by that fraction's, and returns false once it has grown too large.
static bool widen_denominator(mpz_ptr denominator, mpz_srcptr value, mpz_srcptr modulus) {
    const size_t half = mpz_sizeinbase(modulus, 2) / 2 - 1;
    mpz_t r0, r1, t0, t1, quotient;
    mpz_inits(r0, r1, t0, t1, quotient, NULL);
    mpz_set(r0, modulus);
    mpz_mul(r1, value, denominator);
    mpz_mod(r1, r1, modulus);
    mpz_set_ui(t1, 1);
    while (mpz_sizeinbase(r1, 2) > half) {
        budget_tick(mpz_size(r0));
        mpz_fdiv_qr(quotient, r0, r0, r1);
        mpz_submul(t0, quotient, t1);
        mpz_swap(r0, r1);
        mpz_swap(t0, t1);
    }
    mpz_mul(denominator, denominator, t1);
    mpz_abs(denominator, denominator);
    mpz_clears(r0, r1, t0, t1, quotient, NULL);
    return mpz_sizeinbase(denominator, 2) <= half;
}

// The solution's numerators over one denominator, if the digits so far determine it.
static Int *reconstruct(Arena *arena, const Lifting *lifting, const Int *right, Int *denominator) {
    const Factors *factors = lifting->factors;
    mpz_t common;
    mpz_init_set_ui(common, 1);
    bool fits = true;
    for (size_t r = 0; r < factors->size && fits; r++)
        fits = widen_denominator(common, lifting->lifted[r], lifting->modulus);
    *denominator = int_from_mpz(arena, common);
    mpz_clear(common);
    const Int modulus = int_from_mpz(arena, lifting->modulus),
              half = int_div(arena, modulus, int_of(2));
    Int *numerators = NEW_ARRAY(arena, Int, factors->size);
    for (size_t r = 0; r < factors->size && fits; r++) {
        const Int product = int_mul(arena, int_from_mpz(arena, lifting->lifted[r]), *denominator);
        numerators[r] =
            int_sub(arena, int_mod(arena, int_add(arena, product, half), modulus), half);
    }
    for (size_t r = 0; r < factors->size && fits; r++) {
        Int sum = INT_ZERO;
        for (const Term *term = factors->rows[r].items;
             term < factors->rows[r].items + factors->rows[r].count; term++)
            sum = int_add(arena, sum, int_mul(arena, term->weight, numerators[term->index]));
        fits = int_equal(sum, int_mul(arena, right[r], *denominator));
    }
    return fits ? numerators : NULL;
}

static Int *lift(Arena *arena, const Factors *factors, const Int *right, Int *denominator) {
    const size_t size = factors->size;
    Lifting lifting = {factors, NEW_ARRAY(arena, mpz_t, size), NEW_ARRAY(arena, mpz_t, size),
                       .digits = NEW_ARRAY(arena, uint64_t, size)};
    mpz_init_set_ui(lifting.modulus, 1);
    for (size_t r = 0; r < size; r++) {
        IntView view;
        mpz_init(lifting.lifted[r]);
        mpz_init_set(lifting.residual[r], int_view(right[r], &view));
    }
    Int *numerators = NULL;
    for (size_t digits = 0; !numerators;) {
        for (const size_t goal = digits + digits / 2 + 2; digits < goal; digits++)
            lift_one_digit(&lifting);
        numerators = reconstruct(arena, &lifting, right, denominator);
    }
    for (size_t r = 0; r < size; r++) mpz_clears(lifting.lifted[r], lifting.residual[r], NULL);
    mpz_clear(lifting.modulus);
    return numerators;
}

Rat *solve_exactly(Arena *arena, const Factors *factors, const Rat *right) {
    Arena *scratch = arena_new();
    const Int scale = rat_common_denominator(scratch, right, factors->size);
    Int *whole = NEW_ARRAY(scratch, Int, factors->size), denominator = INT_ONE;
    for (size_t r = 0; r < factors->size; r++) whole[r] = rat_scaled(scratch, right[r], scale);
    const Int *numerators = lift(scratch, factors, whole, &denominator);
    denominator = int_mul(scratch, denominator, scale);
    Rat *solution = rat_zeros(arena, factors->size);
    for (size_t r = 0; r < factors->size; r++)
        solution[r] = rat_keep(arena, rat_make(scratch, numerators[r], denominator));
    arena_free(scratch);
    return solution;
}

Terms *select_columns(Arena *arena, const Terms *rows, size_t count, SizeVector columns,
                      size_t width) {
    size_t *numbers = NEW_ARRAY(arena, size_t, width); // from 1
    for (size_t i = 0; i < columns.count; i++) numbers[columns.items[i]] = i + 1;
    Terms *selected = NEW_ARRAY(arena, Terms, count);
    for (size_t r = 0; r < count; r++)
        for (size_t i = 0; i < rows[r].count; i++)
            if (numbers[rows[r].items[i].index])
                PUSH(arena, selected[r],
                     (Term){numbers[rows[r].items[i].index] - 1, rows[r].items[i].weight});
    return selected;
}

Terms *transpose(Arena *arena, const Terms *rows, size_t count, size_t width) {
    Terms *columns = NEW_ARRAY(arena, Terms, width);
    for (size_t r = 0; r < count; r++)
        for (size_t i = 0; i < rows[r].count; i++)
            PUSH(arena, columns[rows[r].items[i].index], (Term){r, rows[r].items[i].weight});
    return columns;
}
