// Which questions the engine takes, and the function that answers each.
#include "backend/noise/noise.h"

#include "backend/noise/outputs.h"
#include "backend/noise/search.h"

enum { SHORT_PROGRAM = 32, LONG_PROGRAM = 200, FEW_BITS = 4 };

static bool is_about_privacy(const Question *question) {
    return question->kind == QUESTION_MEASURE &&
           measure_family(question->measure) == FAMILY_PRIVACY;
}

static const char *refusal(const Question *question) {
    if (is_about_privacy(question)) return NULL;
    const bool has_noise = question_has_noise(question);
    if (question->kind == QUESTION_FAULTS)
        return has_noise ? NULL : "it looks for errors only in noise";
    if (!has_noise) return "without noise, it takes only the measures of privacy";
    const char *form = is_a_game(question)               ? "a claim in which a cheat has a pick"
                       : question->kind == QUESTION_SHOW ? "'show' without a step"
                       : question->programs[1]           ? "a claim between two programs"
                       : question->measure->kind == MEASURE_ROUNDS ? "'rounds'"
                                                                   : NULL;
    return form ? string_format(question->arena, NO_PLACE_FOR_NOISE, form) : NULL;
}

// The explicit engine has the better methods for loops, and is as good on short programs.
static Prospect prospect(const Question *question, Dimensions dimensions, unsigned tactic) {
    (void)tactic;
    if (dimensions.has_noise) return PROSPECT_BEST;
    if (footprint_of(question->arena, question->programs[0])->bulk.has_loops) return PROSPECT_NONE;
    if (dimensions.statements <= SHORT_PROGRAM) return PROSPECT_POOR;
    return dimensions.statements > LONG_PROGRAM || dimensions.state_bits <= FEW_BITS
               ? PROSPECT_BEST
               : PROSPECT_FAIR;
}

static void answer_with_noise(const Question *question, unsigned tactic, Answer *answer) {
    (void)tactic;
    if (is_about_privacy(question))
        answer_privacy(question, answer);
    else if (question->kind == QUESTION_MEASURE && measure_is_of_channel(question->measure))
        answer_capacity(question, answer);
    else
        answer_at_prior(question, answer);
}

static const char *tactic_name(unsigned tactic) {
    return tactic ? NULL : "pairs";
}

// Its ticks are mostly on rationals.
const EngineEntry noise_engine = {"noise",          2, false, tactic_name, refusal, prospect,
                                  answer_with_noise};
