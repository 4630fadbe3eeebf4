// Division in a field. A reciprocal is never 0, so it may scale a coin; and times its operand it is
// 1, or 0 where the operand is. A product of variables that are never 0 is inverted factor by
// factor, so that the inverse of x × r, times r, comes out as the inverse of x.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

Poly poly_is_nonzero(const Rules *rules, Poly poly) {
    return poly_convert(rules, poly_operate_on(rules, EXPR_UNEQUAL, poly, poly_zero(poly.ring)),
                        poly.ring);
}

// The reciprocal of a reciprocal is its operand.
static Poly reciprocal_of(Algebra *algebra, Poly poly) {
    const Variable *alone = poly_as_variable(algebra, poly);
    if (is_reciprocal(alone) &&
        PROVIDED("both reciprocals are in one field", alone->operands.items[0].ring == poly.ring)) {
        const Variable *inverted = poly_as_variable(algebra, alone->operands.items[0]);
        if (inverted &&
            PROVIDED("the inner operand is never 0", is_never_zero(inverted, poly.ring)))
            return alone->operands.items[0];
    }
    return poly_variable(algebra, poly.ring, atom_of(algebra, EXPR_INVERSE, &poly, 1));
}

// reciprocal: 1 / (c × u × f) ↦ (1 / c) × reciprocal(u) × reciprocal(f), where u is never 0
Poly poly_unit_inverse(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    const Ring *field = poly.ring;
    const Monomial units = algebra->monomials.items[poly_common_units(algebra, poly)];
    Int scale, inverse = INT_ONE;
    const Poly rest = poly_monic(algebra, poly_without_units(algebra, poly), &scale);
    const bool is_constant = poly_is_constant(rest, &scale);
    if (!int_is_zero(scale)) ring_divide(algebra->arena, field, INT_ONE, scale, &inverse);
    Poly product = poly_constant(algebra, field, inverse);
    if (!is_constant) product = poly_expand(algebra, product, reciprocal_of(algebra, rest));
    for (size_t i = 0; i < units.count; i++) {
        const Poly base =
            reciprocal_of(algebra, poly_variable(algebra, field, units.factors[i].variable));
        product = poly_expand(algebra, product, poly_power(rules, base, units.factors[i].exponent));
    }
    return fired(rules, RULE_RECIPROCAL, product);
}

Poly poly_inverse(const Rules *rules, Poly poly, Int at_zero) {
    Algebra *algebra = rules->algebra;
    const Poly fallback = poly_constant(algebra, poly.ring, at_zero);
    const Poly change = poly_subtract(algebra, poly_unit_inverse(rules, poly), fallback);
    return poly_add(algebra, fallback, INT_ONE,
                    poly_expand(algebra, poly_is_nonzero(rules, poly), change));
}

// cancel-reciprocal: f × reciprocal(f) ↦ 1 where f is not 0, and 0 where it is
// If `term` belongs to a multiple of the reciprocal times its operand, all of whose terms are in
// the polynomial, that is replaced. The terms that come in have the reciprocal to a lower power.
static bool cancel_reciprocal(const Rules *rules, Poly *poly, const TermCursor *term,
                              const Variable *reciprocal) {
    Algebra *algebra = rules->algebra;
    const Ring *field = poly->ring;
    const Poly operand = reciprocal->operands.items[0];
    if (operand.ring != field) return false;
    const Entry last = operand.entries[operand.count - 1];
    const size_t lead = monomial_product(algebra, field, reciprocal->monomial, last.key),
                 rest = monomial_quotient(algebra, term->monomial, lead);
    Int scale;
    if (rest == SIZE_MAX ||
        !ring_divide(algebra->arena, field, term->coefficient, last.coefficient, &scale))
        return false;
    const Poly factor = poly_term(algebra, field, rest, scale),
               product = poly_expand(algebra, poly_variable(algebra, field, reciprocal), operand),
               others = poly_subtract(algebra, *poly, poly_expand(algebra, factor, product));
    if (others.count + operand.count != poly->count) return false;
    *poly = fired(rules, RULE_CANCEL_RECIPROCAL,
                  poly_add(algebra, others, INT_ONE,
                           poly_expand(algebra, factor, poly_is_nonzero(rules, operand))));
    return true;
}

static bool cancel_one(const Rules *rules, Poly *poly) {
    FOR_TERMS(term, *poly) {
        const Monomial monomial = rules->algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; monomial.count > 1 && i < monomial.count; i++)
            if (is_reciprocal(monomial.factors[i].variable) &&
                cancel_reciprocal(rules, poly, &term, monomial.factors[i].variable))
                return true;
    }
    return false;
}

Poly poly_cancel_reciprocals(const Rules *rules, Poly poly) {
    while (rules->algebra->has_reciprocals && cancel_one(rules, &poly)) continue;
    return poly;
}
