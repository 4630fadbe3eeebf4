// Claims about a cheat: against brute force, the laws of their order, and the attacks that break
// them.
#include <string.h>

#include "backend/attack/attack.h"
#include "tests/support/protocols.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

static bool holds(const Module *module, size_t directive) {
    const Judgement judgement = judge_with(ENGINE_AUTO, module, directive, 0);
    ck_assert_msg(is_decided(&judgement), "no verdict in\n%.3000s", module->source->text);
    return judgement.verdict == VERDICT_HOLDS;
}

static Rat value_of(const Module *module, size_t directive) {
    return printed_value(ENGINE_AUTO, module, directive);
}

// A few random programs have so many beliefs that their linear programs take minutes.
static Judgement judge_briefly(const Module *module, size_t directive) {
    return judge_within((Limits){.bounds.work = 1 << 23}, (Wants){false}, module, directive, 0);
}

static bool is_quick(const Module *module, size_t directive) {
    const Judgement judgement = judge_briefly(module, directive);
    return is_decided(&judgement);
}

// The claim must fail. Returns false if she has no pick in it.
static bool replay_attack(Arena *arena, const Module *module, size_t directive) {
    const Directive *claim = module->directives.items[directive];
    const Judgement judgement = judge_with(ENGINE_AUTO, module, directive, 0);
    ck_assert_msg(judgement.verdict == VERDICT_FAILS, "it holds:\n%.3000s", module->source->text);
    if (!judgement.exploit && !judgement.example) return false;
    ck_assert(!judgement.exploit || judgement.exploit->automaton);
    const char *file = attack_source(
        arena, module,
        &(Failure){claim, claim->observers.items, judgement.example, .exploit = judgement.exploit});
    ck_assert_ptr_null(strstr(file, "cheating("));
    assert_all_hold(file);
    return judgement.exploit != NULL;
}

enum { COMPARED, ADAPTS, REPLAYED, PERFECT, NEEDS_THE_FUTURE, NEEDS_THE_START };

static void compare_measures(Generator *generator, Census *census) {
    static const char *const calls[] = {[NAIVE_PROB] = "prob(P, o != h)",
                                        [NAIVE_BAYES] = "bayes(P, h, o)",
                                        [NAIVE_GUESSING] = "guessing(P, h, o)"};
    Arena *arena = generator->arena;
    const Protocol protocol = random_protocol(generator, 4);
    const NaiveMeasure measure = (NaiveMeasure)random_choice(generator, COUNT_OF(calls));
    Rat best, fixed;
    if (!naive_best(arena, protocol, measure, &best, &fixed)) return;
    const Module *module = compile_or_fail(string_format(
        arena,
        PROTOCOL_DECLARATIONS "proc P %s\nprint %s for cheating(B); check %s < 0 for cheating(B);",
        framed_text(arena, protocol), calls[measure], calls[measure]));
    ck_assert_msg(rat_equal(value_of(module, 0), best), "not %s in\n%s", rat_string(arena, best),
                  module->source->text);
    census->cases[COMPARED]++;
    census->cases[ADAPTS] += !rat_equal(best, fixed);
    census->cases[REPLAYED] += replay_attack(arena, module, 1);
}

START_TEST(measures_are_the_best_of_all_strategies) {
    const Census census = run_rounds(600, compare_measures);
    ck_assert_uint_ge(census.cases[COMPARED], 300);
    ck_assert_uint_ge(census.cases[ADAPTS], 10);
    ck_assert_uint_ge(census.cases[REPLAYED], 200);
}
END_TEST

static void compare_distances(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const Protocol spec = random_protocol(generator, 3), impl = protocol_like(generator, spec);
    Rat distance, foreseen;
    if (!naive_distance(arena, spec, impl, false, &distance)) return;
    const Module *module = compile_or_fail(string_format(
        arena,
        PROTOCOL_DECLARATIONS
        "proc S %s\nproc I %s\nprint distance(S, I) for cheating(B);\n"
        "assert S [= I for cheating(B); assert S [= I within %s * 99/100 for cheating(B);",
        framed_text(arena, spec), framed_text(arena, impl), rat_string(arena, distance)));
    ck_assert_msg(rat_equal(value_of(module, 0), distance), "not %s in\n%s",
                  rat_string(arena, distance), module->source->text);
    census->cases[COMPARED]++;
    census->cases[PERFECT] += rat_is_zero(distance);
    if (rat_is_zero(distance)) {
        ck_assert_msg(holds(module, 1) && holds(module, 2), "it fails:\n%s", module->source->text);
        return;
    }
    census->cases[REPLAYED] += replay_attack(arena, module, 1) & replay_attack(arena, module, 2);
    const Exploit *exploit = judge_with(ENGINE_AUTO, module, 2, 0).exploit;
    census->cases[NEEDS_THE_START] += exploit && exploit->starts.count;
    census->cases[NEEDS_THE_FUTURE] +=
        naive_distance(arena, spec, impl, true, &foreseen) && rat_is_zero(foreseen);
}

START_TEST(distances_are_the_least_of_all_simulators) {
    const Census census = run_rounds(2000, compare_distances);
    ck_assert_uint_ge(census.cases[PERFECT], 50);
    ck_assert_uint_ge(census.cases[REPLAYED], 50);
    ck_assert_uint_ge(census.cases[NEEDS_THE_FUTURE], 3);
    ck_assert_uint_ge(census.cases[NEEDS_THE_START], 3);
}
END_TEST

// Her one pick changes nothing, but sends the claim to the game.
static void compare_with_watcher(Generator *generator, Census *census) {
    const char *declarations = random_declarations(generator), *core = random_program(generator),
               *spec = random_leak(generator), *impl = random_leak(generator),
               *prior = random_prior(generator);
    const Module *module = compile_or_fail(string_format(
        generator->arena,
        "%s agent Eve; vis{Eve} idle: bool; proc S { %s; %s } proc I { %s; %s; %s }\n"
        "proc Asked(proc P) { hid unused: bool := idle; trusted { P } }\n"
        "print distance(S, I) for Eve %s; print distance(Asked(S), Asked(I)) for cheating(Eve) "
        "%s;\n"
        "print bayes(I) for Eve %s; print bayes(Asked(I)) for cheating(Eve) %s;\n"
        "assert S [< I for Eve %s; assert Asked(S) [< Asked(I) for cheating(Eve) %s;",
        declarations, spec, core, core, impl, random_pick(generator, "skip|skip|v := v|v := false"),
        prior, prior, prior, prior, prior, prior));
    if (!is_quick(module, 0) || !is_quick(module, 1)) return;
    const Rat distance = value_of(module, 0);
    ck_assert_msg(rat_equal(distance, value_of(module, 1)) &&
                      rat_equal(value_of(module, 2), value_of(module, 3)) &&
                      holds(module, 4) == holds(module, 5),
                  "a cheat with no pick is no watcher in\n%.3000s", module->source->text);
    census->cases[rat_is_zero(distance)]++;
}

START_TEST(with_no_picks_the_order_is_the_watchers) {
    const Census census = run_rounds(120, compare_with_watcher);
    ck_assert_uint_ge(census.cases[false], 15);
    ck_assert_uint_ge(census.cases[true], 15);
}
END_TEST

// Distance obeys the triangle inequality, and no context adds to it. At 0 that is transitivity and
// monotonicity.
static void check_laws(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const Protocol p = random_protocol(generator, 2), q = protocol_like(generator, p),
                   r = protocol_like(generator, q);
    const Module *module = compile_or_fail(string_format(
        arena,
        PROTOCOL_DECLARATIONS
        "proc P %s\nproc Q %s\nproc R %s\nproc C %s\n"
        "proc Late(proc X) { C; X } proc Early(proc X) { X; C }\n"
        "proc Hers(proc X) { if y then X else C fi }\n"
        "proc Kept(proc X) { hid old: bool := h; if box then X fi; o := old }\n"
        "print distance(P, Q) for cheating(B); print distance(Q, R) for cheating(B);\n"
        "check distance(P, R) <= distance(P, Q) + distance(Q, R) for cheating(B);\n"
        "check distance(Late(P), Late(Q)) <= distance(P, Q) for cheating(B);\n"
        "check distance(Early(P), Early(Q)) <= distance(P, Q) for cheating(B);\n"
        "check distance(Hers(P), Hers(Q)) <= distance(P, Q) for cheating(B);\n"
        "check distance(Kept(P), Kept(Q)) <= distance(P, Q) for cheating(B);\n"
        "check bayes({ Q; C }) <= bayes({ P; C }) + distance(P, Q) for cheating(B);",
        p.text, q.text, r.text, random_protocol(generator, 1).text));
    for (size_t law = 2; law < module->directives.count; law++)
        if (!is_quick(module, law)) return;
    for (size_t law = 2; law < module->directives.count; law++)
        ck_assert_msg(holds(module, law), "law %zu is broken in\n%s", law, module->source->text);
    census->cases[rat_is_zero(value_of(module, 0)) + rat_is_zero(value_of(module, 1))]++;
}

START_TEST(the_order_is_transitive_and_contexts_preserve_it) {
    const Census census = run_rounds(80, check_laws);
    for (size_t zeros = 0; zeros <= 2; zeros++) ck_assert_uint_ge(census.cases[zeros], 5);
}
END_TEST

// One proc is called as it stands, inside `trusted`, and inside brackets.
static void compare_with_bodies(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const Protocol contract = random_protocol(generator, 2),
                   body = protocol_like(generator, contract);
    Text calls[2] = {{.arena = arena}, {.arena = arena}};
    for (size_t i = 1 + random_choice(generator, 2); i > 0; i--) {
        const size_t form = random_choice(generator, 4);
        for (size_t side = 0; side < 2; side++)
            text_printf(&calls[side], "%s %s %s; ",
                        form == 0   ? "trusted {"
                        : form == 1 ? "<<"
                                    : "{",
                        side ? "Part" : "Contract", form == 1 ? ">>" : "}");
    }
    bool verdicts[2];
    for (size_t has_contract = 0; has_contract < 2; has_contract++) {
        const Module *module = compile_or_fail(string_format(
            arena,
            PROTOCOL_DECLARATIONS
            "proc Contract %s\nproc Part %s %s\nassert { %s } [= { %s } for cheating(B);",
            contract.text, has_contract ? "refines Contract" : "", body.text,
            text_string(&calls[0]), text_string(&calls[1])));
        const Judgement judgement = judge_briefly(module, 0);
        if (judgement.stop == STOP_WORK) return;
        ck_assert(is_decided(&judgement));
        verdicts[has_contract] = judgement.verdict == VERDICT_HOLDS;
        ck_assert_msg(!has_contract || verdicts[0] == verdicts[1], "a contract changes\n%s",
                      module->source->text);
        census->cases[2 * (judgement.contracts.count > 0) + verdicts[has_contract]] += has_contract;
    }
}

START_TEST(a_contract_changes_no_verdict) {
    const Census census = run_rounds(300, compare_with_bodies);
    ck_assert_uint_ge(census.cases[0], 50);
    ck_assert_uint_ge(census.cases[3], 50);
}
END_TEST

// A loop at the end leaves the search with no ceiling. Inside `trusted` she makes one pick for all.
static void compare_with_full_search(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    Text queries = {.arena = arena};
    for (size_t i = 1 + random_choice(generator, 3); i > 0; i--)
        text_join(
            &queries, "; ",
            random_pick(generator,
                        "reveal key < y|reveal key = y|reveal (key + y) mod 3|reveal key < y (+ "
                        "3/4) key > y|"
                        "if key = y then reveal key mod 2 fi|{ vis low: bool := key * y < 6 }|"
                        "key := (key + y) mod 6; reveal key div 3"));
    const char *measure = random_pick(generator, "bayes|shannon|guessing"),
               *secret = random_pick(generator, "|, key|, key mod 4"),
               *prior = random_pick(
                   generator, "|given { key :in {0 @ 1/2, 1 @ 1/4, 3 @ 1/8, 4 @ 1/16, 5 @ 1/16} }");
    const Module *module = compile_or_fail(
        string_format(arena,
                      "agent B; hid key: 0..5; hid spare: bool; vis{B} y: 0..5; proc P { %s }\n"
                      "proc Full { P; vis n: 0..1 := 0; while n < 1 do n := 1 od }\n"
                      "check %s(P%s) = %s(Full%s) for cheating(B) %s; check %s(P%s) = %s({ trusted "
                      "{ P } }%s) for cheating(B) %s;",
                      text_string(&queries), measure, secret, measure, secret, prior, measure,
                      secret, measure, secret, prior));
    ck_assert_msg(holds(module, 0), "pruning changes\n%s", module->source->text);
    census->cases[holds(module, 1)]++;
}

START_TEST(pruning_changes_no_measure) {
    const Census census = run_rounds(60, compare_with_full_search);
    ck_assert_uint_ge(census.cases[false], 5);
    ck_assert_uint_ge(census.cases[true], 5);
}
END_TEST

SUITE(cheats, measures_are_the_best_of_all_strategies, distances_are_the_least_of_all_simulators,
      with_no_picks_the_order_is_the_watchers, the_order_is_transitive_and_contexts_preserve_it,
      a_contract_changes_no_verdict, pruning_changes_no_measure)
