// Running a property on many seeded programs.
#ifndef SPC_TESTS_SUPPORT_ROUNDS_H
#define SPC_TESTS_SUPPORT_ROUNDS_H

#include "tests/support/generator.h"

// How often each case of a property came up, so that a test can insist that it did.
typedef struct {
    size_t cases[128];
    size_t by_tactic[16][2]; // see differential.h
} Census;

// Each round has its own seed and region. SPC_ROUNDS=n in the environment runs n times as many.
Census run_rounds(size_t rounds, void (*property)(Generator *, Census *));

// "S relation I", where the two are often close enough for the relation to hold.
const char *random_claim(Generator *generator, const char *relation);

#endif
