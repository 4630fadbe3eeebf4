// Reading a Boolean circuit in Bristol Fashion, or in the older Bristol Format.
#ifndef SPC_SEM_DATA_CIRCUIT_H
#define SPC_SEM_DATA_CIRCUIT_H

#include "base/diagnostic.h"

typedef enum { GATE_XOR, GATE_AND, GATE_NOT, GATE_COPY, GATE_CONSTANT } GateKind;

// A constant is in `left`. A gate with one input has it on both sides.
typedef struct {
    GateKind kind;
    size_t left, right, out;
} Gate;

// Every wire is set before it is read, and so is every output.
typedef struct {
    size_t wires;
    SizeVector inputs, outputs; // widths
    VECTOR(Gate) gates;
} Circuit;

// Returns false after reporting an error at its line in `source`. The parts live in `arena`.
bool read_circuit(Arena *arena, Diagnostics *diagnostics, const Source *source, Circuit *circuit);

#endif
