// Linked into the real command in place of the monotonic clock. Time then passes with the work that
// is counted, so on one thread a timeout strikes at the same place on every machine.
// NANOSECONDS_PER_TICK in the environment sets the pace.
#include <stdatomic.h>
#include <time.h>

#include "base/budget.h"
#include <stdlib.h>

enum { USUAL_PACE = 50, NANOSECONDS = 1000000000 };

// The linker's --wrap fixes these names.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
int __real_clock_gettime(clockid_t clock, struct timespec *now);
int __wrap_clock_gettime(clockid_t clock, struct timespec *now);

int __wrap_clock_gettime(clockid_t clock, struct timespec *now) {
    static _Atomic(uint64_t) all_work;
    static _Thread_local uint64_t own_work;
    if (clock != CLOCK_MONOTONIC) return __real_clock_gettime(clock, now);
    const char *pace = getenv("NANOSECONDS_PER_TICK");
    all_work += budget_work_done() - own_work;
    const uint64_t elapsed = all_work * (pace ? strtoull(pace, NULL, 10) : USUAL_PACE);
    own_work = budget_work_done();
    *now = (struct timespec){(time_t)(elapsed / NANOSECONDS), (long)(elapsed % NANOSECONDS)};
    return 0;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
