// Kronecker's substitution: the weights are laid side by side in one integer, with room to spare,
// so that one product of integers is the whole convolution.
#include "backend/noise/run/series.h"

#include <string.h>

#include "base/budget.h"

Series series_new(Arena *arena, int64_t first, size_t count, bool has_q) {
    budget_reserve(count < SIZE_MAX / 64 ? count * 2 * sizeof(Int) : SIZE_MAX / 2);
    budget_tick(count);
    return (Series){first, count, NEW_ARRAY(arena, Int, count),
                    has_q ? NEW_ARRAY(arena, Int, count) : NULL, INT_ONE};
}

static size_t widest(const Int *weights, size_t count) {
    size_t bits = 0;
    for (size_t i = 0; i < count; i++)
        if (int_bits(weights[i]) > bits) bits = int_bits(weights[i]);
    return bits;
}

static const mp_limb_t *packed(Arena *arena, const Int *weights, size_t count, size_t room) {
    mp_limb_t *limbs = NEW_ARRAY(arena, mp_limb_t, count * room);
    for (size_t i = 0; i < count; i++) {
        IntView view;
        mpz_srcptr number = int_view(weights[i], &view);
        memcpy(limbs + i * room, mpz_limbs_read(number), mpz_size(number) * sizeof *limbs);
    }
    return limbs;
}

// The product's limbs, `*room` for each weight. `a` is the longer.
static const mp_limb_t *convolved(Arena *arena, const Int *a, size_t a_count, const Int *b,
                                  size_t b_count, size_t *room) {
    *room = (widest(a, a_count) + widest(b, b_count) + int_bits(int_of_size(b_count))) / 64 + 1;
    const size_t limbs = (a_count + b_count) * *room;
    budget_reserve(8 * limbs * sizeof(mp_limb_t));
    budget_tick(limbs * int_bits(int_of_size(b_count * *room)) * 2);
    const mp_limb_t *left = packed(arena, a, a_count, *room),
                    *right = a == b ? left : packed(arena, b, b_count, *room);
    mp_limb_t *product = arena_alloc(arena, limbs, sizeof *product);
    mpn_mul(product, left, (mp_size_t)(a_count * *room), right, (mp_size_t)(b_count * *room));
    return product;
}

static Int unpacked(Arena *arena, const mp_limb_t *limbs, size_t room, size_t bits, bool is_up) {
    mpz_t view, rounded;
    mpz_init(rounded);
    (is_up ? mpz_cdiv_q_2exp : mpz_fdiv_q_2exp)(rounded, mpz_roinit_n(view, limbs, (mp_size_t)room),
                                                bits);
    const Int weight = int_from_mpz(arena, rounded);
    mpz_clear(rounded);
    return weight;
}

Series series_product(Arena *arena, const Series *a, const Series *b) {
    assert(a->bits == b->bits && !a->q == !b->q);
    if (a->count < b->count) return series_product(arena, b, a);
    Series result = series_new(arena, a->first + b->first, b->count ? a->count + b->count - 1 : 0,
                               a->q != NULL);
    result.whole =
        a->bits ? int_keep(arena, a->whole) : int_keep(arena, int_mul(arena, a->whole, b->whole));
    result.bits = a->bits;
    result.q_is_up = a->q_is_up;
    if (!result.count) return result;
    Arena *scratch = arena_new();
    size_t room = 0, start = 0;
    const mp_limb_t *limbs = convolved(scratch, a->p, a->count, b->p, b->count, &room);
    for (size_t i = 0; i < result.count; i++)
        result.p[i] = unpacked(arena, limbs + i * room, room, result.bits, false);
    while (result.count && int_is_zero(result.p[result.count - 1])) result.count--;
    while (start < result.count && int_is_zero(result.p[start])) start++;
    arena_reset(scratch);
    if (a->q && b->q) limbs = convolved(scratch, a->q, a->count, b->q, b->count, &room);
    for (size_t i = start; result.q && i < result.count; i++)
        result.q[i] = unpacked(arena, limbs + i * room, room, result.bits, result.q_is_up);
    arena_free(scratch);
    result.first += (int64_t)start;
    result.count -= start;
    result.p += start;
    if (result.q) result.q += start;
    return result;
}

Series series_power(Arena *arena, const Series *base, size_t times) {
    assert(times);
    if (times == 1) return *base;
    Arena *scratch = arena_new();
    const Series half = series_power(scratch, base, times / 2),
                 square = series_product(times % 2 ? scratch : arena, &half, &half),
                 result = times % 2 ? series_product(arena, &square, base) : square;
    arena_free(scratch);
    return result;
}
