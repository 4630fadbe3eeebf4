// δ at the ratio r is the most that p - r*q comes to over all events. So only the upper convex hull
// of their points (q, p) matters, and one hull serves all pairs of neighbours.
#include "backend/measure/profile.h"

#include <math.h>

#include "base/budget.h"

enum { BITS = 96, STRIDES = 10, LARGEST_EPSILON = 700, FALL_IN_BITS = 30 };

typedef struct {
    Rat ratio; // q over p
    const Chances *odds;
} Ranked;

static int order_ranked(const void *left, const void *right) {
    return rat_compare(((const Ranked *)left)->ratio, ((const Ranked *)right)->ratio);
}

static int order_events(const void *left, const void *right) {
    const Chances *a = left, *b = right;
    const int order = rat_compare(a->q, b->q);
    return order ? order : rat_compare(b->p, a->p);
}

static bool is_above_chord(Arena *arena, Chances first, Chances middle, Chances last) {
    return rat_compare(
               rat_mul(arena, rat_sub(arena, middle.p, first.p), rat_sub(arena, last.q, first.q)),
               rat_mul(arena, rat_sub(arena, last.p, first.p), rat_sub(arena, middle.q, first.q))) >
           0;
}

static void keep_hull(Arena *scratch, ChanceTable *events) {
    Chances *items = events->odds.items;
    sort_items(items, events->odds.count, sizeof *items, order_events);
    size_t kept = 0;
    for (size_t i = 0; i < events->odds.count; i++) {
        if (kept && rat_compare(items[i].p, items[kept - 1].p) <= 0) continue;
        while (kept > 1 && !is_above_chord(scratch, items[kept - 2], items[kept - 1], items[i]))
            kept--;
        items[kept++] = items[i];
    }
    events->odds.count = kept;
}

// The best events are made of the outputs with the highest ratios.
static void add_events(Frontier *frontier, const ChanceTable *table, bool is_up) {
    Arena *scratch = arena_new();
    VECTOR(Ranked) ranked = {0};
    budget_tick(64 * table->odds.count);
    for (const Chances *odds = table->odds.items; odds < table->odds.items + table->odds.count;
         odds++)
        if (rat_compare(odds->p, odds->q) > 0)
            PUSH(scratch, ranked, (Ranked){rat_div(scratch, odds->q, odds->p), odds});
    sort_items(ranked.items, ranked.count, sizeof(Ranked), order_ranked);
    ChanceTable *events = &frontier->events[is_up];
    const Rounding rounding = {BITS, is_up};
    const Rat whole = rat_of_int(table->whole);
    Chances sum = {is_up ? table_shortfall(scratch, table) : RAT_ZERO, RAT_ZERO};
    for (size_t i = 0; i <= ranked.count; i++) {
        if (i) sum.p = rat_add(scratch, sum.p, ranked.items[i - 1].odds->p);
        if (i) sum.q = rat_add(scratch, sum.q, ranked.items[i - 1].odds->q);
        const Rat p = rat_rounded(scratch, rat_div(scratch, sum.p, whole), rounding),
                  q = rat_rounded(scratch, rat_div(scratch, sum.q, whole),
                                  rounding_opposite(rounding));
        PUSH(frontier->arena, events->odds,
             (Chances){rat_keep(frontier->arena, p), rat_keep(frontier->arena, q)});
    }
    if (frontier->pruned_at[is_up] && events->odds.count > 2 * frontier->pruned_at[is_up]) {
        keep_hull(scratch, events);
        frontier->pruned_at[is_up] = 0;
    }
    if (!frontier->pruned_at[is_up]) frontier->pruned_at[is_up] = events->odds.count;
    arena_free(scratch);
}

void frontier_add(Frontier *frontier, const ChanceTable *below, const ChanceTable *above) {
    add_events(frontier, below, false);
    add_events(frontier, above, true);
}

static Rat delta_at(Arena *arena, const ChanceTable *events, Rat ratio) {
    Rat most = RAT_ZERO;
    budget_tick(8 * events->odds.count);
    for (const Chances *event = events->odds.items; event < events->odds.items + events->odds.count;
         event++)
        most = rat_max(most, rat_sub(arena, event->p, rat_mul(arena, ratio, event->q)));
    return most;
}

// A round number, of which some multiple is about the ε past which little changes.
static Rat stride_for(Arena *arena, const ChanceTable *events, size_t *strides) {
    Rat level = RAT_ZERO;
    for (size_t i = 0; i < events->odds.count; i++)
        if (rat_is_zero(events->odds.items[i].q)) level = rat_max(level, events->odds.items[i].p);
    const Rat fall = rat_sub(arena, delta_at(arena, events, RAT_ONE), level);
    level = rat_add(arena, level, rat_div(arena, fall, rat_of(1 << FALL_IN_BITS)));
    double end = 0;
    for (const Chances *event = events->odds.items; event < events->odds.items + events->odds.count;
         event++)
        if (rat_compare(event->p, level) > 0)
            end = fmax(end, log(2) * rat_approximate_log2(rat_div(
                                         arena, rat_sub(arena, event->p, level), event->q)));
    end = end > 1e-12 ? fmin(end, LARGEST_EPSILON) : 1;
    Rat stride = rat_of(100);
    for (size_t i = 0;; i++) {
        const Rat next =
            rat_div(arena, stride, i % 3 == 1 ? (Rat){int_of(5), int_of(2)} : rat_of(2));
        if (rat_approximate(next) * STRIDES < end) break;
        stride = next;
    }
    *strides = (size_t)ceil(end / rat_approximate(stride));
    return stride;
}

const PrivacyProfile *frontier_profile(Arena *arena, const Frontier *frontier) {
    PrivacyProfile *profile = NEW(arena, PrivacyProfile);
    Arena *scratch = arena_new();
    size_t strides = 0;
    const Rat stride = rat_keep(arena, stride_for(scratch, &frontier->events[true], &strides));
    for (size_t i = 0; i <= strides * POINTS_IN_A_STRIDE; i++) {
        arena_reset(scratch);
        const Rat epsilon =
            rat_mul(arena, stride, rat_make(arena, int_of_size(i), int_of(POINTS_IN_A_STRIDE)));
        Rat ends[2];
        for (int is_up = 0; is_up < 2; is_up++)
            ends[is_up] = delta_at(scratch, &frontier->events[is_up],
                                   rat_exp(scratch, epsilon, (Rounding){BITS, !is_up}));
        const Enclosure delta = enclosure_of_rationals(scratch, ends[false], ends[true]);
        PUSH(arena, *profile, (ProfilePoint){epsilon, enclosure_figure(arena, &delta)});
    }
    arena_free(scratch);
    return profile;
}
