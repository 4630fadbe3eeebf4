// The three kinds of story, with their figures.
#include "backend/explicit/replay.h"

#include <assert.h>

#include "base/budget.h"

// Finding what she believes after each event can take a run of its own.
enum { MOST_EVENTS_WEIGHED = 40, WORK_FOR_WEIGHING = 20000000 };

static Rat mass_at(const Replay *replay, const Hyper *hyper, const Fraction *fraction,
                   Pattern pattern) {
    return fraction_mass_at(replay->arena, hyper, fraction, pattern.mask, pattern.key);
}

static Rat total_at(const Replay *replay, const Hyper *hyper, Pattern pattern) {
    Rat total = RAT_ZERO;
    for (size_t f = 0; f < hyper->fractions.count; f++)
        total = rat_add(replay->arena, total,
                        mass_at(replay, hyper, &hyper->fractions.items[f], pattern));
    return total;
}

static Rat kept(const Replay *replay, Rat value) {
    return rat_keep(replay->halt->arena, value);
}

static bool is_marked(const Replay *replay, const Cell *cell, const uint64_t *mask) {
    const Field field = replay->layout.fields[cell->id];
    return field.width && mask[field.word] >> field.shift & 1;
}

static void add_case(Replay *replay, Pattern pattern, Rat belief) {
    const Frame *frame = replay->frame;
    Case added = {0, {0}, kept(replay, belief)};
    for (size_t i = 0; i < frame->kept.count; i++) {
        const Cell *cell = frame->kept.items[i].cell;
        const Rat value = layout_read(replay->halt->arena, &replay->layout, cell, pattern.key);
        if (cell == frame->start)
            added.start = (size_t)int_small(value.num);
        else if (is_marked(replay, cell, pattern.mask))
            PUSH(replay->halt->arena, added.final, (Setting){cell, value});
    }
    PUSH(replay->halt->arena, replay->example.cases, added);
}

void tell_functional(Replay *replay, Pattern pattern) {
    Counterexample *example = &replay->example;
    example->story = STORY_FUNCTIONAL;
    add_case(replay, pattern, RAT_ZERO);
    const Rat start = example->cases_by_start
                          ? example->starts.items[example->cases.items[0].start].probability
                          : RAT_ONE;
    example->safer =
        kept(replay, rat_div(replay->arena, total_at(replay, replay->safer, pattern), start));
    example->leakier =
        kept(replay, rat_div(replay->arena, total_at(replay, replay->leakier, pattern), start));
}

typedef struct {
    Replay *replay;
    Traces traces;
    size_t first; // the trace of the first event
    const Pattern *patterns;
    size_t count;
} Weighing;

// Her belief in the favoured case, given that it is one of the cases.
static Rat belief_in(const Weighing *weighing, const Hyper *hyper) {
    const Replay *replay = weighing->replay;
    Rat all = RAT_ZERO;
    for (size_t k = 0; k < weighing->count; k++)
        all = rat_add(replay->arena, all, total_at(replay, hyper, weighing->patterns[k]));
    return rat_div(replay->arena,
                   total_at(replay, hyper, weighing->patterns[replay->example.favoured]), all);
}

// The fraction's distribution over the cases; NULL if it has none of them.
static Rat *beliefs_in(const Replay *replay, const Hyper *hyper, const Fraction *fraction,
                       const Pattern *patterns, size_t count) {
    Rat *beliefs = rat_zeros(replay->arena, count), all = RAT_ZERO;
    for (size_t k = 0; k < count; k++) {
        beliefs[k] = mass_at(replay, hyper, fraction, patterns[k]);
        all = rat_add(replay->arena, all, beliefs[k]);
    }
    for (size_t k = 0; k < count && !rat_is_zero(all); k++)
        beliefs[k] = rat_div(replay->arena, beliefs[k], all);
    return rat_is_zero(all) ? NULL : beliefs;
}

static void weigh_events(void *context) {
    const Weighing *weighing = context;
    Replay *replay = weighing->replay;
    for (size_t i = 0; i < replay->example.events.count; i++) {
        Hyper *rest = execute_after(replay->halt, replay->frame, replay->program,
                                    weighing->traces.items[weighing->first + i]);
        replay->example.events.items[i].belief = kept(replay, belief_in(weighing, rest));
        hyper_free(rest);
    }
    choose_culprit(replay->arena, &replay->example, belief_in(weighing, replay->leakier));
}

// The search for the observations that the leak needs.
typedef struct {
    const Weighing *weighing;
    bool *dropped; // by event
    Rat *masses;   // of the cases, given the events that are left
} Trimming;

static bool runs_under(const Step *branch, const Step *step) {
    for (size_t arm = 0; branch->routes && arm < branch->stmt->arm_count; arm++)
        for (size_t i = 0; i < branch->routes[arm].steps.count; i++)
            if (branch->routes[arm].steps.items[i] == step ||
                runs_under(branch->routes[arm].steps.items[i], step))
                return true;
    return false;
}

// Drops the events from `begin` to `end` if her beliefs in the cases stay as they are.
static void try_dropping(Trimming *trimming, size_t begin, size_t end) {
    const Weighing *weighing = trimming->weighing;
    const Replay *replay = weighing->replay;
    const Trace *const *events = weighing->traces.items + weighing->first;
    Traces kept = {0};
    size_t going = 0;
    for (size_t i = 0; i < replay->example.events.count; i++) {
        going += !trimming->dropped[i] && i >= begin && i < end;
        if (trimming->dropped[i] || (i >= begin && i < end)) continue;
        for (size_t k = begin; k < end; k++)
            if (runs_under(events[k]->step, events[i]->step)) return;
        PUSH(replay->arena, kept, events[i]);
    }
    if (!going || !kept.count) return;
    Hyper *given = execute_given(replay->halt, events[0]->plan, &kept);
    Rat *masses = rat_zeros(replay->arena, weighing->count), all = RAT_ZERO;
    for (size_t k = 0; k < weighing->count; k++) {
        masses[k] = rat_keep(replay->arena, total_at(replay, given, weighing->patterns[k]));
        all = rat_add(replay->arena, all, masses[k]);
    }
    hyper_free(given);
    for (size_t k = 0; k < weighing->count; k++)
        if (!rat_equal(masses[k], rat_mul(replay->arena, all, trimming->masses[k]))) return;
    for (size_t i = begin; i < end; i++) trimming->dropped[i] = true;
    for (size_t k = 0; replay->example.story == STORY_PAIR && k < 2; k++)
        weighing->replay->example.likelihoods[k] = rat_keep(
            replay->halt->arena, rat_div(replay->arena, masses[k],
                                         total_at(replay, replay->leakier, weighing->patterns[k])));
}

// Large stretches go first, so that a long trace takes few runs.
static void drop_idle_events(void *context) {
    Trimming *trimming = context;
    const size_t count = trimming->weighing->replay->example.events.count;
    for (size_t size = count; size > 1;) {
        size = (size + 1) / 2;
        for (size_t end = count; end > 0; end = end > size ? end - size : 0) {
            budget_tick(count);
            try_dropping(trimming, end > size ? end - size : 0, end);
        }
    }
}

// A step in a loop is run many times, so such a trace stays whole.
static void trim_events(const Weighing *weighing, const Fraction *fraction) {
    Replay *replay = weighing->replay;
    for (size_t i = 0; i < weighing->traces.count; i++)
        if (weighing->traces.items[i]->step->kind == STEP_LOOP) return;
    Trimming trimming = {
        weighing, NEW_ARRAY(replay->arena, bool, replay->example.events.count),
        beliefs_in(replay, replay->leakier, fraction, weighing->patterns, weighing->count)};
    budget_run((Bounds){.work = WORK_FOR_WEIGHING}, drop_idle_events, &trimming);
    drop_events(&replay->example, trimming.dropped);
}

static void add_events(Replay *replay, const Fraction *fraction, const Pattern *patterns,
                       size_t count) {
    Counterexample *example = &replay->example;
    Weighing weighing = {replay, traces_in_order(replay->arena, fraction->history), 0, patterns,
                         count};
    const Traces traces = weighing.traces;
    while (replay->frame->is_made_up && weighing.first < traces.count &&
           traces.items[weighing.first]->step->in_prior)
        weighing.first++;
    for (size_t i = weighing.first; i < traces.count; i++)
        PUSH(replay->halt->arena, example->events,
             describe_event(replay->halt, traces.items[i]->step, traces.items[i]->values,
                            traces.items[i]->belief));
    choose_culprit(replay->arena, example,
                   replay->frame->start ? example->starts.items[0].probability : RAT_ZERO);
    // If the cases are the starts, the traces already hold her beliefs.
    const bool by_start_alone = example->cases_by_start && !example->cases.items[0].final.count;
    if (!by_start_alone && example->events.count > 1 &&
        example->events.count <= MOST_EVENTS_WEIGHED)
        budget_run((Bounds){.work = WORK_FOR_WEIGHING}, weigh_events, &weighing);
    trim_events(&weighing, fraction);
}

// How well one program lets her tell a pair apart.
typedef struct {
    Rat chance;
    Rat belief[2];            // the highest that she can have in each
    const Fraction *where[2]; // and a likeliest fraction that gives it
    Rat likelihoods[2][2];    // of that fraction in each of the pair
} Telling;

static void note_belief(Arena *arena, Telling *telling, size_t k, const Fraction *fraction,
                        const Rat likelihoods[2]) {
    const Rat belief =
        rat_div(arena, likelihoods[k], rat_add(arena, likelihoods[0], likelihoods[1]));
    const int order = telling->where[k] ? rat_compare(belief, telling->belief[k]) : 1;
    if (order < 0 || (order == 0 && rat_compare(likelihoods[k], telling->likelihoods[k][k]) <= 0))
        return;
    telling->belief[k] = belief;
    telling->where[k] = fraction;
    telling->likelihoods[k][0] = likelihoods[0];
    telling->likelihoods[k][1] = likelihoods[1];
}

static Telling telling_apart(const Replay *replay, const Hyper *hyper, const Pattern pair[2],
                             const Rat totals[2]) {
    Arena *arena = replay->arena;
    Telling telling = {.chance = RAT_ZERO};
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        const Rat likelihoods[] = {
            rat_div(arena, mass_at(replay, hyper, fraction, pair[0]), totals[0]),
            rat_div(arena, mass_at(replay, hyper, fraction, pair[1]), totals[1])};
        const Rat best = rat_max(likelihoods[0], likelihoods[1]);
        telling.chance = rat_add(arena, telling.chance, rat_div(arena, best, rat_of(2)));
        for (size_t k = 0; k < 2 && !rat_is_zero(best); k++)
            note_belief(arena, &telling, k, fraction, likelihoods);
    }
    return telling;
}

bool tell_pair_apart(Replay *replay, const Pattern pair[2]) {
    Arena *arena = replay->arena;
    Counterexample *example = &replay->example;
    const Rat totals[] = {total_at(replay, replay->safer, pair[0]),
                          total_at(replay, replay->safer, pair[1])};
    const Telling allowed = telling_apart(replay, replay->safer, pair, totals);
    const Telling actual = telling_apart(replay, replay->leakier, pair, totals);
    if (rat_compare(actual.chance, allowed.chance) <= 0) return false;
    const size_t k = rat_compare(rat_sub(arena, actual.belief[1], allowed.belief[1]),
                                 rat_sub(arena, actual.belief[0], allowed.belief[0])) > 0;
    assert(actual.where[k]); // a chance above 0 comes from some fraction
    example->story = STORY_PAIR;
    example->favoured = k;
    example->safer = kept(replay, allowed.chance);
    example->leakier = kept(replay, actual.chance);
    example->allowed_belief = kept(replay, allowed.belief[k]);
    for (size_t i = 0; i < 2; i++) {
        add_case(replay, pair[i],
                 i == k ? actual.belief[k] : rat_sub(arena, RAT_ONE, actual.belief[k]));
        example->likelihoods[i] =
            kept(replay, rat_mul(arena, actual.likelihoods[k][i], actual.where[k]->history.share));
    }
    set_pair_prizes(replay->halt->arena, example, totals[0], totals[1]);
    add_events(replay, actual.where[k], pair, 2);
    return true;
}

static Rat *highest_beliefs(const Replay *replay, const Hyper *hyper, const Pattern *patterns,
                            size_t count) {
    Rat *highest = rat_zeros(replay->arena, count);
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Rat *beliefs = beliefs_in(replay, hyper, &hyper->fractions.items[f], patterns, count);
        for (size_t k = 0; beliefs && k < count; k++) highest[k] = rat_max(highest[k], beliefs[k]);
    }
    return highest;
}

// The fraction in which some belief passes by most what the safer program allows.
static const Fraction *most_telling(Replay *replay, const Pattern *patterns, size_t count) {
    const Rat *allowed = highest_beliefs(replay, replay->safer, patterns, count);
    const Fraction *best = NULL;
    Rat most = rat_of(-2);
    for (size_t f = 0; f < replay->leakier->fractions.count; f++) {
        const Fraction *fraction = &replay->leakier->fractions.items[f];
        const Rat *beliefs = beliefs_in(replay, replay->leakier, fraction, patterns, count);
        for (size_t k = 0; beliefs && k < count; k++) {
            const Rat excess = rat_sub(replay->arena, beliefs[k], allowed[k]);
            if (rat_compare(excess, most) <= 0) continue;
            most = excess;
            best = fraction;
            replay->example.favoured = k;
        }
    }
    replay->example.allowed_belief = kept(replay, allowed[replay->example.favoured]);
    return best;
}

void tell_gain(Replay *replay, const Gain *gain, const uint64_t *whole_key) {
    Counterexample *example = &replay->example;
    const size_t count = gain->state_count;
    Pattern *patterns = NEW_ARRAY(replay->arena, Pattern, count);
    for (size_t k = 0; k < count; k++) patterns[k] = (Pattern){whole_key, gain->states[k]};
    example->story = STORY_GAIN;
    example->guess_count = gain->guess_count;
    example->prizes = NEW_ARRAY(replay->halt->arena, Int, gain->guess_count * count);
    for (size_t i = 0; i < gain->guess_count * count; i++) {
        example->prizes[i] = int_keep(replay->halt->arena, gain->values[i].num);
        if (int_compare(example->prizes[i], example->top_prize) > 0)
            example->top_prize = example->prizes[i];
    }
    example->safer = kept(replay, gain_value(replay->arena, replay->safer, gain));
    example->leakier = kept(replay, gain_value(replay->arena, replay->leakier, gain));
    if (rat_compare(example->leakier, example->safer) <= 0)
        halt_with(replay->halt, HALT_INTERNAL, (Span){0},
                  "the simplified gain function does not separate");
    const Fraction *fraction = most_telling(replay, patterns, count);
    const Rat *beliefs = beliefs_in(replay, replay->leakier, fraction, patterns, count);
    for (size_t k = 0; k < count; k++) add_case(replay, patterns[k], beliefs[k]);
    add_events(replay, fraction, patterns, count);
}
