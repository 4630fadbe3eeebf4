// Words as the algebraic engine follows them through a cipher, against plain evaluation.
#include "tests/support/algebra.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

static const char *const MOVES =
    "const BOX = [(i * i * i + 5 * i + 3) mod 13 for i in 0..15];"
    "type W = 0..15; hid x, y, z: W; def left(v, k) = v * 2**k mod 16; def right(v, k) = v div "
    "2**k;"
    "def rot(v, k) = left(v, k) + right(v, 4 - k); def rot2(v, k) = bitor(left(v, k), right(v, 4 - "
    "k));"
    "def rot3(v, k) = v mod 2**k * 2**(4 - k) + right(v, k); def keep(v, k) = bitand(v, 3 * k + 2);"
    "def mix(v, k) = sum(v div 2**i mod 2 * 2**((i * 3 + k) mod 4) for i in 0..3);"
    "def times(v, k) = gfmul(v, k + 1, 19); def square(v, k) = gfmul(v, v, 19);"
    "def double(v, k) = left(v, 1) xor ((2 * k + 1) * right(v, 3));"
    // The rest only look linear.
    "def box(v, k) = BOX[v];"
    "def overlap(v, k) = (left(v, k) + right(v, 3 - k)) mod 16; def third(v, k) = v div (k + 2);"
    "def rest(v, k) = v * 2**k mod 15; def triple(v, k) = v * (2 * k + 1) mod 16;"
    "def next(v, k) = (v - k) div 2 mod 16; def flip(v, k) = v xor k;"
    "def invert(v, k) = gfinverse(v xor (k - 1), 19); def cube(v, k) = gfmul(v, square(v, k) xor "
    "(k - 1), 19);"
    "def fifth(v, k) = gfmul(square(square(v, k), k), v, 19); def meet(v, k) = bitand(v, rot(v, "
    "k));";

static const char *random_layer(Generator *generator, size_t depth) {
    if (!depth) return "v";
    const char *inner = random_layer(generator, random_choice(generator, depth));
    if (!random_choice(generator, 3))
        return string_format(generator->arena, "(%s xor %s)", inner,
                             random_layer(generator, depth - 1));
    const char *name = random_pick(
        generator, random_choice(generator, 4)
                       ? "left|right|rot|rot2|rot3|keep|mix|double|times|square"
                       : "overlap|third|rest|triple|next|flip|invert|cube|fifth|meet|box");
    return string_format(generator->arena, "%s(%s, %zu)", name, inner,
                         1 + random_choice(generator, 3));
}

static Rat final_value(Comparison *comparison, size_t side, const size_t inputs[2]) {
    Algebra *algebra = comparison->algebra;
    valuation_begin(algebra);
    for (size_t i = 0; i < algebra->variables.count; i++) {
        Variable *input = algebra->variables.items[i];
        if (input->kind == VARIABLE_INPUT)
            variable_set(algebra, input, rat_of_size(inputs[*input->cell->name == 'y']));
    }
    const PolyVector finals = comparison->sides[side].transcript->finals;
    return poly_value(algebra, finals.items[finals.count - 1]);
}

static void spreading_keeps_values(Generator *generator, Census *census) {
    const char *definitions =
        string_format(generator->arena, "%s def layer(v) = %s;", MOVES, random_layer(generator, 4));
    const char *text = string_format(
        generator->arena, "%s assert { z := layer(x xor y) } ~ { z := layer(x) xor layer(y) };",
        definitions);
    Comparison *comparison = comparison_of(
        text, &tactics[random_choice(generator, 2) ? TACTIC_FOLLOW_MASKED : TACTIC_SCALE_SMALL]);
    for (size_t trial = 0; trial < 3; trial++) {
        const size_t inputs[] = {random_choice(generator, 16), random_choice(generator, 16)};
        assert_all_hold(string_format(
            generator->arena,
            "%s check layer(%zu xor %zu) = %s and (layer(%zu) xor layer(%zu)) = %s;", definitions,
            inputs[0], inputs[1], rat_string(generator->arena, final_value(comparison, 0, inputs)),
            inputs[0], inputs[1],
            rat_string(generator->arena, final_value(comparison, 1, inputs))));
    }
    const bool is_proved = comparison->differing == SIZE_MAX,
               is_true = judge_with(ENGINE_EXPLICIT, compile_or_fail(text), 0, 0).verdict ==
                         VERDICT_HOLDS;
    ck_assert_msg(is_true || !is_proved, "%s", text);
    census->cases[is_true + is_proved]++;
}

START_TEST(random_layers) {
    const Census census = run_rounds(200, spreading_keeps_values);
    ck_assert(census.cases[0] >= 20 && census.cases[2] >= 100);
}
END_TEST

START_TEST(a_masked_sbox_with_its_affine_layer) {
    assert_all_hold(
        "import std.masking; const M = 0x11b; type W = 0..255; hid x, z, a[3], c[3]: W;"
        "def rot(v, k) = v * 2**k mod 256 + v div 2**(8 - k); def linear(v) = xor(rot(v, k) for k "
        "in 0..4);"
        "proc Square(var s, n) { for k in 1..n do s := [gfmul(s[i], s[i], M) for i in 0..2] od }"
        "proc Sbox(var t, s, constants) { hid u[3]: W := s; Square(u, 1); Refresh(W, u, u); Isw(M, "
        "t, u, s);"
        "  hid w[3]: W := t; Square(w, 2); Refresh(W, w, w); Isw(M, t, t, w); Square(t, 4); Isw(M, "
        "t, t, w); Isw(M, t, t, u);"
        "  for i in 0..2 do t[i] := linear(t[i]) xor (0x63 if i < constants else 0) od }"
        "const TABLE = [linear(gfinverse(v, M)) xor 0x63 for v in 0..255]; hid key: W;"
        "proc Plain { z := linear(gfinverse(x, M)) xor 0x63 }"
        "assert { z := TABLE[TABLE[x] xor key] } ~ { hid s[3]: W := 0; Mask(s, x); Sbox(s, s, 1); "
        "s[0] := s[0] xor key; Sbox(s, s, 1); Unmask(z, s) };"
        "proc Masked(constants) { hid s[3]: W := 0; Mask(s, x); Sbox(s, s, constants); Unmask(z, "
        "s) }"
        "check sni(Sbox(c, a, 1)) for probes(2); assert Plain [= Masked(1) for probes(2); assert "
        "not Plain ~ Masked(2);");
}
END_TEST

START_TEST(a_linear_layer_after_a_product_of_shares) {
    assert_all_hold("type W = 0..2**64-1; hid a[2], b[2], z: W; def rot(v, k) = v div 2**k + v mod "
                    "2**k * 2**(64 - k);"
                    "def layer(v) = v xor rot(v, 19) xor rot(v, 28); def part(i) = bitand(a[i], "
                    "b[0]) xor bitand(a[i], b[1]);"
                    "assert { z := layer(bitand(xor(a), xor(b))) } ~ { hid r: W; z := "
                    "layer(part(0) xor r) xor layer(part(1) xor r) };");
}
END_TEST

SUITE(shifts, random_layers, a_linear_layer_after_a_product_of_shares,
      a_masked_sbox_with_its_affine_layer)
