// The rings that polynomials are over. An element is written as its least natural representative.
#ifndef SPC_BACKEND_ALGEBRAIC_POLY_RING_H
#define SPC_BACKEND_ALGEBRAIC_POLY_RING_H

#include "base/rat.h"

typedef enum {
    RING_INTEGERS, // its coefficients are integers, though a variable may be any rational
    RING_MODULAR,  // the integers modulo `size`; for size 2, the bits
    RING_BINARY,   // words under xor, multiplied modulo `polynomial`
} RingKind;

typedef struct {
    RingKind kind;
    Int size, polynomial;
    bool is_bits;
    size_t period; // x**(period + 1) = x throughout the ring; 0 if no small number is known to do
} Ring;

// For words that are never multiplied together, X**k serves as the polynomial.
Ring ring_make(Arena *arena, RingKind kind, Int size, Int polynomial);

bool ring_is_binary_field(const Ring *ring);

// Words and bits.
static inline bool ring_adds_by_xor(const Ring *ring) {
    return ring->kind == RING_BINARY || ring->is_bits;
}

// Large results go into `arena`.
Int ring_reduce(Arena *arena, const Ring *ring, Int value);
Int ring_add(Arena *arena, const Ring *ring, Int a, Int b);
Int ring_negate(Arena *arena, const Ring *ring, Int a);
Int ring_multiply(Arena *arena, const Ring *ring, Int a, Int b);
// Finds some x with b × x = a. It may miss one among words that are no field.
bool ring_divide(Arena *arena, const Ring *ring, Int a, Int b, Int *x);
bool ring_is_unit(Arena *arena, const Ring *ring, Int a);

#endif
