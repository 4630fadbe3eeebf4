// Replays the substitutions in order. Each must be a bijection of the coins that its program has at
// that point, for any values of the inputs.
#include "backend/algebraic/check/checker.h"
#include "base/bitset.h"

// `absent` has the coins, by their monomials, that are still to be made, have been replaced, or are
// the other program's.
static bool has_absent_coin(Algebra *algebra, Poly poly, const uint64_t *absent) {
    if (poly.ring->is_bits) { // then an entry is a word of such a set
        for (size_t i = 0; i < poly.count; i++)
            if (!PROVIDED("no lone bit is absent",
                          !(poly.entries[i].mask & absent[poly.entries[i].key])))
                return true;
        poly = poly_part(algebra, poly, MIXED);
    }
    const VariableVector coins = coins_under(algebra, poly);
    for (size_t i = 0; i < coins.count; i++)
        if (bitset_has(absent, coins.items[i]->monomial)) return true;
    return false;
}

// If u × definition + f is the new coin, then u is a unit.
static bool mask_is_valid(Algebra *algebra, const Substitution *step, const uint64_t *absent) {
    const Variable *replaced = step->replaced;
    const Ring *ring = step->value.ring;
    const Int unit = poly_coefficient(step->value, replaced->monomial);
    const Poly rest =
        poly_subtract(algebra, step->value, poly_term(algebra, ring, replaced->monomial, unit));
    return PROVIDED("the mask is uniform on the whole ring", coin_fills(replaced, ring)) &&
           PROVIDED("what is masked has only the other coins",
                    !has_absent_coin(algebra, rest, absent)) &&
           PROVIDED("the definition is in the value's ring", replaced->definition.ring == ring) &&
           PROVIDED("the definition undoes the mask",
                    poly_equal(poly_add(algebra, rest, unit, replaced->definition),
                               poly_variable(algebra, ring, step->fresh)));
}

static bool is_sign(Algebra *algebra, Poly scale) {
    Int square;
    return poly_is_constant(poly_expand(algebra, scale, scale), &square) &&
           PROVIDED("the sign undoes itself", int_is_one(square));
}

static bool flip_is_valid(Algebra *algebra, const Substitution *step, const uint64_t *absent) {
    const Poly definition = step->replaced->definition,
               sign = poly_quotient(algebra, definition, step->fresh->monomial);
    return PROVIDED("the flipped coin fills the ring", coin_fills(step->replaced, sign.ring)) &&
           PROVIDED("the new coin is a factor of each term",
                    poly_length(sign) == poly_length(definition)) &&
           PROVIDED("the sign has only the other coins", !has_absent_coin(algebra, sign, absent)) &&
           is_sign(algebra, sign);
}

// Whatever the factor was, the old coin must be the new one times what is never 0.
static bool scaling_is_valid(Algebra *algebra, const Substitution *step, const uint64_t *absent) {
    const Poly definition = step->replaced->definition,
               scale = poly_quotient(algebra, definition, step->fresh->monomial);
    Int constant;
    return PROVIDED("coins are scaled in a field", ring_is_field(definition.ring)) &&
           PROVIDED("the coin is uniform on the field, or on its units",
                    coin_spans(algebra, step->replaced, definition.ring)) &&
           PROVIDED("the definition is one term", definition.count == 1) &&
           PROVIDED("the new coin is a factor of it", scale.count == 1) &&
           PROVIDED("the scale has only the other coins",
                    !has_absent_coin(algebra, scale, absent)) &&
           PROVIDED("the scale is never 0",
                    poly_is_constant(poly_without_units(algebra, scale), &constant));
}

static bool is_bijection(Algebra *algebra, const Substitution *step, const uint64_t *absent) {
    const Variable *fresh = step->fresh, *replaced = step->replaced;
    if (!step->regrouping)
        return PROVIDED("the coins have one size", int_equal(fresh->size, replaced->size)) &&
               PROVIDED("both coins or neither may be 0", fresh->is_unit == replaced->is_unit) &&
               (step->scales ? scaling_is_valid(algebra, step, absent) ||
                                   flip_is_valid(algebra, step, absent)
                             : mask_is_valid(algebra, step, absent));
    PolyVector parameters = {0};
    if (!PROVIDED("the regrouping is a bijection",
                  regrouping_is_bijection(algebra, step->regrouping, &parameters)))
        return false;
    VariableVector coins = {0};
    algebra->visit++;
    for (size_t i = 0; i < parameters.count; i++)
        gather_variables(algebra, parameters.items[i], true, &coins);
    for (size_t i = 0; i < coins.count; i++)
        if (!PROVIDED("the order depends only on the other coins",
                      !bitset_has(absent, coins.items[i]->monomial)))
            return false;
    return true;
}

// `unused` has the coins that the program has never had.
static bool step_is_valid(Algebra *algebra, const Substitution *step, uint64_t *absent,
                          uint64_t *unused) {
    Variable *pair[] = {step->replaced, step->fresh};
    const VariableVector replaced = step->regrouping ? step->regrouping->replaced
                                                     : (VariableVector){pair, 1},
                         fresh = step->regrouping ? step->regrouping->fresh
                                                  : (VariableVector){pair + 1, 1};
    for (size_t i = 0; i < replaced.count; i++) {
        if (replaced.items[i]->kind != VARIABLE_COIN ||
            !PROVIDED("the old coin is there to be replaced",
                      !bitset_has(absent, replaced.items[i]->monomial)))
            return false;
        if (replaced.items[i]->owner != step->replaced->owner) return false;
        bitset_add(absent, replaced.items[i]->monomial);
    }
    if (!is_bijection(algebra, step, absent)) return false;
    for (size_t i = 0; i < fresh.count; i++) {
        const Variable *coin = fresh.items[i];
        if (!PROVIDED("the new coin is the same program's, or shared",
                      coin->owner == step->replaced->owner || coin->owner == OWNER_BOTH) ||
            !PROVIDED("the new coin is one that the program has not had",
                      bitset_has(unused, coin->monomial)))
            return false;
        bitset_remove(absent, coin->monomial);
        bitset_remove(unused, coin->monomial);
    }
    return true;
}

// At the start, a program has just the coins that it has tossed.
static uint64_t *untossed_coins(const Algebra *algebra, Owner owner) {
    uint64_t *absent = NEW_ARRAY(algebra->arena, uint64_t, algebra->groups.count);
    for (size_t id = 0; id < algebra->variables.count; id++) {
        const Variable *variable = algebra->variables.items[id];
        if (variable->kind == VARIABLE_COIN && (variable->owner != owner || !variable->is_tossed))
            bitset_add(absent, variable->monomial);
    }
    return absent;
}

bool substitutions_are_valid(Algebra *algebra) {
    uint64_t *absent[] = {untossed_coins(algebra, OWNER_SPEC), untossed_coins(algebra, OWNER_IMPL)},
             *unused[] = {untossed_coins(algebra, OWNER_SPEC), untossed_coins(algebra, OWNER_IMPL)};
    size_t replaced = 0;
    for (size_t i = 0; i < algebra->substitutions.count; i++) {
        const Substitution *step = &algebra->substitutions.items[i];
        const Owner owner = step->replaced->owner;
        const size_t side = owner == OWNER_IMPL;
        if (!PROVIDED("only one program's coin is replaced", is_one_program(owner)) ||
            !step_is_valid(algebra, step, absent[side], unused[side]))
            return false;
        replaced += step->regrouping ? step->regrouping->replaced.count : 1;
        algebra_tidy(algebra);
    }
    size_t definitions = 0;
    for (size_t id = 0; id < algebra->variables.count; id++)
        definitions += algebra->variables.items[id]->definition.ring != NULL;
    return PROVIDED("every definition has its step", definitions == replaced);
}

void require_valid_substitutions(Algebra *algebra) {
    if (!substitutions_are_valid(algebra))
        halt_with(algebra->halt, HALT_REJECTED, (Span){0},
                  "the checker rejected a substitution of coins");
}
