// An interpreter over one state, straight from the IR, since a plan moves and drops statements. A
// run that turns out too long for its journal is made again, now that its middle is known.
#include "backend/explain/journal.h"

#include "backend/explain/counterexample.h"
#include "backend/explain/recorder.h"
#include "base/budget.h"
#include "base/limits.h"

// The first tries at an initial state are plain draws from the prior.
enum { PLAIN_STARTS = 64, MOST_STARTS = 1 << 16, WORK_FOR_STARTS = 1 << 25 };

typedef struct {
    Halt *halt;
    const JournalOrder *order;
    Recorder recorder;
    Evaluator evaluator;
    Int *positions;
    Dice dice;
    RatVector values;    // of the statement at hand
    CellVector targets;  // likewise
    const Stmt *prelude; // the first of those that have led up to it; or NULL
    bool is_recorded;
} Runner;

static void run_block(Runner *runner, Block block);

// Returns whether a coin was tossed.
static bool draw_values(Runner *runner, const Stmt *stmt) {
    const size_t tosses = runner->dice.tosses;
    runner->evaluator.stmt = stmt;
    runner->values.count = 0;
    for (size_t i = 0; i < stmt->count; i++)
        PUSH(runner->evaluator.arena, runner->values,
             evaluate_sample(&runner->evaluator, &runner->dice, stmt->values[i]));
    return runner->dice.tosses > tosses;
}

static void assign(Runner *runner, const Stmt *stmt) {
    Evaluator *evaluator = &runner->evaluator;
    runner->targets.count = 0;
    for (size_t i = 0; i < stmt->count; i++)
        PUSH(evaluator->arena, runner->targets,
             evaluate_element(evaluator, stmt->targets[i])->cell);
    const Cell **cells = runner->targets.items;
    Int position;
    for (size_t i = 0; i < stmt->count; i++) {
        for (size_t j = 0; stmt->targets[i]->kind == EXPR_INDEX && j < stmt->count; j++)
            if (i != j && cells[i] == cells[j])
                evaluator_fault(evaluator, (Fault){FAULT_SAME_TARGET, stmt->targets[i]->span,
                                                   RAT_ZERO, cells[i], 0});
        if (!domain_position(evaluator->arena, cells[i]->domain, runner->values.items[i],
                             &position))
            evaluator_fault(evaluator, (Fault){FAULT_OUT_OF_TYPE, stmt->span,
                                               runner->values.items[i], cells[i], 0});
    }
    for (size_t i = 0; i < stmt->count; i++)
        domain_position(evaluator->arena, cells[i]->domain, runner->values.items[i],
                        &runner->positions[cells[i]->id]);
}

static void record_cells(Runner *runner, const Stmt *source, CellVector cells, bool is_random) {
    for (size_t i = 0; i < cells.count; i++)
        record_setting(
            &runner->recorder, source,
            (Setting){cells.items[i], evaluator_read(&runner->evaluator, cells.items[i])},
            is_random);
}

// A viewer may not know which element an index has picked, so she is shown them all.
static void run_draw(Runner *runner, const Stmt *stmt) {
    const bool is_random = draw_values(runner, stmt);
    assign(runner, stmt);
    const Stmt *prelude = runner->prelude;
    runner->prelude = !stmt->is_prelude ? NULL : prelude ? prelude : stmt;
    if (!runner->is_recorded || stmt->is_bookkeeping || stmt->is_prelude) return;
    CellSet written = {.arena = runner->evaluator.arena};
    if (runner->order->viewer) stmt_visit_writes(stmt, cell_set_add, &written);
    record_cells(runner, prelude ? prelude : stmt,
                 runner->order->viewer ? written.cells : runner->targets, is_random || prelude);
}

// Returns the first value.
static Rat run_shown(Runner *runner, const Stmt *stmt) {
    const bool is_random = draw_values(runner, stmt);
    record_step(&runner->recorder, stmt);
    if (runner->is_recorded) record_shown(&runner->recorder, stmt, runner->values.items, is_random);
    return stmt->count ? runner->values.items[0] : RAT_ZERO;
}

static void run_loop(Runner *runner, const Stmt *loop) {
    for (size_t rounds = 0; !rat_is_zero(run_shown(runner, loop)); rounds++) {
        if (rounds == LIMIT_ITERATIONS) halt_on_long_loop(runner->halt, loop);
        run_block(runner, loop->arms[0].block);
    }
}

static void run_atomic(Runner *runner, const Stmt *atomic) {
    Recorder *recorder = &runner->recorder;
    const bool was_unseen = recorder->is_unseen;
    recorder->is_unseen = true;
    run_block(runner, atomic->arms[0].block);
    recorder->is_unseen = was_unseen;
    if (was_unseen || !runner->is_recorded) return;
    CellSet written = {.arena = runner->evaluator.arena};
    stmt_visit_writes(atomic, cell_set_add, &written);
    CellVector visible = {0};
    for (size_t i = 0; i < written.cells.count; i++) {
        const Cell *cell = written.cells.items[i];
        if ((cell_space(cell) == SPACE_GLOBAL || cell->id < atomic->first_inner_id) &&
            (cell->watchers.everyone || cell->watchers.count))
            PUSH(written.arena, visible, cell);
    }
    record_step(recorder, atomic);
    record_cells(runner, atomic, visible, false);
}

static void run_stmt(Runner *runner, const Stmt *stmt) {
    budget_tick(1);
    record_step(&runner->recorder, stmt);
    switch (stmt->kind) {
    case STMT_DRAW: run_draw(runner, stmt); break;
    case STMT_OBSERVE: run_shown(runner, stmt); break;
    case STMT_EVALUATE: draw_values(runner, stmt); break;
    case STMT_BRANCH:
        run_block(runner, stmt->arms[int_small(run_shown(runner, stmt).num)].block);
        break;
    case STMT_LOOP: run_loop(runner, stmt); break;
    case STMT_ATOMIC: run_atomic(runner, stmt); break;
    case STMT_CALL: UNREACHABLE("only an outline has calls");
    }
    if (runner->order->watch && (stmt->kind == STMT_OBSERVE || stmt->is_cycle))
        runner->order->watch(runner->order->context, stmt, runner->values.items);
}

static void run_block(Runner *runner, Block block) {
    for (size_t i = 0; i < block.count; i++) run_stmt(runner, block.items[i]);
}

static bool try_start(Runner *runner, const CellSet *given, bool mends) {
    const Frame *frame = runner->order->frame;
    Evaluator *evaluator = &runner->evaluator;
    evaluator->stmt = NULL;
    budget_tick(frame->kept.count);
    for (size_t i = 0; i < frame->kept.count; i++) {
        const Cell *cell = frame->kept.items[i].cell;
        runner->positions[cell->id] = dice_toss(&runner->dice, evaluator, cell->domain->size);
    }
    if (mends) mend_state(evaluator, runner->positions, &runner->dice, frame->assuming, given);
    if (frame->given) run_block(runner, frame->given->block);
    if (!frame->assuming) return true;
    draw_values(runner, stmt_new(evaluator->arena, STMT_EVALUATE, frame->assuming_span, NULL,
                                 &frame->assuming, 1));
    return !rat_is_zero(runner->values.items[0]);
}

static bool find_start(Runner *runner) {
    CellSet given = {.arena = runner->evaluator.arena};
    cell_set_add_all(&given, footprint_of(given.arena, runner->order->frame->given)->written);
    const uint64_t deadline = budget_work_done() + WORK_FOR_STARTS;
    for (size_t tries = 0;
         tries < MOST_STARTS && (tries <= PLAIN_STARTS || budget_work_done() < deadline); tries++)
        if (try_start(runner, &given, tries >= PLAIN_STARTS)) return true;
    return false;
}

static State state_without(const Runner *runner, CellVector left_out) {
    const Frame *frame = runner->order->frame;
    const Observer *viewer = runner->order->viewer;
    CellSet skipped = {.arena = runner->evaluator.arena};
    cell_set_add_all(&skipped, left_out);
    State state = {0};
    for (size_t i = 0; i < frame->kept.count; i++) {
        const Cell *cell = frame->kept.items[i].cell;
        if (!cell_set_has(&skipped, cell) && (!viewer || observer_sees(viewer, cell)))
            PUSH(skipped.arena, state, (Setting){cell, evaluator_read(&runner->evaluator, cell)});
    }
    return state_keep(runner->recorder.arena, state);
}

// They never change, and a device may have thousands.
static CellVector power_up_cells(Arena *arena, const Frame *frame) {
    CellVector cells = {0};
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].cell->role == ROLE_POWER_UP)
            PUSH(arena, cells, frame->kept.items[i].cell);
    return cells;
}

// The claim about a contract has globals of its own, which may outnumber the module's.
static size_t id_bound(const Runner *runner) {
    const Frame *frame = runner->order->frame;
    const Program *given = frame->given;
    size_t most = runner->halt->module->globals.count;
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].cell->id / SPACE_COUNT > most)
            most = frame->kept.items[i].cell->id / SPACE_COUNT;
    if (runner->order->program->local_count > most) most = runner->order->program->local_count;
    if (given && given->local_count > most) most = given->local_count;
    return cell_id(0, most + 1);
}

static void run_whole(void *context) {
    Runner *runner = context;
    const JournalOrder *order = runner->order;
    Journal *journal = runner->recorder.journal;
    Arena *arena = runner->recorder.scratch = arena_new();
    runner->positions = NEW_ARRAY(arena, Int, id_bound(runner));
    runner->evaluator = (Evaluator){arena, runner->halt, .positions = runner->positions};
    runner->dice = dice_new(arena, order->seed, order->fill, order->script);
    journal->seed = order->seed;
    if (!find_start(runner)) return;
    journal->start = state_without(runner, footprint_of(arena, order->program)->overwritten);
    journal->has_start = true;
    runner->is_recorded = order->most_entries > 0;
    runner->dice.tosses = 0;
    run_block(runner, order->program->block);
    journal->end = state_without(runner, power_up_cells(arena, order->frame));
    journal->tosses = runner->dice.tosses;
    journal->has_end = true;
}

void journal_write(Arena *arena, Halt *halt, const JournalOrder *order, Journal *journal) {
    assert(!order->program->is_folded && !journal->entries.count);
    const Runner fresh = {halt, order, {arena, NULL, halt->module, order, journal}};
    Runner runner = fresh;
    Stop stop = budget_run((Bounds){0}, run_whole, &runner);
    const size_t most = order->most_entries, count = runner.recorder.count;
    if (count > most) {
        journal->cut_at = most;
        journal->left_out = count - most;
    }
    if (count > most && (!stop || stop == STOP_GAVE_UP)) {
        *journal = (Journal){.cut_at = most - most / 3, .left_out = count - most};
        runner = fresh;
        stop = budget_run((Bounds){0}, run_whole, &runner);
    }
    if (stop) budget_stop(stop);
}
