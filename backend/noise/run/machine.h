// One run, and the machine that takes one of its states through one step. Private to noise/run/.
//
// The machine follows one *path* at a time, by making a choice wherever the step can go several
// ways. It then starts again from the state, with the next sequence of choices.
#ifndef SPC_BACKEND_NOISE_RUN_MACHINE_H
#define SPC_BACKEND_NOISE_RUN_MACHINE_H

#include "backend/noise/run/run.h"

typedef struct {
    size_t count, taken;
    Rat note; // what was worked out on first coming here
} Choice;

typedef struct {
    VECTOR(Choice) choices;
    size_t next;
} Trail;

typedef struct {
    Draw draw;
    bool is_blurred, is_lumped; // then its values are, and it is summed out
    bool is_held;               // by a cell, at the end of the path
} LiveDraw;

typedef struct {
    size_t slot;
    Value value;
} Write;

typedef struct LetValue {
    const void *variable;
    Value value;
    struct LetValue *outer;
} LetValue;

// How a group of rows divides by the value of one column.
typedef struct {
    size_t group, column, first, count;
} Division;

typedef struct {
    // The run.
    const RunOrder *order;
    RunResult *ending;
    Arena *arena;   // of the ending
    Arena *own;     // for the time of the run
    Arena *scratch; // for that of one state
    VECTOR(Law *) laws;
    VECTOR(Division) divisions;
    Index division_index;
    int64_t margin;    // so many outputs of noise are listed before a lump, where a cell keeps it
    bool wants_margin; // a wider one would have settled a test
    uint64_t passes;
    Span doubt; // where a run-time error could not be ruled out

    // The state.
    const NoisyState *state;
    VECTOR(Draw) held; // its draws
    VECTOR(NoisyState) outcomes;
    size_t to_list; // one of those draws that must be listed first, from 1; or 0
    Trail trail;
    size_t depth; // of trails within trails

    // The path.
    const Stmt *stmt;
    VECTOR(LiveDraw) draws;
    VECTOR(Write) writes;
    LetValue *lets;
    uint32_t view, group;
    Weight weight;
    Rat chance;
    bool is_guessed;      // it has taken a turn that it may be unable to, so it is lost
    bool is_within_guess; // it is being explored from such a path
    bool is_over;         // nothing comes of it; its values are then meaningless
} Machine;

// machine.c
void machine_load(Machine *machine, const NoisyState *state);
void start_path(Machine *machine);
// Returns false if there is none left.
bool next_path(Trail *trail);
// A number below `count`.
size_t choose(Machine *machine, size_t count);
// The same with equal chances.
Int toss(Machine *machine, Int count);
// Calls `visit` for each way in which it can go from here, and then goes on as before. It may not
// narrow a draw or divide a group that is there already. The chance starts at 1.
void explore(Machine *machine, void (*visit)(Machine *, void *), void *context);
// Returns false if the state has nothing in that slot.
bool read_slot(Machine *machine, size_t slot, Value *value);
void write_slot(Machine *machine, size_t slot, Value value);
Value cell_value(Machine *machine, const Cell *cell);

// The slots that are marked. Those from `limit` up are not looked up.
typedef struct {
    const bool *marks;
    size_t limit;
} Dying;

static inline bool is_dying(Dying dying, size_t slot) {
    return slot < dying.limit && dying.marks[slot];
}

// Adds the path's state to the outcomes, without the slots that die.
void end_path(Machine *machine, Dying dying);
_Noreturn void give_up_exact_run(const Machine *machine);

// draws.c
Value new_draw(Machine *machine, ExprKind kind, Rat ratio);
// As it stands, now that its draw may have been narrowed.
Value settled_linear(const Machine *machine, Value value);
static inline Value settled(const Machine *machine, Value value) {
    if (value.kind != VALUE_LINEAR) return value;
    const LiveDraw *live = &machine->draws.items[value.draw];
    return live->is_blurred || live->draw.range.low == live->draw.range.high
               ? settled_linear(machine, value)
               : value;
}

// Whether it is above 0, or at least 0. This may be a choice.
bool is_positive(Machine *machine, Value value, bool or_zero);
// These make it exact or blurred.
Value listed(Machine *machine, Value value);
Value blurred(Machine *machine, Value value);
// Makes it exact, or else ends the path in doubt.
Rat pinned(Machine *machine, Value value, Span span);
bool is_narrow(const Machine *machine, Value value);
// The path goes on as if a test of this blurred value had come out one way.
void guess_at(Machine *machine, Value value);
// These end the path. A fault that is sure to be reached halts.
void end_in_doubt(Machine *machine, Span span);
void meet_fault(Machine *machine, Fault fault, Value culprit);

// arithmetic.c
// A unary operator ignores `b`.
Value operate_on_values(Machine *machine, const Expr *expr, Value a, Value b);
// Ends the path with a fault unless the value of `source` is in the cell's type.
Value fitted(Machine *machine, Value value, const Cell *cell, const Expr *source);

// interpret.c
Value value_in_state(Machine *machine, const Expr *expr);
bool condition_holds(Machine *machine, const Expr *expr);
const Expr *element_picked(Machine *machine, const Expr *expr);
// Makes exact all that the expression may read.
void pin_reads(Machine *machine, const Expr *expr);

// distributions.c
Value value_drawn(Machine *machine, const Expr *expr);

// sums.c: ends one path for each value of a sum of independent coins, which the cell takes.
void draw_sum(Machine *machine, const Cell *target, const Expr *sum, Dying dying);

// pass.c: takes every state through a task, which ends each path that it does not drop. The first
// crowd is freed.
typedef void Task(Machine *machine, const void *context);
Crowd *pass_over(Machine *machine, Crowd *crowd, Task *task, const void *context);

// views.c
// She sees the value in each state's last slot, which then goes. The first crowd is freed.
Crowd *observe_last(Machine *machine, Crowd *crowd, const Step *step);
// She sees this value in every state.
void observe_value(Machine *machine, Crowd *crowd, const Step *step, Rat value);
uint32_t add_view(Machine *machine, uint32_t parent, const Step *step, Rat value);
// For an exact run: makes one of the views whose states are in proportion.
Crowd *merge_views(Machine *machine, Crowd *crowd);

// lumps.c: observe_last, where some of those values are linear, all with the same size of slope.
Crowd *observe_noise(Machine *machine, Crowd *crowd, const Step *step, Rat slope);

#endif
