// Reading a file for the editor: the command's own front end, on the editor's buffers.
#include "cli/lsp/server.h"

// About 20 ms of lowering. The bound on time is for work that takes far longer than it counts.
static const Bounds KEYSTROKE = {.seconds = 0.5, .work = 300000};

Study study_new(const Server *server, Arena *arena) {
    Study study = {server, arena, .diagnostics.arena = arena, .occurrences.arena = arena};
    for (size_t i = 0; i < server->documents.count; i++) {
        Buffer buffer = buffer_of(arena, server->documents.items[i]);
        if (server->documents.items[i]->is_lost) buffer.bytes = NULL;
        PUSH(arena, study.editing.buffers, buffer);
    }
    for (size_t i = 0; i < server->options->definitions.count; i++)
        PUSH(arena, study.definitions, server->options->definitions.items[i]);
    return study;
}

static void parse_source(Study *study, const Source *source, bool salvages) {
    study->source = source;
    study->editing.salvages = salvages;
    study->items = parse_draft(study->arena, &study->diagnostics, source, &study->editing);
}

bool study_file(Study *study, const char *path) {
    const Source *source = editing_source(study->arena, &study->editing, path);
    if (source) parse_source(study, source, true);
    return source != NULL;
}

void study_buffer(Study *study, const char *path, Buffer buffer, bool salvages) {
    parse_source(study, source_from_bytes(study->arena, path, buffer.bytes, buffer.length),
                 salvages);
}

void study_document(Study *study, const Document *document) {
    study_buffer(study, document->path, buffer_of(study->arena, document), true);
}

void study_names(Study *study, Diagnostics *diagnostics) {
    Diagnostics muted = diagnostics_muted(study->arena);
    if (!diagnostics) diagnostics = &muted;
    find_occurrences(diagnostics, study->items, &study->occurrences);
    study->name_errors = diagnostics->reports;
}

static void lower(void *context) {
    Study *study = context;
    analyse_draft(study->arena, &study->diagnostics, study->source, study->items,
                  study->definitions, &study->draft);
}

Stop study_within(Study *study, Bounds bounds) {
    return budget_run(bounds, lower, study);
}

Stop study_briefly(Study *study) {
    return study_within(study, KEYSTROKE);
}

Span request_place(Request *request, const Source *source) {
    const Span place = place_in(source, json_object_get(request->parameters, "position"));
    if (!place.source) request->refusal = "the request has no position";
    return place;
}

Span study_request(Study *study, Request *request) {
    *study = study_new(request->server, request->arena);
    study_document(study, request->document);
    study_names(study, NULL);
    return request_place(request, study->source);
}
