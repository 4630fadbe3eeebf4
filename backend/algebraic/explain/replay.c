// Plays a program's IR once, notes what it shows, and compares that with the transcript.
//
// The transcript has the tosses and observations of every arm, and a run meets those of the arms
// that it takes. So each is looked for from the last one on, by its step and round. The run is
// compared only when it is over, because a coin that a substitution has made may depend on any that
// was tossed.
#include "backend/algebraic/explain/point.h"

struct Replayer {
    Player player;
    Algebra *algebra;
    Inputs *inputs;
    const Transcript *transcript;
    // Of the run at hand.
    Point point;
    Spots *spots; // NULL if the coins are those of the point
    Rat *shown;   // by observation; 0 where it was not reached
    bool *is_reached;
    size_t next_toss, next_seen;
    bool is_permitted, is_lost;
    Script script;
};

static Rat initial_at_point(Player *player, const Cell *cell) {
    Replayer *replayer = (Replayer *)player;
    const Rat value = poly_value(replayer->algebra, input_value(replayer->inputs, cell));
    Int position;
    if (domain_position(replayer->algebra->scratch, cell->domain, value, &position)) return value;
    replayer->is_permitted = false;
    return cell->domain->runs[0].low;
}

// NULL if the transcript has none.
static Variable *tossed_coin(Replayer *replayer, const Step *step, const Expr *expr) {
    while (replayer->next_toss < replayer->transcript->tosses.count) {
        const Toss toss = replayer->transcript->tosses.items[replayer->next_toss++];
        if (toss.step == step && toss.round == replayer->player.round && toss.expr == expr)
            return toss.coin;
    }
    return NULL;
}

static Int position_picked(const Replayer *replayer, const Variable *pick) {
    Int position = INT_ZERO;
    domain_position(replayer->algebra->scratch, pick->cell->domain,
                    replayer->point.values[pick->id], &position);
    return position;
}

static Int choose(Player *player, const Step *step, const Expr *expr, Int size,
                  const Outcome *outcomes) {
    Replayer *replayer = (Replayer *)player;
    Algebra *algebra = replayer->algebra;
    const bool is_tossed =
        !step->in_prior && step->kind != STEP_EVALUATE && (outcomes || !int_is_one(size));
    Variable *coin = is_tossed ? tossed_coin(replayer, step, expr) : NULL;
    if (coin && is_pick(coin)) return position_picked(replayer, coin);
    replayer->is_lost |= is_tossed && (!coin || !int_equal(coin->size, outcomes ? INT_ZERO : size));
    if (!replayer->spots) {
        if (!coin || replayer->is_lost) return INT_ZERO;
        const Cue cue = {step->stmt, int_sub(algebra->scratch, variable_value(algebra, coin).num,
                                             int_of(coin->is_unit))};
        PUSH(algebra->scratch, replayer->script, cue);
        return cue.coin;
    }
    const Int chosen =
        fill_position(algebra->arena, size, replayer->spots->fill, &replayer->spots->seed);
    if (coin)
        replayer->point.values[coin->id] =
            outcomes ? rat_keep(algebra->arena, outcomes[int_small(chosen)].value)
                     : rat_of_int(int_add(algebra->arena, chosen, int_of(coin->is_unit)));
    return chosen;
}

// To the polynomials, the state after the prior is the initial one.
static void note_input(void *context, const Cell *cell) {
    Replayer *replayer = context;
    if (cell_space(cell) == SPACE_GLOBAL)
        point_set_input(replayer->inputs, replayer->point, cell,
                        player_read(&replayer->player, cell));
}

static void watch(Player *player, const Step *step, const Rat *values) {
    Replayer *replayer = (Replayer *)player;
    if (step->in_prior && step->kind == STEP_DRAW && !step->is_initial && replayer->spots)
        stmt_visit_writes(step->stmt, note_input, replayer);
    if (step->in_prior || step->unseen) return;
    const Transcript *transcript = replayer->transcript;
    size_t missing = step_width(step);
    for (; replayer->next_seen < transcript->seen.count; replayer->next_seen++) {
        const Seen *seen = &transcript->seen.items[replayer->next_seen];
        const bool is_here = seen->step == step && seen->round == player->round;
        if (!is_here && !missing) break;
        if (!is_here) continue;
        replayer->shown[replayer->next_seen] =
            seen->cell ? player_read(player, seen->cell) : values[seen->position];
        replayer->is_reached[replayer->next_seen] = true;
        missing -= missing > 0;
    }
    replayer->is_lost |= missing > 0;
}

Replayer *replayer_new(Inputs *inputs, const Transcript *transcript) {
    Algebra *algebra = inputs->rules->algebra;
    Replayer *replayer = NEW(algebra->arena, Replayer);
    *replayer = (Replayer){{initial_at_point, choose, watch}, algebra, inputs, transcript};
    return replayer;
}

static bool run(Replayer *replayer, Point point, Spots *spots) {
    Algebra *algebra = replayer->algebra;
    const Frame *frame = replayer->inputs->frame;
    replayer->point = point;
    replayer->spots = spots;
    replayer->shown = rat_zeros(algebra->scratch, replayer->transcript->seen.count);
    replayer->is_reached = NEW_ARRAY(algebra->scratch, bool, replayer->transcript->seen.count);
    replayer->next_toss = replayer->next_seen = 0;
    replayer->is_permitted = true;
    replayer->is_lost = false;
    replayer->script = (Script){0};
    point_enter(algebra, point);
    for (size_t i = 0; i < frame->kept.count; i++)
        initial_at_point(&replayer->player, frame->kept.items[i].cell);
    if (!replayer->is_permitted) return false;
    const Plan *plan = &replayer->transcript->plan;
    const bool has_ended =
        spots ? spots_play(spots, algebra->scratch, algebra->halt, plan, &replayer->player)
              : play(algebra->scratch, algebra->halt, plan, &replayer->player);
    return has_ended && replayer->is_permitted;
}

static ReplayResult compare(const Replayer *replayer) {
    const Transcript *transcript = replayer->transcript;
    const Frame *frame = replayer->inputs->frame;
    bool agrees = !replayer->is_lost;
    for (size_t i = 0; agrees && i < transcript->seen.count; i++)
        agrees =
            (!replayer->is_reached[i] &&
             transcript->seen.items[i].position == OWN_VALUE) || // it may have been passed over
            rat_equal(replayer->shown[i], poly_value(replayer->algebra, transcript->view.items[i]));
    for (size_t i = 0; agrees && i < frame->kept.count; i++)
        agrees = rat_equal(player_read(&replayer->player, frame->kept.items[i].cell),
                           poly_value(replayer->algebra, transcript->finals.items[i]));
    return agrees ? REPLAY_AGREES : REPLAY_DIFFERS;
}

ReplayResult replay_at(Replayer *replayer, Point point) {
    assert(!replayer->inputs->frame->given && !replayer->transcript->has_odd_draws);
    return run(replayer, point, NULL) ? compare(replayer) : REPLAY_NO_RUN;
}

Script script_at(Arena *arena, Replayer *replayer, Point point) {
    replay_at(replayer, point);
    Script script = {0};
    for (size_t i = 0; i < replayer->script.count; i++)
        PUSH(
            arena, script,
            (Cue){replayer->script.items[i].stmt, int_keep(arena, replayer->script.items[i].coin)});
    return script;
}

// A scaled coin was defined as the new one times what is never 0.
static Rat fresh_value(Algebra *algebra, const Substitution *step) {
    if (!step->scales) return poly_value(algebra, step->value);
    const Poly definition = step->replaced->definition;
    const Rat scale =
        poly_value(algebra, poly_quotient(algebra, definition, step->fresh->monomial));
    Rat fresh = RAT_ZERO;
    ring_divide(algebra->scratch, definition.ring, variable_value(algebra, step->replaced).num,
                scale.num, &fresh.num);
    return fresh;
}

static void set_fresh_coin(Algebra *algebra, Point point, Variable *coin, Rat value) {
    point.values[coin->id] = rat_keep(algebra->arena, value);
    variable_set(algebra, coin, point.values[coin->id]);
}

// Each old coin was defined as the new one at some place.
static void set_renumbered_coins(Algebra *algebra, Point point, const Regrouping *step) {
    for (size_t i = 0; i < step->replaced.count; i++) {
        Variable *coin = step->replaced.items[i];
        const Rat place =
            poly_value(algebra, poly_as_variable(algebra, coin->definition)->operands.items[1]);
        set_fresh_coin(algebra, point, step->fresh.items[int_small(place.num)],
                       variable_value(algebra, coin));
    }
}

ReplayResult replay_from(Replayer *replayer, Point point, Spots *spots) {
    Algebra *algebra = replayer->algebra;
    const Transcript *transcript = replayer->transcript;
    for (size_t i = 0; i < transcript->tosses.count; i++) { // for those that the run does not reach
        const Variable *coin = transcript->tosses.items[i].coin;
        if (!is_pick(coin)) point.values[coin->id] = rat_of(coin->is_unit);
    }
    if (!run(replayer, point, spots)) return REPLAY_NO_RUN;
    point_enter(algebra, point);
    for (size_t i = 0; i < transcript->tosses.count; i++)
        variable_set(algebra, transcript->tosses.items[i].coin,
                     point.values[transcript->tosses.items[i].coin->id]);
    for (size_t i = 0; i < algebra->substitutions.count; i++) {
        const Substitution *step = &algebra->substitutions.items[i];
        if (step->replaced->owner != transcript->owner) continue;
        if (step->regrouping && step->regrouping->kind == REGROUP_RENUMBER)
            set_renumbered_coins(algebra, point, step->regrouping);
        else
            set_fresh_coin(algebra, point, step->fresh, fresh_value(algebra, step));
    }
    return compare(replayer);
}

Evaluator *replayer_state(Replayer *replayer) {
    return &replayer->player.evaluator;
}
