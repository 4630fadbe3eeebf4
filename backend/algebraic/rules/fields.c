// Following words through a cipher over GF(2**k), so that an S-box that is a table and one that is
// a circuit of products, squares and shifts become the same terms.
#include "backend/algebraic/rules/rules.h"
#include "base/budget.h"

#include <string.h>

bool can_interpolate(const Rules *rules, const Ring *ring) {
    return rules->families & RULES_FIELDS && ring &&
           PROVIDED("functions are interpolated under xor", ring->kind == RING_BINARY) &&
           ring->period && ring->period < LARGEST_FIELD_INTERPOLATED;
}

// Over a field of size q, f(x) is the sum of f(a) × (1 + (x + a)**(q - 1)), and in that power every
// binomial coefficient is odd.
static const Int *coefficients_of(Algebra *algebra, const Ring *field, const uint8_t *values) {
    Int *coefficients = NEW_ARRAY(algebra->arena, Int, field->period + 1);
    coefficients[0] = int_of(values[0]);
    for (size_t a = 0; a <= field->period; a++) {
        Int term = int_of(values[a]);
        budget_tick(4 * field->period);
        for (size_t k = field->period; k && !int_is_zero(term); k--) {
            coefficients[k] = ring_add(algebra->arena, field, coefficients[k], term);
            term = ring_multiply(algebra->arena, field, term, int_of_size(a));
        }
    }
    return coefficients;
}

// The key is the values, and then the field's polynomial without its leading bit.
static const Int *remembered(Algebra *algebra, const Ring *field, const uint8_t *values) {
    const size_t length = field->period + 2;
    char *key = memcpy(arena_alloc(algebra->scratch, length, 1), values, length - 1);
    key[length - 1] = (char)((size_t)int_small(field->polynomial) & field->period);
    if (!string_set_has(&algebra->tables, key, length)) {
        key = arena_copy(algebra->arena, key, length, 1);
        PUSH(algebra->arena, algebra->coefficients, coefficients_of(algebra, field, values));
    }
    return algebra->coefficients
        .items[string_set_add(algebra->arena, &algebra->tables, key, length)];
}

// interpolate: f(x) ↦ the one polynomial of degree below the field's size that has its values
Poly poly_interpolate(const Rules *rules, const uint8_t *values, Poly argument) {
    assert(argument.ring->period && argument.ring->period < LARGEST_FIELD_INTERPOLATED);
    Algebra *algebra = rules->algebra;
    const Ring *field = argument.ring;
    const Int *coefficients = remembered(algebra, field, values);
    PolyVector terms = {0};
    budget_tick(field->period / 4);
    for (size_t k = 0; k <= field->period; k++)
        if (!int_is_zero(coefficients[k]))
            PUSH(algebra->scratch, terms,
                 poly_scale(algebra, coefficients[k], poly_power(rules, argument, k)));
    return fired(rules, RULE_INTERPOLATE, poly_sum(algebra, field, terms.items, terms.count));
}

bool poly_look_up(const Rules *rules, const Expr *table, Poly index, Poly *value) {
    Algebra *algebra = rules->algebra;
    if (!(rules->families & RULES_FIELDS) || table->kind != EXPR_TABLE) return false;
    const Ring *field = field_in_use(algebra, int_of_size(table->count));
    if (!can_interpolate(rules, field) || !poly_fits(algebra, index, field) ||
        poly_has(algebra, index, WITH_COINS))
        return false;
    uint8_t values[LARGEST_FIELD_INTERPOLATED] = {0};
    for (size_t i = 0; i < table->count; i++) {
        const Expr *item = table->operands[i];
        if (item->kind != EXPR_CONSTANT ||
            !PROVIDED("the table's items are in the field", rat_below(item->value, table->count)))
            return false;
        values[i] = (uint8_t)int_small(item->value.num);
    }
    *value =
        poly_interpolate(rules, values, poly_name_secret(rules, poly_convert(rules, index, field)));
    return true;
}

// frobenius: (a xor b)**2 ↦ a**2 xor b**2
Poly poly_square(const Rules *rules, Poly word) {
    Algebra *algebra = rules->algebra;
    PolyVector squares = {0};
    for (size_t i = 0; i < word.count; i++) {
        const Poly term = {word.ring, 1, word.entries + i};
        PUSH(algebra->scratch, squares, poly_expand(algebra, term, term));
    }
    return fired(rules, RULE_FROBENIUS, poly_sum(algebra, word.ring, squares.items, squares.count));
}

// name-secret: f + c, for f without coins ↦ name(g)**(2**j) + c, where g**(2**j) is f
// A masked circuit squares each share before it multiplies, and k squarings change nothing. So the
// square of a value that has a name must be the square of that name.
Poly poly_name_secret(const Rules *rules, Poly word) {
    Algebra *algebra = rules->algebra;
    const Ring *ring = word.ring;
    if (!(rules->families & RULES_FIELDS) || ring->kind != RING_BINARY) return word;
    const Poly secret = poly_without_moves(rules, poly_part(algebra, word, COIN_FREE)),
               masks = poly_part(algebra, word, WITH_COINS);
    if (secret.count < 2) return poly_add(algebra, secret, INT_ONE, masks);
    Poly conjugate = secret;
    size_t root = ring->period + 1; // the power of the conjugate that is the secret again
    for (; root > 1 && !atom_known(algebra, EXPR_ALIAS, &conjugate, 1); root /= 2)
        conjugate = poly_square(rules, conjugate);
    const Factor name = {atom_of(algebra, EXPR_ALIAS, root > 1 ? &conjugate : &secret, 1),
                         root > ring->period ? 1 : root};
    const Poly power = poly_term(algebra, ring, monomial_number(algebra, &name, 1), INT_ONE);
    return fired(rules, RULE_NAME_SECRET, poly_add(algebra, power, INT_ONE, masks));
}
