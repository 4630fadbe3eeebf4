// The reader of gate-level netlists, as Yosys's `write_json` saves them. docs/hardware.md has the
// cells that it knows.
#ifndef SPC_SEM_DATA_NETLIST_H
#define SPC_SEM_DATA_NETLIST_H

#include "sem/ir/design.h"

// Why a file is refused: the first fault, and where it is in the file.
typedef struct {
    const char *message;
    Span span;
} NetlistFault;

// Reads the module of that name, or with NULL the top one. Returns NULL after a fault. The design
// and the message live in `arena`.
const Design *read_netlist(Arena *arena, const Source *source, const char *module,
                           NetlistFault *fault);

#endif
