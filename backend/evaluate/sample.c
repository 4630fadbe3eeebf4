// Follows one coin down a distribution. Only a comprehension whose weights vary is ever listed.
#include "backend/evaluate/sample.h"

#include "base/budget.h"

enum { MOST_REJECTIONS = 4096 };

Dice dice_new(Arena *arena, uint64_t seed, Fill fill, Script script) {
    Dice dice = {seed, fill};
    for (size_t i = script.count; i-- > 0;) {
        const size_t number = pointer_set_add(arena, &dice.cued, script.items[i].stmt);
        if (number == dice.cues.count) PUSH(arena, dice.cues, (Script){0});
        PUSH(arena, dice.cues.items[number], script.items[i]);
    }
    return dice;
}

Int dice_toss(Dice *dice, const Evaluator *evaluator, Int size) {
    if (int_is_one(size)) return INT_ZERO;
    dice->tosses++;
    const size_t number = pointer_set_find(&dice->cued, evaluator->stmt);
    Script *cues = number < dice->cues.count ? &dice->cues.items[number] : NULL;
    if (cues && cues->count && int_compare(cues->items[--cues->count].coin, size) < 0)
        return cues->items[cues->count].coin;
    return fill_position(evaluator->arena, size, dice->fill, &dice->seed);
}

static Rat sample_set(Evaluator *evaluator, Dice *dice, const Expr *set) {
    Int coin = dice_toss(dice, evaluator, set_size(evaluator, set)), low = INT_ZERO;
    for (const Expr *const *item = set->operands;; item++) {
        const Int count = set_item_count(evaluator, *item, &low);
        if (int_compare(coin, count) < 0)
            return (*item)->kind == EXPR_RANGE ? rat_of_int(int_add(evaluator->arena, low, coin))
                                               : evaluate_sample(evaluator, dice, *item);
        coin = int_sub(evaluator->arena, coin, count);
    }
}

// The probabilities add up to 1.
static size_t pick(Evaluator *evaluator, Dice *dice, const Rat *probabilities, size_t count) {
    Arena *arena = evaluator->arena;
    const Int denominator = rat_common_denominator(arena, probabilities, count);
    Int coin = dice_toss(dice, evaluator, denominator);
    for (size_t i = 0;; i++) {
        coin = int_sub(arena, coin, rat_scaled(arena, probabilities[i], denominator));
        if (int_sign(coin) < 0) return i;
    }
}

static Rat sample_listed(Evaluator *evaluator, Dice *dice, const Expr *expr) {
    Outcomes outcomes = {0};
    evaluate_outcomes(evaluator, expr, RAT_ONE, &outcomes);
    Rat *probabilities = rat_zeros(evaluator->arena, outcomes.count);
    for (size_t i = 0; i < outcomes.count; i++) probabilities[i] = outcomes.items[i].probability;
    return outcomes.items[pick(evaluator, dice, probabilities, outcomes.count)].value;
}

// Drawing again until a condition is met gives just the conditioned distribution.
static Rat sample_map(Evaluator *evaluator, Dice *dice, const Expr *map) {
    const Expr *weight = map->operands[2];
    const bool is_filter =
        weight->kind == EXPR_CONSTANT ? rat_sign(weight->value) > 0 : weight->sort == SORT_BOOL;
    for (size_t tries = 0; is_filter && tries < MOST_REJECTIONS; tries++) {
        const BoundValue bound = {map->operands[0]->variable,
                                  evaluate_sample(evaluator, dice, map->operands[1]),
                                  evaluator->bound};
        evaluator->bound = &bound;
        const bool is_kept = !rat_is_zero(evaluate(evaluator, weight));
        const Rat value = is_kept ? evaluate_sample(evaluator, dice, map->operands[3]) : RAT_ZERO;
        evaluator->bound = bound.outer;
        if (is_kept) return value;
    }
    return sample_listed(evaluator, dice, map);
}

static Rat sample_let(Evaluator *evaluator, Dice *dice, const Expr *let) {
    const BoundValue bound = {let->operands[0]->variable, evaluate(evaluator, let->operands[1]),
                              evaluator->bound};
    evaluator->bound = &bound;
    const Rat value = evaluate_sample(evaluator, dice, let->operands[2]);
    evaluator->bound = bound.outer;
    return value;
}

Rat evaluate_sample(Evaluator *evaluator, Dice *dice, const Expr *expr) {
    budget_tick(expr->size);
    if (!expr->random) return evaluate(evaluator, expr);
    switch (expr->kind) {
    case EXPR_UNIFORM:
        return domain_value(evaluator->arena, expr->domain,
                            dice_toss(dice, evaluator, expr->domain->size));
    case EXPR_SET: return sample_set(evaluator, dice, expr);
    case EXPR_MIX: {
        const size_t item =
            pick(evaluator, dice, mix_probabilities(evaluator, expr), expr->count / 2);
        return evaluate_sample(evaluator, dice, expr->operands[2 * item + 1]);
    }
    case EXPR_MAP: return sample_map(evaluator, dice, expr);
    case EXPR_LAPLACE:
    case EXPR_GAUSSIAN: return sample_noise(evaluator, dice, expr);
    case EXPR_LET: return sample_let(evaluator, dice, expr);
    default:
        return evaluate_sample(
            evaluator, dice,
            expr->operands[evaluate_condition(evaluator, expr->operands[0]) ? 1 : 2]);
    }
}
