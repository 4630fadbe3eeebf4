// The search for a counterexample. Polynomials that differ may be one function, so a failure needs
// a point at which they differ.
//
// For a leak it takes a residue that has no unseen coin, or is linear in the one that it has. It
// changes one secret under it, and then mends whatever the safer program shows by solving for other
// secrets, where that is linear.
#include "backend/algebraic/explain/explain.h"

enum {
    SEED = 2012,
    MOST_RESIDUES = 8,
    MOST_SECRETS = 12,
    MOST_MENDERS = 24,
    RANDOM_POINTS = 8,
    PATIENCE = 150000,
    PATIENCE_PER_VARIABLE = 150
};

static const Fill fills[][2] = {{FILL_LOW, FILL_LOW},      {FILL_LOW, FILL_ONE},
                                {FILL_ONE, FILL_LOW},      {FILL_LOW, FILL_RANDOM},
                                {FILL_ONE, FILL_RANDOM},   {FILL_HIGH, FILL_RANDOM},
                                {FILL_RANDOM, FILL_RANDOM}};

// As variables_under, but they outlast a tidying.
static VariableVector lasting_variables(Algebra *algebra, Poly poly) {
    VariableVector found = variables_under(algebra, poly);
    found.items = arena_copy(algebra->arena, found.items, found.count, sizeof(Variable *));
    return found;
}

bool has_own_coins(Algebra *algebra, Poly poly) {
    const VariableVector found = coins_under(algebra, poly);
    for (size_t i = 0; i < found.count; i++)
        if (is_one_program(found.items[i]->owner)) return true;
    return false;
}

static Rat value_at(Algebra *algebra, Poly poly, Point point) {
    point_enter(algebra, point);
    return poly_value(algebra, poly);
}

static bool is_confirmed(const Comparison *comparison, Point point) {
    for (size_t k = 0; k < 2; k++)
        if (replay_at(replayer_new(comparison->inputs, comparison->sides[k].transcript), point) !=
            REPLAY_AGREES)
            return false;
    return true;
}

static Point nth_point(Comparison *comparison, size_t number, uint64_t *seed) {
    const Fill *fill = fills[number < COUNT_OF(fills) ? number : COUNT_OF(fills) - 1];
    const Point point = point_filled(comparison->algebra, fill[0], fill[1], seed);
    point_from_assumption(comparison->inputs, 0, point);
    return point;
}

static bool has_logarithms(Algebra *algebra, PolyVector values) {
    VariableVector under = {0};
    algebra->visit++;
    for (size_t i = 0; i < values.count; i++)
        gather_variables(algebra, values.items[i], false, &under);
    for (size_t i = 0; i < under.count; i++)
        if (is_atom(under.items[i], EXPR_LOGARITHM)) return true;
    return false;
}

// Only a run with the very coins of its example can be played, and none at a given prior. Each
// value that the example rests on must be known.
static bool can_be_refuted(const Comparison *comparison) {
    Algebra *algebra = comparison->algebra;
    for (size_t k = 0; k < 2; k++) {
        const Transcript *transcript = comparison->sides[k].transcript;
        if (transcript->has_odd_draws ||
            (algebra->has_hard_logarithms && (has_logarithms(algebra, transcript->view) ||
                                              has_logarithms(algebra, transcript->finals))))
            return false;
    }
    return !comparison->question->frame->given && comparison->question->frame->every_prior;
}

// The program that ends at the point as the other never does; or OWNER_NONE.
static Owner lone_ender(const Comparison *comparison, size_t kept) {
    Algebra *algebra = comparison->algebra;
    const Poly finals[] = {comparison->sides[0].transcript->finals.items[kept],
                           comparison->sides[1].transcript->finals.items[kept]};
    const Rat values[] = {poly_value(algebra, finals[0]), poly_value(algebra, finals[1])};
    if (rat_equal(values[0], values[1])) return OWNER_NONE;
    if (!may_end_as(algebra, finals[1], values[0])) return OWNER_SPEC;
    return may_end_as(algebra, finals[0], values[1]) ? OWNER_NONE : OWNER_IMPL;
}

// An item that a shuffle has lost may be missed at any place, so all those are tried.
const Counterexample *find_difference(Comparison *comparison) {
    if (!can_be_refuted(comparison)) return NULL;
    Algebra *algebra = comparison->algebra;
    const PolyVector finals = comparison->sides[0].transcript->finals;
    const size_t end = has_shared_order(algebra, finals.items[comparison->differing])
                           ? finals.count
                           : comparison->differing + 1;
    uint64_t seed = SEED;
    for (size_t tried = 0; tried < COUNT_OF(fills) + RANDOM_POINTS; tried++) {
        const Point point = nth_point(comparison, tried, &seed);
        point_enter(algebra, point);
        for (size_t kept = comparison->differing; kept < end; kept++) {
            const Owner likelier = lone_ender(comparison, kept);
            if (likelier == OWNER_NONE) continue;
            if (!is_confirmed(comparison, point)) break;
            comparison->differing = kept;
            return tell_impossible_end(comparison, point, likelier);
        }
        algebra_tidy(algebra);
    }
    return NULL;
}

typedef struct {
    Comparison *comparison;
    Algebra *algebra;
    const Side *leakier;
    PolyVector shown; // by the safer program: these must be alike at both points
    bool *is_frozen;  // by variable: it is in something random that the safer program shows
    bool has_shared_orders;
    uint64_t seed;
    uint64_t deadline; // in ticks: what algebra leaves over may be easy for another engine
} LeakSearch;

static bool may_change(const LeakSearch *search, const Variable *variable) {
    if (search->is_frozen[variable->id]) return false;
    if (is_shared_order(variable)) return true;
    return variable->kind == VARIABLE_INPUT
               ? variable->is_secret
               : variable->owner == OWNER_BOTH &&
                     !observer_sees(search->comparison->question->frame->observer, variable->cell);
}

static void add_shown(LeakSearch *search, Poly poly) {
    Algebra *algebra = search->algebra;
    if (!has_own_coins(algebra, poly)) {
        if (poly.count) PUSH(algebra->arena, search->shown, poly);
        return;
    }
    const VariableVector found = variables_under(algebra, poly);
    for (size_t i = 0; i < found.count; i++) search->is_frozen[found.items[i]->id] = true;
}

// Sets the variable so that the polynomial comes to `wanted`, if it is linear in it.
static bool solve_for(Algebra *algebra, Poly poly, Rat wanted, const Variable *variable,
                      Point point) {
    Arena *arena = algebra->arena;
    const Ring *ring = poly.ring;
    const Rat before = point.values[variable->id];
    point.values[variable->id] = RAT_ZERO;
    const Rat at_zero = value_at(algebra, poly, point);
    point.values[variable->id] = RAT_ONE;
    const Int minus = ring_negate(arena, ring, at_zero.num),
              slope = ring_add(arena, ring, value_at(algebra, poly, point).num, minus);
    Int solution = INT_ZERO;
    if (rat_is_integer(wanted) &&
        ring_divide(arena, ring, ring_add(arena, ring, wanted.num, minus), slope, &solution) &&
        is_value_of(algebra, variable, rat_of_int(solution))) {
        point.values[variable->id] = rat_of_int(int_keep(arena, solution));
        if (rat_equal(value_at(algebra, poly, point), wanted)) return true;
    }
    point.values[variable->id] = before;
    return false;
}

static bool mend(LeakSearch *search, Poly poly, Rat wanted, const Point points[2]) {
    const VariableVector found = variables_under(search->algebra, poly);
    for (size_t i = 0, tried = 0; i < found.count && tried < MOST_MENDERS; i++) {
        const Variable *variable = found.items[i];
        if (!may_change(search, variable) ||
            !rat_equal(points[0].values[variable->id], points[1].values[variable->id]))
            continue;
        tried++;
        if (solve_for(search->algebra, poly, wanted, variable, points[1])) return true;
    }
    return false;
}

static bool looks_alike(LeakSearch *search, const Point points[2]) {
    Algebra *algebra = search->algebra;
    Rat *wanted = rat_zeros(algebra->scratch, search->shown.count);
    point_enter(algebra, points[0]);
    for (size_t i = 0; i < search->shown.count; i++)
        wanted[i] = poly_value(algebra, search->shown.items[i]);
    for (int mends = 1; mends >= 0; mends--) {
        point_enter(algebra, points[1]);
        for (size_t i = 0; i < search->shown.count; i++)
            if (!rat_equal(poly_value(algebra, search->shown.items[i]), wanted[i]) &&
                !(mends && mend(search, search->shown.items[i], wanted[i], points)))
                return false;
    }
    for (size_t id = 0; id < points[0].count; id++)
        if (!rat_equal(points[0].values[id], points[1].values[id]) &&
            !may_change(search, algebra->variables.items[id]))
            return false;
    return true;
}

// The chance, over the hidden coin, that the residue is `wanted`; false if it is not plain. Where
// there is a way, the point gets that value of the coin.
static bool chance_at(Algebra *algebra, const Leak *leak, Rat wanted, Point point, Rat *chance) {
    const Poly value = leak->residue->value;
    const Variable *coin = leak->hidden;
    const Rat slope = coin ? value_at(algebra, poly_quotient(algebra, value, coin->monomial), point)
                           : RAT_ZERO,
              now = value_at(algebra, value, point);
    *chance = rat_of(rat_equal(now, wanted));
    if (rat_is_zero(slope)) return true;
    if (!rat_is_integer(now) || !rat_is_integer(wanted) || !rat_is_integer(slope)) return false;
    // A slope that is no unit gives each value that it reaches equally often, over a whole ring.
    const bool is_unit = ring_is_unit(algebra->scratch, value.ring, slope.num);
    if (!is_unit && (value.ring->kind != RING_MODULAR || !coin_fills(coin, value.ring)))
        return false;
    const Int ways = is_unit ? INT_ONE : int_gcd(algebra->arena, slope.num, coin->size);
    *chance = solve_for(algebra, value, wanted, coin, point)
                  ? rat_make(algebra->arena, ways, coin->size)
                  : RAT_ZERO;
    return true;
}

static const Counterexample *try_likelier(LeakSearch *search, Leak leak, Point likelier,
                                          Point other) {
    Algebra *algebra = search->algebra;
    const Point points[] = {point_copy(algebra, likelier), point_copy(algebra, other)};
    const Rat wanted = value_at(algebra, leak.residue->value, likelier);
    for (size_t k = 0; k < 2; k++)
        if (!chance_at(algebra, &leak, wanted, points[k], &leak.chances[k])) return NULL;
    if (rat_compare(leak.chances[0], leak.chances[1]) <= 0 ||
        !is_confirmed(search->comparison, points[0]) ||
        !is_confirmed(search->comparison, points[1]))
        return NULL;
    return tell_leak(search->comparison, search->leakier, &leak, points);
}

static const Counterexample *try_pair(LeakSearch *search, const Leak *suspect,
                                      const Point points[2]) {
    if (!looks_alike(search, points)) return NULL;
    for (size_t k = 0; k < 2 && search->has_shared_orders; k++) {
        point_enter(search->algebra, points[k]);
        if (!shared_orders_are_told(search->comparison)) return NULL;
    }
    const Counterexample *example = try_likelier(search, *suspect, points[0], points[1]);
    return example || !suspect->hidden ? example
                                       : try_likelier(search, *suspect, points[1], points[0]);
}

static const Fill changes[] = {FILL_LOW, FILL_ONE, FILL_HIGH, FILL_RANDOM};

// After those changes comes a value that makes the hidden coin's coefficient 0, or some equality
// under the residue true.
static bool change_secret(LeakSearch *search, const Leak *suspect, VariableVector under,
                          const Variable *secret, size_t change, Point point) {
    const Rat before = point.values[secret->id];
    if (change < COUNT_OF(changes))
        point.values[secret->id] =
            fill_value(search->algebra, secret, changes[change], &search->seed);
    const bool is_changed =
        change < COUNT_OF(changes) ||
        (suspect->hidden && solve_for(search->algebra,
                                      poly_quotient(search->algebra, suspect->residue->value,
                                                    suspect->hidden->monomial),
                                      RAT_ZERO, secret, point));
    for (size_t i = under.count, tried = 0; !is_changed && i-- > 0 && tried < MOST_MENDERS;) {
        const Variable *atom = under.items[i];
        if (atom->kind != VARIABLE_ATOM || atom->op != EXPR_EQUAL) continue;
        tried++;
        if (solve_for(search->algebra, atom->operands.items[0], RAT_ZERO, secret, point)) break;
    }
    return !rat_equal(before, point.values[secret->id]);
}

static const Counterexample *try_point(LeakSearch *search, const Leak *suspect, Point base) {
    Algebra *algebra = search->algebra;
    const VariableVector under = lasting_variables(algebra, suspect->residue->value);
    const Counterexample *example = NULL;
    Point points[] = {base, point_copy(algebra, base)};
    if (point_from_assumption(search->comparison->inputs, 1, points[1]))
        example = try_pair(search, suspect, points);
    for (size_t i = 0, tried = 0; !example && i < under.count && tried < MOST_SECRETS &&
                                  budget_work_done() < search->deadline;
         i++) {
        if (!may_change(search, under.items[i])) continue;
        tried++;
        for (size_t change = 0; !example && change <= COUNT_OF(changes); change++) {
            algebra_tidy(algebra);
            points[1] = point_copy(algebra, base);
            if (change_secret(search, suspect, under, under.items[i], change, points[1]))
                example = try_pair(search, suspect, points);
        }
    }
    return example;
}

// Whether the value is a multiple of the coin plus a rest, neither of which depends on it.
static bool is_linear_in(Algebra *algebra, Poly value, const Variable *coin) {
    const Poly slope = poly_quotient(algebra, value, coin->monomial),
               rest = poly_subtract(
                   algebra, value,
                   poly_expand(algebra, slope, poly_variable(algebra, value.ring, coin)));
    VariableVector found = coins_under(algebra, slope);
    gather_variables(algebra, rest, true, &found);
    return coin->visited_at != algebra->visit && variable_fits(coin, value.ring);
}

// Returns false unless the residue has no unseen coin, or just one in which it is linear.
static bool find_hidden_coin(Algebra *algebra, Side *side, Leak *leak) {
    const VariableVector coins = coins_under(algebra, leak->residue->value);
    for (size_t i = 0; i < coins.count; i++) {
        if (!is_one_program(coins.items[i]->owner) || knowledge_has(&side->tossed, coins.items[i]))
            continue;
        if (leak->hidden) return false;
        leak->hidden = coins.items[i];
    }
    return !leak->hidden || (leak->residue->sources.count == 1 &&
                             is_linear_in(algebra, leak->residue->value, leak->hidden));
}

// The residues that the safer program cannot account for, as far as algebra can tell. Those with no
// hidden coin come first, since they leak most plainly.
static Leaks find_suspects(const Comparison *comparison, Side *leakier, const Side *safer) {
    Algebra *algebra = comparison->algebra;
    Leaks suspects = {0};
    for (int hides = 0; hides < 2; hides++)
        for (size_t i = 0; i < leakier->residues.count && suspects.count < MOST_RESIDUES; i++) {
            Leak leak = {&leakier->residues.items[i]};
            Poly value = leak.residue->value;
            Derivation ignored;
            size_t stuck = 0;
            if (value.count && !leak.residue->coin && find_hidden_coin(algebra, leakier, &leak) &&
                (leak.hidden != NULL) == hides &&
                !derive(comparison, safer->transcript->view, (PolyVector){&value, 1, 1},
                        leakier->owner, &ignored, &stuck))
                PUSH(algebra->arena, suspects, leak);
        }
    return suspects;
}

const Counterexample *find_leak(Comparison *comparison, bool reversed) {
    if (!can_be_refuted(comparison)) return NULL;
    Algebra *algebra = comparison->algebra;
    const Side *safer = &comparison->sides[reversed];
    Side *leakier = &comparison->sides[!reversed];
    Leaks suspects = find_suspects(comparison, leakier, safer);
    add_order_suspects(comparison, leakier, &suspects);
    LeakSearch search = {comparison, algebra, leakier, .seed = SEED};
    for (size_t id = 0; id < algebra->variables.count; id++)
        search.has_shared_orders |= is_shared_order(algebra->variables.items[id]);
    search.is_frozen = NEW_ARRAY(algebra->arena, bool, algebra->variables.count);
    for (size_t i = 0; i < safer->transcript->view.count; i++)
        add_shown(&search, i < safer->residues.count ? safer->residues.items[i].value
                                                     : safer->transcript->view.items[i]);
    const Counterexample *example = NULL;
    const uint64_t patience = PATIENCE + PATIENCE_PER_VARIABLE * algebra->variables.count;
    for (size_t tried = 0; !example && tried < COUNT_OF(fills); tried++) {
        // The last point is the only one where a count can move both ways, so it is always tried.
        if (!tried || tried + 1 == COUNT_OF(fills)) search.deadline = budget_work_done() + patience;
        for (size_t i = 0; !example && i < suspects.count && budget_work_done() < search.deadline;
             i++)
            example =
                try_point(&search, &suspects.items[i], nth_point(comparison, tried, &search.seed));
    }
    return example;
}
