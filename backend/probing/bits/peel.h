// Clearing the bits of wide words one coin at a time, where the sweep would have too many rows.
// Private to bits/. Each thread needs its own.
#ifndef SPC_BACKEND_PROBING_BITS_PEEL_H
#define SPC_BACKEND_PROBING_BITS_PEEL_H

#include "backend/probing/bits/xag.h"

typedef struct Peeler Peeler;
Peeler *peeler_new(Arena *arena, const Xag *xag);

// The numbers of secret inputs that suffice to simulate the literals, though fewer may. They are
// valid until the next call.
SizeVector peeled_need(Peeler *peeler, Literals literals);

#endif
