// Two programs that are compared for a cheat, and what is told of them. Private to game/.
#ifndef SPC_BACKEND_EXPLICIT_GAME_MATCH_H
#define SPC_BACKEND_EXPLICIT_GAME_MATCH_H

#include "backend/checker/game_check.h"
#include "backend/engine/engine.h"
#include "backend/explicit/game/unfold.h"

typedef struct {
    const Question *question;
    Arena *arena;
    const Unfolding *spec, *impl; // for the converse of a claim, its right side and its left
    bool reversed;
    Layout layout; // of a leaf
    // The cells of a start, those that hold them in a leaf, and the cells that may change.
    CellVector initials, holders, finals;
    // The second has one start that stands for all, so that no strategy can depend on it.
    Duel duel, pooled;
} Match;

typedef enum { ATTACK_OPTIMAL, ATTACK_ON_IMPOSSIBLE, ATTACK_ON_SUPPORTS } AttackKind;

// Prizes, for one of a match's duels.
typedef struct {
    const Duel *duel;
    Branch *root;
    Odds odds;
    AttackKind kind;
} Attack;

static inline Rat advantage_of(Arena *arena, const Attack *attack) {
    return rat_sub(arena, attack->odds.real, attack->odds.ideal);
}

// attacks.c: the best bet on endings that the specification never has.
Attack impossible_attack(const Match *match);
// She picks at random, and bets on all that she then holds possible. Any `prices`, from
// perfect_simulator, are added to that bet.
Attack support_attack(const Match *match, const Branch *prices);
// Makes it smaller, as far as a little work allows. Its advantage stays above `tolerance`.
void simplify_attack(const Match *match, Attack *attack, Rat tolerance);

// exploit.c
const Exploit *tell_exploit(const Match *match, const Attack *attack);
// slips.c
void find_slips(const Match *match, Exploit *exploit);
// simulator.c
const Simulator *tell_simulator(const Match *match, const Branch *root);

#endif
