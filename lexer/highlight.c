// Runs the scanner over a source. What it passes over, but for blanks, is comment.
#include "lexer/highlight.h"

#include <ctype.h>
#include <string.h>

#include "lexer/lexer.h"
#include "parser/grammar.h"

static Hue hue_of(Token token) {
    const char *text = token.span.source->text + token.span.begin;
    switch (token.code) {
    case TOKEN_NUMBER:
    case TOKEN_TRUE:
    case TOKEN_FALSE: return HUE_NUMBER;
    case TOKEN_STRING: return HUE_STRING;
    case TOKEN_NAME:
        return !strcmp(token.node->text, "run") && span_line(token.span).begin == token.span.begin
                   ? HUE_WORD
                   : HUE_PLAIN;
    case TOKEN_REFINED_BY:
    case TOKEN_STRICTLY_REFINED_BY: return HUE_WORD;
    default: return islower((unsigned char)*text) ? HUE_WORD : HUE_PLAIN;
    }
}

const uint8_t *highlight(Arena *arena, const Source *source) {
    uint8_t *hues = NEW_ARRAY(arena, uint8_t, source->length + 1);
    Arena *scratch = arena_new();
    Lexer lexer;
    lexer_open(&lexer, scratch, &(Diagnostics){.arena = scratch}, source);
    for (size_t done = 0; done < source->length;) {
        const Token token = lexer_next(&lexer);
        const size_t begin = token.code ? token.span.begin : source->length;
        done += strspn(source->text + done, " \t\n");
        if (done < begin) memset(hues + done, HUE_COMMENT, begin - done);
        if (!token.code) break;
        memset(hues + begin, (int)hue_of(token), token.span.end - begin);
        done = token.span.end;
    }
    lexer_close(&lexer);
    arena_free(scratch);
    return hues;
}
