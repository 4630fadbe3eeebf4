// Permutations. The atoms that build a code from others are opened as soon as an item is asked for,
// so an item is a chain of permutations and inverses, in which neighbours cancel.
#include "backend/algebraic/rules/rules.h"
#include "base/permutation.h"

static bool has_length(const Variable *atom, ExprKind op, size_t n) {
    return is_atom(atom, op) &&
           PROVIDED("the permutations have one length", order_length(atom) == n);
}

static Poly order_atom(const Rules *rules, ExprKind op, const Poly *codes, size_t count, size_t n) {
    Algebra *algebra = rules->algebra;
    Poly operands[3];
    for (size_t i = 0; i < count; i++) operands[i] = poly_as_operand(rules, codes[i]);
    operands[count] = poly_of_integer(algebra, int_of_size(n));
    return poly_of_atom(algebra, atom_of(algebra, op, operands, count + 1));
}

Poly order_composed(const Rules *rules, Poly outer, Poly inner, size_t n) {
    return order_atom(rules, EXPR_COMPOSED, (Poly[]){outer, inner}, 2, n);
}

Poly order_inverted(const Rules *rules, Poly code, size_t n) {
    const Variable *atom = poly_as_variable(rules->algebra, code);
    return has_length(atom, EXPR_INVERTED, n) ? atom->operands.items[0]
                                              : order_atom(rules, EXPR_INVERTED, &code, 1, n);
}

Poly order_arranged(const Rules *rules, const Poly *places, size_t count, size_t n) {
    assert(count && count <= n);
    Poly *own = NEW_ARRAY(rules->algebra->scratch, Poly, count);
    size_t in_order = 0, in_one = 0;
    for (size_t i = 0; i < count; i++) {
        Int place;
        own[i] = poly_below(rules, places[i], n);
        in_order += poly_is_constant(own[i], &place) && int_equal(place, int_of_size(i));
        in_one += are_items_of_one_order(rules->algebra, own[0], own[i]);
    }
    if (in_order == count) return poly_zero(rules->algebra->integers);
    const Variable *model = poly_as_variable(rules->algebra, own[0]);
    if (in_one == count && order_length(model) == n) {
        for (size_t i = 0; i < count; i++)
            own[i] = poly_as_variable(rules->algebra, own[i])->operands.items[1];
        return order_composed(rules, model->operands.items[0], order_arranged(rules, own, count, n),
                              n);
    }
    return order_atom(rules, EXPR_ARRANGED, (Poly[]){poly_table(rules, own, count)}, 1, n);
}

// arrange: the place of e(t) in the order that begins with e(0), e(1), ... ↦ t
static bool find_among_first(const Rules *rules, const Variable *arranged, Poly *item) {
    Variable *table = poly_as_variable(rules->algebra, arranged->operands.items[0]);
    const PolyVector first = table->operands;
    size_t at = 0;
    while (at < first.count && !poly_equal(first.items[at], *item)) at++;
    if (at == first.count) return false;
    if (!table->has_distinct_items)
        table->has_distinct_items = polys_are_distinct(rules, first.items, first.count);
    if (!PROVIDED("the places differ", table->has_distinct_items)) return false;
    *item = fired(rules, RULE_ARRANGE, poly_of_integer(rules->algebra, int_of_size(at)));
    return true;
}

// cancel-inverse: p(q(i)) ↦ i, where each of p and q is the inverse of the other
static Poly apply(const Rules *rules, Poly code, bool inverts, Poly place, size_t n) {
    Algebra *algebra = rules->algebra;
    const Variable *built = poly_as_variable(algebra, code);
    if (has_length(built, EXPR_INVERTED, n))
        return apply(rules, built->operands.items[0], !inverts, place, n);
    if (has_length(built, EXPR_COMPOSED, n))
        return apply(rules, built->operands.items[inverts], inverts,
                     apply(rules, built->operands.items[!inverts], inverts, place, n), n);
    place = poly_below(rules, place, n);
    if (!code.count ||
        (inverts && has_length(built, EXPR_ARRANGED, n) && find_among_first(rules, built, &place)))
        return place;
    const Poly own = poly_as_operand(rules, inverts ? order_inverted(rules, code, n) : code);
    const Variable *inner = poly_as_variable(algebra, place);
    if (is_item_of_order(algebra, inner) && has_length(inner, EXPR_PERMUTED, n) &&
        PROVIDED("the permutations are each other's inverses",
                 poly_equal(inner->operands.items[0],
                            poly_as_operand(rules, order_inverted(rules, own, n)))))
        return fired(rules, RULE_CANCEL_INVERSE, inner->operands.items[1]);
    return order_atom(rules, EXPR_PERMUTED, (Poly[]){own, place}, 2, n);
}

Poly order_place_of(const Rules *rules, const Variable *model, Poly item) {
    return apply(rules, model->operands.items[0], true, item, order_length(model));
}

Poly operate_on_orders(const Rules *rules, ExprKind op, const Poly *operands, size_t count) {
    Algebra *algebra = rules->algebra;
    const size_t n = (size_t)int_small(poly_coefficient(operands[count - 1], 0));
    if (!algebra->shortest_order || n < algebra->shortest_order) algebra->shortest_order = n;
    if (op != EXPR_PERMUTED) return order_atom(rules, op, operands, count - 1, n);
    if (!poly_is_integer(algebra, operands[0]) || !poly_is_integer(algebra, operands[1]))
        return poly_opaque(rules, op, operands, count);
    if (poly_is_constant(operands[0], &(Int){0}) && poly_is_constant(operands[1], &(Int){0}))
        return poly_of_value(rules, operator_value(algebra, op, operands, count));
    return apply(rules, poly_as_operand(rules, operands[0]), false, operands[1], n);
}

bool is_fixed_item(const Algebra *algebra, const Variable *variable, Int *place) {
    return is_item_of_order(algebra, variable) &&
           poly_is_constant(variable->operands.items[1], place);
}

Variable *coin_of_item(Algebra *algebra, const Variable *item) {
    const size_t n = order_length(item);
    Variable *coin = poly_as_variable(algebra, item->operands.items[0]);
    if (has_length(coin, EXPR_INVERTED, n))
        coin = poly_as_variable(algebra, coin->operands.items[0]);
    return coin && coin->kind == VARIABLE_COIN && !coin->is_unit &&
                   int_equal(coin->size, permutation_count(algebra->scratch, n))
               ? coin
               : NULL;
}

bool are_items_of_one_order(Algebra *algebra, Poly a, Poly b) {
    const Variable *left = poly_as_variable(algebra, a), *right = poly_as_variable(algebra, b);
    return is_item_of_order(algebra, left) && is_item_of_order(algebra, right) &&
           has_length(right, EXPR_PERMUTED, order_length(left)) &&
           PROVIDED("the items are of one permutation",
                    poly_equal(left->operands.items[0], right->operands.items[0]));
}

// One that may fault is an opaque atom.
bool is_item_of_order(const Algebra *algebra, const Variable *variable) {
    return is_atom(variable, EXPR_PERMUTED) &&
           poly_is_integer(algebra, variable->operands.items[0]) &&
           poly_is_integer(algebra, variable->operands.items[1]);
}
