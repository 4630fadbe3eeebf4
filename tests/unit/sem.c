// Names, types, parameters, locality and warnings.
#include <string.h>

#include "tests/unit/suites.h"

START_TEST(a_domain_is_sorted_and_has_no_repeats) {
    const Module *module = compile_or_fail(
        "hid x: {7, 0..3, 1/2, 2..5, 5/2, -1, 1/2, 6}; hid w: 0..2**256 - 1; show skip;");
    Arena *arena = arena_new();
    const Domain *domain = module->globals.items[0]->domain;
    ck_assert_str_eq(domain_string(arena, &module->symbols, domain),
                     "{-1..0, 1/2, 1..2, 5/2, 3..7}");
    ck_assert_int_eq(int_small(domain->size), 11);
    for (int64_t i = 0; i < 11; i++) {
        Int position = INT_ZERO;
        ck_assert(
            domain_position(arena, domain, domain_value(arena, domain, int_of(i)), &position));
        ck_assert_int_eq(int_small(position), i);
    }
    ck_assert(!domain_position(arena, domain, (Rat){int_of(7), int_of(2)}, &(Int){0}));
    ck_assert_uint_eq(domain_width(module->globals.items[1]->domain), 256);
}
END_TEST

START_TEST(a_plain_parameter_keeps_its_value) {
    assert_all_hold("hid x, y: 0..3; hid m[2]: 0..3; hid g[2][2]: bool; hid i: bool;"
                    "proc Set(var out, value) { out := 0; out := value }"
                    "proc Relay(var out, value) { Set(out, (value + x) mod 4) }"
                    "proc Copy(array) { m[0] := 1; y := array[0] }"
                    "proc Row(row) { i := not i; y := row[0] }"
                    "proc Ignore(secret) { skip }"
                    "assert Set(x, x) = skip;"
                    "assert Relay(x, x) = {x := 2 * x mod 4};"
                    "assert Set(m[0], m[i]) = {m[0] := m[i]};"
                    "assert \"an array is a reference\": Copy(m) = {m[0], y := 1, 1};"
                    "assert Row(g[i]) = {y := g[i][0]; i := not i};"
                    "assert Ignore(x) = skip;");
}
END_TEST

START_TEST(scopes_are_lexical) {
    assert_all_hold(
        "import std.ot; const K = 1; hid x: 0..3; def k() = K;"
        "proc Transfer { x := 3 }"
        "proc Inner { x := k() }"
        "assert { const K = 2; hid x: 0..3 := x; Inner } = { x := 1 };"
        "assert { hid t: 0..3 := x; { hid t: 0..3 := 3 - t; x := t } } = { x := 3 - x };"
        "assert \"a file's name hides the library's\": Transfer = { x := 3 };"
        "agent S, R; vis{R} out: bool;"
        "assert \"but not inside the library\": Transfer4(S, R, bool, out, 0, 1, 0, 0, 1) = { out "
        ":= 1 };");
}
END_TEST

START_TEST(what_cannot_happen_is_no_error) {
    assert_all_hold(
        "hid h: 0..2; hid m[2]: bool; type Colour = {red, green}; hid c: Colour;"
        "assert { reveal h < 2 and m[h] } ~ skip;"
        "assert { reveal {1 / h @ h / 2, 0 @ 1 - h / 2} } ~ skip;"
        "assert { if h = 2 then reveal 1 / 0 fi } = skip assuming h < 2;"
        "assert { for i in 0..1 do if i > 0 then reveal m[i - 1] fi od } = { reveal m[0] };"
        "assert { for k in Colour do reveal c = k od } = { reveal c };"
        "check prob({h :in {0, 1..2, 2..1}}, h = 0) = 1/3 and -7 div 2 = -4 and -7 mod 2 = 1 and "
        "2**-2 = 1/4;"
        "check product(i for i in 1..4) = 24 and max(i mod 3 for i in 1..4) = 2 and sum(1 for i in "
        "1..0) = 0;");
}
END_TEST

START_TEST(locality_follows_what_is_read) {
    assert_all_hold(
        "agent A, B; vis{A} a, k: bool; vis{B} b: bool; vis{A, B} both: bool; vis{A} m[2]: bool;"
        "proc Send(var to, value) { to := value }"
        "assert local { Send(b, a xor k); reveal b and both; if a then skip fi; b := m[k] };"
        "assert not local { Send(b, a xor b) };"
        "assert not local { reveal a, b };"
        "assert not local { a := m[b] };"
        "assert not local { skip (+ (a + b) / 2) skip };"
        "assert not local { while a and b do a := false od };"
        "assert not local { (a xor b) := k };"
        "assert local { (a xor both) := k; vis{B} own[2]: bool := {0, 1}; trusted { << a := b xor "
        "k >> } };"
        "assert not local { hid coin: bool := {0, 1} };"
        "assert not local << a := k >>;");
}
END_TEST

static void assert_first_message(const char *text, Severity severity, const char *part) {
    const Compiled compiled = compile_text(text);
    ck_assert_msg(compiled.diagnostics.list.count, "nothing is said about %s", text);
    const Diagnostic *first = compiled.diagnostics.list.items[0];
    ck_assert_msg(first->severity == severity && strstr(first->message, part), "%s gives: %s", text,
                  first->message);
}

START_TEST(mistakes_are_named) {
    static const char *const pairs[][2] = {
        {"proc Unused { reveal secret }", "'secret' is not declared"},
        {"hid key: bool; show { reveal Key };", "did you mean 'key'?"},
        {"proc P { Q } proc Q { skip }", "not declared yet; move its declaration, at test.sp:1:14"},
        {"show { reveal k }; import std.ot; agent A; hid h, k[2]: bool;", "not declared yet"},
        {"hid h: int;", "types are finite"},
        {"def f(x) = f(x);", "recursion"},
        {"hid a, a: bool;", "already declared"},
        {"hid h: 3..1;", "no values"},
        {"hid h: {red, 1};", "do not mix"},
        {"hid h: bool := true;", "a global has no initial value"},
        {"hid h: bool; const K = h;", "must be a constant"},
        {"const K = 1 / 0;", "division by zero"},
        {"hid m[2]: bool; show { reveal m + 1 };", "is an array"},
        {"hid h: bool; proc P(x) { x := 1 } show P(h);", "declare the parameter with 'var'"},
        {"hid m[2], i: bool; proc P(var x) { x := 1 } show P(m[i]);", "must be a constant"},
        {"hid m[2]: bool; proc P(var x) { x := 1 } show P(m[2]);", "index 2 is outside 0..1"},
        {"proc P(x) { skip } show P;", "takes 1 argument, not 0"},
        {"hid a: 0..2; hid b: 0..2; show { (a xor b) := 1 };", "one type 0..2**k-1"},
        {"hid h: bool; check h;", "no value outside a measure"},
        {"hid h: bool; check shannon(skip) * shannon(skip) = 1;", "added, subtracted, scaled"},
        {"assert not skip = skip = skip;", "one step"},
        {"assert skip = skip alone given skip;", "every prior"},
        {"assert skip = skip by bayes;", "only with '[='"},
        {"hid h: bool; show { h :in {0 @ 1/2, 1} };", "or none"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++)
        assert_first_message(pairs[i][0], SEVERITY_ERROR, pairs[i][1]);
}
END_TEST

START_TEST(an_error_in_a_proc_lists_the_calls) {
    const Compiled compiled = compile_text("hid c: {red};\nproc Inner(x) { reveal x + 1 }\nproc "
                                           "Outer { Inner(c) }\nshow Outer;\nshow Missing;");
    ck_assert_uint_eq(compiled.diagnostics.list.count, 2);
    const Diagnostic *error = compiled.diagnostics.list.items[0];
    ck_assert_uint_eq(error->notes.count, 2);
    ck_assert_str_eq(error->notes.items[0].message, "in Inner, called from here");
    ck_assert_uint_eq(span_start(error->notes.items[1].span).line, 4);
}
END_TEST

START_TEST(empty_proofs_are_warned_of) {
    assert_first_message("vis v: bool; assert skip [= {reveal v};", SEVERITY_WARNING,
                         "nothing is hidden");
    assert_first_message("agent A; vis{A} a: bool; assert skip [= {reveal a} for A;",
                         SEVERITY_WARNING, "nothing is hidden");
    assert_first_message("hid h: bool; proc Lost { skip } assert skip = skip;", SEVERITY_WARNING,
                         "no directive reaches 'Lost'");
    ck_assert_uint_eq(compile_text("agent A; vis{A} a: bool; proc P { skip } assert P [= P;")
                          .diagnostics.list.count,
                      0);
}
END_TEST

SUITE(sem, a_domain_is_sorted_and_has_no_repeats, a_plain_parameter_keeps_its_value,
      scopes_are_lexical, what_cannot_happen_is_no_error, locality_follows_what_is_read,
      mistakes_are_named, an_error_in_a_proc_lists_the_calls, empty_proofs_are_warned_of)
