// The measures that diagrams can give: bayes, prob and expect.
#include "backend/symbolic/comparison.h"

static SymbolicRun *run_alone(Halt *halt, const Frame *frame, const Program *program,
                              VariableOrder order) {
    Arena *arena = arena_new();
    const Plan plan = plan_program(arena, frame, program);
    Space *space = NEW(arena, Space);
    *space = space_new(halt, &plan, 1, order);
    return run_plan(space, &plan);
}

void symbolic_check(Halt *halt, const Frame *frame, const Program *program, VariableOrder order) {
    run_alone(halt, frame, program, order);
}

static Rat sum_over(SymbolicRun *run, Dd f, Variables variables) {
    return dd_value(run->words->dd, dd_abstract(run->words->dd, DD_ADD, f, variables));
}

// Bit by bit, so that a wide number needs no table.
static Rat weighted_sum(SymbolicRun *run, Word value, Variables all) {
    WordContext *words = run->words;
    if (!value.width) return sum_over(run, dd_and(words->dd, run->weight, value.table), all);
    Rat sum = RAT_ZERO;
    for (size_t i = value.width; i-- > 0;) {
        const Rat part = sum_over(run, dd_and(words->dd, run->weight, value.bits[i]), all);
        sum = (i + 1 == value.width ? rat_sub : rat_add)(words->arena,
                                                         rat_add(words->arena, sum, sum), part);
    }
    return sum;
}

// Puts variables for the secret's value in place of the hidden state, and returns them.
static Variables isolate_secret(SymbolicRun *run, ExprVector secret) {
    Variables variables = {0};
    for (size_t i = 0; i < secret.count; i++) {
        RatVector values = {0};
        const Word code = run_encode(run, run_value(run, secret.items[i], DD_ONE), &values);
        const Extent extent = {code.width, expr_offset(run->space->alignment, secret.items[i])};
        run_equate(run, space_add_word(run->space, extent, &code, false, &variables), code,
                   code.width);
    }
    run->weight = dd_abstract(run->words->dd, DD_ADD, run->weight, run->space->hidden);
    return variables;
}

Rat symbolic_measure(Halt *halt, const Frame *frame, const Measure *measure, VariableOrder order) {
    if (measure->kind != MEASURE_BAYES && measure->kind < MEASURE_PROB)
        halt_with(halt, HALT_UNSUPPORTED, measure->span, "'%s' needs every state listed",
                  measure_name(measure->kind));
    SymbolicRun *run = run_alone(halt, frame, measure->program, order);
    Space *space = run->space;
    WordContext *words = run->words;
    const Variables seen = variables_join(space, space->visible, run->observed);
    const Variables all = variables_join(space, space->hidden, seen);
    const Rat total = sum_over(run, run->weight, all);
    run->stmt = stmt_new(words->arena, STMT_EVALUATE, measure->span, NULL, measure->secret.items,
                         measure->secret.count);
    words->place = measure->span;
    if (measure->kind != MEASURE_BAYES)
        return rat_div(words->arena,
                       weighted_sum(run, run_value(run, measure->secret.items[0], DD_ONE), all),
                       total);
    const Variables secret =
        measure_lists_cells(measure) ? space->hidden : isolate_secret(run, measure->secret);
    return rat_div(words->arena,
                   sum_over(run, dd_abstract(words->dd, DD_MAX, run->weight, secret), seen), total);
}
