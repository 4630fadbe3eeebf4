// What tester.c and leak.c share.
#ifndef SPC_BACKEND_PROBING_BITS_TESTING_H
#define SPC_BACKEND_PROBING_BITS_TESTING_H

#include "backend/probing/bits/parts.h"
#include "backend/probing/bits/peel.h"
#include "backend/probing/bits/tester.h"
#include "backend/probing/bits/unmask.h"

// Room is in rows. A table on the way is made at each stage, so it must be smaller than the last.
enum { LITTLE_ROOM = 48, SOME_ROOM = 256, MOST_ROOM = 9 * SOME_ROOM };
enum { VARIABLES_ON_THE_WAY = 12, VARIABLES_WITH_SAMPLES = 18, VARIABLES_AT_THE_END = 22 };

struct Tester {
    Arena *arena;
    const Xag *xag;
    Sweep *sweep;
    Tables *tables;     // or NULL, until it is needed
    Unmasker *unmasker; // likewise
    Peeler *peeler;     // likewise
    SizeVector inputs;
};

static inline const XagNode *node_at(const Tester *tester, size_t node) {
    return &tester->xag->nodes.items[node];
}

static inline size_t input_number(const Tester *tester, size_t node) {
    return node_at(tester, node)->operands[0];
}

// NULL if the table would be too large.
const Truth *whole_truth(Tester *tester, Literals literals);
// Passes a stage, and returns whether secrets are left.
bool pass_stage(Sweep *sweep, bool uses_tables);

#endif
