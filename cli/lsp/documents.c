// The editor's texts. Each version of one has a new arena, and the last is freed.
#include <string.h>

#include "cli/lsp/server.h"

static const char *uri_in(const json_t *parameters) {
    return json_string_value(json_object_get(json_object_get(parameters, "textDocument"), "uri"));
}

static json_int_t version_in(const json_t *parameters) {
    return json_integer_value(
        json_object_get(json_object_get(parameters, "textDocument"), "version"));
}

Document *document_named(const Server *server, const json_t *parameters) {
    for (size_t i = 0; uri_in(parameters) && i < server->documents.count; i++)
        if (!strcmp(server->documents.items[i]->uri, uri_in(parameters)))
            return server->documents.items[i];
    return NULL;
}

Document *document_at(const Server *server, const char *path) {
    Arena *scratch = arena_new();
    const char *location = file_location(scratch, path);
    Document *found = NULL;
    for (size_t i = 0; i < server->documents.count && !found; i++)
        if (!strcmp(file_location(scratch, server->documents.items[i]->path), location))
            found = server->documents.items[i];
    arena_free(scratch);
    return found;
}

// A source would drop a byte-order mark, which the editor counts as a column. A no-break space has
// its width.
Buffer buffer_of(Arena *arena, const Document *document) {
    static const char MARK[] = "\xef\xbb\xbf", SPACE[] = "\xc2\xa0";
    Text text = document->text;
    if (!strncmp(text_string(&text), MARK, strlen(MARK))) {
        text = (Text){.arena = arena};
        text_add(&text, SPACE);
        text_append(&text, document->text.bytes + strlen(MARK),
                    document->text.length - strlen(MARK));
    }
    return (Buffer){file_location(arena, document->path), text_string(&text), text.length};
}

// It is now the latest of the documents, and whatever was being checked may have read it.
static void mark_edited(Server *server, Document *document) {
    Document **documents = server->documents.items;
    size_t at = 0;
    while (documents[at] != document) at++;
    for (; at > 0; at--) documents[at] = documents[at - 1];
    documents[0] = document;
    document->revision = ++server->revision;
    document->stage = STAGE_STALE;
    cancel_check(server);
}

static void set_text(Server *server, Document *document, const json_t *parameters, Slice text) {
    Arena *old = document->arena, *arena = arena_new();
    arena_move(arena, arena_region(server->arena));
    forget_findings(server, document);
    *document = (Document){arena,
                           string_copy(arena, uri_in(parameters)),
                           path_of_uri(arena, uri_in(parameters)),
                           {.arena = arena},
                           version_in(parameters)};
    text_append(&document->text, text.bytes, text.length);
    arena_free(old);
    server->edited = budget_now();
    mark_edited(server, document);
}

static void lose_text(Server *server, Document *document) {
    forget_findings(server, document);
    document->is_lost = true;
    mark_edited(server, document);
}

void lose_texts_in(Server *server, Slice damaged) {
    const char *text = string_format(arena_new(), "%.*s", (int)damaged.length, damaged.bytes);
    for (size_t i = 0; i < server->documents.count && strstr(text, "didChange"); i++)
        if (strstr(text, server->documents.items[i]->uri))
            lose_text(server, server->documents.items[i]);
}

static Slice slice_of(const json_t *string) {
    return (Slice){json_string_value(string), json_string_length(string)};
}

bool open_document(Server *server, const json_t *parameters) {
    const json_t *text = json_object_get(json_object_get(parameters, "textDocument"), "text");
    if (!uri_in(parameters) || !json_is_string(text)) return false;
    Document *document = document_named(server, parameters);
    if (!document) {
        document = memory_zeroed(1, sizeof *document);
        region_adopt(arena_region(server->arena), document);
        PUSH(server->arena, server->documents, document);
    }
    set_text(server, document, parameters, slice_of(text));
    return true;
}

// The server asks for whole texts, but takes a change to a range too.
static bool apply_change(Server *server, Document *document, const json_t *parameters,
                         const json_t *change) {
    const json_t *range = json_object_get(change, "range"),
                 *piece = json_object_get(change, "text");
    const Text *old = &document->text;
    const size_t begin =
                     json_is_object(range) ? offset_in(old, json_object_get(range, "start")) : 0,
                 end = json_is_object(range) ? offset_in(old, json_object_get(range, "end"))
                                             : old->length;
    if (!json_is_string(piece) || begin > end || end > old->length) return false;
    Text text = {.arena = arena_new()};
    text_append(&text, text_string(old), begin);
    text_append(&text, json_string_value(piece), json_string_length(piece));
    text_append(&text, text_string(old) + end, old->length - end);
    const bool is_lost = document->is_lost && json_is_object(range);
    set_text(server, document, parameters, (Slice){text_string(&text), text.length});
    document->is_lost = is_lost;
    arena_free(text.arena);
    return true;
}

bool change_document(Server *server, const json_t *parameters) {
    Document *document = document_named(server, parameters);
    const json_t *changes = json_object_get(parameters, "contentChanges");
    bool fine = document && json_is_array(changes);
    for (size_t i = 0; fine && i < json_array_size(changes); i++)
        fine = apply_change(server, document, parameters, json_array_get(changes, i));
    if (document && !fine) {
        document->version = version_in(parameters);
        lose_text(server, document);
    }
    return fine;
}

bool close_document(Server *server, const json_t *parameters) {
    Document *document = document_named(server, parameters);
    if (!document) return false;
    forget_findings(server, document);
    document->stage = STAGE_DONE;
    publish_findings(server, document);
    size_t kept = 0;
    for (size_t i = 0; i < server->documents.count; i++)
        if (server->documents.items[i] != document)
            server->documents.items[kept++] = server->documents.items[i];
    server->documents.count = kept;
    arena_free(document->arena);
    memory_free(document);
    return true;
}
