// `distance` and `within`: the linear program on the two hypers, and its attack as a
// counterexample.
#include "backend/explicit/explain.h"
#include "backend/explicit/explicit.h"
#include "backend/passes/packing.h"
#include "backend/refine/distance.h"
#include "base/budget.h"

typedef struct {
    const Question *question;
    Arena *arena;
    Layout layout;
    CellVector cells, holders;
    StartSet starts;
    const Hyper *hypers[2];
    Distance distance;
} Gap;

static size_t *add_starts(Gap *gap, Counterexample *example) {
    Arena *arena = gap->question->halt->arena;
    size_t *numbers = NEW_ARRAY(gap->arena, size_t, gap->starts.priors.count);
    for (size_t x = 0; gap->holders.count && x < gap->starts.priors.count; x++) {
        if (rat_is_zero(gap->distance.prior[x])) continue;
        const State state =
            layout_state(arena, &gap->layout, gap->holders, start_key(&gap->starts, x));
        for (size_t i = 0; i < state.count; i++) state.items[i].cell = gap->cells.items[i];
        numbers[x] = example->starts.count;
        PUSH(arena, example->starts, (Start){state, rat_keep(arena, gap->distance.prior[x])});
    }
    example->cases_by_start = example->starts.count > 0;
    return numbers;
}

// The gain's prizes as fractions of their start's highest, and what that does to expected prizes.
static Rat *normalised_prizes(Gap *gap, Rat *unit) {
    const Gain *gain = &gap->distance.gain;
    Rat *highest = rat_zeros(gap->arena, gap->starts.priors.count),
        *prizes = rat_zeros(gap->arena, gain->guess_count * gain->state_count);
    for (int pass = 0; pass < 2; pass++)
        for (size_t s = 0; s < gain->state_count; s++) {
            Rat *top = &highest[start_number(&gap->starts, gain->states[s])];
            for (size_t at = s; at < gain->guess_count * gain->state_count;
                 at += gain->state_count) {
                *top = rat_max(*top, gain->values[at]);
                if (pass && !rat_is_zero(*top))
                    prizes[at] = rat_div(gap->arena, gain->values[at], *top);
            }
        }
    *unit = RAT_ZERO;
    for (size_t x = 0; x < gap->starts.priors.count; x++)
        *unit = rat_add(gap->arena, *unit,
                        rat_mul(gap->arena, highest[x], gap->starts.priors.items[x]));
    return prizes;
}

// The states, or the guesses, that have some prize; a guess that repeats another is left out.
static SizeVector with_prizes(Gap *gap, const Rat *prizes, bool guesses) {
    const Gain *gain = &gap->distance.gain;
    const size_t count = guesses ? gain->guess_count : gain->state_count,
                 others = guesses ? gain->state_count : gain->guess_count;
    SizeVector kept = {0};
    for (size_t i = 0; i < count; i++) {
        bool wins = false;
        for (size_t k = 0; k < others; k++)
            wins |= !rat_is_zero(prizes[guesses ? i * others + k : k * count + i]);
        for (size_t j = 0; guesses && wins && j < kept.count; j++) {
            size_t k = 0;
            while (k < others &&
                   rat_equal(prizes[i * others + k], prizes[kept.items[j] * others + k]))
                k++;
            wins = k < others;
        }
        budget_tick(others);
        if (wins) PUSH(gap->arena, kept, i);
    }
    return kept;
}

static const Counterexample *tell_attack(Gap *gap) {
    Halt *halt = gap->question->halt;
    const Frame *frame = gap->question->frame;
    const Gain *gain = &gap->distance.gain;
    Counterexample example = {STORY_DISTANCE, .replayed = true};
    const size_t *numbers = add_starts(gap, &example);
    Rat unit;
    const Rat *prizes = normalised_prizes(gap, &unit);
    const SizeVector states = with_prizes(gap, prizes, false),
                     guesses = with_prizes(gap, prizes, true);
    CellVector finals = {0};
    for (size_t i = 0; i < frame->kept.count; i++)
        if (frame->kept.items[i].assigned || !frame->every_prior)
            PUSH(gap->arena, finals, frame->kept.items[i].cell);
    example.top_prize =
        int_keep(halt->arena,
                 rat_common_denominator(gap->arena, prizes, gain->guess_count * gain->state_count));
    example.guess_count = guesses.count;
    example.prizes = NEW_ARRAY(halt->arena, Int, guesses.count * states.count);
    for (size_t k = 0; k < states.count; k++) {
        const uint64_t *key = gain->states[states.items[k]];
        PUSH(halt->arena, example.cases,
             (Case){numbers[start_number(&gap->starts, key)],
                    layout_state(halt->arena, &gap->layout, finals, key), RAT_ZERO});
        for (size_t g = 0; g < guesses.count; g++)
            example.prizes[g * states.count + k] =
                int_keep(halt->arena,
                         rat_scaled(gap->arena,
                                    prizes[guesses.items[g] * gain->state_count + states.items[k]],
                                    example.top_prize));
    }
    const Rat scale = rat_div(gap->arena, rat_of_int(example.top_prize), unit);
    example.safer = rat_keep(
        halt->arena, rat_mul(gap->arena, scale, gain_value(gap->arena, gap->hypers[0], gain)));
    example.leakier = rat_keep(
        halt->arena, rat_mul(gap->arena, scale, gain_value(gap->arena, gap->hypers[1], gain)));
    return counterexample_keep(halt, example);
}

void explicit_distance(const Question *question, Answer *answer) {
    Arena *arena = arena_new();
    Halt *halt = question->halt;
    Gap gap = {question, arena, layout_for_frame(arena, question->frame), .cells = {0}};
    if (question->frame->every_prior)
        gap.cells = initial_cells(arena, question->frame, &gap.holders);
    gap.starts = (StartSet){arena, gap.layout.words, layout_mask(arena, &gap.layout, gap.holders),
                            .priors = {0}};
    for (size_t side = 0; side < 2; side++)
        gap.hypers[side] =
            question->wants_simulator
                ? execute(halt, question->frame, question->programs[side], arena)
                : execute_shared(question->pins, halt, question->frame, question->programs[side]);
    budget_note_worker("the solver");
    budget_note((Span){0}, gap.hypers[0]->fractions.count + gap.hypers[1]->fractions.count);
    gap.distance = distance_checked(halt, &gap.starts, gap.hypers[0], gap.hypers[1]);
    answer->routes = gap.distance.routes;
    answer->value = real_of(rat_keep(question->arena, gap.distance.value));
    if (question->kind != QUESTION_WITHIN) return;
    answer->basis = BASIS_EXACT;
    answer_settle(answer, rat_compare(gap.distance.value, question->tolerance) <= 0);
    if (!answer->holds && question->wants_example) answer->example = tell_attack(&gap);
    if (!answer->holds || !question->wants_simulator) return;
    const Simulator simulator =
        describe_simulator(halt, gap.hypers[0], gap.hypers[1], gap.distance.matrix);
    answer->simulator = arena_copy(halt->arena, &simulator, 1, sizeof simulator);
}
