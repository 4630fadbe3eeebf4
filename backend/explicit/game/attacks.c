// Attacks that a person can follow. Two kinds are found directly, and any other comes from the
// prices of a linear program. A large one is trimmed by trial. The checker gives the odds of each.
#include "backend/explicit/game/match.h"
#include "base/budget.h"

enum { WORK_FOR_TRIMMING = 1 << 24 };

typedef struct {
    const Match *match;
    StringSet possible; // the keys of the specification's leaves
    Rat *chances;       // by node: of an impossible ending, at her best
} Hunt;

static bool is_possible(const Hunt *hunt, const Fraction *belief, size_t entry) {
    const Hyper *hyper = hunt->match->duel.game->beliefs;
    return string_set_has(&hunt->possible, (const char *)entry_key(hyper, belief, entry),
                          hyper->words * sizeof(uint64_t));
}

static void list_possible(Hunt *hunt) {
    const Duel *duel = &hunt->match->duel;
    const Hyper *hyper = duel->game->beliefs;
    const bool *is_reached = game_reach(hunt->match->arena, duel->game, duel->spec);
    for (size_t number = 0; number <= duel->spec; number++) {
        const Fraction *belief = &duel->game->nodes.items[number].belief;
        budget_tick(belief->count);
        for (size_t k = 0; is_reached[number] && k < belief->count; k++)
            string_set_add(hunt->match->arena, &hunt->possible,
                           (const char *)entry_key(hyper, belief, k),
                           hyper->words * sizeof(uint64_t));
    }
}

static Rat chance_at(const Hunt *hunt, const GameNode *node) {
    Arena *arena = hunt->match->arena;
    Rat chance = RAT_ZERO;
    budget_tick(node->belief.count + node->edges.count);
    for (size_t k = 0; k < node->belief.count; k++)
        if (!is_possible(hunt, &node->belief, k))
            chance =
                rat_add(arena, chance,
                        rat_times(arena, node->belief.scale,
                                  entry_weight(hunt->match->duel.game->beliefs, &node->belief, k)));
    for (size_t i = 0; i < node->edges.count; i++) {
        const Rat part = rat_mul(arena, node->edges.items[i].probability,
                                 hunt->chances[node->edges.items[i].node]);
        chance = node->kind == GAME_CHOICE ? rat_max(chance, part) : rat_add(arena, chance, part);
    }
    return chance;
}

static Branch room_for(Arena *arena, const GameNode *node) {
    budget_tick(node->belief.count + node->edges.count);
    if (node->kind == GAME_LEAF) return (Branch){.prizes = rat_zeros(arena, node->belief.count)};
    return (Branch){.children = NEW_ARRAY(arena, Branch, node->edges.count)};
}

static Branch branch_for(const Hunt *hunt, size_t number) {
    Arena *arena = hunt->match->arena;
    const GameNode *node = &hunt->match->duel.game->nodes.items[number];
    if (rat_is_zero(hunt->chances[number])) return (Branch){0};
    const Branch branch = room_for(arena, node);
    for (size_t k = 0; branch.prizes && k < node->belief.count; k++)
        branch.prizes[k] = rat_of(!is_possible(hunt, &node->belief, k));
    for (size_t i = 0; branch.children && i < node->edges.count; i++) {
        const size_t child = node->edges.items[i].node;
        if (node->kind == GAME_CHOICE && !rat_equal(hunt->chances[child], hunt->chances[number]))
            continue;
        branch.children[i] = branch_for(hunt, child);
        if (node->kind == GAME_CHOICE) break;
    }
    return branch;
}

Attack impossible_attack(const Match *match) {
    const Duel *duel = &match->pooled;
    Hunt hunt = {match, .chances = rat_zeros(match->arena, duel->impl + 1)};
    list_possible(&hunt);
    for (size_t number = 0; number <= duel->impl; number++)
        hunt.chances[number] = chance_at(&hunt, &duel->game->nodes.items[number]);
    Branch *root = NEW(match->arena, Branch);
    *root = branch_for(&hunt, duel->impl);
    return (Attack){duel, root, attack_odds(match->arena, duel, root), ATTACK_ON_IMPOSSIBLE};
}

// `prices` may be NULL, and the bonus is then shared out among her picks.
static Branch branch_on_supports(const Match *match, size_t number, const Branch *prices,
                                 Rat bonus) {
    Arena *arena = match->arena;
    const GameNode *node = &match->duel.game->nodes.items[number];
    const Branch branch = room_for(arena, node);
    if (node->kind == GAME_CHOICE && !prices)
        bonus = rat_div(arena, bonus, rat_of_size(node->edges.count));
    for (size_t k = 0; branch.prizes && k < node->belief.count; k++)
        branch.prizes[k] = prices ? rat_add(arena, bonus, prices->prizes[k]) : bonus;
    for (size_t i = 0; branch.children && i < node->edges.count; i++)
        branch.children[i] = branch_on_supports(match, node->edges.items[i].node,
                                                prices ? &prices->children[i] : NULL, bonus);
    return branch;
}

// A simulator who strays from the supports loses the bonus, so one that is large enough keeps her
// there.
Attack support_attack(const Match *match, const Branch *prices) {
    enum { MOST_BONUS = 1 << 24, GROWTH = 16 };
    Attack attack = {&match->pooled, NEW(match->arena, Branch), .kind = ATTACK_ON_SUPPORTS};
    for (int64_t bonus = 1; bonus <= (prices ? MOST_BONUS : 1); bonus *= GROWTH) {
        *attack.root = branch_on_supports(match, match->pooled.impl, prices, rat_of(bonus));
        attack.odds = attack_odds(match->arena, &match->pooled, attack.root);
        if (rat_compare(attack.odds.real, attack.odds.ideal) > 0) break;
    }
    return attack;
}

typedef struct {
    const Match *match;
    Attack *attack;
    Arena *scratch;
    Rat tolerance;
    uint64_t deadline, seed;
} Trimmer;

static bool is_empty(const Branch *branch) {
    return !branch->children && !branch->prizes;
}

// Takes out what has no prize. Returns whether anything is left.
static bool drop_idle(const Game *game, size_t number, Branch *branch) {
    const GameNode *node = &game->nodes.items[number];
    bool wins = false;
    for (size_t k = 0; branch->prizes && k < node->belief.count; k++)
        wins |= !rat_is_zero(branch->prizes[k]);
    for (size_t i = 0; branch->children && i < node->edges.count; i++)
        wins |= drop_idle(game, node->edges.items[i].node, &branch->children[i]);
    if (!wins) *branch = (Branch){0};
    return wins;
}

// Puts `trial` in the branch's place, and keeps it if the attack is no worse. If it may lose, it
// need only stay good enough.
static bool try_branch(Trimmer *trimmer, Branch *branch, Branch trial, bool may_lose) {
    Arena *arena = trimmer->match->arena;
    if (budget_work_done() > trimmer->deadline) return false;
    const Branch before = *branch;
    Attack attack = *trimmer->attack;
    *branch = trial;
    const Odds odds = attack_odds(trimmer->scratch, attack.duel, attack.root);
    attack.odds = (Odds){rat_keep(arena, odds.real), rat_keep(arena, odds.ideal)};
    arena_reset(trimmer->scratch);
    const Rat advantage = advantage_of(arena, &attack);
    const bool is_kept = may_lose
                             ? rat_compare(advantage, trimmer->tolerance) > 0
                             : rat_compare(advantage, advantage_of(arena, trimmer->attack)) >= 0;
    if (is_kept)
        *trimmer->attack = attack;
    else
        *branch = before;
    return is_kept;
}

// One of the picks that have prizes, at random.
static size_t some_pick(Trimmer *trimmer, const GameNode *choice, const Branch *branch) {
    size_t chosen = 0, seen = 0;
    for (size_t i = 0; i < choice->edges.count; i++)
        if (!is_empty(&branch->children[i]) && !random_below(&trimmer->seed, ++seen)) chosen = i;
    return chosen;
}

// The attack with one pick at each choice, and prizes of 1 for those that reach a share of the
// highest at their leaf.
static Branch purified(Trimmer *trimmer, size_t number, const Branch *branch, Rat share) {
    Arena *arena = trimmer->match->arena;
    const GameNode *node = &trimmer->attack->duel->game->nodes.items[number];
    Branch pure = {0};
    budget_tick(node->belief.count + node->edges.count);
    if (branch->prizes) {
        Rat top = RAT_ZERO;
        pure.prizes = rat_zeros(arena, node->belief.count);
        for (size_t k = 0; k < node->belief.count; k++) top = rat_max(top, branch->prizes[k]);
        for (size_t k = 0; k < node->belief.count; k++)
            pure.prizes[k] =
                rat_of(rat_compare(branch->prizes[k], rat_mul(arena, top, share)) >= 0);
    }
    if (!branch->children) return pure;
    pure.children = NEW_ARRAY(arena, Branch, node->edges.count);
    const size_t pick = node->kind == GAME_CHOICE ? some_pick(trimmer, node, branch) : SIZE_MAX;
    for (size_t i = 0; i < node->edges.count; i++)
        if (pick == SIZE_MAX || pick == i)
            pure.children[i] =
                purified(trimmer, node->edges.items[i].node, &branch->children[i], share);
    return pure;
}

// The first that is good enough takes the mixture's place, and after that any that is no worse.
static void purify(Trimmer *trimmer) {
    enum { TRIES = 32 };
    const Branch mixed = *trimmer->attack->root;
    const Rat shares[] = {{INT_ONE, int_of(2)}, RAT_ONE};
    bool is_pure = false;
    for (size_t i = 0; i < TRIES && budget_work_done() < trimmer->deadline; i++)
        is_pure |= try_branch(trimmer, trimmer->attack->root,
                              purified(trimmer, trimmer->attack->duel->impl, &mixed, shares[i % 2]),
                              !is_pure);
}

static void trim_prizes(Trimmer *trimmer, const Fraction *belief, Branch *branch) {
    for (size_t k = 0; k < belief->count && budget_work_done() < trimmer->deadline; k++) {
        if (rat_is_zero(branch->prizes[k])) continue;
        Rat *fewer = arena_copy(trimmer->match->arena, branch->prizes, belief->count, sizeof(Rat));
        fewer[k] = RAT_ZERO;
        try_branch(trimmer, branch, (Branch){.prizes = fewer}, false);
    }
}

static void trim_below(Trimmer *trimmer, size_t number, Branch *branch) {
    const GameNode *node = &trimmer->attack->duel->game->nodes.items[number];
    if (branch->prizes) trim_prizes(trimmer, &node->belief, branch);
    for (size_t i = 0; branch->children && i < node->edges.count; i++) {
        Branch *child = &branch->children[i];
        if (!is_empty(child) && !try_branch(trimmer, child, (Branch){0}, false))
            trim_below(trimmer, node->edges.items[i].node, child);
    }
}

void simplify_attack(const Match *match, Attack *attack, Rat tolerance) {
    const Duel *duel = attack->duel;
    Trimmer trimmer = {match, attack, arena_new(), tolerance,
                       budget_work_done() + WORK_FOR_TRIMMING};
    drop_idle(duel->game, duel->impl, attack->root);
    if (duel->starts->priors.count == 1) purify(&trimmer);
    trim_below(&trimmer, duel->impl, attack->root);
    drop_idle(duel->game, duel->impl, attack->root);
    arena_free(trimmer.scratch);
}
