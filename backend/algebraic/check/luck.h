// The rule `zero-test`: an equation that a cheat cannot meet but by luck is taken as false, and the
// chance of that luck is charged. It is the only source of a distance above 0 in algebra.
// docs/semantics.md has the argument.
#ifndef SPC_BACKEND_ALGEBRAIC_CHECK_LUCK_H
#define SPC_BACKEND_ALGEBRAIC_CHECK_LUCK_H

#include "backend/algebraic/run/transcript.h"

// A step of a certificate. It changes nothing where the guard, which may be any bit, is 0.
typedef struct {
    size_t equation; // among the transcript's
    Poly guard;
    Rat most; // it stops short of a higher charge
} ZeroTest;

// Under any strategy, the guard is 1 and `passes` differs from the equation with probability
// `charge` at most. Both last as long as the algebra.
typedef struct {
    Poly passes;
    Rat charge;
    bool is_cut_short; // by `most`
} Ideal;

// These take an unsettled transcript, all of whose coins are its own. The charge is 0 if the rule
// does not apply.
Ideal weigh_zero_test(const Rules *rules, const Transcript *transcript, ZeroTest step);
// Replaces the equation everywhere, and adds the charge to the transcript's.
void apply_zero_test(const Rules *rules, Transcript *transcript, ZeroTest step);

Rat total_charge(Arena *arena, const Transcript *transcript);

#endif
