// Which final values a program can end with, and how likely one is. A value that chance only picks
// from a table is *confined* to its items, so any other is impossible however the picking goes.
#include "backend/algebraic/explain/explain.h"

// A shared coin that stands for a cell is not: the final state tells it.
static bool is_by_chance(Algebra *algebra, Poly value) {
    return has_own_coins(algebra, value) || has_shared_order(algebra, value);
}

bool may_end_as(Algebra *algebra, Poly final, Rat value) {
    const Ring *ring = final.ring;
    if (!is_by_chance(algebra, final)) return rat_equal(poly_value(algebra, final), value);
    FOR_TERMS(term, poly_part(algebra, final, MIXED)) {
        const Variable *look_up = monomial_variable(algebra, term.monomial);
        if (!is_atom(look_up, EXPR_INDEX)) continue;
        const Poly table = look_up->operands.items[0],
                   rest = poly_subtract(algebra, final,
                                        poly_term(algebra, ring, term.monomial, term.coefficient));
        if (!PROVIDED("chance is not in the items", !is_by_chance(algebra, table)) ||
            !PROVIDED("chance is only in the index", !is_by_chance(algebra, rest)) ||
            !look_up->range.integer || !poly_is_integer(algebra, rest))
            return true;
        const PolyVector items = poly_as_variable(algebra, table)->operands;
        Arena *arena = algebra->scratch;
        const Int offset = poly_value(algebra, rest).num;
        budget_tick(items.count);
        for (size_t i = 0; i < items.count; i++) {
            const Int item = ring_reduce(arena, ring, poly_value(algebra, items.items[i]).num),
                      end = ring_add(arena, ring, offset,
                                     ring_multiply(arena, ring, term.coefficient, item));
            if (!PROVIDED("no item gives that value", !rat_equal(rat_of_int(end), value)))
                return true;
        }
        return false;
    }
    return true;
}

static void count_ways(Algebra *algebra, Poly value, PointerSet *met, Int *ways) {
    FOR_TERMS(term, poly_part(algebra, value, WITH_COINS)) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++) {
            const Variable *variable = monomial.factors[i].variable;
            if (!variable->has_coins || pointer_set_has(met, variable)) continue;
            pointer_set_add(algebra->scratch, met, variable);
            const bool is_item =
                is_item_of_order(algebra, variable) && coin_of_item(algebra, variable);
            if (is_item)
                *ways = int_mul(algebra->scratch, *ways, int_of_size(order_length(variable)));
            else if (variable->kind == VARIABLE_COIN && !variable->cell)
                *ways = int_mul(algebra->scratch, *ways, variable->size);
            for (size_t k = is_item; k < variable->operands.count; k++)
                count_ways(algebra, variable->operands.items[k], met, ways);
        }
    }
}

Int ways_to_end(Algebra *algebra, Poly final) {
    Int ways = INT_ONE;
    count_ways(algebra, final, &(PointerSet){0}, &ways);
    return ways;
}
