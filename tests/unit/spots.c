// The spot checks: each part of a finished proof is spoilt in turn, and a run of the IR must
// notice.
#include "tests/support/algebra.h"
#include "tests/unit/suites.h"

typedef struct {
    Comparison *comparison;
    Leftover leftovers[2];
    Starts starts;
    size_t points;
} Proof;

static void check_proof(void *context) {
    Proof *proof = context;
    proof->points = spot_check(proof->comparison, proof->leftovers, proof->starts);
}

static HaltKind outcome(Proof *proof) {
    return halt_of(proof->comparison->question->halt, check_proof, proof);
}

// It has a prior, a loop, a branch, a draw whose odds vary, and a mask.
static Proof proof_with_a_simulator(void) {
    Comparison *comparison = comparison_of(
        "const Q = 2**61 - 1; type Z = 0..Q-1; hid x, y, z: Z; vis v: 0..3;"
        "assert { reveal (x + y) mod Q; z := x * y mod Q } [= { hid i: 0..2 := 0; reveal {0..v};"
        "  while i < 2 do hid r: Z; if v = i then reveal (x + r) mod Q, (2 * y - 2 * r) mod Q fi; "
        "i := i + 1 od; z := y * x mod Q }"
        "given { x :in {1..Q-1} };",
        &tactics[TACTIC_EXPAND_SMALL]);
    ck_assert(find_simulator(comparison, OWNER_IMPL, &(size_t){0}));
    return (Proof){comparison};
}

static Proof proof_with_leftovers(void) {
    Proof proof = {comparison_of(
        "type Z = 0..999; hid x, z: Z; assert { z := x div 2 } [= { hid r: Z; hid b: bool;"
        "reveal (x + r) mod 1000, (x = 777) xor (b and x < 5); z := x div 2 };",
        &tactics[TACTIC_EXPAND_SMALL])};
    for (size_t k = 0; k < 2; k++) {
        proof.leftovers[k] = find_leftover(proof.comparison, proof.comparison->sides[k].owner);
        ck_assert(proof.leftovers[k].program);
    }
    return proof;
}

static void add_one(Algebra *algebra, Poly *poly) {
    *poly = poly_keep(
        algebra, poly_add(algebra, *poly, INT_ONE, poly_constant(algebra, poly->ring, INT_ONE)));
}

START_TEST(polynomials_and_simulators) {
    Proof honest = proof_with_a_simulator();
    ck_assert(outcome(&honest) == HALT_NONE && honest.points >= 2);
    for (int spoilt = 0; spoilt < 4; spoilt++) {
        Proof proof = proof_with_a_simulator();
        Algebra *algebra = proof.comparison->algebra;
        Transcript *spec = proof.comparison->sides[0].transcript,
                   *impl = proof.comparison->sides[1].transcript;
        const Derivation *derivation = &proof.comparison->simulations.items[0]->derivation;
        Deduction *last = &derivation->deductions.items[derivation->deductions.count - 1];
        if (spoilt == 0) add_one(algebra, &impl->view.items[impl->view.count - 1]);
        if (spoilt == 1) impl->seen.count = 0;
        if (spoilt == 2) add_one(algebra, &last->rest);
        for (size_t i = 0; spoilt == 3 && i < spec->finals.count; i++) {
            add_one(algebra, &spec->finals.items[i]);
            add_one(algebra, &impl->finals.items[i]);
        }
        ck_assert_msg(outcome(&proof) == HALT_REJECTED, "fault %d was missed", spoilt);
    }
}
END_TEST

START_TEST(final_values_that_were_accepted) {
    Proof proof = {comparison_of("hid x, z: 0..999; assert { z := x } ~ { z := 999 - x };",
                                 &tactics[TACTIC_EXPAND_SMALL])};
    ck_assert(outcome(&proof) == HALT_NONE);
    proof.comparison->checker->finals_agree[proof.comparison->differing] = true;
    ck_assert(outcome(&proof) == HALT_REJECTED);
}
END_TEST

// The leftover is made to test for 778, which shows only from a start such as a failure has.
START_TEST(leftovers_and_their_failures) {
    Proof proof = proof_with_leftovers();
    ck_assert(outcome(&proof) == HALT_NONE && proof.points >= 2);
    Algebra *algebra = proof.comparison->algebra;
    const Cell *x = proof.comparison->inputs->frame->kept.items[0].cell;
    Poly *shown = &proof.leftovers[1].shown.items[0].value;
    const Poly slip = poly_operate_on(proof.comparison->rules, EXPR_EQUAL,
                                      input_value(proof.comparison->inputs, x),
                                      poly_of_integer(algebra, int_of(778)));
    *shown = poly_keep(algebra, poly_add(algebra, *shown, INT_ONE,
                                         poly_convert(proof.comparison->rules, slip, shown->ring)));
    ck_assert(outcome(&proof) == HALT_NONE);
    starts_add(algebra->arena, &proof.starts, (State){&(Setting){x, rat_of(778)}, 1, 1});
    ck_assert(outcome(&proof) == HALT_REJECTED);
    proof = proof_with_leftovers();
    add_one(proof.comparison->algebra, &proof.leftovers[1].shown.items[0].value);
    ck_assert(outcome(&proof) == HALT_REJECTED);
}
END_TEST

START_TEST(draws_that_are_only_evaluated) {
    const Judgement judgement = judge_with(
        ENGINE_AUTO,
        compile_or_fail(
            "const Q = 2**61 - 1; hid x: 0..Q-1; vis v: 0..2; assert skip [= { reveal {d "
            "mod 2 for d in 0..2}; hid r: 0..Q-1;"
            "reveal 0 (+) 1, (inverse(v, 3) if v != 0 else 0); reveal (x + r) mod Q };"),
        0, 0);
    ck_assert(judgement.verdict == VERDICT_HOLDS && is_by_algebra(&judgement) &&
              judgement.points > 0);
}
END_TEST

START_TEST(a_run_that_costs_too_much_is_passed_over) {
    const Module *module = compile_or_fail(
        "const Q = 2**61 - 1; hid x, y: 0..Q-1; hid z: 0..2**40-1; hid k: 0..3;"
        "assert skip [= { hid r: 0..Q-1; reveal (x + r) mod Q } given { x :in {0..y} };"
        "check prob({ z := uniform(0..2**40-1) (+ k/4) 0 }, z = 0) > 1/2;");
    for (size_t d = 0; d < 2; d++)
        ck_assert_int_eq(
            judge_within((Limits){.bounds.work = 1 << 26}, (Wants){0}, module, d, 0).verdict,
            VERDICT_HOLDS);
}
END_TEST

SUITE(spots, draws_that_are_only_evaluated, a_run_that_costs_too_much_is_passed_over,
      polynomials_and_simulators, final_values_that_were_accepted, leftovers_and_their_failures)
