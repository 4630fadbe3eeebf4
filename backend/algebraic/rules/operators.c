// The language's operators on polynomials. Each is first tried as arithmetic in some ring, then as
// a table over a few bits. The rest become atoms.
#include "backend/algebraic/rules/rules.h"

enum { HIGHEST_POWER = 256, HIGHEST_POWER_OF_A_VARIABLE = 1 << 20 };

// An operand that is a constant or a variable is the same in every ring.
static Poly plain_operand(const Rules *rules, Poly value) {
    Algebra *algebra = rules->algebra;
    const Variable *variable = poly_as_variable(algebra, value);
    if (variable && !is_atom(variable, EXPR_ALIAS))
        return poly_variable(algebra, algebra->integers, variable);
    return variable || poly_is_constant(value, &(Int){0})
               ? poly_convert(rules, value, algebra->integers)
               : poly_in_usual_ring(rules, value);
}

// assumed: a test that the assumption settles ↦ its value
Poly poly_opaque(const Rules *rules, ExprKind op, const Poly *operands, size_t count) {
    Algebra *algebra = rules->algebra;
    Poly own[3], result;
    assert(count <= COUNT_OF(own));
    if (poly_tabulate(rules, op, operands, count, &result)) return result;
    for (size_t i = 0; i < count; i++) own[i] = plain_operand(rules, operands[i]);
    const Variable *atom = atom_of(algebra, op, own, count);
    if (atom->assumed.ring) return fired(rules, RULE_ASSUMED, atom->assumed);
    return poly_of_atom(algebra, atom);
}

Poly poly_as_operand(const Rules *rules, Poly value) {
    return plain_operand(rules, poly_opened(rules->algebra, value));
}

// zero-product: a × b = 0 ↦ a = 0 or b = 0
static Poly test_product(const Rules *rules, const Ring *field, Monomial monomial) {
    Algebra *algebra = rules->algebra;
    Poly none = poly_constant(algebra, algebra->bits, INT_ONE);
    for (size_t i = 0; i < monomial.count; i++) {
        const Variable *factor = monomial.factors[i].variable;
        const Poly value = is_name_in(factor, field) ? factor->operands.items[0]
                                                     : poly_variable(algebra, field, factor);
        none = poly_multiply(rules, none,
                             poly_operate_on(rules, EXPR_UNEQUAL, value, poly_zero(field)));
    }
    return fired(rules, RULE_ZERO_PRODUCT, poly_opposite(algebra, none));
}

// injective: f(a) = f(b) ↦ a = b, for a permutation, or a power in a group of prime order
static bool find_arguments(const Rules *rules, const Poly values[2], Poly arguments[2]) {
    Algebra *algebra = rules->algebra;
    if (!are_items_of_one_order(algebra, values[0], values[1]))
        return find_exponents(rules, values, arguments);
    for (size_t k = 0; k < 2; k++)
        arguments[k] = poly_as_variable(algebra, values[k])->operands.items[1];
    return true;
}

// difference: a = b ↦ (a - b) / u = 0 in a ring that holds both, where u is never 0
static Poly test_equal(const Rules *rules, const Poly operands[2]) {
    Algebra *algebra = rules->algebra;
    Poly arguments[2];
    if (find_arguments(rules, operands, arguments))
        return fired(rules, RULE_INJECTIVE, test_equal(rules, arguments));
    const Ring *ring = common_ring(algebra, operands, 2);
    Poly difference = fired(rules, RULE_DIFFERENCE,
                            poly_subtract(algebra, poly_convert(rules, operands[0], ring),
                                          poly_convert(rules, operands[1], ring)));
    if (ring->is_bits) return poly_opposite(algebra, difference);
    difference = poly_without_units(algebra, poly_unname(rules, difference));
    if (rules->families & RULES_SCALING && difference.count &&
        PROVIDED("the value is one product", difference.count == 1) &&
        PROVIDED("the ring has no divisors of 0", ring_is_field(ring))) {
        const Monomial monomial = algebra->monomials.items[difference.entries->key];
        if (monomial.count > 1 || (monomial.count && is_name_in(monomial.factors->variable, ring)))
            return test_product(rules, ring, monomial);
    }
    Int scale;
    return poly_opaque(
        rules, EXPR_EQUAL,
        (Poly[]){poly_monic(algebra, difference, &scale), poly_zero(algebra->integers)}, 2);
}

// All six come down to `=` and `<`.
static Poly compare(const Rules *rules, ExprKind op, const Poly operands[2]) {
    const bool swapped = op == EXPR_GREATER || op == EXPR_AT_MOST;
    const bool negated = op == EXPR_UNEQUAL || op == EXPR_AT_MOST || op == EXPR_AT_LEAST;
    const Poly test =
        op == EXPR_EQUAL || op == EXPR_UNEQUAL
            ? test_equal(rules, operands)
            : poly_opaque(rules, EXPR_LESS, (Poly[]){operands[swapped], operands[!swapped]}, 2);
    return negated ? poly_opposite(rules->algebra, test) : test;
}

// modulo: x**n mod m ↦ the n-th power of x in the ring modulo m; and either alone
static Poly operate_modulo(const Rules *rules, ExprKind op, const Poly *operands, size_t count) {
    Algebra *algebra = rules->algebra;
    Int modulus = INT_ZERO, exponent = INT_ONE;
    const bool has_modulus =
        op == EXPR_POWER || (poly_is_constant(operands[count - 1], &modulus) &&
                             PROVIDED("the modulus is above 1", int_compare(modulus, INT_ONE) > 0));
    const bool is_one_term =
        rules->families & RULES_UNNAMING && poly_as_variable(algebra, operands[0]);
    const bool has_exponent =
        op == EXPR_MOD ||
        (PROVIDED("the exponent is a constant", poly_is_constant(operands[1], &exponent)) &&
         int_below(exponent, is_one_term ? HIGHEST_POWER_OF_A_VARIABLE : HIGHEST_POWER));
    if (!has_modulus || !has_exponent || !poly_is_integer(algebra, operands[0]))
        return poly_opaque(rules, op, operands, count);
    const Ring *ring =
        op == EXPR_POWER ? algebra->integers : ring_of(algebra, RING_MODULAR, modulus);
    return fired(
        rules, RULE_MODULO,
        poly_power(rules, poly_convert(rules, operands[0], ring), (size_t)int_small(exponent)));
}

static Poly invert(const Rules *rules, const Poly *operands, size_t count) {
    if (count == 1) return poly_inverse(rules, operands[0], INT_ONE);
    Int modulus;
    const Ring *field = rules->families & RULES_EXPANDING &&
                                poly_is_integer(rules->algebra, operands[0]) &&
                                poly_is_constant(operands[1], &modulus)
                            ? field_in_use(rules->algebra, modulus)
                            : NULL;
    return field && PROVIDED("'inverse' is modulo a number", field->kind == RING_MODULAR)
               ? poly_inverse(rules, poly_convert(rules, operands[0], field), INT_ZERO)
               : poly_opaque(rules, EXPR_INVERSE, operands, count);
}

static Poly operate_on_integers(const Rules *rules, ExprKind op, const Poly operands[2]) {
    Algebra *algebra = rules->algebra;
    if (op == EXPR_MULTIPLY && operands[0].ring->is_bits && operands[1].ring->is_bits)
        return poly_multiply(rules, operands[0], operands[1]);
    const Poly a = poly_convert(rules, operands[0], algebra->integers),
               b = poly_convert(rules, operands[1], algebra->integers);
    return op == EXPR_MULTIPLY ? poly_multiply(rules, a, b)
                               : poly_add(algebra, a, int_of(op == EXPR_ADD ? 1 : -1), b);
}

Poly poly_operate(const Rules *rules, ExprKind op, const Poly *operands, size_t count) {
    Algebra *algebra = rules->algebra;
    Poly power;
    if ((op == EXPR_POWMOD || (op == EXPR_INVERSE && count == 2)) &&
        operate_in_group(rules, op, operands, count, &power))
        return power;
    switch (op) {
    case EXPR_ALIAS: return operands[0];
    case EXPR_TABLE: return poly_table(rules, operands, count);
    case EXPR_INDEX: {
        const Variable *table = poly_as_variable(algebra, operands[0]);
        return table->is_plain
                   ? poly_entry(rules, operands[0], operands[1])
                   : poly_item(rules, table->operands.items, table->operands.count, operands[1]);
    }
    case EXPR_PERMUTED:
    case EXPR_COMPOSED:
    case EXPR_INVERTED:
    case EXPR_ARRANGED: return operate_on_orders(rules, op, operands, count);
    case EXPR_AND: return poly_conjoin(rules, operands, count);
    case EXPR_MAP:
        return poly_variable(algebra, algebra->integers, atom_of(algebra, op, operands, count));
    case EXPR_NEGATE:
        return poly_scale(algebra, int_of(-1), poly_convert(rules, operands[0], algebra->integers));
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_MULTIPLY: return operate_on_integers(rules, op, operands);
    case EXPR_XOR:
    case EXPR_BITAND:
    case EXPR_BITOR:
    case EXPR_MIN:
    case EXPR_MAX: return poly_in_usual_ring(rules, operate_bitwise(rules, op, operands));
    case EXPR_GFMUL:
    case EXPR_GFINVERSE:
        return poly_in_usual_ring(rules, operate_in_field(rules, op, operands, count));
    case EXPR_INVERSE: return invert(rules, operands, count);
    case EXPR_MOD:
    case EXPR_POWER:
    case EXPR_POWMOD: return operate_modulo(rules, op, operands, count);
    default:
        return expr_is_comparison(op) ? compare(rules, op, operands)
                                      : poly_opaque(rules, op, operands, count);
    }
}

Poly poly_operate_on(const Rules *rules, ExprKind op, Poly a, Poly b) {
    return poly_operate(rules, op, (Poly[]){a, b}, 2);
}

Poly poly_of_value(const Rules *rules, Rat value) {
    Algebra *algebra = rules->algebra;
    const Poly numerator =
        poly_constant(algebra, rat_below(value, 2) ? algebra->bits : algebra->integers, value.num);
    if (rat_is_integer(value)) return numerator;
    return poly_operate_on(rules, EXPR_DIVIDE, numerator, poly_of_integer(algebra, value.den));
}
