// Completion. A letter is put in at the cursor, so that there is a name there even before one is
// typed, and resolution says what is in sight at that name. The editor picks among them by what was
// typed.
#include <string.h>

#include "ast/words.h"
#include "cli/lsp/server.h"
#include "lexer/highlight.h"

// The protocol's numbers for the kinds of item.
static const int item_kinds[] = {
    [SHOWN_CONSTANT] = 21, [SHOWN_SYMBOL] = 20, [SHOWN_TYPE] = 13, [SHOWN_AGENT] = 18,
    [SHOWN_VARIABLE] = 6,  [SHOWN_DEF] = 3,     [SHOWN_PROC] = 3};
enum { ITEM_FUNCTION = 3, ITEM_FIELD = 5, ITEM_MODULE = 9, ITEM_KEYWORD = 14 };

// The order in which they are offered.
typedef enum { RANK_LOCAL, RANK_GLOBAL, RANK_LIBRARY, RANK_WORD } Rank;

static void add_item(json_t *items, Arena *arena, const char *label, int kind, Rank rank,
                     const char *detail, const char *note) {
    json_array_append_new(
        items, json_pack("{so si so so so*}", "label", json_text(label), "kind", kind, "sortText",
                         json_text(string_format(arena, "%d%s", (int)rank, label)), "detail",
                         json_text(detail), "documentation", *note ? json_text(note) : NULL));
}

static void add_names(json_t *items, const Study *study, StringSet *offered) {
    const NodeVector names = study->occurrences.in_sight;
    PointerSet sources = {0};
    VECTOR(const uint8_t *) hues = {0};
    for (size_t i = 0; i < names.count; i++) {
        const Occurrence *declaration = occurrence_of(&study->occurrences, names.items[i]);
        const Source *source = names.items[i]->span.source;
        if (span_contains(names.items[i]->span, study->occurrences.cursor)) continue;
        const size_t number = pointer_set_add(study->arena, &sources, source);
        if (number >= hues.count) PUSH(study->arena, hues, highlight(study->arena, source));
        string_set_keep(study->arena, offered, names.items[i]->text);
        add_item(items, study->arena, names.items[i]->text,
                 item_kinds[declaration_kind(declaration)],
                 source->is_library       ? RANK_LIBRARY
                 : declaration->is_global ? RANK_GLOBAL
                                          : RANK_LOCAL,
                 declaration_heading(study->arena, declaration),
                 declaration_comment(study->arena, declaration, hues.items[number]));
    }
}

static void add_words(json_t *items, Arena *arena, const StringSet *offered) {
    for (const LanguageWord *word = language_words; word->spelling; word++)
        if (!string_set_has(offered, word->spelling, strlen(word->spelling)))
            add_item(items, arena, word->spelling,
                     word_is_called(word) ? ITEM_FUNCTION : ITEM_KEYWORD, RANK_WORD, word->usage,
                     word->meaning);
}

// The parts of the library, after `import` or after `import std.`. Returns false anywhere else.
static bool add_libraries(json_t *items, Arena *arena, Span place) {
    const char *line = span_excerpt(
        arena, (Span){place.source, span_line(place).begin, place.begin}, SIZE_MAX / 8);
    const char *last = strrchr(line, ';') ? strrchr(line, ';') + 1 : line;
    last += *last == ' ';
    if (strncmp(last, "import ", strlen("import ")) != 0) return false;
    for (const Library *library = standard_library; library->name; library++) {
        const char *text =
            string_format(arena, "%.*s", (int)library->length, (const char *)library->bytes);
        text += strspn(text, "/ ");
        add_item(items, arena,
                 strchr(last, '.') ? library->name : string_format(arena, "std.%s", library->name),
                 ITEM_MODULE, RANK_LIBRARY,
                 string_format(arena, "%.*s", (int)strcspn(text, "\n"), text), "");
    }
    return true;
}

// The name before the dot of the port that has the cursor; or NULL.
static const Node *port_owner(const Node *node, Span cursor) {
    if (!node) return NULL;
    if (node->kind == NODE_PORT && span_contains(child(node, 1)->span, cursor)) {
        while (child_count(node)) node = child(node, 0);
        return node;
    }
    const Node *owner = NULL;
    for (size_t i = 0; i < child_count(node) && !owner; i++)
        owner = port_owner(child(node, i), cursor);
    return owner;
}

// Returns false if the cursor is at no port.
static bool add_ports(json_t *items, Study *study, Span cursor) {
    const Node *owner = NULL;
    for (size_t i = 0; i < study->items.count && !owner; i++)
        if (span_contains(study->items.items[i]->span, cursor))
            owner = port_owner(study->items.items[i], cursor);
    const Occurrence *occurrence = owner ? occurrence_of(&study->occurrences, owner) : NULL;
    if (!occurrence) return owner != NULL;
    study->draft.watch.name = occurrence->declared;
    study_briefly(study);
    const Design *design = NULL;
    for (size_t i = 0; i < study->draft.watch.bindings.count && !design; i++)
        design = study->draft.watch.bindings.items[i].design;
    for (size_t i = 0; design && i < design->outputs.count; i++)
        add_item(items, study->arena, design->outputs.items[i].name, ITEM_FIELD, RANK_LOCAL,
                 string_format(study->arena, "%zu bit%s", design->outputs.items[i].width,
                               plural(design->outputs.items[i].width)),
                 "");
    return true;
}

// Returns the place of the letter.
static Span study_with_letter(Study *study, const char *path, Span place) {
    Text text = {.arena = study->arena};
    text_append(&text, place.source->text, place.begin);
    text_add(&text, "_");
    text_append(&text, place.source->text + place.begin, place.source->length - place.begin);
    study_buffer(study, path, (Buffer){path, text.bytes, text.length}, true);
    study->occurrences.cursor = (Span){study->source, place.begin, place.begin + 1};
    study_names(study, NULL);
    return study->occurrences.cursor;
}

json_t *answer_completion(Request *request) {
    Arena *arena = request->arena;
    const Buffer buffer = buffer_of(arena, request->document);
    const Span place =
        request_place(request, source_from_bytes(arena, "", buffer.bytes, buffer.length));
    if (!place.source) return NULL;
    Study study = study_new(request->server, arena);
    const Span cursor = study_with_letter(&study, request->document->path, place);
    json_t *items = json_array();
    if (cursor.end > study.source->length ||
        highlight(arena, study.source)[cursor.begin] != HUE_PLAIN ||
        add_libraries(items, arena, cursor) || add_ports(items, &study, cursor))
        return items;
    const bool follows_dot =
        json_object_get(json_object_get(request->parameters, "context"), "triggerCharacter");
    if (follows_dot) return items; // of a range or a decimal
    StringSet offered = {0};
    add_names(items, &study, &offered);
    add_words(items, arena, &offered);
    return items;
}
