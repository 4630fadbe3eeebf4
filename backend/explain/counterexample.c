// What the engines share in building a counterexample: its starts, its events and its prizes.
#include "backend/explain/counterexample.h"

enum { VALUES_SHOWN = 6, CELLS_KEPT = 64 };

const Counterexample *counterexample_keep(const Halt *halt, Counterexample example) {
    return arena_copy(halt->arena, &example, 1, sizeof example);
}

State state_keep(Arena *arena, State state) {
    State copy = {0};
    for (size_t i = 0; i < state.count; i++)
        PUSH(arena, copy, (Setting){state.items[i].cell, rat_keep(arena, state.items[i].value)});
    return copy;
}

Starts starts_keep(Arena *arena, Starts starts) {
    Starts copy = {0};
    for (size_t i = 0; i < starts.count; i++)
        PUSH(arena, copy,
             (Start){state_keep(arena, starts.items[i].state),
                     rat_keep(arena, starts.items[i].probability)});
    return copy;
}

static bool same_values(State a, State b) {
    for (size_t i = 0; i < a.count; i++)
        if (!rat_equal(a.items[i].value, b.items[i].value)) return false;
    return true;
}

size_t starts_add(Arena *arena, Starts *starts, State state) {
    for (size_t i = 0; i < starts->count; i++)
        if (same_values(starts->items[i].state, state)) return i;
    PUSH(arena, *starts, (Start){state_keep(arena, state), RAT_ONE});
    for (size_t i = 0; i < starts->count; i++)
        starts->items[i].probability.den = int_of_size(starts->count);
    return starts->count - 1;
}

CellVector initial_cells(Arena *arena, const Frame *frame, CellVector *holders) {
    CellVector cells = {0};
    for (size_t i = 0; i < frame->kept.count; i++) {
        const Kept *kept = &frame->kept.items[i];
        if (!kept_initial(kept)) continue;
        PUSH(arena, cells, kept->cell);
        PUSH(arena, *holders, kept_initial(kept));
    }
    return cells;
}

// What is drawn into a variable shows as it would if it were revealed.
static size_t lexicon_drawn(const Stmt *stmt, const Cell *cell) {
    for (size_t i = 0; stmt->targets && i < stmt->count; i++)
        if (stmt->targets[i]->kind == EXPR_CELL && stmt->targets[i]->cell == cell)
            return stmt->values[i]->lexicon;
    return 0;
}

const char *net_label(Arena *arena, const Cell *cell) {
    return cell->cycle ? string_format(arena, "%s@%u", cell->name, cell->cycle) : cell->name;
}

static const char *describe_values(Halt *halt, const Step *step, const Rat *values) {
    Arena *arena = halt->arena;
    const Stmt *stmt = step->stmt;
    const size_t count = step->seen.count ? step->seen.count : stmt->count;
    Text text = {.arena = arena};
    for (size_t i = 0; i < count && i < VALUES_SHOWN; i++) {
        const Cell *cell = step->seen.count ? step->seen.items[i] : NULL;
        const char *value =
            shown_value(arena, halt->module, cell ? cell->domain->sort : stmt->values[i]->sort,
                        cell ? lexicon_drawn(stmt, cell) : stmt->values[i]->lexicon, values[i]);
        if (stmt->wire && stmt->values[i]->kind == EXPR_CELL && stmt->values[i]->cell->cycle)
            cell = stmt->values[i]->cell;
        text_join(&text, ", ",
                  cell ? string_format(arena, "%s = %s", net_label(arena, cell), value) : value);
    }
    if (count > VALUES_SHOWN) text_printf(&text, " and %zu more", count - VALUES_SHOWN);
    return step->seen.count ? text_string(&text)
                            : string_format(arena, "shows %s", text_string(&text));
}

// A plan's own cells do not outlive it.
static CellVector module_cells(Arena *arena, CellVector cells) {
    CellVector copies = {0};
    for (size_t i = 0; i < cells.count && i < CELLS_KEPT; i++)
        PUSH(arena, copies, arena_copy(arena, cells.items[i], 1, sizeof(Cell)));
    return copies;
}

size_t performer_of(Arena *scratch, const Stmt *stmt, CellVector shows) {
    if (stmt->by) return stmt->by - 1U;
    const CellVector reads = cells_read_by(scratch, stmt);
    const Cell *private = first_private(reads) ? first_private(reads) : first_private(shows);
    size_t performer = NO_AGENT;
    for (size_t i = 0; private && i < private->watchers.count; i++) {
        const size_t agent = private->watchers.agents[i];
        if (!agent_sees_all(agent, reads)) continue;
        if (agent_sees_all(agent, shows)) return agent;
        if (performer == NO_AGENT) performer = agent;
    }
    return performer;
}

const char *arm_taken(const Stmt *stmt, Rat value) {
    if (stmt->kind != STMT_LOOP) return stmt->arms[int_small(value.num)].label;
    return rat_is_zero(value) ? "the loop ends" : stmt->arms[0].label;
}

Event describe_event(Halt *halt, const Step *step, const Rat *values, Rat belief) {
    const Stmt *stmt = step->stmt;
    Event event = {step->in_prior ? (Span){0} : stmt->span, stmt->call, NULL,
                   rat_keep(halt->arena, belief)};
    event.performer = step->in_prior ? NO_AGENT : performer_of(halt->arena, stmt, step->seen);
    event.is_test = step->kind == STEP_LOOP;
    event.is_round = event.is_test && !rat_is_zero(values[0]);
    event.shows = module_cells(halt->arena, step->seen);
    switch (step->kind) {
    case STEP_BRANCH:
    case STEP_LOOP: event.text = arm_taken(stmt, values[0]); break;
    case STEP_DRAW:
    case STEP_OBSERVE:
    case STEP_EVALUATE:
    case STEP_ASSUME: event.text = describe_values(halt, step, values); break;
    }
    return event;
}

// A visible variable is first read where it is first needed, but it was seen before the run.
const char *events_label(Halt *halt, Arena *scratch, Events events, size_t count) {
    Text start = {.arena = scratch}, label = {.arena = scratch};
    for (size_t i = 0; i < count && i < EVENTS_IN_A_LABEL; i++) {
        const Event event = events.items[i];
        if (event.span.source)
            text_join(&label, "; ",
                      string_format(scratch, "%s: %s",
                                    line_name(scratch, halt->module->source,
                                              user_place(event.span, event.call)),
                                    event.text));
        else
            text_join(&start, ", ", event.text);
    }
    if (count > EVENTS_IN_A_LABEL)
        text_join(&label, "; ", string_format(scratch, "and %zu more", count - EVENTS_IN_A_LABEL));
    if (start.length)
        return string_format(halt->arena, "at the start: %s%s%s", text_string(&start),
                             label.length ? "; " : "", text_string(&label));
    return string_copy(halt->arena, count ? text_string(&label) : "nothing");
}

void choose_culprit(Arena *arena, Counterexample *example, Rat before) {
    Rat most = RAT_ZERO;
    example->culprit = example->events.count ? example->events.count - 1 : 0;
    for (size_t i = 0; i < example->events.count; i++) {
        const Rat after = example->events.items[i].belief;
        const Rat change = rat_sub(arena, rat_max(before, after), rat_min(before, after));
        if (rat_compare(change, most) > 0) {
            most = change;
            example->culprit = i;
        }
        before = after;
    }
}

void drop_events(Counterexample *example, const bool *dropped) {
    size_t kept = 0, culprit = SIZE_MAX;
    for (size_t i = 0; i < example->events.count; i++) {
        if (dropped[i]) continue;
        if (i == example->culprit) culprit = kept;
        example->events.items[kept++] = example->events.items[i];
    }
    example->idle_events = example->events.count - kept;
    example->events.count = kept;
    example->culprit = culprit != SIZE_MAX ? culprit : kept ? kept - 1 : 0;
}

void set_pair_prizes(Arena *arena, Counterexample *example, Rat first, Rat second) {
    const Rat odds = rat_keep(arena, rat_div(arena, first, second));
    example->guess_count = 2;
    example->prizes = NEW_ARRAY(arena, Int, 4);
    example->prizes[0] = odds.den;
    example->prizes[3] = odds.num;
    example->top_prize = int_compare(odds.num, odds.den) > 0 ? odds.num : odds.den;
}
