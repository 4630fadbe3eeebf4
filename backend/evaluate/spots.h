// Where to run a program, when only a few runs can be had: at 0, at 1, at the ends of each type and
// at seeded values. The choice is the same on every machine.
#ifndef SPC_BACKEND_EVALUATE_SPOTS_H
#define SPC_BACKEND_EVALUATE_SPOTS_H

#include "backend/evaluate/concrete.h"

typedef enum { FILL_LOW, FILL_ONE, FILL_HIGH, FILL_RANDOM, FILL_ANY_OF_THESE } Fill;

// A position from 0 to size - 1.
Int fill_position(Arena *arena, Int size, Fill fill, uint64_t *seed);

// The points of one spot check. There is always a first; more come while they cost little beside
// the proof.
typedef struct {
    uint64_t started, allowed, most_for_a_run; // in ticks
    size_t tried;
    size_t confirmed; // the caller counts the points that were permitted
    Fill fill;        // of the point at hand
    uint64_t seed;
} Spots;

// The proof began when the work done stood at `proof_started`.
Spots spots_begin(uint64_t proof_started);
// Moves on to the next point, if there is to be one.
bool spots_next(Spots *spots);
// As `play`, but it also returns false if the run would cost more than the proof did, as it may
// where a draw whose odds vary has very many outcomes.
bool spots_play(const Spots *spots, Arena *arena, Halt *halt, const Plan *plan, Player *player);

#endif
