// An exact run is tried first, and one in fixed point only if that is impossible or too dear.
#include "backend/noise/outputs.h"

enum { WORK_TO_FILL_MEMORY = 1 << 26 };

static bool is_patient(const Question *question) {
    return question->prefers_exact && !question->encloser;
}

// A patient attempt goes well beyond what listing all states could do in minutes.
Patience patience_for(const Question *question) {
    if (!question->precision) return (Patience){0};
    return is_patient(question) ? (Patience){(uint64_t)1 << 32, (size_t)1 << 25}
                                : (Patience){(uint64_t)1 << 24, (size_t)1 << 21};
}

bool try_exactly(const Question *question, void (*work)(void *), void *argument) {
    const Halt before = *question->halt;
    const uint64_t started = budget_work_done();
    const Stop stop = budget_run((Bounds){.work = patience_for(question).work}, work, argument);
    // If it has seen at once that its own way would not fit, another engine's still may.
    const bool is_full =
        stop == STOP_MEMORY &&
        (!is_patient(question) || budget_work_done() - started > WORK_TO_FILL_MEMORY);
    const bool may_enclose = stop == STOP_GAVE_UP ? question->halt->kind == HALT_TRY_ANOTHER_WAY
                                                  : stop == STOP_WORK || is_full;
    if (!stop) return true;
    if (!may_enclose || !question->precision) budget_stop(stop);
    *question->halt = before;
    budget_tick(0); // it may have been an outer bound that was passed
    return false;
}

typedef struct {
    Arena *arena;
    RunOrder order;
    const RunResult *ending;
} Attempt;

static void run_attempt(void *context) {
    Attempt *attempt = context;
    attempt->ending = run_noisily(attempt->arena, &attempt->order);
}

const RunResult *run_closely(const Question *question, RunOrder order, bool *is_inexact) {
    Attempt attempt = {arena_new(), order};
    attempt.order.precision = (Precision){.exact_size = patience_for(question).size};
    if (!*is_inexact && try_exactly(question, run_attempt, &attempt)) return attempt.ending;
    *is_inexact = true;
    arena_reset(attempt.arena);
    const size_t tail_bits = question->precision;
    order.precision = (Precision){
        3 * tail_bits / 2 <= WIDEST_SMALL_WEIGHT ? WIDEST_SMALL_WEIGHT : 2 * tail_bits, tail_bits};
    return run_noisily(attempt.arena, &order);
}

static int order_by_view(const void *left, const void *right) {
    const uint32_t a = (*(const NoisyState *const *)left)->view,
                   b = (*(const NoisyState *const *)right)->view;
    return (a > b) - (a < b);
}

OutputRow *outputs_of(Arena *arena, const RunResult *ending) {
    const size_t count = ending->groups.items[0].count;
    OutputRow *rows = NEW_ARRAY(arena, OutputRow, count);
    for (size_t r = 0; r < count; r++)
        rows[r].lost = rat_of_int(weight_whole(arena, ending->precision));
    const NoisyState **states = NEW_ARRAY(arena, const NoisyState *, ending->states.count);
    for (size_t i = 0; i < ending->states.count; i++) states[i] = &ending->states.items[i];
    sort_items(states, ending->states.count, sizeof(NoisyState *), order_by_view);
    for (size_t i = 0; i < ending->states.count; i++) {
        const SizeVector group = ending->groups.items[states[i]->group];
        budget_tick(4 * group.count);
        for (size_t g = 0; g < group.count; g++) {
            OutputRow *row = &rows[group.items[g]];
            row->has_stray |= states[i]->view == STRAY_VIEW;
            if (states[i]->view == STRAY_VIEW) continue;
            if (!row->outputs.count ||
                row->outputs.items[row->outputs.count - 1].view != states[i]->view)
                PUSH(arena, row->outputs, (Output){states[i]->view, RAT_ZERO});
            Weight *weight = &row->outputs.items[row->outputs.count - 1].weight;
            *weight = rat_add(arena, *weight, states[i]->weight);
            row->lost = rat_sub(arena, row->lost, states[i]->weight);
        }
    }
    return rows;
}
