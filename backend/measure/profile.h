// The privacy profile: δ at each ε, over all the pairs of neighbours that are added.
#ifndef SPC_BACKEND_MEASURE_PROFILE_H
#define SPC_BACKEND_MEASURE_PROFILE_H

#include "backend/measure/divergence.h"
#include "backend/measure/enclosure.h"

// The likelihoods of the events that give δ at some ε, from below and from above. Zeroed but for
// its arena, it is empty.
typedef struct {
    Arena *arena;
    ChanceTable events[2];
    size_t pruned_at[2];
} Frontier;

// The tables are one and the same if the likelihoods are exact. See divergence_score.
void frontier_add(Frontier *frontier, const ChanceTable *below, const ChanceTable *above);

typedef struct {
    Rat epsilon;
    Figure delta;
} ProfilePoint;

// Its points are evenly spaced from 0, and every so many is a round number.
enum { POINTS_IN_A_STRIDE = 5 };
typedef VECTOR(ProfilePoint) PrivacyProfile;

// It goes on until δ has all but stopped falling. All of it is in `arena`.
const PrivacyProfile *frontier_profile(Arena *arena, const Frontier *frontier);

#endif
