// Threads with a stack deep enough for every recursion that the limits allow.
#ifndef SPC_BASE_THREAD_H
#define SPC_BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>

// Returns false if the system refuses another thread. The caller joins it.
bool thread_start(pthread_t *thread, void *(*function)(void *), void *argument);

// False where GLPK or MPFR was built without thread-local storage: then one thread must do all.
bool threads_are_safe(void);

// Waits for the condition, but no longer than a fifth of a second. Returns whether that passed.
bool wait_briefly(pthread_cond_t *condition, pthread_mutex_t *lock);

#endif
