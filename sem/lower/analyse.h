// The front end's last stage: from the items of a file to its module.
#ifndef SPC_SEM_LOWER_ANALYSE_H
#define SPC_SEM_LOWER_ANALYSE_H

#include "sem/ir/module.h"
#include "sem/resolve/occurrences.h"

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

// What an editor learns of a file. It stays valid, in the arena, even if the budget stops the work.
typedef struct {
    Watch watch;          // the caller may set its name
    const Module *module; // to name things by; never to be judged
    bool is_sound;        // the command would find no error in the file
} Draft;

// The same for items that may be broken. It then goes on to the procs that nothing has called.
void analyse_draft(Arena *arena, Diagnostics *diagnostics, const Source *source, NodeVector items,
                   DefinitionVector definitions, Draft *draft);
// Fills in the occurrences. Only errors about names are reported.
void find_occurrences(Diagnostics *diagnostics, NodeVector items, Occurrences *occurrences);

#endif
