// Tests that one value, their *subject*, is this constant or that. Just one of them passes, so a
// sum with a term for each is a look-up. That is what a product with a unit vector comes to, and
// what a loop leaves that stores each item at its place in a permutation.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

enum { FEWEST_OUTCOMES = 4 };

typedef struct {
    Poly subject;
    Int value;
} Outcome;

static Outcome outcome_of(const Rules *rules, const Variable *test) {
    Algebra *algebra = rules->algebra;
    const Poly zero = test->operands.items[0];
    const Int constant = poly_coefficient(zero, 0);
    assert(!test->operands.items[1].count);
    return (Outcome){
        poly_as_operand(rules,
                        poly_subtract(algebra, zero, poly_term(algebra, zero.ring, 0, constant))),
        ring_negate(algebra->scratch, zero.ring, constant)};
}

static bool has_fixed_place(const Algebra *algebra, Poly subject, Int *place) {
    return is_fixed_item(algebra, poly_as_variable(algebra, subject), place);
}

// Of p(i) = j and p(k) = j, for constants. These are outcomes of the place of j.
static bool seek_one_item(Algebra *algebra, Outcome a, Outcome b, Int places[2]) {
    return PROVIDED("the tests seek one item", int_equal(a.value, b.value)) &&
           has_fixed_place(algebra, a.subject, &places[0]) &&
           has_fixed_place(algebra, b.subject, &places[1]) &&
           are_items_of_one_order(algebra, a.subject, b.subject);
}

static bool never_both(Algebra *algebra, Outcome a, Outcome b) {
    Int places[2];
    if (PROVIDED("the tests have one subject", poly_equal(a.subject, b.subject)))
        return PROVIDED("the tests are for different values", !int_equal(a.value, b.value));
    return seek_one_item(algebra, a, b, places) && !int_equal(places[0], places[1]);
}

// exclude: (e = i) × (e = k) ↦ 0, for constants that differ
Poly poly_beside_test(const Rules *rules, Poly poly, Poly factor) {
    Algebra *algebra = rules->algebra;
    const Variable *test =
        rules->families & RULES_ARRANGING ? poly_as_variable(algebra, factor) : NULL;
    if (!is_atom(test, EXPR_EQUAL)) return poly;
    const Outcome passed = outcome_of(rules, test);
    PolyVector gone = {0};
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        bool is_excluded = false;
        for (size_t i = 0; i < monomial.count && !is_excluded; i++) {
            const Variable *other = monomial.factors[i].variable;
            is_excluded =
                is_atom(other, EXPR_EQUAL) && never_both(algebra, passed, outcome_of(rules, other));
        }
        if (is_excluded)
            PUSH(algebra->scratch, gone,
                 poly_term(algebra, poly.ring, term.monomial, term.coefficient));
    }
    return gone.count ? fired(rules, RULE_EXCLUDE,
                              poly_subtract(algebra, poly,
                                            poly_sum(algebra, poly.ring, gone.items, gone.count)))
                      : poly;
}

// The tests of one subject, by the place of their values in its range.
typedef struct {
    Poly place;
    size_t count;
    PointerSet tests;
    SizeVector places; // of each of them
} Spread;

static PointerSet tests_in(Algebra *algebra, Poly poly) {
    PointerSet tests = {0};
    budget_tick(poly_length(poly));
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++)
            if (is_atom(monomial.factors[i].variable, EXPR_EQUAL))
                pointer_set_add(algebra->scratch, &tests, monomial.factors[i].variable);
    }
    return tests;
}

// A term may have come to 0, but the highest may also be one that a loop has yet to add.
static bool is_complete(Arena *arena, const Spread *spread) {
    bool *is_tested = NEW_ARRAY(arena, bool, spread->count);
    size_t tested = 0;
    for (size_t i = 0; i < spread->places.count; i++) {
        tested += !is_tested[spread->places.items[i]];
        is_tested[spread->places.items[i]] = true;
    }
    return tested + 1 >= spread->count && is_tested[spread->count - 1];
}

// With `inverts`, the subject is the place of the item that the model seeks.
static bool find_spread(const Rules *rules, const PointerSet *tests, Outcome model, bool inverts,
                        Spread *spread) {
    Algebra *algebra = rules->algebra;
    Arena *arena = algebra->scratch;
    Interval range;
    Int places[2];
    if (!poly_bounds(algebra, model.subject, &range) || !range.integer ||
        (inverts && !has_fixed_place(algebra, model.subject, places)))
        return false;
    const Int low = range.low.num, highest = int_sub(arena, range.high.num, low);
    if (!int_below(highest, tests->pointers.count + 1) || int_below(highest, FEWEST_OUTCOMES - 1))
        return false;
    *spread = (Spread){.count = (size_t)int_small(highest) + 1};
    for (size_t i = 0; i < tests->pointers.count; i++) {
        const Outcome own = outcome_of(rules, tests->pointers.items[i]);
        places[1] = int_sub(arena, own.value, low);
        if ((inverts
                 ? seek_one_item(algebra, model, own, places)
                 : PROVIDED("each test has the subject", poly_equal(model.subject, own.subject))) &&
            int_below(places[1], spread->count)) {
            pointer_set_add(arena, &spread->tests, tests->pointers.items[i]);
            PUSH(arena, spread->places, (size_t)int_small(places[1]));
        }
    }
    if (!is_complete(arena, spread) || (inverts && !int_below(model.value, spread->count)))
        return false;
    spread->place = inverts ? order_place_of(rules, poly_as_variable(algebra, model.subject),
                                             poly_of_integer(algebra, model.value))
                    : int_is_zero(low) ? model.subject
                                       : poly_operate_on(rules, EXPR_SUBTRACT, model.subject,
                                                         poly_of_integer(algebra, low));
    return true;
}

static bool is_spread_test(const void *spread, const Variable *variable) {
    return pointer_set_has(&((const Spread *)spread)->tests, variable);
}

// one-hot: (e = 0) × a0 + (e = 1) × a1 + ... ↦ [a0, a1, ...][e]
static Poly looked_up(const Rules *rules, Poly poly, const Spread *spread) {
    Algebra *algebra = rules->algebra;
    const Collection collection = poly_collect(algebra, poly, is_spread_test, spread);
    Poly *items = NEW_ARRAY(algebra->scratch, Poly, spread->count);
    for (size_t i = 0; i < spread->count; i++) items[i] = poly_zero(poly.ring);
    PolyVector rest = {0};
    for (size_t i = 0; i < collection.count; i++) {
        const Collected part = collection.items[i];
        const Variable *test = monomial_variable(algebra, part.monomial);
        if (test) {
            Poly *item = &items[spread->places.items[pointer_set_find(&spread->tests, test)]];
            *item = poly_add(algebra, *item, INT_ONE, part.coefficient);
        } else {
            PUSH(algebra->scratch, rest,
                 poly_expand(algebra, part.coefficient,
                             poly_term(algebra, poly.ring, part.monomial, INT_ONE)));
        }
    }
    PUSH(algebra->scratch, rest,
         poly_convert(rules, poly_item(rules, items, spread->count, spread->place), poly.ring));
    return fired(rules, RULE_ONE_HOT, poly_sum(algebra, poly.ring, rest.items, rest.count));
}

// Only the subject of the newest test is tried: a sum is complete when its last term comes.
Poly poly_gather_outcomes(const Rules *rules, Poly poly) {
    if (!(rules->families & RULES_ARRANGING) || poly_length(poly) + 1 < FEWEST_OUTCOMES)
        return poly;
    const PointerSet tests = tests_in(rules->algebra, poly);
    const Variable *newest = NULL;
    for (size_t i = 0; i < tests.pointers.count; i++) {
        const Variable *test = tests.pointers.items[i];
        if (!newest || test->id > newest->id) newest = test;
    }
    Spread spread;
    for (int inverts = 0; newest && inverts < 2; inverts++)
        if (find_spread(rules, &tests, outcome_of(rules, newest), inverts, &spread))
            return looked_up(rules, poly, &spread);
    return poly;
}
