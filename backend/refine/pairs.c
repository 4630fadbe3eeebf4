// A recursion on the supports of leaves, which remembers each answer.
#include "backend/refine/pairs.h"

#include "base/budget.h"

enum { PAIR_UNKNOWN, PAIR_USELESS, PAIR_USEFUL };

// Whether all the states of `faked` are in `real`, or some.
static bool supports_meet(const Pairs *pairs, const Fraction *faked, const Fraction *real) {
    const Hyper *hyper = pairs->duel->game->beliefs;
    if (pairs->is_perfect && faked->count > real->count) return false;
    for (size_t i = 0, k = 0; i < faked->count; i++) {
        int order = 1;
        while (k < real->count &&
               (order = compare_keys(entry_key(hyper, real, k), entry_key(hyper, faked, i),
                                     hyper->words)) < 0)
            k++;
        budget_tick(1);
        if ((order == 0) != pairs->is_perfect) return !pairs->is_perfect;
    }
    return pairs->is_perfect;
}

// Whether all the children of one of the two are useful with the other, or some.
static bool children_are_useful(Pairs *pairs, size_t spec, size_t impl, bool of_spec, bool all) {
    const GameEdges edges = pairs->duel->game->nodes.items[of_spec ? spec : impl].edges;
    for (size_t i = 0; i < edges.count; i++)
        if (pair_is_useful(pairs, of_spec ? edges.items[i].node : spec,
                           of_spec ? impl : edges.items[i].node) != all)
            return !all;
    return all;
}

static bool find_use(Pairs *pairs, size_t spec, size_t impl) {
    const GameNode *nodes = pairs->duel->game->nodes.items;
    if (nodes[spec].kind == GAME_CHANCE || nodes[impl].kind == GAME_CHOICE)
        return children_are_useful(pairs, spec, impl, nodes[spec].kind == GAME_CHANCE,
                                   pairs->is_perfect);
    if (nodes[spec].kind == GAME_LEAF && nodes[impl].kind == GAME_LEAF)
        return supports_meet(pairs, &nodes[spec].belief, &nodes[impl].belief);
    return children_are_useful(pairs, spec, impl, false, false) ||
           children_are_useful(pairs, spec, impl, true, false);
}

bool pair_is_useful(Pairs *pairs, size_t spec, size_t impl) {
    const Duel *duel = pairs->duel;
    budget_tick(1);
    if (!pairs->known) pairs->known = NEW_ARRAY(pairs->arena, uint8_t *, duel->impl + 1);
    if (!pairs->known[impl]) pairs->known[impl] = NEW_ARRAY(pairs->arena, uint8_t, duel->spec + 1);
    uint8_t *known = &pairs->known[impl][spec];
    if (!*known) *known = find_use(pairs, spec, impl) ? PAIR_USEFUL : PAIR_USELESS;
    return *known == PAIR_USEFUL;
}
