// What the parts of game/ offer each other.
//
// An upper bound is a proof: tests are idealised, each at a charge, until the programs agree. A
// lower bound is a strategy, which is written into the program and then bounded in the same way.
#ifndef SPC_BACKEND_ALGEBRAIC_GAME_GAME_H
#define SPC_BACKEND_ALGEBRAIC_GAME_GAME_H

#include "backend/algebraic/check/luck.h"
#include "backend/algebraic/explain/explain.h"
#include "backend/algebraic/run/errors.h"

// One try at a question.
typedef struct {
    const Question *question;
    const Tactic *tactic;
    Answer *answer; // for its counts
} Attempt;

// Where a proof has stopped, and why. The reason is a constant, or in the halt's arena.
typedef struct {
    Span span;
    const char *reason;
    bool is_luck; // a test passes by luck more often than is allowed
} Obstacle;

// All of it is in the halt's arena.
typedef struct {
    Rat low, high;
    Lucks lucks;
    Obstacle obstacle;          // if nothing is known
    const Simulator *simulator; // these two if they are wanted
    const Exploit *exploit;
    bool has_run;      // algebra has got through the program, so each strategy ends
    bool has_strategy; // which gives the low bound
} Estimate;

// entry.c: runs work in memory of its own, and for so many ticks unless that is 0. If algebra gives
// up on it, this says why.
Obstacle try_apart(Halt *halt, uint64_t ticks, void (*work)(void *), void *context);

// idealise.c
// The frame, for a program in which the order of events counts.
const Frame *frame_in_order(Arena *arena, const Frame *frame);
// Runs the program, with its picks as errors.
Transcript *transcribe_game(Inputs *inputs, const Program *program, Masker *masker);
// Applies `zero-test` to the equations that the end or a secret depends on, in order, while their
// charges add up to `most` at most.
void idealise(const Rules *rules, Transcript *transcript, Rat most);
// How sure it is that an equation is there to catch her. One that she meets by being honest may
// also just ask whether she has lied.
typedef enum { CHECK_NONE, CHECK_MET_HONESTLY, CHECK_CHARGED } CheckKind;
// The bits that say whether they pass, in order.
PolyVector checks_of(const Rules *rules, const Transcript *transcript, CheckKind least);
// Makes each pick honest; or only those of bits.
void restrict_to_honest(Restriction *restriction, const Transcript *transcript, bool only_bits);
// The first equation under the value that still has coins, and what stands in its way; no reason if
// there is none.
Obstacle stubborn_check(const Rules *rules, const Transcript *transcript, Poly value, Rat most);
void add_lucks(Arena *arena, Lucks *lucks, const Transcript *transcript);
// They were found with the prior's draws as coins.
void mark_as_averaged(Lucks lucks);

// answers.c: what the simulator picks in the specification, once the comparison has been reduced.
const Poly *find_answers(const Comparison *comparison);

// prove.c: a bound on the distance, of `most` at most; or 1. `reversed` swaps the programs.
Estimate prove_game(const Attempt *attempt, bool reversed, Rat most);

// payoff.c: bounds on the mean of the payoff under her best strategy, from every initial state of
// the frame, or from any if that is NULL. The payoff is always in `range`.
Estimate bound_payoff(const Attempt *attempt, const Frame *frame, const Program *program,
                      const Expr *payoff, Interval range);
// The same for the question's measure and prior. It is enough that they suffice up to `high`.
Estimate bound_mean(const Attempt *attempt, const Program *program, Interval range, Rat high);

// prior.c
// The statements, and then the program.
const Program *program_after(Arena *arena, Block first, const Program *program);
// Statements that draw the state from the question's prior, whatever it was; none if they cannot.
Block prior_of(Arena *arena, const Question *question);
// The same question, with those in front of its programs; or NULL.
const Question *question_with_prior(Arena *arena, const Question *question);

// spot.c. These return the number of points, and halt as rejected if a run differs at one.
size_t spot_check_game(Comparison *comparison);
// The payoff has this value unless one of the tests that `ideal` was charged for is lucky.
size_t spot_check_luck(Inputs *inputs, const Transcript *as_run, const Transcript *ideal,
                       const Expr *payoff, Rat value, uint64_t started);

// hunt.c. Each tries strategies until the bounds suffice, and raises the low one.
void find_attack(const Attempt *attempt, bool reversed, Thresholds thresholds, Estimate *distance);
void find_play(const Attempt *attempt, Interval range, Estimate *mean);

#endif
