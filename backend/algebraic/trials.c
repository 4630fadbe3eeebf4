// Run-time errors. Single runs find those that are common, and a permitted initial state; intervals
// or polynomials then rule out the rest.
#include "backend/algebraic/point.h"
#include "backend/evaluate/concrete.h"

enum { SEED = 2012, POINTS_TRIED = 24 };

typedef struct {
    Player player;
    Algebra *algebra;
    Inputs *inputs;
    Fill fill;
    uint64_t seed;
} Guesser;

static Rat guess_initial(Player *player, const Cell *cell) {
    Guesser *guesser = (Guesser *)player;
    const Rat value =
        poly_value(guesser->algebra, input_value(guesser->algebra, guesser->inputs, cell));
    Int position;
    return domain_position(guesser->algebra->scratch, cell->domain, value, &position)
               ? value
               : cell->domain->runs[0].low;
}

static Int guess_coin(Player *player, const Step *step, const Expr *expr, Int size) {
    (void)step;
    (void)expr;
    Guesser *guesser = (Guesser *)player;
    return fill_value(guesser->algebra, &(Variable){VARIABLE_COIN, .size = size}, guesser->fill,
                      &guesser->seed)
        .num;
}

// Returns whether one of the runs was permitted, and ended. Faults halt.
static bool try_points(Algebra *algebra, Inputs *inputs, const Program *program,
                       bool one_is_enough) {
    const Plan plan = plan_program(algebra->arena, inputs->frame, program);
    for (size_t i = 0; i < plan.steps.count; i++)
        if (plan.steps.items[i]->is_initial)
            input_value(algebra, inputs, plan.steps.items[i]->stmt->targets[0]->cell);
    Guesser guesser = {{guess_initial, guess_coin, NULL}, algebra, inputs, FILL_LOW, SEED};
    bool has_run = false;
    for (size_t tried = 0; tried < POINTS_TRIED && !(has_run && one_is_enough); tried++) {
        guesser.fill = tried < FILL_RANDOM ? (Fill)tried : FILL_RANDOM;
        const Point point = point_filled(algebra, guesser.fill, guesser.fill, &guesser.seed);
        if (tried % 2 == 0) point_from_assumption(algebra, inputs, 0, point);
        point_enter(algebra, point);
        has_run |= play(algebra->scratch, algebra->halt, &plan, &guesser.player);
        algebra_tidy(algebra);
    }
    return has_run;
}

void look_for_faults(const Question *question, Tactic tactic) {
    const Frame *frame = question->frame;
    const Program *program = question->programs[0];
    Algebra *algebra = algebra_new(question->halt, tactic.largest_factor);
    algebra->scales = tactic.scales;
    survey_program(algebra, program);
    Inputs inputs = inputs_new(algebra, frame);
    Interval ignored;
    const bool has_safe_prior =
        (!frame->given || block_is_safe(frame->given->block)) &&
        (!frame->assuming || expr_bounds(algebra->arena, NULL, frame->assuming, &ignored));
    const bool is_safe = has_safe_prior && block_is_safe(program->block);
    if (!try_points(algebra, &inputs, program, is_safe) || !has_safe_prior)
        halt_with(question->halt, HALT_UNSUPPORTED, (Span){0},
                  is_safe ? "it found no initial state that meets the assumption"
                          : "it could not rule out a run-time error");
    if (is_safe) return;
    algebra->checks_faults = true;
    transcribe(algebra, &inputs, program, OWNER_IMPL, tactic.masking);
    require_valid_substitutions(algebra);
}
