// A second line of defence: plain arithmetic and single runs of the IR, held against the diagrams.
//
// A run gives a state and a sequence of observations, and so an assignment of the diagram's
// variables. Other coins may lead there too, so the diagram must give it at least the probability
// of this run's own. For a program without coins that is an equality. It cannot tell a pad from
// what only looks like one, since the coins have been summed out; so each operator is also tried as
// it is applied, while they are still there.
#include "backend/evaluate/concrete.h"
#include "backend/evaluate/spots.h"
#include "backend/symbolic/machine.h"
#include "sem/ir/operators.h"

// A loop that starts afresh is one round on diagrams. With the same coins it never ends.
enum { SPARE_ROUNDS = 32, ROUNDS_FOR_EACH = 4 };
enum { OPERATORS_TRIED_IN_FULL = 64 };

_Noreturn static void reject(const SymbolicRun *run) {
    halt_with(run->words->halt, HALT_REJECTED, (Span){0},
              "a run of the programs differs from their diagrams");
}

// Two are seeded, and the others are all 1 and all 0.
static const bool *fixed_assignment(SymbolicRun *run, size_t number) {
    while (run->spots[number].count < dd_variable_count(run->words->dd))
        PUSH(run->words->arena, run->spots[number],
             number < 2 ? hash_mix(number + 1, run->spots[number].count << 8) & 1 : number == 2);
    return run->spots[number].items;
}

void spot_check_operator(SymbolicRun *run, ExprKind kind, const Word operands[3], Word result) {
    if (!run->scratch) run->scratch = arena_new();
    arena_reset(run->scratch);
    WordContext *words = &(WordContext){run->words->dd, run->scratch};
    const bool is_ternary = operator_form(kind) == FORM_TERNARY;
    const size_t points = run->operators++ < OPERATORS_TRIED_IN_FULL ? COUNT_OF(run->spots) : 1;
    for (size_t number = 0; number < points; number++) {
        const bool *assignment = fixed_assignment(run, number);
        Rat values[3], expected;
        for (size_t i = 0; i < 2U + is_ternary; i++)
            values[i] = word_evaluate(words, operands[i], assignment);
        const FaultKind fault = is_ternary
                                    ? operate_ternary(words->arena, kind, values, &expected)
                                    : operate(words->arena, kind, values[0], values[1], &expected);
        if (!fault && !rat_equal(expected, word_evaluate(words, result, assignment))) reject(run);
    }
}

typedef struct {
    Player player;
    const SymbolicRun *run;
    Arena *arena; // of the run at hand
    Index index;  // of the observations, by step and round
    Spots spots;
    const Rat **shown; // by observation, as its words have them; NULL if it was not made
    Rat odds;          // one over the probability of the choices so far
    bool *assignment, *is_set;
} SpotCheck;

static Rat position_of(const SpotCheck *check, const Cell *cell) {
    return rat_of_int(check->player.evaluator.positions[cell->id]);
}

static Int choose(Player *player, const Step *step, const Expr *expr, Int size,
                  const Outcome *outcomes) {
    (void)step, (void)expr;
    SpotCheck *check = (SpotCheck *)player;
    const Int chosen = fill_position(check->arena, size, check->spots.fill, &check->spots.seed);
    check->odds = outcomes
                      ? rat_div(check->arena, check->odds, outcomes[int_small(chosen)].probability)
                      : rat_times(check->arena, check->odds, size);
    return chosen;
}

static Rat choose_initial(Player *player, const Cell *cell) {
    return domain_value(((SpotCheck *)player)->arena, cell->domain,
                        choose(player, NULL, NULL, cell->domain->size, NULL));
}

static uint64_t hash_of(const Step *step, RoundTag round) {
    return hash_mix(round, (uintptr_t)step);
}

static void watch(Player *player, const Step *step, const Rat *values) {
    SpotCheck *check = (SpotCheck *)player;
    IndexProbe probe = index_probe(&check->index, hash_of(step, player->round));
    for (size_t at = 0; index_next(&probe, &at);) {
        const Observation *observation = &check->run->observations.items[at];
        if (observation->step != step || observation->round != player->round) continue;
        Rat *shown = rat_zeros(check->arena, observation->count);
        for (size_t i = 0; i < observation->count; i++)
            shown[i] = step->seen.count ? position_of(check, step->seen.items[i]) : values[i];
        check->shown[at] = shown;
    }
}

// Sets the variables that the word is the first to depend on.
static bool give_value(const SpotCheck *check, Word word, Rat value) {
    const Diagrams *dd = check->run->words->dd;
    if (!word.width) return dd_complete(dd, word.table, value, check->assignment, check->is_set);
    const Int bits = int_mod(check->arena, value.num, int_power_of_two(check->arena, word.width));
    for (size_t i = 0; i < word.width; i++)
        if (!dd_complete(dd, word.bits[i], rat_of(int_bit(bits, i)), check->assignment,
                         check->is_set))
            return false;
    return rat_equal(
        word_evaluate(&(WordContext){check->run->words->dd, check->arena}, word, check->assignment),
        value);
}

static bool assign_state(const SpotCheck *check) {
    const Space *space = check->run->space;
    for (size_t i = 0; i < space->frame->kept.count; i++) {
        const Kept *kept = &space->frame->kept.items[i];
        if ((space->initial[i].width &&
             !give_value(check, space->initial[i], position_of(check, kept_initial(kept)))) ||
            (kept->assigned && !give_value(check, space->final[i], position_of(check, kept->cell))))
            return false;
    }
    return true;
}

// Whether a step is run depends only on what was seen before it. Off its path its variables are 0.
static bool assign_observations(const SpotCheck *check) {
    const SymbolicRun *run = check->run;
    for (size_t at = 0; at < run->observations.count; at++) {
        const Observation *observation = &run->observations.items[at];
        const bool is_made =
            rat_is_one(dd_evaluate(run->words->dd, observation->path, check->assignment));
        if (is_made && !check->shown[at]) return false;
        for (size_t i = 0; is_made && i < observation->count; i++)
            if (!give_value(check, observation->values[i], check->shown[at][i])) return false;
        const size_t end =
            at + 1 < run->observations.count ? observation[1].first_variable : run->observed.count;
        for (size_t i = observation->first_variable; i < end; i++)
            check->is_set[run->observed.items[i]] = true;
    }
    return true;
}

static Rat weight_at(const SymbolicRun *run, const bool *assignment) {
    Space *space = run->space;
    Diagrams *dd = run->words->dd;
    if (!run->unsummed.count) return dd_evaluate(dd, run->weight, assignment);
    const Variables fixed =
        variables_join(space, variables_join(space, space->hidden, space->visible), run->observed);
    const Dd there = dd_and(dd, run->weight, dd_agrees(dd, fixed, assignment));
    return dd_value(dd,
                    dd_abstract(dd, DD_ADD, there, variables_join(space, fixed, run->unsummed)));
}

static bool weight_allows(SpotCheck *check, Rat total) {
    const Diagrams *dd = check->run->words->dd;
    check->assignment = NEW_ARRAY(check->arena, bool, dd_variable_count(dd));
    check->is_set = NEW_ARRAY(check->arena, bool, dd_variable_count(dd));
    return assign_state(check) && assign_observations(check) &&
           rat_compare(rat_mul(check->arena, weight_at(check->run, check->assignment), check->odds),
                       total) >= 0;
}

size_t spot_check_run(const SymbolicRun *run, Rat total, uint64_t started) {
    assert(rat_sign(total) > 0);
    Arena *lasting = arena_new();
    SpotCheck check = {{choose_initial, choose, watch, .merges_fresh_rounds = true,
                        .most_rounds = SPARE_ROUNDS + ROUNDS_FOR_EACH * run->rounds},
                       run,
                       arena_new(),
                       .spots = spots_begin(started)};
    for (size_t at = 0; at < run->observations.count; at++)
        index_add(lasting, &check.index,
                  hash_of(run->observations.items[at].step, run->observations.items[at].round), at);
    while (spots_next(&check.spots)) {
        arena_reset(check.arena);
        check.shown = NEW_ARRAY(check.arena, const Rat *, run->observations.count);
        check.odds = RAT_ONE;
        if (!spots_play(&check.spots, check.arena, run->words->halt, run->plan, &check.player))
            continue;
        if (!weight_allows(&check, total)) reject(run);
        check.spots.confirmed++;
    }
    arena_free(check.arena);
    arena_free(lasting);
    return check.spots.confirmed;
}
