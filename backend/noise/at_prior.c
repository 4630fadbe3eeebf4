// The run gives a hyper-distribution that is exact, or short of the whole by what is lost. The
// usual measures are taken of that, and the lost part is then allowed its best and its worst.
#include "backend/measure/measure.h"
#include "backend/noise/outputs.h"
#include "sem/ir/interval.h"

static int order_by_view(const void *left, const void *right) {
    const uint32_t a = ((const NoisyState *)left)->view, b = ((const NoisyState *)right)->view;
    return (a > b) - (a < b);
}

typedef struct {
    Arena *arena;
    const Plan *plan;
    const RunResult *ending;
    Layout layout;
    Rat unit; // a weight's probability, given the assumption
    Hyper *hyper;
    Records records;
} Collector;

static void add_fraction(Collector *collector, const NoisyState *states, size_t count) {
    Arena *arena = collector->arena;
    Int common = INT_ONE;
    for (size_t i = 0; i < count; i++) common = int_lcm(arena, common, states[i].weight.den);
    const Frame *frame = collector->plan->frame;
    collector->records.count = 0;
    for (const NoisyState *state = states; state < states + count; state++) {
        uint64_t *record = records_extend(&collector->records, 1);
        for (size_t i = 0; i < record_size(&collector->records); i++) record[i] = 0;
        budget_tick(frame->kept.count + 4);
        for (const Kept *kept = frame->kept.items; kept < frame->kept.items + frame->kept.count;
             kept++) {
            Value value = value_of(RAT_ZERO);
            Int position = INT_ZERO;
            ending_read(collector->ending, state, plan_slot(collector->plan, kept->cell), &value);
            domain_position(arena, kept->cell->domain, value.a, &position);
            layout_write(&collector->layout, kept->cell, position, record + 1);
        }
        record[1 + collector->layout.words] = weight_word(rat_scaled(arena, state->weight, common));
    }
    hyper_add_records(collector->hyper, arena, &collector->records,
                      rat_div(arena, collector->unit, rat_of_int(common)), NO_HISTORY);
}

static const Hyper *hyper_of(Arena *arena, const Plan *plan, const RunResult *ending) {
    Collector collector = {arena, plan, ending, layout_for_frame(arena, plan->frame)};
    collector.unit = rat_div(
        arena, RAT_ONE,
        rat_sub(arena, rat_of_int(weight_whole(arena, ending->precision)), ending->rejected));
    collector.hyper = hyper_new(collector.records.words = collector.layout.words);
    VECTOR(NoisyState) states = {0};
    for (size_t i = 0; i < ending->states.count; i++)
        if (!state_is_lost(&ending->states.items[i]) &&
            !ending->views.items[ending->states.items[i].view].is_coarse)
            PUSH(arena, states, ending->states.items[i]);
    sort_items(states.items, states.count, sizeof(NoisyState), order_by_view);
    for (size_t first = 0, end = 0; first < states.count; first = end) {
        while (end < states.count && states.items[end].view == states.items[first].view) end++;
        add_fraction(&collector, states.items + first, end - first);
    }
    records_free(&collector.records);
    return collector.hyper;
}

// It is below bias × log2(e / bias).
Rat entropy_bound(Arena *arena, Rat bias) {
    return rat_times(arena, bias, int_of_size(int_bits(bias.den) - int_bits(bias.num) + 3));
}

// What each unit of lost probability may add to the measure.
static Interval worth_of_lost(const Question *question, Arena *arena) {
    const Measure *measure = question->measure;
    Known guess = {0};
    if (measure->guess)
        guess = (Known){measure->guess->variable, domain_interval(measure->guesses)};
    Interval payoff = {RAT_ZERO, RAT_ONE};
    for (size_t i = 0; i < measure->secret.count; i++)
        if (!expr_bounds(arena, measure->guess ? &guess : NULL, measure->secret.items[i], &payoff))
            halt_with(question->halt, HALT_UNSUPPORTED, measure->secret.items[i]->span,
                      MAY_FAULT_UNSEEN);
    Int secrets = question->spare;
    for (size_t i = 0; i < question->frame->kept.count; i++)
        secrets = int_mul(arena, secrets, question->frame->kept.items[i].cell->domain->size);
    switch (measure->kind) {
    case MEASURE_BAYES: return (Interval){RAT_ZERO, RAT_ONE};
    case MEASURE_SHANNON: return (Interval){RAT_ZERO, rat_of_size(int_bits(secrets))};
    case MEASURE_GUESSING: return (Interval){RAT_ONE, rat_of_int(secrets)};
    case MEASURE_GAIN:
    case MEASURE_PROB:
    case MEASURE_EXPECT: return payoff;
    default:
        halt_with(question->halt, HALT_UNSUPPORTED, measure->span,
                  "'%s' jumps where a probability changes a little, so it needs exact ones, and "
                  "this noise on all the integers has only bounds",
                  measure_name(measure->kind));
    }
}

static Enclosure allowing_for_lost(const Question *question, Arena *arena, const Hyper *hyper,
                                   Interval worth, const Real *found) {
    const Rat lost = rat_sub(arena, RAT_ONE, hyper_mass(arena, hyper));
    Rat ends[2];
    for (int is_up = 0; is_up < 2; is_up++)
        ends[is_up] = rat_add(arena, real_bound(arena, found, 3 * question->precision, is_up),
                              rat_mul(arena, lost, is_up ? worth.high : worth.low));
    if (question->measure->kind == MEASURE_SHANNON) {
        ends[false] = rat_max(RAT_ZERO, ends[false]);
        ends[true] = rat_add(arena, ends[true], entropy_bound(arena, lost));
    }
    return enclosure_of_rationals(arena, ends[false], ends[true]);
}

void answer_at_prior(const Question *question, Answer *answer) {
    Arena *arena = arena_new();
    Question asked = *question;
    if (question->kind == QUESTION_FAULTS) asked.precision = 1 + WIDEST_SMALL_WEIGHT / 2;
    Frame frame = *question->frame;
    frame.is_blind |= needs_no_observations(question);
    const Plan plan = plan_program(arena, &frame, question->programs[0]);
    RunOrder order = {question->halt, &plan, plan.steps, INPUTS_DRAWN, {.count = 1}};
    for (size_t i = 0; i < frame.kept.count; i++) PUSH(arena, order.kept, frame.kept.items[i].cell);
    const RunResult *ending = run_closely(&asked, order, &(bool){question->encloser != 0});
    if (question->kind == QUESTION_FAULTS) return;
    const Interval worth =
        ending->precision.bits ? worth_of_lost(question, arena) : interval_point(RAT_ZERO);
    const Hyper *hyper = hyper_of(arena, &plan, ending);
    const Real found = real_of_bits(measure_hyper(
        arena, question->halt, &(Subject){frame, question->spare}, question->measure, hyper));
    const Enclosure value = ending->precision.bits
                                ? allowing_for_lost(question, arena, hyper, worth, &found)
                                : enclosure_of(found);
    answer_value(question, answer, &value);
}
