/*
 * The two bounds on a distance that a simulator and an attack give. Where they meet, that is the
 * distance, whatever found them. docs/semantics.md has the argument.
 */
#ifndef SPC_BACKEND_CHECKER_DISTANCE_CHECK_H
#define SPC_BACKEND_CHECKER_DISTANCE_CHECK_H

#include "backend/checker/checker.h"
#include "backend/hyper/channel.h"

// Whether they meet. `*value` gets the simulator's bound, and `prior` the attack's probability for
// each start. The starts must be those of both hypers.
bool distance_is_certified(StartSet *starts, const Hyper *spec, const Hyper *impl, Transfers matrix,
                           const Gain *gain, Rat *value, Rat *prior);

// Adds the share of `from` to `faked`, which has a number for each entry of `to`.
void add_overlap(Arena *arena, const Hyper *hyper, const Fraction *from, const Fraction *to,
                 Rat share, Rat *faked);

#endif
