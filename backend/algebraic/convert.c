// Moving values between rings, and keeping products small.
//
// Where a map between two rings respects sums and products, a polynomial moves term by term.
// Elsewhere its value becomes an ALIAS atom, which is opened again on the way back.
//
// Multiplied out, a deep circuit has exponentially many terms. So the part of a factor that has no
// coins becomes an ALIAS too when it is large. It is made monic and its constant is left outside,
// so that every share of a value gives the same atom as the value itself.
#include "backend/algebraic/algebra.h"
#include "base/budget.h"

enum { LONGEST_MONOMIAL = 8, MOST_TANGLED_TERMS = 200, HIGHEST_BOUNDED_POWER = 64 };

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
    if (poly.ring->kind != RING_INTEGERS && !poly_is_constant(poly, &constant) &&
        !poly_as_variable(algebra, poly)) {
        const bool is_unit =
            poly.count == 1 && poly_is_constant(poly_without_units(algebra, poly), &constant);
        const Int step = poly.count == 1 && poly.ring->kind == RING_MODULAR && !poly.ring->is_bits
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
    return poly_bounds(algebra, poly, &range) && range.integer && rat_sign(range.low) >= 0 &&
           rat_compare(range.high, rat_of_int(ring->size)) < 0;
}

// A narrow word is also a wide one, so long as nothing in it was multiplied but by bits.
static bool widens(const Algebra *algebra, Poly poly) {
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        size_t words = !int_is_one(term.coefficient);
        for (size_t i = 0; i < monomial.count; i++) {
            if (!variable_fits(monomial.factors[i].variable, poly.ring)) return false;
            words += monomial.factors[i].variable->is_bit ? 0 : monomial.factors[i].exponent;
        }
        if (words > 1) return false;
    }
    return true;
}

static bool has_only_integers(const Algebra *algebra, Poly poly) {
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++)
            if (!monomial.factors[i].variable->range.integer) return false;
    }
    return true;
}

bool poly_converts_plainly(Algebra *algebra, Poly poly, const Ring *ring) {
    const Ring *from = poly.ring;
    Int constant;
    if (from == ring || poly_is_constant(poly, &constant) || poly_as_variable(algebra, poly))
        return true;
    if (ring->kind == RING_BINARY)
        return from->is_bits || (from->kind == RING_BINARY &&
                                 int_compare(from->size, ring->size) < 0 && widens(algebra, poly));
    if (ring->kind != RING_MODULAR || from->kind == RING_BINARY) return false;
    return from->kind == RING_INTEGERS
               ? has_only_integers(algebra, poly)
               : int_is_zero(int_mod(algebra->scratch, from->size, ring->size));
}

// Over the bits every variable is a bit.
static Poly variable_in(Algebra *algebra, const Variable *variable, const Ring *ring) {
    if (variable->kind == VARIABLE_ATOM && variable->op == EXPR_ALIAS &&
        poly_converts_plainly(algebra, variable->operands.items[0], ring))
        return poly_convert_whole(algebra, variable->operands.items[0], ring);
    if (!ring->is_bits || variable->is_bit) return poly_variable(algebra, ring, variable);
    const Poly operands[] = {poly_variable(algebra, algebra->integers, variable),
                             poly_constant(algebra, algebra->integers, int_of(2))};
    return poly_variable(algebra, ring, atom_of(algebra, EXPR_MOD, operands, 2));
}

static Poly convert_terms(Algebra *algebra, Poly poly, const Ring *ring) {
    PolyVector terms = {0};
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        Poly product = poly_constant(algebra, ring, term.coefficient);
        for (size_t i = 0; i < monomial.count && product.count; i++) {
            const Factor factor = monomial.factors[i];
            product = poly_multiply(
                algebra, product,
                poly_power(algebra, variable_in(algebra, factor.variable, ring), factor.exponent));
        }
        PUSH(algebra->scratch, terms, product);
    }
    return poly_sum(algebra, ring, terms.items, terms.count);
}

Poly poly_convert(Algebra *algebra, Poly poly, const Ring *ring) {
    Poly spread;
    if (algebra->spreads && ring->kind == RING_BINARY && poly.ring != ring &&
        poly_spread(algebra, poly, ring, &spread))
        return spread;
    return poly_convert_whole(algebra, poly, ring);
}

Poly poly_convert_whole(Algebra *algebra, Poly poly, const Ring *ring) {
    if (poly.ring == ring) return poly;
    if (poly_converts_plainly(algebra, poly, ring)) return convert_terms(algebra, poly, ring);
    if (ring->kind == RING_BINARY && poly_fits(algebra, poly, algebra->bits))
        return poly_convert_whole(algebra, poly_convert(algebra, poly, algebra->bits), ring);
    // A bit and its opposite share an atom.
    if (poly.ring->is_bits && int_is_one(poly_coefficient(poly, 0))) {
        const Poly opposite =
            poly_add(algebra, poly, INT_ONE, poly_constant(algebra, poly.ring, INT_ONE));
        return poly_subtract(algebra, poly_constant(algebra, ring, INT_ONE),
                             poly_convert_whole(algebra, opposite, ring));
    }
    return variable_in(algebra, atom_of(algebra, EXPR_ALIAS, &poly, 1), ring);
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
    for (size_t i = 0; i < count; i++)
        if (!poly_fits(algebra, polys[i], ring)) return algebra->integers;
    return ring;
}

Poly poly_monic(Algebra *algebra, Poly poly, Int *scale) {
    *scale = INT_ONE;
    FOR_TERMS(term, poly) {
        Int inverse;
        if (!term.monomial || !ring_is_unit(algebra->scratch, poly.ring, term.coefficient) ||
            !ring_divide(algebra->arena, poly.ring, INT_ONE, term.coefficient, &inverse))
            continue;
        *scale = term.coefficient;
        return poly_scale(algebra, inverse, poly);
    }
    return poly;
}

static bool is_large(const Algebra *algebra, Poly poly) {
    if (algebra->largest_factor == SIZE_MAX) return false;
    if (poly.count > algebra->largest_factor || poly_length(poly) > algebra->largest_factor)
        return true;
    FOR_TERMS(term, poly)
    if (algebra->monomials.items[term.monomial].count > LONGEST_MONOMIAL) return true;
    return false;
}

// `poly` has no constant term.
static Poly as_factor(Algebra *algebra, Poly poly) {
    if (!algebra->names_coins && algebra->largest_factor != SIZE_MAX &&
        poly_length(poly_part(algebra, poly, MIXED)) > MOST_TANGLED_TERMS)
        halt_with(algebra->halt, HALT_TRY_ANOTHER_WAY, (Span){0},
                  "the masks do not cancel, and the polynomials grow with each product");
    const Poly named = algebra->names_coins ? poly : poly_part(algebra, poly, COIN_FREE);
    if (!is_large(algebra, named)) return poly;
    Int scale;
    const Poly monic = poly_monic(algebra, named, &scale);
    const Poly atom =
        poly_term(algebra, poly.ring, atom_of(algebra, EXPR_ALIAS, &monic, 1)->monomial, scale);
    return algebra->names_coins
               ? atom
               : poly_add(algebra, atom, INT_ONE, poly_part(algebra, poly, WITH_COINS));
}

static Poly poly_square(Algebra *algebra, Poly word) {
    PolyVector squares = {0};
    for (size_t i = 0; i < word.count; i++) {
        const Poly term = {word.ring, 1, word.entries + i};
        PUSH(algebra->scratch, squares, poly_expand(algebra, term, term));
    }
    return poly_sum(algebra, word.ring, squares.items, squares.count);
}

// Squaring is linear in GF(2**k), so a masked circuit squares each share before it multiplies. The
// square of a value that has a name must then be the square of that name.
Poly poly_name_secret(Algebra *algebra, Poly word) {
    const Ring *ring = word.ring;
    if (!algebra->names_secrets || ring->kind != RING_BINARY) return word;
    const Poly secret = poly_without_moves(algebra, poly_part(algebra, word, COIN_FREE));
    if (secret.count < 2)
        return poly_add(algebra, secret, INT_ONE, poly_part(algebra, word, WITH_COINS));
    Poly conjugate = secret;
    size_t root = ring->period + 1; // the power of the conjugate that is the secret again
    for (; root > 1 && !atom_known(algebra, EXPR_ALIAS, &conjugate, 1); root /= 2)
        conjugate = poly_square(algebra, conjugate);
    const Factor name = {atom_of(algebra, EXPR_ALIAS, root > 1 ? &conjugate : &secret, 1),
                         root > ring->period ? 1 : root};
    return poly_add(algebra, poly_term(algebra, ring, monomial_number(algebra, &name, 1), INT_ONE),
                    INT_ONE, poly_part(algebra, word, WITH_COINS));
}

// (a + j)(b + k) = ab + k × a + j × (b + k)
Poly poly_multiply(Algebra *algebra, Poly a, Poly b) {
    Int j, k;
    if (poly_is_constant(a, &j) || poly_is_constant(b, &k)) return poly_expand(algebra, a, b);
    if (algebra->names_secrets && a.ring->kind == RING_BINARY) {
        if (poly_equal(a, b)) return poly_square(algebra, a);
        a = poly_name_secret(algebra, a);
        b = poly_name_secret(algebra, b);
    }
    j = poly_coefficient(a, 0);
    k = poly_coefficient(b, 0);
    a = poly_subtract(algebra, a, poly_term(algebra, a.ring, 0, j));
    const Poly left = as_factor(algebra, a),
               right =
                   as_factor(algebra, poly_subtract(algebra, b, poly_term(algebra, b.ring, 0, k)));
    const Poly product =
        a.ring->is_bits && poly_equal(left, right) ? a : poly_expand(algebra, left, right);
    return poly_cancel_reciprocals(algebra,
                                   poly_add(algebra, poly_add(algebra, product, k, a), j, b));
}

Poly poly_power(Algebra *algebra, Poly base, size_t exponent) {
    if (exponent < 2) return exponent ? base : poly_constant(algebra, base.ring, INT_ONE);
    const Poly half = poly_power(algebra, base, exponent / 2),
               square = poly_multiply(algebra, half, half);
    return exponent % 2 ? poly_multiply(algebra, square, base) : square;
}

static Poly without_factor(Algebra *algebra, const Ring *ring, const TermCursor *term, size_t at) {
    const Monomial monomial = algebra->monomials.items[term->monomial];
    VECTOR(Factor) rest = {0};
    for (size_t i = 0; i < monomial.count; i++)
        if (i != at) PUSH(algebra->scratch, rest, monomial.factors[i]);
    return poly_term(algebra, ring, monomial_number(algebra, rest.items, rest.count),
                     term->coefficient);
}

static bool cancel_in_factor(Algebra *algebra, Poly *poly, const TermCursor *term, size_t at) {
    const Factor factor = algebra->monomials.items[term->monomial].factors[at];
    if (factor.variable->kind != VARIABLE_ATOM || factor.variable->op != EXPR_ALIAS ||
        factor.variable->is_share || factor.exponent > 1 ||
        factor.variable->operands.items[0].ring != poly->ring)
        return false;
    const Poly named = factor.variable->operands.items[0],
               rest = without_factor(algebra, poly->ring, term, at);
    FOR_TERMS(coin, poly_part(algebra, named, LONE_COINS)) {
        const Poly mask = poly_term(algebra, poly->ring, coin.monomial, coin.coefficient),
                   sum = poly_add(algebra, *poly, INT_ONE, poly_expand(algebra, rest, mask));
        if (poly_length(sum) >= poly_length(*poly)) continue;
        const Poly unmasked = poly_multiply(algebra, rest, poly_subtract(algebra, named, mask));
        *poly = poly_subtract(algebra, poly_add(algebra, sum, INT_ONE, unmasked),
                              poly_term(algebra, poly->ring, term->monomial, term->coefficient));
        return true;
    }
    return false;
}

Poly poly_cancel_masks(Algebra *algebra, Poly poly) {
    const Poly tangled = poly_part(algebra, poly, MIXED);
    if (poly_length(tangled) < 2) return poly;
    FOR_TERMS(term, tangled) {
        const size_t count = algebra->monomials.items[term.monomial].count;
        for (size_t at = 0; count > 1 && at < count; at++)
            if (cancel_in_factor(algebra, &poly, &term, at)) return poly;
    }
    return poly;
}
