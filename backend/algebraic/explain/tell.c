// Turning points into a counterexample, with exact probabilities.
//
// The coins that are left are uniform and independent. So observations that depend on some tossed
// coins, and that give those coins away, have the probability of just those coins.
#include "backend/algebraic/explain/explain.h"

static State initial_state(Comparison *comparison) {
    Algebra *algebra = comparison->algebra;
    const Frame *frame = comparison->question->frame;
    State state = {0};
    for (size_t i = 0; i < frame->kept.count; i++) {
        const Cell *cell = frame->kept.items[i].cell;
        if (kept_initial(&frame->kept.items[i]))
            PUSH(algebra->scratch, state,
                 (Setting){cell, poly_value(algebra, input_value(comparison->inputs, cell))});
    }
    return state;
}

// The cells that shared coins stand for: all of them, or those that have just been visited.
static State shared_state(Comparison *comparison, const Side *side, bool all, Int *ways) {
    Algebra *algebra = comparison->algebra;
    const Frame *frame = comparison->question->frame;
    CellSet shared = {.arena = algebra->scratch};
    for (size_t id = 0; id < algebra->variables.count; id++) {
        const Variable *coin = algebra->variables.items[id];
        if (coin->owner != OWNER_BOTH || !coin->cell ||
            (!all && coin->visited_at != algebra->visit))
            continue;
        cell_set_add(&shared, coin->cell);
        *ways = int_mul(algebra->scratch, *ways, coin->size);
    }
    State state = {0};
    for (size_t i = 0; i < frame->kept.count; i++)
        if (cell_set_has(&shared, frame->kept.items[i].cell) || i == comparison->differing ||
            (all && has_shared_order(algebra, side->transcript->finals.items[i])))
            PUSH(algebra->scratch, state,
                 (Setting){frame->kept.items[i].cell,
                           poly_value(algebra, side->transcript->finals.items[i])});
    return state;
}

static void add_case(Comparison *comparison, Counterexample *example, State final) {
    Arena *arena = comparison->question->halt->arena;
    const size_t start = starts_add(arena, &example->starts, initial_state(comparison));
    PUSH(arena, example->cases,
         (Case){start, state_keep(arena, final), rat_of(!example->cases.count)});
}

const Counterexample *tell_impossible_end(Comparison *comparison, Point point, Owner likelier) {
    Algebra *algebra = comparison->algebra;
    Halt *halt = comparison->question->halt;
    Counterexample example = {STORY_FUNCTIONAL, ORIGIN_ALGEBRA, .cases_by_start = true};
    VariableVector coins = {0};
    algebra->visit++;
    for (size_t side = 0; side < 2; side++)
        gather_variables(algebra,
                         comparison->sides[side].transcript->finals.items[comparison->differing],
                         true, &coins);
    Int ways = ways_to_end(
        algebra, comparison->sides[likelier].transcript->finals.items[comparison->differing]);
    example.is_bound = !int_is_one(ways);
    point_enter(algebra, point);
    add_case(comparison, &example,
             shared_state(comparison, &comparison->sides[likelier], false, &ways));
    const Rat probability = {INT_ONE, int_keep(halt->arena, ways)};
    example.safer = likelier == OWNER_SPEC ? probability : RAT_ZERO;
    example.leakier = likelier == OWNER_SPEC ? RAT_ZERO : probability;
    example.script = script_at(
        halt->arena, replayer_new(comparison->inputs, comparison->sides[OWNER_IMPL].transcript),
        point);
    return counterexample_keep(halt, example);
}

// Marks the residue's sources, and those of every coin under a marked one. Returns false if such a
// coin, but for the hidden one, is unseen; otherwise `*ways` is how many values they have together.
static bool close_sources(Algebra *algebra, const Side *side, const Leak *leak, bool *needed,
                          Int *ways) {
    const Residue *residue = leak->residue;
    const Residue **tossed_as =
        NEW_ARRAY(algebra->scratch, const Residue *, algebra->variables.count);
    for (size_t i = 0; i < side->residues.count; i++)
        if (side->residues.items[i].coin)
            tossed_as[side->residues.items[i].coin->id] = &side->residues.items[i];
    VariableVector coins = {0};
    algebra->visit++;
    for (size_t next = 0; residue;) {
        for (size_t i = 0; i < residue->sources.count; i++) {
            needed[residue->sources.items[i]] = true;
            gather_variables(algebra, side->transcript->view.items[residue->sources.items[i]], true,
                             &coins);
        }
        while (next < coins.count &&
               (coins.items[next]->kind != VARIABLE_COIN ||
                coins.items[next]->owner == OWNER_BOTH || coins.items[next] == leak->hidden))
            next++;
        if (next == coins.count) break;
        *ways = int_mul(algebra->scratch, *ways, coins.items[next]->size);
        residue = tossed_as[coins.items[next++]->id];
    }
    return residue != NULL;
}

static Event event_for(Comparison *comparison, const Seen *seen, Poly value, Rat belief) {
    Step step = *seen->step;
    Stmt stmt = *step.stmt;
    const Cell *cell = seen->cell;
    const Rat shown = poly_value(comparison->algebra, value);
    step.seen = (CellVector){&cell, cell != NULL, 1};
    if (step.kind == STEP_OBSERVE) {
        stmt.values += seen->position;
        stmt.count = 1;
    }
    step.stmt = &stmt;
    return describe_event(comparison->question->halt, &step, &shown, belief);
}

static bool has_tossed_coins(Algebra *algebra, const Leak *leak) {
    const VariableVector coins = coins_under(algebra, leak->residue->value);
    for (size_t i = 0; i < coins.count; i++)
        if (is_one_program(coins.items[i]->owner) && coins.items[i] != leak->hidden) return true;
    return false;
}

// The chances are right only if one observation alone depends on the hidden coin.
static bool hides_well(Algebra *algebra, const Side *side, const Leak *leak, const bool *needed) {
    size_t showing = 0;
    for (size_t i = 0; leak->hidden && i < side->residues.count; i++) {
        if (!needed[i]) continue;
        coins_under(algebra, side->transcript->view.items[i]);
        showing += leak->hidden->visited_at == algebra->visit;
    }
    return showing <= 1;
}

// She guesses the first run if she sees the events, or just the residue's value if it has no tossed
// coins. Unless that is always right, she may do better.
static void set_odds(Algebra *algebra, Counterexample *example, const Leak *leak, Int ways) {
    Arena *arena = algebra->halt->arena, *scratch = algebra->scratch;
    const Rat half = {INT_ONE, int_of(2)};
    for (size_t k = 0; k < 2; k++)
        example->likelihoods[k] =
            rat_keep(arena, rat_div(scratch, leak->chances[k], rat_of_int(ways)));
    const Rat *seen = has_tossed_coins(algebra, leak) ? example->likelihoods : leak->chances;
    example->safer = example->allowed_belief = half;
    example->leakier = rat_keep(
        arena, rat_add(scratch, half, rat_mul(scratch, half, rat_sub(scratch, seen[0], seen[1]))));
    example->is_bound = !rat_is_one(example->leakier);
    set_pair_prizes(arena, example, RAT_ONE, RAT_ONE);
}

const Counterexample *tell_leak(Comparison *comparison, const Side *side, const Leak *leak,
                                const Point points[2]) {
    Algebra *algebra = comparison->algebra;
    Arena *arena = comparison->question->halt->arena;
    bool *needed = NEW_ARRAY(algebra->scratch, bool, side->residues.count);
    Int ways = INT_ONE, ignored = INT_ONE;
    point_enter(algebra, points[0]);
    if (leak->is_of_orders)
        ways = mark_order_sources(algebra, side, leak->residue, needed);
    else if (!close_sources(algebra, side, leak, needed, &ways) ||
             !hides_well(algebra, side, leak, needed))
        return NULL;
    size_t culprit = side->residues.count - 1;
    while (leak->is_of_orders ? !needed[culprit] : &side->residues.items[culprit] != leak->residue)
        culprit--;
    Counterexample example = {STORY_PAIR, ORIGIN_ALGEBRA, side->owner == OWNER_SPEC,
                              .cases_by_start = true};
    set_odds(algebra, &example, leak, ways);
    const Rat belief =
        rat_keep(arena, rat_div(algebra->scratch, leak->chances[0],
                                rat_add(algebra->scratch, leak->chances[0], leak->chances[1])));
    for (size_t k = 0; k < 2; k++) {
        point_enter(algebra, points[k]);
        add_case(comparison, &example, shared_state(comparison, side, true, &ignored));
    }
    example.cases.items[0].belief = belief;
    example.cases.items[1].belief = rat_keep(arena, rat_sub(algebra->scratch, RAT_ONE, belief));
    point_enter(algebra, points[0]);
    for (size_t i = 0; i < side->residues.count; i++) {
        const bool is_culprit = i == culprit;
        if (is_culprit) example.culprit = example.events.count;
        if (needed[i])
            PUSH(arena, example.events,
                 event_for(comparison, &side->transcript->seen.items[i],
                           side->transcript->view.items[i], is_culprit ? belief : example.safer));
    }
    return counterexample_keep(comparison->question->halt, example);
}
