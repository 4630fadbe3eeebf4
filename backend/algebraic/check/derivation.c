// Replays the deductions of a simulator, keeping track of what she knows.
#include "backend/algebraic/check/checker.h"
#include "base/budget.h"

typedef struct {
    const Rules *rules;
    Owner tosses;
    VECTOR(bool) known; // by variable
    PolyVector facts;
} Replay;

static bool knows_all(Replay *replay, Poly poly);

static bool *mark_of(Replay *replay, const Variable *variable) {
    while (replay->known.count <= variable->id)
        PUSH(replay->rules->algebra->arena, replay->known, false);
    return &replay->known.items[variable->id];
}

static bool knows(Replay *replay, const Variable *variable) {
    if (*mark_of(replay, variable)) return true;
    switch (variable->kind) {
    case VARIABLE_INPUT: return PROVIDED("she knows no secret input", !variable->is_secret);
    case VARIABLE_COIN:
        return PROVIDED("she knows only the coins that she tosses",
                        variable->owner == replay->tosses);
    case VARIABLE_ATOM: break;
    }
    for (size_t i = 0; i < variable->operands.count; i++)
        if (!PROVIDED("she knows an atom by its operands",
                      knows_all(replay, variable->operands.items[i])))
            return false;
    return *mark_of(replay, variable) = true;
}

static bool knows_all(Replay *replay, Poly poly) {
    FOR_TERMS(term, poly) {
        const Monomial monomial = replay->rules->algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; i < monomial.count; i++)
            if (!knows(replay, monomial.factors[i].variable)) return false;
    }
    return true;
}

static void add_fact(Replay *replay, Poly fact) {
    const Variable *variable = poly_as_variable(replay->rules->algebra, fact);
    if (variable) *mark_of(replay, variable) = true;
    PUSH(replay->rules->algebra->arena, replay->facts, fact);
}

Poly function_of_fact(const Rules *rules, Inference inference, Poly fact) {
    assert(inference == INFER_INVERSE || inference == INFER_IS_ZERO);
    return inference == INFER_INVERSE
               ? poly_inverse(rules, fact, INT_ZERO)
               : poly_operate_on(rules, EXPR_EQUAL, fact, poly_zero(fact.ring));
}

Poly premise_value(const Rules *rules, Poly multiplier, Poly fact) {
    return poly_cancel_reciprocals(
        rules, poly_expand(rules->algebra, multiplier, poly_convert(rules, fact, multiplier.ring)));
}

static bool sum_follows(Replay *replay, Deduction *deduction) {
    Algebra *algebra = replay->rules->algebra;
    Poly rest = deduction->value;
    for (size_t i = 0; i < deduction->premises.count; i++) {
        const Premise premise = deduction->premises.items[i];
        if (!PROVIDED("a multiplier is in the sum's ring", premise.multiplier.ring == rest.ring) ||
            !PROVIDED("she knows each multiplier", knows_all(replay, premise.multiplier)))
            return false;
        rest = poly_subtract(
            algebra, rest,
            premise_value(replay->rules, premise.multiplier, replay->facts.items[premise.fact]));
    }
    deduction->rest = deduction->premises.count ? poly_keep(algebra, rest) : rest;
    return PROVIDED("she knows the rest of the sum", knows_all(replay, rest));
}

static bool atom_follows(const Replay *replay, const Deduction *deduction) {
    const Variable *atom = poly_as_variable(replay->rules->algebra, deduction->value);
    if (!PROVIDED("the value is an atom", atom && atom->kind == VARIABLE_ATOM) ||
        !PROVIDED("each operand has a premise", atom->operands.count == deduction->premises.count))
        return false;
    for (size_t i = 0; i < deduction->premises.count; i++)
        if (!PROVIDED("each premise is its operand",
                      poly_equal(replay->facts.items[deduction->premises.items[i].fact],
                                 atom->operands.items[i])))
            return false;
    return true;
}

static bool function_follows(const Replay *replay, const Deduction *deduction) {
    if (!PROVIDED("a function has one premise", deduction->premises.count == 1)) return false;
    const Poly fact = replay->facts.items[deduction->premises.items->fact];
    return PROVIDED("only a field has inverses",
                    deduction->inference != INFER_INVERSE || ring_is_field(fact.ring)) &&
           PROVIDED("the value is that of the function",
                    poly_equal(deduction->value,
                               function_of_fact(replay->rules, deduction->inference, fact)));
}

static bool order_follows(const Replay *replay, const Deduction *deduction) {
    Algebra *algebra = replay->rules->algebra;
    const Variable *coin = poly_as_variable(algebra, deduction->value);
    const size_t n = deduction->premises.count;
    for (size_t i = 0; i < n; i++) {
        Int place;
        const Variable *item =
            poly_as_variable(algebra, replay->facts.items[deduction->premises.items[i].fact]);
        if (!is_fixed_item(algebra, item, &place) ||
            !PROVIDED("each item has a premise", order_length(item) == n) ||
            !PROVIDED("each premise is the next item", int_equal(place, int_of_size(i))) ||
            !PROVIDED("the items are of that coin",
                      poly_as_variable(algebra, item->operands.items[0]) == coin) ||
            (!i && !PROVIDED("the coin has one value for each order", coin_of_item(algebra, item))))
            return false;
    }
    return coin && coin->kind == VARIABLE_COIN && n;
}

static bool follows(Replay *replay, Deduction *deduction) {
    for (size_t i = 0; i < deduction->premises.count; i++)
        if (!PROVIDED("each premise comes earlier",
                      deduction->premises.items[i].fact < replay->facts.count))
            return false;
    switch (deduction->inference) {
    case INFER_SUM: return sum_follows(replay, deduction);
    case INFER_ATOM: return atom_follows(replay, deduction);
    case INFER_ORDER: return order_follows(replay, deduction);
    case INFER_IS_ZERO:
    case INFER_INVERSE: return function_follows(replay, deduction);
    }
    return false;
}

PolyVector values_opened(const Rules *rules, PolyVector values, const bool *opens) {
    Algebra *algebra = rules->algebra;
    if (!opens && !algebra->subgroups.count) return values;
    PolyVector opened = {0};
    for (size_t i = 0; i < values.count; i++) {
        const Poly value = poly_exponent(algebra, values.items[i]);
        PUSH(algebra->arena, opened,
             opens && opens[i] ? poly_keep(algebra, poly_open_digits(rules, value)) : value);
    }
    return opened;
}

bool derivation_is_valid(const Rules *rules, Derivation *derivation, PolyVector given,
                         PolyVector goals, Owner tosses) {
    assert(tosses != OWNER_BOTH);
    Replay replay = {rules, tosses, {0}, {0}};
    given = values_opened(rules, given, derivation->opens_given);
    goals = values_opened(rules, goals, derivation->opens_goals);
    for (size_t i = 0; i < given.count; i++) add_fact(&replay, given.items[i]);
    for (size_t i = 0; i < derivation->deductions.count; i++) {
        if (!follows(&replay, &derivation->deductions.items[i])) return false;
        add_fact(&replay, derivation->deductions.items[i].value);
        algebra_tidy(rules->algebra);
    }
    if (!PROVIDED("each goal has a conclusion", derivation->conclusions.count == goals.count))
        return false;
    for (size_t i = 0; i < derivation->conclusions.count; i++) {
        const size_t fact = derivation->conclusions.items[i];
        if (!PROVIDED("each conclusion is a fact", fact < replay.facts.count) ||
            !PROVIDED("each conclusion is its goal",
                      poly_equal(replay.facts.items[fact], goals.items[i])))
            return false;
    }
    return true;
}
