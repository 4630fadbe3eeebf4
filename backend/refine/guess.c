// The only floating-point code near a verdict: GLPK proposes a basis, which is then solved exactly.
#include "backend/refine/lp.h"

#include <glpk.h>
#include <limits.h>
#include <math.h>
#include <setjmp.h>

#include "base/budget.h"

// GLPK aborts on extreme entries, so they are clamped; an iteration slice bounds each wait.
enum { EXPONENT_RANGE = 40, ITERATIONS_PER_SLICE = 200, ITERATIONS_PER_UNKNOWN = 50 };
enum {
    MOST_ENTRIES_FOR_GLPK_TO_SCALE = 100000,
    SCALING_PASSES = 4,
    MILLISECONDS_BETWEEN_LINES = 50
};

typedef struct {
    Arena *arena;
    const LinearProgram *program;
    Basis *basis;
    bool found;
    jmp_buf failure;
} Guess;

static double log2_of(Int value) {
    IntView view;
    long exponent = 0;
    const double mantissa = mpz_get_d_2exp(&exponent, int_view(value, &view));
    return log2(fabs(mantissa)) + (double)exponent;
}

static double log2_of_ratio(Rat value) {
    return log2_of(value.num) - log2_of(value.den);
}

// Each variable is scaled to a cost of 1, and each constraint to a bound of 1.
static void load(const Guess *guess, glp_prob *lp) {
    const LinearProgram *program = guess->program;
    const size_t rows = program->bounds.count;
    int *indices = NEW_ARRAY(guess->arena, int, rows + 1);
    double *values = NEW_ARRAY(guess->arena, double, rows + 1),
           *bounds = NEW_ARRAY(guess->arena, double, rows);
    glp_set_obj_dir(lp, GLP_MAX);
    glp_add_rows(lp, (int)rows);
    glp_add_cols(lp, (int)program->variables.count);
    for (size_t r = 0; r < rows; r++) {
        glp_set_row_bnds(lp, (int)r + 1, GLP_UP, 0, 1);
        bounds[r] = log2_of_ratio(program->bounds.items[r]);
    }
    for (size_t v = 0; v < program->variables.count; v++) {
        const Terms terms = program->variables.items[v];
        const double cost = log2_of_ratio(program->costs.items[v]);
        int count = 0;
        for (size_t i = 0; i < terms.count; i++) {
            const double exponent =
                log2_of(terms.items[i].weight) - cost - bounds[terms.items[i].index];
            if (exponent < -EXPONENT_RANGE) continue;
            indices[++count] = (int)terms.items[i].index + 1;
            values[count] = exp2(fmin(exponent, EXPONENT_RANGE));
        }
        glp_set_col_bnds(lp, (int)v + 1, GLP_LO, 0, 0);
        glp_set_obj_coef(lp, (int)v + 1, 1);
        glp_set_mat_col(lp, (int)v + 1, count, indices, values);
        budget_tick(terms.count);
    }
}

static double clamped(Int value, double shift) {
    return int_is_zero(value)
               ? 0
               : int_sign(value) * exp2(fmax(fmin(log2_of(value) + shift, 4 * EXPONENT_RANGE),
                                             -4 * EXPONENT_RANGE));
}

// The least and the greatest logarithm of some entries.
typedef struct {
    double low, high;
} Spread;

static const Spread NO_SPREAD = {INFINITY, -INFINITY};

static void widen(Spread *spread, double logarithm) {
    *spread = (Spread){fmin(spread->low, logarithm), fmax(spread->high, logarithm)};
}

static double middle(Spread spread) {
    return spread.low <= spread.high ? (spread.low + spread.high) / 2 : 0;
}

// Brings the extremes of each column, and then of each row, to either side of 1. GLPK's own scaling
// is a little better, but takes seconds on a large program and cannot be stopped.
static void scale_geometrically(const Guess *guess, glp_prob *lp) {
    const LinearProgram *program = guess->program;
    const size_t rows = program->bounds.count;
    double *shifts = NEW_ARRAY(guess->arena, double, rows),
           *logarithms = NEW_ARRAY(guess->arena, double, rows);
    Spread *spreads = NEW_ARRAY(guess->arena, Spread, rows);
    for (size_t pass = 0; pass < SCALING_PASSES; pass++) {
        for (size_t r = 0; r < rows; r++) spreads[r] = NO_SPREAD;
        for (size_t v = 0; v < program->variables.count; v++) {
            const Terms terms = program->variables.items[v];
            Spread column = NO_SPREAD;
            budget_tick(terms.count);
            for (size_t i = 0; i < terms.count; i++) {
                logarithms[i] = fmin(log2_of(terms.items[i].weight), 4 * EXPONENT_RANGE);
                widen(&column, logarithms[i] - shifts[terms.items[i].index]);
            }
            for (size_t i = 0; i < terms.count; i++)
                widen(&spreads[terms.items[i].index], logarithms[i] - middle(column));
            glp_set_sjj(lp, (int)v + 1, exp2(-middle(column)));
        }
        for (size_t r = 0; r < rows; r++) shifts[r] = middle(spreads[r]);
    }
    for (size_t r = 0; r < rows; r++) glp_set_rii(lp, (int)r + 1, exp2(-shifts[r]));
}

// With zeros among the bounds there is no natural scale, so one is looked for.
static void load_signed(const Guess *guess, glp_prob *lp) {
    const LinearProgram *program = guess->program;
    const size_t rows = program->bounds.count;
    int *indices = NEW_ARRAY(guess->arena, int, rows + 1);
    double *values = NEW_ARRAY(guess->arena, double, rows + 1);
    glp_set_obj_dir(lp, GLP_MAX);
    glp_add_rows(lp, (int)rows);
    glp_add_cols(lp, (int)program->variables.count);
    for (size_t r = 0; r < rows; r++)
        glp_set_row_bnds(
            lp, (int)r + 1, GLP_UP, 0,
            clamped(program->bounds.items[r].num, -log2_of(program->bounds.items[r].den)));
    for (size_t v = 0; v < program->variables.count; v++) {
        const Terms terms = program->variables.items[v];
        for (size_t i = 0; i < terms.count; i++) {
            indices[i + 1] = (int)terms.items[i].index + 1;
            values[i + 1] = clamped(terms.items[i].weight, 0);
        }
        glp_set_col_bnds(lp, (int)v + 1, GLP_LO, 0, 0);
        glp_set_obj_coef(
            lp, (int)v + 1,
            clamped(program->costs.items[v].num, -log2_of(program->costs.items[v].den)));
        glp_set_mat_col(lp, (int)v + 1, (int)terms.count, indices, values);
        budget_tick(terms.count);
    }
    if (glp_get_num_nz(lp) <= MOST_ENTRIES_FOR_GLPK_TO_SCALE)
        glp_scale_prob(lp, GLP_SF_AUTO);
    else
        scale_geometrically(guess, lp);
}

static void optimise(const LinearProgram *program, glp_prob *lp) {
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_ON;
    settings.out_frq = MILLISECONDS_BETWEEN_LINES;
    settings.it_lim = ITERATIONS_PER_SLICE;
    settings.tol_bnd = settings.tol_dj = 1e-10;
    // On a simulator's flows, keeping the weights of steepest edges costs far more than it saves.
    if (program->is_sparse) settings.pricing = GLP_PT_STD;
    const size_t unknowns = program->bounds.count + program->variables.count;
    for (size_t done = 0; done <= ITERATIONS_PER_UNKNOWN * unknowns; done += ITERATIONS_PER_SLICE) {
        if (glp_simplex(lp, &settings) != GLP_EITLIM) break;
        budget_tick(ITERATIONS_PER_SLICE * unknowns);
    }
}

static void leave_glpk(void *context) {
    longjmp(((Guess *)context)->failure, 1);
}

// Its lines of progress are the only way into a slice that runs long.
static int swallow_output(void *context, const char *text) {
    (void)context;
    (void)text;
    budget_check();
    return 1;
}

static void ask(void *context) {
    Guess *guess = context;
    const size_t mebibytes = budget_bytes_left() >> 20;
    glp_term_hook(swallow_output, NULL);
    glp_mem_limit(mebibytes > INT_MAX ? INT_MAX : (int)mebibytes + (mebibytes == 0));
    glp_error_hook(leave_glpk, guess);
    if (setjmp(guess->failure)) return;
    glp_prob *lp = glp_create_prob();
    (guess->program->is_signed ? load_signed : load)(guess, lp);
    optimise(guess->program, lp);
    for (size_t v = 0; v < guess->program->variables.count; v++)
        if (glp_get_col_stat(lp, (int)v + 1) == GLP_BS)
            PUSH(guess->arena, guess->basis->variables, v);
    for (size_t r = 0; r < guess->program->bounds.count; r++)
        if (glp_get_row_stat(lp, (int)r + 1) != GLP_BS)
            PUSH(guess->arena, guess->basis->constraints, r);
    guess->found = guess->basis->variables.count == guess->basis->constraints.count;
}

// Its own run, so that GLPK's memory is released even when the budget stops the work.
bool guess_basis(Arena *arena, const LinearProgram *program, Basis *basis) {
    *basis = (Basis){0};
    if (!program->variables.count) return true;
    // A thread has one GLPK, and a run that is paused may be in the middle of it.
    if (glp_init_env()) return false;
    Guess guess = {.arena = arena, .program = program, .basis = basis};
    const Stop stop = budget_run((Bounds){0}, ask, &guess);
    glp_free_env();
    if (stop) budget_stop(stop);
    return guess.found;
}
