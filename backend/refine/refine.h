// Deciding whether one hyper is refined by another, with a certificate either way.
//
// The cheapest route that applies is taken; docs/architecture.md describes each. Certificates live
// in the arena passed in and point into the hypers.
#ifndef SPC_BACKEND_REFINE_REFINE_H
#define SPC_BACKEND_REFINE_REFINE_H

#include "backend/checker/checker.h"
#include "backend/passes/halt.h"

typedef enum {
    ROUTE_EQUAL,      // the hypers are the same
    ROUTE_FUNCTIONAL, // some state's overall probability differs; the gain is on that state
    ROUTE_TWINS,      // S never tells two states apart and I does; the gain is on those two
    ROUTE_DISJOINT,
    ROUTE_EXPOSED,
    ROUTE_LINE,
    ROUTE_UNIQUE,
    ROUTE_BASIS,
    ROUTE_SIMPLEX,
    ROUTE_IMPOSSIBLE, // these two are attacks in a game
    ROUTE_SUPPORTS,
    ROUTE_COUNT,
} RefinementRoute;

typedef enum {
    EFFORT_FULL,
    EFFORT_CHEAP,        // no elimination and no linear program; may leave it open
    EFFORT_SIMPLEX_ONLY, // the plainest and slowest way, for comparison in tests
} Effort;

typedef struct {
    bool decided;
    Certificate certificate;
    unsigned routes;      // a bit for each one taken
    RefinementRoute last; // the one that found a failure
} Decision;

// Of two unequal hypers, EFFORT_CHEAP refutes at least one direction.
Decision refine(Arena *arena, const Hyper *spec, const Hyper *impl, Effort effort);

// The same, and halts with an internal error unless the checker accepts the certificate.
Decision refine_checked(Arena *arena, Halt *halt, const Hyper *spec, const Hyper *impl,
                        Effort effort);

// Looks for two states that S never tells apart and I does. The hypers must agree functionally.
bool find_twins(Arena *arena, const Hyper *spec, const Hyper *impl, Gain *gain);

const char *route_name(RefinementRoute route);

#endif
