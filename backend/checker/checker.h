// Certificates of refinement, and the checker that every explicit verdict must pass.
//
// The checker shares only the arithmetic and the hyper's layout with the solvers. It trusts nothing
// in a certificate, so a fault in a solver can cause an internal error but not a wrong verdict.
#ifndef SPC_BACKEND_CHECKER_CHECKER_H
#define SPC_BACKEND_CHECKER_CHECKER_H

#include "backend/hyper/hyper.h"

// An entry of the refinement matrix R: this share of a fraction of S goes into a fraction of I.
typedef struct {
    size_t to, from;
    Rat share;
} Transfer;

typedef VECTOR(Transfer) Transfers;

// What each guess is worth in each of a few states. In all others every guess is worth 0.
typedef struct {
    size_t state_count, guess_count;
    const uint64_t **states; // keys, ascending
    Rat *values;             // [guess * state_count + state]
} Gain;

typedef struct {
    bool refines;
    Transfers matrix; // if it does: column-stochastic, with R × S = I, in order of `to`
    Gain gain;        // if not: worth strictly more on I than on S
} Certificate;

bool certificate_is_valid(const Hyper *spec, const Hyper *impl, const Certificate *certificate);

// The expected gain of an observer who makes her best guess in each fraction.
Rat gain_value(Arena *arena, const Hyper *hyper, const Gain *gain);

#endif
