// Which final values a program can end with, and how likely one is. A value that chance only picks
// from a table is *confined* to its items, so any other is impossible however the picking goes.
#include "backend/algebraic/explain/explain.h"

bool is_shared_order(const Variable *variable) {
    return variable->owner == OWNER_BOTH && !variable->cell;
}

bool has_shared_order(Algebra *algebra, Poly value) {
    const VariableVector coins = coins_under(algebra, value);
    for (size_t i = 0; i < coins.count; i++)
        if (is_shared_order(coins.items[i])) return true;
    return false;
}

// A shared coin that stands for a cell is not: the final state tells it.
static bool is_by_chance(Algebra *algebra, Poly value) {
    return has_own_coins(algebra, value) || has_shared_order(algebra, value);
}

// The values that a final value has for each value of the one index through which chance enters.
typedef struct {
    Poly index;
    size_t count; // 0 if it is not confined
    Int *values;
} Confinement;

// An item of a permutation is its own index.
static bool add_picked_term(Algebra *algebra, const TermCursor *term, Confinement *confinement) {
    Arena *arena = algebra->scratch;
    const Ring *ring = term->poly.ring;
    const Variable *atom = monomial_variable(algebra, term->monomial);
    const bool is_look_up = is_atom(atom, EXPR_INDEX);
    if (!is_look_up && !is_item_of_order(algebra, atom)) return false;
    const Poly *operands = atom->operands.items,
               index = is_look_up ? operands[1] : poly_variable(algebra, algebra->integers, atom);
    const PolyVector items =
        is_look_up ? poly_as_variable(algebra, operands[0])->operands : (PolyVector){0};
    const size_t count = is_look_up ? items.count : order_length(atom);
    if (!confinement->count)
        *confinement = (Confinement){index, count, NEW_ARRAY(arena, Int, count)};
    if (count != confinement->count ||
        !PROVIDED("chance is in one index", poly_equal(index, confinement->index)) ||
        (is_look_up &&
         !PROVIDED("chance is not in the items", !is_by_chance(algebra, operands[0]))))
        return false;
    budget_tick(count);
    for (size_t i = 0; i < count; i++) {
        const Int item = is_look_up ? poly_value(algebra, items.items[i]).num : int_of_size(i);
        confinement->values[i] =
            ring_add(arena, ring, confinement->values[i],
                     ring_multiply(arena, ring, term->coefficient, ring_reduce(arena, ring, item)));
    }
    return true;
}

static Confinement confinement_of(Algebra *algebra, Poly final) {
    Confinement confinement = {{0}};
    Poly rest = final = poly_opened(algebra, final);
    if (!poly_is_integer(algebra, final)) return confinement;
    FOR_TERMS(term, poly_part(algebra, final, WITH_COINS)) {
        const Poly own = poly_term(algebra, final.ring, term.monomial, term.coefficient);
        if (!is_by_chance(algebra, own)) continue;
        if (!PROVIDED("chance only picks", add_picked_term(algebra, &term, &confinement)))
            return (Confinement){{0}};
        rest = poly_subtract(algebra, rest, own);
    }
    const Int offset = poly_value(algebra, rest).num;
    for (size_t i = 0; i < confinement.count; i++)
        confinement.values[i] =
            ring_add(algebra->scratch, final.ring, confinement.values[i], offset);
    return confinement;
}

bool may_end_as(Algebra *algebra, Poly final, Rat value) {
    if (!is_by_chance(algebra, final)) return rat_equal(poly_value(algebra, final), value);
    const Confinement confinement = confinement_of(algebra, final);
    for (size_t i = 0; i < confinement.count; i++)
        if (!PROVIDED("no item gives that value",
                      !rat_equal(rat_of_int(confinement.values[i]), value)))
            return true;
    return !confinement.count;
}

// The item of that coin, at a constant place, which the final value gives away; or NULL.
static const Variable *item_told(Algebra *algebra, Poly final, const Variable *coin) {
    const Confinement confinement = confinement_of(algebra, final);
    const Variable *item = confinement.count ? poly_as_variable(algebra, confinement.index) : NULL;
    if (!item || !is_fixed_item(algebra, item, &(Int){0}) ||
        poly_as_variable(algebra, item->operands.items[0]) != coin)
        return NULL;
    return ints_differ(confinement.values, confinement.count) ? item : NULL;
}

static bool final_state_tells(Algebra *algebra, PolyVector finals, const Variable *coin) {
    PointerSet items = {0};
    size_t n = SIZE_MAX;
    for (size_t i = 0; i < finals.count; i++) {
        const Variable *item = item_told(algebra, finals.items[i], coin);
        if (!item || !coin_of_item(algebra, item)) continue;
        pointer_set_add(algebra->scratch, &items, item);
        n = order_length(item);
    }
    return items.pointers.count == n;
}

bool shared_orders_are_told(const Comparison *comparison) {
    Algebra *algebra = comparison->algebra;
    for (size_t id = 0; id < algebra->variables.count; id++)
        if (is_shared_order(algebra->variables.items[id]) &&
            !PROVIDED("the final state tells the shared permutation",
                      final_state_tells(algebra, comparison->sides[0].transcript->finals,
                                        algebra->variables.items[id])))
            return false;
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
