// What an editor makes of a file that is being written, against what the command does.
#include <string.h>

#include "ast/words.h"
#include "lexer/lexer.h"
#include "parser/imports.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

typedef struct {
    const char *text;
    Diagnostics diagnostics;
    Occurrences occurrences;
    Draft draft;
    size_t syntax_errors;
} Drafted;

static void read_draft(void *context) {
    Drafted *drafted = context;
    Arena *arena = drafted->diagnostics.arena;
    const Source *source = source_from_bytes(arena, "a.sp", drafted->text, strlen(drafted->text));
    const NodeVector items =
        parse_draft(arena, &drafted->diagnostics, source, &(Editing){.salvages = true});
    drafted->syntax_errors = drafted->diagnostics.list.count;
    find_occurrences(&(Diagnostics){.arena = arena}, items, &drafted->occurrences);
    analyse_draft(arena, &drafted->diagnostics, source, items, (DefinitionVector){0},
                  &drafted->draft);
}

static Drafted draft_of(Arena *arena, const char *text) {
    Drafted drafted = {text, {.arena = arena}, {.arena = arena}};
    budget_run((Bounds){0}, read_draft, &drafted);
    return drafted;
}

// Cuts a few bytes out, or puts a token in.
static const char *with_a_slip(Generator *generator, const char *text) {
    const size_t length = strlen(text), at = random_choice(generator, length),
                 cut = random_choice(generator, 4);
    return string_format(generator->arena, "%.*s%s%s", (int)at, text,
                         cut ? "" : random_pick(generator, " { | } |;| fi | if | proc |(|/*| h "),
                         text + (at + cut < length ? at + cut : length));
}

static void assert_same_errors(const Diagnostics *command, const Drafted *drafted) {
    const size_t count = drafted->syntax_errors ? drafted->syntax_errors : command->list.count;
    ck_assert_msg(command->list.count == count && drafted->diagnostics.list.count >= count, "%s",
                  drafted->text);
    for (size_t i = 0; i < count; i++) {
        const Diagnostic *a = command->list.items[i], *b = drafted->diagnostics.list.items[i];
        ck_assert_msg(a->span.begin == b->span.begin && !strcmp(a->message, b->message), "%s",
                      drafted->text);
    }
}

enum { SOUND, BROKEN, HAS_MORE_ERRORS };

static void check_draft(Generator *generator, Census *census) {
    const char *declarations = random_declarations(generator), *first = random_program(generator),
               *second = random_program(generator);
    const char *text = string_format(generator->arena, "%s\nproc P %s\nproc Q %s\nassert P [= Q;",
                                     declarations, first, second);
    for (size_t slips = random_choice(generator, 4); slips > 0; slips--)
        text = with_a_slip(generator, text);
    const Compiled compiled = compile_text(text);
    const Drafted drafted = draft_of(generator->arena, text);
    assert_same_errors(&compiled.diagnostics, &drafted);
    ck_assert_msg(drafted.draft.is_sound == (compiled.module != NULL), "%s", text);
    for (size_t i = 0; i < drafted.occurrences.list.count; i++) {
        const Occurrence occurrence = drafted.occurrences.list.items[i];
        ck_assert_str_eq(occurrence.name->text, occurrence.declared->text);
        ck_assert(occurrence_of(&drafted.occurrences, occurrence.declared)->owner);
    }
    census->cases[SOUND] += drafted.draft.is_sound;
    census->cases[BROKEN] += drafted.syntax_errors > 0;
    census->cases[HAS_MORE_ERRORS] +=
        drafted.diagnostics.list.count > compiled.diagnostics.list.count;
}

START_TEST(a_draft_has_the_commands_errors_first) {
    const Census census = run_rounds(600, check_draft);
    ck_assert(census.cases[SOUND] > 100 && census.cases[BROKEN] > 100 &&
              census.cases[HAS_MORE_ERRORS] > 10);
}
END_TEST

// A proc is blamed only for what is wrong in every call that reaches it, as all of these do.
static void check_uncalled(Generator *generator, Census *census) {
    static const char *const calls[] = {"P(1, a)", "P(2, a)", "P(2, x)"};
    const char *text = random_filling(
        generator, "hid x: 0..3; hid a[2]: 0..3; proc P(n, var v) {\n"
                   "`const k = n|const k = 1|const k = 2 div n|hid k: 0..n := 0`;\n"
                   "if `n > 0|n < 9|x = 1` then `skip|x := v[k]|v := 1|reveal a[k]|x[0] := 1` fi;\n"
                   "`skip|x[n] := 0|n := 1|reveal a[n + 1]|reveal a[2]|reveal len(v)`;\n"
                   "for i in 1..`n|1|0` do `x := a[i]|v[i - 1] := i|reveal x[i]|skip` od }");
    const bool is_blamed = draft_of(generator->arena, text).diagnostics.reports > 0;
    bool some_call_is_fine = false;
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        if (compile_text(string_format(generator->arena, "%s show %s;", text, calls[i])).module)
            some_call_is_fine = true;
    ck_assert_msg(!is_blamed || !some_call_is_fine, "%s", text);
    census->cases[BROKEN] += is_blamed;
    census->cases[SOUND] += some_call_is_fine;
}

START_TEST(an_uncalled_proc_has_no_false_errors) {
    const Census census = run_rounds(400, check_uncalled);
    ck_assert(census.cases[SOUND] > 40 && census.cases[BROKEN] > 40);
}
END_TEST

START_TEST(the_list_of_words_says_which_are_reserved) {
    Arena *arena = arena_new();
    for (const LanguageWord *word = language_words; word->spelling; word++) {
        Lexer lexer;
        lexer_open(&lexer, arena, &(Diagnostics){.arena = arena},
                   source_from_bytes(arena, "", word->spelling, strlen(word->spelling)));
        const Token token = lexer_next(&lexer);
        lexer_close(&lexer);
        ck_assert_msg(word->is_reserved == !token.node, "%s", word->spelling);
        ck_assert_ptr_eq(word_spelt(word->spelling), word);
    }
}
END_TEST

SUITE(drafts, a_draft_has_the_commands_errors_first, an_uncalled_proc_has_no_false_errors,
      the_list_of_words_says_which_are_reserved)
