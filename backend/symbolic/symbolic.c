// Which questions diagrams can answer, and the function that answers each. A tactic is an order
// of the variables.
#include "backend/symbolic/comparison.h"

static void compare(const Question *question, VariableOrder order, Answer *answer) {
    const Relation relation = question->relation;
    Comparison *comparison = symbolic_compare(question, order);
    Counterexample example = {0}, *wanted = question->wants_example ? &example : NULL;
    bool holds = symbolic_agree(comparison, wanted);
    answer->differs_in_effect = !holds;
    if (holds && relation != RELATION_FUNCTIONAL)
        holds = symbolic_refines(comparison, false, wanted);
    answer->fails_conversely = holds;
    if (holds && relation == RELATION_EQUAL) holds = symbolic_refines(comparison, true, wanted);
    answer->equal =
        holds && relation == RELATION_STRICT && symbolic_refines(comparison, true, NULL);
    symbolic_settle(comparison, answer, holds && !answer->equal);
    if (!holds && wanted) answer->example = counterexample_keep(question->halt, example);
}

static void measure(const Question *question, VariableOrder order, Answer *answer) {
    if (measure_family(question->measure) == FAMILY_PRIVACY) {
        symbolic_privacy(question, order, answer);
        return;
    }
    const Real value = real_of_bits(symbolic_measure(question, order, answer));
    answer->value = real_keep(question->arena, &value);
}

static void answer_symbolically(const Question *question, unsigned tactic, Answer *answer) {
    const VariableOrder order = (VariableOrder)tactic;
    if (question->kind == QUESTION_RELATION) {
        compare(question, order, answer);
    } else if (question->kind == QUESTION_MEASURE) {
        measure(question, order, answer);
    } else if (question->kind == QUESTION_WITHIN) {
        symbolic_within(question, order, answer);
    } else {
        symbolic_check(question, order, answer);
    }
}

static const char *refusal(const Question *question) {
    if (is_a_game(question)) return "its diagrams have no place for a cheat's strategies";
    if (question->kind == QUESTION_SHOW) return "'show' needs every state listed";
    if (question->kind == QUESTION_ALONE) return "'alone' needs every state listed";
    if (question->kind != QUESTION_MEASURE) return NULL;
    const MeasureKind kind = question->measure->kind;
    switch (kind) {
    case MEASURE_BAYES:
    case MEASURE_SHANNON:
    case MEASURE_GUESSING:
    case MEASURE_GUESSWORK:
    case MEASURE_GAIN:
    case MEASURE_PROB:
    case MEASURE_EXPECT:
    case MEASURE_CAPACITY:
    case MEASURE_EPSILON:
    case MEASURE_DELTA: return NULL;
    default:
        return string_format(question->arena, "'%s' needs every state listed", measure_name(kind));
    }
}

static Prospect prospect(const Question *question, Dimensions dimensions, unsigned tactic) {
    // A product of two wide numbers has no small diagram in any order.
    if (question->kind != QUESTION_FAULTS && dimensions.has_wide_products) return PROSPECT_POOR;
    if (tactic == ORDER_LIKELY) return PROSPECT_FAIR;
    return dimensions.widest_cell > 1 ? PROSPECT_POOR : PROSPECT_NONE;
}

static const char *tactic_name(unsigned tactic) {
    static const char *const names[] = {
        [ORDER_LIKELY] = "likely-order", [ORDER_OTHER] = "other-order"};
    return tactic < COUNT_OF(names) ? names[tactic] : NULL;
}

// A tick on diagrams misses the cache.
const EngineEntry symbolic_engine = {"symbolic",         4, false, tactic_name, refusal, prospect,
                                     answer_symbolically};
