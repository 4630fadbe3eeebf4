// What the unit tests share. Each test runs in a region of its own, which is freed after it.
#ifndef SPC_TESTS_SUPPORT_HARNESS_H
#define SPC_TESTS_SUPPORT_HARNESS_H

#include <check.h>

#include "backend/judge/obligation.h"
#include "backend/refine/refine.h"
#include "sem/lower/analyse.h"

// A suite of one test case with that fixture; `tests` ends with NULL.
Suite *suite_of(const char *name, const TTest *const *tests);

typedef struct {
    const Module *module; // NULL after an error
    Diagnostics diagnostics;
    NodeVector items;
} Compiled;

Compiled compile_text(const char *text);
// Fails the test if the text does not compile.
const Module *compile_or_fail(const char *text);

// The path of a new file with that text, which the caller removes.
const char *scratch_file(Arena *arena, const char *text);

Engine engine_called(const char *name);
#define ENGINE_EXPLICIT engine_called("explicit")
#define ENGINE_SYMBOLIC engine_called("symbolic")
#define ENGINE_ALGEBRAIC engine_called("algebraic")
#define ENGINE_NOISE engine_called("noise")

// These fail the test on an internal error, or if a checker refuses a proof.
Judgement judge_within(Limits limits, Wants wants, const Module *module, size_t directive,
                       size_t observer);
Judgement judge_with(Engine engine, const Module *module, size_t directive, size_t observer);
// The exact value that the directive prints for its first observer.
Rat printed_value(Engine engine, const Module *module, size_t directive);
// Fails the test unless every directive holds for each observer; `assert not` must fail for one.
void assert_all_hold(const char *text);

#endif
