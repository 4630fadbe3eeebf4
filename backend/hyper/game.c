// Brings each node into its one form, and finds its twin by hashing.
#include "backend/hyper/game.h"

#include <stdlib.h>

#include "base/budget.h"

Game game_new(size_t words) {
    return (Game){.beliefs = hyper_new(words)};
}

size_t game_leaf(Game *game, const Fraction *belief) {
    Hyper *beliefs = game->beliefs;
    size_t position = 0;
    if (hyper_find(beliefs, belief, &position)) return game->leaves.items[position];
    Fraction unit = *belief;
    unit.scale = (Rat){INT_ONE, fraction_total(beliefs->arena, beliefs, belief)};
    hyper_add(beliefs, &unit);
    PUSH(beliefs->arena, game->leaves, game->nodes.count);
    PUSH(beliefs->arena, game->nodes,
         (GameNode){GAME_LEAF, .belief = beliefs->fractions.items[game->leaves.count - 1]});
    return game->nodes.count - 1;
}

static int order_edges(const void *left, const void *right) {
    return order_sizes(&((const GameEdge *)left)->node, &((const GameEdge *)right)->node);
}

static size_t merge_repeats(Arena *arena, GameNodeKind kind, GameEdges edges) {
    size_t kept = 0;
    sort_items(edges.items, edges.count, sizeof(GameEdge), order_edges);
    for (size_t i = 0; i < edges.count; i++) {
        GameEdge *last = kept ? &edges.items[kept - 1] : NULL;
        if (!last || last->node != edges.items[i].node)
            edges.items[kept++] = edges.items[i];
        else if (kind == GAME_CHANCE)
            last->probability = rat_add(arena, last->probability, edges.items[i].probability);
    }
    return kept;
}

static bool has_edges(const GameNode *node, GameEdges edges) {
    for (size_t i = 0; i < edges.count && node->edges.count == edges.count; i++)
        if (node->edges.items[i].node != edges.items[i].node ||
            !rat_equal(node->edges.items[i].probability, edges.items[i].probability))
            return false;
    return node->edges.count == edges.count;
}

// The children's kind tells a chance from a choice, so the edges are all that need comparing.
size_t game_inner(Game *game, GameNodeKind kind, GameEdges edges) {
    Arena *arena = game->beliefs->arena;
    budget_tick(4 * edges.count);
    edges.count = merge_repeats(arena, kind, edges);
    uint64_t hash = 0;
    for (size_t i = 0; i < edges.count; i++) {
        assert((game->nodes.items[edges.items[i].node].kind == GAME_CHANCE) ==
               (kind == GAME_CHOICE));
        hash = hash_mix(hash_mix(hash, edges.items[i].node), rat_hash(edges.items[i].probability));
    }
    IndexProbe probe = index_probe(&game->index, hash);
    for (size_t at = 0; index_next(&probe, &at);)
        if (has_edges(&game->nodes.items[at], edges)) return at;
    GameNode node = {
        kind, {arena_copy(arena, edges.items, edges.count, sizeof(GameEdge)), edges.count, 0}};
    for (size_t i = 0; i < edges.count; i++)
        node.edges.items[i].probability = rat_keep(arena, edges.items[i].probability);
    index_add(arena, &game->index, hash, game->nodes.count);
    PUSH(arena, game->nodes, node);
    return game->nodes.count - 1;
}

size_t game_edge_to(const GameNode *parent, size_t child) {
    const GameEdge *found = bsearch(&(GameEdge){.node = child}, parent->edges.items,
                                    parent->edges.count, sizeof(GameEdge), order_edges);
    return found ? (size_t)(found - parent->edges.items) : SIZE_MAX;
}

const bool *game_reach(Arena *arena, const Game *game, size_t root) {
    bool *is_reached = NEW_ARRAY(arena, bool, root + 1);
    is_reached[root] = true;
    for (size_t number = root + 1; number-- > 0;) {
        const GameEdges edges = game->nodes.items[number].edges;
        for (size_t i = 0; is_reached[number] && i < edges.count; i++)
            is_reached[edges.items[i].node] = true;
    }
    return is_reached;
}
