// A second line of defence. The checker trusts the rules and the run; this does not. At a few
// points it plays the programs' own IR, and then does in plain numbers what the proof says can be
// done. It can only take a verdict away.
#include "backend/algebraic/explain/explain.h"
#include "base/permutation.h"

void require_agreement(const Algebra *algebra, bool is_so, const char *what) {
    if (!is_so)
        halt_with(algebra->halt, HALT_REJECTED, (Span){0}, "a run of the programs differs from %s",
                  what);
}

// a + multiplier × fact
static Rat add_product(Arena *arena, const Ring *ring, Rat a, Rat multiplier, Rat fact) {
    if (ring->kind == RING_INTEGERS) return rat_add(arena, a, rat_mul(arena, multiplier, fact));
    const Int element = ring_reduce(arena, ring, int_div(arena, fact.num, fact.den));
    return rat_of_int(
        ring_add(arena, ring, a.num, ring_multiply(arena, ring, multiplier.num, element)));
}

// The facts so far, as polynomials and as the numbers that the simulator has for them.
typedef struct {
    PolyVector polys;
    RatVector values;
} Facts;

static bool are_all_true(const Deduction *deduction, const Facts *facts) {
    for (size_t i = 0; i < deduction->premises.count; i++)
        if (rat_is_zero(facts->values.items[deduction->premises.items[i].fact])) return false;
    return true;
}

static Rat code_of_items(Algebra *algebra, const Deduction *deduction, const Facts *facts) {
    const size_t n = deduction->premises.count;
    size_t *items = NEW_ARRAY(algebra->scratch, size_t, n);
    for (size_t i = 0; i < n; i++)
        items[i] = (size_t)int_small(facts->values.items[deduction->premises.items[i].fact].num);
    return rat_of_int(permutation_code(algebra->scratch, items, n));
}

static Rat deduced_value(Algebra *algebra, const Deduction *deduction, const Facts *facts) {
    const Premise *premises = deduction->premises.items;
    assert(facts->values.items || !deduction->premises.count);
    Rat values[3] = {RAT_ZERO, RAT_ZERO, RAT_ZERO};
    for (size_t i = 0; i < deduction->premises.count && i < COUNT_OF(values); i++)
        values[i] = facts->values.items[premises[i].fact];
    switch (deduction->inference) {
    case INFER_IS_ZERO: return rat_of(rat_is_zero(values[0]));
    case INFER_INVERSE:
        return rat_is_zero(values[0])
                   ? RAT_ZERO
                   : operator_value_at(algebra, EXPR_INVERSE, &facts->polys.items[premises->fact],
                                       1, values);
    case INFER_ATOM: {
        const Variable *atom = poly_as_variable(algebra, deduction->value);
        if (atom->op == EXPR_AND) return rat_of(are_all_true(deduction, facts));
        return operator_value_at(algebra, atom->op, atom->operands.items, atom->operands.count,
                                 values);
    }
    case INFER_ORDER: return code_of_items(algebra, deduction, facts);
    case INFER_SUM: break;
    }
    Rat sum = poly_value(algebra, deduction->rest);
    for (size_t i = 0; i < deduction->premises.count; i++)
        sum = add_product(algebra->scratch, deduction->value.ring, sum,
                          poly_value(algebra, premises[i].multiplier),
                          facts->values.items[premises[i].fact]);
    return sum;
}

static void add_fact(Algebra *algebra, Facts *facts, Poly poly, Rat value) {
    Variable *variable = poly_as_variable(algebra, poly);
    if (variable) variable_set(algebra, variable, value);
    PUSH(algebra->scratch, facts->polys, poly);
    PUSH(algebra->scratch, facts->values, value);
}

static Rat *values_at(Algebra *algebra, PolyVector polys) {
    Rat *values = rat_zeros(algebra->scratch, polys.count);
    for (size_t i = 0; i < polys.count; i++) values[i] = poly_value(algebra, polys.items[i]);
    return values;
}

// The simulator gets the given values, the visible inputs and her own coins. All else is 0 to her.
static bool simulator_runs(const Comparison *comparison, const Simulation *simulation, Point point,
                           const Rat *shown, const Rat *goals) {
    Algebra *algebra = comparison->algebra;
    const Derivation *derivation = &simulation->derivation;
    const PolyVector given =
        values_opened(&comparison->checker->rules, simulation->given, derivation->opens_given);
    valuation_begin(algebra);
    for (size_t id = 0; id < point.count; id++) {
        Variable *variable = algebra->variables.items[id];
        if (variable->kind == VARIABLE_INPUT
                ? !variable->is_secret
                : variable->kind == VARIABLE_COIN && variable->owner == simulation->tosses)
            variable_set(algebra, variable, point.values[id]);
    }
    Facts facts = {{0}, {0}};
    for (size_t i = 0; i < given.count; i++) add_fact(algebra, &facts, given.items[i], shown[i]);
    for (size_t i = 0; i < derivation->deductions.count; i++) {
        const Deduction *deduction = &derivation->deductions.items[i];
        add_fact(algebra, &facts, deduction->value, deduced_value(algebra, deduction, &facts));
    }
    for (size_t i = 0; i < simulation->goals.count; i++) {
        const size_t conclusion = derivation->conclusions.items[i];
        assert(conclusion < facts.values.count && facts.values.items);
        if (!rat_equal(facts.values.items[conclusion], goals[i])) return false;
    }
    return true;
}

bool simulators_run(const Comparison *comparison, Point point) {
    Algebra *algebra = comparison->algebra;
    const size_t count = comparison->simulations.count;
    const Rat **shown = NEW_ARRAY(algebra->scratch, const Rat *, count),
              **goals = NEW_ARRAY(algebra->scratch, const Rat *, count);
    for (size_t i = 0; i < count; i++) {
        shown[i] = values_at(algebra, comparison->simulations.items[i]->given);
        goals[i] = values_at(algebra, comparison->simulations.items[i]->goals);
    }
    for (size_t i = 0; i < count; i++)
        if (!simulator_runs(comparison, comparison->simulations.items[i], point, shown[i],
                            goals[i]))
            return false;
    return true;
}

// Plays a leftover with the values of the point that has been entered.
typedef struct {
    Player player;
    Inputs *inputs;
    const Leftover *leftover;
    Plan plan;
    size_t next_shown;
    bool agrees;
} LeftoverRun;

static Rat same_initial(Player *player, const Cell *cell) {
    Inputs *inputs = ((LeftoverRun *)player)->inputs;
    return poly_value(inputs->rules->algebra, input_value(inputs, cell));
}

static Int same_coin(Player *player, const Step *step, const Expr *expr, Int size,
                     const Outcome *outcomes) {
    (void)expr, (void)size, (void)outcomes;
    const LeftoverRun *run = (LeftoverRun *)player;
    Algebra *algebra = run->inputs->rules->algebra;
    Variable *coin = run->leftover->locals.items[step->stmt->targets[0]->cell->id / SPACE_COUNT];
    return int_sub(algebra->scratch, variable_value(algebra, coin).num, int_of(coin->is_unit));
}

static void compare_shown(Player *player, const Step *step, const Rat *values) {
    LeftoverRun *run = (LeftoverRun *)player;
    const Shown *shown = run->leftover->shown.items;
    if (step->kind != STEP_OBSERVE) return;
    while (shown[run->next_shown].stmt != step->stmt) run->next_shown++;
    run->agrees &=
        rat_equal(values[0], poly_value(run->inputs->rules->algebra, shown[run->next_shown].value));
}

// The state is past the prior, so that is not run again.
static LeftoverRun *leftover_run_new(Inputs *inputs, const Leftover *leftover) {
    Arena *arena = inputs->rules->algebra->arena;
    Frame *frame = arena_copy(arena, inputs->frame, 1, sizeof *frame);
    frame->given = NULL;
    frame->assuming = NULL;
    LeftoverRun *run = NEW(arena, LeftoverRun);
    *run = (LeftoverRun){{same_initial, same_coin, compare_shown},
                         inputs,
                         leftover,
                         plan_program(arena, frame, leftover->program)};
    return run;
}

static bool leftover_agrees(LeftoverRun *run, const Transcript *transcript) {
    Algebra *algebra = run->inputs->rules->algebra;
    const Frame *frame = run->inputs->frame;
    run->next_shown = 0;
    run->agrees = true;
    play(algebra->scratch, algebra->halt, &run->plan, &run->player);
    for (size_t i = 0; i < frame->kept.count; i++)
        run->agrees &= rat_equal(player_read(&run->player, frame->kept.items[i].cell),
                                 poly_value(algebra, transcript->finals.items[i]));
    return run->agrees;
}

Point next_point(Inputs *inputs, Spots *spots, Starts starts) {
    const Point point = point_filled(inputs->rules->algebra, spots->fill, FILL_LOW, &spots->seed);
    if (spots->tried % 2) point_from_assumption(inputs, 0, point);
    const State start = starts.count ? starts.items[spots->tried % starts.count].state : (State){0};
    for (size_t i = 0; i < start.count; i++)
        point_set_input(inputs, point, start.items[i].cell, start.items[i].value);
    return point;
}

typedef struct {
    Comparison *comparison;
    Replayer *replayers[2];
    LeftoverRun *leftovers[2]; // or NULL
} SpotCheck;

// The second run sets the shared coins last, and the first program's own coins stay as they were.
static bool check_at(const SpotCheck *check, Point point, Spots *spots) {
    const Comparison *comparison = check->comparison;
    Algebra *algebra = comparison->algebra;
    for (size_t k = 0; k < 2; k++) {
        const ReplayResult result = replay_from(check->replayers[k], point, spots);
        if (result == REPLAY_NO_RUN) return false;
        require_agreement(algebra, result == REPLAY_AGREES, "their polynomials");
        if (check->leftovers[k])
            require_agreement(algebra,
                              leftover_agrees(check->leftovers[k], comparison->sides[k].transcript),
                              "what algebra has left over");
    }
    for (size_t i = 0; i < comparison->inputs->frame->kept.count; i++)
        require_agreement(
            algebra,
            !comparison->checker->finals_agree[i] ||
                rat_equal(poly_value(algebra, comparison->sides[0].transcript->finals.items[i]),
                          poly_value(algebra, comparison->sides[1].transcript->finals.items[i])),
            "the final state that algebra has proved");
    require_agreement(algebra, simulators_run(comparison, point),
                      "the simulator that algebra found");
    return true;
}

size_t spot_check(Comparison *comparison, const Leftover *leftovers, Starts starts) {
    Inputs *inputs = comparison->inputs;
    if (comparison->algebra->has_hard_logarithms) return 0;
    Spots spots = spots_begin(comparison->started);
    SpotCheck check = {comparison};
    for (size_t k = 0; k < 2; k++) {
        meet_inputs(inputs, &comparison->sides[k].transcript->plan);
        check.replayers[k] = replayer_new(inputs, comparison->sides[k].transcript);
        if (leftovers && leftovers[k].program)
            check.leftovers[k] = leftover_run_new(inputs, &leftovers[k]);
    }
    if (starts.count) spots.allowed = UINT64_MAX;
    while (spots_next(&spots)) {
        spots.confirmed += check_at(&check, next_point(inputs, &spots, starts), &spots);
        algebra_tidy(comparison->algebra);
    }
    return spots.confirmed;
}

size_t spot_check_payoff(Inputs *inputs, const Transcript *transcript, const Expr *payoff,
                         Rat value, uint64_t started) {
    Algebra *algebra = inputs->rules->algebra;
    if (algebra->has_hard_logarithms) return 0;
    Spots spots = spots_begin(started);
    meet_inputs(inputs, &transcript->plan);
    Replayer *replayer = replayer_new(inputs, transcript);
    while (spots_next(&spots)) {
        const ReplayResult result =
            replay_from(replayer, next_point(inputs, &spots, (Starts){0}), &spots);
        if (result == REPLAY_NO_RUN) continue;
        require_agreement(algebra,
                          result == REPLAY_AGREES &&
                              rat_equal(evaluate(replayer_state(replayer), payoff), value),
                          "their polynomials");
        spots.confirmed++;
        algebra_tidy(algebra);
    }
    return spots.confirmed;
}
