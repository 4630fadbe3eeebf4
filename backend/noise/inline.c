// A forward walk over the outermost statements. A local whose value is a sum of terms that read
// only inputs and cannot fault is not assigned, but remembered. A term may toss coins, if the value
// is read just once; so a count that grows by a coin in each round becomes one sum.
#include "backend/noise/inline.h"

#include "base/budget.h"
#include "sem/ir/interval.h"

enum { MOST_COINS_IN_A_TERM = 4, LARGEST_TERM = 1 << 14, DEEPEST_TERM = 200, COIN_BITS = 16 };

typedef struct Term {
    const Expr *expr;
    const struct Term *before;
} Term;

typedef struct {
    const Term *last;
    size_t count, coins;
    Interval bounds;
    bool is_wide; // some term may be a fraction, or too large for a convolution
} Sum;

typedef struct {
    Sum sum;             // no terms if the value is not known
    const Expr *written; // the sum as an expression, once that has been needed
    const Stmt *pending; // the assignment that has been left out; or NULL
} Local;

typedef struct {
    Arena *arena;
    const Observer *observer;
    Program *program;
    Local *locals; // of the old program
    const Domain *integers;
    size_t compounds; // around the statement at hand
} Inliner;

static Local *local_of(const Inliner *inliner, const Cell *cell) {
    return cell_space(cell) == SPACE_LOCAL ? &inliner->locals[cell->id / SPACE_COUNT] : NULL;
}

static const Expr *sum_expr(Arena *arena, Sum sum, Span span) {
    if (sum.count == 1) return sum.last->expr;
    const Expr **terms = arena_alloc(arena, sum.count, sizeof(Expr *));
    budget_tick(sum.count);
    size_t at = sum.count;
    for (const Term *term = sum.last; term; term = term->before) terms[--at] = term->expr;
    return expr_new(arena, EXPR_ADD, span, terms, sum.count);
}

// In the cell's sort, so that a report shows it as before.
static const Expr *written_out(const Inliner *inliner, Local *local, const Expr *read) {
    if (!local->written) local->written = sum_expr(inliner->arena, local->sum, read->span);
    if (local->written->sort == read->sort) return local->written;
    Expr *copy = expr_at(inliner->arena, local->written, read->span);
    copy->sort = read->sort;
    return copy;
}

static void emit_pending(void *context, const Cell *cell) {
    Inliner *inliner = context;
    Local *local = local_of(inliner, cell);
    if (!local || !local->pending) return;
    Stmt *stmt = arena_copy(inliner->arena, local->pending, 1, sizeof(Stmt));
    const Expr *value = written_out(inliner, local, stmt->targets[0]);
    stmt->values = arena_copy(inliner->arena, &value, 1, sizeof(Expr *));
    stmt->adds_coins = local->sum.coins && local->sum.count > 1;
    PUSH(inliner->arena, inliner->program->block, stmt);
    local->pending = NULL;
    if (local->sum.coins) *local = (Local){0};
}

static void forget(void *context, const Cell *cell) {
    emit_pending(context, cell);
    if (local_of(context, cell)) *local_of(context, cell) = (Local){0};
}

static Sum joined(Arena *arena, Sum a, Sum b) {
    if (a.count < b.count) return joined(arena, b, a);
    if (!b.count) return a;
    budget_tick(b.count);
    for (const Term *term = b.last; term; term = term->before)
        a.last = arena_copy(arena, &(Term){term->expr, a.last}, 1, sizeof(Term));
    a.bounds = (Interval){rat_add(arena, a.bounds.low, b.bounds.low),
                          rat_add(arena, a.bounds.high, b.bounds.high),
                          a.bounds.integer && b.bounds.integer};
    return (Sum){a.last, a.count + b.count, a.coins + b.coins, a.bounds, a.is_wide || b.is_wide};
}

// With every local written out, and its coins counted; NULL if some local is not known.
static const Expr *closed(const Inliner *inliner, const Expr *expr, size_t *coins) {
    if (!expr->stateful) return expr;
    if (expr->kind == EXPR_CELL) {
        Local *local = local_of(inliner, expr->cell);
        if (local) *coins += local->sum.coins;
        if (local && (!local->sum.count || *coins > MOST_COINS_IN_A_TERM)) return NULL;
        return local ? written_out(inliner, local, expr) : expr;
    }
    const Expr **operands = arena_alloc(inliner->arena, expr->count, sizeof(Expr *));
    bool has_changed = false;
    budget_tick(expr->count);
    for (size_t i = 0; i < expr->count; i++) {
        if (!(operands[i] = closed(inliner, expr->operands[i], coins))) return NULL;
        has_changed |= operands[i] != expr->operands[i];
    }
    return has_changed ? expr_new(inliner->arena, expr->kind, expr->span, operands, expr->count)
                       : expr;
}

static bool is_small_integer(Rat value) {
    return rat_is_integer(value) && int_bits(value.num) <= COIN_BITS;
}

// It has no terms if the value is no such sum. Nothing changes.
static Sum as_sum(const Inliner *inliner, const Expr *expr) {
    expr = expr_unaliased(expr);
    if (expr->kind == EXPR_CELL && local_of(inliner, expr->cell))
        return local_of(inliner, expr->cell)->sum;
    Sum sum = {0};
    for (size_t i = 0; expr->kind == EXPR_ADD && i < expr->count; i++) {
        const Sum part = as_sum(inliner, expr->operands[i]);
        if (!part.count) return part;
        sum = joined(inliner->arena, sum, part);
    }
    if (sum.count) return sum.coins && sum.is_wide ? (Sum){0} : sum;
    size_t coins = expr->random;
    const Expr *term = expr_has_noise(expr) ? NULL : closed(inliner, expr, &coins);
    if (!term || (term != expr && (term->size > LARGEST_TERM || term->depth > DEEPEST_TERM)) ||
        !expr_bounds(inliner->arena, NULL, term, &sum.bounds) || !interval_is_bounded(sum.bounds))
        return (Sum){0};
    return (Sum){arena_copy(inliner->arena, &(Term){term}, 1, sizeof(Term)), 1, coins, sum.bounds,
                 !sum.bounds.integer || !is_small_integer(sum.bounds.low) ||
                     !is_small_integer(sum.bounds.high)};
}

// Its one reader has taken the coins over.
static void hand_over(void *context, const Cell *cell) {
    Local *local = local_of(context, cell);
    if (local && local->sum.coins) *local = (Local){0};
}

static const Expr *rewritten(Inliner *inliner, const Expr *expr);

static void list_summands(const Expr *expr, Arena *arena, ExprVector *summands) {
    expr = expr_unaliased(expr);
    if (expr->kind != EXPR_ADD) PUSH(arena, *summands, expr);
    for (size_t i = 0; expr->kind == EXPR_ADD && i < expr->count; i++)
        list_summands(expr->operands[i], arena, summands);
}

// The summands that toss coins are drawn first, into one new local.
static const Expr *rewritten_sum(Inliner *inliner, const Expr *expr) {
    Arena *arena = inliner->arena;
    ExprVector summands = {0}, terms = {0};
    list_summands(expr, arena, &summands);
    Sum coins = {0};
    for (size_t i = 0; i < summands.count; i++) {
        const Sum own = inliner->compounds ? (Sum){0} : as_sum(inliner, summands.items[i]);
        if (own.coins && !own.is_wide) {
            coins = joined(arena, coins, own);
            expr_visit_reads(summands.items[i], hand_over, inliner);
        } else {
            list_summands(rewritten(inliner, summands.items[i]), arena, &terms);
        }
    }
    if (coins.count) {
        const Cell cell = {cell_id(SPACE_LOCAL, inliner->program->local_count++),
                           "the sum of the coins", inliner->integers};
        Stmt *draw = assignment_of(arena, arena_copy(arena, &cell, 1, sizeof cell),
                                   sum_expr(arena, coins, expr->span));
        draw->adds_coins = coins.count > 1;
        PUSH(arena, inliner->program->block, draw);
        PUSH(arena, terms, draw->targets[0]);
    }
    return terms.count == 1 ? terms.items[0]
                            : expr_new(arena, EXPR_ADD, expr->span, terms.items, terms.count);
}

static const Expr *substituted(Arena *arena, const Expr *expr, const void *variable,
                               const Expr *value) {
    if (expr->kind == EXPR_BOUND && expr->variable == variable) return value;
    if (!expr->count || (expr->kind == EXPR_TABLE && !expr->open)) return expr;
    const Expr **operands = arena_alloc(arena, expr->count, sizeof(Expr *));
    bool has_changed = false;
    budget_tick(expr->count);
    for (size_t i = 0; i < expr->count; i++)
        has_changed |= (operands[i] = substituted(arena, expr->operands[i], variable, value)) !=
                       expr->operands[i];
    return has_changed ? expr_new(arena, expr->kind, expr->span, operands, expr->count) : expr;
}

// The argument of a def that adds noise is written out, so that it is seen in its sum; or NULL.
static const Expr *without_let(const Inliner *inliner, const Expr *let) {
    size_t coins = 0;
    const Expr *value = expr_has_noise(let) ? closed(inliner, let->operands[1], &coins) : NULL;
    if (!value || !is_term_of_inputs(inliner->arena, value)) return NULL;
    const Expr *body =
        substituted(inliner->arena, let->operands[2], let->operands[0]->variable, value);
    return body->size <= 2 * (size_t)let->size + LARGEST_TERM ? body : NULL;
}

static const Expr *rewritten(Inliner *inliner, const Expr *expr) {
    if (!expr->stateful && !expr->random) return expr;
    const Expr *body = expr->kind == EXPR_LET ? without_let(inliner, expr) : NULL;
    if (body) return rewritten(inliner, body);
    if (expr->kind == EXPR_ADD) return rewritten_sum(inliner, expr);
    if (expr->kind == EXPR_ALIAS) return rewritten(inliner, expr->operands[0]);
    if (expr->kind == EXPR_CELL) {
        Local *local = local_of(inliner, expr->cell);
        if (local && local->sum.coins) emit_pending(inliner, expr->cell);
        return local && local->sum.count ? written_out(inliner, local, expr) : expr;
    }
    ExprVector operands = {0};
    bool has_changed = false;
    budget_tick(expr->count);
    for (size_t i = 0; i < expr->count; i++) {
        PUSH(inliner->arena, operands, rewritten(inliner, expr->operands[i]));
        has_changed |= operands.items[i] != expr->operands[i];
    }
    return has_changed
               ? expr_new(inliner->arena, expr->kind, expr->span, operands.items, operands.count)
               : expr;
}

static const Expr *rewritten_target(Inliner *inliner, const Expr *target) {
    if (target->kind != EXPR_INDEX) return target;
    return expr_new(inliner->arena, EXPR_INDEX, target->span,
                    OPERANDS(rewritten_target(inliner, target->operands[0]),
                             rewritten(inliner, target->operands[1])));
}

static const Stmt *rewritten_stmt(Inliner *inliner, const Stmt *stmt) {
    Arena *arena = inliner->arena;
    Stmt *copy = stmt_copy_with_arms(arena, stmt);
    copy->values = arena_alloc(arena, stmt->count, sizeof(Expr *));
    if (stmt->targets) copy->targets = arena_alloc(arena, stmt->count, sizeof(Expr *));
    for (size_t i = 0; i < stmt->count; i++) {
        copy->values[i] = rewritten(inliner, stmt->values[i]);
        if (stmt->targets) copy->targets[i] = rewritten_target(inliner, stmt->targets[i]);
    }
    for (size_t arm = 0; arm < stmt->arm_count; arm++) {
        copy->arms[arm].block = (Block){0};
        for (size_t i = 0; i < stmt->arms[arm].block.count; i++)
            PUSH(arena, copy->arms[arm].block,
                 rewritten_stmt(inliner, stmt->arms[arm].block.items[i]));
    }
    return copy;
}

// It has no arms, and it is plain which cells it assigns.
static bool is_plain(const Stmt *stmt) {
    for (size_t i = 0; stmt->targets && i < stmt->count; i++)
        if (stmt->targets[i]->kind != EXPR_CELL) return false;
    return !stmt->arm_count;
}

static void take_statement(Inliner *inliner, const Stmt *stmt, bool is_read_once) {
    const Cell *cell =
        is_plain(stmt) && stmt->targets && stmt->count == 1 ? stmt->targets[0]->cell : NULL;
    const Sum sum = cell ? as_sum(inliner, stmt->values[0]) : (Sum){0};
    if (sum.count && !observer_sees(inliner->observer, cell) &&
        PROVIDED("the coins are read only once", !sum.coins || is_read_once) &&
        PROVIDED("the value is in its type",
                 interval_fits(inliner->arena, sum.bounds, cell->domain))) {
        expr_visit_reads(stmt->values[0], hand_over, inliner);
        *local_of(inliner, cell) = (Local){sum, NULL, stmt};
        return;
    }
    if (!is_plain(stmt)) stmt_visit_writes(stmt, forget, inliner);
    inliner->compounds = !is_plain(stmt);
    PUSH(inliner->arena, inliner->program->block, rewritten_stmt(inliner, stmt));
    for (size_t i = 0; is_plain(stmt) && stmt->targets && i < stmt->count; i++)
        *local_of(inliner, stmt->targets[i]->cell) = (Local){sum.coins ? (Sum){0} : sum};
}

// What is left of a choice whose every outcome is the cell plus something; or NULL.
static const Expr *increment(Arena *arena, const Expr *expr, const Cell *cell) {
    expr = expr_unaliased(expr);
    if (expr->kind == EXPR_CELL)
        return expr->cell == cell ? expr_constant(arena, expr->span, SORT_NUMBER, RAT_ZERO) : NULL;
    const bool is_sum = expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT;
    if (!is_sum && expr->kind != EXPR_MIX && expr->kind != EXPR_SET &&
        expr->kind != EXPR_CONDITIONAL)
        return NULL;
    const Expr **operands = arena_copy(arena, expr->operands, expr->count, sizeof(Expr *));
    for (size_t i = expr->kind == EXPR_MIX || expr->kind == EXPR_CONDITIONAL; i < expr->count;
         i += expr->kind == EXPR_MIX ? 2 : 1) {
        const Expr *rest = increment(arena, operands[i], cell);
        if (!rest && expr->kind != EXPR_ADD) return NULL;
        if (rest) operands[i] = rest;
        if (rest && is_sum) return expr_new(arena, expr->kind, expr->span, operands, expr->count);
    }
    return is_sum ? NULL : expr_new(arena, expr->kind, expr->span, operands, expr->count);
}

// `c := c (+) c + 1` as `c := c + (0 (+) 1)`, which reads `c` once.
static const Stmt *as_increment(Arena *arena, const Stmt *stmt) {
    if (!is_plain(stmt) || !stmt->targets || stmt->count != 1 || stmt->values[0]->kind == EXPR_ADD)
        return stmt;
    const Expr *target = stmt->targets[0], *rest = increment(arena, stmt->values[0], target->cell);
    if (!rest) return stmt;
    Stmt *copy = arena_copy(arena, stmt, 1, sizeof *stmt);
    const Expr *value = expr_new(arena, EXPR_ADD, stmt->values[0]->span, OPERANDS(target, rest));
    copy->values = arena_copy(arena, &value, 1, sizeof(Expr *));
    return copy;
}

static void count_many_reads(void *reads, const Cell *cell) {
    if (cell_space(cell) == SPACE_LOCAL) ((uint8_t *)reads)[cell->id / SPACE_COUNT] = 2;
}

// A comprehension works its parts out many times.
static void count_reads(uint8_t *reads, const Expr *expr) {
    if (expr->kind == EXPR_MAP) expr_visit_reads(expr, count_many_reads, reads);
    if (expr->kind == EXPR_CELL && cell_space(expr->cell) == SPACE_LOCAL &&
        reads[expr->cell->id / SPACE_COUNT] < 2)
        reads[expr->cell->id / SPACE_COUNT]++;
    for (size_t i = 0; expr->stateful && i < expr->count; i++)
        count_reads(reads, expr->operands[i]);
}

// For each statement, whether the value that it assigns is read at most once.
static const bool *read_once(Arena *arena, Block block, size_t locals) {
    bool *is_once = NEW_ARRAY(arena, bool, block.count);
    uint8_t *reads = NEW_ARRAY(arena, uint8_t, locals);
    for (size_t s = block.count; s-- > 0;) {
        const Stmt *stmt = block.items[s];
        budget_tick(4);
        if (!is_plain(stmt)) {
            stmt_visit_reads(stmt, count_many_reads, reads);
            stmt_visit_writes(stmt, count_many_reads, reads);
            continue;
        }
        for (size_t i = 0; stmt->targets && i < stmt->count; i++) {
            is_once[s] = reads[stmt->targets[i]->cell->id / SPACE_COUNT] < 2;
            reads[stmt->targets[i]->cell->id / SPACE_COUNT] = 0;
        }
        for (size_t i = 0; i < stmt->count; i++) count_reads(reads, stmt->values[i]);
    }
    return is_once;
}

const Program *inline_locals(Arena *arena, const Program *program, const Observer *observer) {
    Inliner inliner = {arena, observer, NEW(arena, Program),
                       NEW_ARRAY(arena, Local, program->local_count), domain_integers(arena)};
    *inliner.program = (Program){program->span, .local_count = program->local_count};
    Block block = {0};
    for (size_t s = 0; s < program->block.count; s++)
        PUSH(arena, block, as_increment(arena, program->block.items[s]));
    const bool *is_once = read_once(arena, block, program->local_count);
    for (size_t s = 0; s < block.count; s++) take_statement(&inliner, block.items[s], is_once[s]);
    return inliner.program;
}
