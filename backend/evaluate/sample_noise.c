// Draws from all the integers by rejection, in a few tosses however wide the noise is.
#include "backend/evaluate/sample.h"
#include "base/budget.h"
#include "base/rounding.h"
#include "sem/ir/operators.h"

enum { COIN_BITS = 128, WIDEST_SCALE_BITS = 40 };

typedef struct {
    Evaluator *evaluator;
    Dice *dice;
    Rat ratio;
} Sampler;

static size_t toss_below(const Sampler *sampler, size_t bound) {
    budget_tick(1);
    return (size_t)int_small(dice_toss(sampler->dice, sampler->evaluator, int_of_size(bound)));
}

// True with the probability ratio**exponent.
static bool survives(const Sampler *sampler, size_t exponent) {
    Arena *arena = sampler->evaluator->arena;
    const Rat chance = rat_power(arena, sampler->ratio, exponent, (Rounding){COIN_BITS, false});
    const Int coin =
        dice_toss(sampler->dice, sampler->evaluator, int_power_of_two(arena, COIN_BITS));
    return int_compare(coin, rat_fixed(arena, chance, COIN_BITS, false)) < 0;
}

// With weight ratio**(pace * abs(z)). Its size is some whole blocks, and a part of one.
static int64_t two_sided(const Sampler *sampler, size_t pace, size_t block) {
    for (;;) {
        size_t size = toss_below(sampler, block);
        if (!survives(sampler, pace * size)) continue;
        while (survives(sampler, pace * block)) size += block;
        const bool is_negative = toss_below(sampler, 2);
        if (size || !is_negative) return is_negative ? -(int64_t)size : (int64_t)size;
    }
}

// z*z is (2s + 1) * abs(z), plus (abs(z) - s) * (abs(z) - s - 1), less a constant.
static int64_t bell(const Sampler *sampler, size_t scale) {
    int64_t s = 0;
    while (2 * (s + 1) * (s + 1) <= (int64_t)scale) s++;
    for (;;) {
        const int64_t z = two_sided(sampler, (size_t)(2 * s + 1), (size_t)s + 1),
                      off = (z < 0 ? -z : z) - s;
        if (survives(sampler, (size_t)(off * (off - 1)))) return z;
    }
}

Rat sample_noise(Evaluator *evaluator, Dice *dice, const Expr *noise) {
    const Sampler sampler = {evaluator, dice, evaluate(evaluator, noise->operands[0])};
    const Rat ratio = sampler.ratio;
    if (!is_noise_ratio(ratio))
        evaluator_fault(evaluator, (Fault){FAULT_NOISE_RATIO, noise->operands[0]->span, ratio});
    const Int scale =
        int_div(evaluator->arena, ratio.den, int_sub(evaluator->arena, ratio.den, ratio.num));
    if (int_bits(scale) > WIDEST_SCALE_BITS)
        halt_with(evaluator->halt, HALT_UNDECIDED, noise->span,
                  "this noise is too wide to draw: its ratio is within 2**-%d of 1",
                  WIDEST_SCALE_BITS);
    return rat_of(noise->kind == EXPR_LAPLACE ? two_sided(&sampler, 1, (size_t)int_small(scale))
                                              : bell(&sampler, (size_t)int_small(scale)));
}
