// Whether a polynomial is 0 in each case of its narrow variables.
//
// An index picks by tests that exclude each other, which no identity of polynomials knows. Once the
// narrow inputs and coins have values, so has each atom that depends on nothing else, and what is
// left is a polynomial in the other variables.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

enum { MOST_VALUES = 256, MOST_TERMS_IN_ALL_CASES = 1 << 21 };

// A term, as a product of what a case settles and what it does not.
typedef struct {
    Poly settled;
    size_t open;
} CaseSplit;

static size_t value_count(Algebra *algebra, const Variable *variable) {
    if (!variable->is_bounded ||
        !PROVIDED("a narrow variable has no fractions", variable->range.integer))
        return SIZE_MAX;
    const Rat gap = rat_sub(algebra->scratch, variable->range.high, variable->range.low);
    return rat_below(gap, MOST_VALUES) ? (size_t)int_small(gap.num) + 1 : SIZE_MAX;
}

static bool is_settled(Algebra *algebra, const Variable *variable, const bool *settled) {
    if (variable->kind != VARIABLE_ATOM) return value_count(algebra, variable) != SIZE_MAX;
    if (!PROVIDED("no case needs the value of a logarithm", variable->op != EXPR_LOGARITHM))
        return false;
    for (size_t k = 0; k < variable->operands.count; k++)
        FOR_TERMS(term, variable->operands.items[k]) {
            const Monomial monomial = algebra->monomials.items[term.monomial];
            for (size_t i = 0; i < monomial.count; i++)
                if (!settled[monomial.factors[i].variable->id]) return false;
        }
    return PROVIDED("a settled atom is an integer", variable->range.integer);
}

static CaseSplit split_term(Algebra *algebra, const Ring *ring, const TermCursor *term,
                            const bool *settled) {
    const Monomial monomial = algebra->monomials.items[term->monomial];
    VECTOR(Factor) parts[2] = {{0}};
    for (size_t i = 0; i < monomial.count; i++)
        PUSH(algebra->scratch, parts[settled[monomial.factors[i].variable->id]],
             monomial.factors[i]);
    const size_t closed = monomial_number(algebra, parts[1].items, parts[1].count);
    return (CaseSplit){poly_term(algebra, ring, closed, term->coefficient),
                       monomial_number(algebra, parts[0].items, parts[0].count)};
}

static int order_splits(const void *left, const void *right) {
    return order_sizes(&((const CaseSplit *)left)->open, &((const CaseSplit *)right)->open);
}

// The splits are in order of their open parts, and each of those must cancel.
static bool vanishes_here(Algebra *algebra, const CaseSplit *splits, size_t count) {
    Int sum = INT_ZERO;
    for (size_t i = 0; i < count; i++) {
        sum = ring_add(algebra->scratch, splits[i].settled.ring, sum,
                       poly_value(algebra, splits[i].settled).num);
        if ((i + 1 == count ||
             !PROVIDED("only like terms cancel", splits[i + 1].open == splits[i].open)) &&
            !PROVIDED("the terms cancel", int_is_zero(sum)))
            return false;
    }
    return true;
}

static void enter_case(Algebra *algebra, VariableVector narrow, size_t number) {
    valuation_begin(algebra);
    for (size_t i = 0; i < narrow.count; i++) {
        const size_t values = value_count(algebra, narrow.items[i]);
        variable_set(
            algebra, narrow.items[i],
            rat_add(algebra->arena, narrow.items[i]->range.low, rat_of_size(number % values)));
        number /= values;
    }
}

// Marks the atoms that depend only on narrow variables, and those variables. Returns them all.
static VariableVector find_settled(Algebra *algebra, Poly poly, bool *settled) {
    const VariableVector under = variables_under(algebra, poly);
    VariableVector found = {0};
    const uint64_t visit = ++algebra->visit;
    for (size_t i = 0; i < under.count; i++) { // operands come before their atoms
        const Variable *variable = under.items[i];
        settled[variable->id] = is_settled(algebra, variable, settled);
        if (variable->kind == VARIABLE_ATOM && settled[variable->id])
            gather_variables(algebra, poly_variable(algebra, algebra->integers, variable), false,
                             &found);
    }
    for (size_t i = 0; i < under.count; i++)
        settled[under.items[i]->id] = under.items[i]->visited_at == visit;
    return found;
}

// cases: p ↦ 0, if it is 0 for each value of its narrow variables
bool poly_vanishes_by_cases(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    bool *settled = NEW_ARRAY(algebra->scratch, bool, algebra->variables.count);
    const VariableVector found = find_settled(algebra, poly, settled);
    VariableVector narrow = {0};
    size_t cases = 1;
    for (size_t i = 0; i < found.count; i++) {
        if (found.items[i]->kind == VARIABLE_ATOM) continue;
        cases *= value_count(algebra, found.items[i]);
        if (cases * (poly_length(poly) + found.count) > MOST_TERMS_IN_ALL_CASES) return false;
        PUSH(algebra->scratch, narrow, found.items[i]);
    }
    if (!narrow.count) return false;
    VECTOR(CaseSplit) splits = {0};
    FOR_TERMS(term, poly)
    PUSH(algebra->scratch, splits, split_term(algebra, poly.ring, &term, settled));
    sort_items(splits.items, splits.count, sizeof(CaseSplit), order_splits);
    for (size_t number = 0; number < cases; number++) {
        enter_case(algebra, narrow, number);
        if (!vanishes_here(algebra, splits.items, splits.count)) return false;
    }
    rules->uses[RULE_CASES]++;
    return true;
}
