// A recursive interpreter of expressions, along one path. distributions.c has those that draw.
#include "backend/noise/run/machine.h"
#include "base/budget.h"
#include "sem/ir/operators.h"

bool condition_holds(Machine *machine, const Expr *expr) {
    const Rat value = pinned(machine, value_in_state(machine, expr), expr->span);
    if (!rat_below(value, 2))
        meet_fault(machine, (Fault){FAULT_CONDITION, expr->span}, value_of(value));
    return rat_is_one(value);
}

// NULL once the path is over.
const Expr *element_picked(Machine *machine, const Expr *expr) {
    if (expr->kind != EXPR_INDEX) return expr;
    const Expr *table = element_picked(machine, expr->operands[0]);
    const Rat index = pinned(machine, value_in_state(machine, expr->operands[1]), expr->span);
    if (table && !rat_below(index, table->count))
        meet_fault(machine, (Fault){FAULT_INDEX, expr->span, .length = table->count},
                   value_of(index));
    return table && !machine->is_over ? table->operands[int_small(index.num)] : NULL;
}

static LetValue *let_of(const Machine *machine, const Expr *bound) {
    LetValue *let = machine->lets;
    while (let->variable != bound->variable) let = let->outer;
    return let;
}

static void pin_cell(void *context, const Cell *cell) {
    Machine *machine = context;
    const Value value = cell_value(machine, cell);
    if (value.kind != VALUE_EXACT)
        write_slot(machine, plan_slot(machine->order->plan, cell),
                   value_of(pinned(machine, value, machine->stmt->span)));
}

void pin_reads(Machine *machine, const Expr *expr) {
    expr_visit_reads(expr, pin_cell, machine);
    for (LetValue *let = machine->lets; let; let = let->outer)
        let->value = value_of(pinned(machine, let->value, expr->span));
}

// A blurred variable that has been found to be at least, or at most, some number stays so. That
// shows a value that is clamped by cases to be in its type.
static void narrow(Machine *machine, const Expr *variable, Value value, Rat bound, bool is_least,
                   bool is_strict) {
    variable = expr_unaliased(variable);
    if (value.kind != VALUE_BLURRED || !value.is_integer || !rat_is_integer(bound)) return;
    bound = rat_add(machine->scratch, bound, rat_of(!is_strict ? 0 : is_least ? 1 : -1));
    Interval interval = value_interval(value);
    if (is_least) interval.low = rat_max(interval.low, bound);
    if (!is_least) interval.high = rat_min(interval.high, bound);
    if (rat_compare(interval.low, interval.high) > 0) machine->is_over = true;
    value = value_within(interval, value.is_lumped);
    if (variable->kind == EXPR_BOUND) let_of(machine, variable)->value = value;
    if (variable->kind == EXPR_CELL)
        write_slot(machine, plan_slot(machine->order->plan, variable->cell), value);
}

static Value compared(Machine *machine, const Expr *expr) {
    const Value sides[] = {value_in_state(machine, expr->operands[0]),
                           value_in_state(machine, expr->operands[1])};
    const Value result = operate_on_values(machine, expr, sides[0], sides[1]);
    if (sides[0].kind != VALUE_BLURRED && sides[1].kind != VALUE_BLURRED) return result;
    const bool holds = rat_is_one(result.a), may_be[] = {comparison_holds(expr->kind, -1) == holds,
                                                         comparison_holds(expr->kind, 0) == holds,
                                                         comparison_holds(expr->kind, 1) == holds};
    for (size_t side = 0; side < 2 && may_be[0] != may_be[2] && !machine->is_over; side++)
        if (sides[!side].kind == VALUE_EXACT)
            narrow(machine, expr->operands[side], sides[side], sides[!side].a, may_be[2] != side,
                   !may_be[1]);
    return result;
}

static bool logic_holds(Machine *machine, const Expr *expr) {
    if (expr->kind == EXPR_IMPLIES)
        return !condition_holds(machine, expr->operands[0]) ||
               condition_holds(machine, expr->operands[1]);
    const bool decisive = expr->kind == EXPR_OR;
    for (size_t i = 0; i < expr->count; i++)
        if (condition_holds(machine, expr->operands[i]) == decisive) return decisive;
    return !decisive;
}

static Value value_of_structure(Machine *machine, const Expr *expr) {
    const Expr *const *operands = expr->operands;
    if (expr->kind == EXPR_CONDITIONAL)
        return value_in_state(machine, operands[condition_holds(machine, operands[0]) ? 1 : 2]);
    if (expr->kind != EXPR_LET) {
        const Expr *item = expr->kind == EXPR_ALIAS ? operands[0] : element_picked(machine, expr);
        return item ? value_in_state(machine, item) : value_of(RAT_ZERO);
    }
    LetValue let = {operands[0]->variable, value_in_state(machine, operands[1]), machine->lets};
    machine->lets = &let;
    const Value value = value_in_state(machine, operands[2]);
    machine->lets = let.outer;
    return value;
}

static Value value_of_ternary(Machine *machine, const Expr *expr) {
    Rat operands[3], result;
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        operands[i] = pinned(machine, value_in_state(machine, expr->operands[i]), expr->span);
    if (machine->is_over) return value_of(RAT_ZERO);
    const FaultKind failure = operate_ternary(machine->scratch, expr->kind, operands, &result);
    if (failure) meet_fault(machine, (Fault){failure, expr->span}, value_of(result));
    return value_of(result);
}

Value value_in_state(Machine *machine, const Expr *expr) {
    if (expr->kind == EXPR_CONSTANT) return value_of(expr->value);
    if (expr->kind == EXPR_CELL) return cell_value(machine, expr->cell);
    if (expr->kind == EXPR_BOUND) return settled(machine, let_of(machine, expr)->value);
    if (machine->is_over) return value_of(RAT_ZERO);
    budget_tick(2 * (uint64_t)expr->count);
    if (expr_is_comparison(expr->kind)) return compared(machine, expr);
    switch (operator_form(expr->kind)) {
    case FORM_LEAF:
    case FORM_FORMULA: UNREACHABLE("a program has no measures");
    case FORM_DRAW: return value_drawn(machine, expr);
    case FORM_STRUCTURE: return value_of_structure(machine, expr);
    case FORM_LAZY: return value_of(rat_of(logic_holds(machine, expr)));
    case FORM_TERNARY: return value_of_ternary(machine, expr);
    case FORM_UNARY:
    case FORM_BINARY: break;
    }
    Value value = value_in_state(machine, expr->operands[0]);
    if (operator_form(expr->kind) == FORM_UNARY)
        return operate_on_values(machine, expr, value, value);
    for (size_t i = 1; i < expr->count; i++)
        value = operate_on_values(machine, expr, value, value_in_state(machine, expr->operands[i]));
    return value;
}
