// Worker threads take the views in order; the calling thread hands on each result as it completes.
#include <time.h>

#include "base/thread.h"
#include "cli/progress.h"

enum { REDRAW_NANOSECONDS = 200000000, NANOSECONDS = 1000000000, CACHE_SHARE = 4 };

typedef struct {
    Unit *unit;
    Result *result;
    size_t taken, done; // views
    double started;
} Order;

typedef struct Worker {
    struct Pool *pool;
    pthread_t thread;
    Region *region; // holds the views that it makes
    const Order *order;
    size_t view;
    Progress progress;
} Worker;

// The lock guards `next`, the orders' counts, and each worker's `order` and `view`.
typedef struct Pool {
    JudgeSettings settings;
    VECTOR(Order) orders;
    size_t next;
    VECTOR(Worker *) workers;
    pthread_mutex_t lock;
    pthread_cond_t completed;
} Pool;

static Order *take_view(Worker *worker) {
    Pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    Order *order = pool->next < pool->orders.count ? &pool->orders.items[pool->next] : NULL;
    worker->order = order;
    if (order) {
        if (!order->taken) order->started = budget_now();
        worker->view = order->taken++;
        pool->next += order->taken == order->result->view_count;
    }
    pthread_mutex_unlock(&pool->lock);
    return order;
}

// An obligation's observers share its time.
static View judge_view(Worker *worker, Arena *arena, const Order *order) {
    JudgeSettings settings = worker->pool->settings;
    settings.progress = &worker->progress;
    const bool timed = settings.bounds.seconds > 0;
    if (timed) settings.bounds.seconds -= budget_now() - order->started;
    if (budget_interrupted() || (timed && settings.bounds.seconds <= 0))
        return (View){VERDICT_UNDECIDED, .stop = budget_interrupted() ? STOP_INTERRUPT : STOP_TIME};
    return judge(arena, order->unit->module, order->result->directive,
                 view_observer(order->result, worker->view), &settings);
}

static void *work(void *context) {
    Worker *worker = context;
    Pool *pool = worker->pool;
    Region *outer = region_enter(worker->region);
    Arena *arena = arena_new();
    for (Order *order = take_view(worker); order; order = take_view(worker)) {
        order->result->views[worker->view] = judge_view(worker, arena, order);
        pthread_mutex_lock(&pool->lock);
        if (++order->done == order->result->view_count) pthread_cond_signal(&pool->completed);
        pthread_mutex_unlock(&pool->lock);
    }
    region_enter(outer);
    return NULL;
}

// If the system allows no thread at all, the work is done here.
static void start_workers(Session *session, Pool *pool, size_t views) {
    for (size_t i = 0; i < session->options.jobs && i < views; i++) {
        Worker *worker = NEW(session->arena, Worker);
        worker->pool = pool;
        worker->region = region_new();
        PUSH(session->arena, session->regions, worker->region);
        if (!thread_start(&worker->thread, work, worker)) {
            if (i == 0) work(worker);
            return;
        }
        PUSH(session->arena, pool->workers, worker);
    }
}

static void show_progress(const Pool *pool, const Order *order, ProgressLine *line) {
    for (size_t i = 0; i < pool->workers.count; i++) {
        const Worker *worker = pool->workers.items[i];
        if (worker->order != order) continue;
        progress_line_draw(line, order->result, worker->view, &worker->progress);
        return;
    }
}

static void wait_for(Pool *pool, const Order *order, ProgressLine *line) {
    pthread_mutex_lock(&pool->lock);
    while (order->done < order->result->view_count) {
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        until.tv_sec += (until.tv_nsec + REDRAW_NANOSECONDS) / NANOSECONDS;
        until.tv_nsec = (until.tv_nsec + REDRAW_NANOSECONDS) % NANOSECONDS;
        if (pthread_cond_timedwait(&pool->completed, &pool->lock, &until))
            show_progress(pool, order, line);
    }
    pthread_mutex_unlock(&pool->lock);
    progress_line_clear(line);
}

static size_t add_orders(Session *session, Pool *pool) {
    size_t views = 0;
    for (size_t u = 0; u < session->report.units.count; u++) {
        Unit *unit = session->report.units.items[u];
        for (size_t r = 0; r < unit->results.count; r++) {
            Result *result = &unit->results.items[r];
            result->views = NEW_ARRAY(session->arena, View, result->view_count);
            views += result->view_count;
            PUSH(session->arena, pool->orders, (Order){unit, result, 0, 0, 0});
        }
    }
    return views;
}

void judge_all(Session *session, void (*finished)(Session *, Unit *, Result *)) {
    enum { TABLE_ROWS = 16 };
    const Options *options = &session->options;
    Pool pool = {{options->engine,
                  {options->timeout, options->max_memory << 20, 0},
                  {0, 0},
                  cache_new((options->max_memory << 20) / CACHE_SHARE),
                  NULL,
                  options->explain,
                  options->attack_directory != NULL,
                  options->format == FORMAT_JSON ? SIZE_MAX : TABLE_ROWS,
                  options->jobs},
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .completed = PTHREAD_COND_INITIALIZER};
    ProgressLine line = progress_line_new();
    start_workers(session, &pool, add_orders(session, &pool));
    for (size_t i = 0; i < pool.orders.count; i++) {
        wait_for(&pool, &pool.orders.items[i], &line);
        finished(session, pool.orders.items[i].unit, pool.orders.items[i].result);
    }
    for (size_t i = 0; i < pool.workers.count; i++)
        pthread_join(pool.workers.items[i]->thread, NULL);
    cache_counts(pool.settings.cache, &session->report.runs, &session->report.reuses);
    cache_free(pool.settings.cache);
}
