// Operators on words: those that go bit by bit, and those of GF(2**k).
#include "backend/algebraic/rules/rules.h"

enum { MOST_TERMS_DISTRIBUTED = 1024, WIDEST_FIELD_INVERTED = 16 };

// The narrowest words that hold both; NULL if they may not be natural numbers.
static const Ring *ring_for_both(Algebra *algebra, const Poly operands[2]) {
    size_t width = 1;
    for (size_t i = 0; i < 2; i++) {
        Interval range;
        if (operands[i].ring->is_bits) continue;
        if (!PROVIDED("a word has bounds", poly_bounds(algebra, operands[i], &range)) ||
            !PROVIDED("a word is an integer", range.integer) ||
            !PROVIDED("a word is not negative", rat_sign(range.low) >= 0))
            return NULL;
        const size_t own = int_bits(int_div(algebra->scratch, range.high.num, range.high.den));
        if (own > width) width = own;
    }
    return width == 1 ? algebra->bits
                      : word_ring(algebra, int_power_of_two(algebra->scratch, width), operands, 2);
}

// distribute: bitand(a xor b, c) ↦ bitand(a, c) xor bitand(b, c), and bitand(a, a) ↦ a
static Poly distribute(const Rules *rules, Poly a, Poly b) {
    Algebra *algebra = rules->algebra;
    PolyVector terms = {0};
    FOR_TERMS(left, a) FOR_TERMS(right, b) {
        const Poly pair[] = {poly_term(algebra, a.ring, left.monomial, left.coefficient),
                             poly_term(algebra, a.ring, right.monomial, right.coefficient)};
        const bool swapped = left.monomial > right.monomial;
        const Poly term =
            PROVIDED("only equal terms are their own bitand", poly_equal(pair[0], pair[1]))
                ? pair[0]
                : poly_opaque(rules, EXPR_BITAND, (Poly[]){pair[swapped], pair[!swapped]}, 2);
        PUSH(algebra->scratch, terms, poly_convert(rules, term, a.ring));
    }
    return fired(rules, RULE_DISTRIBUTE, poly_sum(algebra, a.ring, terms.items, terms.count));
}

// disjoint: bitand(a, b) ↦ 0
static Poly conjoin(const Rules *rules, Poly a, Poly b) {
    if (a.ring->is_bits) return poly_multiply(rules, a, b);
    if (rules->families & RULES_SHIFTING &&
        PROVIDED("the words share no bit", polys_share_no_bit(rules->algebra, a, b)))
        return fired(rules, RULE_DISJOINT, poly_zero(a.ring));
    Int constant;
    if (!poly_is_constant(a, &constant) && !poly_is_constant(b, &constant)) {
        a = poly_name_secret(rules, a);
        b = poly_name_secret(rules, b);
    }
    if (rules->families & RULES_EXPANDING && a.count * b.count <= MOST_TERMS_DISTRIBUTED)
        return distribute(rules, a, b);
    return poly_convert(rules, poly_opaque(rules, EXPR_BITAND, (Poly[]){a, b}, 2), a.ring);
}

// xor: a xor b ↦ a + b among words, and bitor(a, b) ↦ a + b + bitand(a, b)
Poly operate_bitwise(const Rules *rules, ExprKind op, const Poly operands[2]) {
    Algebra *algebra = rules->algebra;
    const Ring *ring = ring_for_both(algebra, operands);
    if (!ring || ((op == EXPR_MIN || op == EXPR_MAX) &&
                  !PROVIDED("min and max go bit by bit only on bits", ring->is_bits)))
        return poly_opaque(rules, op, operands, 2);
    const Poly a = poly_convert(rules, operands[0], ring),
               b = poly_convert(rules, operands[1], ring);
    if (op == EXPR_BITAND || op == EXPR_MIN) return conjoin(rules, a, b);
    const Poly sum = fired(rules, RULE_XOR, poly_add(algebra, a, INT_ONE, b));
    return op == EXPR_XOR ? sum : poly_add(algebra, sum, INT_ONE, conjoin(rules, a, b));
}

// field: gfmul(a, b, m) ↦ a × b in the field of m, and gfinverse(a, m) ↦ a**(2**k - 2), which is
// how masked circuits compute it
Poly operate_in_field(const Rules *rules, ExprKind op, const Poly *operands, size_t count) {
    assert(count == (op == EXPR_GFMUL ? 3 : 2));
    Algebra *algebra = rules->algebra;
    const Int polynomial = poly_coefficient(operands[count - 1], 0);
    const size_t degree = int_bits(polynomial) - 1;
    const Ring *field = degree > 1 ? binary_field(algebra, polynomial) : NULL;
    if (!field || !poly_fits(algebra, operands[0], field) ||
        (count == 3 && !poly_fits(algebra, operands[1], field)))
        return poly_opaque(rules, op, operands, count);
    Poly a = poly_convert(rules, operands[0], field);
    if (op == EXPR_GFMUL)
        return fired(rules, RULE_FIELD,
                     poly_multiply(rules, a, poly_convert(rules, operands[1], field)));
    a = poly_name_secret(rules, a);
    if (degree > WIDEST_FIELD_INVERTED && rules->families & RULES_EXPANDING)
        return poly_inverse(rules, a, INT_ZERO);
    if (degree > WIDEST_FIELD_INVERTED || a.count > 1)
        return poly_opaque(rules, op, operands, count);
    return fired(rules, RULE_FIELD, poly_power(rules, a, ((size_t)1 << degree) - 2));
}
