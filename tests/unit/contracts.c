// A contract never changes a verdict, whether it is true or false.
#include "tests/support/harness.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

static const char *random_body(Generator *generator) {
    Text text = {.arena = generator->arena};
    for (size_t steps = 1 + random_choice(generator, 2); steps; steps--)
        text_join(
            &text, "; ",
            random_pick(generator,
                        "p := q xor c|p, q := q, p|p := p xor q; q := p xor q; p := p xor q|reveal "
                        "c|reveal p xor q|p := c|q :in uniform(bool)|"
                        "{ hid r: bool; reveal r xor p }|{ hid r: bool; reveal r xor c; q := r }|{ "
                        "vis{A} r: bool; reveal r xor q }|if c then p := q fi|p := q if c else p|"
                        "<< if c then p := q fi >>|p := p and c|skip|m[0] := q|reveal m[c]|{ hid "
                        "r: 0..1 := p + c; skip }|v := p"));
    return text_string(&text);
}

// Often the body itself, the body with a further leak, or the body unseen.
static const char *random_contract(Generator *generator, const char *body) {
    switch (random_choice(generator, 5)) {
    case 0: return body;
    case 1:
        return string_format(generator->arena, "reveal %s; %s",
                             random_pick(generator, "p|q|c|p, q, c"), body);
    case 2: return string_format(generator->arena, "<< %s >>", body);
    case 3: return string_format(generator->arena, "%s; { hid r: bool; reveal r xor p }", body);
    default: return random_body(generator);
    }
}

static const char *random_calls(Generator *generator) {
    Text text = {.arena = generator->arena};
    for (size_t steps = 1 + random_choice(generator, 2); steps; steps--) {
        const char *name = random_pick(generator, "Inner|Inner|Outer"),
                   *first = random_pick(generator, "m[0]|m[1]|a|v"),
                   *second = random_pick(generator, "m[0]|m[1]|a|k");
        const char *call = string_format(generator->arena, "%s(%s, %s, %s)", name, first, second,
                                         random_pick(generator, "true|false|m[0]|k|a|v|k and a"));
        const size_t context = random_choice(generator, 8);
        text_join(&text, "; ",
                  context > 1 ? call
                              : string_format(generator->arena,
                                              context ? "<< %s >>" : "if k then %s fi", call));
    }
    return text_string(&text);
}

enum { USED_AND_HOLDS, USED_AND_FAILS, BROKEN };

static void verdict_is_that_of_the_bodies(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const char *inner = random_body(generator),
               *outer = string_format(arena, "Inner(q, p, c); %s", random_body(generator));
    const char *contracts[] = {random_contract(generator, inner),
                               random_contract(generator, outer)};
    const char *impl = random_calls(generator);
    const char *spec =
        random_choice(generator, 3)
            ? string_format(arena, "%s; %s",
                            random_pick(generator, "skip|reveal m[0]|reveal m, k, a"), impl)
            : random_calls(generator);
    const char *relation = random_pick(generator, "[=|[=|[=|=|~|[<");
    const bool swapped = !random_choice(generator, 4);
    const char *claim =
        string_format(arena, "assert { %s } %s { %s } for A, outsider%s;", swapped ? impl : spec,
                      relation, swapped ? spec : impl,
                      random_pick(generator, "||| assuming k = a| given { k := a }| alone"));
    const Module *modules[2];
    for (size_t with = 0; with < 2; with++)
        modules[with] =
            compile_text(
                string_format(
                    arena,
                    "agent A; hid m[2], k: bool; vis v: bool; vis{A} a: bool;\nproc Inner(var p, "
                    "var q, c) %s { %s }\nproc Outer(var p, var q, c) %s { %s }\n%s",
                    with ? string_format(arena, "refines { %s }", contracts[0]) : "", inner,
                    with ? string_format(arena, "refines { %s }", contracts[1]) : "", outer, claim))
                .module;
    // Aliased arguments may make the body assign one variable twice.
    if (!modules[0]) return;
    ck_assert_msg(modules[1] != NULL, "a contract made an error: %s, %s in\n%s", contracts[0],
                  contracts[1], modules[0]->source->text);
    for (size_t observer = 0; observer < 2; observer++) {
        const Judgement plain = judge_with(ENGINE_EXPLICIT, modules[0], 0, observer),
                        judgement = judge_with(ENGINE_AUTO, modules[1], 0, observer);
        ck_assert_msg(judgement.verdict == plain.verdict, "%d, not %d, for observer %zu in\n%s",
                      (int)judgement.verdict, (int)plain.verdict, observer,
                      modules[1]->source->text);
        census->cases[USED_AND_HOLDS] +=
            judgement.contracts.count && judgement.verdict == VERDICT_HOLDS;
        census->cases[USED_AND_FAILS] +=
            judgement.contracts.count && judgement.verdict == VERDICT_FAILS;
        census->cases[BROKEN] += judgement.broken_contracts.count > 0;
    }
}

START_TEST(random_contracts) {
    const Census census = run_rounds(500, verdict_is_that_of_the_bodies);
    for (size_t kind = USED_AND_HOLDS; kind <= BROKEN; kind++)
        ck_assert_uint_ge(census.cases[kind], 40);
}
END_TEST

// The argument's snapshot is made after the body's own locals, and is no local of the call.
START_TEST(an_overwritten_argument_ranges_over_its_type) {
    assert_all_hold(
        "hid a: bool; proc Clear(var p, c) refines { p := false } { p := false; reveal c }"
        "assert not { a := false } [= Clear(a, a);");
}
END_TEST

SUITE(contracts, random_contracts, an_overwritten_argument_ranges_over_its_type)
