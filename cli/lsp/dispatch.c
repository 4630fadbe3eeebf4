// JSON-RPC: which function each message goes to, and the life cycle around them. Every request gets
// an answer, and no message but `exit` ends the server.
#include <string.h>

#include "cli/lsp/server.h"

enum {
    PARSE_ERROR = -32700,
    INVALID_REQUEST = -32600,
    METHOD_NOT_FOUND = -32601,
    INVALID_PARAMETERS = -32602,
    NOT_INITIALISED = -32002,
    REQUEST_FAILED = -32803,
};
enum { FULL_TEXT = 1, LOG_ERROR = 1, REQUEST_SECONDS = 20 };

typedef struct {
    const char *method, *capability;
    json_t *(*answer)(Request *);
    bool edits;
} Feature;

static const Feature features[] = {
    {"textDocument/hover", "hoverProvider", answer_hover},
    {"textDocument/definition", "definitionProvider", answer_definition},
    {"textDocument/references", "referencesProvider", answer_references},
    {"textDocument/documentHighlight", "documentHighlightProvider", answer_highlights},
    {"textDocument/documentSymbol", "documentSymbolProvider", answer_outline},
    {"textDocument/formatting", "documentFormattingProvider", answer_formatting, true},
    {"textDocument/prepareRename", NULL, answer_prepare_rename},
    {"textDocument/rename", NULL, answer_rename, true},
    {"textDocument/completion", NULL, answer_completion},
};

void notify(Server *server, const char *method, json_t *parameters) {
    queue_put(&server->outbox,
              json_pack("{ss ss so}", "jsonrpc", "2.0", "method", method, "params", parameters));
}

static void respond(Server *server, json_t *id, json_t *result) {
    queue_put(&server->outbox,
              json_pack("{ss sO so?}", "jsonrpc", "2.0", "id", id, "result", result));
}

static void refuse(Server *server, json_t *id, int code, const char *message) {
    queue_put(&server->outbox, json_pack("{ss sO? s{si so}}", "jsonrpc", "2.0", "id", id, "error",
                                         "code", code, "message", json_text(message)));
}

// The member at a path such as "a.b"; or NULL.
static const json_t *member(const json_t *value, const char *path) {
    for (size_t length = 0; *path; path += length + (path[length] == '.')) {
        length = strcspn(path, ".");
        value = json_object_get(value, string_format(arena_new(), "%.*s", (int)length, path));
    }
    return value;
}

static bool is_text(const json_t *value, const char *text) {
    return json_is_string(value) && !strcmp(json_string_value(value), text);
}

static void add_folder(Server *server, const json_t *uri) {
    if (json_is_string(uri) && !strncmp(json_string_value(uri), "file:", strlen("file:")))
        PUSH(server->arena, server->folders, path_of_uri(server->arena, json_string_value(uri)));
}

static void read_client(Server *server, const json_t *parameters) {
    const json_t *abilities = member(parameters, "capabilities.textDocument"),
                 *formats = member(abilities, "hover.contentFormat"),
                 *wishes = member(parameters, "initializationOptions"),
                 *folders = member(parameters, "workspaceFolders");
    server->client = (Client){
        .nests_symbols =
            json_is_true(member(abilities, "documentSymbol.hierarchicalDocumentSymbolSupport")),
        .draws_verdicts = json_is_true(member(wishes, "verdictNotifications")),
        .verdict_severity =
            is_text(member(wishes, "verdicts"), "information") ? MARK_INFORMATION : MARK_HINT};
    for (size_t i = 0; i < json_array_size(formats); i++)
        server->client.reads_markdown |= is_text(json_array_get(formats, i), "markdown");
    for (size_t i = 0; i < json_array_size(folders); i++)
        add_folder(server, member(json_array_get(folders, i), "uri"));
    if (!server->folders.count) add_folder(server, member(parameters, "rootUri"));
}

// Whole texts cost little, and leave no way for the two sides to drift apart.
static json_t *initialise(Server *server, const json_t *parameters) {
    read_client(server, parameters);
    server->is_initialised = true;
    json_t *abilities =
        json_pack("{ss s{sb si} s{sb} s{s[s]}}", "positionEncoding", "utf-16", "textDocumentSync",
                  "openClose", true, "change", FULL_TEXT, "renameProvider", "prepareProvider", true,
                  "completionProvider", "triggerCharacters", ".");
    for (size_t i = 0; i < COUNT_OF(features); i++)
        if (features[i].capability)
            json_object_set_new(abilities, features[i].capability, json_true());
    return json_pack("{so s{ss ss}}", "capabilities", abilities, "serverInfo", "name", "spc",
                     "version", SPC_VERSION);
}

typedef struct {
    Request request;
    const Feature *feature;
    json_t *id;
} Errand;

static void run_errand(void *context) {
    Errand *errand = context;
    Request *request = &errand->request;
    request->arena = arena_new();
    json_t *result = errand->feature->answer(request);
    if (request->refusal)
        refuse(request->server, errand->id, REQUEST_FAILED, request->refusal);
    else
        respond(request->server, errand->id, result);
}

static void answer(Server *server, json_t *id, const Feature *feature, const json_t *parameters) {
    Errand errand = {{server, NULL, parameters, document_named(server, parameters)}, feature, id};
    if (!errand.request.document)
        refuse(server, id, INVALID_PARAMETERS, "that document is not open");
    else if (errand.request.document->is_lost && feature->edits)
        refuse(server, id, REQUEST_FAILED, LOST_TEXT);
    else if (budget_run(bounds_under(server->options, REQUEST_SECONDS), run_errand, &errand))
        refuse(server, id, REQUEST_FAILED, "spc ran out of time or memory");
}

static void handle_request(Server *server, json_t *id, const char *method,
                           const json_t *parameters) {
    const Feature *feature = NULL;
    for (size_t i = 0; i < COUNT_OF(features); i++)
        if (!strcmp(features[i].method, method)) feature = &features[i];
    refresh_documents(server);
    if (!strcmp(method, "initialize") && !server->is_initialised) {
        respond(server, id, initialise(server, parameters));
    } else if (!server->is_initialised) {
        refuse(server, id, NOT_INITIALISED, "'initialize' must come first");
    } else if (server->is_shut_down || !strcmp(method, "initialize")) {
        refuse(server, id, INVALID_REQUEST,
               server->is_shut_down ? "the server has shut down" : "'initialize' comes only once");
    } else if (!strcmp(method, "shutdown")) {
        server->is_shut_down = true;
        cancel_check(server);
        for (size_t i = 0; i < server->documents.count; i++)
            server->documents.items[i]->stage = STAGE_DONE;
        respond(server, id, NULL);
    } else if (feature) {
        answer(server, id, feature, parameters);
    } else {
        refuse(server, id, METHOD_NOT_FOUND, "spc has no such method");
    }
}

static void handle_notification(Server *server, const char *method, const json_t *parameters) {
    static const struct {
        const char *method;
        bool (*take)(Server *, const json_t *);
    } takers[] = {{"textDocument/didOpen", open_document},
                  {"textDocument/didChange", change_document},
                  {"textDocument/didClose", close_document}};
    server->is_over = !strcmp(method, "exit");
    if (!server->is_initialised || server->is_shut_down) return;
    for (size_t i = 0; i < COUNT_OF(takers); i++)
        if (!strcmp(takers[i].method, method) && !takers[i].take(server, parameters))
            notify(server, "window/logMessage",
                   json_pack("{si ss+}", "type", LOG_ERROR, "message", method,
                             " is malformed, or its document is not open"));
}

void handle_message(Server *server, const json_t *message) {
    json_t *id = json_object_get(message, "id");
    const json_t *parameters = json_object_get(message, "params");
    const char *method = json_string_value(json_object_get(message, "method"));
    const bool has_id = json_is_string(id) || json_is_number(id),
               is_response =
                   json_object_get(message, "result") || json_object_get(message, "error");
    if (!message)
        refuse(server, NULL, PARSE_ERROR,
               "a message is not JSON, or not of the length that it states");
    else if (method && has_id)
        handle_request(server, id, method, parameters);
    else if (method && !id)
        handle_notification(server, method, parameters);
    else if (!is_response)
        refuse(server, has_id ? id : NULL, INVALID_REQUEST,
               "a request needs a method, and a number or a string as its id");
}
