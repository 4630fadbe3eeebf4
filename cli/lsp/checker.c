// The child process of a check. It compiles the document as the command would, with no salvage and
// nothing of the server's study, judges it with the command's pool, and sends each result as it
// comes.
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "cli/lsp/server.h"
#include "cli/session.h"

typedef struct {
    Session session; // first, so that the pool's callback finds the rest
    Study study;
    const Document *document;
    Unit unit;
    const Module *module; // even if it has errors
    Queue outbox;
} Checker;

static void send_news(Checker *checker, const json_t *news) {
    queue_put(&checker->outbox, news);
    queue_flush(&checker->outbox);
    if (checker->outbox.is_closed) _exit(STATUS_UNDECIDED);
}

static json_t *news_of_diagnostics(Checker *checker) {
    Unit *unit = &checker->unit;
    json_t *marks = marks_of_diagnostics(&checker->study, &unit->diagnostics, unit->printed);
    unit->printed = unit->diagnostics.list.count;
    return json_pack("{so s[]}", "diagnostics", marks, "verdicts");
}

static void send_result(Session *session, Unit *unit, Result *result) {
    Checker *checker = (Checker *)session;
    diagnose_result(unit, result);
    json_t *news = news_of_diagnostics(checker);
    add_result(&checker->study, news, &session->report, unit, result);
    send_news(checker, news);
}

static void compile(void *context) {
    Checker *checker = context;
    Study *study = &checker->study;
    study_buffer(study, checker->document->path, buffer_of(study->arena, checker->document), false);
    if (study->diagnostics.reports) return;
    checker->module =
        analyse(study->arena, &study->diagnostics, study->source, study->items, study->definitions);
}

static void compile_and_judge(Checker *checker) {
    Session *session = &checker->session;
    Study *study = &checker->study;
    Unit *unit = &checker->unit;
    struct timespec since;
    clock_gettime(CLOCK_REALTIME, &since);
    report_stop(
        &session->options, &study->diagnostics,
        budget_run(bounds_under(&session->options, session->options.timeout), compile, checker));
    *unit = (Unit){study->arena, checker->document->path, .source = study->source,
                   .diagnostics = study->diagnostics,
                   .module = study->diagnostics.reports ? NULL : checker->module};
    PUSH(session->arena, session->batch.units, unit);
    select_obligations(session, unit);
    json_t *news = news_of_diagnostics(checker), *directives = json_array();
    for (size_t i = 0; i < unit->results.count; i++)
        json_array_append_new(directives, range_of_directive(unit->results.items[i].directive));
    json_object_set_new(news, "directives", directives);
    json_object_set_new(news, "stamps", stamps_of(study, checker->module, since));
    send_news(checker, news);
    judge_all(session, send_result);
}

// The errors past the point where the server's study stopped, in uncalled procs too.
static void finish_study(Checker *checker) {
    Study study = study_new(checker->study.server, arena_new());
    struct timespec since;
    clock_gettime(CLOCK_REALTIME, &since);
    study_document(&study, checker->document);
    const Options *options = &checker->session.options;
    study_within(&study, bounds_under(options, options->timeout));
    send_news(checker, json_pack("{so so}", "diagnostics",
                                 marks_of_diagnostics(&study, &study.diagnostics, 0), "stamps",
                                 stamps_of(&study, study.draft.module, since)));
}

// The editor's pipes are the server's alone, and the child must not outlive it.
static void leave_server(void) {
    const int nothing = open("/dev/null", O_RDWR);
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

void check_document(const Server *server, const Document *document, int descriptor) {
    leave_server();
    Arena *arena = arena_new();
    Checker checker = {{arena,
                        *server->options,
                        {arena, *server->report_options},
                        .batch.arena = arena,
                        .watcher = watcher_start(arena)},
                       study_new(server, arena),
                       document,
                       .outbox = queue_new(descriptor)};
    compile_and_judge(&checker);
    if (document->findings.is_partial) finish_study(&checker);
    send_news(&checker, json_pack("{sb}", "complete", true));
    _exit(STATUS_HOLDS);
}
