// The search for a cheat's strategy. Nothing here is trusted but that a strategy reads only what
// she has seen: it becomes a program without picks, whose chances are then bounded like any
// other's.
#ifndef SPC_BACKEND_ALGEBRAIC_GAME_HUNT_H
#define SPC_BACKEND_ALGEBRAIC_GAME_HUNT_H

#include "backend/algebraic/game/game.h"

enum { SEED_OF_A_HUNT = 2012 };

// The program under attack, as polynomials.
typedef struct {
    const Attempt *attempt;
    const Rules *rules;
    Algebra *algebra;
    Inputs *inputs;
    Arena *arena;           // for the IR, which an attack file may need
    const Program *program; // with its picks as errors
    Transcript *transcript; // idealised, and with all that she works out among its sights
    CellVector globals;     // whose initial values count
} Target;

// lies.c. A strategy is a value for each error, in terms of coins and inputs. `visit` gets the
// honest one first, and returns true to stop.
typedef bool StrategyVisitor(void *context, const Poly *errors);
void visit_strategies(const Target *target, StrategyVisitor *visit, void *context);

// echelon.c
// A sum of what she sees.
typedef struct {
    Poly value;
    Poly mix; // its monomials number her sights, from 1
} Statistic;

typedef VECTOR(Statistic) Statistics;

// Sights in echelon form. Start one with its first two fields.
typedef struct {
    const Ring *ring;
    unsigned classes; // of the terms that are eliminated
    size_t sights;    // that have been added
    Index pivots;
    SizeVector leads;
    Statistics rows;
} Echelon;

Statistic statistic_in(Arena *arena, Statistic statistic);
// Takes rows away from the sum. Returns a monomial that is left, or 0.
size_t echelon_reduce(Algebra *algebra, const Echelon *echelon, Statistic *sum);
// Returns what is left of the next sight if it has no such term; otherwise that has no ring.
Statistic echelon_add(Arena *arena, const Rules *rules, Echelon *echelon, Poly sight);

// playbook.c: a strategy in terms of her notes of what she has seen. It lives in `arena`.
typedef struct Playbook Playbook;
// NULL unless she can work out each error in time.
Playbook *playbook_new(Arena *arena, const Target *target, const Poly *errors);
// A value of the transcript, under the strategy.
Poly playbook_value(Playbook *playbook, Poly value);

// The sums of what she sees that have a secret and no coin.
Statistics playbook_statistics(Playbook *playbook);
// She takes the notes that it needs. NULL if it cannot be written.
const Expr *playbook_expr(Playbook *playbook, Poly mix);
const char *playbook_text(Playbook *playbook, Poly mix);
// With the strategy, and the notes so far.
const Program *playbook_program(Playbook *playbook);

// runs.c
// An initial state: a point, and the values that it gives the target's globals.
typedef struct {
    Point point;
    State state;
} Opening;

// Returns false if the state is not permitted.
bool opening_at(const Target *target, Point point, Opening *opening);
// One run of a program without picks.
typedef struct {
    State start;
    Fill fill;
    uint64_t seed;
} Trial;

// NULL if there is no run. The state lasts as long as `arena`.
Evaluator *run_trial(Arena *arena, const Target *target, const Plan *plan, Trial trial);
// The deeds of that run, in the halt's arena.
Deeds tell_trial(const Target *target, const Program *played, Trial trial);

// bets.c: the bets that may break a claim about the specification.
typedef struct Bets Bets;
Bets *bets_new(const Target *target, const Transcript *spec, const Program *spec_program,
               Thresholds thresholds, Estimate *distance);
// Raises the distance if it can, and returns whether the bounds then suffice.
bool try_bets(Bets *bets, Playbook *playbook);

#endif
