// What some literals of a staged circuit tell of its secrets. Each thread needs its own tester,
// which lives in the arena and the region that it was made in.
#ifndef SPC_BACKEND_PROBING_BITS_TESTER_H
#define SPC_BACKEND_PROBING_BITS_TESTER_H

#include "backend/probing/bits/xag.h"
#include "base/rat.h"

typedef struct Tester Tester;
Tester *tester_new(Arena *arena, const Xag *xag);

typedef enum {
    METHOD_SWEEP, // back to the masks, if they are near
    METHOD_BOTH,  // a longer one, with small tables of what the masks leave
    METHOD_TABLE, // of the literals as they stand
    METHOD_MOST,  // both again, with all the room that they may have
    METHOD_PEEL,  // a coin at a time, for the bits of wide words
    METHOD_COUNT,
} TestMethod;

// The secret inputs that suffice to simulate the literals.
typedef struct {
    bool is_known;
    bool is_exact;     // none of them can be done without
    SizeVector inputs; // by their numbers, ascending; valid until the next call
} Need;

Need tester_need(Tester *tester, Literals literals, TestMethod method);

// Two values of the inputs, alike but for secrets, under which some of the literals are distributed
// differently.
typedef struct {
    SizeVector ones[2]; // the numbers of the inputs that are 1 in each
    bool *is_kept;      // by literal: it is among those
    bool *values;       // of the kept literals, in the view that most favours one of the two
    Rat likelihoods[2]; // of that view
    Rat distance;       // between the two distributions
} Leak;

// NULL if it finds none. With `is_trimmed`, it keeps as few literals as it can. It lives in
// `arena`.
const Leak *tester_leak(Tester *tester, Arena *arena, Literals literals, bool is_trimmed);

#endif
