// One pass over a crowd. States that need a draw listed wait until the end. Those that differ only
// in its range are then listed in one sweep, which adds up the weights that cover each value. So
// the greatest of several draws costs the width of the window, and not its square.
#include "backend/noise/run/machine.h"
#include "base/budget.h"

typedef struct {
    Range range;
    Weight weight;
} Cover;

typedef struct {
    VECTOR(Cover) covers;
} Sweep;

// The states have the draw's range left out. Its number is in their last word.
typedef struct {
    Crowd *states;
    VECTOR(Sweep) sweeps;
} Waiting;

static void put_off(Machine *machine, Waiting *waiting) {
    const size_t number = machine->to_list - 1;
    const Draw draw = machine->held.items[number];
    Arena *arena = waiting->states->arena;
    machine->outcomes.count = 0;
    start_path(machine);
    machine->draws.items[number].draw.range = WHOLE_LINE;
    end_path(machine, (Dying){0});
    NoisyState key = machine->outcomes.items[0];
    Word *words = NEW_ARRAY(machine->scratch, Word, key.count + 1);
    for (size_t i = 0; i < key.count; i++) words[i] = key.words[i];
    words[key.count++] = 2 * number;
    key.words = words;
    key.weight = RAT_ONE;
    const size_t at = crowd_add(waiting->states, &key);
    while (waiting->sweeps.count <= at) PUSH(arena, waiting->sweeps, (Sweep){0});
    PUSH(arena, waiting->sweeps.items[at].covers,
         (Cover){draw.range, rat_keep(arena, machine->state->weight)});
}

static void add_outcomes(Machine *machine, Crowd *into) {
    for (size_t i = 0; i < machine->outcomes.count; i++)
        crowd_add(into, &machine->outcomes.items[i]);
    machine->outcomes.count = 0;
}

static void add_listed(Machine *machine, size_t number, Cover cover, Crowd *into) {
    if (cover.range.low > cover.range.high) return;
    start_path(machine);
    machine->weight = cover.weight;
    machine->draws.items[number].draw.range = cover.range;
    machine->draws.items[number].is_blurred = true;
    end_path(machine, (Dying){0});
    add_outcomes(machine, into);
}

static void sweep_draw(Machine *machine, NoisyState state, const Sweep *sweep, Crowd *into) {
    const size_t number = state.words[--state.count] / 2;
    machine_load(machine, &state);
    Arena *arena = machine->scratch;
    Range hull = {ENDLESS, -ENDLESS};
    const Cover *covers = sweep->covers.items, *end = covers + sweep->covers.count;
    for (const Cover *cover = covers; cover < end; cover++) {
        if (cover->range.low < hull.low) hull.low = cover->range.low;
        if (cover->range.high > hull.high) hull.high = cover->range.high;
    }
    const Range reach = law_window(machine->held.items[number].law),
                window = range_meet(hull, reach);
    add_listed(machine, number,
               (Cover){range_meet(hull, (Range){-ENDLESS, reach.low - 1}), RAT_ZERO}, into);
    add_listed(machine, number,
               (Cover){range_meet(hull, (Range){reach.high + 1, ENDLESS}), RAT_ZERO}, into);
    if (window.low > window.high) return;
    const size_t width = (size_t)(window.high - window.low) + 1;
    budget_reserve(width * sizeof(NoisyState));
    Rat *changes = rat_zeros(arena, width + 1), weight = RAT_ZERO;
    int64_t *arrivals = NEW_ARRAY(arena, int64_t, width + 1), present = 0;
    for (const Cover *cover = covers; cover < end; cover++) {
        const Range part = range_meet(cover->range, window);
        if (part.low > part.high) continue;
        const int64_t first = part.low - window.low, past = part.high + 1 - window.low;
        changes[first] = rat_add(arena, changes[first], cover->weight);
        changes[past] = rat_sub(arena, changes[past], cover->weight);
        arrivals[first]++, arrivals[past]--;
    }
    for (int64_t z = window.low; z <= window.high; z++) {
        weight = rat_add(arena, weight, changes[z - window.low]);
        present += arrivals[z - window.low];
        if (present) add_listed(machine, number, (Cover){{z, z}, weight}, into);
    }
}

static void follow_paths(Machine *machine, const NoisyState *state, Task *task,
                         const void *context) {
    machine_load(machine, state);
    do {
        start_path(machine);
        task(machine, context);
    } while (!machine->to_list && next_path(&machine->trail));
}

Crowd *pass_over(Machine *machine, Crowd *crowd, Task *task, const void *context) {
    Pool *pool = &machine->ending->pool;
    Crowd *result = crowd_new(pool);
    machine->passes++;
    while (crowd->states.count) {
        Waiting waiting = {crowd_new(pool)};
        for (size_t i = 0; i < crowd->states.count; i++) {
            follow_paths(machine, &crowd->states.items[i], task, context);
            if (machine->to_list)
                put_off(machine, &waiting);
            else
                add_outcomes(machine, result);
        }
        crowd_free(crowd);
        crowd = crowd_new(pool);
        for (size_t i = 0; i < waiting.sweeps.count; i++)
            sweep_draw(machine, waiting.states->states.items[i], &waiting.sweeps.items[i], crowd);
        crowd_free(waiting.states);
    }
    crowd_free(crowd);
    return result;
}
