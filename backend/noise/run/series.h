// Weights on consecutive integers, and their convolution. A series lives in the arena passed in.
#ifndef SPC_BACKEND_NOISE_RUN_SERIES_H
#define SPC_BACKEND_NOISE_RUN_SERIES_H

#include "base/rounding.h"

typedef struct {
    int64_t first;
    size_t count;
    Int *p, *q; // two weights for each integer, out of `whole`; `q` may be NULL
    Int whole;
    size_t bits;  // 0 if it is exact; otherwise `whole` is 2**bits, and `p` is rounded down
    bool q_is_up; // and `q` this way
} Series;

// All its weights are 0.
Series series_new(Arena *arena, int64_t first, size_t count, bool has_q);
// Of two that are rounded alike. Integers at the ends are left out where `p` is 0.
Series series_product(Arena *arena, const Series *a, const Series *b);
// `times` must be positive.
Series series_power(Arena *arena, const Series *base, size_t times);

#endif
