// A synchronous circuit of single bits, as `netlist` reads it, and the record of an instance of
// one. Both live in the module's arena, and never change once lowering has ended.
#ifndef SPC_SEM_IR_DESIGN_H
#define SPC_SEM_IR_DESIGN_H

#include "base/source.h"

// A net, or its inverse: twice its position, plus 1 for the inverse.
typedef uint32_t Lead;

static inline Lead lead_to(size_t net) {
    return (Lead)(2 * net);
}

static inline size_t lead_net(Lead lead) {
    return lead / 2;
}

// The first net of every design is 0.
enum { LEAD_LOW = 0, LEAD_HIGH = 1 };

// The comments list the operands.
typedef enum {
    NET_ZERO, // and the clock, which is low while the logic settles
    NET_INPUT,
    NET_REGISTER, // what it holds in the next cycle
    NET_BUFFER,   // value
    NET_AND,      // left, right: these three alike
    NET_OR,
    NET_XOR,
    NET_MUX, // select, the value if that is 0, the value if it is 1
} NetKind;

typedef enum { START_UNKNOWN, START_LOW, START_HIGH } RegisterStart;

typedef struct {
    NetKind kind;
    bool inverts;  // its value is the inverse of what its kind gives
    bool is_wire;  // otherwise it is a constant, the clock, or inside a cell
    bool is_named; // in the Verilog; otherwise `name` is one that Yosys has made up
    RegisterStart start;
    Lead operands[3];
    const char *name;  // printable
    const char *cell;  // the type of the cell that drives it; or NULL
    const char *place; // in the Verilog, as "core.v:12:5"; or NULL
} Net;

// The operands through which a change can reach the net within a cycle.
static inline size_t net_fan_in(const Net *net) {
    switch (net->kind) {
    case NET_ZERO:
    case NET_INPUT:
    case NET_REGISTER: return 0;
    case NET_BUFFER: return 1;
    case NET_AND:
    case NET_OR:
    case NET_XOR: return 2;
    case NET_MUX: break;
    }
    return 3;
}

// A port, or another vector that the Verilog names.
typedef struct {
    const char *name; // printable
    size_t width;
    Lead *bits;   // the lowest first
    size_t first; // of a port: how many bits the inputs, or the outputs, before it have
} Bus;

typedef VECTOR(Bus) Buses;

typedef struct Design {
    const char *name, *clock; // the second is NULL if no port clocks a register
    bool clocks_on_fall;
    bool has_inner_logic; // some flip-flop has an enable, or a reset that waits for the clock
    VECTOR(Net) nets;     // each comes after its fan-in
    Buses inputs, outputs, others;
    size_t input_bits, output_bits;
} Design;

// An instance, in one program.
typedef struct Device {
    const Design *design;
    const char *name;
    size_t cycles;
    size_t unknowns; // registers that have no `init`
    Span span;       // of its name, where it is declared
    size_t filled;   // registers that its inputs have reached
    const Net *late; // one that new data reaches as the last cycle ends; or NULL
} Device;

// One cycle is some births, and then a statement that points here. Its values are those of the
// nets; then what each input bit was given, and each output bit. Cycle 0, with no values, stands
// for the declaration.
typedef struct Cycle {
    const Device *device;
    size_t number;
} Cycle;

#endif
