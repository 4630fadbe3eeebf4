// Multiplies out R × A and compares it with B, or evaluates a gain function on both sides.
#include "backend/checker/checker.h"

#include "base/budget.h"

// Every share is positive and of a real fraction, and each fraction of S is shared out in full.
static bool is_column_stochastic(Arena *arena, const Hyper *spec, Transfers matrix) {
    Rat *sums = rat_zeros(arena, spec->fractions.count);
    for (size_t i = 0; i < matrix.count; i++) {
        const Transfer transfer = matrix.items[i];
        if (!PROVIDED("a share is of a fraction of S", transfer.from < spec->fractions.count) ||
            !PROVIDED("a share is positive", rat_sign(transfer.share) > 0))
            return false;
        sums[transfer.from] = rat_add(arena, sums[transfer.from], transfer.share);
    }
    for (size_t i = 0; i < spec->fractions.count; i++)
        if (!PROVIDED("the shares of a fraction add up to 1", rat_is_one(sums[i]))) return false;
    return true;
}

// Looks for `key` from `*position` on; the very next entry is the usual case.
static bool seek(const Hyper *hyper, const Fraction *fraction, const uint64_t *key,
                 size_t *position) {
    for (size_t low = *position, high = fraction->count, at = low; low < high;
         at = (low + high) / 2) {
        const int order = compare_keys(entry_key(hyper, fraction, at), key, hyper->words);
        *position = at;
        if (order == 0) return true;
        if (order < 0) low = at + 1;
        if (order > 0) high = at;
    }
    return false;
}

// Whether the transfers, all to one fraction of I, add up to exactly that fraction.
static bool adds_up(Arena *arena, const Hyper *spec, const Hyper *impl, const Fraction *target,
                    const Transfer *transfers, size_t count) {
    Rat *factors = rat_zeros(arena, count);
    for (size_t t = 0; t < count; t++) {
        const Rat part =
            rat_mul(arena, transfers[t].share, spec->fractions.items[transfers[t].from].scale);
        factors[t] = rat_div(arena, part, target->scale);
    }
    const Int denominator = rat_common_denominator(arena, factors, count);
    Int *sums = NEW_ARRAY(arena, Int, target->count);
    for (size_t t = 0; t < count; t++) {
        const Fraction *source = &spec->fractions.items[transfers[t].from];
        const Int factor = rat_scaled(arena, factors[t], denominator);
        budget_tick(source->count);
        for (size_t i = 0, at = 0; i < source->count; i++, at++) {
            if (!PROVIDED("the target has each state of the source",
                          seek(impl, target, entry_key(spec, source, i), &at)))
                return false;
            sums[at] =
                int_add(arena, sums[at], int_mul(arena, factor, entry_weight(spec, source, i)));
        }
    }
    for (size_t i = 0; i < target->count; i++)
        if (!PROVIDED(
                "the shares add up to the target",
                int_equal(sums[i], int_mul(arena, denominator, entry_weight(impl, target, i)))))
            return false;
    return true;
}

static bool matrix_is_valid(Arena *arena, const Hyper *spec, const Hyper *impl, Transfers matrix) {
    if (!is_column_stochastic(arena, spec, matrix)) return false;
    size_t end = 0;
    for (size_t to = 0; to < impl->fractions.count; to++) {
        const size_t first = end;
        while (end < matrix.count && matrix.items[end].to == to) end++;
        arena_reset(arena);
        if (!adds_up(arena, spec, impl, &impl->fractions.items[to], matrix.items + first,
                     end - first))
            return false;
    }
    return PROVIDED("every share goes to a fraction of I, in order", end == matrix.count);
}

static bool find_state(const Gain *gain, const uint64_t *key, size_t words, size_t *position) {
    for (size_t low = 0, high = gain->state_count; low < high;) {
        *position = (low + high) / 2;
        const int order = compare_keys(gain->states[*position], key, words);
        if (order == 0) return true;
        if (order < 0) low = *position + 1;
        if (order > 0) high = *position;
    }
    return false;
}

// `values` are the gain's, times a common denominator.
static Int best_guess(Arena *arena, const Hyper *hyper, const Fraction *fraction, const Gain *gain,
                      const Int *values) {
    Int *worth = NEW_ARRAY(arena, Int, gain->guess_count);
    budget_tick(fraction->count);
    for (size_t i = 0, state = 0; i < fraction->count; i++) {
        if (!find_state(gain, entry_key(hyper, fraction, i), hyper->words, &state)) continue;
        for (size_t g = 0; g < gain->guess_count; g++)
            worth[g] = int_add(arena, worth[g],
                               int_mul(arena, values[g * gain->state_count + state],
                                       entry_weight(hyper, fraction, i)));
    }
    Int best = INT_ZERO;
    for (size_t g = 0; g < gain->guess_count; g++)
        if (!g || int_compare(worth[g], best) > 0) best = worth[g];
    return best;
}

Rat gain_value(Arena *arena, const Hyper *hyper, const Gain *gain) {
    const size_t count = gain->guess_count * gain->state_count;
    const Int denominator = rat_common_denominator(arena, gain->values, count);
    Int *values = NEW_ARRAY(arena, Int, count);
    for (size_t i = 0; i < count; i++) values[i] = rat_scaled(arena, gain->values[i], denominator);
    Arena *scratch = arena_new();
    Rat total = RAT_ZERO;
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        const Int best = int_keep(arena, best_guess(scratch, hyper, fraction, gain, values));
        total = rat_add(arena, total, rat_times(arena, fraction->scale, best));
        arena_reset(scratch);
    }
    arena_free(scratch);
    return rat_div(arena, total, rat_of_int(denominator));
}

bool certificate_is_valid(const Hyper *spec, const Hyper *impl, const Certificate *certificate) {
    assert(spec->words == impl->words);
    Arena *arena = arena_new();
    const Gain *gain = &certificate->gain;
    const bool valid = certificate->refines
                           ? matrix_is_valid(arena, spec, impl, certificate->matrix)
                           : PROVIDED("the gain is worth more on I",
                                      rat_compare(gain_value(arena, impl, gain),
                                                  gain_value(arena, spec, gain)) > 0);
    arena_free(arena);
    return valid;
}
