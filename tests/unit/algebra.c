// The algebraic engine against the explicit one, on sums and products of masked values.
#include "tests/support/differential.h"
#include "tests/unit/suites.h"

typedef struct {
    Generator *generator;
    size_t size;
    bool is_binary;
} Dialect;

static const char *random_sum(const Dialect *dialect, const char *a, const char *b) {
    Generator *generator = dialect->generator;
    // Now and then the other ring's addition slips in.
    if (dialect->is_binary != (dialect->size == 4 && !random_choice(generator, 12)))
        return string_format(generator->arena, "(%s xor %s)", a, b);
    return string_format(generator->arena, "((%s %s %s) mod Q)", a, random_pick(generator, "+|+|-"),
                         b);
}

static const char *product(const Dialect *dialect, const char *a, const char *b) {
    return string_format(dialect->generator->arena,
                         dialect->is_binary ? "gfmul(%s, %s, 7)" : "((%s * %s) mod Q)", a, b);
}

static const char *random_value(const Dialect *dialect, const char *leaves, int depth) {
    Generator *generator = dialect->generator;
    if (!depth || !random_choice(generator, 4)) return random_pick(generator, leaves);
    const char *a = random_value(dialect, leaves, depth - 1),
               *b = random_value(dialect, leaves, depth - 1);
    switch (random_choice(generator, 10)) {
    case 0:
        return string_format(generator->arena, "(%s %s %s)", a, random_pick(generator, "<|="), b);
    case 1:
        return string_format(generator->arena, "(%s if %s = 1 else %s)", a,
                             random_pick(generator, leaves), b);
    case 2:
    case 3:
    case 4: return product(dialect, a, b);
    default: return random_sum(dialect, a, b);
    }
}

// The mask may have been used before, and its coefficient may be no unit.
static const char *random_masked(const Dialect *dialect, const char *mask) {
    Generator *generator = dialect->generator;
    if (!random_choice(generator, 5)) mask = random_pick(generator, "r|s|t");
    if (!random_choice(generator, 5))
        mask = product(dialect, random_pick(generator, "2|3|x|r"), mask);
    return random_sum(
        dialect, random_value(dialect, random_choice(generator, 3) ? "x|y|1|v" : "x|y|r|s|t", 2),
        mask);
}

static const char *random_step(const Dialect *dialect, const char *mask) {
    Generator *generator = dialect->generator;
    const char *value = random_masked(dialect, mask);
    switch (random_choice(generator, 8)) {
    case 0: return string_format(generator->arena, "vis{A} m%s: Z := %s", mask, value);
    case 1:
        return string_format(generator->arena, "if %s = 0 then reveal %s fi",
                             random_pick(generator, "v|r|x"), value);
    case 2:
        return string_format(generator->arena, "reveal %s", random_value(dialect, "r|s|t|v", 1));
    default: return string_format(generator->arena, "reveal %s", value);
    }
}

static const char *random_protocol(const Dialect *dialect, const char *common) {
    Generator *generator = dialect->generator;
    Text text = {.arena = generator->arena};
    text_add(&text, "{ ");
    for (const char *mask = "rst"; *mask; mask++) {
        const char *watcher = random_pick(generator, "hid|hid|hid|hid|hid|vis{A}");
        text_printf(&text, "%s %c: %s; ", watcher, *mask,
                    random_pick(generator, dialect->is_binary
                                               ? "Z|Z|Z|Z|Z|Z|Z|0..Q-2|bool"
                                               : "Z|Z|Z|Z|Z|Z|Z|Z|0..Q-2|0..Q|1..Q"));
    }
    for (size_t i = 0, steps = 1 + random_choice(generator, 3); i < steps; i++)
        text_printf(&text, "%s; ", random_step(dialect, (const char *[]){"r", "s", "t"}[i % 3]));
    if (!random_choice(generator, 4)) text_printf(&text, "z := %s; ", random_masked(dialect, "t"));
    text_printf(&text, "%s }", common);
    return text_string(&text);
}

static const char *random_file(Generator *generator) {
    Dialect dialect = {generator, 2 + random_choice(generator, 5), false};
    dialect.is_binary = dialect.size == 4 && random_choice(generator, 2);
    const char *value = random_value(&dialect, "x|y|v|1", 2),
               *how = random_pick(generator, "z := |z := |reveal |v := |x := ");
    const char *common = random_choice(generator, 4)
                             ? string_format(generator->arena, "%s%s", how, value)
                             : random_pick(generator, "skip|z :in uniform(Z)");
    const char *spec = random_choice(generator, 4)
                           ? string_format(generator->arena, "{ %s }", common)
                           : random_protocol(&dialect, common);
    const char *impl = random_protocol(&dialect, common),
               *relation = random_pick(generator, "[=|[=|[=|=|~|[<");
    return string_format(
        generator->arena,
        "const Q = %zu; type Z = 0..Q-1; agent A; hid x, y, z: Z; vis{A} v: Z;\nassert %s %s %s "
        "for A, outsider%s;",
        dialect.size, spec, relation, impl,
        random_pick(generator, "|||| assuming x = y| assuming (x + v) mod Q = 1| assuming x != 0"));
}

static void algebra_agrees(Generator *generator, Census *census) {
    compare_engines(random_file(generator), census);
}

START_TEST(functions_of_masked_values) {
    assert_all_hold(
        "const Q = 2**61 - 1; type F = 0..Q-1; hid x, y: F;"
        "assert skip [= { hid r, s: F; reveal (x + r) * (y + s) mod Q };"
        "assert skip [= { hid r: F; hid t: F := (x + r) mod Q; reveal t mod 2, t**2 mod Q };"
        "assert { hid r: F; reveal r * r mod Q } = { hid r: F; reveal (x + r) * (x + r) mod Q };"
        "assert not skip [= { hid r: F; reveal (x + r) * (x + r) mod Q, r };"
        "assert { hid r, s: F; reveal (x - r - s) mod Q; reveal r; reveal s } = { reveal x };");
}
END_TEST

START_TEST(polynomial_programs) {
    const Census census = run_rounds(600, algebra_agrees);
    for (size_t kind = PROVED; kind <= LEFT_OVER; kind++) ck_assert_uint_ge(census.cases[kind], 50);
    assert_each_tactic_settles(&census, 50, 50);
}
END_TEST

static void algebra_agrees_on_anything(Generator *generator, Census *census) {
    const char *declarations = random_declarations(generator),
               *claim = random_claim(generator, random_pick(generator, "[=|=|~"));
    compare_engines(string_format(generator->arena, "%s assert %s for A %s;", declarations, claim,
                                  random_prior(generator)),
                    census);
}

START_TEST(programs_of_every_kind) {
    const Census census = run_rounds(300, algebra_agrees_on_anything);
    ck_assert(census.cases[PROVED] >= 20 && census.cases[REFUTED] + census.cases[LEFT_OVER] >= 20);
}
END_TEST

// Each field has its own products, and they share the words.
static void fields_agree(Generator *generator, Census *census) {
    const char *fields[3], *masks = random_pick(generator, "r|r|s|gfmul(r, 3, 11)|gfmul(r, 3, 13)");
    for (size_t i = 0; i < COUNT_OF(fields); i++) fields[i] = random_pick(generator, "11|13");
    compare_engines(
        string_format(
            generator->arena,
            "type W = 0..7; hid x, y, z: W; assert { z := gfmul(x, y, %s); %s } [= { hid r, s: W;"
            "hid t: W := gfmul(x xor r, y, %s); z := t xor gfmul(r, y, %s); reveal x xor %s; %s };",
            fields[0],
            random_pick(generator, "skip|reveal y|reveal gfmul(x, x, 13) xor y, gfmul(x, x, 13)"),
            fields[1], fields[2], masks,
            random_pick(generator, "skip|reveal y|reveal t xor s|reveal gfmul(x, y, 11) xor s, s "
                                   "xor y|reveal gfmul(y, y, 13) xor 1")),
        census);
}

START_TEST(two_fields_of_one_size) {
    const Census census = run_rounds(100, fields_agree);
    ck_assert(census.cases[PROVED] >= 10 && census.cases[REFUTED] >= 10);
    for (size_t first = 0; first < 2; first++) {
        const char *other = "w := gfmul(p, q, 0x11d);";
        const Judgement judgement =
            judge_by(NULL,
                     compile_or_fail(string_format(
                         arena_new(),
                         "type W = 0..255; hid x, y, z, p, q, w: W; proc Mul(var c, a, b, m) { hid "
                         "r, s, t: W; hid d: W := a xor r; hid e: W := b xor s;"
                         "hid u: W := gfmul(d, e, m) xor t; reveal d, e, u;"
                         "c := u xor t xor gfmul(d, s, m) xor gfmul(r, e, m) xor gfmul(r, s, m) }"
                         "assert { %s z := gfmul(x, y, 0x11b) } [= { %s Mul(z, x, y, 0x11b) };",
                         other, first ? other : "Mul(w, p, q, 0x11d);")),
                     0);
        ck_assert(judgement.verdict == VERDICT_HOLDS && is_by_algebra(&judgement));
    }
}
END_TEST

// The first claim is false for one k, which no spot check meets.
START_TEST(a_word_keeps_to_its_field) {
    const char *const inverses =
        "type W = 0..2**17-1; hid x, y, z: W; vis k: W;"
        "proc P(m) { hid r: W; y := gfinverse(x xor r, m) if k = 54321 else 0; z := x xor r }";
    for (int same = 0; same < 2; same++) {
        const Module *module = compile_or_fail(string_format(
            arena_new(), "%s assert P(0x20009) = P(%s);", inverses, same ? "0x20009" : "0x20021"));
        const Limits limits = {ENGINE_ALGEBRAIC, .bounds.work = 1 << 21};
        ck_assert((judge_within(limits, (Wants){0}, module, 0, 0).verdict == VERDICT_HOLDS) ==
                  same);
    }
    static const char *const claims[] = {
        "skip [= { hid r, s: W; hid t: W := gfmul(aes(x, x), y, 0x11d) xor r; reveal t if b else s "
        "}",
        "{ reveal other(x, y) xor aes(x, w), aes(x, w) } [= { reveal other(x, y) }",
        "{ reveal other(x, y) xor aes(x, w), other(x, y) } [= { reveal aes(x, w) }",
        "{ reveal other(x, y) xor z, aes(x, w) xor z } [= { reveal other(x, y) xor aes(x, w) }",
        "{ reveal other(3, other(x, y)) xor z, other(x, y), aes(x, w), aes(w, w), aes(y, w) } [= { "
        "reveal z xor 1 }"};
    for (size_t i = 0; i < COUNT_OF(claims); i++) {
        const Judgement judgement = judge_by(
            NULL,
            compile_or_fail(string_format(arena_new(),
                                          "type W = 0..255; hid x, y, z, w: W; hid b: bool; def "
                                          "aes(p, q) = gfmul(p, q, 0x11b);"
                                          "def other(p, q) = gfmul(p, q, 0x11d); assert %s;",
                                          claims[i])),
            0);
        ck_assert_msg(judgement.verdict == VERDICT_HOLDS && is_by_algebra(&judgement), "%s",
                      claims[i]);
    }
}
END_TEST

SUITE(algebra, a_word_keeps_to_its_field, functions_of_masked_values, polynomial_programs,
      programs_of_every_kind, two_fields_of_one_size)
