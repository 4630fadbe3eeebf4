// Choosing points, and playing a program at one.
#include "backend/algebraic/point.h"

#include "backend/evaluate/concrete.h"
#include "base/budget.h"

static Int random_int(Arena *arena, Int size, uint64_t *seed) {
    enum { DIGIT_BITS = 30 };
    Int value = INT_ZERO;
    for (size_t bits = 0; bits < int_bits(size) + DIGIT_BITS; bits += DIGIT_BITS)
        value = int_add(arena, int_mul(arena, value, int_of(1 << DIGIT_BITS)),
                        int_of_size(random_below(seed, 1 << DIGIT_BITS)));
    return int_mod(arena, value, size);
}

Rat fill_value(Algebra *algebra, const Variable *variable, Fill fill, uint64_t *seed) {
    Arena *arena = algebra->arena;
    const bool is_input = variable->kind == VARIABLE_INPUT;
    const Int size = is_input ? variable->cell->domain->size : variable->size;
    if (int_compare(size, INT_ONE) <= 0) fill = FILL_LOW;
    const Int position = fill == FILL_RANDOM ? random_int(arena, size, seed)
                         : fill == FILL_HIGH ? int_sub(arena, size, INT_ONE)
                                             : int_of(fill == FILL_ONE);
    return is_input ? domain_value(arena, variable->cell->domain, position)
                    : rat_of_int(int_add(arena, position, int_of(variable->is_unit)));
}

bool is_value_of(Algebra *algebra, const Variable *variable, Rat value) {
    Int position;
    if (variable->kind == VARIABLE_INPUT)
        return domain_position(algebra->scratch, variable->cell->domain, value, &position);
    return rat_is_integer(value) && rat_compare(value, variable->range.low) >= 0 &&
           rat_compare(value, variable->range.high) <= 0;
}

static bool is_free(const Variable *variable) {
    return variable->kind != VARIABLE_ATOM && !variable->definition.ring;
}

Point point_filled(Algebra *algebra, Fill inputs, Fill coins, uint64_t *seed) {
    const Point point = {rat_zeros(algebra->arena, algebra->variables.count),
                         algebra->variables.count};
    budget_tick(point.count);
    for (size_t id = 0; id < point.count; id++) {
        const Variable *variable = algebra->variables.items[id];
        if (is_free(variable))
            point.values[id] = fill_value(algebra, variable,
                                          variable->kind == VARIABLE_INPUT ? inputs : coins, seed);
    }
    return point;
}

Point point_copy(Algebra *algebra, Point point) {
    return (Point){arena_copy(algebra->scratch, point.values, point.count, sizeof(Rat)),
                   point.count};
}

void point_enter(Algebra *algebra, Point point) {
    valuation_begin(algebra);
    budget_tick(point.count);
    for (size_t id = 0; id < point.count; id++)
        if (is_free(algebra->variables.items[id]))
            variable_set(algebra, algebra->variables.items[id], point.values[id]);
}

static void apply_equations(Algebra *algebra, Inputs *inputs, const Expr *condition, Point point) {
    for (size_t i = 0; condition->kind == EXPR_AND && i < condition->count; i++)
        apply_equations(algebra, inputs, condition->operands[i], point);
    if (condition->kind != EXPR_EQUAL || condition->operands[0]->kind != EXPR_CELL ||
        condition->operands[1]->kind != EXPR_CONSTANT)
        return;
    const Variable *input =
        poly_as_variable(algebra, input_value(algebra, inputs, condition->operands[0]->cell));
    const Rat value = condition->operands[1]->value;
    if (input && input->kind == VARIABLE_INPUT && input->id < point.count &&
        is_value_of(algebra, input, value))
        point.values[input->id] = value;
}

bool point_from_assumption(Algebra *algebra, Inputs *inputs, size_t number, Point point) {
    const Expr *assumption = inputs->frame->assuming;
    if (!assumption || number >= (assumption->kind == EXPR_OR ? assumption->count : 1))
        return false;
    apply_equations(algebra, inputs,
                    assumption->kind == EXPR_OR ? assumption->operands[number] : assumption, point);
    return true;
}

// Tosses and observations are met in the order of the transcript, less those in arms not taken.
typedef struct {
    Player player;
    Algebra *algebra;
    Inputs *inputs;
    const Transcript *transcript;
    size_t next_toss, next_seen;
    bool agrees;
} Replayer;

static Rat initial_at_point(Player *player, const Cell *cell) {
    Replayer *replayer = (Replayer *)player;
    const Rat value =
        poly_value(replayer->algebra, input_value(replayer->algebra, replayer->inputs, cell));
    Int position;
    if (domain_position(replayer->algebra->scratch, cell->domain, value, &position)) return value;
    replayer->agrees = false;
    return cell->domain->runs[0].low;
}

static Int coin_at_point(Player *player, const Step *step, const Expr *expr, Int size) {
    Replayer *replayer = (Replayer *)player;
    const Transcript *transcript = replayer->transcript;
    for (size_t at = replayer->next_toss; !int_is_one(size) && at < transcript->tosses.count;
         at++) {
        const Toss toss = transcript->tosses.items[at];
        if (toss.step != step || toss.expr != expr) continue;
        replayer->next_toss = at + 1;
        return int_sub(replayer->algebra->scratch, variable_value(replayer->algebra, toss.coin).num,
                       int_of(toss.coin->is_unit));
    }
    replayer->agrees &= int_is_one(size);
    return INT_ZERO;
}

static void compare_seen(Player *player, const Step *step, const Rat *values) {
    Replayer *replayer = (Replayer *)player;
    const Transcript *transcript = replayer->transcript;
    const size_t count = step->unseen || step->kind == STEP_EVALUATE ? 0
                         : step->kind == STEP_DRAW                   ? step->seen.count
                                                                     : step->stmt->count;
    for (size_t i = 0; i < count; i++) {
        while (replayer->next_seen < transcript->seen.count &&
               transcript->seen.items[replayer->next_seen].step != step)
            replayer->next_seen++;
        replayer->agrees &= replayer->next_seen < transcript->seen.count;
        if (!replayer->agrees) return;
        const Seen *seen = &transcript->seen.items[replayer->next_seen++];
        replayer->agrees =
            rat_equal(seen->cell ? player_read(player, seen->cell) : values[seen->position],
                      poly_value(replayer->algebra, seen->value));
    }
}

bool point_is_confirmed(Algebra *algebra, Inputs *inputs, const Transcript *transcript,
                        Point point) {
    Replayer replayer = {{initial_at_point, coin_at_point, compare_seen},
                         algebra,
                         inputs,
                         transcript,
                         .agrees = true};
    point_enter(algebra, point);
    const Frame *frame = inputs->frame;
    for (size_t i = 0; i < frame->kept.count; i++)
        initial_at_point(&replayer.player, frame->kept.items[i].cell);
    if (!replayer.agrees ||
        !play(algebra->scratch, algebra->halt, &transcript->plan, &replayer.player))
        return false;
    for (size_t i = 0; i < frame->kept.count; i++)
        replayer.agrees &= rat_equal(player_read(&replayer.player, frame->kept.items[i].cell),
                                     poly_value(algebra, transcript->finals[i]));
    return replayer.agrees;
}
