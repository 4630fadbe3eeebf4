// What holds of a value in every run: its bounds, and which of its factors are never 0.
#include "backend/algebraic/poly/algebra.h"
#include "base/budget.h"
#include "base/permutation.h"

enum { HIGHEST_BOUNDED_POWER = 64 };

static bool term_bounds(Algebra *algebra, const TermCursor *term, Interval *range) {
    const Monomial monomial = algebra->monomials.items[term->monomial];
    const Rat coefficient = rat_of_int(term->coefficient);
    *range = (Interval){coefficient, coefficient, true};
    bool bounded = true, integer = true;
    for (size_t i = 0; i < monomial.count; i++) {
        const Factor factor = monomial.factors[i];
        integer &= factor.variable->range.integer;
        bounded &= factor.variable->is_bounded && factor.exponent <= HIGHEST_BOUNDED_POWER;
        for (size_t k = 0; bounded && k < factor.exponent; k++)
            bounded = interval_operate(algebra->scratch, EXPR_MULTIPLY, *range,
                                       factor.variable->range, range);
    }
    range->integer = integer;
    return bounded;
}

bool poly_bounds(Algebra *algebra, Poly poly, Interval *range) {
    Int constant;
    const Variable *alone = poly_as_variable(algebra, poly);
    if (alone && alone->is_bounded) {
        budget_tick(1);
        *range = alone->range;
        return true;
    }
    if (poly.ring->kind != RING_INTEGERS && !poly_is_constant(poly, &constant) && !alone) {
        const bool is_unit =
            poly.count == 1 &&
            PROVIDED("a term that is never 0 has only units",
                     poly_is_constant(poly_without_units(algebra, poly), &constant));
        const Int step =
            PROVIDED("only a single term keeps the factor of its coefficient", poly.count == 1) &&
                    poly.ring->kind == RING_MODULAR && !poly.ring->is_bits
                ? int_gcd(algebra->scratch, poly.entries->coefficient, poly.ring->size)
                : INT_ONE;
        *range = (Interval){rat_of(is_unit),
                            rat_of_int(int_sub(algebra->scratch, poly.ring->size, step)), true};
        return true;
    }
    *range = (Interval){RAT_ZERO, RAT_ZERO, true};
    bool bounded = true, integer = true;
    FOR_TERMS(term, poly) {
        Interval own;
        budget_tick(8);
        bounded = term_bounds(algebra, &term, &own) && bounded &&
                  interval_operate(algebra->scratch, EXPR_ADD, *range, own, range);
        integer &= own.integer;
    }
    range->integer = integer;
    return bounded;
}

bool poly_fits(Algebra *algebra, Poly poly, const Ring *ring) {
    if (poly.ring == ring || poly.ring->is_bits || ring->kind == RING_INTEGERS) return true;
    Interval range;
    return PROVIDED("the value has bounds", poly_bounds(algebra, poly, &range)) &&
           PROVIDED("the value is an integer", range.integer) &&
           PROVIDED("the value is not negative", rat_sign(range.low) >= 0) &&
           PROVIDED("the value is below the size",
                    rat_compare(range.high, rat_of_int(ring->size)) < 0);
}

bool poly_is_integer(const Algebra *algebra, Poly poly) {
    if (poly.ring->kind != RING_INTEGERS) return true;
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++)
            if (!monomial.factors[i].variable->range.integer) return false;
    }
    return true;
}

static bool table_bounds(Algebra *algebra, PolyVector items, Interval *range) {
    bool is_bounded = true, is_integer = true;
    for (size_t i = 0; i < items.count; i++) {
        Interval own;
        is_bounded &= poly_bounds(algebra, items.items[i], &own);
        is_integer &= own.integer;
        *range = i && is_bounded ? interval_hull(*range, own) : own;
    }
    range->integer = is_integer;
    return is_bounded;
}

// The values of an atom about permutations or a group lie from `*least` to just below this. It is 0
// for any other.
static Int end_of_values(Algebra *algebra, const Variable *atom, Rat *least) {
    const Subgroup *group = subgroup_of(algebra, atom);
    *least = rat_of(group || atom->op == EXPR_LOGARITHM);
    if (group) return group->modulus;
    if (atom->op == EXPR_PERMUTED) return int_of_size(order_length(atom));
    if (operator_form(atom->op) != FORM_FORMULA) return INT_ZERO;
    if (atom->op != EXPR_LOGARITHM) return permutation_count(algebra->scratch, order_length(atom));
    for (size_t i = 0;; i++) {
        group = algebra->subgroups.items[i];
        if (int_equal(group->generator, poly_coefficient(atom->operands.items[1], 0)) &&
            int_equal(group->modulus, poly_coefficient(atom->operands.items[2], 0)))
            return group->exponents->size;
    }
}

// Where the operator faults the atom is 0, which each of these ranges allows for.
bool atom_bounds(Algebra *algebra, const Variable *atom, Interval *range) {
    const PolyVector operands = atom->operands;
    const ExprKind op = atom->op;
    assert(operands.count);
    if (op == EXPR_ALIAS || op == EXPR_INDEX) return poly_bounds(algebra, operands.items[0], range);
    if (op == EXPR_TABLE) return table_bounds(algebra, operands, range);
    const Int end = end_of_values(algebra, atom, &range->low);
    if (!int_is_zero(end)) {
        *range = (Interval){range->low, rat_of_int(int_sub(algebra->scratch, end, INT_ONE)), true};
        return true;
    }
    *range = (Interval){RAT_ZERO, RAT_ONE, op != EXPR_MAP};
    if (expr_is_comparison(op) || op == EXPR_AND || op == EXPR_MAP) return op != EXPR_MAP;
    if (is_reciprocal(atom)) {
        *range = (Interval){
            RAT_ONE, rat_of_int(int_sub(algebra->scratch, operands.items[0].ring->size, INT_ONE)),
            true};
        return true;
    }
    Int modulus;
    const bool in_field = op == EXPR_GFMUL || op == EXPR_GFINVERSE;
    if ((in_field || op == EXPR_MOD || op == EXPR_POWMOD || op == EXPR_INVERSE) &&
        poly_is_constant(operands.items[operands.count - 1], &modulus) &&
        PROVIDED("the modulus is positive", int_sign(modulus) > 0)) {
        range->high.num =
            int_sub(algebra->scratch,
                    in_field ? int_power_of_two(algebra->scratch, int_bits(modulus) - 1) : modulus,
                    INT_ONE);
        return true;
    }
    Interval a, b;
    if (operands.count == 2 && poly_bounds(algebra, operands.items[0], &a) &&
        poly_bounds(algebra, operands.items[1], &b) &&
        interval_operate(algebra->scratch, op, a, b, range))
        return true;
    *range = (Interval){RAT_ZERO, RAT_ZERO, operator_traits(op)->gives_integer};
    return false;
}

bool is_never_zero(const Variable *variable, const Ring *ring) {
    return variable->is_bounded &&
           PROVIDED("its least value is above 0", rat_sign(variable->range.low) > 0) &&
           PROVIDED("no value of it is reduced to 0", variable_fits(variable, ring)) &&
           PROVIDED("the ring has no divisors of 0",
                    ring->kind == RING_INTEGERS || ring_is_field(ring));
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
        if (!is_never_zero(factor.variable, poly.ring)) continue;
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
