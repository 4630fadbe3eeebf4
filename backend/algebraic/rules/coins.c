// The rules that replace a coin, and their lazy application.
//
// A replaced coin gets a definition in terms of the new one. That is a true equation, so a
// polynomial that still mentions the old coin is not wrong, only stale. Replacing a coin marks what
// depends on it, and a polynomial is rewritten when it is next used. These two rules take their
// side conditions on trust, since check/substitutions.c tests each use.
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
    return poly_in_usual_ring(
        rules,
        poly_cancel_reciprocals(rules, poly_sum(algebra, poly.ring, terms.items, terms.count)));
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
