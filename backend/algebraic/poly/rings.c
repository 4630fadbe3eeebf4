// The table of rings. Each exists once, so they are compared by address.
#include "backend/algebraic/poly/algebra.h"
#include "base/budget.h"
#include "base/field.h"
#include "base/limits.h"

typedef enum { PRIMALITY_UNKNOWN, PRIMALITY_PRIME, PRIMALITY_COMPOSITE } Primality;

// A test of primality can cost more than a whole proof, so it waits until it is needed.
typedef struct RingEntry {
    Ring ring;
    Primality *primality;
} RingEntry;

static const Ring *ring_with(Algebra *algebra, RingKind kind, Int size, Int polynomial) {
    for (size_t i = 0; i < algebra->rings.count; i++) {
        const Ring *ring = &algebra->rings.items[i]->ring;
        if (ring->kind == kind && int_equal(ring->size, size) &&
            PROVIDED("fields of one size differ by their polynomials",
                     int_equal(ring->polynomial, polynomial)))
            return ring;
    }
    budget_tick(algebra->rings.count);
    RingEntry *entry = NEW(algebra->arena, RingEntry);
    *entry = (RingEntry){ring_make(algebra->arena, kind, size, polynomial),
                         NEW(algebra->arena, Primality)};
    PUSH(algebra->arena, algebra->rings, entry);
    return &entry->ring;
}

const Ring *ring_of(Algebra *algebra, RingKind kind, Int size) {
    if (int_equal(size, int_of(2))) kind = RING_MODULAR;
    for (size_t i = 0; kind == RING_BINARY && i < algebra->polynomials.count; i++)
        if (int_bits(algebra->polynomials.items[i]) == int_bits(size))
            return ring_with(algebra, kind, size, algebra->polynomials.items[i]);
    return ring_with(algebra, kind, size, size);
}

const Ring *binary_field(Algebra *algebra, Int polynomial) {
    assert(int_bits(polynomial) > 2);
    return ring_with(algebra, RING_BINARY,
                     int_power_of_two(algebra->scratch, int_bits(polynomial) - 1), polynomial);
}

static bool is_modulus(const Algebra *algebra, Int size) {
    for (size_t i = 0; i < algebra->moduli.count; i++)
        if (int_equal(algebra->moduli.items[i], size)) return true;
    return false;
}

const Ring *ring_preferred(Algebra *algebra, Int size) {
    const bool is_word = int_is_power_of_two(size) && !is_modulus(algebra, size);
    return ring_of(algebra, is_word ? RING_BINARY : RING_MODULAR, size);
}

bool ring_is_field(const Ring *ring) {
    if (ring->kind != RING_MODULAR || ring->is_bits) return ring_is_binary_field(ring);
    Primality *primality = ((const RingEntry *)ring)->primality;
    if (!*primality)
        *primality = int_bits(ring->size) <= LIMIT_PRIME_BITS && int_is_prime(ring->size)
                         ? PRIMALITY_PRIME
                         : PRIMALITY_COMPOSITE;
    return *primality == PRIMALITY_PRIME;
}

const Ring *field_in_use(Algebra *algebra, Int size) {
    const bool is_word = int_is_power_of_two(size);
    if (int_below(size, 3) || (is_word ? !algebra->polynomials.count : !is_modulus(algebra, size)))
        return NULL;
    const Ring *ring = ring_of(algebra, is_word ? RING_BINARY : RING_MODULAR, size);
    return PROVIDED("the ring is a field", ring_is_field(ring)) ? ring : NULL;
}
