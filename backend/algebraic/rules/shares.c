// Names for masked values, for probing. There nothing with coins is multiplied out, so that a wire
// stays as small as the gates that make it.
#include "backend/algebraic/rules/rules.h"

// share: what an atomic block has masked ↦ its name
// A share that is built up a mask at a time gets one name, not one for each step.
Poly poly_as_share(const Rules *rules, Poly value) {
    Algebra *algebra = rules->algebra;
    Poly opened = value;
    FOR_TERMS(term, poly_part(algebra, value, MIXED)) {
        const Variable *name = monomial_variable(algebra, term.monomial);
        if (is_name_in(name, value.ring))
            opened = poly_add(algebra, opened, term.coefficient,
                              poly_subtract(algebra, name->operands.items[0],
                                            poly_variable(algebra, value.ring, name)));
    }
    if (!poly_has(algebra, opened, LONE_COINS) || poly_has(algebra, opened, MIXED) ||
        poly_length(opened) < 2)
        return value;
    Variable *share = atom_of(algebra, EXPR_ALIAS, &opened, 1);
    share->is_share = true;
    return fired(rules, RULE_SHARE, poly_variable(algebra, value.ring, share));
}

static Poly without_factor(Algebra *algebra, const Ring *ring, const TermCursor *term, size_t at) {
    const Monomial monomial = algebra->monomials.items[term->monomial];
    VECTOR(Factor) rest = {0};
    for (size_t i = 0; i < monomial.count; i++)
        if (i != at) PUSH(algebra->scratch, rest, monomial.factors[i]);
    return poly_term(algebra, ring, monomial_number(algebra, rest.items, rest.count),
                     term->coefficient);
}

static bool cancel_in_factor(const Rules *rules, Poly *poly, const TermCursor *term, size_t at) {
    Algebra *algebra = rules->algebra;
    const Factor factor = algebra->monomials.items[term->monomial].factors[at];
    if (!is_name_in(factor.variable, poly->ring) || factor.variable->is_share ||
        !PROVIDED("the name is not raised to a power", factor.exponent == 1))
        return false;
    const Poly named = factor.variable->operands.items[0],
               rest = without_factor(algebra, poly->ring, term, at);
    FOR_TERMS(coin, poly_part(algebra, named, LONE_COINS)) {
        const Poly mask = poly_term(algebra, poly->ring, coin.monomial, coin.coefficient),
                   sum = poly_add(algebra, *poly, INT_ONE, poly_expand(algebra, rest, mask));
        if (poly_length(sum) >= poly_length(*poly)) continue;
        const Poly unmasked = poly_multiply(rules, rest, poly_subtract(algebra, named, mask));
        *poly = poly_subtract(algebra, poly_add(algebra, sum, INT_ONE, unmasked),
                              poly_term(algebra, poly->ring, term->monomial, term->coefficient));
        return true;
    }
    return false;
}

// cancel-masks: a × name(b + r) - a × r ↦ a × b
Poly poly_cancel_masks(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    const Poly tangled = poly_part(algebra, poly, MIXED);
    if (poly_length(tangled) < 2) return poly;
    FOR_TERMS(term, tangled) {
        const size_t count = algebra->monomials.items[term.monomial].count;
        for (size_t at = 0; count > 1 && at < count; at++)
            if (cancel_in_factor(rules, &poly, &term, at))
                return fired(rules, RULE_CANCEL_MASKS, poly);
    }
    return poly;
}
