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

const Gadget *random_gadget(Generator *generator);
// Declares the arrays a, b and c and the proc Gadget; and Masked, which runs that on shares of x
// and y.
const char *gadget_source(const Gadget *gadget);
size_t gadget_shares(const Gadget *gadget);
// The size of a smallest set of up to `most` probes that breaks the condition; 0 if there is none.
size_t fewest_breaking_probes(const Gadget *gadget, Notion condition, bool glitches, size_t most);

#endif
