// Wraps a part of an expression in its context, from the innermost link outwards.
#include "sem/ir/context.h"

#include "base/budget.h"
#include "sem/ir/interval.h"

const Expr *expr_in_context(Arena *arena, const ExprContext *context, const Expr *part) {
    for (; context; context = context->outer) {
        const Expr *nothing = expr_constant(arena, part->span, part->sort, RAT_ZERO);
        part = context->guard
                   ? expr_new(arena, EXPR_CONDITIONAL, part->span,
                              OPERANDS(context->guard, part, nothing))
                   : expr_new(arena, EXPR_LET, part->span,
                              OPERANDS(context->let->operands[0], context->let->operands[1], part));
    }
    return part;
}

ExprContext context_of_arm(Arena *arena, const ExprContext *outer, const Expr *guard, bool then) {
    return (ExprContext){
        NULL, then ? guard : expr_new(arena, EXPR_NOT, guard->span, OPERANDS(guard)), outer};
}

const ExprContext *context_binding(const ExprContext *context, const Expr *bound) {
    while (context && (!context->let || context->let->operands[0]->variable != bound->variable))
        context = context->outer;
    return context;
}

bool context_is_guarded(const ExprContext *context) {
    return context && (context->guard || context_is_guarded(context->outer));
}

static bool any_may_be_fraction(const ExprContext *context, const Expr *expr, size_t first) {
    for (size_t i = first; i < expr->count; i++)
        if (expr_may_be_fraction(context, expr->operands[i])) return true;
    return false;
}

static bool variable_may_be_fraction(const ExprContext *context, const Expr *bound) {
    const ExprContext *binding = context_binding(context, bound);
    return binding && expr_may_be_fraction(binding->outer, binding->let->operands[1]);
}

bool expr_may_be_fraction(const ExprContext *context, const Expr *part) {
    budget_tick(1);
    switch (part->kind) {
    case EXPR_DIVIDE: return true;
    case EXPR_CONSTANT: return !rat_is_integer(part->value);
    case EXPR_CELL: return !domain_interval(part->cell->domain).integer;
    case EXPR_BOUND: return variable_may_be_fraction(context, part);
    case EXPR_LET: return any_may_be_fraction(&(ExprContext){part, NULL, context}, part, 2);
    case EXPR_CONDITIONAL: return any_may_be_fraction(context, part, 1);
    case EXPR_INDEX:
    case EXPR_POWER: return expr_may_be_fraction(context, part->operands[0]);
    case EXPR_TABLE:
    case EXPR_ALIAS:
    case EXPR_NEGATE:
    case EXPR_ABS:
    case EXPR_ADD:
    case EXPR_SUBTRACT:
    case EXPR_MULTIPLY:
    case EXPR_MIN:
    case EXPR_MAX: return any_may_be_fraction(context, part, 0);
    default: return false;
    }
}
