// Stating what must be true: invariants of the code, and the side conditions of proofs.
#ifndef SPC_BASE_INVARIANT_H
#define SPC_BASE_INVARIANT_H

#include <assert.h>
#include <stdbool.h>
#include <stdlib.h>

#define UNREACHABLE(why) (assert(false && (why)), abort())

// A condition without which a verdict could be wrong. `what` says it in words, and is unique in its
// file. `make mutants` makes each in turn always true, and expects a test to fail.
#ifdef SPC_MUTANTS
// In tests/support/mutant.c.
bool is_switched_off(const char *file, const char *what);
#define PROVIDED(what, ...) ((__VA_ARGS__) || is_switched_off(__FILE__, what))
#else
#define PROVIDED(what, ...) (__VA_ARGS__)
#endif

#endif
