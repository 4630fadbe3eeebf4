// Choosing an engine. The likelier one goes first, and the candidates take turns with a growing
// allowance of work, so a wrong guess costs only a constant factor. Work is counted, not timed:
// the choice is the same on every run.
#include "backend/judge/job.h"

enum {
    MOST_BITS_LISTED_FIRST = 16,
    WIDEST_CELL_LISTED_FIRST = 12,
    FIRST_ALLOWANCE = 1 << 19,
    GROWTH = 6
};

// Multiples of the allowance. A tick on diagrams misses the cache, and takes ten or twenty times as
// long as one on listed states.
enum { SHARE_FIRST = 32, SHARE_LISTING_SECOND = 256, SHARE_DIAGRAMS_SECOND = 2 };

typedef struct {
    Job *job;
    const Task *task;
    Engine engine;
    VariableOrder order;
    uint64_t share;
} Attempt;

typedef VECTOR(Attempt) Attempts;

static size_t widest_cell(const Task *task) {
    size_t widest = 0;
    const Program *programs[] = {task->programs[0], task->programs[1], task->frame->given};
    for (size_t p = 0; p < COUNT_OF(programs); p++)
        for (size_t i = 0; programs[p] && i < programs[p]->block.count; i++) {
            stmt_visit_reads(programs[p]->block.items[i], widen_to_cell, &widest);
            stmt_visit_writes(programs[p]->block.items[i], widen_to_cell, &widest);
        }
    return widest;
}

static size_t state_bits(const Frame *frame) {
    size_t bits = 0;
    for (size_t i = 0; i < frame->kept.count; i++)
        bits += domain_width(frame->kept.items[i].cell->domain);
    return bits;
}

static Attempts candidates(Job *job, const Task *task) {
    const Engine wanted = job->settings->engine;
    const bool may_list = wanted != ENGINE_SYMBOLIC,
               may_draw = wanted != ENGINE_EXPLICIT && task->symbolically;
    if (!may_list && !may_draw)
        halt_with(job->halt, HALT_UNSUPPORTED, (Span){0}, "%s needs every state listed",
                  task->needs_listing);
    const size_t widest = may_draw ? widest_cell(task) : 0;
    const bool small =
        state_bits(task->frame) <= MOST_BITS_LISTED_FIRST && widest <= WIDEST_CELL_LISTED_FIRST;
    const bool lists_first = may_list && (small || job->settings->wants_simulator);
    Attempts attempts = {0};
    const uint64_t share = lists_first ? SHARE_DIAGRAMS_SECOND : SHARE_FIRST;
    if (lists_first)
        PUSH(job->arena, attempts,
             (Attempt){job, task, ENGINE_EXPLICIT, ORDER_LIKELY, SHARE_FIRST});
    if (may_draw)
        PUSH(job->arena, attempts, (Attempt){job, task, ENGINE_SYMBOLIC, ORDER_LIKELY, share});
    if (may_list && !lists_first)
        PUSH(job->arena, attempts,
             (Attempt){job, task, ENGINE_EXPLICIT, ORDER_LIKELY, SHARE_LISTING_SECOND});
    if (widest > 1)
        PUSH(job->arena, attempts, (Attempt){job, task, ENGINE_SYMBOLIC, ORDER_OTHER, share});
    return attempts;
}

static void run_attempt(void *context) {
    const Attempt *attempt = context;
    if (attempt->engine == ENGINE_EXPLICIT)
        attempt->task->explicitly(attempt->job, attempt->task->context);
    else
        attempt->task->symbolically(attempt->job, attempt->task->context, attempt->order);
}

// What is unsupported in one order of the variables is so in the other.
static void retire(Attempts *attempts, size_t at, bool whole_engine) {
    const Engine engine = attempts->items[at].engine;
    size_t kept = 0;
    for (size_t i = 0; i < attempts->count; i++)
        if (i != at && !(whole_engine && attempts->items[i].engine == engine))
            attempts->items[kept++] = attempts->items[i];
    attempts->count = kept;
}

static void note_growth(const Job *job) {
    job->view->grew_at = progress_place(job->settings->progress);
    job->view->grew_to = job->settings->progress->size;
}

void perform(Job *job, const Task *task) {
    Attempts attempts = candidates(job, task);
    Stop last = STOP_GAVE_UP;
    uint64_t allowance = FIRST_ALLOWANCE;
    for (size_t at = 0; attempts.count;) {
        Attempt attempt = attempts.items[at];
        budget_note((Span){0}, 0);
        const Bounds bounds = {.work = attempts.count > 1 ? allowance * attempt.share : 0};
        const Stop stop = budget_run(bounds, run_attempt, &attempt);
        const bool unsupported = stop == STOP_GAVE_UP && job->halt->kind == HALT_UNSUPPORTED;
        if (stop == STOP_MEMORY || stop == STOP_TIME) note_growth(job);
        if (!stop || job->decided) job->view->engines |= 1U << attempt.engine;
        if (!stop) return;
        if (job->decided || (stop != STOP_WORK && stop != STOP_MEMORY && !unsupported))
            budget_stop(stop);
        if (stop == STOP_MEMORY) last = stop;
        if (stop == STOP_WORK) at++;
        if (stop != STOP_WORK) retire(&attempts, at, unsupported);
        if (at < attempts.count) continue;
        at = 0;
        allowance *= allowance < UINT64_MAX / GROWTH / SHARE_LISTING_SECOND / 2 ? GROWTH : 1;
    }
    budget_stop(last);
}

bool try_extra(Job *job, uint64_t work, void (*function)(void *), void *argument) {
    const Halt before = *job->halt;
    const Stop stop = budget_run((Bounds){.work = work}, function, argument);
    if (stop == STOP_GAVE_UP && job->halt->kind == HALT_INTERNAL) budget_stop(stop);
    *job->halt = before;
    return !stop;
}

void decide(Job *job, bool holds) {
    job->view->verdict = holds ? VERDICT_HOLDS : VERDICT_FAILS;
    job->decided = true;
    budget_allow_any_work();
}
