// Both bounds are worked out by their definitions, in one walk each down the certificate's tree.
// An array "by node" has a number for each node of the specification.
#include "backend/checker/game_check.h"

#include "backend/checker/distance_check.h"
#include "base/budget.h"

static const GameNode *node_at(const Duel *duel, size_t number) {
    return &duel->game->nodes.items[number];
}

static Rat *by_node(Arena *arena, const Duel *duel) {
    budget_tick(duel->spec / 4 + 1);
    return rat_zeros(arena, duel->spec + 1);
}

static size_t start_of(const Duel *duel, const Fraction *belief, size_t entry) {
    return start_number(duel->starts, entry_key(duel->game->beliefs, belief, entry));
}

static Rat likelihood(Arena *arena, const Duel *duel, const Fraction *belief, size_t entry) {
    return rat_times(arena, belief->scale, entry_weight(duel->game->beliefs, belief, entry));
}

static void add_product(Arena *arena, Rat *sum, Rat a, Rat b) {
    *sum = rat_add(arena, *sum, rat_mul(arena, a, b));
}

static void spread(Arena *arena, const GameNode *chance, Rat amount, Rat *held) {
    for (size_t i = 0; i < chance->edges.count; i++)
        add_product(arena, &held[chance->edges.items[i].node], amount,
                    chance->edges.items[i].probability);
}

// Makes the simulator's picks in `held`, and takes out of it what goes on to a child. Returns false
// if she cannot do as the branch says.
static bool follow_flows(Arena *arena, const Duel *duel, const GameNode *node, const Branch *branch,
                         Rat *held, Rat **passed) {
    for (size_t i = 0; i < branch->flows.count; i++) {
        const Flow flow = branch->flows.items[i];
        if (!PROVIDED("a flow leaves a node of S", flow.from <= duel->spec) ||
            !PROVIDED("a flow is not negative", rat_sign(flow.amount) >= 0) ||
            !PROVIDED("no more flows out than in", rat_compare(flow.amount, held[flow.from]) <= 0))
            return false;
        const GameNode *forked = flow.shows ? node : node_at(duel, flow.from);
        if (!PROVIDED("a flow takes an edge", flow.edge < forked->edges.count)) return false;
        if (rat_is_zero(flow.amount)) continue;
        const GameEdge edge = forked->edges.items[flow.edge];
        held[flow.from] = rat_sub(arena, held[flow.from], flow.amount);
        if (!flow.shows) {
            spread(arena, node_at(duel, edge.node), flow.amount, held);
            continue;
        }
        if (!passed[flow.edge]) passed[flow.edge] = by_node(arena, duel);
        Rat *share = &passed[flow.edge][flow.from];
        *share = rat_add(arena, *share, rat_div(arena, flow.amount, edge.probability));
    }
    return true;
}

static void add_leaf_overlap(Arena *arena, const Duel *duel, const Fraction *belief,
                             const Rat *held, Rat *overlap) {
    Rat *faked = rat_zeros(arena, belief->count);
    for (size_t s = 0; s <= duel->spec; s++)
        if (!rat_is_zero(held[s]) && node_at(duel, s)->kind == GAME_LEAF)
            add_overlap(arena, duel->game->beliefs, &node_at(duel, s)->belief, belief, held[s],
                        faked);
    for (size_t k = 0; k < belief->count; k++) {
        Rat *sum = &overlap[start_of(duel, belief, k)];
        *sum = rat_add(arena, *sum, rat_min(faked[k], likelihood(arena, duel, belief, k)));
    }
}

// For each start, how much of the real run the simulator matches against the worst strategy.
// `arriving` is by node.
static Rat *overlap_below(Arena *outer, const Duel *duel, size_t number, const Branch *branch,
                          const Rat *arriving) {
    const GameNode *node = node_at(duel, number);
    const size_t starts = duel->starts->priors.count;
    Arena *arena = arena_new();
    Rat *overlap = rat_zeros(outer, starts), **passed = NEW_ARRAY(arena, Rat *, node->edges.count),
        *held = arena_copy(arena, arriving, duel->spec + 1, sizeof(Rat));
    const bool is_choice = node->kind == GAME_CHOICE,
               is_followed = is_choice || follow_flows(arena, duel, node, branch, held, passed);
    if (is_followed && node->kind == GAME_LEAF)
        add_leaf_overlap(arena, duel, &node->belief, held, overlap);
    for (size_t i = 0; is_followed && branch->children && i < node->edges.count; i++) {
        if (!is_choice && !passed[i]) continue;
        const GameEdge edge = node->edges.items[i];
        const Rat *part = overlap_below(arena, duel, edge.node, &branch->children[i],
                                        is_choice ? held : passed[i]);
        budget_tick(starts);
        for (size_t x = 0; x < starts; x++)
            if (is_choice)
                overlap[x] = i ? rat_min(overlap[x], part[x]) : part[x];
            else
                add_product(arena, &overlap[x], edge.probability, part[x]);
    }
    for (size_t x = 0; x < starts; x++) overlap[x] = rat_keep(outer, overlap[x]);
    arena_free(arena);
    return overlap;
}

Rat causal_error(Arena *arena, const Duel *duel, const Branch *root) {
    if (duel->spec == duel->impl) return RAT_ZERO; // she passes everything on as it is
    Rat *held = by_node(arena, duel), least = RAT_ONE;
    spread(arena, node_at(duel, duel->spec), RAT_ONE, held);
    const Rat *overlap = overlap_below(arena, duel, duel->impl, root, held);
    for (size_t x = 0; x < duel->starts->priors.count; x++)
        least = rat_min(least, rat_div(arena, overlap[x], duel->starts->priors.items[x]));
    return rat_sub(arena, RAT_ONE, least);
}

// The weight goes whole to each thing that she may see, and is split among her picks.
Rat *attack_stakes(Arena *outer, const Duel *duel, size_t number, const Branch *branch) {
    const GameNode *node = node_at(duel, number);
    const size_t starts = duel->starts->priors.count;
    Arena *arena = arena_new();
    Rat *stakes = rat_zeros(outer, starts);
    for (size_t k = 0; branch->prizes && k < node->belief.count; k++) {
        const size_t x = start_of(duel, &node->belief, k);
        stakes[x] =
            rat_max(stakes[x], rat_mul(arena, branch->prizes[k], duel->starts->priors.items[x]));
    }
    for (size_t i = 0; branch->children && i < node->edges.count; i++) {
        const Branch *child = &branch->children[i];
        if (!child->children && !child->prizes) continue;
        const Rat *part = attack_stakes(arena, duel, node->edges.items[i].node, child);
        budget_tick(starts);
        for (size_t x = 0; x < starts; x++)
            stakes[x] = node->kind == GAME_CHOICE ? rat_add(arena, stakes[x], part[x])
                                                  : rat_max(stakes[x], part[x]);
    }
    for (size_t x = 0; x < starts; x++) stakes[x] = rat_keep(outer, stakes[x]);
    arena_free(arena);
    return stakes;
}

// A negative prize counts for none.
static Rat prize_at(const Branch *branch, size_t entry) {
    return PROVIDED("no prize is negative", rat_sign(branch->prizes[entry]) >= 0)
               ? branch->prizes[entry]
               : RAT_ZERO;
}

Rat attack_winnings(Arena *arena, const Duel *duel, size_t number, const Branch *branch,
                    size_t start) {
    const GameNode *node = node_at(duel, number);
    Rat sum = RAT_ZERO;
    budget_tick(node->edges.count + 1);
    for (size_t k = 0; branch->prizes && k < node->belief.count; k++)
        if (start == SIZE_MAX || start == start_of(duel, &node->belief, k))
            add_product(arena, &sum, prize_at(branch, k),
                        likelihood(arena, duel, &node->belief, k));
    for (size_t i = 0; branch->children && i < node->edges.count; i++)
        add_product(
            arena, &sum, node->edges.items[i].probability,
            attack_winnings(arena, duel, node->edges.items[i].node, &branch->children[i], start));
    return sum;
}

static Rat mean_at(Arena *arena, const GameNode *chance, const Rat *values) {
    Rat mean = RAT_ZERO;
    budget_tick(chance->edges.count);
    for (size_t i = 0; i < chance->edges.count; i++)
        add_product(arena, &mean, chance->edges.items[i].probability,
                    values[chance->edges.items[i].node]);
    return mean;
}

static Rat faked_winnings(Arena *arena, const Duel *duel, const Fraction *faked,
                          const Fraction *belief, const Branch *branch, Rat *room) {
    Rat sum = RAT_ZERO;
    add_overlap(arena, duel->game->beliefs, faked, belief, RAT_ONE, room);
    for (size_t k = 0; k < belief->count; k++) {
        if (!rat_is_zero(room[k])) add_product(arena, &sum, prize_at(branch, k), room[k]);
        room[k] = RAT_ZERO;
    }
    return sum;
}

// By node: the most that a simulator can make her win from there, and from this branch.
static Rat *best_replies(Arena *outer, const Duel *duel, size_t number, const Branch *branch) {
    const GameNode *node = node_at(duel, number);
    Arena *arena = arena_new();
    Rat *best = by_node(outer, duel), *room = rat_zeros(arena, node->belief.count);
    for (size_t i = 0; branch->children && i < node->edges.count; i++) {
        const Branch *child = &branch->children[i];
        if (!child->children && !child->prizes) continue;
        const Rat *part = best_replies(arena, duel, node->edges.items[i].node, child);
        for (size_t s = 0; s <= duel->spec; s++)
            best[s] = node->kind == GAME_CHOICE ? rat_add(arena, best[s], part[s])
                                                : rat_max(best[s], part[s]);
    }
    for (size_t s = 0; s <= duel->spec; s++) {
        const GameNode *own = node_at(duel, s);
        if (own->kind == GAME_LEAF && branch->prizes && node->kind == GAME_LEAF)
            best[s] = faked_winnings(arena, duel, &own->belief, &node->belief, branch, room);
        if (own->kind == GAME_CHANCE) best[s] = mean_at(arena, own, best);
        for (size_t i = 0; own->kind == GAME_CHOICE && i < own->edges.count; i++)
            best[s] = rat_max(best[s], best[own->edges.items[i].node]);
        best[s] = rat_keep(outer, best[s]);
    }
    arena_free(arena);
    return best;
}

Odds attack_odds(Arena *arena, const Duel *duel, const Branch *root) {
    const Rat *stakes = attack_stakes(arena, duel, duel->impl, root);
    Rat total = RAT_ZERO;
    for (size_t x = 0; x < duel->starts->priors.count; x++)
        total = rat_add(arena, total, stakes[x]);
    if (rat_is_zero(total)) return (Odds){RAT_ZERO, RAT_ZERO};
    return (Odds){rat_div(arena, attack_winnings(arena, duel, duel->impl, root, SIZE_MAX), total),
                  rat_div(arena, best_replies(arena, duel, duel->impl, root)[duel->spec], total)};
}

bool causal_distance_is_certified(Arena *arena, const Duel *duel, const Branch *root, Rat *value) {
    *value = causal_error(arena, duel, root);
    if (rat_is_zero(*value)) return true;
    const Odds odds = attack_odds(arena, duel, root);
    return PROVIDED("the two bounds meet",
                    rat_equal(*value, rat_sub(arena, odds.real, odds.ideal)));
}
