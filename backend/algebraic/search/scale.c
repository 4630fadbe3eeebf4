// Choosing a mask that multiplies. Scaling any coin by any factor that it is not in is sound; this
// looks for the choice that takes a product apart. A sign that a bit picks comes out in any ring.
#include "backend/algebraic/search/masks.h"

enum { MOST_COINS_TRIED = 16, LONGEST_FACTOR = 256 };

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
static unsigned merit(const Rules *rules, Poly factor, const Variable *coin) {
    Algebra *algebra = rules->algebra;
    coins_under(algebra, factor);
    if (!PROVIDED("the coin is nowhere in its factor", coin->visited_at != algebra->visit) ||
        !is_worth_removing(algebra, factor, coin))
        return 0;
    Int constant;
    return 1U + !coin->is_unit + 2U * poly_is_constant(poly_is_nonzero(rules, factor), &constant);
}

// A bit whose product with the coin takes twice the coin's own term away; or NULL.
static const Variable *flipping_bit(Algebra *algebra, Poly value, const Variable *coin) {
    const Ring *ring = value.ring;
    const Poly factor = poly_quotient(algebra, value, coin->monomial);
    const Int wanted = ring_multiply(algebra->scratch, ring, poly_coefficient(factor, 0),
                                     ring_reduce(algebra->scratch, ring, int_of(-2)));
    coins_under(algebra, factor);
    if (coin->visited_at == algebra->visit) return NULL;
    FOR_TERMS(term, factor) {
        const Variable *bit = monomial_variable(algebra, term.monomial);
        if (bit && bit->is_bit && int_equal(term.coefficient, wanted)) return bit;
    }
    return NULL;
}

// One whose coefficient is a unit can go on to mask the rest, so only such a coin is flipped.
static bool flip_in(const Rules *rules, Poly value, MaskChoice choice) {
    Algebra *algebra = rules->algebra;
    const Ring *ring = value.ring;
    if (ring->kind != RING_MODULAR || ring->is_bits || !poly_has(algebra, value, MIXED) ||
        find_mask(algebra, value, choice))
        return false;
    FOR_TERMS(term, poly_part(algebra, value, LONE_COINS)) {
        Variable *coin = monomial_variable(algebra, term.monomial);
        const Variable *bit = coin->owner == choice.owner && coin_fills(coin, ring) &&
                                      ring_is_unit(algebra->scratch, ring, term.coefficient) &&
                                      choice.allows(choice.context, coin)
                                  ? flipping_bit(algebra, value, coin)
                                  : NULL;
        if (!bit) continue;
        flip_coin(rules,
                  poly_add(algebra, poly_constant(algebra, ring, INT_ONE),
                           ring_reduce(algebra->arena, ring, int_of(-2)),
                           poly_variable(algebra, ring, bit)),
                  coin);
        return true;
    }
    return false;
}

static bool scale_in(const Rules *rules, Poly value, MaskChoice choice) {
    Algebra *algebra = rules->algebra;
    if (!poly_has(algebra, value, WITH_COINS) || !ring_is_field(value.ring)) return false;
    const VariableVector coins = coins_under(algebra, value);
    Variable *best = NULL;
    unsigned most = 0;
    for (size_t i = coins.count, tried = 0; i-- > 0 && tried < MOST_COINS_TRIED;) {
        Variable *coin = coins.items[i];
        if (coin->owner != choice.owner || coin->is_scaled ||
            !coin_spans(algebra, coin, value.ring) || !choice.allows(choice.context, coin))
            continue;
        tried++;
        const unsigned own = merit(rules, poly_quotient(algebra, value, coin->monomial), coin);
        if (own > most) best = coin;
        if (own > most) most = own;
    }
    if (best)
        scale_coin(rules, poly_quotient(algebra, value, best->monomial), best,
                   coin_new(algebra, choice.owner, best->size, best->is_unit));
    return best != NULL;
}

bool scale_a_product(const Rules *rules, Poly value, MaskChoice choice) {
    value = poly_rewrite(rules, value);
    if (flip_in(rules, value, choice) || scale_in(rules, value, choice)) return true;
    const VariableVector atoms = coins_under(rules->algebra, value);
    for (size_t i = 0; i < atoms.count; i++)
        for (size_t k = 0; !is_reciprocal(atoms.items[i]) && k < atoms.items[i]->operands.count;
             k++)
            if (scale_in(rules, atoms.items[i]->operands.items[k], choice)) return true;
    return false;
}
