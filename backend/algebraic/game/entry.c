// The course of each answer: a proof gives an upper bound, and if that is not enough, strategies
// are tried for a lower one.
#include "backend/algebraic/game/entry.h"

#include <string.h>

#include "backend/algebraic/game/game.h"

Obstacle try_apart(Halt *halt, uint64_t ticks, void (*work)(void *), void *context) {
    const Stop stop = budget_run((Bounds){.work = ticks}, work, context);
    if (ticks && (stop == STOP_WORK || stop_is_for_memory(stop))) {
        budget_tick(0); // it may have been an outer bound that was passed
        return (Obstacle){.reason = "its polynomials grew too large"};
    }
    if (stop == STOP_GAVE_UP &&
        (halt->kind == HALT_UNSUPPORTED || halt->kind == HALT_TRY_ANOTHER_WAY))
        return (Obstacle){halt->span, halt->message};
    if (stop) budget_stop(stop);
    return (Obstacle){.reason = NULL};
}

_Noreturn static void give_up(const Attempt *attempt, Obstacle obstacle) {
    halt_with(attempt->question->halt, HALT_TRY_ANOTHER_WAY, obstacle.span, "%s", obstacle.reason);
}

static const char *bound_text(Arena *arena, Rat bound) {
    enum { WIDEST_NUMBER = 40 };
    const char *above = string_clip(arena, int_brief(arena, bound.num), WIDEST_NUMBER),
               *below = string_clip(arena, int_brief(arena, bound.den), WIDEST_NUMBER);
    if (rat_is_integer(bound)) return above;
    return string_format(arena, strchr(above, ' ') ? "(%s)/%s" : "%s/%s", above,
                         strchr(below, ' ') ? string_format(arena, "(%s)", below) : below);
}

_Noreturn static void give_up_between(const Attempt *attempt, const Estimate *estimate) {
    Arena *arena = attempt->question->arena;
    if (estimate->obstacle.reason) give_up(attempt, estimate->obstacle);
    give_up(attempt,
            (Obstacle){.reason = string_format(
                           arena, "it could only show that the value is from %s to %s",
                           bound_text(arena, estimate->low), bound_text(arena, estimate->high))});
}

static bool looks_for_attacks(const Attempt *attempt) {
    return is_a_game(attempt->question) && !attempt->question->only_if_it_holds;
}

// What the proof must stay within, if anything is compared with the distance.
static Rat highest_of(Thresholds thresholds) {
    Rat highest = thresholds.count ? RAT_ZERO : RAT_ONE;
    for (size_t i = 0; i < thresholds.count; i++)
        highest = rat_max(highest, thresholds.items[i].value);
    return rat_min(highest, RAT_ONE);
}

// The bounds suffice, or it halts.
static Estimate settle_distance(const Attempt *attempt, bool reversed, Thresholds thresholds) {
    Estimate distance = prove_game(attempt, reversed, highest_of(thresholds));
    if (!bounds_suffice(thresholds, distance.low, distance.high) && looks_for_attacks(attempt))
        find_attack(attempt, reversed, thresholds, &distance);
    // A bound of 1 has no simulator to show for it.
    if (!bounds_suffice(thresholds, distance.low, distance.high) ||
        (distance.obstacle.reason && rat_is_zero(distance.low)))
        give_up_between(attempt, &distance);
    if (rat_compare(distance.low, distance.high) > 0)
        halt_with(attempt->question->halt, HALT_REJECTED, (Span){0},
                  "an attack does better than a proof allows");
    return distance;
}

// The bound that is reported is the one that settles the question from `floor` up.
static void report(const Attempt *attempt, const Estimate *estimate, Thresholds thresholds,
                   Rat floor) {
    const Question *question = attempt->question;
    Answer *answer = attempt->answer;
    const bool is_upper = bounds_suffice(thresholds, floor, estimate->high);
    answer->basis = rat_equal(estimate->low, estimate->high) ? BASIS_EXACT
                    : is_upper                               ? BASIS_LUCK
                                                             : BASIS_ATTACK;
    answer->value = real_of(rat_keep(question->arena, is_upper ? estimate->high : estimate->low));
    if (answer->basis != BASIS_ATTACK || !estimate->has_strategy) answer->lucks = estimate->lucks;
    answer->exploit = estimate->exploit;
    answer->simulator = estimate->simulator;
}

static void compare(const Attempt *attempt) {
    const Relation relation = attempt->question->relation;
    Answer *answer = attempt->answer;
    const Thresholds perfect = {&(Threshold){RAT_ZERO, {true, true, false}}, 1, 1};
    assert(relation != RELATION_FUNCTIONAL);
    const Estimate forward = settle_distance(attempt, false, perfect);
    const bool refines = rat_is_zero(forward.high),
               needs_converse = refines && relation != RELATION_REFINES;
    const Estimate backward = needs_converse ? settle_distance(attempt, true, perfect) : forward;
    answer->equal = needs_converse && relation == RELATION_STRICT && rat_is_zero(backward.high);
    answer->fails_conversely =
        needs_converse && relation == RELATION_EQUAL && !rat_is_zero(backward.high);
    answer_settle(answer, refines && !answer->equal && !answer->fails_conversely);
    answer->simulator = answer->holds ? forward.simulator : NULL;
    answer->exploit = answer->holds ? NULL : backward.exploit;
}

static void measure_distance(const Attempt *attempt) {
    const Question *question = attempt->question;
    const bool is_within = question->kind == QUESTION_WITHIN;
    Threshold tolerance = {question->tolerance, {true, true, false}};
    const Thresholds thresholds = is_within ? (Thresholds){&tolerance, 1, 1} : question->thresholds;
    assert(question->relation == RELATION_REFINES);
    const Estimate distance = settle_distance(attempt, false, thresholds);
    report(attempt, &distance, thresholds, RAT_ZERO);
    if (is_within)
        answer_settle(attempt->answer, rat_compare(distance.high, question->tolerance) <= 0);
}

static void measure_mean(const Attempt *attempt) {
    const Question *question = attempt->question;
    Interval range;
    if (!expr_bounds(question->halt->arena, NULL, question->measure->secret.items[0], &range))
        give_up(attempt, (Obstacle){question->measure->span, "it found no bounds on the payoff"});
    Estimate mean = bound_mean(attempt, question->programs[0], range, range.low);
    if (!PROVIDED("the program has been run", mean.has_run)) give_up(attempt, mean.obstacle);
    if (looks_for_attacks(attempt) &&
        (!bounds_suffice(question->thresholds, mean.low, mean.high) || question->wants_example))
        find_play(attempt, range, &mean);
    if (!bounds_suffice(question->thresholds, mean.low, mean.high)) give_up_between(attempt, &mean);
    if (rat_compare(mean.low, mean.high) > 0)
        halt_with(question->halt, HALT_REJECTED, (Span){0},
                  "a strategy does better than a proof allows");
    report(attempt, &mean, question->thresholds, range.low);
}

void answer_by_checks(const Question *question, Answer *answer) {
    const Attempt attempt = {question, &tactics[TACTIC_FOLLOW_CHECKS], answer};
    if (question->kind == QUESTION_RELATION)
        compare(&attempt);
    else if (has_distance(question))
        measure_distance(&attempt);
    else if (has_payoff(question))
        measure_mean(&attempt);
    else
        give_up(&attempt, (Obstacle){.reason = "it lists no states"});
}
