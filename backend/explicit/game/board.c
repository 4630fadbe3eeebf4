// Links a plan's steps into places, and runs the explicit engine from one turn to the next.
// Whatever has no pick in it, a loop too, is one step for that engine.
#include "backend/explicit/game/board.h"

#include "base/budget.h"
#include "base/limits.h"
#include "sem/ir/interval.h"

enum { MOST_OPTIONS = 1 << 24 };

static size_t capped_product(size_t a, Int b) {
    return a < SIZE_MAX && int_below(b, SIZE_MAX / 4 / a) ? a * (size_t)int_small(b) : SIZE_MAX;
}

static size_t views_before(Arena *arena, const Step *step, size_t views) {
    for (size_t i = 0; i < step->seen.count; i++)
        views = capped_product(views, step->seen.items[i]->domain->size);
    for (size_t i = 0; step->kind == STEP_OBSERVE && !step->seen.count && i < step->stmt->count;
         i++) {
        Interval range;
        if (!expr_bounds(arena, NULL, step->stmt->values[i], &range) || !range.integer)
            return SIZE_MAX;
        views = capped_product(
            views,
            int_add(arena, rat_round(arena, rat_sub(arena, range.high, range.low)), INT_ONE));
    }
    return views;
}

static size_t count_views(Arena *arena, const CellSet *kept, const Place *place) {
    const Step *step = place->step;
    CellSet written = {.arena = arena};
    if (!place->arms) stmt_visit_writes(step->stmt, cell_set_add, &written);
    if (step->kind == STEP_LOOP || cell_set_has_any(kept, written.cells)) return SIZE_MAX;
    size_t views = step->routes ? 0 : views_before(arena, step, place->next->views);
    for (size_t arm = 0; step->routes && arm < step->stmt->arm_count; arm++) {
        const size_t own = place->arms[arm]->views;
        if (own >= SIZE_MAX / 4 || views >= SIZE_MAX / 4) return SIZE_MAX;
        views = !step->unseen ? views + own : own > views ? own : views;
    }
    return views;
}

static Place *link_steps(Arena *arena, const CellSet *kept, Steps steps, Place *next,
                         bool *has_picks) {
    for (size_t i = steps.count; i-- > 0;) {
        const Step *step = steps.items[i];
        Place *place = NEW(arena, Place);
        *place = (Place){step, next, .has_picks = step->stmt->is_pick, .views = SIZE_MAX};
        if (step->routes) place->arms = NEW_ARRAY(arena, Place *, step->stmt->arm_count);
        for (size_t arm = 0; step->routes && arm < step->stmt->arm_count; arm++)
            place->arms[arm] =
                link_steps(arena, kept, step->routes[arm].steps,
                           step->kind == STEP_LOOP ? place : next, &place->has_picks);
        place->views = count_views(arena, kept, place);
        *has_picks |= place->has_picks;
        next = place;
    }
    return next;
}

Board *board_new(Halt *halt, const Frame *frame, const Program *program) {
    Arena *arena = arena_new();
    reserve_for_initial_states(arena, frame);
    Frame *timed = arena_copy(arena, frame, 1, sizeof *frame);
    timed->keeps_order = true;
    const Plan plan = plan_program(arena, timed, program);
    Board *board = NEW(arena, Board);
    *board = (Board){arena, {halt}, program};
    board->unborn = machine_start(&board->machine, arena_copy(arena, &plan, 1, sizeof plan));
    CellSet kept = {.arena = arena};
    for (size_t i = 0; i < frame->kept.count; i++) cell_set_add(&kept, frame->kept.items[i].cell);
    Place *end = NEW(arena, Place);
    end->views = 1;
    board->first = link_steps(arena, &kept, plan.steps, end, &(bool){false});
    return board;
}

// The test of a loop with picks in it is a turn too, so that every turn comes to an end.
bool is_turn(const Place *place) {
    return !place->step || (place->has_picks && place->step->kind != STEP_BRANCH);
}

size_t board_position(Board *board, Place *place, const Fraction *belief) {
    if (!place->beliefs) place->beliefs = hyper_new(board->machine.layout.words);
    Hyper *beliefs = place->beliefs;
    size_t number = 0;
    if (hyper_find(beliefs, belief, &number)) return place->positions.items[number];
    Fraction unit = *belief;
    unit.scale = (Rat){INT_ONE, fraction_total(beliefs->arena, beliefs, belief)};
    unit.history = NO_HISTORY;
    hyper_add(beliefs, &unit);
    PUSH(board->arena, place->positions, board->positions.count);
    PUSH(board->arena, board->positions, (Standpoint){place, place->positions.count - 1});
    return board->positions.count - 1;
}

static const Place *place_of(const Board *board, size_t position) {
    return board->positions.items[position].place;
}

bool board_is_over(const Board *board, size_t position) {
    return position != OPENING && !place_of(board, position)->step;
}

const Fraction *board_belief(const Board *board, size_t position) {
    return &place_of(board, position)
                ->beliefs->fractions.items[board->positions.items[position].belief];
}

Hyper *board_kept_belief(const Board *board, size_t position, size_t words) {
    const Hyper alone = {.words = board->machine.layout.words,
                         .fractions = {(Fraction *)board_belief(board, position), 1, 1}};
    const Frame *frame = board->machine.frame;
    if (board_is_over(board, position)) return hyper_project(&alone, NULL, words);
    Arena *scratch = arena_new();
    CellVector kept = {0};
    for (size_t i = 0; i < frame->kept.count; i++) PUSH(scratch, kept, frame->kept.items[i].cell);
    Hyper *belief =
        hyper_project(&alone, layout_mask(scratch, &board->machine.layout, kept), words);
    arena_free(scratch);
    return belief;
}

static bool is_pick(const Place *place) {
    return place->step && place->step->stmt->is_pick;
}

static const Cell *picked_cell(const Place *place) {
    return place->step->stmt->targets[0]->cell;
}

size_t board_option_count(const Board *board, size_t position) {
    size_t count = 1;
    if (position == OPENING) return count;
    for (const Place *place = place_of(board, position); is_pick(place); place = place->next) {
        count = capped_product(count, picked_cell(place)->domain->size);
        if (count > MOST_OPTIONS)
            halt_with(board->machine.halt, HALT_UNSUPPORTED, place->step->stmt->span,
                      "a cheat has more than %d ways to pick here, and each must be tried; use "
                      "smaller types, or a small modulus",
                      MOST_OPTIONS);
    }
    return count;
}

// Takes the position of this cell's value off an option.
static Int next_digit(const Place *place, size_t *option) {
    const size_t size = (size_t)int_small(picked_cell(place)->domain->size), digit = *option % size;
    *option /= size;
    return int_of_size(digit);
}

Happenings board_picks(const Board *board, Arena *arena, size_t position, size_t option) {
    Happenings picks = {0};
    if (position == OPENING) return picks;
    for (const Place *place = place_of(board, position); is_pick(place); place = place->next) {
        const Rat value =
            domain_value(arena, picked_cell(place)->domain, next_digit(place, &option));
        PUSH(arena, picks, (Happening){place->step, arena_copy(arena, &value, 1, sizeof value)});
    }
    return picks;
}

Hyper *board_after_picks(Board *board, size_t position, size_t option, Place **place) {
    Machine *machine = &board->machine;
    const size_t words = machine->layout.words;
    Hyper *hyper = hyper_new(words);
    const Fraction *belief =
        position == OPENING ? board->unborn->fractions.items : board_belief(board, position);
    uint64_t *picked = NEW_ARRAY(machine->scratch, uint64_t, 2 * words), *mask = picked + words;
    *place = position == OPENING ? board->first : board->positions.items[position].place;
    for (; position != OPENING && is_pick(*place); *place = (*place)->next) {
        const Cell *cell = picked_cell(*place);
        layout_write(&machine->layout, cell, next_digit(*place, &option), picked);
        layout_mark(&machine->layout, (CellVector){&cell, 1, 1}, mask);
    }
    uint64_t *record = records_extend(&machine->records, belief->count);
    for (size_t i = 0; i < belief->count; i++, record += words + 2) {
        const uint64_t *key = entry_key(hyper, belief, i);
        record[0] = 0;
        for (size_t w = 0; w < words; w++) record[w + 1] = (key[w] & ~mask[w]) | picked[w];
        record[words + 1] = key[words];
    }
    hyper_add_records(hyper, machine->scratch, &machine->records, belief->scale, NO_HISTORY);
    arena_reset(machine->scratch);
    return hyper;
}

typedef struct {
    Board *board;
    Arena *arena;
    Arrivals arrivals;
} Turn;

static void advance(Turn *turn, Place *place, Hyper *hyper);

static void split(Turn *turn, Place *place, Hyper *hyper) {
    const Step *step = place->step;
    const bool is_loop = step->kind == STEP_LOOP;
    const size_t count = step->stmt->arm_count + is_loop;
    Exit *exits = NEW_ARRAY(turn->arena, Exit, count);
    for (size_t i = 0; i < count; i++)
        exits[i] = (Exit){is_loop && !i ? step->dying : step->routes[i - is_loop].dying,
                          hyper_new(hyper->words)};
    apply_step(&turn->board->machine, step, hyper, exits, count);
    hyper_free(hyper);
    for (size_t i = 0; i < count; i++)
        advance(turn, is_loop && !i ? place->next : place->arms[i - is_loop], exits[i].hyper);
}

static void advance(Turn *turn, Place *place, Hyper *hyper) {
    Machine *machine = &turn->board->machine;
    for (; !is_turn(place) && hyper->fractions.count; place = place->next) {
        if (place->has_picks) {
            split(turn, place, hyper);
            return;
        }
        hyper = run_steps(machine, (Steps){(Step **)&place->step, 1, 1}, hyper);
    }
    for (size_t i = 0; i < hyper->fractions.count; i++) {
        const Fraction *belief = &hyper->fractions.items[i];
        PUSH(turn->arena, turn->arrivals,
             (Arrival){board_position(turn->board, place, belief),
                       rat_keep(turn->arena, fraction_mass(turn->arena, hyper, belief)),
                       {belief->history.last, rat_keep(turn->arena, belief->history.share)}});
    }
    hyper_free(hyper);
}

Arrivals board_play(Board *board, Arena *arena, size_t position, size_t option, bool is_traced) {
    Machine *machine = &board->machine;
    Turn turn = {board, arena, {0}};
    Place *place = NULL;
    budget_tick(64);
    Hyper *hyper = board_after_picks(board, position, option, &place);
    machine->traces = is_traced ? arena : NULL;
    const bool is_at_test = position != OPENING && place == place_of(board, position);
    (is_at_test ? split : advance)(&turn, place, hyper);
    machine->traces = NULL;
    if (machine->endless) halt_on_endless_loop(machine->halt, machine->endless, machine->stuck);
    return turn.arrivals;
}

// Which states are possible after a turn depends only on which were before it. So a play that comes
// back to a place with the same ones can do so for ever.
void board_enter(Board *board, size_t position) {
    const Place *place = position == OPENING ? NULL : place_of(board, position);
    const bool is_test = place && place->step->kind == STEP_LOOP;
    uint64_t hash = (uintptr_t)place;
    for (size_t i = 0; is_test && i < board_belief(board, position)->count; i++)
        hash =
            hash_mix(hash, hash_words(entry_key(place->beliefs, board_belief(board, position), i),
                                      place->beliefs->words));
    for (size_t i = 0; is_test && i < board->path.count; i++)
        if (board->path.items[i] == hash)
            halt_with(board->machine.halt, HALT_UNDECIDED, place->step->stmt->span,
                      "a cheat has picks in this loop, and she or chance can keep it going for any "
                      "number of rounds; give it a bound");
    if (place && board->path.count > LIMIT_TURNS)
        halt_with(board->machine.halt, HALT_UNSUPPORTED, place->step->stmt->span,
                  "a cheat has more than %d turns in one run", LIMIT_TURNS);
    PUSH(board->arena, board->path, hash);
}

void board_leave(Board *board) {
    board->path.count--;
}
