// A greedy search: drop guesses and states, round and lower prizes, while the gain still separates.
#include "backend/explain/simplify.h"

#include "base/budget.h"

enum { PATIENCE = 20000000, FINEST_STEP = 24, LARGEST_SCALE = 1 << 20, MOST_LOWERED = 64 };

// A fraction's probabilities in the gain's states; those of S count against the advantage.
typedef struct {
    Int *masses;
    Rat scale;
} Stake;

typedef struct {
    Arena *arena, *scratch;
    VECTOR(Stake) stakes;
    size_t states, guesses;
    Int *values;
    uint64_t deadline; // in ticks
} Search;

static void add_stakes(Search *search, const Hyper *hyper, const Gain *gain, bool against) {
    for (size_t f = 0; f < hyper->fractions.count; f++) {
        const Fraction *fraction = &hyper->fractions.items[f];
        Int *masses = NULL;
        budget_tick(fraction->count);
        for (size_t i = 0, s = 0; i < fraction->count && s < gain->state_count;) {
            const int order =
                compare_keys(entry_key(hyper, fraction, i), gain->states[s], hyper->words);
            if (order == 0 && !masses) masses = NEW_ARRAY(search->arena, Int, gain->state_count);
            if (order == 0) masses[s] = entry_weight(hyper, fraction, i);
            i += order <= 0;
            s += order >= 0;
        }
        if (masses)
            PUSH(search->arena, search->stakes,
                 (Stake){masses,
                         against ? rat_negate(search->arena, fraction->scale) : fraction->scale});
    }
}

// Out of patience, every change is refused, which leaves the last gain that did separate.
static bool separates(const Search *search, const Int *values, size_t guesses) {
    if (budget_work_done() > search->deadline) return false;
    Arena *arena = search->scratch;
    arena_reset(arena);
    Rat advantage = RAT_ZERO;
    for (size_t k = 0; k < search->stakes.count; k++) {
        Int best = INT_ZERO;
        budget_tick(guesses * search->states + 8);
        for (size_t g = 0; g < guesses; g++) {
            Int worth = INT_ZERO;
            for (size_t s = 0; s < search->states; s++)
                worth = int_add(arena, worth,
                                int_mul(arena, values[g * search->states + s],
                                        search->stakes.items[k].masses[s]));
            if (int_compare(worth, best) > 0) best = worth;
        }
        advantage =
            rat_add(arena, advantage, rat_times(arena, search->stakes.items[k].scale, best));
    }
    return rat_sign(advantage) > 0;
}

// Both sides give a state the same probability, so a constant added in it changes no advantage.
static void start_states_at_zero(const Search *search) {
    for (size_t s = 0; s < search->states; s++) {
        Int least = search->values[s];
        for (size_t g = 1; g < search->guesses; g++)
            if (int_compare(search->values[g * search->states + s], least) < 0)
                least = search->values[g * search->states + s];
        for (size_t g = 0; g < search->guesses; g++)
            search->values[g * search->states + s] =
                int_sub(search->arena, search->values[g * search->states + s], least);
    }
}

static void swap_guesses(const Search *search, size_t a, size_t b) {
    for (size_t s = 0; s < search->states; s++) {
        const Int held = search->values[a * search->states + s];
        search->values[a * search->states + s] = search->values[b * search->states + s];
        search->values[b * search->states + s] = held;
    }
}

static void drop_guesses(Search *search) {
    for (size_t g = search->guesses; g-- > 0 && search->guesses > 2;) {
        swap_guesses(search, g, search->guesses - 1);
        search->guesses -= separates(search, search->values, search->guesses - 1);
    }
    start_states_at_zero(search);
}

static void drop_states(const Search *search) {
    Int *saved = NEW_ARRAY(search->arena, Int, search->guesses);
    for (size_t s = search->states; s-- > 0;) {
        for (size_t g = 0; g < search->guesses; g++) {
            saved[g] = search->values[g * search->states + s];
            search->values[g * search->states + s] = INT_ZERO;
        }
        if (separates(search, search->values, search->guesses)) continue;
        for (size_t g = 0; g < search->guesses; g++)
            search->values[g * search->states + s] = saved[g];
    }
}

static void round_to_small(Search *search) {
    Arena *arena = search->arena;
    const size_t count = search->guesses * search->states;
    Int top = INT_ONE, *rounded = NEW_ARRAY(arena, Int, count);
    for (size_t i = 0; i < count; i++)
        if (int_compare(search->values[i], top) > 0) top = search->values[i];
    for (int64_t scale = 1; scale < LARGEST_SCALE && int_compare(int_of(scale), top) < 0 &&
                            budget_work_done() < search->deadline;
         scale += 1 + scale / FINEST_STEP * 8) {
        for (size_t i = 0; i < count; i++)
            rounded[i] =
                rat_round(arena, (Rat){int_mul(arena, search->values[i], int_of(scale)), top});
        if (!separates(search, rounded, search->guesses)) continue;
        search->values = rounded;
        return;
    }
}

static void lower_values(const Search *search) {
    for (Int *value = search->values; value < search->values + search->guesses * search->states;
         value++) {
        const Int original = *value;
        int64_t tried = 0;
        for (; tried < MOST_LOWERED && int_compare(int_of(tried), original) < 0; tried++) {
            *value = int_of(tried);
            if (separates(search, search->values, search->guesses)) break;
            *value = original;
        }
    }
}

static Gain without_idle_states(const Search *search, const Gain *original) {
    SizeVector used = {0};
    Int common = INT_ZERO;
    for (size_t s = 0; s < search->states; s++) {
        Int here = INT_ZERO;
        for (size_t g = 0; g < search->guesses; g++)
            here = int_gcd(search->arena, here, search->values[g * search->states + s]);
        if (!int_is_zero(here)) PUSH(search->arena, used, s);
        common = int_gcd(search->arena, common, here);
    }
    const Gain gain = {used.count, search->guesses,
                       NEW_ARRAY(search->arena, const uint64_t *, used.count),
                       rat_zeros(search->arena, used.count * search->guesses)};
    for (size_t s = 0; s < used.count; s++) {
        gain.states[s] = original->states[used.items[s]];
        for (size_t g = 0; g < gain.guess_count; g++)
            gain.values[g * used.count + s].num =
                int_div(search->arena, search->values[g * search->states + used.items[s]], common);
    }
    return gain;
}

Gain simplify_gain(Arena *arena, const Hyper *spec, const Hyper *impl, const Gain *gain) {
    const size_t count = gain->guess_count * gain->state_count;
    Search search = {arena, arena_new(), .states = gain->state_count, .guesses = gain->guess_count,
                     .values = NEW_ARRAY(arena, Int, count)};
    add_stakes(&search, spec, gain, true);
    add_stakes(&search, impl, gain, false);
    search.deadline = budget_work_done() + PATIENCE;
    const Int denominator = rat_common_denominator(arena, gain->values, count);
    for (size_t i = 0; i < count; i++)
        search.values[i] = rat_scaled(arena, gain->values[i], denominator);
    start_states_at_zero(&search);
    for (int round = 0; round < 2; round++) {
        drop_guesses(&search);
        drop_states(&search);
        round_to_small(&search);
        lower_values(&search);
    }
    start_states_at_zero(&search);
    arena_free(search.scratch);
    return without_idle_states(&search, gain);
}
