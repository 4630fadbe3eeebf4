// Rewriting a program that has no effect, so that its independent parts share no variable.
#ifndef SPC_BACKEND_NOISE_INLINE_H
#define SPC_BACKEND_NOISE_INLINE_H

#include "sem/ir/cells.h"

// A program that shows the observer the same, and has the same run-time errors, in `arena`. Sums
// are flat in it, and a local that depends only on the inputs is written out where it is read. An
// operator may have a distribution for an operand. A statement `adds_coins` only if its terms are
// finite, give integers, read only inputs and cannot fault, and their sum fits its hidden target.
const Program *inline_locals(Arena *arena, const Program *program, const Observer *observer);

// shifts.c: it reads some inputs and nothing else, draws nothing, and cannot fault.
bool is_term_of_inputs(Arena *arena, const Expr *expr);

// releases.c: a program that only reveals each sum of inputs and noise that this one forms, and so
// shows at least as much; NULL unless the secrets are read in no other way. `*is_faithful` says
// whether she can work all those sums out. The program must have come from inline_locals.
const Program *noisy_sums_of(Arena *arena, const Program *program, const Observer *observer,
                             bool *is_faithful);

#endif
