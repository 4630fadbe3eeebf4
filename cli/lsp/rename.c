// A rename must not change what a claim means. So it is tried first: every file that it touches, or
// that imports one, is read again with the new name, and each name must stand for what it did
// before.
#include <string.h>

#include "base/limits.h"
#include "cli/lsp/server.h"
#include "lexer/lexer.h"

static bool is_one_name(Arena *arena, const char *name, size_t length) {
    const Source *source = source_from_bytes(arena, "", name, length);
    Diagnostics diagnostics = {.arena = arena};
    Lexer lexer;
    lexer_open(&lexer, arena, &diagnostics, source);
    const Token token = lexer_next(&lexer);
    lexer_close(&lexer);
    return token.node && token.node->kind == NODE_NAME && !token.span.begin &&
           token.span.end == length && !source->additions.count && !diagnostics.reports;
}

// The occurrence at the request's position, if it may be renamed.
static const Occurrence *occurrence_to_rename(Study *study, Request *request) {
    const Span place = study_request(study, request);
    const Occurrence *occurrence = occurrence_at(&study->occurrences, place);
    if (!occurrence) return NULL;
    const Source *source = occurrence->declared->span.source;
    if (!source->is_library && !is_library_copy(study->arena, source->path)) return occurrence;
    request->refusal =
        string_format(study->arena, "'%s' belongs to the standard library", occurrence->name->text);
    return NULL;
}

json_t *answer_prepare_rename(Request *request) {
    Study study;
    const Occurrence *occurrence = occurrence_to_rename(&study, request);
    return occurrence ? range_of(occurrence->name->span) : NULL;
}

// An item with a syntax error that may have either name in it; or NULL. Its scopes are only
// guessed.
static const Node *broken_item_with(const Study *study, const char *old, const char *new) {
    for (size_t i = 0; i < study->items.count; i++) {
        const Node *item = study->items.items[i];
        const char *text = item->kind == NODE_BROKEN ? span_text(study->arena, item->span) : "";
        if (strstr(text, old) || strstr(text, new)) return item;
    }
    return NULL;
}

// Puts the files as they would be before the other buffers.
static void add_renamed_buffers(Study *study, const References *references, const char *name) {
    Editing editing = {0};
    for (size_t i = 0; i < references->list.count;) {
        const Reference *first = &references->list.items[i];
        const Source *source = first->span.source;
        Text text = {.arena = study->arena};
        size_t done = 0;
        for (; i < references->list.count &&
               !strcmp(references->list.items[i].location, first->location);
             i++) {
            text_append(&text, source->text + done, references->list.items[i].span.begin - done);
            text_add(&text, name);
            done = references->list.items[i].span.end;
        }
        text_append(&text, source->text + done, source->length - done);
        PUSH(study->arena, editing.buffers, (Buffer){first->location, text.bytes, text.length});
    }
    for (size_t i = 0; i < study->editing.buffers.count; i++)
        PUSH(study->arena, editing.buffers, study->editing.buffers.items[i]);
    study->editing = editing;
}

static size_t declared_position(const Occurrences *occurrences, size_t position) {
    return pointer_set_find(&occurrences->names, occurrences->list.items[position].declared);
}

static bool means_the_same(const Study *before, const Study *after) {
    if (before->diagnostics.reports != after->diagnostics.reports ||
        before->name_errors != after->name_errors ||
        before->occurrences.list.count != after->occurrences.list.count)
        return false;
    for (size_t i = 0; i < before->occurrences.list.count; i++)
        if (declared_position(&before->occurrences, i) != declared_position(&after->occurrences, i))
            return false;
    return true;
}

// Why the rename would not be safe in this file; or NULL.
static const char *objection_in(const Study *before, const References *references, const char *old,
                                const char *new) {
    Arena *arena = before->arena;
    const char *path = string_printable(arena, before->source->path);
    const Node *broken = broken_item_with(before, old, new);
    if (broken)
        return string_format(arena, "first mend the syntax of what starts at %s",
                             span_place(arena, broken->span));
    if (before->diagnostics.errors >= LIMIT_ERRORS ||
        diagnostics_have(&before->diagnostics, SEVERITY_LIMIT))
        return string_format(arena, "first mend the errors in %s", path);
    Study after = study_new(before->server, arena);
    add_renamed_buffers(&after, references, new);
    if (study_file(&after, before->source->path)) study_names(&after, NULL);
    return means_the_same(before, &after)
               ? NULL
               : string_format(
                     arena,
                     "in %s, '%s' would clash with another name, or change what one stands for",
                     path, new);
}

static const char *objection(Arena *arena, const References *references, const char *old,
                             const char *new) {
    if (references->is_partial)
        return "the workspace has too many files to search; open a smaller folder";
    if (references->broken_import)
        return string_format(arena, "first mend the import at %s", references->broken_import);
    for (size_t i = 0; i < references->list.count; i++)
        if (references->list.items[i].span.source->is_library)
            return string_format(arena, "the standard library has the symbol '%s' too", old);
    const char *reason = NULL;
    for (size_t i = 0; i < references->studies.count && !reason; i++)
        reason = objection_in(references->studies.items[i], references, old, new);
    return reason;
}

// An option would no longer set this constant, or would begin to.
static const char *objection_of_options(const Study *study, const Occurrence *occurrence,
                                        const char *new) {
    const Occurrence *declaration = occurrence_of(&study->occurrences, occurrence->declared);
    if (!declaration->is_global || declaration->owner->kind != NODE_CONST) return NULL;
    for (size_t i = 0; i < study->definitions.count; i++) {
        const char *name = study->definitions.items[i].name;
        if (!strcmp(name, occurrence->name->text) || !strcmp(name, new))
            return string_format(study->arena, "the server was started with -D %s", name);
    }
    return NULL;
}

static json_t *edits_of(const Request *request, const References *references, const char *name) {
    json_t *changes = json_object(), *edits = NULL;
    for (size_t i = 0; i < references->list.count; i++) {
        const Reference *reference = &references->list.items[i];
        if (!i || strcmp(reference->location, reference[-1].location) != 0) {
            edits = json_array();
            json_object_set_new(
                changes, uri_of_source(request->server, request->arena, reference->span.source),
                edits);
        }
        json_array_append_new(
            edits, json_pack("{so ss}", "range", range_of(reference->span), "newText", name));
    }
    return json_pack("{so}", "changes", changes);
}

json_t *answer_rename(Request *request) {
    Study study;
    const Occurrence *occurrence = occurrence_to_rename(&study, request);
    if (!occurrence) return NULL;
    const json_t *given = json_object_get(request->parameters, "newName");
    const char *name = json_is_string(given) ? json_string_value(given) : "";
    if (!is_one_name(study.arena, name, json_string_length(given))) {
        request->refusal = string_format(study.arena, "'%s' is not a name, or is a reserved word",
                                         string_printable(study.arena, name));
        return NULL;
    }
    const References references = find_references(&study, occurrence);
    request->refusal = objection(study.arena, &references, occurrence->name->text, name);
    if (!request->refusal) request->refusal = objection_of_options(&study, occurrence, name);
    if (request->refusal) return NULL;
    if (references.is_narrow)
        notify(request->server, "window/showMessage",
               json_pack("{si ss}", "type", MARK_WARNING, "message",
                         "spc has no workspace for this file, so it renames only in open files, "
                         "their imports, and the files beside this one"));
    return edits_of(request, &references, name);
}
