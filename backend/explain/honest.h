// What a cheat should have picked, as far as that follows from what she has seen.
#ifndef SPC_BACKEND_EXPLAIN_HONEST_H
#define SPC_BACKEND_EXPLAIN_HONEST_H

#include "backend/passes/plan.h"

typedef struct {
    const Step *step;
    const Rat
        *values; // of the step's `seen` cells if it has any, or else of its statement or its pick
} Happening;

typedef VECTOR(Happening) Happenings;

typedef struct {
    bool is_known;
    Rat value;
    const Expr *expr; // that she should have worked out; or NULL
} Due;

// One for each happening, of which only those for picks say anything. The happenings are the start
// of a run of `program`, as she plays it.
const Due *dues_of(Arena *arena, const Module *module, const Program *program,
                   Happenings happenings);

#endif
