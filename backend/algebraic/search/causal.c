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

bool mask_sight_causally(Masker *masker, Poly value) {
    const Rules *rules = masker->rules;
    Algebra *algebra = rules->algebra;
    const Poly masked = without_her_coins(masker, value);
    const Variable *coin = coin_shown(masker, value);
    if (!coin) coin = make_coin(rules, masked, (MaskChoice){masker->owner, is_unexposed, masker});
    if (!coin && !poly_last_pick(algebra, masked))
        coin = make_coin(rules, masked, (MaskChoice){masker->owner, is_unknown, masker});
    if (coin) knowledge_add(&masker->knowledge, coin);
    const VariableVector coins = coins_under(algebra, value_rewrite(rules, value));
    for (size_t i = 0; i < coins.count; i++)
        if (coins.items[i]->kind == VARIABLE_COIN && is_unexposed(masker, coins.items[i]))
            knowledge_add(&masker->exposed, coins.items[i]);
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
