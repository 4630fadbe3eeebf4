// One linear program over the implementation's tree. All its quantities are given their branch.
//
// A variable for each flow: at each branch no more may leave a node of S than has come to it. At a
// leaf, a variable for the share of each class of entries that the flows match. These overlaps are
// added up over what she sees, and a variable for each start lies below all that she can pick. The
// least overlap of any start is to be as large as it can.
#include "backend/refine/flows.h"

#include "backend/checker/distance_check.h"
#include "base/budget.h"
#include "sem/ir/encode.h"

typedef struct {
    size_t variable;
    Rat factor;
} Summand;

typedef VECTOR(Summand) Sum;

// Of a node of the specification, or of a start.
typedef struct {
    size_t owner;
    Sum sum;
} Share;

typedef VECTOR(Share) Shares;

static size_t new_variable(Formulation *formulation) {
    PUSH(formulation->arena, formulation->program.variables, (Terms){0});
    PUSH(formulation->arena, formulation->program.costs, RAT_ZERO);
    return formulation->program.costs.count - 1;
}

static Sum lone(Arena *arena, size_t variable, Rat factor) {
    return (Sum){arena_copy(arena, &(Summand){variable, factor}, 1, sizeof(Summand)), 1, 1};
}

static void add_scaled(Arena *arena, Sum *into, Sum sum, Rat factor) {
    budget_tick(sum.count);
    for (size_t i = 0; i < sum.count; i++)
        PUSH(arena, *into,
             (Summand){sum.items[i].variable, rat_mul(arena, sum.items[i].factor, factor)});
}

// left <= right + bound, in whole numbers. Returns the row.
static size_t constrain(Formulation *formulation, Sum left, Sum right, Rat bound) {
    Arena *arena = formulation->arena;
    const size_t row = formulation->row_scales.count;
    Sum all = {0};
    add_scaled(arena, &all, left, RAT_ONE);
    add_scaled(arena, &all, right, rat_of(-1));
    Int scale = INT_ONE;
    for (size_t i = 0; i < all.count; i++) scale = int_lcm(arena, scale, all.items[i].factor.den);
    for (size_t i = 0; i < all.count; i++) {
        Terms *column = &formulation->program.variables.items[all.items[i].variable];
        if (!column->count || column->items[column->count - 1].index != row)
            PUSH(arena, *column, (Term){row, INT_ZERO});
        Int *weight = &column->items[column->count - 1].weight;
        *weight = int_add(arena, *weight, rat_scaled(arena, all.items[i].factor, scale));
    }
    PUSH(arena, formulation->row_scales, rat_of_int(scale));
    PUSH(arena, formulation->program.bounds, rat_times(arena, bound, scale));
    return row;
}

static size_t new_flow(Formulation *formulation, Branch *branch, Flow flow, Sum *leaving) {
    const size_t variable = new_variable(formulation);
    PUSH(formulation->arena, formulation->bindings,
         (Binding){branch, branch->flows.count, variable, flow.amount});
    PUSH(formulation->keep, branch->flows, flow);
    PUSH(formulation->arena, *leaving, (Summand){variable, flow.amount});
    return variable;
}

// A last pick that shows her nothing can wait until the implementation has ended.
static bool can_wait(const Formulation *formulation, const GameNode *chance) {
    return chance->edges.count == 1 &&
           node_at(formulation, chance->edges.items[0].node)->kind == GAME_LEAF;
}

static void add_picks(Formulation *formulation, size_t from, size_t number, Branch *branch,
                      Sum *held, Sum *leaving) {
    const GameEdges options = node_at(formulation, from)->edges;
    const bool is_last = node_at(formulation, number)->kind == GAME_LEAF;
    for (size_t i = 0; i < options.count; i++) {
        const GameNode *chance = node_at(formulation, options.items[i].node);
        if ((!is_last && can_wait(formulation, chance)) ||
            !pair_is_useful(&formulation->pairs, options.items[i].node, number))
            continue;
        const size_t variable =
            new_flow(formulation, branch, (Flow){from, false, i, RAT_ONE}, leaving);
        for (size_t k = 0; k < chance->edges.count; k++)
            PUSH(formulation->arena, held[chance->edges.items[k].node],
                 (Summand){variable, chance->edges.items[k].probability});
    }
}

// The simulator's moves at a chance or a leaf. `passed` gets what goes down each edge; a leaf has
// one place there, for what has come to the leaves of S.
static void add_flows(Formulation *formulation, size_t number, Branch *branch, Shares arriving,
                      Shares *passed) {
    Arena *arena = formulation->arena, *scratch = arena_new();
    const GameNode *node = node_at(formulation, number);
    Sum *held = NEW_ARRAY(scratch, Sum, formulation->duel->spec + 1);
    budget_tick(formulation->duel->spec / 4);
    for (size_t i = 0; i < arriving.count; i++)
        add_scaled(arena, &held[arriving.items[i].owner], arriving.items[i].sum, RAT_ONE);
    for (size_t from = formulation->duel->spec; from-- > 0;) {
        if (!held[from].count || !pair_is_useful(&formulation->pairs, from, number)) continue;
        if (node->kind == GAME_LEAF && node_at(formulation, from)->kind == GAME_LEAF)
            PUSH(arena, *passed, (Share){from, held[from]});
        Sum leaving = {0};
        add_picks(formulation, from, number, branch, held, &leaving);
        for (size_t i = 0; i < node->edges.count; i++) {
            const GameEdge edge = node->edges.items[i];
            if (!pair_is_useful(&formulation->pairs, from, edge.node)) continue;
            const size_t variable =
                new_flow(formulation, branch, (Flow){from, true, i, edge.probability}, &leaving);
            PUSH(arena, passed[i], (Share){from, lone(arena, variable, RAT_ONE)});
        }
        if (leaving.count) constrain(formulation, leaving, held[from], RAT_ZERO);
    }
    arena_free(scratch);
}

size_t start_at(const Formulation *formulation, const Fraction *belief, size_t entry) {
    const Duel *duel = formulation->duel;
    return formulation->pairs.is_perfect
               ? 0
               : start_number(duel->starts, entry_key(duel->game->beliefs, belief, entry));
}

// For each leaf of S that has come here, how its probability at each entry compares with the real.
static Rat **ratios_at(const Formulation *formulation, Arena *arena, const Fraction *belief,
                       Shares faked, Rat *likelihoods) {
    const Hyper *hyper = formulation->duel->game->beliefs;
    Rat **ratios = NEW_ARRAY(arena, Rat *, faked.count);
    for (size_t k = 0; k < belief->count; k++)
        likelihoods[k] =
            rat_times(formulation->arena, belief->scale, entry_weight(hyper, belief, k));
    for (size_t i = 0; i < faked.count; i++) {
        ratios[i] = rat_zeros(arena, belief->count);
        add_overlap(arena, hyper, &node_at(formulation, faked.items[i].owner)->belief, belief,
                    RAT_ONE, ratios[i]);
        for (size_t k = 0; k < belief->count; k++)
            if (!rat_is_zero(ratios[i][k]))
                ratios[i][k] = rat_div(formulation->arena, ratios[i][k], likelihoods[k]);
    }
    return ratios;
}

// Entries of one start that have the same ratios are matched alike, so they make one class. Returns
// the first entry of each entry's class, and adds their probabilities up there.
static size_t *classify(const Formulation *formulation, Arena *arena, const Fraction *belief,
                        Rat *const *ratios, size_t ratio_count, Rat *masses) {
    StringSet codes = {0};
    size_t *firsts = NEW_ARRAY(arena, size_t, belief->count), known = 0;
    size_t *classes = NEW_ARRAY(arena, size_t, belief->count);
    Encoder encoder = {.bytes.arena = arena};
    for (size_t k = 0; k < belief->count; k++) {
        encoder.bytes.length = 0;
        encode_number(&encoder, start_at(formulation, belief, k));
        for (size_t i = 0; i < ratio_count; i++) {
            if (rat_is_zero(ratios[i][k])) continue;
            encode_number(&encoder, i);
            encode_rat(&encoder, ratios[i][k]);
        }
        const size_t class =
            string_set_copy(arena, &codes, encoder.bytes.bytes, encoder.bytes.length);
        if (class == known) firsts[known++] = k;
        const size_t first = classes[k] = firsts[class];
        if (first != k) masses[first] = rat_add(formulation->arena, masses[first], masses[k]);
    }
    return classes;
}

static Shares match_leaf(Formulation *formulation, const Fraction *belief, Site *site,
                         Shares faked) {
    Arena *arena = formulation->arena, *scratch = arena_new();
    site->rows = NEW_ARRAY(arena, size_t, belief->count);
    site->masses = rat_zeros(arena, belief->count);
    Rat **ratios = ratios_at(formulation, scratch, belief, faked, site->masses);
    const size_t *classes =
        classify(formulation, scratch, belief, ratios, faked.count, site->masses);
    Shares overlaps = {0};
    for (size_t k = 0; k < belief->count; k++) {
        Sum matched = {0};
        for (size_t i = 0; classes[k] == k && i < faked.count; i++)
            if (!rat_is_zero(ratios[i][k]))
                add_scaled(arena, &matched, faked.items[i].sum, ratios[i][k]);
        site->rows[k] = classes[k] == k ? SIZE_MAX : site->rows[classes[k]];
        site->masses[k] = site->masses[classes[k]];
        if (!matched.count) continue;
        const size_t variable = new_variable(formulation);
        const Sum share = lone(arena, variable, RAT_ONE);
        constrain(formulation, share, (Sum){0}, RAT_ONE);
        site->rows[k] = constrain(formulation, share, matched, RAT_ZERO);
        PUSH(arena, overlaps,
             (Share){start_at(formulation, belief, k), lone(arena, variable, site->masses[k])});
    }
    arena_free(scratch);
    return overlaps;
}

static Sum *by_start(const Formulation *formulation, Arena *arena, Shares shares) {
    Sum *sums = NEW_ARRAY(arena, Sum, formulation->duel->starts->priors.count);
    for (size_t i = 0; i < shares.count; i++)
        add_scaled(arena, &sums[shares.items[i].owner], shares.items[i].sum, RAT_ONE);
    return sums;
}

static Shares least_of(Formulation *formulation, Site *site, const Shares *parts, size_t count) {
    Arena *arena = formulation->arena, *scratch = arena_new();
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < parts[i].count; k++)
            PUSH(arena, site->starts, parts[i].items[k].owner);
    sort_distinct(&site->starts);
    Shares least = {0};
    for (size_t k = 0; k < site->starts.count; k++)
        PUSH(arena, least,
             (Share){site->starts.items[k], lone(arena, new_variable(formulation), RAT_ONE)});
    site->first_row = formulation->row_scales.count;
    for (size_t i = 0; i < count; i++) {
        const Sum *sums = by_start(formulation, scratch, parts[i]);
        for (size_t k = 0; k < least.count; k++)
            constrain(formulation, least.items[k].sum, sums[least.items[k].owner], RAT_ZERO);
        arena_reset(scratch);
    }
    arena_free(scratch);
    return least;
}

// Returns the overlaps, by start. To be perfect she must match all picks and starts in full, so it
// is then enough to add them up.
static Shares formulate_below(Formulation *formulation, size_t number, Site *site, Branch *branch,
                              Shares arriving) {
    Arena *arena = formulation->arena;
    const GameNode *node = node_at(formulation, number);
    const size_t count = node->edges.count;
    Shares *passed = NEW_ARRAY(arena, Shares, count + 1), overlaps = {0};
    if (node->kind != GAME_CHOICE) add_flows(formulation, number, branch, arriving, passed);
    if (node->kind == GAME_LEAF) return match_leaf(formulation, &node->belief, site, *passed);
    site->children = NEW_ARRAY(arena, Site, count);
    branch->children = NEW_ARRAY(formulation->keep, Branch, count);
    for (size_t i = 0; i < count; i++)
        passed[i] =
            formulate_below(formulation, node->edges.items[i].node, &site->children[i],
                            &branch->children[i], node->kind == GAME_CHOICE ? arriving : passed[i]);
    if (node->kind == GAME_CHOICE && !formulation->pairs.is_perfect)
        return least_of(formulation, site, passed, count);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < passed[i].count; k++) {
            Share share = {passed[i].items[k].owner};
            add_scaled(arena, &share.sum, passed[i].items[k].sum, node->edges.items[i].probability);
            PUSH(arena, overlaps, share);
        }
    return overlaps;
}

static void set_objective(Formulation *formulation, Shares overlaps) {
    Arena *arena = formulation->arena;
    const RatVector priors = formulation->duel->starts->priors;
    const Sum *sums = by_start(formulation, arena, overlaps);
    Sum objective = sums[0];
    formulation->first_start_row = SIZE_MAX;
    if (!formulation->pairs.is_perfect && priors.count > 1) {
        const size_t least = new_variable(formulation);
        objective = lone(arena, least, RAT_ONE);
        formulation->first_start_row = formulation->row_scales.count;
        for (size_t x = 0; x < priors.count; x++)
            constrain(formulation, lone(arena, least, priors.items[x]), sums[x], RAT_ZERO);
    }
    for (size_t i = 0; i < objective.count; i++)
        formulation->program.costs.items[objective.items[i].variable] = objective.items[i].factor;
}

void formulate_flows(Formulation *formulation) {
    Arena *arena = formulation->arena;
    const Duel *duel = formulation->duel;
    formulation->program.is_signed = formulation->program.is_sparse = true;
    formulation->root = NEW(formulation->keep, Branch);
    const size_t source = new_variable(formulation);
    constrain(formulation, lone(arena, source, RAT_ONE), (Sum){0}, RAT_ONE);
    Shares first = {0};
    const GameEdges edges = node_at(formulation, duel->spec)->edges;
    for (size_t i = 0; i < edges.count; i++)
        PUSH(arena, first,
             (Share){edges.items[i].node, lone(arena, source, edges.items[i].probability)});
    set_objective(formulation, formulate_below(formulation, duel->impl, &formulation->site,
                                               formulation->root, first));
}
