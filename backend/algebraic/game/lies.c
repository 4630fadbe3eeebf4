// The strategies that are tried. Each starts from one error: 1, -1, a secret that she has seen, or
// the difference of two. She may then solve equations for her last pick in each. Others steer a
// random output to a constant.
#include "backend/algebraic/game/hunt.h"

enum { MOST_SEEDS = 24, MOST_RESTARTS = 3, MOST_OUTPUTS_STEERED = 4, MOST_EQUATIONS_ALONE = 8 };

typedef enum { SEED_ONE, SEED_SECRET, SEED_DIFFERENCE, SEED_MINUS_ONE } SeedKind;

typedef struct {
    const Variable *pick;
    Poly value;
} Lie;

typedef struct {
    const Target *target;
    StrategyVisitor *visit;
    void *context;
    PolyVector checks;
    Restriction *honest;
    // Of the strategy at hand.
    Arena *arena;
    VECTOR(Lie) lies;
    Restriction *solved;
    bool must_restart;
} Liar;

// With no error but those that have been settled.
static Poly as_settled(const Liar *liar, Poly value) {
    return poly_unname(liar->target->rules,
                       restricted(liar->honest, restricted(liar->solved, value)));
}

// a × e + f = 0, where f grows with the lies so far: they are scaled by a, and e is -f.
static bool scale_lies(Liar *liar, Poly zero) {
    const Target *target = liar->target;
    Algebra *algebra = target->algebra;
    const Variable *last = target->transcript->picks.items[poly_last_pick(algebra, zero) - 1].coin;
    const Ring *ring = zero.ring;
    const Poly slope = poly_convert(
        target->rules, as_settled(liar, poly_quotient(algebra, zero, last->monomial)), ring);
    if (!slope.count) return false;
    for (size_t i = 0; i < liar->lies.count; i++)
        liar->lies.items[i].value = poly_keep(
            algebra, poly_multiply(target->rules, slope,
                                   poly_convert(target->rules, liar->lies.items[i].value, ring)));
    const Poly rest = poly_convert(target->rules, as_settled(liar, zero), ring);
    PUSH(liar->arena, liar->lies,
         (Lie){last, poly_keep(algebra, poly_subtract(algebra, poly_zero(ring), rest))});
    liar->must_restart = true;
    return false;
}

static bool meet(Liar *liar, Poly zero) {
    zero = poly_unname(liar->target->rules, restricted(liar->solved, zero));
    if (restrict_by_root(liar->solved, zero, 0) || !as_settled(liar, zero).count) return true;
    return poly_last_pick(liar->target->algebra, zero) && scale_lies(liar, zero);
}

static bool pass(Liar *liar, Poly check) {
    check = restricted(liar->solved, check);
    const Variable *test = poly_as_variable(liar->target->algebra, check);
    if (is_atom(test, EXPR_EQUAL)) return meet(liar, test->operands.items[0]);
    if (!is_atom(test, EXPR_AND)) return as_settled(liar, check).count > 0;
    for (size_t i = 0; i < test->operands.count; i++)
        if (!pass(liar, test->operands.items[i])) return false;
    return true;
}

static void begin(Liar *liar) {
    liar->solved = restriction_new(liar->target->rules, liar->arena);
    liar->must_restart = false;
    for (size_t i = 0; i < liar->lies.count; i++)
        restrict_to(liar->solved, liar->lies.items[i].pick, liar->lies.items[i].value);
}

// One that she cannot pass may be no check at all, so she goes on.
static void pass_checks(Liar *liar) {
    for (size_t restarts = 0; restarts <= MOST_RESTARTS; restarts++) {
        for (size_t i = 0; i < liar->checks.count && !liar->must_restart; i++)
            pass(liar, liar->checks.items[i]);
        if (!liar->must_restart) return;
        begin(liar);
    }
}

static bool offer(Liar *liar) {
    const Target *target = liar->target;
    const Transcript *transcript = target->transcript;
    Poly *errors = NEW_ARRAY(liar->arena, Poly, transcript->picks.count);
    for (size_t i = 0; i < transcript->picks.count; i++) {
        errors[i] = poly_in(
            liar->arena, as_settled(liar, poly_variable(target->algebra, target->algebra->integers,
                                                        transcript->picks.items[i].coin)));
    }
    return liar->visit(liar->context, errors);
}

static void forget_lies(Liar *liar) {
    algebra_tidy(liar->target->algebra);
    arena_reset(liar->arena);
    liar->lies.count = liar->lies.capacity = 0;
    liar->lies.items = NULL;
}

static bool try_lie(Liar *liar, const Variable *seed, Poly value) {
    value = poly_keep(liar->target->algebra, value);
    forget_lies(liar);
    PUSH(liar->arena, liar->lies, (Lie){seed, value});
    begin(liar);
    pass_checks(liar);
    return offer(liar);
}

// The last secret that she has seen in the clear before that pick, other than `known`; no ring if
// there is none.
static Poly secret_before(const Target *target, const Variable *pick, Poly known) {
    const Transcript *transcript = target->transcript;
    for (size_t i = transcript->seen.count; i-- > 0;) {
        const Seen *seen = &transcript->seen.items[i];
        if (seen->time < pick->last_pick && poly_is_secret(target->algebra, seen->value) &&
            !poly_has(target->algebra, seen->value, WITH_COINS) &&
            !poly_last_pick(target->algebra, seen->value) && !poly_equal(seen->value, known))
            return seen->value;
    }
    return (Poly){0};
}

static Poly difference_of_secrets(const Target *target, const Variable *pick) {
    const Poly last = secret_before(target, pick, (Poly){0}),
               earlier = secret_before(target, pick, last);
    if (!earlier.ring) return earlier;
    const Ring *ring = ring_preferred(target->algebra, pick->cell->domain->size);
    return poly_subtract(target->algebra, poly_convert(target->rules, last, ring),
                         poly_convert(target->rules, earlier, ring));
}

// No ring if that kind of error is not for this pick.
static Poly first_error(const Target *target, const Variable *pick, SeedKind kind) {
    if (kind == SEED_SECRET) return secret_before(target, pick, (Poly){0});
    if (kind == SEED_DIFFERENCE) return difference_of_secrets(target, pick);
    if (kind == SEED_MINUS_ONE && int_below(pick->cell->domain->size, 3)) return (Poly){0};
    return poly_of_value(target->rules, fill_value(target->algebra, pick,
                                                   kind == SEED_ONE ? FILL_ONE : FILL_HIGH, NULL));
}

static bool try_steering(Liar *liar) {
    const Target *target = liar->target;
    const PolyVector finals = target->transcript->finals;
    for (size_t i = 0, tried = 0; i < finals.count && tried < MOST_OUTPUTS_STEERED; i++) {
        if (!poly_has(target->algebra, finals.items[i], WITH_COINS)) continue;
        tried++;
        for (int goal = 1; goal >= 0; goal--) { // 0 may be what an abort leaves
            forget_lies(liar);
            begin(liar);
            pass_checks(liar);
            const Poly miss =
                poly_subtract(target->algebra, finals.items[i],
                              poly_constant(target->algebra, finals.items[i].ring, int_of(goal)));
            if (restrict_by_root(liar->solved, miss, 0) && offer(liar)) return true;
        }
    }
    return false;
}

// The errors that the end, or a secret that she sees, depends on. Of many, the first and the last.
static VariableVector seeds_of(const Target *target, const Restriction *excluded) {
    Algebra *algebra = target->algebra;
    const Transcript *transcript = target->transcript;
    VariableVector under = {0}, all = {0}, seeds = {0};
    algebra->visit++;
    for (size_t i = 0; i < transcript->finals.count; i++)
        gather_variables(algebra, transcript->finals.items[i], false, &under);
    for (size_t i = 0; i < transcript->seen.count; i++)
        if (poly_is_secret(algebra, transcript->seen.items[i].value))
            gather_variables(algebra, transcript->seen.items[i].value, false, &under);
    for (size_t i = 0; i < transcript->picks.count; i++) {
        Variable *pick = transcript->picks.items[i].coin;
        if (pick->visited_at == algebra->visit && !is_restricted(excluded, pick))
            PUSH(algebra->scratch, all, pick);
    }
    for (size_t i = 0; i < all.count; i++)
        if (i < MOST_SEEDS / 2 || i + MOST_SEEDS / 2 >= all.count)
            PUSH(algebra->arena, seeds, all.items[i]);
    return seeds;
}

// An error that a charged check determines cannot be the start of a strategy that passes it.
static VariableVector seeds_that_may_pass(const Target *target) {
    const PolyVector checks = checks_of(target->rules, target->transcript, CHECK_CHARGED);
    Restriction *passed = restriction_new(target->rules, target->algebra->scratch);
    for (size_t i = 0; i < checks.count; i++) restrict_by(passed, checks.items[i], false);
    return seeds_of(target, passed);
}

static bool try_seeds(Liar *liar, VariableVector seeds, SeedKind kind) {
    for (size_t i = 0; i < seeds.count; i++) {
        const Poly error = first_error(liar->target, seeds.items[i], kind);
        if (error.ring && try_lie(liar, seeds.items[i], error)) return true;
    }
    if (kind != SEED_ONE) return false;
    forget_lies(liar);
    begin(liar);
    pass_checks(liar);
    return (liar->checks.count && offer(liar)) || try_steering(liar);
}

// She tries to pass the checks, none, every equation of the text, and each of the last few alone.
void visit_strategies(const Target *target, StrategyVisitor *visit, void *context) {
    Arena *arena = target->algebra->arena;
    const PolyVector checks[] = {checks_of(target->rules, target->transcript, CHECK_MET_HONESTLY),
                                 {0},
                                 checks_of(target->rules, target->transcript, CHECK_NONE)};
    const VariableVector passing = seeds_that_may_pass(target),
                         any = seeds_of(target, restriction_new(target->rules, arena));
    Liar liar = {target, visit, context, .honest = restriction_new(target->rules, arena),
                 .arena = arena_new()};
    restrict_to_honest(liar.honest, target->transcript, false);
    begin(&liar);
    bool is_done = offer(&liar);
    for (SeedKind kind = SEED_ONE; kind <= SEED_MINUS_ONE; kind++)
        for (size_t i = 0; i < COUNT_OF(checks) && !is_done; i++) {
            liar.checks = checks[i];
            is_done = (!i || checks[i].count != checks[0].count) &&
                      try_seeds(&liar, checks[i].count ? passing : any, kind);
        }
    for (size_t i = 0; checks[2].count > 1 && i < checks[2].count && i < MOST_EQUATIONS_ALONE;
         i++) {
        liar.checks = (PolyVector){checks[2].items + checks[2].count - 1 - i, 1, 1};
        is_done = is_done || try_seeds(&liar, any, SEED_ONE);
    }
    arena_free(liar.arena);
}
