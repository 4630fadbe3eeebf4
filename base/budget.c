// Each thread has its own run and count of work. A stop is a longjmp to the innermost budget_run.
#include "base/budget.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/invariant.h"
#include "base/memory.h"

// Reading the clock costs about as much as this many ticks save.
enum { TICKS_BETWEEN_CLOCKS = 1 << 14, STATUS_LIMIT = 3 };

typedef struct {
    double deadline;
    int64_t bytes;
    uint64_t work;
} Ceiling;

typedef struct {
    jmp_buf *exit;
    Ceiling ceiling;
    int64_t bytes_at_start;
    struct Pauser *pauser; // the innermost
} Run;

typedef struct Pauser {
    Pause *pause;
    void (*function)(void *);
    void *argument;
    Run outer;
    uint64_t due, unseen; // when the next pause is, and the work of those so far
    bool is_over;
} Pauser;

static _Thread_local Run run = {.ceiling = {1e300, INT64_MAX, UINT64_MAX}};
static _Thread_local Stop last_stop;
static _Thread_local uint64_t work_done, next_clock;
static _Thread_local size_t holds;
static _Thread_local Stop overdrawn; // how memory ran out under a hold
static _Thread_local Progress *published;
static atomic_bool interrupted;
static _Atomic(double) interrupted_at;

double budget_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static Ceiling tightened(Ceiling ceiling, Bounds bounds) {
    const double deadline = bounds.seconds > 0 ? budget_now() + bounds.seconds : ceiling.deadline;
    if (deadline < ceiling.deadline) ceiling.deadline = deadline;
    if (bounds.bytes && memory_in_use() + (int64_t)bounds.bytes < ceiling.bytes)
        ceiling.bytes = memory_in_use() + (int64_t)bounds.bytes;
    if (bounds.work && work_done + bounds.work < ceiling.work)
        ceiling.work = work_done + bounds.work;
    return ceiling;
}

static Stop call_guarded(void (*function)(void *), void *argument) {
    jmp_buf exit;
    run.exit = &exit;
    if (!setjmp(exit)) {
        function(argument);
        last_stop = STOP_NONE;
    }
    run.exit = NULL;
    return last_stop;
}

Stop budget_run(Bounds bounds, void (*function)(void *), void *argument) {
    const Run outer = run;
    Region *region = region_new();
    Region *outer_region = region_enter(region);
    run.ceiling = tightened(outer.ceiling, bounds);
    if (!outer.exit) run.bytes_at_start = memory_in_use();
    const Stop stop = call_guarded(function, argument);
    run = outer;
    if (run.pauser || stop) next_clock = 0; // what was due inside may be due here too
    overdrawn = STOP_NONE;
    region_enter(outer_region);
    region_free(region);
    memory_refill_reserve();
    return stop;
}

void budget_stop(Stop reason) {
    assert(reason != STOP_NONE);
    if (!run.exit || holds) {
        fprintf(stderr, "spc: error: out of memory%s\n",
                reason == STOP_REFUSED ? ": the system refused to give more" : "");
        _Exit(STATUS_LIMIT);
    }
    last_stop = reason;
    longjmp(*run.exit, 1);
}

static void call_with_pauses(void *context) {
    Pauser *pauser = run.pauser = context;
    next_clock = 0;
    pauser->function(pauser->argument);
}

Stop budget_run_with_pauses(uint64_t work, Pause *pause, void (*function)(void *), void *argument) {
    Pauser pauser = {pause, function, argument, run, work ? work_done + work : UINT64_MAX};
    const Stop stop = budget_run((Bounds){0}, call_with_pauses, &pauser);
    work_done += pauser.unseen;
    return stop;
}

static void take_pause(Pauser *pauser) {
    const Run inner = run;
    const uint64_t before = work_done;
    run = pauser->outer;
    work_done += pauser->unseen;
    const uint64_t more = pauser->pause(pauser->argument);
    pauser->unseen = work_done - before;
    work_done = before;
    run = inner;
    pauser->is_over = !more;
    pauser->due = more < UINT64_MAX - pauser->due ? pauser->due + more : UINT64_MAX;
}

// One large tick brings the same pauses as many small ones.
static void take_due_pauses(Pauser *pauser) {
    if (!pauser) return;
    take_due_pauses(pauser->outer.pauser);
    while (work_done > pauser->due && !pauser->is_over) take_pause(pauser);
    if (pauser->is_over) {
        next_clock = 0;
        budget_stop(STOP_WORK);
    }
}

static void look_up(void) {
    budget_check();
    take_due_pauses(run.pauser);
    next_clock = work_done + TICKS_BETWEEN_CLOCKS;
    for (const Pauser *pauser = run.pauser; pauser; pauser = pauser->outer.pauser)
        if (pauser->due < next_clock) next_clock = pauser->due + 1;
}

void budget_tick(uint64_t work) {
    work_done += work;
    if (work_done > run.ceiling.work) budget_stop(STOP_WORK);
    if (work_done >= next_clock) look_up();
}

void budget_check(void) {
    if (!run.exit) return;
    if (overdrawn) budget_stop(overdrawn);
    const int64_t bytes = memory_in_use() - run.bytes_at_start;
    if (published) published->bytes = bytes > 0 ? (size_t)bytes : 0;
    if (interrupted) budget_stop(STOP_INTERRUPT);
    if (budget_now() > run.ceiling.deadline) budget_stop(STOP_TIME);
}

uint64_t budget_work_done(void) {
    return work_done;
}

void budget_allow_any_work(void) {
    run.ceiling.work = UINT64_MAX;
    run.pauser = NULL;
}

size_t budget_bytes_left(void) {
    if (run.ceiling.bytes == INT64_MAX) return INT64_MAX;
    const int64_t left = run.ceiling.bytes - memory_in_use();
    return left > 0 ? (size_t)left : 0;
}

void budget_reserve(size_t bytes) {
    if (bytes > budget_bytes_left()) budget_overdraw(STOP_MEMORY);
}

void budget_overdraw(Stop reason) {
    if (!run.exit) return;
    if (!holds) budget_stop(reason);
    overdrawn = reason;
    next_clock = 0;
}

void budget_hold(void) {
    holds++;
}

void budget_release(void) {
    assert(holds > 0);
    holds--;
}

Bounds budget_left(void) {
    const double seconds = run.ceiling.deadline - budget_now();
    return (Bounds){seconds > 1e-9 ? seconds : 1e-9, budget_bytes_left() / 2 + 1, 0};
}

void budget_note_worker(const char *worker) {
    if (published) published->worker = worker;
}

void budget_note_share(size_t probes, size_t done, size_t total) {
    if (!published) return;
    published->probes = probes;
    published->percent = total ? 100 * done / total : 0;
}

double budget_interrupt(void) {
    const double now = budget_now();
    double first = 0;
    interrupted = true;
    return atomic_compare_exchange_strong(&interrupted_at, &first, now) ? 0 : now - first;
}

bool budget_interrupted(void) {
    return interrupted;
}

Progress *budget_publish_to(Progress *progress) {
    Progress *before = published;
    published = progress;
    return before;
}

void budget_note(Span place, size_t size) {
    if (!published) return;
    atomic_store_explicit(&published->source, place.source, memory_order_relaxed);
    atomic_store_explicit(&published->offsets, (uint64_t)place.begin << 32 | place.end,
                          memory_order_relaxed);
    atomic_store_explicit(&published->size, size, memory_order_relaxed);
}

Span progress_place(const Progress *progress) {
    const uint64_t offsets = progress->offsets;
    const Span place = {progress->source, (uint32_t)(offsets >> 32), (uint32_t)offsets};
    return place.source && place.end <= place.source->length ? place : (Span){0};
}
