// From two rows of outputs to bounds. A true likelihood is at least its weight, and at most that
// plus all that its row has lost; but it is 0 if no state, lost or not, leads there. A coarse view
// may be used for a lower bound, since she could look no closer, but not for an upper one.
#include <math.h>

#include "backend/noise/search.h"

enum { WIDEST_BELL_SHIFT = 4096, LARGEST_POWER_BITS = 1 << 18 };

typedef struct {
    Arena *arena;
    const Question *question;
    const RunResult *ending;
    const OutputRow *rows;
    const size_t *numbers;
    Rounding up;
} Scales;

typedef enum { TABLE_BELOW, TABLE_ABOVE, TABLE_GENEROUS, TABLE_TOLD } TableKind;

// A generous table gives each output of the first state all that it has lost.
static ChanceTable table_of(const Scales *scales, TableKind kind) {
    Arena *arena = scales->arena;
    const OutputRow *first = &scales->rows[0], *second = &scales->rows[1];
    ChanceTable table = {.whole = weight_whole(arena, scales->ending->precision)};
    budget_tick(first->outputs.count + second->outputs.count);
    const Output *other = second->outputs.items, *end = other + second->outputs.count;
    for (const Output *own = first->outputs.items;
         own < first->outputs.items + first->outputs.count; own++) {
        while (other < end && other->view < own->view) other++;
        const bool is_shared = other < end && other->view == own->view,
                   is_possible =
                       is_shared || !PROVIDED("no lost run could show it", !second->has_stray);
        Chances odds = {own->weight, is_shared ? other->weight : RAT_ZERO, own->view};
        if (kind == TABLE_GENEROUS) odds.p = rat_add(arena, odds.p, first->lost);
        if (kind == TABLE_BELOW && is_possible) odds.q = rat_add(arena, odds.q, second->lost);
        if (rat_is_zero(odds.p) ||
            (kind != TABLE_BELOW && scales->ending->views.items[own->view].is_coarse) ||
            (kind == TABLE_TOLD && is_possible &&
             rat_compare(odds.q, rat_times(arena, second->lost, int_of(1 << 20))) <= 0))
            continue;
        PUSH(arena, table.odds,
             (Chances){rat_keep(arena, odds.p), rat_keep(arena, odds.q), odds.tag});
    }
    return table;
}

static bool has_row(const Scales *scales, const BellShare *share, size_t side) {
    const SizeVector rows = scales->ending->groups.items[share->group];
    budget_tick(rows.count);
    return position_among(rows, scales->numbers[side]) < rows.count;
}

// How far out its centre is, towards the tail.
static int64_t lead_of(const BellTail *tail, const BellShare *share) {
    return tail->range.high == ENDLESS ? share->centre : -share->centre;
}

// Far enough out, the nearest centre outweighs all others by any factor.
static bool outruns(const Scales *scales, const BellTail *tail) {
    int64_t leads[2] = {-ENDLESS, -ENDLESS};
    for (const BellShare *share = tail->shares.items;
         share < tail->shares.items + tail->shares.count; share++)
        for (size_t side = 0; side < 2; side++)
            if (has_row(scales, share, side) && (side || !rat_is_zero(share->weight)) &&
                lead_of(tail, share) > leads[side])
                leads[side] = lead_of(tail, share);
    return leads[0] > leads[1] && !scales->rows[1].has_stray;
}

// At least ratio**exponent; -1 if that is too large.
static Rat power_above(const Scales *scales, Rat ratio, Int exponent) {
    const double bits = -rat_approximate_log2(ratio),
                 most = fmin(1e15, ceil(LARGEST_POWER_BITS / fmax(bits, 1e-15)));
    const Int size = int_abs(scales->arena, exponent);
    if (int_sign(exponent) < 0 && !int_below(size, (size_t)most)) return rat_of(-1);
    return rat_power(
        scales->arena, int_sign(exponent) < 0 ? rat_div(scales->arena, RAT_ONE, ratio) : ratio,
        int_below(size, (size_t)most) ? (size_t)int_small(size) : (size_t)most, scales->up);
}

// The tail's part of the moment, from above; -1 if no bound is known. There the first likelihood is
// at most that of its nearest centre, and the second at least that of any one share. Completing the
// square leaves a factor, times the tail of a Gaussian with a new centre.
static Rat tail_moment(const Scales *scales, const BellTail *tail) {
    Arena *arena = scales->arena;
    const Int order = scales->question->measure->alpha.num, less = int_sub(arena, order, INT_ONE);
    const BellShare *shares = tail->shares.items, *end = shares + tail->shares.count;
    int64_t lead = -ENDLESS;
    for (const BellShare *share = shares; share < end; share++) {
        if (!has_row(scales, share, 0)) continue;
        if (!PROVIDED("the noise has not been filtered", share->is_whole)) return rat_of(-1);
        if (lead_of(tail, share) > lead) lead = lead_of(tail, share);
    }
    const int64_t start = tail->range.high == ENDLESS ? tail->range.low : -tail->range.high;
    Rat best = rat_of(-1);
    for (const BellShare *share = shares; share < end && lead > -ENDLESS; share++) {
        if (!has_row(scales, share, 1) || rat_is_zero(share->weight)) continue;
        const Int shift = int_of(lead - lead_of(tail, share));
        Int beyond = int_sub(arena, int_of(start - lead), int_mul(arena, less, shift));
        if (int_sign(beyond) < 0) beyond = INT_ZERO;
        const Int spread =
            int_mul(arena, int_mul(arena, order, less), int_mul(arena, shift, shift));
        const Rat power = power_above(scales, tail->ratio,
                                      int_sub(arena, int_mul(arena, beyond, beyond), spread));
        const Rat rarity = rat_div(
            arena, rat_of_int(weight_whole(arena, scales->ending->precision)), share->weight);
        const Rat bound =
            rat_mul(arena, rat_div(arena, power, rat_sub(arena, RAT_ONE, tail->ratio)),
                    rat_power(arena, rarity, (size_t)int_small(less), scales->up));
        if (rat_sign(bound) > 0 && (rat_sign(best) < 0 || rat_compare(bound, best) < 0))
            best = bound;
    }
    return best;
}

// An infinite score says that no bound is known.
static Score score_above(const Scales *scales) {
    const Divergence divergence = divergence_asked(scales->question);
    const Score unknown = {RAT_ZERO, true, SIZE_MAX};
    if (!PROVIDED("no lost run shows what is not listed", !scales->rows[0].has_stray))
        return unknown;
    const ChanceTable table = table_of(scales, TABLE_GENEROUS);
    Score score = divergence_score(scales->arena, divergence, &table, scales->up);
    for (size_t i = 0; i < scales->rows[0].outputs.count; i++) {
        const View *view = &scales->ending->views.items[scales->rows[0].outputs.items[i].view];
        if (PROVIDED("each view is of outputs that tell the same", !view->is_coarse)) continue;
        const Rat more = view->tail && divergence.kind == MEASURE_RENYI
                             ? tail_moment(scales, view->tail)
                             : rat_of(-1);
        if (rat_sign(more) < 0) return unknown;
        score.value =
            rat_rounded(scales->arena, rat_add(scales->arena, score.value, more), scales->up);
    }
    return score;
}

// If all that either state shows is one draw of Gaussian noise, the tail of that; otherwise NULL.
// Shares with the whole weight leave no other state, and all views then go on alike.
static const BellTail *lone_bell(const Scales *scales, int64_t *shift) {
    const RunResult *ending = scales->ending;
    const OutputRow *row = &scales->rows[0];
    const View *first =
        row->outputs.count ? &ending->views.items[row->outputs.items[0].view] : NULL;
    if (!first || !first->tail) return NULL;
    const Rat whole = rat_of_int(weight_whole(scales->arena, ending->precision));
    const BellShare *sole[2] = {NULL, NULL}, *shares = first->tail->shares.items;
    for (const BellShare *share = shares; share < shares + first->tail->shares.count; share++)
        for (size_t side = 0; side < 2; side++)
            if (has_row(scales, share, side) && share->is_whole &&
                PROVIDED("the state has just one centre", rat_equal(share->weight, whole)))
                sole[side] = share;
    if (!sole[0] || !sole[1] || scales->rows[0].has_stray || scales->rows[1].has_stray) return NULL;
    *shift = sole[0]->centre - sole[1]->centre;
    return *shift > -WIDEST_BELL_SHIFT && *shift < WIDEST_BELL_SHIFT ? first->tail : NULL;
}

// Its moment of order a is ratio**(-a(a - 1) shift**2). Returns whether the weighing is complete.
static bool weigh_bell(const Scales *scales, const BellTail *bell, int64_t shift,
                       Weighing *weighing) {
    Arena *arena = scales->arena;
    const Question *question = scales->question;
    const Rat inverse = rat_div(arena, RAT_ONE, bell->ratio);
    const size_t size = (size_t)(shift < 0 ? -shift : shift);
    if (!shift) {
        const Score least = least_score(divergence_asked(question));
        ChanceTable table = {.whole = INT_ONE};
        PUSH(arena, table.odds, (Chances){RAT_ONE, RAT_ONE, SIZE_MAX});
        *weighing = (Weighing){true, {least, least}, {table, table}, RAT_ZERO};
        return true;
    }
    if (question->measure->kind == MEASURE_RENYI) {
        const size_t order = (size_t)int_small(question->measure->alpha.num);
        weighing->scores[0] = weighing->scores[1] = (Score){inverse, false, SIZE_MAX};
        weighing->power = order * (order - 1) * size * size;
        return weighing->is_exact = true;
    }
    int64_t *places = NEW_ARRAY(arena, int64_t, scales->ending->views.count);
    for (size_t v = 0; v < scales->ending->views.count; v++)
        places[v] = shift > 0 ? scales->ending->views.items[v].place
                              : -scales->ending->views.items[v].place;
    weighing->places = places;
    weighing->base = rat_power(arena, inverse, 2 * size, (Rounding){0});
    return false;
}

Weighing weigh_rows(Arena *arena, const Question *question, const RunResult *ending,
                    const OutputRow rows[2], const size_t numbers[2]) {
    const size_t bits = ending->precision.bits;
    const Scales scales = {arena, question, ending, rows, numbers, {bits, true}};
    Weighing weighing = {!bits, .base = RAT_ZERO};
    int64_t shift = 0;
    const BellTail *bell = bits && numbers[0] != SIZE_MAX ? lone_bell(&scales, &shift) : NULL;
    if (bell && weigh_bell(&scales, bell, shift, &weighing)) return weighing;
    weighing.tables[false] = table_of(&scales, TABLE_BELOW);
    if (!is_additive(question)) {
        weighing.tables[true] = bits ? table_of(&scales, TABLE_ABOVE) : weighing.tables[false];
        return weighing;
    }
    Score *scores = weighing.scores;
    scores[false] = divergence_score(arena, divergence_asked(question), &weighing.tables[false],
                                     (Rounding){bits, false});
    for (size_t v = 0;
         question->measure->kind == MEASURE_EPSILON && bits && v < ending->views.count; v++)
        if (ending->views.items[v].tail && outruns(&scales, ending->views.items[v].tail))
            scores[false].is_infinite = true;
    scores[true] = bits && !scores[false].is_infinite ? score_above(&scales) : scores[false];
    return weighing;
}

static const char *observation_of(Halt *halt, Arena *arena, const RunResult *ending,
                                  uint32_t last) {
    VECTOR(const View *) views = {0};
    for (uint32_t at = last; at != FIRST_VIEW; at = ending->views.items[at].parent)
        PUSH(arena, views, &ending->views.items[at]);
    Events events = {0};
    size_t count = 0;
    while (views.count) {
        const Step *step = views.items[views.count - 1]->step;
        Rat *values = rat_zeros(arena, step_width(step));
        for (size_t k = 0; k < step_width(step); k++) values[k] = views.items[--views.count]->value;
        if (count++ < EVENTS_IN_A_LABEL)
            PUSH(arena, events, describe_event(halt, step, values, RAT_ZERO));
    }
    return events_label(halt, arena, events, count);
}

// Outputs whose likelihoods are mostly rounding are passed over.
Neighbours *tell_rows(const Question *question, const RunResult *ending, const OutputRow rows[2]) {
    Arena *arena = arena_new();
    Halt *halt = question->halt;
    const ChanceTable table = table_of(&(Scales){arena, question, ending, rows}, TABLE_TOLD);
    const Rounding rounding = {ending->precision.bits, false};
    size_t view = divergence_score(arena, divergence_asked(question), &table, rounding).tag;
    if (view == SIZE_MAX)
        view = divergence_score(arena, (Divergence){MEASURE_DELTA, RAT_ONE}, &table, rounding).tag;
    Neighbours *told = NULL;
    for (const Chances *odds = table.odds.items; odds < table.odds.items + table.odds.count;
         odds++) {
        if (odds->tag != view) continue;
        const Rat share = rat_div(arena, ending->views.items[view].share, rat_of_int(table.whole));
        told = NEW(halt->arena, Neighbours);
        *told = (Neighbours){.observation = observation_of(halt, arena, ending, (uint32_t)view),
                             .likelihoods = {rat_keep(halt->arena, rat_mul(arena, odds->p, share)),
                                             rat_keep(halt->arena, rat_mul(arena, odds->q, share))},
                             .is_rounded = rounding.bits != 0};
    }
    arena_free(arena);
    return told;
}
