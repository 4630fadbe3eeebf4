// What a strategy gains over every simulator. Here she bets on an ending that the specification
// seldom has from one initial state, whatever is picked there. Single runs suggest the ending.
#include "backend/algebraic/game/bets.h"

bool is_enough(const Bets *bets) {
    return bounds_suffice(bets->thresholds, bets->distance->low, bets->distance->high);
}

Estimate chance_from(const Bets *bets, State start, const Program *program, const Expr *bet) {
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

const Expr *comparison_with(Arena *arena, const Expr *expr, Rat value, bool is_equal) {
    return expr_new(
        arena, is_equal ? EXPR_EQUAL : EXPR_UNEQUAL, (Span){0},
        OPERANDS(expr, expr_constant(arena, (Span){0}, expr->sort, rat_keep(arena, value))));
}

const Expr *clauses_expr(Arena *arena, Clauses clauses) {
    ExprVector parts = {0};
    for (const Clause *at = clauses.items; at && at < clauses.items + clauses.count; at++)
        PUSH(arena, parts,
             comparison_with(arena, expr_cell(arena, (Span){0}, at->setting.cell),
                             at->setting.value, at->is_equal));
    if (parts.count < 2)
        return parts.count ? parts.items[0] : expr_constant(arena, (Span){0}, SORT_BOOL, RAT_ONE);
    return expr_new(arena, EXPR_AND, (Span){0}, parts.items, parts.count);
}

static Rat ideal_chance(const Bets *bets, State start, Clauses clauses) {
    Arena *arena = arena_new();
    const Rat high =
        chance_from(bets, start, bets->spec_program, clauses_expr(arena, clauses)).high;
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

Exploit *record_attack(const Bets *bets, Ruse ruse, Rat ideal, Trial trial) {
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
        .needs_luck = trial.fill == FILL_LOW,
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

const char *clauses_text(const Halt *halt, Clauses clauses) {
    Text text = {.arena = halt->arena};
    for (const Clause *at = clauses.items; at < clauses.items + clauses.count; at++)
        text_join(&text, " and ",
                  string_format(halt->arena, "%s %s %s", at->setting.cell->name,
                                at->is_equal ? "=" : "!=",
                                setting_value(halt->arena, halt->module, at->setting)));
    return text_string(&text);
}

static void bet_on_ending(const Bets *bets, Playbook *playbook, const Program *played, Trial trial,
                          const Evaluator *end, Clauses clauses) {
    const Target *target = bets->target;
    Arena *results = target->algebra->halt->arena;
    const Rat ideal = clauses.count ? ideal_chance(bets, trial.start, clauses) : RAT_ONE;
    if (rat_is_one(ideal)) return;
    clauses = shortened(bets, trial.start, clauses, ideal, 0, clauses.count);
    const Expr *bet = clauses_expr(target->arena, clauses);
    const Ruse ruse = {played,
                       {bet},
                       {&(Start){trial.start, RAT_ONE}, 1, 1},
                       {chance_from(bets, trial.start, played, bet).low}};
    Exploit *exploit = record_attack(bets, ruse, ideal, trial);
    if (!exploit) return;
    State final = {0};
    for (const Clause *at = clauses.items; at < clauses.items + clauses.count; at++)
        PUSH(target->algebra->arena, final,
             (Setting){at->setting.cell, evaluator_read(end, at->setting.cell)});
    PUSH(results, exploit->endings,
         (Ending){state_keep(results, without_her_own(target, trial.start)),
                  state_keep(results, final), RAT_ONE});
    if (!exploit->is_impossible)
        exploit->tell = string_format(results, "the run ends with %s",
                                      clauses_text(target->algebra->halt, clauses));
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
    const Trial trials[] = {{state, FILL_RANDOM, SEED_OF_A_HUNT},
                            {state, FILL_RANDOM, SEED_OF_A_HUNT + 1},
                            {state, FILL_LOW}};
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

bool try_bets(Bets *bets, Playbook *playbook) {
    Arena *arena = arena_new();
    const Program *played = playbook_program(playbook);
    Frame blind = *bets->target->inputs->frame;
    blind.is_blind = true;
    const Plan plan = plan_program(arena, &blind, played);
    for (size_t i = 0; i < bets->starts.count && !is_enough(bets); i++)
        bet_from(bets, playbook, played, &plan, &bets->starts.items[i]);
    arena_free(arena);
    if (!is_enough(bets)) bet_on_pairs(bets, playbook);
    return is_enough(bets);
}

Bets *bets_new(const Target *target, const Transcript *spec, const Program *spec_program,
               Thresholds thresholds, Estimate *distance) {
    static const Fill fills[] = {FILL_ONE, FILL_LOW, FILL_RANDOM};
    Algebra *algebra = target->algebra;
    Bets *bets = NEW(algebra->arena, Bets);
    *bets = (Bets){target, spec, spec_program, thresholds, distance};
    uint64_t seed = SEED_OF_A_HUNT;
    for (size_t i = 0; i < COUNT_OF(fills); i++) {
        const Point point = point_filled(algebra, fills[i], FILL_LOW, &seed);
        point_from_assumption(target->inputs, 0, point);
        Outset start = {.has_honest = false};
        if (opening_at(target, point, &start.opening)) PUSH(algebra->arena, bets->starts, start);
        add_pairs(bets, point);
    }
    return bets;
}
