// Single runs, which find a permitted initial state, and those run-time errors that are common.
#include "backend/algebraic/explain/explain.h"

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
    const Rat value = poly_value(guesser->algebra, input_value(guesser->inputs, cell));
    Int position;
    return domain_position(guesser->algebra->scratch, cell->domain, value, &position)
               ? value
               : cell->domain->runs[0].low;
}

static Int guess_coin(Player *player, const Step *step, const Expr *expr, Int size,
                      const Outcome *outcomes) {
    (void)step, (void)expr, (void)outcomes;
    Guesser *guesser = (Guesser *)player;
    return fill_position(guesser->algebra->arena, size, guesser->fill, &guesser->seed);
}

// Returns whether one of the runs was permitted, and ended. Faults halt.
static bool try_points(Inputs *inputs, const Program *program, bool one_is_enough) {
    static const Fill first_fills[] = {FILL_LOW, FILL_ONE, FILL_HIGH};
    Algebra *algebra = inputs->rules->algebra;
    const Plan plan = plan_program(algebra->arena, inputs->frame, program);
    meet_inputs(inputs, &plan);
    Guesser guesser = {{guess_initial, guess_coin, NULL}, algebra, inputs, FILL_LOW, SEED};
    bool has_run = false;
    for (size_t tried = 0; tried < POINTS_TRIED && !(has_run && one_is_enough); tried++) {
        guesser.fill = tried < COUNT_OF(first_fills) ? first_fills[tried] : FILL_RANDOM;
        const Point point = point_filled(algebra, guesser.fill, guesser.fill, &guesser.seed);
        if (tried % 2 == 0) point_from_assumption(inputs, 0, point);
        point_enter(algebra, point);
        has_run |= play(algebra->scratch, algebra->halt, &plan, &guesser.player);
        algebra_tidy(algebra);
    }
    return has_run;
}

void require_permitted_run(Inputs *inputs, const Program *program, bool is_safe) {
    if (!try_points(inputs, program, is_safe))
        halt_with(inputs->rules->algebra->halt, HALT_UNSUPPORTED, (Span){0},
                  is_safe ? "it found no initial state that meets the assumption"
                          : "it could not rule out a run-time error");
}
