// What the terms of a polynomial say: whom it depends on, its coefficients in some of its
// variables, and its root in one.
#include "backend/algebraic/poly/algebra.h"
#include "base/budget.h"

size_t poly_last_pick(const Algebra *algebra, Poly poly) {
    size_t last = 0;
    if (!algebra->pick_count) return 0;
    budget_tick(poly_length(poly));
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++)
            if (monomial.factors[i].variable->last_pick > last)
                last = monomial.factors[i].variable->last_pick;
    }
    return last;
}

bool poly_is_secret(const Algebra *algebra, Poly poly) {
    budget_tick(poly_length(poly));
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++)
            if (monomial.factors[i].variable->is_secret) return true;
    }
    return false;
}

static int order_collected(const void *left, const void *right) {
    return order_sizes(&((const Collected *)left)->monomial, &((const Collected *)right)->monomial);
}

static Collected split_term(Algebra *algebra, const TermCursor *term, VariableTest *is_main,
                            const void *context) {
    const Monomial monomial = algebra->monomials.items[term->monomial];
    VECTOR(Factor) parts[2] = {{0}};
    budget_tick(4 + monomial.count);
    for (size_t i = 0; i < monomial.count; i++)
        PUSH(algebra->scratch, parts[is_main(context, monomial.factors[i].variable)],
             monomial.factors[i]);
    const size_t rest = monomial_number(algebra, parts[0].items, parts[0].count);
    return (Collected){monomial_number(algebra, parts[1].items, parts[1].count),
                       poly_term(algebra, term->poly.ring, rest, term->coefficient)};
}

Collection poly_collect(Algebra *algebra, Poly poly, VariableTest *is_main, const void *context) {
    Collection terms = {0}, collection = {0};
    FOR_TERMS(term, poly)
    PUSH(algebra->scratch, terms, split_term(algebra, &term, is_main, context));
    sort_items(terms.items, terms.count, sizeof(Collected), order_collected);
    Poly *like = NEW_ARRAY(algebra->scratch, Poly, terms.count);
    for (size_t first = 0, end = 0; first < terms.count; first = end) {
        const size_t monomial = terms.items[first].monomial;
        for (; end < terms.count && terms.items[end].monomial == monomial; end++)
            like[end - first] = terms.items[end].coefficient;
        PUSH(algebra->scratch, collection,
             (Collected){monomial, poly_sum(algebra, poly.ring, like, end - first)});
    }
    return collection;
}

bool poly_isolates(Algebra *algebra, Poly poly, const Variable *variable) {
    const Int coefficient = poly_coefficient(poly, variable->monomial);
    if (!PROVIDED("the coefficient is a unit",
                  ring_is_unit(algebra->scratch, poly.ring, coefficient)) ||
        !PROVIDED("the ring does not reduce the variable", variable_fits(variable, poly.ring)))
        return false;
    const Poly rest = poly_subtract(algebra, poly,
                                    poly_term(algebra, poly.ring, variable->monomial, coefficient));
    if (is_pick(variable) && poly_last_pick(algebra, rest) < variable->last_pick) return true;
    (variable->has_coins ? coins_under : variables_under)(algebra, rest);
    return PROVIDED("the variable is nowhere else", variable->visited_at != algebra->visit);
}

Poly poly_root(Algebra *algebra, Poly poly, const Variable *variable) {
    Int inverse = INT_ONE;
    ring_divide(algebra->arena, poly.ring, INT_ONE, poly_coefficient(poly, variable->monomial),
                &inverse);
    return poly_subtract(algebra, poly_variable(algebra, poly.ring, variable),
                         poly_scale(algebra, inverse, poly));
}
