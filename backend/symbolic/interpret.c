// Statements and control flow.
#include "backend/symbolic/machine.h"

#include "base/budget.h"

#include "base/limits.h"
#include <string.h>

// Each round with a test that is not constant makes the diagrams deeper.
enum { MOST_UNCERTAIN_ROUNDS = 2048, ROUNDS_BEFORE_CYCLE_SEARCH = 64 };

static void run_steps(SymbolicRun *run, Steps steps);

static void store(SymbolicRun *run, const Cell *cell, const Word *position) {
    run->positions[cell->id] = position;
    if (!position || !position->width || run->listed[cell->id]) return;
    run->listed[cell->id] = true;
    PUSH(run->words->arena, run->holders, cell);
}

static const Word *kept_word(SymbolicRun *run, Word word) {
    return arena_copy(run->words->arena, &word, 1, sizeof word);
}

static void drop_dead(SymbolicRun *run, CellVector cells) {
    for (size_t i = 0; i < cells.count; i++) run->positions[cells.items[i]->id] = NULL;
}

static void begin(SymbolicRun *run, const Step *step) {
    run->stmt = step->stmt;
    if (step->stmt->span.source) run->words->place = step->stmt->span;
    if (step->stmt->span.source && !step->in_prior)
        budget_note(step->stmt->span, dd_node_count(run->words->dd));
    budget_tick(16);
}

static Seat seat_of(const SymbolicRun *run, const Stmt *stmt, size_t i) {
    return expr_seat(run->space, (stmt->targets ? stmt->targets : stmt->values)[i]);
}

static Word *sample_values(SymbolicRun *run, const Step *step) {
    Word *values = NEW_ARRAY(run->words->arena, Word, step->stmt->count);
    begin(run, step);
    for (size_t i = 0; i < step->stmt->count; i++) {
        if (step->stmt->values[i]->random) run->seat = seat_of(run, step->stmt, i);
        values[i] = run_value(run, step->stmt->values[i], run->path);
    }
    run->weight = dd_and(run->words->dd, run->weight, run->factor);
    run->factor = DD_ONE;
    return values;
}

static void note_observation(SymbolicRun *run, const Step *step, const Word *values, size_t count,
                             size_t first_variable) {
    if (run->observed.count == first_variable) return;
    PUSH(run->words->arena, run->observations,
         (Observation){step, run->round, run->path, values, count, first_variable});
    space_pin(run->space, (Word){.table = run->path});
    for (size_t i = 0; i < count; i++) space_pin(run->space, values[i]);
}

static void show_values(SymbolicRun *run, const Step *step, Word *values) {
    const size_t first_variable = run->observed.count;
    for (size_t i = 0; i < step->stmt->count; i++)
        values[i] = run_observe(run, values[i], seat_of(run, step->stmt, i));
    note_observation(run, step, values, step->stmt->count, first_variable);
}

// From here on the cells hold what was seen, which frees the coins behind them.
static void show_cells(SymbolicRun *run, const Step *step) {
    const size_t first_variable = run->observed.count;
    Word *values = NEW_ARRAY(run->words->arena, Word, step->seen.count);
    for (size_t i = 0; i < step->seen.count; i++) {
        const Cell *cell = step->seen.items[i];
        const Word position =
            run_observe(run, run_position(run, cell), cell_seat(run->space, cell));
        store(run, cell, kept_word(run, position));
        values[i] = position;
    }
    note_observation(run, step, values, step->seen.count, first_variable);
}

// A random value gets coins of its own, so that a chain of draws does not keep all of theirs alive.
static Word cut_loose(SymbolicRun *run, Word position, Seat seat) {
    bool plain = true;
    for (size_t i = 0; i < position.width; i++)
        plain &= dd_is_literal(run->words->dd, position.bits[i]);
    if (plain) return position;
    const Word fresh = space_add_word(run->space, (Extent){position.width - 1, seat}, &position,
                                      false, &run->coins);
    run_equate(run, fresh, position, position.width - 1);
    return fresh;
}

static void check_distinct(SymbolicRun *run, const Elements *targets, size_t i, size_t j) {
    for (size_t a = 0; a < targets[i].count; a++)
        for (size_t b = 0; b < targets[j].count; b++) {
            const Element first = targets[i].items[a], second = targets[j].items[b];
            if (first.item->cell != second.item->cell) continue;
            run_check(
                run, run->path, dd_and(run->words->dd, first.condition, second.condition),
                (Fault){FAULT_SAME_TARGET, run->stmt->targets[i]->span, .cell = first.item->cell},
                (Word){0});
        }
}

static Elements *find_targets(SymbolicRun *run, const Stmt *stmt) {
    Elements *targets = NEW_ARRAY(run->words->arena, Elements, stmt->count);
    for (size_t i = 0; i < stmt->count; i++)
        targets[i] = run_elements(run, stmt->targets[i], run->path);
    for (size_t i = 0; i < stmt->count; i++)
        for (size_t j = 0; stmt->targets[i]->kind == EXPR_INDEX && j < stmt->count; j++)
            if (i != j) check_distinct(run, targets, i, j);
    return targets;
}

static Word position_for(SymbolicRun *run, Elements target, Word value) {
    if (!target.count) return value;
    Dd outside = DD_ZERO;
    const Word position =
        word_position(run->words, target.items[0].item->cell->domain, value, &outside);
    for (size_t e = 0; e < target.count && outside != DD_ZERO; e++)
        run_check(run, run->path, dd_and(run->words->dd, outside, target.items[e].condition),
                  (Fault){FAULT_OUT_OF_TYPE, run->stmt->span, .cell = target.items[e].item->cell},
                  value);
    return position;
}

static void run_draw(SymbolicRun *run, const Step *step) {
    const Stmt *stmt = step->stmt;
    begin(run, step);
    const Elements *targets = find_targets(run, stmt);
    Word *values = sample_values(run, step);
    for (size_t i = 0; i < stmt->count; i++) values[i] = position_for(run, targets[i], values[i]);
    for (size_t i = 0; i < stmt->count; i++) {
        if (stmt->values[i]->random && !step->seen.count && targets[i].count)
            values[i] = cut_loose(run, values[i], seat_of(run, stmt, i));
        for (size_t e = 0; e < targets[i].count; e++) {
            const Element element = targets[i].items[e];
            const Word old =
                element.condition == DD_ONE ? values[i] : run_position(run, element.item->cell);
            store(run, element.item->cell,
                  kept_word(run, word_if(run->words, element.condition, values[i], old)));
        }
    }
    show_cells(run, step);
}

// An input's variables are made when it is first read, which is where they belong in the order.
static bool begins_input(SymbolicRun *run, const Step *step) {
    if (!step->is_initial) return false;
    const Cell *cell = step->stmt->targets[0]->cell;
    const size_t number = run->kept_numbers[cell->id];
    if (!number || !kept_initial(&run->space->frame->kept.items[number - 1])) return false;
    run->positions[cell->id] = kept_word(run, (Word){0});
    return true;
}

static void run_observation(SymbolicRun *run, const Step *step) {
    if (step->seen.count) {
        begin(run, step);
        show_cells(run, step);
    } else {
        show_values(run, step, sample_values(run, step));
    }
}

static void run_assumption(SymbolicRun *run, const Step *step) {
    const Dd holds = word_is(run->words, *sample_values(run, step), 1);
    run->weight = dd_and(run->words->dd, run->weight, holds);
    if (run->weight == DD_ZERO) halt_without_initial_state(run->words->halt, step->stmt);
}

static Word run_selector(SymbolicRun *run, const Step *step) {
    Word *selector = sample_values(run, step);
    if (!step->unseen) show_values(run, step, selector);
    return *selector;
}

static Hold hold_for(SymbolicRun *run, const Step *step) {
    Arena *arena = run->words->arena;
    const size_t count = step->touched.count;
    return (Hold){NEW_ARRAY(arena, const Word *, count), NEW_ARRAY(arena, const Word *, count),
                  count, .path = run->path, .outer = run->holds};
}

// Where `condition` holds, the cells end with the values that they have now.
static void merge(SymbolicRun *run, const Step *step, const Hold *hold, Dd condition) {
    for (size_t i = 0; i < hold->count; i++) {
        const Cell *cell = step->touched.items[i];
        const Word *now = run->positions[cell->id], *earlier = hold->merged[i];
        if (!now || now == earlier) continue;
        hold->merged[i] = now;
        if (!earlier) continue;
        const Word mine = run_position(run, cell);
        run->positions[cell->id] = earlier;
        hold->merged[i] =
            kept_word(run, word_if(run->words, condition, mine, run_position(run, cell)));
        run->positions[cell->id] = now;
    }
}

static void load(SymbolicRun *run, const Step *step, const Word *const *positions) {
    for (size_t i = 0; i < step->touched.count; i++)
        store(run, step->touched.items[i], positions[i]);
}

static void run_branch(SymbolicRun *run, const Step *step, Hold *hold) {
    hold->selector = run_selector(run, step);
    for (size_t i = 0; i < hold->count; i++)
        hold->before[i] = run->positions[step->touched.items[i]->id];
    for (size_t arm = 0; arm < step->stmt->arm_count; arm++) {
        run->path = dd_and(run->words->dd, hold->path, word_is(run->words, hold->selector, arm));
        if (run->path == DD_ZERO) continue;
        load(run, step, hold->before);
        drop_dead(run, step->routes[arm].dying);
        run_steps(run, step->routes[arm].steps);
        merge(run, step, hold, word_is(run->words, hold->selector, arm));
    }
}

// The state at a loop's test, as the names of its diagrams. It keeps none of them alive.
typedef struct {
    DdVector now, earlier;
    size_t collections; // when `earlier` was taken
} CycleSearch;

static void name_state(const SymbolicRun *run, const Step *step, DdVector *names) {
    Arena *arena = run->words->arena;
    names->count = 0;
    PUSH(arena, *names, run->path);
    for (size_t i = 0; i < step->live->entering.count; i++) {
        const Word *position = run->positions[step->live->entering.items[i]->id];
        const size_t width = position ? position->width : 0;
        PUSH(arena, *names, (Dd)width);
        for (size_t bit = 0; bit < width; bit++) PUSH(arena, *names, position->bits[bit]);
    }
}

// Brent's method: each state is compared with the one at the last power of two.
static bool has_come_round(const SymbolicRun *run, const Step *step, CycleSearch *search,
                           size_t round) {
    if (round < ROUNDS_BEFORE_CYCLE_SEARCH) return false;
    name_state(run, step, &search->now);
    const DdVector now = search->now, earlier = search->earlier;
    const size_t collections = dd_collections(run->words->dd);
    const bool is_comparable = earlier.count && search->collections == collections;
    if (is_comparable && now.count == earlier.count &&
        !memcmp(now.items, earlier.items, now.count * sizeof(Dd)))
        return true;
    if (!is_comparable || !(round & (round - 1)))
        *search = (CycleSearch){earlier, now, collections};
    return false;
}

static void run_loop(SymbolicRun *run, const Step *step, Hold *hold) {
    Diagrams *dd = run->words->dd;
    CycleSearch search = {0};
    const RoundTag outer = run->round;
    for (size_t round = 0, uncertain = 0;; round++) {
        run->round = round_tag(outer, round);
        run->rounds++;
        if (round > LIMIT_ITERATIONS) halt_on_long_loop(run->words->halt, step->stmt);
        const Dd goes_on = word_is(run->words, run_selector(run, step), 1);
        const Dd ends = dd_if(dd, goes_on, DD_ZERO, run->path);
        if (run_can_reach(run, ends)) merge(run, step, hold, ends);
        run->path = dd_and(dd, run->path, goes_on);
        if ((goes_on != DD_ONE || !round) && !run_can_reach(run, run->path)) return;
        if (goes_on != DD_ONE && ++uncertain > MOST_UNCERTAIN_ROUNDS)
            halt_with(run->words->halt, HALT_UNSUPPORTED, step->stmt->span,
                      "this loop has not ended after %d rounds", MOST_UNCERTAIN_ROUNDS);
        if (has_come_round(run, step, &search, round))
            halt_with(run->words->halt, HALT_UNSUPPORTED, step->stmt->span,
                      "this loop comes round to where it was, so it has no bound");

        drop_dead(run, step->routes[0].dying);
        run_steps(run, step->routes[0].steps);
    }
}

static Rat mass_where(const SymbolicRun *run, Dd condition) {
    Diagrams *dd = run->words->dd;
    return dd_value(dd, dd_abstract(dd, DD_ADD, dd_and(dd, run->weight, condition),
                                    space_variables(run->space)));
}

// The rounds that are rejected are independent of all else, so they are left out, and the last one
// is a round that has been conditioned on ending the loop.
static void run_last_round(SymbolicRun *run, const Step *step, Hold *hold) {
    WordContext *words = run->words;
    Diagrams *dd = words->dd;
    run->round = round_tag(run->round, 0);
    run->rounds++;
    const Dd goes_on = word_is(words, run_selector(run, step), 1),
             ends = dd_if(dd, goes_on, DD_ZERO, run->path);
    if (run_can_reach(run, ends)) merge(run, step, hold, ends);
    run->path = dd_and(dd, run->path, goes_on);
    if (!run_can_reach(run, run->path)) return;
    drop_dead(run, step->routes[0].dying);
    run_steps(run, step->routes[0].steps);
    const Dd accepts = dd_and(dd, run->path, word_is(words, *sample_values(run, step), 0));
    const Rat tried = mass_where(run, run->path), accepted = mass_where(run, accepts);
    if (rat_is_zero(accepted))
        halt_with(words->halt, HALT_UNSUPPORTED, step->stmt->span,
                  "no round of this loop can end it");
    const Dd boost = dd_and(dd, accepts, dd_leaf(dd, rat_div(words->arena, tried, accepted)));
    run->weight = dd_and(dd, run->weight, dd_if(dd, run->path, boost, DD_ONE));
    merge(run, step, hold, run->path);
}

static void run_compound(SymbolicRun *run, const Step *step,
                         void (*run_arms)(SymbolicRun *, const Step *, Hold *)) {
    Hold hold = hold_for(run, step);
    const RoundTag round = run->round;
    run->holds = &hold;
    run_arms(run, step, &hold);
    load(run, step, hold.merged);
    run->round = round;
    run->path = hold.path;
    run->holds = hold.outer;
}

static void run_step(SymbolicRun *run, const Step *step) {
    switch (step->kind) {
    case STEP_DRAW:
        if (!begins_input(run, step)) run_draw(run, step);
        break;
    case STEP_OBSERVE: run_observation(run, step); break;
    case STEP_EVALUATE: sample_values(run, step); break;
    case STEP_ASSUME: run_assumption(run, step); break;
    case STEP_BRANCH: run_compound(run, step, run_branch); break;
    case STEP_LOOP:
        run_compound(run, step, loop_starts_afresh(step) ? run_last_round : run_loop);
        break;
    }
}

static void follow_cell(void *context, const Cell *cell) {
    SymbolicRun *run = context;
    const Word *position = run->positions[cell->id];
    const size_t number = run->kept_numbers[cell->id];
    if (position && position->width)
        space_follow(run->space, *position);
    else if (number)
        space_follow(run->space, run->space->initial[number - 1]);
}

static bool reads_cells(const Step *step) {
    bool reads = false;
    for (size_t i = 0; i < step->stmt->count; i++) reads |= step->stmt->values[i]->stateful;
    return reads;
}

// The variables for the final value of the cell that the step draws, if there are any yet.
static Word final_drawn(const SymbolicRun *run, const Step *step) {
    const Expr *target =
        step->kind == STEP_DRAW && !step->is_initial ? step->stmt->targets[0] : NULL;
    const size_t number =
        target && target->kind == EXPR_CELL ? run->kept_numbers[target->cell->id] : 0;
    return number ? run->space->final[number - 1] : (Word){0};
}

// A second program's coins go beside the inputs of the step that is about to use them, or beside
// the final value that they become.
static void follow(SymbolicRun *run, Steps steps, size_t at) {
    const Word final = final_drawn(run, steps.items[at]);
    if (final.width && !reads_cells(steps.items[at])) {
        run->space->cursor = 0;
        space_follow(run->space, final);
        return;
    }
    if (at && !reads_cells(steps.items[at - 1])) return;
    while (at + 1 < steps.count && !reads_cells(steps.items[at])) at++;
    const uint64_t before = run->space->cursor;
    run->space->cursor = 0;
    stmt_visit_own_reads(steps.items[at]->stmt, follow_cell, run);
    if (!run->space->cursor) run->space->cursor = before;
}

static void run_steps(SymbolicRun *run, Steps steps) {
    for (size_t i = 0; i < steps.count; i++) {
        const Step *step = steps.items[i];
        if (run->space->following) follow(run, steps, i);
        run_step(run, step);
        drop_dead(run, step->dying);
        if (!step->is_initial && (step->dying.count || reads_cells(step) || step->routes))
            run_tidy(run);
    }
}

// Ties each kept cell to the shared variables of the state, so that no coin is needed any more.
static void finish(SymbolicRun *run) {
    Space *space = run->space;
    for (size_t i = 0; i < space->frame->kept.count; i++) {
        const Kept *kept = &space->frame->kept.items[i];
        const Word position = run_position(run, kept->cell);
        if (!kept->assigned) continue;
        const Word final = space_state_word(space, i, true, &position);
        run_equate(run, final, position, domain_width(kept->cell->domain));
        store(run, kept->cell, kept_word(run, final));
    }
    run_tidy(run);
    PUSH(run->words->arena, space->pinned, run->weight);
}

SymbolicRun *run_plan(Space *space, const Plan *plan, Dd permitted) {
    Arena *arena = space->words.arena;
    SymbolicRun *run = NEW(arena, SymbolicRun);
    *run = (SymbolicRun){space,
                         &space->words,
                         plan,
                         .positions = NEW_ARRAY(arena, const Word *, plan->id_bound),
                         .kept_numbers = NEW_ARRAY(arena, size_t, plan->id_bound),
                         .listed = NEW_ARRAY(arena, bool, plan->id_bound),
                         .weight = permitted,
                         .path = DD_ONE,
                         .factor = DD_ONE};
    for (size_t i = 0; i < space->frame->kept.count; i++)
        run->kept_numbers[space->frame->kept.items[i].cell->id] = i + 1;
    run_steps(run, plan->steps);
    finish(run);
    space->following = true;
    return run;
}
