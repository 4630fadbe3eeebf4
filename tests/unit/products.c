// Masks that multiply, inverses, digits, indices, assertions and measures: the algebraic engine
// against the explicit one.
#include "tests/support/differential.h"
#include "tests/unit/suites.h"
#include <string.h>

// Two of these are no fields.
static const char *random_ring(Generator *generator) {
    const char *size = random_pick(generator, "3|3|5|5|5|4|6|GF");
    if (*size == 'G')
        return "const Q = 4; def mul(a, b) = gfmul(a, b, 7); def add(a, b) = a xor b;"
               "def sub(a, b) = a xor b; def inv(a) = gfinverse(a, 7);";
    return string_format(generator->arena,
                         "const Q = %s; def mul(a, b) = a * b mod Q; def add(a, b) = (a + b) mod Q;"
                         "def sub(a, b) = (a - b) mod Q; def inv(a) = inverse(a, Q);",
                         size);
}

static const char *random_globals(Generator *generator) {
    const char *ring = random_ring(generator), *type = random_pick(generator, "Z|U");
    return string_format(generator->arena,
                         "%s type Z = 0..Q-1; type U = 1..Q-1; agent A; hid x: %s; hid y: U; hid "
                         "z: Z; vis{A} v: Z;\n",
                         ring, type);
}

static const char *random_factor(Generator *generator) {
    return random_pick(generator, "x|x|y|y|v|inv(s)|sub(x, y)|sub(x, v)|mul(x, "
                                  "y)|inv(y)|2|s|add(x, s)|mul(sub(x, 1), sub(x, y))");
}

static const char *random_product(Generator *generator, const char *factor, const char *mask) {
    const char *product = string_format(generator->arena, "mul(%s, %s)", factor, mask);
    switch (random_choice(generator, 10)) {
    case 0:
        return string_format(generator->arena, "add(%s, %s)", product, random_factor(generator));
    case 1:
        return string_format(generator->arena, "%s = %s", product, random_pick(generator, "0|1|v"));
    case 2:
        return string_format(generator->arena, "mul(%s, %s)", product,
                             random_pick(generator, "r|s|inv(y)"));
    default: return product;
    }
}

static const char *random_protocol(Generator *generator, const char *factor) {
    Text text = {.arena = generator->arena};
    for (const char *mask = "rs"; *mask; mask++) {
        const char *watcher = random_pick(generator, "hid|hid|hid|hid|vis{A}");
        text_printf(&text, "%s %c: %s; ", watcher, *mask,
                    random_pick(generator, "U|U|U|U|Z|Z|1..Q-2"));
    }
    const char *how = random_pick(generator, "reveal|reveal|reveal|z :=");
    text_printf(&text, "%s %s", how, random_product(generator, factor, "r"));
    if (random_choice(generator, 2)) {
        factor = random_factor(generator);
        text_printf(&text, "; reveal %s",
                    random_product(generator, factor, random_pick(generator, "r|s|s")));
    }
    return string_format(generator->arena, "{ %s }", text_string(&text));
}

static const char *random_assumption(Generator *generator) {
    return random_pick(
        generator, "||||assuming x != 0|assuming x != y|assuming x != v and v != 0|assuming x < y");
}

static void products_agree(Generator *generator, Census *census) {
    const char *globals = random_globals(generator), *factor = random_factor(generator);
    const char *test = string_format(generator->arena, "{ hid s: U; reveal %s = 0 }", factor);
    const char *spec =
        !random_choice(generator, 3) ? random_protocol(generator, factor)
        : random_choice(generator, 2)
            ? test
            : random_pick(
                  generator,
                  "skip|skip|{ z :in uniform(U) }|{ z :in uniform(Z) }|{ reveal mul(x, inv(y)) }");
    const char *relation = random_pick(generator, "[=|[=|=|=|~|[<"),
               *impl = random_protocol(generator, factor);
    compare_engines(string_format(generator->arena, "%sassert %s %s %s for A, outsider %s;",
                                  globals, spec, relation, impl, random_assumption(generator)),
                    census);
}

// She may be shown a mask, its inverse, or only products with them.
static void inverses_agree(Generator *generator, Census *census) {
    const char *globals = random_globals(generator), *sides[2];
    for (size_t side = 0; side < 2; side++) {
        Text text = {.arena = generator->arena};
        for (size_t i = 0, count = 1 + random_choice(generator, 3); i < count; i++) {
            const char *factor = random_pick(generator, "1|1|x|x|y|v|inv(y)|s|inv(s)|add(x, y)");
            text_printf(&text, "reveal mul(%s, %s);", factor,
                        random_pick(generator,
                                    side ? "r|inv(r)|inv(r)|inv(mul(r, s))|mul(r, r)|inv(mul(r, y))"
                                         : "1|1|1|r|inv(r)"));
        }
        sides[side] = text_string(&text);
    }
    const char *text = string_format(
        generator->arena, "%sassert { hid r, s: U; %s } %s { hid r, s: U; %s } for A, outsider;",
        globals, sides[0], random_pick(generator, "[=|=|="), sides[1]);
    compare_engines(text, census);
}

START_TEST(masks_that_divide) {
    const Census census = run_rounds(300, inverses_agree);
    ck_assert(census.cases[PROVED] >= 20 && census.cases[REFUTED] + census.cases[LEFT_OVER] >= 20);
    assert_all_hold(
        "const M = 2**128 + 0x87; hid y: 0..2**128-1; assert { reveal y } = { hid r: 1..2**128-1;"
        "reveal gfinverse(r, M), gfmul(y, gfinverse(r, M), M) };");
}
END_TEST

START_TEST(masks_that_multiply) {
    const Census census = run_rounds(600, products_agree);
    for (size_t kind = PROVED; kind <= FAULTY; kind++) ck_assert_uint_ge(census.cases[kind], 30);
    assert_each_tactic_settles(&census, 5, 30);
}
END_TEST

// Intervals cannot show that any of these is safe.
static const char *random_hazard(Generator *generator) {
    const char *value = random_pick(generator, "x|t|t|sub(x, v)|mul(x, y)"),
               *guard = random_pick(generator, "x != 0|t != 0|x != v|x = 0|t = y|x * y != 0");
    switch (random_choice(generator, 7)) {
    case 0: return string_format(generator->arena, "z := inv(%s) if %s else 0", value, guard);
    case 1:
        return string_format(generator->arena, "<< if %s then z := inv(%s) fi >>", guard, value);
    case 2: return string_format(generator->arena, "z := %s and inv(%s) = 1", guard, value);
    case 3: return string_format(generator->arena, "z := not (%s) or inv(%s) = 1", guard, value);
    case 4: return string_format(generator->arena, "hid u: U := %s", value);
    case 5: return string_format(generator->arena, "assert %s implies %s != 0", guard, value);
    default:
        return string_format(generator->arena, "assert %s = %s",
                             random_pick(generator, "mul(t, inv(r))|sub(t, r)|mul(t, inv(t))"),
                             random_pick(generator, "x|y|1"));
    }
}

static void faults_agree(Generator *generator, Census *census) {
    const char *globals = random_globals(generator),
               *value = random_pick(generator, "mul(x, r)|mul(y, r)|add(x, r)"),
               *hazard = random_hazard(generator);
    compare_engines(string_format(generator->arena,
                                  "%sproc P { hid r: U; hid t: Z := %s; %s } assert { P; reveal v "
                                  "} ~ P for A, outsider %s;",
                                  globals, value, hazard, random_assumption(generator)),
                    census);
}

START_TEST(faults_that_polynomials_rule_out) {
    const Census census = run_rounds(400, faults_agree);
    ck_assert(census.cases[PROVED] >= 50 && census.cases[FAULTY] >= 50);
}
END_TEST

static void measures_agree(Generator *generator, Census *census) {
    const char *globals = random_globals(generator),
               *program = random_protocol(generator, random_factor(generator));
    const char *claim = random_pick(
        generator, "check bayes(P, x) < 1/2|check shannon(P) > 4|check capacity(P) < 2|check "
                   "prob(P, z = v) < 1/4|check expect(P, z) > 1|assert skip [= P within 1/2");
    const char *prior = strstr(claim, "capacity") || random_choice(generator, 4)
                            ? random_assumption(generator)
                            : "given { x := y (+ 1/3) 1 }";
    const char *within = strstr(claim, " within");
    compare_engines(
        string_format(generator->arena,
                      "%sproc P { hid p: Z; reveal add(y, p); %s } %.*s for A, outsider %s%s;",
                      globals, program, (int)(within ? (size_t)(within - claim) : strlen(claim)),
                      claim, prior, within ? within : ""),
        census);
}

START_TEST(measures_without_their_masks) {
    ck_assert_uint_ge(run_rounds(300, measures_agree).cases[LEFT_OVER], 200);
}
END_TEST

// Now and then a digit or its place is wrong.
static const char *random_digit(Generator *generator, size_t place, size_t base) {
    Arena *arena = generator->arena;
    const size_t above = place * base, weight = place + !random_choice(generator, 16);
    if (!random_choice(generator, 16)) base++;
    switch (random_choice(generator, 5)) {
    case 0: return string_format(arena, "%zu * (x mod %zu div %zu)", weight, above, place);
    case 1:
        return string_format(arena, "%zu * (x div %zu - %zu * (x div %zu div %zu))", weight, place,
                             base, place, base);
    case 2:
        return string_format(arena, "%zu * bitand(abs(x) div %zu, %zu)", weight, place, base - 1);
    default: return string_format(arena, "%zu * (x div %zu mod %zu)", weight, place, base);
    }
}

static void digits_agree(Generator *generator, Census *census) {
    Text sum = {.arena = generator->arena};
    for (size_t place = 1, base = 0; place < 24; place *= base) {
        base = 2 + random_choice(generator, 3);
        text_join(&sum, " + ", random_digit(generator, place, base));
    }
    const char *modulus = random_pick(generator, "5|7|8|12"),
               *type = random_pick(generator, "0..23|0..23|0..23|3..20|0..40|-2..20"),
               *how = random_pick(generator, "z :=|z :=|reveal");
    compare_engines(
        string_format(generator->arena,
                      "agent A; const Q = %s; hid x: %s; vis{A} y: 0..Q-1; hid z: 0..Q-1; assert { "
                      "%s x * y mod Q } = { %s (%s) * y mod Q } for A, outsider;",
                      modulus, type, how, how, text_string(&sum)),
        census);
}

START_TEST(numbers_from_their_digits) {
    const Census census = run_rounds(300, digits_agree);
    ck_assert(census.cases[PROVED] >= 50 && census.cases[REFUTED] >= 50);
    assert_all_hold("const Q = 3 * (2**31 - 1); hid x: -2..20; hid y, z: 0..Q-1; def low(n) = n "
                    "mod 4 + 4 * (n div 4 mod 4);"
                    "assert { z := x mod 16 * y mod Q } = { z := low(x) * y mod Q };"
                    "assert not { z := x * y mod Q } = { z := low(x) * y mod Q };");
    assert_all_hold("import std.ot; const Q = 2**16; type Z = 0..Q-1; agent A, B; vis{A} a, u: Z; "
                    "vis{B} b, v: Z;"
                    "assert { (u + v) := a * b mod Q } = { vis{A} r[16]: Z; vis{B} t[16]: Z := 0; "
                    "for i in 0..15 do "
                    "Transfer(A, B, Z, t[i], r[i], (r[i] + 2**i * a) mod Q, b div 2**i mod 2) od; "
                    "u := -sum(r) mod Q; v := sum(t) mod Q };");
}
END_TEST

static const char *random_index(Generator *generator) {
    return random_pick(
        generator,
        "k|k|(k + d) mod 3|(k - d) mod 3|((k + d) mod 3 - d) mod 3|((k - d) mod 3 + d) mod 3|"
        "(2 * k + 2 * k) mod 3|min(k, 2)|max(k, 1)|k * k mod 3|(k - 2 * d) mod 3");
}

static void picks_agree(Generator *generator, Census *census) {
    const char *first = random_index(generator), *second = random_index(generator),
               *how = random_pick(generator, "skip|skip|reveal d|reveal (k + d) mod 3");
    compare_engines(
        string_format(
            generator->arena,
            "agent A; hid m[3], z: 0..3; vis{A} k: 0..2; assert { hid d: 0..2; z := m[%s] } [= { "
            "hid d: 0..2; hid r: 0..3;"
            "hid t[i in 0..2]: 0..3 := m[i] xor r; z := t[%s] xor r; %s } for A, outsider;",
            first, second, how),
        census);
}

START_TEST(indices_by_cases) {
    const Census census = run_rounds(150, picks_agree);
    ck_assert(census.cases[PROVED] >= 30 && census.cases[REFUTED] >= 30);
}
END_TEST

START_TEST(an_even_mask_beside_a_product) {
    const Judgement judgement = judge_with(
        ENGINE_ALGEBRAIC,
        compile_or_fail("const Q = 2**64; hid x, y, z: 0..Q-1; assert { z := x * y mod Q } [= { "
                        "hid r: 0..Q-1; reveal (x + 4 * r) mod Q; z := x * y mod Q };"),
        0, 0);
    ck_assert_int_eq(judgement.verdict, VERDICT_FAILS);
    ck_assert(rat_equal(judgement.example->likelihoods[0],
                        (Rat){INT_ONE, int_power_of_two(arena_new(), 62)}) &&
              rat_is_zero(judgement.example->likelihoods[1]));
}
END_TEST

START_TEST(products_at_real_size) {
    assert_all_hold(
        "const Q = 2**255 - 19; type Z = 0..Q-1; type U = 1..Q-1; agent A, B; hid x, e, d: Z; hid "
        "u: U; hid ok: bool;"
        "vis{A} set[20], iA: Z; vis{B} item, iB: Z;"
        "assert skip = { hid r: U; reveal u * r mod Q }; assert not skip [= { hid r: U; reveal x * "
        "r mod Q };"
        "assert skip = { hid r: U; reveal (x - e) * r mod Q } assuming x != e;"
        "assert { vis{B} found: bool := any(set[i] = item for i in 0..19) } ="
        "  { vis{A} r: U; vis{B} z: Z := 0; trusted { z := r * product(set[i] - item for i in "
        "0..19) mod Q } };"
        "assert { (iA + iB) := inverse(u, Q) } [= { hid r: U; vis{A} rA: Z; vis{B} rB: Z := 0; vis "
        "m: Z := 1;"
        "  trusted { rB := (r - rA) mod Q; m := u * r mod Q }; iA := inverse(m, Q) * rA mod Q; iB "
        ":= inverse(m, Q) * rB mod Q };"
        "assert skip = { hid a: Z; hid t: Z := (x - a) mod Q; assert (t + a) * e mod Q = x * e mod "
        "Q; reveal t };"
        "check shannon({ hid a, b: Z; reveal a, (x - a - b) mod Q }, x) = log2(Q) for A;"
        "const M = 2**128 + 0x87; hid w: 1..2**128-1; assert skip = { hid r: 1..2**128-1; reveal "
        "gfmul(w, r, M) };");
    assert_all_hold(
        "const Q = 2**31 - 1; type Z = 0..Q-1; hid e, d: Z; hid ok: bool;"
        "check prob({ hid key: Z; ok := key * e mod Q = d }, ok) = 1/Q assuming e != 0;");
}
END_TEST

SUITE(products, masks_that_multiply, masks_that_divide, faults_that_polynomials_rule_out,
      measures_without_their_masks, numbers_from_their_digits, indices_by_cases,
      an_even_mask_beside_a_product, products_at_real_size)
