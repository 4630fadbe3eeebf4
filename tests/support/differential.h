// The algebraic engine against the explicit one: as it chooses, and with each tactic forced.
#ifndef SPC_TESTS_SUPPORT_DIFFERENTIAL_H
#define SPC_TESTS_SUPPORT_DIFFERENTIAL_H

#include "tests/support/algebra.h"
#include "tests/support/rounds.h"

// The census counts these for the engine's own choice.
enum { PROVED, REFUTED, LEFT_OVER, FAULTY };

// For each observer of the first directive.
void compare_engines(const char *text, Census *census);
// Fails the test unless each tactic that compares programs has proved so many claims, and refuted
// so many.
void assert_each_tactic_settles(const Census *census, size_t proofs, size_t refutations);

#endif
