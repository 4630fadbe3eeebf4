// Sums and products of polynomials, as merges and sorts of their entries.
#include "backend/algebraic/poly/algebra.h"
#include "base/budget.h"

#include <string.h>

// The ring's arithmetic would go wrong silently on anything else.
static inline bool is_element(const Ring *ring, Int value) {
    return ring->kind == RING_INTEGERS ||
           (int_sign(value) >= 0 && int_compare(value, ring->size) < 0);
}

static Entry entry_for(const Ring *ring, size_t monomial, Int coefficient) {
    if (!ring->is_bits) return (Entry){monomial, .coefficient = coefficient};
    return (Entry){monomial / GROUP_SIZE, .mask = (uint64_t)1 << monomial % GROUP_SIZE};
}

Poly poly_term(Algebra *algebra, const Ring *ring, size_t monomial, Int coefficient) {
    assert(is_element(ring, coefficient));
    const Entry entry = entry_for(ring, monomial, coefficient);
    return (Poly){ring, !int_is_zero(coefficient),
                  arena_copy(algebra->scratch, &entry, 1, sizeof entry)};
}

Poly poly_constant(Algebra *algebra, const Ring *ring, Int value) {
    return poly_term(algebra, ring, 0, ring_reduce(algebra->arena, ring, value));
}

Poly poly_of_integer(Algebra *algebra, Int value) {
    return poly_constant(algebra, algebra->integers, value);
}

Poly poly_opposite(Algebra *algebra, Poly bit) {
    assert(bit.ring->is_bits);
    return poly_add(algebra, bit, INT_ONE, poly_constant(algebra, algebra->bits, INT_ONE));
}

Poly poly_variable(Algebra *algebra, const Ring *ring, const Variable *variable) {
    return poly_term(algebra, ring, variable->monomial, INT_ONE);
}

// A zero coefficient and an empty mask are both the word 0.
static inline Entry entry_sum(Algebra *algebra, const Ring *ring, Entry a, Entry b) {
    if (ring->is_bits)
        a.mask ^= b.mask;
    else
        a.coefficient = ring_add(algebra->arena, ring, a.coefficient, b.coefficient);
    return a;
}

Poly poly_scale(Algebra *algebra, Int scale, Poly poly) {
    if (int_is_one(scale) || int_is_zero(scale))
        return int_is_one(scale) ? poly : (Poly){poly.ring, 0, NULL};
    assert(is_element(poly.ring, scale));
    Entry *entries = arena_alloc(algebra->scratch, poly.count, sizeof *entries);
    size_t count = 0;
    budget_tick(poly.count);
    for (size_t i = 0; i < poly.count; i++) {
        entries[count] = (Entry){poly.entries[i].key,
                                 .coefficient = ring_multiply(algebra->arena, poly.ring, scale,
                                                              poly.entries[i].coefficient)};
        count += entries[count].mask != 0;
    }
    return (Poly){poly.ring, count, entries};
}

// How many entries have a key below this one.
static size_t entries_below(Poly poly, size_t key) {
    size_t low = 0;
    for (size_t high = poly.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (poly.entries[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// A long sum mostly gains new coins, which come last, so its start is copied as it is.
Poly poly_add(Algebra *algebra, Poly a, Int scale, Poly b) {
    assert(a.ring == b.ring);
    b = poly_scale(algebra, scale, b);
    if (!a.count || !b.count) return a.count ? a : b;
    Entry *entries = arena_alloc(algebra->scratch, a.count + b.count, sizeof *entries);
    size_t i = entries_below(a, b.entries[0].key), j = 0, count = i;
    memcpy(entries, a.entries, i * sizeof *entries);
    budget_tick(1 + (a.count + b.count) / 4);
    while (i < a.count && j < b.count) {
        if (a.entries[i].key != b.entries[j].key) {
            entries[count++] =
                a.entries[i].key < b.entries[j].key ? a.entries[i++] : b.entries[j++];
            continue;
        }
        entries[count] = entry_sum(algebra, a.ring, a.entries[i++], b.entries[j++]);
        count += entries[count].mask != 0;
    }
    while (i < a.count) entries[count++] = a.entries[i++];
    while (j < b.count) entries[count++] = b.entries[j++];
    return (Poly){a.ring, count, entries};
}

Poly poly_subtract(Algebra *algebra, Poly a, Poly b) {
    return poly_add(algebra, a, ring_negate(algebra->arena, a.ring, INT_ONE), b);
}

Poly poly_sum(Algebra *algebra, const Ring *ring, const Poly *polys, size_t count) {
    if (count < 2) return count ? polys[0] : (Poly){ring, 0, NULL};
    const Poly first = poly_sum(algebra, ring, polys, count / 2);
    return poly_add(algebra, first, INT_ONE,
                    poly_sum(algebra, ring, polys + count / 2, count - count / 2));
}

static int order_entries(const void *left, const void *right) {
    return order_sizes(&((const Entry *)left)->key, &((const Entry *)right)->key);
}

// Adds up neighbours with one key, in place.
static Poly compact(Algebra *algebra, const Ring *ring, Entry *entries, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (kept && entries[kept - 1].key == entries[i].key)
            entries[kept - 1] = entry_sum(algebra, ring, entries[kept - 1], entries[i]);
        else
            entries[kept++] = entries[i];
        kept -= !entries[kept - 1].mask;
    }
    return (Poly){ring, kept, entries};
}

Poly poly_expand(Algebra *algebra, Poly a, Poly b) {
    assert(a.ring == b.ring);
    Int constant;
    if (poly_is_constant(a, &constant)) return poly_scale(algebra, constant, b);
    if (poly_is_constant(b, &constant)) return poly_scale(algebra, constant, a);
    const size_t most = poly_length(a) * poly_length(b);
    budget_tick(16 * most);
    Entry *entries = arena_alloc(algebra->scratch, most, sizeof *entries);
    size_t count = 0;
    FOR_TERMS(left, a) {
        budget_tick(b.count);
        FOR_TERMS(right, b) {
            const size_t monomial =
                monomial_product(algebra, a.ring, left.monomial, right.monomial);
            entries[count++] = entry_for(
                a.ring, monomial,
                ring_multiply(algebra->arena, a.ring, left.coefficient, right.coefficient));
        }
    }
    sort_items(entries, count, sizeof *entries, order_entries);
    return compact(algebra, a.ring, entries, count);
}

static bool is_among(const Algebra *algebra, Poly poly, size_t at, unsigned classes) {
    const size_t key = poly.entries[at].key;
    return classes >> algebra->groups.items[poly.ring->is_bits ? key : key / GROUP_SIZE].kind & 1;
}

bool poly_has(const Algebra *algebra, Poly poly, unsigned classes) {
    for (size_t i = 0; i < poly.count; i++)
        if (is_among(algebra, poly, i, classes)) return true;
    return false;
}

Poly poly_part(Algebra *algebra, Poly poly, unsigned classes) {
    if (!poly_has(algebra, poly, ~classes)) return poly;
    Entry *entries = arena_alloc(algebra->scratch, poly.count, sizeof *entries);
    size_t count = 0;
    for (size_t i = 0; i < poly.count; i++)
        if (is_among(algebra, poly, i, classes)) entries[count++] = poly.entries[i];
    return (Poly){poly.ring, count, entries};
}

Poly poly_quotient(Algebra *algebra, Poly poly, size_t monomial) {
    Entry *entries = arena_alloc(algebra->scratch, poly_length(poly), sizeof *entries);
    size_t count = 0;
    FOR_TERMS(term, poly) {
        const size_t quotient = monomial_quotient(algebra, term.monomial, monomial);
        if (quotient != SIZE_MAX)
            entries[count++] = entry_for(poly.ring, quotient, term.coefficient);
    }
    sort_items(entries, count, sizeof *entries, order_entries);
    return compact(algebra, poly.ring, entries, count);
}

Int poly_coefficient(Poly poly, size_t monomial) {
    const Entry wanted = entry_for(poly.ring, monomial, INT_ONE);
    const size_t low = entries_below(poly, wanted.key);
    if (low == poly.count || poly.entries[low].key != wanted.key) return INT_ZERO;
    return poly.ring->is_bits ? int_of((poly.entries[low].mask & wanted.mask) != 0)
                              : poly.entries[low].coefficient;
}

size_t poly_length(Poly poly) {
    if (!poly.ring->is_bits) return poly.count;
    size_t length = 0;
    for (size_t i = 0; i < poly.count; i++)
        length += (size_t)__builtin_popcountll(poly.entries[i].mask);
    return length;
}

bool poly_is_constant(Poly poly, Int *value) {
    if (poly.count > 1 ||
        (poly.count && (poly.entries[0].key || (poly.ring->is_bits && poly.entries[0].mask != 1))))
        return false;
    *value = poly_coefficient(poly, 0);
    return true;
}

Variable *poly_as_variable(const Algebra *algebra, Poly poly) {
    TermCursor term = {.poly = poly};
    if (poly.count != 1 || !next_term(&term) || term.rest || !int_is_one(term.coefficient))
        return NULL;
    Variable *variable = monomial_variable(algebra, term.monomial);
    return variable && PROVIDED("the ring does not reduce the variable",
                                variable_fits(variable, poly.ring))
               ? variable
               : NULL;
}

bool poly_equal(Poly a, Poly b) {
    if (a.ring != b.ring || a.count != b.count) return false;
    for (size_t i = 0; i < a.count; i++) {
        const Entry left = a.entries[i], right = b.entries[i];
        if (left.key != right.key ||
            (a.ring->is_bits ? left.mask != right.mask
                             : !int_equal(left.coefficient, right.coefficient)))
            return false;
    }
    return true;
}

Poly poly_monic(Algebra *algebra, Poly poly, Int *scale) {
    *scale = INT_ONE;
    FOR_TERMS(term, poly) {
        Int inverse;
        if (!term.monomial || !ring_is_unit(algebra->scratch, poly.ring, term.coefficient) ||
            !ring_divide(algebra->arena, poly.ring, INT_ONE, term.coefficient, &inverse))
            continue;
        *scale = term.coefficient;
        return poly_scale(algebra, inverse, poly);
    }
    return poly;
}
