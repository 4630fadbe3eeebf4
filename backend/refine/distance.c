// The variables are the simulator R, the overlap m of R × A and B at each entry of B, and the least
// overlap t of any start, which is to be as large as it can:
//
//     each column of R adds up to at most 1;  m <= B;  m <= R × A;  t × prior(x) <= the m's of x.
//
// The prices of the constraints m <= R × A are the attack's prizes. GLPK guesses a basis; if the
// checker does not accept what follows from it, the exact simplex method starts afresh.
#include "backend/refine/distance.h"
#include "backend/refine/lp.h"
#include "backend/refine/refine.h"
#include "base/budget.h"

typedef struct {
    Arena *arena;
    StartSet *starts;
    const Hyper *spec, *impl;
    const size_t *start_of; // by entry of B
    LinearProgram program;
    Transfers
        moves; // the first variables; each is its share of A's fraction times that one's scale
} Formulation;

// The constraints come in this order: one for each fraction of A, two for each entry of B, and one
// for each start.
static size_t faking_row(const Formulation *formulation, size_t entry) {
    return formulation->spec->fractions.count + 2 * entry;
}

static void add_variable(Formulation *formulation, Terms terms, Rat cost) {
    PUSH(formulation->arena, formulation->program.variables, terms);
    PUSH(formulation->arena, formulation->program.costs, cost);
}

static void add_move(Formulation *formulation, size_t to, size_t from, size_t first_entry) {
    Arena *arena = formulation->arena;
    const Hyper *hyper = formulation->spec;
    const Fraction *a = &hyper->fractions.items[from], *b = &formulation->impl->fractions.items[to];
    Terms terms = {0};
    budget_tick(a->count + b->count);
    for (size_t i = 0, k = 0; k < b->count; k++) {
        while (i < a->count &&
               compare_keys(entry_key(hyper, a, i), entry_key(hyper, b, k), hyper->words) < 0)
            i++;
        if (i < a->count &&
            !compare_keys(entry_key(hyper, a, i), entry_key(hyper, b, k), hyper->words))
            PUSH(arena, terms,
                 (Term){faking_row(formulation, first_entry + k),
                        int_negate(arena, entry_weight(hyper, a, i))});
    }
    if (!terms.count) return;
    PUSH(arena, terms, (Term){from, INT_ONE});
    add_variable(formulation, terms, RAT_ZERO);
    PUSH(arena, formulation->moves, (Transfer){to, from, RAT_ZERO});
}

static void formulate(Formulation *formulation) {
    Arena *arena = formulation->arena;
    const Hyper *spec = formulation->spec, *impl = formulation->impl;
    const RatVector priors = formulation->starts->priors;
    RatVector *bounds = &formulation->program.bounds;
    formulation->program.is_signed = true;
    for (size_t i = 0; i < spec->fractions.count; i++)
        PUSH(arena, *bounds, spec->fractions.items[i].scale);
    for (size_t j = 0, entry = 0; j < impl->fractions.count;
         entry += impl->fractions.items[j++].count) {
        const Fraction *fraction = &impl->fractions.items[j];
        for (size_t i = 0; i < spec->fractions.count; i++) add_move(formulation, j, i, entry);
        for (size_t k = 0; k < fraction->count; k++) {
            PUSH(arena, *bounds, RAT_ZERO);
            PUSH(arena, *bounds,
                 rat_times(arena, fraction->scale, entry_weight(impl, fraction, k)));
        }
    }
    const size_t first_start = bounds->count;
    for (size_t entry = 0; entry < impl->entry_count; entry++) {
        const size_t row = faking_row(formulation, entry), start = formulation->start_of[entry];
        const Term terms[] = {{row, INT_ONE},
                              {row + 1, INT_ONE},
                              {first_start + start, int_negate(arena, priors.items[start].den)}};
        add_variable(
            formulation,
            (Terms){arena_copy(arena, terms, COUNT_OF(terms), sizeof *terms), COUNT_OF(terms), 0},
            RAT_ZERO);
    }
    Terms least = {0};
    for (size_t start = 0; start < priors.count; start++) {
        PUSH(arena, least, (Term){first_start + start, priors.items[start].num});
        PUSH(arena, *bounds, RAT_ZERO);
    }
    add_variable(formulation, least, RAT_ONE);
}

// A price above that of its start would only be cut down to it by m <= B.
static Gain gain_from(const Formulation *formulation, const Rat *dual) {
    Arena *arena = formulation->arena;
    const Hyper *impl = formulation->impl;
    const Rat *start_prices = dual + faking_row(formulation, impl->entry_count);
    Hyper *all = hyper_new(impl->words);
    hyper_add_sum(all, impl, NO_HISTORY);
    const Fraction *states = all->fractions.items;
    Gain gain = {states->count, impl->fractions.count,
                 NEW_ARRAY(arena, const uint64_t *, states->count),
                 rat_zeros(arena, states->count * impl->fractions.count)};
    for (size_t s = 0; s < states->count; s++) gain.states[s] = entry_key(all, states, s);
    for (size_t j = 0, entry = 0; j < impl->fractions.count; j++)
        for (size_t k = 0, s = 0; k < impl->fractions.items[j].count; k++, entry++) {
            const size_t start = formulation->start_of[entry];
            while (compare_keys(gain.states[s], entry_key(impl, &impl->fractions.items[j], k),
                                impl->words))
                s++;
            gain.values[j * gain.state_count + s] =
                rat_min(dual[faking_row(formulation, entry)],
                        rat_times(arena, start_prices[start],
                                  formulation->starts->priors.items[start].den));
        }
    return gain;
}

static bool is_certified(const Formulation *formulation, Optimum optimum, Distance *distance) {
    Arena *arena = formulation->arena;
    const Hyper *spec = formulation->spec;
    if (!optimum.primal || !optimum.dual) return false;
    distance->matrix.count = 0;
    for (size_t v = 0; v < formulation->moves.count; v++) {
        Transfer move = formulation->moves.items[v];
        move.share = rat_div(arena, optimum.primal[v], spec->fractions.items[move.from].scale);
        if (!rat_is_zero(move.share)) PUSH(arena, distance->matrix, move);
    }
    distance->gain = gain_from(formulation, optimum.dual);
    return distance_is_certified(formulation->starts, spec, formulation->impl, distance->matrix,
                                 &distance->gain, &distance->value, distance->prior);
}

Distance distance_checked(Halt *halt, StartSet *starts, const Hyper *spec, const Hyper *impl) {
    Arena *arena = starts->arena;
    Formulation formulation = {arena, starts, spec, impl, starts_of(starts, impl), .moves = {0}};
    const Decision decision = refine_checked(arena, halt, spec, impl, EFFORT_CHEAP);
    Distance distance = {RAT_ZERO, decision.certificate.matrix,
                         .prior = rat_zeros(arena, starts->priors.count),
                         .routes = decision.routes};
    if (decision.decided && decision.certificate.refines) return distance;
    formulate(&formulation);
    distance.matrix = (Transfers){0};
    distance.routes |= 1U << ROUTE_BASIS;
    if (is_certified(&formulation, guess_optimum(arena, &formulation.program), &distance))
        return distance;
    distance.routes |= 1U << ROUTE_SIMPLEX;
    if (!is_certified(&formulation, exact_simplex(arena, &formulation.program), &distance))
        halt_with(halt, HALT_REJECTED, (Span){0},
                  "the checker found that a simulator and an attack do not meet");
    return distance;
}
