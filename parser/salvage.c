// Keeps what it can of an item that has an error, so that an editor still knows its names.
//
// Bison hands over whatever lies on its stack at the error: a proc's parameters, the statements so
// far, the binders of the open loops. The rest of the item is parsed as statements, starting afresh
// wherever that fails. Items begin and end just where they do without salvage.
#include "base/limits.h"
#include "parser/build.h"

static bool salvages(const Parser *parser) {
    return parser->reader && parser->reader->salvages;
}

void salvage_note_token(Parser *parser) {
    Salvage *salvage = &parser->salvage;
    if (salvages(parser) && parser->token.code &&
        (salvage->tokens.count || parser->token.code != ';'))
        PUSH(parser->arena, salvage->tokens, parser->token);
}

void salvage_fragment(Parser *parser, Node *fragment) {
    if (salvages(parser) && fragment && fragment->depth <= LIMIT_NESTING)
        PUSH(parser->arena, parser->salvage.fragments, fragment);
}

Token salvage_token(Parser *parser) {
    const Token token = parser_next_token(parser);
    return token.code != TOKEN_START_STATEMENTS && starts_item(parser) ? (Token){0, token.span}
                                                                       : token;
}

void salvage_statements(Parser *parser) {
    const uint32_t first = parser->token.span.begin;
    if (salvages(parser)) {
        Diagnostics *shown = parser->diagnostics, muted = diagnostics_muted(parser->arena);
        parser->diagnostics = &muted;
        parser->start = TOKEN_START_STATEMENTS;
        parser->again = parser->salvage.is_resumed = true;
        sp_grammar_parse(parser);
        parser->salvage.is_resumed = parser->too_deep = false;
        parser->diagnostics = shown;
    }
    if (parser->token.span.begin == first) parser_next_token(parser);
}

static int order_fragments(const void *left, const void *right) {
    const Span a = (*(Node *const *)left)->span, b = (*(Node *const *)right)->span;
    return (a.begin > b.begin) - (a.begin < b.begin);
}

// A routine declares the name after its keyword, and a directive none. In anything else each name
// may be a new one, so that no later use of it is blamed.
static Node *names_declared(const Parser *parser, const Token *tokens, size_t count) {
    Node *names = node_new(parser->arena, NODE_LIST, tokens[0].span);
    const int first = tokens[0].code;
    if (first == TOKEN_ASSERT || first == TOKEN_CHECK || first == TOKEN_SHOW ||
        first == TOKEN_PRINT || first == TOKEN_RUN || first == TOKEN_IMPORT)
        return names;
    for (size_t i = 0; i < count && (i < 2 || (first != TOKEN_PROC && first != TOKEN_DEF)); i++)
        if (tokens[i].code == TOKEN_NAME) node_add(parser->arena, names, tokens[i].node);
    return names;
}

static Node *broken_item(Parser *parser, size_t count, Node *whole) {
    Arena *arena = parser->arena;
    const Salvage *salvage = &parser->salvage;
    const Token *tokens = salvage->tokens.items;
    const Span span = span_join(tokens[0].span, tokens[count - 1].span);
    Node *item = node_new(arena, NODE_BROKEN, span), *fragments = node_new(arena, NODE_LIST, span);
    sort_items(salvage->fragments.items, salvage->fragments.count, sizeof(Node *), order_fragments);
    for (size_t i = 0; i < salvage->fragments.count; i++)
        node_add(arena, fragments, salvage->fragments.items[i]);
    node_add(arena, item, names_declared(parser, tokens, count));
    node_add(arena, item, fragments);
    node_add(arena, item, whole && whole->depth <= LIMIT_NESTING ? whole : NULL);
    item->depth = 0; // or else the list of items could pass the limit
    item->text = tokens[0].code == TOKEN_PROC ? "proc" : tokens[0].code == TOKEN_DEF ? "def" : NULL;
    return item;
}

Node *salvage_item(Parser *parser, Node *item) {
    Salvage *salvage = &parser->salvage;
    if (!salvages(parser)) return item;
    const bool is_sound =
        item && (item->kind == NODE_IMPORT || parser->diagnostics->reports == salvage->reports);
    const bool has_next = !item && parser->token.code; // its first token has been noted
    const size_t count = salvage->tokens.count - has_next;
    Node *kept = is_sound ? item : count ? broken_item(parser, count, item) : NULL;
    salvage->tokens.count = salvage->fragments.count = 0;
    if (has_next) salvage_note_token(parser);
    return kept;
}
