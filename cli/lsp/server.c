// The server's loop. It takes all the messages that have come before it studies anything, so a
// burst of edits costs one study, and it starts a check only once the typing has paused.
#include "cli/lsp/server.h"

#include <poll.h>
#include <unistd.h>

#include "cli/lsp/lsp.h"

static const double PAUSE_SECONDS = 0.2, SECONDS_BETWEEN_NEWS = 0.05, SECONDS_BETWEEN_LOOKS = 1;

// The one that was edited last.
static Document *next_to_check(const Server *server) {
    for (size_t i = 0; i < server->documents.count && !server->check.process; i++)
        if (server->documents.items[i]->stage == STAGE_WAITING) return server->documents.items[i];
    return NULL;
}

static bool has_news(const Server *server) {
    for (size_t i = 0; i < server->documents.count; i++)
        if (server->documents.items[i]->has_news) return true;
    return false;
}

static void do_what_is_due(Server *server) {
    refresh_documents(server);
    if (server->check.process && budget_now() > server->check.deadline) end_check(server);
    if (next_to_check(server) && budget_now() >= server->edited + PAUSE_SECONDS)
        start_check(server, next_to_check(server));
    if (budget_now() < server->published + SECONDS_BETWEEN_NEWS) return;
    for (size_t i = 0; i < server->documents.count; i++)
        if (server->documents.items[i]->has_news)
            publish_findings(server, server->documents.items[i]);
}

// Even with nothing due, the files on disk are looked at now and then.
static int milliseconds_to_wait(const Server *server) {
    const double now = budget_now();
    const double until = has_news(server)        ? server->published + SECONDS_BETWEEN_NEWS
                         : next_to_check(server) ? server->edited + PAUSE_SECONDS
                                                 : now + SECONDS_BETWEEN_LOOKS;
    return until > now ? (int)((until - now) * 1000) + 1 : 0;
}

// Returns whether the editor had sent anything.
static bool exchange(Server *server, int milliseconds) {
    struct pollfd ends[] = {
        {server->inbox.descriptor, POLLIN, 0},
        {queue_is_empty(&server->outbox) ? -1 : server->outbox.descriptor, POLLOUT, 0},
        {server->check.process ? server->check.inbox.descriptor : -1, POLLIN, 0}};
    if (poll(ends, COUNT_OF(ends), milliseconds) <= 0) return false;
    if (ends[1].revents) queue_drain(&server->outbox);
    if (ends[2].revents) hear_check(server);
    if (!ends[0].revents) return false;
    queue_fill(&server->inbox);
    for (json_t *message; !server->is_over && queue_take(&server->inbox, &message);) {
        if (!message) lose_texts_in(server, server->inbox.taken);
        handle_message(server, message);
    }
    return true;
}

ExitStatus serve_editor(const Options *options, const ReportOptions *report_options) {
    Server server = {options, report_options, arena_new(), .inbox = queue_new(STDIN_FILENO),
                     .outbox = queue_new(STDOUT_FILENO)};
    for (bool is_busy = false; !server.is_over && !server.inbox.is_closed &&
                               !server.outbox.is_closed && !budget_interrupted();) {
        Region *turn = region_new(), *outer = region_enter(turn);
        if (!is_busy) do_what_is_due(&server);
        is_busy = exchange(&server, is_busy ? 0 : milliseconds_to_wait(&server));
        region_enter(outer);
        region_free(turn);
    }
    if (!budget_interrupted() && !server.is_shut_down) refresh_documents(&server);
    for (size_t i = 0; i < server.documents.count; i++)
        forget_findings(&server, server.documents.items[i]);
    if (!budget_interrupted()) queue_flush(&server.outbox);
    return server.is_shut_down ? STATUS_HOLDS : STATUS_FAILS;
}
