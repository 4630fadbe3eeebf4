// Leaks through permutations. She can tell whether two items of one are equal, and so whether their
// places are; and she can undo one of which she has seen every item. What she learns in either way
// is a residue with no coin in it.
#include "backend/algebraic/explain/explain.h"

enum { MOST_SUSPECTS = 4 };

// The coin of the item's permutation or of its inverse, if that is uniform and the program's own.
static const Variable *coin_of(Algebra *algebra, const Side *side, const Variable *item) {
    return is_item_of_order(algebra, item) ? own_coin(algebra, item, side->owner) : NULL;
}

// For each place, the sight that is the coin's item there; NULL unless she sees them all.
static const size_t *sights_of_items(Algebra *algebra, const Side *side, const Variable *coin,
                                     size_t n) {
    const Transcript *transcript = side->transcript;
    return find_all_items(algebra, (PolyVector){transcript->view.items, transcript->seen.count},
                          poly_variable(algebra, algebra->integers, coin), n);
}

// What is left of a sight once the permutations that she knows are undone, each at most once. With
// `needed`, it marks the sights that this takes at the point that has been entered.
static Poly undone(Algebra *algebra, const Side *side, Poly sight, bool *needed, Int *ways) {
    PointerSet coins = {0};
    for (;;) {
        Variable *item = poly_as_variable(algebra, sight);
        const Variable *coin = coin_of(algebra, side, item);
        const size_t known = coins.pointers.count,
                     *sights = coin && pointer_set_add(algebra->scratch, &coins, coin) == known
                                   ? sights_of_items(algebra, side, coin, order_length(item))
                                   : NULL;
        if (!sights) return sight;
        sight = item->operands.items[1];
        if (!needed) continue;
        const bool is_inverse = poly_as_variable(algebra, item->operands.items[0]) != coin;
        const Rat place = is_inverse ? variable_value(algebra, item) : poly_value(algebra, sight);
        needed[sights[int_small(place.num)]] = true;
        *ways = int_mul(algebra->scratch, *ways, int_of_size(order_length(item)));
    }
}

static void add_suspect(Algebra *algebra, Leaks *suspects, Poly value, size_t first, size_t last) {
    if (poly_is_constant(value, &(Int){0}) || has_own_coins(algebra, value)) return;
    Residue *residue = NEW(algebra->arena, Residue);
    residue->value = poly_keep(algebra, value);
    PUSH(algebra->arena, residue->sources, first);
    if (last != first) PUSH(algebra->arena, residue->sources, last);
    PUSH(algebra->arena, *suspects, (Leak){residue, .is_of_orders = true});
}

void add_order_suspects(const Comparison *comparison, const Side *side, Leaks *suspects) {
    Algebra *algebra = comparison->algebra;
    const Poly *view = side->transcript->view.items;
    const size_t most = suspects->count + MOST_SUSPECTS;
    for (size_t i = 0; i < side->transcript->seen.count && suspects->count < most; i++) {
        algebra_tidy(algebra);
        const Variable *item = poly_as_variable(algebra, view[i]);
        if (!coin_of(algebra, side, item) || poly_is_constant(item->operands.items[1], &(Int){0}))
            continue;
        add_suspect(algebra, suspects, undone(algebra, side, view[i], NULL, NULL), i, i);
        for (size_t k = 0; k < side->transcript->seen.count && suspects->count < most; k++) {
            const Poly pair[] = {view[k], view[i]};
            const Variable *other = poly_as_variable(algebra, pair[0]);
            if (are_items_of_one_order(algebra, pair[0], pair[1]) &&
                !has_own_coins(algebra, item->operands.items[1]) &&
                !has_own_coins(algebra, other->operands.items[1]) &&
                (k < i || poly_is_constant(other->operands.items[1], &(Int){0})) &&
                !polys_are_distinct(comparison->rules, pair, 2))
                add_suspect(algebra, suspects, poly_operate(comparison->rules, EXPR_EQUAL, pair, 2),
                            k, i);
        }
    }
}

Int mark_order_sources(Algebra *algebra, const Side *side, const Residue *residue, bool *needed) {
    const Poly sight = side->transcript->view.items[residue->sources.items[0]];
    Int ways = INT_ONE;
    for (size_t i = 0; i < residue->sources.count; i++) needed[residue->sources.items[i]] = true;
    if (residue->sources.count == 1) {
        undone(algebra, side, sight, needed, &ways);
        return ways;
    }
    const size_t n = order_length(poly_as_variable(algebra, sight));
    return int_of_size(rat_is_one(poly_value(algebra, residue->value)) ? n : n * (n - 1));
}
