// Cases on the outcome of a test. Where it passes its equations hold, and they take errors out of
// the rest; where it fails it is just 0. The earliest test goes first, so checks that abort the run
// give a chain of cases, and no tree.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

enum { MOST_SPLITS = 4096, SPLITS_FOR_A_TEST = 4, SPLITS_ALWAYS_ALLOWED = 64 };

typedef struct {
    const Rules *rules;
    bool takes_any;      // also tests that no pick enters
    bool takes_conjunct; // the parts of a conjunction go before the whole
    size_t splits_left;
    const Variable *first;
    size_t tests; // that were met in the search for the first
} Splitter;

// A test comes before any that it is part of, and a check before what is left of it where an
// earlier one has failed.
static bool goes_before(const Variable *a, const Variable *b) {
    if (a->last_pick != b->last_pick) return a->last_pick < b->last_pick;
    return a->has_coins != b->has_coins ? b->has_coins : a->id < b->id;
}

static void find_tests(Splitter *splitter, Poly poly, bool are_conjuncts) {
    Algebra *algebra = splitter->rules->algebra;
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; i < monomial.count; i++) {
            Variable *atom = monomial.factors[i].variable;
            if (atom->kind != VARIABLE_ATOM || !(atom->last_pick || splitter->takes_any)) continue;
            const bool is_test = atom->op == EXPR_AND || (atom->op == EXPR_EQUAL && !are_conjuncts);
            if (is_test && (!splitter->first || goes_before(atom, splitter->first)))
                splitter->first = atom;
            if (atom->visited_at == algebra->visit) continue;
            atom->visited_at = algebra->visit;
            splitter->tests += is_test;
            for (size_t k = 0; k < atom->operands.count; k++)
                find_tests(splitter, atom->operands.items[k],
                           atom->op == EXPR_AND && !splitter->takes_conjunct);
        }
    }
}

// NULL if there is none, or no more may be split.
static const Variable *next_test(Splitter *splitter, Poly poly) {
    splitter->rules->algebra->visit++;
    splitter->first = NULL;
    splitter->tests = 0;
    find_tests(splitter, poly, false);
    const size_t allowed = SPLITS_ALWAYS_ALLOWED + SPLITS_FOR_A_TEST * splitter->tests;
    if (splitter->splits_left == SIZE_MAX)
        splitter->splits_left = allowed < MOST_SPLITS ? allowed : MOST_SPLITS;
    if (!splitter->first || !splitter->splits_left) return NULL;
    splitter->splits_left--;
    splitter->rules->uses[RULE_SPLIT]++;
    return splitter->first;
}

static Poly in_case(const Splitter *splitter, Poly poly, const Variable *test, bool passes) {
    Algebra *algebra = splitter->rules->algebra;
    Restriction *restriction = restriction_new(splitter->rules, algebra->scratch);
    const Poly bit = poly_variable(algebra, algebra->bits, test);
    restrict_by(restriction, passes ? bit : poly_opposite(algebra, bit), splitter->takes_any);
    return restricted(restriction, poly);
}

// split: p ↦ t × (p where t passes) + (1 - t) × (p where t fails)
static Poly split(Splitter *splitter, Poly poly) {
    const Rules *rules = splitter->rules;
    Algebra *algebra = rules->algebra;
    const Variable *test = next_test(splitter, poly);
    if (!test) return poly_unname(rules, poly);
    Poly cases[2];
    for (size_t passes = 0; passes < 2; passes++)
        cases[passes] = split(splitter, in_case(splitter, poly, test, passes));
    if (poly_equal(cases[0], cases[1])) return cases[0];
    const Ring *ring = poly_as_variable(algebra, poly) ? common_ring(algebra, cases, 2) : poly.ring;
    for (size_t passes = 0; passes < 2; passes++)
        cases[passes] = poly_convert(rules, cases[passes], ring);
    return poly_add(algebra, cases[0], INT_ONE,
                    poly_expand(algebra, poly_variable(algebra, ring, test),
                                poly_subtract(algebra, cases[1], cases[0])));
}

Poly poly_split(const Rules *rules, Poly poly) {
    return split(&(Splitter){rules, .splits_left = SIZE_MAX}, poly);
}

static bool vanishes(Splitter *splitter, Poly poly) {
    poly = poly_unname(splitter->rules, poly);
    if (!poly.count) return true;
    const Variable *test = next_test(splitter, poly);
    if (!test) return poly_vanishes_by_cases(splitter->rules, poly);
    return PROVIDED("it is 0 where the test passes",
                    vanishes(splitter, in_case(splitter, poly, test, true))) &&
           PROVIDED("it is 0 where the test fails",
                    vanishes(splitter, in_case(splitter, poly, test, false)));
}

bool poly_vanishes_by_tests(const Rules *rules, Poly poly) {
    return vanishes(&(Splitter){rules, false, false, SIZE_MAX}, poly) ||
           vanishes(&(Splitter){rules, true, true, SIZE_MAX}, poly);
}
