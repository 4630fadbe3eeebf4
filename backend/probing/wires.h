/*
 * The wires of a program, as observations that can be switched on. docs/masking.md says what a wire
 * is. Everything lives in the arena passed in.
 */
#ifndef SPC_BACKEND_PROBING_WIRES_H
#define SPC_BACKEND_PROBING_WIRES_H

#include "backend/passes/halt.h"

typedef struct {
    Span span, statement; // apart, if the wire is in a def
    const Call *call;
    const Cell *read;   // whose value it is, if it is just that; or NULL
    size_t terms;       // how many terms of a fold it has taken in; 0 if the span says it all
    const Cell *output; // whose final value it is; or NULL
    size_t share;       // the output's index in its array
    Block shows;        // OBSERVE statements
} Wire;

typedef struct {
    Program program; // with every wire shown
    VECTOR(Wire) wires;
    size_t total;   // also counting those that show less than some other
    bool may_fault; // some wire may have no value in a run that passes over it
} Wiring;

// Halts as undecided on a `while` outside atomic brackets, which has no fixed number of wires.
Wiring wiring_of(Arena *arena, Halt *halt, const Program *program, bool glitches);
// Adds one wire, which shows the final values of these cells.
void wiring_add_output(Arena *arena, Wiring *wiring, CellVector cells, size_t share);
// The program with just these wires shown.
const Program *wiring_reveal(Arena *arena, const Wiring *wiring, const size_t *wires, size_t count);

#endif
