// The three kinds of story, with their figures.
#include "backend/explain/scene.h"

#include <assert.h>

#include "base/budget.h"

// Finding what she believes after each event can take a run of its own.
enum { MOST_EVENTS_WEIGHED = 40, WORK_FOR_WEIGHING = 20000000 };

static Rat mass_at(const Scene *scene, const Hyper *hyper, const Fraction *fraction,
                   Pattern pattern) {
    return fraction_mass_at(scene->arena, hyper, fraction, pattern.mask, pattern.key);
}

static Rat total_at(const Scene *scene, const Hyper *hyper, Pattern pattern) {
    Rat total = RAT_ZERO;
    for (size_t f = 0; f < hyper->fractions.count; f++)
        total = rat_add(scene->arena, total,
                        mass_at(scene, hyper, &hyper->fractions.items[f], pattern));
    return total;
}

static Rat kept(const Scene *scene, Rat value) {
    return rat_keep(scene->halt->arena, value);
}

static bool is_marked(const Scene *scene, const Cell *cell, const uint64_t *mask) {
    const Field field = scene->layout.fields[cell->id];
    return field.width && mask[field.word] >> field.shift & 1;
}

static void add_case(Scene *scene, Pattern pattern, Rat belief) {
    const Frame *frame = scene->frame;
    Case added = {0, {0}, kept(scene, belief)};
    for (size_t i = 0; i < frame->kept.count; i++) {
        const Cell *cell = frame->kept.items[i].cell;
        const Rat value = layout_read(scene->halt->arena, &scene->layout, cell, pattern.key);
        if (cell == frame->start)
            added.start = (size_t)int_small(value.num);
        else if (is_marked(scene, cell, pattern.mask))
            PUSH(scene->halt->arena, added.final, (Setting){cell, value});
    }
    PUSH(scene->halt->arena, scene->example.cases, added);
}

void tell_functional(Scene *scene, Pattern pattern) {
    Counterexample *example = &scene->example;
    example->story = STORY_FUNCTIONAL;
    add_case(scene, pattern, RAT_ZERO);
    const Rat start = example->cases_by_start
                          ? example->starts.items[example->cases.items[0].start].probability
                          : RAT_ONE;
    example->safer =
        kept(scene, rat_div(scene->arena, total_at(scene, scene->safer, pattern), start));
    example->leakier =
        kept(scene, rat_div(scene->arena, total_at(scene, scene->leakier, pattern), start));
}

typedef struct {
    Scene *scene;
    Traces traces;
    size_t first; // the trace of the first event
    const Pattern *patterns;
    size_t count;
} Weighing;

// Her belief in the favoured case, given that it is one of the cases.
static Rat belief_in(const Weighing *weighing, const Hyper *hyper) {
    const Scene *scene = weighing->scene;
    Rat all = RAT_ZERO;
    for (size_t k = 0; k < weighing->count; k++)
        all = rat_add(scene->arena, all, total_at(scene, hyper, weighing->patterns[k]));
    return rat_div(scene->arena,
                   total_at(scene, hyper, weighing->patterns[scene->example.favoured]), all);
}

static void weigh_events(void *context) {
    const Weighing *weighing = context;
    Scene *scene = weighing->scene;
    for (size_t i = 0; i < scene->example.events.count; i++) {
        Hyper *rest = execute_after(scene->halt, scene->frame, scene->program,
                                    weighing->traces.items[weighing->first + i]);
        scene->example.events.items[i].belief = kept(scene, belief_in(weighing, rest));
        hyper_free(rest);
    }
    choose_culprit(scene->arena, &scene->example, belief_in(weighing, scene->leakier));
}

// If the cases are the starts, the traces already hold her beliefs.
static void add_events(Scene *scene, History history, const Pattern *patterns, size_t count) {
    Counterexample *example = &scene->example;
    Weighing weighing = {scene, traces_in_order(scene->arena, history), 0, patterns, count};
    const Traces traces = weighing.traces;
    while (scene->frame->is_made_up && weighing.first < traces.count &&
           traces.items[weighing.first]->step->in_prior)
        weighing.first++;
    for (size_t i = weighing.first; i < traces.count; i++)
        PUSH(scene->halt->arena, example->events,
             describe_event(scene->halt, traces.items[i]->step, traces.items[i]->values,
                            traces.items[i]->belief));
    choose_culprit(scene->arena, example,
                   scene->frame->start ? example->starts.items[0].probability : RAT_ZERO);
    const bool by_start_alone = example->cases_by_start && !example->cases.items[0].final.count;
    if (!by_start_alone && example->events.count > 1 &&
        example->events.count <= MOST_EVENTS_WEIGHED)
        budget_run((Bounds){.work = WORK_FOR_WEIGHING}, weigh_events, &weighing);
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

static Telling telling_apart(const Scene *scene, const Hyper *hyper, const Pattern pair[2],
                             const Rat totals[2]) {
    Arena *arena = scene->arena;
    Telling telling = {.chance = RAT_ZERO};
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        const Rat likelihoods[] = {
            rat_div(arena, mass_at(scene, hyper, fraction, pair[0]), totals[0]),
            rat_div(arena, mass_at(scene, hyper, fraction, pair[1]), totals[1])};
        const Rat best = rat_max(likelihoods[0], likelihoods[1]);
        telling.chance = rat_add(arena, telling.chance, rat_div(arena, best, rat_of(2)));
        for (size_t k = 0; k < 2 && !rat_is_zero(best); k++)
            note_belief(arena, &telling, k, fraction, likelihoods);
    }
    return telling;
}

bool tell_pair_apart(Scene *scene, const Pattern pair[2]) {
    Arena *arena = scene->arena;
    Counterexample *example = &scene->example;
    const Rat totals[] = {total_at(scene, scene->safer, pair[0]),
                          total_at(scene, scene->safer, pair[1])};
    const Telling allowed = telling_apart(scene, scene->safer, pair, totals);
    const Telling actual = telling_apart(scene, scene->leakier, pair, totals);
    if (rat_compare(actual.chance, allowed.chance) <= 0) return false;
    const size_t k = rat_compare(rat_sub(arena, actual.belief[1], allowed.belief[1]),
                                 rat_sub(arena, actual.belief[0], allowed.belief[0])) > 0;
    assert(actual.where[k]); // a chance above 0 comes from some fraction
    example->story = STORY_PAIR;
    example->favoured = k;
    example->safer = kept(scene, allowed.chance);
    example->leakier = kept(scene, actual.chance);
    example->allowed_belief = kept(scene, allowed.belief[k]);
    for (size_t i = 0; i < 2; i++) {
        add_case(scene, pair[i],
                 i == k ? actual.belief[k] : rat_sub(arena, RAT_ONE, actual.belief[k]));
        example->likelihoods[i] =
            kept(scene, rat_mul(arena, actual.likelihoods[k][i], actual.where[k]->history.share));
    }
    set_pair_prizes(scene->halt->arena, example, totals[0], totals[1]);
    add_events(scene, actual.where[k]->history, pair, 2);
    return true;
}

// The fraction's distribution over the cases; NULL if it has none of them.
static Rat *beliefs_in(const Scene *scene, const Hyper *hyper, const Fraction *fraction,
                       const Pattern *patterns, size_t count) {
    Rat *beliefs = rat_zeros(scene->arena, count), all = RAT_ZERO;
    for (size_t k = 0; k < count; k++) {
        beliefs[k] = mass_at(scene, hyper, fraction, patterns[k]);
        all = rat_add(scene->arena, all, beliefs[k]);
    }
    for (size_t k = 0; k < count && !rat_is_zero(all); k++)
        beliefs[k] = rat_div(scene->arena, beliefs[k], all);
    return rat_is_zero(all) ? NULL : beliefs;
}

static Rat *highest_beliefs(const Scene *scene, const Hyper *hyper, const Pattern *patterns,
                            size_t count) {
    Rat *highest = rat_zeros(scene->arena, count);
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Rat *beliefs = beliefs_in(scene, hyper, &hyper->fractions.items[f], patterns, count);
        for (size_t k = 0; beliefs && k < count; k++) highest[k] = rat_max(highest[k], beliefs[k]);
    }
    return highest;
}

// The fraction in which some belief passes by most what the safer program allows.
static const Fraction *most_telling(Scene *scene, const Pattern *patterns, size_t count) {
    const Rat *allowed = highest_beliefs(scene, scene->safer, patterns, count);
    const Fraction *best = NULL;
    Rat most = rat_of(-2);
    for (size_t f = 0; f < scene->leakier->fractions.count; f++) {
        const Fraction *fraction = &scene->leakier->fractions.items[f];
        const Rat *beliefs = beliefs_in(scene, scene->leakier, fraction, patterns, count);
        for (size_t k = 0; beliefs && k < count; k++) {
            const Rat excess = rat_sub(scene->arena, beliefs[k], allowed[k]);
            if (rat_compare(excess, most) <= 0) continue;
            most = excess;
            best = fraction;
            scene->example.favoured = k;
        }
    }
    scene->example.allowed_belief = kept(scene, allowed[scene->example.favoured]);
    return best;
}

void tell_gain(Scene *scene, const Gain *gain, const uint64_t *whole_key) {
    Counterexample *example = &scene->example;
    const size_t count = gain->state_count;
    Pattern *patterns = NEW_ARRAY(scene->arena, Pattern, count);
    for (size_t k = 0; k < count; k++) patterns[k] = (Pattern){whole_key, gain->states[k]};
    example->story = STORY_GAIN;
    example->guess_count = gain->guess_count;
    example->prizes = NEW_ARRAY(scene->halt->arena, Int, gain->guess_count * count);
    for (size_t i = 0; i < gain->guess_count * count; i++) {
        example->prizes[i] = int_keep(scene->halt->arena, gain->values[i].num);
        if (int_compare(example->prizes[i], example->top_prize) > 0)
            example->top_prize = example->prizes[i];
    }
    example->safer = kept(scene, gain_value(scene->arena, scene->safer, gain));
    example->leakier = kept(scene, gain_value(scene->arena, scene->leakier, gain));
    if (rat_compare(example->leakier, example->safer) <= 0)
        halt_with(scene->halt, HALT_INTERNAL, (Span){0},
                  "the simplified gain function does not separate");
    const Fraction *fraction = most_telling(scene, patterns, count);
    const Rat *beliefs = beliefs_in(scene, scene->leakier, fraction, patterns, count);
    for (size_t k = 0; k < count; k++) add_case(scene, patterns[k], beliefs[k]);
    add_events(scene, fraction->history, patterns, count);
}
