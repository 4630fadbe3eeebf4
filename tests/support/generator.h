// Seeded random programs, as source text over the variables of random_declarations.
#ifndef SPC_TESTS_SUPPORT_GENERATOR_H
#define SPC_TESTS_SUPPORT_GENERATOR_H

#include "base/hash.h"
#include "base/text.h"

typedef struct {
    Arena *arena;
    uint64_t seed;
    bool careless;      // may write statements that fault, and loops that do not end
    bool deterministic; // makes no random choice, so that its programs are ideal functionalities
    size_t locals;      // in scope: t0, t1...
} Generator;

size_t random_choice(Generator *generator, size_t count);
// One of the alternatives, which '|' separates.
const char *random_pick(Generator *generator, const char *alternatives);
// The pattern, with one of the alternatives in place of each `a|b`.
const char *random_filling(Generator *generator, const char *pattern);
// One of a few sets of declarations, all with the same names.
const char *random_declarations(Generator *generator);
// A block.
const char *random_program(Generator *generator);
// A block that only shows the observer something.
const char *random_leak(Generator *generator);
// A leak that rules no value of h out, so that only a gain function can tell two of them apart.
const char *random_channel_on_h(Generator *generator);
// Arithmetic on two words that are wide enough to be interleaved. The caller declares them.
#define WORD_DECLARATIONS "hid x: 0..31; hid y: -3..16;"
const char *random_word_statement(Generator *generator);
const char *random_condition(Generator *generator);
// Nothing, or an `assuming` or `given` clause.
const char *random_prior(Generator *generator);

#endif
