// One run of a strategy, as deeds. At each turn it goes where most is to be won, and of picks that
// do equally well it takes those with the fewest lies.
#include "backend/explicit/game/guide.h"

#include "base/budget.h"

void add_sights(Arena *arena, Happenings *happenings, History history) {
    const size_t count = history.last ? history.last->depth + 1 : 0;
    Happening *sights = NEW_ARRAY(arena, Happening, count);
    for (const Trace *trace = history.last; trace; trace = trace->previous)
        sights[trace->depth] = (Happening){trace->step, trace->values};
    for (size_t i = 0; i < count; i++) PUSH(arena, *happenings, sights[i]);
}

static const Due *dues_on(const Board *board, Arena *arena, Happenings run) {
    return dues_of(arena, board->machine.halt->module, board->program, run);
}

static size_t count_lies(Happenings picks, const Due *dues) {
    size_t lies = 0;
    for (size_t i = 0; i < picks.count; i++)
        lies += dues[i].is_known && !rat_equal(dues[i].value, picks.items[i].values[0]);
    return lies;
}

// Adds the picks to the run, and returns the option that makes them.
static size_t add_picks(const Guide *guide, Arena *arena, Happenings *run, size_t position,
                        size_t option) {
    const Board *board = guide->board;
    const size_t first = run->count, options = board_option_count(board, position);
    Happenings picks = board_picks(board, arena, position, option);
    for (size_t i = 0; i < picks.count; i++) PUSH(arena, *run, picks.items[i]);
    if (!picks.count || !guide->is_as_good) return option;
    const Due *dues = dues_on(board, arena, *run) + first;
    for (size_t other = 0; other < options && count_lies(picks, dues); other++) {
        budget_tick(1);
        if (!guide->is_as_good(guide, position, option, other)) continue;
        const Happenings rival = board_picks(board, arena, position, other);
        if (count_lies(rival, dues) >= count_lies(picks, dues)) continue;
        picks = rival;
        option = other;
    }
    for (size_t i = 0; i < picks.count; i++) run->items[first + i] = picks.items[i];
    return option;
}

static Advice likeliest(Advices advices) {
    Advice best = advices.items[0];
    for (size_t i = 1; i < advices.count; i++)
        if (rat_compare(advices.items[i].probability, best.probability) > 0)
            best = advices.items[i];
    return best;
}

// Of equals it takes the last, since the first is mostly a run of zeros.
static Arrival best_arrival(const Guide *guide, Arena *arena, Memory memory, Arrivals arrivals) {
    Arrival best = arrivals.items[0];
    Rat most = RAT_ZERO;
    for (size_t i = 0; i < arrivals.count; i++) {
        const Arrival arrival = arrivals.items[i];
        const Rat worth = rat_mul(arena, arrival.probability,
                                  guide->worth(guide, arena, memory, arrival.position));
        if (rat_compare(worth, most) < 0) continue;
        best = arrival;
        most = worth;
    }
    return best;
}

void tell_best_run(const Guide *guide, Memory memory, Exploit *exploit) {
    Board *board = guide->board;
    Halt *halt = board->machine.halt;
    Arena *arena = arena_new();
    Happenings run = {0};
    size_t position = OPENING;
    while (!board_is_over(board, position)) {
        const Advices advices = guide->advise(guide, arena, memory, position);
        assert(advices.count);
        const Advice advice = likeliest(advices);
        exploit->is_mixed |= advices.count > 1;
        memory = advice.memory;
        const size_t option = add_picks(guide, arena, &run, position, advice.option);
        const Arrival arrival =
            best_arrival(guide, arena, memory, board_play(board, arena, position, option, true));
        add_sights(arena, &run, arrival.history);
        position = arrival.position;
    }
    const Due *dues = dues_on(board, arena, run);
    for (size_t i = 0; i < run.count; i++) {
        const Happening happening = run.items[i];
        PUSH(halt->arena, exploit->deeds,
             happening.step->stmt->is_pick
                 ? describe_pick(halt, board->machine.frame->observer, happening.step->stmt,
                                 *happening.values, dues[i])
                 : (Deed){DEED_SEES, describe_sight(halt, happening)});
    }
    if (guide->bet) exploit->endings = guide->bet(guide, halt->arena, memory, position);
    arena_free(arena);
}
