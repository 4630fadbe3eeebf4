// A program as a cheat meets it: a graph of what she may see and what she may pick.
//
// Chances and choices alternate, from a chance at the root. A leaf is her last belief about the
// initial and the final state. Nodes that are alike are one node, and a node's number is above
// those of its children. A game lives in the arena of its hyper.
#ifndef SPC_BACKEND_HYPER_GAME_H
#define SPC_BACKEND_HYPER_GAME_H

#include "backend/hyper/hyper.h"

typedef enum {
    GAME_CHANCE, // she sees which of some choices and leaves comes next
    GAME_CHOICE, // she picks one of two or more chances
    GAME_LEAF,
} GameNodeKind;

typedef struct {
    size_t node;
    Rat probability; // 1 under a choice
} GameEdge;

typedef VECTOR(GameEdge) GameEdges;

typedef struct {
    GameNodeKind kind;
    GameEdges edges; // ascending
    Fraction belief; // of a leaf; it adds up to 1
} GameNode;

typedef struct {
    Hyper *beliefs;
    VECTOR(GameNode) nodes;
    SizeVector leaves; // by position among the beliefs
    Index index;
} Game;

Game game_new(size_t words);
// These return a node's number.
size_t game_leaf(Game *game, const Fraction *belief);
// The edges, which it reorders, may repeat a node.
size_t game_inner(Game *game, GameNodeKind kind, GameEdges edges);

// The position of the edge from `parent` to `child`; SIZE_MAX if there is none.
size_t game_edge_to(const GameNode *parent, size_t child);

// For each node up to `root`, whether it lies below that.
const bool *game_reach(Arena *arena, const Game *game, size_t root);

#endif
