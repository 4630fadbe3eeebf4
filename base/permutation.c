// Fisher and Yates's shuffle, with its choices read off one number. A program asks for each item in
// turn, so each thread remembers the permutation that it has last worked out.
#include "base/permutation.h"

#include <limits.h>
#include <string.h>

#include "base/budget.h"
#include "base/limits.h"

// No digit has more than 16 bits.
enum { MOST_LIMBS = LIMIT_PERMUTED * 16 / GMP_NUMB_BITS };
static_assert(LIMIT_PERMUTED <= UINT16_MAX, "an item fits 16 bits");

static _Thread_local struct {
    size_t n, limb_count; // n is 0 while the rest is not valid
    mp_limb_t limbs[MOST_LIMBS];
    uint16_t items[LIMIT_PERMUTED];
} last;

Int permutation_count(Arena *arena, size_t n) {
    mpz_t count;
    mpz_init(count);
    mpz_fac_ui(count, n);
    const Int result = int_from_mpz(arena, count);
    mpz_clear(count);
    return result;
}

// One long division yields as many digits as fit a word.
static void shuffle(uint16_t *items, mpz_srcptr code, size_t n) {
    mpz_t rest;
    mpz_init_set(rest, code);
    for (size_t i = 0; i < n; i++) items[i] = (uint16_t)i;
    for (size_t place = 0; place < n && mpz_sgn(rest);) {
        unsigned long bases = 1;
        size_t end = place;
        for (; end < n && bases <= ULONG_MAX / n; end++) bases *= n - end;
        budget_tick(1 + mpz_size(rest) / 16);
        for (unsigned long digits = mpz_fdiv_q_ui(rest, rest, bases); place < end; place++) {
            const size_t other = place + digits % (n - place);
            const uint16_t item = items[other];
            digits /= n - place;
            items[other] = items[place];
            items[place] = item;
        }
    }
    mpz_clear(rest);
}

static const uint16_t *items_of(Int code, size_t n) {
    assert(n && n <= LIMIT_PERMUTED);
    IntView view;
    mpz_srcptr number = int_view(code, &view);
    const size_t count = mpz_size(number), bytes = count * sizeof(mp_limb_t);
    const bool is_natural = int_sign(code) >= 0;
    budget_tick(1 + count / 64);
    if (is_natural && last.n == n && last.limb_count == count &&
        !memcmp(last.limbs, mpz_limbs_read(number), bytes))
        return last.items;
    last.n = 0;
    shuffle(last.items, number, n);
    if (is_natural && count <= MOST_LIMBS) {
        memcpy(last.limbs, mpz_limbs_read(number), bytes);
        last.limb_count = count;
        last.n = n;
    }
    return last.items;
}

size_t permutation_item(Int code, size_t place, size_t n) {
    assert(place < n);
    return items_of(code, n)[place];
}

size_t *permutation_items(Arena *arena, Int code, size_t n) {
    size_t *items = NEW_ARRAY(arena, size_t, n);
    const uint16_t *found = items_of(code, n);
    for (size_t i = 0; i < n; i++) items[i] = found[i];
    return items;
}

Int permutation_code(Arena *arena, const size_t *items, size_t n) {
    size_t *held = NEW_ARRAY(arena, size_t, 3 * n), *places = held + n, *digits = places + n;
    for (size_t i = 0; i < n; i++) held[i] = places[i] = i;
    for (size_t place = 0; place < n; place++) {
        const size_t other = places[items[place]];
        assert(other >= place);
        digits[place] = other - place;
        held[other] = held[place];
        places[held[other]] = other;
        places[items[place]] = place;
    }
    mpz_t code;
    mpz_init(code);
    for (size_t place = n; place-- > 0;) {
        budget_tick(1 + mpz_size(code) / 16);
        mpz_mul_ui(code, code, n - place);
        mpz_add_ui(code, code, digits[place]);
    }
    const Int result = int_from_mpz(arena, code);
    mpz_clear(code);
    return result;
}
