// Choosing the simplest story: a functional difference, two starts, two final states, or a game.
#include <string.h>

#include "backend/explain/simplify.h"
#include "backend/explicit/replay.h"

static bool tell_starts_apart(Replay *replay) {
    const Cell *start = replay->frame->start;
    if (!start || replay->example.starts.count != 2) return false;
    const uint64_t *mask = layout_mask(replay->arena, &replay->layout, (CellVector){&start, 1, 1});
    const Pattern pair[] = {{mask, NEW_ARRAY(replay->arena, uint64_t, replay->layout.words)},
                            {mask, mask}};
    return tell_pair_apart(replay, pair);
}

static bool tell_states_apart(Replay *replay, const Gain *gain, const uint64_t *whole_key) {
    return gain->state_count == 2 &&
           tell_pair_apart(replay,
                           (Pattern[]){{whole_key, gain->states[0]}, {whole_key, gain->states[1]}});
}

static void tell(Replay *replay, const Decision *decision) {
    const size_t bytes = replay->layout.words * sizeof(uint64_t);
    const uint64_t *whole_key = memset(arena_alloc(replay->arena, 1, bytes), 0xff, bytes);
    Gain gain = decision->certificate.gain;
    if (decision->last == ROUTE_FUNCTIONAL) {
        tell_functional(replay, (Pattern){whole_key, gain.states[0]});
        return;
    }
    if (tell_starts_apart(replay)) return;
    if (!find_twins(replay->arena, replay->safer, replay->leakier, &gain))
        gain = simplify_gain(replay->arena, replay->safer, replay->leakier, &gain);
    if (!tell_states_apart(replay, &gain, whole_key)) tell_gain(replay, &gain, whole_key);
}

static const Hyper *run_for(const Failure *failure, Halt *halt, const Frame *frame,
                            const Program *program, Arena *traces) {
    const Hyper *hyper = execute(halt, frame, program, traces);
    if (!failure->functional_only) return hyper;
    Hyper *sum = hyper_new(hyper->words);
    hyper_add_sum(sum, hyper, NO_HISTORY);
    return sum;
}

// A final value is worth showing only if a program could have changed it.
static void drop_unchanged(Counterexample *example, const Frame *frame) {
    CellSet assigned = {.arena = arena_new()};
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].assigned) cell_set_add(&assigned, frame->kept.items[i].cell);
    for (size_t k = 0; k < example->cases.count; k++) {
        State *final = &example->cases.items[k].final;
        size_t count = 0;
        for (size_t i = 0; i < final->count; i++)
            if (cell_set_has(&assigned, final->items[i].cell))
                final->items[count++] = final->items[i];
        final->count = count;
    }
}

Counterexample explain_at(Halt *halt, const Failure *failure, Starts starts, bool remember) {
    Arena *arena = arena_new();
    const Frame frame =
        starts.count ? frame_at_starts(arena, failure->frame, starts, remember) : *failure->frame;
    Replay replay = {arena,        halt, &frame, failure->leakier, layout_for_frame(arena, &frame),
                     .safer = NULL};
    replay.safer = run_for(failure, halt, &frame, failure->safer, NULL);
    replay.leakier = run_for(failure, halt, &frame, failure->leakier, arena);
    replay.example = (Counterexample){.reversed = failure->reversed,
                                      .replayed = true,
                                      .starts = starts_keep(halt->arena, starts),
                                      .cases_by_start = frame.start != NULL};
    const Decision decision =
        refine_checked(arena, halt, replay.safer, replay.leakier, EFFORT_FULL);
    if (decision.certificate.refines)
        halt_with(halt, HALT_INTERNAL, (Span){0},
                  "a counterexample did not hold up when it was run again");
    tell(&replay, &decision);
    if (frame.start) drop_unchanged(&replay.example, failure->frame);
    return replay.example;
}

// Two initial states that only the leakier program tells apart; otherwise the solver's gain.
static Gain simplest_gain(Arena *arena, const uint64_t *initial_mask, const Hyper *safer,
                          const Hyper *leakier, const Decision *decision) {
    Gain gain = decision->certificate.gain;
    if (decision->last == ROUTE_FUNCTIONAL ||
        find_twins(arena, hyper_project(safer, initial_mask, safer->words),
                   hyper_project(leakier, initial_mask, leakier->words), &gain) ||
        find_twins(arena, safer, leakier, &gain))
        return gain;
    return simplify_gain(arena, safer, leakier, &gain);
}

// A gain is worth nothing outside its own states, so it still separates from just their starts.
Counterexample explain_failure(Halt *halt, const Failure *failure, const Hyper *safer,
                               const Hyper *leakier, const Decision *decision) {
    Starts starts = {0};
    if (!failure->frame->every_prior) return explain_at(halt, failure, starts, false);
    Arena *arena = arena_new();
    const Layout layout = layout_for_frame(arena, failure->frame);
    CellVector holders = {0};
    const CellVector cells = initial_cells(arena, failure->frame, &holders);
    const Gain gain =
        simplest_gain(arena, layout_mask(arena, &layout, holders), safer, leakier, decision);
    for (size_t s = 0; s < gain.state_count; s++) {
        const State state = layout_state(arena, &layout, holders, gain.states[s]);
        for (size_t i = 0; i < state.count; i++) state.items[i].cell = cells.items[i];
        starts_add(arena, &starts, state);
    }
    return explain_at(halt, failure, starts, true);
}
