// Solves the program of flows.c, and reads a certificate from it. The prices of the constraints
// under a choice are the strategy, and those at the leaves the bet. GLPK guesses a basis; if the
// checker does not accept what follows from it, the exact simplex method starts afresh.
#include "backend/refine/causal.h"

#include "backend/refine/flows.h"

static void read_simulator(const Formulation *formulation, const Rat *primal) {
    for (size_t i = 0; i < formulation->bindings.count; i++) {
        const Binding binding = formulation->bindings.items[i];
        binding.branch->flows.items[binding.position].amount =
            rat_keep(formulation->keep,
                     rat_mul(formulation->arena, primal[binding.variable], binding.factor));
    }
}

static Rat price(const Formulation *formulation, const Rat *dual, size_t row) {
    return rat_mul(formulation->arena, dual[row], formulation->row_scales.items[row]);
}

// A price above the strategy's weight would only be cut down to it by the bound on a share.
static void read_prizes(const Formulation *formulation, const Rat *dual, const Fraction *belief,
                        const Site *site, Branch *branch, const Rat *weights, Rat reach) {
    Arena *arena = formulation->arena;
    branch->prizes = rat_zeros(formulation->keep, belief->count);
    for (size_t k = 0; k < belief->count; k++) {
        Rat prize = weights[start_at(formulation, belief, k)];
        if (site->rows[k] != SIZE_MAX && !rat_is_zero(prize))
            prize = rat_min(prize, rat_div(arena, price(formulation, dual, site->rows[k]),
                                           rat_mul(arena, reach, site->masses[k])));
        branch->prizes[k] = rat_keep(formulation->keep, prize);
    }
}

// The weight of each start that goes to one pick. Where no price says, all goes to the first.
static const Rat *weights_for_pick(const Formulation *formulation, Arena *arena, const Rat *dual,
                                   const Site *site, size_t edge, const Rat *totals,
                                   const Rat *weights) {
    const size_t starts = formulation->duel->starts->priors.count;
    Rat *part = edge ? rat_zeros(arena, starts) : arena_copy(arena, weights, starts, sizeof(Rat));
    for (size_t k = 0; k < site->starts.count; k++) {
        const size_t x = site->starts.items[k],
                     row = site->first_row + edge * site->starts.count + k;
        if (!rat_is_zero(totals[k]))
            part[x] = rat_mul(arena, weights[x],
                              rat_div(arena, price(formulation, dual, row), totals[k]));
    }
    return part;
}

static void read_attack(const Formulation *formulation, const Rat *dual, size_t number,
                        const Site *site, Branch *branch, const Rat *weights, Rat reach) {
    const GameNode *node = node_at(formulation, number);
    if (node->kind == GAME_LEAF)
        read_prizes(formulation, dual, &node->belief, site, branch, weights, reach);
    Arena *arena = arena_new();
    Rat *totals = rat_zeros(arena, site->starts.count);
    for (size_t i = 0; i < node->edges.count * site->starts.count; i++) {
        Rat *total = &totals[i % site->starts.count];
        *total = rat_add(arena, *total, price(formulation, dual, site->first_row + i));
    }
    for (size_t i = 0; i < node->edges.count; i++)
        read_attack(formulation, dual, node->edges.items[i].node, &site->children[i],
                    &branch->children[i],
                    node->kind == GAME_CHOICE && !formulation->pairs.is_perfect
                        ? weights_for_pick(formulation, arena, dual, site, i, totals, weights)
                        : weights,
                    rat_mul(arena, reach, node->edges.items[i].probability));
    arena_free(arena);
}

static bool is_certified(const Formulation *formulation, Optimum optimum, Rat *value) {
    const Duel *duel = formulation->duel;
    if (!optimum.primal || !optimum.dual) return false;
    Rat *weights = rat_zeros(formulation->arena, duel->starts->priors.count);
    for (size_t x = 0; x < duel->starts->priors.count; x++)
        weights[x] = formulation->first_start_row == SIZE_MAX
                         ? RAT_ONE
                         : price(formulation, optimum.dual, formulation->first_start_row + x);
    read_simulator(formulation, optimum.primal);
    read_attack(formulation, optimum.dual, duel->impl, &formulation->site, formulation->root,
                weights, RAT_ONE);
    return causal_distance_is_certified(formulation->keep, duel, formulation->root, value);
}

Branch *perfect_simulator(Arena *arena, const Duel *duel, bool *is_perfect, unsigned *routes) {
    Arena *work = arena_new();
    Formulation formulation = {work, arena, duel, {work, duel, true}};
    Basis basis;
    const Rat *primal = NULL;
    if (pair_is_useful(&formulation.pairs, duel->spec, duel->impl)) {
        *routes |= 1U << ROUTE_BASIS;
        formulate_flows(&formulation);
        if (guess_basis(work, &formulation.program, &basis))
            primal = basis_primal(work, &formulation.program, &basis);
    }
    if (primal) read_simulator(&formulation, primal);
    *is_perfect = primal && rat_is_zero(causal_error(arena, duel, formulation.root));
    const Rat *dual =
        primal && !*is_perfect ? basis_dual(work, &formulation.program, &basis) : NULL;
    if (dual)
        read_attack(&formulation, dual, duel->impl, &formulation.site, formulation.root, &RAT_ONE,
                    RAT_ONE);
    arena_free(work);
    return *is_perfect || dual ? formulation.root : NULL;
}

Branch *causal_distance(Arena *arena, Halt *halt, const Duel *duel, Rat *value, unsigned *routes) {
    Arena *work = arena_new();
    Formulation formulation = {work, arena, duel, {work, duel, false}};
    formulate_flows(&formulation);
    *routes |= 1U << ROUTE_BASIS;
    if (!is_certified(&formulation, guess_optimum(work, &formulation.program), value)) {
        *routes |= 1U << ROUTE_SIMPLEX;
        if (!is_certified(&formulation, exact_simplex(work, &formulation.program), value))
            halt_with(halt, HALT_REJECTED, (Span){0},
                      "the checker found that a simulator and an attack do not meet");
    }
    arena_free(work);
    return formulation.root;
}
