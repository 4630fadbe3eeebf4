// The table of tactics, and when each is worth a turn. docs/architecture.md says what each is for.
#include "backend/algebraic/search/tactics.h"

enum { LONG_PROGRAM = 5000, MOST_BITS_LISTED_FIRST = 14, WIDEST_CELL_WEIGHED_AS_IT_IS = 12 };
enum {
    SCALING = RULES_EXPANDING | RULES_SCALING,
    FOLLOWING = RULES_EXPANDING | RULES_SHIFTING | RULES_FIELDS,
    CHECKING = RULES_EXPANDING | RULES_UNNAMING
};

const Tactic tactics[TACTIC_COUNT] = {
    [TACTIC_EXPAND_SMALL] = {"expand-small", 16, RULES_EXPANDING, MASKING_SEEN},
    [TACTIC_BLIND] = {"blind", 16, SCALING | RULES_POWERS, MASKING_FACTORS},
    [TACTIC_EXPAND_NOTHING] = {"expand-nothing", 1, RULES_EXPANDING, MASKING_SEEN},
    [TACTIC_EXPAND_ALL] = {"expand-all", SIZE_MAX, RULES_EXPANDING, MASKING_SEEN},
    [TACTIC_EXPAND_MASKED] = {"expand-masked", 16, RULES_EXPANDING, MASKING_EAGER},
    [TACTIC_SCALE_SMALL] = {"scale-small", 16, SCALING | RULES_SHIFTING, MASKING_SEEN},
    [TACTIC_SCALE_NOTHING] = {"scale-nothing", 1, SCALING, MASKING_SEEN},
    [TACTIC_FOLLOW_WORDS] = {"follow-words", 1, FOLLOWING, MASKING_SEEN},
    [TACTIC_FOLLOW_MASKED] = {"follow-masked", 1, FOLLOWING, MASKING_EAGER},
    [TACTIC_REARRANGE] = {"rearrange", ARRANGING_FACTOR, SCALING | RULES_ARRANGING | RULES_POWERS,
                          MASKING_SEEN},
    [TACTIC_FOLLOW_CHECKS] = {"follow-checks", 1, CHECKING, MASKING_CAUSAL},
};

bool has_payoff(const Question *question) {
    return question->kind == QUESTION_MEASURE &&
           (question->measure->kind == MEASURE_PROB || question->measure->kind == MEASURE_EXPECT);
}

bool has_distance(const Question *question) {
    return question->kind == QUESTION_WITHIN ||
           (question->kind == QUESTION_MEASURE && question->measure->kind == MEASURE_DISTANCE);
}

// Listing comes first where it can finish, as it gives the exact value and the best attack.
static Prospect prospect_for_checks(const Question *question, Dimensions dimensions) {
    const bool is_game = is_a_game(question);
    if ((question->kind != QUESTION_RELATION && !has_distance(question) && !has_payoff(question)) ||
        (dimensions.widest_cell < 2 && !is_game))
        return PROSPECT_NONE;
    if (dimensions.widest_cell <= WIDEST_CELL_WEIGHED_AS_IT_IS) return PROSPECT_POOR;
    return is_game ? PROSPECT_BEST : PROSPECT_FAIR;
}

Prospect tactic_prospect(const Question *question, Dimensions dimensions, unsigned tactic) {
    const bool is_small = dimensions.state_bits + dimensions.coin_bits <= MOST_BITS_LISTED_FIRST,
               is_long = dimensions.statements > LONG_PROGRAM,
               is_wide = dimensions.widest_cell > WIDEST_CELL_WEIGHED_AS_IT_IS,
               is_blind = question->kind == QUESTION_FAULTS || has_payoff(question);
    if (tactic == TACTIC_FOLLOW_CHECKS) return prospect_for_checks(question, dimensions);
    if (is_a_game(question)) return PROSPECT_NONE;
    if (tactic == TACTIC_BLIND)
        return !is_blind ? PROSPECT_NONE : is_small ? PROSPECT_POOR : PROSPECT_FAIR;
    // Where there may be a fault, another engine may have to run the programs first.
    const bool is_favoured = !is_small && !dimensions.may_fault;
    if (tactic == TACTIC_REARRANGE && dimensions.has_arrangements)
        return is_favoured && question->kind == QUESTION_RELATION ? PROSPECT_BEST : PROSPECT_FAIR;
    if (question->kind == QUESTION_FAULTS) return PROSPECT_NONE;
    if (is_wide && (tactic == TACTIC_SCALE_SMALL || tactic == TACTIC_REARRANGE))
        return PROSPECT_FAIR;
    if (question->kind != QUESTION_RELATION)
        return is_wide && !is_blind && tactic == TACTIC_EXPAND_SMALL ? PROSPECT_FAIR
                                                                     : PROSPECT_NONE;
    if (tactic == TACTIC_EXPAND_ALL && dimensions.has_wide_products && !is_long)
        return PROSPECT_FAIR;
    const bool is_for_words = tactics[tactic].families != RULES_EXPANDING;
    if (is_for_words && dimensions.widest_cell < 2) return PROSPECT_NONE;
    if (tactic == TACTIC_FOLLOW_WORDS && is_long && !is_wide)
        return is_favoured ? PROSPECT_GOOD : PROSPECT_FAIR;
    if (tactic != (is_long ? TACTIC_EXPAND_NOTHING : TACTIC_EXPAND_SMALL)) return PROSPECT_POOR;
    return is_favoured && !dimensions.has_arrangements ? PROSPECT_BEST : PROSPECT_FAIR;
}

bool has_room_to_improve(Algebra *algebra) {
    for (size_t i = 0; i < algebra->groups.count; i++)
        if (algebra->groups.items[i].kind == CLASS_NAME ||
            algebra->groups.items[i].kind == CLASS_MIXED)
            return true;
    size_t tests = 0, narrow_coins = 0;
    for (size_t i = 0; i < algebra->variables.count; i++) {
        const Variable *variable = algebra->variables.items[i];
        tests += is_atom(variable, EXPR_EQUAL);
        narrow_coins += variable->is_tossed && variable->is_bit && algebra->moduli.count;
        if (tests > 2 || narrow_coins > 2 || is_atom(variable, EXPR_TABLE) ||
            is_atom(variable, EXPR_POWMOD))
            return true;
        if (variable->kind == VARIABLE_ATOM
                ? variable->op == EXPR_DIV && variable->operands.items[0].ring->kind == RING_BINARY
                : variable->kind == VARIABLE_COIN &&
                      field_in_use(algebra, int_add(algebra->scratch, variable->size, INT_ONE)))
            return true;
    }
    return false;
}
