// The paper's completeness construction: a counterexample as a .sp file that anyone can replay.
#ifndef SPC_BACKEND_ATTACK_ATTACK_H
#define SPC_BACKEND_ATTACK_ATTACK_H

#include "backend/explain/counterexample.h"

// The file stands alone: it repeats the declarations, with -D values in place, and ends in one
// `check` that holds.
const char *attack_source(Arena *arena, const Module *module, const Directive *directive,
                          const Observer *observer, const Counterexample *example);

#endif
