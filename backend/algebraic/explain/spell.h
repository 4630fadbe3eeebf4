// Sums and operators as text in the language, which has the same value when it is run.
// All text lives in the algebra's arena.
#ifndef SPC_BACKEND_ALGEBRAIC_EXPLAIN_SPELL_H
#define SPC_BACKEND_ALGEBRAIC_EXPLAIN_SPELL_H

#include "backend/algebraic/poly/algebra.h"

typedef struct Speller {
    Algebra *algebra;
    // A name, or a number, that stands for the text from here on.
    const char *(*name)(struct Speller *speller, const char *text);
    const char *counter; // a name that is free for a fold
} Speller;

// The name of a value, to a power. It `fits` if it is always an element of the ring at hand.
typedef struct {
    const char *name;
    size_t exponent;
    bool fits, is_bit;
} NamedFactor;

typedef struct {
    Int coefficient;
    VECTOR(NamedFactor) factors;
} NamedTerm;

typedef VECTOR(NamedTerm) NamedTerms;

const char *spell_number(Arena *arena, Int number);
// The least natural representative of the sum in the ring. `more` terms have been left out.
const char *spell_sum(Speller *speller, const Ring *ring, NamedTerms terms, size_t more);
// The inverse in a field of the value with this name; `at_zero` where it has none.
const char *spell_inverse(Speller *speller, Poly value, const char *name, int at_zero);
// The atom's operator on these names.
const char *spell_atom(Speller *speller, const Variable *atom, StringVector operands);

#endif
