// Each rule on both sides of its conditions, in small programs. Whether it fires or not, the
// polynomials must give what a plain run gives, at many seeded points.
#include <string.h>

#include "tests/support/algebra.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

enum { POINTS = 200, MOST_CASES = 12 };

static const char *const GLOBALS =
    "const BOX = [3, 0, 7, 1, 1, 6, 2, 4]; const WIDE = [3, 0, 9, 1, 1, 6, 2, 4];"
    "hid f: {0, 1/4, 1/2};"
    "const FIVE = [3, 0, 4, 1, 1]; const THREE = [1, 2, 3];"
    "hid a, b, c: bool; hid x, y: 0..7; hid u: 1..6; hid w: 0..31; "
    "hid n: -2..2; hid big: 0..999; hid o: -999..999; hid v[4], t[4]: 0..7; hid i, j: 0..3;"
    "hid e: 0..4; def at(list, k) = list[k];";
static const char *const COINS = "hid r: 0..7; hid s: 1..6;";

// A case is a program that must fire the rule ('+'), must not ('-'), or may in part ('?'). After
// '~' comes a second program, and after '@' an assumption. `1|2` is either.
typedef struct {
    Rule rule;
    const Tactic *tactic;
    const char *cases[MOST_CASES];
} RuleTest;

#define SHUFFLE "hid p[4]: 0..3 := permutation(0..3); hid q[4]: 0..3 := permutation(0..3);"

static const Tactic probing = {"probing", 1, RULES_PROBING};

static const RuleTest rule_tests[] = {
    {RULE_REDUCE,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (x + y) mod `6|12` mod 3", "-o := (x + y) mod `5|7` mod 3", "-o := (x xor y) mod 4",
      "?o := 1 if a / 2 + a / 2 else 0"}},
    {RULE_WIDEN,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (x xor y) xor w", "+o := (a and b) xor w", "-o := gfmul(x, `y|2|x`, 11) xor w",
      "-o := ((x + y) mod 8) xor w"}},
    {RULE_CHANGE_FIELD,
     &tactics[TACTIC_SCALE_SMALL],
     {"+o := gfmul(x, `y|3|6`, 11) xor gfmul(x xor 1, `y|5`, 13)",
      "+o := gfmul(gfmul(x, x, 13), y, 11)",
      ("+reveal gfmul(x xor r, s, `11|13`); o := gfmul(s, y, `11|13`) xor gfmul(x, x, 11) xor "
       "gfmul(y, y, 13)"),
      "+hid z: 0..7 := gfmul(gfmul(x, x, 11), y, 13) xor r; reveal z if a else y",
      "-o := gfmul(x, y, 11) xor gfmul(x, x, 11)"}},
    {RULE_PARITY,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (`x|n|w` + a) mod 2", "-o := (a + b) mod 2"}},
    {RULE_OPPOSITE,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := x + (not (a xor b))", "-o := x + (a xor b)"}},
    {RULE_NAME,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (x + y) mod `5|8` + 1", "+o := x mod 3 + n", "-o := x mod `8|9` + 1"}},
    {RULE_NAME_FACTOR,
     &tactics[TACTIC_EXPAND_NOTHING],
     {"+o := (`2|3` * x + y + 1) * w mod `6|7`", "+o := (x - y + r) * (w + 2)",
      "-o := (x + r) * w"}},
    {RULE_BIT_SQUARE,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (a xor b) and (a xor b xor `true|false`)", "-o := (x + y) * (x + y) mod `3|4`",
      "-o := x * x * x * x * x * x mod `4|6`"}},
    {RULE_TABULATE,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (a + 2 * b) div `2|3` + (a < b)", "+o := max(a + 3 * b, 2)", "-o := x div 3",
      "-o := 2 * (a / 2)"}},
    {RULE_ASSUMED,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (x < y) + 2 * (y < x) @ x `<|>=` y", "-o := x < w @ x < y",
      "-o := x < y @ x < y or a"}},
    {RULE_DIFFERENCE,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := `2|3|4` * x mod 6 = y mod 6", "-o := x < y", "+o := u * y mod `5|6|7` = 0",
      "+o := x * y mod 7 * w = 0", "+o := (a + b = c) + 2 * (a - b = c) + 4 * (a / 2 + b / 2 = c)",
      "+o := (x div y + x div y = a) if y != 0 else 0"}},
    {RULE_ZERO_PRODUCT,
     &tactics[TACTIC_SCALE_SMALL],
     {"+o := x * y mod `5|7` = 0", "+o := gfmul(x, y, 11) = 0", "-o := x * y mod `6|8` = 0",
      "-o := (x * y + `w|1`) mod 7 = 0"}},
    {RULE_MODULO,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (n * x - y)**`2|3|7` mod `4|5|6`", "-o := (x + y) mod `-3|1` + 3", "-o := 2**x mod 5",
      "-o := (a / 2 + b / 2)**2 * 4"}},
    {RULE_XOR,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := bitor(x xor w, y)", "+o := max(a, b)", "-o := max(x, y) + min(x, w)",
      "-o := (n xor x) if n >= 0 else 0", "-o := ((x div y) xor w) if y != 0 else 0",
      "-o := ((x / 2) xor w) if x mod 2 = 0 else 0"}},
    {RULE_DISTRIBUTE,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := bitand(x xor y, `x|w|5` xor r)", "+o := bitand(gfmul(x, 2, 11), x xor y)",
      "-o := bitand(a xor b, c)"}},
    {RULE_FIELD,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := gfmul(x xor y, r, `11|13`) xor gfmul(x, y, `11|13`)",
      "+o := gfinverse(x, 11) xor gfinverse(x, 13)", "-o := gfmul(w, x, 11) if w < 8 else 0"}},
    {RULE_MASK,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+reveal (x + `1|3|5` * r) mod 8; o := r",
      "+reveal gfmul(x, y, 13) xor r; o := r xor gfmul(x, y, 11)", "-reveal (x + `2|4` * r) mod 8",
      "-reveal (x + r) mod `7|9`", "-reveal (r + x * r * r) mod 8", "-reveal (r + (r < x)) mod 8"}},
    {RULE_SCALE,
     &tactics[TACTIC_SCALE_SMALL],
     {"+reveal (x + 1) * s mod 7; o := s", "+reveal gfmul(x, r, 11)", "-reveal x * r mod 8",
      "-reveal (x + s) * s mod 7"}},
    {RULE_RECIPROCAL,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := inverse(`2|3` * u * s, 7)", "+o := inverse(inverse(u, 7), `7|11`)",
      "+o := inverse(inverse(x mod 7, 7), 7) if x mod 7 != 0 else 0",
      "-o := inverse(2 * x + 1, 8) + gfmul(x, y, 11)"}},
    {RULE_CANCEL_RECIPROCAL,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (x + y) * inverse(x + y, 7) mod 7 if (x + y) mod 7 != 0 else 0",
      "+o := u * inverse(u, 7) mod 7", "-o := u * inverse(u, 7) mod 11"}},
    {RULE_SPREAD,
     &tactics[TACTIC_SCALE_SMALL],
     {"+o := ((x xor y) div 2) xor (x mod 2 * 4 + y div 2)",
      "?o := ((x xor y) div 3) xor (x + y) xor (3 * x) xor w",
      "?o := ((2 * x + a) mod 6) xor ((x + y) mod 6) xor w",
      "?o := (bitand(x, y xor 1) div 2) xor (n div 2 + 1) xor w"}},
    {RULE_DISJOINT,
     &tactics[TACTIC_SCALE_SMALL],
     {"+o := bitor(x * 8, y)", "-o := bitor(x * `2|4`, y)"}},
    {RULE_FROBENIUS,
     &tactics[TACTIC_FOLLOW_WORDS],
     {"+o := gfmul(x xor y, x xor y, 11)", "-o := (x + y) * (x + y) mod `5|8`"}},
    {RULE_NAME_SECRET,
     &tactics[TACTIC_FOLLOW_WORDS],
     {"+o := gfmul(x xor y, r, 11) xor gfmul(gfmul(x xor y, x xor y, 11), r, 11)",
      "-o := gfmul(x, y xor r, 11)"}},
    {RULE_INTERPOLATE,
     &tactics[TACTIC_FOLLOW_WORDS],
     {"+o := gfmul(BOX[x], y, `11|13`)", "+o := gfmul((x div 2) xor y, y, 11)",
      "-o := WIDE[x] + gfmul(x, y, 11)", "-o := FIVE[x mod 5]",
      "?o := gfmul((w div 4) xor y, y, 11)"}},
    {RULE_DIGITS,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := (x mod 2 + 2 * (x div 2 mod 2) + 4 * (x div 4)) * n ~ o := x * n",
      "+o := (bitand(w, 3) + 4 * (w div 4)) * n ~ o := w * n",
      "?o := w mod 6 div 4 + (w mod 3)**2 + n div 8 + 1 + bitand(w, 5) + w div -3 + 9 ~ o := 0",
      "?o := (2 * w) mod 5 + (w + x) mod 5 + (w xor x) ~ o := 0"}},
    {RULE_CASES,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := w * ((x < 3) + (x = 3) + (x > 3)) ~ o := w", "-f := a / 2 ~ f := a / 4",
      "-o := w * (x < 3) + y * (x > 2) ~ o := w", "-o := big * (x < 9) mod 64 ~ o := w"}},
    {RULE_NAME_COINS, &probing, {"+o := (x + r) * (y + r) mod 8", "-o := x * r mod 8"}},
    {RULE_SHARE, &probing, {"+<< o := x xor r >>", "-o := x xor r"}},
    {RULE_CANCEL_MASKS,
     &probing,
     {"+o := (y * (x + r) - y * r) mod 8", "-o := (y * (x + r) + y * r) mod 7",
      "?o := (y * ((x + r) * (x + r)) - y * r) mod 8"}},
    {RULE_UNIT_DRAW,
     &tactics[TACTIC_SCALE_SMALL],
     {"+o := s * x mod 7", "-hid z: 2..7; o := z * x mod 7",
      "-hid z: {1, 2, 3, 4, 5, 6, 9}; o := z * x mod 7", "-o := s * x mod 6"}},
    {RULE_SOLVE,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := x + y @ (x + `1|3` * y) mod 8 = 1", "+o := x * a @ a = b",
      "-o := x + y @ (x + x * x * y) mod 8 = 0", "-o := w @ w mod 4 = 1",
      "-o := x + y @ (2 * x + 4 * y * y) mod 8 = 0"}},
    {RULE_UNNAME,
     &tactics[TACTIC_FOLLOW_CHECKS],
     {"+reveal (r * (x + y) - r * x) mod `7|8`",
      "+o := (r * ((x + y) * (w + 1)) - r * x * w) mod 7 = 0", "-reveal r * x mod 7",
      "?reveal (r * ((x + y) mod 5) + r * x) mod 7"}},
    {RULE_RESTRICT,
     &tactics[TACTIC_FOLLOW_CHECKS],
     {"+o := big if big = w else 0 ~ o := w if big = w else 0",
      "?o := big if big = w else 0 ~ o := w if big != w else 0",
      "?o := big if big = w or big = 3 else 0 ~ o := w if big = w or big = 3 else 0",
      "-o := big if big * big = w * w else 0 ~ o := w if big * big = w * w else 0"}},
    {RULE_SPLIT,
     &tactics[TACTIC_FOLLOW_CHECKS],
     {"+o := (big = 3) * big ~ o := (big = 3) * 3", "+o := (big = 3) * big ~ o := 3",
      "+o := (big = 3) * big ~ o := 0", "-o := (big < 3) * big ~ o := big"}},
    {RULE_NARROW,
     &tactics[TACTIC_EXPAND_SMALL],
     {"+o := x * x @ x `<|<=` `1|2`", "+o := x * x + x mod 2 @ `1|2` `>|>=` x",
      "+o := x mod 4 + (n < 1) @ x `>|>=` 3 and n `>|>=` 0", "-o := x * x @ x < 2 or a",
      "-o := x * x @ x != 1"}},
    {RULE_LOOK_UP,
     &tactics[TACTIC_REARRANGE],
     {"+o := at([(v[k] + k * x) mod 8 for k in 0..3], i)", "+o := at([3, 5, `7|8`, 9], i) + BOX[x]",
      "+o := at([v[k] xor (k < j) for k in 0..3], i)",
      "+o := at([v[0] < x, v[1] < x, v[2] div 3, `a|v[3] < x`], i)",
      "+o := at([v[0] div 3, v[1] div 3, max(v[2], 3), max(v[3], 3)], i)",
      "+o := at([v[0]**x mod 5, v[1]**x mod 5, v[2]**x mod 6, v[3]**x mod 6], i)",
      "+o := at([v[j], v[j], t[j], t[j]], i) + at([v[j], t[(j + 1) mod 4]], a)",
      "+o := at([v[0], v[1] * x, 4, t[3]], i)", "+o := v[n] if n >= 0 else v[x] if x < 4 else 0",
      "+o := at(at([v, t], a), i)", "+o := at([permutation(big, j, k + 2) for k in 0..3], i)",
      "-o := v[x - x + 2]"}},
    {RULE_EXCLUDE,
     &tactics[TACTIC_REARRANGE],
     {"+o := x * (i = 1) * (i = 2)", "-o := x * (i = 1) * (`i|j` = 1)",
      "-o := x * (i = 1) * (j = 2)", ("+" SHUFFLE "o := x * (p[0] = 1) * (p[2] = 1)"),
      ("-" SHUFFLE "o := x * (p[0] = 1) * (p[2] = 3) + y * (p[0] = 1) * (q[2] = 1)"),
      ("-" SHUFFLE "o := x * (p[0] = 1) * (p[i] = 1)")}},
    {RULE_ONE_HOT,
     &tactics[TACTIC_REARRANGE],
     {"+o := sum((i = k) * v[k] for k in `0|1`..3)", "+o := sum((n = k) * (k + 3) for k in -2..2)",
      "+o := (j = 2) * x + sum((i = k) * v[k] for k in 0..3)",
      "-o := sum((i = k) * v[k] for k in 0..2)",
      "-o := (j = 0) * x + (j = 1) * y + (i = 2) * w + (i = 3) * x",
      ("+" SHUFFLE "for k in 0..3 do t[p[k]] := v[k] od"),
      ("-" SHUFFLE "o := sum((p[k] = k) * v[k] for k in 0..3)")}},
    {RULE_SYMMETRIC,
     &tactics[TACTIC_REARRANGE],
     {("+" SHUFFLE "o := sum(v[p[k]] `+ 0|< x|* x` for k in 0..3)"),
      ("+" SHUFFLE "o := sum(v[q[p[k]]] for k in 0..3)"),
      ("?" SHUFFLE "o := sum(v[p[p[k]]] for k in 0..3)"),
      ("?" SHUFFLE "o := sum(p[p[k]] mod 2 for k in 0..3)"),
      ("-" SHUFFLE "o := sum((k + 1) * v[p[k]] for k in 0..3)"),
      ("-" SHUFFLE "o := x + sum(v[p[k]] for k in 0..2)")}},
    {RULE_INJECTIVE,
     &tactics[TACTIC_REARRANGE],
     {("+" SHUFFLE "o := p[i] = p[j]"), ("-" SHUFFLE "o := p[i] = q[j]"),
      "-o := permutation(big, i, 4) = permutation(big, j, 5)",
      "+o := permutation(big, n, 4) = permutation(big, i, 4)",
      "+o := permutation(big, x, 4) = permutation(big, i, 4)",
      "+o := 4**e mod 11 = `4**x mod 11|9|1`", "-o := 4**e mod 11 = `2|15|0`",
      "-o := 4**e mod 11 = `2**x mod 11|2**x mod 31`"}},
    {RULE_CANCEL_INVERSE,
     &tactics[TACTIC_REARRANGE],
     {("+" SHUFFLE "for k in 0..3 do t[p[k]] := k od; o := `t[p[i]]|p[t[i]]`"),
      ("?" SHUFFLE "for k in 0..3 do t[p[k]] := k od; o := t[q[i]] + 4 * t[t[i]]"),
      "-o := permutation(big, permutation(big, i, 4), 4)"}},
    {RULE_ARRANGE,
     &tactics[TACTIC_REARRANGE],
     {("+" SHUFFLE "reveal p[i], p[(i + 1) mod 4]"),
      ("+" SHUFFLE "reveal p[i mod 3], p[3 if i mod 3 = j mod 3 else j mod 3]"),
      ("-" SHUFFLE "reveal p[i], p[j]")}},
    {RULE_COMPOSE,
     &tactics[TACTIC_REARRANGE],
     {("+" SHUFFLE "t := [v[p[q[k]]] for k in 0..3]"), ("+" SHUFFLE "reveal p[i]"),
      ("+" SHUFFLE "for k in 0..3 do t[p[k]] := v[k] od"), ("-" SHUFFLE "reveal p[p[i]]"),
      ("-" SHUFFLE "reveal p[i], p[(i + j) mod 4]"), ("-" SHUFFLE "reveal p[i], p[min(i + 1, 3)]"),
      ("-" SHUFFLE "reveal p[i mod 3], p[3 if a else i mod 3]"),
      ("-" SHUFFLE "reveal p[i mod 3], p[i mod 3 if a else 3]"),
      ("-" SHUFFLE "reveal p[i mod 2], p[j mod 2 + 1]")}},
    {RULE_RENUMBER,
     &tactics[TACTIC_REARRANGE],
     {"+hid m[4]: 0..7; reveal x xor m[i], y xor m[i xor 1]",
      "+hid m[4]: 0..7; t := [(v[k] + m[(k + i) mod 4]) mod 8 for k in 0..3]",
      "+hid m[4]: 0..7; reveal x xor m[((i + 1) mod 4) xor 1]",
      "-hid m[4]: 0..3; reveal i xor m[m[0]]",
      "-hid m[2]: 0..7; reveal x xor at([m[0], m[1], m[0], y], i)",
      "-hid m: 0..7; hid k: 0..3; reveal x xor at([m, k, r, s], i)"}},
    {RULE_PACK,
     &tactics[TACTIC_REARRANGE],
     {"+hid m[3]: bool; reveal (x + m[0] + 2 * m[1] + 4 * m[2]) mod 8; o := m[1]",
      "+hid m: 0..2; reveal x + m + 3 * r; o := m * r", "-hid m: bool; reveal x + m + 2 * m",
      "-hid m: 0..2; reveal (x + m + 2 * r) mod 32"}},
    {RULE_JOIN,
     &tactics[TACTIC_REARRANGE],
     {"+o := w div 2 mod 2 + 2 * (w div 4 mod 2) + 4 * (w div 8)",
      "-o := w div 2 mod 2 + 2 * (big div 4 mod 2)", "-o := w div 2 mod 2 + 2 * (w div 8 mod 2)",
      "-o := w div 2 mod 2 + 3 * (w div 4 mod 2)",
      "-o := (big div 3 mod 3) xor gfmul(3, big div 9 mod 3, 11)"}},
    {RULE_FLIP,
     &tactics[TACTIC_REARRANGE],
     {"+reveal (x + (1 - 2 * a) * r) mod 8", "-reveal (x + (1 - a) * r) mod 8",
      "-reveal (x + (1 - 2 * (r < 3)) * r) mod 8", "-reveal (x + (1 - 2 * i) * r) mod 8"}},
    {RULE_EXPONENT,
     &tactics[TACTIC_REARRANGE],
     {"+o := 4**x * 4**y mod 11", "+o := (4**x mod 11)**y mod 11 + inverse(4**e mod 11, 11)",
      "+o := (2**e mod 31) * (4**x mod 31) * 5 mod 31", "-o := 2**x mod 11", "-o := 4**e mod 341",
      "-o := 2**i mod 5 + 3**x mod 17", "?o := (4**x mod 11) * (4**y mod 11) mod 13",
      "?o := (4**x mod 11)**y mod `13|31`",
      "?o := 4**e mod 11 + (1**n mod 11) + ((4**x mod 11)**n * 10000 div 100 if x = 0 else 0)",
      "?o := (4**e mod 11) * (2**e mod 31) mod `11|31`",
      "?o := 4**e mod 11 + (4**x mod 11)**n mod 11 if x = 0 else 0"}},
    {RULE_LOGARITHM,
     &tactics[TACTIC_REARRANGE],
     {"+o := 4**x * `9|3`**y mod 11", "-o := (4**x mod 11) * (2**y mod 11) mod 11",
      "-o := 4**x mod 11 if a else `15|2|0`"}},
};

static const char *claim_for(Arena *arena, const char *program) {
    const char *assumption = strchr(program, '@'), *second = strchr(program, '~');
    const int length = (int)strcspn(program, "@~");
    return string_format(arena, "%s assert { %s %.*s } [= { %s %.*s } %s%s;", GLOBALS, COINS,
                         length, program, COINS, second ? (int)strlen(second + 1) : length,
                         second ? second + 1 : program, assumption ? "assuming" : "",
                         assumption ? assumption + 1 : "");
}

typedef struct {
    const Question *question;
    const Tactic *tactic;
    uint64_t seed;
    size_t uses[RULE_COUNT], agreements;
    bool differs;
} Trial;

// Opening digits keeps a value too, whether or not the engine has needed it.
static bool finals_are_right(const Comparison *comparison) {
    Algebra *algebra = comparison->algebra;
    const PolyVector spec = comparison->sides[0].transcript->finals,
                     impl = comparison->sides[1].transcript->finals;
    const Rules uncounted = {algebra, RULES_EXPANDING, SIZE_MAX, (size_t[RULE_COUNT]){0}};
    for (size_t i = 0; i < spec.count; i++) {
        const Rat value = poly_value(algebra, spec.items[i]);
        if (!rat_equal(value, poly_value(algebra, poly_open_digits(&uncounted, spec.items[i]))) ||
            (comparison->checker->finals_agree[i] &&
             !rat_equal(value, poly_value(algebra, impl.items[i]))))
            return false;
    }
    return true;
}

static void run_trial(void *context) {
    Trial *trial = context;
    const Comparison *comparison =
        compare_programs(trial->question, trial->question->frame, trial->tactic, trial->uses);
    Replayer *replayer = replayer_new(comparison->inputs, comparison->sides[0].transcript);
    meet_inputs(comparison->inputs, &comparison->sides[0].transcript->plan);
    Spots spots = {.seed = trial->seed};
    for (size_t i = 0; i < POINTS; i++) {
        spots.fill = i % 2 ? FILL_RANDOM : FILL_ANY_OF_THESE;
        const Point point = point_filled(comparison->algebra, spots.fill, spots.fill, &spots.seed);
        const ReplayResult result = replay_from(replayer, point, &spots);
        trial->agreements += result == REPLAY_AGREES;
        trial->differs |=
            result == REPLAY_DIFFERS || (result == REPLAY_AGREES && !finals_are_right(comparison));
        algebra_tidy(comparison->algebra);
    }
}

static void try_case(Generator *generator, const RuleTest *test, const char *pattern) {
    const char *program = random_filling(generator, pattern + 1), *name = rule_name(test->rule);
    Trial trial = {question_of(claim_for(generator->arena, program)), test->tactic,
                   random_choice(generator, SIZE_MAX)};
    const Halt *halt = trial.question->halt;
    ck_assert_msg(!halt_of(trial.question->halt, run_trial, &trial), "%s: %s, in %s", name,
                  halt->message, program);
    ck_assert_msg(!trial.differs && trial.agreements >= POINTS / 20, "%s: wrong for %s", name,
                  program);
    ck_assert_msg(*pattern == '?' || (trial.uses[test->rule] > 0) == (*pattern == '+'),
                  "%s fires %zu times in %s", name, trial.uses[test->rule], program);
}

static void try_every_case(Generator *generator, Census *census) {
    for (const RuleTest *test = rule_tests; test < rule_tests + COUNT_OF(rule_tests); test++)
        for (size_t i = 0; i < MOST_CASES && test->cases[i]; i++) {
            try_case(generator, test, test->cases[i]);
            census->cases[2 * test->rule + (*test->cases[i] == '+')]++;
        }
}

START_TEST(both_sides_of_each_rule) {
    const Census census = run_rounds(4, try_every_case);
    static_assert(RULE_COUNT <= COUNT_OF(census.cases) / 2, "a census counts each rule twice");
    for (size_t rule = 0; rule < RULE_COUNT;
         rule++) // one keeps no value, and has a suite of its own
        ck_assert_msg(rule == RULE_ZERO_TEST ||
                          (census.cases[2 * rule] && census.cases[2 * rule + 1]),
                      "%s lacks a case", rule_name((Rule)rule));
}
END_TEST

// The search arranges only places that differ, so the rule is asked directly.
START_TEST(an_arrangement_of_places_that_may_meet) {
    const Rules *rules = rules_alone(RULES_ARRANGING, ARRANGING_FACTOR);
    Algebra *algebra = rules->algebra;
    Poly places[3];
    for (int i = 0; i < 3; i++) {
        const Interval range = {rat_of(i < 2 ? 0 : 3), rat_of(i < 2 ? 2 : 4), true};
        places[i] = poly_of_atom(algebra, input_new(algebra, range, true));
    }
    for (size_t first = 0; first < 2; first++) {
        const Poly code = order_inverted(rules, order_arranged(rules, places + first, 2, 5), 5),
                   place = poly_operate(
                       rules, EXPR_PERMUTED,
                       (Poly[]){code, places[first + 1], poly_of_integer(algebra, int_of(5))}, 3);
        ck_assert(poly_is_constant(place, &(Int){0}) == first);
    }
}
END_TEST

static void run_checking_faults(void *context) {
    const Question *question = context;
    Inputs *inputs = inputs_for(question->halt, &tactics[TACTIC_BLIND], question->frame,
                                question->programs, (size_t[RULE_COUNT]){0});
    transcribe(inputs, question->programs[0], (RunOrder){OWNER_SPEC, NULL, true});
}

// The engine would find these faults by single runs first, so the polynomials are asked directly.
START_TEST(faults_that_polynomials_must_not_rule_out) {
    static const char *const pairs[][2] = {
        {"o := THREE[x - x + 2]", "o := THREE[x - x + 2 + a]"},
        {"o := THREE[x - x + a]", "o := THREE[x - x - a]"},
        {"o := THREE[x - x + 2 * a]", "o := THREE[x - x + x / 7 + x / 7]"},
        {"o := inverse(u, 7)", "o := inverse(x, 7)"},
        {"o := inverse(u * s, 7)", "o := inverse(u, 9)"},
        {"o := inverse(u, 11) + gfmul(x, y, 11)", "o := inverse(u, 8) + gfmul(x, y, 11)"},
        {"o := inverse(u + x - x, 7)", "o := inverse(u + 7 * (x / 2), 7)"},
        {"o := 7 div (x - x + 1)", "o := 7 div (x - x + a)"},
        {"assert (x + r - r) mod 8 = x", "assert (x + r) mod 8 = x"},
        {"u := x - x + 1", "u := x - x + a"}};
    for (size_t i = 0; i < 2 * COUNT_OF(pairs); i++) {
        const char *program = pairs[i / 2][i % 2], *text = claim_for(arena_new(), program);
        Question question = *question_of(text);
        const bool faults =
            judge_with(ENGINE_EXPLICIT, compile_or_fail(text), 0, 0).verdict == VERDICT_ERROR;
        ck_assert_msg(faults == i % 2 && (halt_of(question.halt, run_checking_faults, &question) !=
                                          HALT_NONE) == faults,
                      "%s", program);
    }
}
END_TEST

SUITE(rules, both_sides_of_each_rule, an_arrangement_of_places_that_may_meet,
      faults_that_polynomials_must_not_rule_out)
