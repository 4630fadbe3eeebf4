// A failure, run again with traces, ready to be told. Private to the explicit engine.
#ifndef SPC_BACKEND_EXPLICIT_REPLAY_H
#define SPC_BACKEND_EXPLICIT_REPLAY_H

#include "backend/explicit/explain.h"

typedef struct {
    Arena *arena; // for work; the example goes into the halt's
    Halt *halt;
    const Frame *frame;
    const Program *program; // the leakier one
    Layout layout;
    const Hyper *safer, *leakier;
    Counterexample example;
} Replay;

// The runs whose final key equals `key` on the bits of `mask`.
typedef struct {
    const uint64_t *mask, *key;
} Pattern;

void tell_functional(Replay *replay, Pattern pattern);
// Returns false if the leakier program is no better at telling these two apart from even odds.
bool tell_pair_apart(Replay *replay, const Pattern pair[2]);
void tell_gain(Replay *replay, const Gain *gain, const uint64_t *whole_key);

#endif
