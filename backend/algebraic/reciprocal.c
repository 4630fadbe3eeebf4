// Division in a field. A reciprocal is never 0, so it may scale a coin; and times its operand it is
// 1, or 0 where the operand is. A product of variables that are never 0 is inverted factor by
// factor, so that the inverse of x × r, times r, comes out as the inverse of x.
#include "backend/algebraic/algebra.h"
#include "base/budget.h"

static bool is_never_zero(Algebra *algebra, const Variable *variable, const Ring *ring) {
    return variable->is_bounded && rat_sign(variable->range.low) > 0 &&
           variable_fits(variable, ring) &&
           (ring->kind == RING_INTEGERS || ring_is_field(algebra, ring));
}

static size_t exponent_in(Monomial monomial, const Variable *variable) {
    for (size_t i = 0; i < monomial.count; i++)
        if (monomial.factors[i].variable == variable) return monomial.factors[i].exponent;
    return 0;
}

size_t poly_common_units(Algebra *algebra, Poly poly) {
    TermCursor first = {.poly = poly};
    if (!next_term(&first)) return 0;
    const Monomial monomial = algebra->monomials.items[first.monomial];
    VECTOR(Factor) common = {0};
    for (size_t i = 0; i < monomial.count; i++) {
        Factor factor = monomial.factors[i];
        if (!is_never_zero(algebra, factor.variable, poly.ring)) continue;
        budget_tick(poly.count);
        FOR_TERMS(term, poly) {
            const size_t own =
                exponent_in(algebra->monomials.items[term.monomial], factor.variable);
            if (own < factor.exponent) factor.exponent = own;
        }
        if (factor.exponent) PUSH(algebra->scratch, common, factor);
    }
    return monomial_number(algebra, common.items, common.count);
}

Poly poly_without_units(Algebra *algebra, Poly poly) {
    const size_t units = poly_common_units(algebra, poly);
    return units ? poly_quotient(algebra, poly, units) : poly;
}

Poly poly_is_nonzero(Algebra *algebra, Poly poly) {
    const Poly bit =
        algebra_operate(algebra, EXPR_UNEQUAL, (Poly[]){poly, {poly.ring, 0, NULL}}, 2);
    return poly_convert(algebra, bit, poly.ring);
}

static Poly reciprocal_of(Algebra *algebra, Poly poly) {
    const Variable *alone = poly_as_variable(algebra, poly);
    if (alone && is_reciprocal(alone) && alone->operands.items[0].ring == poly.ring) {
        const Variable *inverted = poly_as_variable(algebra, alone->operands.items[0]);
        if (inverted && is_never_zero(algebra, inverted, poly.ring))
            return alone->operands.items[0];
    }
    algebra->has_reciprocals = true;
    return poly_variable(algebra, poly.ring, atom_of(algebra, EXPR_INVERSE, &poly, 1));
}

Poly poly_unit_inverse(Algebra *algebra, Poly poly) {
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
        product =
            poly_expand(algebra, product, poly_power(algebra, base, units.factors[i].exponent));
    }
    return product;
}

Poly poly_inverse(Algebra *algebra, Poly poly, Int at_zero) {
    const Poly fallback = poly_constant(algebra, poly.ring, at_zero);
    const Poly change = poly_subtract(algebra, poly_unit_inverse(algebra, poly), fallback);
    return poly_add(algebra, fallback, INT_ONE,
                    poly_expand(algebra, poly_is_nonzero(algebra, poly), change));
}

// If `term` belongs to a multiple of the reciprocal times its operand, all of whose terms are in
// the polynomial, that is replaced. The terms that come in have the reciprocal to a lower power.
static bool cancel_reciprocal(Algebra *algebra, Poly *poly, const TermCursor *term,
                              const Variable *reciprocal) {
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
    *poly = poly_add(algebra, others, INT_ONE,
                     poly_expand(algebra, factor, poly_is_nonzero(algebra, operand)));
    return true;
}

static bool cancel_one(Algebra *algebra, Poly *poly) {
    FOR_TERMS(term, *poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; monomial.count > 1 && i < monomial.count; i++)
            if (is_reciprocal(monomial.factors[i].variable) &&
                cancel_reciprocal(algebra, poly, &term, monomial.factors[i].variable))
                return true;
    }
    return false;
}

Poly poly_cancel_reciprocals(Algebra *algebra, Poly poly) {
    while (algebra->has_reciprocals && cancel_one(algebra, &poly)) continue;
    return poly;
}
