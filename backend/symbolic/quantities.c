// The measures of the final state, and capacity, as sums and maxima over one run's diagram.
#include "backend/symbolic/comparison.h"
#include "base/budget.h"
#include <string.h>

static SymbolicRun *run_alone(Halt *halt, const Frame *frame, const Program *program,
                              VariableOrder order) {
    Arena *arena = arena_new();
    Plan *plan = NEW(arena, Plan);
    *plan = plan_program(arena, frame, program);
    Space *space = NEW(arena, Space);
    *space = space_new(halt, plan, 1, order);
    return run_plan(space, plan, DD_ONE);
}

void symbolic_check(const Question *question, VariableOrder order, Answer *answer) {
    const uint64_t started = budget_work_done();
    checked_total(run_alone(question->halt, question->frame, question->programs[0], order), started,
                  answer);
}

static Rat sum_over(const SymbolicRun *run, Dd f, Variables variables) {
    return dd_value(run->words->dd, dd_abstract(run->words->dd, DD_ADD, f, variables));
}

Rat checked_total(const SymbolicRun *run, uint64_t started, Answer *answer) {
    Space *space = run->space;
    const Variables seen = variables_join(space, space->visible, run->observed);
    const Rat total = sum_over(run, run->weight, variables_join(space, space->hidden, seen));
    answer->points = spot_check_run(run, total, started);
    return total;
}

// Bit by bit, so that a wide number needs no table.
static Dd weighted_sum(SymbolicRun *run, Word value, Variables variables) {
    Diagrams *dd = run->words->dd;
    if (!value.width)
        return dd_abstract(dd, DD_ADD, dd_and(dd, run->weight, value.table), variables);
    Dd sum = DD_ZERO;
    for (size_t i = value.width; i-- > 0;) {
        const Dd part = dd_abstract(dd, DD_ADD, dd_and(dd, run->weight, value.bits[i]), variables);
        sum = dd_apply(dd, i + 1 == value.width ? DD_OPERATOR + EXPR_SUBTRACT : DD_ADD,
                       dd_apply(dd, DD_ADD, sum, sum), part);
    }
    return sum;
}

// Puts variables for the secret's value in place of the hidden state, and returns them.
static Variables isolate_secret(SymbolicRun *run, ExprVector secret) {
    Variables variables = {0};
    for (size_t i = 0; i < secret.count; i++) {
        RatVector values = {0};
        const Word code = run_encode(run, run_value(run, secret.items[i], DD_ONE), &values);
        const Extent extent = {code.width, expr_seat(run->space, secret.items[i])};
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

// The weights are a stack of layers, one for each distinct value. For each observation, a layer
// covers some number of secrets evenly, and those are the first that she guesses.
typedef struct {
    Rat share; // of the probability, for each secret that is covered
    Dd covered;
} Layer;

typedef VECTOR(Layer) Layers;

static Layers layers_of(SymbolicRun *run, const Question *question, Rat total) {
    Arena *arena = run->words->arena;
    Diagrams *dd = run->words->dd;
    const Variables secret = secret_variables(run, question->measure);
    const RatVector heights = dd_leaves(arena, dd, run->weight);
    Layers layers = {0};
    for (size_t i = 0; i < heights.count; i++) {
        const Rat thickness = rat_sub(arena, heights.items[i], i ? heights.items[i - 1] : RAT_ZERO);
        if (rat_is_zero(thickness)) continue;
        const Dd reaches =
            dd_apply(dd, DD_OPERATOR + EXPR_AT_LEAST, run->weight, dd_leaf(dd, heights.items[i]));
        PUSH(arena, layers,
             (Layer){rat_div(arena, thickness, rat_times(arena, total, question->spare)),
                     dd_and(dd, dd_abstract(dd, DD_ADD, reaches, secret),
                            dd_leaf(dd, rat_of_int(question->spare)))});
    }
    return layers;
}

static Rat mean_guesses(SymbolicRun *run, Layers layers, Variables seen) {
    Arena *arena = run->words->arena;
    Diagrams *dd = run->words->dd;
    Rat twice = RAT_ZERO;
    for (const Layer *layer = layers.items; layer < layers.items + layers.count; layer++) {
        const Dd ranks = dd_and(dd, layer->covered, dd_apply(dd, DD_ADD, layer->covered, DD_ONE));
        twice = rat_add(arena, twice, rat_mul(arena, layer->share, sum_over(run, ranks, seen)));
    }
    return rat_div(arena, twice, rat_of(2));
}

static bool guesses_suffice(SymbolicRun *run, Layers layers, Variables seen, Int guesses,
                            Rat alpha) {
    Arena *arena = run->words->arena;
    Diagrams *dd = run->words->dd;
    for (const Layer *layer = layers.items; layer < layers.items + layers.count; layer++) {
        const Dd tried =
            dd_apply(dd, DD_OPERATOR + EXPR_MIN, layer->covered, dd_leaf(dd, rat_of_int(guesses)));
        alpha = rat_sub(arena, alpha, rat_mul(arena, layer->share, sum_over(run, tried, seen)));
    }
    return rat_compare(alpha, RAT_ZERO) <= 0;
}

// By bisection, from a number of guesses that is found by doubling.
static Rat fewest_guesses(SymbolicRun *run, Layers layers, Variables seen, Rat alpha) {
    Arena *arena = run->words->arena;
    Int low = INT_ZERO, high = INT_ONE;
    while (!guesses_suffice(run, layers, seen, high, alpha)) high = int_add(arena, high, high);
    while (int_compare(low, high) < 0) {
        const Int middle = int_div(arena, int_add(arena, low, high), int_of(2));
        if (guesses_suffice(run, layers, seen, middle, alpha))
            high = middle;
        else
            low = int_add(arena, middle, INT_ONE);
    }
    return rat_of_int(high);
}

static Rat best_payoffs(SymbolicRun *run, const Measure *measure, Variables seen) {
    WordContext *words = run->words;
    BoundWord guess = {measure->guess->variable, {0}, NULL};
    run->bound = &guess;
    Dd best = DD_ZERO;
    for (Int i = INT_ZERO; int_compare(i, measure->guesses->size) < 0;
         i = int_add(words->arena, i, INT_ONE)) {
        budget_tick(16);
        guess.value = word_constant(words, domain_value(words->arena, measure->guesses, i));
        const Dd mean =
            weighted_sum(run, run_value(run, measure->secret.items[0], DD_ONE), run->space->hidden);
        best = int_is_zero(i) ? mean : dd_apply(words->dd, DD_MAX, best, mean);
    }
    run->bound = NULL;
    return sum_over(run, best, seen);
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

static Rat final_measure(SymbolicRun *run, const Question *question, Variables seen, Rat total) {
    const Measure *measure = question->measure;
    Arena *arena = run->words->arena;
    switch (measure->kind) {
    case MEASURE_BAYES:
        return rat_div(arena, best_guesses(run, measure, seen),
                       rat_times(arena, total, question->spare));
    case MEASURE_GUESSING: return mean_guesses(run, layers_of(run, question, total), seen);
    case MEASURE_GUESSWORK:
        return fewest_guesses(run, layers_of(run, question, total), seen, measure->alpha);
    case MEASURE_GAIN: return rat_div(arena, best_payoffs(run, measure, seen), total);
    case MEASURE_PROB:
    case MEASURE_EXPECT: {
        const Dd sum = weighted_sum(run, run_value(run, measure->secret.items[0], DD_ONE),
                                    variables_join(run->space, run->space->hidden, seen));
        return rat_div(arena, dd_value(run->words->dd, sum), total);
    }
    default: UNREACHABLE("the engine refuses this measure");
    }
}

// A kept input gets its variables when it is first read, beside what it meets. Keeping one that
// she sees changes no measure.
static const Frame *with_visible_inputs(const Frame *frame, const Program *program) {
    Arena *arena = arena_new();
    const Footprint *footprint = footprint_of(arena, program);
    CellSet taken = {.arena = arena};
    cell_set_add_all(&taken, footprint->written);
    cell_set_add_all(&taken, footprint_of(arena, frame->given)->written);
    Frame *wider = arena_copy(arena, frame, 1, sizeof *frame);
    memset(&wider->kept, 0, sizeof wider->kept);
    for (size_t i = 0; i < frame->kept.count; i++) {
        PUSH(arena, wider->kept, frame->kept.items[i]);
        cell_set_add(&taken, frame->kept.items[i].cell);
    }
    for (size_t i = 0; i < footprint->touched.count; i++) {
        const Cell *cell = footprint->touched.items[i];
        if (observer_sees(frame->observer, cell) && !cell_set_has(&taken, cell))
            PUSH(arena, wider->kept, (Kept){cell, NULL, false});
    }
    return wider;
}

LogSum symbolic_measure(const Question *question, VariableOrder order, Answer *answer) {
    const Measure *measure = question->measure;
    const uint64_t started = budget_work_done();
    SymbolicRun *run =
        run_alone(question->halt, with_visible_inputs(question->frame, question->programs[0]),
                  question->programs[0], order);
    const Rat total = checked_total(run, started, answer);
    if (measure->kind == MEASURE_CAPACITY) return logsum_of(capacity(run));
    Space *space = run->space;
    WordContext *words = run->words;
    const Variables seen = variables_join(space, space->visible, run->observed);
    run->stmt = stmt_new(words->arena, STMT_EVALUATE, measure->span, NULL, measure->secret.items,
                         measure->secret.count);
    words->place = measure->span;
    if (measure->kind == MEASURE_SHANNON) return entropy(run, question, seen, total);
    return logsum_of(final_measure(run, question, seen, total));
}
