// Shannon's capacity of a channel whose likelihoods are exact.
#ifndef SPC_BACKEND_MEASURE_CAPACITY_H
#define SPC_BACKEND_MEASURE_CAPACITY_H

#include "backend/measure/enclosure.h"

typedef struct {
    size_t column;
    Rat likelihood; // above 0
} Likelihood;

// One row of a channel, by ascending column.
typedef VECTOR(Likelihood) Likelihoods;

typedef struct {
    VECTOR(Likelihoods) rows; // each adds up to 1
    size_t columns;
} ChannelMatrix;

// In bits, and in `arena`. The search for the best prior goes on longer if more bits are asked for.
Enclosure shannon_capacity(Arena *arena, const ChannelMatrix *channel, size_t bits);

// best_prior.c: a weight for each row, found in floating point. Nothing rests on its being good.
double *search_for_best_prior(Arena *arena, const ChannelMatrix *channel, size_t bits);

#endif
