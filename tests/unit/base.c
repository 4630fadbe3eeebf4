// Regions, the budget, text and sources.
#include <string.h>

#include "base/budget.h"
#include "tests/unit/suites.h"

static void hoard(void *context) {
    for (size_t *blocks = context;; ++*blocks) memory_alloc(1, 1000);
}

static void spin(void *context) {
    (void)context;
    for (;;) budget_tick(1);
}

static void spin_with_a_looser_bound(void *stop) {
    *(Stop *)stop = budget_run((Bounds){.work = 1000000}, spin, NULL);
}

static void square_for_ever(void *context) {
    (void)context;
    mpz_t number;
    for (mpz_init_set_ui(number, 3);; budget_tick(1)) mpz_mul(number, number, number);
}

START_TEST(a_stopped_run_frees_all_that_it_allocated) {
    const int64_t before = memory_in_use();
    size_t blocks = 0;
    ck_assert_int_eq(budget_run((Bounds){.bytes = 100000}, hoard, &blocks), STOP_MEMORY);
    ck_assert(blocks > 90 && blocks <= 100);
    ck_assert_int_eq(budget_run((Bounds){.bytes = 1000000}, square_for_ever, NULL), STOP_MEMORY);
    ck_assert_int_eq(memory_in_use(), before);
}
END_TEST

START_TEST(each_bound_stops_work_and_the_tighter_wins) {
    ck_assert_int_eq(budget_run((Bounds){.seconds = 1e-6}, spin, NULL), STOP_TIME);
    const uint64_t before = budget_work_done();
    Stop inner = STOP_NONE;
    budget_run((Bounds){.work = 50}, spin_with_a_looser_bound, &inner);
    ck_assert_int_eq(inner, STOP_WORK);
    ck_assert_uint_eq(budget_work_done() - before, 51);
}
END_TEST

static void fill_outer_arena(void *context) {
    Text *text = context;
    text_repeat(text, "ab", 100000);
    budget_stop(STOP_GAVE_UP);
}

START_TEST(an_outer_arena_outlives_a_run) {
    Text text = {.arena = arena_new()};
    ck_assert_int_eq(budget_run((Bounds){0}, fill_outer_arena, &text), STOP_GAVE_UP);
    ck_assert_uint_eq(strspn(text_string(&text), "ab"), 200000);
}
END_TEST

START_TEST(a_string_set_numbers_in_order_of_arrival) {
    Arena *arena = arena_new();
    StringSet set = {0};
    for (size_t i = 0; i < 3000; i++) {
        const char *name = string_format(arena, "n%zu", i % 1000);
        ck_assert_uint_eq(string_set_add(arena, &set, name, strlen(name)), i % 1000);
    }
}
END_TEST

START_TEST(printable_text_spells_out_what_could_mislead) {
    Arena *arena = arena_new();
    ck_assert_str_eq(string_printable(arena, "α\033[2J\n\xff\xc0\x80"),
                     "α\\x1b[2J\\x0a\\xff\\xc0\\x80");
    ck_assert_str_eq(string_printable(arena, "a\xe2\x80\x8bz"), "a\\u{200b}z");
    ck_assert_str_eq(string_clip(arena, "αβγδε", 4), "αβγ…");
    ck_assert_str_eq(string_clip(arena, "αβγδ", 4), "αβγδ");
}
END_TEST

START_TEST(every_encoding_gives_the_same_text) {
    static const Slice forms[] = {
        {"é\nx", 4},
        {"\xef\xbb\xbfé\r\nx", 8},
        {"\xe9\rx\x1a", 4},
        {"\xff\xfe\xe9\0\r\0\n\0x\0", 10},
        {"\xfe\xff\0\xe9\0\n\0x", 8},
        {"\xe9\0\n\0x\0", 6},
        {"\xff\xfe\0\0\xe9\0\0\0\n\0\0\0x\0\0\0", 16},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        const Source *source = source_from_bytes(arena_new(), "a", forms[i].bytes, forms[i].length);
        ck_assert_str_eq(source->text, "é\nx");
        ck_assert_uint_eq(span_start((Span){source, 2, 2}).column, 2);
        ck_assert_uint_eq(span_start((Span){source, 3, 4}).line, 2);
    }
}
END_TEST

START_TEST(a_caret_lines_up_after_tabs_and_accents) {
    Text text = {.arena = arena_new()};
    const Source *source = source_from_bytes(text.arena, "a", "x\n\té := 12;", 12);
    text_add_caret(&text, (Span){source, 9, 11}, "");
    ck_assert_str_eq(text_string(&text), "   2 |  é := 12;\n     |       ^~\n");
}
END_TEST

SUITE(base, a_stopped_run_frees_all_that_it_allocated, each_bound_stops_work_and_the_tighter_wins,
      an_outer_arena_outlives_a_run, a_string_set_numbers_in_order_of_arrival,
      printable_text_spells_out_what_could_mislead, every_encoding_gives_the_same_text,
      a_caret_lines_up_after_tabs_and_accents)
