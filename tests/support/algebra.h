// The algebraic engine from the inside, for the tests of its rules and its checker.
#ifndef SPC_TESTS_SUPPORT_ALGEBRA_H
#define SPC_TESTS_SUPPORT_ALGEBRA_H

#include "backend/algebraic/explain/explain.h"
#include "tests/support/harness.h"

// Of the first directive in the text, for its first observer.
const Question *question_of(const char *text);
Comparison *comparison_of(const char *text, const Tactic *tactic);
// Calls the function, and returns how it halted; HALT_NONE if it did not.
HaltKind halt_of(Halt *halt, void (*function)(void *), void *argument);
// With algebra forced, and that tactic unless it is NULL.
Judgement judge_by(const Tactic *tactic, const Module *module, size_t observer);
// Whether algebra alone gave the verdict.
bool is_by_algebra(const Judgement *judgement);

// An algebra without programs. The polynomials that are made in it last as long as it does.
const Rules *rules_alone(unsigned families, size_t largest_factor);
Variable *input_new(Algebra *algebra, Interval range, bool is_secret);

#endif
