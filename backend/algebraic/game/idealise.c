// The search for the steps of `zero-test`. A key that an earlier check has used is still hidden
// only where that check has passed, so the guards that are tried are: none, the path, and the path
// with the earlier checks. Any guard is sound.
#include "backend/algebraic/game/game.h"
#include "base/limits.h"

const Frame *frame_in_order(Arena *arena, const Frame *frame) {
    Frame *ordered = arena_copy(arena, frame, 1, sizeof *frame);
    ordered->keeps_order = true;
    return ordered;
}

Transcript *transcribe_game(Inputs *inputs, const Program *program, Masker *masker) {
    Algebra *algebra = inputs->rules->algebra;
    assert(inputs->frame->keeps_order);
    return transcribe(
        inputs, program_with_errors(algebra->arena, algebra, inputs->frame->observer, program),
        (RunOrder){masker->owner, &masker->guide, .plays = true});
}

void restrict_to_honest(Restriction *restriction, const Transcript *transcript, bool only_bits) {
    for (size_t i = 0; i < transcript->picks.count; i++) {
        const Variable *pick = transcript->picks.items[i].coin;
        if (pick->is_bit || !only_bits) restrict_to_constant(restriction, pick, pick->range.low);
    }
}

static CheckKind *kinds_of(const Rules *rules, const Transcript *transcript) {
    Algebra *algebra = rules->algebra;
    Arena *arena = arena_new();
    Restriction *honest = restriction_new(rules, arena);
    restrict_to_honest(honest, transcript, false);
    CheckKind *kinds = NEW_ARRAY(algebra->arena, CheckKind, transcript->equations.count);
    for (size_t i = 0; i < transcript->equations.count; i++) {
        const Poly passes = transcript->equations.items[i].passes;
        Int value;
        if (poly_last_pick(algebra, passes) &&
            poly_is_constant(restricted(honest, passes), &value) && int_is_one(value))
            kinds[i] = CHECK_MET_HONESTLY;
        algebra_tidy(algebra);
    }
    for (size_t i = 0; i < transcript->charges.count; i++)
        if (poly_last_pick(algebra, transcript->charges.items[i].ideal))
            kinds[transcript->charges.items[i].equation] = CHECK_CHARGED;
    arena_free(arena);
    return kinds;
}

PolyVector checks_of(const Rules *rules, const Transcript *transcript, CheckKind least) {
    const CheckKind *kinds = kinds_of(rules, transcript);
    PolyVector checks = {0};
    for (size_t i = 0; i < transcript->equations.count; i++)
        if (kinds[i] >= least)
            PUSH(rules->algebra->arena, checks, transcript->equations.items[i].passes);
    return checks;
}

static bool has_bare_coin(const Algebra *algebra, Poly poly) {
    FOR_TERMS(term, poly) {
        const Monomial monomial = algebra->monomials.items[term.monomial];
        for (size_t i = 0; i < monomial.count; i++)
            if (monomial.factors[i].variable->kind == VARIABLE_COIN) return true;
    }
    return false;
}

// NULL unless the equation is a test that has coins outside its atoms.
static const Variable *random_test(const Algebra *algebra, const Equation *equation) {
    const Variable *test = poly_as_variable(algebra, equation->passes);
    return is_atom(test, EXPR_EQUAL) && has_bare_coin(algebra, test->operands.items[0]) ? test
                                                                                        : NULL;
}

// The simulator can run any other test on coins of her own.
static bool matters(Algebra *algebra, const Transcript *transcript, const Variable *test) {
    VariableVector found = {0};
    algebra->visit++;
    for (size_t i = 0; i < transcript->finals.count; i++)
        gather_variables(algebra, transcript->finals.items[i], true, &found);
    for (size_t i = 0; i < transcript->seen.count && test->visited_at != algebra->visit; i++)
        if (poly_is_secret(algebra, transcript->seen.items[i].value))
            gather_variables(algebra, transcript->seen.items[i].value, true, &found);
    return test->visited_at == algebra->visit;
}

// Those in another arm of a branch say nothing here.
static Poly earlier_checks(const Rules *rules, const Transcript *transcript, const CheckKind *kinds,
                           size_t number, CheckKind least) {
    Algebra *algebra = rules->algebra;
    const Poly path = transcript->equations.items[number].path;
    PolyVector bits = {0};
    PUSH(algebra->scratch, bits, path);
    for (size_t i = 0; i < number; i++) {
        const Equation *earlier = &transcript->equations.items[i];
        if (kinds[i] >= least && earlier->passes.count &&
            poly_multiply(rules, path, earlier->path).count)
            PUSH(algebra->scratch, bits, earlier->passes);
    }
    return poly_keep(algebra, poly_conjoin(rules, bits.items, bits.count));
}

// Where the earlier checks have passed, a coin may come back into what is left of a test.
static bool leaves_no_coin(const Rules *rules, const Ideal *ideal, Poly checks) {
    Algebra *algebra = rules->algebra;
    if (rat_is_zero(ideal->charge) || poly_has(algebra, ideal->passes, WITH_COINS)) return false;
    Restriction *passed = restriction_new(rules, algebra->scratch);
    restrict_by(passed, checks, false);
    return !poly_has(algebra, restricted(passed, ideal->passes), WITH_COINS);
}

// A coin may be isolated, or late, only where she flips some bit, or none.
static Poly with_her_bits(const Rules *rules, const Equation *equation, Poly guard, bool flips) {
    Algebra *algebra = rules->algebra;
    const Poly zero = random_test(algebra, equation)->operands.items[0];
    const VariableVector under = variables_under(algebra, poly_part(algebra, zero, MIXED));
    PolyVector bits = {0};
    PUSH(algebra->scratch, bits, guard);
    for (size_t i = 0; i < under.count && (!flips || bits.count < 2); i++) {
        if (!is_pick(under.items[i]) || !under.items[i]->is_bit) continue;
        const Poly bit = poly_variable(algebra, algebra->bits, under.items[i]);
        PUSH(algebra->scratch, bits, flips ? bit : poly_opposite(algebra, bit));
    }
    return poly_keep(algebra, poly_conjoin(rules, bits.items, bits.count));
}

// The first guard that leaves no coin; or else the one under which most comes apart.
static ZeroTest best_step(const Rules *rules, const Transcript *transcript, const CheckKind *kinds,
                          size_t number, Rat most, Ideal *best) {
    Algebra *algebra = rules->algebra;
    const Equation *equation = &transcript->equations.items[number];
    const Poly checks = earlier_checks(rules, transcript, kinds, number, CHECK_MET_HONESTLY),
               guards[] = {poly_keep(algebra, poly_constant(algebra, algebra->bits, INT_ONE)),
                           equation->path,
                           earlier_checks(rules, transcript, kinds, number, CHECK_CHARGED),
                           checks,
                           with_her_bits(rules, equation, checks, true),
                           with_her_bits(rules, equation, checks, false)};
    ZeroTest step = {number, guards[0], most};
    *best = (Ideal){.charge = RAT_ZERO};
    for (size_t i = 0; i < COUNT_OF(guards); i++) {
        if (i && poly_equal(guards[i], guards[i - 1])) continue;
        const Ideal ideal = weigh_zero_test(rules, transcript, (ZeroTest){number, guards[i], most});
        const bool is_final = leaves_no_coin(rules, &ideal, checks);
        if (!is_final && rat_compare(ideal.charge, best->charge) <= 0) continue;
        *best = ideal;
        step.guard = guards[i];
        if (is_final) break;
    }
    return step;
}

void idealise(const Rules *rules, Transcript *transcript, Rat most) {
    Algebra *algebra = rules->algebra;
    if (rat_sign(most) <= 0) return;
    CheckKind *kinds = kinds_of(rules, transcript);
    for (size_t i = 0; i < transcript->equations.count; i++) {
        const Variable *test = random_test(algebra, &transcript->equations.items[i]);
        if (!test || !matters(algebra, transcript, test)) continue;
        Ideal ideal;
        const ZeroTest step = best_step(rules, transcript, kinds, i, most, &ideal);
        if (rat_is_zero(ideal.charge)) continue;
        apply_zero_test(rules, transcript, step);
        if (poly_last_pick(algebra, ideal.passes)) kinds[i] = CHECK_CHARGED;
        most = rat_sub(algebra->arena, most, ideal.charge);
    }
}

static const char *const TOO_LIKELY =
    "its bound on the chance that this test passes by luck is too high";

static Obstacle obstacle_at(const Rules *rules, const Transcript *transcript, size_t number,
                            Rat most) {
    const Equation *equation = &transcript->equations.items[number];
    const Variable *test = random_test(rules->algebra, equation);
    const Ring *ring = test->operands.items[0].ring;
    if (rat_is_zero(most))
        return (Obstacle){equation->span,
                          "this test depends on a coin. If it may pass by luck, the "
                          "claim needs 'within'"};
    Ideal ideal;
    best_step(rules, transcript, kinds_of(rules, transcript), number, RAT_ONE, &ideal);
    if (rat_sign(ideal.charge) > 0) return (Obstacle){equation->span, TOO_LIKELY, true};
    if (ring->kind != RING_INTEGERS && !ring_is_field(ring))
        return (Obstacle){equation->span,
                          string_format(rules->algebra->halt->arena,
                                        "it bounds the chance that such a test passes by luck only "
                                        "in GF(2**k), or modulo a prime of up to %d bits",
                                        LIMIT_FIELD_BITS)};
    return (Obstacle){equation->span,
                      test->last_pick
                          ? "it found no coin in this test that stays hidden until her last pick"
                          : "it found no bound on the chance that this test passes by luck"};
}

Obstacle stubborn_check(const Rules *rules, const Transcript *transcript, Poly value, Rat most) {
    Algebra *algebra = rules->algebra;
    for (size_t i = 0; i < transcript->charges.count; i++)
        if (transcript->charges.items[i].is_cut_short)
            return (Obstacle){
                transcript->equations.items[transcript->charges.items[i].equation].span, TOO_LIKELY,
                true};
    const Transcript *current = transcript_copy(rules, transcript);
    coins_under(algebra, value);
    for (size_t i = 0; i < current->equations.count; i++) {
        const Variable *test = random_test(algebra, &current->equations.items[i]);
        if (test && test->visited_at == algebra->visit) return obstacle_at(rules, current, i, most);
    }
    return (Obstacle){.reason = NULL};
}

void add_lucks(Arena *arena, Lucks *lucks, const Transcript *transcript) {
    for (size_t i = 0; i < transcript->charges.count; i++) {
        const Charge *charge = &transcript->charges.items[i];
        const Equation *equation = &transcript->equations.items[charge->equation];
        PUSH(arena, *lucks,
             (Luck){equation->span, user_place(equation->span, equation->call),
                    rat_keep(arena, charge->amount)});
    }
}

void mark_as_averaged(Lucks lucks) {
    for (size_t i = 0; i < lucks.count; i++) lucks.items[i].is_averaged = true;
}
