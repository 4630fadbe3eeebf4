// One suite for each file in this folder.
#ifndef SPC_TESTS_UNIT_SUITES_H
#define SPC_TESTS_UNIT_SUITES_H

#include "tests/support/harness.h"

// clang-format off
#define SUITES(X) \
    X(base) X(numbers) X(syntax) X(sem) X(paper) X(measures) X(diagrams) X(refine) X(engines) \
    X(laws) X(algebra) X(products) X(shifts) X(arrangements) X(recipes) X(contracts) X(probes) \
    X(loops) X(privacy) X(distances) X(directives) X(identities) X(rules) X(forgeries) \
    X(certificates) X(spots) X(tactics) X(routines) X(runs) X(cheats) X(games) X(luck) X(bits) \
    X(circuits) X(hardware) X(noise) X(enclosures) X(drafts)
// clang-format on

#define X(name) Suite *name##_suite(void);
SUITES(X)
#undef X

#define SUITE(name, ...)                                                                           \
    Suite *name##_suite(void) {                                                                    \
        return suite_of(#name, (const TTest *[]){__VA_ARGS__, NULL});                              \
    }

#endif
