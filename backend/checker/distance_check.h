/*
 * The two bounds on a distance that a simulator and an attack give. Where they meet, that is the
 * distance, whatever found them. docs/semantics.md has the argument.
 */
#ifndef SPC_BACKEND_CHECKER_DISTANCE_CHECK_H
#define SPC_BACKEND_CHECKER_DISTANCE_CHECK_H

#include "backend/checker/checker.h"
#include "backend/hyper/channel.h"

// The largest total variation, over the starts, between `impl` and what the matrix makes of `spec`.
// It is 1 if the matrix uses more than all of some fraction. The starts must be those of both.
Rat simulator_error(StartSet *starts, const Hyper *spec, const Hyper *impl, Transfers matrix);
// How much more the gain is worth on `impl`, once it is scaled so that prizes lie in [0, 1] at some
// prior. It is 0 if a prize is negative. `prior` gets that prior.
Rat attack_advantage(StartSet *starts, const Hyper *spec, const Hyper *impl, const Gain *gain,
                     Rat *prior);

#endif
