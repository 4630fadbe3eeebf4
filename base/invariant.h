// Stating what must be true: invariants of the code, and the side conditions of proofs.
#ifndef SPC_BASE_INVARIANT_H
#define SPC_BASE_INVARIANT_H

#include <assert.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

_Noreturn static inline void unreachable_at(const char *file, int line, const char *why) {
    fprintf(stderr, "spc: internal error at %s:%d: %s\n", file, line, why);
    abort();
}

#define UNREACHABLE(why) unreachable_at(__FILE__, __LINE__, why)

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
