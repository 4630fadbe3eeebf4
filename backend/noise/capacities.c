// The capacities, from one run of all the initial states. What is lost is a second channel that is
// taken with a small probability, and could tell her anything.
#include "backend/measure/capacity.h"
#include "backend/noise/inline.h"
#include "backend/noise/search.h"

// The rows of one class of initial states, without the coarse views.
typedef struct {
    ChannelMatrix matrix;
    RatVector shortfalls;
} KnownChannel;

static void add_row(Arena *arena, KnownChannel *known, const RunResult *ending,
                    const OutputRow *row) {
    const Rat whole = rat_of_int(weight_whole(arena, ending->precision));
    Likelihoods likelihoods = {0};
    Rat rest = RAT_ONE;
    for (const Output *output = row->outputs.items;
         output < row->outputs.items + row->outputs.count; output++) {
        if (rat_is_zero(output->weight) || ending->views.items[output->view].is_coarse) continue;
        PUSH(arena, likelihoods, (Likelihood){output->view, rat_div(arena, output->weight, whole)});
        rest = rat_sub(arena, rest, likelihoods.items[likelihoods.count - 1].likelihood);
    }
    known->matrix.columns = ending->views.count;
    PUSH(arena, known->matrix.rows, likelihoods);
    PUSH(arena, known->shortfalls, rest);
}

static Enclosure bayes_capacity(Arena *arena, const KnownChannel *known) {
    Rat *highest = rat_zeros(arena, known->matrix.columns), sum = RAT_ZERO, lost = RAT_ZERO;
    for (size_t r = 0; r < known->matrix.rows.count; r++) {
        const Likelihoods row = known->matrix.rows.items[r];
        budget_tick(row.count);
        for (const Likelihood *entry = row.items; entry < row.items + row.count; entry++)
            highest[entry->column] = rat_max(highest[entry->column], entry->likelihood);
        lost = rat_add(arena, lost, known->shortfalls.items[r]);
    }
    for (size_t y = 0; y < known->matrix.columns; y++) sum = rat_add(arena, sum, highest[y]);
    return enclosure_of_rationals(arena, sum, rat_add(arena, sum, lost));
}

// With the probability t the other channel is taken. That adds at most t × log2(rows), and hides at
// most the entropy of that coin.
static Enclosure information_capacity(Arena *arena, const KnownChannel *known, size_t bits) {
    const size_t count = known->matrix.rows.count;
    Rat t = RAT_ZERO;
    for (size_t r = 0; r < count; r++) t = rat_max(t, known->shortfalls.items[r]);
    const Rat most = rat_of_size(int_bits(int_of_size(count)));
    if (rat_is_one(t)) return enclosure_of_rationals(arena, RAT_ZERO, most);
    for (size_t r = 0; r < count; r++) {
        const Likelihoods row = known->matrix.rows.items[r];
        const Rat total = rat_sub(arena, RAT_ONE, known->shortfalls.items[r]);
        for (Likelihood *entry = row.items; entry < row.items + row.count; entry++)
            entry->likelihood = rat_div(arena, entry->likelihood, total);
    }
    const Enclosure inner = shannon_capacity(arena, &known->matrix, bits);
    if (rat_is_zero(t)) return inner;
    const Rat low =
        rat_mul(arena, rat_sub(arena, RAT_ONE, t), real_bound(arena, &inner.low, 2 * bits, false));
    return enclosure_of_rationals(
        arena, rat_max(RAT_ZERO, rat_sub(arena, low, entropy_bound(arena, t))),
        rat_add(arena, real_bound(arena, &inner.high, 2 * bits, true), rat_mul(arena, t, most)));
}

void answer_capacity(const Question *question, Answer *answer) {
    Arena *arena = arena_new();
    Search *search = search_new(
        arena, question, inline_locals(arena, question->programs[0], question->frame->observer));
    const size_t *classes = NULL;
    size_t class_count = 0;
    const Roster starts = all_starts(search, &classes, &class_count);
    const RunResult *ending =
        run_closely(question,
                    (RunOrder){question->halt, &search->plan, search->plan.steps, INPUTS_LISTED,
                               roster_rows(&starts)},
                    &(bool){false});
    const OutputRow *rows = outputs_of(arena, ending);
    KnownChannel *channels = NEW_ARRAY(arena, KnownChannel, class_count);
    for (size_t r = 0; r < starts.count; r++)
        add_row(arena, &channels[classes[r]], ending, &rows[r]);
    Enclosure best = enclosure_of(real_of(RAT_ZERO));
    for (const KnownChannel *known = channels; known < channels + class_count; known++) {
        const Enclosure own = question->measure->kind == MEASURE_CAPACITY
                                  ? bayes_capacity(arena, known)
                                  : information_capacity(arena, known, question->precision);
        best = enclosure_max(arena, &best, &own);
    }
    answer_value(question, answer, &best);
}
