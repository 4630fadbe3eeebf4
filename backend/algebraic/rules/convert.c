// Moving values between rings. Where a map between two rings respects sums and products, a
// polynomial moves term by term. Elsewhere its value gets a name, which is opened on the way back.
#include "backend/algebraic/rules/rules.h"

// reduce: p over the integers, or modulo n ↦ p modulo m
static bool reduces(const Algebra *algebra, Poly poly, const Ring *ring) {
    const Ring *from = poly.ring;
    return PROVIDED("xor is no sum of numbers", from->kind != RING_BINARY) &&
           PROVIDED("no variable is a fraction", poly_is_integer(algebra, poly)) &&
           PROVIDED("m divides n", int_is_zero(int_mod(algebra->scratch, from->size, ring->size)));
}

bool is_linear_word(const Algebra *algebra, Poly poly) {
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        size_t words = !int_is_one(term.coefficient);
        for (size_t i = 0; i < monomial.count; i++) {
            const Factor factor = monomial.factors[i];
            if (!PROVIDED("the ring cuts no variable short",
                          variable_fits(factor.variable, poly.ring)))
                return false;
            words += factor.variable->is_bit ? 0 : factor.exponent;
        }
        if (!PROVIDED("no two words are multiplied", words <= 1)) return false;
    }
    return true;
}

// widen: p over bits or words ↦ p over wider words
static bool widens(const Algebra *algebra, Poly poly, const Ring *ring) {
    return PROVIDED("its sums are xors", ring_adds_by_xor(poly.ring)) &&
           (poly.ring->is_bits ||
            (int_compare(poly.ring->size, ring->size) < 0 && is_linear_word(algebra, poly)));
}

static bool is_same_in_every_ring(const Algebra *algebra, Poly poly) {
    Int constant;
    return poly_is_constant(poly, &constant) || poly_as_variable(algebra, poly);
}

static bool are_alike_words(const Ring *a, const Ring *b) {
    return a->kind == RING_BINARY && b->kind == RING_BINARY && int_equal(a->size, b->size);
}

bool poly_converts_plainly(Algebra *algebra, Poly poly, const Ring *ring) {
    if (poly.ring == ring || is_same_in_every_ring(algebra, poly) ||
        are_alike_words(poly.ring, ring))
        return true;
    if (ring->kind == RING_BINARY) return widens(algebra, poly, ring);
    return PROVIDED("nothing that was reduced goes back to the integers",
                    ring->kind == RING_MODULAR) &&
           reduces(algebra, poly, ring);
}

// parity: x over the bits ↦ the atom x mod 2, since every variable there must be a bit
static Poly variable_in(const Rules *rules, const Variable *variable, const Ring *ring) {
    Algebra *algebra = rules->algebra;
    if (is_atom(variable, EXPR_ALIAS) &&
        poly_converts_plainly(algebra, variable->operands.items[0], ring))
        return poly_convert_whole(rules, variable->operands.items[0], ring);
    if (!ring->is_bits || PROVIDED("the variable is a bit already", variable->is_bit))
        return poly_variable(algebra, ring, variable);
    const Poly operands[] = {poly_variable(algebra, algebra->integers, variable),
                             poly_of_integer(algebra, int_of(2))};
    return fired(rules, RULE_PARITY,
                 poly_variable(algebra, ring, atom_of(algebra, EXPR_MOD, operands, 2)));
}

static Poly convert_terms(const Rules *rules, Poly poly, const Ring *ring) {
    Algebra *algebra = rules->algebra;
    PolyVector terms = {0};
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        Poly product = poly_constant(algebra, ring, term.coefficient);
        for (size_t i = 0; i < monomial.count && product.count; i++) {
            const Factor factor = monomial.factors[i];
            product = poly_multiply(
                rules, product,
                poly_power(rules, variable_in(rules, factor.variable, ring), factor.exponent));
        }
        PUSH(algebra->scratch, terms, product);
    }
    const Poly sum = poly_sum(algebra, ring, terms.items, terms.count);
    if (is_same_in_every_ring(algebra, poly)) return sum;
    return fired(rules, ring->kind == RING_BINARY ? RULE_WIDEN : RULE_REDUCE, sum);
}

// change-field: a xor b in one field ↦ name(a) xor name(b) in another of that size
// Only products are named, one for each bit of a coefficient, so that like terms still cancel.
static Poly change_field(const Rules *rules, Poly poly, const Ring *field) {
    Algebra *algebra = rules->algebra;
    PolyVector terms = {0};
    FOR_TERMS(term, poly) for (size_t bit = 0; bit < int_bits(term.coefficient); bit++) {
        if (!int_bit(term.coefficient, bit)) continue;
        const Poly part =
            poly_term(algebra, poly.ring, term.monomial, int_power_of_two(algebra->arena, bit));
        PUSH(algebra->scratch, terms,
             PROVIDED("only what is linear is the same in both fields",
                      is_linear_word(algebra, part))
                 ? convert_terms(rules, part, field)
                 : poly_variable(algebra, field, atom_of(algebra, EXPR_ALIAS, &part, 1)));
    }
    return fired(rules, RULE_CHANGE_FIELD, poly_sum(algebra, field, terms.items, terms.count));
}

Poly poly_convert(const Rules *rules, Poly poly, const Ring *ring) {
    Poly spread;
    if (rules->families & RULES_SHIFTING && ring->kind == RING_BINARY &&
        !are_alike_words(poly.ring, ring) && poly_spread(rules, poly, ring, &spread))
        return spread;
    return poly_convert_whole(rules, poly, ring);
}

// opposite: 1 xor b ↦ 1 - b, so that a bit and its opposite share a name
// name: p ↦ the atom whose value is that of p
Poly poly_convert_whole(const Rules *rules, Poly poly, const Ring *ring) {
    Algebra *algebra = rules->algebra;
    if (poly.ring == ring) return poly;
    if (are_alike_words(poly.ring, ring)) return change_field(rules, poly, ring);
    if (poly_converts_plainly(algebra, poly, ring)) return convert_terms(rules, poly, ring);
    if (ring->kind == RING_BINARY &&
        PROVIDED("only a bit goes by way of the bits", poly_fits(algebra, poly, algebra->bits)))
        return poly_convert_whole(rules, poly_convert(rules, poly, algebra->bits), ring);
    if (poly.ring->is_bits && int_is_one(poly_coefficient(poly, 0)))
        return fired(rules, RULE_OPPOSITE,
                     poly_subtract(algebra, poly_constant(algebra, ring, INT_ONE),
                                   poly_convert_whole(rules, poly_opposite(algebra, poly), ring)));
    return fired(rules, RULE_NAME,
                 variable_in(rules, atom_of(algebra, EXPR_ALIAS, &poly, 1), ring));
}

const Ring *word_ring(Algebra *algebra, Int size, const Poly *polys, size_t count) {
    const Ring *usual = ring_of(algebra, RING_BINARY, size), *field = NULL;
    for (size_t i = 0; i < count && algebra->polynomials.count > 1; i++) {
        const Ring *own = polys[i].ring;
        if (own->kind == RING_BINARY && int_equal(own->size, size) &&
            !is_linear_word(algebra, polys[i]) &&
            (!field || int_compare(own->polynomial, field->polynomial) < 0))
            field = own;
    }
    return field ? field : usual;
}

Poly poly_in_usual_ring(const Rules *rules, Poly poly) {
    if (poly.ring->kind != RING_BINARY || rules->algebra->polynomials.count < 2) return poly;
    return poly_convert_whole(rules, poly, word_ring(rules->algebra, poly.ring->size, &poly, 1));
}

// The ring that a value calls for; NULL if any that holds it will do.
static const Ring *own_ring(Algebra *algebra, Poly poly, bool even_if_alone) {
    Int constant;
    if (poly_is_constant(poly, &constant) || poly.ring->is_bits) return NULL;
    const Variable *variable = poly_as_variable(algebra, poly);
    if (!variable) return poly.ring->kind == RING_INTEGERS ? NULL : poly.ring;
    if (!even_if_alone || !variable->is_bounded || !variable->range.integer ||
        !rat_below(variable->range.low, 2) || variable->is_bit)
        return NULL;
    const Int size = int_add(algebra->scratch, variable->range.high.num, INT_ONE);
    return (rat_is_zero(variable->range.low) ? ring_preferred : field_in_use)(algebra, size);
}

const Ring *common_ring(Algebra *algebra, const Poly *polys, size_t count) {
    const Ring *ring = algebra->bits;
    for (int alone = 0; alone < 2; alone++)
        for (size_t i = 0; i < count; i++) {
            const Ring *own = own_ring(algebra, polys[i], alone);
            if (own && int_compare(own->size, ring->size) > 0) ring = own;
        }
    if (ring->kind == RING_BINARY) ring = word_ring(algebra, ring->size, polys, count);
    for (size_t i = 0; i < count; i++)
        if (!PROVIDED("the common ring holds each value", poly_fits(algebra, polys[i], ring)))
            return algebra->integers;
    return ring;
}
