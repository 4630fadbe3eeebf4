// Applies the rule `mask` so that a game stays causal, and its checks stay short.
//
// A coin that she has seen is never replaced: its definition could bring a later pick into an
// earlier sight. Instead, what she can work out from her coins is left outside the new coin. So an
// opened sum becomes one coin plus her error, however the shares of it have grown.
#include "backend/algebraic/search/masks.h"

static bool is_unexposed(void *masker, Variable *coin) {
    return !knowledge_has(&((Masker *)masker)->exposed, coin);
}

static bool is_unknown(void *masker, Variable *coin) {
    return !knowledge_has(&((Masker *)masker)->knowledge, coin);
}

static bool is_spare(void *masker, Variable *coin) {
    return !coin->is_fixed && is_unexposed(masker, coin);
}

static Poly without_her_coins(Masker *masker, Poly value) {
    Algebra *algebra = masker->rules->algebra;
    return poly_add(algebra, poly_part(algebra, value, COIN_FREE), INT_ONE,
                    knowledge_strip(&masker->knowledge, poly_part(algebra, value, WITH_COINS)));
}

// The coin that a value gives away, if it has nothing else that she does not know.
static Variable *coin_shown(Masker *masker, Poly value) {
    Algebra *algebra = masker->rules->algebra;
    const Poly unknown = knowledge_strip(&masker->knowledge, value);
    TermCursor term = {.poly = unknown};
    if (poly_length(unknown) != 1 || !next_term(&term)) return NULL;
    Variable *coin = monomial_variable(algebra, term.monomial);
    return coin && coin->kind == VARIABLE_COIN && poly_isolates(algebra, unknown, coin) ? coin
                                                                                        : NULL;
}

static void expose(Masker *masker, Poly value) {
    const VariableVector coins = coins_under(masker->rules->algebra, value);
    for (size_t i = 0; i < coins.count; i++)
        if (coins.items[i]->kind == VARIABLE_COIN && is_unexposed(masker, coins.items[i]))
            knowledge_add(&masker->exposed, coins.items[i]);
}

// The variables that she knows, and whose powers multiply a lone coin that she has not met.
static PointerSet challenges_in(Masker *masker, Poly value) {
    Algebra *algebra = masker->rules->algebra;
    PointerSet challenges = {0};
    FOR_TERMS(term, poly_part(algebra, value, MIXED)) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; monomial.count == 2 && i < 2; i++) {
            const Factor pad = monomial.factors[i], challenge = monomial.factors[!i];
            if (pad.variable->kind == VARIABLE_COIN && pad.exponent == 1 &&
                is_unexposed(masker, pad.variable) && challenge.variable->has_coins &&
                knowledge_has(&masker->knowledge, challenge.variable))
                pointer_set_add(algebra->scratch, &challenges, challenge.variable);
        }
    }
    return challenges;
}

static bool is_among(const void *set, const Variable *variable) {
    return pointer_set_has(set, variable);
}

// A random combination of padded values shows only the pads, though none of them masks the sum.
static void mask_combination(Masker *masker, Poly value) {
    const Rules *rules = masker->rules;
    const PointerSet challenges = challenges_in(masker, value);
    if (!challenges.pointers.count) return;
    const Collection parts = poly_collect(rules->algebra, value, is_among, &challenges);
    for (size_t i = 0; i < parts.count; i++) {
        const Poly part = poly_unname_anew(rules, poly_rewrite(rules, parts.items[i].coefficient),
                                           parts.items[i].coefficient);
        const Variable *coin = poly_as_variable(rules->algebra, part);
        if (!coin) coin = make_coin(rules, part, (MaskChoice){masker->owner, is_unexposed, masker});
        if (coin) expose(masker, poly_variable(rules->algebra, part.ring, coin));
    }
}

bool mask_sight_causally(Masker *masker, Poly value) {
    const Rules *rules = masker->rules;
    Algebra *algebra = rules->algebra;
    const Poly masked = without_her_coins(masker, value);
    const Variable *coin = coin_shown(masker, value);
    if (!coin) coin = make_coin(rules, masked, (MaskChoice){masker->owner, is_unexposed, masker});
    if (!coin && !poly_last_pick(algebra, masked))
        coin = make_coin(rules, masked, (MaskChoice){masker->owner, is_unknown, masker});
    if (coin)
        knowledge_add(&masker->knowledge, coin);
    else
        mask_combination(masker, value);
    expose(masker, poly_unname_anew(rules, value_rewrite(rules, value), value));
    return true;
}

bool mask_factors_causally(Masker *masker, const Poly *factors, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!is_unwieldy(masker, factors[i])) continue;
        const Poly factor = poly_rewrite(masker->rules, factors[i]);
        if (is_unwieldy(masker, factor))
            make_coin(masker->rules, factor, (MaskChoice){masker->owner, is_spare, masker});
    }
    return true;
}
