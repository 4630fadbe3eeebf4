// A plain interpreter over one state. It shares no code with the algebraic and symbolic
// engines, whose work it confirms.
#include "backend/evaluate/concrete.h"

#include "base/budget.h"

enum { MOST_ROUNDS = 100000 };

static Stretches mix_stretches(Arena *arena, const Expr *mix) {
    Stretches stretches = {0};
    Int denominator = INT_ONE, end = INT_ZERO;
    for (size_t i = 0; i < mix->count; i += 2) {
        if (mix->operands[i]->kind != EXPR_CONSTANT || rat_sign(mix->operands[i]->value) < 0)
            return stretches;
        denominator = int_lcm(arena, denominator, mix->operands[i]->value.den);
    }
    for (size_t i = 0; i < mix->count; i += 2) {
        end = int_add(arena, end, rat_scaled(arena, mix->operands[i]->value, denominator));
        if (!rat_is_zero(mix->operands[i]->value))
            PUSH(arena, stretches, (Stretch){mix->operands[i + 1], end, INT_ZERO});
    }
    return int_equal(end, denominator) ? stretches : (Stretches){0};
}

static bool is_integer_constant(const Expr *expr) {
    return expr->kind == EXPR_CONSTANT && rat_is_integer(expr->value);
}

// Neighbouring integers are joined, so that {0, 1, 2} is as plainly uniform as {0..2}.
Stretches draw_stretches(Arena *arena, const Expr *expr) {
    if (expr->kind == EXPR_MIX) return mix_stretches(arena, expr);
    Stretches stretches = {0};
    Int end = INT_ZERO, next = INT_ZERO;
    for (size_t i = 0; expr->kind == EXPR_SET && i < expr->count; i++) {
        const Expr *item = expr->operands[i];
        const Expr *low = item->kind == EXPR_RANGE ? item->operands[0] : item,
                   *high = item->kind == EXPR_RANGE ? item->operands[1] : item;
        const bool is_run = is_integer_constant(low) && is_integer_constant(high);
        if (!is_run && item->kind == EXPR_RANGE) return (Stretches){0};
        const Int length =
            is_run ? int_add(arena, int_sub(arena, high->value.num, low->value.num), INT_ONE)
                   : INT_ONE;
        if (int_sign(length) <= 0) continue;
        end = int_add(arena, end, length);
        if (is_run && stretches.count && !stretches.items[stretches.count - 1].item &&
            int_equal(next, low->value.num))
            stretches.items[stretches.count - 1].end = end;
        else
            PUSH(arena, stretches,
                 (Stretch){is_run ? NULL : item, end, is_run ? low->value.num : INT_ZERO});
        if (is_run) next = int_add(arena, high->value.num, INT_ONE);
    }
    return stretches;
}

typedef struct {
    Player *player;
    Evaluator *evaluator;
    Int *positions;
    size_t rounds;
} Game;

static Rat draw(Game *game, const Step *step, const Expr *expr);

static Rat draw_listed(Game *game, const Step *step, const Expr *expr) {
    Arena *arena = game->evaluator->arena;
    const Stretches stretches = draw_stretches(arena, expr);
    if (!stretches.count) {
        Outcomes outcomes = {0};
        evaluate_outcomes(game->evaluator, expr, RAT_ONE, &outcomes);
        const Int picked = game->player->choose(game->player, step, expr,
                                                int_of_size(outcomes.count), outcomes.items);
        return outcomes.items[int_small(picked)].value;
    }
    const Int coin = game->player->choose(game->player, step, expr,
                                          stretches.items[stretches.count - 1].end, NULL);
    size_t at = 0;
    while (int_compare(coin, stretches.items[at].end) >= 0) at++;
    if (stretches.items[at].item) return draw(game, step, stretches.items[at].item);
    return rat_of_int(int_add(arena, stretches.items[at].low,
                              int_sub(arena, coin, at ? stretches.items[at - 1].end : INT_ZERO)));
}

static Rat draw(Game *game, const Step *step, const Expr *expr) {
    Evaluator *evaluator = game->evaluator;
    budget_tick(expr->size);
    if (!expr->random) return evaluate(evaluator, expr);
    if (expr->kind == EXPR_UNIFORM)
        return domain_value(
            evaluator->arena, expr->domain,
            game->player->choose(game->player, step, expr, expr->domain->size, NULL));
    if (expr->kind == EXPR_CONDITIONAL)
        return draw(game, step,
                    expr->operands[evaluate_condition(evaluator, expr->operands[0]) ? 1 : 2]);
    if (expr->kind != EXPR_LET) return draw_listed(game, step, expr);
    const BoundValue bound = {expr->operands[0]->variable, evaluate(evaluator, expr->operands[1]),
                              evaluator->bound};
    evaluator->bound = &bound;
    const Rat value = draw(game, step, expr->operands[2]);
    evaluator->bound = bound.outer;
    return value;
}

static void assign(const Game *game, const Stmt *stmt, const Rat *values) {
    assert(stmt->targets || !stmt->count);
    Evaluator *evaluator = game->evaluator;
    const Cell *one_cell = NULL,
               **cells = stmt->count == 1 ? &one_cell
                                          : NEW_ARRAY(evaluator->arena, const Cell *, stmt->count);
    Int one_position, *positions = stmt->count == 1 ? &one_position
                                                    : NEW_ARRAY(evaluator->arena, Int, stmt->count);
    for (size_t i = 0; i < stmt->count; i++) {
        cells[i] = evaluate_element(evaluator, stmt->targets[i])->cell;
        if (!domain_position(evaluator->arena, cells[i]->domain, values[i], &positions[i]))
            evaluator_fault(evaluator,
                            (Fault){FAULT_OUT_OF_TYPE, stmt->span, values[i], cells[i], 0});
    }
    for (size_t i = 0; i < stmt->count; i++) game->positions[cells[i]->id] = positions[i];
}

// Returns the first value.
static Rat play_own(Game *game, const Step *step) {
    const Stmt *stmt = step->stmt;
    Rat one = RAT_ZERO,
        *values = stmt->count <= 1 ? &one : rat_zeros(game->evaluator->arena, stmt->count);
    game->evaluator->stmt = stmt;
    for (size_t i = 0; i < stmt->count; i++)
        values[i] = step->is_initial ? game->player->initial(game->player, stmt->targets[i]->cell)
                                     : draw(game, step, stmt->values[i]);
    if (step->kind == STEP_DRAW) assign(game, stmt, values);
    if (game->player->watch) game->player->watch(game->player, step, values);
    return values[0];
}

static bool play_steps(Game *game, Steps steps);

static bool play_loop(Game *game, const Step *step) {
    Player *player = game->player;
    const RoundTag outer = player->round;
    for (size_t round = 0;; round++) {
        player->round = round_tag(outer, round);
        if (!rat_is_one(play_own(game, step))) break;
        if (round && player->merges_fresh_rounds && loop_starts_afresh(step))
            player->round = round_tag(outer, 0);
        if (++game->rounds > (player->most_rounds ? player->most_rounds : MOST_ROUNDS) ||
            !play_steps(game, step->routes[0].steps))
            return false;
    }
    player->round = outer;
    return true;
}

static bool play_step(Game *game, const Step *step) {
    switch (step->kind) {
    case STEP_ASSUME: return !rat_is_zero(play_own(game, step));
    case STEP_BRANCH:
        return play_steps(game, step->routes[int_small(play_own(game, step).num)].steps);
    case STEP_LOOP: return play_loop(game, step);
    case STEP_DRAW:
    case STEP_OBSERVE:
    case STEP_EVALUATE: break;
    }
    play_own(game, step);
    return true;
}

static bool play_steps(Game *game, Steps steps) {
    for (size_t i = 0; i < steps.count; i++) {
        if (i + LOOK_AHEAD < steps.count) fetch_ahead(steps.items + i, 1);
        if (!play_step(game, steps.items[i])) return false;
    }
    return true;
}

bool play(Arena *arena, Halt *halt, const Plan *plan, Player *player) {
    Game game = {player, &player->evaluator, NEW_ARRAY(arena, Int, plan->id_bound), 0};
    player->round = 0;
    player->evaluator = (Evaluator){arena, halt, .positions = game.positions};
    return play_steps(&game, plan->steps);
}

Rat player_read(const Player *player, const Cell *cell) {
    return evaluator_read(&player->evaluator, cell);
}
