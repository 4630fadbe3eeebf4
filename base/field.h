// Arithmetic modulo a number, and in the binary fields GF(2**k).
//
// An element of GF(2**k) is a natural number whose bits are the coefficients of a polynomial. The
// field is given by an irreducible polynomial `m` of degree k, written in the same way.
#ifndef SPC_BASE_FIELD_H
#define SPC_BASE_FIELD_H

#include "base/int.h"

// Returns false if `a` has no inverse modulo the positive `q`.
bool int_inverse(Arena *arena, Int a, Int q, Int *inverse);
// For a natural exponent and a positive modulus.
Int int_pow_mod(Arena *arena, Int base, Int exponent, Int modulus);
// Certain below 2**64. Above, it is the Baillie-PSW test and more rounds of Miller-Rabin, which no
// known composite passes.
bool int_is_prime(Int n);
// Of natural numbers.
Int int_xor(Arena *arena, Int a, Int b);

// The operands must be natural; they need not be reduced, and `m` need not be irreducible.
Int gf_multiply(Arena *arena, Int a, Int b, Int m);
// 0 for 0.
Int gf_inverse(Arena *arena, Int a, Int m);
bool gf_is_irreducible(Arena *arena, Int m);

#endif
