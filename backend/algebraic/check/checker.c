// Keeps the record of what has been accepted, and replays the steps for the final values.
#include "backend/algebraic/check/checker.h"

static bool has_only_own_coins(Algebra *algebra, Owner owner, PolyVector values) {
    for (size_t i = 0; i < values.count; i++) {
        const VariableVector coins = coins_under(algebra, values.items[i]);
        for (size_t k = 0; k < coins.count; k++) {
            const Variable *coin = coins.items[k];
            if (coin->kind == VARIABLE_COIN &&
                (!PROVIDED("no coin that was replaced is left", !coin->definition.ring) ||
                 !PROVIDED("no coin is the other program's",
                           coin->owner == owner || coin->owner == OWNER_BOTH)))
                return false;
        }
        algebra_tidy(algebra);
    }
    return true;
}

Checker *checker_new(const Rules *run, const Transcript *spec, const Transcript *impl) {
    assert(spec->owner == OWNER_SPEC && impl->owner == OWNER_IMPL &&
           spec->plan.frame == impl->plan.frame);
    Algebra *algebra = run->algebra;
    Checker *checker = NEW(algebra->arena, Checker);
    const unsigned families = run->families & (RULES_UNNAMING | RULES_ARRANGING)
                                  ? run->families
                                  : RULES_EXPANDING | RULES_SCALING;
    *checker = (Checker){{algebra, families, run->largest_factor, run->uses},
                         {spec, impl},
                         NEW_ARRAY(algebra->arena, bool, spec->finals.count)};
    if (!PROVIDED("the substitutions are valid", substitutions_are_valid(algebra))) return NULL;
    for (size_t side = 0; side < 2; side++) {
        const Transcript *transcript = checker->transcripts[side];
        assert(transcript->is_settled);
        if (!PROVIDED("the view has the right coins",
                      has_only_own_coins(algebra, transcript->owner, transcript->view)) ||
            !PROVIDED("the final values have the right coins",
                      has_only_own_coins(algebra, transcript->owner, transcript->finals)))
            return NULL;
    }
    return checker;
}

// No two of n consecutive integers are alike modulo n, or any greater number.
static bool tells_values_apart(const Ring *ring, const Domain *domain) {
    return PROVIDED("the type is one range", domain->run_count == 1) &&
           PROVIDED("the modulus is at least the type's size",
                    int_compare(domain->size, ring->size) <= 0);
}

static bool difference_is_zero(Rules rules, FinalStep step, Poly spec, Poly impl) {
    if (step.spreads) rules.families |= RULES_SHIFTING;
    const Poly difference = poly_subtract(rules.algebra, poly_convert(&rules, spec, step.ring),
                                          poly_convert(&rules, impl, step.ring));
    switch (step.closing) {
    case CLOSE_PLAINLY: break;
    case CLOSE_BY_DIGITS:
        return PROVIDED("the digits cancel", !poly_open_digits(&rules, difference).count);
    case CLOSE_BY_CASES:
        return PROVIDED("each case is 0", poly_vanishes_by_cases(&rules, difference));
    case CLOSE_BY_TESTS:
        return PROVIDED("each outcome is 0", poly_vanishes_by_tests(&rules, difference));
    case CLOSE_BY_INTERPOLATION:
        rules.families |= RULES_SHIFTING | RULES_FIELDS;
        return PROVIDED("the moves cancel", !poly_without_moves(&rules, difference).count);
    }
    return PROVIDED("the difference is 0", !difference.count);
}

bool check_final(Checker *checker, size_t kept, FinalStep step) {
    Algebra *algebra = checker->rules.algebra;
    const Transcript *const *transcripts = checker->transcripts;
    assert(kept < transcripts[0]->finals.count);
    const Poly spec = transcripts[0]->finals.items[kept], impl = transcripts[1]->finals.items[kept];
    const Domain *domain = transcripts[0]->plan.frame->kept.items[kept].cell->domain;
    const bool agrees = !step.ring
                            ? PROVIDED("the polynomials are the same", poly_equal(spec, impl))
                            : (tells_values_apart(step.ring, domain) ||
                               (PROVIDED("the ring holds the specification's value",
                                         poly_fits(algebra, spec, step.ring)) &&
                                PROVIDED("the ring holds the implementation's value",
                                         poly_fits(algebra, impl, step.ring)))) &&
                                  difference_is_zero(checker->rules, step, spec, impl);
    checker->finals_agree[kept] |= agrees;
    return agrees;
}

bool check_simulator(Checker *checker, Owner simulated, Derivation *derivation) {
    assert(is_one_program(simulated) && !checker->rules.algebra->pick_count);
    checker->is_simulated[simulated] =
        derivation_is_valid(&checker->rules, derivation, checker->transcripts[!simulated]->view,
                            checker->transcripts[simulated]->view, simulated);
    return checker->is_simulated[simulated];
}

bool check_residues(Checker *checker, Owner owner, PolyVector residues, Derivation *forth,
                    Derivation *back) {
    assert(is_one_program(owner));
    const Transcript *transcript = checker->transcripts[owner];
    const PolyVector view = transcript->view;
    assert(residues.count == view.count);
    for (size_t i = transcript->seen.count; i < view.count; i++)
        if (!PROVIDED("the visible final values stay as they are",
                      poly_equal(residues.items[i], view.items[i])))
            return false;
    if (!PROVIDED("the residues tell no more",
                  derivation_is_valid(&checker->rules, forth, view, residues, OWNER_NONE)) ||
        !PROVIDED("the residues tell no less",
                  derivation_is_valid(&checker->rules, back, residues, view, OWNER_NONE)))
        return false;
    checker->residues[owner] = residues.items;
    return true;
}

bool checker_has_proved(const Checker *checker, Relation relation) {
    for (size_t i = 0; i < checker->transcripts[0]->finals.count; i++)
        if (!PROVIDED("every final value agrees", checker->finals_agree[i])) return false;
    switch (relation) {
    case RELATION_FUNCTIONAL: return true;
    case RELATION_EQUAL:
        if (!PROVIDED("the specification is simulated", checker->is_simulated[OWNER_SPEC]))
            return false;
        break;
    case RELATION_REFINES:
    case RELATION_STRICT: break;
    }
    return PROVIDED("the implementation is simulated", checker->is_simulated[OWNER_IMPL]);
}
