// Worker threads judge the views; the calling thread hands on each result as it completes.
//
// The observers of one obligation take turns. In each phase every open view gets one round of the
// engines, with more work than the last, so a slow observer cannot hide an easy failure.
// Phases are counted in work and end together, so the results do not depend on the threads.
#include "base/budget.h"
#include "base/thread.h"
#include "cli/report/wording.h"
#include "cli/session.h"

// Once an obligation is settled, its other observers get this many phases in all.
enum {
    PHASES_OF_GRACE = 2,
    CACHE_SHARE = 4,
    WIDEST_CLAIM = 30,
    TABLE_ROWS = 16,
    PICTURE_ROWS = 32
};

typedef struct {
    Unit *unit;
    Result *result;
    SizeVector open;    // the views of this phase
    size_t taken, done; // among them
    unsigned phase;
    bool is_settled;
    double started;
} Order;

typedef struct Worker {
    struct Pool *pool;
    pthread_t thread;
    Region *region; // holds the views that it makes
    const Order *order;
    size_t view;
    Rounds rounds;
    Progress progress;
} Worker;

// The lock guards the orders, `next`, and each worker's `order` and `view`.
typedef struct Pool {
    JudgeSettings settings;
    VECTOR(Order) orders;
    size_t next; // the first that is not complete
    VECTOR(Worker *) workers;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} Pool;

static Order *order_with_work(Pool *pool) {
    while (pool->next < pool->orders.count && !pool->orders.items[pool->next].open.count)
        pool->next++;
    for (size_t i = pool->next; i < pool->orders.count; i++)
        if (pool->orders.items[i].taken < pool->orders.items[i].open.count)
            return &pool->orders.items[i];
    return NULL;
}

static Order *take_view(Worker *worker) {
    Pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    worker->order = NULL;
    Order *order = NULL;
    while (!(order = order_with_work(pool)) && pool->next < pool->orders.count)
        pthread_cond_wait(&pool->changed, &pool->lock);
    worker->order = order;
    if (order) {
        if (!order->taken && !order->phase) order->started = budget_now();
        worker->view = order->open.items[order->taken++];
        worker->rounds = (Rounds){order->phase, order->open.count > 1 || order->is_settled};
    }
    pthread_mutex_unlock(&pool->lock);
    return order;
}

// An engine that this phase did not reach stands where an earlier one left it.
static void keep_setbacks(Arena *arena, View *view, const View *before) {
    for (size_t i = 0; i < before->setbacks.count; i++) {
        size_t at = 0;
        while (at < view->setbacks.count &&
               view->setbacks.items[at].engine != before->setbacks.items[i].engine)
            at++;
        if (at == view->setbacks.count) PUSH(arena, view->setbacks, before->setbacks.items[i]);
    }
}

// An obligation's observers share its time.
static void judge_view(Worker *worker, Arena *arena, const Order *order) {
    View *view = &order->result->views[worker->view];
    JudgeSettings settings = worker->pool->settings;
    settings.progress = &worker->progress;
    settings.rounds = worker->rounds;
    const bool timed = settings.bounds.seconds > 0;
    if (timed) settings.bounds.seconds -= budget_now() - order->started;
    if (budget_interrupted() || (timed && settings.bounds.seconds <= 0)) {
        view->verdict = VERDICT_UNDECIDED;
        view->stop = budget_interrupted() ? STOP_INTERRUPT : STOP_TIME;
        return;
    }
    const View before = *view;
    *view = judge(arena, order->unit->module, order->result->directive,
                  view_observer(order->result, worker->view), &settings);
    view->seconds += before.seconds;
    if (!view->rejection) view->rejection = before.rejection;
    if (view->verdict == VERDICT_UNDECIDED && view->stop) keep_setbacks(arena, view, &before);
}

static void end_phase(Order *order) {
    size_t kept = 0;
    for (size_t i = 0; i < order->open.count; i++) {
        const View *view = &order->result->views[order->open.items[i]];
        order->is_settled |= view->verdict >= VERDICT_FAILS;
        if (view->verdict == VERDICT_UNDECIDED && view->stop == STOP_WORK)
            order->open.items[kept++] = order->open.items[i];
    }
    order->open.count = ++order->phase >= PHASES_OF_GRACE && order->is_settled ? 0 : kept;
    order->taken = order->done = 0;
}

static void *work(void *context) {
    Worker *worker = context;
    Pool *pool = worker->pool;
    Region *outer = region_enter(worker->region);
    Arena *arena = arena_new();
    for (Order *order = take_view(worker); order; order = take_view(worker)) {
        judge_view(worker, arena, order);
        pthread_mutex_lock(&pool->lock);
        if (++order->done == order->open.count) {
            end_phase(order);
            pthread_cond_broadcast(&pool->changed);
        }
        pthread_mutex_unlock(&pool->lock);
    }
    region_enter(outer);
    return NULL;
}

// If the system allows no thread at all, the work is done here.
static void start_workers(Session *session, Pool *pool, size_t views) {
    for (size_t i = 0; i < pool->settings.threads && i < views; i++) {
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
static void show_progress(const Session *session, const Pool *pool, const Order *order,
                          Arena *arena) {
    for (size_t i = 0; i < pool->workers.count; i++) {
        const Worker *worker = pool->workers.items[i];
        if (worker->order != order) continue;
        arena_reset(arena);
        const char *activity = string_format(
            arena, "checking %s%s for %s",
            string_clip(arena, obligation_name(arena, order->result->directive), WIDEST_CLAIM),
            sweep_phrase(arena, order->unit), view_observer(order->result, worker->view)->name);
        watcher_show(session->watcher, activity, &worker->progress, order->started);
        return;
    }
    watcher_show(session->watcher, NULL, NULL, 0);
}

static void wait_for(const Session *session, Pool *pool, const Order *order,
                     Arena *const arenas[2]) {
    pthread_mutex_lock(&pool->lock);
    for (size_t turn = 0; order->open.count; turn++) {
        show_progress(session, pool, order, arenas[turn % 2]);
        wait_briefly(&pool->changed, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    watcher_show(session->watcher, NULL, NULL, 0);
}

static size_t add_orders(Session *session, Pool *pool) {
    size_t views = 0;
    for (size_t u = 0; u < session->batch.units.count; u++) {
        Unit *unit = session->batch.units.items[u];
        for (size_t r = 0; r < unit->results.count; r++) {
            Order order = {unit, &unit->results.items[r], .phase = 0};
            order.result->views = NEW_ARRAY(session->batch.arena, View, order.result->view_count);
            for (size_t view = 0; view < order.result->view_count; view++)
                PUSH(session->batch.arena, order.open, view);
            views += order.open.count;
            PUSH(session->batch.arena, pool->orders, order);
        }
    }
    return views;
}

void judge_all(Session *session, void (*finished)(Session *, Unit *, Result *)) {
    const Options *options = &session->options;
    Pool pool = {{options->engine,
                  {options->timeout, options->max_memory << 20, 0},
                  {0, 0},
                  cache_new((options->max_memory << 20) / CACHE_SHARE),
                  NULL,
                  options->explain,
                  options->attack_directory != NULL,
                  options->format == FORMAT_JSON   ? SIZE_MAX
                  : options->format == FORMAT_HTML ? PICTURE_ROWS
                                                   : TABLE_ROWS,
                  threads_are_safe() ? options->jobs : 1},
                 .lock = PTHREAD_MUTEX_INITIALIZER,
                 .changed = PTHREAD_COND_INITIALIZER};
    Arena *const arenas[] = {arena_new(), arena_new()};
    start_workers(session, &pool, add_orders(session, &pool));
    for (size_t i = 0; i < pool.orders.count; i++) {
        wait_for(session, &pool, &pool.orders.items[i], arenas);
        finished(session, pool.orders.items[i].unit, pool.orders.items[i].result);
    }
    for (size_t i = 0; i < pool.workers.count; i++)
        pthread_join(pool.workers.items[i]->thread, NULL);
    size_t runs = 0, reuses = 0;
    cache_counts(pool.settings.cache, &runs, &reuses);
    session->report.runs += runs;
    session->report.reuses += reuses;
    arena_free(arenas[0]);
    arena_free(arenas[1]);
    cache_free(pool.settings.cache);
}
