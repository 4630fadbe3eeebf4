// Finding coins that a sum uses as the digits of one number. It waits until a sum is shown or has
// become an operand, so that one which a loop builds is packed once, and whole.
#include "backend/algebraic/search/masks.h"

typedef struct {
    Variable *coin;
    Int coefficient;
} Weighted;

typedef VECTOR(Weighted) WeightedCoins;

static int order_weighted(const void *left, const void *right) {
    const Weighted *a = left, *b = right;
    const int order = int_compare(a->coefficient, b->coefficient);
    return order ? order : order_sizes(&a->coin->id, &b->coin->id);
}

static WeightedCoins digits_in(Algebra *algebra, Poly sum, MaskChoice choice) {
    WeightedCoins digits = {0};
    FOR_TERMS(term, poly_part(algebra, sum, LONE_COINS)) {
        Variable *coin = monomial_variable(algebra, term.monomial);
        budget_tick(1);
        if (coin->owner == choice.owner && !coin->is_stale && !coin->is_unit &&
            !int_is_zero(coin->size) && !coin_fills(coin, sum.ring) &&
            choice.allows(choice.context, coin))
            PUSH(algebra->scratch, digits, (Weighted){coin, term.coefficient});
    }
    sort_items(digits.items, digits.count, sizeof(Weighted), order_weighted);
    return digits;
}

// The oldest coin with that coefficient which has not been visited; or NULL.
static const Weighted *digit_with(const Algebra *algebra, WeightedCoins digits, Int coefficient) {
    size_t low = 0;
    for (size_t high = digits.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (int_compare(digits.items[middle].coefficient, coefficient) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < digits.count && int_equal(digits.items[low].coefficient, coefficient); low++)
        if (digits.items[low].coin->visited_at != algebra->visit) return &digits.items[low];
    return NULL;
}

static VariableVector chain_from(Algebra *algebra, const Ring *ring, WeightedCoins digits,
                                 const Weighted *digit) {
    Arena *scratch = algebra->scratch;
    VariableVector chain = {0};
    for (algebra->visit++; digit;
         digit = digit_with(algebra, digits,
                            ring_multiply(scratch, ring, digit->coefficient,
                                          ring_reduce(scratch, ring, digit->coin->size)))) {
        budget_tick(4);
        digit->coin->visited_at = algebra->visit;
        PUSH(scratch, chain, digit->coin);
    }
    return chain;
}

static bool pack_longest(const Rules *rules, Poly sum, MaskChoice choice) {
    Algebra *algebra = rules->algebra;
    if (ring_adds_by_xor(sum.ring) || sum.count < 2) return false;
    const WeightedCoins digits = digits_in(algebra, sum, choice);
    VariableVector longest = {0};
    for (size_t i = 0; i < digits.count && longest.count < digits.count; i++) {
        const VariableVector chain = chain_from(algebra, sum.ring, digits, &digits.items[i]);
        if (chain.count > longest.count) longest = chain;
    }
    if (longest.count > 1) pack_coins(rules, longest);
    return longest.count > 1;
}

void pack_sums(const Rules *rules, Poly value, MaskChoice choice, size_t *scanned) {
    const Algebra *algebra = rules->algebra;
    if (!(rules->families & RULES_ARRANGING)) return;
    while (pack_longest(rules, value, choice)) continue;
    for (; *scanned < algebra->variables.count; ++*scanned) {
        const Variable *atom = algebra->variables.items[*scanned];
        for (size_t k = 0; atom->has_coins && !atom->is_stale && k < atom->operands.count; k++)
            while (pack_longest(rules, atom->operands.items[k], choice)) continue;
    }
}
