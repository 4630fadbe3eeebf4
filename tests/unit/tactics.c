// Each tactic is needed: for each there is a claim that it proves and no other does. A claim is
// made of parts, and each part defeats some tactics.
#include "tests/support/algebra.h"
#include "tests/unit/suites.h"

// Each part has its specification as side 0.
static const char *const PARTS =
    "const Q = 2**61 - 1; type Z = 0..Q-1; type U = 1..Q-1; type W = 0..255;"
    "hid x, y, w, m[20], z[5]: Z; hid a, b, c: W; hid p, q: 0..2**32-1; hid e: 0..Q-2;"
    "const BOX = [gfinverse(v, 0x11b) xor 0x63 for v in 0..255];"
    "def box(v) = gfinverse(v, 0x11b) xor 0x63;"
    // A small factor must be multiplied out, or a large one, or a deep circuit must not be.
    "proc Small(side) { z[0] := ((x * w + y * w) mod Q if side else (x + y) * w mod Q) div 3 }"
    "proc Large(side) { z[1] := (sum(m[i] * w for i in 0..19) mod Q if side else sum(m) * w mod Q) "
    "div 3 }"
    "proc Deep(side) { hid t: Z := x; for i in 0..11 do t := (t + m[i]) * (t + y) mod Q od; z[2] "
    ":= t }"
    // Unless each factor is named, the masks give too many terms.
    "proc Tangle(side) { hid r[15]: Z; hid f: Z := sum(m[i] for i in 0..14) mod Q;"
    "  hid g: Z := sum(r[i] * (f + m[i]) for i in 0..14) mod Q;"
    "  z[3] := ((g + x) * w - g * w) mod Q if side else x * w mod Q }"
    "hid bit[19]: bool; proc Knot(side) { hid r[15]: bool; hid f: bool := xor(bit[0..14]);"
    "  hid g: bool := xor(r[i] and (f xor bit[i]) for i in 0..14); hid h: bool := xor(bit[15..17]);"
    "  bit[18] := ((g xor f) and h) xor (g and h) if side else f and h }"
    // An operand must become a coin, or must not.
    "proc Operand(side) { hid r: Z; if side then reveal (x + r) mod Q div 3 fi }"
    "proc Opened(side) { hid r, s: Z; z[4] := ((x + r) * (y + s) - r * y - s * x - r * s) mod Q"
    "  if side else x * y mod Q; reveal r }"
    // A mask multiplies, or a draw of units is only added.
    "proc Scaled(side) { hid r: U; reveal w * r mod Q if side else w = 0 }"
    "proc Members(side) { hid r: U;"
    "  reveal r * product(m[i] - x for i in 0..19) mod Q if side else any(m[i] = x for i in 0..19) "
    "}"
    "proc Added(side) { hid r: U; if side then reveal (e + r) mod (Q - 1) fi }"
    // A shifted word must stay whole, or a word must be followed through S-boxes.
    "proc Shifted(side) { reveal ((p xor q) div 16) xor 5 if side else (p xor q) div 16 }"
    "proc Spread(side) { p := (p xor q) div 16 if side else (p div 16) xor (q div 16) }"
    "proc Cipher(side) { c := box(box(a) xor b xor c) if side else BOX[BOX[a] xor b xor c] }"
    // A mask must be found at a secret index.
    "hid at: 0..19; proc Picked(side) { hid r[20]: Z; if side then reveal (x + r[at]) mod Q fi }"
    // What a test guards must be read where that test passes.
    "proc Guarded(side) { z[0] := (x if side else y) * (x = y) }";

static const char *const needs[TACTIC_COUNT] = {
    [TACTIC_EXPAND_SMALL] = "Small(s); Deep(s); Opened(s); Shifted(s); Added(s)",
    [TACTIC_EXPAND_NOTHING] = "Tangle(s); Knot(s); Deep(s); Added(s); Shifted(s)",
    [TACTIC_EXPAND_ALL] = "Large(s)",
    [TACTIC_EXPAND_MASKED] = "Small(s); Operand(s)",
    [TACTIC_SCALE_SMALL] = "Small(s); Scaled(s); Spread(s)",
    [TACTIC_SCALE_NOTHING] = "Members(s)",
    [TACTIC_FOLLOW_WORDS] = "Cipher(s); Opened(s)",
    [TACTIC_FOLLOW_MASKED] = "Cipher(s); Operand(s)",
    [TACTIC_REARRANGE] = "Picked(s)",
    [TACTIC_FOLLOW_CHECKS] = "Guarded(s); Deep(s); Added(s)",
};

START_TEST(each_proves_what_no_other_does) {
    enum { WORK = 1 << 22 };
    for (size_t needed = 0; needed < TACTIC_COUNT; needed++) {
        if (needed == TACTIC_BLIND) continue;
        ck_assert_msg(needs[needed], "no claim needs %s", tactics[needed].name);
        const Module *module = compile_or_fail(string_format(
            arena_new(), "%s proc P(s) { %s } assert P(0) [= P(1);", PARTS, needs[needed]));
        for (size_t row = 0; row < TACTIC_COUNT; row++) {
            if (row == TACTIC_BLIND) continue;
            const Limits limits = {ENGINE_ALGEBRAIC, tactics[row].name, .bounds.work = WORK};
            const Judgement judgement = judge_within(limits, (Wants){0}, module, 0, 0);
            ck_assert_msg(judgement.verdict != VERDICT_FAILS &&
                              is_by_algebra(&judgement) == (row == needed),
                          "%s gives verdict %d on %s", tactics[row].name, (int)judgement.verdict,
                          needs[needed]);
        }
    }
}
END_TEST

START_TEST(the_blind_one_rules_out_faults_and_finds_a_mean) {
    const Module *module = compile_or_fail(
        "const Q = 2**61 - 1; hid x, z: 0..Q-1; proc P { hid r: 1..Q-1; z := x * r * inverse(r, Q) "
        "mod Q }"
        "assert local { vis r: 1..Q-1; vis t: 1..Q-1 := r * r mod Q }; check prob(P, z = x) = 1;");
    for (size_t d = 0; d < 2; d++) {
        const Judgement judgement = judge_with(ENGINE_ALGEBRAIC, module, d, 0);
        ck_assert_int_eq(judgement.verdict, VERDICT_HOLDS);
        ck_assert_uint_eq(judgement.tactics.count, 1);
        ck_assert_str_eq(judgement.tactics.items->name, tactics[TACTIC_BLIND].name);
    }
}
END_TEST

SUITE(tactics, each_proves_what_no_other_does, the_blind_one_rules_out_faults_and_finds_a_mean)
