// What is published of each document, and when it has to be found again.
//
// A verdict must not outlive the text that it is about, nor that of an import or a table. So each
// file that was read has a stamp, which changes with its buffer or, if it is not open, on disk.
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/limits.h"
#include "cli/lsp/server.h"

enum { STUDY_SECONDS = 20 };

static bool is_before(struct timespec a, struct timespec b) {
    return a.tv_sec < b.tv_sec || (a.tv_sec == b.tv_sec && a.tv_nsec < b.tv_nsec);
}

// A file that has changed since `since` may have been read before that, so it gets a stamp which
// matches no other.
static const char *stamp_of(const Server *server, Arena *arena, const char *path, bool is_source,
                            const struct timespec *since) {
    const Document *open = is_source ? document_at(server, path) : NULL;
    struct stat status;
    struct timespec now;
    if (open) return string_format(arena, "edit %ju", (uintmax_t)open->revision);
    if (stat(path, &status)) return string_format(arena, "error %d", errno);
    clock_gettime(CLOCK_REALTIME, &now);
    if (since && is_before(*since, status.st_ctim) && is_before(status.st_ctim, now)) return "";
    return string_format(arena, "%s %jd %jd.%ld", file_identity(arena, &status),
                         (intmax_t)status.st_size, (intmax_t)status.st_ctim.tv_sec,
                         status.st_ctim.tv_nsec);
}

// A path need not be UTF-8, so it travels as a URI.
static void add_stamp(const Study *study, json_t *stamps, const char *path, bool is_source,
                      struct timespec since) {
    json_array_append_new(
        stamps, json_pack("[s b s]", uri_of_path(study->arena, path), is_source,
                          stamp_of(study->server, study->arena, path, is_source, &since)));
}

json_t *stamps_of(const Study *study, const Module *module, struct timespec since) {
    json_t *stamps = json_array();
    for (size_t i = 0; i < study->editing.imports.count; i++) {
        const Import *import = &study->editing.imports.items[i];
        if (import->source || child_count(import->import) != 1) continue;
        const char *first = source_first_choice(study->arena, import->import->span.source,
                                                child(import->import, 0)->text);
        add_stamp(study, stamps, import->path, true, since);
        if (first) add_stamp(study, stamps, first, true, since);
    }
    for (size_t i = 0; module && i < module->first_choices.count; i++)
        add_stamp(study, stamps, module->first_choices.items[i], false, since);
    for (size_t i = 0; module && i < module->data_paths.count; i++)
        add_stamp(study, stamps, module->data_paths.items[i], false, since);
    return stamps;
}

static bool has_read_what_changed(const Server *server, const Document *document) {
    Arena *scratch = arena_new();
    bool has_changed = false;
    for (size_t i = 0; i < json_array_size(document->findings.stamps) && !has_changed; i++) {
        const char *uri = "", *stamp = "";
        int is_source = 0;
        json_unpack(json_array_get(document->findings.stamps, i), "[s b s]", &uri, &is_source,
                    &stamp);
        has_changed = strcmp(stamp, stamp_of(server, scratch, path_of_uri(scratch, uri), is_source,
                                             NULL)) != 0;
    }
    arena_free(scratch);
    return has_changed;
}

void forget_findings(Server *server, Document *document) {
    if (server->check.document == document) cancel_check(server);
    region_free(document->findings.region);
    document->findings = (Findings){0};
}

static void keep_new(json_t **list, const json_t *additions, bool may_repeat) {
    if (!*list) *list = json_array();
    const size_t known = json_array_size(*list);
    for (size_t i = 0; i < json_array_size(additions); i++) {
        bool is_known = false;
        for (size_t k = 0; k < known && !is_known && !may_repeat; k++)
            is_known = json_equal(json_array_get(*list, k), json_array_get(additions, i));
        if (!is_known) json_array_append_new(*list, json_deep_copy(json_array_get(additions, i)));
    }
}

void add_findings(Document *document, const json_t *news) {
    Findings *findings = &document->findings;
    if (!findings->region) findings->region = region_new();
    Region *outer = region_enter(findings->region);
    keep_new(&findings->diagnostics, json_object_get(news, "diagnostics"), false);
    keep_new(&findings->stamps, json_object_get(news, "stamps"), false);
    keep_new(&findings->verdicts, json_object_get(news, "verdicts"), true);
    keep_new(&findings->directives, json_object_get(news, "directives"), true);
    region_enter(outer);
    document->has_news |= json_array_size(json_object_get(news, "diagnostics")) ||
                          json_array_size(json_object_get(news, "verdicts"));
}

void publish_findings(Server *server, Document *document) {
    const Findings *findings = &document->findings;
    notify(server, "textDocument/publishDiagnostics",
           json_pack("{ss sI sO}", "uri", document->uri, "version", document->version,
                     "diagnostics", findings->diagnostics ? findings->diagnostics : json_array()));
    if (server->client.draws_verdicts)
        notify(server, "spc/verdicts",
               json_pack("{ss sI sb sO}", "uri", document->uri, "version", document->version,
                         "checking", document->stage != STAGE_DONE, "verdicts",
                         findings->verdicts ? findings->verdicts : json_array()));
    document->has_news = false;
    server->published = budget_now();
}

// Where lowering has stopped, resolution still finds the names that are wrong.
static void add_later_name_errors(Study *study) {
    Diagnostics names = {.arena = study->arena};
    study_names(study, &names);
    for (size_t i = 0; i < names.list.count; i++) {
        bool is_known = false;
        for (size_t k = 0; k < study->diagnostics.list.count; k++)
            is_known |=
                span_contains(names.list.items[i]->span, study->diagnostics.list.items[k]->span);
        if (!is_known) PUSH(study->arena, study->diagnostics.list, names.list.items[i]);
    }
    study->diagnostics.reports += names.reports;
}

typedef struct {
    const Server *server;
    Document *document;
} Refreshment;

static bool has_directive(NodeVector items) {
    for (size_t i = 0; i < items.count; i++)
        if (node_is_directive(items.items[i])) return true;
    return false;
}

static void study_afresh(void *context) {
    const Refreshment *refreshment = context;
    Document *document = refreshment->document;
    struct timespec since;
    clock_gettime(CLOCK_REALTIME, &since);
    Study study = study_new(refreshment->server, arena_new());
    study_document(&study, document);
    const Stop stop = study_briefly(&study);
    if (stop) add_later_name_errors(&study);
    const bool is_partial = stop && stop != STOP_GAVE_UP,
               may_be_sound = study.draft.is_sound || !study.diagnostics.reports;
    add_findings(document, json_pack("{so so}", "diagnostics",
                                     marks_of_diagnostics(&study, &study.diagnostics, 0), "stamps",
                                     stamps_of(&study, study.draft.module, since)));
    document->findings.is_partial = is_partial;
    if (is_partial || (may_be_sound && has_directive(study.items))) document->stage = STAGE_WAITING;
}

static void add_refusal(Document *document, const char *message) {
    add_findings(document, json_pack("{s[o]}", "diagnostics",
                                     mark_new(first_range(), MARK_ERROR, NULL, message)));
}

static void refresh(Server *server, Document *document) {
    forget_findings(server, document);
    document->stage = STAGE_DONE;
    if (document->is_lost)
        add_refusal(document, LOST_TEXT);
    else if (document->text.length > LIMIT_SOURCE_BYTES)
        add_refusal(document,
                    string_format(arena_new(), "the file is too large: the limit is %d MiB",
                                  LIMIT_SOURCE_BYTES >> 20));
    else if (budget_run(bounds_under(server->options, STUDY_SECONDS), study_afresh,
                        &(Refreshment){server, document}))
        add_refusal(document, "spc ran out of time or memory while reading this file");
    publish_findings(server, document);
}

void refresh_documents(Server *server) {
    for (size_t i = 0; i < server->documents.count && !server->is_shut_down; i++) {
        Document *document = server->documents.items[i];
        if (document->stage == STAGE_STALE || has_read_what_changed(server, document))
            refresh(server, document);
    }
}
