// A sum over all the items of a permutation, such as a tally of shuffled votes. The terms that have
// the first item say what is added for each. That sum is taken away, and put back in plain order,
// so a wrong guess at it changes only the form.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

// An item at place 0 under the polynomial, but in no table; or NULL.
static const Variable *first_item(Algebra *algebra, Poly poly, const Variable *wanted,
                                  PointerSet *met) {
    FOR_TERMS(term, poly_part(algebra, poly, MIXED)) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; i < monomial.count; i++) {
            const Variable *atom = monomial.factors[i].variable, *found = NULL;
            if (!atom->has_coins || is_atom(atom, EXPR_TABLE) || pointer_set_has(met, atom))
                continue;
            pointer_set_add(algebra->scratch, met, atom);
            if (wanted ? atom == wanted
                       : is_item_of_order(algebra, atom) && !atom->operands.items[1].count)
                return atom;
            for (size_t k = 0; !found && k < atom->operands.count; k++)
                found = first_item(algebra, atom->operands.items[k], wanted, met);
            if (found) return found;
        }
    }
    return NULL;
}

static Poly terms_with(Algebra *algebra, Poly poly, const Variable *item) {
    PolyVector terms = {0};
    FOR_TERMS(term, poly) {
        const Poly own = poly_term(algebra, poly.ring, term.monomial, term.coefficient);
        if (first_item(algebra, own, item, &(PointerSet){0})) PUSH(algebra->scratch, terms, own);
    }
    return poly_sum(algebra, poly.ring, terms.items, terms.count);
}

static Poly sum_over(const Rules *rules, Poly summand, const Variable *first, bool is_shuffled) {
    Algebra *algebra = rules->algebra;
    const size_t n = order_length(first);
    Poly *terms = NEW_ARRAY(algebra->scratch, Poly, n), operands[3];
    for (size_t k = 0; k < COUNT_OF(operands); k++) operands[k] = first->operands.items[k];
    for (size_t i = 0; i < n; i++) {
        operands[1] = poly_of_integer(algebra, int_of_size(i));
        terms[i] = poly_substituted(rules, summand, first,
                                    is_shuffled ? poly_operate(rules, EXPR_PERMUTED, operands, 3)
                                                : operands[1]);
    }
    return poly_sum(algebra, summand.ring, terms, n);
}

// symmetric: f(p(0)) + f(p(1)) + ... ↦ f(0) + f(1) + ..., over all the places of a permutation
Poly poly_unshuffle(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    while (rules->families & RULES_ARRANGING && algebra->shortest_order &&
           poly_length(poly) >= algebra->shortest_order) {
        const Variable *first = first_item(algebra, poly, NULL, &(PointerSet){0});
        if (!first || poly_length(poly) < order_length(first)) break;
        const Poly summand = terms_with(algebra, poly, first);
        if (poly_length(summand) * order_length(first) > poly_length(poly)) break;
        const Poly rest = poly_subtract(algebra, poly, sum_over(rules, summand, first, true));
        if (poly_length(rest) + poly_length(summand) * order_length(first) > poly_length(poly))
            break;
        const Poly plain = poly_add(algebra, rest, INT_ONE, sum_over(rules, summand, first, false));
        if (first_item(algebra, plain, first, &(PointerSet){0})) break;
        poly = fired(rules, RULE_SYMMETRIC, plain);
    }
    return poly;
}
