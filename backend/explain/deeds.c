// What a cheat sees and picks in one run, in words.
#include <string.h>

#include "backend/explain/exploit.h"

enum { WIDEST_EXPRESSION = 40 };

Event describe_sight(Halt *halt, Happening sight) {
    const Step *step = sight.step;
    Event event = describe_event(halt, step, sight.values, RAT_ZERO);
    if (step->routes)
        event.text = string_format(halt->arena, "that %s", event.text);
    else if (!step->seen.count)
        event.text = string_format(halt->arena, "the value%s%s", plural(step->stmt->count),
                                   strchr(event.text, ' '));
    return event;
}

static size_t sender_of(Arena *arena, const Observer *cheat, const Stmt *pick) {
    const Stmt *step = pick->source;
    if (step && step->by) return step->by - 1U;
    const Cell *asked = pick->targets[0]->cell;
    const CellVector reads = step ? cells_read_by(arena, step) : (CellVector){&asked, 1, 1};
    for (size_t i = 0; i < cheat->count; i++)
        if (agent_sees_all(cheat->agents[i], reads)) return cheat->agents[i];
    return cheat->agents[0];
}

Deed describe_pick(Halt *halt, const Observer *cheat, const Stmt *pick, Rat value, Due due) {
    Arena *arena = halt->arena;
    const Cell *cell = pick->targets[0]->cell;
    const bool is_choice = pick->source && pick->source->is_choice;
    Deed deed = {!pick->source ? DEED_ANSWERS
                 : is_choice   ? DEED_DECIDES
                               : DEED_SENDS,
                 {pick->span, pick->call,
                  string_format(arena, is_choice ? "that '%s' is %s" : "%s = %s", cell->name,
                                setting_value(arena, halt->module, (Setting){cell, value})),
                  RAT_ZERO, .performer = sender_of(arena, cheat, pick)},
                 .is_lie = due.is_known && !rat_equal(due.value, value)};
    PUSH(arena, deed.event.shows, arena_copy(arena, cell, 1, sizeof *cell));
    if (deed.is_lie)
        deed.honest = setting_value(arena, halt->module, (Setting){cell, due.value});
    else if (!due.is_known && due.expr && !is_choice)
        deed.honest =
            string_format(arena, "'%s'", span_excerpt(arena, due.expr->span, WIDEST_EXPRESSION));
    return deed;
}
