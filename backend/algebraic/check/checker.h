// What the algebraic engine must show for a "holds", and the checker that it must show it to.
//
// A certificate is a list of named steps: substitutions of coins, a step for each final value, and
// the deductions of a simulator. The checker replays each with a fixed set of rules, and searches
// for nothing. It takes no step on trust, so a fault in the search can cause an internal error but
// not a wrong verdict. It does trust the two transcripts. docs/semantics.md has the argument.
#ifndef SPC_BACKEND_ALGEBRAIC_CHECK_CHECKER_H
#define SPC_BACKEND_ALGEBRAIC_CHECK_CHECKER_H

#include "backend/algebraic/run/transcript.h"

// Two final values are the same polynomial, if `ring` is NULL. Otherwise their difference in that
// ring is 0, once the closing rule has been applied to it.
typedef struct {
    const Ring *ring;
    bool spreads; // they go there by the rule `spread`
    enum {
        CLOSE_PLAINLY,
        CLOSE_BY_DIGITS,
        CLOSE_BY_INTERPOLATION,
        CLOSE_BY_CASES,
        CLOSE_BY_TESTS
    } closing;
} FinalStep;

typedef struct {
    size_t fact;
    Poly multiplier; // in a sum
} Premise;

typedef enum {
    INFER_SUM,     // of the premises, each times a multiplier that she knows, and of terms that she
                   // knows
    INFER_ATOM,    // whose operands the premises are
    INFER_IS_ZERO, // of the one premise
    INFER_INVERSE, // of the one premise, in its field; that of 0 is 0
    INFER_ORDER,   // a coin, from all the items of the permutation whose code it is
} Inference;

// A value that she can work out.
typedef struct {
    Poly value;
    Inference inference;
    VECTOR(Premise) premises;
    Poly rest; // of a sum, the terms that she knows; the checker fills it in
} Deduction;

// Facts are numbered: first those that she is given, then the deductions. A variable is known from
// the first fact that is just that variable.
typedef struct {
    VECTOR(Deduction) deductions;
    SizeVector conclusions; // for each goal, the fact that it is
    // For each given value and each goal, whether the rule `digits` is applied first; or NULL.
    const bool *opens_given, *opens_goals;
} Derivation;

// A part of a game in which the specification shows nothing new. The goals are some of the
// implementation's view, and then some answers to the specification's picks.
typedef struct {
    PolyVector given, goals;
    size_t first_sight, sights, first_answer;
} Stage;

// What has been accepted so far. It lives in the algebra's arena.
typedef struct {
    Rules rules; // its own
    const Transcript *transcripts[2];
    bool *finals_agree;      // by kept cell
    bool is_simulated[2];    // that program's view, from the other's
    const Poly *residues[2]; // see check_residues; or NULL
    const Poly *answers;     // see check_answers
    VECTOR(Stage) stages;
    size_t stages_done;
} Checker;

// checker.c. The transcripts must be settled. Returns NULL unless their substitutions are valid,
// and each holds only coins of its own and shared ones. Of `run` it takes the algebra, the
// counters and the way in which factors get names.
Checker *checker_new(const Rules *run, const Transcript *spec, const Transcript *impl);
// Each of these returns whether it has accepted the step.
bool check_final(Checker *checker, size_t kept, FinalStep step);
bool check_simulator(Checker *checker, Owner simulated, Derivation *derivation);
// The residues, one for each observation, tell just what the observations do: `forth` works them
// out from the view, and `back` the view from them and the visible final values.
bool check_residues(Checker *checker, Owner owner, PolyVector residues, Derivation *forth,
                    Derivation *back);
// RELATION_STRICT needs a counterexample to the converse as well.
bool checker_has_proved(const Checker *checker, Relation relation);

// stages.c, for a game whose implementation was run first. Its simulator takes these steps in place
// of check_simulator, and check_final comes after the first.
// The first sight of a settled transcript that depends on a later pick; or SIZE_MAX.
size_t first_untimely_sight(const Algebra *algebra, const Transcript *transcript);
// One value for each of the specification's picks, which last as long as the checker. They go into
// its transcript, and the stages are laid out.
bool check_answers(Checker *checker, const Poly *answers);
// For the next stage.
bool check_stage(Checker *checker, Derivation *derivation);

// substitutions.c: each is a bijection of its owner's coins, and each definition is its inverse.
bool substitutions_are_valid(Algebra *algebra);
// regroupings.c: the same for one step, if its `parameters`, which it lists, have none of its
// coins.
bool regrouping_is_bijection(Algebra *algebra, const Regrouping *step, PolyVector *parameters);
// Halts as rejected unless the substitutions are valid.
void require_valid_substitutions(Algebra *algebra);

// derivation.c. Whoever has the given values and the visible inputs, and tosses the coins of
// `tosses` herself, can work out the goals.
bool derivation_is_valid(const Rules *rules, Derivation *derivation, PolyVector given,
                         PolyVector goals, Owner tosses);
// The values, with each power of a group as its exponent, and `digits` applied to those that are
// marked. They last as long as the algebra.
PolyVector values_opened(const Rules *rules, PolyVector values, const bool *opens);
// For INFER_IS_ZERO and INFER_INVERSE.
Poly function_of_fact(const Rules *rules, Inference inference, Poly fact);
// A premise's part in a sum.
Poly premise_value(const Rules *rules, Poly multiplier, Poly fact);

#endif
