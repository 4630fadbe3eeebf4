// The hyper-distributions that the paper works out in its section on syntax and semantics.
#include "tests/unit/suites.h"

// "probability visible {probability hidden, ...}" for each inner.
static const char *hyper_of(const char *declarations, const char *directive) {
    Text text = {.arena = arena_new()};
    const Module *module =
        compile_or_fail(string_format(text.arena, "%s show %s;", declarations, directive));
    const Table *table = judge_with(ENGINE_AUTO, module, 0, 0).table;
    ck_assert_ptr_nonnull(table);
    for (size_t i = 0; i < table->inners.count; i++) {
        const Inner *inner = &table->inners.items[i];
        text_join(&text, "; ", rat_string(text.arena, inner->probability));
        if (inner->visible.count)
            text_printf(&text, " %s", setting_value(text.arena, module, inner->visible.items[0]));
        for (size_t s = 0; s < inner->hidden.count; s++)
            text_printf(&text, "%s%s@%s", s ? ", " : " {",
                        setting_value(text.arena, module, inner->hidden.items[s].state.items[0]),
                        rat_string(text.arena, inner->hidden.items[s].probability));
        text_add(&text, "}");
    }
    return text_string(&text);
}

static void assert_hypers(const char *declarations, const char *const pairs[][2], size_t count) {
    for (size_t i = 0; i < count; i++)
        ck_assert_str_eq(hyper_of(declarations, pairs[i][0]), pairs[i][1]);
}

START_TEST(assignments_to_visible_variables) {
    static const char *const pairs[][2] = {
        {"{v := h}", "1/3 0 {0@1}; 1/3 1 {1@1}; 1/3 2 {2@1}"},
        {"{v := 0 (+ 1/3) 1}", "1/3 0 {0@1/3, 1@1/3, 2@1/3}; 2/3 1 {0@1/3, 1@1/3, 2@1/3}"},
        {"{v := h mod 2}", "2/3 0 {0@1/2, 2@1/2}; 1/3 1 {1@1}"},
        {"{v := h; v := 0}", "1/3 0 {0@1}; 1/3 0 {1@1}; 1/3 0 {2@1}"},
        {"<< v := h; v := 0 >>", "1 0 {0@1/3, 1@1/3, 2@1/3}"},
    };
    assert_hypers("vis v: 0..2; hid h: 0..2;", pairs, COUNT_OF(pairs));
}
END_TEST

START_TEST(assignments_to_hidden_variables) {
    static const char *const pairs[][2] = {
        {"{h := 0 (+) 1 (+) 2} given {h :in {0, 1}}", "1 {0@1/3, 1@1/3, 2@1/3}"},
        {"{h := 0 (+) 1}", "1 {0@1/2, 1@1/2}"},
        {"{h := 2 - h}", "1 {0@1/3, 1@1/3, 2@1/3}"},
        {"{{h := 0} (+) {h := 1}}", "1/2 {0@1}; 1/2 {1@1}"},
    };
    assert_hypers("hid h: 0..2;", pairs, COUNT_OF(pairs));
    ck_assert_str_eq(hyper_of("hid h: {1/4, 1/2};", "{skip (+ h) skip}"),
                     "5/8 {1/4@3/5, 1/2@2/5}; 3/8 {1/4@1/3, 1/2@2/3}");
}
END_TEST

START_TEST(the_three_boxes) {
    static const char *const pairs[][2] = {
        {"Draw(h / 2)", "1/2 white {1@1/3, 2@2/3}; 1/2 black {0@2/3, 1@1/3}"},
        {"{Draw(h / 2); v := none}", "1/2 none {0@2/3, 1@1/3}; 1/2 none {1@1/3, 2@2/3}"},
        {"{v := none}", "1 none {0@1/3, 1@1/3, 2@1/3}"},
        {"{Draw(h div 2); v := none}", "2/3 none {0@1/2, 1@1/2}; 1/3 none {2@1}"},
    };
    assert_hypers(
        "vis v: {white, black, none}; hid h: 0..2; proc Draw(p) { v := white (+ p) black }", pairs,
        COUNT_OF(pairs));
}
END_TEST

START_TEST(the_two_roundings) {
    static const char *const pairs[][2] = {
        {"P(2)", "1/3 0 {2@1}; 1/6 1 {1@1}; 1/3 1 {1@1/2, 3@1/2}; 1/6 1 {3@1}"},
        {"P(4)", "1/3 0 {2@1}; 1/3 1 {1@3/4, 3@1/4}; 1/3 1 {1@1/4, 3@3/4}"},
    };
    assert_hypers(
        "import std.noise; vis v: 0..4; hid h: 1..3; proc P(n) { v :in rnd(h, n); v := h mod 2 }",
        pairs, COUNT_OF(pairs));
}
END_TEST

SUITE(paper, assignments_to_visible_variables, assignments_to_hidden_variables, the_three_boxes,
      the_two_roundings)
