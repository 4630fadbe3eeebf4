// Names that are tokens only in their place, so that no word has to be reserved for them.
//
// A measure takes programs, so the grammar must know one when it sees it. A name is a measure only
// in the formula of a `check` or `print`, before a '(' and outside any other measure.
#include "ast/measures.h"
#include "parser/build.h"
#include "parser/grammar.h"
#include <string.h>

static bool opens_arguments(Span name) {
    const char *rest = name.source->text + name.end;
    // Bytes above ASCII can only be typographic spaces here.
    while (*rest && (strchr(" \t\n\f\v", *rest) || (unsigned char)*rest == 0xc2 ||
                     !starts_character(*rest) || !strncmp(rest, "\xe2\x80", 2) ||
                     !strncmp(rest, "\xe2\x81", 2) || !strncmp(rest, "\xe3\x80", 2)))
        rest++;
    return rest[0] == '(' && rest[1] != '+';
}

// No other item begins with a name.
static bool is_between_items(const Parser *parser) {
    const Context *context = &parser->context;
    const int previous = parser->previous.code;
    const bool ends_block =
        previous == '}' || previous == TOKEN_CLOSE_BLOCK || previous == TOKEN_CLOSE_ATOMIC;
    return parser->reader && !context->depth &&
           (!previous || previous == ';' || (ends_block && context->directive == TOKEN_PROC));
}

static void note_claimed(Parser *parser) {
    const Token token = parser->token;
    const int previous = parser->previous.code;
    if (parser->context.directive != TOKEN_ASSERT || parser->context.depth ||
        (previous != TOKEN_ASSERT && previous != ':' && previous != TOKEN_NOT))
        return;
    parser->context.asserts_a_program =
        token.code == TOKEN_SKIP || token.code == '{' ||
        (token.code == TOKEN_NAME && parser->reader &&
         string_set_has(&parser->reader->procs, token.node->text, strlen(token.node->text)));
}

// No statement begins with two names.
static bool declares_wires(Parser *parser) {
    const int previous = parser->previous.code;
    const bool starts_statement = previous == ';' || previous == '{' ||
                                  previous == TOKEN_OPEN_BLOCK || previous == TOKEN_OPEN_ATOMIC ||
                                  previous == TOKEN_THEN || previous == TOKEN_ELSE ||
                                  previous == TOKEN_DO;
    return (parser->context.depth ? starts_statement : is_between_items(parser)) &&
           parser_peek(parser).code == TOKEN_NAME;
}

// Verilog reserves other words than spc does: `in` is a common name for a port.
static void classify_word(Parser *parser) {
    Token *token = &parser->token;
    const char first = token->span.source->text[token->span.begin];
    const int previous = parser->previous.code;
    if (token->node || !token->code || first < 'a' || first > 'z') return;
    const bool starts_argument =
        parser->context.parentheses & 1 && (previous == '(' || previous == ',');
    if (previous != '.' && !(starts_argument && parser_peek(parser).code == ':')) return;
    token->code = TOKEN_NAME;
    token->node = node_new(parser->arena, NODE_NAME, token->span);
    token->node->text = span_text(parser->arena, token->span);
}

static void classify_name(Parser *parser) {
    Context *context = &parser->context;
    Token *token = &parser->token;
    const char *name = token->node->text;
    if (!strcmp(name, "run") && is_between_items(parser)) token->code = TOKEN_RUN;
    if (!strcmp(name, "wire") && declares_wires(parser)) token->code = TOKEN_WIRE;
    if (context->directive == TOKEN_ASSERT && !context->depth && context->after_operand &&
        !strcmp(name, "within"))
        token->code = TOKEN_WITHIN;
    const bool is_asserted = context->directive == TOKEN_ASSERT && !context->depth;
    if ((!context->in_formula && !is_asserted) || context->measure_depth) return;
    MeasureKind kind;
    if (!opens_arguments(token->span)) return;
    context->callee = token->node;
    if (!measure_named(name, &kind)) return;
    const bool is_declared =
        parser->reader && string_set_has(&parser->reader->routines, name, strlen(name));
    context->asserts_a_measure |= is_asserted && !is_declared;
    if (is_asserted || (is_declared && !measure_traits(kind)->is_reserved)) return;
    token->code = measure_traits(kind)->most_programs > 1 ? TOKEN_PAIR_MEASURE : TOKEN_MEASURE;
    context->measure_depth = context->depth + 1;
}

static void close_bracket(Context *context) {
    context->after_operand = !context->depth || context->depth != context->bias_depth;
    if (context->depth == context->measure_depth) context->measure_depth = 0;
    if (context->depth == context->bias_depth) context->bias_depth = 0;
    context->depth -= context->depth > 0;
    context->parentheses >>= 1;
}

// No secret begins as a block does, so one after the program of a `show` is its step.
static void classify_comma(Parser *parser) {
    Context *context = &parser->context;
    const int code = parser->token.code;
    if (context->directive != TOKEN_SHOW || context->depth || context->is_past_program) return;
    context->is_past_program = code == ',' || code == TOKEN_FOR;
    const int next = code == ',' ? parser_peek(parser).code : 0;
    if (next == '{' || next == TOKEN_SKIP || next == TOKEN_OPEN_BLOCK || next == TOKEN_OPEN_ATOMIC)
        parser->token.code = TOKEN_BEFORE_STEP;
}

void classify_token(Parser *parser) {
    Context *context = &parser->context;
    classify_word(parser);
    if (parser->token.code == TOKEN_NAME) classify_name(parser);
    classify_comma(parser);
    note_claimed(parser);
    const int code = parser->token.code;
    context->after_operand = code == TOKEN_NAME || code == TOKEN_NUMBER || code == TOKEN_SKIP ||
                             code == TOKEN_ALONE || code == TOKEN_TRUE || code == TOKEN_FALSE;
    switch (code) {
    case TOKEN_BIAS:
        if (!context->depth++) context->bias_depth = 1;
        context->parentheses <<= 1;
        break;
    case '(':
    case '[':
    case '{':
    case TOKEN_OPEN_BLOCK:
    case TOKEN_OPEN_ATOMIC:
        context->depth++;
        context->parentheses = context->parentheses << 1 | (code == '(');
        break;
    case ')':
    case ']':
    case '}':
    case TOKEN_CLOSE_BLOCK:
    case TOKEN_CLOSE_ATOMIC: close_bracket(context); break;
    case TOKEN_ASSUMING:
    case TOKEN_GIVEN: context->in_formula = false; break;
    case ';':
        if (!context->depth) *context = (Context){0};
        break;
    case TOKEN_CHECK:
    case TOKEN_PRINT:
    case TOKEN_ASSERT:
    case TOKEN_SHOW:
    case TOKEN_RUN:
    case TOKEN_VIS:
    case TOKEN_HID:
    case TOKEN_WIRE:
    case TOKEN_DEF:
    case TOKEN_PROC:
        if (!context->depth)
            *context = (Context){code, .in_formula = code == TOKEN_CHECK || code == TOKEN_PRINT};
        break;
    default: break;
    }
}
