// Putting a number back together from its digits. Once all are opened, the bits or limbs of a
// number, times their place values, cancel down to it.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

// Each that is opened doubles the terms of its product.
enum { MOST_DIGITS_IN_A_TERM = 4, DEEPEST_DIGIT = 4096 };

// `whole` div `by`, or `whole` mod `by`.
typedef struct {
    Poly whole;
    Int by;
} Division;

typedef struct {
    const Rules *rules;
    const Ring *ring;
    size_t depth;
} Opener;

static bool is_division(Algebra *algebra, const Variable *atom, ExprKind op, Division *division) {
    if (!is_atom(atom, op)) return false;
    division->whole = atom->operands.items[0];
    return poly_is_integer(algebra, division->whole) &&
           poly_is_constant(atom->operands.items[1], &division->by) &&
           PROVIDED("the divisor is positive", int_sign(division->by) > 0);
}

// `bitand` with a constant that is all ones.
static bool is_low_bits(Algebra *algebra, const Variable *atom, Division *division) {
    Int mask;
    Interval range;
    if (atom->op != EXPR_BITAND || !poly_is_constant(atom->operands.items[0], &mask)) return false;
    *division = (Division){atom->operands.items[1], int_add(algebra->scratch, mask, INT_ONE)};
    return int_sign(mask) > 0 &&
           PROVIDED("the mask is all ones", int_is_power_of_two(division->by)) &&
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
    if (value.ring->kind != RING_MODULAR || value.ring->is_bits || !value.count ||
        !PROVIDED("it is of one term", value.count == 1) ||
        !PROVIDED("it is of the variable itself", int_is_one(value.entries->coefficient)))
        return false;
    const Variable *whole = monomial_variable(algebra, value.entries->key);
    if (!whole || !whole->range.integer) return false;
    *division = (Division){poly_variable(algebra, algebra->integers, whole), value.ring->size};
    return true;
}

// The image of an integer `whole` div `by`.
static Poly quotient(Opener opener, Poly whole, Int by) {
    const Rules *rules = opener.rules;
    Algebra *algebra = rules->algebra;
    Arena *scratch = algebra->scratch;
    Interval range;
    Division inner;
    budget_tick(8);
    if (poly_bounds(algebra, whole, &range) &&
        PROVIDED("a quotient of 0 needs a natural number", rat_sign(range.low) >= 0) &&
        PROVIDED("a quotient of 0 needs a small number",
                 rat_compare(range.high, rat_of_int(by)) < 0))
        return poly_zero(opener.ring);
    const bool goes_deeper = opener.depth++ < DEEPEST_DIGIT;
    if (goes_deeper && is_division(algebra, poly_as_variable(algebra, whole), EXPR_DIV, &inner))
        return quotient(opener, inner.whole, int_mul(scratch, inner.by, by));
    if (goes_deeper && is_remainder(algebra, whole, &inner) &&
        PROVIDED("the divisor divides the modulus", int_is_zero(int_mod(scratch, inner.by, by))))
        return poly_add(algebra, quotient(opener, inner.whole, by),
                        ring_reduce(algebra->arena, opener.ring,
                                    int_negate(scratch, int_div(scratch, inner.by, by))),
                        quotient(opener, inner.whole, inner.by));
    if (!int_is_one(by))
        whole = poly_operate_on(rules, EXPR_DIV, whole, poly_of_integer(algebra, by));
    return poly_convert(rules, whole, opener.ring);
}

static Poly open_term(const Rules *rules, const Ring *ring, const TermCursor *term) {
    Algebra *algebra = rules->algebra;
    const Monomial monomial = algebra->monomials.items[term->monomial];
    Poly product = poly_constant(algebra, ring, term->coefficient);
    size_t digits = 0;
    for (const Factor *factor = monomial.factors;
         factor && factor < monomial.factors + monomial.count; factor++) {
        const Poly value = poly_variable(algebra, algebra->integers, factor->variable);
        Division ignored;
        const bool opens = PROVIDED("the digit is not raised to a power", factor->exponent == 1) &&
                           (is_remainder(algebra, value, &ignored) ||
                            is_division(algebra, factor->variable, EXPR_DIV, &ignored)) &&
                           digits++ < MOST_DIGITS_IN_A_TERM;
        product = poly_expand(
            algebra, product,
            opens ? fired(rules, RULE_DIGITS, quotient((Opener){rules, ring, 0}, value, INT_ONE))
                  : poly_term(algebra, ring, monomial_number(algebra, factor, 1), INT_ONE));
    }
    return product;
}

// digits: x mod m ↦ x - m × (x div m), and x div a div b ↦ x div (a × b)
Poly poly_open_digits(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    if (poly.ring->is_bits || !PROVIDED("xor has no place values", poly.ring->kind != RING_BINARY))
        return poly;
    PolyVector terms = {0};
    FOR_TERMS(term, poly) PUSH(algebra->scratch, terms, open_term(rules, poly.ring, &term));
    return poly_sum(algebra, poly.ring, terms.items, terms.count);
}

Poly poly_digit(const Rules *rules, Poly whole, Int place, Int size) {
    Algebra *algebra = rules->algebra;
    if (!int_is_zero(place))
        whole = poly_operate_on(rules, EXPR_DIV, whole, poly_of_integer(algebra, place));
    return int_is_zero(size)
               ? whole
               : poly_operate_on(rules, EXPR_MOD, whole, poly_of_integer(algebra, size));
}

// A term that is a multiple of what poly_digit gives.
typedef struct {
    Poly whole;
    Int place, size, coefficient;
    size_t monomial;
} Digit;

static bool is_digit(Algebra *algebra, const TermCursor *term, Digit *digit) {
    const Variable *variable = monomial_variable(algebra, term->monomial);
    if (!variable || variable->kind != VARIABLE_ATOM) return false;
    Division low = {poly_variable(algebra, algebra->integers, variable), INT_ZERO}, high;
    Division found;
    if (is_remainder(algebra, low.whole, &found)) low = found;
    if (!is_division(algebra, poly_as_variable(algebra, low.whole), EXPR_DIV, &high))
        high = (Division){low.whole, INT_ONE};
    *digit = (Digit){high.whole, high.by, low.by, term->coefficient, term->monomial};
    return !int_is_zero(low.by) || !int_is_one(high.by);
}

static int order_digits(const void *left, const void *right) {
    const Digit *a = left, *b = right;
    const size_t keys[] = {a->whole.count ? a->whole.entries[a->whole.count - 1].key : 0,
                           b->whole.count ? b->whole.entries[b->whole.count - 1].key : 0};
    return keys[0] != keys[1] ? order_sizes(&keys[0], &keys[1]) : int_compare(a->place, b->place);
}

static bool comes_next(Arena *arena, const Ring *ring, const Digit *low, const Digit *high) {
    const Int weight =
        ring_multiply(arena, ring, low->coefficient, ring_reduce(arena, ring, low->size));
    return PROVIDED("the digits are of one number", poly_equal(low->whole, high->whole)) &&
           PROVIDED("the digits are neighbours",
                    int_equal(int_mul(arena, low->place, low->size), high->place)) &&
           PROVIDED("the digit has its place value", int_equal(weight, high->coefficient));
}

// join: x div a mod m + m × (x div (a × m) mod n) ↦ x div a mod (m × n)
Poly poly_join_digits(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    const Ring *ring = poly.ring;
    if (!(rules->families & RULES_ARRANGING) || poly.count < 2 || ring->is_bits ||
        !PROVIDED("xor has no place values to join", ring->kind != RING_BINARY))
        return poly;
    VECTOR(Digit) digits = {0};
    Digit digit;
    budget_tick(poly.count);
    FOR_TERMS(term, poly)
    if (is_digit(algebra, &term, &digit)) PUSH(algebra->scratch, digits, digit);
    sort_items(digits.items, digits.count, sizeof(Digit), order_digits);
    for (size_t first = 0, end = 0; first < digits.count; first = end) {
        digit = digits.items[first];
        for (end++;
             end < digits.count && comes_next(algebra->scratch, ring, &digit, &digits.items[end]);
             end++)
            digit.size = int_mul(algebra->scratch, digit.size, digits.items[end].size);
        if (end == first + 1) continue;
        for (size_t i = first; i < end; i++)
            poly = poly_subtract(
                algebra, poly,
                poly_term(algebra, ring, digits.items[i].monomial, digits.items[i].coefficient));
        const Poly joined = poly_digit(
            rules, digit.whole, int_is_one(digit.place) ? INT_ZERO : digit.place, digit.size);
        poly = fired(rules, RULE_JOIN,
                     poly_add(algebra, poly, digit.coefficient, poly_convert(rules, joined, ring)));
    }
    return poly;
}
