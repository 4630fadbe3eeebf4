// A wired program as one circuit on bits. It lives in the arena passed in, and never changes.
#ifndef SPC_BACKEND_PROBING_BITS_BLAST_H
#define SPC_BACKEND_PROBING_BITS_BLAST_H

#include "backend/probing/bits/xag.h"
#include "backend/probing/wires.h"

// One bit of a global's initial value, which bits_below makes of them. The first has no cell: it
// stands for the coins that the outsider or the final state sees, which count as secrets.
typedef struct {
    const Cell *cell;
    size_t bit;
} InputBit;

typedef struct {
    const Xag *xag; // staged
    VECTOR(InputBit) inputs;
    Literals shown;
    size_t *starts;  // among those, of each wire, and past the last
    SizeVector taps; // the wires that are worth probing
    bool has_spent_coins;
    bool is_bitwise; // each value that a wire shows is one bit, and is shown in every run
} Blast;

static inline Literals literals_of_wire(const Blast *blast, size_t wire) {
    return (Literals){blast->shown.items + blast->starts[wire],
                      blast->starts[wire + 1] - blast->starts[wire], 0};
}

typedef struct {
    const Wiring *wiring;
    CellVector kept;       // whose final values may be random
    CellVector determined; // whose final values are known to be functions of the initial state
} BlastOrder;

// The program and its wires must have no fault. Returns NULL if a value that matters has no
// circuit.
const Blast *blast_new(Arena *arena, const BlastOrder *order);

// True only if, in runs that do not fault, no coin changes what the observer sees or how a global
// ends.
bool blast_is_unmasked(const Program *program, const Observer *observer);
// True only if the program tosses no coin, and shows the outsider the same from both states. They
// are over the same cells, and any other global starts at its least value. It must not fault.
bool looks_alike_from(const Program *program, const State starts[2]);

#endif
