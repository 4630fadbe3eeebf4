// A program made ready to run in one frame, for any engine.
//
// The plan starts with the prior. Atomic blocks have become unseen steps and then an observation;
// a draw that reads nothing waits until its first use; what cannot matter and cannot fault is gone;
// and each step lists the cells that die with it. It lives in the arena given to plan_program.
#ifndef SPC_BACKEND_PASSES_PLAN_H
#define SPC_BACKEND_PASSES_PLAN_H

#include "backend/passes/frame.h"

typedef enum {
    STEP_DRAW,
    STEP_OBSERVE,
    STEP_EVALUATE,
    STEP_ASSUME,
    STEP_BRANCH,
    STEP_LOOP
} StepKind;

typedef VECTOR(struct Step *) Steps;

typedef struct {
    CellVector dying; // on entry
    Steps steps;
} Route;

// Of the cells that a loop touches, those that are live at its test, and after it.
typedef struct {
    CellVector entering, surviving;
} LoopCells;

typedef struct Step {
    StepKind kind;
    const Stmt *stmt;
    bool unseen;        // inside an atomic block
    bool in_prior;      // sets up the initial state
    bool is_initial;    // draws a global's uniform initial value
    CellVector seen;    // what a draw, or the end of an atomic block, shows the observer
    CellVector dying;   // after the step; for a loop, on leaving it
    CellVector touched; // by a branch or a loop, its arms included
    LoopCells *live;    // for a loop
    Route *routes;      // one for each arm
} Step;

typedef struct {
    const Frame *frame;
    Steps steps;
    size_t id_bound;                     // above the id of every cell
    size_t first_slots[SPACE_COUNT + 1]; // see plan_slot; the last is the number of slots
} Plan;

// A number for each cell that is denser than its id, for the tables of a long program.
static inline size_t plan_slot(const Plan *plan, const Cell *cell) {
    return plan->first_slots[cell_space(cell)] + cell->id / SPACE_COUNT;
}

// A pass over a long program would spend most of its time waiting for memory. Each stage here
// follows a pointer that an earlier call has fetched. `stride` is 1, or -1 for a walk backwards.
enum { LOOK_AHEAD = 16 };
static inline void fetch_ahead(Step *const *next, ptrdiff_t stride) {
    __builtin_prefetch(next[LOOK_AHEAD * stride]);
    __builtin_prefetch(next[12 * stride]->stmt);
    const Stmt *far = next[9 * stride]->stmt, *near = next[6 * stride]->stmt,
               *soon = next[3 * stride]->stmt;
    __builtin_prefetch(far->values);
    if (near->count) __builtin_prefetch(near->values[0]);
    if (near->count && near->targets) __builtin_prefetch(near->targets[0]);
    if (soon->count && soon->targets) __builtin_prefetch(soon->targets[0]->cell);
}

Plan plan_program(Arena *arena, const Frame *frame, const Program *program);

// Tells the runs of one step apart: a hash of the round that each loop around it is in, 0 outside
// any.
typedef uint64_t RoundTag;

static inline RoundTag round_tag(RoundTag outer, size_t round) {
    return hash_mix(outer, round + 1);
}

// How many values the step yields. Unless it is unseen, or an assumption, she sees them.
size_t step_width(const Step *step);

// The second half of planning: drops dead steps and fills in `dying`.
void plan_liveness(Arena *arena, Plan *plan);

// renewal.c: whether a round, and the test after it, depend on nothing from before that round, and
// overwrite all that an earlier round assigned. Rejection sampling is such a loop.
bool loop_starts_afresh(const Step *loop);

// Whether the observer sees every cell that the statement's own expressions read.
bool reads_only_visible(const Stmt *stmt, const Observer *observer);

#endif
