// The symbolic engine's bounds on a distance, against the explicit engine's exact one.
#include "backend/symbolic/gap.h"
#include "tests/support/rounds.h"
#include "tests/unit/suites.h"

// A few programs would take far longer than all the rest, above all with every coin kept.
enum { MOST_WORK = 1 << 21 };
// In the census, after the verdicts on programs whose effects differ.
enum { WITH_COINS_KEPT = 7, TIGHT_ABOVE, TIGHT_BELOW, BY_BASIS };

// With no tolerance every simulator and every bet is tried.
static Gap all_bounds(const Module *module, uint64_t patience) {
    Arena *arena = arena_new();
    const Directive *directive = module->directives.items[1];
    Frame *frame = NEW(arena, Frame);
    *frame = frame_for_relation(arena, module, directive, directive->observers.items,
                                directive->given ? SCOPE_ONE_PRIOR : SCOPE_EVERY_CONTEXT);
    Halt *halt = arena_copy(arena, &(Halt){arena, module}, 1, sizeof(Halt));
    const Question question = {
        QUESTION_WITHIN, arena, halt, frame, {directive->spec, directive->impl}};
    return symbolic_bounds(&question, ORDER_LIKELY, patience, NULL);
}

typedef struct {
    const Module *module;
    Rat distance;
    uint64_t patience;
    Census *census;
} Trial;

static void check_bounds(void *context) {
    const Trial *trial = context;
    const Rat distance = trial->distance;
    size_t *cases = trial->census->cases;
    const Gap gap = all_bounds(trial->module, trial->patience);
    ck_assert_msg(rat_compare(gap.lower, distance) <= 0 && rat_compare(distance, gap.upper) <= 0,
                  "%s", trial->module->source->text);
    if (rat_is_zero(distance)) return;
    if (!trial->patience) {
        cases[WITH_COINS_KEPT]++;
        return;
    }
    cases[TIGHT_ABOVE] += rat_equal(gap.upper, distance);
    cases[TIGHT_BELOW] += rat_equal(gap.lower, distance);
    cases[BY_BASIS + gap.lower_basis]++;
    cases[BY_BASIS + gap.upper_basis]++;
}

// `claim` lacks only its tolerance.
static Verdict checked_verdict(Arena *arena, const char *claim, Rat distance, Rat tolerance) {
    const char *text = string_format(arena, "%s within %s;", claim, rat_string(arena, tolerance));
    const Judgement judgement = judge_with(ENGINE_SYMBOLIC, compile_or_fail(text), 0, 0);
    if (judgement.verdict == VERDICT_UNDECIDED) return judgement.verdict;
    const bool holds = rat_compare(distance, tolerance) <= 0;
    const int order = rat_compare(judgement.distance, distance);
    ck_assert_msg(judgement.verdict == (holds ? VERDICT_HOLDS : VERDICT_FAILS) &&
                      (holds ? order >= 0 : order <= 0 && judgement.example),
                  "%s", text);
    return judgement.verdict;
}

static void compare(Generator *generator, const char *programs, const char *clauses,
                    Census *census) {
    Arena *arena = generator->arena;
    const Module *module = compile_or_fail(string_format(
        arena, "%s\nprint distance(S, I) %s; assert S ~ I %s;", programs, clauses, clauses));
    const Judgement exact =
        judge_within((Limits){ENGINE_EXPLICIT, .bounds.work = MOST_WORK}, (Wants){0}, module, 0, 0);
    if (exact.verdict == VERDICT_UNDECIDED) return;
    ck_assert(exact.value.exact);
    const Rat distance = exact.value.near;
    const bool differ = judge_with(ENGINE_EXPLICIT, module, 1, 0).verdict == VERDICT_FAILS;
    for (uint64_t patience = 0; patience <= USUAL_PATIENCE; patience += USUAL_PATIENCE) {
        const Stop stop = budget_run((Bounds){.work = MOST_WORK}, check_bounds,
                                     &(Trial){module, distance, patience, census});
        ck_assert_msg(!stop || stop == STOP_WORK, "%s", module->source->text);
    }
    const char *claim = string_format(arena, "%s\nassert S [= I %s", programs, clauses);
    const Rat tolerances[] = {distance, rat_mul(arena, distance, (Rat){int_of(99), int_of(100)})};
    for (size_t i = 0; i < COUNT_OF(tolerances); i++)
        census->cases[checked_verdict(arena, claim, distance, tolerances[i])] += differ;
}

static void compare_programs_that_slip(Generator *generator, Census *census) {
    Arena *arena = generator->arena;
    const char *declarations = random_declarations(generator), *prior = random_prior(generator);
    generator->deterministic = random_choice(generator, 2);
    const char *core = random_program(generator), *allowed = random_leak(generator);
    generator->deterministic = false;
    const char *slip = random_program(generator), *leak = random_leak(generator);
    const char *bodies = random_filling(
        generator,
        "proc Rarely { { Slip } (+ `1/2|1/5|1/16`) { skip } }\n"
        "proc S { `Core|<< Core >>|Allowed; << Core >>|Core; Allowed` }\n"
        "proc I { `skip|Allowed|Leak`; `Core|<< Core >>`; `Rarely|<< Rarely >>|<< Rarely "
        ">>|Slip`; `skip|skip|Leak` }");
    compare(generator,
            string_format(arena, "%s proc Core %s proc Allowed %s proc Slip %s proc Leak %s\n%s",
                          declarations, core, allowed, slip, leak, bodies),
            string_format(arena, "for A %s", prior), census);
}

START_TEST(programs_that_slip) {
    const Census census = run_rounds(150, compare_programs_that_slip);
    ck_assert_uint_ge(census.cases[VERDICT_HOLDS], 30);
    ck_assert_uint_ge(census.cases[VERDICT_FAILS], 30);
    for (size_t kind = WITH_COINS_KEPT; kind <= TIGHT_BELOW; kind++)
        ck_assert_uint_ge(census.cases[kind], 60);
    const DistanceBasis bases[] = {BASIS_UPPER_BOUND, BASIS_SIMULATOR, BASIS_RESULTS,
                                   BASIS_LOWER_BOUND, BASIS_GUESS};
    for (size_t i = 0; i < COUNT_OF(bases); i++)
        ck_assert_uint_ge(census.cases[BY_BASIS + bases[i]], 3);
}
END_TEST

// The starts have enough bits to be maximised in several blocks.
static void compare_masked_arithmetic(Generator *generator, Census *census) {
    const char *programs = random_filling(
        generator,
        "hid x: `0..15|-5..6`; hid w: `0..7|0..2`; `hid|hid|vis` y: 0..15;\n"
        "proc S { hid s: 0..`1|3`; y := (x + `w|w|s|s + w`) div `1|2|2` mod 16 }\n"
        "proc I { hid r: 0..`7|12|15`; `hid|hid|vis` c: -9..40 := (x + r) mod `16|16|32`;\n"
        "  y := `(c - r + w)|(c - r + w) div 2|(c div 2 - r div 2)|((c + w) div 2 - r div 2)` mod "
        "`16|16|13` }");
    compare(generator, programs,
            random_pick(generator, "||assuming x < 3 + w|given { x := x mod 3; w := 0 }"), census);
}

// The odds are drawn as a comparison, not as a table.
START_TEST(rounding_by_odds) {
    const Module *module = compile_or_fail(
        "hid x: 0..39; hid y: 0..3; proc Odds(d) { y := x div d + 1 (+ (x mod d) / d) x div d }"
        "proc Coin(d) { hid s: 0..d-1; y := (x + s) div d }"
        "assert Odds(16) = Coin(16); assert Odds(17) = Coin(17); assert Odds(16) ~ Odds(17);"
        "assert { if x < 21 then y := 1 (+ x / 20) 0 fi } ~ { if x < 21 then y := {1 @ x / 20, 0 @ "
        "(20 - x) / 20} fi };"
        "assert skip ~ { y := 1 (+ x / 38) 0 }; assert skip ~ { y := 1 (+ (x - 1) / 38) 0 };"
        "assert skip ~ { y := {1 @ x / 40, 0 @ 1 - (39 - x) / 40} };");
    const Verdict verdicts[] = {VERDICT_HOLDS, VERDICT_HOLDS, VERDICT_FAILS, VERDICT_HOLDS,
                                VERDICT_ERROR, VERDICT_ERROR, VERDICT_ERROR};
    for (size_t d = 0; d < COUNT_OF(verdicts); d++)
        ck_assert_int_eq(judge_with(ENGINE_SYMBOLIC, module, d, 0).verdict, verdicts[d]);
}
END_TEST

START_TEST(masked_arithmetic) {
    const Census census = run_rounds(30, compare_masked_arithmetic);
    ck_assert_uint_ge(census.cases[VERDICT_HOLDS], 10);
    ck_assert_uint_ge(census.cases[VERDICT_FAILS], 10);
}
END_TEST

SUITE(distances, programs_that_slip, rounding_by_odds, masked_arithmetic)
