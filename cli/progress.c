// Redraws one line of standard error from what the workers have published.
#include "cli/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/report/wording.h"

enum { USUAL_COLUMNS = 80, WIDEST_CLAIM = 30 };

ProgressLine progress_line_new(void) {
    return (ProgressLine){isatty(STDERR_FILENO), false, budget_now()};
}

static size_t terminal_columns(void) {
    struct winsize size;
    return !ioctl(STDERR_FILENO, TIOCGWINSZ, &size) && size.ws_col > 1 ? size.ws_col
                                                                       : USUAL_COLUMNS;
}

void progress_line_draw(ProgressLine *line, const Result *result, size_t view,
                        const Progress *progress) {
    if (!line->enabled || budget_now() < line->started + 1) return;
    Arena *arena = arena_new();
    const Directive *directive = result->directive;
    const Span place = progress_place(progress);
    Text text = {.arena = arena};
    text_printf(&text, "checking %s for %s:",
                string_clip(arena, obligation_name(arena, directive), WIDEST_CLAIM),
                view_observer(result, view)->name);
    if (place.source)
        text_printf(&text, " line %zu, %zu states,", span_start(place).line,
                    (size_t)progress->size);
    text_printf(&text, " %zu MiB", (size_t)progress->bytes >> 20);
    fflush(stdout);
    fprintf(stderr, "\r\033[K%s", string_clip(arena, text_string(&text), terminal_columns() - 1));
    line->visible = true;
    arena_free(arena);
}

void progress_line_clear(ProgressLine *line) {
    if (line->visible) fputs("\r\033[K", stderr);
    line->visible = false;
}
