// The simulators that `--explain` prints, run as programs. Each becomes a proc that is declared
// before the secrets, so it cannot read them, and must give what the implementation shows.
#include <stdlib.h>
#include <string.h>

#include "tests/support/algebra.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

// The specification shows its values on lines 2 and 3, and the implementation on the next two.
enum { SHOWN = 2, FIRST_LINE = 2 };

typedef struct {
    const char *visible, *hidden, *coins;
    const char *spec[SHOWN], *impl[SHOWN];
} Simulated;

static const char *random_ring(Generator *generator) {
    const char *size = random_pick(generator, "2|4|5|5|6|GF|words");
    if (*size == 'G' || *size == 'w')
        return string_format(
            generator->arena,
            "const Q = 4; def add(a, b) = a xor b; def mul(a, b) = %s; def inv(a) = %s;",
            *size == 'G' ? "gfmul(a mod Q, b mod Q, 7)" : "a * (b mod 2)",
            *size == 'G' ? "gfinverse(a, 7)" : "a");
    return string_format(generator->arena,
                         "const Q = %s; def add(a, b) = (a + b) mod Q; def mul(a, b) = a * b mod Q;"
                         "def inv(a) = inverse(a, Q) if isprime(Q) else a;",
                         size);
}

// Its values are natural numbers.
static const char *random_function(Generator *generator, const char *leaves, int depth) {
    static const char *const forms[][3] = {{"add(", ", ", ")"},
                                           {"add(", ", ", ")"},
                                           {"mul(", ", ", ")"},
                                           {"mul(", ", ", ")"},
                                           {"(", " mod 3 + 10 * ", ")"},
                                           {"(", " div (1 + ", "))"},
                                           {"(", " < ", ")"},
                                           {"(", " = ", ")"},
                                           {"abs(", " - ", ")"},
                                           {"bitand(", ", ", ")"},
                                           {"((", " - ", ") mod 3)"},
                                           {"(", " xor ", ")"},
                                           {"(", "**2 mod 5 + ", ")"},
                                           {"max(", ", ", ")"},
                                           {"(1 if ", " = 1 else ", ")"}};
    if (!depth || !random_choice(generator, 5)) return random_pick(generator, leaves);
    const char *const *form = forms[random_choice(generator, COUNT_OF(forms))];
    const char *a = random_function(generator, leaves, depth - 1),
               *b = random_function(generator, leaves, depth - 1);
    return string_format(generator->arena, "%s%s%s%s%s", form[0], a, form[1], b, form[2]);
}

static Simulated random_simulated_claim(Generator *generator) {
    Arena *arena = generator->arena;
    Simulated claim = {
        string_format(arena, "%s type Z = 0..Q-1; vis s1: 0..2;", random_ring(generator)),
        "hid x: Z; hid y: 0..7;", "hid r, t: Z; hid u: 1..Q-1;", .spec = {NULL}};
    for (size_t i = 0; i < SHOWN; i++)
        claim.spec[i] = random_pick(
            generator, "x|y|y|add(x, y)|add(x, r)|r|mul(x, u)|inv(u)|mul(x, inv(u))|(y < r)|"
                       "(y mod 2 + 2 * (y div 2 mod 2) + 4 * (y div 4))");
    const char *leaves =
        string_format(arena, "%s|%s|%s|%s|s1|2|t|add(x, t)|%s", claim.spec[0], claim.spec[0],
                      claim.spec[1], claim.spec[1], random_pick(generator, "x|y|y|inv(u)|(x = 0)"));
    for (size_t i = 0; i < SHOWN; i++)
        claim.impl[i] = random_function(generator, leaves, (int)random_choice(generator, 3));
    return claim;
}

static size_t line_of(const char *line) {
    return strtoul(strstr(line, "' at line ") + strlen("' at line "), NULL, 10) - FIRST_LINE;
}

// Returns false if the line is no statement.
static bool add_statement(Text *body, const char *line, bool is_shown[SHOWN]) {
    const int name = (int)strcspn(line + 5, " ");
    if (!strncmp(line, "take ", 5)) {
        text_printf(body, "def %.*s = seen%zu;", name, line + 5, line_of(line));
    } else if (!strncmp(line, "let  ", 5)) {
        text_printf(body, "def %s;", line + 5);
    } else if (!strncmp(line, "toss ", 5) && strstr(line, " below ")) {
        text_printf(body, "hid %.*s: 0..%s - 1;", name, line + 5, strstr(line, " below ") + 7);
    } else if (!strncmp(line, "toss ", 5) && strstr(line, " from 1 to ")) {
        text_printf(body, "hid %.*s: 1..%s;", name, line + 5, strstr(line, " from 1 to ") + 11);
    } else if (!strncmp(line, "show ", 5)) {
        is_shown[line_of(line) - SHOWN] = true;
        text_printf(body, "out[%zu] := %s;", line_of(line) - SHOWN, strstr(line, " as ") + 4);
    } else {
        return false;
    }
    return true;
}

enum { RUN, PASSED_OVER, WITHOUT_RECIPE };

// At these sizes the engine hands on what its first tactic leaves, so the others are forced.
static StringVector recipe_for(const char *text, const Tactic *tactic) {
    const Limits limits = {ENGINE_ALGEBRAIC, tactic ? tactic->name : NULL};
    const Simulator *simulator =
        judge_within(limits, (Wants){.simulator = true}, compile_or_fail(text), 0, 0).simulator;
    return simulator ? simulator->recipe : (StringVector){0};
}

static size_t run_recipe(Arena *arena, const Simulated *claim, const Tactic *tactic) {
    const char *text = string_format(
        arena, "%s %s assert { %s\nreveal %s;\nreveal %s } [= { %s\nreveal %s;\nreveal %s };",
        claim->visible, claim->hidden, claim->coins, claim->spec[0], claim->spec[1], claim->coins,
        claim->impl[0], claim->impl[1]);
    const StringVector recipe = recipe_for(text, tactic);
    if (!recipe.count) return WITHOUT_RECIPE;
    Text body = {.arena = arena}, real = {.arena = arena};
    bool is_shown[SHOWN] = {false};
    for (size_t i = 0; i < recipe.count; i++)
        if (!add_statement(&body, recipe.items[i], is_shown)) return PASSED_OVER;
    if (strstr(text_string(&body), "…")) return PASSED_OVER;
    for (size_t i = 0; i < SHOWN; i++)
        if (is_shown[i]) text_printf(&real, "out[%zu] := %s;", i, claim->impl[i]);
    const char *test =
        string_format(arena,
                      "%s hid out[2]: 0..9999;\nproc Simulator(seen0, seen1) { %s }\n%s\n"
                      "assert { %s Simulator(%s, %s) } ~ { %s %s };",
                      claim->visible, text_string(&body), claim->hidden, claim->coins,
                      claim->spec[0], claim->spec[1], claim->coins, text_string(&real));
    ck_assert_msg(judge_with(ENGINE_EXPLICIT, compile_or_fail(test), 0, 0).verdict == VERDICT_HOLDS,
                  "the recipe is wrong in\n%s", test);
    return RUN;
}

static const Tactic *const forced[] = {NULL, &tactics[TACTIC_SCALE_SMALL],
                                       &tactics[TACTIC_SCALE_NOTHING],
                                       &tactics[TACTIC_FOLLOW_MASKED]};

static void recipe_is_a_simulator(Generator *generator, Census *census) {
    const Simulated claim = random_simulated_claim(generator);
    for (size_t i = 0; i < COUNT_OF(forced); i++)
        census->cases[run_recipe(generator->arena, &claim, forced[i])]++;
}

START_TEST(random_recipes) {
    const Census census = run_rounds(600, recipe_is_a_simulator);
    ck_assert_uint_ge(census.cases[RUN], 1200);
    ck_assert_uint_ge(census.cases[WITHOUT_RECIPE], 30);
}
END_TEST

START_TEST(reductions_brackets_and_digits) {
    static const Simulated claims[] = {
        {"", "hid x: 0..1023;", "", {"x", "0"}, {"x mod 256 + 1000", "(x + 1) * (x mod 3)"}},
        {"",
         "hid x: 0..7;",
         "",
         {"x mod 2 + 2 * (x div 2 mod 2) + 4 * (x div 4)", "0"},
         {"x", "x + 1"}},
        {"", "hid x, y: 0..15;", "", {"x", "y"}, {"gfmul(x, gfinverse(y, 19), 19)", "x xor 5"}}};
    for (size_t i = 0; i < COUNT_OF(claims); i++)
        ck_assert_uint_eq(run_recipe(arena_new(), &claims[i], NULL), RUN);
    const Simulated blinded = {"",
                               "hid x: 0..6;",
                               "hid u: 1..6;",
                               {"inverse(u, 7)", "x * inverse(u, 7) mod 7"},
                               {"x", "u"}};
    ck_assert_uint_eq(run_recipe(arena_new(), &blinded, &tactics[TACTIC_SCALE_SMALL]), RUN);
}
END_TEST

SUITE(recipes, random_recipes, reductions_brackets_and_digits)
