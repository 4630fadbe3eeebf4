// The paper's completeness construction: a counterexample as a .sp file that anyone can replay.
#ifndef SPC_BACKEND_ATTACK_ATTACK_H
#define SPC_BACKEND_ATTACK_ATTACK_H

#include "backend/explain/exploit.h"
#include "backend/explain/waves.h"

// What is known of a failure. A refinement has an example; a condition on a gadget has shares; a
// claim about a cheat has an exploit, with its automaton or its ruse.
typedef struct {
    const Directive *directive;
    const Observer *observer;
    const Counterexample *example;
    const Program *probed;    // the implementation or the gadget with the probes shown; or NULL
    CellVector inputs, needs; // of a gadget
    const Exploit *exploit;
    const Program *const *uneven; // the two programs of a false `uniform_shares`; or NULL
} Failure;

// The file stands alone: it repeats the declarations, with -D values and data in place, and ends in
// obligations that hold.
const char *attack_source(Arena *arena, const Module *module, const Failure *failure);

// A net that is probed in one cycle.
typedef struct {
    const Cycle *cycle;
    const Net *net;
} NetProbe;

// vcd.c: the runs as a value change dump, with a scope for each run and instance.
const char *waves_source(Arena *arena, const Module *module, const Failure *failure,
                         const Waves *waves, const NetProbe *probes, size_t probe_count);

#endif
