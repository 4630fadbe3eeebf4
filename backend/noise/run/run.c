// Takes a crowd through the steps of a plan. If a test turns out to depend on which output of a
// lump she has seen, the run starts again with more outputs listed before each lump.
#include "backend/noise/run/machine.h"
#include "base/budget.h"

enum { MOST_ROUNDS = 2048, MARGIN_GROWTH = 8, WIDEST_EXACT_MARGIN = 4096, FEW_VIEWS = 4 };

// Steps that one pass carries out together: any that only draw noise, and then one more.
typedef struct {
    Step *const *steps;
    size_t count;
    Dying dying;
} Stride;

typedef struct {
    Machine machine;
    bool *marks; // by slot: the cells that die in the pass at hand
} Runner;

static void assign(Machine *machine, const Stmt *stmt) {
    const Cell **cells = arena_alloc(machine->scratch, stmt->count, sizeof(Cell *));
    Value *values = arena_alloc(machine->scratch, stmt->count, sizeof(Value));
    for (size_t i = 0; i < stmt->count; i++) {
        const Expr *target = element_picked(machine, stmt->targets[i]);
        if (!target) return;
        cells[i] = target->cell;
        for (size_t k = 0; stmt->targets[i]->kind == EXPR_INDEX && k < stmt->count; k++) {
            const Expr *other = k < i ? NULL : stmt->targets[k];
            if (k < i ? cells[k] == cells[i] : other->kind == EXPR_CELL && other->cell == cells[i])
                meet_fault(machine,
                           (Fault){FAULT_SAME_TARGET, stmt->targets[i]->span, .cell = cells[i]},
                           value_of(RAT_ZERO));
        }
        if (machine->order->source == INPUTS_OPEN && cell_space(cells[i]) == SPACE_GLOBAL)
            cell_value(machine, cells[i]);
        values[i] =
            fitted(machine, value_in_state(machine, stmt->values[i]), cells[i], stmt->values[i]);
    }
    for (size_t i = 0; i < stmt->count; i++)
        write_slot(machine, plan_slot(machine->order->plan, cells[i]), values[i]);
}

static size_t values_shown(const Step *step) {
    return step->unseen || step->kind == STEP_ASSUME ? 0 : step_width(step);
}

// What the step shows, or the arm that it takes, is left in the last slots.
static void carry_out(Machine *machine, const Step *step) {
    const Stmt *stmt = machine->stmt = step->stmt;
    switch (step->kind) {
    case STEP_DRAW:
        assign(machine, stmt);
        for (size_t k = 0; k < values_shown(step); k++)
            write_slot(machine, shown_slot(k), cell_value(machine, step->seen.items[k]));
        break;
    case STEP_OBSERVE:
    case STEP_EVALUATE:
        for (size_t k = 0; k < stmt->count; k++) {
            const Value value = value_in_state(machine, stmt->values[k]);
            if (k < values_shown(step)) write_slot(machine, shown_slot(k), value);
        }
        break;
    case STEP_BRANCH:
        write_slot(machine, shown_slot(0),
                   value_of(pinned(machine, value_in_state(machine, stmt->values[0]), stmt->span)));
        break;
    case STEP_ASSUME:
    case STEP_LOOP:
        write_slot(machine, shown_slot(0),
                   value_of(rat_of(condition_holds(machine, stmt->values[0]))));
        break;
    }
}

static void take_stride(Machine *machine, const void *context) {
    const Stride *stride = context;
    if (stride->count == 1 && stride->steps[0]->stmt->adds_coins) {
        const Stmt *stmt = machine->stmt = stride->steps[0]->stmt;
        assert(!values_shown(stride->steps[0]));
        draw_sum(machine, stmt->targets[0]->cell, stmt->values[0], stride->dying);
        return;
    }
    for (size_t i = 0; i < stride->count; i++) carry_out(machine, stride->steps[i]);
    end_path(machine, stride->dying);
}

static void mark(Runner *runner, CellVector cells, bool is_dying) {
    for (size_t i = 0; i < cells.count; i++)
        runner->marks[plan_slot(runner->machine.order->plan, cells.items[i])] = is_dying;
}

// Returns false if some of them hold draws, which must be summed out.
static bool drop_in_place(Crowd *crowd, Dying dying) {
    bool is_complete = true;
    budget_tick(crowd->states.count);
    for (NoisyState *state = crowd->states.items; state < crowd->states.items + crowd->states.count;
         state++) {
        uint32_t count = 0;
        for (size_t i = 0; i < state->count; i++) {
            const Word word = state->words[i];
            const bool is_dead = is_dying(dying, word_slot(word));
            is_complete &= !is_dead || !word_pooled(crowd->pool, word);
            if (!is_dead || word_pooled(crowd->pool, word)) state->words[count++] = word;
        }
        state->count = count;
    }
    return is_complete;
}

static Crowd *stride_over(Runner *runner, Crowd *crowd, Step *const *steps, size_t count,
                          CellVector dying) {
    if (!count && !dying.count) return crowd;
    const Stride stride = {steps, count, {runner->marks, runner->machine.ending->slots}};
    if (count) budget_note(steps[count - 1]->stmt->span, crowd->states.count);
    mark(runner, dying, true);
    if (count || !drop_in_place(crowd, stride.dying))
        crowd = pass_over(&runner->machine, crowd, take_stride, &stride);
    mark(runner, dying, false);
    return crowd;
}

static Crowd *see(Runner *runner, Crowd *crowd, const Step *step) {
    Machine *machine = &runner->machine;
    for (size_t k = 0; k < values_shown(step); k++) crowd = observe_last(machine, crowd, step);
    const bool can_merge = !machine->order->precision.bits && !machine->wants_margin;
    return values_shown(step) && can_merge && machine->ending->views.count > FEW_VIEWS
               ? merge_views(machine, crowd)
               : crowd;
}

// The word of a state that alone decides a test; 0 if that takes more, or is no small integer.
static Word deciding_word(const NoisyState *state, size_t slot) {
    for (size_t i = 0; i < state->count; i++)
        if (word_slot(state->words[i]) == slot)
            return state->words[i] & 1 ? 0 : state->words[i] + 1;
    return 0;
}

// A test of one flag is worked out once for each stretch of states that agree on it. Returns the
// rest.
static Crowd *divide_by_flag(Machine *machine, Crowd *crowd, const Step *step, Crowd **parts) {
    const CellVector read = cells_read_by(crowd->arena, step->stmt);
    if (read.count != 1 || step->stmt->values[0]->random) return crowd;
    Crowd *rest = crowd_new(crowd->pool);
    Word last = 0;
    Value way = value_of(RAT_ZERO);
    budget_tick(2 * crowd->states.count);
    for (const NoisyState *state = crowd->states.items;
         state < crowd->states.items + crowd->states.count; state++) {
        const Word word = deciding_word(state, plan_slot(machine->order->plan, read.items[0]));
        if (word && word != last) {
            machine_load(machine, state);
            start_path(machine);
            carry_out(machine, step);
            read_slot(machine, shown_slot(0), &way);
            last = machine->is_over ? 0 : word;
        }
        crowd_append(word && word == last ? parts[int_small(way.a.num)] : rest, state);
    }
    crowd_free(crowd);
    return rest;
}

// One crowd for each value that the step's test can have.
static Crowd **divided(Runner *runner, Crowd *crowd, Step *const *step, size_t ways) {
    Machine *machine = &runner->machine;
    Crowd **parts = NEW_ARRAY(machine->own, Crowd *, ways);
    for (size_t way = 0; way < ways; way++) parts[way] = crowd_new(crowd->pool);
    crowd =
        stride_over(runner, divide_by_flag(machine, crowd, *step, parts), step, 1, (CellVector){0});
    for (NoisyState *state = crowd->states.items; state < crowd->states.items + crowd->states.count;
         state++) {
        const Rat way = word_value(crowd->pool, state->words[--state->count]).a;
        assert(rat_below(way, ways));
        crowd_append(parts[int_small(way.num)], state);
    }
    crowd_free(crowd);
    for (size_t way = 0; way < ways && values_shown(*step); way++)
        observe_value(machine, parts[way], *step, rat_of_size(way));
    return parts;
}

// States that have become equal are added up by the next pass.
static Crowd *joined(Crowd *first, Crowd *second) {
    if (first->states.count < second->states.count) return joined(second, first);
    budget_tick(second->states.count);
    for (size_t i = 0; i < second->states.count; i++) crowd_append(first, &second->states.items[i]);
    crowd_free(second);
    return first;
}

static Crowd *run_steps(Runner *runner, Crowd *crowd, Steps steps);

static Crowd *run_route(Runner *runner, Crowd *crowd, const Route *route) {
    return run_steps(runner, stride_over(runner, crowd, NULL, 0, route->dying), route->steps);
}

static Crowd *run_branch(Runner *runner, Crowd *crowd, Step *const *step) {
    Crowd **arms = divided(runner, crowd, step, (*step)->stmt->arm_count);
    crowd = run_route(runner, arms[0], &(*step)->routes[0]);
    for (size_t arm = 1; arm < (*step)->stmt->arm_count; arm++)
        crowd = joined(crowd, run_route(runner, arms[arm], &(*step)->routes[arm]));
    return crowd;
}

static Crowd *run_loop(Runner *runner, Crowd *crowd, Step *const *step) {
    Crowd *done = crowd_new(crowd->pool);
    for (size_t round = 0; crowd->states.count; round++) {
        if (round > MOST_ROUNDS)
            halt_with(runner->machine.order->halt, HALT_UNSUPPORTED, (*step)->stmt->span,
                      "it takes a loop only if that is sure to end within %d rounds", MOST_ROUNDS);
        Crowd **ways = divided(runner, crowd, step, 2);
        done = joined(done, stride_over(runner, ways[0], NULL, 0, (*step)->dying));
        crowd = run_route(runner, ways[1], &(*step)->routes[0]);
    }
    crowd_free(crowd);
    return done;
}

static void keep_only(Machine *machine, const void *context) {
    const CellVector *kept = context;
    for (size_t i = 0; i < kept->count && !machine->is_guessed; i++) {
        const Value value = listed(machine, cell_value(machine, kept->items[i]));
        if (value.kind == VALUE_BLURRED) guess_at(machine, value);
    }
    for (size_t i = 0; i < machine->draws.count; i++) machine->draws.items[i].is_blurred = true;
    end_path(machine, (Dying){0});
}

static Crowd *run_assumption(Runner *runner, Crowd *crowd, Step *const *step) {
    Machine *machine = &runner->machine;
    Crowd **ways = divided(runner, crowd, step, 2);
    Crowd *rejected = pass_over(machine, ways[0], keep_only, &(CellVector){0});
    for (size_t i = 0; i < rejected->states.count; i++)
        machine->ending->rejected =
            rat_keep(machine->arena, rat_add(rejected->arena, machine->ending->rejected,
                                             rejected->states.items[i].weight));
    crowd_free(rejected);
    bool is_met = false;
    for (size_t i = 0; i < ways[1]->states.count; i++)
        is_met |= !state_is_lost(&ways[1]->states.items[i]);
    if (!ways[1]->states.count && !machine->doubt.source)
        halt_without_initial_state(machine->order->halt, (*step)->stmt);
    if (!is_met && !machine->doubt.source) machine->doubt = (*step)->stmt->span;
    return stride_over(runner, ways[1], NULL, 0, (*step)->dying);
}

static bool is_simple(const Step *step) {
    return (step->kind == STEP_DRAW && !step->stmt->adds_coins) || step->kind == STEP_OBSERVE ||
           step->kind == STEP_EVALUATE;
}

static bool only_draws_noise(const Step *step) {
    return step->kind == STEP_DRAW && step->stmt->count == 1 && !step->dying.count &&
           !values_shown(step) && expr_is_noise(step->stmt->values[0]->kind) &&
           !step->stmt->values[0]->stateful;
}

static Crowd *run_steps(Runner *runner, Crowd *crowd, Steps steps) {
    for (size_t i = 0; i < steps.count && crowd->states.count; i++) {
        Step *const *first = &steps.items[i];
        if ((*first)->is_initial && runner->machine.order->source != INPUTS_DRAWN) continue;
        size_t count = 1;
        if (i + 1 < steps.count && only_draws_noise(*first) && is_simple(first[1]) &&
            !first[1]->is_initial)
            count++, i++;
        const Step *step = steps.items[i];
        switch (step->kind) {
        case STEP_BRANCH: crowd = run_branch(runner, crowd, first); break;
        case STEP_LOOP: crowd = run_loop(runner, crowd, first); break;
        case STEP_ASSUME: crowd = run_assumption(runner, crowd, first); break;
        case STEP_DRAW:
        case STEP_OBSERVE:
        case STEP_EVALUATE:
            crowd = see(runner, stride_over(runner, crowd, first, count, step->dying), step);
            break;
        }
    }
    return crowd;
}

static RunResult *new_ending(Arena *arena, const RunOrder *order) {
    RunResult *ending = NEW(arena, RunResult);
    *ending = (RunResult){order->precision,
                          {arena},
                          .rejected = RAT_ZERO,
                          .slots = order->plan->first_slots[SPACE_COUNT]};
    if (ending->slots > FIRST_SHOWN_SLOT / 2)
        halt_with(order->halt, HALT_UNSUPPORTED, (Span){0}, "the program has too many variables");
    PUSH(arena, ending->views, (View){.value = RAT_ZERO, .share = RAT_ONE});
    PUSH(arena, ending->views, (View){.value = RAT_ZERO, .share = RAT_ONE, .is_coarse = true});
    SizeVector all = {0};
    for (size_t row = 0; row < order->rows.count; row++) PUSH(arena, all, row);
    PUSH(arena, ending->groups, all);
    return ending;
}

static Machine run_with_margin(Arena *arena, const RunOrder *order, int64_t margin) {
    Runner runner = {
        {order, new_ending(arena, order), arena, arena_new(), arena_new(), .margin = margin},
        memory_zeroed(order->plan->first_slots[SPACE_COUNT], sizeof(bool))};
    Machine *machine = &runner.machine;
    Crowd *crowd = crowd_new(&machine->ending->pool);
    crowd_add(crowd, &(NoisyState){.weight = rat_of_int(weight_whole(arena, order->precision))});
    crowd = run_steps(&runner, crowd, order->steps);
    crowd = pass_over(machine, crowd, keep_only, &order->kept);
    for (const NoisyState *state = crowd->states.items;
         state < crowd->states.items + crowd->states.count; state++)
        PUSH(arena, machine->ending->states,
             (NoisyState){state->view, state->group, state->count,
                          arena_copy(arena, state->words, state->count, sizeof(Word)),
                          rat_keep(arena, state->weight)});
    bool can_widen = !order->precision.bits && margin < WIDEST_EXACT_MARGIN;
    for (size_t i = 0; order->precision.bits && machine->wants_margin && i < machine->laws.count;
         i++)
        can_widen |= machine->laws.items[i]->kind == EXPR_LAPLACE &&
                     margin < law_window(machine->laws.items[i]).high;
    if (machine->wants_margin && !can_widen && !order->precision.bits) give_up_exact_run(machine);
    machine->wants_margin &= can_widen;
    crowd_free(crowd);
    memory_free(runner.marks);
    arena_free(machine->own);
    arena_free(machine->scratch);
    return *machine;
}

const RunResult *run_noisily(Arena *arena, const RunOrder *order) {
    Machine machine = run_with_margin(arena, order, 0);
    for (int64_t margin = 1; machine.wants_margin; margin *= MARGIN_GROWTH)
        machine = run_with_margin(arena, order, margin);
    if (machine.doubt.source)
        halt_with(order->halt, HALT_UNSUPPORTED, machine.doubt, MAY_FAULT_UNSEEN);
    return machine.ending;
}

bool ending_read(const RunResult *ending, const NoisyState *state, size_t slot, Value *value) {
    for (size_t i = 0; i < state->count; i++)
        if (word_slot(state->words[i]) == slot) {
            *value = word_value(&ending->pool, state->words[i]);
            return true;
        }
    return false;
}
