// All the plays of a board, as a game. Private to game/.
//
// Each position has a *class*: the chance in the game that stands for all that lies beyond it.
// Picks of one class are one edge, and a position whose picks are all of one class is no choice at
// all.
#ifndef SPC_BACKEND_EXPLICIT_GAME_UNFOLD_H
#define SPC_BACKEND_EXPLICIT_GAME_UNFOLD_H

#include "backend/explicit/game/board.h"
#include "backend/hyper/game.h"

typedef struct {
    size_t class;
    size_t node;     // the choice or the leaf that the position is; SIZE_MAX if it is neither
    size_t *options; // the class of each; NULL until the position has been unfolded
} Unfolded;

typedef struct {
    Board *board;
    Game *game;
    size_t root;
    VECTOR(Unfolded) positions;
} Unfolding;

Unfolding unfold(Board *board, Game *game);

// The first option at the position that takes this edge of its choice.
size_t option_for(const Unfolding *unfolding, size_t position, size_t edge);

#endif
