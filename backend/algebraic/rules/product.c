// Products, kept small. Multiplied out, a deep circuit has exponentially many terms.
#include "backend/algebraic/rules/rules.h"

enum {
    LONGEST_MONOMIAL = 8,
    MOST_TANGLED_TERMS = 200,
    LARGEST_GUARD = 16,
    LARGEST_CHECK = 1 << 14
};

// Where tests are followed, what is made of a few of them stays in the open.
static bool is_large(const Rules *rules, Poly poly) {
    if (rules->largest_factor == SIZE_MAX) return false;
    const size_t largest = rules->families & RULES_UNNAMING && poly.ring->is_bits
                               ? LARGEST_GUARD
                               : rules->largest_factor;
    if (poly.count > largest || poly_length(poly) > largest) return true;
    FOR_TERMS(term, poly) {
        if (rules->algebra->monomials.items[term.monomial].count > LONGEST_MONOMIAL) return true;
    }
    return false;
}

// A long check may be multiplied by its guard, or by its challenge.
static void require_untangled(const Rules *rules, Poly factor, Poly other) {
    Algebra *algebra = rules->algebra;
    if (rules->families & RULES_PROBING || rules->largest_factor == SIZE_MAX) return;
    if (rules->families & RULES_UNNAMING &&
        (poly_length(other) <= 2 || poly_length(factor) * poly_length(other) <= LARGEST_CHECK))
        return;
    if (poly_length(poly_part(algebra, factor, MIXED)) > MOST_TANGLED_TERMS)
        halt_with(algebra->halt, HALT_TRY_ANOTHER_WAY, (Span){0},
                  "the masks do not cancel, and the polynomials grow with each product");
}

// The terms that have coins only under atoms, as the digits of a masked word do.
static Poly without_bare_coins(Algebra *algebra, Poly poly) {
    PolyVector terms = {0};
    PUSH(algebra->scratch, terms, poly_part(algebra, poly, COIN_FREE));
    FOR_TERMS(term, poly_part(algebra, poly, MIXED)) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        size_t i = 0;
        while (i < monomial.count && monomial.factors[i].variable->kind != VARIABLE_COIN) i++;
        if (i == monomial.count)
            PUSH(algebra->scratch, terms,
                 poly_term(algebra, poly.ring, term.monomial, term.coefficient));
    }
    return poly_sum(algebra, poly.ring, terms.items, terms.count);
}

static Poly part_to_name(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    const bool is_bit = poly.ring->is_bits;
    if (rules->families & RULES_PROBING ||
        (rules->families & RULES_UNNAMING && is_bit &&
         poly_length(poly_part(algebra, poly, MIXED)) > LARGEST_GUARD)) // many tests
        return poly;
    return rules->families & RULES_ARRANGING && is_bit ? without_bare_coins(algebra, poly)
                                                       : poly_part(algebra, poly, COIN_FREE);
}

// name-factor: u × f + c, for a large monic f without coins ↦ u × name(f) + c
// name-coins: the same for an f that has coins
// `poly` has no constant term, so every share of a value gives the same name as the value itself.
static Poly as_factor(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    const Poly named = part_to_name(rules, poly);
    if (!is_large(rules, named)) return poly;
    Int scale;
    const Poly monic = poly_monic(algebra, named, &scale);
    const Poly name =
        poly_term(algebra, poly.ring, atom_of(algebra, EXPR_ALIAS, &monic, 1)->monomial, scale);
    return fired(rules, poly_has(algebra, named, WITH_COINS) ? RULE_NAME_COINS : RULE_NAME_FACTOR,
                 poly_add(algebra, name, INT_ONE, poly_subtract(algebra, poly, named)));
}

// (a + j)(b + k) = ab + k × a + j × (b + k)
// bit-square: a × a ↦ a
Poly poly_multiply(const Rules *rules, Poly a, Poly b) {
    assert(a.ring == b.ring);
    Algebra *algebra = rules->algebra;
    Int j, k;
    if (poly_is_constant(a, &j) || poly_is_constant(b, &k))
        return poly_merge_powers(rules, poly_expand(algebra, a, b));
    if (rules->families & RULES_FIELDS && poly_equal(a, b) &&
        PROVIDED("squaring is linear only under xor", a.ring->kind == RING_BINARY))
        return poly_square(rules, a);
    a = poly_name_secret(rules, poly_beside_test(rules, a, b));
    b = poly_name_secret(rules, poly_beside_test(rules, b, a));
    require_untangled(rules, a, b);
    require_untangled(rules, b, a);
    j = poly_coefficient(a, 0);
    k = poly_coefficient(b, 0);
    a = poly_subtract(algebra, a, poly_term(algebra, a.ring, 0, j));
    const Poly left = as_factor(rules, a),
               right =
                   as_factor(rules, poly_subtract(algebra, b, poly_term(algebra, b.ring, 0, k)));
    const Poly product =
        poly_equal(left, right) && PROVIDED("only a bit is its own square", a.ring->is_bits)
            ? fired(rules, RULE_BIT_SQUARE, a)
            : poly_expand(algebra, left, right);
    if (rules->families & RULES_ARRANGING && a.ring->is_bits) { // a carry then stays short
        a = left;
        b = poly_add(algebra, right, INT_ONE, poly_term(algebra, b.ring, 0, k));
    }
    const Poly whole = poly_add(algebra, poly_add(algebra, product, k, a), j, b);
    return poly_merge_powers(rules, poly_cancel_reciprocals(rules, whole));
}

Poly poly_power(const Rules *rules, Poly base, size_t exponent) {
    if (exponent < 2) return exponent ? base : poly_constant(rules->algebra, base.ring, INT_ONE);
    const Poly half = poly_power(rules, base, exponent / 2),
               square = poly_multiply(rules, half, half);
    return exponent % 2 ? poly_multiply(rules, square, base) : square;
}
