// A forward walk that turns statements into steps. A draw that reads nothing, and the copy of an
// initial value, wait until a later step needs their cell; liveness.c then prunes the result.
#include "backend/passes/plan.h"

#include "base/budget.h"
#include "sem/ir/interval.h"

// For each cell, the steps that are put off until it is next needed.
typedef struct {
    Step *draw;          // of the cell, reading nothing
    const Stmt *setting; // or one of a constant, which gets a step only if that is read
} Waiting;

typedef struct {
    Arena *arena, *scratch;
    const Frame *frame;
    const Plan *plan;
    Waiting *waiting; // by slot
    Step **copies;    // by global: of its initial value, due before it is assigned
    Steps *steps;     // the block being filled
    CellVector *put_off;
    bool unseen, in_prior;
} Planner;

typedef struct {
    const Observer *observer;
    bool hidden;
} HiddenRead;

static void note_hidden(void *context, const Cell *cell) {
    HiddenRead *read = context;
    read->hidden |= !observer_sees(read->observer, cell);
}

bool reads_only_visible(const Stmt *stmt, const Observer *observer) {
    HiddenRead read = {observer, false};
    stmt_visit_own_reads(stmt, note_hidden, &read);
    return !read.hidden;
}

size_t step_width(const Step *step) {
    switch (step->kind) {
    case STEP_DRAW: return step->seen.count;
    case STEP_EVALUATE: return 0;
    case STEP_OBSERVE:
    case STEP_ASSUME:
    case STEP_BRANCH:
    case STEP_LOOP: break;
    }
    return step->stmt->count;
}

static Step *new_step(const Planner *planner, StepKind kind, const Stmt *stmt) {
    budget_tick(8);
    Step *step = NEW(planner->arena, Step);
    *step = (Step){kind, stmt, planner->unseen, planner->in_prior, .is_initial = false};
    return step;
}

static Waiting *waiting_for(const Planner *planner, const Cell *cell) {
    return &planner->waiting[plan_slot(planner->plan, cell)];
}

static void release_draw(void *context, const Cell *cell) {
    Planner *planner = context;
    Waiting *waiting = waiting_for(planner, cell);
    if (waiting->setting) {
        waiting->draw = new_step(planner, STEP_DRAW, waiting->setting);
        waiting->draw->unseen = false;
    }
    if (waiting->draw) PUSH(planner->arena, *planner->steps, waiting->draw);
    *waiting = (Waiting){0};
}

static void release_before_write(void *context, const Cell *cell) {
    Planner *planner = context;
    release_draw(planner, cell);
    if (cell_space(cell) != SPACE_GLOBAL) return;
    Step **copy = &planner->copies[cell->id / SPACE_COUNT];
    if (*copy) PUSH(planner->arena, *planner->steps, *copy);
    *copy = NULL;
}

static void release_for(Planner *planner, const Stmt *stmt) {
    stmt_visit_reads(stmt, release_draw, planner);
    for (size_t i = 0; stmt->targets && i < stmt->count; i++)
        if (stmt->targets[i]->kind == EXPR_CELL)
            waiting_for(planner, stmt->targets[i]->cell)->setting = NULL;
    stmt_visit_writes(stmt, release_before_write, planner);
}

static void add_step(Planner *planner, Step *step) {
    release_for(planner, step->stmt);
    PUSH(planner->arena, *planner->steps, step);
}

static CellVector visible_among(const Planner *planner, CellVector cells, size_t first_inner_id) {
    CellVector visible = {0};
    for (size_t i = 0; i < cells.count; i++) {
        const Cell *cell = cells.items[i];
        const bool outer = cell_space(cell) == SPACE_GLOBAL || cell->id < first_inner_id;
        if (outer && observer_sees(planner->frame->observer, cell))
            PUSH(planner->arena, visible, cell);
    }
    return visible;
}

// A value that she could work out for herself tells her nothing.
static CellVector informative_targets(const Planner *planner, const Stmt *stmt) {
    CellSet targets = {.arena = planner->arena};
    for (size_t i = 0; i < stmt->count && !planner->unseen; i++) {
        if (stmt->targets[i]->kind == EXPR_CELL &&
            !observer_sees(planner->frame->observer, stmt->targets[i]->cell))
            continue;
        HiddenRead read = {planner->frame->observer, stmt->values[i]->random};
        expr_visit_reads(stmt->values[i], note_hidden, &read);
        target_visit_index_reads(stmt->targets[i], note_hidden, &read);
        if (read.hidden) target_visit_cells(stmt->targets[i], cell_set_add, &targets);
    }
    return visible_among(planner, targets.cells, SIZE_MAX);
}

// Whatever waited for the cell has been released.
static void postpone(Planner *planner, const Cell *cell, Waiting waiting) {
    *waiting_for(planner, cell) = waiting;
    PUSH(planner->scratch, *planner->put_off, cell);
}

static Step *plan_draw(Planner *planner, const Stmt *stmt) {
    Step *step = new_step(planner, STEP_DRAW, stmt);
    if (!stmt->is_pick) step->seen = informative_targets(planner, stmt);
    const bool keeps_its_time = planner->frame->keeps_order && (stmt->is_pick || step->seen.count);
    if (keeps_its_time || stmt->count != 1 || stmt->targets[0]->kind != EXPR_CELL ||
        stmt->values[0]->stateful || !stmt_is_safe(stmt)) {
        add_step(planner, step);
        return step;
    }
    const Cell *cell = stmt->targets[0]->cell;
    release_before_write(planner, cell);
    postpone(planner, cell, (Waiting){.draw = step});
    return step;
}

// Most such values are overwritten unread, as those of a circuit's wires are.
static bool put_off_setting(Planner *planner, const Stmt *stmt) {
    if (!stmt->births || stmt->count != 1 || stmt->values[0]->kind != EXPR_CONSTANT ||
        planner->unseen || !stmt_is_safe(stmt))
        return false;
    const Cell *cell = stmt->targets[0]->cell;
    release_draw(planner, cell);
    postpone(planner, cell, (Waiting){.setting = stmt});
    return true;
}

static void plan_block(Planner *planner, Block block);

// Whatever an arm touches has been released before it, so only the arm's own draws wait in it.
static Steps plan_arm(const Planner *planner, Block block) {
    Steps steps = {0};
    CellVector put_off = {0};
    Planner inner = *planner;
    inner.steps = &steps;
    inner.put_off = &put_off;
    plan_block(&inner, block);
    for (size_t i = 0; i < put_off.count; i++) release_draw(&inner, put_off.items[i]);
    return steps;
}

static void plan_compound(Planner *planner, const Stmt *stmt) {
    Step *step = new_step(planner, stmt->kind == STMT_LOOP ? STEP_LOOP : STEP_BRANCH, stmt);
    add_step(planner, step);
    CellSet touched = {.arena = planner->arena};
    stmt_visit_reads(stmt, cell_set_add, &touched);
    stmt_visit_writes(stmt, cell_set_add, &touched);
    step->touched = touched.cells;
    if (stmt->kind == STMT_LOOP) step->live = NEW(planner->arena, LoopCells);
    step->routes = NEW_ARRAY(planner->arena, Route, stmt->arm_count);
    for (size_t i = 0; i < stmt->arm_count; i++)
        step->routes[i].steps = plan_arm(planner, stmt->arms[i].block);
}

// Runs a block unseen, then shows the observer each visible cell that it may have assigned.
static void plan_atomic(Planner *planner, const Stmt *stmt) {
    assert(stmt->arm_count == 1);
    const bool was_unseen = planner->unseen;
    planner->unseen = true;
    plan_block(planner, stmt->arms[0].block);
    planner->unseen = was_unseen;
    CellSet written = {.arena = planner->arena};
    stmt_visit_writes(stmt, cell_set_add, &written);
    const CellVector visible = visible_among(planner, written.cells, stmt->first_inner_id);
    if (was_unseen || !visible.count) return;
    ExprVector values = {0};
    for (size_t i = 0; i < visible.count; i++)
        PUSH(planner->arena, values, expr_cell(planner->arena, stmt->span, visible.items[i]));
    Stmt *observe =
        stmt_new(planner->arena, STMT_OBSERVE, stmt->span, NULL, values.items, values.count);
    observe->call = stmt->call;
    observe->source = planner->in_prior ? NULL : stmt;
    Step *step = new_step(planner, STEP_OBSERVE, observe);
    step->seen = visible;
    add_step(planner, step);
}

// Values that tell her nothing matter only for their faults.
static void plan_values(Planner *planner, const Stmt *stmt) {
    if (stmt->kind == STMT_OBSERVE && !planner->unseen &&
        !reads_only_visible(stmt, planner->frame->observer))
        add_step(planner, new_step(planner, STEP_OBSERVE, stmt));
    else if (!stmt_is_safe(stmt))
        add_step(planner, new_step(planner, STEP_EVALUATE, stmt));
}

static void plan_stmt(Planner *planner, const Stmt *stmt) {
    switch (stmt->kind) {
    case STMT_DRAW:
        if (!put_off_setting(planner, stmt)) plan_draw(planner, stmt);
        break;
    case STMT_OBSERVE:
    case STMT_EVALUATE: plan_values(planner, stmt); break;
    case STMT_BRANCH:
    case STMT_LOOP: plan_compound(planner, stmt); break;
    case STMT_ATOMIC: plan_atomic(planner, stmt); break;
    case STMT_CALL: UNREACHABLE("only an outline has calls");
    }
}

static void plan_block(Planner *planner, Block block) {
    for (size_t i = 0; i < block.count; i++) plan_stmt(planner, block.items[i]);
}

static Stmt *assignment(Arena *arena, const Cell *cell, const Expr *value) {
    const Expr *target = expr_cell(arena, value->span, cell);
    return stmt_new(arena, STMT_DRAW, value->span, &target, &value, 1);
}

static const Stmt *initial_draw(Arena *arena, const Cell *cell) {
    return assignment(arena, cell, expr_uniform(arena, (Span){0}, cell->domain));
}

// The observer knows the prior and her variables after `given`, but not what it overwrote.
static void plan_given(Planner *planner, const Program *given, CellVector written) {
    Arm arm = {0};
    for (size_t i = 0; i < written.count; i++)
        PUSH(planner->arena, arm.block, initial_draw(planner->arena, written.items[i]));
    for (size_t i = 0; i < given->block.count; i++)
        PUSH(planner->arena, arm.block, given->block.items[i]);
    plan_atomic(planner, &(Stmt){STMT_ATOMIC, .span = given->span, .arm_count = 1, .arms = &arm});
}

static void plan_prior(Planner *planner, CellVector globals) {
    Arena *arena = planner->arena;
    const Frame *frame = planner->frame;
    CellSet written = {.arena = arena};
    cell_set_add_all(&written, footprint_of(arena, frame->given)->written);
    for (size_t i = 0; i < globals.count; i++)
        if (!cell_set_has(&written, globals.items[i]))
            plan_draw(planner, initial_draw(arena, globals.items[i]))->is_initial = true;
    if (frame->given) plan_given(planner, frame->given, written.cells);
    if (frame->assuming)
        add_step(planner, new_step(planner, STEP_ASSUME,
                                   stmt_new(arena, STMT_OBSERVE, frame->assuming_span, NULL,
                                            &frame->assuming, 1)));
    for (const Kept *kept = frame->kept.items; kept && kept < frame->kept.items + frame->kept.count;
         kept++)
        if (kept->copy)
            planner->copies[kept->cell->id / SPACE_COUNT] =
                new_step(planner, STEP_DRAW,
                         assignment(arena, kept->copy, expr_cell(arena, (Span){0}, kept->cell)));
}

static CellVector globals_in_play(Arena *arena, const Frame *frame, const Program *program) {
    CellSet globals = {.arena = arena};
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].cell != frame->start)
            cell_set_add(&globals, frame->kept.items[i].cell);
    cell_set_add_all(&globals, footprint_of(arena, program)->touched);
    cell_set_add_all(&globals, footprint_of(arena, frame->given)->touched);
    if (frame->assuming) expr_visit_reads(frame->assuming, cell_set_add, &globals);
    return globals.cells;
}

static void count_slots(Plan *plan, const Program *program, CellVector globals) {
    const Frame *frame = plan->frame;
    size_t counts[SPACE_COUNT] = {[SPACE_LOCAL] = program->local_count,
                                  [SPACE_PRIOR] = frame->given ? frame->given->local_count : 0,
                                  [SPACE_SETUP] = frame->kept.count};
    for (size_t i = 0; i < globals.count; i++)
        if (globals.items[i]->id / SPACE_COUNT > counts[SPACE_GLOBAL])
            counts[SPACE_GLOBAL] = globals.items[i]->id / SPACE_COUNT;
    for (size_t space = 0; space < SPACE_COUNT; space++) {
        plan->first_slots[space + 1] = plan->first_slots[space] + counts[space] + 1;
        if (cell_id(0, counts[space] + 1) > plan->id_bound)
            plan->id_bound = cell_id(0, counts[space] + 1);
    }
}

Plan plan_program(Arena *arena, const Frame *frame, const Program *program) {
    assert(!program->is_folded);
    const CellVector globals = globals_in_play(arena, frame, program);
    Plan plan = {frame};
    count_slots(&plan, program, globals);
    plan.steps.capacity = program->block.count;
    plan.steps.items = arena_alloc(arena, plan.steps.capacity, sizeof(Step *));
    CellVector put_off = {0};
    Arena *scratch = arena_new();
    Planner planner = {arena,
                       scratch,
                       frame,
                       &plan,
                       NEW_ARRAY(scratch, Waiting, plan.first_slots[SPACE_COUNT]),
                       NEW_ARRAY(scratch, Step *, plan.first_slots[SPACE_GLOBAL + 1]),
                       &plan.steps,
                       &put_off,
                       .in_prior = true};
    plan_prior(&planner, globals);
    planner.in_prior = false;
    planner.unseen = frame->is_blind;
    plan_block(&planner, program->block);
    for (size_t i = 0; i < put_off.count; i++) release_before_write(&planner, put_off.items[i]);
    for (size_t i = 0; i < frame->kept.count; i++)
        release_before_write(&planner, frame->kept.items[i].cell);
    arena_free(scratch);
    plan_liveness(arena, &plan);
    return plan;
}
