// Finds what the simulator picks in the specification. Its picks are unknowns, and the final values
// and sights of the two programs give equations for them: one for each monomial in what she does
// not know. Numbers are found first, in the run where nothing aborts, and then bits. What is left
// is honest.
#include "backend/algebraic/game/game.h"

enum { SEED = 2012 };

typedef struct {
    const Rules *rules;
    Algebra *algebra;
    const Frame *frame;
    const Transcript *spec;
    Restriction *solved;
} Solver;

static bool has_unknown(const Solver *solver, Poly poly) {
    return poly_last_pick(solver->algebra, poly) > solver->spec->start;
}

static bool is_hidden(const void *context, const Variable *variable) {
    (void)context;
    return variable->is_secret ||
           (variable->kind == VARIABLE_COIN && variable->owner != OWNER_IMPL);
}

static bool is_hidden_or_wide(const void *context, const Variable *variable) {
    return is_hidden(context, variable) || !variable->is_bit;
}

// A coefficient that is not 0, and has no unknown, may be made up for by what the specification
// shows her.
static bool solve_equation(const Solver *solver, Poly zero, VariableTest *is_main) {
    zero = poly_unname(solver->rules, restricted(solver->solved, zero));
    if (!has_unknown(solver, zero)) return false;
    const Collection terms = poly_collect(solver->algebra, zero, is_main, NULL);
    bool is_any = false, is_uneven = false;
    for (size_t i = 0; i < terms.count; i++)
        is_uneven |= !has_unknown(solver, terms.items[i].coefficient);
    if (is_uneven && restrict_by_root(solver->solved, zero, solver->spec->start)) return true;
    for (size_t i = terms.count; i-- > 0;)
        is_any |= restrict_by_root(solver->solved, terms.items[i].coefficient, solver->spec->start);
    return is_any;
}

static void solve_all(const Solver *solver, PolyVector equations, VariableTest *is_main) {
    for (bool progress = true; progress;) {
        progress = false;
        for (size_t i = 0; i < equations.count; i++) {
            progress |= solve_equation(solver, equations.items[i], is_main);
            algebra_tidy(solver->algebra);
        }
    }
}

static void add_equation(const Solver *solver, PolyVector *equations, size_t kept, Poly spec,
                         Poly impl) {
    const Rules *rules = solver->rules;
    Algebra *algebra = solver->algebra;
    spec = value_rewrite(rules, spec);
    impl = value_rewrite(rules, impl);
    if (!has_unknown(solver, spec)) return;
    const Ring *ring =
        ring_for_finals(algebra, solver->frame->kept.items[kept].cell->domain, spec, impl);
    PUSH(algebra->arena, *equations,
         poly_keep(algebra, poly_subtract(algebra, poly_convert(rules, spec, ring),
                                          poly_convert(rules, impl, ring))));
}

// A value, and what it comes to in two honest runs.
typedef struct {
    Poly value;
    Int prints[2], ratio;
    bool has_ratio, has_unknown;
} Fingerprint;

typedef VECTOR(Fingerprint) Fingerprints;

static void take_fingerprints(Algebra *algebra, Fingerprints values) {
    VariableVector under = {0};
    algebra->visit++;
    for (size_t i = 0; i < values.count; i++)
        gather_variables(algebra, values.items[i].value, false, &under);
    uint64_t seed = SEED;
    for (size_t run = 0; run < 2; run++) {
        valuation_begin(algebra);
        for (size_t i = 0; i < under.count; i++)
            if (under.items[i]->kind != VARIABLE_ATOM)
                variable_set(algebra, under.items[i],
                             fill_value(algebra, under.items[i],
                                        is_pick(under.items[i]) ? FILL_LOW : FILL_RANDOM, &seed));
        for (size_t i = 0; i < values.count; i++)
            values.items[i].prints[run] = poly_value(algebra, values.items[i].value).num;
    }
}

// The first value without an unknown that is a multiple of this one in both runs; or NULL.
static const Fingerprint *look_alike(Fingerprints values, const Fingerprint *own) {
    budget_tick(values.count);
    for (const Fingerprint *other = values.items; other < values.items + values.count; other++)
        if (other->has_ratio && !other->has_unknown && other->value.ring == own->value.ring &&
            int_equal(other->ratio, own->ratio))
            return other;
    return NULL;
}

// Each value that has an unknown is set equal to a multiple of one that looks like it.
static PolyVector match_up(const Solver *solver, Fingerprints values) {
    Algebra *algebra = solver->algebra;
    PolyVector equations = {0};
    if (!values.count) return equations;
    take_fingerprints(algebra, values);
    for (Fingerprint *own = values.items; own < values.items + values.count; own++) {
        own->has_unknown = has_unknown(solver, own->value);
        own->has_ratio = ring_divide(algebra->scratch, own->value.ring, own->prints[1],
                                     own->prints[0], &own->ratio);
    }
    for (const Fingerprint *own = values.items; own < values.items + values.count; own++) {
        const Fingerprint *other =
            own->has_unknown && own->has_ratio ? look_alike(values, own) : NULL;
        Int scale;
        if (!other ||
            !ring_divide(algebra->arena, own->value.ring, own->prints[0], other->prints[0], &scale))
            continue;
        const Poly like = poly_scale(algebra, int_keep(algebra->arena, scale), other->value);
        PUSH(algebra->arena, equations,
             poly_keep(algebra, poly_subtract(algebra, own->value, like)));
    }
    return equations;
}

static bool names_an_unknown(const Solver *solver, const Variable *name) {
    if (!is_atom(name, EXPR_ALIAS) || name->last_pick <= solver->spec->start) return false;
    FOR_TERMS(term, name->operands.items[0]) {
        const Variable *alone = monomial_variable(solver->algebra, term.monomial);
        if (alone && is_pick(alone) && alone->last_pick > solver->spec->start) return true;
    }
    return false;
}

// An input that goes into a long computation is deep inside names. The implementation will have a
// name for the same thing, which shows by its value when she is honest.
static PolyVector equations_of_names(const Solver *solver, PolyVector equations) {
    Algebra *algebra = solver->algebra;
    VariableVector under = {0};
    algebra->visit++;
    for (size_t i = 0; i < equations.count; i++)
        gather_variables(algebra, equations.items[i], false, &under);
    Fingerprints names = {0};
    for (size_t i = 0; i < under.count; i++)
        if (is_atom(under.items[i], EXPR_ALIAS) &&
            (under.items[i]->last_pick <= solver->spec->start ||
             names_an_unknown(solver, under.items[i])))
            PUSH(algebra->scratch, names, (Fingerprint){under.items[i]->operands.items[0]});
    return match_up(solver, names);
}

static Poly hidden_part(Algebra *algebra, Poly value) {
    const Collection terms = poly_collect(algebra, value, is_hidden, NULL);
    return terms.count && !terms.items[0].monomial
               ? poly_subtract(algebra, value, terms.items[0].coefficient)
               : value;
}

// A result that only she gets is no final value. Some message must give away just as much.
static PolyVector equations_of_sights(const Solver *solver, const Side sides[2], bool of_numbers) {
    Algebra *algebra = solver->algebra;
    Fingerprints sights = {0};
    for (size_t k = 0; k < 2 && (!k || sights.count); k++) {
        const PolyVector view = sides[k].transcript->view;
        for (size_t i = 0; i < sides[k].transcript->seen.count; i++) {
            if (!poly_is_secret(algebra, view.items[i])) continue;
            const Poly sight = of_numbers
                                   ? value_where(solver->rules, sides[k].unaborted, view.items[i])
                               : k ? poly_split(solver->rules, view.items[i])
                                   : view.items[i];
            const Poly part =
                hidden_part(algebra, poly_unname(solver->rules, restricted(solver->solved, sight)));
            if (k || has_unknown(solver, part)) PUSH(algebra->scratch, sights, (Fingerprint){part});
        }
    }
    return match_up(solver, sights);
}

static void be_honest(const Solver *solver, const Variable *pick) {
    if (!is_restricted(solver->solved, pick))
        restrict_to_constant(solver->solved, pick, pick->range.low);
}

static void find_numbers(const Solver *solver, const Side sides[2]) {
    PolyVector equations = {0};
    for (size_t i = 0; i < solver->frame->kept.count; i++)
        add_equation(
            solver, &equations, i,
            value_where(solver->rules, sides[0].unaborted, solver->spec->finals.items[i]),
            value_where(solver->rules, sides[1].unaborted, sides[1].transcript->finals.items[i]));
    solve_all(solver, equations_of_names(solver, equations), is_hidden);
    solve_all(solver, equations, is_hidden);
    const PolyVector sights = equations_of_sights(solver, sides, true);
    solve_all(solver, equations_of_names(solver, sights), is_hidden);
    solve_all(solver, sights, is_hidden);
    for (size_t i = 0; i < solver->spec->picks.count; i++)
        if (!solver->spec->picks.items[i].coin->is_bit)
            be_honest(solver, solver->spec->picks.items[i].coin);
}

// Splitting may take secrets and coins out. A flag that has none is best left as the program has
// it.
static Poly as_she_knows_it(const Solver *solver, Poly value) {
    const bool is_known = value.ring->is_bits && !poly_is_secret(solver->algebra, value) &&
                          !poly_has(solver->algebra, value, WITH_COINS);
    return is_known ? value : poly_split(solver->rules, value);
}

// Where any of several bits would abort, the last does: by then the simulator knows most.
static void find_bits(const Solver *solver, const Side sides[2]) {
    PolyVector equations = {0};
    for (int is_flag = 1; is_flag >= 0; is_flag--)
        for (size_t i = 0; i < solver->frame->kept.count; i++) {
            const Poly spec = solver->spec->finals.items[i];
            if (int_below(solver->frame->kept.items[i].cell->domain->size, 3) == is_flag &&
                has_unknown(solver, spec))
                add_equation(solver, &equations, i, spec,
                             as_she_knows_it(solver, sides[1].transcript->finals.items[i]));
        }
    const PolyVector sights = equations_of_sights(solver, sides, false);
    for (size_t i = 0; i < sights.count; i++)
        PUSH(solver->algebra->arena, equations, sights.items[i]);
    for (size_t i = 0; i < solver->spec->picks.count; i++) {
        const Variable *pick = solver->spec->picks.items[i].coin;
        if (is_restricted(solver->solved, pick)) continue;
        solve_all(solver, equations, is_hidden_or_wide);
        be_honest(solver, pick);
    }
}

const Poly *find_answers(const Comparison *comparison) {
    const Rules *rules = comparison->rules;
    Algebra *algebra = comparison->algebra;
    const Transcript *spec = comparison->sides[OWNER_SPEC].transcript;
    Poly *answers = NEW_ARRAY(algebra->arena, Poly, spec->picks.count);
    if (!spec->picks.count) return answers;
    Arena *arena = arena_new();
    const Solver solver = {rules, algebra, comparison->inputs->frame, spec,
                           restriction_new(rules, arena)};
    find_numbers(&solver, comparison->sides);
    find_bits(&solver, comparison->sides);
    for (size_t i = 0; i < spec->picks.count; i++) {
        const Variable *pick = spec->picks.items[i].coin;
        Poly answer = poly_unname(
            rules, restricted(solver.solved, poly_variable(algebra, algebra->integers, pick)));
        if (pick->is_bit && !answer.ring->is_bits)
            answer = poly_operate_on(rules, EXPR_EQUAL, answer, poly_of_integer(algebra, INT_ONE));
        answers[i] = poly_keep(algebra, answer);
        algebra_tidy(algebra);
    }
    arena_free(arena);
    return answers;
}
