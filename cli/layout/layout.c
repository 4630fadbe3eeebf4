// Parses a source, runs the passes over its pieces and writes them out. Then it reads the result
// again, and lets it go only if the tokens, comments, lines, tree and warnings are the same.
#include "cli/layout/layout.h"

#include <string.h>

#include "ast/measures.h"
#include "base/budget.h"
#include "base/limits.h"
#include "cli/layout/page.h"
#include "lexer/lexer.h"
#include "parser/grammar.h"
#include "parser/parse.h"

typedef struct {
    Reader reader;
    Arena *arena;
    Node *items;
    Diagnostics diagnostics;
    bool imports_a_file;
} Parse;

static void take_item(Reader *reader, const Node *item) {
    Parse *parse = (Parse *)reader;
    node_add(parse->arena, parse->items, (Node *)item);
    parse->imports_a_file |= item->kind == NODE_IMPORT && child(item, 0)->kind == NODE_STRING;
}

// Takes the `imported` names for defs or procs, and so not for measures.
static Parse parse_alone(Arena *arena, const Source *source, StringVector imported) {
    Parse parse = {.reader.take = take_item,
                   .arena = arena,
                   .items = node_new(arena, NODE_LIST, (Span){source, 0, 0}),
                   .diagnostics.arena = arena};
    for (size_t i = 0; i < imported.count; i++)
        string_set_keep(arena, &parse.reader.routines, imported.items[i]);
    parse_items(arena, &parse.diagnostics, source, &parse.reader);
    return parse;
}

// The last name before the first error that was read as a measure, though an import may shadow it.
static const char *doubtful_measure(const Parse *parse, const Source *source) {
    Diagnostic *const *error = parse->diagnostics.list.items;
    while ((*error)->severity == SEVERITY_WARNING) error++;
    const char *doubtful = NULL;
    Lexer lexer;
    lexer_open(&lexer, parse->arena, &(Diagnostics){.arena = parse->arena}, source);
    for (Token token = lexer_next(&lexer); token.code && token.span.begin < (*error)->span.begin;
         token = lexer_next(&lexer)) {
        const char *name = token.code == TOKEN_NAME ? token.node->text : NULL;
        MeasureKind kind;
        if (name && measure_named(name, &kind) && !measure_traits(kind)->is_reserved &&
            !string_set_has(&parse->reader.routines, name, strlen(name)))
            doubtful = name;
    }
    lexer_close(&lexer);
    return doubtful;
}

// A def in another file may have the name of a measure, and its calls then parse in another way.
// So each such name that may have caused an error is added to `imported`, for another try.
// The result is in a new arena, which the caller frees.
static Parse parse_somehow(Arena *arena, const Source *source, StringVector *imported) {
    for (Arena *attempt = arena_new();; arena_reset(attempt)) {
        const Parse parse = parse_alone(attempt, source, *imported);
        const char *name = parse.diagnostics.reports && parse.imports_a_file
                               ? doubtful_measure(&parse, source)
                               : NULL;
        if (!name) return parse;
        PUSH(arena, *imported, string_copy(arena, name));
    }
}

static void pass_on_errors(Diagnostics *diagnostics, const Diagnostics *found) {
    for (size_t i = 0; i < found->list.count; i++) {
        const Diagnostic *error = found->list.items[i];
        if (error->severity == SEVERITY_WARNING) continue;
        Diagnostic *copy =
            diagnose(diagnostics, error->severity, error->span, "%s", error->message);
        // The last note of a full list says so, and the copy has got its own.
        const bool has_last_note = copy && copy->notes.count;
        for (size_t k = 0; !has_last_note && k < error->notes.count; k++)
            diagnostic_note(diagnostics, copy, error->notes.items[k].span, "%s",
                            error->notes.items[k].message);
    }
}

// Deep indentation can multiply the size of a file, so that is worked out first.
static bool write_page(Text *text, const Page *page) {
    uint64_t length = 1;
    for (size_t i = 0; i < page->pieces.count; i++) {
        const Piece *piece = &page->pieces.items[i];
        length += (uint64_t)piece->breaks + piece->spaces + piece->end - piece->begin;
    }
    if (length > LIMIT_SOURCE_BYTES && length > page->source->length) return false;
    for (size_t i = 0; i < page->pieces.count; i++) {
        const Piece *piece = &page->pieces.items[i];
        budget_tick(1);
        text_repeat(text, "\n", piece->breaks);
        text_repeat(text, " ", piece->spaces);
        text_append(text, page->source->text + piece->begin, piece->end - piece->begin);
    }
    if (page->pieces.count) text_add(text, "\n");
    return true;
}

static bool same_pieces(const Page *old, const Page *new) {
    if (old->pieces.count != new->pieces.count) return false;
    for (size_t i = 0; i < old->pieces.count; i++) {
        const Piece *a = &old->pieces.items[i], *b = &new->pieces.items[i];
        if (a->code != b->code || a->breaks != b->breaks ||
            a->end - a->begin != b->end - b->begin ||
            memcmp(old->source->text + a->begin, new->source->text + b->begin, a->end - a->begin) !=
                0)
            return false;
    }
    return true;
}

static bool same_trees(const Node *a, const Node *b) {
    if (!a || !b) return a == b;
    if (a->kind != b->kind || a->parenthesised != b->parenthesised ||
        child_count(a) != child_count(b) || (a->text && strcmp(a->text, b->text) != 0))
        return false;
    for (size_t i = 0; i < child_count(a); i++)
        if (!same_trees(child(a, i), child(b, i))) return false;
    return true;
}

static bool reads_the_same(const Text *text, const Page *page, const Parse *parse,
                           StringVector imported) {
    const Source *result = source_from_bytes(page->arena, "", text_string(text), text->length);
    Arena *scratch = arena_new();
    const Parse again = parse_alone(scratch, result, imported);
    bool is_same = !again.diagnostics.reports &&
                   again.diagnostics.remarks == parse->diagnostics.remarks &&
                   same_trees(parse->items, again.items);
    arena_reset(scratch);
    if (is_same) {
        const Page pieces = scan_page(scratch, result);
        is_same = same_pieces(page, &pieces);
    }
    arena_free(scratch);
    return is_same;
}

void report_outgrown(Diagnostics *diagnostics) {
    diagnose(diagnostics, SEVERITY_LIMIT, (Span){0},
             "the file would be too large once it is laid out: the limit is %d MiB",
             LIMIT_SOURCE_BYTES >> 20);
}

static Page arrange(Arena *arena, const Source *source, const Node *items) {
    Page page = scan_page(arena, source);
    assign_roles(&page, items);
    space_pieces(&page);
    pad_tables(&page);
    indent_lines(&page);
    align_comments(&page);
    return page;
}

bool lay_out_text(Text *text, Diagnostics *diagnostics, const Source *source) {
    const size_t reports = diagnostics->reports;
    Arena *scratch = arena_new();
    StringVector imported = {0};
    const Parse parse = parse_somehow(scratch, source, &imported);
    if (parse.diagnostics.reports) {
        const Parse first =
            imported.count ? parse_alone(scratch, source, (StringVector){0}) : parse;
        pass_on_errors(diagnostics, &first.diagnostics);
    } else {
        const Page page = arrange(scratch, source, parse.items);
        if (!write_page(text, &page))
            report_outgrown(diagnostics);
        else if (!reads_the_same(text, &page, &parse, imported))
            diagnose(diagnostics, SEVERITY_ERROR, (Span){0},
                     "internal error: the new layout would read differently; this is a bug in spc, "
                     "so please report it with this file");
    }
    arena_free(parse.arena);
    arena_free(scratch);
    return diagnostics->reports == reports;
}

const char *lay_out(Arena *arena, Diagnostics *diagnostics, const Source *source) {
    const uint32_t nul = (uint32_t)strlen(source->text);
    Text text = {.arena = arena};
    if (!lay_out_text(&text, diagnostics, source)) return NULL;
    if (nul == source->length) return text_string(&text);
    diagnose(diagnostics, SEVERITY_ERROR, (Span){source, nul, nul + 1},
             "only 'spc --fmt' can lay out a file that holds a NUL character");
    return NULL;
}
