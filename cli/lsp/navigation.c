// Definitions, references, highlights and the outline.
#include <errno.h>
#include <string.h>

#include "cli/lsp/server.h"

// The protocol's numbers for the kinds of symbol and of highlight.
static const int symbol_kinds[] = {
    [SHOWN_CONSTANT] = 14, [SHOWN_SYMBOL] = 22, [SHOWN_TYPE] = 10, [SHOWN_AGENT] = 19,
    [SHOWN_VARIABLE] = 13, [SHOWN_DEF] = 12,    [SHOWN_PROC] = 12};
enum { SYMBOL_EVENT = 24, HIGHLIGHT_TEXT = 1, WIDEST_NAME = 80 };

// The start of the file that an import at this place names; or no place.
static Span imported_at(const Study *study, Span place) {
    const char *path = NULL;
    for (size_t i = 0; i < study->editing.imports.count; i++)
        if (span_contains(study->editing.imports.items[i].import->span, place))
            path = file_location(study->arena, study->editing.imports.items[i].path);
    for (size_t i = 0; path && i < study->editing.imports.count; i++) {
        const Import *import = &study->editing.imports.items[i];
        if (import->source && !strcmp(file_location(study->arena, import->path), path))
            return (Span){import->source, 0, 0};
    }
    return (Span){0};
}

json_t *answer_definition(Request *request) {
    Study study;
    const Span place = study_request(&study, request);
    if (!place.source) return NULL;
    const Occurrence *occurrence = occurrence_at(&study.occurrences, place);
    const Span target = occurrence ? occurrence->declared->span : imported_at(&study, place);
    json_t *location = location_of(request->server, study.arena, target);
    if (target.source && !location)
        request->refusal =
            string_format(study.arena, "cannot copy %s into $XDG_CACHE_HOME or ~/.cache: %s",
                          target.source->path, strerror(errno));
    return location;
}

json_t *answer_references(Request *request) {
    Study study;
    const Span place = study_request(&study, request);
    const Occurrence *occurrence = occurrence_at(&study.occurrences, place);
    if (!occurrence) return NULL;
    const bool wants_declaration = !json_is_false(
        json_object_get(json_object_get(request->parameters, "context"), "includeDeclaration"));
    const References references = find_references(&study, occurrence);
    json_t *locations = json_array();
    const char *uri = NULL;
    for (size_t i = 0; i < references.list.count; i++) {
        const Reference *reference = &references.list.items[i];
        if (!i || strcmp(reference->location, reference[-1].location) != 0)
            uri = uri_of_source(request->server, study.arena, reference->span.source);
        if (uri && (wants_declaration || !reference->is_declaration))
            json_array_append_new(
                locations, json_pack("{ss so}", "uri", uri, "range", range_of(reference->span)));
    }
    return locations;
}

json_t *answer_highlights(Request *request) {
    Study study;
    const Span place = study_request(&study, request);
    const Occurrence *occurrence = occurrence_at(&study.occurrences, place);
    json_t *highlights = json_array();
    for (size_t i = 0; occurrence && i < study.occurrences.list.count; i++) {
        const Occurrence *other = &study.occurrences.list.items[i];
        if (other->declared == occurrence->declared && other->name->span.source == study.source)
            json_array_append_new(
                highlights,
                json_pack("{so si}", "range", range_of(other->name->span), "kind", HIGHLIGHT_TEXT));
    }
    return highlights;
}

static json_t *symbol_of(const Request *request, const char *name, const char *detail, int kind,
                         Span whole, Span selection) {
    if (request->server->client.nests_symbols)
        return json_pack("{so so si so so}", "name", json_text(name), "detail", json_text(detail),
                         "kind", kind, "range", range_of(whole), "selectionRange",
                         range_of(selection));
    return json_pack("{so si s{ss so}}", "name", json_text(name), "kind", kind, "location", "uri",
                     request->document->uri, "range", range_of(whole));
}

static void add_symbols(const Request *request, const Study *study, json_t *symbols,
                        const Node *item) {
    if (node_is_directive(item)) {
        const Node *subject = child(item, 0) ? child(item, 0) : child(item, 1);
        const Span words = {item->span.source, item->span.begin, subject->span.end};
        json_array_append_new(symbols,
                              symbol_of(request, span_excerpt(study->arena, words, WIDEST_NAME), "",
                                        SYMBOL_EVENT, item->span, subject->span));
    }
    for (size_t i = 0;
         i < declared_count(item) && (item->kind != NODE_BROKEN || item->text || child(item, 2));
         i++) {
        const Occurrence *declaration = occurrence_of(&study->occurrences, declared_name(item, i));
        if (!declaration || !declaration->is_global) continue;
        json_array_append_new(symbols, symbol_of(request, declaration->name->text,
                                                 declaration_heading(study->arena, declaration),
                                                 symbol_kinds[declaration_kind(declaration)],
                                                 item->span, declaration->name->span));
    }
}

json_t *answer_outline(Request *request) {
    Study study = study_new(request->server, request->arena);
    study_document(&study, request->document);
    study_names(&study, NULL);
    json_t *symbols = json_array();
    for (size_t i = 0; i < study.items.count; i++)
        if (study.items.items[i]->span.source == study.source)
            add_symbols(request, &study, symbols, study.items.items[i]);
    return symbols;
}
