// What the two kinds of bet share. Private to bets.c and pairs.c.
#ifndef SPC_BACKEND_ALGEBRAIC_GAME_BETS_H
#define SPC_BACKEND_ALGEBRAIC_GAME_BETS_H

#include "backend/algebraic/game/hunt.h"

// The cell ends with this value, or with any other.
typedef struct {
    Setting setting;
    bool is_equal;
} Clause;

typedef VECTOR(Clause) Clauses;

typedef struct {
    Opening opening;
    Clauses honest; // what every run seems to end with if she is honest
    bool has_honest;
} Outset;

typedef struct {
    State states[2];
    // Each puts its state in. The second also renames the picks that come after the specification
    // has told the two apart.
    Restriction *restrictions[2];
    size_t alike; // how much of its view is the same from both, for any picks and coins
} Pair;

struct Bets {
    const Target *target;
    const Transcript *spec;
    const Program *spec_program;
    Thresholds thresholds;
    Estimate *distance;
    VECTOR(Outset) starts;
    VECTOR(Pair) pairs;
    PolyVector honest_finals; // those of the first strategy
};

// bets.c
bool is_enough(const Bets *bets);
// Bounds on the probability that the bet is true at the end, under her best strategy.
Estimate chance_from(const Bets *bets, State start, const Program *program, const Expr *bet);
const Expr *comparison_with(Arena *arena, const Expr *expr, Rat value, bool is_equal);
const Expr *clauses_expr(Arena *arena, Clauses clauses);
const char *clauses_text(const Halt *halt, Clauses clauses);
// Records the attack if it is the best so far, and returns it if it is to be told.
Exploit *record_attack(const Bets *bets, Ruse ruse, Rat ideal, Trial trial);

// pairs.c
// Adds the pairs of states that differ from the point in one secret.
void add_pairs(Bets *bets, Point base);
void bet_on_pairs(Bets *bets, Playbook *playbook);

#endif
