// Tables of likelihoods as series, in which an output stands at the logarithm of its ratio.
// Independent parts then compose by convolution. All results live in the arena passed in.
#ifndef SPC_BACKEND_NOISE_LATTICE_H
#define SPC_BACKEND_NOISE_LATTICE_H

#include "backend/noise/run/series.h"
#include "backend/noise/search.h"

// The ratio of each output is one constant times base**place. Outputs that the second state cannot
// give have no place.
typedef struct {
    Rat base;                 // 0 if there is no such base; 1 if any will do
    const int64_t *places[2]; // for each output of the two tables
    size_t span;              // from the lowest place to the highest
} Lattice;

Lattice lattice_of(Arena *arena, const Weighing *weighing);
// With 0 bits the series is exact; otherwise it is rounded as befits that side.
Series series_at(Arena *arena, const ChanceTable *table, const int64_t *places, size_t bits,
                 bool is_above);
// The same for any table, on the powers of 1 + 2**-fineness. From below, each output goes to the
// nearest place. From above, it is split between the two around it, which can only tell her more.
Series series_on_grid(Arena *arena, const ChanceTable *table, size_t fineness, size_t bits,
                      bool is_above);
ChanceTable table_of_series(Arena *arena, const Series *series);

#endif
