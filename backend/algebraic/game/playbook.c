// A strategy as IR. Each error is written as a sum of things that she has seen or worked out before
// it, found by Gaussian elimination, or else as a polynomial in such sums. She copies each of those
// things into a *note* when she has it, and her picks become assignments that read only notes.
#include "backend/algebraic/explain/spell.h"
#include "backend/algebraic/game/hunt.h"

enum { HIGHEST_POWER_WRITTEN = 4 };

// Something that she has from the start, or after a statement.
typedef struct {
    const Stmt *after; // or NULL
    const Expr *expr;
    const Domain *domain;
    size_t time;
    Poly value;
    const Cell *note; // or NULL, if it is not needed
} Sight;

struct Playbook {
    Arena *arena;
    const Target *target;
    Restriction *strategy;
    VECTOR(Sight) sights;
    VECTOR(Echelon *) echelons;
    size_t local_count;
    PointerSet places;   // statements after which she takes notes, and her picks
    VECTOR(Block) added; // for each: those notes, or what replaces the pick
};

Poly playbook_value(Playbook *playbook, Poly value) {
    return poly_unname_anew(playbook->target->rules, restricted(playbook->strategy, value), value);
}

static Block *added_at(Playbook *playbook, const Stmt *stmt) {
    const size_t number = pointer_set_add(playbook->arena, &playbook->places, stmt);
    if (number == playbook->added.count) PUSH(playbook->arena, playbook->added, (Block){0});
    return &playbook->added.items[number];
}

static bool is_arithmetic(Sort sort) {
    return sort == SORT_NUMBER || sort == SORT_BOOL;
}

static void add_cell(Playbook *playbook, const Stmt *after, const Cell *cell, size_t time,
                     Poly value) {
    if (PROVIDED("she takes notes only of what she sees",
                 observer_sees(playbook->target->inputs->frame->observer, cell)) &&
        is_arithmetic(cell->domain->sort))
        PUSH(playbook->arena, playbook->sights,
             (Sight){after, expr_cell(playbook->arena, after ? after->span : (Span){0}, cell),
                     cell->domain, time, value});
}

// What is revealed is worked out once more for her note, so it must not be random.
static void add_seen(Playbook *playbook, const Seen *seen) {
    const Stmt *stmt = seen->step->stmt;
    const bool is_observation = seen->step->kind == STEP_OBSERVE;
    if (seen->cell) {
        add_cell(playbook, is_observation ? stmt->source : stmt, seen->cell, seen->time,
                 seen->value);
        return;
    }
    const Expr *expr = stmt->values[seen->position];
    Arena *arena = playbook->target->arena;
    Interval range;
    if (is_observation && !expr->random && is_arithmetic(expr->sort) &&
        expr_bounds(arena, NULL, expr, &range) && range.integer)
        PUSH(playbook->arena, playbook->sights,
             (Sight){stmt, expr,
                     domain_new(arena, SORT_NUMBER, &(Run){range.low, range.high, INT_ZERO}, 1),
                     seen->time, seen->value});
}

static const Expr *note_of(Playbook *playbook, size_t number) {
    Arena *arena = playbook->target->arena;
    Sight *sight = &playbook->sights.items[number];
    const Expr *expr = sight->expr;
    if (!sight->note) {
        const Cell note = {cell_id(SPACE_LOCAL, playbook->local_count++),
                           expr->kind == EXPR_CELL ? expr->cell->name : "revealed", sight->domain,
                           .watchers.everyone = true};
        sight->note = arena_copy(arena, &note, 1, sizeof note);
        const Stmt *draw = assignment_of(arena, sight->note, expr_at(arena, expr, expr->span));
        if (sight->after) PUSH(playbook->arena, *added_at(playbook, sight->after), draw);
    }
    return expr_cell(arena, (Span){0}, sight->note);
}

static Statistic add_row(Playbook *playbook, Echelon *echelon) {
    return echelon_add(playbook->arena, playbook->target->rules, echelon,
                       playbook_value(playbook, playbook->sights.items[echelon->sights].value));
}

// It has the sights before that pick.
static Echelon *echelon_at(Playbook *playbook, const Ring *ring, const Variable *pick) {
    size_t at = 0;
    while (at < playbook->echelons.count && playbook->echelons.items[at]->ring != ring) at++;
    if (at == playbook->echelons.count)
        PUSH(playbook->arena, playbook->echelons,
             arena_copy(playbook->arena, &(Echelon){ring, COIN_FREE | WITH_COINS}, 1,
                        sizeof(Echelon)));
    Echelon *echelon = playbook->echelons.items[at];
    while (echelon->sights < playbook->sights.count &&
           PROVIDED("she uses only what she has seen by then",
                    playbook->sights.items[echelon->sights].time < pick->last_pick))
        add_row(playbook, echelon);
    return echelon;
}

static const Expr *number(const Playbook *playbook, Int value) {
    Arena *arena = playbook->target->arena;
    return expr_constant(arena, (Span){0}, SORT_NUMBER, rat_of_int(int_keep(arena, value)));
}

// NULL among words that are no field.
static const Expr *product_in(const Playbook *playbook, const Ring *ring, const Expr *a,
                              const Expr *b) {
    Arena *arena = playbook->target->arena;
    if (!a || !b) return NULL;
    if (a->kind == EXPR_CONSTANT && rat_is_one(a->value)) return b;
    if (ring->kind != RING_BINARY) return expr_new(arena, EXPR_MULTIPLY, (Span){0}, OPERANDS(a, b));
    return ring_is_binary_field(ring) ? expr_new(arena, EXPR_GFMUL, (Span){0},
                                                 OPERANDS(a, b, number(playbook, ring->polynomial)))
                                      : NULL;
}

static const Expr *sum_in(const Playbook *playbook, const Ring *ring, ExprVector terms) {
    Arena *arena = playbook->target->arena;
    for (size_t i = 0; i < terms.count; i++)
        if (!terms.items[i]) return NULL;
    if (!terms.count) return number(playbook, INT_ZERO);
    const Expr *sum = terms.count == 1
                          ? terms.items[0]
                          : expr_new(arena, ring->kind == RING_BINARY ? EXPR_XOR : EXPR_ADD,
                                     (Span){0}, terms.items, terms.count);
    return ring->kind == RING_MODULAR
               ? expr_new(arena, EXPR_MOD, (Span){0}, OPERANDS(sum, number(playbook, ring->size)))
               : sum;
}

// A negative coefficient reads better than one just below the modulus.
static const Expr *coefficient_in(const Playbook *playbook, const Ring *ring, Int coefficient) {
    const Int negative = int_sub(playbook->arena, coefficient, ring->size);
    return number(playbook, ring->kind == RING_MODULAR && int_bits(negative) < int_bits(coefficient)
                                ? negative
                                : coefficient);
}

const Expr *playbook_expr(Playbook *playbook, Poly mix) {
    ExprVector terms = {0};
    FOR_TERMS(term, mix) {
        const Expr *factor = coefficient_in(playbook, mix.ring, term.coefficient);
        PUSH(playbook->arena, terms,
             term.monomial
                 ? product_in(playbook, mix.ring, factor, note_of(playbook, term.monomial - 1))
                 : factor);
    }
    return sum_in(playbook, mix.ring, terms);
}

static const char *same_text(Speller *speller, const char *text) {
    (void)speller;
    return text;
}

const char *playbook_text(Playbook *playbook, Poly mix) {
    enum { MOST_TERMS = 8, WIDEST_CODE = 40 };
    Algebra *algebra = playbook->target->algebra;
    NamedTerms terms = {0};
    FOR_TERMS(term, mix) {
        const Expr *expr = playbook->sights.items[term.monomial - 1].expr;
        const char *name =
            expr->kind == EXPR_CELL
                ? expr->cell->name
                : string_format(algebra->arena, "(%s)",
                                span_excerpt(algebra->arena, expr->span, WIDEST_CODE));
        NamedTerm named = {term.coefficient, {0}};
        PUSH(algebra->arena, named.factors, (NamedFactor){name, 1, true, false});
        if (terms.count < MOST_TERMS) PUSH(algebra->arena, terms, named);
    }
    return spell_sum(&(Speller){algebra, same_text, "i"}, mix.ring, terms,
                     poly_length(mix) - terms.count);
}

// NULL if it is no sum of sights.
static const Expr *as_sum(Playbook *playbook, const Echelon *echelon, Poly value) {
    Algebra *algebra = playbook->target->algebra;
    Statistic sum = {value, poly_zero(value.ring)};
    if (echelon_reduce(algebra, echelon, &sum)) return NULL;
    return playbook_expr(playbook, poly_subtract(algebra, sum.value, sum.mix));
}

static const Expr *as_polynomial(Playbook *playbook, const Echelon *echelon, Poly value) {
    Algebra *algebra = playbook->target->algebra;
    ExprVector terms = {0};
    FOR_TERMS(term, value) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        const Expr *product = coefficient_in(playbook, value.ring, term.coefficient);
        for (size_t i = 0; i < monomial.count && product; i++) {
            const Factor factor = monomial.factors[i];
            const Poly base = poly_unname(playbook->target->rules,
                                          poly_variable(algebra, value.ring, factor.variable));
            const Expr *known =
                factor.exponent <= HIGHEST_POWER_WRITTEN ? as_sum(playbook, echelon, base) : NULL;
            for (size_t k = 0; k < factor.exponent && product; k++)
                product = product_in(playbook, value.ring, product, known);
        }
        if (!product) return NULL;
        PUSH(playbook->arena, terms, product);
    }
    return sum_in(playbook, value.ring, terms);
}

static const Expr *error_expr(Playbook *playbook, const Variable *pick, Poly error) {
    const Target *target = playbook->target;
    const Domain *domain = pick->cell->domain;
    if (!poly_has(target->algebra, error, WITH_COINS) &&
        !variables_under(target->algebra, error).count)
        return expr_constant(target->arena, (Span){0}, domain->sort,
                             rat_keep(target->arena, poly_value(target->algebra, error)));
    if (poly_as_variable(target->algebra, error) && !int_is_one(domain->size))
        error = poly_convert(target->rules, error, ring_preferred(target->algebra, domain->size));
    const Echelon *echelon = echelon_at(playbook, error.ring, pick);
    const Expr *sum = as_sum(playbook, echelon, error);
    return sum ? sum : as_polynomial(playbook, echelon, error);
}

// Without a value, it gets the lowest.
static const Stmt *birth_of(Arena *arena, const Cell *cell, const Expr *value) {
    Stmt *draw =
        assignment_of(arena, cell, value ? value : expr_lowest(arena, (Span){0}, cell->domain));
    draw->births = true;
    return draw;
}

static bool add_pick(Playbook *playbook, const Toss *pick, Poly error) {
    const Expr *value = error_expr(playbook, pick->coin, error);
    if (!value) return false;
    const Stmt *draw = birth_of(playbook->target->arena, pick->coin->cell, value);
    PUSH(playbook->arena, *added_at(playbook, pick->step->stmt), draw);
    return PROVIDED("her pick is of its type", stmt_is_safe(draw));
}

Playbook *playbook_new(Arena *arena, const Target *target, const Poly *errors) {
    const Transcript *transcript = target->transcript;
    Playbook *playbook = NEW(arena, Playbook);
    *playbook = (Playbook){arena, target, restriction_new(target->rules, arena),
                           .local_count = target->program->local_count};
    for (size_t i = 0; i < transcript->picks.count; i++)
        restrict_to(playbook->strategy, transcript->picks.items[i].coin, errors[i]);
    for (size_t i = 0; i < target->globals.count; i++)
        add_cell(playbook, NULL, target->globals.items[i], 0,
                 input_value(target->inputs, target->globals.items[i]));
    for (size_t i = 0; i < transcript->seen.count; i++)
        add_seen(playbook, &transcript->seen.items[i]);
    for (size_t i = 0; i < transcript->picks.count; i++) {
        const bool is_known = add_pick(playbook, &transcript->picks.items[i], errors[i]);
        algebra_tidy(target->algebra);
        if (!is_known) return NULL;
    }
    return playbook;
}

Statistics playbook_statistics(Playbook *playbook) {
    Algebra *algebra = playbook->target->algebra;
    Statistics found = {0};
    PointerSet rings = {0};
    for (size_t i = 0; i < playbook->sights.count; i++)
        if (poly_is_secret(algebra, playbook->sights.items[i].value))
            pointer_set_add(playbook->arena, &rings, playbook->sights.items[i].value.ring);
    for (size_t r = 0; r < rings.pointers.count; r++)
        for (Echelon echelon = {rings.pointers.items[r], WITH_COINS};
             echelon.sights < playbook->sights.count; algebra_tidy(algebra)) {
            const Statistic sum = add_row(playbook, &echelon);
            if (sum.value.ring && poly_is_secret(algebra, sum.value))
                PUSH(playbook->arena, found, statistic_in(playbook->arena, sum));
        }
    return found;
}

// A pick that nothing depends on is the lowest value.
static Block with_strategy(Playbook *playbook, Block block) {
    Arena *arena = playbook->target->arena;
    Block played = {0};
    budget_tick(block.count);
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        const size_t place = pointer_set_find(&playbook->places, stmt);
        const Block added =
            place < playbook->added.count ? playbook->added.items[place] : (Block){0};
        if (stmt->is_pick && !added.count) {
            PUSH(arena, played, birth_of(arena, stmt->targets[0]->cell, NULL));
        } else if (stmt->kind == STMT_BRANCH) {
            Stmt *copy = stmt_copy_with_arms(arena, stmt);
            for (size_t arm = 0; arm < stmt->arm_count; arm++)
                copy->arms[arm].block = with_strategy(playbook, stmt->arms[arm].block);
            PUSH(arena, played, copy);
        } else if (!stmt->is_pick) {
            PUSH(arena, played, stmt);
        }
        for (size_t i = 0; i < added.count; i++) PUSH(arena, played, added.items[i]);
    }
    return played;
}

const Program *playbook_program(Playbook *playbook) {
    Arena *arena = playbook->target->arena;
    const Program *program = playbook->target->program;
    Block notes = {0};
    for (size_t i = 0; i < playbook->sights.count; i++) {
        const Sight *sight = &playbook->sights.items[i];
        if (sight->note)
            PUSH(playbook->arena, notes,
                 birth_of(arena, sight->note,
                          sight->after ? NULL : expr_at(arena, sight->expr, (Span){0})));
    }
    return program_after(
        arena, notes,
        &(Program){program->span, with_strategy(playbook, program->block), playbook->local_count});
}
