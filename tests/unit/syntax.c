// The lexer and the parser: trees, and what a slip is told.
#include <string.h>

#include "parser/parse.h"
#include "tests/unit/suites.h"

static const char *tree_of(const char *expression) {
    Arena *arena = arena_new();
    Diagnostics diagnostics = {.arena = arena};
    const Node *node = parse_value(arena, &diagnostics,
                                   source_from_bytes(arena, "a", expression, strlen(expression)));
    ck_assert_msg(node, "%s does not parse", expression);
    Text printed = {.arena = arena}, flat = {.arena = arena};
    node_print(&printed, node);
    for (const char *at = text_string(&printed); *at; at += strspn(at, " \n")) {
        const size_t length = strcspn(at, " \n");
        text_join(&flat, " ", string_format(arena, "%.*s", (int)length, at));
        at += length;
    }
    return text_string(&flat);
}

START_TEST(operators_group_as_documented) {
    static const char *const pairs[][2] = {
        {"a - b - c", "(- (- a b) c)"},
        {"-a ** b ** c", "(negate (** a (** b c)))"},
        {"a + b * c div d", "(+ a (div (* b c) d))"},
        {"not a = b and c or d", "(or (and (not (= a b)) c) d)"},
        {"a implies b implies c", "(implies a (implies b c))"},
        {"a xor b = c xor d xor e", "(= (xor a b) (xor c d e))"},
        {"a if b else c if d else e", "(conditional b a (conditional d c e))"},
        {"(a (+) b (+) c if d else e)", "(choice a b (conditional d c e))"},
        {"{0..2, 0.5}", "(set (range 0 2) 0.5)"},
        {"¬α’ ∧ (b ∇ c) ⇒ d ÷ 2 × 3 − 1 ≤ 4",
         "(implies (and (not α') (xor b c)) (<= (- (* (div d 2) 3) 1) 4))"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        ck_assert_str_eq(tree_of(pairs[i][0]), pairs[i][1]);
}
END_TEST

START_TEST(awkward_spellings_are_read_right) {
    assert_all_hold("type index = 0..2; hid x:index; hid gain, sum: bool; def prob(p) = not p;\n"
                    "assert {x:in{0..2}} ⊑ ⟨⟨ x :∈ uniform(index) ⟩⟩; /* a * comment **/\n"
                    "assert {reveal prob(gain)} == |[ vis t[1]: bool; t[0] := gain]|;\n"
                    "check “curly”: prob(skip, gain and sum) = 0.25;");
}
END_TEST

START_TEST(slips_get_a_hint) {
    static const char *const pairs[][2] = {
        {"show { reveal a && b };", "write 'and'"},
        {"show { reveal m[0]||b };", "write 'or'"},
        {"show { reveal !a };", "write 'not'"},
        {"show { reveal a % 2 };", "write 'mod'"},
        {"show { a = 1 };", "assignment is written ':='"},
        {"show { if a then skip };", "missing 'fi' before '}'"},
        {"show { while a do skip };", "missing 'od' before '}'"},
        {"show { while a do skip done };", "write 'od', not 'done'"},
        {"show { if (a) { skip } };", "write 'if G then"},
        {"show { a := 1\n if a then skip fi };", "is a ';' missing before 'if'?"},
        {"hid a: bool\nhid b: bool;", "missing ';' before 'hid'"},
        {"hid given: bool;", "reserved word"},
        {"show { reveal a = b xor c and d };", "'xor' beside 'and'"},
        {"show { reveal a + b xor c };", "'xor' beside '+'"},
        {"show { reveal a (+ 1/2) b (+) c };", "does not chain"},
        {"assert \"open: skip = skip;", "no closing quote"},
        {"/* open", "never closed"},
        {"hid a\xe2\x80\x8b: bool;", "U+200B (zero width space)"},
        {"show { reveal + };", "expected an expression, found '+'"},
        {"import std.nothing;", "the libraries are std.active, std.anonymity"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        const Compiled compiled = compile_text(pairs[i][0]);
        ck_assert_msg(compiled.diagnostics.list.count, "%s is accepted", pairs[i][0]);
        const char *message = compiled.diagnostics.list.items[0]->message;
        ck_assert_msg(strstr(message, pairs[i][1]), "%s gives: %s", pairs[i][0], message);
    }
}
END_TEST

START_TEST(each_broken_item_gets_one_error) {
    const Compiled compiled = compile_text(
        "proc P { if a then skip; skip }\nhid h bool;\nproc Q { skip }\nassert P [= ;\n");
    static const size_t lines[] = {1, 2, 4};
    ck_assert_uint_eq(compiled.diagnostics.list.count, COUNT_OF(lines));
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        ck_assert_uint_eq(span_start(compiled.diagnostics.list.items[i]->span).line, lines[i]);
}
END_TEST

SUITE(syntax, operators_group_as_documented, awkward_spellings_are_read_right, slips_get_a_hint,
      each_broken_item_gets_one_error)
