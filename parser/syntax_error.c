// Words a syntax error: what was expected, what was found, and the likely slip.
#include <string.h>

#include "parser/build.h"

enum { WIDEST_FOUND = 30 };

static bool is_among(const char *name, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!strcmp(names[i], name)) return true;
    return false;
}

bool expects(Expected expected, const char *name) {
    return is_among(name, expected.names, expected.count);
}

// Tokens that merely continue an expression or a program: listing them would bury the useful ones.
static bool only_continues(const char *name) {
    static const char *const names[] = {
        "'implies'", "'or'", "'and'", "'!='",  "'<'",   "'<='", "'>'",   "'>='", "'xor'", "'+'",
        "'-'",       "'*'",  "'/'",   "'div'", "'mod'", "'**'", "'(+)'", "'(+'", "'if'",  "'..'"};
    return is_among(name, names, COUNT_OF(names));
}

static const char *describe_expected(Arena *arena, Expected expected) {
    if (expects(expected, "'import'")) return "a declaration or a directive";
    if (expects(expected, "'reveal'")) return "a statement";
    if (expects(expected, "'skip'")) return "a program";
    if (expects(expected, "a number")) return "an expression";
    const bool in_expression = expects(expected, "'+'");
    const bool after_name = expects(expected, "'['") && expects(expected, "'('");
    StringVector useful = {0};
    for (size_t i = 0; i < expected.count; i++) {
        const char *name = expected.names[i];
        const bool bracket = !strcmp(name, "'['") || !strcmp(name, "'('");
        if ((!strcmp(name, "'.'") && expected.count > 1) || !strcmp(name, "a comma before a step"))
            continue;
        if (in_expression ? only_continues(name) || bracket || !strcmp(name, "'='")
                          : !strncmp(name, "'(+", 3) || (after_name && bracket))
            continue;
        PUSH(arena, useful, name);
    }
    Text text = {.arena = arena};
    for (size_t i = 0; i < useful.count; i++)
        text_join(&text, i + 1 == useful.count ? " or " : ", ", useful.items[i]);
    return text.length ? text_string(&text) : "an operator";
}

static bool starts_statement_or_item(int code) {
    static const int codes[] = {
        TOKEN_NAME,  TOKEN_SKIP,  TOKEN_REVEAL,     TOKEN_IF,
        TOKEN_FOR,   TOKEN_WHILE, TOKEN_TRUSTED,    TOKEN_VIS,
        TOKEN_HID,   TOKEN_CONST, TOKEN_TYPE,       TOKEN_AGENT,
        TOKEN_DEF,   TOKEN_PROC,  TOKEN_IMPORT,     TOKEN_ASSERT,
        TOKEN_CHECK, TOKEN_SHOW,  TOKEN_PRINT,      '{',
        '(',         0,           TOKEN_OPEN_BLOCK, TOKEN_OPEN_ATOMIC,
        TOKEN_WIRE,
    };
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        if (codes[i] == code) return true;
    return false;
}

static bool ends_sequence(int code) {
    return code == 0 || code == '}' || code == TOKEN_CLOSE_BLOCK || code == TOKEN_CLOSE_ATOMIC ||
           code == TOKEN_OD || code == TOKEN_FI || code == TOKEN_ASSERT || code == TOKEN_CHECK ||
           code == TOKEN_SHOW || code == TOKEN_PRINT || code == TOKEN_PROC || code == TOKEN_DEF;
}

// How other languages close a block.
static bool is_foreign_closer(Token token) {
    static const char *const names[] = {"end", "done", "endif", "endfor", "endwhile"};
    return token.code == TOKEN_NAME && is_among(token.node->text, names, COUNT_OF(names));
}

static const char *missing_closer(Expected expected) {
    static const char *const closers[] = {"'fi'", "'od'", "'}'", "']|'", "'>>'"};
    for (size_t i = 0; i < COUNT_OF(closers); i++)
        if (expects(expected, closers[i])) return closers[i];
    return NULL;
}

static const char *hint(const Parser *parser, Expected expected) {
    const int found = parser->token.code;
    const char first = parser->token.span.source->text[parser->token.span.begin];
    if (found == '=' && expects(expected, "':='")) return "; assignment is written ':='";
    if (found == TOKEN_ASSIGN && expects(expected, "'+'")) return "; is a ';' missing?";
    if (found == TOKEN_THEN && expects(expected, "'else'"))
        return "; is a ';' missing before 'if'?";
    if (found == '{' && expects(expected, "'then'")) return "; write 'if G then … fi'";
    if (found == '{' && expects(expected, "'do'")) return "; a loop's body is 'do … od'";

    if (!parser->token.node && first >= 'a' && first <= 'z' && expected.count <= 5 &&
        expects(expected, "a name"))
        return ", which is a reserved word";
    return "";
}

void report_syntax_error(Parser *parser, Expected expected) {
    const Token token = parser->token;
    const Span previous = parser->previous.span;
    const Span gap = {token.span.source, previous.end, previous.end};
    const char *closer = missing_closer(expected);
    const char *found = token.code
                            ? string_format(parser->arena, "'%s'",
                                            span_excerpt(parser->arena, token.span, WIDEST_FOUND))
                            : "the end of the text";
    const char *slip = describe_slip(parser, expected);
    if (slip)
        diagnose(parser->diagnostics, SEVERITY_ERROR, token.code ? token.span : gap, "%s", slip);
    else if (closer && ends_sequence(token.code))
        diagnose(parser->diagnostics, SEVERITY_ERROR, token.code ? token.span : gap,
                 "missing %s before %s%s", closer, found,
                 strcmp(closer, "'fi'") ? "" : "; each 'if' needs one, and 'elif' does not");
    else if (closer && is_foreign_closer(token))
        diagnose(parser->diagnostics, SEVERITY_ERROR, token.span, "write %s, not %s", closer,
                 found);
    else if (expects(expected, "';'") && !expects(expected, "'import'") &&
             starts_statement_or_item(token.code))
        diagnose(parser->diagnostics, SEVERITY_ERROR, gap, "missing ';' before %s", found);
    else
        diagnose(parser->diagnostics, SEVERITY_ERROR, token.code ? token.span : gap,
                 "expected %s, found %s%s", describe_expected(parser->arena, expected), found,
                 hint(parser, expected));
}
