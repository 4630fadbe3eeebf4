// Showing a value that is linear in a draw. The outputs are cut at the centre of each state, and
// where its range ends. Between two cuts, Laplace noise that is all centred on one side falls at
// one rate, so every output there tells her the same, and they make one lump. Other outputs are
// listed as far as the window goes, and the rest make a lump that is coarse.
#include "backend/noise/run/machine.h"
#include "base/budget.h"

// One state's outputs: residue + slope × u, for u in `range`.
typedef struct {
    const NoisyState *state;
    Rat residue;
    int64_t centre; // the u at which the draw is 0
    Range range;
    Law *law;                  // NULL if the value is exact
    bool is_mirrored, is_kept; // u falls as the draw rises; some cell still holds the draw
    bool has_other_draws;
} Spread;

typedef struct {
    Range range;
    uint32_t view;
} Piece;

// The states of one view whose outputs can coincide.
typedef struct {
    Machine *machine;
    Arena *arena;
    const Step *step;
    Rat slope;
    const Spread *spreads;
    size_t count, linear_count; // the linear ones come first
    VECTOR(Piece) pieces;
} Cutter;

// It has no state if that is a stray.
static Spread spread_of(const Machine *machine, Arena *arena, const NoisyState *state, Rat slope) {
    const Pool *pool = &machine->ending->pool;
    const Word word = state->words[state->count - 1];
    const Value value = word_value(pool, word);
    const Rat steps = rat_div(arena, value.a, slope);
    const Int centre = int_div(arena, steps.num, steps.den);
    const bool is_too_far = !int_below(int_abs(arena, centre), (size_t)ENDLESS / 16);
    if (state->view == STRAY_VIEW ||
        (is_too_far && state_is_lost(state) && value.kind == VALUE_EXACT))
        return (Spread){0};
    if (is_too_far)
        halt_with(machine->order->halt, HALT_UNSUPPORTED, machine->stmt->span,
                  "noise is added here to a number of over 56 bits");
    Spread spread = {state,
                     rat_sub(arena, value.a, rat_times(arena, slope, centre)),
                     int_small(centre),
                     {int_small(centre), int_small(centre)}};
    if (value.kind == VALUE_EXACT) return spread;
    const Draw draw = word_pooled(pool, word)->draw;
    spread.law = draw.law;
    spread.is_mirrored = rat_sign(value.b) < 0;
    const Range own = spread.is_mirrored ? (Range){-draw.range.high, -draw.range.low} : draw.range;
    spread.range = (Range){end_plus(own.low, spread.centre), end_plus(own.high, spread.centre)};
    for (size_t i = 0; i + 1 < state->count; i++) {
        const Pooled *other = word_pooled(pool, state->words[i]);
        if (other && other->draw.law)
            *(other->draw.birth == draw.birth ? &spread.is_kept : &spread.has_other_draws) = true;
    }
    return spread;
}

static int order_classes(const Spread *a, const Spread *b) {
    if (a->state->view != b->state->view) return a->state->view < b->state->view ? -1 : 1;
    return rat_compare(a->residue, b->residue);
}

static int order_spreads(const void *left, const void *right) {
    const Spread *a = left, *b = right;
    const int order = order_classes(a, b);
    if (order || !a->law != !b->law) return order ? order : a->law ? -1 : 1;
    return (a->state > b->state) - (a->state < b->state);
}

static int order_places(const void *left, const void *right) {
    const int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

static bool covers(const Spread *spread, Range range) {
    return spread->range.low <= range.low && range.high <= spread->range.high;
}

// Its view is told by its output at `place`.
static View *add_piece(Cutter *cutter, Range range, int64_t place) {
    Machine *machine = cutter->machine;
    const Rat value = rat_add(cutter->arena, cutter->spreads->residue,
                              rat_times(cutter->arena, cutter->slope, int_of(place)));
    const uint32_t view = add_view(machine, cutter->spreads->state->view, cutter->step, value);
    PUSH(cutter->arena, cutter->pieces, (Piece){range, view});
    machine->ending->views.items[view].place = place;
    return &machine->ending->views.items[view];
}

static void add_points(Cutter *cutter, Range range) {
    if (range.low <= range.high)
        budget_reserve((size_t)(range.high - range.low) > SIZE_MAX / 256
                           ? SIZE_MAX / 2
                           : (size_t)(range.high - range.low) * sizeof(View));
    for (int64_t u = range.low; u <= range.high; u++) {
        budget_tick(8);
        add_piece(cutter, (Range){u, u}, u);
    }
}

static const BellTail *bell_tail(const Cutter *cutter, const Law *law, Range range) {
    Arena *arena = cutter->machine->arena;
    BellTail *tail = NEW(arena, BellTail);
    *tail = (BellTail){rat_keep(arena, law->ratio), range};
    for (const Spread *own = cutter->spreads; own < cutter->spreads + cutter->linear_count; own++)
        if (covers(own, range))
            PUSH(arena, tail->shares,
                 (BellShare){own->state->group, own->centre,
                             own->has_other_draws ? RAT_ZERO : rat_keep(arena, own->state->weight),
                             own->range.low == -ENDLESS && own->range.high == ENDLESS});
    return tail;
}

// The states that cover the outputs between two cuts.
typedef struct {
    Law *law; // of one of them; NULL if there is none
    bool has_other_laws, is_kept;
    bool has_centre[2]; // below the outputs, and above
    int64_t reach;      // of the widest window
} Coverage;

static Coverage coverage_of(const Cutter *cutter, Range gap) {
    Coverage coverage = {0};
    budget_tick(cutter->linear_count);
    for (const Spread *own = cutter->spreads; own < cutter->spreads + cutter->linear_count; own++) {
        if (!covers(own, gap)) continue;
        coverage.has_other_laws |= coverage.law && coverage.law != own->law;
        coverage.law = own->law;
        coverage.is_kept |= own->is_kept;
        coverage.has_centre[own->centre > gap.high] = true;
        if (own->law->precision.bits && law_window(own->law).high > coverage.reach)
            coverage.reach = law_window(own->law).high;
    }
    return coverage;
}

// Of its nearest output in a geometric lump, or near enough for a report if that is long.
static Rat share_of_nearest(const Cutter *cutter, const Law *law, Range lump) {
    enum { LONGEST_EXACT = 1 << 12 };
    Arena *arena = cutter->arena;
    const size_t length = (size_t)(lump.high - lump.low) + 1;
    const Rat beyond = length > LONGEST_EXACT && law->precision.bits ? RAT_ZERO
                       : range_is_finite(lump) ? rat_power(arena, law->ratio, length, (Rounding){0})
                                               : RAT_ZERO;
    return rat_div(arena, rat_sub(arena, RAT_ONE, law->ratio), rat_sub(arena, RAT_ONE, beyond));
}

static void cut_gap(Cutter *cutter, Range gap) {
    Machine *machine = cutter->machine;
    const Coverage coverage = gap.low <= gap.high ? coverage_of(cutter, gap) : (Coverage){0};
    if (!coverage.law) return;
    const bool is_even =
        PROVIDED("the noise is Laplace's", coverage.law->kind == EXPR_LAPLACE) &&
        PROVIDED("all states have one ratio", !coverage.has_other_laws) &&
        PROVIDED("all centres are on one side", coverage.has_centre[0] != coverage.has_centre[1]);
    if (!is_even && !coverage.reach && !range_is_finite(gap)) give_up_exact_run(machine);
    int64_t margin = !is_even           ? (coverage.reach ? coverage.reach : gap.high - gap.low)
                     : coverage.is_kept ? machine->margin
                                        : 0;
    if (coverage.reach && margin > coverage.reach) margin = coverage.reach;
    const Range lump = {end_plus(gap.low, margin), end_plus(gap.high, -margin)};
    if (lump.low >= lump.high) {
        add_points(cutter, gap);
        return;
    }
    add_points(cutter, (Range){gap.low, lump.low - 1});
    const bool is_told_by_low =
        lump.high == ENDLESS || (lump.low > -ENDLESS && coverage.has_centre[0]);
    View *view = add_piece(cutter, lump, is_told_by_low ? lump.low : lump.high);
    view->is_coarse |= !is_even;
    if (is_even)
        view->share =
            rat_keep(machine->arena, rat_mul(cutter->arena, view->share,
                                             share_of_nearest(cutter, coverage.law, lump)));
    else if (coverage.law->kind == EXPR_GAUSSIAN && !coverage.has_other_laws &&
             !range_is_finite(lump) && !machine->ending->views.items[view->parent].is_coarse)
        view->tail = bell_tail(cutter, coverage.law, lump);
    add_points(cutter, (Range){lump.high + 1, gap.high});
}

static void cut_outputs(Cutter *cutter) {
    VECTOR(int64_t) cuts = {0};
    for (const Spread *own = cutter->spreads; own < cutter->spreads + cutter->count; own++) {
        PUSH(cutter->arena, cuts, own->centre);
        if (own->law && own->range.low > -ENDLESS) PUSH(cutter->arena, cuts, own->range.low);
        if (own->law && own->range.high < ENDLESS) PUSH(cutter->arena, cuts, own->range.high);
    }
    sort_items(cuts.items, cuts.count, sizeof(int64_t), order_places);
    int64_t next = -ENDLESS;
    for (size_t i = 0; i < cuts.count; i++) {
        if (cuts.items[i] < next) continue;
        cut_gap(cutter, (Range){next, cuts.items[i] - 1});
        add_piece(cutter, (Range){cuts.items[i], cuts.items[i]}, cuts.items[i]);
        next = cuts.items[i] + 1;
    }
    cut_gap(cutter, (Range){next, ENDLESS});
}

static const Piece *first_piece(const Cutter *cutter, int64_t from) {
    size_t low = 0, high = cutter->pieces.count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (cutter->pieces.items[middle].range.low < from)
            low = middle + 1;
        else
            high = middle;
    }
    return cutter->pieces.items + low;
}

static void deal_out(const Cutter *cutter, const Spread *spread, Crowd *into) {
    Machine *machine = cutter->machine;
    machine_load(machine, spread->state);
    const size_t slot = word_slot(spread->state->words[spread->state->count - 1]);
    const Piece *end = cutter->pieces.items + cutter->pieces.count;
    for (const Piece *piece = first_piece(cutter, spread->range.low);
         piece < end && covers(spread, piece->range); piece++) {
        start_path(machine);
        Value shown = value_of(RAT_ZERO);
        read_slot(machine, slot, &shown);
        const Range own = {end_plus(piece->range.low, -spread->centre),
                           end_plus(piece->range.high, -spread->centre)};
        if (spread->law) {
            LiveDraw *live = &machine->draws.items[shown.draw];
            live->draw.range = spread->is_mirrored ? (Range){-own.high, -own.low} : own;
            live->is_blurred = live->is_lumped = true;
        }
        write_slot(machine, slot, value_of(RAT_ZERO));
        machine->view = piece->view;
        end_path(machine, (Dying){0});
        machine->outcomes.items[0].count--;
        crowd_add(into, &machine->outcomes.items[--machine->outcomes.count]);
    }
}

Crowd *observe_noise(Machine *machine, Crowd *crowd, const Step *step, Rat slope) {
    Crowd *result = crowd_new(crowd->pool);
    VECTOR(Spread) spreads = {0};
    for (NoisyState *state = crowd->states.items; state < crowd->states.items + crowd->states.count;
         state++) {
        const Spread spread = spread_of(machine, crowd->arena, state, slope);
        if (spread.state) {
            PUSH(crowd->arena, spreads, spread);
            continue;
        }
        state->view = STRAY_VIEW;
        state->count--;
        crowd_add(result, state);
    }
    sort_items(spreads.items, spreads.count, sizeof(Spread), order_spreads);
    Arena *scratch = arena_new();
    for (size_t first = 0; first < spreads.count;) {
        Cutter cutter = {machine, scratch, step, slope, spreads.items + first};
        for (; first < spreads.count && !order_classes(cutter.spreads, &spreads.items[first]);
             first++) {
            cutter.count++;
            cutter.linear_count += spreads.items[first].law != NULL;
        }
        cut_outputs(&cutter);
        for (size_t i = 0; i < cutter.count; i++) deal_out(&cutter, &cutter.spreads[i], result);
        arena_reset(scratch);
    }
    arena_free(scratch);
    crowd_free(crowd);
    return result;
}
