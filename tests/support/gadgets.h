/*
 * Random gadgets, and brute force over all their sets of probes and all their runs. A gadget is
 * kept as a list of wires and evaluated in C, so nothing here rests on the compiler.
 */
#ifndef SPC_TESTS_SUPPORT_GADGETS_H
#define SPC_TESTS_SUPPORT_GADGETS_H

#include "sem/ir/module.h"
#include "tests/support/generator.h"

typedef struct Gadget Gadget;

// The last is `skip [= Masked`.
typedef enum { NOTION_NI, NOTION_SNI, NOTION_PINI, NOTION_REFINEMENT } Notion;

// The two lower bits of each say what it adds to plain probes.
typedef enum { MODEL_PROBES, MODEL_GLITCHES, MODEL_TRANSITIONS, MODEL_ROBUST, MODEL_COUNT } Model;

const Gadget *random_gadget(Generator *generator);
// benches.c: one that is a netlist, which is saved at `path`, and a test bench for it.
const Gadget *random_bench(Generator *generator, const char *path);
// Declares the arrays a, b and c and the proc Gadget; and Masked, which runs that on shares of x
// and y.
const char *gadget_source(const Gadget *gadget);
size_t gadget_shares(const Gadget *gadget);
bool has_uniform_shares(const Gadget *gadget);
// The size of a smallest set of up to `most` probes that breaks the condition; 0 if there is none.
size_t fewest_breaking_probes(const Gadget *gadget, Notion condition, Model model, size_t most);

#endif
