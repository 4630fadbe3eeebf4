// Any function of a few bits is a polynomial in them, which its table of values gives.
#include "backend/algebraic/rules/rules.h"

enum { MOST_BITS_TABULATED = 6 };

static bool list_bits(Algebra *algebra, Poly poly, VariableVector *bits) {
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++) {
            Variable *variable = monomial.factors[i].variable;
            size_t at = 0;
            while (at < bits->count && bits->items[at] != variable) at++;
            if (!PROVIDED("a table is over bits", variable->is_bit) || at == MOST_BITS_TABULATED)
                return false;
            if (at == bits->count) PUSH(algebra->scratch, *bits, variable);
        }
    }
    return true;
}

// The Möbius transform turns the table into the coefficients of products of the bits.
static Poly from_table(const Rules *rules, VariableVector bits, Int *table) {
    Algebra *algebra = rules->algebra;
    const size_t rows = (size_t)1 << bits.count;
    const Ring *ring = algebra->bits;
    for (size_t row = 0; row < rows; row++)
        if (!PROVIDED("the bits hold the table's values", int_below(table[row], 2)))
            ring = algebra->integers;
    for (size_t bit = 1; bit < rows; bit <<= 1)
        for (size_t row = 0; row < rows; row++)
            if (row & bit) table[row] = int_sub(algebra->scratch, table[row], table[row ^ bit]);
    Poly sum = poly_zero(algebra->integers);
    for (size_t row = 0; row < rows; row++) {
        Poly term = poly_of_integer(algebra, table[row]);
        for (size_t i = 0; i < bits.count; i++)
            if (row >> i & 1)
                term = poly_expand(algebra, term, poly_variable(algebra, sum.ring, bits.items[i]));
        sum = poly_add(algebra, sum, INT_ONE, term);
    }
    return poly_convert(rules, sum, ring);
}

// tabulate: f(a few bits) ↦ the one polynomial in them that has its values
bool poly_tabulate(const Rules *rules, ExprKind op, const Poly *operands, size_t count,
                   Poly *result) {
    assert(count <= 3);
    Algebra *algebra = rules->algebra;
    VariableVector bits = {0};
    Poly own[3];
    for (size_t i = 0; i < count; i++) {
        own[i] = operands[i].ring->is_bits ? poly_convert(rules, operands[i], algebra->integers)
                                           : operands[i];
        if (!list_bits(algebra, own[i], &bits)) return false;
    }
    Int table[1 << MOST_BITS_TABULATED];
    for (size_t row = 0; row < (size_t)1 << bits.count; row++) {
        valuation_begin(algebra);
        for (size_t i = 0; i < bits.count; i++)
            variable_set(algebra, bits.items[i], rat_of_size(row >> i & 1));
        const Rat value = operator_value(algebra, op, own, count);
        if (!PROVIDED("a table has no fractions", rat_is_integer(value))) return false;
        table[row] = value.num;
    }
    *result = fired(rules, RULE_TABULATE, from_table(rules, bits, table));
    return true;
}
