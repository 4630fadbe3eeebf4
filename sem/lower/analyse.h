// The front end's last stage: from the items of a file to its module.
#ifndef SPC_SEM_LOWER_ANALYSE_H
#define SPC_SEM_LOWER_ANALYSE_H

#include "sem/ir/module.h"

// -D NAME=VALUE
typedef struct {
    const char *name;
    const Node *value;
    bool used;
} Definition;
typedef VECTOR(Definition) DefinitionVector;

// Checks and lowers the items of `source`. The module is usable only if no error was reported.
// Call it under budget_run: past a limit it reports that and gives up.
const Module *analyse(Arena *arena, Diagnostics *diagnostics, const Source *source,
                      NodeVector items, DefinitionVector definitions);

#endif
