// What the generators of gadgets and the brute force share.
#ifndef SPC_TESTS_SUPPORT_GADGET_PARTS_H
#define SPC_TESTS_SUPPORT_GADGET_PARTS_H

#include "tests/support/gadgets.h"

enum { MOST_NODES = 64, MOST_SHARES = 3, MOST_PROBES = 3 };
typedef enum { NODE_SHARE_OF_INPUT, NODE_MASK, NODE_ONE, NODE_SUM, NODE_TIMES } GateKind;
typedef enum { RING_BITS, RING_OF_THREE, RING_OF_FOUR, RING_FIELD_OF_FOUR } TestRing;

typedef struct {
    GateKind kind;
    size_t left, right;
    uint64_t reads; // the registers that its expression reads; itself once it is stored
    uint64_t read_before_storing;
    const char *text;
    bool is_stored;
} Gate;

// One probe, under one model.
typedef struct {
    uint64_t shown;      // gates
    unsigned output;     // the bit of its share, if it is on an output
    unsigned old_shares; // of the output, whose earlier values it shows
} Tapping;

struct Gadget {
    Generator *generator;
    TestRing ring;
    size_t size, shares, inputs, masks, count;
    Gate gates[MOST_NODES];
    size_t outputs[MOST_SHARES];
    const char *declarations; // that the body needs; or NULL
    Text body;
    VECTOR(Tapping) probes[MODEL_COUNT];
    size_t runs;
    uint8_t *values; // [run * count + gate]; the masks vary fastest
};

// Starts a gadget with its inputs and its masks, which are the first gates.
Gadget *gadget_new(Generator *generator, TestRing ring, size_t shares, size_t inputs, size_t masks);
size_t add_gate(Gadget *gadget, Gate gate);
// brute_force.c: works out every gate in every run, once the gadget has them all.
void run_all(Gadget *gadget);

#endif
