/* IR as source text, for attack files that must point at wires which the user never named. */
#ifndef SPC_BACKEND_ATTACK_UNPARSE_H
#define SPC_BACKEND_ATTACK_UNPARSE_H

#include "sem/ir/module.h"

// The statements of a proc that means what the program does to the outsider. Locals get names that
// begin with `prefix`. What they need declared first is added to `declarations`, whose arena they
// share.
const char *program_source(Text *declarations, const Module *module, const Program *program,
                           const char *prefix);

const char *constant_source(Arena *arena, const Module *module, const Expr *constant);

#endif
