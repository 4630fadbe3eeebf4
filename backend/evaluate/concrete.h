// One run of a plan, with each random choice made by the caller.
#ifndef SPC_BACKEND_EVALUATE_CONCRETE_H
#define SPC_BACKEND_EVALUATE_CONCRETE_H

#include "backend/evaluate/evaluate.h"
#include "backend/passes/plan.h"

// A distribution with fixed probabilities is settled by one uniform coin. Each of its items owns a
// stretch of the coin's values, in order; a range takes one for each of its own.
typedef struct {
    const Expr *item; // NULL for a range
    Int end;          // of its stretch
    Int low;          // of a range
} Stretch;

typedef VECTOR(Stretch) Stretches;

// Of a SET or a MIX. Empty if its probabilities are not constants.
Stretches draw_stretches(Arena *arena, const Expr *expr);

typedef struct Player {
    // The initial value of a global; it must be in the type.
    Rat (*initial)(struct Player *player, const Cell *cell);
    // A coin from 0 to size - 1. Where the probabilities vary, it picks one of the `outcomes`,
    // which are otherwise NULL.
    Int (*choose)(struct Player *player, const Step *step, const Expr *expr, Int size,
                  const Outcome *outcomes);
    // Called after each step, with the values drawn, which last only for the call; may be NULL.
    void (*watch)(struct Player *player, const Step *step, const Rat *values);
    bool merges_fresh_rounds; // the body of a loop that starts afresh always counts as its first
                              // round
    size_t most_rounds;       // of all loops together; 0 for a generous default
    // These are set by `play`.
    RoundTag round;
    Evaluator evaluator; // for reading the state; it stays valid afterwards
} Player;

// Returns false if the initial state does not meet the assumption, or a loop does not end soon.
// Faults halt. All lives in `arena`.
bool play(Arena *arena, Halt *halt, const Plan *plan, Player *player);
Rat player_read(const Player *player, const Cell *cell);

#endif
