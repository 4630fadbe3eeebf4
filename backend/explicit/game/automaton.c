// A strategy as an automaton that reads one value at a time. A state is a place in the plan, her
// belief there and her memory, or lies part of the way through the values of one step.
#include "backend/explicit/game/guide.h"

#include "base/budget.h"
#include "sem/ir/encode.h"

enum { MOST_TRANSITIONS = 50000 };

typedef struct {
    size_t state;
    Place *place;
    Hyper *belief;
    Memory memory;
} Visit;

typedef struct {
    const Guide *guide;
    Arena *arena, *keep;
    Automaton *automaton;
    StringSet codes;   // of the states that may be reached in several ways
    SizeVector states; // for each of those
    VECTOR(Visit) open;
} Builder;

// What one step makes of a belief.
typedef struct {
    size_t exit;
    const Rat *values;
    Hyper *belief;
} Piece;

typedef struct {
    Arena *arena;
    size_t words, width;
    VECTOR(Piece) pieces;
} Splitter;

// The state with this code, and whether it is new.
static size_t state_for(Builder *builder, const Encoder *code, bool *is_new) {
    const size_t number =
        string_set_copy(builder->arena, &builder->codes, code->bytes.bytes, code->bytes.length);
    *is_new = number == builder->states.count;
    if (*is_new) PUSH(builder->arena, builder->states, builder->automaton->state_count++);
    return builder->states.items[number];
}

// Takes the belief.
static size_t state_at(Builder *builder, Place *place, Hyper *belief, Memory memory) {
    Encoder code = {.bytes.arena = belief->arena};
    const Fraction *fraction = belief->fractions.items;
    encode_number(&code, (uintptr_t)place);
    encode_number(&code, (uintptr_t)memory);
    for (size_t i = 0; i < fraction->count; i++) {
        for (size_t w = 0; w < belief->words; w++)
            encode_number(&code, entry_key(belief, fraction, i)[w]);
        encode_rat(&code, rat_of_int(entry_weight(belief, fraction, i)));
    }
    bool is_new = false;
    const size_t state = state_for(builder, &code, &is_new);
    if (is_new)
        PUSH(builder->arena, builder->open, (Visit){state, place, belief, memory});
    else
        hyper_free(belief);
    return state;
}

static void add_transition(Builder *builder, Transition transition) {
    transition.value = rat_keep(builder->keep, transition.value);
    transition.probability = rat_keep(builder->keep, transition.probability);
    PUSH(builder->keep, builder->automaton->transitions, transition);
}

// Observations that begin alike share their first states.
static void add_sight(Builder *builder, size_t from, const Step *step, const Rat *values,
                      size_t to) {
    const bool ends_brackets = step->kind == STEP_OBSERVE && step->seen.count;
    const Stmt *stmt = step->in_prior ? NULL : ends_brackets ? step->stmt->source : step->stmt;
    for (size_t i = 0; i < step_width(step); i++) {
        Encoder code = {.bytes.arena = builder->arena};
        encode_number(&code, 0);
        encode_number(&code, from);
        encode_rat(&code, values[i]);
        bool is_new = true;
        const size_t next = i + 1 == step_width(step) ? to : state_for(builder, &code, &is_new);
        if (is_new)
            add_transition(builder,
                           (Transition){stmt, step->seen.count ? step->seen.items[i] : NULL, i,
                                        from, next, values[i], RAT_ONE});
        from = next;
    }
}

static void keep_piece(void *context, size_t exit, const Rat *values, const Fraction *piece) {
    Splitter *splitter = context;
    Rat *kept = rat_zeros(splitter->arena, splitter->width);
    for (size_t i = 0; i < splitter->width; i++) kept[i] = rat_keep(splitter->arena, values[i]);
    Hyper *belief = hyper_new(splitter->words);
    hyper_add(belief, piece);
    PUSH(splitter->arena, splitter->pieces, (Piece){exit, kept, belief});
}

// The first exit of a loop or an assumption is for a test that fails.
static Splitter split_belief(Builder *builder, const Step *step, Hyper *belief) {
    Machine *machine = &builder->guide->board->machine;
    const bool is_test = step->kind == STEP_LOOP || step->kind == STEP_ASSUME;
    const size_t count = is_test ? 2 : step->routes ? step->stmt->arm_count : 1;
    Splitter splitter = {builder->arena, belief->words, step_width(step)};
    Exit *exits = NEW_ARRAY(builder->arena, Exit, count);
    for (size_t i = 0; i < count; i++)
        exits[i].dying =
            step->routes && i >= is_test ? step->routes[i - is_test].dying : step->dying;
    machine->listener = keep_piece;
    machine->context = &splitter;
    apply_step(machine, step, belief, exits, count);
    machine->listener = NULL;
    hyper_free(belief);
    return splitter;
}

static void visit_sight(Builder *builder, Visit visit) {
    const Step *step = visit.place->step;
    const bool is_loop = step->kind == STEP_LOOP;
    const Splitter split = split_belief(builder, step, visit.belief);
    for (size_t i = 0; i < split.pieces.count; i++) {
        const Piece piece = split.pieces.items[i];
        Place *next = step->routes && piece.exit >= is_loop
                          ? visit.place->arms[piece.exit - is_loop]
                          : visit.place->next;
        add_sight(builder, visit.state, step, piece.values,
                  state_at(builder, next, piece.belief, visit.memory));
    }
}

static void visit_picks(Builder *builder, Visit visit, size_t position) {
    const Guide *guide = builder->guide;
    const Advices advices = guide->advise(guide, builder->arena, visit.memory, position);
    for (size_t a = 0; a < advices.count; a++) {
        const Advice advice = advices.items[a];
        const Happenings picks = board_picks(guide->board, builder->arena, position, advice.option);
        Place *next = NULL;
        Hyper *belief = board_after_picks(guide->board, position, advice.option, &next);
        for (size_t i = 0, from = visit.state; i < picks.count; i++) {
            // The state after a pick says what she has picked, so it is shared with no other.
            const size_t to = builder->automaton->state_count++;
            const Stmt *stmt = picks.items[i].step->stmt;
            add_transition(builder,
                           (Transition){stmt, stmt->targets[0]->cell, 0, from, to,
                                        *picks.items[i].values, i ? RAT_ONE : advice.probability});
            from = to;
        }
        PUSH(builder->arena, builder->open,
             (Visit){builder->automaton->state_count - 1, next, belief, advice.memory});
    }
}

static bool is_silent(const Place *place) {
    const Step *step = place->step;
    return step && !place->has_picks &&
           (step->unseen || step->kind == STEP_ASSUME || !step_width(step));
}

// Returns false if the assumption rules the belief out.
static bool skip_silent_steps(Builder *builder, Visit *visit) {
    for (; is_silent(visit->place); visit->place = visit->place->next) {
        if (visit->place->step->kind != STEP_ASSUME) {
            visit->belief = run_steps(&builder->guide->board->machine,
                                      (Steps){(Step **)&visit->place->step, 1, 1}, visit->belief);
            continue;
        }
        const Splitter split = split_belief(builder, visit->place->step, visit->belief);
        const Piece *last = &split.pieces.items[split.pieces.count - 1];
        if (!last->exit) return false;
        visit->belief = last->belief;
    }
    return true;
}

static void expand(Builder *builder, Visit visit) {
    const Guide *guide = builder->guide;
    if (!skip_silent_steps(builder, &visit)) return;
    if (visit.place->step && !visit.place->step->stmt->is_pick) {
        visit_sight(builder, visit);
        return;
    }
    const size_t position =
        board_position(guide->board, visit.place, visit.belief->fractions.items);
    hyper_free(visit.belief);
    if (visit.place->step) visit_picks(builder, visit, position);
    if (visit.place->step || !guide->bet) return;
    const Bet bet = {visit.state, guide->bet(guide, builder->keep, visit.memory, position)};
    if (bet.endings.count) PUSH(builder->keep, builder->automaton->bets, bet);
}

const Automaton *automaton_for(const Guide *guide, const Memory *memories, size_t count) {
    Arena *keep = guide->board->machine.halt->arena;
    Builder builder = {guide, arena_new(), keep, NEW(keep, Automaton)};
    *builder.automaton = (Automaton){guide->board->program, .state_count = 1};
    for (size_t i = 0; i < count; i++) {
        Place *first = NULL;
        Hyper *unborn = board_after_picks(guide->board, OPENING, 0, &first);
        PUSH(keep, builder.automaton->firsts, state_at(&builder, first, unborn, memories[i]));
    }
    for (size_t i = 0; i < builder.open.count; i++) {
        if (builder.automaton->transitions.count > MOST_TRANSITIONS) return NULL;
        budget_tick(64);
        expand(&builder, builder.open.items[i]);
    }
    return builder.automaton;
}
