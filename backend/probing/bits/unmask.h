// Showing that a sum of nodes has no coin in it after all, as the shares of a cipher's state have
// none when they are added up. Private to bits/. Each thread needs its own.
#ifndef SPC_BACKEND_PROBING_BITS_UNMASK_H
#define SPC_BACKEND_PROBING_BITS_UNMASK_H

#include "backend/probing/bits/xag.h"

typedef struct Unmasker Unmasker;
Unmasker *unmasker_new(Arena *arena, const Xag *xag);

// True only if the sum is a function of the inputs. The nodes must differ.
bool sum_is_unmasked(Unmasker *unmasker, SizeVector nodes);
// The same for each of the literals, in a circuit that need not be staged.
bool literals_are_unmasked(const Xag *xag, Literals literals);

// Values of the inputs that have been tried. Samples 2k and 2k + 1 differ only in secrets.
enum { SAMPLES = 256 };
// What the node is in one of them, with every coin at 0.
bool sample_of(const Unmasker *unmasker, size_t node, size_t sample);

#endif
