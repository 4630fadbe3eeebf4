// Arithmetic on coefficients. A modulus below 2**62 stays in machine words; others go to GMP.
#include "backend/algebraic/poly/ring.h"

#include "base/field.h"

enum { LARGEST_PERIOD = 1 << 16 };

__extension__ typedef unsigned __int128 Wide;

bool ring_is_binary_field(const Ring *ring) {
    return ring->kind == RING_BINARY && !int_equal(ring->polynomial, ring->size);
}

Ring ring_make(Arena *arena, RingKind kind, Int size, Int polynomial) {
    assert(kind != RING_BINARY ||
           (int_is_power_of_two(size) && int_bits(polynomial) == int_bits(size)));
    assert(kind == RING_INTEGERS ? int_is_zero(size) : int_compare(size, INT_ONE) > 0);
    Ring ring = {kind, int_keep(arena, size), int_keep(arena, polynomial),
                 kind == RING_MODULAR && int_equal(size, int_of(2)), 0};
    if (kind != RING_INTEGERS && int_below(size, LARGEST_PERIOD + 1) &&
        PROVIDED("Fermat's little theorem needs a field",
                 kind == RING_MODULAR ? int_is_prime(size) : ring_is_binary_field(&ring)))
        ring.period = (size_t)int_small(size) - 1;
    return ring;
}

Int ring_reduce(Arena *arena, const Ring *ring, Int value) {
    if (ring->kind == RING_INTEGERS || (int_sign(value) >= 0 && int_compare(value, ring->size) < 0))
        return int_keep(arena, value);
    return int_mod(arena, value, ring->size);
}

Int ring_add(Arena *arena, const Ring *ring, Int a, Int b) {
    if (ring->kind == RING_BINARY) return int_xor(arena, a, b);
    if (ring->kind == RING_MODULAR && int_is_small(ring->size)) {
        const int64_t sum = int_small(a) + int_small(b), size = int_small(ring->size);
        return int_of(sum < size ? sum : sum - size);
    }
    const Int sum = int_add(arena, a, b);
    return ring->kind == RING_INTEGERS || int_compare(sum, ring->size) < 0
               ? sum
               : int_sub(arena, sum, ring->size);
}

Int ring_negate(Arena *arena, const Ring *ring, Int a) {
    if (ring->kind == RING_BINARY || int_is_zero(a)) return a;
    return ring->kind == RING_INTEGERS ? int_negate(arena, a) : int_sub(arena, ring->size, a);
}

Int ring_multiply(Arena *arena, const Ring *ring, Int a, Int b) {
    if (int_is_one(a) || int_is_one(b)) return int_is_one(a) ? b : a;
    if (ring->kind == RING_BINARY) return gf_multiply(arena, a, b, ring->polynomial);
    if (ring->kind == RING_INTEGERS) return int_mul(arena, a, b);
    if (int_is_small(ring->size))
        return int_of(
            (int64_t)((Wide)int_small(a) * (Wide)int_small(b) % (Wide)int_small(ring->size)));
    return int_mod(arena, int_mul(arena, a, b), ring->size);
}

static bool divide_modular(Arena *arena, Int size, Int a, Int b, Int *x) {
    const Int common = int_gcd(arena, b, size), rest = int_div(arena, size, common);
    Int inverse = INT_ZERO;
    if (!int_is_zero(int_mod(arena, a, common)) ||
        !int_inverse(arena, int_div(arena, b, common), rest, &inverse))
        return false;
    *x = int_mod(arena, int_mul(arena, int_div(arena, a, common), inverse), rest);
    return true;
}

bool ring_divide(Arena *arena, const Ring *ring, Int a, Int b, Int *x) {
    if (int_is_zero(b)) return false;
    *x = int_is_one(b) ? a : INT_ONE;
    if (int_is_one(b) || int_equal(a, b)) return true;
    if (ring->kind == RING_MODULAR) return divide_modular(arena, ring->size, a, b, x);
    if (ring->kind == RING_INTEGERS) {
        *x = int_div(arena, a, b);
        return int_is_zero(int_mod(arena, a, b));
    }
    if (ring_is_binary_field(ring))
        *x = gf_multiply(arena, a, gf_inverse(arena, b, ring->polynomial), ring->polynomial);
    return ring_is_binary_field(ring);
}

bool ring_is_unit(Arena *arena, const Ring *ring, Int a) {
    if (int_is_one(a) || int_is_zero(a)) return int_is_one(a);
    if (ring->kind == RING_MODULAR) return int_is_one(int_gcd(arena, a, ring->size));
    return ring->kind == RING_INTEGERS ? int_equal(a, int_of(-1)) : ring_is_binary_field(ring);
}
