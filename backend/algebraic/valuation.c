// Evaluating polynomials at one point. Each variable remembers its value until the next begins.
#include "backend/algebraic/algebra.h"
#include "base/budget.h"
#include "sem/ir/operators.h"

void valuation_begin(Algebra *algebra) {
    algebra->valuation++;
}

void variable_set(const Algebra *algebra, Variable *variable, Rat value) {
    variable->value = value;
    variable->valued_at = algebra->valuation;
}

Rat operator_value(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    Rat values[3] = {RAT_ZERO, RAT_ZERO, RAT_ZERO}, result;
    if (op == EXPR_MAP) return RAT_ZERO;
    for (size_t i = 0; i < count; i++) values[i] = poly_value(algebra, operands[i]);
    if (op == EXPR_ALIAS) return values[0];
    if (op == EXPR_INVERSE && count == 1)
        return ring_divide(algebra->scratch, operands[0].ring, INT_ONE, values[0].num,
                           &values[1].num)
                   ? values[1]
                   : RAT_ONE;
    const FaultKind fault = operator_form(op) == FORM_TERNARY
                                ? operate_ternary(algebra->scratch, op, values, &result)
                                : operate(algebra->scratch, op, values[0], values[1], &result);
    return fault ? RAT_ZERO : result;
}

Rat variable_value(Algebra *algebra, Variable *variable) {
    if (variable->valued_at == algebra->valuation) return variable->value;
    const Rat value = variable->kind == VARIABLE_ATOM
                          ? operator_value(algebra, variable->op, variable->operands.items,
                                           variable->operands.count)
                      : variable->definition.ring ? poly_value(algebra, variable->definition)
                                                  : RAT_ZERO;
    variable_set(algebra, variable, value);
    return value;
}

static Rat times(Arena *arena, const Ring *ring, Rat a, Rat b) {
    budget_tick(1 + int_bits(a.num) / 64);
    return ring->kind == RING_INTEGERS ? rat_mul(arena, a, b)
                                       : rat_of_int(ring_multiply(arena, ring, a.num, b.num));
}

static Rat factor_value(Algebra *algebra, const Ring *ring, Factor factor) {
    Arena *arena = algebra->scratch;
    Rat base = variable_value(algebra, factor.variable), power = RAT_ONE;
    if (ring->kind != RING_INTEGERS)
        base = rat_of_int(ring_reduce(
            arena, ring, rat_is_integer(base) ? base.num : int_div(arena, base.num, base.den)));
    for (size_t exponent = factor.exponent; exponent > 1; exponent /= 2) {
        if (exponent % 2) power = times(arena, ring, power, base);
        base = times(arena, ring, base, base);
    }
    return times(arena, ring, power, base);
}

Rat poly_value(Algebra *algebra, Poly poly) {
    Arena *arena = algebra->scratch;
    Rat sum = RAT_ZERO;
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        Rat product = rat_of_int(term.coefficient);
        for (size_t i = 0; i < monomial.count && !rat_is_zero(product); i++)
            product = times(arena, poly.ring, product,
                            factor_value(algebra, poly.ring, monomial.factors[i]));
        sum = poly.ring->kind == RING_INTEGERS
                  ? rat_add(arena, sum, product)
                  : rat_of_int(ring_add(arena, poly.ring, sum.num, product.num));
    }
    return sum;
}
