// Labels the rows and columns of a refinement matrix with the observations that lead to them.
#include "backend/explicit/explain.h"

Traces traces_in_order(Arena *arena, History history) {
    const size_t count = history.last ? history.last->depth + 1 : 0;
    const Traces traces = {NEW_ARRAY(arena, const Trace *, count), count, count};
    for (const Trace *trace = history.last; trace; trace = trace->previous)
        traces.items[trace->depth] = trace;
    return traces;
}

const char *history_label(Halt *halt, Arena *scratch, History history) {
    Halt temporary = {.arena = scratch, .module = halt->module};
    const Traces traces = traces_in_order(scratch, history);
    Events events = {0};
    for (size_t i = 0; i < traces.count && i < EVENTS_IN_A_LABEL; i++)
        PUSH(scratch, events,
             describe_event(&temporary, traces.items[i]->step, traces.items[i]->values, RAT_ZERO));
    return events_label(halt, scratch, events, traces.count);
}

static StringVector labels_for(Halt *halt, const Hyper *hyper) {
    Arena *scratch = arena_new();
    StringVector labels = {0};
    for (size_t i = 0; i < hyper->fractions.count; i++) {
        PUSH(halt->arena, labels, history_label(halt, scratch, hyper->fractions.items[i].history));
        arena_reset(scratch);
    }
    arena_free(scratch);
    return labels;
}

Simulator describe_simulator(Halt *halt, const Hyper *spec, const Hyper *impl, Transfers matrix) {
    Simulator simulator = {labels_for(halt, spec), labels_for(halt, impl), {0}};
    for (size_t i = 0; i < matrix.count; i++)
        PUSH(halt->arena, simulator.matrix,
             (Transfer){matrix.items[i].to, matrix.items[i].from,
                        rat_keep(halt->arena, matrix.items[i].share)});
    return simulator;
}
