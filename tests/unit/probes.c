// The four observers with probes, and the conditions on gadgets, against brute force.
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

// The census counts, for each model and notion in turn, the gadgets that meet it and those that do
// not.
static void compare_with_brute_force(Generator *generator, Census *census, const Gadget *gadget) {
    static const char *const conditions[] = {[NOTION_NI] = "ni",
                                             [NOTION_SNI] = "sni",
                                             [NOTION_PINI] = "pini",
                                             [NOTION_REFINEMENT] = NULL},
                             *const models[] = {"probes", "glitches", "transitions", "robust"};
    const Model model = (Model)random_choice(generator, MODEL_COUNT);
    const size_t most =
        1 + random_choice(generator, gadget_shares(gadget) - 1) + !random_choice(generator, 8);
    const Engine engine = random_choice(generator, 8) ? ENGINE_AUTO : ENGINE_EXPLICIT;
    for (size_t i = 0; i < COUNT_OF(conditions); i++) {
        const char *claim =
            !conditions[i] ? "assert skip [= Masked"
                           : string_format(generator->arena, "check %s(Gadget)", conditions[i]);
        const char *text = string_format(generator->arena, "%s%s for %s(%zu);",
                                         gadget_source(gadget), claim, models[model], most);
        const Module *module = compile_or_fail(text);
        const Judgement judgement = judge_with(engine, module, 0, 0);
        const size_t fewest = fewest_breaking_probes(gadget, (Notion)i, model, most);
        ck_assert_msg(judgement.verdict == (fewest ? VERDICT_FAILS : VERDICT_HOLDS) &&
                          judgement.probings.items[0]->probes.count == fewest,
                      "verdict %d, but %zu probes break\n%s", (int)judgement.verdict, fewest, text);
        if (engine == ENGINE_AUTO && fewest && module->directives.items[0]->devices.count)
            ck_assert_msg(!judgement.probings.items[0]->probes.items[0].net ||
                              (judgement.waves && judgement.waves->view_run == 1),
                          "no waves show the leak of\n%s", text);
        if (engine == ENGINE_AUTO)
            ck_assert_msg(some_part_fails(generator->arena, engine, module, 2 + i) == (fewest > 0),
                          "the parts disagree with the whole of\n%s", text);
        census->cases[8 * (size_t)model + 2 * i + (fewest > 0)]++;
    }
}

static void in_software(Generator *generator, Census *census) {
    compare_with_brute_force(generator, census, random_gadget(generator));
}

static void in_hardware(Generator *generator, Census *census) {
    const char *path = scratch_file(generator->arena, "");
    compare_with_brute_force(generator, census, random_bench(generator, path));
    remove(path);
}

static void require_every_answer(Census census) {
    for (size_t kind = 0; kind < 8 * (size_t)MODEL_COUNT; kind++)
        ck_assert_msg(census.cases[kind] >= 3, "case %zu came up %zu times", kind,
                      census.cases[kind]);
}

START_TEST(random_gadgets) {
    require_every_answer(run_rounds(320, in_software));
}
END_TEST

START_TEST(random_benches) {
    require_every_answer(run_rounds(200, in_hardware));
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

START_TEST(a_set_may_show_what_the_specification_does) {
    assert_all_hold("hid x, y: bool; vis z: bool; proc Read { hid t: bool := x }"
                    "assert { reveal x } [= Read for probes(1);"
                    "assert { z := x } [= { z := x } for probes(1);"
                    "assert skip [= Read for probes(1) assuming x;"
                    "assert skip [= Read for probes(1) given { x := true };"
                    "assert not { reveal y } [= Read for probes(1);"
                    "assert not { z := false } [= { hid r, t: bool; << z := r >>; << z := false >>;"
                    "  << t := x xor r >>; hid u: bool := t } for probes(1);");
}
END_TEST

#define SHARED                                                                                     \
    "hid x: bool; vis g: bool; proc Split(var s) { << xor(s) := x >> } proc Use(p) { hid t: bool " \
    ":= p }"

START_TEST(a_wire_shows_what_it_read_when_it_was_assigned) {
    assert_all_hold(
        SHARED
        "assert not skip [= { hid s[2]: bool; Split(s); wire w: bool := s[0]; s[0] := false;"
        "  hid t: bool := w and s[1] } for glitches(1);"
        "assert skip [= { hid s[2], r: bool; Split(s); wire w: bool := r; r := s[0];"
        "  hid t: bool := w and s[1] } for glitches(1);"
        "assert not skip [= { hid s[2], r: bool; Split(s); wire w: bool := s[0] xor r;"
        "  hid t: bool := w and s[1] } for glitches(1);"
        "assert skip [= { hid s[2], r: bool; Split(s); wire w: bool := s[0] xor r;"
        "  hid t: bool := w and s[1] } for probes(1);"
        "proc Late(var w, p, q) { w := false; hid t: bool := p and q }"
        "assert not skip [= { hid s[2], r: bool; Split(s); wire w: bool := s[0] xor r;"
        "  Late(w, w, s[1]) } for glitches(1);"
        "proc Pick(mends) { hid s[2], r: bool; Split(s); wire w: bool := s[0] xor r;"
        "  if g then w := r elif mends then w := not r fi; hid t: bool := w and s[1] }"
        "assert skip [= Pick(true) for glitches(1); assert not skip [= Pick(false) for glitches(1);"
        "assert skip [= Pick(false) for glitches(1) assuming g;"
        "assert skip [= { hid s[2], r: bool; Split(s); wire w: bool := s[0];"
        "  if g then w := s[1] fi; Use(w) } for glitches(1);");
}
END_TEST

START_TEST(a_transition_shows_the_old_value) {
    assert_all_hold(SHARED "assert not { x := false } [= { x := false } for transitions(1);"
                           "assert { x := false } [= { x := false } for probes(1), glitches(1);"
                           "assert skip [= { hid s[2]: bool; Split(s); hid t: bool := s[0]; t := "
                           "false; t := s[1] } for robust(1);"
                           "proc Store(k) { hid s[2]: bool; Split(s); hid m[2]: bool := false; "
                           "m[g] := s[0]; m[g xor k] := s[1] }"
                           "assert not skip [= Store(0) for transitions(1); assert skip [= "
                           "Store(1) for transitions(1);");
}
END_TEST

// Each link uses the last one twice.
START_TEST(a_wire_is_shared) {
    const Judgement judgement = judge_with(
        ENGINE_AUTO,
        compile_or_fail(SHARED
                        "assert skip [= { hid s[2], r: bool; Split(s); wire w[21]: bool := s[0];"
                        "for i in 1..20 do w[i] := w[i - 1] xor (w[i - 1] and r) od } for "
                        "probes(1), glitches(1);"),
        0, 1);
    ck_assert(judgement.verdict == VERDICT_HOLDS);
    ck_assert_uint_le(judgement.probings.items[0]->wires, 50);
}
END_TEST

SUITE(probes, random_gadgets, random_benches, a_set_may_show_what_the_specification_does,
      a_wire_shows_what_it_read_when_it_was_assigned, a_transition_shows_the_old_value,
      a_wire_is_shared, one_mask_in_two_rings, what_counts_as_a_wire,
      wires_do_not_depend_on_what_intervals_prove, a_proc_in_brackets_has_its_arguments_there_too,
      a_random_final_state_is_a_secret_too)
