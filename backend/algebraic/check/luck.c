// A coin is *late* for a polynomial if nothing that she sees before its last pick depends on that
// coin. Late coins are then independent of their coefficients, so a polynomial in them is seldom 0
// unless all the coefficients are. Those are broken up in turn, each where the earlier ones are 0.
#include "backend/algebraic/check/luck.h"

#include "base/budget.h"

typedef struct {
    const Rules *rules;
    Arena *arena;
    Restriction *known;  // from the guard, and the conjuncts so far
    size_t *shown_after; // by coin: the time of the first sight that depends on it
    size_t coin_bound;
    Rat most;
    Ideal ideal;
    PolyVector conjuncts;
    bool is_false;
} Scale;

static const size_t NEVER = SIZE_MAX;

// Returns false unless each sight, where the guard is true, depends only on earlier picks.
static bool find_exposures(Scale *scale, const Transcript *transcript) {
    Algebra *algebra = scale->rules->algebra;
    scale->coin_bound = algebra->variables.count;
    scale->shown_after = NEW_ARRAY(scale->arena, size_t, scale->coin_bound);
    for (size_t id = 0; id < scale->coin_bound; id++) scale->shown_after[id] = NEVER;
    for (size_t i = transcript->seen.count; i-- > 0;) {
        const Seen *seen = &transcript->seen.items[i];
        const Poly value = poly_unname_anew(
            scale->rules, restricted(scale->known, value_rewrite(scale->rules, seen->value)),
            seen->value);
        if (!PROVIDED("no sight depends on a later pick",
                      poly_last_pick(algebra, value) <= seen->time))
            return false;
        const VariableVector coins = coins_under(algebra, value);
        for (size_t k = 0; k < coins.count; k++)
            if (coins.items[k]->kind == VARIABLE_COIN)
                scale->shown_after[coins.items[k]->id] = seen->time;
        algebra_tidy(algebra);
    }
    return true;
}

// The coins that stand in no atom of the polynomial, and are late for it.
static VariableVector late_coins(const Scale *scale, Poly zero) {
    Algebra *algebra = scale->rules->algebra;
    const size_t last_pick = poly_last_pick(algebra, zero);
    const VariableVector under = coins_under(algebra, zero);
    VariableVector in_atoms = {0}, late = {0};
    algebra->visit++;
    for (size_t i = 0; i < under.count; i++)
        for (size_t k = 0; k < under.items[i]->operands.count; k++)
            gather_variables(algebra, under.items[i]->operands.items[k], true, &in_atoms);
    for (size_t i = 0; i < under.count; i++) {
        Variable *coin = under.items[i];
        if (coin->kind != VARIABLE_COIN) continue;
        assert(coin->id < scale->coin_bound && !coin->definition.ring);
        if (int_sign(coin->size) > 0 &&
            PROVIDED("the ring keeps the coin's values apart", variable_fits(coin, zero.ring)) &&
            PROVIDED("the coin is in no atom", coin->visited_at != algebra->visit) &&
            PROVIDED("she sees nothing of the coin before her last pick",
                     scale->shown_after[coin->id] >= last_pick))
            PUSH(algebra->scratch, late, coin);
    }
    return late;
}

// A small coin would cost most, and can wait for the coefficients.
static VariableVector largest_of(VariableVector coins) {
    Int size = INT_ZERO;
    size_t kept = 0;
    for (size_t i = 0; i < coins.count; i++)
        if (int_compare(coins.items[i]->size, size) > 0) size = coins.items[i]->size;
    for (size_t i = 0; i < coins.count; i++)
        if (PROVIDED("the coins of one charge have one size",
                     int_equal(coins.items[i]->size, size)))
            coins.items[kept++] = coins.items[i];
    coins.count = kept;
    return coins;
}

static bool pay(Scale *scale, size_t degree, Int size) {
    Arena *arena = scale->rules->algebra->arena;
    const Rat total =
        rat_add(arena, scale->ideal.charge, rat_make(arena, int_of_size(degree), size));
    const bool can_pay = rat_compare(total, scale->most) <= 0;
    if (can_pay) scale->ideal.charge = total;
    scale->ideal.is_cut_short |= !can_pay;
    return can_pay;
}

// In any ring, one value at most of an isolated coin is a root.
static bool is_missed(Scale *scale, Poly zero, VariableVector late) {
    Algebra *algebra = scale->rules->algebra;
    for (size_t i = 0; i < late.count; i++)
        if (!int_is_zero(poly_coefficient(zero, late.items[i]->monomial)) &&
            PROVIDED("the coin is isolated", poly_isolates(algebra, zero, late.items[i])))
            return pay(scale, 1, late.items[i]->size);
    return false;
}

static bool is_marked(const void *algebra, const Variable *variable) {
    return variable->visited_at == ((const Algebra *)algebra)->visit;
}

static size_t degree_of(const Algebra *algebra, Collection terms) {
    size_t highest = 0;
    for (size_t i = 0; i < terms.count; i++) {
        const Monomial monomial = algebra->monomials.items[terms.items[i].monomial];
        size_t degree = 0;
        for (size_t k = 0; k < monomial.count; k++) degree += monomial.factors[k].exponent;
        if (degree > highest) highest = degree;
    }
    return highest;
}

typedef struct {
    size_t last_pick, length, position;
    Poly value;
} Coefficient;

// What she has settled first says most about the rest.
static int order_coefficients(const void *left, const void *right) {
    const Coefficient *a = left, *b = right;
    return a->last_pick != b->last_pick ? order_sizes(&a->last_pick, &b->last_pick)
           : a->length != b->length     ? order_sizes(&a->length, &b->length)
                                        : order_sizes(&a->position, &b->position);
}

static void break_up(Scale *scale, Poly zero);

static void break_up_each(Scale *scale, Collection terms) {
    Algebra *algebra = scale->rules->algebra;
    Coefficient *all = NEW_ARRAY(algebra->scratch, Coefficient, terms.count);
    for (size_t i = 0; i < terms.count; i++) {
        const Poly value = poly_monic(algebra, terms.items[i].coefficient, &(Int){0});
        all[i] = (Coefficient){poly_last_pick(algebra, value), poly_length(value), i, value};
    }
    sort_items(all, terms.count, sizeof *all, order_coefficients);
    for (size_t i = 0; i < terms.count && !scale->is_false; i++)
        if (!i || !poly_equal(all[i].value, all[i - 1].value)) break_up(scale, all[i].value);
}

// The lemma of Schwartz and Zippel.
static bool falls_apart(Scale *scale, Poly zero, VariableVector late) {
    Algebra *algebra = scale->rules->algebra;
    if (!late.count || !PROVIDED("the ring has no divisors of 0",
                                 zero.ring->kind == RING_INTEGERS || ring_is_field(zero.ring)))
        return false;
    algebra->visit++;
    for (size_t i = 0; i < late.count; i++) late.items[i]->visited_at = algebra->visit;
    const Collection terms = poly_collect(algebra, zero, is_marked, algebra);
    if (!PROVIDED("the degree is paid for",
                  pay(scale, degree_of(algebra, terms), late.items[0]->size)))
        return false;
    break_up_each(scale, terms);
    return true;
}

// zero-test: c1 × m1 + … + cn × mn = 0 ↦ c1 = 0 and … and cn = 0, for monomials in late coins
static void break_up(Scale *scale, Poly zero) {
    const Rules *rules = scale->rules;
    budget_tick(8);
    zero = poly_unname(rules, restricted(scale->known, zero));
    if (poly_is_constant(zero, &(Int){0})) {
        scale->is_false |= zero.count > 0;
        return;
    }
    const VariableVector late = largest_of(late_coins(scale, zero));
    scale->is_false |= is_missed(scale, zero, late);
    if (scale->is_false || falls_apart(scale, zero, late)) return;
    const Poly conjunct = poly_operate_on(rules, EXPR_EQUAL, zero, poly_zero(zero.ring));
    PUSH(rules->algebra->scratch, scale->conjuncts, conjunct);
    restrict_by(scale->known, conjunct, false);
}

static const Variable *test_of(const Rules *rules, const Transcript *transcript, ZeroTest step) {
    const Variable *test = poly_as_variable(
        rules->algebra, value_rewrite(rules, transcript->equations.items[step.equation].passes));
    return is_atom(test, EXPR_EQUAL) ? test : NULL;
}

Ideal weigh_zero_test(const Rules *rules, const Transcript *transcript, ZeroTest step) {
    assert(!transcript->is_settled);
    Algebra *algebra = rules->algebra;
    Arena *arena = arena_new();
    const Variable *test = test_of(rules, transcript, step);
    Scale scale = {rules, arena, restriction_new(rules, arena), .most = step.most,
                   .ideal = {poly_zero(algebra->bits), RAT_ZERO}};
    restrict_by(scale.known, value_rewrite(rules, step.guard), false);
    if (test && find_exposures(&scale, transcript)) {
        break_up(&scale, test->operands.items[0]);
        if (!scale.is_false)
            scale.ideal.passes = poly_keep(
                algebra, poly_conjoin(rules, scale.conjuncts.items, scale.conjuncts.count));
    }
    arena_free(arena);
    algebra_tidy(algebra);
    return scale.ideal;
}

void apply_zero_test(const Rules *rules, Transcript *transcript, ZeroTest step) {
    Algebra *algebra = rules->algebra;
    transcript_restrict(rules, transcript, NULL);
    const Ideal ideal = weigh_zero_test(rules, transcript, step);
    if (!PROVIDED("the rule applies", rat_sign(ideal.charge) > 0)) return;
    const Variable *test = test_of(rules, transcript, step);
    const Poly old = poly_keep(algebra, poly_variable(algebra, algebra->bits, test)),
               change = poly_expand(algebra, poly_convert(rules, step.guard, algebra->bits),
                                    poly_subtract(algebra, ideal.passes, old)),
               guarded = poly_keep(algebra, poly_add(algebra, old, INT_ONE, change));
    Arena *arena = arena_new();
    Restriction *replacement = restriction_new(rules, arena);
    restrict_to(replacement, test, fired(rules, RULE_ZERO_TEST, guarded));
    transcript_restrict(rules, transcript, replacement);
    PUSH(algebra->arena, transcript->charges,
         (Charge){step.equation, ideal.charge, old, guarded, ideal.is_cut_short});
    arena_free(arena);
}

Rat total_charge(Arena *arena, const Transcript *transcript) {
    Rat total = RAT_ZERO;
    for (size_t i = 0; i < transcript->charges.count; i++)
        total = rat_add(arena, total, transcript->charges.items[i].amount);
    return total;
}
