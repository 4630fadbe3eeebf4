// Bounds on time, memory and work, and the way out when one is passed.
//
// budget_run calls a function inside a fresh region. When a bound is passed, control jumps straight
// back and the region is freed, so the code in between needs no error paths. Whatever must outlive
// the call goes into an arena made before it. Runs nest; the tighter bound wins.
#ifndef SPC_BASE_BUDGET_H
#define SPC_BASE_BUDGET_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/source.h"

typedef enum {
    STOP_NONE,
    STOP_WORK,
    STOP_MEMORY,
    STOP_TIME,
    STOP_INTERRUPT,
    STOP_GAVE_UP, // the function stopped itself, and has recorded why
} Stop;

// Zero means unbounded. Work is counted in ticks, so a bound on it acts the same on every run.
typedef struct {
    double seconds;
    size_t bytes;
    uint64_t work;
} Bounds;

// Where the work is, for a progress line on another thread and for saying where the state grew.
typedef struct {
    _Atomic(const Source *) source;
    _Atomic(uint64_t)
        offsets; // a span's begin and end; a reader may pair them with an older source
    atomic_size_t size;
    atomic_size_t bytes;
} Progress;

Stop budget_run(Bounds bounds, void (*function)(void *), void *argument);
// Leaves the innermost run. Outside any run it ends the process with a message.
_Noreturn void budget_stop(Stop reason);

// Counts about `work` simple operations; every loop that can run long calls it.
void budget_tick(uint64_t work);
uint64_t budget_work_done(void);
// Lifts the bound on work for the rest of the innermost run.
void budget_allow_any_work(void);
// Stops unless `bytes` more would fit.
void budget_reserve(size_t bytes);
size_t budget_bytes_left(void);
// While held, allocation does not stop the work: for libraries with caches that a jump would break.
void budget_hold(bool held);

// Makes every run stop at its next tick. Safe in a signal handler.
void budget_interrupt(void);
bool budget_interrupted(void);

// Publishes this thread's progress to `progress`, which may be NULL.
void budget_publish_to(Progress *progress);
void budget_note(Span place, size_t size);
// The place last noted; no place if there is none.
Span progress_place(const Progress *progress);

// Seconds on a monotonic clock.
double budget_now(void);

#endif
