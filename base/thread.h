// Threads with a stack deep enough for every recursion that the limits allow.
#ifndef SPC_BASE_THREAD_H
#define SPC_BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>

// Returns false if the system refuses another thread. The caller joins it.
bool thread_start(pthread_t *thread, void *(*function)(void *), void *argument);

#endif
