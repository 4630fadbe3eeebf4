// Algebra on games, against the exact engine at moduli 2 to 5. No bound may be on the wrong side of
// the exact value, and every attack file must hold. The protocols are the usual checks with the
// usual slips, and some that are just random.
#include <string.h>

#include "backend/attack/attack.h"
#include "tests/support/algebra.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

enum { WORK_FOR_LISTING = 1 << 21 };

static const char *arithmetic(Generator *generator, const char *moduli) {
    const char *modulus = random_pick(generator, moduli);
    if (!strcmp(modulus, "GF(4)"))
        return "type F = 0..3; def add(a, b) = a xor b; def sub(a, b) = a xor b;"
               "def mul(a, b) = gfmul(a, b, 7);";
    return string_format(generator->arena,
                         "const Q = %s; type F = 0..Q-1; def add(a, b) = (a + b) mod Q;"
                         "def sub(a, b) = (a - b) mod Q; def mul(a, b) = a * b mod Q;",
                         modulus);
}

static const char *const GLOBALS =
    "agent A, B; hid x: F; vis{A} got: F; vis{A} ok: bool; vis{B} y: F;\n";

static const char *const SPECIFICATIONS[] = {
    "`reveal x; |reveal x; |reveal x; |`vis{B} willing: bool := true;"
    "trusted { ok := willing`||| or true`; got := x if ok else 0 }",
    "hid mine: F := y; `reveal mul(x, mine); |reveal add(x, mine); |reveal x; |`"
    "vis{B} willing: bool := true;"
    "trusted { ok := willing; got := `mul(x, mine)|add(x, mine)|mine` if ok else 0 }",
    "hid coin: F; `reveal coin; |reveal coin; |`vis{B} willing: bool := true;"
    "trusted { ok := `willing|true`; got := coin if ok else 0 }"};

typedef struct {
    size_t specification;
    const char *moduli, *text;
} Family;

static const Family FAMILIES[] = {
    // A MAC, whose key may be exposed outright, or through pads that cancel.
    {0, "2|3|4|5|GF(4)",
     "vis{A} key, pad: F; vis{B} v, t, u: F := 0;"
     "trusted { v := x; t := add(mul(key, x), pad) };"
     "`|||trusted { u := key };|trusted { u := add(mul(key, add(x, 1)), pad) };|"
     "trusted { u := add(key, pad) };|trusted { u := mul(key, x) };`"
     "vis{A} v': F := v; `||trusted { u := key };`vis{A} t': F := t; `|reveal key;`"
     "ok := t' = add(mul(`key|key|key|mul(key, key)`, v'), pad); got := v' if ok else 0"},
    // Two tries under one key. The first may expose it by failing.
    {0, "2|3|3|4|GF(4)",
     "vis{A} key, pad: F; vis{B} v, t: F := 0; trusted { v := x; t := add(mul(key, x), pad) };"
     "vis{A} v1: F := v; vis{A} t1: F := t;"
     "vis gap: F := sub(t1, add(mul(key, v1), pad)); ok := `true|gap = 0`; got := 0;"
     "if `gap = 0|gap = 0|true|gap != 0` then vis{A} v2: F := v; vis{A} t2: F := t;"
     "  ok := `ok and |`t2 = add(mul(key, v2), pad); got := v2 if ok else 0 fi"},
    // A challenge, which may be known early; and an answer, which may not be committed to.
    {0, "2|3|3|4|5|GF(4)",
     "reveal x; vis r: F := 0; `||trusted { r :in uniform(F) };`vis{B} v: F := x;"
     "vis{A} v': F := v; `trusted { r :in uniform(F) };|trusted { r :in uniform(F) };|`"
     "`hid|vis` box: F := `0 by B|0 by B|0 by A`; `|trusted { r :in uniform(F) };`"
     "trusted { ok := mul(r, sub(v', x)) = `box|box|mul(box, r)|mul(box, box)`;"
     "  got := v' if ok else 0 }"},
    // Shares of a check, opened with or without a commitment.
    {0, "2|3|3|4|GF(4)",
     "vis{A} key, mine: F; vis{B} v, hers: F := 0;"
     "trusted { v := x; hers := sub(mul(key, x), mine) }; vis sent: F := v;"
     "`hid|hid|vis` first: F := sub(mine, mul(key, sent)); hid second: F := hers;"
     "vis a, b: F := 0; trusted { a := first; b := second };"
     "ok := add(a, b) = 0; got := sent if ok else 0"},
    // Her input, which she sends once or twice.
    {1, "2|3|4|5|GF(4)",
     "vis{A} r: F; hid a: F := y; `hid b: F := y;|hid b: F := 0; trusted { b := a };` `|reveal r;`"
     "trusted { ok := `mul(r, sub(a, b)) = 0|a = b|true`;"
     "  `reveal mul(x, b) if ok else 0|reveal add(x, b) if ok else 0|reveal mul(x, b)|skip`;"
     "  got := `mul(x, a)|add(x, a)|a|mul(x, b)` if ok else 0 }"},
    // A coin toss.
    {2, "2|3|4|5|GF(4)",
     "vis{A} a: F; `hid|hid|vis` box: F := a; vis b: F := y; `|trusted { reveal box };`"
     "`|vis{B} stays: bool := true;|vis c: F := y;|`vis{B} willing: bool := true;"
     "trusted { ok := `willing|true|b != 1`; got := `add(box, b)|add(box, b)|mul(box, b)` if ok "
     "else 0 }"},
};

static const char *random_term(Generator *generator, size_t names, size_t depth) {
    Arena *arena = generator->arena;
    if (!depth || !random_choice(generator, 3)) {
        const size_t name = random_choice(generator, names + 2);
        return name < names ? string_format(arena, "n%zu", name) : name == names ? "x" : "1";
    }
    const char *op = random_pick(generator, "add|sub|mul|mul"),
               *left = random_term(generator, names, depth - 1);
    return string_format(arena, "%s(%s, %s)", op, left, random_term(generator, names, depth - 1));
}

// Coins, picks and sights in any order, and tests of them.
static const char *random_steps(Generator *generator) {
    Text text = {.arena = generator->arena};
    const size_t count = 2 + random_choice(generator, 3);
    text_add(&text, "ok := true;");
    for (size_t names = 1; names <= count; names++) {
        text_printf(&text, "hid n%zu: F%s;", names - 1, random_pick(generator, "| := y"));
        const char *term = random_term(generator, names, 2);
        if (!random_choice(generator, 3))
            text_printf(&text, "trusted { reveal %s%s };", term, random_pick(generator, "|| = 0"));
        else if (!random_choice(generator, 3) || names == count)
            text_printf(&text, "trusted { ok := ok %s %s = %s };",
                        random_pick(generator, "and|and|and not|or"), term,
                        random_term(generator, names, 1));
    }
    text_printf(&text, "trusted { got := add(x, %s) if ok else 0 }",
                random_pick(generator, "0|n0|n1|sub(n0, n1)"));
    return text_string(&text);
}

enum {
    BOUNDED,
    BOUNDED_BY_LUCK,
    ATTACKED,
    REPLAYED,
    PERFECT,
    IMPERFECT,
    OPEN,
    CENSUS_OF_A_FAMILY = 8
};

static Judgement by_algebra(const Module *module, size_t directive) {
    return judge_within((Limits){ENGINE_ALGEBRAIC, tactics[TACTIC_FOLLOW_CHECKS].name},
                        (Wants){.example = true, .attack = true, .simulator = true}, module,
                        directive, 0);
}

static bool find_exact(const Module *module, size_t directive, Rat *value) {
    const Judgement judgement =
        judge_within((Limits){ENGINE_EXPLICIT, .bounds.work = WORK_FOR_LISTING}, (Wants){false},
                     module, directive, 0);
    *value = judgement.value.near;
    return judgement.verdict == VERDICT_HOLDS;
}

static void replay(Arena *arena, const Module *module, size_t directive, const Exploit *exploit) {
    const Directive *claim = module->directives.items[directive];
    const Module *file = compile_or_fail(attack_source(
        arena, module, &(Failure){claim, claim->observers.items, .exploit = exploit}));
    for (size_t i = 0; i < file->directives.count; i++)
        ck_assert_msg(judge_with(ENGINE_AUTO, file, i, 0).verdict == VERDICT_HOLDS,
                      "this attack file fails:\n%.3500s", file->source->text);
}

// The directives after `printed` claim that its value is below 1, and that it is next to 0.
static void compare_bounds(Generator *generator, const Module *module, size_t printed,
                           size_t *census) {
    const Judgement judgements[] = {by_algebra(module, printed + 1),
                                    by_algebra(module, printed + 2)};
    Rat exact;
    if ((!is_decided(&judgements[0]) && !is_decided(&judgements[1])) ||
        !find_exact(module, printed, &exact)) {
        census[OPEN]++;
        return;
    }
    for (size_t i = 0; i < COUNT_OF(judgements); i++) {
        const Judgement *judgement = &judgements[i];
        if (!is_decided(judgement)) continue;
        const Figure *figure = judgement->measures.items;
        const Rat bound = figure ? figure->near : judgement->distance;
        const bool holds = judgement->verdict == VERDICT_HOLDS,
                   is_exact = figure ? !figure->side : judgement->basis == BASIS_EXACT;
        const int order = rat_compare(exact, bound);
        ck_assert_msg(is_exact ? !order
                      : holds  ? order <= 0
                               : order >= 0,
                      "%s, not %s, in\n%s", rat_string(generator->arena, exact),
                      rat_string(generator->arena, bound), module->source->text);
        census[!holds ? ATTACKED : judgement->lucks.count ? BOUNDED_BY_LUCK : BOUNDED]++;
        if (!judgement->exploit || !judgement->exploit->ruse || random_choice(generator, 4))
            continue;
        replay(generator->arena, module, printed + 1 + i, judgement->exploit);
        census[REPLAYED]++;
    }
}

static void compare_relation(const Module *module, size_t directive, size_t *census) {
    const Judgement judgement = by_algebra(module, directive);
    if (!is_decided(&judgement)) return;
    const Judgement listed =
        judge_within((Limits){ENGINE_EXPLICIT, .bounds.work = WORK_FOR_LISTING}, (Wants){false},
                     module, directive, 0);
    if (!is_decided(&listed)) return;
    ck_assert_msg(listed.verdict == judgement.verdict, "the engines differ on claim %zu of\n%s",
                  directive, module->source->text);
    census[judgement.verdict == VERDICT_HOLDS ? PERFECT : IMPERFECT]++;
}

// With her prior.
static const char *random_observer(Generator *generator) {
    return random_filling(generator, random_choice(generator, 4)
                                         ? "cheating(B)"
                                         : "`cheating(B)|cheating(B)|B` `assuming x != 1|assuming "
                                           "x = y or x = 0|given { x := 1 }|"
                                           "given { x :in uniform(F) }|given { y := x }|given { x "
                                           ":= mul(x, x); reveal x = 0 }`");
}

static void compare_protocol(Generator *generator, Census *census) {
    const size_t number = random_choice(generator, COUNT_OF(FAMILIES) + 2);
    const Family family = number < COUNT_OF(FAMILIES)
                              ? FAMILIES[number]
                              : (Family){0, "2|3|3|4|5|GF(4)", random_steps(generator)};
    const char *ring = arithmetic(generator, family.moduli),
               *spec = random_filling(generator, SPECIFICATIONS[family.specification]),
               *impl = random_filling(generator, family.text),
               *observer = random_observer(generator),
               *win = random_pick(generator, "ok and got != x|ok and got != x|ok|not ok|got = 1"),
               *relation = random_pick(generator, "S [= I|S [= I|S = I|S [< I|I [= S");
    const Module *module = compile_or_fail(
        string_format(generator->arena,
                      "%s %s proc S { %s }\nproc I { %s }\nprint prob(I, %s) for %s;"
                      "check prob(I, %s) <= 99/100 for %s; check prob(I, %s) <= 1/1000 for %s;"
                      "print distance(S, I) for %s; assert S [= I within 99/100 for %s;"
                      "assert S [= I within 1/1000 for %s; assert %s for %s;",
                      ring, GLOBALS, spec, impl, win, observer, win, observer, win, observer,
                      observer, observer, observer, relation, observer));
    size_t *own = census->cases +
                  CENSUS_OF_A_FAMILY * (number < COUNT_OF(FAMILIES) ? number : COUNT_OF(FAMILIES));
    compare_bounds(generator, module, 0, own);
    compare_bounds(generator, module, 3, own);
    compare_relation(module, 6, own);
}

START_TEST(bounds_are_on_the_right_side_of_the_exact_value) {
    const Census census = run_rounds(300, compare_protocol);
    size_t totals[CENSUS_OF_A_FAMILY] = {0};
    for (size_t family = 0; family <= COUNT_OF(FAMILIES); family++) {
        const size_t *own = census.cases + CENSUS_OF_A_FAMILY * family;
        for (size_t i = 0; i < CENSUS_OF_A_FAMILY; i++) totals[i] += own[i];
        ck_assert_msg(own[BOUNDED] + own[BOUNDED_BY_LUCK] && own[ATTACKED], "family %zu", family);
    }
    ck_assert_uint_ge(totals[BOUNDED_BY_LUCK], 40);
    ck_assert_uint_ge(totals[REPLAYED], 40);
    ck_assert_uint_ge(totals[PERFECT], 5);
    ck_assert_uint_ge(totals[IMPERFECT], 40);
}
END_TEST

SUITE(games, bounds_are_on_the_right_side_of_the_exact_value)
