// The capacities, and the measures of privacy. The program has no effect, so its hyper is the
// channel from initial states to observations. Similar columns are merged in it, which changes none
// of these.
#include "backend/explicit/explain.h"
#include "backend/explicit/explicit.h"
#include "backend/hyper/channel.h"
#include "backend/measure/capacity.h"
#include "backend/passes/packing.h"
#include "base/budget.h"
#include <string.h>

typedef struct {
    const Question *question;
    Arena *arena;
    const Hyper *hyper;
    Layout layout;
    CellVector cells;
    StartSet starts, classes;          // a class is the starts that look alike
    const size_t *start_of, *class_of; // by entry
    Likelihoods *rows;
    Score worst; // so far; its tag is a column
    size_t pair[2];
    bool has_neighbours;
    Frontier frontier;
} Channel;

static Channel channel_of(const Question *question) {
    Arena *arena = arena_new();
    const Frame *frame = question->frame;
    Channel channel = {
        question, arena,
        question->wants_example
            ? execute(question->halt, frame, question->programs[0], arena)
            : execute_shared(question->pins, question->halt, frame, question->programs[0]),
        layout_for_frame(arena, frame), .frontier.arena = arena};
    CellVector visible = {0};
    for (size_t i = 0; i < frame->kept.count; i++) {
        PUSH(arena, channel.cells, frame->kept.items[i].cell);
        if (observer_sees(frame->observer, frame->kept.items[i].cell))
            PUSH(arena, visible, frame->kept.items[i].cell);
    }
    const Hyper *hyper = channel.hyper;
    channel.starts = (StartSet){arena, hyper->words,
                                layout_mask(arena, &channel.layout, channel.cells), .priors = {0}};
    channel.classes = (StartSet){arena, hyper->words, layout_mask(arena, &channel.layout, visible),
                                 .priors = {0}};
    channel.start_of = starts_of(&channel.starts, hyper);
    channel.class_of = starts_of(&channel.classes, hyper);
    channel.rows = NEW_ARRAY(arena, Likelihoods, channel.starts.priors.count);
    return channel;
}

static Rat likelihood_at(const Channel *channel, const Fraction *fraction, size_t i, size_t start) {
    budget_tick(4);
    return rat_div(
        channel->arena,
        rat_times(channel->arena, fraction->scale, entry_weight(channel->hyper, fraction, i)),
        channel->starts.priors.items[start]);
}

// Between starts that are equally likely, the weights decide.
static Rat highest_likelihood(const Channel *channel, const Fraction *fraction,
                              const size_t *starts) {
    const Rat *priors = channel->starts.priors.items;
    size_t best = 0;
    budget_tick(fraction->count);
    for (size_t i = 1; i < fraction->count; i++) {
        const int order = rat_equal(priors[starts[i]], priors[starts[best]])
                              ? int_compare(entry_weight(channel->hyper, fraction, i),
                                            entry_weight(channel->hyper, fraction, best))
                              : rat_compare(likelihood_at(channel, fraction, i, starts[i]),
                                            likelihood_at(channel, fraction, best, starts[best]));
        if (order > 0) best = i;
    }
    return likelihood_at(channel, fraction, best, starts[best]);
}

static Rat capacity(const Channel *channel) {
    Rat *sums = rat_zeros(channel->arena, channel->classes.priors.count), most = RAT_ZERO;
    for (size_t f = 0, entry = 0; f < channel->hyper->fractions.count; f++) {
        const Fraction *fraction = &channel->hyper->fractions.items[f];
        Rat *sum = &sums[channel->class_of[entry]];
        *sum = rat_add(channel->arena, *sum,
                       highest_likelihood(channel, fraction, channel->start_of + entry));
        most = rat_max(most, *sum);
        entry += fraction->count;
    }
    return most;
}

// The visible state tells her nothing new, so the capacity is that of the best class.
static Enclosure best_shannon_capacity(Channel *channel) {
    Arena *arena = channel->arena;
    ChannelMatrix *matrices = NEW_ARRAY(arena, ChannelMatrix, channel->classes.priors.count);
    size_t *numbers = NEW_ARRAY(arena, size_t, channel->hyper->fractions.count);
    for (size_t f = 0, entry = 0; f < channel->hyper->fractions.count; f++) {
        numbers[f] = matrices[channel->class_of[entry]].columns++;
        entry += channel->hyper->fractions.items[f].count;
    }
    for (size_t start = 0; start < channel->starts.priors.count; start++) {
        const Likelihoods row = channel->rows[start];
        for (size_t i = 0; i < row.count; i++) row.items[i].column = numbers[row.items[i].column];
        PUSH(arena,
             matrices[start_number(&channel->classes, start_key(&channel->starts, start))].rows,
             row);
    }
    Enclosure best = enclosure_of(real_of(RAT_ZERO));
    for (size_t kin = 0; kin < channel->classes.priors.count; kin++) {
        const Enclosure own = shannon_capacity(arena, &matrices[kin], channel->question->precision);
        best = enclosure_max(arena, &best, &own);
    }
    return best;
}

static void note_worst(Channel *channel, Score score, const size_t pair[2]) {
    if (score_compare(score, channel->worst) <= 0) return;
    channel->worst = score;
    channel->worst.value = rat_keep(channel->arena, score.value);
    memcpy(channel->pair, pair, sizeof channel->pair);
}

static void weigh_pair(Channel *channel, Arena *scratch, const size_t pair[2]) {
    const Likelihoods row = channel->rows[pair[0]], other = channel->rows[pair[1]];
    ChanceTable table = {{arena_alloc(scratch, row.count, sizeof(Chances)), row.count}, INT_ONE};
    budget_tick(other.count);
    for (size_t i = 0, j = 0; i < row.count; i++) {
        const Likelihood own = row.items[i];
        while (j < other.count && other.items[j].column < own.column) j++;
        const bool is_shared = j < other.count && other.items[j].column == own.column;
        table.odds.items[i] =
            (Chances){own.likelihood, is_shared ? other.items[j].likelihood : RAT_ZERO, own.column};
    }
    if (channel->question->measure->kind == MEASURE_PROFILE)
        frontier_add(&channel->frontier, &table, &table);
    else
        note_worst(
            channel,
            divergence_score(scratch, divergence_asked(channel->question), &table, (Rounding){0}),
            pair);
    arena_reset(scratch);
}

// The start in which the holders have these values; SIZE_MAX if that is not permitted.
static size_t start_held_by(Channel *channel, const Layout *layout, CellVector holders,
                            const uint64_t *key) {
    uint64_t *own = NEW_ARRAY(channel->arena, uint64_t, channel->hyper->words);
    for (size_t i = 0; i < holders.count; i++) {
        Int position = INT_ZERO;
        domain_position(channel->arena, holders.items[i]->domain,
                        layout_read(channel->arena, layout, holders.items[i], key), &position);
        layout_write(&channel->layout, channel->cells.items[i], position, own);
    }
    return start_number(&channel->starts, own);
}

static void weigh_neighbours(Channel *channel) {
    const Question *question = channel->question;
    Arena *arena = channel->arena, *scratch = arena_new();
    Frame frame = frame_with_copies(arena, question->frame, question->measure->second);
    frame.is_blind = true;
    const Layout layout = layout_for_frame(arena, &frame);
    CellVector holders = {0};
    initial_cells(arena, &frame, &holders);
    const Hyper *steps = execute(question->halt, &frame, question->measure->second, NULL);
    for (size_t f = 0; f < steps->fractions.count; f++)
        for (size_t i = 0; i < steps->fractions.items[f].count && !channel->worst.is_infinite;
             i++) {
            const uint64_t *key = entry_key(steps, &steps->fractions.items[f], i);
            const size_t before = start_held_by(channel, &layout, holders, key),
                         after = start_held_by(channel, &layout, channel->cells, key);
            if (after == SIZE_MAX || after == before) continue;
            channel->has_neighbours = true;
            weigh_pair(channel, scratch, (size_t[]){before, after});
            weigh_pair(channel, scratch, (size_t[]){after, before});
        }
}

// A start of the class that is not in the column.
static size_t absentee(Channel *channel, size_t column, size_t kin) {
    for (size_t start = 0;; start++) {
        bool is_there = start_number(&channel->classes, start_key(&channel->starts, start)) != kin;
        for (size_t i = 0; !is_there && i < channel->rows[start].count; i++)
            is_there = channel->rows[start].items[i].column == column;
        if (!is_there) return start;
    }
}

// All starts of a class are neighbours, so only each column's extremes matter.
static void weigh_classes(Channel *channel) {
    channel->has_neighbours = channel->starts.priors.count > channel->classes.priors.count;
    size_t *sizes = NEW_ARRAY(channel->arena, size_t, channel->classes.priors.count);
    for (size_t start = 0; start < channel->starts.priors.count; start++)
        sizes[start_number(&channel->classes, start_key(&channel->starts, start))]++;
    for (size_t f = 0, entry = 0;
         f < channel->hyper->fractions.count && !channel->worst.is_infinite; f++) {
        const Fraction *fraction = &channel->hyper->fractions.items[f];
        const size_t kin = channel->class_of[entry];
        Rat extremes[2] = {RAT_ZERO, rat_of(2)};
        size_t pair[2] = {0, 0};
        for (size_t i = 0; i < fraction->count; i++) {
            const size_t start = channel->start_of[entry++];
            const Rat likelihood = likelihood_at(channel, fraction, i, start);
            for (size_t k = 0; k < 2; k++) {
                if (rat_compare(likelihood, extremes[k]) * (k ? -1 : 1) <= 0) continue;
                extremes[k] = likelihood;
                pair[k] = start;
            }
        }
        if (fraction->count < sizes[kin]) pair[1] = absentee(channel, f, kin);
        note_worst(channel,
                   (Score){rat_div(channel->arena, extremes[0], extremes[1]),
                           fraction->count < sizes[kin], f},
                   pair);
    }
}

static const Neighbours *tell_worst(const Channel *channel) {
    Halt *halt = channel->question->halt;
    const History history = channel->hyper->fractions.items[channel->worst.tag].history;
    Neighbours *told = NEW(halt->arena, Neighbours);
    told->measure = channel->question->measure->span;
    told->observation = history_label(halt, channel->arena, history);
    for (size_t k = 0; k < 2; k++) {
        const Likelihoods row = channel->rows[channel->pair[k]];
        told->states[k] = layout_state(halt->arena, &channel->layout, channel->cells,
                                       start_key(&channel->starts, channel->pair[k]));
        told->likelihoods[k] = RAT_ZERO;
        for (size_t i = 0; i < row.count; i++)
            if (row.items[i].column == channel->worst.tag)
                told->likelihoods[k] = rat_keep(
                    halt->arena, rat_mul(channel->arena, row.items[i].likelihood, history.share));
    }
    return told;
}

void explicit_privacy(const Question *question, Answer *answer) {
    Channel channel = channel_of(question);
    const MeasureKind kind = question->measure->kind;
    if (kind == MEASURE_CAPACITY) {
        answer->value = real_of(rat_keep(question->arena, capacity(&channel)));
        return;
    }
    for (size_t f = 0, entry = 0; f < channel.hyper->fractions.count; f++)
        for (size_t i = 0; i < channel.hyper->fractions.items[f].count; i++) {
            const size_t start = channel.start_of[entry++];
            PUSH(channel.arena, channel.rows[start],
                 (Likelihood){
                     f, likelihood_at(&channel, &channel.hyper->fractions.items[f], i, start)});
        }
    if (kind == MEASURE_SHANNON_CAPACITY) {
        const Enclosure value = best_shannon_capacity(&channel);
        answer_value(question, answer, &value);
        return;
    }
    channel.worst = least_score(divergence_asked(question));
    (question->measure->second ? weigh_neighbours : weigh_classes)(&channel);
    answer->value = divergence_value(question->arena, divergence_asked(question), channel.worst);
    answer->has_no_neighbours = !channel.has_neighbours;
    if (kind == MEASURE_PROFILE)
        answer->profile = frontier_profile(question->halt->arena, &channel.frontier);
    if (question->wants_example && channel.worst.tag != SIZE_MAX)
        answer->neighbours = tell_worst(&channel);
}
