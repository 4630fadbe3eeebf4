// What a declaration looks like, for a hover, a completion and the outline. All of it is read off
// the syntax.
#include <string.h>

#include "cli/lsp/server.h"
#include "lexer/highlight.h"

enum { WIDEST_HEADING = 300, MOST_COMMENT_LINES = 40 };

ShownKind declaration_kind(const Occurrence *declaration) {
    const Node *owner = declaration->owner;
    switch (owner->kind) {
    case NODE_CONST:
    case NODE_BINDER: return SHOWN_CONSTANT;
    case NODE_SET: return SHOWN_SYMBOL;
    case NODE_TYPE:
    case NODE_TYPE_PARAMETER: return SHOWN_TYPE;
    case NODE_AGENTS:
    case NODE_AGENT_PARAMETER: return SHOWN_AGENT;
    case NODE_DEF: return SHOWN_DEF;
    case NODE_PROC:
    case NODE_PROC_PARAMETER: return SHOWN_PROC;
    case NODE_BROKEN:
        return !owner->text ? SHOWN_VARIABLE : strcmp(owner->text, "def") ? SHOWN_PROC : SHOWN_DEF;
    default: return SHOWN_VARIABLE;
    }
}

static const char *excerpt(Arena *arena, Span span) {
    const char *text = span_excerpt(arena, span, WIDEST_HEADING);
    size_t length = strlen(text);
    while (length && (text[length - 1] == ' ' || text[length - 1] == ';')) length--;
    return string_format(arena, "%.*s", (int)length, text);
}

static const char *own_declarator(Arena *arena, const Node *list, const Node *name) {
    size_t at = 0;
    while (child(child(list, at), 0) != name) at++;
    return excerpt(arena, child(list, at)->span);
}

static Span up_to(const Node *node, uint32_t end) {
    return (Span){node->span.source, node->span.begin, end < node->span.end ? end : node->span.end};
}

const char *declaration_heading(Arena *arena, const Occurrence *declaration) {
    const Node *owner = declaration->owner, *name = declaration->name;
    switch (owner->kind) {
    case NODE_VARIABLES:
        return string_format(arena, "%s %s: %s", excerpt(arena, child(owner, 0)->span),
                             own_declarator(arena, child(owner, 1), name),
                             excerpt(arena, child(owner, 2)->span));
    case NODE_AGENTS: return string_format(arena, "agent %s", own_declarator(arena, owner, name));
    case NODE_PROC: return excerpt(arena, up_to(owner, child(owner, 2)->span.begin));
    case NODE_SET: return string_format(arena, "%s in %s", name->text, excerpt(arena, owner->span));
    case NODE_BROKEN: return excerpt(arena, up_to(owner, span_line(name->span).end));
    default: return excerpt(arena, owner->span);
    }
}

// Where the comment that ends the line begins; the line's end if there is none.
static uint32_t start_of_comment(Span line, const uint8_t *hues) {
    uint32_t start = line.end;
    for (uint32_t at = line.end; at-- > line.begin;) {
        if (line.source->text[at] == ' ' || line.source->text[at] == '\t') continue;
        if (hues[at] != HUE_COMMENT) break;
        start = at;
    }
    return start;
}

static uint32_t first_mark(Span line) {
    return line.begin + (uint32_t)strspn(line.source->text + line.begin, " \t");
}

static bool is_all_comment(Span line, const uint8_t *hues) {
    return first_mark(line) < line.end && start_of_comment(line, hues) == first_mark(line);
}

static Span line_above(Span line) {
    return span_line((Span){line.source, line.begin - 1, line.begin - 1});
}

static void add_comment(Text *text, Span line, uint32_t begin) {
    if (begin >= line.end) return;
    for (uint32_t at = begin; at < line.end;) {
        const uint32_t tab = at + (uint32_t)strcspn(line.source->text + at, "\t\n");
        text_add_printable(text, line.source->text + at, tab - at);
        text_add(text, tab < line.end ? " " : "");
        at = tab + 1;
    }
    text_add(text, "\n");
}

const char *declaration_comment(Arena *arena, const Occurrence *declaration, const uint8_t *hues) {
    const Node *owner = declaration->owner;
    const Span line = span_line(owner->span);
    Text text = {.arena = arena};
    if (first_mark(line) != owner->span.begin) return "";
    Span above = line;
    for (size_t count = 0;
         count < MOST_COMMENT_LINES && above.begin && is_all_comment(line_above(above), hues);
         count++)
        above = line_above(above);
    for (; above.begin < line.begin;
         above = span_line((Span){line.source, above.end + 1, above.end + 1}))
        add_comment(&text, above, first_mark(above));
    const Span own = span_line(declaration->name->span);
    add_comment(&text, own, start_of_comment(own, hues));
    return text_string(&text);
}
