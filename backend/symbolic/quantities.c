// The measures that diagrams can give: bayes, shannon, capacity, prob and expect.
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

// The condition for each value of a secret that has only a few; empty otherwise.
static DdVector few_values(SymbolicRun *run, ExprVector secret) {
    enum { MOST_VALUES = 16 };
    WordContext *words = run->words;
    DdVector parts = {0};
    PUSH(words->arena, parts, DD_ONE);
    for (size_t i = 0; i < secret.count; i++) {
        RatVector values = {0};
        const Word code = run_encode(run, run_value(run, secret.items[i], DD_ONE), &values);
        for (size_t bit = 0; bit < code.width; bit++)
            for (size_t p = parts.count; p-- > 0;) {
                const Dd with = dd_and(words->dd, parts.items[p], code.bits[bit]);
                if (with == DD_ZERO || with == parts.items[p]) continue;
                if (parts.count == MOST_VALUES) return (DdVector){0};
                parts.items[p] = dd_apply(words->dd, DD_XOR, parts.items[p], with);
                PUSH(words->arena, parts, with);
            }
    }
    return parts;
}

// Under a sum of wide numbers, a value's weight differs for each observation, but its lead over
// another value mostly does not. So this adds up the first value's weight and the best lead.
static Rat best_guesses_by_leads(SymbolicRun *run, DdVector parts, Variables seen) {
    Diagrams *dd = run->words->dd;
    Dd best = DD_ZERO;
    for (size_t p = 1; p < parts.count; p++) {
        const Dd sign = dd_apply(dd, DD_OPERATOR + EXPR_SUBTRACT, parts.items[p], parts.items[0]);
        best = dd_apply(dd, DD_MAX, best,
                        dd_sum_from_root(dd, dd_and(dd, run->weight, sign), run->space->hidden));
    }
    const Rat first = sum_over(run, dd_and(dd, run->weight, parts.items[0]),
                               variables_join(run->space, run->space->hidden, seen));
    return rat_add(run->words->arena, first, sum_over(run, best, seen));
}

static Variables secret_variables(SymbolicRun *run, const Measure *measure) {
    return measure_lists_cells(measure) ? run->space->hidden : isolate_secret(run, measure->secret);
}

static Rat best_guesses(SymbolicRun *run, const Measure *measure, Variables seen) {
    const DdVector parts =
        alignment_has_carries(run->space->alignment) && !measure_lists_cells(measure)
            ? few_values(run, measure->secret)
            : (DdVector){0};
    if (parts.count) return best_guesses_by_leads(run, parts, seen);
    const Variables secret = secret_variables(run, measure);
    return sum_over(run, dd_abstract(run->words->dd, DD_MAX, run->weight, secret), seen);
}

// Adds factor × the sum of f × log2(f) over the variables, one leaf at a time.
static void add_information(SymbolicRun *run, LogSum *sum, Rat factor, Dd f, Variables variables) {
    Arena *arena = run->words->arena;
    Diagrams *dd = run->words->dd;
    const RatVector leaves = dd_leaves(arena, dd, f);
    for (const Rat *leaf = leaves.items; leaf < leaves.items + leaves.count; leaf++) {
        if (rat_is_zero(*leaf)) continue;
        const Rat count =
            sum_over(run, dd_apply(dd, DD_OPERATOR + EXPR_EQUAL, f, dd_leaf(dd, *leaf)), variables);
        const Rat mass = rat_mul(arena, factor, rat_mul(arena, count, *leaf));
        logsum_add_log(arena, sum, mass, leaf->num);
        logsum_add_log(arena, sum, rat_negate(arena, mass), leaf->den);
    }
}

static LogSum entropy(SymbolicRun *run, const Question *question, Variables seen, Rat total) {
    Arena *arena = run->words->arena;
    const Variables secret = secret_variables(run, question->measure);
    LogSum sum = logsum_of(RAT_ZERO);
    logsum_add_log(arena, &sum, RAT_ONE, question->spare);
    add_information(run, &sum, rat_div(arena, RAT_ONE, total),
                    dd_abstract(run->words->dd, DD_ADD, run->weight, secret), seen);
    add_information(run, &sum, rat_div(arena, rat_of(-1), total), run->weight,
                    variables_join(run->space, secret, seen));
    return sum;
}

// The program has no effect, so the state is the initial one.
static Rat capacity(SymbolicRun *run) {
    Diagrams *dd = run->words->dd;
    const Dd likelihoods =
        dd_apply(dd, DD_RATIO, run->weight, dd_abstract(dd, DD_ADD, run->weight, run->observed));
    const Dd sums = dd_abstract(
        dd, DD_ADD, dd_abstract(dd, DD_MAX, likelihoods, run->space->hidden), run->observed);
    return dd_value(dd, dd_abstract(dd, DD_MAX, sums, run->space->visible));
}

bool symbolic_measures(MeasureKind kind) {
    return kind == MEASURE_BAYES || kind == MEASURE_SHANNON || kind == MEASURE_PROB ||
           kind == MEASURE_EXPECT || kind == MEASURE_CAPACITY;
}

LogSum symbolic_measure(const Question *question, VariableOrder order) {
    const Measure *measure = question->measure;
    SymbolicRun *run = run_alone(question->halt, question->frame, question->programs[0], order);
    if (measure->kind == MEASURE_CAPACITY) return logsum_of(capacity(run));
    Space *space = run->space;
    WordContext *words = run->words;
    const Variables seen = variables_join(space, space->visible, run->observed);
    const Variables all = variables_join(space, space->hidden, seen);
    const Rat total = sum_over(run, run->weight, all);
    run->stmt = stmt_new(words->arena, STMT_EVALUATE, measure->span, NULL, measure->secret.items,
                         measure->secret.count);
    words->place = measure->span;
    if (measure->kind == MEASURE_SHANNON) return entropy(run, question, seen, total);
    const Rat sum = measure->kind == MEASURE_BAYES
                        ? best_guesses(run, measure, seen)
                        : weighted_sum(run, run_value(run, measure->secret.items[0], DD_ONE), all);
    return logsum_of(rat_div(words->arena, sum, rat_times(words->arena, total, question->spare)));
}
