// The rules that replace a coin, and their lazy application.
//
// A replaced coin gets a definition in terms of the new one. That is a true equation, so a
// polynomial that still mentions the old coin is not wrong, only stale. Replacing a coin marks what
// depends on it, and a polynomial is rewritten when it is next used. These rules take their side
// conditions on trust, since the checker tests each use.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

// Rewriting recurses through definitions; this keeps it far inside the stack.
enum { DEEPEST_REWRITE = 20000 };

static bool is_stale(const Algebra *algebra, size_t monomial) {
    return algebra->groups.items[monomial / GROUP_SIZE].stale >> monomial % GROUP_SIZE & 1;
}

static Poly stale_part(Algebra *algebra, Poly poly) {
    Entry *entries = NULL;
    size_t count = 0;
    for (size_t i = 0; i < poly.count && algebra->substitutions.count; i++) {
        Entry entry = poly.entries[i];
        if (poly.ring->is_bits) entry.mask &= algebra->groups.items[entry.key].stale;
        if (poly.ring->is_bits ? !entry.mask : !is_stale(algebra, entry.key)) continue;
        if (!entries) entries = arena_alloc(algebra->scratch, poly.count - i, sizeof *entries);
        entries[count++] = entry;
    }
    return (Poly){poly.ring, count, entries};
}

// A reciprocal's field is that of its operand. Every other atom goes by its operands' values alone.
static Poly rebuilt(const Rules *rules, const Variable *variable) {
    if (variable->kind == VARIABLE_COIN) return value_rewrite(rules, variable->definition);
    PolyVector operands = {0};
    for (size_t i = 0; i < variable->operands.count; i++)
        PUSH(rules->algebra->scratch, operands,
             (is_reciprocal(variable) ? poly_rewrite : value_rewrite)(rules,
                                                                      variable->operands.items[i]));
    return poly_operate(rules, variable->op, operands.items, operands.count);
}

static Poly current_value(const Rules *rules, Variable *variable) {
    Algebra *algebra = rules->algebra;
    assert(variable->is_stale);
    if (!variable->current.ring || stale_part(algebra, variable->current).count) {
        if (++algebra->rewrite_depth > DEEPEST_REWRITE)
            halt_with(algebra->halt, HALT_UNSUPPORTED, (Span){0},
                      "its masks depend on each other more than %d deep", DEEPEST_REWRITE);
        const Poly value = variable->current.ring ? value_rewrite(rules, variable->current)
                                                  : rebuilt(rules, variable);
        algebra->rewrite_depth--;
        poly_release(algebra, variable->current);
        variable->current = poly_hold(value);
    }
    return variable->current;
}

// A word that multiplies nothing goes to the field in which its masks were replaced.
static Poly in_field_of_masks(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    if (poly.ring->kind != RING_BINARY || algebra->polynomials.count < 2 ||
        !is_linear_word(algebra, poly))
        return poly;
    PolyVector parts = {0};
    FOR_TERMS(term, stale_part(algebra, poly)) {
        Variable *mask = monomial_variable(algebra, term.monomial);
        if (mask) PUSH(algebra->scratch, parts, current_value(rules, mask));
    }
    const Ring *field = word_ring(algebra, poly.ring->size, parts.items, parts.count);
    return parts.count ? poly_convert_whole(rules, poly, field) : poly;
}

Poly value_rewrite(const Rules *rules, Poly poly) {
    Algebra *algebra = rules->algebra;
    Variable *alone = rules->families & RULES_UNNAMING ? poly_as_variable(algebra, poly) : NULL;
    if (alone && alone->is_stale) return current_value(rules, alone);
    poly = in_field_of_masks(rules, poly);
    const Poly stale = stale_part(algebra, poly);
    if (!stale.count) return poly;
    PolyVector terms = {0};
    PUSH(algebra->scratch, terms, poly_subtract(algebra, poly, stale));
    FOR_TERMS(term, stale) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        Poly product = poly_term(algebra, poly.ring, 0, term.coefficient);
        for (size_t i = 0; i < monomial.count; i++) {
            Variable *variable = monomial.factors[i].variable;
            const Poly base = variable->is_stale
                                  ? poly_convert(rules, current_value(rules, variable), poly.ring)
                                  : poly_variable(algebra, poly.ring, variable);
            product = poly_multiply(rules, product,
                                    poly_power(rules, base, monomial.factors[i].exponent));
        }
        PUSH(algebra->scratch, terms, product);
    }
    const Poly sum = poly_sum(algebra, poly.ring, terms.items, terms.count);
    return poly_in_usual_ring(rules, poly_gathered(rules, poly_cancel_reciprocals(rules, sum)));
}

Poly poly_rewrite(const Rules *rules, Poly poly) {
    return poly_convert_whole(rules, value_rewrite(rules, poly), poly.ring);
}

static void mark_stale(Algebra *algebra, Variable *variable) {
    if (variable->is_stale) return;
    variable->is_stale = true;
    budget_tick(variable->monomials_using.count + variable->atoms_using.count);
    for (size_t i = 0; i < variable->monomials_using.count; i++) {
        const size_t monomial = variable->monomials_using.items[i];
        algebra->groups.items[monomial / GROUP_SIZE].stale |= (uint64_t)1 << monomial % GROUP_SIZE;
    }
    for (size_t i = 0; i < variable->atoms_using.count; i++)
        mark_stale(algebra, variable->atoms_using.items[i]);
}

// mask: u × r + f ↦ r', by r = (r' - f) / u, for a unit u and a coin r that is nowhere in f
void replace_coin(const Rules *rules, Poly value, Variable *mask, Variable *fresh) {
    assert(mask->kind == VARIABLE_COIN && fresh->kind == VARIABLE_COIN);
    Algebra *algebra = rules->algebra;
    const Ring *ring = value.ring;
    const Int unit = poly_coefficient(value, mask->monomial);
    Int inverse = INT_ONE;
    ring_divide(algebra->arena, ring, INT_ONE, unit, &inverse);
    const Poly rest = poly_subtract(algebra, value, poly_term(algebra, ring, mask->monomial, unit));
    const Poly unmasked = poly_subtract(algebra, poly_variable(algebra, ring, fresh), rest);
    mask->definition =
        fired(rules, RULE_MASK, poly_keep(algebra, poly_scale(algebra, inverse, unmasked)));
    PUSH(algebra->arena, algebra->substitutions,
         (Substitution){fresh, mask, poly_keep(algebra, value)});
    fresh->is_fixed = true;
    mark_stale(algebra, mask);
}

// scale: g × r ↦ r' where g is not 0, by r = r' × reciprocal(g), for a coin r that is nowhere in g
void scale_coin(const Rules *rules, Poly factor, Variable *coin, Variable *fresh) {
    assert(coin->kind == VARIABLE_COIN && fresh->kind == VARIABLE_COIN);
    Algebra *algebra = rules->algebra;
    const Poly scaled = poly_expand(algebra, poly_variable(algebra, factor.ring, fresh),
                                    poly_unit_inverse(rules, factor));
    coin->definition = fired(rules, RULE_SCALE, poly_keep(algebra, scaled));
    PUSH(algebra->arena, algebra->substitutions,
         (Substitution){fresh, coin, poly_keep(algebra, factor), true});
    fresh->is_scaled = true;
    mark_stale(algebra, coin);
}

// flip: (1 - 2 × b) × r ↦ r', for a bit b in which the coin r is nowhere
void flip_coin(const Rules *rules, Poly sign, Variable *coin) {
    Algebra *algebra = rules->algebra;
    Variable *fresh = coin_new(algebra, coin->owner, coin->size, false);
    const Poly flipped = poly_expand(algebra, poly_variable(algebra, sign.ring, fresh), sign);
    coin->definition = fired(rules, RULE_FLIP, poly_keep(algebra, flipped));
    PUSH(algebra->arena, algebra->substitutions,
         (Substitution){fresh, coin, poly_keep(algebra, sign), true});
    mark_stale(algebra, coin);
}

// The coins have their definitions.
static void regroup(const Rules *rules, Regrouping regrouping, Poly value) {
    Algebra *algebra = rules->algebra;
    Regrouping *kept = NEW(algebra->arena, Regrouping);
    kept->kind = regrouping.kind;
    for (size_t i = 0; i < regrouping.fresh.count; i++)
        PUSH(algebra->arena, kept->fresh, regrouping.fresh.items[i]);
    for (size_t i = 0; i < regrouping.replaced.count; i++) {
        PUSH(algebra->arena, kept->replaced, regrouping.replaced.items[i]);
        mark_stale(algebra, regrouping.replaced.items[i]);
    }
    PUSH(algebra->arena, algebra->substitutions,
         (Substitution){regrouping.fresh.items[0], regrouping.replaced.items[0],
                        poly_keep(algebra, value), false, kept});
}

// renumber: r(i) ↦ r'(p(i)), for like coins, and places p(i) that differ and have none of them
void renumber_coins(const Rules *rules, VariableVector coins, const Poly *places) {
    assert(coins.count > 1);
    Algebra *algebra = rules->algebra;
    VariableVector fresh = {0};
    Poly *items = NEW_ARRAY(algebra->scratch, Poly, coins.count);
    for (size_t i = 0; i < coins.count; i++) {
        const Variable *model = coins.items[i];
        PUSH(algebra->scratch, fresh, coin_new(algebra, model->owner, model->size, model->is_unit));
        items[i] = poly_of_atom(algebra, fresh.items[i]);
    }
    const Poly table = poly_table(rules, items, coins.count);
    for (size_t i = 0; i < coins.count; i++)
        coins.items[i]->definition = poly_keep(algebra, poly_entry(rules, table, places[i]));
    regroup(rules, (Regrouping){REGROUP_RENUMBER, coins, fresh},
            fired(rules, RULE_RENUMBER, items[0]));
}

// pack: r0 + n0 × r1 + n0 × n1 × r2 + ... ↦ r', for distinct coins r(i) with n(i) values
void pack_coins(const Rules *rules, VariableVector coins) {
    Algebra *algebra = rules->algebra;
    Int *places = NEW_ARRAY(algebra->scratch, Int, coins.count + 1);
    Poly sum = poly_zero(algebra->integers);
    places[0] = INT_ONE;
    for (size_t i = 0; i < coins.count; i++) {
        sum = poly_add(algebra, sum, places[i], poly_variable(algebra, sum.ring, coins.items[i]));
        places[i + 1] = int_mul(algebra->arena, places[i], coins.items[i]->size);
    }
    Variable *fresh = coin_new(algebra, coins.items[0]->owner, places[coins.count], false);
    for (size_t i = 0; i < coins.count; i++)
        coins.items[i]->definition =
            poly_keep(algebra, poly_digit(rules, poly_of_atom(algebra, fresh), places[i],
                                          coins.items[i]->size));
    regroup(rules, (Regrouping){REGROUP_PACK, coins, {&fresh, 1}}, fired(rules, RULE_PACK, sum));
}

static Poly between(const Rules *rules, Poly outer, Poly middle, Poly inner, size_t n) {
    return order_composed(rules, order_composed(rules, outer, middle, n), inner, n);
}

// compose: r ↦ f after r' after g, for a uniform permutation r that is nowhere in f or g; or the
// same with the inverse of r'
void compose_coin(const Rules *rules, Variable *coin, Composition with) {
    Algebra *algebra = rules->algebra;
    const size_t n = with.n;
    const Poly fresh = poly_of_atom(algebra, with.fresh),
               definition =
                   between(rules, with.outer,
                           with.inverts ? order_inverted(rules, fresh, n) : fresh, with.inner, n),
               middle =
                   between(rules, order_inverted(rules, with.outer, n), poly_of_atom(algebra, coin),
                           order_inverted(rules, with.inner, n), n);
    coin->definition = fired(rules, RULE_COMPOSE, poly_keep(algebra, definition));
    regroup(rules, (Regrouping){REGROUP_COMPOSE, {&coin, 1}, {&with.fresh, 1}},
            with.inverts ? order_inverted(rules, middle, n) : middle);
}
