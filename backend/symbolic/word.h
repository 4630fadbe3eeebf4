// Numbers that depend on the variables of a diagram.
//
// An integer is kept bit by bit, so that wide words cost little. Anything else is one diagram with
// the values at its leaves, a *table*, which only suits numbers with few values.
#ifndef SPC_BACKEND_SYMBOLIC_WORD_H
#define SPC_BACKEND_SYMBOLIC_WORD_H

#include "backend/passes/halt.h"
#include "backend/symbolic/dd.h"

// Two's complement, lowest bit first, the last repeating for ever. Width 0 means a table.
typedef struct {
    size_t width;
    const Dd *bits;
    Dd table;
} Word;

// Bits are allocated in `arena`. What cannot be done halts as unsupported, at `place`.
typedef struct {
    Diagrams *dd;
    Arena *arena;
    Halt *halt;
    Span place;
} WordContext;

static inline Dd word_bit(Word word, size_t position) {
    return word.bits[position < word.width ? position : word.width - 1];
}

Word word_constant(WordContext *words, Rat value);
// Borrows the bits, the last of which is the sign.
Word word_from_bits(const Dd *bits, size_t width);
Word word_unsigned(WordContext *words, const Dd *bits, size_t count);
// Turns into bits if all the leaves are integers.
Word word_from_table(WordContext *words, Dd table);
bool word_has_few_values(const WordContext *words, Word word);
Dd word_table(WordContext *words, Word word);
bool word_is_constant(WordContext *words, Word word, Rat *value);
Rat word_evaluate(WordContext *words, Word word, const bool *assignment);

Word word_if(WordContext *words, Dd condition, Word then, Word otherwise);
Dd word_compare(WordContext *words, ExprKind kind, Word a, Word b);
// The condition that it is the number `value`.
Dd word_is(WordContext *words, Word word, size_t value);
// As `operate`, for all but NOT; `*faults` is where that would fault.
Word word_operate(WordContext *words, ExprKind kind, Word a, Word b, Dd *faults);

// field_circuits.c: as `operate_ternary`, and the inverse in GF(2**k).
Word word_operate_ternary(WordContext *words, ExprKind kind, const Word operands[3], Dd *faults);
Word word_field_inverse(WordContext *words, Word a, Int polynomial, Dd *faults);

// Between a value and its position in a domain. `*outside` is where it has none.
Word word_position(WordContext *words, const Domain *domain, Word value, Dd *outside);
Word word_at_position(WordContext *words, const Domain *domain, Word position);

#endif
