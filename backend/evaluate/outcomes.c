// Listing the outcomes of a distribution in one state.
#include "backend/evaluate/evaluate.h"

#include "base/budget.h"

// Refuses at once what could never fit, rather than fill the memory first.
static size_t listable(Int count) {
    if (!int_below(count, (size_t)1 << 40)) budget_stop(STOP_MEMORY);
    budget_reserve((size_t)int_small(count) * 2 * sizeof(Outcome));
    budget_tick((uint64_t)int_small(count));
    return (size_t)int_small(count);
}

static void list_domain(Arena *arena, const Domain *domain, Rat each, Outcomes *outcomes) {
    const size_t count = listable(domain->size);
    for (size_t i = 0; i < count; i++)
        PUSH(arena, *outcomes, (Outcome){domain_value(arena, domain, int_of_size(i)), each});
}

static Int evaluate_integer(Evaluator *evaluator, const Expr *expr) {
    const Rat value = evaluate(evaluator, expr);
    if (!rat_is_integer(value))
        evaluator_fault(evaluator, (Fault){FAULT_NOT_INTEGER, expr->span, value, NULL, 0});
    return value.num;
}

Int set_item_count(Evaluator *evaluator, const Expr *item, Int *low) {
    if (item->kind != EXPR_RANGE) return INT_ONE;
    *low = evaluate_integer(evaluator, item->operands[0]);
    const Int gap = int_sub(evaluator->arena, evaluate_integer(evaluator, item->operands[1]), *low);
    return int_sign(gap) < 0 ? INT_ZERO : int_add(evaluator->arena, gap, INT_ONE);
}

Int set_size(Evaluator *evaluator, const Expr *set) {
    Int total = INT_ZERO, low = INT_ZERO;
    for (size_t i = 0; i < set->count; i++)
        total = int_add(evaluator->arena, total, set_item_count(evaluator, set->operands[i], &low));
    if (int_is_zero(total))
        evaluator_fault(evaluator, (Fault){FAULT_EMPTY, set->span, RAT_ZERO, NULL, 0});
    return total;
}

static void list_set(Evaluator *evaluator, const Expr *set, Rat scale, Outcomes *outcomes) {
    Arena *arena = evaluator->arena;
    Int low = INT_ZERO;
    const Rat each = rat_div(arena, scale, rat_of_int(set_size(evaluator, set)));
    for (size_t i = 0; i < set->count; i++) {
        const Expr *item = set->operands[i];
        const size_t count = listable(set_item_count(evaluator, item, &low));
        if (item->kind != EXPR_RANGE) evaluate_outcomes(evaluator, item, each, outcomes);
        for (size_t k = 0; item->kind == EXPR_RANGE && k < count; k++)
            PUSH(arena, *outcomes,
                 (Outcome){rat_of_int(int_add(arena, low, int_of_size(k))), each});
    }
}

const Rat *mix_probabilities(Evaluator *evaluator, const Expr *mix) {
    Arena *arena = evaluator->arena;
    Rat *probabilities = rat_zeros(arena, mix->count / 2), sum = RAT_ZERO;
    for (size_t i = 0; i < mix->count; i += 2) {
        const Rat p = probabilities[i / 2] = evaluate(evaluator, mix->operands[i]);
        // A lone probability is the sum, and is reported as that.
        if (mix->count > 2 && (rat_sign(p) < 0 || rat_compare(p, RAT_ONE) > 0))
            evaluator_fault(evaluator,
                            (Fault){FAULT_PROBABILITY, mix->operands[i]->span, p, NULL, 0});
        sum = rat_add(arena, sum, p);
    }
    if (!rat_is_one(sum))
        evaluator_fault(evaluator, (Fault){FAULT_PROBABILITY_SUM, mix->span, sum, NULL, 0});
    return probabilities;
}

static void list_mix(Evaluator *evaluator, const Expr *mix, Rat scale, Outcomes *outcomes) {
    Arena *arena = evaluator->arena;
    const Rat *probabilities = mix_probabilities(evaluator, mix);
    for (size_t i = 0; i < mix->count; i += 2)
        if (!rat_is_zero(probabilities[i / 2]))
            evaluate_outcomes(evaluator, mix->operands[i + 1],
                              rat_mul(arena, scale, probabilities[i / 2]), outcomes);
}

static bool is_uniform(Outcomes outcomes) {
    for (size_t i = 1; i < outcomes.count; i++)
        if (!rat_equal(outcomes.items[i].probability, outcomes.items[0].probability)) return false;
    return true;
}

// Reweights the outcomes of a comprehension's source, and returns their total weight. A factor
// that they all share would only be divided out again.
static Rat reweight(Evaluator *evaluator, const Expr *map, BoundValue *bound, Outcomes source) {
    const bool are_alike = is_uniform(source);
    RatSum total = rat_sum_of(RAT_ZERO);
    for (size_t i = 0; i < source.count; i++) {
        bound->value = source.items[i].value;
        const Rat weight = evaluate(evaluator, map->operands[2]);
        if (rat_sign(weight) < 0)
            evaluator_fault(
                evaluator, (Fault){FAULT_NEGATIVE_WEIGHT, map->operands[2]->span, weight, NULL, 0});
        source.items[i].probability =
            are_alike ? weight : rat_mul(evaluator->arena, source.items[i].probability, weight);
        rat_sum_add(evaluator->arena, &total, source.items[i].probability, INT_ONE);
        budget_tick(map->operands[2]->size);
    }
    if (int_is_zero(total.num))
        evaluator_fault(evaluator, (Fault){FAULT_EMPTY, map->span, RAT_ZERO, NULL, 0});
    return rat_sum_value(evaluator->arena, total);
}

static void list_map(Evaluator *evaluator, const Expr *map, Rat scale, Outcomes *outcomes) {
    Outcomes source = {0};
    evaluate_outcomes(evaluator, map->operands[1], RAT_ONE, &source);
    BoundValue bound = {map->operands[0]->variable, RAT_ZERO, evaluator->bound};
    evaluator->bound = &bound;
    scale = rat_div(evaluator->arena, scale, reweight(evaluator, map, &bound, source));
    for (size_t i = 0; i < source.count; i++) {
        bound.value = source.items[i].value;
        if (!rat_is_zero(source.items[i].probability))
            evaluate_outcomes(evaluator, map->operands[3],
                              rat_mul(evaluator->arena, scale, source.items[i].probability),
                              outcomes);
    }
    evaluator->bound = bound.outer;
}

static void list_let(Evaluator *evaluator, const Expr *let, Rat scale, Outcomes *outcomes) {
    const BoundValue bound = {let->operands[0]->variable, evaluate(evaluator, let->operands[1]),
                              evaluator->bound};
    evaluator->bound = &bound;
    evaluate_outcomes(evaluator, let->operands[2], scale, outcomes);
    evaluator->bound = bound.outer;
}

void evaluate_outcomes(Evaluator *evaluator, const Expr *expr, Rat scale, Outcomes *outcomes) {
    Arena *arena = evaluator->arena;
    budget_tick(expr->random ? 1 : expr->size);
    if (!expr->random) {
        PUSH(arena, *outcomes, (Outcome){evaluate(evaluator, expr), scale});
        return;
    }
    switch (expr->kind) {
    case EXPR_UNIFORM:
        list_domain(arena, expr->domain, rat_div(arena, scale, rat_of_int(expr->domain->size)),
                    outcomes);
        break;
    case EXPR_SET: list_set(evaluator, expr, scale, outcomes); break;
    case EXPR_MIX: list_mix(evaluator, expr, scale, outcomes); break;
    case EXPR_MAP: list_map(evaluator, expr, scale, outcomes); break;
    case EXPR_LAPLACE:
    case EXPR_GAUSSIAN:
        halt_with(evaluator->halt, HALT_UNDECIDED, expr->span,
                  "this has infinitely many outcomes, so they cannot be weighted one by one");
    case EXPR_LET: list_let(evaluator, expr, scale, outcomes); break;
    default:
        evaluate_outcomes(evaluator,
                          expr->operands[evaluate_condition(evaluator, expr->operands[0]) ? 1 : 2],
                          scale, outcomes);
    }
}
