// Whether a polynomial is 0 in each case of its narrow variables.
//
// An index picks by tests that exclude each other, which no identity of polynomials knows. Once the
// narrow inputs and coins have values, so has each atom that depends on nothing else, and what is
// left is a polynomial in the other variables. Narrow variables that no term joins are varied
// apart: a sum of such parts is 0 everywhere if it is wherever just one of them has left its start.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"
#include "base/forest.h"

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

// Only the variables of one group take the values that `number` says; the rest take their lowest.
static void enter_case(Algebra *algebra, VariableVector narrow, size_t *groups, size_t group,
                       size_t number) {
    valuation_begin(algebra);
    for (size_t i = 0; i < narrow.count; i++) {
        const size_t values = forest_root(groups, narrow.items[i]->id) == group
                                  ? value_count(algebra, narrow.items[i])
                                  : 1;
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

static void join_factors(const Algebra *algebra, size_t *groups, size_t number,
                         const Variable *atom) {
    const Monomial monomial = algebra->monomials.items[number];
    for (size_t i = 0; i < monomial.count; i++)
        forest_join(groups, (atom ? atom : monomial.factors->variable)->id,
                    monomial.factors[i].variable->id);
}

// By variable: those that one term or one atom depends on are in one group.
static size_t *group_variables(Algebra *algebra, VariableVector settled, const CaseSplit *splits,
                               size_t count) {
    size_t *groups = forest_new(algebra->scratch, algebra->variables.count);
    for (size_t i = 0; i < settled.count; i++) {
        const Variable *atom = settled.items[i];
        for (size_t k = 0; k < atom->operands.count; k++) FOR_TERMS(term, atom->operands.items[k])
        join_factors(algebra, groups, term.monomial, atom);
    }
    for (size_t i = 0; i < count; i++)
        FOR_TERMS(term, splits[i].settled) join_factors(algebra, groups, term.monomial, NULL);
    return groups;
}

// By the root of each group, how many cases it has; NULL if there are too many in all.
static size_t *count_cases(Algebra *algebra, VariableVector narrow, size_t *groups, size_t cost) {
    size_t *cases = NEW_ARRAY(algebra->scratch, size_t, algebra->variables.count), total = 0;
    for (size_t i = 0; i < narrow.count; i++) {
        size_t *own = &cases[forest_root(groups, narrow.items[i]->id)];
        total -= *own;
        *own = (*own ? *own : 1) * value_count(algebra, narrow.items[i]);
        total += *own;
        if (total > MOST_TERMS_IN_ALL_CASES / cost) return NULL;
    }
    return cases;
}

// cases: p ↦ 0, if it is 0 for each value of its narrow variables
bool poly_vanishes_by_cases(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    bool *settled = NEW_ARRAY(algebra->scratch, bool, algebra->variables.count);
    const VariableVector found = find_settled(algebra, poly, settled);
    VariableVector narrow = {0};
    for (size_t i = 0; i < found.count; i++)
        if (found.items[i]->kind != VARIABLE_ATOM) PUSH(algebra->scratch, narrow, found.items[i]);
    const size_t cost = poly_length(poly) + found.count;
    if (!narrow.count || narrow.count > MOST_TERMS_IN_ALL_CASES / cost) return false;
    VECTOR(CaseSplit) splits = {0};
    FOR_TERMS(term, poly)
    PUSH(algebra->scratch, splits, split_term(algebra, poly.ring, &term, settled));
    sort_items(splits.items, splits.count, sizeof(CaseSplit), order_splits);
    size_t *groups = group_variables(algebra, found, splits.items, splits.count);
    const size_t *cases = count_cases(algebra, narrow, groups, cost);
    if (!cases) return false;
    for (size_t i = 0; i < found.count; i++)
        for (size_t group = found.items[i]->id, number = 0; number < cases[group]; number++) {
            enter_case(algebra, narrow, groups, group, number);
            if (!vanishes_here(algebra, splits.items, splits.count)) return false;
        }
    rules->uses[RULE_CASES]++;
    return true;
}
