// The state of the language server, and what its parts offer each other. Private to cli/lsp/.
//
// The server keeps only the editor's texts and what it has published of them. Each message is
// handled in a region of its own, from a fresh study of the text, so nothing can go stale or pile
// up, and no JSON value needs releasing. Verdicts come from a child process, which an edit kills.
#ifndef SPC_CLI_LSP_SERVER_H
#define SPC_CLI_LSP_SERVER_H

#include <sys/types.h>
#include <time.h>

#include "cli/lsp/transport.h"
#include "cli/options.h"
#include "cli/report/report.h"
#include "parser/imports.h"

typedef enum { STAGE_STALE, STAGE_WAITING, STAGE_CHECKING, STAGE_DONE } DocumentStage;

// What is known of one text. It all lives in its region.
typedef struct {
    Region *region;
    json_t *diagnostics, *verdicts;
    json_t *directives; // their ranges, in the order in which the verdicts come
    json_t *stamps;     // one for each file that was read
    bool is_partial;    // the study was cut short, so the check must do the rest
} Findings;

// It lives in its arena, but for its findings.
typedef struct {
    Arena *arena;
    const char *uri, *path; // the second as the editor spells it
    Text text;
    json_int_t version;
    uint64_t revision; // how many edits the server had had, once it had this one
    DocumentStage stage;
    Findings findings;
    bool has_news;
    bool is_lost; // a change could not be applied, and no whole text has come since
} Document;

#define LOST_TEXT "spc could not follow an edit of this file; edit it again, or open it anew"

typedef struct {
    pid_t process; // 0 if none is running
    Document *document;
    Queue inbox;
    double deadline; // for its next message
    bool is_complete;
} RunningCheck;

// What the editor has said that it can do, or wants.
typedef struct {
    bool reads_markdown, nests_symbols, draws_verdicts;
    int verdict_severity; // of one that holds
} Client;

typedef struct {
    const Options *options;
    const ReportOptions *report_options;
    Arena *arena;
    Client client;
    Queue inbox, outbox;
    StringVector folders;         // of the workspace
    VECTOR(Document *) documents; // the last to be edited is first
    uint64_t revision;
    RunningCheck check;
    double edited, published; // when, most lately
    bool is_initialised, is_shut_down, is_over;
} Server;

enum { MARK_ERROR = 1, MARK_WARNING, MARK_INFORMATION, MARK_HINT };

// One file with its imports, as far as it has been read. It lives in its arena.
typedef struct {
    const Server *server;
    Arena *arena;
    const Source *source;
    Editing editing;
    DefinitionVector definitions; // of -D; lowering marks those that it uses
    NodeVector items;
    Diagnostics diagnostics;
    Occurrences occurrences;
    size_t name_errors; // met in finding those
    Draft draft;
} Study;

// A request about a document. A handler returns its result, or NULL with or without a `refusal`.
typedef struct {
    Server *server;
    Arena *arena;
    const json_t *parameters;
    const Document *document;
    const char *refusal;
} Request;

// dispatch.c
void handle_message(Server *server, const json_t *message);
void notify(Server *server, const char *method, json_t *parameters);

// documents.c. The first three take a notification's parameters, and return false if those are
// amiss.
bool open_document(Server *server, const json_t *parameters);
bool change_document(Server *server, const json_t *parameters);
bool close_document(Server *server, const json_t *parameters);
// For a message that could not be read, and may have been a change.
void lose_texts_in(Server *server, Slice damaged);
// NULL if it is not open.
Document *document_named(const Server *server, const json_t *parameters);
Document *document_at(const Server *server, const char *path);
Buffer buffer_of(Arena *arena, const Document *document);

// findings.c
// Studies and publishes each document that has changed, or that has read a file which has.
void refresh_documents(Server *server);
// Takes in a message with `diagnostics`, `verdicts`, `directives` or `stamps`.
void add_findings(Document *document, const json_t *news);
void forget_findings(Server *server, Document *document);
void publish_findings(Server *server, Document *document);
// The stamps of the files that the study has read since that time. The module may be NULL.
json_t *stamps_of(const Study *study, const Module *module, struct timespec since);

// checks.c: the server's side of a check.
void start_check(Server *server, Document *document);
// The document's check is to be made again.
void cancel_check(Server *server);
void hear_check(Server *server);
// For a check that has ended, or is overdue.
void end_check(Server *server);

// checker.c: the child's side.
_Noreturn void check_document(const Server *server, const Document *document, int descriptor);

// study.c. A study starts with a buffer for each open document, which the caller may replace.
Study study_new(const Server *server, Arena *arena);
// Each of these parses, and the last two salvage. The last returns false if the file cannot be
// read.
void study_buffer(Study *study, const char *path, Buffer buffer, bool salvages);
void study_document(Study *study, const Document *document);
bool study_file(Study *study, const char *path);
// Finds the occurrences. Their errors go to `diagnostics`, unless that is NULL.
void study_names(Study *study, Diagnostics *diagnostics);
// Lowers the items, as far as the time between two keystrokes allows.
Stop study_briefly(Study *study);
Stop study_within(Study *study, Bounds bounds);
// The request's position; no place, with a refusal, if it has none.
Span request_place(Request *request, const Source *source);
// The same, once it has made a study of the request's document and its names.
Span study_request(Study *study, Request *request);

// marks.c: the protocol's diagnostics, all placed in the study's own file.
json_t *mark_new(json_t *range, int severity, const char *code, const char *message);
json_t *marks_of_diagnostics(const Study *study, const Diagnostics *diagnostics, size_t first);
json_t *range_of_directive(const Directive *directive);
// These add to the `verdicts` and the `diagnostics` of a message for add_findings. The first
// returns the verdict's mark.
json_t *add_verdict(const Server *server, json_t *news, json_t *range, const char *word,
                    const char *summary, const char *message);
void add_result(const Study *study, json_t *news, const Report *report, const Unit *unit,
                const Result *result);

// places.c
// A URI that names no file gives a name in the working folder.
const char *path_of_uri(Arena *arena, const char *uri);
const char *uri_of_path(Arena *arena, const char *path);
// Of a part of the library, that of its copy. NULL, with errno set, if that cannot be made.
const char *uri_of_source(const Server *server, Arena *arena, const Source *source);
json_t *position_new(size_t line, size_t column);
json_t *range_of(Span span);
// The empty range at the start of a file.
json_t *first_range(void);
// NULL if the span is in no file.
json_t *location_of(const Server *server, Arena *arena, Span span);
// No place if the value is no position. One past the end of its line is at that end.
Span place_in(const Source *source, const json_t *position);
size_t utf16_length(const char *bytes, size_t length);
// As place_in, in a text as the editor has it; SIZE_MAX if the value is no position.
size_t offset_in(const Text *text, const json_t *position);

// library.c: read-only copies of the standard library, for an editor to open.
const char *library_copy(Arena *arena, const Source *source);
bool is_library_copy(Arena *arena, const char *path);

// workspace.c
typedef VECTOR(Study *) Studies;
typedef struct {
    const char *location; // as file_location gives it, or a library's name
    Span span;
    bool is_declaration;
} Reference;

// All that stands for one declaration, in order of place, and the files that have it or import it.
typedef struct {
    VECTOR(Reference) list;
    Studies studies;
    bool is_partial;           // the workspace has too many files to look at them all
    bool is_narrow;            // there is no workspace, so only the files near by were looked at
    const char *broken_import; // the place of one that may hide some; or NULL
} References;

References find_references(Study *study, const Occurrence *occurrence);
const char *location_of_source(Arena *arena, const Source *source);

// declarations.c: how a declared name is shown.
typedef enum {
    SHOWN_CONSTANT,
    SHOWN_SYMBOL,
    SHOWN_TYPE,
    SHOWN_AGENT,
    SHOWN_VARIABLE,
    SHOWN_DEF,
    SHOWN_PROC
} ShownKind;
ShownKind declaration_kind(const Occurrence *declaration);
// On one line: a routine without its body, a variable without the others that are declared with it.
const char *declaration_heading(Arena *arena, const Occurrence *declaration);
// The comments above it and beside it, as written; or "". `hues` are those of its source.
const char *declaration_comment(Arena *arena, const Occurrence *declaration, const uint8_t *hues);

// The requests, in hover.c, navigation.c, rename.c, completion.c and formatting.c.
json_t *answer_hover(Request *request);
json_t *answer_definition(Request *request);
json_t *answer_references(Request *request);
json_t *answer_highlights(Request *request);
json_t *answer_outline(Request *request);
json_t *answer_prepare_rename(Request *request);
json_t *answer_rename(Request *request);
json_t *answer_completion(Request *request);
json_t *answer_formatting(Request *request);

#endif
