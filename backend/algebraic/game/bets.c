// What a strategy gains over every simulator. There are two kinds of bet. She bets on an ending
// that the specification seldom has, whatever is picked there. Or she tells two initial states
// apart, from which the specification shows a simulator just the same.
#include "backend/algebraic/game/hunt.h"

enum { SEED = 2012, MOST_SECRETS_VARIED = 16 };

// The cell ends with this value, or with any other.
typedef struct {
    Setting setting;
    bool is_equal;
} Clause;

typedef VECTOR(Clause) Clauses;

typedef struct {
    Opening opening;
    Clauses honest; // what every run seems to end with if she is honest
    bool has_honest;
} Outset;

typedef struct {
    Opening openings[2];
    bool is_compared;
    size_t alike; // see alike_in_view
} Pair;

struct Bets {
    const Target *target;
    const Transcript *spec;
    const Program *spec_program;
    Thresholds thresholds;
    Estimate *distance;
    VECTOR(Outset) starts;
    VECTOR(Pair) pairs;
};

static bool is_enough(const Bets *bets) {
    return bounds_suffice(bets->thresholds, bets->distance->low, bets->distance->high);
}

static Estimate chance_from(const Bets *bets, State start, const Program *program,
                            const Expr *bet) {
    Arena *arena = arena_new();
    Block settings = {0};
    for (const Setting *at = start.items; at && at < start.items + start.count; at++)
        PUSH(arena, settings,
             assignment_of(arena, at->cell,
                           expr_constant(arena, (Span){0}, at->cell->domain->sort, at->value)));
    const Estimate chance =
        bound_payoff(bets->target->attempt, NULL, program_after(arena, settings, program), bet,
                     (Interval){RAT_ZERO, RAT_ONE, true});
    arena_free(arena);
    return chance;
}

static const Expr *comparison(Arena *arena, const Expr *expr, Rat value, bool is_equal) {
    return expr_new(
        arena, is_equal ? EXPR_EQUAL : EXPR_UNEQUAL, (Span){0},
        OPERANDS(expr, expr_constant(arena, (Span){0}, expr->sort, rat_keep(arena, value))));
}

static const Expr *conjunction(Arena *arena, Clauses clauses) {
    ExprVector parts = {0};
    for (const Clause *at = clauses.items; at && at < clauses.items + clauses.count; at++)
        PUSH(arena, parts,
             comparison(arena, expr_cell(arena, (Span){0}, at->setting.cell), at->setting.value,
                        at->is_equal));
    if (parts.count < 2)
        return parts.count ? parts.items[0] : expr_constant(arena, (Span){0}, SORT_BOOL, RAT_ONE);
    return expr_new(arena, EXPR_AND, (Span){0}, parts.items, parts.count);
}

static Rat ideal_chance(const Bets *bets, State start, Clauses clauses) {
    Arena *arena = arena_new();
    const Rat high = chance_from(bets, start, bets->spec_program, conjunction(arena, clauses)).high;
    arena_free(arena);
    return high;
}

// Drops what it can of the clauses from `first` to `end`, by halves.
static Clauses shortened(const Bets *bets, State start, Clauses clauses, Rat ideal, size_t first,
                         size_t end) {
    Clauses fewer = {0};
    for (size_t i = 0; i < clauses.count; i++)
        if (i < first || i >= end) PUSH(bets->target->algebra->arena, fewer, clauses.items[i]);
    if (fewer.count && rat_compare(ideal_chance(bets, start, fewer), ideal) <= 0) return fewer;
    if (end - first < 2) return clauses;
    const size_t middle = (first + end) / 2;
    return shortened(bets, start, shortened(bets, start, clauses, ideal, middle, end), ideal, first,
                     middle);
}

// Records the attack if it is the best so far, and returns it if it is to be told.
static Exploit *record(const Bets *bets, Ruse ruse, Rat ideal, Trial trial) {
    const Question *question = bets->target->attempt->question;
    Arena *results = question->halt->arena;
    const Rat real =
        ruse.starts.count == 1
            ? ruse.wins[0]
            : rat_div(results, rat_add(results, ruse.wins[0], ruse.wins[1]), rat_of(2));
    const Rat advantage = rat_sub(results, real, ideal);
    if (rat_compare(advantage, bets->distance->low) <= 0) return NULL;
    bets->distance->low = advantage;
    bets->distance->has_strategy = true;
    if (!question->wants_example) return NULL;
    Exploit *exploit = NEW(results, Exploit);
    ruse.starts = starts_keep(results, ruse.starts);
    *exploit = (Exploit){
        bets->spec_program != question->programs[0],
        .starts = ruse.starts.count > 1 ? ruse.starts : (Starts){0},
        .deeds = tell_trial(bets->target, ruse.program, trial),
        .is_impossible = rat_is_zero(ideal),
        .real = real,
        .ideal = ideal,
        .is_bound = true,
        .other = question->wants_strategy ? bets->spec_program : NULL,
        .ruse = question->wants_strategy ? arena_copy(results, &ruse, 1, sizeof ruse) : NULL};
    bets->distance->exploit = exploit;
    return exploit;
}

// Her own variables are no part of a state.
static State without_her_own(const Target *target, State state) {
    State others = {0};
    for (size_t i = 0; i < state.count; i++)
        if (!is_cheats_own(target->inputs->frame->observer, state.items[i].cell))
            PUSH(target->algebra->arena, others, state.items[i]);
    return others;
}

// The specification leaves her no abort, if she can force a flag from every state.
static void note_abort(const Bets *bets, Playbook *playbook, Clauses clauses, Exploit *exploit) {
    const Target *target = bets->target;
    const Setting forced = clauses.items[0].setting;
    if (clauses.count > 1 || !exploit->is_impossible || forced.cell->domain->sort != SORT_BOOL ||
        !rat_is_one(exploit->real))
        return;
    for (size_t i = 0; i < target->inputs->frame->kept.count; i++) {
        const Poly final = target->transcript->finals.items[i];
        if (target->inputs->frame->kept.items[i].cell == forced.cell &&
            !poly_is_constant(final, &(Int){0}) &&
            poly_is_constant(playbook_value(playbook, final), &(Int){0}))
            exploit->abort = forced;
    }
}

static const char *ending_text(const Halt *halt, Clauses clauses) {
    Text text = {.arena = halt->arena};
    for (const Clause *at = clauses.items; at < clauses.items + clauses.count; at++)
        text_join(&text, " and ",
                  string_format(halt->arena, "%s %s %s", at->setting.cell->name,
                                at->is_equal ? "=" : "!=",
                                setting_value(halt->arena, halt->module, at->setting)));
    return string_format(halt->arena, "the run ends with %s", text_string(&text));
}

static void bet_on_ending(const Bets *bets, Playbook *playbook, const Program *played, Trial trial,
                          const Evaluator *end, Clauses clauses) {
    const Target *target = bets->target;
    Arena *results = target->algebra->halt->arena;
    const Rat ideal = clauses.count ? ideal_chance(bets, trial.start, clauses) : RAT_ONE;
    if (rat_is_one(ideal)) return;
    clauses = shortened(bets, trial.start, clauses, ideal, 0, clauses.count);
    const Expr *bet = conjunction(target->arena, clauses);
    const Ruse ruse = {played,
                       bet,
                       {&(Start){trial.start, RAT_ONE}, 1, 1},
                       {chance_from(bets, trial.start, played, bet).low}};
    Exploit *exploit = record(bets, ruse, ideal, trial);
    if (!exploit) return;
    State final = {0};
    for (const Clause *at = clauses.items; at < clauses.items + clauses.count; at++)
        PUSH(target->algebra->arena, final,
             (Setting){at->setting.cell, evaluator_read(end, at->setting.cell)});
    PUSH(results, exploit->endings,
         (Ending){state_keep(results, without_her_own(target, trial.start)),
                  state_keep(results, final), RAT_ONE});
    if (!exploit->is_impossible) exploit->tell = ending_text(target->algebra->halt, clauses);
    note_abort(bets, playbook, clauses, exploit);
}

// The final values on which two runs agree.
static Clauses steady_values(const Target *target, const Evaluator *first,
                             const Evaluator *second) {
    const Frame *frame = target->inputs->frame;
    Clauses steady = {0};
    for (const Kept *kept = frame->kept.items; kept && kept < frame->kept.items + frame->kept.count;
         kept++) {
        const Rat value = evaluator_read(first, kept->cell);
        if (kept->assigned && !is_cheats_own(frame->observer, kept->cell) &&
            rat_equal(value, evaluator_read(second, kept->cell)))
            PUSH(target->algebra->arena, steady,
                 (Clause){{kept->cell, rat_keep(target->algebra->arena, value)}, true});
    }
    return steady;
}

// A value that her lie has made random is at least not the honest one.
static Clauses with_spoilt_values(const Target *target, Clauses steady, Clauses honest,
                                  const Evaluator *end) {
    CellSet cells = {.arena = target->algebra->scratch};
    for (size_t i = 0; i < steady.count; i++) cell_set_add(&cells, steady.items[i].setting.cell);
    for (const Clause *at = honest.items; at && at < honest.items + honest.count; at++)
        if (!cell_set_has(&cells, at->setting.cell) &&
            !rat_equal(evaluator_read(end, at->setting.cell), at->setting.value))
            PUSH(target->algebra->arena, steady, (Clause){at->setting, false});
    return steady;
}

// The run with the lowest coins is the one in which a guess of 0 is lucky.
static void bet_from(const Bets *bets, Playbook *playbook, const Program *played, const Plan *plan,
                     Outset *start) {
    const Target *target = bets->target;
    Arena *arena = arena_new();
    const State state = start->opening.state;
    const Trial trials[] = {
        {state, FILL_RANDOM, SEED}, {state, FILL_RANDOM, SEED + 1}, {state, FILL_LOW}};
    const Evaluator *ends[COUNT_OF(trials)];
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        ends[i] = run_trial(arena, target, plan, trials[i]);
        assert(ends[i]);
    }
    const Clauses steady = steady_values(target, ends[0], ends[1]);
    if (!start->has_honest) start->honest = steady;
    start->has_honest = true;
    bet_on_ending(bets, playbook, played, trials[0], ends[0],
                  with_spoilt_values(target, steady, start->honest, ends[0]));
    if (!is_enough(bets) && steady_values(target, ends[0], ends[2]).count < steady.count)
        bet_on_ending(bets, playbook, played, trials[2], ends[2],
                      steady_values(target, ends[2], ends[2]));
    arena_free(arena);
}

// The specification, from each state of the pair.
static void enter_pair(const Target *target, const Pair *pair, Restriction *states[2]) {
    Algebra *algebra = target->algebra;
    for (size_t k = 0; k < 2; k++) {
        const Point point = pair->openings[k].point;
        states[k] = restriction_new(target->rules, algebra->scratch);
        for (size_t id = 0; id < point.count; id++) {
            const Variable *input = algebra->variables.items[id];
            if (input->kind == VARIABLE_INPUT && !is_pick(input))
                restrict_to_constant(states[k], input, point.values[id]);
        }
    }
}

// How much of the specification's view is the same from both states, for any picks and coins.
static size_t alike_in_view(const Bets *bets, Pair *pair) {
    const PolyVector view = bets->spec->view;
    if (pair->is_compared) return pair->alike;
    Restriction *states[2];
    enter_pair(bets->target, pair, states);
    while (pair->alike < view.count && poly_equal(restricted(states[0], view.items[pair->alike]),
                                                  restricted(states[1], view.items[pair->alike])))
        pair->alike++;
    pair->is_compared = true;
    return pair->alike;
}

// Whether a simulator leaves her view, or else that kept cell, the same from both states.
static bool spec_is_alike(const Bets *bets, Pair *pair, size_t kept) {
    const Transcript *spec = bets->spec;
    const size_t alike = alike_in_view(bets, pair);
    if (kept == SIZE_MAX)
        return PROVIDED("the specification shows the same from both states",
                        alike == spec->view.count);
    Restriction *states[2];
    enter_pair(bets->target, pair, states);
    const Poly final = restricted(states[0], spec->finals.items[kept]);
    return PROVIDED("the specification ends alike from both states",
                    poly_equal(final, restricted(states[1], spec->finals.items[kept]))) &&
           PROVIDED("its picks are made before it tells them apart",
                    alike >= spec->seen.count || poly_last_pick(bets->target->algebra, final) <=
                                                     spec->seen.items[alike].time);
}

// The first pair that the value tells apart, and the specification does not; or NULL.
static const Pair *pair_for(const Bets *bets, Poly value, size_t kept, Rat *first) {
    Algebra *algebra = bets->target->algebra;
    for (Pair *pair = bets->pairs.items; pair && pair < bets->pairs.items + bets->pairs.count;
         pair++) {
        Rat values[2];
        for (size_t k = 0; k < 2; k++) {
            point_enter(algebra, pair->openings[k].point);
            values[k] = poly_value(algebra, value);
        }
        *first = values[0];
        if (!rat_equal(values[0], values[1]) && spec_is_alike(bets, pair, kept)) return pair;
    }
    return NULL;
}

static void bet_on_pair(const Bets *bets, Playbook *playbook, const Pair *pair, const Expr *expr,
                        const char *text, Rat first) {
    const Target *target = bets->target;
    const Halt *halt = target->algebra->halt;
    const Rat half = {INT_ONE, int_of(2)};
    Start starts[2];
    Ruse ruse = {
        playbook_program(playbook), comparison(target->arena, expr, first, true), {starts, 2, 2}};
    const char *tell = string_format(
        target->algebra->arena, "it was the first just if %s = %s", text,
        value_string(target->algebra->arena, &halt->module->symbols, expr->sort, first));
    for (size_t k = 0; k < 2; k++) {
        starts[k] = (Start){pair->openings[k].state, half};
        ruse.wins[k] = chance_from(bets, starts[k].state, ruse.program,
                                   comparison(target->arena, expr, first, !k))
                           .low;
    }
    Exploit *exploit = record(bets, ruse, half, (Trial){starts[0].state, FILL_RANDOM, SEED});
    if (exploit) exploit->tell = string_copy(halt->arena, tell);
}

static void bet_on_pairs(const Bets *bets, Playbook *playbook) {
    const Target *target = bets->target;
    Algebra *algebra = target->algebra;
    const Frame *frame = target->inputs->frame;
    Rat first;
    for (size_t i = 0; i < frame->kept.count && !is_enough(bets); i++, algebra_tidy(algebra)) {
        const Cell *cell = frame->kept.items[i].cell;
        const Poly final = playbook_value(playbook, target->transcript->finals.items[i]);
        const Pair *pair = poly_is_secret(algebra, final) && !poly_has(algebra, final, WITH_COINS)
                               ? pair_for(bets, final, i, &first)
                               : NULL;
        if (pair)
            bet_on_pair(bets, playbook, pair, expr_cell(target->arena, (Span){0}, cell),
                        string_format(algebra->arena, "the run ends with %s", cell->name), first);
    }
    const Statistics statistics = is_enough(bets) ? (Statistics){0} : playbook_statistics(playbook);
    for (size_t i = 0; i < statistics.count && !is_enough(bets); i++, algebra_tidy(algebra)) {
        const Statistic statistic = statistics.items[i];
        const Pair *pair = pair_for(bets, statistic.value, SIZE_MAX, &first);
        const Expr *expr = pair ? playbook_expr(playbook, statistic.mix) : NULL;
        if (!expr) continue;
        bet_on_pair(bets, playbook, pair, expr, playbook_text(playbook, statistic.mix), first);
        return;
    }
}

bool try_bets(Bets *bets, Playbook *playbook) {
    Arena *arena = arena_new();
    const Program *played = playbook_program(playbook);
    Frame blind = *bets->target->inputs->frame;
    blind.is_blind = true;
    const Plan plan = plan_program(arena, &blind, played);
    for (size_t i = 0; i < bets->starts.count && !is_enough(bets); i++)
        bet_from(bets, playbook, played, &plan, &bets->starts.items[i]);
    arena_free(arena);
    if (!is_enough(bets) && bets->pairs.count) bet_on_pairs(bets, playbook);
    return is_enough(bets);
}

// Two states differ in one secret: 0 and 1, 1 and -1, or 1 and 2.
static void add_pairs(Bets *bets, Point base) {
    const Target *target = bets->target;
    Algebra *algebra = target->algebra;
    for (size_t id = 0, varied = 0; id < base.count && varied < MOST_SECRETS_VARIED; id++) {
        const Variable *input = algebra->variables.items[id];
        if (input->kind != VARIABLE_INPUT || !input->is_secret) continue;
        const Domain *domain = input->cell->domain;
        const Int others[] = {INT_ZERO, int_sub(algebra->arena, domain->size, INT_ONE), int_of(2)};
        varied++;
        for (size_t i = 0; i < COUNT_OF(others) && !int_below(domain->size, i + 2); i++) {
            Pair pair = {.is_compared = false};
            bool is_permitted = true;
            for (size_t k = 0; k < 2; k++) {
                const Point point = {
                    arena_copy(algebra->arena, base.values, base.count, sizeof(Rat)), base.count};
                point.values[id] = domain_value(algebra->arena, domain, k ? others[i] : INT_ONE);
                is_permitted &= opening_at(target, point, &pair.openings[k]);
            }
            if (is_permitted) PUSH(algebra->arena, bets->pairs, pair);
        }
    }
}

Bets *bets_new(const Target *target, const Transcript *spec, const Program *spec_program,
               Thresholds thresholds, Estimate *distance) {
    static const Fill fills[] = {FILL_ONE, FILL_LOW, FILL_RANDOM};
    Algebra *algebra = target->algebra;
    Bets *bets = NEW(algebra->arena, Bets);
    *bets = (Bets){target, spec, spec_program, thresholds, distance};
    uint64_t seed = SEED;
    for (size_t i = 0; i < COUNT_OF(fills); i++) {
        const Point point = point_filled(algebra, fills[i], FILL_LOW, &seed);
        point_from_assumption(target->inputs, 0, point);
        Outset start = {.has_honest = false};
        if (opening_at(target, point, &start.opening)) PUSH(algebra->arena, bets->starts, start);
        add_pairs(bets, point);
    }
    return bets;
}
