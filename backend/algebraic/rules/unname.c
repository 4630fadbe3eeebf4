// Opening names again. A name keeps a product small, but hides that `key × name(f)` and `key × f`
// cancel, as they must in the check of a MAC. Each coefficient of the coins is opened apart, newest
// name first, and its shortest form is kept.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

enum { MOST_STEPS_IN_VAIN = 6, ROOM_TO_GROW = 64, HIGHEST_POWER_OPENED = 8 };

// With `alone`, only a name that is a whole term counts. NULL if there is none.
static const Variable *newest_name(const Algebra *algebra, Poly poly, bool alone) {
    const Variable *newest = NULL;
    budget_tick(poly.count);
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        if (alone && !monomial_variable(algebra, term.monomial)) continue;
        for (size_t i = 0; i < monomial.count; i++) {
            const Variable *variable = monomial.factors[i].variable;
            if (is_atom(variable, EXPR_ALIAS) && (!newest || variable->id > newest->id) &&
                PROVIDED("the name's value is in this ring", is_name_in(variable, poly.ring)))
                newest = variable;
        }
    }
    return newest;
}

static Poly without_lone_names(Algebra *algebra, Poly poly) {
    for (const Variable *name; (name = newest_name(algebra, poly, true));)
        poly = poly_add(algebra, poly, poly_coefficient(poly, name->monomial),
                        poly_subtract(algebra, name->operands.items[0],
                                      poly_variable(algebra, poly.ring, name)));
    return poly;
}

static bool is_the_name(const void *name, const Variable *variable) {
    return variable == name;
}

// Returns false if that would take more than `most` terms.
static bool open_name(Algebra *algebra, Poly *poly, const Variable *name, size_t most) {
    const Collection powers = poly_collect(algebra, *poly, is_the_name, name);
    Poly sum = poly_zero(poly->ring);
    for (size_t i = 0; i < powers.count; i++) {
        const Monomial power = algebra->monomials.items[powers.items[i].monomial];
        const size_t exponent = power.count ? power.factors[0].exponent : 0;
        Poly part = powers.items[i].coefficient;
        if (exponent > HIGHEST_POWER_OPENED) return false;
        for (size_t k = 0; k < exponent; k++) {
            if (poly_length(part) * poly_length(name->operands.items[0]) > most) return false;
            part = poly_expand(algebra, part, name->operands.items[0]);
        }
        sum = poly_add(algebra, sum, INT_ONE, part);
    }
    *poly = sum;
    return true;
}

static Poly shortest_form(Algebra *algebra, Poly poly) {
    Poly best = poly = without_lone_names(algebra, poly);
    for (size_t in_vain = 0; poly_length(best) > 1 && in_vain < MOST_STEPS_IN_VAIN; in_vain++) {
        const Variable *name = newest_name(algebra, poly, false);
        if (!name || !open_name(algebra, &poly, name, 4 * poly_length(best) + ROOM_TO_GROW)) break;
        poly = without_lone_names(algebra, poly);
        if (poly_length(poly) >= poly_length(best)) continue;
        best = poly;
        in_vain = 0;
    }
    return best;
}

static bool has_coins(const void *context, const Variable *variable) {
    (void)context;
    return variable->has_coins;
}

// unname: name(f) ↦ f
Poly poly_unname(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    if (!(rules->families & RULES_UNNAMING) || !newest_name(algebra, poly, false)) return poly;
    const Collection parts =
        poly_collect(algebra, without_lone_names(algebra, poly), has_coins, NULL);
    Poly *terms = NEW_ARRAY(algebra->scratch, Poly, parts.count);
    for (size_t i = 0; i < parts.count; i++)
        terms[i] =
            poly_expand(algebra, poly_term(algebra, poly.ring, parts.items[i].monomial, INT_ONE),
                        shortest_form(algebra, parts.items[i].coefficient));
    const Poly opened = poly_sum(algebra, poly.ring, terms, parts.count);
    return poly_equal(opened, poly) ? poly : fired(rules, RULE_UNNAME, opened);
}

Poly poly_unname_anew(const Rules *rules, Poly poly, Poly before) {
    return poly_equal(poly, before) ? before : poly_unname(rules, poly);
}
