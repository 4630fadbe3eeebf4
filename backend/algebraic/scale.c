// Choosing a mask that multiplies. Scaling any coin by any factor that it is not in is sound; this
// looks for the choice that takes a product apart.
#include "backend/algebraic/algebra.h"

enum { MOST_COINS_TRIED = 16, LONGEST_FACTOR = 256 };

typedef struct {
    Algebra *algebra;
    Owner owner;
    bool (*allowed)(void *, Variable *);
    void *context;
} Scaler;

// A product with bits only selects, and scaling would leave it as it is.
static bool is_worth_removing(const Algebra *algebra, Poly factor, const Variable *coin) {
    Int constant;
    if (poly_is_constant(factor, &constant))
        return coin->is_unit && factor.count && !int_is_one(constant);
    FOR_TERMS(term, factor) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++)
            if (!monomial.factors[i].variable->is_bit) return factor.count <= LONGEST_FACTOR;
    }
    return false;
}

// 0 if the coin will not do. A factor that is never 0 leaves no case apart, and a coin on the whole
// field can go on to mask what is added to it.
static unsigned merit(Algebra *algebra, Poly factor, const Variable *coin) {
    coins_under(algebra, factor);
    if (coin->visited_at == algebra->visit || !is_worth_removing(algebra, factor, coin)) return 0;
    Int constant;
    return 1U + !coin->is_unit + 2U * poly_is_constant(poly_is_nonzero(algebra, factor), &constant);
}

static bool scale_in(const Scaler *scaler, Poly value) {
    Algebra *algebra = scaler->algebra;
    if (!poly_has(algebra, value, WITH_COINS) || !ring_is_field(algebra, value.ring)) return false;
    const VariableVector coins = coins_under(algebra, value);
    Variable *best = NULL;
    unsigned most = 0;
    for (size_t i = coins.count, tried = 0; i-- > 0 && tried < MOST_COINS_TRIED;) {
        Variable *coin = coins.items[i];
        if (coin->owner != scaler->owner || coin->is_scaled ||
            !coin_spans(algebra, coin, value.ring) || !scaler->allowed(scaler->context, coin))
            continue;
        tried++;
        const unsigned own = merit(algebra, poly_quotient(algebra, value, coin->monomial), coin);
        if (own > most) best = coin;
        if (own > most) most = own;
    }
    if (best)
        scale_coin(algebra, poly_quotient(algebra, value, best->monomial), best,
                   (best->is_unit ? unit_coin_new : coin_new)(algebra, scaler->owner, best->size));
    return best != NULL;
}

bool scale_a_product(Algebra *algebra, Poly value, Owner owner, bool (*allowed)(void *, Variable *),
                     void *context) {
    const Scaler scaler = {algebra, owner, allowed, context};
    value = poly_rewrite(algebra, value);
    if (scale_in(&scaler, value)) return true;
    const VariableVector atoms = coins_under(algebra, value);
    for (size_t i = 0; i < atoms.count; i++)
        for (size_t k = 0; !is_reciprocal(atoms.items[i]) && k < atoms.items[i]->operands.count;
             k++)
            if (scale_in(&scaler, atoms.items[i]->operands.items[k])) return true;
    return false;
}
