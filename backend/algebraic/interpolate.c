// Functions on a small field GF(2**k), as polynomials.
//
// Each has just one of degree below the field's size q. So an S-box that is a table and one that is
// a circuit of products and shifts become the same terms. Over the field, f(x) is the sum of
// f(a) × (1 + (x + a)**(q - 1)), and in that power every binomial coefficient is odd.
#include "backend/algebraic/algebra.h"
#include "base/budget.h"

bool can_interpolate(const Algebra *algebra, const Ring *ring) {
    return algebra->names_secrets && ring && ring->kind == RING_BINARY && ring->period &&
           ring->period < LARGEST_FIELD_INTERPOLATED;
}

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

// An algebra has one field of each size, so the values alone are the key.
static const Int *remembered(Algebra *algebra, const Ring *field, const uint8_t *values) {
    const char *key = (const char *)values;
    const size_t length = field->period + 1;
    if (!string_set_has(&algebra->tables, key, length)) {
        key = arena_copy(algebra->arena, key, length, 1);
        PUSH(algebra->arena, algebra->coefficients, coefficients_of(algebra, field, values));
    }
    return algebra->coefficients
        .items[string_set_add(algebra->arena, &algebra->tables, key, length)];
}

Poly poly_interpolate(Algebra *algebra, const uint8_t *values, Poly argument) {
    const Ring *field = argument.ring;
    const Int *coefficients = remembered(algebra, field, values);
    PolyVector terms = {0};
    budget_tick(field->period / 4);
    for (size_t k = 0; k <= field->period; k++)
        if (!int_is_zero(coefficients[k]))
            PUSH(algebra->scratch, terms,
                 poly_scale(algebra, coefficients[k], poly_power(algebra, argument, k)));
    return poly_sum(algebra, field, terms.items, terms.count);
}
