// A backward walk over a plan. A cell is live while its value can still be read or is kept.
#include <string.h>

#include "backend/passes/plan.h"
#include "sem/ir/interval.h"

typedef struct {
    Arena *arena;
    const Observer *observer;
    bool *live; // by cell id, at the current point
    Step *step; // whose dying cells are being listed
} Liveness;

static void make_live(void *context, const Cell *cell) {
    ((Liveness *)context)->live[cell->id] = true;
}

// Marks the cell too, so that it is listed once.
static void die_unless_live(void *context, const Cell *cell) {
    Liveness *liveness = context;
    if (!liveness->live[cell->id]) PUSH(liveness->arena, liveness->step->dying, cell);
    liveness->live[cell->id] = true;
}

static bool tells_nothing(const Liveness *liveness, const Step *step) {
    return step->unseen || (step->kind == STEP_DRAW && !step->seen.count) ||
           reads_only_visible(step->stmt, liveness->observer);
}

static bool is_dead_draw(const Liveness *liveness, const Step *step) {
    const Stmt *stmt = step->stmt;
    for (size_t i = 0; i < stmt->count; i++)
        if (stmt->targets[i]->kind != EXPR_CELL || liveness->live[stmt->targets[i]->cell->id])
            return false;
    return tells_nothing(liveness, step) && stmt_is_safe(stmt);
}

// Each of these returns false if the step can be dropped.
static bool walk_simple(Liveness *liveness, Step *step) {
    const Stmt *stmt = step->stmt;
    if (step->kind == STEP_DRAW && is_dead_draw(liveness, step)) return false;
    liveness->step = step;
    stmt_visit_own_reads(stmt, die_unless_live, liveness);
    stmt_visit_writes(stmt, die_unless_live, liveness);
    for (size_t i = 0; stmt->targets && i < stmt->count; i++)
        if (stmt->targets[i]->kind == EXPR_CELL) liveness->live[stmt->targets[i]->cell->id] = false;
    stmt_visit_own_reads(stmt, make_live, liveness);
    return true;
}

static bool *save(const Liveness *liveness, CellVector cells) {
    bool *saved = NEW_ARRAY(liveness->arena, bool, cells.count);
    for (size_t i = 0; i < cells.count; i++) saved[i] = liveness->live[cells.items[i]->id];
    return saved;
}

static void restore(const Liveness *liveness, CellVector cells, const bool *saved) {
    for (size_t i = 0; i < cells.count; i++) liveness->live[cells.items[i]->id] = saved[i];
}

// Those that are live now, but not in `later`.
static CellVector dying_by(const Liveness *liveness, CellVector cells, const bool *later) {
    CellVector dying = {0};
    for (size_t i = 0; i < cells.count; i++)
        if (liveness->live[cells.items[i]->id] && !later[i])
            PUSH(liveness->arena, dying, cells.items[i]);
    return dying;
}

static void walk_steps(Liveness *liveness, Steps *steps);

static bool walk_branch(Liveness *liveness, Step *step) {
    const CellVector cells = step->touched;
    const size_t arms = step->stmt->arm_count;
    const bool *after = save(liveness, cells);
    const bool **entries = NEW_ARRAY(liveness->arena, const bool *, arms);
    size_t work = 0;
    for (size_t arm = 0; arm < arms; arm++) {
        restore(liveness, cells, after);
        walk_steps(liveness, &step->routes[arm].steps);
        entries[arm] = save(liveness, cells);
        work += step->routes[arm].steps.count;
    }
    if (!work && tells_nothing(liveness, step) && stmt_is_safe(step->stmt)) return false;
    for (size_t arm = 0; arm < arms; arm++)
        for (size_t i = 0; i < cells.count; i++)
            liveness->live[cells.items[i]->id] |= entries[arm][i];
    stmt_visit_own_reads(step->stmt, make_live, liveness);
    for (size_t arm = 0; arm < arms; arm++)
        step->routes[arm].dying = dying_by(liveness, cells, entries[arm]);
    return true;
}

static void forget_births(const Liveness *liveness, const Stmt *stmt) {
    for (size_t i = 0; stmt->births && i < stmt->count; i++)
        liveness->live[stmt->targets[i]->cell->id] = false;
    for (size_t arm = 0; arm < stmt->arm_count; arm++)
        for (size_t i = 0; i < stmt->arms[arm].block.count; i++)
            forget_births(liveness, stmt->arms[arm].block.items[i]);
}

// A visible cell assigned in an atomic block is read by the observation at that block's end.
static void keep_seen(Liveness *liveness, Steps steps) {
    for (size_t i = 0; i < steps.count; i++) {
        const Step *step = steps.items[i];
        if (step->kind == STEP_OBSERVE) stmt_visit_own_reads(step->stmt, make_live, liveness);
        for (size_t arm = 0; step->routes && arm < step->stmt->arm_count; arm++)
            keep_seen(liveness, step->routes[arm].steps);
    }
}

// Taking every outer cell that the loop reads as live at its head avoids a fixed point. A loop is
// never dropped, because it may fail to end.
static bool walk_loop(Liveness *liveness, Step *step) {
    const CellVector cells = step->touched;
    const bool *after = save(liveness, cells);
    stmt_visit_reads(step->stmt, make_live, liveness);
    keep_seen(liveness, step->routes[0].steps);
    forget_births(liveness, step->stmt);
    const bool *head = save(liveness, cells);
    walk_steps(liveness, &step->routes[0].steps);
    const bool *entry = save(liveness, cells);
    restore(liveness, cells, head);
    step->routes[0].dying = dying_by(liveness, cells, entry);
    step->dying = dying_by(liveness, cells, after);
    for (size_t i = 0; i < cells.count; i++) {
        if (head[i]) PUSH(liveness->arena, step->live->entering, cells.items[i]);
        if (after[i]) PUSH(liveness->arena, step->live->surviving, cells.items[i]);
    }
    return true;
}

// Returns whether the step is needed.
static bool walk_step(Liveness *liveness, Step *step) {
    switch (step->kind) {
    case STEP_BRANCH: return walk_branch(liveness, step);
    case STEP_LOOP: return walk_loop(liveness, step);
    case STEP_DRAW:
    case STEP_OBSERVE:
    case STEP_EVALUATE:
    case STEP_ASSUME: break;
    }
    return walk_simple(liveness, step);
}

static void walk_steps(Liveness *liveness, Steps *steps) {
    size_t first = steps->count;
    for (size_t i = steps->count; i-- > 0;) {
        Step *step = steps->items[i];
        if (i >= LOOK_AHEAD) fetch_ahead(steps->items + i, -1);
        if (walk_step(liveness, step)) steps->items[--first] = step;
    }
    steps->count -= first;
    if (first) memmove(steps->items, steps->items + first, steps->count * sizeof(Step *));
}

void plan_liveness(Arena *arena, Plan *plan) {
    Liveness liveness = {arena, plan->frame->observer, NEW_ARRAY(arena, bool, plan->id_bound),
                         NULL};
    for (size_t i = 0; i < plan->frame->kept.count; i++) {
        const Kept *kept = &plan->frame->kept.items[i];
        make_live(&liveness, kept->cell);
        if (kept->copy) make_live(&liveness, kept->copy);
    }
    walk_steps(&liveness, &plan->steps);
}
