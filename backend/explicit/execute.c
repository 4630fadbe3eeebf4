// Control flow. Each function consumes the hyper that it is given.
#include "backend/explicit/apply.h"

#include "base/budget.h"
#include "base/limits.h"

// Copies the smaller into the larger.
static Hyper *unite(Hyper *a, Hyper *b) {
    Hyper *larger = a->entry_count >= b->entry_count ? a : b, *smaller = larger == a ? b : a;
    hyper_add_all(larger, smaller);
    hyper_free(smaller);
    return larger;
}

Hyper *summed(Hyper *hyper) {
    if (hyper->fractions.count < 2) return hyper;
    Hyper *sum = hyper_new(hyper->words);
    hyper_add_sum(sum, hyper, NO_HISTORY);
    hyper_free(hyper);
    return sum;
}

static Hyper *run_branch(Machine *machine, const Step *step, Hyper *hyper) {
    const size_t arms = step->stmt->arm_count;
    Exit *exits = memory_alloc(arms, sizeof *exits);
    for (size_t i = 0; i < arms; i++)
        exits[i] = (Exit){step->routes[i].dying, hyper_new(hyper->words)};
    apply_step(machine, step, hyper, exits, arms);
    hyper_free(hyper);
    Hyper *result = run_steps(machine, step->routes[0].steps, exits[0].hyper);
    for (size_t i = 1; i < arms; i++)
        result = unite(result, run_steps(machine, step->routes[i].steps, exits[i].hyper));
    memory_free(exits);
    return result;
}

Hyper *run_round(Machine *machine, const Step *loop, Hyper *hyper, Hyper *done) {
    const Exit exits[] = {{loop->dying, done}, {loop->routes[0].dying, hyper_new(hyper->words)}};
    apply_step(machine, loop, hyper, exits, COUNT_OF(exits));
    hyper_free(hyper);
    if (machine->rounds && !loop->in_prior) {
        *machine->rounds =
            rat_keep(machine->arena, rat_add(machine->scratch, *machine->rounds,
                                             hyper_mass(machine->scratch, exits[1].hyper)));
        arena_reset(machine->scratch);
    }
    return run_steps(machine, loop->routes[0].steps, exits[1].hyper);
}

static Hyper *run_compound(Machine *machine, const Step *step, Hyper *hyper) {
    return (step->kind == STEP_LOOP ? run_loop : run_branch)(machine, step, hyper);
}

// No one sees which way it went, so what each fraction splits into is added up again.
static Hyper *run_unseen(Machine *machine, const Step *step, Hyper *hyper) {
    Hyper *result = hyper_new(hyper->words);
    for (size_t i = 0; i < hyper->fractions.count; i++) {
        Hyper *single = hyper_new(hyper->words);
        hyper_add(single, &hyper->fractions.items[i]);
        single = run_compound(machine, step, single);
        hyper_add_sum(result, single, hyper->fractions.items[i].history);
        hyper_free(single);
    }
    hyper_free(hyper);
    return result;
}

static void normalise(Machine *machine, const Step *assumption, Hyper *hyper) {
    if (!hyper->fractions.count && !machine->endless)
        halt_without_initial_state(machine->halt, assumption->stmt);
    const Rat total = hyper_mass(hyper->arena, hyper);
    for (size_t i = 0; i < hyper->fractions.count; i++)
        hyper->fractions.items[i].scale =
            rat_div(hyper->arena, hyper->fractions.items[i].scale, total);
}

static Hyper *run_simple(Machine *machine, const Step *step, Hyper *hyper) {
    const Exit exits[] = {{step->dying, NULL}, {step->dying, hyper_new(hyper->words)}};
    const bool filters = step->kind == STEP_ASSUME;
    apply_step(machine, step, hyper, filters ? exits : exits + 1, filters ? 2 : 1);
    hyper_free(hyper);
    if (filters) normalise(machine, step, exits[1].hyper);
    return exits[1].hyper;
}

static Hyper *run_step(Machine *machine, const Step *step, Hyper *hyper) {
    switch (step->kind) {
    case STEP_BRANCH:
    case STEP_LOOP: return (step->unseen ? run_unseen : run_compound)(machine, step, hyper);
    case STEP_DRAW:
    case STEP_OBSERVE:
    case STEP_EVALUATE:
    case STEP_ASSUME: break;
    }
    return run_simple(machine, step, hyper);
}

Hyper *run_steps(Machine *machine, Steps steps, Hyper *hyper) {
    for (size_t i = 0; i < steps.count && hyper->fractions.count; i++) {
        const Step *step = steps.items[i];
        hyper = run_step(machine, step, hyper);
        if (machine->witnessed && !step->in_prior) hyper = summed(hyper);
    }
    return hyper;
}

// Every initial state is in the final hyper, so some runs are known in advance not to fit.
void reserve_for_initial_states(Arena *arena, const Frame *frame) {
    Int bytes = int_of(2 * sizeof(uint64_t));
    for (size_t i = 0; i < frame->kept.count && !frame->assuming && !frame->given; i++) {
        if (!kept_initial(&frame->kept.items[i])) continue;
        bytes = int_mul(arena, bytes, frame->kept.items[i].cell->domain->size);
        if (!int_below(bytes, budget_bytes_left())) budget_stop(STOP_MEMORY);
    }
}

Hyper *machine_start(Machine *machine, const Plan *plan) {
    machine->arena = arena_new();
    machine->scratch = arena_new();
    machine->plan = plan;
    machine->frame = plan->frame;
    machine->layout = layout_for_plan(machine->arena, plan);
    machine->records.words = machine->layout.words;
    Hyper *hyper = hyper_new(machine->layout.words);
    uint64_t *record = records_extend(&machine->records, 1);
    for (size_t i = 0; i <= hyper->words; i++) record[i] = 0;
    record[hyper->words + 1] = weight_word(INT_ONE);
    hyper_add_records(hyper, machine->scratch, &machine->records, RAT_ONE, NO_HISTORY);
    return hyper;
}

static Hyper *run_plan(Machine machine, const Plan *plan) {
    Hyper *hyper = run_steps(&machine, plan->steps, machine_start(&machine, plan));
    if (machine.endless) halt_on_endless_loop(machine.halt, machine.endless, machine.stuck);
    const size_t final_words = layout_for_frame(machine.arena, plan->frame).words;
    if (final_words != hyper->words) {
        Hyper *narrowed = hyper_project(hyper, NULL, final_words);
        hyper_free(hyper);
        hyper = narrowed;
    }
    if (machine.rounds) *machine.rounds = rat_keep(hyper->arena, *machine.rounds);
    records_free(&machine.records);
    arena_free(machine.scratch);
    arena_free(machine.arena);
    return hyper;
}

static Hyper *run_program(Machine machine, const Frame *frame, const Program *program) {
    Arena *arena = machine.traces ? machine.traces : arena_new();
    reserve_for_initial_states(arena, frame);
    const Plan plan = plan_program(arena, frame, program);
    machine.horizon = program->horizon;
    machine.shows_tails = program->shows_tails;
    Hyper *hyper = run_plan(machine, arena_copy(arena, &plan, 1, sizeof plan));
    if (!machine.traces) arena_free(arena);
    return hyper;
}

Hyper *execute(Halt *halt, const Frame *frame, const Program *program, Arena *traces) {
    return run_program((Machine){halt, .traces = traces}, frame, program);
}

Hyper *execute_after(Halt *halt, const Frame *frame, const Program *program, const Trace *prefix) {
    return run_program((Machine){halt, .traces = arena_new(), .prefix = prefix}, frame, program);
}

Rat mean_rounds(Halt *halt, const Frame *frame, const Program *program) {
    Rat rounds = RAT_ZERO;
    run_program((Machine){halt, .rounds = &rounds}, frame, program);
    return rounds;
}

Hyper *execute_given(Halt *halt, const Plan *plan, const Traces *witnessed) {
    return run_plan((Machine){halt, .witnessed = witnessed}, plan);
}
