// A recursive interpreter for the expressions that are not random; outcomes.c has the others.
#include "backend/evaluate/evaluate.h"

#include "sem/ir/operators.h"

Rat evaluator_read(const Evaluator *evaluator, const Cell *cell) {
    if (!evaluator->positions)
        return layout_read(evaluator->arena, evaluator->layout, cell, evaluator->key);
    const Int position = evaluator->positions[cell->id];
    return domain_is_naturals(cell->domain)
               ? rat_of_int(position)
               : domain_value(evaluator->arena, cell->domain, position);
}

void evaluator_fault(const Evaluator *evaluator, Fault fault) {
    Arena *arena = evaluator->arena;
    const CellVector read =
        evaluator->stmt ? cells_read_by(arena, evaluator->stmt) : (CellVector){0};
    State state = {0};
    for (size_t i = 0; i < read.count; i++)
        PUSH(arena, state, (Setting){read.items[i], evaluator_read(evaluator, read.items[i])});
    halt_on_fault(evaluator->halt, &fault, evaluator->stmt, state);
}

// Leaves are most of what is evaluated, so they skip the call and the switch.
static inline Rat operand(Evaluator *evaluator, const Expr *expr) {
    if (expr->kind == EXPR_CONSTANT) return expr->value;
    if (expr->kind == EXPR_CELL && !evaluator->positions) {
        const Field field = evaluator->layout->fields[expr->cell->id];
        if (field.is_plain) return rat_of((int64_t)field_bits(field, evaluator->key));
    }
    return evaluate(evaluator, expr);
}

bool evaluate_condition(Evaluator *evaluator, const Expr *expr) {
    const Rat value = operand(evaluator, expr);
    if (!rat_below(value, 2))
        evaluator_fault(evaluator, (Fault){FAULT_CONDITION, expr->span, value, NULL, 0});
    return !rat_is_zero(value);
}

const Expr *evaluate_element(Evaluator *evaluator, const Expr *expr) {
    if (expr->kind != EXPR_INDEX) return expr;
    const Expr *table = evaluate_element(evaluator, expr->operands[0]);
    const Rat index = operand(evaluator, expr->operands[1]);
    if (!rat_below(index, table->count))
        evaluator_fault(evaluator, (Fault){FAULT_INDEX, expr->span, index, NULL, table->count});
    return table->operands[int_small(index.num)];
}

static Rat evaluate_bound(const Evaluator *evaluator, const Expr *expr) {
    const BoundValue *bound = evaluator->bound;
    while (bound->variable != expr->variable) bound = bound->outer;
    return bound->value;
}

static Rat evaluate_let(Evaluator *evaluator, const Expr *let) {
    const BoundValue bound = {let->operands[0]->variable, operand(evaluator, let->operands[1]),
                              evaluator->bound};
    evaluator->bound = &bound;
    const Rat value = operand(evaluator, let->operands[2]);
    evaluator->bound = bound.outer;
    return value;
}

static bool evaluate_logic(Evaluator *evaluator, const Expr *expr) {
    if (expr->kind == EXPR_IMPLIES)
        return !evaluate_condition(evaluator, expr->operands[0]) ||
               evaluate_condition(evaluator, expr->operands[1]);
    const bool decisive = expr->kind == EXPR_OR;
    for (size_t i = 0; i < expr->count; i++)
        if (evaluate_condition(evaluator, expr->operands[i]) == decisive) return decisive;
    return !decisive;
}

static bool evaluate_comparison(Evaluator *evaluator, const Expr *expr) {
    const Expr *left = expr->operands[0], *right = expr->operands[1];
    const Rat a = operand(evaluator, left), b = operand(evaluator, right);
    if (expr->kind == EXPR_EQUAL || expr->kind == EXPR_UNEQUAL)
        return rat_equal(a, b) == (expr->kind == EXPR_EQUAL);
    return comparison_holds(expr->kind, rat_compare(a, b));
}

static inline Rat apply(Evaluator *evaluator, const Expr *expr, Rat left, Rat right) {
    Rat value;
    const FaultKind fault = operate(evaluator->arena, expr->kind, left, right, &value);
    if (fault) evaluator_fault(evaluator, (Fault){fault, expr->span, value, NULL, 0});
    return value;
}

// Sums and parities are the operators with many operands, and in a machine word they cannot fault.
static Rat evaluate_sum(Evaluator *evaluator, const Expr *expr) {
    RatSum sum = rat_sum_of(operand(evaluator, expr->operands[0]));
    for (size_t i = 1; i < expr->count; i++) {
        const Rat next = operand(evaluator, expr->operands[i]);
        if (!rat_sum_add_small(&sum, next.num, next.den))
            sum = rat_sum_of(apply(evaluator, expr, rat_sum_value(evaluator->arena, sum), next));
    }
    return rat_sum_value(evaluator->arena, sum);
}

static Rat evaluate_xor(Evaluator *evaluator, const Expr *expr) {
    Rat value = operand(evaluator, expr->operands[0]);
    for (size_t i = 1; i < expr->count; i++) {
        const Rat next = operand(evaluator, expr->operands[i]);
        value = rat_below(value, SIZE_MAX) && rat_below(next, SIZE_MAX)
                    ? rat_of(int_small(value.num) ^ int_small(next.num))
                    : apply(evaluator, expr, value, next);
    }
    return value;
}

static Rat evaluate_strict(Evaluator *evaluator, const Expr *expr) {
    Rat value = operand(evaluator, expr->operands[0]);
    const bool unary = operator_form(expr->kind) == FORM_UNARY;
    for (size_t i = unary ? 0 : 1; i < expr->count; i++)
        value =
            apply(evaluator, expr, value, unary ? value : operand(evaluator, expr->operands[i]));
    return value;
}

static Rat evaluate_ternary(Evaluator *evaluator, const Expr *expr) {
    Rat operands[3], value;
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        operands[i] = operand(evaluator, expr->operands[i]);
    const FaultKind fault = operate_ternary(evaluator->arena, expr->kind, operands, &value);
    if (fault) evaluator_fault(evaluator, (Fault){fault, expr->span, value, NULL, 0});
    return value;
}

Rat evaluate(Evaluator *evaluator, const Expr *expr) {
    assert(!expr->random);
    switch (expr->kind) {
    case EXPR_CONSTANT: return expr->value;
    case EXPR_CELL: return evaluator_read(evaluator, expr->cell);
    case EXPR_BOUND: return evaluate_bound(evaluator, expr);
    case EXPR_INDEX: return operand(evaluator, evaluate_element(evaluator, expr));
    case EXPR_ALIAS: return operand(evaluator, expr->operands[0]);
    case EXPR_LET: return evaluate_let(evaluator, expr);
    case EXPR_ADD: return evaluate_sum(evaluator, expr);
    case EXPR_XOR: return evaluate_xor(evaluator, expr);
    case EXPR_GFMUL:
    case EXPR_PERMUTED:
    case EXPR_POWMOD: return evaluate_ternary(evaluator, expr);
    case EXPR_CONDITIONAL:
        return operand(evaluator,
                       expr->operands[evaluate_condition(evaluator, expr->operands[0]) ? 1 : 2]);
    case EXPR_IMPLIES:
    case EXPR_OR:
    case EXPR_AND: return rat_of(evaluate_logic(evaluator, expr));
    default:
        return expr_is_comparison(expr->kind) ? rat_of(evaluate_comparison(evaluator, expr))
                                              : evaluate_strict(evaluator, expr);
    }
}
