// Tries seeds until the probes show the example's view, in a run that stops after the last probe.
// Both runs are then made in full from that seed.
#include "backend/explain/waves.h"

#include <string.h>

#include "base/bitset.h"
#include "base/budget.h"

enum { MOST_SEEDS = 1 << 14, WORK_FOR_SEEDS = 1 << 26 };

typedef struct {
    Halt halt; // with an arena for the one try
    Events wanted;
    size_t matches;
} Matcher;

static bool is_at(const Event *event, const Stmt *stmt) {
    return event->span.source && event->call == stmt->call &&
           span_contains(event->span, stmt->span);
}

// An event may have been left out of the example, as one that the leak does not need.
static void match_view(void *context, const Stmt *stmt, const Rat *values) {
    Matcher *matcher = context;
    if (!stmt->wire) return;
    const Event seen =
        describe_event(&matcher->halt, &(Step){STEP_OBSERVE, stmt}, values, RAT_ZERO);
    for (size_t i = 0; i < matcher->wanted.count; i++) {
        const Event *event = &matcher->wanted.items[i];
        if (!is_at(event, stmt) || strcmp(event->text, seen.text) != 0) continue;
        matcher->matches++;
        return;
    }
}

// The example also tells what the outsider sees, and that is not looked for.
static Events events_of_probes(Arena *arena, const Program *bench, Events events) {
    Events chosen = {0};
    for (size_t i = 0; i < events.count; i++) {
        size_t s = 0;
        while (s < bench->block.count &&
               !(bench->block.items[s]->wire && is_at(&events.items[i], bench->block.items[s])))
            s++;
        if (s < bench->block.count) PUSH(arena, chosen, events.items[i]);
    }
    return chosen;
}

static bool find_seed(const Halt *halt, JournalOrder order, Events wanted, uint64_t *seed) {
    Program prefix = *order.program;
    while (prefix.block.count && !prefix.block.items[prefix.block.count - 1]->wire &&
           !prefix.block.items[prefix.block.count - 1]->arms)
        prefix.block.count--;
    Matcher matcher = {{arena_new(), halt->module}, wanted};
    order.program = &prefix;
    order.watch = match_view;
    order.context = &matcher;
    const uint64_t deadline = budget_work_done() + WORK_FOR_SEEDS;
    for (; order.seed < MOST_SEEDS && budget_work_done() < deadline; order.seed++) {
        arena_reset(matcher.halt.arena);
        matcher.matches = 0;
        journal_write(matcher.halt.arena, &matcher.halt, &order, &(Journal){{0}});
        *seed = order.seed;
        if (matcher.matches >= wanted.count) return true;
    }
    *seed = 0;
    return false;
}

typedef struct {
    Arena *arena;
    Wave *wave;
} Recording;

static void record_cycle(void *context, const Stmt *stmt, const Rat *values) {
    const Recording *recording = context;
    if (!stmt->is_cycle || !stmt->cycle->number) return;
    const size_t nets = stmt->cycle->device->design->nets.count;
    uint64_t *levels = NEW_ARRAY(recording->arena, uint64_t, bitset_words(nets));
    for (size_t i = 0; i < nets; i++)
        if (rat_is_one(values[i])) bitset_add(levels, i);
    PUSH(recording->arena, *recording->wave, (Snapshot){stmt->cycle, levels});
}

static const Frame *frame_of_case(Arena *arena, const Frame *frame, const Counterexample *example,
                                  size_t which, State *state) {
    Start start = {.probability = RAT_ONE};
    if (example->cases_by_start)
        *state = start.state = example->starts.items[example->cases.items[which].start].state;
    const Starts starts = example->cases_by_start ? (Starts){&start, 1, 1} : example->starts;
    const Frame own = starts.count ? frame_at_starts(arena, frame, starts, false) : *frame;
    return arena_copy(arena, &own, 1, sizeof own);
}

const Waves *waves_of(Halt *halt, const Frame *frame, const Program *bench,
                      const Counterexample *example) {
    Arena *scratch = arena_new();
    Waves *waves = NEW(halt->arena, Waves);
    waves->count = example->cases.count > 1 ? 2 : 1;
    JournalOrder orders[2] = {{NULL}, {NULL}};
    for (size_t k = 0; k < waves->count; k++)
        orders[k] = (JournalOrder){frame_of_case(scratch, frame, example, k, &waves->starts[k]),
                                   bench, .fill = FILL_RANDOM};
    uint64_t seed = example->runs[1] ? example->runs[1]->seed : 0;
    const Events view = events_of_probes(scratch, bench, example->events);
    const bool has_view = example->story == STORY_PAIR && view.count &&
                          find_seed(halt, orders[example->favoured], view, &seed);
    waves->view_run = has_view ? example->favoured : SIZE_MAX;
    for (size_t k = 0; k < waves->count; k++) {
        Journal journal = {{0}};
        Recording recording = {halt->arena, &waves->runs[k]};
        orders[k].seed = seed;
        orders[k].watch = record_cycle;
        orders[k].context = &recording;
        journal_write(scratch, halt, &orders[k], &journal);
        if (!journal.has_end) return NULL;
    }
    return waves;
}
