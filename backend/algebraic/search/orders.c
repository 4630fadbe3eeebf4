// Choosing the permutations to replace. An item is a chain of permutations at some place. Where a
// uniform one is asked for at places that differ, it is *lined up*: replaced so that those become
// its first places, and whatever is applied after it is undone. Both programs then have the same
// items, if they share the new permutation; and otherwise the places are gone.
#include "backend/algebraic/search/comparison.h"

// Items that have one chain down to the coin.
typedef struct {
    Variable *coin; // NULL if there is no such family
    bool inverts;   // the chain has its inverse
    size_t n;
    Poly outer; // the code of all that is applied after the coin
    PolyVector places;
} Family;

static Variable *item_at(const Algebra *algebra, Poly value) {
    Variable *item = poly_as_variable(algebra, value);
    return is_item_of_order(algebra, item) ? item : NULL;
}

// The heads of the chains, in the order in which they are met.
static void gather_items(Algebra *algebra, Poly poly, bool counts, VariableVector *items) {
    FOR_TERMS(term, poly_part(algebra, poly, MIXED)) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; i < monomial.count; i++) {
            Variable *atom = monomial.factors[i].variable;
            const bool is_item = is_item_of_order(algebra, atom);
            if (!atom->has_coins || atom->visited_at == algebra->visit || (is_item && !counts))
                continue;
            atom->visited_at = algebra->visit;
            if (is_item) PUSH(algebra->scratch, *items, atom);
            for (size_t k = 0; !is_item && k < atom->operands.count; k++)
                gather_items(algebra, atom->operands.items[k], counts || atom->op == EXPR_INDEX,
                             items);
        }
    }
}

static PolyVector sights_of(const Rules *rules, const Side *side) {
    PolyVector sights = {0};
    for (size_t i = 0; i < side->transcript->seen.count; i++)
        PUSH(rules->algebra->scratch, sights,
             value_rewrite(rules, side->transcript->seen.items[i].value));
    return sights;
}

// Of the final values; or of what she sees, but only those that pick from an array.
static VariableVector items_of(const Rules *rules, const Side *side, bool of_finals) {
    Algebra *algebra = rules->algebra;
    PolyVector values = of_finals ? (PolyVector){0} : sights_of(rules, side);
    for (size_t i = 0; of_finals && i < side->transcript->finals.count; i++)
        PUSH(algebra->scratch, values, value_rewrite(rules, side->transcript->finals.items[i]));
    VariableVector items = {0};
    algebra->visit++;
    for (size_t i = 0; i < values.count; i++)
        gather_items(algebra, values.items[i], of_finals, &items);
    return items;
}

Variable *own_coin(Algebra *algebra, const Variable *item, Owner owner) {
    Variable *coin = coin_of_item(algebra, item);
    return coin && coin->owner == owner ? coin : NULL;
}

static const Variable *next_link(const Algebra *algebra, const Variable *item) {
    const Variable *next = item_at(algebra, item->operands.items[1]);
    return next && order_length(next) == order_length(item) ? next : NULL;
}

static bool has_own_coin(Algebra *algebra, const Variable *item, Owner owner) {
    while (item && !own_coin(algebra, item, owner)) item = next_link(algebra, item);
    return item != NULL;
}

// How far down the chain lies the last coin that she has not seen, or else the last coin.
static size_t depth_to_replace(const Rules *rules, const Side *side, const Variable *item) {
    Algebra *algebra = rules->algebra;
    const PolyVector sights = sights_of(rules, side);
    VariableVector ignored = {0};
    const uint64_t seen = ++algebra->visit;
    for (size_t i = 0; i < sights.count; i++)
        if (!poly_is_secret(algebra, sights.items[i]))
            gather_variables(algebra, sights.items[i], true, &ignored);
    size_t depths[2] = {SIZE_MAX, SIZE_MAX};
    for (size_t depth = 0; item; depth++, item = next_link(algebra, item)) {
        const Variable *coin = own_coin(algebra, item, side->owner);
        if (coin) depths[coin->visited_at == seen] = depth;
    }
    return depths[depths[0] == SIZE_MAX];
}

// The items of the link's permutation, before any places are listed.
static Family family_at(Algebra *algebra, const Variable *link, Owner owner, Poly outer) {
    Variable *coin = own_coin(algebra, link, owner);
    return (Family){coin, poly_as_variable(algebra, link->operands.items[0]) != coin,
                    order_length(link), outer};
}

// The place at which the item has the model's permutation of that depth; no ring if their chains
// part before it.
static Poly place_in_chain(const Algebra *algebra, const Variable *item, const Variable *model,
                           size_t depth) {
    if (!item || order_length(item) != order_length(model) ||
        !poly_equal(item->operands.items[0], model->operands.items[0]))
        return (Poly){0};
    return depth ? place_in_chain(algebra, item_at(algebra, item->operands.items[1]),
                                  item_at(algebra, model->operands.items[1]), depth - 1)
                 : item->operands.items[1];
}

static bool can_line_up(const Rules *rules, Family *family) {
    const VariableVector coin = {&family->coin, 1};
    for (size_t i = 0; i < family->places.count; i++)
        if (has_any_coin_of(rules->algebra, family->places.items[i], coin)) return false;
    return family->places.count <= family->n &&
           !has_any_coin_of(rules->algebra, family->outer, coin) &&
           polys_are_distinct(rules, family->places.items, family->places.count);
}

// That of the first item which has a coin of this program in its chain.
static Family first_family(const Rules *rules, const Side *side, VariableVector items) {
    Algebra *algebra = rules->algebra;
    size_t first = 0;
    while (first < items.count && !has_own_coin(algebra, items.items[first], side->owner)) first++;
    if (first == items.count) return (Family){0};
    const Variable *model = items.items[first], *link = model;
    const size_t depth = depth_to_replace(rules, side, model);
    Poly outer = poly_zero(algebra->integers);
    for (size_t k = 0; k < depth; k++, link = next_link(algebra, link))
        outer = order_composed(rules, outer, link->operands.items[0], order_length(link));
    Family family = family_at(algebra, link, side->owner, outer);
    for (size_t k = first; k < items.count; k++) {
        const Poly place = place_in_chain(algebra, items.items[k], model, depth);
        if (place.ring) PUSH(algebra->scratch, family.places, place);
    }
    return can_line_up(rules, &family) ? family : (Family){0};
}

static Poly undone(const Rules *rules, Poly code, size_t n) {
    return code.count ? order_inverted(rules, code, n) : code;
}

static void line_up(const Rules *rules, const Family *family, Variable *fresh) {
    const PolyVector places = family->places;
    const Poly inner = order_arranged(rules, places.items, places.count, family->n);
    const size_t n = family->n;
    compose_coin(rules, family->coin,
                 family->inverts ? (Composition){inner, fresh, true, family->outer, n}
                                 : (Composition){undone(rules, family->outer, n), fresh, false,
                                                 undone(rules, inner, n), n});
}

static bool share_an_order(const Rules *rules, const Side sides[2], bool of_finals) {
    Family families[2];
    for (size_t k = 0; k < 2; k++) {
        families[k] = first_family(rules, &sides[k], items_of(rules, &sides[k], of_finals));
        if (!families[k].coin) return false;
    }
    if (families[0].n != families[1].n || families[0].places.count != families[1].places.count)
        return false;
    Variable *shared = coin_new(rules->algebra, OWNER_BOTH, families[0].coin->size, false);
    for (size_t k = 0; k < 2; k++) line_up(rules, &families[k], shared);
    return true;
}

void share_orders(const Rules *rules, const Side sides[2], bool of_finals) {
    while (rules->families & RULES_ARRANGING && share_an_order(rules, sides, of_finals))
        algebra_tidy(rules->algebra);
}

// Returns false unless some place is no constant, and the coin is never read the other way round.
static bool find_places(Algebra *algebra, VariableVector under, size_t first, Family *family) {
    const Poly code = under.items[first]->operands.items[0];
    bool varies = false;
    for (size_t i = 0; i < under.count; i++) {
        const Variable *item = under.items[i];
        if (!is_item_of_order(algebra, item) || coin_of_item(algebra, item) != family->coin)
            continue;
        if (!poly_equal(item->operands.items[0], code)) return false;
        PUSH(algebra->scratch, family->places, item->operands.items[1]);
        varies |= !poly_is_constant(item->operands.items[1], &(Int){0});
    }
    return varies;
}

static bool line_up_one(const Rules *rules, const Side *side, PointerSet *tried) {
    Algebra *algebra = rules->algebra;
    const PolyVector sights = sights_of(rules, side);
    VariableVector under = {0};
    algebra->visit++;
    for (size_t i = 0; i < sights.count; i++)
        gather_variables(algebra, sights.items[i], true, &under);
    for (size_t i = 0; i < under.count; i++) {
        if (!is_item_of_order(algebra, under.items[i])) continue;
        const size_t known = tried->pointers.count;
        const Variable *code = poly_as_variable(algebra, under.items[i]->operands.items[0]);
        if (!code || pointer_set_add(algebra->arena, tried, code) < known) continue;
        Family family =
            family_at(algebra, under.items[i], side->owner, poly_zero(algebra->integers));
        if (!family.coin || !find_places(algebra, under, i, &family) ||
            !can_line_up(rules, &family))
            continue;
        Variable *fresh = coin_new(algebra, side->owner, family.coin->size, false);
        const Poly inverse = order_inverted(rules, poly_of_atom(algebra, fresh), family.n);
        pointer_set_add(algebra->arena, tried, fresh);
        pointer_set_add(algebra->arena, tried, poly_as_variable(algebra, inverse));
        line_up(rules, &family, fresh);
        return true;
    }
    return false;
}

void line_up_orders(const Rules *rules, const Side *side) {
    PointerSet tried = {0};
    while (rules->families & RULES_ARRANGING && line_up_one(rules, side, &tried))
        algebra_tidy(rules->algebra);
}

const size_t *find_all_items(Algebra *algebra, PolyVector values, Poly code, size_t n) {
    size_t *positions = NEW_ARRAY(algebra->scratch, size_t, n), found = 0;
    bool *is_found = NEW_ARRAY(algebra->scratch, bool, n);
    budget_tick(values.count);
    for (size_t i = 0; i < values.count; i++) {
        const Variable *item = poly_as_variable(algebra, values.items[i]);
        Int place;
        if (!is_fixed_item(algebra, item, &place) || order_length(item) != n ||
            !poly_equal(item->operands.items[0], code) || is_found[int_small(place)])
            continue;
        is_found[int_small(place)] = true;
        positions[int_small(place)] = i;
        found++;
    }
    return found == n ? positions : NULL;
}
