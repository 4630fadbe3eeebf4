// A design while it is being read: its nets are in no order yet, and some may have no driver.
// Private to the reader of netlists. A function that returns false has recorded the fault.
#ifndef SPC_SEM_DATA_DRAFT_H
#define SPC_SEM_DATA_DRAFT_H

#include "base/text.h"
#include "sem/data/datum.h"
#include "sem/data/netlist.h"

enum { WIDEST_NAME = 100 }; // in a message

// A cell or a port, as far as a message names it.
typedef struct {
    Datum key;
    const char *type;  // NULL for a port
    const char *place; // or NULL
} Part;

typedef struct {
    Net net;
    int64_t id;                  // Yosys's; -1 for a net inside a cell
    const Part *driver, *reader; // the second is the first that there was; either may be NULL
    size_t rank;                 // of its name: a better one has a higher rank
    size_t state;                // the register behind a flip-flop's output; otherwise 0
} DraftNet;

// The clock pin of a flip-flop, inverted if that takes the falling edge.
typedef struct {
    Lead lead;
    const Part *cell;
} ClockPin;

typedef struct {
    Arena *arena, *scratch;
    const Source *source;
    NetlistFault *fault;
    Datum modules;
    Design *design; // whose buses lead to the draft's nets until it is finished
    VECTOR(DraftNet) nets;
    Index by_id;
    VECTOR(ClockPin) clock_pins;
} Draft;

// draft.c
bool refuse_at(Draft *draft, Datum place, const char *format, ...) PRINTF_LIKE(3, 4);
// "the $_AND_ cell 'g1' (core.v:3:9)" or "the port 'a'"
const char *part_label(const Draft *draft, const Part *part);
// Where the `src` among these attributes points; or NULL.
const char *verilog_place(const Draft *draft, Datum attributes);
// The net of that number; 0 if nothing has used it.
size_t find_net(const Draft *draft, int64_t id);
// These take one item of an array of bits.
bool read_bit(Draft *draft, const Part *reader, Datum bit, Lead *lead);
bool drive_bit(Draft *draft, const Part *driver, Datum bit, Net net, Lead *lead);
Lead add_inner_net(Draft *draft, const Part *cell, Net net);

// library.c: adds the nets of one cell.
bool add_cell(Draft *draft, Datum key, Datum cell);

// schedule.c: finds the clock, checks the wiring, and gives the design its nets in order.
bool finish_design(Draft *draft);

#endif
