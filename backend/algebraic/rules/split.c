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
    const Variable *bit; // an input or a coin that stands in an atom, and counts as a test too
    size_t tests;        // that were met in the search for the first
} Splitter;

// A test comes before any that it is part of, and a check before what is left of it where an
// earlier one has failed.
static bool goes_before(const Variable *a, const Variable *b) {
    if (a->last_pick != b->last_pick) return a->last_pick < b->last_pick;
    return a->has_coins != b->has_coins ? b->has_coins : a->id < b->id;
}

static void find_tests(Splitter *splitter, Poly poly, bool is_inside, bool are_conjuncts) {
    Algebra *algebra = splitter->rules->algebra;
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; i < monomial.count; i++) {
            Variable *atom = monomial.factors[i].variable;
            if (is_inside && atom->is_bit && atom->kind != VARIABLE_ATOM && !splitter->bit &&
                (is_pick(atom) || splitter->takes_any))
                splitter->bit = atom;
            if (atom->kind != VARIABLE_ATOM || !(atom->last_pick || splitter->takes_any)) continue;
            const bool is_test = atom->op == EXPR_AND || (atom->op == EXPR_EQUAL && !are_conjuncts);
            if (is_test && (!splitter->first || goes_before(atom, splitter->first)))
                splitter->first = atom;
            if (atom->visited_at == algebra->visit) continue;
            atom->visited_at = algebra->visit;
            splitter->tests += is_test;
            for (size_t k = 0; k < atom->operands.count; k++)
                find_tests(splitter, atom->operands.items[k], true,
                           atom->op == EXPR_AND && !splitter->takes_conjunct);
        }
    }
}

// NULL if there is none, or no more may be split.
static const Variable *next_test(Splitter *splitter, Poly poly) {
    splitter->rules->algebra->visit++;
    splitter->first = splitter->bit = NULL;
    splitter->tests = 0;
    find_tests(splitter, poly, false, false);
    if (splitter->bit &&
        (!splitter->first || splitter->bit->last_pick <= splitter->first->last_pick))
        splitter->first = splitter->bit;
    const size_t allowed = SPLITS_ALWAYS_ALLOWED + SPLITS_FOR_A_TEST * splitter->tests;
    if (splitter->splits_left == SIZE_MAX)
        splitter->splits_left = allowed < MOST_SPLITS ? allowed : MOST_SPLITS;
    if (!splitter->first || !splitter->splits_left) return NULL;
    splitter->splits_left--;
    splitter->rules->uses[RULE_SPLIT]++;
    return splitter->first;
}

// One check guards many values, so its equations are solved once.
static Restriction *where_passed(const Splitter *splitter, const Variable *test) {
    Algebra *algebra = splitter->rules->algebra;
    const size_t at =
        2 * pointer_set_add(algebra->arena, &algebra->tests, test) + splitter->takes_any;
    while (algebra->passes.count <= at) PUSH(algebra->arena, algebra->passes, NULL);
    if (algebra->passes.items[at]) return algebra->passes.items[at];
    const Rules *rules = arena_copy(algebra->arena, splitter->rules, 1, sizeof *rules);
    Restriction *restriction = restriction_new(rules, algebra->arena);
    restrict_by(restriction, poly_variable(algebra, algebra->bits, test), splitter->takes_any);
    return algebra->passes.items[at] = restriction;
}

// A value, where some tests have failed.
typedef struct {
    Poly value;
    PolyVector failed;
} Case;

// A test that passes changes those that have failed, and may contradict one: then this returns
// false.
static bool enter_case(const Splitter *splitter, Case *current, const Variable *test, bool passes) {
    const Rules *rules = splitter->rules;
    Algebra *algebra = rules->algebra;
    if (passes && !current->failed.count) {
        current->value = restricted(where_passed(splitter, test), current->value);
        return true;
    }
    Restriction *restriction = restriction_new(rules, algebra->scratch);
    const Poly bit = poly_variable(algebra, algebra->bits, test);
    PolyVector failed = {0};
    if (passes) restrict_by(restriction, bit, splitter->takes_any);
    for (size_t i = 0; i < current->failed.count + !passes; i++) {
        const Poly now = poly_convert(
            rules,
            restricted(restriction, i < current->failed.count ? current->failed.items[i] : bit),
            algebra->bits);
        if (!poly_opposite(algebra, now).count) return false;
        if (!now.count) continue;
        PUSH(algebra->scratch, failed, now);
        restrict_by(restriction, poly_opposite(algebra, now), splitter->takes_any);
    }
    *current = (Case){restricted(restriction, current->value), failed};
    return true;
}

// split: p ↦ t × (p where t passes) + (1 - t) × (p where t fails)
static Poly split(Splitter *splitter, Case whole) {
    const Rules *rules = splitter->rules;
    Algebra *algebra = rules->algebra;
    const Variable *test = next_test(splitter, whole.value);
    if (!test) return poly_unname(rules, whole.value);
    Poly values[2] = {{0}, {0}};
    for (size_t passes = 0; passes < 2; passes++) {
        Case part = whole;
        if (enter_case(splitter, &part, test, passes)) values[passes] = split(splitter, part);
    }
    if (!values[0].ring || !values[1].ring)
        return values[0].ring ? values[0] : values[1].ring ? values[1] : whole.value;
    if (poly_equal(values[0], values[1])) return values[0];
    const Ring *ring =
        poly_as_variable(algebra, whole.value) ? common_ring(algebra, values, 2) : whole.value.ring;
    for (size_t passes = 0; passes < 2; passes++)
        values[passes] = poly_convert(rules, values[passes], ring);
    const Poly bit = poly_variable(algebra, ring, test),
               change = poly_subtract(algebra, values[1], values[0]);
    // Multiplied out, a disjunction would double with each test.
    return poly_add(algebra, values[0], INT_ONE,
                    ring->is_bits ? poly_multiply(rules, bit, change)
                                  : poly_expand(algebra, bit, change));
}

Poly poly_split(const Rules *rules, Poly poly) {
    return split(&(Splitter){rules, .splits_left = SIZE_MAX}, (Case){poly});
}

static bool vanishes(Splitter *splitter, Case whole);

static bool vanishes_where(Splitter *splitter, Case part, const Variable *test, bool passes) {
    return !enter_case(splitter, &part, test, passes) || vanishes(splitter, part);
}

static bool vanishes(Splitter *splitter, Case whole) {
    whole.value = poly_unname(splitter->rules, whole.value);
    if (!whole.value.count) return true;
    const Variable *test = next_test(splitter, whole.value);
    if (!test) return poly_vanishes_by_cases(splitter->rules, whole.value);
    return PROVIDED("it is 0 where the test passes", vanishes_where(splitter, whole, test, true)) &&
           PROVIDED("it is 0 where the test fails", vanishes_where(splitter, whole, test, false));
}

bool poly_vanishes_by_tests(const Rules *rules, Poly poly) {
    return vanishes(&(Splitter){rules, false, false, SIZE_MAX}, (Case){poly}) ||
           vanishes(&(Splitter){rules, true, true, SIZE_MAX}, (Case){poly});
}
