// Choosing how to renumber an array of coins, so that those which an index picks become masks like
// any other. It is shifted by the index that is used most, or, if the indices all differ, put in
// the order in which they are used.
#include "backend/algebraic/search/masks.h"
#include "base/limits.h"

// The look-ups that are terms of the values.
static VariableVector look_ups_in(Algebra *algebra, PolyVector values) {
    VariableVector found = {0};
    const uint64_t visit = ++algebra->visit;
    for (size_t i = 0; i < values.count; i++)
        FOR_TERMS(term, poly_part(algebra, values.items[i], MIXED)) {
            Variable *atom = monomial_variable(algebra, term.monomial);
            budget_tick(1);
            if (!is_atom(atom, EXPR_INDEX) || atom->visited_at == visit) continue;
            atom->visited_at = visit;
            PUSH(algebra->scratch, found, atom);
        }
    return found;
}

// None, unless the items are distinct coins of one kind that may be replaced.
static VariableVector coins_of(Algebra *algebra, Poly table, MaskChoice choice, size_t first_new) {
    const PolyVector items = poly_as_variable(algebra, table)->operands;
    VariableVector coins = {0};
    const uint64_t visit = ++algebra->visit;
    budget_tick(items.count);
    for (size_t i = 0; i < items.count; i++) {
        Variable *coin = poly_as_variable(algebra, items.items[i]);
        const Variable *model = i ? coins.items[0] : coin;
        if (!coin || coin->kind != VARIABLE_COIN || coin->owner != choice.owner || coin->is_stale ||
            coin->id >= first_new || coin->visited_at == visit || int_is_zero(coin->size) ||
            !int_equal(coin->size, model->size) || coin->is_unit != model->is_unit ||
            !choice.allows(choice.context, coin))
            return (VariableVector){0};
        coin->visited_at = visit;
        PUSH(algebra->scratch, coins, coin);
    }
    return coins;
}

bool has_any_coin_of(Algebra *algebra, Poly value, VariableVector coins) {
    coins_under(algebra, value);
    for (size_t i = 0; i < coins.count; i++)
        if (coins.items[i]->visited_at == algebra->visit) return true;
    return false;
}

// The index in a ring with one element for each place, less its constant.
static Poly shift_of(const Rules *rules, Poly index, size_t count) {
    Algebra *algebra = rules->algebra;
    const Int size = int_of_size(count);
    if (!int_equal(index.ring->size, size))
        index =
            poly_convert(rules, index,
                         poly_as_variable(algebra, index) ? ring_preferred(algebra, size)
                                                          : ring_of(algebra, RING_MODULAR, size));
    return poly_subtract(algebra, index,
                         poly_term(algebra, index.ring, 0, poly_coefficient(index, 0)));
}

// Returns how many of the indices have the commonest shift.
static size_t commonest_shift(const Rules *rules, PolyVector indices, size_t count, Poly *best) {
    Poly *shifts = NEW_ARRAY(rules->algebra->scratch, Poly, indices.count);
    for (size_t i = 0; i < indices.count; i++) shifts[i] = shift_of(rules, indices.items[i], count);
    size_t most = 0;
    for (size_t i = 0; most < indices.count - i; i++) {
        size_t alike = 0;
        budget_tick(indices.count - i);
        for (size_t k = i; k < indices.count; k++) alike += poly_equal(shifts[i], shifts[k]);
        if (alike > most) *best = shifts[i];
        if (alike > most) most = alike;
    }
    return most;
}

static bool renumber_for(const Rules *rules, VariableVector coins, PolyVector indices) {
    Algebra *algebra = rules->algebra;
    const size_t count = coins.count;
    Poly shift = {0}, *places = NEW_ARRAY(algebra->scratch, Poly, count);
    const bool is_arranged = commonest_shift(rules, indices, count, &shift) < indices.count &&
                             indices.count <= count && count <= LIMIT_PERMUTED &&
                             polys_are_distinct(rules, indices.items, indices.count);
    const Poly order =
        is_arranged ? order_inverted(
                          rules, order_arranged(rules, indices.items, indices.count, count), count)
                    : shift;
    for (size_t i = 0; i < count; i++) {
        const Poly place = poly_of_integer(algebra, int_of_size(i));
        places[i] =
            is_arranged
                ? poly_operate(rules, EXPR_PERMUTED,
                               (Poly[]){order, place, poly_of_integer(algebra, int_of_size(count))},
                               3)
                : poly_subtract(algebra, poly_convert(rules, place, shift.ring), shift);
        places[i] = poly_below(rules, places[i], count);
        if (poly_is_constant(places[i], &(Int){0})) return false;
    }
    // They do differ, but the checker must be able to tell in the form that they have now.
    if (!polys_are_distinct(rules, places, count)) return false;
    renumber_coins(rules, coins, places);
    return true;
}

bool renumber_an_array(const Rules *rules, PolyVector values, MaskChoice choice, size_t first_new) {
    Algebra *algebra = rules->algebra;
    if (!(rules->families & RULES_ARRANGING)) return false;
    const VariableVector look_ups = look_ups_in(algebra, values);
    for (size_t i = 0; i < look_ups.count; i++) {
        const Poly table = look_ups.items[i]->operands.items[0];
        if (i && poly_equal(table, look_ups.items[i - 1]->operands.items[0])) continue;
        const VariableVector coins = coins_of(algebra, table, choice, first_new);
        PolyVector indices = {0};
        for (size_t k = i; coins.count && k < look_ups.count; k++) {
            const Poly *operands = look_ups.items[k]->operands.items;
            if (poly_equal(operands[0], table) && !has_any_coin_of(algebra, operands[1], coins))
                PUSH(algebra->scratch, indices, operands[1]);
        }
        if (indices.count && renumber_for(rules, coins, indices)) return true;
    }
    return false;
}
