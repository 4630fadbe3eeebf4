/* IR as source text, for attack files that must point at wires which the user never named. */
#ifndef SPC_BACKEND_ATTACK_UNPARSE_H
#define SPC_BACKEND_ATTACK_UNPARSE_H

#include "sem/ir/module.h"

// The statements of a proc that means what the program does, if no one cheats. Locals get names
// that begin with `prefix`. What they need declared first is added to `declarations`, whose arena
// they share.
const char *program_source(Text *declarations, const Module *module, const Program *program,
                           const char *prefix);

// What a file with that prefix calls the cell.
const char *source_name(Arena *arena, const char *prefix, const Cell *cell);
const char *constant_source(Arena *arena, const Module *module, const Expr *constant);

// The rest is for a caller who puts lines of her own among the statements.
typedef struct Printer Printer;

typedef struct {
    // Returns whether it has written something in the statement's place.
    bool (*replace)(Printer *printer, const Stmt *stmt);
    // Called after an assignment or an atomic block; and with the `value` of a selector or a test.
    void (*add_sight)(Printer *printer, const Stmt *stmt, const char *value);
} Filling;

// Start one with its first three fields, and any filling.
struct Printer {
    Arena *arena;
    const Module *module;
    const char *prefix;
    const Filling *filling;
    Text text;
    size_t temporaries;
    int indent;
    bool has_lookups;
};

const char *block_source(Printer *printer, Block block);
// `bound`, unless it is NULL, is a variable that goes by `name`.
const char *expr_source(Printer *printer, const Expr *expr, const Expr *bound, const char *name);
const char *cell_name(const Printer *printer, const Cell *cell);
void add_line(Printer *printer, const char *format, ...) PRINTF_LIKE(2, 3);
// Declares what the text so far needs.
void add_lookup(const Printer *printer, Text *declarations);

#endif
