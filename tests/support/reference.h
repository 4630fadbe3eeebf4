// The paper's semantics, as plainly as possible: whole states, every history kept apart, nothing
// dropped or reordered. It shares the IR and the numbers with the engines, and nothing else.
#ifndef SPC_TESTS_SUPPORT_REFERENCE_H
#define SPC_TESTS_SUPPORT_REFERENCE_H

#include "backend/hyper/hyper.h"
#include "sem/ir/module.h"

// Values by slot: the globals, their initial values, then the locals.
typedef struct {
    const Rat *values;
    Rat probability;
} World;

typedef VECTOR(World) Worlds;  // an unnormalised inner distribution
typedef VECTOR(Worlds) Inners; // a hyper

typedef enum { REFERENCE_DONE, REFERENCE_FAULT, REFERENCE_ENDLESS } ReferenceEnd;

typedef struct {
    Arena *arena;
    const Module *module;
    const Directive *directive;
    const Observer *observer;
    size_t slots;
    const Cell **cells; // by slot, once the cell has been assigned
    ReferenceEnd end;
} Reference;

// Runs a program from the directive's prior.
Inners reference_run(Reference *reference, const Program *program);
// Over the final globals and, if `with_initial`, the initial ones. Equal states get equal keys in
// all hypers of one directive.
Hyper *reference_hyper(Reference *reference, Inners inners, bool with_initial);
// The chance of guessing the hidden globals.
Rat reference_bayes(Reference *reference, Inners inners);

// reference_values.c
size_t reference_slot(const Reference *reference, const Cell *cell);

typedef struct {
    Rat value, probability;
} Draw;

typedef VECTOR(Draw) Draws;

// After a fault these set `end` and return anything.
Draws reference_draws(Reference *reference, const Rat *values, const Expr *expr);
const Cell *reference_target(Reference *reference, const Rat *values, const Expr *target);

#endif
