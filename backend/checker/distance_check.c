// Both bounds are worked out from the hypers by their definitions.
#include "backend/checker/distance_check.h"
#include "base/budget.h"

void add_overlap(Arena *arena, const Hyper *hyper, const Fraction *from, const Fraction *to,
                 Rat share, Rat *faked) {
    budget_tick(from->count + to->count);
    for (size_t i = 0, k = 0; k < to->count; k++) {
        while (i < from->count &&
               compare_keys(entry_key(hyper, from, i), entry_key(hyper, to, k), hyper->words) < 0)
            i++;
        if (i < from->count &&
            !compare_keys(entry_key(hyper, from, i), entry_key(hyper, to, k), hyper->words))
            faked[k] = rat_add(
                arena, faked[k],
                rat_mul(arena, share, rat_times(arena, from->scale, entry_weight(hyper, from, i))));
    }
}

// The largest total variation, over the starts, between `impl` and what the matrix makes of `spec`.
static Rat simulator_error(StartSet *starts, const Hyper *spec, const Hyper *impl,
                           Transfers matrix) {
    Arena *arena = starts->arena;
    Rat *used = rat_zeros(arena, spec->fractions.count),
        **faked = NEW_ARRAY(arena, Rat *, impl->fractions.count);
    for (size_t j = 0; j < impl->fractions.count; j++)
        faked[j] = rat_zeros(arena, impl->fractions.items[j].count);
    for (const Transfer *entry = matrix.items; entry && entry < matrix.items + matrix.count;
         entry++) {
        if (!PROVIDED("a share is of a fraction of S", entry->from < spec->fractions.count) ||
            !PROVIDED("a share goes to a fraction of I", entry->to < impl->fractions.count) ||
            !PROVIDED("a share is not negative", rat_sign(entry->share) >= 0))
            return RAT_ONE;
        used[entry->from] = rat_add(arena, used[entry->from], entry->share);
        if (!PROVIDED("no fraction is used more than once",
                      rat_compare(used[entry->from], RAT_ONE) <= 0))
            return RAT_ONE;
        add_overlap(arena, spec, &spec->fractions.items[entry->from],
                    &impl->fractions.items[entry->to], entry->share, faked[entry->to]);
    }
    Rat *overlaps = rat_zeros(arena, starts->priors.count), least = RAT_ONE;
    for (size_t j = 0; j < impl->fractions.count; j++) {
        const Fraction *fraction = &impl->fractions.items[j];
        for (size_t k = 0; k < fraction->count; k++) {
            Rat *overlap = &overlaps[start_number(starts, entry_key(impl, fraction, k))];
            *overlap = rat_add(arena, *overlap,
                               rat_min(faked[j][k], rat_times(arena, fraction->scale,
                                                              entry_weight(impl, fraction, k))));
        }
    }
    for (size_t x = 0; x < starts->priors.count; x++)
        least = rat_min(least, rat_div(arena, overlaps[x], starts->priors.items[x]));
    return rat_sub(arena, RAT_ONE, least);
}

// How much more the gain is worth on `impl`. A start's prizes, divided by the highest of them, lie
// in [0, 1]; its probability takes the factor.
static Rat attack_advantage(StartSet *starts, const Hyper *spec, const Hyper *impl,
                            const Gain *gain, Rat *prior) {
    Arena *arena = starts->arena;
    Rat total = RAT_ZERO;
    for (size_t x = 0; x < starts->priors.count; x++) prior[x] = RAT_ZERO;
    for (size_t s = 0; s < gain->state_count; s++) {
        const size_t x = start_number(starts, gain->states[s]);
        if (x == SIZE_MAX) continue; // then neither program reaches the state
        for (size_t g = 0; g < gain->guess_count; g++) {
            const Rat prize = gain->values[g * gain->state_count + s];
            if (!PROVIDED("no prize is negative", rat_sign(prize) >= 0)) return RAT_ZERO;
            prior[x] = rat_max(prior[x], rat_mul(arena, prize, starts->priors.items[x]));
        }
    }
    for (size_t x = 0; x < starts->priors.count; x++) total = rat_add(arena, total, prior[x]);
    if (rat_is_zero(total)) return total;
    for (size_t x = 0; x < starts->priors.count; x++) prior[x] = rat_div(arena, prior[x], total);
    return rat_div(
        arena, rat_sub(arena, gain_value(arena, impl, gain), gain_value(arena, spec, gain)), total);
}

bool distance_is_certified(StartSet *starts, const Hyper *spec, const Hyper *impl, Transfers matrix,
                           const Gain *gain, Rat *value, Rat *prior) {
    assert(spec->words == starts->words && impl->words == starts->words);
    *value = simulator_error(starts, spec, impl, matrix);
    return PROVIDED("the two bounds meet",
                    rat_equal(*value, attack_advantage(starts, spec, impl, gain, prior)));
}
