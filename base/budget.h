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
    STOP_REFUSED, // the system gave no more memory, within the bound
    STOP_TIME,
    STOP_INTERRUPT,
    STOP_GAVE_UP, // the function stopped itself, and has recorded why
} Stop;

static inline bool stop_is_for_memory(Stop stop) {
    return stop == STOP_MEMORY || stop == STOP_REFUSED;
}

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
    _Atomic(const char *) worker; // the engine or solver at work, or NULL
    atomic_size_t probes,
        percent; // in a search for probes: the size of the sets, and how far it is
} Progress;

Stop budget_run(Bounds bounds, void (*function)(void *), void *argument);
// Called when a run has used its work. It returns how much more the run gets; 0 stops it.
typedef uint64_t Pause(void *argument);
// The same with a bound on work alone, at which the run waits for `pause` and may then go on. That
// works under the bounds outside the run, and must catch its own stops with budget_run. The run
// does not see its work counted until it has ended.
Stop budget_run_with_pauses(uint64_t work, Pause *pause, void (*function)(void *), void *argument);
// Leaves the innermost run. Outside any run, or under a hold, it ends the process with a message.
_Noreturn void budget_stop(Stop reason);

// Counts about `work` simple operations; every loop that can run long calls it.
void budget_tick(uint64_t work);
// Looks at the clock and for an interrupt now, for work that cannot be counted.
void budget_check(void);
uint64_t budget_work_done(void);
// Lifts the bound on work, and all pauses, for the rest of the innermost run.
void budget_allow_any_work(void);
// Stops unless `bytes` more would fit.
void budget_reserve(size_t bytes);
// Stops because memory has run out; under a hold, at the next tick instead. Outside a run there
// is nothing to stop.
void budget_overdraw(Stop reason);
size_t budget_bytes_left(void);
// In between, running out of memory stops the work only at the next tick: GMP and MPFR must not be
// jumped out of. Holds nest.
void budget_hold(void);
void budget_release(void);

// Makes every run stop at its next tick. Returns the seconds since it was first called. Safe in a
// signal handler.
double budget_interrupt(void);
bool budget_interrupted(void);

// Publishes this thread's progress to `progress`, which may be NULL. Returns where it went before.
Progress *budget_publish_to(Progress *progress);
void budget_note(Span place, size_t size);
// `worker` must be a constant string, such as "the solver".
void budget_note_worker(const char *worker);
// A search among sets of `probes` probes has got through `done` of its `total` parts.
void budget_note_share(size_t probes, size_t done, size_t total);
// The bounds that are left in this thread's run, for handing part of its work to another thread.
Bounds budget_left(void);
// The place last noted; no place if there is none.
Span progress_place(const Progress *progress);

// Seconds on a monotonic clock.
double budget_now(void);

#endif
