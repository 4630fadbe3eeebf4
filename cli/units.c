// Reading and compiling the files, one run at a time. A sweep goes through the values of each swept
// constant that the file has, the last fastest.
#include <errno.h>
#include <string.h>

#include "base/budget.h"
#include "base/limits.h"
#include "cli/session.h"
#include "cli/signals.h"
#include "parser/parse.h"

static void read_source(void *context) {
    Input *input = context;
    input->source = input->is_standard_input
                        ? source_from_stream(input->arena, input->path, stdin, LIMIT_SOURCE_BYTES)
                        : source_from_file(input->arena, input->path, LIMIT_SOURCE_BYTES);
    input->failure = input->source ? 0 : errno;
}

static void read_input(const Session *session, Input *input) {
    if (input->arena || input->failure) return;
    input->arena = arena_new();
    let_signals_cut_waits(true);
    input->stop = budget_run(bounds_under(&session->options, 0), read_source, input);
    let_signals_cut_waits(false);
}

static void release_source(Input *input) {
    arena_free(input->arena);
    input->arena = NULL;
    input->source = NULL;
}

void release_sources(Session *session, size_t first) {
    for (size_t i = first; i < session->inputs.next; i++)
        release_source(&session->inputs.files.items[i]);
}

void report_stop(const Options *options, Diagnostics *diagnostics, Stop stop) {
    if (stop == STOP_MEMORY)
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){0},
                 "out of memory while compiling; --max-memory is %zu MiB", options->max_memory);
    if (stop == STOP_REFUSED)
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){0},
                 "out of memory while compiling: the system refused to give more");
    if (stop == STOP_TIME)
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){0},
                 "out of time while compiling; --timeout is %g s", options->timeout);
    if (stop == STOP_INTERRUPT)
        diagnose(diagnostics, SEVERITY_LIMIT, (Span){0}, "interrupted while compiling");
}

static void report_unread(const Session *session, Unit *unit, const Input *input) {
    if (input->stop)
        report_stop(&session->options, &unit->diagnostics, input->stop);
    else if (input->failure == EFBIG)
        diagnose(&unit->diagnostics, SEVERITY_LIMIT, (Span){0},
                 "the file is too large: the limit is %d MiB", LIMIT_SOURCE_BYTES >> 20);
    else if (input->failure == EINTR && budget_interrupted())
        diagnose(&unit->diagnostics, SEVERITY_LIMIT, (Span){0}, "interrupted");
    else
        diagnose(&unit->diagnostics, SEVERITY_ERROR, (Span){0}, "cannot read '%s': %s",
                 string_printable(unit->arena, unit->path), strerror(input->failure));
}

typedef struct {
    Session *session;
    Unit *unit;
    DefinitionVector definitions; // those of -D, and then one for each axis
} Compilation;

static void compile(void *context) {
    const Compilation *compilation = context;
    Session *session = compilation->session;
    Unit *unit = compilation->unit;
    unit->items =
        parse_with_imports(unit->arena, &unit->diagnostics, unit->source, &session->inputs.imports);
    if (unit->diagnostics.reports || session->options.emit == EMIT_AST) return;
    const Module *module = analyse(unit->arena, &unit->diagnostics, unit->source, unit->items,
                                   compilation->definitions);
    if (!unit->diagnostics.reports) unit->module = module;
    for (size_t i = 0; i < module->data_paths.count; i++)
        string_set_keep(session->arena, &session->dependencies, module->data_paths.items[i]);
}

static void compile_watched(Compilation *compilation) {
    const Session *session = compilation->session;
    Unit *unit = compilation->unit;
    Progress progress = {0};
    watcher_show(
        session->watcher,
        string_format(unit->arena, "compiling %s", string_printable(unit->arena, unit->path)),
        &progress, budget_now());
    budget_publish_to(&progress);
    const Stop stop =
        budget_run(bounds_under(&session->options, session->options.timeout), compile, compilation);
    budget_publish_to(NULL);
    watcher_show(session->watcher, NULL, NULL, 0);
    report_stop(&session->options, &unit->diagnostics, stop);
}

static void compile_run(Session *session, Unit *unit) {
    Options *options = &session->options;
    const Inputs *inputs = &session->inputs;
    Compilation compilation = {session, unit, {0}};
    for (size_t i = 0; i < options->definitions.count; i++)
        PUSH(unit->arena, compilation.definitions, options->definitions.items[i]);
    for (size_t a = 0; a < options->axes.count; a++) {
        const SweptValue value = options->axes.items[a].values.items[inputs->positions[a]];
        const Source *source = option_source(unit->arena, "--sweep", value.name, value.text);
        PUSH(unit->arena, compilation.definitions,
             (Definition){value.name, parse_value(unit->arena, &unit->diagnostics, source), false});
    }
    compile_watched(&compilation);
    for (size_t i = 0; i < options->definitions.count; i++)
        options->definitions.items[i].used |= compilation.definitions.items[i].used;
    for (size_t a = 0; a < options->axes.count; a++) {
        inputs->matters[a] |= compilation.definitions.items[options->definitions.count + a].used;
        inputs->swept[a] |= inputs->matters[a];
        if (inputs->matters[a])
            PUSH(unit->arena, unit->swept,
                 options->axes.items[a].values.items[inputs->positions[a]]);
    }
}

// Returns false, with the positions back at the start, if the file has had all its runs.
static bool advance(Session *session) {
    const Inputs *inputs = &session->inputs;
    for (size_t a = session->options.axes.count; a-- > 0; inputs->positions[a] = 0)
        if (inputs->matters[a] &&
            ++inputs->positions[a] < session->options.axes.items[a].values.count)
            return true;
    for (size_t a = 0; a < session->options.axes.count; a++) inputs->matters[a] = false;
    return false;
}

typedef struct {
    const Source *source;
    ImportLog *log;
} Lookahead;

static void parse_for_imports(void *context) {
    const Lookahead *lookahead = context;
    Diagnostics ignored = {.arena = arena_new()};
    parse_with_imports(ignored.arena, &ignored, lookahead->source, lookahead->log);
}

// The files to come are parsed ahead of their turn. What may be a pipe can be read only once.
static void find_every_import(Session *session) {
    Inputs *inputs = &session->inputs;
    for (size_t i = inputs->next + 1;
         !inputs->knows_every_import && i < inputs->files.count && !budget_interrupted(); i++) {
        Input *input = &inputs->files.items[i];
        read_input(session, input);
        if (input->source)
            budget_run(bounds_under(&session->options, session->options.timeout), parse_for_imports,
                       &(Lookahead){input->source, &inputs->imports});
        if (input->source && input->identity) release_source(input);
    }
    inputs->knows_every_import = true;
}

// A file in a folder that has no directive must be there for another to import.
static void check_is_used(Session *session, Unit *unit, const Input *input) {
    if (!input->identity || !unit->module || unit->module->directives.count) return;
    find_every_import(session);
    if (!budget_interrupted() && !string_set_has(&session->inputs.imports.identities,
                                                 input->identity, strlen(input->identity)))
        advise(&unit->diagnostics, (Span){0},
               "this file has no directive, and nothing in the run imports it");
}

Unit *next_unit(Session *session) {
    Input *input = &session->inputs.files.items[session->inputs.next];
    read_input(session, input);
    Arena *arena = arena_new();
    Unit *unit = NEW(arena, Unit);
    *unit = (Unit){arena, input->path, .source = input->source, .diagnostics.arena = arena};
    if (input->source)
        compile_run(session, unit);
    else
        report_unread(session, unit, input);
    check_is_used(session, unit, input);
    unit->is_last_run = !advance(session);
    session->inputs.next += unit->is_last_run;
    return unit;
}
