// Choosing points, and entering them.
#include "backend/algebraic/explain/point.h"

Rat fill_value(Algebra *algebra, const Variable *variable, Fill fill, uint64_t *seed) {
    assert(variable->kind != VARIABLE_ATOM);
    Arena *arena = algebra->arena;
    if (variable->kind == VARIABLE_COIN)
        return rat_of_int(int_add(arena, fill_position(arena, variable->size, fill, seed),
                                  int_of(variable->is_unit)));
    const Domain *domain = variable->cell->domain;
    Int first, last; // the assumption may have narrowed its range
    domain_position(arena, domain, variable->range.low, &first);
    domain_position(arena, domain, variable->range.high, &last);
    const Int count = int_add(arena, int_sub(arena, last, first), INT_ONE);
    return domain_value(arena, domain,
                        int_add(arena, first, fill_position(arena, count, fill, seed)));
}

bool is_value_of(Algebra *algebra, const Variable *variable, Rat value) {
    Int position;
    return (variable->kind == VARIABLE_INPUT
                ? domain_position(algebra->scratch, variable->cell->domain, value, &position)
                : rat_is_integer(value)) &&
           rat_compare(value, variable->range.low) >= 0 &&
           rat_compare(value, variable->range.high) <= 0;
}

static bool is_free(const Variable *variable) {
    return variable->kind != VARIABLE_ATOM && !variable->definition.ring;
}

void meet_inputs(Inputs *inputs, const Plan *plan) {
    for (size_t i = 0; i < plan->steps.count; i++)
        if (plan->steps.items[i]->is_initial)
            input_value(inputs, plan->steps.items[i]->stmt->targets[0]->cell);
}

Point point_filled(Algebra *algebra, Fill inputs, Fill coins, uint64_t *seed) {
    const Point point = {rat_zeros(algebra->arena, algebra->variables.count),
                         algebra->variables.count};
    budget_tick(point.count);
    for (size_t id = 0; id < point.count; id++) {
        const Variable *variable = algebra->variables.items[id];
        if (is_free(variable))
            point.values[id] = fill_value(algebra, variable,
                                          variable->kind == VARIABLE_INPUT ? inputs : coins, seed);
    }
    return point;
}

Point point_copy(Algebra *algebra, Point point) {
    return (Point){arena_copy(algebra->scratch, point.values, point.count, sizeof(Rat)),
                   point.count};
}

void point_enter(Algebra *algebra, Point point) {
    valuation_begin(algebra);
    budget_tick(point.count);
    for (size_t id = 0; id < point.count; id++)
        if (is_free(algebra->variables.items[id]))
            variable_set(algebra, algebra->variables.items[id], point.values[id]);
}

void point_set_input(Inputs *inputs, Point point, const Cell *cell, Rat value) {
    Algebra *algebra = inputs->rules->algebra;
    const Variable *input = poly_as_variable(algebra, input_value(inputs, cell));
    if (input && input->kind == VARIABLE_INPUT && input->id < point.count &&
        is_value_of(algebra, input, value))
        point.values[input->id] = rat_keep(algebra->arena, value);
}

// Returns how many alternatives the condition has.
static size_t apply_equations(Inputs *inputs, const Expr *condition, size_t number, Point point) {
    size_t most = 1;
    for (size_t i = 0; condition->kind == EXPR_AND && i < condition->count; i++) {
        const size_t count = apply_equations(inputs, condition->operands[i], number, point);
        if (count > most) most = count;
    }
    if (condition->kind == EXPR_OR && number < condition->count)
        apply_equations(inputs, condition->operands[number], 0, point);
    if (condition->kind == EXPR_EQUAL && condition->operands[0]->kind == EXPR_CELL &&
        condition->operands[1]->kind == EXPR_CONSTANT)
        point_set_input(inputs, point, condition->operands[0]->cell, condition->operands[1]->value);
    return condition->kind == EXPR_OR ? condition->count : most;
}

bool point_from_assumption(Inputs *inputs, size_t number, Point point) {
    const Expr *assumption = inputs->frame->assuming;
    return assumption && number < apply_equations(inputs, assumption, number, point);
}
