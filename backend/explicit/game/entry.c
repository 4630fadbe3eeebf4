// Relations and distances for a cheat. Both programs are unfolded into one game, and the cheapest
// way that settles the question is taken: the same node, an ending that the specification never
// has, a perfect simulator, a bet on supports, or the whole linear program. The checker confirms
// each.
#include "backend/explicit/game/entry.h"

#include "backend/explicit/game/match.h"
#include "backend/refine/causal.h"
#include "backend/refine/refine.h"
#include "base/budget.h"

// The starts are as likely under one strategy as under any other, so this takes every first edge.
static Hyper *some_ends(Arena *arena, const Game *game, size_t root) {
    Hyper *ends = hyper_new(game->beliefs->words);
    Rat *masses = rat_zeros(arena, root + 1);
    masses[root] = RAT_ONE;
    for (size_t number = root + 1; number-- > 0;) {
        const GameNode *node = &game->nodes.items[number];
        if (rat_is_zero(masses[number])) continue;
        for (size_t i = 0; i < (node->kind == GAME_CHOICE ? 1 : node->edges.count); i++) {
            Rat *mass = &masses[node->edges.items[i].node];
            *mass = rat_add(arena, *mass,
                            rat_mul(arena, masses[number], node->edges.items[i].probability));
        }
        if (node->kind != GAME_LEAF) continue;
        Fraction belief = node->belief;
        belief.scale = rat_mul(arena, belief.scale, masses[number]);
        hyper_add(ends, &belief);
    }
    return ends;
}

static StartSet *starts_for(const Match *match, const Hyper *ends, CellVector holders) {
    StartSet *starts = NEW(match->arena, StartSet);
    *starts = (StartSet){match->arena, match->layout.words,
                         layout_mask(match->arena, &match->layout, holders)};
    starts_of(starts, ends);
    return starts;
}

static Match match_for(const Question *question) {
    Arena *arena = arena_new();
    const Frame *frame = question->frame;
    Match match = {question, arena, .layout = layout_for_frame(arena, frame)};
    if (frame->every_prior) match.initials = initial_cells(arena, frame, &match.holders);
    for (size_t i = 0; i < frame->kept.count; i++)
        if ((frame->kept.items[i].assigned || !frame->every_prior) &&
            !is_cheats_own(frame->observer, frame->kept.items[i].cell))
            PUSH(arena, match.finals, frame->kept.items[i].cell);
    Game *game = NEW(arena, Game);
    *game = game_new(match.layout.words);
    Unfolding *sides = NEW_ARRAY(arena, Unfolding, 2);
    for (size_t side = 0; side < 2; side++)
        sides[side] = unfold(board_new(question->halt, frame, question->programs[side]), game);
    budget_note_worker("the solver");
    budget_note((Span){0}, game->leaves.count);
    const Hyper *ends = some_ends(arena, game, sides[1].root);
    match.spec = &sides[0];
    match.impl = &sides[1];
    match.duel =
        (Duel){game, sides[0].root, sides[1].root, starts_for(&match, ends, match.holders)};
    match.pooled = match.duel;
    match.pooled.starts = starts_for(&match, ends, (CellVector){0});
    return match;
}

static Match converse_of(const Match *match) {
    Match converse = *match;
    converse.reversed = true;
    converse.spec = match->impl;
    converse.impl = match->spec;
    converse.duel.spec = converse.pooled.spec = match->duel.impl;
    converse.duel.impl = converse.pooled.impl = match->duel.spec;
    return converse;
}

// The distance for one of a match's duels, or a lower bound on it; and what shows that.
typedef struct {
    Rat distance;
    Attack attack; // its root has the simulator too
} Finding;

static Finding solve(const Match *match, const Duel *duel, Answer *answer) {
    Finding finding = {.attack.duel = duel};
    finding.attack.root = causal_distance(match->arena, match->question->halt, duel,
                                          &finding.distance, &answer->routes);
    finding.attack.odds = attack_odds(match->arena, duel, finding.attack.root);
    return finding;
}

// The distance is 0 just if the claim holds. An error of 0 over all starts together is 0 at each.
static Finding decide_refinement(const Match *match, Answer *answer) {
    const Question *question = match->question;
    if (!question->wants_simulator && match->duel.spec == match->duel.impl) {
        answer->routes |= 1U << ROUTE_EQUAL;
        return (Finding){causal_error(match->arena, &match->pooled, &(Branch){.prizes = NULL})};
    }
    const Attack impossible = impossible_attack(match);
    if (rat_sign(advantage_of(match->arena, &impossible)) > 0) {
        answer->routes |= 1U << ROUTE_IMPOSSIBLE;
        return (Finding){advantage_of(match->arena, &impossible), impossible};
    }
    bool is_perfect = false;
    Branch *best = perfect_simulator(match->arena, &match->pooled, &is_perfect, &answer->routes);
    if (is_perfect || question->only_if_it_holds)
        return (Finding){is_perfect ? RAT_ZERO : RAT_ONE, {.root = best}};
    const Attack support = support_attack(match, best);
    if (rat_sign(advantage_of(match->arena, &support)) <= 0)
        return solve(match, &match->pooled, answer);
    answer->routes |= 1U << ROUTE_SUPPORTS;
    return (Finding){advantage_of(match->arena, &support), support};
}

typedef struct {
    const Match *match;
    Rat tolerance;
    Attack *attack;
    Answer *answer;
} Improvement;

static void try_blind_optimum(void *context) {
    const Improvement *improvement = context;
    const Match *match = improvement->match;
    const Attack blind = solve(match, &match->pooled, improvement->answer).attack;
    if (rat_compare(advantage_of(match->arena, &blind), improvement->tolerance) > 0)
        *improvement->attack = blind;
}

// The plainest attack that is good enough: at best one that does not depend on the start.
static const Exploit *explain(const Match *match, Attack attack, Rat tolerance, Answer *answer) {
    enum { WORK_FOR_A_BETTER_ATTACK = 1 << 24 };
    if (attack.duel == &match->duel) {
        const Attack impossible = impossible_attack(match);
        if (rat_compare(advantage_of(match->arena, &impossible), tolerance) > 0)
            attack = impossible;
    }
    if (attack.duel == &match->duel || attack.kind == ATTACK_ON_SUPPORTS) {
        const Stop stop = budget_run((Bounds){.work = WORK_FOR_A_BETTER_ATTACK}, try_blind_optimum,
                                     &(Improvement){match, tolerance, &attack, answer});
        if (stop && stop != STOP_WORK && !stop_is_for_memory(stop)) budget_stop(stop);
    }
    if (attack.kind != ATTACK_ON_IMPOSSIBLE) simplify_attack(match, &attack, tolerance);
    return tell_exploit(match, &attack);
}

static void compare(const Match *match, Answer *answer) {
    const Question *question = match->question;
    const Relation relation = question->relation;
    const Match converse = converse_of(match);
    const Finding forward = decide_refinement(match, answer);
    const bool refines = rat_is_zero(forward.distance),
               needs_converse = refines && relation != RELATION_REFINES;
    const Finding backward = needs_converse ? decide_refinement(&converse, answer) : forward;
    answer->equal = needs_converse && relation == RELATION_STRICT && rat_is_zero(backward.distance);
    answer->fails_conversely =
        needs_converse && relation == RELATION_EQUAL && !rat_is_zero(backward.distance);
    answer_settle(answer, refines && !answer->equal && !answer->fails_conversely);
    if (answer->holds && question->wants_simulator)
        answer->simulator = tell_simulator(match, forward.attack.root);
    if (!answer->holds && !answer->equal && question->wants_example)
        answer->exploit = explain(refines ? &converse : match, backward.attack, RAT_ZERO, answer);
}

static void measure_distance(const Match *match, Answer *answer) {
    const Question *question = match->question;
    const Finding finding = solve(match, &match->duel, answer);
    const bool is_within = question->kind == QUESTION_WITHIN;
    const Rat tolerance = is_within ? question->tolerance : RAT_ZERO;
    const bool holds = rat_compare(finding.distance, tolerance) <= 0;
    answer->value = real_of(rat_keep(question->arena, finding.distance));
    if (is_within) {
        answer->basis = BASIS_EXACT;
        answer_settle(answer, holds);
    }
    if (holds && question->wants_simulator)
        answer->simulator = tell_simulator(match, finding.attack.root);
    if (!holds && question->wants_example)
        answer->exploit = explain(match, finding.attack, tolerance, answer);
}

void answer_game(const Question *question, Answer *answer) {
    if (!question->programs[1]) {
        measure_best_play(question, answer);
        return;
    }
    const Match match = match_for(question);
    (question->kind == QUESTION_RELATION ? compare : measure_distance)(&match, answer);
}
