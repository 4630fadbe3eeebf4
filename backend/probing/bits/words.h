// Integers as vectors of literals, and the operators of the IR on them. Private to bits/.
//
// A run in which an operator would fault gets some value, so faults must have been ruled out.
#ifndef SPC_BACKEND_PROBING_BITS_WORDS_H
#define SPC_BACKEND_PROBING_BITS_WORDS_H

#include "backend/probing/bits/xag.h"
#include "sem/ir/ir.h"

// Two's complement, lowest bit first. The sign stands for all the bits past `count`. A zeroed one
// is *opaque*: a value that has no circuit here. Any operator on it gives another.
typedef struct {
    const Literal *bits;
    uint32_t count;
    Literal sign;
} Bits;

static inline bool bits_are_opaque(Bits word) {
    return !word.bits;
}

static inline Literal bit_at(Bits word, size_t position) {
    return position < word.count ? word.bits[position] : word.sign;
}

Bits bits_of_literal(Xag *xag, Literal literal);
Bits bits_of_constant(Xag *xag, Rat value);
// Takes the bits over, but for those at the top that only repeat the sign.
Bits bits_of(const Literal *bits, size_t count, Literal sign);
// Its low bits, as a natural number.
Bits bits_truncated(Xag *xag, Bits word, size_t width);
// Makes every pattern of as many bits as size - 1 has stand for a number below `size`: one that is
// too large loses its top bit. Every such number occurs, but not equally often.
Bits bits_below(Xag *xag, const Literal *bits, Int size);
// The number that such a pattern stands for.
Int number_below(Arena *arena, Int pattern, Int size);

Bits bits_mux(Xag *xag, Literal select, Bits low, Bits high);
// `items[index]`
Bits bits_choose(Xag *xag, Bits index, const Bits *items, size_t count);
// An operator of FORM_UNARY, FORM_BINARY, FORM_LAZY or FORM_TERNARY, on one, two or three operands.
Bits bits_operate(Xag *xag, ExprKind kind, const Bits *operands, size_t count);

#endif
