// A depth-first walk that makes each node once its children are known.
#include "backend/explicit/game/unfold.h"

static size_t class_of(Unfolding *unfolding, size_t position);

static size_t certainty_of(Game *game, size_t node) {
    return game_inner(game, GAME_CHANCE, (GameEdges){&(GameEdge){node, RAT_ONE}, 1, 1});
}

static size_t class_after(Unfolding *unfolding, Arena *arena, size_t position, size_t option) {
    const Arrivals arrivals = board_play(unfolding->board, arena, position, option, false);
    GameEdges edges = {0};
    for (size_t i = 0; i < arrivals.count; i++) {
        const size_t class = class_of(unfolding, arrivals.items[i].position);
        const GameEdges own = unfolding->game->nodes.items[class].edges;
        for (size_t k = 0; k < own.count; k++)
            PUSH(arena, edges,
                 (GameEdge){own.items[k].node, rat_mul(arena, own.items[k].probability,
                                                       arrivals.items[i].probability)});
    }
    const size_t class = game_inner(unfolding->game, GAME_CHANCE, edges);
    arena_reset(arena);
    return class;
}

static Unfolded unfold_end(Unfolding *unfolding, size_t position) {
    Game *game = unfolding->game;
    Hyper *belief = board_kept_belief(unfolding->board, position, game->beliefs->words);
    const size_t leaf = game_leaf(game, belief->fractions.items);
    hyper_free(belief);
    return (Unfolded){certainty_of(game, leaf), leaf, NEW(unfolding->board->arena, size_t)};
}

static Unfolded unfold_turn(Unfolding *unfolding, size_t position) {
    Board *board = unfolding->board;
    const size_t count = board_option_count(board, position);
    size_t *options = NEW_ARRAY(board->arena, size_t, count);
    Arena *arena = arena_new();
    bool is_choice = false;
    board_enter(board, position);
    for (size_t i = 0; i < count; i++) {
        options[i] = class_after(unfolding, arena, position, i);
        is_choice |= options[i] != options[0];
    }
    board_leave(board);
    GameEdges edges = {0};
    for (size_t i = 0; i < count; i++) PUSH(arena, edges, (GameEdge){options[i], RAT_ONE});
    const size_t node = is_choice ? game_inner(unfolding->game, GAME_CHOICE, edges) : SIZE_MAX;
    arena_free(arena);
    return (Unfolded){is_choice ? certainty_of(unfolding->game, node) : options[0], node, options};
}

static size_t class_of(Unfolding *unfolding, size_t position) {
    while (unfolding->positions.count <= position)
        PUSH(unfolding->board->arena, unfolding->positions, (Unfolded){0});
    if (!unfolding->positions.items[position].options) {
        const Unfolded found =
            (board_is_over(unfolding->board, position) ? unfold_end : unfold_turn)(unfolding,
                                                                                   position);
        unfolding->positions.items[position] = found;
    }
    return unfolding->positions.items[position].class;
}

Unfolding unfold(Board *board, Game *game) {
    Unfolding unfolding = {board, game};
    unfolding.root = unfold_turn(&unfolding, OPENING).class;
    return unfolding;
}

size_t option_for(const Unfolding *unfolding, size_t position, size_t edge) {
    const Unfolded *unfolded = &unfolding->positions.items[position];
    const size_t class = unfolding->game->nodes.items[unfolded->node].edges.items[edge].node;
    size_t option = 0;
    while (unfolded->options[option] != class) option++;
    return option;
}
