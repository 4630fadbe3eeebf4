// Runs the scanner over a source, and finds the comments in what it passes over.
#include <string.h>

#include "cli/layout/page.h"
#include "lexer/lexer.h"

enum { TAB_WIDTH = 8 };

typedef struct {
    Page page;
    uint32_t done, column; // the end of the last piece
} Scan;

static uint32_t column_past(const char *text, uint32_t begin, uint32_t end, uint32_t column) {
    for (uint32_t at = begin; at < end; at++)
        column = text[at] == '\n'   ? 0
                 : text[at] == '\t' ? column + TAB_WIDTH - column % TAB_WIDTH
                                    : column + starts_character(text[at]);
    return column;
}

uint32_t column_after(const Page *page, const Piece *piece, uint32_t column) {
    return column_past(page->source->text, piece->begin, piece->end, column);
}

bool spans_lines(const Page *page, const Piece *piece) {
    return memchr(page->source->text + piece->begin, '\n', piece->end - piece->begin);
}

static void add_piece(Scan *scan, uint32_t begin, uint32_t end, int code) {
    const char *text = scan->page.source->text;
    Piece piece = {begin, end, .code = (uint16_t)code, .role = code ? ROLE_PLAIN : ROLE_COMMENT};
    for (uint32_t at = scan->done; at < begin; at++) piece.breaks += text[at] == '\n';
    piece.old_column = column_past(text, scan->done, begin, scan->column);
    piece.old_gap = piece.old_column - (piece.breaks ? 0 : scan->column);
    PUSH(scan->page.arena, scan->page.pieces, piece);
    scan->done = end;
    scan->column = column_after(&scan->page, &piece, piece.old_column);
}

// A comment may hold a NUL, so no function for strings will do. One that runs to the end of its
// line leaves out the blanks there.
static uint32_t comment_end(const char *text, uint32_t begin, uint32_t limit) {
    uint32_t end = begin + 2;
    if (text[begin + 1] == '*') {
        while (end + 2 < limit && (text[end] != '*' || text[end + 1] != '/')) end++;
        return end + 2;
    }
    while (end < limit && text[end] != '\n') end++;
    while (text[end - 1] == ' ' || text[end - 1] == '\t') end--;
    return end;
}

// Between two tokens there are only blanks and comments, so a slash there starts a comment.
static void add_comments(Scan *scan, uint32_t limit) {
    const char *text = scan->page.source->text;
    for (const char *slash; (slash = memchr(text + scan->done, '/', limit - scan->done));) {
        const uint32_t begin = (uint32_t)(slash - text);
        add_piece(scan, begin, comment_end(text, begin, limit), 0);
    }
}

Page scan_page(Arena *arena, const Source *source) {
    // Room that is never touched costs less than the copies that a growing vector leaves behind.
    Scan scan = {
        {arena, source, {arena_alloc(arena, source->length, sizeof(Piece)), 0, source->length}}};
    Arena *scratch = arena_new();
    Lexer lexer;
    lexer_open(&lexer, scratch, &(Diagnostics){.arena = scratch}, source);
    for (Token token = lexer_next(&lexer); token.code; token = lexer_next(&lexer)) {
        add_comments(&scan, token.span.begin);
        add_piece(&scan, token.span.begin, token.span.end, token.code);
    }
    add_comments(&scan, (uint32_t)source->length);
    lexer_close(&lexer);
    arena_free(scratch);
    return scan.page;
}
