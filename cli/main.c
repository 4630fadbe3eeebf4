// The process: the stack, colour, and making sure that the output was written.
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/budget.h"
#include "base/thread.h"
#include "cli/lsp/lsp.h"
#include "cli/progress.h"
#include "cli/report/report.h"
#include "cli/session.h"
#include "cli/signals.h"

typedef struct {
    int count;
    char **arguments;
    ExitStatus status;
} Invocation;

static bool uses_colour(Colour colour, int descriptor) {
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    if (colour != COLOUR_AUTO) return colour == COLOUR_ALWAYS;
    return isatty(descriptor) && !(refusal && *refusal) && !(terminal && !strcmp(terminal, "dumb"));
}

static ExitStatus obey(Session *session, const Invocation *invocation) {
    const Options *options = &session->options;
    const bool understood = parse_options(&session->report.general.diagnostics, invocation->count,
                                          invocation->arguments, &session->options);
    session->report.options =
        (ReportOptions){options->engine,  options->timeout, options->max_memory, options->split,
                        options->explain, options->quiet,   options->stats};
    session->report.colour = uses_colour(options->colour, STDOUT_FILENO);
    session->report.error_colour = uses_colour(options->colour, STDERR_FILENO);
    session->report.columns = terminal_columns(STDOUT_FILENO);
    session->report.error_columns = terminal_columns(STDERR_FILENO);
    print_new_diagnostics(&session->report, &session->report.general);
    if (!understood) {
        finish_report(session);
        return STATUS_ERROR;
    }
    if (!options->help && !options->version)
        return options->serves   ? serve_editor(options, &session->report.options)
               : options->layout ? reformat_files(session)
                                 : run_session(session);
    Text text = {.arena = session->arena};
    if (options->help) add_help(&text);
    fputs(options->help ? text_string(&text) : "spc " SPC_VERSION "\n", stdout);
    return STATUS_HOLDS;
}

static void *json_allocate(size_t size) {
    return memory_alloc(1, size);
}

static void *drive(void *context) {
    Invocation *invocation = context;
    Region *region = region_new();
    region_enter(region);
    Arena *arena = arena_new();
    Session session = {.arena = arena,
                       .report = {arena, .general = {arena, "spc", .diagnostics.arena = arena}}};
    invocation->status = obey(&session, invocation);
    errno = 0;
    if (fflush(stdout) || ferror(stdout)) {
        fprintf(stderr, "spc: error: cannot write the output%s%s\n", errno ? ": " : "",
                errno ? strerror(errno) : "");
        invocation->status = STATUS_ERROR;
    }
    region_enter(NULL);
    region_free(region);
    return NULL;
}

int main(int count, char **arguments) {
    memory_init();
    json_set_alloc_funcs(json_allocate, memory_free);
    handle_signals();
    Invocation invocation = {count, arguments, STATUS_ERROR};
    pthread_t thread;
    if (thread_start(&thread, drive, &invocation)) {
        leave_signals_to_others();
        pthread_join(thread, NULL);
    } else {
        drive(&invocation);
    }
    return (int)invocation.status;
}
