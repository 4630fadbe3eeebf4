// The two bounds on the distance between games that a causal simulator and an attack give. Where
// they meet, that is the distance, whatever found them. docs/semantics.md has the argument.
#ifndef SPC_BACKEND_CHECKER_GAME_CHECK_H
#define SPC_BACKEND_CHECKER_GAME_CHECK_H

#include "backend/hyper/channel.h"
#include "backend/hyper/game.h"

// A specification and an implementation in one game. The starts must be those of both.
typedef struct {
    const Game *game;
    size_t spec, impl; // their roots
    StartSet *starts;
} Duel;

// One thing that the simulator may do, when she has come to the node `from` of the specification.
typedef struct {
    size_t from;
    bool shows; // the cheat an edge of the implementation's chance; or she picks an edge of `from`
    size_t edge;
    Rat amount; // its probability, given the branch
} Flow;

// A certificate is a tree with a branch for each way down the implementation. So what stands at a
// branch depends on no later pick, and any simulator that can be written here is causal.
typedef struct Branch {
    VECTOR(Flow) flows;      // the simulator's, in the order in which they happen
    Rat *prizes;             // the attack's, for each entry of a leaf; or NULL
    struct Branch *children; // one for each edge; or NULL
} Branch;

// The most by which the simulator errs, over all starts and strategies. It is 1 if she is not one.
Rat causal_error(Arena *arena, const Duel *duel, const Branch *root);

// Prizes stand for a prior, a strategy and a bet together: each is the product of the three.
typedef struct {
    Rat real, ideal; // the chance of winning in the implementation, and with the best simulator
} Odds;

// Both are 0 if the prizes are no attack.
Odds attack_odds(Arena *arena, const Duel *duel, const Branch *root);
// `number` is the branch's node. For each start, the least weight that the strategy must bring to
// the branch to pay its prizes.
Rat *attack_stakes(Arena *outer, const Duel *duel, size_t number, const Branch *branch);
// The expected prize from the branch on, if she followed all its picks at once. With a `start`
// other than SIZE_MAX, only that one's prizes count.
Rat attack_winnings(Arena *arena, const Duel *duel, size_t number, const Branch *branch,
                    size_t start);

// Whether the bounds meet. `*value` gets the simulator's.
bool causal_distance_is_certified(Arena *arena, const Duel *duel, const Branch *root, Rat *value);

#endif
