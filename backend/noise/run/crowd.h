// The states that a run may be in at one point, with their weights.
//
// A state of weight 0 is *lost*: it stands for runs whose probability has been rounded or cut away.
// It may be less precise than they are, so it says only what might happen.
#ifndef SPC_BACKEND_NOISE_RUN_CROWD_H
#define SPC_BACKEND_NOISE_RUN_CROWD_H

#include "backend/noise/run/value.h"

typedef struct {
    uint32_t view;  // what she has seen; see View
    uint32_t group; // the initial states from which all this is the same
    uint32_t count;
    Word *words;   // of the live cells, by ascending slot
    Weight weight; // times the chance that each of its draws has its value
} NoisyState;

// It owns an arena that holds all of it.
typedef struct {
    Arena *arena;
    Pool *pool;
    VECTOR(NoisyState) states;
    Index index;
} Crowd;

Crowd *crowd_new(Pool *pool);
void crowd_free(Crowd *crowd);
// Copies the state in. Equal states add up, and lost ones that are alike are blurred into one.
// Returns its position.
size_t crowd_add(Crowd *crowd, const NoisyState *state);
// The same without looking for others; then crowd_add may not be used.
void crowd_append(Crowd *crowd, const NoisyState *state);
// But for their views and weights.
int order_states(const NoisyState *a, const NoisyState *b);

static inline bool state_is_lost(const NoisyState *state) {
    return rat_is_zero(state->weight);
}

#endif
