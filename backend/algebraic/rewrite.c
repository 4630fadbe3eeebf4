// The rules that replace a coin, and their lazy application.
//
// If a value is u × r + f, with u a unit and the coin r nowhere in f, then for any values of the
// other variables it is as uniform as r is. So it can be a new coin r', and r is (r' - f) / u. That
// is a true equation, so a polynomial that still mentions r is not wrong, only stale. Replacing a
// coin marks what depends on it, and a polynomial is rewritten when it is next used.
//
// In a field, r times anything that is never 0 is as uniform as r is, on all values or on all but
// 0.
#include "backend/algebraic/algebra.h"
#include "base/budget.h"

// Rewriting recurses through definitions; this keeps it far inside the stack.
enum { DEEPEST_REWRITE = 20000 };

static bool is_stale(void *context, size_t monomial) {
    const Algebra *algebra = context;
    return algebra->groups.items[monomial / GROUP_SIZE].stale >> monomial % GROUP_SIZE & 1;
}

static Poly stale_part(Algebra *algebra, Poly poly) {
    Entry *entries = NULL;
    size_t count = 0;
    for (size_t i = 0; i < poly.count; i++) {
        Entry entry = poly.entries[i];
        if (poly.ring->is_bits) entry.mask &= algebra->groups.items[entry.key].stale;
        if (poly.ring->is_bits ? !entry.mask : !is_stale(algebra, entry.key)) continue;
        if (!entries) entries = arena_alloc(algebra->scratch, poly.count - i, sizeof *entries);
        entries[count++] = entry;
    }
    return (Poly){poly.ring, count, entries};
}

static Poly rebuilt(Algebra *algebra, const Variable *variable) {
    if (variable->kind == VARIABLE_COIN) return poly_rewrite(algebra, variable->definition);
    PolyVector operands = {0};
    for (size_t i = 0; i < variable->operands.count; i++)
        PUSH(algebra->scratch, operands, poly_rewrite(algebra, variable->operands.items[i]));
    return algebra_operate(algebra, variable->op, operands.items, operands.count);
}

static Poly current_value(Algebra *algebra, Variable *variable, const Ring *ring) {
    if (!variable->is_stale) return poly_variable(algebra, ring, variable);
    if (!variable->current.ring || stale_part(algebra, variable->current).count) {
        if (++algebra->rewrite_depth > DEEPEST_REWRITE)
            halt_with(algebra->halt, HALT_UNSUPPORTED, (Span){0},
                      "its masks depend on each other more than %d deep", DEEPEST_REWRITE);
        const Poly value = variable->current.ring ? poly_rewrite(algebra, variable->current)
                                                  : rebuilt(algebra, variable);
        algebra->rewrite_depth--;
        poly_release(algebra, variable->current);
        variable->current = poly_hold(value);
    }
    return poly_convert(algebra, variable->current, ring);
}

Poly poly_rewrite(Algebra *algebra, Poly poly) {
    const Poly stale = stale_part(algebra, poly);
    if (!stale.count) return poly;
    PolyVector terms = {0};
    PUSH(algebra->scratch, terms, poly_subtract(algebra, poly, stale));
    FOR_TERMS(term, stale) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        Poly product = poly_term(algebra, poly.ring, 0, term.coefficient);
        for (size_t i = 0; i < monomial.count; i++) {
            const Factor factor = monomial.factors[i];
            product = poly_multiply(algebra, product,
                                    poly_power(algebra,
                                               current_value(algebra, factor.variable, poly.ring),
                                               factor.exponent));
        }
        PUSH(algebra->scratch, terms, product);
    }
    return poly_cancel_reciprocals(algebra, poly_sum(algebra, poly.ring, terms.items, terms.count));
}

Variable *find_mask(Algebra *algebra, Poly value, Owner owner, bool (*allowed)(void *, Variable *),
                    void *context) {
    if (value.ring->kind == RING_INTEGERS) return NULL;
    VariableVector tangled = {0};
    const uint64_t visit = ++algebra->visit;
    gather_variables(algebra, poly_part(algebra, value, MIXED), true, &tangled);
    const Poly coins = poly_part(algebra, value, LONE_COINS);
    for (size_t at = coins.count; at-- > 0;) { // coins are numbered by age
        Variable *best = NULL;
        FOR_TERMS(term, ((Poly){coins.ring, 1, coins.entries + at})) {
            Variable *coin = monomial_variable(algebra, term.monomial);
            budget_tick(1);
            if (coin->visited_at != visit && coin->owner == owner && coin_fills(coin, value.ring) &&
                allowed(context, coin) &&
                ring_is_unit(algebra->scratch, value.ring, term.coefficient))
                best = coin;
        }
        if (best) return best;
    }
    return NULL;
}

bool is_unfixed_coin(void *context, Variable *coin) {
    (void)context;
    return !coin->is_fixed;
}

static void mark_stale(Algebra *algebra, Variable *variable) {
    if (variable->is_stale) return;
    variable->is_stale = true;
    budget_tick(variable->monomials_using.count + variable->atoms_using.count);
    for (size_t i = 0; i < variable->monomials_using.count; i++) {
        const size_t monomial = variable->monomials_using.items[i];
        algebra->groups.items[monomial / GROUP_SIZE].stale |= (uint64_t)1 << monomial % GROUP_SIZE;
    }
    for (size_t i = 0; i < variable->atoms_using.count; i++)
        mark_stale(algebra, variable->atoms_using.items[i]);
}

void replace_coin(Algebra *algebra, Poly value, Variable *mask, Variable *fresh) {
    const Ring *ring = value.ring;
    const Int unit = poly_coefficient(value, mask->monomial);
    Int inverse = INT_ONE;
    ring_divide(algebra->arena, ring, INT_ONE, unit, &inverse);
    const Poly rest = poly_subtract(algebra, value, poly_term(algebra, ring, mask->monomial, unit));
    mask->definition = poly_keep(
        algebra, poly_scale(algebra, inverse,
                            poly_subtract(algebra, poly_variable(algebra, ring, fresh), rest)));
    PUSH(algebra->arena, algebra->substitutions,
         (Substitution){fresh, mask, poly_keep(algebra, value)});
    fresh->is_fixed = true;
    mark_stale(algebra, mask);
}

void scale_coin(Algebra *algebra, Poly factor, Variable *coin, Variable *fresh) {
    coin->definition =
        poly_keep(algebra, poly_expand(algebra, poly_variable(algebra, factor.ring, fresh),
                                       poly_unit_inverse(algebra, factor)));
    PUSH(algebra->arena, algebra->substitutions,
         (Substitution){fresh, coin, poly_keep(algebra, factor), true});
    fresh->is_scaled = true;
    mark_stale(algebra, coin);
}
