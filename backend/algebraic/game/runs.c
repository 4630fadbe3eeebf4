// Single runs of the IR with a strategy written in. They suggest bets, confirm them, and tell the
// story.
#include "backend/algebraic/game/hunt.h"

typedef struct {
    Player player;
    const Target *target;
    Arena *arena;
    Trial trial;
    Deeds deeds;
} Runner;

// A state lists its cells in order.
static Rat initial_in_trial(Player *player, const Cell *cell) {
    const State start = ((Runner *)player)->trial.start;
    size_t low = 0;
    for (size_t high = start.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (start.items[middle].cell->id < cell->id)
            low = middle + 1;
        else
            high = middle;
    }
    return low < start.count && start.items[low].cell == cell ? start.items[low].value
                                                              : cell->domain->runs[0].low;
}

static Int toss_in_trial(Player *player, const Step *step, const Expr *expr, Int size,
                         const Outcome *outcomes) {
    (void)step, (void)expr, (void)outcomes;
    Runner *runner = (Runner *)player;
    return fill_position(runner->arena, size, runner->trial.fill, &runner->trial.seed);
}

static Runner *runner_new(Arena *arena, const Target *target, Trial trial) {
    const Runner runner = {{initial_in_trial, toss_in_trial}, target, arena, trial};
    return arena_copy(arena, &runner, 1, sizeof runner);
}

Evaluator *run_trial(Arena *arena, const Target *target, const Plan *plan, Trial trial) {
    Player *player = &runner_new(arena, target, trial)->player;
    return play(arena, target->algebra->halt, plan, player) ? &player->evaluator : NULL;
}

bool opening_at(const Target *target, Point point, Opening *opening) {
    Algebra *algebra = target->algebra;
    *opening = (Opening){point};
    point_enter(algebra, point);
    for (size_t i = 0; i < target->globals.count; i++) {
        const Cell *cell = target->globals.items[i];
        const Rat value =
            rat_keep(target->arena, poly_value(algebra, input_value(target->inputs, cell)));
        if (!domain_position(algebra->scratch, cell->domain, value, &(Int){0})) return false;
        PUSH(target->arena, opening->state, (Setting){cell, value});
    }
    if (!target->inputs->frame->assuming) return true;
    const Plan prior = plan_program(algebra->scratch, target->inputs->frame, &(Program){{0}});
    return PROVIDED("the state meets the assumption",
                    run_trial(algebra->scratch, target, &prior, (Trial){opening->state}) != NULL);
}

static void note_deed(Player *player, const Step *step, const Rat *values) {
    Runner *runner = (Runner *)player;
    Halt *halt = runner->target->algebra->halt;
    const Stmt *stmt = step->stmt;
    if (step->in_prior || step->unseen || stmt->is_bookkeeping) return;
    if (step->kind == STEP_DRAW && stmt->source && stmt->source->is_pick) {
        const Cell *due = due_cell(stmt);
        PUSH(halt->arena, runner->deeds,
             describe_pick(halt, runner->target->inputs->frame->observer, stmt->source, values[0],
                           (Due){due != NULL, due ? player_read(player, due) : RAT_ZERO}));
        return;
    }
    if (!step_width(step)) return;
    Rat *seen = rat_zeros(runner->arena, step->seen.count);
    for (size_t i = 0; i < step->seen.count; i++)
        seen[i] = player_read(player, step->seen.items[i]);
    PUSH(halt->arena, runner->deeds,
         (Deed){DEED_SEES,
                describe_sight(halt, (Happening){step, step->seen.count ? seen : values})});
}

Deeds tell_trial(const Target *target, const Program *played, Trial trial) {
    Arena *arena = arena_new();
    const Plan plan = plan_program(arena, target->inputs->frame, played);
    Runner *runner = runner_new(arena, target, trial);
    runner->player.watch = note_deed;
    play(arena, target->algebra->halt, &plan, &runner->player);
    const Deeds deeds = runner->deeds;
    arena_free(arena);
    return deeds;
}
