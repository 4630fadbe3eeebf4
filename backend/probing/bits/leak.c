// A leak that is found at the inputs is a pair of rows in a table. One that lies many rounds into a
// cipher cannot be swept back that far. But if all that the frontier adds to a part is unmasked,
// then each value of the inputs picks one row of its table, and simulation finds two that differ.
#include "backend/probing/bits/testing.h"
#include "base/bitset.h"

typedef struct {
    Tester *tester;
    Arena *arena;
    size_t count; // of the literals
    Leak *leak;   // or NULL
} Hunt;

// Fills in the figures of a leak between two rows, where so many more of the literals are uniform.
// Returns the view.
static uint64_t weigh_rows(Hunt *hunt, const Truth *truth, const size_t rows[2], size_t uniform) {
    const Histogram a = truth->histograms.items[truth->classes[rows[0]]],
                    b = truth->histograms.items[truth->classes[rows[1]]];
    uint64_t view = 0, best[2] = {1, 1}, gap = 0;
    for (size_t i = 0, k = 0; i < a.count || k < b.count;) {
        const bool is_in_a =
                       i < a.count && (k == b.count || a.items[i].values <= b.items[k].values),
                   is_in_b =
                       k < b.count && (i == a.count || b.items[k].values <= a.items[i].values);
        const uint64_t values = is_in_a ? a.items[i].values : b.items[k].values,
                       first = is_in_a ? a.items[i++].count : 0,
                       second = is_in_b ? b.items[k++].count : 0;
        gap += second > first ? second - first : 0;
        if (second * best[0] <= best[1] * first) continue;
        view = values;
        best[0] = first;
        best[1] = second;
    }
    Arena *arena = hunt->arena;
    Leak *leak = hunt->leak = NEW(arena, Leak);
    leak->is_kept = NEW_ARRAY(arena, bool, hunt->count);
    leak->values = NEW_ARRAY(arena, bool, hunt->count);
    for (size_t k = 0; k < 2; k++)
        leak->likelihoods[k] =
            rat_make(arena, int_of_size(best[k]), int_power_of_two(arena, truth->coins + uniform));
    leak->distance = rat_make(arena, int_of_size(gap), int_power_of_two(arena, truth->coins));
    return view;
}

static void set_inputs(const Hunt *hunt, SizeVector inputs, const size_t rows[2]) {
    for (size_t k = 0; k < 2; k++)
        for (size_t i = 0; i < inputs.count; i++)
            if (rows[k] >> i & 1)
                PUSH(hunt->arena, hunt->leak->ones[k], input_number(hunt->tester, inputs.items[i]));
}

static void hunt_in_table(Hunt *hunt, const Truth *truth) {
    for (size_t i = 0; i < truth->inputs.count && !hunt->leak; i++) {
        const size_t flip = (size_t)1 << i,
                     row = node_at(hunt->tester, truth->inputs.items[i])->has_secret
                               ? row_changed_by(truth, flip)
                               : SIZE_MAX,
                     rows[] = {row, row ^ flip};
        if (row == SIZE_MAX) continue;
        const uint64_t view = weigh_rows(hunt, truth, rows, 0);
        set_inputs(hunt, truth->inputs, rows);
        for (size_t k = 0; k < hunt->count; k++) {
            hunt->leak->is_kept[k] = true;
            hunt->leak->values[k] = view >> k & 1;
        }
    }
}

// The view has each mask at 0 that joins a uniform literal to the part.
static void weigh_part(Hunt *hunt, const Sweep *sweep, const Part *part, const size_t rows[2]) {
    SizeVector uniform = {0};
    for (size_t row = 0; row < sweep->shown; row++)
        if (bitset_has(sweep->pivots, row) &&
            bitsets_meet(mask_at(sweep, row), part->rows, sweep->words))
            PUSH(hunt->arena, uniform, row);
    uint64_t view = weigh_rows(hunt, part->truth, rows, uniform.count);
    for (size_t i = 0; i < uniform.count; i++) {
        hunt->leak->is_kept[uniform.items[i]] = true;
        hunt->leak->values[uniform.items[i]] = bitset_has(sweep->ones, uniform.items[i]);
    }
    for (size_t row = 0; row < sweep->shown; row++) {
        if (!bitset_has(part->rows, row)) continue;
        hunt->leak->is_kept[row] = true;
        hunt->leak->values[row] = view & 1;
        view >>= 1;
    }
}

// The leaves are inputs, and so is the secret that is flipped.
static bool hunt_at_inputs(void *context, Sweep *sweep, const Part *part) {
    Hunt *hunt = context;
    for (size_t i = 0; part->truth && i < sweep->frontier.count && !hunt->leak; i++) {
        const size_t node = sweep->frontier.items[i], flips = part->terms[i],
                     row = node_at(hunt->tester, node)->has_secret && flips
                               ? row_changed_by(part->truth, flips)
                               : SIZE_MAX;
        if (row == SIZE_MAX) continue;
        const size_t leaf = position_among(part->leaves, node);
        const bool is_leaf = leaf < part->leaves.count;
        weigh_part(hunt, sweep, part, (size_t[]){row, row ^ flips});
        set_inputs(hunt, part->leaves, (size_t[]){row, is_leaf ? row ^ flips : row});
        if (!is_leaf) PUSH(hunt->arena, hunt->leak->ones[1], input_number(hunt->tester, node));
    }
    return !hunt->leak;
}

// The row of the part's table that each sample picks; NULL unless that is known to be a fixed one.
static size_t *rows_of_samples(const Hunt *hunt, const Sweep *sweep, const Part *part) {
    Unmasker *unmasker = hunt->tester->unmasker;
    for (size_t leaf = 0; leaf < part->leaves.count; leaf++) {
        SizeVector sum = {0};
        for (size_t i = 0; i < sweep->frontier.count; i++)
            if (part->terms[i] >> leaf & 1) PUSH(hunt->arena, sum, sweep->frontier.items[i]);
        if (!PROVIDED("the frontier adds no coin to the part", sum_is_unmasked(unmasker, sum)))
            return NULL;
    }
    size_t *rows = NEW_ARRAY(hunt->arena, size_t, SAMPLES);
    for (size_t i = 0; i < sweep->frontier.count; i++)
        for (size_t sample = 0; part->terms[i] && sample < SAMPLES; sample++)
            rows[sample] ^=
                sample_of(unmasker, sweep->frontier.items[i], sample) ? part->terms[i] : 0;
    return rows;
}

static bool hunt_by_samples(void *context, Sweep *sweep, const Part *part) {
    Hunt *hunt = context;
    const Tester *tester = hunt->tester;
    const size_t *rows = part->truth ? rows_of_samples(hunt, sweep, part) : NULL;
    size_t first = 0;
    while (rows && first < SAMPLES &&
           part->truth->classes[rows[first]] == part->truth->classes[rows[first + 1]])
        first += 2;
    if (!rows || first == SAMPLES) return true;
    weigh_part(hunt, sweep, part, rows + first);
    for (size_t node = 1;
         node < tester->xag->nodes.count && node_at(tester, node)->kind == XAG_INPUT; node++)
        for (size_t k = 0; k < 2; k++)
            if (sample_of(tester->unmasker, node, first + k))
                PUSH(hunt->arena, hunt->leak->ones[k], input_number(tester, node));
    return false;
}

// Returns false if the sweep has run out of room.
static bool hunt_by_sweep(Hunt *hunt, Literals literals, bool takes_samples) {
    Sweep *sweep = hunt->tester->sweep;
    sweep_start(sweep, literals, 2 * literals.count + MOST_ROOM);
    do {
        if (!pass_stage(sweep, true)) return true;
        if (takes_samples) visit_parts(sweep, VARIABLES_WITH_SAMPLES, hunt_by_samples, hunt);
        if (hunt->leak) return true;
        if (!sweep_open_stage(sweep)) return false;
    } while (!sweep_is_over(sweep));
    visit_parts(sweep, VARIABLES_AT_THE_END, hunt_at_inputs, hunt);
    return hunt->leak || add_symmetries(sweep, VARIABLES_AT_THE_END);
}

static Leak *find_leak(Tester *tester, Arena *arena, Literals literals) {
    Hunt hunt = {tester, arena, literals.count};
    const Need need = tester_need(tester, literals, METHOD_SWEEP);
    if (need.is_known && !need.inputs.count) return NULL;
    const Truth *truth = whole_truth(tester, literals);
    if (truth) hunt_in_table(&hunt, truth);
    if (truth || hunt_by_sweep(&hunt, literals, tester->unmasker) || tester->unmasker)
        return hunt.leak;
    tester->unmasker = unmasker_new(tester->arena, tester->xag);
    hunt_by_sweep(&hunt, literals, true);
    return hunt.leak;
}

// A literal that is left out is replaced by a constant, so that the others keep their places.
const Leak *tester_leak(Tester *tester, Arena *arena, Literals literals, bool is_trimmed) {
    Leak *leak = find_leak(tester, arena, literals);
    Literals fewer = {NEW_ARRAY(arena, Literal, literals.count), literals.count, 0};
    for (size_t out = literals.count; leak && is_trimmed && out-- > 0;) {
        if (!leak->is_kept[out]) continue;
        for (size_t i = 0; i < literals.count; i++)
            fewer.items[i] = leak->is_kept[i] && i != out ? literals.items[i] : LITERAL_FALSE;
        Leak *smaller = find_leak(tester, arena, fewer);
        for (size_t i = 0; smaller && i < literals.count; i++)
            smaller->is_kept[i] &= literal_node(fewer.items[i]) != 0;
        if (smaller) leak = smaller;
    }
    return leak;
}
