// The search for a simulator: Gaussian elimination on the terms that she does not know.
//
// The given facts are brought to echelon form, once for each ring. A goal that they do not span
// gets two more chances: its unknown atoms may have operands that they span, and it may be a sum of
// facts times known monomials.
#include "backend/algebraic/search/comparison.h"
#include "base/budget.h"

enum {
    DEEPEST_ATOM_TRIED = 3,
    MOST_ATOMS_TRIED = 64,
    MOST_MULTIPLES = 2000,
    MOST_LONE_TERMS_TRIED = 256
};

typedef struct {
    size_t fact, pivot;
    Poly value;
} Pivot;

typedef struct {
    const Rules *rules; // the checker's
    Algebra *algebra;
    bool takes_products_apart;
    PolyVector given;
    Derivation *derivation;
    Knowledge knowledge;
    VECTOR(const Ring *) rings; // for which the facts have been eliminated
    VECTOR(Pivot) pivots;
    size_t atoms_tried, multiples;
} Search;

static size_t add_deduction(Search *search, Deduction deduction) {
    Algebra *algebra = search->algebra;
    deduction.value = poly_keep(algebra, deduction.value);
    deduction.premises.items = arena_copy(algebra->arena, deduction.premises.items,
                                          deduction.premises.count, sizeof(Premise));
    for (size_t i = 0; i < deduction.premises.count; i++)
        deduction.premises.items[i].multiplier =
            poly_keep(algebra, deduction.premises.items[i].multiplier);
    const Variable *variable = poly_as_variable(algebra, deduction.value);
    if (variable && !knowledge_has(&search->knowledge, variable))
        knowledge_add(&search->knowledge, variable);
    PUSH(algebra->arena, search->derivation->deductions, deduction);
    return search->given.count + search->derivation->deductions.count - 1;
}

// Returns what is left of `value`. The premises gain what was taken away, or its negative.
static Poly eliminate(Search *search, Poly value, Deduction *deduction, bool negated) {
    Algebra *algebra = search->algebra;
    const Ring *ring = value.ring;
    value = knowledge_strip(&search->knowledge, value);
    for (size_t i = 0; i < search->pivots.count && value.count; i++) {
        const Pivot *pivot = &search->pivots.items[i];
        budget_tick(1);
        const Int own =
            pivot->value.ring == ring ? poly_coefficient(value, pivot->pivot) : INT_ZERO;
        Int factor;
        if (int_is_zero(own) || !ring_divide(algebra->arena, ring, own,
                                             poly_coefficient(pivot->value, pivot->pivot), &factor))
            continue;
        value = poly_subtract(algebra, value, poly_scale(algebra, factor, pivot->value));
        PUSH(algebra->scratch, deduction->premises,
             (Premise){pivot->fact,
                       poly_term(algebra, ring, 0,
                                 negated ? ring_negate(algebra->arena, ring, factor) : factor)});
    }
    return deduction->premises.count ? knowledge_strip(&search->knowledge, value) : value;
}

static void add_pivot(Search *search, size_t fact, Poly multiplier, Poly value) {
    Algebra *algebra = search->algebra;
    if (!knowledge_covers(&search->knowledge, multiplier)) return;
    Deduction deduction = {0};
    PUSH(algebra->scratch, deduction.premises, (Premise){fact, multiplier});
    deduction.value =
        eliminate(search, premise_value(search->rules, multiplier, value), &deduction, true);
    if (!deduction.value.count) return;
    Pivot pivot = {add_deduction(search, deduction), 0, {0}};
    pivot.value = search->derivation->deductions.items[pivot.fact - search->given.count].value;
    FOR_TERMS(term, pivot.value)
    if (!pivot.pivot || ring_is_unit(algebra->scratch, value.ring, term.coefficient))
        pivot.pivot = term.monomial;
    PUSH(algebra->arena, search->pivots, pivot);
}

// A coin that was seen after it had been replaced is a name for a sum, and she knows that sum too.
static Poly opened(const Algebra *algebra, Poly fact) {
    const Variable *name = poly_as_variable(algebra, fact);
    return is_atom(name, EXPR_ALIAS) ? name->operands.items[0] : fact;
}

static void prepare_ring(Search *search, const Ring *ring) {
    Algebra *algebra = search->algebra;
    for (size_t i = 0; i < search->rings.count; i++)
        if (search->rings.items[i] == ring) return;
    PUSH(algebra->arena, search->rings, ring);
    for (size_t i = 0; i < search->given.count; i++) {
        const Poly fact = search->given.items[i];
        if (!knowledge_covers(&search->knowledge, opened(algebra, fact)) &&
            poly_converts_plainly(algebra, fact, ring))
            add_pivot(search, i, poly_constant(algebra, ring, INT_ONE),
                      poly_convert(search->rules, fact, ring));
    }
}

// Returns the fact, or SIZE_MAX with what is left in `*rest`.
static size_t deduce_plainly(Search *search, Poly goal, Poly *rest) {
    Deduction deduction = {goal};
    *rest = poly_zero(goal.ring);
    if (knowledge_covers(&search->knowledge, goal)) return add_deduction(search, deduction);
    prepare_ring(search, goal.ring);
    *rest = eliminate(search, goal, &deduction, false);
    return rest->count ? SIZE_MAX : add_deduction(search, deduction);
}

static size_t known_factors(Search *search, size_t number) {
    Algebra *algebra = search->algebra;
    const Monomial monomial = algebra->monomials.items[number];
    VECTOR(Factor) known = {0};
    for (size_t i = 0; i < monomial.count; i++)
        if (knowledge_has(&search->knowledge, monomial.factors[i].variable))
            PUSH(algebra->scratch, known, monomial.factors[i]);
    return monomial_number(algebra, known.items, known.count);
}

// A product with a coin that is never 0 shows whether its other factor is.
static void apply_function(Search *search, Inference function, Pivot pivot) {
    Algebra *algebra = search->algebra;
    Deduction deduction = {function_of_fact(search->rules, function, pivot.value), function};
    if (knowledge_covers(&search->knowledge, deduction.value)) return;
    PUSH(algebra->scratch, deduction.premises, (Premise){pivot.fact, poly_zero(algebra->integers)});
    add_pivot(search, add_deduction(search, deduction),
              poly_constant(algebra, deduction.value.ring, INT_ONE), deduction.value);
}

// The inverse of a reciprocal may be its operand, which she knows only once she has worked it out.
static void invert_reciprocals(Search *search, const Ring *field, size_t known) {
    Algebra *algebra = search->algebra;
    const Monomial monomial = algebra->monomials.items[known];
    for (size_t i = 0; i < monomial.count; i++) {
        const Poly factor = poly_variable(algebra, field, monomial.factors[i].variable);
        if (!knowledge_covers(&search->knowledge, poly_unit_inverse(search->rules, factor)))
            apply_function(search, INFER_INVERSE,
                           (Pivot){add_deduction(search, (Deduction){factor}), 0, factor});
    }
}

// A product with what is never 0 shows whether its other factor is 0. Where she knows some of those
// factors she can divide by them, and if there is no other she can invert it.
static void take_product_apart(Search *search, Pivot pivot) {
    Algebra *algebra = search->algebra;
    const Ring *field = pivot.value.ring;
    const size_t units = poly_common_units(algebra, pivot.value);
    if (!units || !ring_is_field(field)) return;
    const size_t known = known_factors(search, units);
    invert_reciprocals(search, field, known);
    const size_t count = search->pivots.count;
    if (known)
        add_pivot(search, pivot.fact,
                  poly_unit_inverse(search->rules, poly_term(algebra, field, known, INT_ONE)),
                  pivot.value);
    if (search->pivots.count > count) pivot = search->pivots.items[count];
    apply_function(search, INFER_IS_ZERO, pivot);
    if (pivot.value.count == 1) apply_function(search, INFER_INVERSE, pivot);
}

// A variable that the facts span is known, which may make products with it known too.
static bool learn_variables(Search *search) {
    Algebra *algebra = search->algebra;
    const size_t before = search->knowledge.additions;
    for (size_t i = 0; i < search->given.count; i++) {
        const Poly fact = opened(algebra, search->given.items[i]);
        if (!knowledge_covers(&search->knowledge, fact)) prepare_ring(search, fact.ring);
    }
    for (size_t i = 0, count = search->pivots.count; search->takes_products_apart && i < count; i++)
        take_product_apart(search, search->pivots.items[i]);
    for (size_t i = 0; i < search->pivots.count && i < MOST_LONE_TERMS_TRIED; i++) {
        const Pivot pivot = search->pivots.items[i];
        const Variable *variable = monomial_variable(algebra, pivot.pivot);
        Poly rest;
        if (variable && variable_fits(variable, pivot.value.ring) &&
            !knowledge_has(&search->knowledge, variable))
            deduce_plainly(search, poly_variable(algebra, pivot.value.ring, variable), &rest);
    }
    return search->knowledge.additions != before;
}

static void start_again(Search *search) {
    do {
        search->rings.count = search->pivots.count = 0;
    } while (learn_variables(search));
}

static size_t deduce(Search *search, Poly goal, size_t depth);

static bool learn_atom(Search *search, const Variable *atom, size_t depth) {
    Algebra *algebra = search->algebra;
    if (atom->kind != VARIABLE_ATOM || atom->op == EXPR_TABLE ||
        knowledge_has(&search->knowledge, atom) || search->atoms_tried++ >= MOST_ATOMS_TRIED)
        return false;
    Deduction deduction = {poly_variable(algebra, algebra->integers, atom), INFER_ATOM};
    for (size_t i = 0; i < atom->operands.count; i++) {
        const size_t fact = deduce(search, atom->operands.items[i], depth + 1);
        if (fact == SIZE_MAX) return false;
        PUSH(algebra->scratch, deduction.premises, (Premise){fact, poly_zero(algebra->integers)});
    }
    add_deduction(search, deduction);
    search->atoms_tried = 0;
    return true;
}

static bool learn_atoms(Search *search, Poly rest, size_t depth) {
    bool learnt = false;
    FOR_TERMS(term, rest) {
        const Monomial monomial = search->algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++)
            learnt |= learn_atom(search, monomial.factors[i].variable, depth);
    }
    if (learnt) start_again(search);
    return learnt;
}

static void add_multiples(Search *search, Poly rest) {
    Algebra *algebra = search->algebra;
    const size_t count = search->pivots.count;
    FOR_TERMS(term, rest) {
        const size_t known = known_factors(search, term.monomial);
        for (size_t i = 0; known && i < count && search->multiples++ < MOST_MULTIPLES; i++) {
            const Pivot pivot = search->pivots.items[i];
            if (pivot.value.ring == rest.ring)
                add_pivot(search, pivot.fact, poly_term(algebra, rest.ring, known, INT_ONE),
                          pivot.value);
        }
    }
}

// A sight behind a guard is the guard times a fact, which may itself have factors that she knows.
static void add_guarded_facts(Search *search, Poly rest) {
    Algebra *algebra = search->algebra;
    const size_t count = search->pivots.count;
    FOR_TERMS(term, rest) {
        for (size_t i = 0; i < count; i++) {
            const Pivot pivot = search->pivots.items[i];
            const size_t guard = monomial_quotient(algebra, term.monomial, pivot.pivot);
            if (guard && guard != SIZE_MAX && pivot.value.ring == rest.ring)
                add_pivot(search, pivot.fact, poly_term(algebra, rest.ring, guard, INT_ONE),
                          pivot.value);
        }
    }
}

// A word may be a sum of multiples of facts in any field of its size.
static size_t deduce_in_other_fields(Search *search, Poly goal) {
    Algebra *algebra = search->algebra;
    for (size_t i = 0; goal.ring->kind == RING_BINARY && i < search->rings.count; i++) {
        const Ring *field = search->rings.items[i];
        if (field == goal.ring || field->kind != RING_BINARY ||
            !int_equal(field->size, goal.ring->size))
            continue;
        const Poly image = poly_convert(search->rules, goal, field);
        Poly rest;
        const size_t fact = poly_equal(poly_convert(search->rules, image, goal.ring), goal)
                                ? deduce_plainly(search, image, &rest)
                                : SIZE_MAX;
        if (fact == SIZE_MAX) continue;
        Deduction deduction = {goal};
        PUSH(algebra->scratch, deduction.premises,
             (Premise){fact, poly_constant(algebra, goal.ring, INT_ONE)});
        return add_deduction(search, deduction);
    }
    return SIZE_MAX;
}

static size_t deduce(Search *search, Poly goal, size_t depth) {
    Poly rest;
    size_t fact = deduce_plainly(search, goal, &rest);
    if (fact == SIZE_MAX) fact = deduce_in_other_fields(search, goal);
    if (fact == SIZE_MAX && search->rules->families & RULES_UNNAMING) {
        add_guarded_facts(search, rest);
        fact = deduce_plainly(search, goal, &rest);
    }
    if (fact == SIZE_MAX && depth < DEEPEST_ATOM_TRIED && learn_atoms(search, rest, depth))
        fact = deduce_plainly(search, goal, &rest);
    if (fact != SIZE_MAX) return fact;
    const size_t before = search->knowledge.additions;
    add_multiples(search, rest);
    if (search->knowledge.additions != before) start_again(search);
    return deduce_plainly(search, goal, &rest);
}

// She who has every item of a permutation has its code, and so its inverse.
static void learn_orders(Search *search) {
    Algebra *algebra = search->algebra;
    for (size_t i = 0; i < search->given.count; i++) {
        const Variable *item = poly_as_variable(algebra, search->given.items[i]);
        Int place;
        if (!is_fixed_item(algebra, item, &place) || !int_is_zero(place)) continue;
        const Poly code = item->operands.items[0];
        const Variable *coin = coin_of_item(algebra, item);
        if (!coin || coin != poly_as_variable(algebra, code) ||
            knowledge_has(&search->knowledge, coin))
            continue;
        const size_t *facts = find_all_items(algebra, search->given, code, order_length(item));
        Deduction deduction = {code, INFER_ORDER};
        for (size_t k = 0; facts && k < order_length(item); k++)
            PUSH(algebra->scratch, deduction.premises,
                 (Premise){facts[k], poly_zero(algebra->integers)});
        if (facts) add_deduction(search, deduction);
    }
}

bool derive(const Comparison *comparison, PolyVector given, PolyVector goals, Owner tosses,
            Derivation *derivation, size_t *stuck) {
    Algebra *algebra = comparison->algebra;
    *derivation = (Derivation){0};
    given = values_opened(comparison->rules, given, NULL);
    goals = values_opened(comparison->rules, goals, NULL);
    Search search = {&comparison->checker->rules,
                     algebra,
                     comparison->rules->families & RULES_SCALING,
                     given,
                     derivation,
                     {algebra, tosses}};
    for (size_t i = 0; i < given.count; i++) {
        const Variable *variable = poly_as_variable(algebra, given.items[i]);
        if (variable && !knowledge_has(&search.knowledge, variable))
            knowledge_add(&search.knowledge, variable);
    }
    learn_orders(&search);
    start_again(&search);
    for (*stuck = 0; *stuck < goals.count; ++*stuck) {
        search.atoms_tried = search.multiples = 0;
        const size_t fact = deduce(&search, goals.items[*stuck], 0);
        algebra_tidy(algebra);
        if (fact == SIZE_MAX) return false;
        PUSH(algebra->arena, derivation->conclusions, fact);
    }
    return true;
}
