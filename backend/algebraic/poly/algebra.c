// The tables of variables and monomials, and the lifetimes of polynomials.
#include "backend/algebraic/poly/algebra.h"
#include "base/budget.h"

#include <string.h>

Algebra *algebra_new(Halt *halt) {
    Arena *arena = arena_new();
    Algebra *algebra = NEW(arena, Algebra);
    *algebra = (Algebra){arena, arena_new(), halt, .valuation = 1};
    algebra->integers = ring_of(algebra, RING_INTEGERS, INT_ZERO);
    algebra->bits = ring_of(algebra, RING_MODULAR, int_of(2));
    monomial_number(algebra, NULL, 0);
    return algebra;
}

void algebra_tidy(Algebra *algebra) {
    arena_reset(algebra->scratch);
    while (algebra->garbage.count) memory_free(algebra->garbage.items[--algebra->garbage.count]);
}

Poly poly_hold(Poly poly) {
    poly.entries = poly.count ? memcpy(memory_alloc(poly.count, sizeof(Entry)), poly.entries,
                                       poly.count * sizeof(Entry))
                              : NULL;
    return poly;
}

void poly_release(Algebra *algebra, Poly poly) {
    if (poly.count) PUSH(algebra->arena, algebra->garbage, (void *)poly.entries);
}

Poly poly_in(Arena *arena, Poly poly) {
    poly.entries = arena_copy(arena, poly.entries, poly.count, sizeof(Entry));
    return poly;
}

Poly poly_keep(Algebra *algebra, Poly poly) {
    return poly_in(algebra->arena, poly);
}

Variable *variable_new(Algebra *algebra, Variable variable) {
    Variable *made = arena_copy(algebra->arena, &variable, 1, sizeof variable);
    made->id = algebra->variables.count;
    made->range.low = rat_keep(algebra->arena, made->range.low);
    made->range.high = rat_keep(algebra->arena, made->range.high);
    made->is_bit = variable_fits(made, algebra->bits);
    PUSH(algebra->arena, algebra->variables, made);
    made->monomial = monomial_number(algebra, &(Factor){made, 1}, 1);
    return made;
}

Variable *coin_new(Algebra *algebra, Owner owner, Int size, bool is_unit) {
    assert(owner != OWNER_NONE && int_sign(size) >= 0);
    size = int_keep(algebra->arena, size);
    const Interval range = {rat_of(is_unit),
                            rat_of_int(int_sub(algebra->arena, size, int_of(!is_unit))), true};
    return variable_new(algebra, (Variable){VARIABLE_COIN, .range = range,
                                            .is_bounded = !int_is_zero(size), .has_coins = true,
                                            .owner = owner, .size = size, .is_unit = is_unit});
}

Variable *pick_new(Algebra *algebra, Owner owner, const Cell *cell) {
    return variable_new(algebra, (Variable){VARIABLE_INPUT, .range = domain_interval(cell->domain),
                                            .is_bounded = true, .cell = cell,
                                            .last_pick = ++algebra->pick_count, .owner = owner});
}

bool coin_fills(const Variable *coin, const Ring *ring) {
    return coin->kind == VARIABLE_COIN && !coin->is_unit && ring->kind != RING_INTEGERS &&
           int_equal(coin->size, ring->size);
}

bool coin_spans(Algebra *algebra, const Variable *coin, const Ring *field) {
    return coin->kind == VARIABLE_COIN &&
           int_equal(int_add(algebra->scratch, coin->size, int_of(coin->is_unit)), field->size);
}

bool variable_fits(const Variable *variable, const Ring *ring) {
    if (ring->kind == RING_INTEGERS) return true;
    const Interval range = variable->range;
    return PROVIDED("the variable has bounds", variable->is_bounded) &&
           PROVIDED("the variable is an integer", range.integer) &&
           PROVIDED("the variable is not negative", rat_sign(range.low) >= 0) &&
           PROVIDED("the variable is below the size",
                    rat_compare(range.high, rat_of_int(ring->size)) < 0);
}

static MonomialClass class_of(const Factor *factors, size_t count) {
    bool has_coins = false;
    for (size_t i = 0; i < count; i++) has_coins |= factors[i].variable->has_coins;
    const Variable *alone = count == 1 && factors[0].exponent == 1 ? factors[0].variable : NULL;
    if (has_coins) return alone && alone->kind == VARIABLE_COIN ? CLASS_COIN : CLASS_MIXED;
    return is_atom(alone, EXPR_ALIAS) ? CLASS_NAME : CLASS_PLAIN;
}

static size_t add_monomial(Algebra *algebra, const Factor *factors, size_t count) {
    const MonomialClass kind = class_of(factors, count);
    if (algebra->next_monomial[kind] % GROUP_SIZE == 0) {
        algebra->next_monomial[kind] = algebra->monomials.count;
        PUSH(algebra->arena, algebra->groups, (Group){kind});
        for (size_t i = 0; i < GROUP_SIZE; i++)
            PUSH(algebra->arena, algebra->monomials, (Monomial){0});
    }
    const size_t number = algebra->next_monomial[kind]++;
    algebra->monomials.items[number] =
        (Monomial){count, arena_copy(algebra->arena, factors, count, sizeof *factors)};
    for (size_t i = 0; i < count; i++) {
        Variable *variable = factors[i].variable;
        if (variable->has_coins) PUSH(algebra->arena, variable->monomials_using, number);
        Group *group = &algebra->groups.items[number / GROUP_SIZE];
        if (variable->depth > group->depth) group->depth = variable->depth;
        if (variable->is_stale) group->stale |= (uint64_t)1 << number % GROUP_SIZE;
    }
    return number;
}

size_t monomial_number(Algebra *algebra, const Factor *factors, size_t count) {
    uint64_t hash = 0;
    for (size_t i = 0; i < count; i++)
        hash = hash_mix(hash + factors[i].exponent, factors[i].variable->id << 20);
    IndexProbe probe = index_probe(&algebra->monomial_index, hash);
    size_t number = 0;
    while (index_next(&probe, &number)) {
        const Monomial known = algebra->monomials.items[number];
        if (known.count == count &&
            (!count || !memcmp(known.factors, factors, count * sizeof *factors)))
            return number;
    }
    budget_tick(8 + count);
    number = add_monomial(algebra, factors, count);
    index_add(algebra->arena, &algebra->monomial_index, hash, number);
    return number;
}

size_t monomial_product(Algebra *algebra, const Ring *ring, size_t a, size_t b) {
    if (!a || !b) return a + b;
    const Monomial left = algebra->monomials.items[a], right = algebra->monomials.items[b];
    Factor few[16],
        *factors = left.count + right.count <= COUNT_OF(few)
                       ? few
                       : arena_alloc(algebra->scratch, left.count + right.count, sizeof(Factor));
    size_t count = 0;
    for (size_t i = 0, j = 0; i < left.count || j < right.count;) {
        const int order = i == left.count    ? 1
                          : j == right.count ? -1
                                             : order_sizes(&left.factors[i].variable->id,
                                                           &right.factors[j].variable->id);
        Factor factor = order <= 0 ? left.factors[i++] : right.factors[j++];
        if (!order) factor.exponent += right.factors[j++].exponent;
        if (PROVIDED("only a bit is its own square", factor.variable->is_bit)) factor.exponent = 1;
        if (ring->period) factor.exponent = (factor.exponent - 1) % ring->period + 1;
        if (factor.exponent > UINT32_MAX)
            halt_with(algebra->halt, HALT_UNSUPPORTED, (Span){0},
                      "a polynomial's degree is too high");
        factors[count++] = factor;
    }
    return monomial_number(algebra, factors, count);
}

size_t monomial_quotient(Algebra *algebra, size_t dividend, size_t divisor) {
    const Monomial whole = algebra->monomials.items[dividend],
                   part = algebra->monomials.items[divisor];
    VECTOR(Factor) rest = {0};
    size_t matched = 0;
    budget_tick(whole.count);
    for (size_t i = 0; i < whole.count; i++) {
        Factor factor = whole.factors[i];
        if (matched < part.count && part.factors[matched].variable == factor.variable) {
            if (part.factors[matched].exponent > factor.exponent) return SIZE_MAX;
            factor.exponent -= part.factors[matched++].exponent;
        }
        if (factor.exponent) PUSH(algebra->scratch, rest, factor);
    }
    return matched == part.count ? monomial_number(algebra, rest.items, rest.count) : SIZE_MAX;
}

Variable *monomial_variable(const Algebra *algebra, size_t monomial) {
    const Monomial *found = &algebra->monomials.items[monomial];
    return found->count == 1 && found->factors[0].exponent == 1 ? found->factors[0].variable : NULL;
}

void gather_variables(Algebra *algebra, Poly poly, bool coins_only, VariableVector *found) {
    FOR_TERMS(term, coins_only ? poly_part(algebra, poly, WITH_COINS) : poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        budget_tick(1);
        for (size_t i = 0; i < monomial.count; i++) {
            Variable *variable = monomial.factors[i].variable;
            if (variable->visited_at == algebra->visit || (coins_only && !variable->has_coins))
                continue;
            variable->visited_at = algebra->visit;
            for (size_t k = 0; k < variable->operands.count; k++)
                gather_variables(algebra, variable->operands.items[k], coins_only, found);
            PUSH(algebra->scratch, *found, variable);
        }
    }
}

VariableVector variables_under(Algebra *algebra, Poly poly) {
    VariableVector found = {0};
    algebra->visit++;
    gather_variables(algebra, poly, false, &found);
    return found;
}

VariableVector coins_under(Algebra *algebra, Poly poly) {
    VariableVector found = {0};
    algebra->visit++;
    gather_variables(algebra, poly, true, &found);
    return found;
}
