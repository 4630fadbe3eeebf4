// Drives bison over the scanner, and starts again at the next declaration after an error.
#include "parser/parse.h"

#include "base/limits.h"
#include "parser/build.h"
#include <string.h>

Token parser_peek(Parser *parser) {
    if (!parser->has_ahead) parser->ahead = lexer_next(&parser->lexer);
    parser->has_ahead = true;
    return parser->ahead;
}

Token parser_next_token(Parser *parser) {
    if (parser->start) {
        const Token start = {.code = parser->start, .span = parser->token.span};
        parser->start = 0;
        return start;
    }
    if (!parser->again) {
        parser->earlier = parser->previous;
        parser->previous = parser->token;
        parser->token = parser_peek(parser);
        parser->has_ahead = false;
        classify_token(parser);
        salvage_note_token(parser);
    }
    parser->again = false;
    return parser->token;
}

void parser_add_item(Parser *parser, Node *item) {
    Reader *reader = parser->reader;
    item = salvage_item(parser, item);
    if (!item) return;
    build_append(parser, parser->items, item, item->span);
    if (!reader) return;
    const char *name =
        item->kind == NODE_DEF || item->kind == NODE_PROC ? child(item, 0)->text : NULL;
    if (name) string_set_add(parser->arena, &reader->routines, name, strlen(name));
    if (name && item->kind == NODE_PROC)
        string_set_add(parser->arena, &reader->procs, name, strlen(name));
    if (reader->take) reader->take(reader, item);
    parser->salvage.reports = parser->diagnostics->reports;
}

// Words that can also stand in a proc count only in the first column.
bool starts_item(const Parser *parser) {
    const Token token = parser->token;
    const bool is_first = span_line(token.span).begin == token.span.begin;
    switch (token.code) {
    case TOKEN_IMPORT:
    case TOKEN_RUN: return true;
    case TOKEN_ASSERT:
    case TOKEN_CHECK:
    case TOKEN_SHOW:
    case TOKEN_PRINT:
    case TOKEN_PROC:
    case TOKEN_DEF: return is_first || !parser->context.depth;
    case TOKEN_AGENT:
    case TOKEN_CONST:
    case TOKEN_TYPE:
    case TOKEN_VIS:
    case TOKEN_WIRE:
    case TOKEN_HID: return is_first;
    default: return false;
    }
}

// Returns false if no item is left to try.
static bool skip_to_next_item(Parser *parser) {
    if (parser->too_deep || parser->diagnostics->errors >= LIMIT_ERRORS) return false;
    // The token that caused the error may be a reserved word misused within a line.
    const bool same_line = span_line(parser->token.span).begin < parser->previous.span.end;
    if (same_line && parser->token.code) parser_next_token(parser);
    while (parser->token.code && !starts_item(parser)) salvage_statements(parser);
    parser_add_item(parser, NULL);
    parser->context = (Context){0};
    classify_token(parser);
    parser->again = true;
    return parser->token.code != 0;
}

static const Node *parse(Arena *arena, Diagnostics *diagnostics, const Source *source, int start,
                         Reader *reader) {
    Parser parser = {
        .reader = reader, .arena = arena, .diagnostics = diagnostics, .token.span.source = source};
    parser.items = node_new(arena, NODE_LIST, parser.token.span);
    parser.salvage.reports = diagnostics->reports;
    lexer_open(&parser.lexer, arena, diagnostics, source);
    do {
        parser.start = start;
    } while (sp_grammar_parse(&parser) && start == TOKEN_START_FILE && skip_to_next_item(&parser));
    lexer_close(&parser.lexer);
    return parser.items;
}

const Node *parse_file(Arena *arena, Diagnostics *diagnostics, const Source *source) {
    return parse(arena, diagnostics, source, TOKEN_START_FILE, &(Reader){0});
}

void parse_items(Arena *arena, Diagnostics *diagnostics, const Source *source, Reader *reader) {
    parse(arena, diagnostics, source, TOKEN_START_FILE, reader);
}

const Node *parse_value(Arena *arena, Diagnostics *diagnostics, const Source *source) {
    const size_t reports = diagnostics->reports;
    const Node *items = parse(arena, diagnostics, source, TOKEN_START_VALUE, NULL);
    return diagnostics->reports == reports ? child(items, 0) : NULL;
}
