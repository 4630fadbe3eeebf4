// The substitutions that replace several coins, or a permutation. Each old coin must be defined as
// one of a few functions of the new ones, which are bijections for any values of all else.
#include "backend/algebraic/check/checker.h"
#include "base/permutation.h"

static bool is_coin(const Algebra *algebra, Poly value, const Variable *coin) {
    return poly_as_variable(algebra, value) == coin;
}

static bool lists_coins(const Algebra *algebra, Poly table, VariableVector coins) {
    const PolyVector items = poly_as_variable(algebra, table)->operands;
    bool is_so = items.count == coins.count;
    for (size_t i = 0; is_so && i < coins.count; i++)
        is_so = is_coin(algebra, items.items[i], coins.items[i]);
    return is_so;
}

// There are as many places as coins, and each is within the table.
static bool renumbers(const Rules *rules, const Regrouping *step, PolyVector *parameters) {
    Algebra *algebra = rules->algebra;
    const Variable *model = step->replaced.items[0], *first = NULL;
    if (!PROVIDED("there are as many new coins", step->fresh.count == step->replaced.count))
        return false;
    for (size_t i = 0; i < step->replaced.count; i++) {
        const Variable *coins[] = {step->replaced.items[i], step->fresh.items[i]},
                       *entry = poly_as_variable(algebra, coins[0]->definition);
        for (size_t k = 0; k < 2; k++)
            if (!PROVIDED("the coins are alike", int_equal(coins[k]->size, model->size) &&
                                                     coins[k]->is_unit == model->is_unit))
                return false;
        if (!is_atom(entry, EXPR_INDEX) ||
            !PROVIDED("each old coin is one of the new",
                      first ? poly_equal(entry->operands.items[0], first->operands.items[0])
                            : lists_coins(algebra, entry->operands.items[0], step->fresh)))
            return false;
        first = entry;
        PUSH(algebra->scratch, *parameters, entry->operands.items[1]);
    }
    return !int_is_zero(model->size) &&
           PROVIDED("no two old coins are the same new one",
                    polys_are_distinct(rules, parameters->items, parameters->count));
}

static bool packs(const Rules *rules, const Regrouping *step) {
    Algebra *algebra = rules->algebra;
    const Variable *word = step->fresh.items[0];
    Int place = INT_ONE;
    for (size_t i = 0; i < step->replaced.count; i++) {
        const Variable *coin = step->replaced.items[i];
        if (coin->is_unit || int_is_zero(coin->size) ||
            !PROVIDED("each old coin is its digit",
                      poly_equal(coin->definition, poly_digit(rules, poly_of_atom(algebra, word),
                                                              place, coin->size))))
            return false;
        place = int_mul(algebra->scratch, place, coin->size);
    }
    return step->fresh.count == 1 && !word->is_unit &&
           PROVIDED("the new coin has a value for each list of digits",
                    int_equal(word->size, place));
}

static bool composes(const Rules *rules, const Regrouping *step, PolyVector *parameters) {
    Algebra *algebra = rules->algebra;
    const Variable *coins[] = {step->replaced.items[0], step->fresh.items[0]},
                   *whole = poly_as_variable(algebra, coins[0]->definition);
    if (step->replaced.count != 1 || step->fresh.count != 1 || !is_atom(whole, EXPR_COMPOSED))
        return false;
    const Variable *part = poly_as_variable(algebra, whole->operands.items[0]);
    const Int count = permutation_count(algebra->scratch, order_length(whole));
    assert(coins[0] && coins[1]);
    if (!is_atom(part, EXPR_COMPOSED) || order_length(part) != order_length(whole)) return false;
    const Variable *middle = poly_as_variable(algebra, part->operands.items[1]);
    if (is_atom(middle, EXPR_INVERTED) && order_length(middle) == order_length(whole))
        middle = poly_as_variable(algebra, middle->operands.items[0]);
    if (!PROVIDED("the new permutation stands between the others", middle == coins[1]))
        return false;
    for (size_t k = 0; k < 2; k++)
        if (!PROVIDED("the coin is uniform on all the codes",
                      int_equal(coins[k]->size, count) && !coins[k]->is_unit))
            return false;
    PUSH(algebra->scratch, *parameters, part->operands.items[0]);
    PUSH(algebra->scratch, *parameters, whole->operands.items[1]);
    return true;
}

bool regrouping_is_bijection(Algebra *algebra, const Regrouping *step, PolyVector *parameters) {
    size_t uses[RULE_COUNT] = {0};
    const Rules rules = {algebra, RULES_EXPANDING | RULES_ARRANGING | RULES_POWERS,
                         ARRANGING_FACTOR, uses};
    for (size_t i = 0; i < step->replaced.count; i++)
        if (!step->replaced.items[i]->definition.ring) return false;
    switch (step->kind) {
    case REGROUP_RENUMBER: return renumbers(&rules, step, parameters);
    case REGROUP_PACK: return packs(&rules, step);
    case REGROUP_COMPOSE: return composes(&rules, step, parameters);
    }
    return false;
}
