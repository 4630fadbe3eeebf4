// Applies the rule `mask` as the run goes.
//
// An observation that has an unseen mask becomes a coin. So does a value that the observer works
// out from coins of her own, if it is not linear: otherwise her shares, and those that depend on
// them, would grow with each gate. A share that is not linear in the coins would double the degree
// at each product, and a long one would square the length, so it is made a coin before it is
// multiplied.
#include "backend/algebraic/search/masks.h"

enum { MOST_COINS_IN_A_FACTOR = 6 };

Variable *find_mask(Algebra *algebra, Poly value, MaskChoice choice) {
    if (value.ring->kind == RING_INTEGERS) return NULL;
    coins_under(algebra, poly_part(algebra, value, MIXED));
    const uint64_t tangled = algebra->visit;
    const Poly coins = poly_part(algebra, value, LONE_COINS);
    for (size_t at = coins.count; at-- > 0;) { // coins are numbered by age
        Variable *best = NULL;
        FOR_TERMS(term, ((Poly){coins.ring, 1, coins.entries + at})) {
            Variable *coin = monomial_variable(algebra, term.monomial);
            budget_tick(1);
            if (PROVIDED("the mask is in no other term", coin->visited_at != tangled) &&
                coin->owner == choice.owner &&
                PROVIDED("the mask fills the ring", coin_fills(coin, value.ring)) &&
                choice.allows(choice.context, coin) &&
                PROVIDED("the mask's coefficient is a unit",
                         ring_is_unit(algebra->scratch, value.ring, term.coefficient)))
                best = coin;
        }
        if (best) return best;
    }
    return NULL;
}

Variable *make_coin(const Rules *rules, Poly value, MaskChoice choice) {
    Variable *mask = find_mask(rules->algebra, value, choice);
    if (!mask) return NULL;
    Variable *fresh = coin_new(rules->algebra, choice.owner, mask->size, false);
    replace_coin(rules, value, mask, fresh);
    return fresh;
}

// A coin that was made to stand for one value is a poor choice for another.
static bool is_unfixed_coin(void *knowledge, Variable *coin) {
    (void)knowledge;
    return !coin->is_fixed;
}

static bool is_spare_coin(void *knowledge, Variable *coin) {
    return !coin->is_fixed && is_unknown_coin(knowledge, coin);
}

static bool mask_with(Masker *masker, Poly value, bool (*allows)(void *, Variable *),
                      bool is_known) {
    const Variable *fresh =
        make_coin(masker->rules, value, (MaskChoice){masker->owner, allows, &masker->knowledge});
    if (fresh && is_known) knowledge_add(&masker->knowledge, fresh);
    return fresh != NULL;
}

static bool mask_observation(Masker *masker, Poly value) {
    const Rules *rules = masker->rules;
    const size_t before = rules->algebra->substitutions.count;
    pack_sums(rules, value, (MaskChoice){masker->owner, is_unknown_coin, &masker->knowledge},
              &masker->scanned);
    if (rules->algebra->substitutions.count > before) value = poly_rewrite(rules, value);
    value = poly_exponent(rules->algebra, value);
    const Variable *alone = poly_as_variable(rules->algebra, value);
    if (alone && alone->kind == VARIABLE_COIN)
        knowledge_add(&masker->knowledge, alone);
    else if (masker->masking != MASKING_FACTORS)
        mask_with(masker, value, is_unknown_coin, true);
    return rules->algebra->substitutions.count > before;
}

static bool mask_own_value(Masker *masker, Poly value) {
    const Algebra *algebra = masker->rules->algebra;
    if (masker->masking == MASKING_FACTORS || !poly_has(algebra, value, MIXED)) return false;
    value = poly_rewrite(masker->rules, value);
    return poly_has(algebra, value, MIXED) && knowledge_covers(&masker->knowledge, value) &&
           mask_with(masker, value, is_unfixed_coin, true);
}

bool is_unwieldy(const Masker *masker, Poly factor) {
    Algebra *algebra = masker->rules->algebra;
    const size_t coins = poly_length(poly_part(algebra, factor, LONE_COINS));
    return poly_has(algebra, factor, MIXED) || coins > MOST_COINS_IN_A_FACTOR ||
           (masker->masking == MASKING_EAGER && coins && poly_length(factor) > 1);
}

// By a mask that she has not seen, or by one of hers if she can work out the whole factor.
static bool mask_factors(Masker *masker, const Poly *factors, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!is_unwieldy(masker, factors[i])) continue;
        const Poly factor = poly_rewrite(masker->rules, factors[i]);
        if (!is_unwieldy(masker, factor)) continue;
        const bool is_hers = knowledge_covers(&masker->knowledge, factor);
        mask_with(masker, factor, is_hers ? is_unfixed_coin : is_spare_coin, is_hers);
    }
    return true;
}

static bool choose_masks(Guide *guide, Occasion occasion, const Poly *values, size_t count) {
    Masker *masker = (Masker *)guide;
    Int constant;
    switch (occasion) {
    case OCCASION_OBSERVATION: return mask_observation(masker, values[0]);
    case OCCASION_OWN_VALUE: return mask_own_value(masker, values[0]);
    case OCCASION_FACTORS:
        return !poly_is_constant(values[0], &constant) && !poly_is_constant(values[1], &constant) &&
               mask_factors(masker, values, count);
    case OCCASION_OPERANDS: break;
    }
    // Whatever is done with a masked value tells nothing, but that shows only once it is a coin.
    return masker->masking == MASKING_EAGER && mask_factors(masker, values, count);
}

static bool choose_causal_masks(Guide *guide, Occasion occasion, const Poly *values, size_t count) {
    Masker *masker = (Masker *)guide;
    if (occasion == OCCASION_OBSERVATION) return mask_sight_causally(masker, values[0]);
    return occasion == OCCASION_FACTORS && !poly_is_constant(values[0], &(Int){0}) &&
           !poly_is_constant(values[1], &(Int){0}) && mask_factors_causally(masker, values, count);
}

Masker *masker_new(const Rules *rules, Owner owner, Masking masking) {
    Masker *masker = NEW(rules->algebra->arena, Masker);
    const Knowledge nothing = {rules->algebra, OWNER_NONE};
    *masker = (Masker){{masking == MASKING_CAUSAL ? choose_causal_masks : choose_masks},
                       rules,
                       owner,
                       masking,
                       nothing,
                       nothing};
    return masker;
}
