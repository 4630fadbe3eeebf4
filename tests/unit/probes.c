// Probes, glitches and the conditions on gadgets, against brute force.
#include "tests/support/gadgets.h"
#include "tests/support/harness.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"
#include <string.h>

// Each part must decide, and some part must fail just if the whole does.
static bool some_part_fails(Arena *arena, Engine engine, const Module *module, size_t parts) {
    bool has_failed = false;
    for (size_t number = 0; number < parts; number++) {
        const Directive *part =
            directive_part(arena, module->directives.items[0], (Split){number, parts}, 0);
        ck_assert(part->splits_probes);
        const Judgement judgement = prove(arena, (Claim){module, part, &part->observers.items[0]},
                                          (Wants){.example = true}, (Limits){engine});
        ck_assert(is_decided(&judgement));
        has_failed |= judgement.verdict == VERDICT_FAILS;
    }
    return has_failed;
}

// The census counts, for each notion in turn, the gadgets that meet it and those that do not.
static void compare_with_brute_force(Generator *generator, Census *census, bool glitches) {
    static const char *const conditions[] = {[NOTION_NI] = "ni",
                                             [NOTION_SNI] = "sni",
                                             [NOTION_PINI] = "pini",
                                             [NOTION_REFINEMENT] = NULL};
    const Gadget *gadget = random_gadget(generator);
    const size_t most =
        1 + random_choice(generator, gadget_shares(gadget) - 1) + !random_choice(generator, 8);
    const Engine engine = random_choice(generator, 8) ? ENGINE_AUTO : ENGINE_EXPLICIT;
    for (size_t i = 0; i < COUNT_OF(conditions); i++) {
        const char *claim =
            !conditions[i] ? "assert skip [= Masked"
                           : string_format(generator->arena, "check %s(Gadget)", conditions[i]);
        const char *text =
            string_format(generator->arena, "%s%s for %s(%zu);", gadget_source(gadget), claim,
                          glitches ? "glitches" : "probes", most);
        const Module *module = compile_or_fail(text);
        const Judgement judgement = judge_with(engine, module, 0, 0);
        const size_t fewest = fewest_breaking_probes(gadget, (Notion)i, glitches, most);
        ck_assert_msg(judgement.verdict == (fewest ? VERDICT_FAILS : VERDICT_HOLDS) &&
                          judgement.probings.items[0]->probes.count == fewest,
                      "verdict %d, but %zu probes break\n%s", (int)judgement.verdict, fewest, text);
        if (engine == ENGINE_AUTO)
            ck_assert_msg(some_part_fails(generator->arena, engine, module, 2 + i) == (fewest > 0),
                          "the parts disagree with the whole of\n%s", text);
        census->cases[2 * i + (fewest > 0)]++;
    }
}

static void under_probes(Generator *generator, Census *census) {
    compare_with_brute_force(generator, census, false);
}
static void under_glitches(Generator *generator, Census *census) {
    compare_with_brute_force(generator, census, true);
}

START_TEST(random_gadgets) {
    const Census censuses[] = {run_rounds(150, under_probes), run_rounds(150, under_glitches)};
    for (size_t model = 0; model < 2; model++)
        for (size_t kind = 0; kind < 8; kind++) ck_assert_uint_ge(censuses[model].cases[kind], 5);
}
END_TEST

// The two wires would cancel if they were in one ring.
START_TEST(one_mask_in_two_rings) {
    assert_all_hold("hid w: 0..7; proc S { hid p, q: 0..7 := 0; << hid r: 0..7; p := (w + r) mod "
                    "8; q := gfmul(w xor r, 4, 11) >>;"
                    "hid t: 0..7 := p; hid u: 0..7 := q } assert skip [= S for probes(1); assert "
                    "not skip [= S for probes(2);");
}
END_TEST

START_TEST(what_counts_as_a_wire) {
    assert_all_hold(
        "hid x: bool; hid w: 0..6; proc Split(var s) { << xor(s) := x >> } def both(p, q) = p xor "
        "q; proc Pass(p) { skip }"
        "assert not skip [= { hid s[2], r: bool; Split(s); r := s[0] xor s[1] xor r } for "
        "probes(1);"
        "assert skip [= { hid s[2], r: bool; Split(s); r := s[0] xor r xor s[1] } for probes(1);"
        "assert not skip [= { hid s[2], r: bool; Split(s); r := s[0] xor r xor s[1] } for "
        "glitches(1);"
        "assert not skip [= { hid s[2], r: bool; Split(s); r := xor([s[0], s[1], r]) } for "
        "probes(1);"
        "assert not skip [= { hid s[2], r: bool; Split(s); r := both(s[0], s[1]) xor r } for "
        "probes(1);"
        "assert not skip [= { hid s[2]: bool; Split(s); hid no: bool := false; no := no and (s[0] "
        "xor s[1]) } for probes(1);"
        "assert skip [= { hid s[2]: bool; Split(s); hid no: bool := false; no := s[0] xor s[1] if "
        "no else no } for probes(1);"
        "assert skip [= { hid s[2]: bool; Split(s); hid no: bool := false; if no then no := x fi } "
        "for probes(1);"
        "assert not skip [= { hid s[2]: bool; Split(s); Pass(s[0] xor s[1]) } for probes(1);"
        "assert skip [= Pass(x) for probes(1);"
        "assert not skip [= { hid s[2]: bool; Split(s); hid r: bool := s[0] (+) s[1] } for "
        "glitches(1);"
        "assert not skip [= { hid s[2], m[2]: bool; Split(s); m[s[0]] := s[1] } for probes(2);"
        "assert skip [= { hid s[2], r: 0..6; << sum(s) := w >>; r := (s[0] + r + s[1]) mod 7 } for "
        "probes(1);"
        "assert not skip [= { hid s[2], r: 0..6; << sum(s) := w >>; hid t: 0..18 := s[0] + r + "
        "s[1] } for probes(1);"
        "assert not skip [= { hid s[2]: bool; Split(s); reveal s[0]; hid t: bool := s[1] } for "
        "probes(1);");
}
END_TEST

// Intervals cannot see through a table of two dimensions, so they prove less of the second of each
// pair.
START_TEST(wires_do_not_depend_on_what_intervals_prove) {
    static const char *const forms[] = {"a[0] and @",
                                        "a[0] or @",
                                        "a[0] implies @",
                                        "@ and a[0]",
                                        "@ (+) a[0]",
                                        "(@ + a[0] + 1) mod 2",
                                        "(@ / 2 + a[0] + @ / 2) mod 2"};
    static const char *const operands[] = {"X[a[1]]", "Y[a[1]][0]"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        Arena *arena = arena_new();
        Judgement judgements[2];
        for (size_t k = 0; k < 2; k++) {
            Text value = {.arena = arena};
            for (const char *at = forms[i]; *at; at++)
                text_append(&value, *at == '@' ? operands[k] : at,
                            *at == '@' ? strlen(operands[k]) : 1);
            judgements[k] = judge_with(
                ENGINE_AUTO,
                compile_or_fail(string_format(arena,
                                              "const X = [1, 0]; const Y = [[1], [0]]; hid a[2], "
                                              "c[2]: bool; check ni({ c[0] := %s }) for probes(1);",
                                              text_string(&value))),
                0, 0);
        }
        ck_assert(judgements[0].verdict == VERDICT_FAILS && judgements[1].verdict == VERDICT_FAILS);
        ck_assert_uint_eq(judgements[0].probings.items[0]->wires,
                          judgements[1].probings.items[0]->wires);
    }
}
END_TEST

START_TEST(a_proc_in_brackets_has_its_arguments_there_too) {
    assert_all_hold(
        "import std.masking; hid x, z: bool; proc Share(var s, v) { << xor(s) := v >> }"
        "assert skip [= { hid s[2]: bool; Mask(s, not x) } for probes(1), glitches(1);"
        "assert { z := x } [= { hid s[2]: bool; Mask(s, x); Unmask(z, [xor(s), 0]) } for probes(1);"
        "assert not skip [= { hid s[2]: bool; Share(s, not x) } for probes(1);");
}
END_TEST

START_TEST(a_random_final_state_is_a_secret_too) {
    assert_all_hold("hid z: bool; assert { z :in uniform(bool) } [= { hid s[2]: bool; << z := "
                    "xor(s) >> } for probes(1);"
                    "assert not { z :in uniform(bool) } [= { hid s[2]: bool; << z := xor(s) >> } "
                    "for probes(2);");
}
END_TEST

SUITE(probes, random_gadgets, one_mask_in_two_rings, what_counts_as_a_wire,
      wires_do_not_depend_on_what_intervals_prove, a_proc_in_brackets_has_its_arguments_there_too,
      a_random_final_state_is_a_secret_too)
