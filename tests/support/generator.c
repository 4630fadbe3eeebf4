// A tiny grammar. In a template, `%` and a letter stands for a random expansion of that rule.
#include "tests/support/generator.h"
#include <string.h>

typedef struct {
    char letter;
    // Separated by '|'. The first `plain` alternatives do not recurse without end; one that starts
    // with '?' is random, and one with '!' is careless.
    const char *alternatives;
    size_t plain;
} Rule;

static const Rule rules[] = {
    {'k', "0|1|2", 3},
    {'p', "1/2|1/3|3/4|(1 + %b) / 3|1 / (2 + abs(h))|%b|!%n", 3},
    {'b',
     "m[0]|m[1]|v|a|true|(%t = 1)|(%n < %n)|(%n = %n)|(not %b)|(%b and %b)|(%b or %b)|(%b xor "
     "%b)|(%b implies %b)|m[%b]|!m[%n]|!(%b and %n)",
     6},
    {'n',
     "h|h|%k|%t|v|(%b)|(%n + %n)|(%n - %n)|(%n * %n)|(%n div 2)|(%n mod 3)|(-%n)|min(%n, "
     "%n)|max(%n, 1)|abs(%n)|(%n if %b else %n)|"
     "twice(%n)|TABLE[%b][%b]|bitand(abs(%n), 2)|bitor(%k, %b)|gfmul(%n mod 4, %k + %b, "
     "7)|gfinverse(%n mod 8, 11)|inverse(1 + %n mod 4, 5)|(%n ** %k mod 3)|!inverse(%n, "
     "4)|!gfmul(%n, 2, 7)|(%n div (1 + %b))|(2 ** %b)|!(%n "
     "div %n)|!(%n xor %n)|!(%n / 2)|!(%n ** -1)",
     5},
    {'B',
     "%b|%b|?{false, true}|?(%b (+ %p) %b)|?(%b (+) %b (+) %b)|(%B if %b else %B)|?{%b @ 1/4, %b @ "
     "3/4}|?{d = 1 for d in %T}|!%n",
     3},
    {'T',
     "%n mod 3|%k|?uniform(0..2)|?{0..%n mod 3}|?{%k, 1..1 + %b}|?(%T (+ %p) %T)|?{d for d in 0..2 "
     "where 1 + d * (%b)}|?blur(%n mod 3)|"
     "!%n|!{%k..%n}|!{d for d in 0..2 where %n}|!{0 @ %p, 1 @ %p}",
     3},
    {'H', "SPREAD[%n mod 3]|?uniform(Secret)|?{SPREAD[e] for e in %T}|!%n", 2},
    {'v', "hid|vis|vis{A}|hid", 4},
    {'l',
     "reveal %b|reveal %n|reveal %n / 2, %b|?reveal %B|?reveal %T|if %b then skip fi|?skip (+ %p) "
     "skip|{ %v x: bool := %B; reveal x xor %b }",
     8},
    {'s',
     "h := %H|v := %B|a := %B|m[0] := %B|m[%b] := %B|%l|%l|v, m[1] := %B, %B|?(a xor m[0]) := "
     "%b|Swap(v, m[1], %b)|!m[a], m[%b] := %b, %b|"
     "if %b then %S else %S fi|if %b then %S elif %b then %S fi|?{ %S } (+ %p) { %S }|<< %S "
     ">>|%L|%L|"
     "{ %v i: 0..2 := 0; while i < %n mod 3 do i := i + 1; %s od }|for j in 0..1 do m[j] := %B "
     "od|!while %b do h := SPREAD[%k]; v := %b od",
     11},
    {'N', "{ reveal {d for d in 0..%k + 1 where 1 + (d * (h + %k) + %k * h * h) mod (3 + %k)} }",
     1},
    {'w',
     "x|y|x|21|(%w + %w)|(%w - %w)|(%w div 2**%k)|(%w div 8)|(%w mod 8)|(%w mod 32)|(%w mod 7)|(%w "
     "* 4)|"
     "(abs(%w) xor abs(%w))|max(%w, %w)|(%w if %w < %w else %w)",
     4},
    {'W',
     "reveal %w|reveal %w, %w|x := %w mod 32|{ hid y: 0..31; reveal %w }|"
     "{ hid pad: 0..31; reveal (%w + pad) mod 32 }|if %w < %w then y := %w mod 20 - 3 fi",
     6},
    {'S', "%s|%s; %s", 2},
    {'P', "{ %s }|{ %s; %s }|{ %s; %s; %s }", 3},
    {'G',
     "||| assuming %b or h = SPREAD[0]| given { h := %H }|? given { hid c: bool; m[0] := c; v := c "
     "(+ %p) %b }|"
     "? given { v := %B; h := %H } assuming v or not v",
     7},
};

enum { DEPTH = 3 };

size_t random_choice(Generator *generator, size_t count) {
    return random_below(&generator->seed, count);
}

const char *random_pick(Generator *generator, const char *alternatives) {
    size_t count = 1;
    for (const char *at = alternatives; *at; at++) count += *at == '|';
    for (size_t skip = random_choice(generator, count); skip; alternatives++)
        skip -= *alternatives == '|';
    return string_format(generator->arena, "%.*s", (int)strcspn(alternatives, "|"), alternatives);
}

static void expand(Generator *generator, Text *text, char letter, int depth);

// Returns the text up to the next '|', with its mark removed; NULL if it is not allowed.
static const char *pick_alternative(Generator *generator, const Rule *rule, int depth) {
    size_t count = 1;
    for (const char *at = rule->alternatives; *at; at++) count += *at == '|';
    const char *at = rule->alternatives;
    for (size_t skip = random_choice(generator, depth > 0 ? count : rule->plain); skip; at++)
        skip -= *at == '|';
    if (*at == '!')
        return generator->careless && !generator->deterministic && !random_choice(generator, 3)
                   ? at + 1
                   : NULL;
    if (*at == '?') return generator->deterministic ? NULL : at + 1;
    return at;
}

static void expand_local(Generator *generator, Text *text, int depth) {
    text_add(text, "{ ");
    expand(generator, text, 'v', 0);
    text_printf(text, " t%zu: 0..2", generator->locals);
    if (generator->deterministic || random_choice(generator, 2)) {
        text_add(text, " := ");
        expand(generator, text, 'T', 1);
    }
    text_add(text, "; ");
    generator->locals++;
    expand(generator, text, 'S', depth);
    generator->locals--;
    text_add(text, " }");
}

static void expand(Generator *generator, Text *text, char letter, int depth) {
    if (letter == 't' && !generator->locals) text_add(text, "h");
    if (letter == 't' && generator->locals)
        text_printf(text, "t%zu", random_choice(generator, generator->locals));
    if (letter == 'L') expand_local(generator, text, depth);
    for (const Rule *rule = rules; rule < rules + COUNT_OF(rules); rule++) {
        const char *at = NULL;
        while (rule->letter == letter && !at) at = pick_alternative(generator, rule, depth);
        for (; at && *at && *at != '|'; at++) {
            if (*at != '%') {
                text_append(text, at, 1);
                continue;
            }
            // Expressions get a depth of their own, however deep their statement is.
            const bool leaves_statement =
                (letter == 's' || letter == 'l') && at[1] != 's' && at[1] != 'S' && at[1] != 'L';
            expand(generator, text, *++at, leaves_statement ? 2 : depth - 1);
        }
    }
}

static const char *generate(Generator *generator, char letter, int depth) {
    Text text = {.arena = generator->arena};
    expand(generator, &text, letter, depth);
    return text_string(&text);
}

const char *random_declarations(Generator *generator) {
    static const char *const secrets[] = {"0..2", "{-1, 0, 5}", "1..3"};
    static const char *const spreads[] = {"[0, 1, 2]", "[5, -1, 0]", "[1, 2, 3]"};
    const size_t choice = random_choice(generator, COUNT_OF(secrets));
    return string_format(
        generator->arena,
        "agent A; type Secret = %s; const SPREAD = %s; const TABLE = [[1, 0], [2, -1]];\n"
        "hid h: Secret; %s m[2]: bool; vis v: bool; vis{A} a: bool;\n"
        "def twice(x) = x + x; def blur(x) = x (+ 2/3) (x + 1) mod 3;\n"
        "proc Swap(var x, var y, when) { x, y := y, x; if when then y := not y fi }\n",
        secrets[choice], spreads[choice], random_choice(generator, 3) ? "hid" : "vis{A}");
}

const char *random_program(Generator *generator) {
    return generate(generator, 'P', DEPTH);
}

const char *random_leak(Generator *generator) {
    return string_format(generator->arena, "{ %s }", generate(generator, 'l', 2));
}

const char *random_channel_on_h(Generator *generator) {
    return generate(generator, 'N', 1);
}

const char *random_word_statement(Generator *generator) {
    return generate(generator, 'W', DEPTH);
}

const char *random_condition(Generator *generator) {
    return generate(generator, 'b', 2);
}

const char *random_prior(Generator *generator) {
    return generate(generator, 'G', 3);
}

const char *random_filling(Generator *generator, const char *pattern) {
    Text text = {.arena = generator->arena};
    for (bool is_choice = false;; is_choice = !is_choice) {
        const size_t length = strcspn(pattern, "`");
        const char *piece = string_format(generator->arena, "%.*s", (int)length, pattern);
        text_add(&text, is_choice ? random_pick(generator, piece) : piece);
        if (!pattern[length]) return text_string(&text);
        pattern += length + 1;
    }
}
