// Which questions algebra can answer. A variant is how far products are multiplied out, or
// how soon values are made coins.
#include "backend/algebraic/algebraic.h"

#include "backend/algebraic/point.h"
#include "backend/evaluate/concrete.h"
#include <string.h>

typedef enum { EXPAND_SMALL, EXPAND_NOTHING, EXPAND_ALL, EXPAND_MASKED, EXPANSION_COUNT } Expansion;

static const size_t largest_factors[EXPANSION_COUNT] = {16, 1, SIZE_MAX, 16};

enum { LONG_PROGRAM = 5000, MOST_BITS_LISTED_FIRST = 14, SEED = 2012, POINTS_TRIED = 24 };

// Another variant can do better only if this one made atoms of factors, or left coins in products.
static bool has_room_to_improve(const Algebra *algebra) {
    for (size_t i = 0; i < algebra->groups.count; i++)
        if (algebra->groups.items[i].kind == CLASS_NAME ||
            algebra->groups.items[i].kind == CLASS_MIXED)
            return true;
    return false;
}

// If every coin is still there, what is left is the question that was asked, in a worse form.
static bool keeps_every_coin(const Contrast *contrast, const Program *const leftover[2]) {
    size_t before = 0, after = 0;
    for (size_t side = 0; side < 2; side++) {
        before += contrast->parties[side].transcript->tosses.count;
        for (size_t i = 0; i < leftover[side]->block.count; i++)
            after += leftover[side]->block.items[i]->values[0]->random;
    }
    return before && after >= before;
}

_Noreturn static void leave_over(Contrast *contrast, Answer *answer, Span span,
                                 const char *reason) {
    const Question *question = contrast->question;
    const bool may_retry = has_room_to_improve(contrast->algebra);
    const Program *leftover[2] = {leftover_program(contrast, &contrast->parties[0]), NULL};
    if (leftover[0]) leftover[1] = leftover_program(contrast, &contrast->parties[1]);
    if (leftover[1] && !keeps_every_coin(contrast, leftover))
        memcpy(answer->leftover, leftover, sizeof leftover);
    halt_with(question->halt, may_retry ? HALT_TRY_ANOTHER_WAY : HALT_UNSUPPORTED, span, "%s",
              reason);
}

// Whether what one program shows can be worked out from the other; halts if that stays open.
static bool simulates(Contrast *contrast, bool reversed, Answer *answer,
                      const Counterexample **example) {
    const Party *safer = &contrast->parties[reversed], *leakier = &contrast->parties[!reversed];
    Derivation derivation;
    size_t stuck = 0;
    if (derive_checked(contrast->algebra, safer->view, leakier->view, leakier->owner, &derivation,
                       &stuck)) {
        if (!reversed && contrast->question->wants_simulator)
            answer->simulator =
                arena_copy(contrast->question->halt->arena,
                           &(Simulator){.recipe = describe_recipe(contrast, &derivation)}, 1,
                           sizeof(Simulator));
        return true;
    }
    *example = contrast->question->only_if_it_holds ? NULL : find_leak(contrast, reversed);
    if (*example) return false;
    const Span span = stuck < leakier->transcript->seen.count
                          ? leakier->transcript->seen.items[stuck].step->stmt->span
                          : (Span){0};
    leave_over(contrast, answer, span,
               "it could neither simulate this observation nor show that it leaks");
}

static void compare(const Question *question, Expansion expansion, Answer *answer) {
    Contrast *contrast =
        contrast_programs(question, largest_factors[expansion],
                          expansion == EXPAND_MASKED ? MASKING_EAGER : MASKING_ALL);
    const Relation relation = question->relation;
    const Counterexample *example = NULL, *converse = NULL;
    if (contrast->differing != SIZE_MAX) {
        example = find_difference(contrast);
        if (!example)
            leave_over(contrast, answer, (Span){0},
                       string_format(contrast->algebra->arena,
                                     "it could not tell whether %s ends alike in both programs",
                                     question->frame->kept.items[contrast->differing].cell->name));
    } else if (relation != RELATION_FUNCTIONAL && simulates(contrast, false, answer, &example) &&
               relation != RELATION_REFINES) {
        const bool equal = simulates(contrast, true, answer, &converse);
        answer->equal = equal && relation == RELATION_STRICT;
        if (relation == RELATION_EQUAL) example = converse;
    }
    if (example || answer->equal) answer->simulator = NULL;
    answer->differs_in_effect = contrast->differing != SIZE_MAX;
    answer->fails_conversely = example && example->reversed;
    answer->example = question->wants_example ? example : NULL;
    answer_settle(answer, !example && !answer->equal);
}

typedef struct {
    Player player;
    Algebra *algebra;
    Inputs *inputs;
    Fill fill;
    uint64_t seed;
} Guesser;

static Rat guess_initial(Player *player, const Cell *cell) {
    Guesser *guesser = (Guesser *)player;
    const Rat value =
        poly_value(guesser->algebra, input_value(guesser->algebra, guesser->inputs, cell));
    Int position;
    return domain_position(guesser->algebra->scratch, cell->domain, value, &position)
               ? value
               : cell->domain->runs[0].low;
}

static Int guess_coin(Player *player, const Step *step, const Expr *expr, Int size) {
    (void)step;
    (void)expr;
    Guesser *guesser = (Guesser *)player;
    return fill_value(guesser->algebra, &(Variable){VARIABLE_COIN, .size = size}, guesser->fill,
                      &guesser->seed)
        .num;
}

// Intervals rule faults out; single runs find those that are common, and a permitted initial state.
static void look_for_faults(const Question *question) {
    const Frame *frame = question->frame;
    Algebra *algebra = algebra_new(question->halt, largest_factors[EXPAND_SMALL]);
    survey_program(algebra, question->programs[0]);
    Inputs inputs = inputs_new(algebra, frame);
    const Plan plan = plan_program(algebra->arena, frame, question->programs[0]);
    for (size_t i = 0; i < plan.steps.count; i++)
        if (plan.steps.items[i]->is_initial)
            input_value(algebra, &inputs, plan.steps.items[i]->stmt->targets[0]->cell);
    Interval ignored;
    const bool is_safe =
        block_is_safe(question->programs[0]->block) &&
        (!frame->given || block_is_safe(frame->given->block)) &&
        (!frame->assuming || expr_bounds(algebra->arena, NULL, frame->assuming, &ignored));
    Guesser guesser = {{guess_initial, guess_coin, NULL}, algebra, &inputs, FILL_LOW, SEED};
    for (size_t tried = 0; tried < POINTS_TRIED; tried++) {
        guesser.fill = tried < FILL_RANDOM ? (Fill)tried : FILL_RANDOM;
        const Point point = point_filled(algebra, guesser.fill, guesser.fill, &guesser.seed);
        if (tried % 2 == 0) point_from_assumption(algebra, &inputs, 0, point);
        point_enter(algebra, point);
        if (play(algebra->scratch, question->halt, &plan, &guesser.player) && is_safe) return;
        algebra_tidy(algebra);
    }
    halt_with(question->halt, HALT_UNSUPPORTED, (Span){0},
              is_safe ? "it found no initial state that meets the assumption"
                      : "it could not rule out a run-time error");
}

// With no coin or input left in it, the value is the same in every run.
static void measure_constant(const Question *question, Answer *answer) {
    Algebra *algebra = algebra_new(question->halt, largest_factors[EXPAND_SMALL]);
    const Frame *frame = question->frame;
    const Expr *payoff = question->measure->secret.items[0];
    survey_program(algebra, question->programs[0]);
    Inputs inputs = inputs_new(algebra, frame);
    Transcript *transcript =
        transcribe(algebra, &inputs, question->programs[0], OWNER_SPEC, MASKING_FACTORS);
    Translator translator = {
        algebra,    &inputs,         transcript,
        OWNER_SPEC, MASKING_FACTORS, NEW_ARRAY(algebra->arena, Poly, transcript->plan.id_bound),
        .depth = 0};
    for (size_t i = 0; i < frame->kept.count; i++)
        translator.cells[frame->kept.items[i].cell->id] = poly_hold(transcript->finals[i]);
    Interval ignored;
    Int value;
    if (!expr_bounds(algebra->arena, NULL, payoff, &ignored) ||
        !poly_is_constant(translate(&translator, payoff), &value))
        halt_with(question->halt, HALT_UNSUPPORTED, question->measure->span,
                  "it gives '%s' only of what is the same in every run",
                  measure_name(question->measure->kind));
    if (!substitutions_are_valid(algebra))
        halt_with(question->halt, HALT_INTERNAL, (Span){0},
                  "the checker rejected a substitution of coins");
    answer->value = real_of(rat_of_int(int_keep(question->arena, value)));
}

static void answer_algebraically(const Question *question, unsigned variant, Answer *answer) {
    if (question->kind == QUESTION_FAULTS)
        look_for_faults(question);
    else if (question->kind == QUESTION_MEASURE)
        measure_constant(question, answer);
    else
        compare(question, (Expansion)variant, answer);
}

static const char *refusal(const Question *question) {
    if (question->kind == QUESTION_RELATION || question->kind == QUESTION_FAULTS) return NULL;
    if (question->kind == QUESTION_MEASURE &&
        (question->measure->kind == MEASURE_PROB || question->measure->kind == MEASURE_EXPECT))
        return NULL;
    return "it decides relations, and does not weigh runs against each other";
}

static Prospect prospect(const Question *question, Dimensions dimensions, unsigned variant) {
    const bool is_small = dimensions.state_bits + dimensions.coin_bits <= MOST_BITS_LISTED_FIRST,
               is_long = dimensions.statements > LONG_PROGRAM;
    if (question->kind != QUESTION_RELATION)
        return variant ? PROSPECT_NONE : is_small ? PROSPECT_POOR : PROSPECT_FAIR;
    if (variant != (is_long ? EXPAND_NOTHING : EXPAND_SMALL)) return PROSPECT_POOR;
    // Where there may be a fault, another engine has to run the programs first in any case.
    return is_small || dimensions.may_fault ? PROSPECT_FAIR : PROSPECT_BEST;
}

const EngineEntry algebraic_engine = {"algebraic", EXPANSION_COUNT,     1, true, refusal,
                                      prospect,    answer_algebraically};
