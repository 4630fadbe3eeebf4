// If the secrets are read only in sums with noise, and each draw of noise only in one such sum, all
// that the program shows can be worked out from those sums and from other coins. A second walk
// looks for the converse: that each sum is shown with only known values added to it.
#include "backend/noise/inline.h"
#include "backend/passes/plan.h"
#include "base/budget.h"
#include "sem/ir/encode.h"

typedef struct {
    const Stmt *stmt;
    const Expr *law;
    ExprVector terms; // the secret ones that it is added to
    size_t code;      // of those, from 1; 0 until it has been read
    bool is_worked_out;
} Noise;

// What she knows of a value: all of it, nothing, or all but the sum of one draw.
static const size_t KNOWN = SIZE_MAX, UNKNOWN = SIZE_MAX - 1;

typedef struct Binder {
    const void *variable;
    size_t noise;
    const struct Binder *outer;
} Binder;

typedef struct {
    Arena *arena;
    const Observer *observer;
    VECTOR(Noise) noises;
    size_t *writes, *noise_of, *knowledge; // by local; the second is from 1
    StringSet codes;
    const Binder *binders;
    const Stmt *stmt;
    size_t loops;
    bool has_failed;
} Finder;

static void count_write(void *context, const Cell *cell) {
    ((Finder *)context)->writes[cell->id / SPACE_COUNT]++;
}

static bool is_fixed_law(const Finder *finder, const Expr *expr) {
    return expr_is_noise(expr->kind) && expr->operands[0]->kind == EXPR_CONSTANT && !finder->loops;
}

// UNKNOWN if it is no draw of noise.
static size_t noise_read_by(const Finder *finder, const Expr *expr) {
    if (expr->kind == EXPR_CELL && cell_space(expr->cell) == SPACE_LOCAL &&
        finder->noise_of[expr->cell->id / SPACE_COUNT])
        return finder->noise_of[expr->cell->id / SPACE_COUNT] - 1;
    for (const Binder *binder = finder->binders; expr->kind == EXPR_BOUND && binder;
         binder = binder->outer)
        if (binder->variable == expr->variable) return binder->noise;
    return UNKNOWN;
}

static bool is_secret_term(const Finder *finder, const Expr *expr) {
    const Stmt reader = {STMT_EVALUATE, .count = 1, .values = &expr};
    return is_term_of_inputs(finder->arena, expr) && !reads_only_visible(&reader, finder->observer);
}

static void note_use(Finder *finder, size_t number, ExprVector terms) {
    Encoder encoder = {.bytes.arena = finder->arena};
    encode_number(&encoder, terms.count);
    for (size_t i = 0; i < terms.count; i++) encode_expr(&encoder, terms.items[i]);
    const size_t code = 1 + string_set_add(finder->arena, &finder->codes, encoder.bytes.bytes,
                                           encoder.bytes.length);
    Noise *noise = &finder->noises.items[number];
    finder->has_failed |=
        !PROVIDED("the draw is always in the same sum", !noise->code || noise->code == code);
    if (!noise->code) *noise = (Noise){finder->stmt, noise->law, terms, code};
}

static size_t examine(Finder *finder, const Expr *expr);

// The secrets go with the widest noise of the sum.
static size_t examine_sum(Finder *finder, const Expr *sum) {
    size_t chosen = sum->count, number = UNKNOWN;
    for (size_t i = 0; i < sum->count; i++) {
        const size_t own = noise_read_by(finder, sum->operands[i]);
        if (own == UNKNOWN ||
            (number != UNKNOWN &&
             rat_compare(finder->noises.items[own].law->operands[0]->value,
                         finder->noises.items[number].law->operands[0]->value) < 0))
            continue;
        chosen = i;
        number = own;
    }
    ExprVector terms = {0};
    size_t open = 0, unknown = KNOWN;
    for (size_t i = 0; i < sum->count; i++) {
        if (number != UNKNOWN && is_secret_term(finder, sum->operands[i])) {
            PUSH(finder->arena, terms, sum->operands[i]);
            continue;
        }
        const size_t own = i == chosen ? number : examine(finder, sum->operands[i]);
        if (own == KNOWN || (own != UNKNOWN && finder->noises.items[own].is_worked_out)) continue;
        open++;
        unknown = own;
    }
    if (number != UNKNOWN) note_use(finder, number, terms);
    return open > 1 ? UNKNOWN : unknown;
}

static size_t examine_map(Finder *finder, const Expr *map) {
    const Binder binder = {map->operands[0]->variable, finder->noises.count, finder->binders};
    PUSH(finder->arena, finder->noises, (Noise){.law = map->operands[1]});
    finder->binders = &binder;
    const size_t result = examine(finder, map->operands[3]);
    finder->binders = binder.outer;
    return result;
}

// Returns what she knows of the value.
static size_t examine(Finder *finder, const Expr *expr) {
    budget_tick(1);
    const size_t number = noise_read_by(finder, expr);
    if (number != UNKNOWN) {
        note_use(finder, number, (ExprVector){0});
        return number;
    }
    if (expr->kind == EXPR_CELL) {
        if (observer_sees(finder->observer, expr->cell)) return KNOWN;
        finder->has_failed |=
            !PROVIDED("no secret is read by itself", cell_space(expr->cell) == SPACE_LOCAL);
        return cell_space(expr->cell) == SPACE_LOCAL
                   ? finder->knowledge[expr->cell->id / SPACE_COUNT]
                   : UNKNOWN;
    }
    if (expr->kind == EXPR_ADD) return examine_sum(finder, expr);
    if (expr->kind == EXPR_TABLE && !expr->open) return KNOWN;
    if (expr->kind == EXPR_MAP && is_fixed_law(finder, expr->operands[1]) &&
        expr->operands[2]->kind == EXPR_CONSTANT)
        return examine_map(finder, expr);
    bool is_known = !expr->random && expr->kind != EXPR_BOUND;
    finder->loops += expr->kind == EXPR_MAP;
    for (size_t i = 0; i < expr->count; i++) {
        const size_t own = examine(finder, expr->operands[i]);
        is_known &= own == KNOWN || (own != UNKNOWN && finder->noises.items[own].is_worked_out);
    }
    finder->loops -= expr->kind == EXPR_MAP;
    return is_known ? KNOWN : UNKNOWN;
}

static void forget(void *context, const Cell *cell) {
    ((Finder *)context)->knowledge[cell->id / SPACE_COUNT] = UNKNOWN;
}

static bool draws_noise(const Finder *finder, const Cell *target, const Expr *value) {
    return is_fixed_law(finder, value) &&
           PROVIDED("nothing else assigns the noise",
                    finder->writes[target->id / SPACE_COUNT] == 1) &&
           PROVIDED("she does not see the noise", !observer_sees(finder->observer, target));
}

// Only an outermost statement is sure to be run, and to be seen.
static void examine_stmt(Finder *finder, const Stmt *stmt, bool is_outermost) {
    size_t *values = NEW_ARRAY(finder->arena, size_t, stmt->count);
    finder->stmt = stmt;
    finder->loops += stmt->kind == STMT_LOOP;
    for (size_t i = 0; i < stmt->count; i++) {
        values[i] = examine(finder, stmt->values[i]);
        for (const Expr *at = stmt->targets ? stmt->targets[i] : NULL; at && at->kind == EXPR_INDEX;
             at = at->operands[0])
            examine(finder, at->operands[1]);
    }
    for (const Arm *arm = stmt->arms; arm && arm < stmt->arms + stmt->arm_count; arm++)
        for (size_t i = 0; i < arm->block.count; i++)
            examine_stmt(finder, arm->block.items[i], false);
    finder->loops -= stmt->kind == STMT_LOOP;
    stmt_visit_writes(stmt, forget, finder);
    for (size_t i = 0; i < stmt->count; i++) {
        const Cell *cell =
            stmt->targets && stmt->targets[i]->kind == EXPR_CELL ? stmt->targets[i]->cell : NULL;
        if (cell && draws_noise(finder, cell, stmt->values[i])) {
            PUSH(finder->arena, finder->noises, (Noise){.law = stmt->values[i]});
            finder->noise_of[cell->id / SPACE_COUNT] = finder->noises.count;
        }
        if (cell && is_outermost) finder->knowledge[cell->id / SPACE_COUNT] = values[i];
        if (values[i] < UNKNOWN && PROVIDED("the sum is sure to be shown", is_outermost) &&
            (stmt->kind == STMT_OBSERVE || (cell && observer_sees(finder->observer, cell))))
            finder->noises.items[values[i]].is_worked_out = true;
    }
}

static void add_release(Arena *arena, Program *program, const Domain *integers,
                        const Noise *noise) {
    const Cell cell = {cell_id(SPACE_LOCAL, program->local_count++), "the noise", integers};
    const Stmt *draw = assignment_of(arena, arena_copy(arena, &cell, 1, sizeof cell), noise->law);
    ExprVector terms = noise->terms;
    PUSH(arena, terms, draw->targets[0]);
    const Expr *sum = expr_new(arena, EXPR_ADD, noise->stmt->span, terms.items, terms.count);
    Stmt *reveal = stmt_new(arena, STMT_OBSERVE, noise->stmt->span, NULL, &sum, 1);
    reveal->call = noise->stmt->call;
    PUSH(arena, program->block, draw);
    PUSH(arena, program->block, reveal);
}

const Program *noisy_sums_of(Arena *arena, const Program *program, const Observer *observer,
                             bool *is_faithful) {
    const size_t locals = program->local_count;
    Finder finder = {arena,
                     observer,
                     {0},
                     NEW_ARRAY(arena, size_t, locals),
                     NEW_ARRAY(arena, size_t, locals),
                     NEW_ARRAY(arena, size_t, locals)};
    for (size_t i = 0; i < locals; i++) finder.knowledge[i] = UNKNOWN;
    for (size_t s = 0; s < program->block.count; s++)
        stmt_visit_writes(program->block.items[s], count_write, &finder);
    for (size_t s = 0; s < program->block.count && !finder.has_failed; s++)
        examine_stmt(&finder, program->block.items[s], true);
    if (finder.has_failed) return NULL;
    Program *sums = NEW(arena, Program);
    const Domain *integers = domain_integers(arena);
    sums->span = program->span;
    *is_faithful = true;
    for (const Noise *noise = finder.noises.items;
         noise < finder.noises.items + finder.noises.count; noise++) {
        if (!noise->terms.count) continue;
        *is_faithful &= noise->is_worked_out;
        add_release(arena, sums, integers, noise);
    }
    return sums;
}
