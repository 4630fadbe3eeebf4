// Worker threads take the open observers of the obligations in order; the calling thread hands on
// each result as it completes.
#include "base/budget.h"
#include "base/thread.h"
#include "cli/report/report.h"
#include "cli/report/wording.h"
#include "cli/session.h"

enum { CACHE_SHARE = 4, WIDEST_CLAIM = 30, TABLE_ROWS = 16, PICTURE_ROWS = 32 };
enum { RUN_LENGTH = 600, JSON_RUN_LENGTH = 30000 };

typedef struct {
    Unit *unit;
    Result *result;
    Obligation obligation;
    size_t taken, done; // among its open observers
} Task;

typedef struct Worker {
    struct Pool *pool;
    pthread_t thread;
    Region *region; // holds the judgements that it makes
    const Task *task;
    size_t observer;
    Progress progress;
} Worker;

// The lock guards the tasks' counts and phases, `next`, and each worker's `task` and `observer`.
typedef struct Pool {
    Wants wants;
    Limits limits;
    VECTOR(Task) tasks;
    size_t next; // the first that is not complete
    VECTOR(Worker *) workers;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} Pool;

static Task *task_with_work(Pool *pool) {
    while (pool->next < pool->tasks.count && !pool->tasks.items[pool->next].obligation.open.count)
        pool->next++;
    for (size_t i = pool->next; i < pool->tasks.count; i++)
        if (pool->tasks.items[i].taken < pool->tasks.items[i].obligation.open.count)
            return &pool->tasks.items[i];
    return NULL;
}

static Task *take_observer(Worker *worker) {
    Pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    worker->task = NULL;
    Task *task = NULL;
    while (!(task = task_with_work(pool)) && pool->next < pool->tasks.count)
        pthread_cond_wait(&pool->changed, &pool->lock);
    worker->task = task;
    if (task) {
        if (!task->taken && !task->obligation.phase) task->obligation.started = budget_now();
        worker->observer = task->obligation.open.items[task->taken++];
    }
    pthread_mutex_unlock(&pool->lock);
    return task;
}

static void trace(const void *context, const Turn *turn) {
    const Worker *worker = context;
    print_turn(worker->task->unit, worker->task->result, worker->observer, turn);
}

static void *work(void *context) {
    Worker *worker = context;
    Pool *pool = worker->pool;
    Region *outer = region_enter(worker->region);
    Arena *arena = arena_new();
    Limits limits = pool->limits;
    limits.progress = &worker->progress;
    limits.tracer.context = worker;
    for (Task *task = take_observer(worker); task; task = take_observer(worker)) {
        obligation_judge(&task->obligation, arena, worker->observer, pool->wants, limits);
        pthread_mutex_lock(&pool->lock);
        if (++task->done == task->obligation.open.count) {
            obligation_end_phase(&task->obligation);
            task->taken = task->done = 0;
            pthread_cond_broadcast(&pool->changed);
        }
        pthread_mutex_unlock(&pool->lock);
    }
    region_enter(outer);
    return NULL;
}

// If the system allows no thread at all, the work is done here.
static void start_workers(Session *session, Pool *pool) {
    for (size_t i = 0; i < pool->limits.threads && i < session->batch.judgements; i++) {
        Worker *worker = NEW(session->batch.arena, Worker);
        worker->pool = pool;
        worker->region = region_new();
        PUSH(session->batch.arena, session->batch.regions, worker->region);
        if (!thread_start(&worker->thread, work, worker)) {
            if (i == 0) work(worker);
            return;
        }
        PUSH(session->batch.arena, pool->workers, worker);
    }
}

// The watcher reads the activity until the next call, so two arenas take turns.
static void show_progress(const Session *session, const Pool *pool, const Task *task,
                          Arena *arena) {
    for (size_t i = 0; i < pool->workers.count; i++) {
        const Worker *worker = pool->workers.items[i];
        if (worker->task != task) continue;
        arena_reset(arena);
        const char *activity = string_format(
            arena, "checking %s%s for %s",
            string_clip(arena, obligation_name(arena, task->result->directive), WIDEST_CLAIM),
            sweep_phrase(arena, task->unit), result_observer(task->result, worker->observer)->name);
        watcher_show(session->watcher, activity, &worker->progress, task->obligation.started);
        return;
    }
    watcher_show(session->watcher, NULL, NULL, 0);
}

static void wait_for(const Session *session, Pool *pool, const Task *task, Arena *const arenas[2]) {
    pthread_mutex_lock(&pool->lock);
    for (size_t turn = 0; task->obligation.open.count; turn++) {
        if (!session->options.trace) show_progress(session, pool, task, arenas[turn % 2]);
        wait_briefly(&pool->changed, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    watcher_show(session->watcher, NULL, NULL, 0);
}

static void add_tasks(Session *session, Pool *pool) {
    Arena *arena = session->batch.arena;
    for (size_t u = 0; u < session->batch.units.count; u++) {
        Unit *unit = session->batch.units.items[u];
        for (size_t r = 0; r < unit->results.count; r++) {
            Result *result = &unit->results.items[r];
            PUSH(arena, pool->tasks,
                 (Task){unit, result, obligation_new(arena, unit->module, result->directive)});
        }
    }
}

static Wants wants_of(const Options *options) {
    return (Wants){.example = true,
                   .attack = options->attack_directory != NULL,
                   .simulator = options->explain,
                   .emptiness = true,
                   .table_size = options->format == FORMAT_JSON   ? SIZE_MAX
                                 : options->format == FORMAT_HTML ? PICTURE_ROWS
                                                                  : TABLE_ROWS,
                   .run_length = options->format == FORMAT_JSON ? JSON_RUN_LENGTH : RUN_LENGTH,
                   .seed = options->seed};
}

static Limits limits_of(const Options *options) {
    return (Limits){options->engine, .bounds = bounds_under(options, options->timeout),
                    .threads = threads_are_safe() ? options->jobs : 1,
                    .cache = cache_new((options->max_memory << 20) / CACHE_SHARE),
                    .tracer.report = options->trace ? trace : NULL};
}

void judge_all(Session *session, void (*finished)(Session *, Unit *, Result *)) {
    Pool pool = {wants_of(&session->options), limits_of(&session->options),
                 .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    Arena *const arenas[] = {arena_new(), arena_new()};
    add_tasks(session, &pool);
    start_workers(session, &pool);
    for (size_t i = 0; i < pool.tasks.count; i++) {
        const Task *task = &pool.tasks.items[i];
        wait_for(session, &pool, task, arenas);
        task->result->judgements = task->obligation.judgements;
        task->result->verdict = task->obligation.verdict;
        finished(session, task->unit, task->result);
    }
    for (size_t i = 0; i < pool.workers.count; i++)
        pthread_join(pool.workers.items[i]->thread, NULL);
    size_t runs = 0, reuses = 0;
    cache_counts(pool.limits.cache, &runs, &reuses);
    session->report.runs += runs;
    session->report.reuses += reuses;
    arena_free(arenas[0]);
    arena_free(arenas[1]);
    cache_free(pool.limits.cache);
}
