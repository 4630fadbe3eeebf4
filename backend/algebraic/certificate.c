// The checker. It takes nothing from a certificate on trust, so a fault in the search can cause an
// internal error but not a wrong verdict.
#include "backend/algebraic/certificate.h"
#include "base/bitset.h"
#include "base/budget.h"

// `absent` has the coins, by their monomials, that are still to be made or have been replaced.
static bool has_absent_coin(Algebra *algebra, Poly poly, const uint64_t *absent) {
    if (poly.ring->is_bits) { // then an entry is a word of such a set
        for (size_t i = 0; i < poly.count; i++)
            if (poly.entries[i].mask & absent[poly.entries[i].key]) return true;
        poly = poly_part(algebra, poly, MIXED);
    }
    const VariableVector coins = coins_under(algebra, poly);
    for (size_t i = 0; i < coins.count; i++)
        if (bitset_has(absent, coins.items[i]->monomial)) return true;
    return false;
}

static bool shift_is_valid(Algebra *algebra, const Substitution *step, const uint64_t *absent) {
    const Variable *replaced = step->replaced;
    const Ring *ring = step->value.ring;
    const Int unit = poly_coefficient(step->value, replaced->monomial);
    const Poly rest =
        poly_subtract(algebra, step->value, poly_term(algebra, ring, replaced->monomial, unit));
    return coin_fills(replaced, ring) && !has_absent_coin(algebra, rest, absent) &&
           ring_is_unit(algebra->scratch, ring, unit) &&
           poly_equal(poly_add(algebra, rest, unit, replaced->definition),
                      poly_variable(algebra, ring, step->fresh));
}

// Whatever the factor was, the old coin must be the new one times what is never 0.
static bool scaling_is_valid(Algebra *algebra, const Substitution *step, const uint64_t *absent) {
    const Poly definition = step->replaced->definition,
               inverse = poly_quotient(algebra, definition, step->fresh->monomial);
    Int constant;
    return ring_is_field(algebra, definition.ring) &&
           coin_spans(algebra, step->replaced, definition.ring) && definition.count == 1 &&
           inverse.count == 1 && !has_absent_coin(algebra, inverse, absent) &&
           poly_is_constant(poly_without_units(algebra, inverse), &constant);
}

static bool step_is_valid(Algebra *algebra, const Substitution *step, uint64_t *absent) {
    const Variable *fresh = step->fresh, *replaced = step->replaced;
    if (replaced->kind != VARIABLE_COIN || fresh->kind != VARIABLE_COIN ||
        (fresh->owner != replaced->owner && fresh->owner != OWNER_BOTH) ||
        !int_equal(fresh->size, replaced->size) || fresh->is_unit != replaced->is_unit ||
        bitset_has(absent, replaced->monomial) || !bitset_has(absent, fresh->monomial) ||
        replaced->definition.ring != step->value.ring)
        return false;
    bitset_add(absent, replaced->monomial);
    const bool is_valid = (step->scales ? scaling_is_valid : shift_is_valid)(algebra, step, absent);
    bitset_remove(absent, fresh->monomial);
    return is_valid;
}

bool substitutions_are_valid(Algebra *algebra) {
    uint64_t *absent[2], *made[2]; // for each program
    size_t definitions = 0;
    for (Owner owner = OWNER_SPEC; owner <= OWNER_IMPL; owner++) {
        absent[owner] = NEW_ARRAY(algebra->arena, uint64_t, algebra->groups.count);
        made[owner] = NEW_ARRAY(algebra->arena, uint64_t, algebra->groups.count);
        for (size_t id = 0; id < algebra->variables.count; id++) {
            const Variable *variable = algebra->variables.items[id];
            if (variable->kind == VARIABLE_COIN && variable->owner != owner)
                bitset_add(absent[owner], variable->monomial);
            definitions += owner == OWNER_SPEC && variable->definition.ring;
        }
    }
    for (size_t i = 0; i < algebra->substitutions.count; i++) {
        const Substitution *step = &algebra->substitutions.items[i];
        const Owner owner = step->replaced->owner;
        if (owner > OWNER_IMPL || bitset_has(made[owner], step->fresh->monomial)) return false;
        bitset_add(made[owner], step->fresh->monomial);
        bitset_add(absent[owner], step->fresh->monomial);
    }
    for (size_t i = 0; i < algebra->substitutions.count; i++) {
        const Substitution *step = &algebra->substitutions.items[i];
        if (!step_is_valid(algebra, step, absent[step->replaced->owner])) return false;
        algebra_tidy(algebra);
    }
    return definitions == algebra->substitutions.count;
}

bool rewrite_checked(Algebra *algebra, Owner owner, PolyVector values, PolyVector *rewritten) {
    for (size_t i = 0; i < values.count; i++) {
        const Poly value = poly_keep(algebra, poly_rewrite(algebra, values.items[i]));
        const VariableVector coins = coins_under(algebra, value);
        for (size_t k = 0; k < coins.count; k++) {
            const Variable *coin = coins.items[k];
            if (coin->kind == VARIABLE_COIN &&
                (coin->definition.ring || (coin->owner != owner && coin->owner != OWNER_BOTH)))
                return false;
        }
        PUSH(algebra->arena, *rewritten, value);
        algebra_tidy(algebra);
    }
    return true;
}

// No two values of a range of n integers are alike modulo n.
const Ring *ring_for_finals(Algebra *algebra, const Domain *domain, Poly a, Poly b) {
    const Ring *ring = common_ring(algebra, (Poly[]){a, b}, 2);
    if (ring->kind != RING_INTEGERS || domain->run_count > 1 || int_is_one(domain->size))
        return ring;
    return ring_of(algebra, RING_MODULAR, domain->size);
}

bool finals_are_equal(Algebra *algebra, const Cell *cell, Poly spec, Poly impl) {
    if (poly_equal(spec, impl)) return true;
    const Ring *ring = ring_for_finals(algebra, cell->domain, spec, impl);
    const Poly difference = poly_subtract(algebra, poly_convert(algebra, spec, ring),
                                          poly_convert(algebra, impl, ring));
    return !poly_open_digits(algebra, difference).count ||
           !poly_without_moves(algebra, difference).count ||
           poly_vanishes_by_cases(algebra, difference);
}

typedef struct {
    Algebra *algebra;
    Owner tosses;
    VECTOR(bool) known; // by variable
    PolyVector facts;
} Mind;

static bool knows_all(Mind *mind, Poly poly);

static bool knows(Mind *mind, const Variable *variable, bool learnt) {
    while (mind->known.count <= variable->id) PUSH(mind->algebra->arena, mind->known, false);
    if (mind->known.items[variable->id]) return true;
    bool known =
        variable->kind == VARIABLE_ATOM ||
        (variable->kind == VARIABLE_COIN ? variable->owner == mind->tosses : !variable->is_secret);
    for (size_t i = 0; known && !learnt && i < variable->operands.count; i++)
        known = knows_all(mind, variable->operands.items[i]);
    mind->known.items[variable->id] = known || learnt;
    return known || learnt;
}

static bool knows_all(Mind *mind, Poly poly) {
    FOR_TERMS(term, poly) {
        const Monomial monomial = mind->algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; i < monomial.count; i++)
            if (!knows(mind, monomial.factors[i].variable, false)) return false;
    }
    return true;
}

static void add_fact(Mind *mind, Poly fact) {
    const Variable *variable = poly_as_variable(mind->algebra, fact);
    if (variable) knows(mind, variable, true);
    PUSH(mind->algebra->arena, mind->facts, fact);
}

Poly function_of_fact(Algebra *algebra, FactFunction function, Poly fact) {
    return function == FUNCTION_INVERSE
               ? poly_inverse(algebra, fact, INT_ZERO)
               : algebra_operate(algebra, EXPR_EQUAL, (Poly[]){fact, {fact.ring, 0, NULL}}, 2);
}

Poly premise_value(Algebra *algebra, Poly multiplier, Poly fact) {
    return poly_cancel_reciprocals(
        algebra, poly_expand(algebra, multiplier, poly_convert(algebra, fact, multiplier.ring)));
}

static bool function_follows(const Mind *mind, const Deduction *deduction) {
    if (deduction->premises.count != 1 || deduction->premises.items->fact >= mind->facts.count)
        return false;
    const Poly fact = mind->facts.items[deduction->premises.items->fact];
    return (deduction->function != FUNCTION_INVERSE || ring_is_field(mind->algebra, fact.ring)) &&
           poly_equal(deduction->value, function_of_fact(mind->algebra, deduction->function, fact));
}

static bool follows(Mind *mind, const Deduction *deduction) {
    Algebra *algebra = mind->algebra;
    if (deduction->function) return function_follows(mind, deduction);
    const Variable *atom = deduction->atom;
    if (atom && (atom->kind != VARIABLE_ATOM || atom->operands.count != deduction->premises.count ||
                 poly_as_variable(algebra, deduction->value) != atom))
        return false;
    Poly rest = deduction->value;
    for (size_t i = 0; i < deduction->premises.count; i++) {
        const Premise premise = deduction->premises.items[i];
        if (premise.fact >= mind->facts.count) return false;
        const Poly fact = mind->facts.items[premise.fact];
        if (atom ? !poly_equal(fact, atom->operands.items[i])
                 : premise.multiplier.ring != rest.ring || !knows_all(mind, premise.multiplier))
            return false;
        if (!atom)
            rest = poly_subtract(algebra, rest, premise_value(algebra, premise.multiplier, fact));
    }
    return atom || knows_all(mind, rest);
}

bool derivation_is_valid(Algebra *algebra, const Derivation *derivation, PolyVector given,
                         PolyVector goals, Owner tosses) {
    Mind mind = {algebra, tosses, {0}, {0}};
    for (size_t i = 0; i < given.count; i++) add_fact(&mind, given.items[i]);
    for (size_t i = 0; i < derivation->deductions.count; i++) {
        if (!follows(&mind, &derivation->deductions.items[i])) return false;
        add_fact(&mind, derivation->deductions.items[i].value);
        algebra_tidy(algebra);
    }
    if (derivation->conclusions.count != goals.count) return false;
    for (size_t i = 0; i < goals.count; i++) {
        const size_t fact = derivation->conclusions.items[i];
        if (fact >= mind.facts.count || !poly_equal(mind.facts.items[fact], goals.items[i]))
            return false;
    }
    return true;
}
