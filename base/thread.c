// pthread_create, with the stack size of limits.h.
#include "base/thread.h"

#include "base/limits.h"
#include <glpk.h>
#include <mpfr.h>
#include <time.h>

bool thread_start(pthread_t *thread, void *(*function)(void *), void *argument) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes)) return false;
    const bool started = !pthread_attr_setstacksize(&attributes, LIMIT_STACK_BYTES) &&
                         !pthread_create(thread, &attributes, function, argument);
    pthread_attr_destroy(&attributes);
    return started;
}

bool threads_are_safe(void) {
    return mpfr_buildopt_tls_p() && glp_config("TLS");
}

bool wait_briefly(pthread_cond_t *condition, pthread_mutex_t *lock) {
    enum { BRIEFLY = 200000000, NANOSECONDS = 1000000000 };
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += (until.tv_nsec + BRIEFLY) / NANOSECONDS;
    until.tv_nsec = (until.tv_nsec + BRIEFLY) % NANOSECONDS;
    return pthread_cond_timedwait(condition, lock, &until) != 0;
}
