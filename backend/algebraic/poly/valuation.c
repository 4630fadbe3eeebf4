// Evaluating polynomials at one point. Each variable remembers its value until the next begins.
#include "backend/algebraic/poly/algebra.h"
#include "base/budget.h"
#include "base/permutation.h"
#include "sem/ir/operators.h"

void valuation_begin(Algebra *algebra) {
    algebra->valuation++;
}

void variable_set(const Algebra *algebra, Variable *variable, Rat value) {
    variable->value = value;
    variable->valued_at = algebra->valuation;
}

Rat operator_value(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    for (size_t i = 0; op == EXPR_AND && i < count; i++)
        if (rat_is_zero(poly_value(algebra, operands[i]))) return RAT_ZERO;
    if (op == EXPR_AND) return RAT_ONE;
    Rat values[3] = {RAT_ZERO, RAT_ZERO, RAT_ZERO};
    for (size_t i = 0; i < count && i < COUNT_OF(values); i++)
        values[i] = poly_value(algebra, operands[i]);
    return operator_value_at(algebra, op, operands, count, values);
}

// The items in the table, and then the others; all in order, if the table has one twice.
static size_t *arrangement(Algebra *algebra, PolyVector first, size_t n) {
    assert(n);
    size_t *items = NEW_ARRAY(algebra->scratch, size_t, n), count = 0;
    bool *is_taken = NEW_ARRAY(algebra->scratch, bool, n);
    for (; count < first.count; count++) {
        items[count] = (size_t)int_small(poly_value(algebra, first.items[count]).num) % n;
        if (is_taken[items[count]]) return arrangement(algebra, (PolyVector){0}, n);
        is_taken[items[count]] = true;
    }
    for (size_t item = 0; item < n; item++)
        if (!is_taken[item]) items[count++] = item;
    return items;
}

static Int built_code(Algebra *algebra, ExprKind op, const Poly *operands, const Rat values[3]) {
    Arena *arena = algebra->scratch;
    const size_t n = (size_t)int_small(values[op == EXPR_COMPOSED ? 2 : 1].num);
    if (op == EXPR_ARRANGED)
        return permutation_code(
            arena, arrangement(algebra, poly_as_variable(algebra, operands[0])->operands, n), n);
    const size_t *outer = permutation_items(arena, values[0].num, n);
    size_t *items = permutation_items(arena, op == EXPR_COMPOSED ? values[1].num : INT_ZERO, n);
    for (size_t i = 0; i < n; i++)
        if (op == EXPR_COMPOSED)
            items[i] = outer[items[i]];
        else
            items[outer[i]] = i;
    return permutation_code(arena, items, n);
}

// A point that is not permitted may put the index outside the table.
static Rat item_value(Algebra *algebra, Poly table, Rat index) {
    const PolyVector items = poly_as_variable(algebra, table)->operands;
    return rat_below(index, items.count) ? poly_value(algebra, items.items[int_small(index.num)])
                                         : RAT_ZERO;
}

Rat operator_value_at(Algebra *algebra, ExprKind op, const Poly *operands, size_t count,
                      const Rat values[3]) {
    Rat result = RAT_ONE;
    if (op == EXPR_ALIAS || op == EXPR_MAP || op == EXPR_TABLE) return values[0];
    if (op == EXPR_INDEX) return item_value(algebra, operands[0], values[1]);
    if (op == EXPR_LOGARITHM) return atom_known(algebra, op, operands, count)->value;
    if (operator_form(op) == FORM_FORMULA)
        return rat_of_int(built_code(algebra, op, operands, values));
    if (op == EXPR_INVERSE && count == 1)
        return ring_divide(algebra->scratch, operands[0].ring, INT_ONE, values[0].num, &result.num)
                   ? result
                   : RAT_ONE;
    const FaultKind fault = operator_form(op) == FORM_TERNARY
                                ? operate_ternary(algebra->scratch, op, values, &result)
                                : operate(algebra->scratch, op, values[0], values[1], &result);
    return fault ? RAT_ZERO : result;
}

Rat variable_value(Algebra *algebra, Variable *variable) {
    if (variable->valued_at == algebra->valuation) return variable->value;
    const Rat value = variable->kind == VARIABLE_ATOM
                          ? operator_value(algebra, variable->op, variable->operands.items,
                                           variable->operands.count)
                      : variable->definition.ring ? poly_value(algebra, variable->definition)
                                                  : RAT_ZERO;
    variable_set(algebra, variable, value);
    return value;
}

static Rat times(Arena *arena, const Ring *ring, Rat a, Rat b) {
    budget_tick(1 + int_bits(a.num) / 64);
    return ring->kind == RING_INTEGERS ? rat_mul(arena, a, b)
                                       : rat_of_int(ring_multiply(arena, ring, a.num, b.num));
}

static Rat factor_value(Algebra *algebra, const Ring *ring, Factor factor) {
    Arena *arena = algebra->scratch;
    Rat base = variable_value(algebra, factor.variable), power = RAT_ONE;
    if (ring->kind != RING_INTEGERS)
        base = rat_of_int(ring_reduce(
            arena, ring, rat_is_integer(base) ? base.num : int_div(arena, base.num, base.den)));
    for (size_t exponent = factor.exponent; exponent > 1; exponent /= 2) {
        if (exponent % 2) power = times(arena, ring, power, base);
        base = times(arena, ring, base, base);
    }
    return times(arena, ring, power, base);
}

static Rat term_value(Algebra *algebra, const Ring *ring, size_t number, Int coefficient) {
    const Monomial monomial = algebra->monomials.items[number];
    Rat product = rat_of_int(coefficient);
    for (size_t i = 0; i < monomial.count && !rat_is_zero(product); i++)
        product = times(algebra->scratch, ring, product,
                        factor_value(algebra, ring, monomial.factors[i]));
    return product;
}

// Every variable over the bits is a bit.
static bool conjunction(Algebra *algebra, size_t number) {
    const Monomial monomial = algebra->monomials.items[number];
    budget_tick(1);
    for (size_t i = 0; i < monomial.count; i++)
        if (!rat_is_one(variable_value(algebra, monomial.factors[i].variable))) return false;
    return true;
}

// A group remembers the values of its monomials, so a long sum of bits costs a step for each 64.
static Rat parity(Algebra *algebra, Poly poly) {
    uint64_t sum = 0;
    budget_tick(1 + poly.count / 4);
    for (const Entry *entry = poly.entries; entry && entry < poly.entries + poly.count; entry++) {
        Group *group = &algebra->groups.items[entry->key];
        if (group->valued_at != algebra->valuation) group->valued = group->values = 0;
        group->valued_at = algebra->valuation;
        for (uint64_t open; (open = entry->mask & ~group->valued);) {
            const size_t bit = (size_t)__builtin_ctzll(open);
            const bool value = conjunction(algebra, entry->key * GROUP_SIZE + bit);
            group->values |= (uint64_t)value << bit;
            group->valued |= (uint64_t)1 << bit;
        }
        sum ^= entry->mask & group->values;
    }
    return rat_of(__builtin_parityll(sum));
}

Rat poly_value(Algebra *algebra, Poly poly) {
    if (poly.ring->is_bits) return parity(algebra, poly);
    Arena *arena = algebra->scratch;
    Rat sum = RAT_ZERO;
    FOR_TERMS(term, poly) {
        const Rat product = term_value(algebra, poly.ring, term.monomial, term.coefficient);
        sum = poly.ring->kind == RING_INTEGERS
                  ? rat_add(arena, sum, product)
                  : rat_of_int(ring_add(arena, poly.ring, sum.num, product.num));
    }
    return sum;
}
