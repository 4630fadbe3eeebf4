// Each rule of the noise engine, on both sides of its condition; and formulas over enclosures.
#include <string.h>

#include "tests/support/harness.h"
#include "tests/unit/suites.h"

static const char *const PRELUDE =
    "vis v: bool; hid x: bool; hid y: 0..3; hid d[4]: bool;"
    "proc Flip { x := not x } proc One { hid i: 0..3; d[i] := not d[i] }"
    "def noisy(a, r) = {a + z for z in laplace(r)}; def bell(a, r) = {a + z for z in "
    "gaussian(r)};\n";

typedef struct {
    Verdict verdict;
    const char *claim;
} Expectation;

static void assert_verdicts(const Expectation *cases, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const Module *module =
            compile_or_fail(string_format(arena_new(), "%s check %s;", PRELUDE, cases[i].claim));
        const Limits limits = {strstr(cases[i].claim, "shannon_capacity({ reveal") ? ENGINE_AUTO
                                                                                   : ENGINE_NOISE,
                               .bounds.work = 1 << 22};
        const Verdict verdict = judge_within(limits, (Wants){0}, module, 0, 0).verdict;
        ck_assert_msg(verdict == cases[i].verdict, "verdict %d for %s", (int)verdict,
                      cases[i].claim);
    }
}

#define VERDICTS(...)                                                                              \
    assert_verdicts((Expectation[]){__VA_ARGS__}, COUNT_OF(((Expectation[]){__VA_ARGS__})))
#define HOLDS(claim)                                                                               \
    { VERDICT_HOLDS, claim }
#define FAILS(claim)                                                                               \
    { VERDICT_FAILS, claim }
#define OPEN(claim)                                                                                \
    { VERDICT_UNDECIDED, claim }
#define ERROR(claim)                                                                               \
    { VERDICT_ERROR, claim }

START_TEST(lumps) {
    VERDICTS(
        HOLDS("epsilon({ reveal noisy(x, 1/2) }, Flip) = ln(2)"),
        HOLDS("epsilon({ reveal bell(x, 1/2) }, Flip) > 1e100"),
        HOLDS("epsilon({ reveal noisy(0, 1/2 if x else 1/3) }, Flip) > 10"),
        HOLDS("delta({ reveal noisy(6 * x, 1/2) }, Flip, 2) = 5/6"),
        HOLDS("epsilon({ vis a: int := noisy(x, 1/2); if a = 9 then reveal x fi }, Flip) > 1e100"),
        HOLDS("epsilon({ vis a: int := noisy(x, 1/2); if a > 9 then reveal noisy(x, 1/3) fi }, "
              "Flip) = ln(6)"),
        HOLDS("epsilon({ hid z: int := laplace(1/2); reveal (2 * x - z) / 3 }, Flip) = ln(4)"),
        HOLDS("epsilon({ hid z: int := laplace(1/2); reveal x / 2 + z }, Flip) > 1e100"));
}
END_TEST

START_TEST(lost_runs) {
    VERDICTS(
        HOLDS("abs(delta({ hid z: int := laplace(1/2); reveal min(2**40, max(-2**70, x + z)) }, "
              "Flip, 1) - 1/3) < 1e-9"),
        OPEN("epsilon({ hid z: int := laplace(1/2); reveal x and z > 2**70 }, Flip) < 1"),

        OPEN("epsilon({ hid z: int := laplace(1/2); reveal z * z * x if z > 10**6 else 0 }, Flip) "
             "< 9"),
        OPEN("epsilon({ hid z: int := laplace(1/2); reveal z div 1 if x else z }, Flip) > 1e100"),
        OPEN("epsilon({ hid z: int := laplace(1/2); reveal 2000 if z = 0 and x else z div 1 }, "
             "Flip) > 1e100"),
        ERROR("epsilon({ hid z: int := laplace(1/2); assert z < 10**9; reveal x }, Flip) > 0"),
        OPEN("delta({ hid z: int := laplace(1/2); assert z * z < 10**9; reveal x }, Flip, 1) > 0"),
        HOLDS("delta({ hid z, w: int := laplace(1/2); hid s: int := x + z + w;"
              "vis t: 0..2 := 0 if s < 0 else 2 if s > 2 else s }, Flip, 1) < 1/3"),
        ERROR("epsilon({ assert y < 3 or not d[0]; reveal noisy(x, 1/2) }, Flip) > 0"));
}
END_TEST

START_TEST(gaussians) {
    VERDICTS(
        HOLDS("renyi({ reveal bell(2 * x, 1/2) }, Flip, 3) = 12 * ln(2)"),
        HOLDS("renyi({ reveal bell(x, 1/2) (+) bell(0, 1/2) }, Flip, 2) < ln(7/4) + 1e-9"),
        HOLDS("renyi({ reveal bell(x, 1/2) (+) bell(0, 1/2) }, Flip, 2) > ln(7/4) - 1e-9"),
        HOLDS("renyi({ hid s: int := bell(x, 1/2); reveal s; reveal x and s > 0 }, Flip, 2) > 50"),
        OPEN("renyi({ reveal {x + z for z in gaussian(1/2) where z != -x} }, Flip, 2) < 1e9"));
}
END_TEST

START_TEST(inlined_locals) {
    VERDICTS(ERROR("epsilon({ hid n: 0..1 := 1; n := n + 1 (+ (1 + x) / 4) n }, Flip) = 0"),
             HOLDS("epsilon({ vis n: 0..1 := 0; n := n + 1 (+ (1 + x) / 4) n }, Flip) = ln(2)"),
             HOLDS("epsilon({ hid b: bool := x (+ 3/4) not x; reveal b + 1 > 5; reveal b + 2 }, "
                   "Flip) = ln(3)"),
             HOLDS("epsilon({ hid c: 0..3 := x (+ 3/4) not x; c := c (+) c + 1; reveal c }, Flip) "
                   "= ln(3)"),
             ERROR("epsilon({ hid c: 0..1 := x; c := c (+) c + 1; reveal c }, Flip) > 0"));
}
END_TEST

START_TEST(records_and_steps) {
    VERDICTS(
        HOLDS("epsilon({ reveal noisy(y, 1/2) }, { hid b: 0..1; if y = 3 then y := 2 + b fi }) = "
              "ln(2)"),

        HOLDS("epsilon({ reveal noisy(sum(d), 1/2) }, One) = ln(2)"),
        HOLDS("epsilon({ reveal noisy(sum(d) + 3 * (x and d[3] and not d[0] and y = 2), 1/2) }, "
              "Flip) = ln(8)"),
        HOLDS("epsilon({ hid z: int := laplace(1/2); reveal (sum(d) + z) * (d[3] and not d[0]) }, "
              "{ d[1] := not d[1] }) = ln(2)"),
        HOLDS("epsilon({ reveal noisy(min(2, 2 * v + x + d[0]), 1/2) }) = ln(4)"),
        HOLDS("epsilon({ reveal noisy((d[0] and x) + d[1] + d[2], 1/2) }) = ln(4) assuming not x"),
        HOLDS(
            "epsilon({ reveal noisy(y, 1/2) }, { y := 3 if y = 1 else 1 }) = ln(2) assuming y < 3"),
        HOLDS("delta({ reveal noisy(x, 1/2) }, { v, x := x, v }, 9) = 1"),
        HOLDS("epsilon({ for k in 1..2 do hid z, w: int := laplace(1/2); reveal x + z > w od }) > "
              "0.7"),
        HOLDS("epsilon({ reveal noisy(x + y, 1/2); hid z, w: int := laplace(1/2); reveal x + z > w "
              "}) > 3"));
}
END_TEST

START_TEST(shifted_outputs) {
    VERDICTS(
        HOLDS("epsilon({ reveal noisy(y * y + sum(d), 1/2) }, { y := min(3, y + 1) }) = 5 * ln(2)"),
        HOLDS("epsilon({ reveal noisy(x * y + d[0], 1/2) }, Flip) = ln(8)"),
        HOLDS("delta({ reveal {y + k for k in 0..3 where k <= 3 - y} }, { y := min(3, y + 1) }, 1) "
              "= 1/2"),
        HOLDS(
            "delta({ hid k: 0..3 := {0..3 - y}; reveal y + k }, { y := min(3, y + 1) }, 1) = 1/2"),
        HOLDS("epsilon({ hid z: int := laplace(1/2); reveal y + z, y = 3 }, { y := min(3, y + 1) "
              "}) > 1e100"));
}
END_TEST

START_TEST(blocks_of_inputs) {
    VERDICTS(HOLDS("epsilon({ for i in 0..3 do reveal noisy(d[i], 1/2) od }, { for i in 0..3 do "
                   "d[i] :in uniform(bool) od }) = ln(16)"),
             HOLDS("epsilon({ reveal 1 (+ 1/2 if x else 1/8) 0; reveal 1 (+ 1/8 if d[0] else 1/2) "
                   "0 }, { x := true; d[0] := true }) = ln(7)"),
             HOLDS("epsilon({ reveal noisy(x, 1/2); reveal y }, { x := not x; y := 3 }) = 0 "
                   "assuming y < 3"));
}
END_TEST

START_TEST(noisy_sums) {
    VERDICTS(
        HOLDS("epsilon({ hid z: int := laplace(1/2); reveal x + z; reveal x + z }, Flip) = ln(2)"),

        HOLDS("epsilon({ hid z, w: int := laplace(1/2); reveal x + z + w }, Flip) <= ln(2)"),
        HOLDS("epsilon({ vis t: int := 0; for i in 0..3 do hid z: int := laplace(1/2); t := t + "
              "d[i] + z od }, One) = ln(2)"),
        FAILS("epsilon({ hid z: int := laplace(1/2); reveal x + z > 0, z > 0 }, Flip) <= ln(2)"),
        FAILS("epsilon({ hid z: int := laplace(1/2); reveal x + z > 0, x }, Flip) <= ln(2)"),
        FAILS("epsilon({ hid z: int := laplace(1/2); if v then z := 0 fi; reveal x + z > 0 }, "
              "Flip) <= ln(2)"),
        FAILS("epsilon({ vis z: int := laplace(1/2); reveal x + z > 0 }, Flip) <= ln(2)"),
        FAILS("delta({ hid z, w: int := laplace(1/2); if w > 0 then reveal x + z fi }, Flip, 1) = "
              "1/3"));
}
END_TEST

START_TEST(compositions) {
    VERDICTS(HOLDS("delta({ reveal x (+ 2/3) not x; reveal x (+ 3/4) not x; reveal noisy(0, 1/2) "
                   "}, Flip, 1) = 1/2"),
             HOLDS("delta({ for k in 1..2 do reveal {0 @ 1/2, 1 @ 1/3, 2 @ 1/6} if x else {0 @ "
                   "1/10, 1 @ 1/5, 2 @ 7/10} od }, Flip, 2) = 463/900"),
             HOLDS("delta({ for k in 1..6 do reveal {0 @ 1/2, 1 @ 1/3, 2 @ 1/6} if x else {0 @ "
                   "1/10, 1 @ 1/5, 2 @ 7/10} od }, Flip, 14) = 18482933/29160000"),
             HOLDS("delta({ for k in 1..3 do reveal x (+ 1/10) 2 od }, Flip, 100) = 1 - 0.9**3"),
             HOLDS("epsilon({ for k in 1..3 do reveal x (+ 1/10) 2 od }, Flip, 1/4) > 1e100"));
}
END_TEST

START_TEST(capacities) {
    VERDICTS(HOLDS("shannon_capacity({ reveal y }) = 2"),
             HOLDS("shannon_capacity({ reveal x (+) 0 }) = log2(5/4)"),
             HOLDS("shannon_capacity({ reveal (y if v else 0) }) = 2"),
             OPEN("shannon_capacity({ reveal x (+ 0.9 + 1e-12 * x) not x }) = shannon_capacity({ "
                  "reveal x (+ 0.9 + 1e-12 * x) not x })"),
             OPEN("shannon_capacity({ reveal x (+ 0.9 - 1e-12 * x) not x }) = shannon_capacity({ "
                  "reveal x (+ 0.9 - 1e-12 * x) not x })"),
             FAILS("shannon_capacity({ reveal y if y < 2 else 0 (+ 1e-9) 2 }) = log2(3)"),
             HOLDS("capacity({ reveal noisy(y, 1/2) }) = 2"));
}
END_TEST

START_TEST(formulas) {
    VERDICTS(
        HOLDS("exp(1) > 2.718281828459045235360287471352662497757 and exp(1) < "
              "2.718281828459045235360287471352662497758"),
        HOLDS("exp(3 * ln(2/3)) = 8/27"),
        HOLDS("(exp(1) - 3)**2 < 0.08 and (exp(1) - 3)**-1 < -3.5 and exp(1) * 0 = 0"),
        OPEN("(exp(1) - exp(1))**2 > 0"), OPEN("exp(1) * exp(1) = exp(2)"),
        FAILS("exp(1) = 2.718281828"),
        HOLDS(
            "exp(1) / (1 + exp(1)) < 0.7311 and 1 / -exp(1) > -0.3679 and abs(2 - exp(1)) < 0.72"),
        HOLDS("exp(1) = exp(1) or true"), FAILS("exp(1) = exp(1) and false"),
        OPEN("not (exp(1) = exp(1))"), OPEN("(exp(1) = exp(1) and 1 / 0 = 1) or true"),
        OPEN("1 / (exp(1) - exp(1)) > 0 or true"), OPEN("exp(1) div 1 = 2 or true"),
        ERROR("ln(2 - exp(1)) < 0"), HOLDS("(1 if exp(1) = exp(1) else 2) < 3"),
        HOLDS("exp(epsilon({ reveal noisy(x, 1/2) }, Flip)) = 2"),
        ERROR("delta({ reveal x }, Flip, exp(-1)) < 2"));
}
END_TEST

SUITE(enclosures, lumps, lost_runs, gaussians, inlined_locals, records_and_steps, shifted_outputs,
      blocks_of_inputs, noisy_sums, compositions, capacities, formulas)
