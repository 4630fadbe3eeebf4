// Secret indices, permutations, words of fresh bits, signs and powers: the algebraic engine against
// the explicit one, on programs that are right and on near misses.
#include "base/permutation.h"
#include "tests/support/differential.h"
#include "tests/unit/suites.h"

static void compare_filled(Generator *generator, Census *census, const char *globals,
                           const char *claim) {
    compare_engines(
        random_filling(generator, string_format(generator->arena, "%s assert %s;", globals, claim)),
        census);
}

// With no other engine's help.
static void assert_both_answers(Census census, size_t proofs, size_t refutations) {
    const size_t *own = census.by_tactic[TACTIC_REARRANGE];
    ck_assert_msg(own[true] >= proofs && own[false] >= refutations, "%zu proved and %zu refuted",
                  own[true], own[false]);
}

#define ONE_OF(generator, list) ((list)[random_choice(generator, COUNT_OF(list))])

static void indices_agree(Generator *generator, Census *census) {
    static const char *const claims[] = {
        "skip [= { hid r[N]: W; reveal (y + r[`i|j|r[0]|(i + r[1]) mod N`]) mod 2; "
        "reveal `0|r[0]|r[j]|r[(i + 1) mod N]|r[(i + 2) mod N]|r[i * j mod N]` }",
        "skip [= { hid r[4]: W; reveal y xor r[(`(i + 1) mod 4|(i + j) mod 4|i xor j|i`) xor "
        "`1|2|j`],"
        "`0|0|r[((((i + 1) mod 4) xor j) + 1) mod 4]` }",
        "{ y := m[i] } [= { vis{A} r[N]: W; hid c: Ix; vis s: Ix := (c `-|-|+|*` i) mod N;"
        "vis e[k in Ix]: W := m[k] xor r[(`k|k|k|2 * k|k * k` + s) mod N]; y := e[i] xor r[c] } "
        "for A, outsider",
        "{ y := m[i] } [= { hid r[N]: W; vis{A} c: Ix; vis{A} known: W := r[c];"
        "vis e[k in Ix]: W := m[k] xor r[(k + c - `j|j|j|i`) mod N]; y := m[i] } for A",
        "{ y :in uniform(W); z := y xor m[i] } `[=|=|~` { hid r[N]: W; hid s: Ix;"
        "hid t[k in Ix]: W := m[(k + s) mod N] xor r[`k|k|k|0|(k + i) mod N`];"
        "vis u: Ix := (i - `s|s|s|j`) mod N; y := r[u]; z := t[u] } for A",
        "{ y := m[i] } [= { hid s: Ix; hid e[k in Ix]: bool := k = s; vis u: Ix := (i - s) mod N;"
        "y := xor(e[(k - u) mod N] and m[k] for k in `0|0|0|1`..N-1) } for A",
        "{ y := m[i] } ~ { hid t[N]: W := 0; t[i] := m[i]; t[`j|(i + 1) mod N`] := z; y := t[i] }"};
    compare_filled(generator, census,
                   "const N = `3|4`; type Ix = 0..N-1; type W = 0..1; agent A; hid i: Ix;"
                   "vis{A} j: Ix; hid m[N], y, z: W;",
                   ONE_OF(generator, claims));
}

START_TEST(masks_that_an_index_picks) {
    assert_both_answers(run_rounds(70, indices_agree), 15, 5);
}
END_TEST

static void orders_agree(Generator *generator, Census *census) {
    static const char *const claims[] = {
        "{ out := permutation(v) } `[=|=|~` { `hid|vis{A}` p[N]: Ix := permutation(Ix);"
        "`hid|vis{A}` q[N]: Ix := permutation(Ix);"
        "out := [v[`p[q[k]]|q[p[k]]|p[p[k]]|p[k]|p[(k + 1) mod N]|p[max(k, 1)]|(p[k] + q[k]) mod "
        "N`]"
        " for k in Ix] } for A",
        "{ out := permutation(v) } [= { `hid|hid|vis{A}` p[N]: Ix := permutation(Ix);"
        "for k in `0|0|0|1`..N-1 do out[p[k]] := v[`k|k|k|p[k]`] od } for A",
        "skip [= { hid p[N]: Ix := permutation(Ix); reveal p[`i|i|p[i]|0`];"
        "reveal p[`j|(i + 1) mod N|(i + 2) mod N|(N - 1) if i != N - 1 else 0|"
        "(i + 1) mod N if i = j else j|(i + 1) mod N if i != j else j`] }",
        "{ vis t[N]: W := permutation(v) } `[=|=` { `hid|hid|vis` p[N]: Ix := permutation(Ix);"
        "hid q[N]: Ix := permutation(Ix); reveal [v[p[`q[k]|q[k]|k`]] for k in Ix] }",
        "{ i := `sum(v)|sum(v)|v[0]` mod N } ~ { hid t[N]: W := permutation(v);"
        "i := sum(t[`k|k|t[k]`] * `1|1|1|k|t[0]` for k in `0|0|0|1`..N-1) mod N }",
        "{ vis{A} p[N]: Ix := permutation(Ix); out := [v[p[k]] for k in Ix] } `[=|=` {"
        "`vis{A}|vis{A}|hid` p[N]: Ix := permutation(Ix); hid r[N]: W;"
        "reveal [r[`p[k]|p[k]|k`] for k in Ix], `0|0|r[0]|p[i]`; out := [v[p[k]] for k in Ix] } "
        "for A",
        "{ i := j } ~ { hid p[N]: Ix := permutation(Ix); hid q[N]: Ix := 0;"
        "for k in Ix do q[p[k]] := k od; i := `q[p[j]]|p[q[j]]|q[q[j]]|p[p[j]]` }"};
    compare_filled(generator, census,
                   "const N = `3|3|4`; type Ix = 0..N-1; type W = 0..1; agent A; hid i, j: Ix;"
                   "hid v[N], out[N]: W;",
                   ONE_OF(generator, claims));
}

START_TEST(permutations) {
    assert_both_answers(run_rounds(120, orders_agree), 30, 8);
}
END_TEST

static void digits_agree(Generator *generator, Census *census) {
    static const char *const claims[] = {
        "skip [= { hid b[3]: bool; reveal (x + b[0] + `2|2|2|3` * b[1] + 4 * b[`2|2|2|1`]) mod "
        "`8|8|8|4|9`; reveal `0|0|b[0]` }",
        "skip [= { hid b: bool; hid t: 0..`3|3|2`; reveal (x + `b + 2 * t|t + 4 * b|b + t`) mod 8 "
        "}",
        "{ y := x } [= { hid b[3]: bool; def r() = sum(2**k * b[k] for k in 0..2);"
        "vis c: 0..7 := (x + r()) mod 8; y := (c - `r()|r()|r() + b[0]|2 * r()`) mod 8 }",
        "{ y :in uniform(0..7) } `=|~` { hid b[3]: bool; y := b[0] + 2 * b[1] + `4|4|2` * b[2] }",
        "skip [= { `hid|vis` s: bool; hid r: 0..7;"
        "reveal (x + (1 - `2|2|2|1|3` * `s|s|(x = 0)|(r = 0)`) * r) mod 8 }",
        "{ y :in uniform(0..7); z := (a - y) mod 8 } [= { hid s: bool; hid r: 0..7;"
        "vis v: bool := a xor `s|s|s|true`; y := (1 - 2 * v) * r mod 8;"
        "z := (`v|v|0` + (1 - 2 * v) * (s - r)) mod 8 }",
        "{ y := `0|0|x` } ~ { y := x * (x - 1) mod 8 } assuming `x|x|z` `<|<=|>|>=` `1|2`",
        "{ y := x mod 4 } ~ { y := x } assuming `3|4|5` `>|>=|<` x"};
    compare_filled(generator, census, "hid x, y, z: 0..7; hid a: bool;", ONE_OF(generator, claims));
}

START_TEST(digits_signs_and_ranges) {
    assert_both_answers(run_rounds(140, digits_agree), 25, 15);
}
END_TEST

// Modulo 11, the order of 3, 4 and 9 is 5, that of 2 is 10, and that of 10 is 2. Modulo 31, 2 and 4
// have the order 5, and 5 has 3. Modulo 33, which is no prime, 4 and 25 have the order 5.
static void powers_agree(Generator *generator, Census *census) {
    static const char *const claims[] = {
        "skip [= { hid r: `Z|Z|Z|1..4|0..9`; reveal G**x * H**r mod P; reveal `0|0|r|g(r)` }",
        "{ hid k: Z; a := g(k); c :in uniform(Z); z := (k + c * x) mod 5 } ~ {"
        "c, z := uniform(Z), uniform(Z); a := g(z) * g(x)**(`5|5|5|4|10` - c) mod P }",
        "{ reveal g(x) } `[=|=` { hid k: Z; vis e: Z; reveal `g(k)|g(k)|H**k mod P`;"
        "reveal (k + e * `x|x|y`) mod 5; reveal `0|g(x)|H**x mod P` }",
        "{ a := 1 } ~ { a := `g(x)|H**x mod P`**y mod P = `g(y)|g(y)|(H**y mod P)`**x mod P }",
        "{ a := g(y) } ~ { hid r: Z; a := g(y) * g(x)**r * inverse(g(r)**`x|x|y`, P) mod P }",
        "{ reveal x = y } = { reveal g(x) = `g(y)|g(y)|g(2 * y)|H**y mod P|1|10` }",
        "skip [= { hid r: Z; reveal (g(r) if x = 0 else `g(r + y)|H**r mod P|2 * g(r) mod P`) }"};
    compare_filled(
        generator, census,
        string_format(generator->arena,
                      "%s type Z = 0..4; def g(e) = G**e mod P; hid x, y: Z; vis c, z: Z;"
                      "vis a: 0..P-1;",
                      random_pick(generator, "const P = 11; const G = 4; const H = 9;|"
                                             "const P = 11; const G = 3; const H = 4;|"
                                             "const P = 11; const G = 4; const H = 2;|"
                                             "const P = 11; const G = 9; const H = 10;|"
                                             "const P = 31; const G = 2; const H = 4;|"
                                             "const P = 31; const G = 2; const H = 5;|"
                                             "const P = 33; const G = 4; const H = 25;")),
        ONE_OF(generator, claims));
}

START_TEST(powers_in_a_group) {
    assert_both_answers(run_rounds(140, powers_agree), 25, 10);
}
END_TEST

// The explicit engine is the oracle above, so it is held to a shuffle that is written out.
START_TEST(each_order_is_equally_likely) {
    assert_all_hold(
        "hid v[4], out[4]: 0..2; proc Swaps { out := v; for i in 1..3 do hid j: 0..i;"
        "hid t: 0..2 := out[i]; out[i] := out[j]; out[j] := t od }"
        "assert { out := permutation(v) } = Swaps;"
        "hid p[4]: 0..3; check prob({ p := permutation(0..3) }, p = [2, 0, 3, 1]) = 1/24;");
    Arena *arena = arena_new();
    for (size_t n = 1; n <= 6; n++)
        for (int64_t code = 0; code < int_small(permutation_count(arena, n)); code++)
            ck_assert(
                int_equal(permutation_code(arena, permutation_items(arena, int_of(code), n), n),
                          int_of(code)));
    size_t reversed[300];
    for (size_t i = 0; i < COUNT_OF(reversed); i++) reversed[i] = COUNT_OF(reversed) - 1 - i;
    const Int code = permutation_code(arena, reversed, COUNT_OF(reversed));
    for (size_t i = 0; i < COUNT_OF(reversed); i++)
        ck_assert_uint_eq(permutation_item(code, i, COUNT_OF(reversed)), reversed[i]);
}
END_TEST

// A power is reduced only where that cannot change the value.
START_TEST(powers_too_large_to_build) {
    assert_all_hold("hid e: {0, 1, 2**40}; hid k: 0..2; hid y: 0..10; def lift(b, t) = b**t;"
                    "assert { y := (3**e mod 11) * (2**(e + 1) mod 11) mod 11 } ~ {"
                    "y := 3**e * lift(2, e + 1) mod 11 };"
                    "assert { y := (3**e mod 11)**e mod 11 } ~ { y := (3**e)**e mod 11 };"
                    "assert { y := inverse(2**e mod 11, 11) } ~ { y := inverse(2**e, 11) };"
                    "assert { y := (1 - (3**e mod 11)) mod 11 } ~ { y := (1 - 3**e) mod 11 };"
                    "assert { y := 2**k } ~ { y := 2**(k - 2) * 4 mod 11 };");
}
END_TEST

// A wide exponent must not change what a narrow one means.
START_TEST(powers_that_must_be_built) {
    const Module *module =
        compile_or_fail("hid k: {0, 3, 2**40}; hid x: {-1, 1}; hid y: 0..6;"
                        "assert skip ~ { hid t: 0..6 := (2**k)**(-1) mod 7 } assuming k = 3;"
                        "assert { y := x mod 7 } ~ { y := (x**k)**(-1) mod 7 } assuming k = 3;"
                        "assert skip [= { hid e, f: {0, 3, 2**40} := 0;"
                        "<< hid r: bool; e := 3 * r; f := 3 * (r xor (x = 1)) >>;"
                        "hid t: 0..6 := inverse(2**e + 2**f, 7) } for probes(1);");
    ck_assert_int_eq(judge_with(ENGINE_AUTO, module, 0, 0).verdict, VERDICT_ERROR);
    ck_assert_int_eq(judge_with(ENGINE_AUTO, module, 1, 0).verdict, VERDICT_HOLDS);
    ck_assert_int_eq(judge_with(ENGINE_AUTO, module, 2, 0).verdict, VERDICT_FAILS);
}
END_TEST

// In a large group the logarithm of a second base is not known, so no case can be tried.
START_TEST(bases_that_differ) {
    const Module *module =
        compile_or_fail("const P = 2**256 + 230191; hid e: 0..7; hid y: 0..P-1;"
                        "assert { y := 4**e mod P } ~ { y := 9**e mod P };"
                        "assert { y := 4**e * 9**e mod P } ~ { y := 9**e * 4**e mod P };");
    const Limits limits = {ENGINE_ALGEBRAIC, tactics[TACTIC_REARRANGE].name};
    ck_assert(judge_within(limits, (Wants){0}, module, 0, 0).verdict != VERDICT_HOLDS);
    ck_assert(judge_within(limits, (Wants){0}, module, 1, 0).verdict == VERDICT_HOLDS);
}
END_TEST

// Each is true, and looks false to one who takes a table or a permutation for all there is to it.
START_TEST(witnesses_that_are_none) {
    static const char *const claims[] = {
        "{ out[0] :in uniform(W) } ~ { hid r[2]: W; hid k: bool; out[0] := at([r[0], r[1]], k) }",
        ("{ hid r[2]: W; hid k: 0..3; out[0] := at([v[0], r[0], v[1], r[1]], k) } ~ {"
         "hid r[2]: W; hid k: 0..3; out[0] := at([r[0], v[1], r[1], v[0]], k) }"),
        ("{ hid k, l: 0..2; out[0] := (v[k] + 2 * v[l]) mod 5 } ~ {"
         "hid k, l: 0..2; out[0] := (2 * v[k] + v[l]) mod 5 }"),
        "{ hid k: 0..2; hid r: W; out[0] := (v[k] + r * r * r) mod 5 } ~ {"
        "hid r: W; out[0] := r * r * r mod 5 }",
        "{ hid k: 0..2; out[0] := v[k] } ~ { hid t[3]: W := permutation(v); out[0] := t[1] }",
        "{ hid t[3]: W := permutation(v); out[0] := t[0] } [= { hid p[3]: 0..2 := "
        "permutation(0..2); out[0] := v[p[0]]; reveal at([0, 1, 2], p[1]) * 0 }",
        "{ out := permutation([v[0], v[0], v[0]]) } [= { vis p[3]: 0..2 := permutation(0..2);"
        "out := [at([v[0], v[0], v[0]], p[k]) for k in 0..2] }",
        "{ out := permutation(v) } [= { vis p[3]: 0..2 := permutation(0..2);"
        "out := [v[p[k]] for k in 0..2] } assuming v[0] * v[0] * v[0] mod 5 = v[1] * v[1] * v[1] "
        "mod 5 and v[1] * v[1] * v[1] mod 5 = v[2] * v[2] * v[2] mod 5"};
    for (size_t i = 0; i < COUNT_OF(claims); i++) {
        const Module *module = compile_or_fail(string_format(
            arena_new(),
            "type W = 0..4; hid v[3], out[3]: W; def at(list, k) = list[k]; assert %s;",
            claims[i]));
        ck_assert_msg(judge_by(&tactics[TACTIC_REARRANGE], module, 0).verdict != VERDICT_FAILS,
                      "%s", claims[i]);
    }
}
END_TEST

SUITE(arrangements, masks_that_an_index_picks, permutations, digits_signs_and_ranges,
      powers_in_a_group, each_order_is_equally_likely, powers_too_large_to_build,
      powers_that_must_be_built, bases_that_differ, witnesses_that_are_none)
