// A call that shares a routine does just what its own lowering would have.
#include <string.h>

#include "sem/ir/outline.h"
#include "tests/support/harness.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

static const char *random_steps(Generator *generator, const char *choices, size_t most) {
    Text text = {.arena = generator->arena};
    for (size_t steps = 1 + random_choice(generator, most); steps; steps--)
        text_join(&text, "; ", random_pick(generator, choices));
    return text_string(&text);
}

// `@` stands for an argument that is ignored, but is part of the signature.
static const char *random_source(Generator *generator) {
    Arena *arena = generator->arena;
    const char *inner = random_steps(
        generator,
        "p := q xor c|reveal c|p := c; q := c|g[0] := q|reveal g[c]|q := row[0]|row[c] := p|"
        "{ hid r: bool; reveal r xor p }|<< { vis{A} r: bool := c; p := r } >>|if c then p := k fi|"
        "for i in 0..1 do row[i] := row[i] xor c od|{ vis{A} r: bool := p; skip }|p := not p",
        3);
    const char *outer = random_steps(
        generator,
        "Inner(@, p, q, c, row)|Inner(@, q, p, p, row)|Inner(@, p, row[0], c xor q, row)|p := not "
        "p|"
        "{ hid t: bool := c; Inner(@, t, q, t, row) }|Inner(@, p, q, row[1], row)|reveal c|"
        "trusted { Inner(@, p, q, c, row) }",
        3);
    Text calls = {.arena = arena};
    for (size_t count = 3 + random_choice(generator, 6); count; count--)
        text_printf(&calls, "%s(@, %s, %s, %s, %s); ", random_pick(generator, "Inner|Outer|Outer"),
                    random_pick(generator, "x|y|g[0]|g[1]|m[0]"),
                    random_pick(generator, "x|y|z|k|m[1]"), random_pick(generator, "x|y|z|k|g[0]"),
                    random_pick(generator, "m|n|g"));
    return string_format(arena,
                         "agent A; hid g[2], k: bool;\n"
                         "proc Inner(tag, var p, var q, c, var row) { %s }\n"
                         "proc Outer(tag, var p, var q, c, var row) { %s }\n"
                         "proc Main(tag) { hid x, y, z, m[%s]: bool; hid n[len(m)]: bool; %s }\n"
                         "assert skip [= Main(@); assert local Main(@);",
                         inner, outer, random_pick(generator, "2|2|200"), text_string(&calls));
}

// With `are_distinct`, no two calls have the same tag. Places are the same either way.
static const Module *compile_tagged(Arena *arena, const char *source, bool are_distinct) {
    Text text = {.arena = arena};
    const char *last_line = strrchr(source, '\n');
    size_t number = 0;
    for (const char *at = source; *at; at++)
        if (*at == '@')
            text_printf(&text, "%s + %3zu", at < last_line ? "1000 * tag" : "0",
                        are_distinct ? ++number : 0);
        else
            text_append(&text, at, 1);
    return compile_text(text_string(&text)).module;
}

static void add_chains(Text *text, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        for (const Call *call = block.items[i]->call; call; call = call->caller)
            text_printf(text, "%s@%u ", call->name, call->span.begin);
        text_printf(text, "%u\n", block.items[i]->first_inner_id);
        for (size_t arm = 0; arm < block.items[i]->arm_count; arm++)
            add_chains(text, block.items[i]->arms[arm].block);
    }
}

static void add_cells(Text *text, CellVector cells) {
    uint64_t ids = 0;
    for (size_t i = 0; i < cells.count; i++) ids |= (uint64_t)1 << cells.items[i]->id;
    text_printf(text, "%zx ", (size_t)ids);
}

static void add_footprint(Text *text, const Footprint *footprint) {
    add_cells(text, footprint->touched);
    add_cells(text, footprint->written);
    add_cells(text, footprint->overwritten);
    text_printf(text, "%zu %zu %d\n", footprint->bulk.statements, footprint->bulk.coin_bits,
                footprint->bulk.is_safe);
}

// The footprint is the one that calls gave, or with `walks` that of the expanded program.
static const char *everything_about(Arena *arena, const Module *module, bool walks) {
    Text text = {.arena = arena};
    Directive nameless = *module->directives.items[0], *list = &nameless;
    nameless.text = "";
    Module first = *module;
    first.directives.items = &list;
    first.directives.count = 1;
    module_print(&text, &first);
    add_chains(&text, nameless.impl->block);
    add_footprint(&text, walks ? footprint_of(arena, &(Program){.block = nameless.impl->block})
                               : nameless.impl->footprint);
    const Directive *local = module->directives.items[1];
    text_printf(&text, "%zu violations", local->violation_count);
    for (size_t i = 0; i < local->violations.count; i++)
        text_printf(&text, " %u", local->violations.items[i].call->span.begin);
    return text_string(&text);
}

static size_t shared_calls(Block outline) {
    size_t count = 0;
    for (size_t i = 0; i < outline.count; i++) {
        const Stmt *stmt = outline.items[i];
        if (stmt->kind == STMT_CALL)
            count += stmt != stmt->routine->first ? 1 : shared_calls(stmt->routine->arms[ARM_BODY]);
    }
    return count;
}

enum { SHARED };

static void sharing_changes_nothing(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const char *source = random_source(generator);
    const Module *shared = compile_tagged(arena, source, false),
                 *apart = compile_tagged(arena, source, true);
    ck_assert_msg(!shared == !apart, "only one compiles:\n%s", source);
    if (!shared || !apart) return;
    ck_assert_uint_eq(shared_calls(apart->directives.items[0]->impl->outline), 0);
    census->cases[SHARED] += shared_calls(shared->directives.items[0]->impl->outline) > 0;
    ck_assert_msg(
        !strcmp(everything_about(arena, shared, false), everything_about(arena, apart, true)),
        "sharing changed the IR of\n%s", source);
}

START_TEST(random_calls) {
    ck_assert_uint_ge(run_rounds(1500, sharing_changes_nothing).cases[SHARED], 300);
}
END_TEST

// Level k runs the first one 2**k times. All but the first have the contract `above`, if any.
static const char *doubling(const char *first, const char *above, size_t levels,
                            const char *claim) {
    Text text = {.arena = arena_new()};
    text_printf(&text, "hid h: bool; proc P0(var x) refines { skip } { %s }", first);
    for (size_t k = 1; k <= levels; k++)
        text_printf(&text, "proc P%zu(var x) %s { P%zu(x); P%zu(x) }", k, above, k - 1, k - 1);
    text_printf(&text, "assert %s P%zu(h);", claim, levels);
    return text_string(&text);
}

START_TEST(a_long_program_stays_folded) {
    const char *text = doubling("hid r: bool; reveal r xor x", "refines { skip }", 24, "skip =");
    ck_assert(compile_or_fail(text)->directives.items[0]->impl->is_folded);
    assert_all_hold(text);
}
END_TEST

START_TEST(a_folded_program_is_unfolded_when_it_must_be) {
    const Module *leaky = compile_or_fail(doubling("x := not x; reveal x", "", 16, "skip ="));
    ck_assert(leaky->directives.items[0]->impl->is_folded);
    ck_assert_int_eq(judge_within((Limits){0}, (Wants){0}, leaky, 0, 0).verdict, VERDICT_FAILS);
    const Module *faulty =
        compile_or_fail(doubling("vis n: 0..1 := 1; n := n + 1", "", 16, "local"));
    ck_assert(faulty->directives.items[0]->spec->is_folded);
    ck_assert_int_eq(judge_with(ENGINE_AUTO, faulty, 0, 0).verdict, VERDICT_ERROR);
}
END_TEST

SUITE(routines, random_calls, a_long_program_stays_folded,
      a_folded_program_is_unfolded_when_it_must_be)
