// Starting, hearing and ending the one child process that judges a document. A fork has the
// server's buffers for nothing, and whatever an engine does, the server can kill it and go on.
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/lsp/server.h"

// The child keeps to the timeout by itself. This is for one that does not.
static double next_deadline(const Server *server) {
    enum { SECONDS_OF_GRACE = 10 };
    return budget_now() + 3 * server->options->timeout + SECONDS_OF_GRACE;
}

// Silence would look like a pass, so each directive that has no verdict gets one.
static void give_up(const Server *server, Document *document, const char *reason) {
    const Findings *findings = &document->findings;
    const char *message = string_format(arena_new(), "undecided: the check %s", reason);
    json_t *news = json_pack("{s[] s[]}", "diagnostics", "verdicts");
    for (size_t i = json_array_size(findings->verdicts); i < json_array_size(findings->directives);
         i++)
        add_verdict(server, news, json_array_get(findings->directives, i), "undecided", "undecided",
                    message);
    if (!json_array_size(json_object_get(news, "verdicts")))
        add_verdict(server, news, first_range(), "undecided", "undecided", message);
    add_findings(document, news);
}

void start_check(Server *server, Document *document) {
    int ends[2] = {-1, -1};
    const pid_t process = pipe(ends) ? -1 : fork();
    const int failure = errno;
    if (!process) {
        close(ends[0]);
        check_document(server, document, ends[1]);
    }
    close(ends[1]);
    document->stage = process > 0 ? STAGE_CHECKING : STAGE_DONE;
    if (process < 0) {
        close(ends[0]);
        give_up(server, document,
                string_format(arena_new(), "could not start: %s", strerror(failure)));
        return;
    }
    server->check = (RunningCheck){process, document, queue_new(ends[0]), next_deadline(server)};
    region_adopt(arena_region(server->arena), server->check.inbox.bytes);
}

// Returns how the process ended, as waitpid has it.
static int stop_check(Server *server, DocumentStage stage) {
    RunningCheck *check = &server->check;
    int status = 0;
    kill(check->process, SIGKILL);
    while (waitpid(check->process, &status, 0) < 0 && errno == EINTR) continue;
    close(check->inbox.descriptor);
    queue_free(&check->inbox);
    check->document->stage = stage;
    *check = (RunningCheck){0};
    return status;
}

void cancel_check(Server *server) {
    if (server->check.process) stop_check(server, STAGE_STALE);
}

void end_check(Server *server) {
    const RunningCheck check = server->check;
    const int status = stop_check(server, STAGE_DONE);
    check.document->has_news |= server->client.draws_verdicts;
    if (check.is_complete) return;
    give_up(server, check.document,
            !check.inbox.is_closed ? "was stopped, since it had gone far past its time"
            : WIFSIGNALED(status)
                ? string_format(arena_new(), "ended early: %s", strsignal(WTERMSIG(status)))
                : "ended early");
}

void hear_check(Server *server) {
    RunningCheck *check = &server->check;
    queue_fill(&check->inbox);
    for (json_t *news; queue_take(&check->inbox, &news);) {
        add_findings(check->document, news);
        check->is_complete = json_is_true(json_object_get(news, "complete"));
        check->deadline = next_deadline(server);
    }
    if (check->is_complete || check->inbox.is_closed) end_check(server);
}
