// The watcher wakes a few times a second, and draws what the workers have published.
#include "cli/progress.h"
#include "base/budget.h"
#include "base/text.h"
#include "base/thread.h"
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80, WIDEST_WIRE = 20, SECONDS_BETWEEN_LOG_LINES = 30 };

// The lock guards all the rest.
struct Watcher {
    pthread_mutex_t lock;
    pthread_cond_t stopped;
    pthread_t thread;
    bool has_thread, is_stopped, is_visible;
    const char *activity;
    const Progress *progress;
    double started, next_line;
};

size_t terminal_columns(int descriptor) {
    if (!isatty(descriptor)) return 0;
    struct winsize size;
    if (!ioctl(descriptor, TIOCGWINSZ, &size) && size.ws_col > 1) return size.ws_col;
    const char *stated = getenv("COLUMNS");
    const size_t columns = stated ? strtoul(stated, NULL, 10) : 0;
    return columns > 1 ? columns : USUAL_COLUMNS;
}

static const char *describe(Arena *arena, const Watcher *watcher) {
    const Progress *progress = watcher->progress;
    const Span place = progress_place(progress);
    const char *worker = progress->worker;
    Text text = {.arena = arena};
    text_printf(&text, "%s: %.0f s,", watcher->activity, budget_now() - watcher->started);
    if (progress->probes)
        text_printf(&text, " sets of %zu, %zu%%,", (size_t)progress->probes,
                    (size_t)progress->percent);
    else if (worker)
        text_printf(&text, " %s,", worker);
    if (place.source && progress->probes)
        text_printf(&text, " from %s at line %zu,", span_excerpt(arena, place, WIDEST_WIRE),
                    span_start(place).line);
    else if (place.source)
        text_printf(&text, " line %zu, size %zu,", span_start(place).line, (size_t)progress->size);
    text_printf(&text, " %zu MiB", (size_t)progress->bytes >> 20);
    return text_string(&text);
}

static void draw(Watcher *watcher) {
    const size_t columns = terminal_columns(STDERR_FILENO);
    if (!watcher->activity || budget_now() < watcher->next_line) return;
    Arena *arena = arena_new();
    if (columns) {
        fprintf(stderr, "\r\033[K%s", string_clip(arena, describe(arena, watcher), columns - 1));
        watcher->is_visible = true;
    } else {
        fprintf(stderr, "spc: %s\n", describe(arena, watcher));
        watcher->next_line = budget_now() + SECONDS_BETWEEN_LOG_LINES;
    }
    arena_free(arena);
}

static void *watch(void *context) {
    Watcher *watcher = context;
    Region *region = region_new();
    region_enter(region);
    pthread_mutex_lock(&watcher->lock);
    while (!watcher->is_stopped)
        if (wait_briefly(&watcher->stopped, &watcher->lock)) draw(watcher);
    pthread_mutex_unlock(&watcher->lock);
    region_enter(NULL);
    region_free(region);
    return NULL;
}

// Signals are left to the thread that may be waiting for input.
Watcher *watcher_start(Arena *arena) {
    Watcher *watcher = NEW(arena, Watcher);
    *watcher = (Watcher){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                         .next_line = budget_now() +
                                      (isatty(STDERR_FILENO) ? 1 : SECONDS_BETWEEN_LOG_LINES)};
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    watcher->has_thread = !pthread_create(&watcher->thread, NULL, watch, watcher);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return watcher;
}

void watcher_show(Watcher *watcher, const char *activity, const Progress *progress,
                  double started) {
    pthread_mutex_lock(&watcher->lock);
    watcher->activity = activity;
    watcher->progress = progress;
    watcher->started = started;
    if (!activity && watcher->is_visible) fputs("\r\033[K", stderr);
    watcher->is_visible &= activity != NULL;
    pthread_mutex_unlock(&watcher->lock);
}

void watcher_stop(Watcher *watcher) {
    watcher_show(watcher, NULL, NULL, 0);
    pthread_mutex_lock(&watcher->lock);
    watcher->is_stopped = true;
    pthread_cond_signal(&watcher->stopped);
    pthread_mutex_unlock(&watcher->lock);
    if (watcher->has_thread) pthread_join(watcher->thread, NULL);
}
