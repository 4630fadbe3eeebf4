// Which wires are worth probing. Private to probing/.
#ifndef SPC_BACKEND_PROBING_TAPS_H
#define SPC_BACKEND_PROBING_TAPS_H

#include "backend/probing/wires.h"

// `shown` lists, for each wire, what it shows as numbers below `bound`; this sorts each list. A
// wire that shows nothing is left out, and so is one that shows no more than another, unless it is
// an output.
SizeVector wires_worth_probing(Arena *arena, const Wiring *wiring, SizeVector *shown, size_t bound);

#endif
