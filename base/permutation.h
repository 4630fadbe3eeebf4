// The permutations of 0..n-1, by number.
//
// A *code* is an integer, taken modulo n!. Its digits to the bases n, n - 1, ..., 1 say with which
// later item each place swaps in turn, so the codes below n! give each permutation once, and 0 the
// identity. `n` is from 1 to LIMIT_PERMUTED.
#ifndef SPC_BASE_PERMUTATION_H
#define SPC_BASE_PERMUTATION_H

#include "base/int.h"

// n!
Int permutation_count(Arena *arena, size_t n);
// The item at a place below n.
size_t permutation_item(Int code, size_t place, size_t n);
// All n items, in `arena`.
size_t *permutation_items(Arena *arena, Int code, size_t n);
// The least code of the permutation that has these items.
Int permutation_code(Arena *arena, const size_t *items, size_t n);

#endif
