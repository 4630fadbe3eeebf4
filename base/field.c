// GMP does the modular work. Binary fields multiply by shifts and xors, in one word where it fits.
#include "base/field.h"
#include "base/budget.h"

enum { PRIME_ROUNDS = 30, WIDEST_SMALL_FIELD = 61 };

static Int take(Arena *arena, mpz_ptr value) {
    const Int result = int_from_mpz(arena, value);
    mpz_clear(value);
    return result;
}

bool int_inverse(Arena *arena, Int a, Int q, Int *inverse) {
    IntView views[2];
    mpz_t result;
    mpz_init(result);
    const bool exists =
        int_is_one(q) || mpz_invert(result, int_view(a, &views[0]), int_view(q, &views[1]));
    *inverse = take(arena, result);
    budget_tick(int_bits(q));
    return exists;
}

// One call to GMP cannot be interrupted, so a long one is done here, a bit at a time.
Int int_pow_mod(Arena *arena, Int base, Int exponent, Int modulus) {
    IntView views[2];
    mpz_t result;
    mpz_init_set_ui(result, !int_is_one(modulus));
    mpz_srcptr x = int_view(base, &views[0]), q = int_view(modulus, &views[1]);
    for (size_t bit = int_bits(exponent); bit-- > 0;) {
        mpz_mul(result, result, result);
        if (int_bit(exponent, bit)) mpz_mul(result, result, x);
        mpz_mod(result, result, q);
        budget_tick(4 * mpz_size(q));
    }
    return take(arena, result);
}

bool int_is_prime(Int n) {
    IntView view;
    return int_sign(n) > 0 && mpz_probab_prime_p(int_view(n, &view), PRIME_ROUNDS);
}

Int int_xor(Arena *arena, Int a, Int b) {
    return int_both_small(a, b) ? (Int){a.word ^ b.word} : int_apply(arena, mpz_xor, a, b);
}

static Int gf_remainder(Arena *arena, Int a, Int m) {
    while (int_bits(a) >= int_bits(m))
        a = int_xor(arena, a,
                    int_mul(arena, m, int_power_of_two(arena, int_bits(a) - int_bits(m))));
    return a;
}

Int gf_multiply(Arena *arena, Int a, Int b, Int m) {
    const size_t degree = int_bits(m) - 1;
    a = gf_remainder(arena, a, m);
    if (degree <= WIDEST_SMALL_FIELD && int_is_small(b)) {
        int64_t product = 0;
        for (size_t bit = int_bits(b); bit-- > 0;) {
            product = product << 1 ^ (int_small(b) >> bit & 1 ? int_small(a) : 0);
            if (product >> degree) product ^= int_small(m);
        }
        return int_of(product);
    }
    IntView views[2];
    mpz_t product;
    mpz_init(product);
    for (size_t bit = int_bits(b); bit-- > 0;) {
        mpz_mul_2exp(product, product, 1);
        if (int_bit(b, bit)) mpz_xor(product, product, int_view(a, &views[0]));
        if (mpz_tstbit(product, degree)) mpz_xor(product, product, int_view(m, &views[1]));
    }
    budget_tick(degree);
    return take(arena, product);
}

// a**(2**k - 2) is the product of a**2, a**4, ... a**(2**(k-1)).
Int gf_inverse(Arena *arena, Int a, Int m) {
    Int inverse = int_is_zero(a) ? INT_ZERO : INT_ONE;
    for (size_t i = 2; i < int_bits(m); i++) {
        a = gf_multiply(arena, a, a, m);
        inverse = gf_multiply(arena, inverse, a, m);
    }
    return inverse;
}

// Ben-Or's test: a factor of degree i would also divide x**(2**i) - x.
bool gf_is_irreducible(Arena *arena, Int m) {
    if (int_sign(m) <= 0 || int_is_one(m)) return false;
    Int power = int_of(2);
    for (size_t i = 1; 2 * i < int_bits(m); i++) {
        power = gf_multiply(arena, power, power, m);
        Arena *scratch = arena_new();
        Int a = m;
        for (Int b = int_xor(scratch, power, int_of(2)); !int_is_zero(b);) {
            const Int rest = gf_remainder(scratch, a, b);
            a = b;
            b = rest;
        }
        const bool coprime = int_is_one(a);
        arena_free(scratch);
        if (!coprime) return false;
    }
    return true;
}
