/*
 * The wires of a program, as observations that can be switched on. docs/masking.md and
 * docs/hardware.md say what a wire is. Everything lives in the arena passed in.
 */
#ifndef SPC_BACKEND_PROBING_WIRES_H
#define SPC_BACKEND_PROBING_WIRES_H

#include "backend/passes/halt.h"
#include "backend/probing/cones.h"

typedef struct {
    Span span, statement; // apart, if the wire is in a def
    const Call *call;
    const Cell *read;   // whose value it is, if it is just that; or NULL
    size_t terms;       // how many terms of a fold it has taken in; 0 if the span says it all
    const Cell *output; // whose final value it is; or NULL
    size_t share;       // the output's index in its array
    const Cycle *cycle; // in a test bench, with its net; otherwise NULL
    const Net *net;
    bool is_transition; // of an assignment's target
    Block shows;        // OBSERVE statements
} Wire;

typedef struct {
    Program program; // with every wire shown
    VECTOR(Wire) wires;
    size_t total;   // also counting those that show less than some other
    bool may_fault; // some wire may have no value in a run that passes over it
    const Observer *prober;
    Cones *cones; // at the end of the program
    bool is_bench;
    CellVector registered; // the outputs of a test bench that show no glitch of an instance
} Wiring;

// Halts as undecided on a `while` outside atomic brackets, which has no fixed number of wires.
Wiring *wiring_of(Arena *arena, Halt *halt, const Program *program, const Observer *prober);

// wiring.c
// Appends an observation of the values to the block, as part of what that wire shows.
void wire_show(Arena *arena, Wiring *wiring, size_t wire, Block *block, const Expr *const *values,
               size_t count);
void wire_show_cells(Arena *arena, Wiring *wiring, size_t wire, Block *block, CellVector cells);
// Adds one wire, which shows the final values of these cells, and their cones.
void wiring_add_output(Arena *arena, Wiring *wiring, CellVector cells, size_t share);
// The observation of those of its values that are kept; NULL if none is.
const Stmt *observation_part(Arena *arena, const Stmt *observe, const bool *is_kept);
// The program with just these wires shown. If `is_kept` is not NULL, it says for each of their
// values in turn whether that is to be shown.
const Program *wiring_reveal(Arena *arena, const Wiring *wiring, const size_t *wires, size_t count,
                             const bool *is_kept);

// nets.c: the wires of a test bench. This takes each statement of a cycle, in the order of the run.
typedef struct Nets Nets;
Nets *nets_new(Arena *arena, Wiring *wiring);
void wire_cycle(Nets *nets, Block *block, const Stmt *cycle);

#endif
