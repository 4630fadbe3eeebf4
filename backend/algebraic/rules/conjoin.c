// A conjunction of any number of bits as one atom, so that a batch check is one factor of what it
// guards. The earliest bits come first, since they simplify the later ones.
#include "backend/algebraic/rules/rules.h"

typedef struct {
    size_t last_pick;
    Poly bit;
} Conjunct;

static int order_conjuncts(const void *left, const void *right) {
    const Conjunct *a = left, *b = right;
    const Entry first = *a->bit.entries, second = *b->bit.entries;
    if (a->last_pick != b->last_pick) return order_sizes(&a->last_pick, &b->last_pick);
    if (a->bit.count != b->bit.count) return order_sizes(&a->bit.count, &b->bit.count);
    return first.key != second.key ? order_sizes(&first.key, &second.key)
                                   : (first.mask > second.mask) - (first.mask < second.mask);
}

Poly poly_conjoin(const Rules *rules, const Poly *bits, size_t count) {
    Algebra *algebra = rules->algebra;
    VECTOR(Conjunct) open = {0};
    for (size_t i = 0; i < count; i++) {
        const Poly bit = poly_convert(rules, bits[i], algebra->bits);
        if (!bit.count) return bit;
        if (!poly_is_constant(bit, &(Int){0}))
            PUSH(algebra->scratch, open, (Conjunct){poly_last_pick(algebra, bit), bit});
    }
    sort_items(open.items, open.count, sizeof(Conjunct), order_conjuncts);
    PolyVector distinct = {0};
    for (size_t i = 0; i < open.count; i++)
        if (!i || !poly_equal(open.items[i].bit, open.items[i - 1].bit))
            PUSH(algebra->scratch, distinct, open.items[i].bit);
    if (distinct.count < 2)
        return distinct.count ? distinct.items[0] : poly_constant(algebra, algebra->bits, INT_ONE);
    return poly_variable(algebra, algebra->bits,
                         atom_of(algebra, EXPR_AND, distinct.items, distinct.count));
}
