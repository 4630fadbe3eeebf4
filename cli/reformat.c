// `--fmt`: reads each file's bytes, lays out their text, and puts the new spacing back among those
// bytes. Each file is done by itself, so one that cannot be does not hold up the others.
#include <errno.h>
#include <string.h>

#include "base/budget.h"
#include "base/limits.h"
#include "cli/layout/layout.h"
#include "cli/report/report.h"
#include "cli/session.h"
#include "cli/signals.h"

typedef struct {
    Unit unit;
    const Input *input;
    struct stat status; // of the file, as it was read
    Text before, after; // its bytes
} Rewrite;

static bool same_bytes(const char *bytes, size_t length, const Text *text) {
    return length == text->length && !memcmp(bytes, text_string(text), length);
}

// Returns an errno, or 0.
static int read_bytes(Rewrite *rewrite) {
    const Input *input = rewrite->input;
    if (input->failure) return input->failure;
    FILE *stream = input->is_standard_input ? stdin : fopen(input->path, "rb");
    if (!stream) return errno;
    const int failure = fstat(fileno(stream), &rewrite->status)
                            ? errno
                            : bytes_from_stream(&rewrite->before, stream, LIMIT_SOURCE_BYTES);
    if (stream != stdin) fclose(stream);
    return failure;
}

static bool read_or_report(Rewrite *rewrite) {
    Unit *unit = &rewrite->unit;
    let_signals_cut_waits(true);
    const int failure = read_bytes(rewrite);
    let_signals_cut_waits(false);
    budget_check();
    if (failure == EFBIG)
        diagnose(&unit->diagnostics, SEVERITY_LIMIT, (Span){0},
                 "the file is too large: the limit is %d MiB", LIMIT_SOURCE_BYTES >> 20);
    else if (failure)
        diagnose(&unit->diagnostics, SEVERITY_ERROR, (Span){0}, "cannot read '%s': %s",
                 string_printable(unit->arena, unit->path), strerror(failure));
    return !failure;
}

static const Source *decoded(const Unit *unit, const Text *bytes) {
    return source_from_bytes(unit->arena, unit->path, text_string(bytes), bytes->length);
}

static void work_out_bytes(void *context) {
    Rewrite *rewrite = context;
    Unit *unit = &rewrite->unit;
    Text text = {.arena = unit->arena};
    if (!read_or_report(rewrite) ||
        !lay_out_text(&text, &unit->diagnostics, decoded(unit, &rewrite->before)))
        return;
    rewrite->after = bytes_respaced(unit->arena, &rewrite->before, &text);
    // An encoding is only guessed, and from bytes that may have moved.
    const Source *saved = decoded(unit, &rewrite->after);
    if (!same_bytes(saved->text, saved->length, &text))
        diagnose(&unit->diagnostics, SEVERITY_ERROR, (Span){0},
                 "in this file's encoding the new layout would read differently; save it as UTF-8");
    else if (rewrite->after.length > LIMIT_SOURCE_BYTES)
        report_outgrown(&unit->diagnostics);
}

// Returns true if it lists the file, as one that would change.
static bool deliver(const Options *options, Rewrite *rewrite) {
    Unit *unit = &rewrite->unit;
    const Text *after = &rewrite->after;
    const char *path = string_printable(unit->arena, unit->path);
    const bool changes = !same_bytes(text_string(after), after->length, &rewrite->before);
    if (options->layout == LAYOUT_CHECK) {
        if (changes) puts(path);
        return changes;
    }
    if (rewrite->input->is_standard_input) {
        fwrite(text_string(after), 1, after->length, stdout);
    } else if (changes) {
        const char *problem = replace_file(unit->arena, unit->path, &rewrite->status, after);
        if (problem)
            diagnose(&unit->diagnostics, SEVERITY_ERROR, (Span){0},
                     "cannot write '%s': %s; it is left as it was", path, problem);
    }
    return false;
}

static void reformat(Session *session, const Input *input) {
    Arena *arena = arena_new();
    Rewrite rewrite = {
        {arena, input->path, .diagnostics.arena = arena}, input, .before.arena = arena};
    Unit *unit = &rewrite.unit;
    const Stop stop = budget_run(bounds_under(&session->options, 0), work_out_bytes, &rewrite);
    if (stop)
        diagnose(&unit->diagnostics, SEVERITY_LIMIT, (Span){0}, "%s; the file is left as it was",
                 stop_is_for_memory(stop) ? "out of memory" : "interrupted");
    if (!unit->diagnostics.reports)
        session->report.tally.verdicts[VERDICT_FAILS] += deliver(&session->options, &rewrite);
    print_new_diagnostics(&session->report, unit);
    tally_unit(&session->report.tally, unit);
    arena_free(arena);
}

ExitStatus reformat_files(Session *session) {
    Inputs *inputs = &session->inputs;
    Unit *general = &session->report.general;
    find_inputs(session);
    while (inputs->next < inputs->files.count && !budget_interrupted())
        reformat(session, &inputs->files.items[inputs->next++]);
    const size_t left = inputs->files.count - inputs->next;
    if (left)
        diagnose(&general->diagnostics, SEVERITY_LIMIT, (Span){0},
                 "interrupted with %zu file%s to go", left, plural(left));
    print_new_diagnostics(&session->report, general);
    return status_of(session);
}
