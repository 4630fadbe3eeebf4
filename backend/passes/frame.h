// What a run starts from and what it keeps: an observer, a prior, and the cells that matter.
//
// Programs that are compared run in one frame, so their final states line up. A global that nothing
// touches is left out: it is uniform and independent of all the rest, before and after.
#ifndef SPC_BACKEND_PASSES_FRAME_H
#define SPC_BACKEND_PASSES_FRAME_H

#include "backend/passes/halt.h"
#include "sem/ir/cells.h"

typedef struct {
    const Cell *cell;
    const Cell *copy; // holds its initial value to the end; or NULL
    bool assigned;    // by the prior or by a program
} Kept;

typedef struct {
    const Observer *observer;
    const Program *given;
    const Expr *assuming;
    Span assuming_span;
    VECTOR(Kept) kept;    // globals in order of declaration, then any `start`
    bool every_prior;     // the final state includes the initial one
    bool is_made_up;      // the prior is not the directive's, so runs are not shared
    bool is_blind;        // nothing that the program shows is kept
    bool keeps_order;     // a cheat's picks, and all that she sees, may not be put off
    size_t prior_meaning; // as in the directive
    const Cell *start;    // which of a list of initial states the run began in; or NULL
} Frame;

// The cell whose final value is this one's initial value; NULL if that is not kept.
static inline const Cell *kept_initial(const Kept *kept) {
    return kept->assigned ? kept->copy : kept->cell;
}

typedef enum {
    SCOPE_ONE_PRIOR,
    SCOPE_EVERY_CONTEXT,
    SCOPE_ALONE, // as the last, but with every hidden global, touched or not
} PriorScope;

// For comparing the directive's two programs.
Frame frame_for_relation(Arena *arena, const Module *module, const Directive *directive,
                         const Observer *observer, PriorScope scope);

// For looking at `cells` once `program` has run.
Frame frame_for_cells(Arena *arena, const Directive *directive, const Observer *observer,
                      const Program *program, CellVector cells);

// The same cells and prior, with every initial value kept through a run of `program`.
Frame frame_with_copies(Arena *arena, const Frame *frame, const Program *program);
// The globals that the directive's prior or its program reads or assigns.
CellSet globals_touched(Arena *arena, const Directive *directive, const Program *program);

// A prior given as a list of initial states, all over the same cells, with their probabilities.
typedef struct {
    State state;
    Rat probability;
} Start;

typedef VECTOR(Start) Starts;

// The same cells and observer at that prior. If `remember`, the run keeps which start it had.
Frame frame_at_starts(Arena *arena, const Frame *frame, Starts starts, bool remember);

#endif
