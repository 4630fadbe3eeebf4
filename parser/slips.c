// Syntax errors that come from the habits of other languages. Each message says what to write.
#include "parser/build.h"
#include "parser/grammar.h"
#include <string.h>

static bool on_one_line(const Parser *parser) {
    return span_line(parser->token.span).begin < parser->previous.span.end;
}

static const char *foreign_word(const Parser *parser, Expected expected) {
    const bool starts = expects(expected, "'reveal'") || expects(expected, "'import'");
    const Token word = starts ? parser->token : parser->previous;
    if (word.code == TOKEN_BOOL && starts) return "the type follows the name: 'hid z: bool'";
    if (word.code != TOKEN_NAME && !(word.code == TOKEN_VAR && starts)) return NULL;
    if (!starts && (!expects(expected, "':='") || !on_one_line(parser))) return NULL;
    const char *name = span_text(parser->arena, word.span), *advice = foreign_word_advice(name);
    return advice ? string_format(parser->arena, "there is no '%s' here; %s", name, advice) : NULL;
}

static const char *in_expression(const Parser *parser, Expected expected) {
    const int found = parser->token.code;
    const bool wants_operator = expects(expected, "'*'"),
               wants_operand = expects(expected, "a number");
    if ((found == TOKEN_OPEN_ATOMIC || found == TOKEN_CLOSE_ATOMIC) && wants_operator &&
        on_one_line(parser))
        return "there is no shift operator; write 'x * 2**k' or 'x div 2**k'";
    if (parser->previous.code == TOKEN_CLOSE_ATOMIC && found == TOKEN_NUMBER)
        return "'>>' closes an atomic block; for a shift write 'x div 2**k'";
    if (found == '~' && wants_operand)
        return "'~' compares programs; write 'not a', or for each bit of a word 'a xor (2**k - 1)'";
    if (found == ':' && wants_operator && expects(expected, "']'") && expects(expected, "'..'"))
        return "a slice is written with both its ends: 'x[0..1]' is x[0] and x[1]";
    if (found == TOKEN_NAME && wants_operator && !strcmp(parser->token.node->text, "to") &&
        !expects(expected, "'do'"))
        return "'reveal' shows a value to everyone; " HOW_TO_SEND;
    if (found == '.' && wants_operand) return "a decimal starts with a digit: write '0.5'";
    if (found == TOKEN_IN && wants_operator)
        return "there is no test with 'in'; write 'x = 1 or x = 2', or 'any(x = v for v in {1, "
               "2})'";
    if (found == TOKEN_IN && expects(expected, "':='")) return "a draw is written 'x :in {1, 2}'";
    if (found == TOKEN_IF && wants_operand) return "a conditional value is written '1 if a else 2'";
    if (found == '-' && expects(expected, "':='"))
        return "write the assignment in full: 'x := x - 1'";
    if (parser->previous.code == ',' && found && found < 128 && strchr(")]};:", found))
        return "nothing follows this comma; remove it";
    return NULL;
}

static const char *in_declaration(const Parser *parser, Expected expected) {
    const int found = parser->token.code, directive = parser->context.directive;
    if (found == '[' &&
        (parser->previous.code == TOKEN_BOOL || parser->previous.code == TOKEN_NUMBER))
        return "an array's size follows its name: 'hid h[3]: bool'";
    if ((found == TOKEN_ASSIGN || found == '=') && expects(expected, "':'") &&
        expects(expected, "'['") && expected.count == 3)
        return "a variable is declared with its type: 'hid k: 0..255 := a'";
    if (found == ':' && (directive == TOKEN_PROC || directive == TOKEN_DEF) &&
        expects(expected, "')'") && expected.count == 2)
        return "a parameter has no type: write 'x', or 'var x' to assign it";
    if (found == '{' && expects(expected, "'='") && expected.count <= 2)
        return "a def is one expression: write 'def f(x) = E;', or use a proc for statements";
    return NULL;
}

static bool is_relation(int code) {
    return code == TOKEN_REFINED_BY || code == TOKEN_STRICTLY_REFINED_BY || code == '~' ||
           code == TOKEN_REFINES;
}

static const char *in_directive(const Parser *parser, Expected expected) {
    const int found = parser->token.code;
    const Context *context = &parser->context;
    const bool wants_program = expects(expected, "'skip'") && !expects(expected, "'reveal'");
    const bool is_order = found == '<' || found == '>' || found == TOKEN_AT_MOST ||
                          found == TOKEN_AT_LEAST || found == TOKEN_UNEQUAL;
    const bool is_in_prior =
        parser->earlier.code == TOKEN_GIVEN && parser->previous.code == TOKEN_NAME;
    if (is_in_prior && (is_order || found == '=' || found == '['))
        return "'given' takes a program, as in 'given { a := 1 }'; for a condition write "
               "'assuming a = 1'";
    if (context->asserts_a_program && !context->depth && is_order && expects(expected, "'[='"))
        return found == TOKEN_UNEQUAL ? "that two programs differ is 'assert not S = I'"
                                      : "programs are compared with '[=', the specification first: "
                                        "'assert S [= I'";
    if (context->asserts_a_measure ||
        (context->directive == TOKEN_ASSERT && !context->depth &&
         ((wants_program && found == TOKEN_NUMBER) || (is_order && expects(expected, "'[='")))))
        return "'assert' compares programs; compare numbers and measures with 'check', as in "
               "'check bayes(P) <= 1/2'";
    if (context->in_formula && !context->measure_depth &&
        (is_relation(found) || (found == TOKEN_SKIP && expects(expected, "a number"))))
        return "'check' takes a condition on numbers; compare programs with 'assert S [= I'";
    if (context->depth && context->directive == TOKEN_PROC &&
        (is_relation(found) ||
         (parser->previous.code == TOKEN_ASSERT && (found == TOKEN_SKIP || found == TOKEN_LOCAL))))
        return "an assertion about programs stands outside any proc; is a '}' missing above?";
    if (wants_program &&
        (found == TOKEN_REVEAL || found == TOKEN_IF || found == TOKEN_WHILE || found == TOKEN_HID))
        return "a statement needs braces to be a program: '{ reveal h }'";
    if (found == TOKEN_ASSIGN && !context->depth && context->directive == TOKEN_ASSERT)
        return "a statement needs braces to be a program: '{ x := 1 }'";
    if ((found == TOKEN_PRINT || found == TOKEN_SHOW || found == TOKEN_CHECK) && context->depth &&
        expects(expected, "'reveal'") &&
        span_line(parser->token.span).begin < parser->token.span.begin)
        return "'print', 'show' and 'check' stand outside any proc, as in 'print expect(P, x)'; "
               "inside one, write 'reveal x' or 'assert G'";
    if (context->depth && expects(expected, "':='") && found == TOKEN_NAME &&
        parser->previous.code == TOKEN_NAME && !strcmp(parser->previous.node->text, "run"))
        return "'run' stands outside any proc; inside one, call a proc by its name alone";
    return NULL;
}

// Only a measure takes a program, so a call that is given one may be meant for a measure.
static const char *in_measure(const Parser *parser, Expected expected) {
    const Node *callee = parser->context.callee;
    const int found = parser->token.code;
    (void)expected;
    if (!callee || !parser->context.in_formula || parser->context.measure_depth ||
        (found != TOKEN_REVEAL && found != TOKEN_SKIP && found != TOKEN_ASSIGN &&
         found != TOKEN_HID))
        return NULL;
    const char *advice = foreign_word_advice(callee->text);
    return string_format(parser->arena, "'%s' is not a measure, so it takes no program; %s",
                         callee->text, advice ? advice : "try 'bayes', 'shannon' or 'prob'");
}

const char *describe_slip(const Parser *parser, Expected expected) {
    const char *(*const finders[])(const Parser *, Expected) = {
        foreign_word, in_measure, in_expression, in_declaration, in_directive};
    for (size_t i = 0; i < COUNT_OF(finders); i++) {
        const char *slip = finders[i](parser, expected);
        if (slip) return slip;
    }
    return NULL;
}
