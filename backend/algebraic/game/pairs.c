// Bets that a simulator can win from only one of two initial states, and she from both. Either she
// tells them apart by what she sees, though the specification shows the same from both. Or she has
// an ending for each, and no picks that a simulator makes in time lead to both.
#include "backend/algebraic/game/bets.h"

enum { MOST_SECRETS_VARIED = 16, MOST_CLAUSES = 3 };

static Restriction *restriction_to(const Target *target, Point point) {
    Algebra *algebra = target->algebra;
    Restriction *restriction = restriction_new(target->rules, algebra->arena);
    for (size_t i = 0; i < target->globals.count; i++) {
        const Variable *input =
            poly_as_variable(algebra, input_value(target->inputs, target->globals.items[i]));
        if (input && input->kind == VARIABLE_INPUT)
            restrict_to_constant(restriction, input, point.values[input->id]);
    }
    return restriction;
}

static void compare_views(const Bets *bets, Pair *pair) {
    Algebra *algebra = bets->target->algebra;
    const Transcript *spec = bets->spec;
    while (pair->alike < spec->view.count &&
           PROVIDED("the specification shows the same from both states",
                    poly_equal(restricted(pair->restrictions[0], spec->view.items[pair->alike]),
                               restricted(pair->restrictions[1], spec->view.items[pair->alike]))))
        pair->alike++;
    for (size_t i = 0; pair->alike < spec->seen.count && i < spec->picks.count; i++) {
        const Variable *pick = spec->picks.items[i].coin;
        if (!PROVIDED("the pick is made before the states are told apart",
                      pick->last_pick <= spec->seen.items[pair->alike].time))
            restrict_to(pair->restrictions[1], pick,
                        poly_variable(algebra, algebra->integers,
                                      pick_new(algebra, OWNER_SPEC, pick->cell)));
    }
    algebra_tidy(algebra);
}

static void add_pair(Bets *bets, Point base, const Variable *secret, Int other) {
    const Target *target = bets->target;
    Algebra *algebra = target->algebra;
    Pair pair = {.alike = 0};
    for (size_t k = 0; k < 2; k++) {
        const Point point = point_copy(algebra, base);
        point.values[secret->id] =
            domain_value(algebra->arena, secret->cell->domain, k ? other : INT_ONE);
        Opening opening;
        if (!opening_at(target, point, &opening)) return;
        pair.states[k] = opening.state;
        pair.restrictions[k] = restriction_to(target, point);
    }
    compare_views(bets, &pair);
    PUSH(algebra->arena, bets->pairs, pair);
}

// The secret is 1 in the first, and 0, -1 or 2 in the second.
void add_pairs(Bets *bets, Point base) {
    Algebra *algebra = bets->target->algebra;
    for (size_t id = 0, varied = 0; id < base.count && varied < MOST_SECRETS_VARIED; id++) {
        const Variable *input = algebra->variables.items[id];
        if (input->kind != VARIABLE_INPUT || !input->is_secret) continue;
        const Int size = input->cell->domain->size,
                  others[] = {INT_ZERO, int_sub(algebra->arena, size, INT_ONE), int_of(2)};
        varied++;
        for (size_t i = 0; i < COUNT_OF(others) && !int_below(size, i + 2); i++)
            add_pair(bets, base, input, others[i]);
    }
}

// Returns false unless it is a constant from each state.
static bool values_from(const Pair *pair, Poly value, Rat values[2]) {
    for (size_t k = 0; k < 2; k++) {
        values[k] = RAT_ZERO;
        if (!poly_is_constant(restricted(pair->restrictions[k], value), &values[k].num))
            return false;
    }
    return true;
}

// The playbook must have the notes that the wagers read.
static Exploit *bet_on_pair(const Bets *bets, Playbook *playbook, const Pair *pair,
                            const Expr *const wagers[2]) {
    const Rat half = {INT_ONE, int_of(2)};
    Start starts[] = {{pair->states[0], half}, {pair->states[1], half}};
    Ruse ruse = {playbook_program(playbook), {wagers[0], wagers[1]}, {starts, 2, 2}};
    for (size_t k = 0; k < 2; k++)
        ruse.wins[k] = chance_from(bets, pair->states[k], ruse.program, wagers[k]).low;
    return record_attack(bets, ruse, half, (Trial){pair->states[0], FILL_RANDOM, SEED_OF_A_HUNT});
}

static bool bet_on_statistic(const Bets *bets, Playbook *playbook, const Pair *pair,
                             Statistic statistic) {
    const Target *target = bets->target;
    Rat values[2];
    if (!PROVIDED("all its view is the same", pair->alike == bets->spec->view.count) ||
        !values_from(pair, statistic.value, values) || rat_equal(values[0], values[1]))
        return false;
    const Expr *sum = playbook_expr(playbook, statistic.mix);
    if (!sum) return false;
    Exploit *exploit =
        bet_on_pair(bets, playbook, pair,
                    (const Expr *[]){comparison_with(target->arena, sum, values[0], true),
                                     comparison_with(target->arena, sum, values[0], false)});
    Arena *results = target->algebra->halt->arena;
    if (exploit)
        exploit->tell =
            string_format(results, "it was the first just if %s = %s",
                          playbook_text(playbook, statistic.mix), rat_string(results, values[0]));
    return true;
}

// The kept cells whose final values have no coins, with those that her lies have changed first.
static SizeVector cells_to_bet_on(const Bets *bets, PolyVector finals) {
    const Target *target = bets->target;
    const Frame *frame = target->inputs->frame;
    SizeVector cells = {0};
    for (int has_changed = 1; has_changed >= 0; has_changed--)
        for (size_t i = 0; i < finals.count && cells.count < MOST_CLAUSES; i++)
            if (frame->kept.items[i].assigned &&
                !is_cheats_own(frame->observer, frame->kept.items[i].cell) &&
                !poly_has(target->algebra, finals.items[i], WITH_COINS) &&
                poly_equal(finals.items[i], bets->honest_finals.items[i]) != has_changed)
                PUSH(target->algebra->arena, cells, i);
    return cells;
}

// Run from both states on the same coins, a simulator picks alike until it can tell them apart.
static bool bet_on_endings(const Bets *bets, Playbook *playbook, const Pair *pair,
                           PolyVector finals, SizeVector cells) {
    const Target *target = bets->target;
    Algebra *algebra = target->algebra;
    Clauses endings[2] = {{0}, {0}};
    PolyVector both = {0};
    for (size_t i = 0; i < cells.count; i++) {
        const Cell *cell = target->inputs->frame->kept.items[cells.items[i]].cell;
        Rat values[2];
        if (!values_from(pair, finals.items[cells.items[i]], values)) return false;
        for (size_t k = 0; k < 2; k++) {
            PUSH(algebra->scratch, endings[k], (Clause){{cell, values[k]}, true});
            const Poly ideal =
                restricted(pair->restrictions[k], bets->spec->finals.items[cells.items[i]]);
            PUSH(algebra->scratch, both,
                 poly_operate_on(target->rules, EXPR_EQUAL, ideal,
                                 poly_of_value(target->rules, values[k])));
        }
    }
    if (!PROVIDED("no picks lead to both endings",
                  poly_vanishes_by_tests(target->rules,
                                         poly_conjoin(target->rules, both.items, both.count))))
        return false;
    Halt *halt = algebra->halt;
    const char *tell = string_format(
        halt->arena, "the run ends with %s from the first, and with %s from the second",
        clauses_text(halt, endings[0]), clauses_text(halt, endings[1]));
    Exploit *exploit = bet_on_pair(bets, playbook, pair,
                                   (const Expr *[]){clauses_expr(target->arena, endings[0]),
                                                    clauses_expr(target->arena, endings[1])});
    if (exploit) exploit->tell = tell;
    return true;
}

static PolyVector finals_under(const Target *target, Playbook *playbook) {
    PolyVector finals = {0};
    for (size_t i = 0; i < target->transcript->finals.count; i++)
        PUSH(target->algebra->arena, finals,
             poly_keep(target->algebra,
                       playbook_value(playbook, target->transcript->finals.items[i])));
    return finals;
}

void bet_on_pairs(Bets *bets, Playbook *playbook) {
    Algebra *algebra = bets->target->algebra;
    if (!bets->pairs.count) return;
    const PolyVector finals = finals_under(bets->target, playbook);
    if (!bets->honest_finals.count) bets->honest_finals = finals;
    const SizeVector cells = cells_to_bet_on(bets, finals);
    bool is_found = false;
    if (cells.count && first_untimely_sight(algebra, bets->spec) == SIZE_MAX)
        for (size_t p = 0; p < bets->pairs.count && !is_found; p++, algebra_tidy(algebra))
            is_found = bet_on_endings(bets, playbook, &bets->pairs.items[p], finals, cells);
    const Statistics statistics = is_enough(bets) ? (Statistics){0} : playbook_statistics(playbook);
    for (size_t i = 0; i < statistics.count; i++, algebra_tidy(algebra))
        for (size_t p = 0; p < bets->pairs.count; p++)
            if (bet_on_statistic(bets, playbook, &bets->pairs.items[p], statistics.items[i]))
                return;
}
