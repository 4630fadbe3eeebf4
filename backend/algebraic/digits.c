// Putting a number back together from its digits.
//
// A remainder x mod m is x - m × (x div m), and a quotient of a quotient is one quotient. Once all
// are written so, the bits or limbs of a number, times their place values, cancel down to it.
#include "backend/algebraic/algebra.h"
#include "base/budget.h"

// Each that is opened doubles the terms of its product.
enum { MOST_DIGITS_IN_A_TERM = 4, DEEPEST_DIGIT = 4096 };

// `whole` div `by`, or `whole` mod `by`.
typedef struct {
    Poly whole;
    Int by;
} Division;

typedef struct {
    Algebra *algebra;
    const Ring *ring;
    size_t depth;
} Opener;

static bool is_division(Algebra *algebra, const Variable *atom, ExprKind op, Division *division) {
    if (!atom || atom->kind != VARIABLE_ATOM || atom->op != op) return false;
    Interval range;
    division->whole = atom->operands.items[0];
    poly_bounds(algebra, division->whole, &range);
    return range.integer && poly_is_constant(atom->operands.items[1], &division->by) &&
           int_sign(division->by) > 0;
}

// `bitand` with a constant that is all ones.
static bool is_low_bits(Algebra *algebra, const Variable *atom, Division *division) {
    Int mask;
    Interval range;
    if (atom->op != EXPR_BITAND || !poly_is_constant(atom->operands.items[0], &mask)) return false;
    *division = (Division){atom->operands.items[1], int_add(algebra->scratch, mask, INT_ONE)};
    return int_sign(mask) > 0 && int_is_power_of_two(division->by) &&
           poly_bounds(algebra, division->whole, &range) && range.integer &&
           rat_sign(range.low) >= 0;
}

static bool is_remainder(Algebra *algebra, Poly value, Division *division) {
    const Variable *atom = poly_as_variable(algebra, value);
    if (atom)
        return atom->kind == VARIABLE_ATOM &&
               (atom->op == EXPR_ALIAS
                    ? !poly_as_variable(algebra, atom->operands.items[0]) &&
                          is_remainder(algebra, atom->operands.items[0], division)
                    : is_division(algebra, atom, EXPR_MOD, division) ||
                          is_low_bits(algebra, atom, division));
    if (value.ring->kind != RING_MODULAR || value.ring->is_bits || value.count != 1 ||
        !int_is_one(value.entries->coefficient))
        return false;
    const Variable *whole = monomial_variable(algebra, value.entries->key);
    if (!whole || !whole->range.integer) return false;
    *division = (Division){poly_variable(algebra, algebra->integers, whole), value.ring->size};
    return true;
}

// The image of an integer `whole` div `by`.
static Poly quotient(Opener opener, Poly whole, Int by) {
    Algebra *algebra = opener.algebra;
    Arena *scratch = algebra->scratch;
    Interval range;
    Division inner;
    budget_tick(8);
    if (poly_bounds(algebra, whole, &range) && rat_sign(range.low) >= 0 &&
        rat_compare(range.high, rat_of_int(by)) < 0)
        return (Poly){opener.ring, 0, NULL};
    const bool goes_deeper = opener.depth++ < DEEPEST_DIGIT;
    if (goes_deeper && is_division(algebra, poly_as_variable(algebra, whole), EXPR_DIV, &inner))
        return quotient(opener, inner.whole, int_mul(scratch, inner.by, by));
    if (goes_deeper && is_remainder(algebra, whole, &inner) &&
        int_is_zero(int_mod(scratch, inner.by, by)))
        return poly_add(algebra, quotient(opener, inner.whole, by),
                        ring_reduce(algebra->arena, opener.ring,
                                    int_negate(scratch, int_div(scratch, inner.by, by))),
                        quotient(opener, inner.whole, inner.by));
    if (!int_is_one(by))
        whole = algebra_operate(algebra, EXPR_DIV,
                                (Poly[]){whole, poly_constant(algebra, algebra->integers, by)}, 2);
    return poly_convert(algebra, whole, opener.ring);
}

static Poly open_term(Algebra *algebra, const Ring *ring, const TermCursor *term) {
    const Monomial monomial = algebra->monomials.items[term->monomial];
    Poly product = poly_constant(algebra, ring, term->coefficient);
    size_t digits = 0;
    for (const Factor *factor = monomial.factors;
         factor && factor < monomial.factors + monomial.count; factor++) {
        const Poly value = poly_variable(algebra, algebra->integers, factor->variable);
        Division ignored;
        const bool opens = factor->exponent == 1 &&
                           (is_remainder(algebra, value, &ignored) ||
                            is_division(algebra, factor->variable, EXPR_DIV, &ignored)) &&
                           digits++ < MOST_DIGITS_IN_A_TERM;
        product = poly_expand(
            algebra, product,
            opens ? quotient((Opener){algebra, ring, 0}, value, INT_ONE)
                  : poly_term(algebra, ring, monomial_number(algebra, factor, 1), INT_ONE));
    }
    return product;
}

Poly poly_open_digits(Algebra *algebra, Poly poly) {
    if (poly.ring->kind == RING_BINARY || poly.ring->is_bits) return poly;
    PolyVector terms = {0};
    FOR_TERMS(term, poly) PUSH(algebra->scratch, terms, open_term(algebra, poly.ring, &term));
    return poly_sum(algebra, poly.ring, terms.items, terms.count);
}
