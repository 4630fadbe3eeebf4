// The distributions of `laplace` and `gaussian`. A law lives in its arena, and remembers its
// answers.
#ifndef SPC_BACKEND_NOISE_RUN_LAW_H
#define SPC_BACKEND_NOISE_RUN_LAW_H

#include "backend/noise/run/weight.h"
#include "sem/ir/ir.h"

// Integers from `low` to `high`. An end is either ENDLESS in size, or well below that.
typedef struct {
    int64_t low, high;
} Range;

static const int64_t ENDLESS = INT64_MAX / 4;
#define WHOLE_LINE ((Range){-ENDLESS, ENDLESS})

static inline bool range_is_finite(Range range) {
    return range.low > -ENDLESS && range.high < ENDLESS;
}

static inline int64_t end_plus(int64_t end, int64_t step) {
    return end == ENDLESS || end == -ENDLESS ? end : end + step;
}

static inline Range range_meet(Range a, Range b) {
    return (Range){a.low > b.low ? a.low : b.low, a.high < b.high ? a.high : b.high};
}

typedef struct {
    Range range;
    Weight mass;
} KnownMass;

typedef struct {
    Arena *arena;
    ExprKind kind;
    Rat ratio;
    Precision precision;  // it must have bits for a Gaussian
    int64_t reach;        // the window is from -reach to reach; 0 until it is asked for
    VECTOR(Int) tails[2]; // of a Gaussian: the chance of at least 1, 2, …, from below and above
    VECTOR(KnownMass) masses;
    Index index;
} Law;

Law *law_new(Arena *arena, ExprKind kind, Rat ratio, Precision precision);
// The chance of a range that is not empty; exact, or rounded down.
Weight law_mass(Law *law, Range range);
// What lies outside has at most the tails' share of the precision, which must have bits.
Range law_window(Law *law);

#endif
