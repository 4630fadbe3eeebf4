// Finds the steps of a certificate, and puts each to the checker.
#include "backend/algebraic/search/comparison.h"

const Ring *ring_for_finals(Algebra *algebra, const Domain *domain, Poly a, Poly b) {
    const Ring *ring = common_ring(algebra, (Poly[]){a, b}, 2);
    if (ring->kind != RING_INTEGERS || domain->run_count > 1 || int_is_one(domain->size))
        return ring;
    return ring_of(algebra, RING_MODULAR, domain->size);
}

// There are so few steps for a final value that each is simply offered, the cheapest first.
bool prove_final(Comparison *comparison, size_t kept) {
    Checker *checker = comparison->checker;
    if (check_final(checker, kept, (FinalStep){NULL})) return true;
    const Ring *ring = ring_for_finals(
        comparison->algebra, comparison->inputs->frame->kept.items[kept].cell->domain,
        checker->transcripts[0]->finals.items[kept], checker->transcripts[1]->finals.items[kept]);
    const bool spreads = comparison->rules->families & RULES_SHIFTING;
    if (comparison->rules->families & RULES_UNNAMING &&
        check_final(checker, kept, (FinalStep){ring, spreads, CLOSE_BY_TESTS}))
        return true;
    return check_final(checker, kept, (FinalStep){ring, spreads, CLOSE_PLAINLY}) ||
           (!ring_adds_by_xor(ring) &&
            check_final(checker, kept, (FinalStep){ring, spreads, CLOSE_BY_DIGITS})) ||
           (can_interpolate(comparison->rules, ring) &&
            check_final(checker, kept, (FinalStep){ring, spreads, CLOSE_BY_INTERPOLATION})) ||
           check_final(checker, kept, (FinalStep){ring, spreads, CLOSE_BY_CASES}) ||
           (comparison->rules->families & RULES_ARRANGING &&
            check_final(checker, kept, (FinalStep){ring, spreads, CLOSE_BY_TESTS}));
}

// Marks the values that are shorter once their digits are opened; NULL if there is none.
static const bool *worth_opening(const Rules *rules, PolyVector values) {
    bool *opens = NEW_ARRAY(rules->algebra->arena, bool, values.count), is_any = false;
    for (size_t i = 0; i < values.count; i++) {
        opens[i] =
            poly_length(poly_open_digits(rules, values.items[i])) < poly_length(values.items[i]);
        is_any |= opens[i];
        algebra_tidy(rules->algebra);
    }
    return is_any ? opens : NULL;
}

// A number that has been put together from its digits shows only once they are opened. That may
// hide a digit that she knows, so it is the second choice.
static bool derive_from_digits(const Comparison *comparison, Simulation *simulation) {
    const Rules *rules = &comparison->checker->rules;
    const bool *opens_given = worth_opening(rules, simulation->given),
               *opens_goals = worth_opening(rules, simulation->goals);
    if (!opens_given && !opens_goals) return false;
    const PolyVector given = values_opened(rules, simulation->given, opens_given),
                     goals = values_opened(rules, simulation->goals, opens_goals);
    if (!derive(comparison, given, goals, simulation->tosses, &simulation->derivation,
                &(size_t){0}))
        return false;
    simulation->derivation.opens_given = opens_given;
    simulation->derivation.opens_goals = opens_goals;
    return true;
}

static Simulation *simulation_new(const Comparison *comparison, PolyVector given, PolyVector goals,
                                  Owner tosses) {
    Simulation *simulation = NEW(comparison->algebra->arena, Simulation);
    *simulation = (Simulation){.given = values_opened(comparison->rules, given, NULL),
                               .goals = values_opened(comparison->rules, goals, NULL),
                               .tosses = tosses};
    return simulation;
}

static bool derive_plainly(const Comparison *comparison, Simulation *simulation, size_t *stuck) {
    return derive(comparison, simulation->given, simulation->goals, simulation->tosses,
                  &simulation->derivation, stuck);
}

static void require_accepted(const Comparison *comparison, bool is_accepted) {
    if (!is_accepted)
        halt_with(comparison->algebra->halt, HALT_REJECTED, (Span){0},
                  "the checker rejected the simulator that algebra found");
}

const Simulation *find_simulator(Comparison *comparison, Owner simulated, size_t *stuck) {
    Simulation *simulation =
        simulation_new(comparison, comparison->sides[!simulated].transcript->view,
                       comparison->sides[simulated].transcript->view, simulated);
    if (!derive_plainly(comparison, simulation, stuck) &&
        !derive_from_digits(comparison, simulation))
        return NULL;
    require_accepted(comparison,
                     check_simulator(comparison->checker, simulated, &simulation->derivation));
    PUSH(comparison->algebra->arena, comparison->simulations, simulation);
    return simulation;
}

const Simulation *find_stage(Comparison *comparison, size_t *stuck) {
    Checker *checker = comparison->checker;
    const Stage *stage = &checker->stages.items[checker->stages_done];
    Simulation *simulation = simulation_new(comparison, stage->given, stage->goals, OWNER_IMPL);
    if (!derive_plainly(comparison, simulation, stuck) &&
        !derive_from_digits(comparison, simulation))
        return NULL;
    require_accepted(comparison, check_stage(checker, &simulation->derivation));
    PUSH(comparison->algebra->arena, comparison->simulations, simulation);
    return simulation;
}

Leftover find_leftover(Comparison *comparison, Owner owner) {
    Arena *arena = comparison->algebra->arena;
    const Side *side = &comparison->sides[owner];
    const PolyVector view = side->transcript->view;
    if (side->transcript->has_odd_draws) return (Leftover){0};
    PolyVector residues = {0};
    for (size_t i = 0; i < view.count; i++)
        PUSH(arena, residues,
             i < side->residues.count ? side->residues.items[i].value : view.items[i]);
    Simulation *forth = simulation_new(comparison, view, residues, OWNER_NONE),
               *back = simulation_new(comparison, residues, view, OWNER_NONE);
    size_t stuck = 0;
    if (!derive_plainly(comparison, forth, &stuck) || !derive_plainly(comparison, back, &stuck))
        return (Leftover){0};
    require_accepted(comparison, check_residues(comparison->checker, owner, residues,
                                                &forth->derivation, &back->derivation));
    PUSH(arena, comparison->simulations, forth);
    PUSH(arena, comparison->simulations, back);
    return leftover_of(comparison->question->arena, comparison->checker, owner,
                       comparison->question->programs[owner]->span);
}
