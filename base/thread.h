// Threads with a stack deep enough for every recursion that the limits allow.
#ifndef SPC_BASE_THREAD_H
#define SPC_BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>

// Returns false if the system refuses another thread. The caller joins it.
bool thread_start(pthread_t *thread, void *(*function)(void *), void *argument);

// False where GLPK or MPFR was built without thread-local storage: then one thread must do all.
bool threads_are_safe(void);

#endif
