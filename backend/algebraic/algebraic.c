// Which questions algebra can answer. A variant is a tactic: how far products are multiplied out,
// how soon values are made coins, whether masks may multiply, and whether words are followed
// through a cipher.
#include "backend/algebraic/algebraic.h"

#include "backend/algebraic/point.h"
#include <string.h>

enum {
    EXPAND_SMALL,
    EXPAND_NOTHING,
    EXPAND_ALL,
    EXPAND_MASKED,
    SCALE_SMALL,
    SCALE_NOTHING,
    FOLLOW_WORDS,
    FOLLOW_MASKED,
    TACTIC_COUNT
};

static const Tactic tactics[TACTIC_COUNT] = {
    [EXPAND_SMALL] = {16, MASKING_ALL},
    [EXPAND_NOTHING] = {1, MASKING_ALL},
    [EXPAND_ALL] = {SIZE_MAX, MASKING_ALL},
    [EXPAND_MASKED] = {16, MASKING_EAGER},
    [SCALE_SMALL] = {16, MASKING_ALL, .scales = true, .spreads = true},
    [SCALE_NOTHING] = {1, MASKING_ALL, .scales = true},
    [FOLLOW_WORDS] = {1, MASKING_ALL, .spreads = true, .names_secrets = true},
    [FOLLOW_MASKED] = {1, MASKING_EAGER, .spreads = true, .names_secrets = true},
};
static const Tactic unwatched = {16, MASKING_FACTORS, .scales = true};

enum { LONG_PROGRAM = 5000, MOST_BITS_LISTED_FIRST = 14, WIDEST_CELL_WEIGHED_AS_IT_IS = 12 };

// Another variant can do better only if this one made atoms of factors, left coins in products,
// shifted a word, or drew units of a field.
static bool has_room_to_improve(Algebra *algebra) {
    for (size_t i = 0; i < algebra->groups.count; i++)
        if (algebra->groups.items[i].kind == CLASS_NAME ||
            algebra->groups.items[i].kind == CLASS_MIXED)
            return true;
    for (size_t i = 0; i < algebra->variables.count; i++) {
        const Variable *variable = algebra->variables.items[i];
        if (variable->kind == VARIABLE_ATOM
                ? variable->op == EXPR_DIV && variable->operands.items[0].ring->kind == RING_BINARY
                : variable->kind == VARIABLE_COIN &&
                      field_in_use(algebra, int_add(algebra->scratch, variable->size, INT_ONE)))
            return true;
    }
    return false;
}

static bool has_scaled(const Algebra *algebra) {
    for (size_t i = 0; i < algebra->substitutions.count; i++)
        if (algebra->substitutions.items[i].scales) return true;
    return false;
}

// If every coin is still there, what is left is the question that was asked, in a worse form.
static bool keeps_every_coin(const Contrast *contrast, const Program *const leftover[2]) {
    size_t before = 0, after = 0;
    for (size_t side = 0; side < 2 && leftover[side]; side++) {
        before += contrast->parties[side].transcript->tosses.count;
        for (size_t i = 0; i < leftover[side]->block.count; i++)
            after += leftover[side]->block.items[i]->values[0]->random;
    }
    return before && after >= before;
}

_Noreturn static void leave_over(Contrast *contrast, Answer *answer, Span span,
                                 const char *reason) {
    const Question *question = contrast->question;
    const bool may_retry = has_room_to_improve(contrast->algebra),
               is_scaled = has_scaled(contrast->algebra);
    const Program *leftover[2] = {NULL, NULL};
    bool is_whole = true;
    for (size_t side = 0; side < 2 && is_whole && question->programs[side]; side++) {
        leftover[side] = leftover_program(contrast, &contrast->parties[side]);
        is_whole = leftover[side] != NULL;
    }
    if (is_whole && (is_scaled || !keeps_every_coin(contrast, leftover))) {
        memcpy(answer->leftover, leftover, sizeof leftover);
        answer->leftover_grade = 1U + is_scaled;
    }
    halt_with(question->halt, may_retry ? HALT_TRY_ANOTHER_WAY : HALT_UNSUPPORTED, span, "%s",
              reason);
}

// A number that has been put together from its digits shows only once they are opened. That may
// hide a digit that she knows, so it is the second choice.
static bool derive_from_digits(Algebra *algebra, const Party *safer, const Party *leakier,
                               PolyVector *given, Derivation *derivation) {
    const PolyVector views[] = {safer->view, leakier->view};
    PolyVector opened[2] = {{0}};
    bool differs = false;
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < views[side].count; i++) {
            const Poly value = views[side].items[i], plain = poly_open_digits(algebra, value);
            const bool is_shorter = poly_length(plain) < poly_length(value);
            PUSH(algebra->arena, opened[side], is_shorter ? poly_keep(algebra, plain) : value);
            differs |= is_shorter;
            algebra_tidy(algebra);
        }
    size_t stuck = 0;
    *given = opened[0];
    return differs &&
           derive_checked(algebra, opened[0], opened[1], leakier->owner, derivation, &stuck);
}

// Whether what one program shows can be worked out from the other; halts if that stays open.
static bool simulates(Contrast *contrast, bool reversed, Answer *answer,
                      const Counterexample **example) {
    const Party *safer = &contrast->parties[reversed], *leakier = &contrast->parties[!reversed];
    Derivation derivation;
    PolyVector given = safer->view;
    size_t stuck = 0;
    if (derive_checked(contrast->algebra, given, leakier->view, leakier->owner, &derivation,
                       &stuck) ||
        derive_from_digits(contrast->algebra, safer, leakier, &given, &derivation)) {
        if (!reversed && contrast->question->wants_simulator)
            answer->simulator =
                arena_copy(contrast->question->halt->arena,
                           &(Simulator){.recipe = describe_recipe(contrast, given, &derivation)}, 1,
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

static void compare(const Question *question, Tactic tactic, Answer *answer) {
    Contrast *contrast = contrast_programs(question, tactic);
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

// With no coin or input left in it, the payoff is the same in every run.
static bool measure_constant(const Question *question, Answer *answer) {
    Algebra *algebra = algebra_new(question->halt, unwatched.largest_factor);
    algebra->scales = unwatched.scales;
    const Frame *frame = question->frame;
    const Expr *payoff = question->measure->secret.items[0];
    survey_program(algebra, question->programs[0]);
    Inputs inputs = inputs_new(algebra, frame);
    Transcript *transcript =
        transcribe(algebra, &inputs, question->programs[0], OWNER_SPEC, unwatched.masking);
    Translator translator = {
        algebra,    &inputs,           transcript,
        OWNER_SPEC, unwatched.masking, NEW_ARRAY(algebra->arena, Poly, transcript->plan.id_bound),
        .depth = 0};
    for (size_t i = 0; i < frame->kept.count; i++)
        translator.cells[frame->kept.items[i].cell->id] = poly_hold(transcript->finals[i]);
    Interval ignored;
    Int value;
    if (!expr_bounds(algebra->arena, NULL, payoff, &ignored) ||
        !poly_is_constant(translate(&translator, payoff), &value))
        return false;
    require_valid_substitutions(algebra);
    answer->value = real_of(rat_of_int(int_keep(question->arena, value)));
    return true;
}

static bool has_payoff(const Question *question) {
    return question->kind == QUESTION_MEASURE &&
           (question->measure->kind == MEASURE_PROB || question->measure->kind == MEASURE_EXPECT);
}

static void answer_algebraically(const Question *question, unsigned variant, Answer *answer) {
    if (question->kind == QUESTION_FAULTS)
        look_for_faults(question, unwatched);
    else if (question->kind == QUESTION_RELATION)
        compare(question, tactics[variant], answer);
    else if (variant || !has_payoff(question) || !measure_constant(question, answer))
        leave_over(contrast_programs(question, tactics[variant]), answer, (Span){0},
                   "it takes masks out, but does not weigh runs against each other");
}

// The other measures need every state listed, with masks or without.
static const char *refusal(const Question *question) {
    const bool is_weighed =
        question->kind == QUESTION_MEASURE &&
        (question->measure->kind == MEASURE_BAYES || question->measure->kind == MEASURE_SHANNON ||
         question->measure->kind == MEASURE_CAPACITY);
    if (question->kind == QUESTION_RELATION || question->kind == QUESTION_FAULTS ||
        question->kind == QUESTION_WITHIN || has_payoff(question) || is_weighed)
        return NULL;
    return "it lists no states";
}

static Prospect prospect(const Question *question, Dimensions dimensions, unsigned variant) {
    const bool is_small = dimensions.state_bits + dimensions.coin_bits <= MOST_BITS_LISTED_FIRST,
               is_long = dimensions.statements > LONG_PROGRAM,
               is_wide = dimensions.widest_cell > WIDEST_CELL_WEIGHED_AS_IT_IS;
    if (question->kind == QUESTION_FAULTS || (has_payoff(question) && !variant))
        return variant ? PROSPECT_NONE : is_small ? PROSPECT_POOR : PROSPECT_FAIR;
    if (is_wide && variant == SCALE_SMALL) return PROSPECT_FAIR;
    if (question->kind != QUESTION_RELATION)
        return is_wide && !variant ? PROSPECT_FAIR : PROSPECT_NONE;
    if (variant >= SCALE_SMALL && dimensions.widest_cell < 2) return PROSPECT_NONE;
    if (variant == FOLLOW_WORDS && is_long && !is_wide) return PROSPECT_FAIR;
    if (variant != (is_long ? EXPAND_NOTHING : EXPAND_SMALL)) return PROSPECT_POOR;
    // Where there may be a fault, another engine may have to run the programs first.
    return is_small || dimensions.may_fault ? PROSPECT_FAIR : PROSPECT_BEST;
}

static const char *tactic_name(unsigned t) {
    return t < TACTIC_COUNT ? "x" : NULL;
}
static void rl(const Question *q, unsigned t, Starts s) {
    (void)q;
    (void)t;
    (void)s;
}
const EngineEntry algebraic_engine = {
    "algebraic", 1, true, tactic_name, refusal, prospect, answer_algebraically, NULL, rl};
