// Applying one step's own action to every fraction of a hyper. Private to the explicit engine.
#ifndef SPC_BACKEND_EXPLICIT_APPLY_H
#define SPC_BACKEND_EXPLICIT_APPLY_H

#include "backend/explicit/execute.h"

// Takes what one observation makes of a fraction, in place of an exit's hyper.
typedef void Listener(void *context, size_t exit, const Rat *values, const Fraction *piece);

typedef struct {
    Halt *halt;
    const Frame *frame;
    Layout layout;
    Records records;
    Arena *scratch;
    Arena *traces;           // or NULL
    const Trace *prefix;     // that every run must follow; or NULL
    const Stmt *endless;     // the first loop that was found able to go on for ever
    State stuck;             // from which it cannot end
    const Traces *witnessed; // that every run must make; or NULL
    const Plan *plan;
    size_t horizon; // these two are the program's
    bool shows_tails;
    Rat *rounds; // the mean number of rounds so far, in `arena`; or NULL
    Arena *arena;
    Listener *listener; // or NULL
    void *context;
} Machine;

// One way on from a step: the cells that die on it, and where its fractions go (NULL: nowhere).
typedef struct {
    CellVector dying;
    Hyper *hyper;
} Exit;

// With one exit, everything goes there. With more, the step's selector picks one by position.
void apply_step(Machine *machine, const Step *step, const Hyper *hyper, const Exit *exits,
                size_t exit_count);

// execute.c. Fills in a machine that has its options, and returns the hyper from which a run
// starts.
Hyper *machine_start(Machine *machine, const Plan *plan);
// Stops the work if the frame's initial states are sure not to fit in memory.
void reserve_for_initial_states(Arena *arena, const Frame *frame);
// These consume the hyper.
Hyper *run_steps(Machine *machine, Steps steps, Hyper *hyper);
Hyper *summed(Hyper *hyper); // as if nothing had been seen
// One test and one round of a loop: adds what leaves it to `done`, and returns what stays.
Hyper *run_round(Machine *machine, const Step *loop, Hyper *hyper, Hyper *done);
// loop.c: runs a loop to its end, however many rounds that may take.
Hyper *run_loop(Machine *machine, const Step *loop, Hyper *hyper);

#endif
