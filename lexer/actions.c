// Turns matched text into nodes, and words the errors that the scanner can see by itself.
#include "lexer/actions.h"

#include <ctype.h>
#include <string.h>

#include "base/budget.h"
#include "parser/grammar.h"

enum { CURLY_APOSTROPHE = 0x2019, PRIME = 0x2032, REPLACEMENT = 0xfffd };

void scan_advance(Lexer *lexer, size_t length) {
    budget_tick(1);
    lexer->token.span.begin = lexer->token.span.end;
    lexer->token.span.end += (uint32_t)length;
    lexer->token.node = NULL;
}

// Takes the first character off `rest`.
static uint32_t take_character(Span *rest) {
    uint32_t character = 0;
    const size_t size =
        utf8_decode(rest->source->text + rest->begin, rest->end - rest->begin, &character);
    rest->begin += size ? (uint32_t)size : 1;
    return character;
}

static void make_node(Lexer *lexer, NodeKind kind, const char *text) {
    lexer->token.node = node_new(lexer->arena, kind, lexer->token.span);
    lexer->token.node->text = text;
}

void scan_name(Lexer *lexer) {
    Text text = {.arena = lexer->arena};
    for (Span rest = lexer->token.span; rest.begin < rest.end;) {
        const uint32_t character = take_character(&rest);
        const bool is_prime = character == CURLY_APOSTROPHE || character == PRIME;
        text_add_code_point(&text, is_prime ? '\'' : character);
    }
    make_node(lexer, NODE_NAME, text_string(&text));
}

void scan_number(Lexer *lexer) {
    make_node(lexer, NODE_NUMBER, span_text(lexer->arena, lexer->token.span));
}

void scan_string(Lexer *lexer) {
    Text text = {.arena = lexer->arena};
    Span rest = lexer->token.span;
    take_character(&rest);
    for (uint32_t character = take_character(&rest); rest.begin < rest.end;
         character = take_character(&rest)) {
        const char next = rest.source->text[rest.begin];
        if (character == '\\' && (next == '"' || next == '\\')) character = take_character(&rest);
        text_add_code_point(&text, character ? character : REPLACEMENT);
    }
    make_node(lexer, NODE_STRING, text_string(&text));
}

// Such a character can make an editor show code as comment, or comment as code.
static bool disguises_text(uint32_t character) {
    return (character >= 0x2028 && character <= 0x202e) ||
           (character >= 0x2066 && character <= 0x2069) || character == 0x85;
}

// After an operand on its line, and holding only a number or a statement's end: `x // 2`.
static bool looks_like_division(const Lexer *lexer, const char *comment) {
    const Span span = lexer->token.span;
    const int previous = lexer->previous;
    if ((previous != TOKEN_NAME && previous != TOKEN_NUMBER && previous != ')' &&
         previous != ']') ||
        lexer->previous_end <= span_line(span).begin)
        return false;
    const char *rest = comment + 2 + strspn(comment + 2, " \t");
    if (isdigit((unsigned char)*rest)) return !rest[strspn(rest, "0123456789 \t+-*();}")];
    const size_t word = strcspn(rest, " \t;");
    return word && rest[word] == ';' && !rest[word + strspn(rest + word, "; \t")];
}

static void check_for_lost_code(Lexer *lexer) {
    const Span span = lexer->token.span;
    const char *comment = span_text(lexer->arena, span), *inner = strstr(comment + 2, "/*");
    if (comment[1] == '/' && looks_like_division(lexer, comment))
        advise(lexer->diagnostics, span,
               "'//' starts a comment; to divide and round down, write 'div'");
    if (comment[1] == '*' && inner && inner[2] != '/') {
        const uint32_t at = span.begin + (uint32_t)(inner - comment);
        advise(lexer->diagnostics, (Span){span.source, at, at + 2},
               "'/*' inside the comment that starts on line %zu; is a '*/' missing there?",
               span_start(span).line);
    }
}

bool scan_percent(Lexer *lexer) {
    const Span span = lexer->token.span;
    const char *rest = span.source->text + span.end;
    const bool is_percentage = lexer->previous == TOKEN_NUMBER &&
                               lexer->previous_end == span.begin &&
                               strchr(")]},;\n", rest[strspn(rest, " \t")]);
    if (is_percentage)
        scan_error(lexer, "there are no percentages; write 50% as '0.5' or '50/100'");
    else
        scan_foreign(lexer, "'mod'");
    return !is_percentage;
}

void scan_hash(Lexer *lexer) {
    const char *word = lexer->token.span.source->text + lexer->token.span.begin + 1;
    scan_error(lexer, !strncmp(word, "define ", 7)
                          ? "there is no '#define'; write 'const N = 3;' or 'def f(x) = E;'"
                      : !strncmp(word, "include", 7)
                          ? "there is no '#include'; write 'import \"file.sp\";'"
                          : "comments start with '//', not '#'");
}

// In `A -> B: m` only agents stand before the colon. The rest of it would not parse either.
int scan_arrow(Lexer *lexer) {
    const char *rest = lexer->token.span.source->text + lexer->token.span.end;
    const char *stop = rest + strcspn(rest, ":;=()\n");
    if (*stop == ':' && stop[1] != '=' && strncmp(stop, ":in", 3) != 0) {
        scan_error(lexer, "there are no arrows for messages; " HOW_TO_SEND);
        return TOKEN_SP_GRAMMAR_error;
    }
    scan_foreign(lexer, "'implies'");
    return TOKEN_IMPLIES;
}

void scan_comment(Lexer *lexer) {
    check_for_lost_code(lexer);
    for (Span rest = lexer->token.span; rest.begin < rest.end;) {
        const uint32_t begin = rest.begin, character = take_character(&rest);
        if (!disguises_text(character)) continue;
        diagnose(lexer->diagnostics, SEVERITY_WARNING, (Span){rest.source, begin, rest.begin},
                 "U+%04X (%s) in a comment can change how the code around it looks", character,
                 invisible_name(character));
        return;
    }
}

void scan_error(Lexer *lexer, const char *message) {
    diagnose(lexer->diagnostics, SEVERITY_ERROR, lexer->token.span, "%s", message);
}

void scan_foreign(Lexer *lexer, const char *ours) {
    diagnose(lexer->diagnostics, SEVERITY_ERROR, lexer->token.span,
             "'%s' is not an operator here; write %s", span_text(lexer->arena, lexer->token.span),
             ours);
}

void scan_stray(Lexer *lexer) {
    Span rest = lexer->token.span;
    const uint32_t character = take_character(&rest);
    const char *name = invisible_name(character);
    if (name)
        diagnose(lexer->diagnostics, SEVERITY_ERROR, lexer->token.span,
                 "invisible character U+%04X (%s) in code; delete it", character, name);
    else
        diagnose(lexer->diagnostics, SEVERITY_ERROR, lexer->token.span,
                 "unexpected character '%s' (U+%04X)", span_text(lexer->arena, lexer->token.span),
                 character);
}
