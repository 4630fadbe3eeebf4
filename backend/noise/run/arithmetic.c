// Operators on values. Sums and multiples of one draw stay linear, and a comparison, `min`, `max`
// or `abs` of them is a choice. Blurred values go by intervals.
#include "backend/noise/run/machine.h"
#include "sem/ir/operators.h"

static Value linear(Value like, Rat offset, Rat slope) {
    return rat_is_zero(slope) ? value_of(offset)
                              : (Value){VALUE_LINEAR, .draw = like.draw, .a = offset, .b = slope};
}

static Value times(const Machine *machine, Value value, Rat factor) {
    return linear(value, rat_mul(machine->scratch, value.a, factor),
                  rat_mul(machine->scratch, value.b, factor));
}

// Leaves at most one draw between the two, and none beside a blurred value.
static void reconcile(Machine *machine, Value *a, Value *b) {
    *a = settled(machine, *a);
    *b = settled(machine, *b);
    if (a->kind == VALUE_LINEAR && b->kind == VALUE_LINEAR && a->draw != b->draw) {
        const LiveDraw *draws = machine->draws.items;
        Value *older = draws[a->draw].draw.birth < draws[b->draw].draw.birth ? a : b;
        *older = listed(machine, *older);
    }
    if (a->kind == VALUE_BLURRED) *b = blurred(machine, *b);
    if (b->kind == VALUE_BLURRED) *a = blurred(machine, *a);
}

// The operands are reconciled.
static Value by_intervals(Machine *machine, ExprKind kind, Span span, Value a, Value b) {
    Interval result;
    if (interval_operate(machine->scratch, kind, value_interval(a), value_interval(b), &result))
        return value_within(result, a.is_lumped || b.is_lumped);
    machine->wants_margin |= a.is_lumped || b.is_lumped;
    end_in_doubt(machine, span);
    return value_of(RAT_ZERO);
}

static bool is_blurred(Value a, Value b) {
    return a.kind == VALUE_BLURRED || b.kind == VALUE_BLURRED;
}

static Value sum(Machine *machine, ExprKind kind, Span span, Value a, Value b) {
    if (is_blurred(a, b)) return by_intervals(machine, kind, span, a, b);
    Rat (*const join)(Arena *, Rat, Rat) = kind == EXPR_ADD ? rat_add : rat_sub;
    return linear(a.kind == VALUE_LINEAR ? a : b, join(machine->scratch, a.a, b.a),
                  join(machine->scratch, a.b, b.b));
}

static bool compare(Machine *machine, ExprKind kind, Span span, Value a, Value b) {
    const Value gap = sum(machine, EXPR_SUBTRACT, span, a, b);
    if (kind == EXPR_EQUAL || kind == EXPR_UNEQUAL)
        return (is_positive(machine, gap, true) && !is_positive(machine, gap, false)) ==
               (kind == EXPR_EQUAL);
    return is_positive(machine, gap, kind == EXPR_AT_LEAST || kind == EXPR_LESS) ==
           (kind == EXPR_AT_LEAST || kind == EXPR_GREATER);
}

static Value apply_exact(Machine *machine, const Expr *expr, Rat a, Rat b) {
    Rat result;
    const FaultKind failure = operate(machine->scratch, expr->kind, a, b, &result);
    if (failure) meet_fault(machine, (Fault){failure, expr->span}, value_of(result));
    return value_of(failure ? RAT_ZERO : result);
}

static Value apply_listed(Machine *machine, const Expr *expr, Value a, Value b) {
    a = listed(machine, a);
    b = listed(machine, b);
    return is_blurred(a, b) ? by_intervals(machine, expr->kind, expr->span, a, b)
                            : apply_exact(machine, expr, a.a, b.a);
}

static Value apply_unary(Machine *machine, const Expr *expr, Value a) {
    const Value zero = value_of(RAT_ZERO);
    if (expr->kind != EXPR_NEGATE && expr->kind != EXPR_ABS) {
        a = value_of(pinned(machine, a, expr->span));
        return apply_listed(machine, expr, a, a);
    }
    const Value opposite = sum(machine, EXPR_SUBTRACT, expr->span, zero, a);
    if (expr->kind == EXPR_NEGATE) return opposite;
    if (a.kind != VALUE_BLURRED) return is_positive(machine, a, true) ? a : opposite;
    return by_intervals(machine, EXPR_MAX, expr->span, zero,
                        by_intervals(machine, EXPR_MAX, expr->span, a, opposite));
}

Value operate_on_values(Machine *machine, const Expr *expr, Value a, Value b) {
    const ExprKind kind = expr->kind;
    if (a.kind == VALUE_EXACT && b.kind == VALUE_EXACT) return apply_exact(machine, expr, a.a, b.a);
    if (operator_form(kind) == FORM_UNARY) return apply_unary(machine, expr, settled(machine, a));
    reconcile(machine, &a, &b);
    if (expr_is_comparison(kind)) return value_of(rat_of(compare(machine, kind, expr->span, a, b)));
    if (is_blurred(a, b)) return by_intervals(machine, kind, expr->span, a, b);
    if (kind == EXPR_ADD || kind == EXPR_SUBTRACT) return sum(machine, kind, expr->span, a, b);
    if (kind == EXPR_MIN || kind == EXPR_MAX)
        return compare(machine, EXPR_GREATER, expr->span, a, b) == (kind == EXPR_MAX) ? a : b;
    if (kind == EXPR_MULTIPLY && (a.kind == VALUE_EXACT || b.kind == VALUE_EXACT))
        return a.kind == VALUE_EXACT ? times(machine, b, a.a) : times(machine, a, b.a);
    if (kind == EXPR_DIVIDE && b.kind == VALUE_EXACT && !rat_is_zero(b.a))
        return times(machine, a, rat_div(machine->scratch, RAT_ONE, b.a));
    return apply_listed(machine, expr, a, b);
}

static bool is_within(Machine *machine, Span span, Value value, Interval interval) {
    return !interval_is_bounded(interval) ||
           (compare(machine, EXPR_AT_LEAST, span, value, value_of(interval.low)) &&
            compare(machine, EXPR_AT_MOST, span, settled(machine, value), value_of(interval.high)));
}

Value fitted(Machine *machine, Value value, const Cell *cell, const Expr *source) {
    const Domain *domain = cell->domain;
    if (value.kind == VALUE_EXACT && rat_is_integer(value.a) && domain_is_naturals(domain) &&
        int_sign(value.a.num) >= 0 && int_compare(value.a.num, domain->size) < 0)
        return value;
    const Fault failure = {FAULT_OUT_OF_TYPE, source->span, .cell = cell};
    value = settled(machine, value);
    if (value.kind == VALUE_LINEAR &&
        !is_within(machine, failure.span, value, domain_interval(domain)))
        meet_fault(machine, failure, value);
    if (value.kind == VALUE_LINEAR && rat_is_integer(value.a) && rat_is_integer(value.b) &&
        domain->run_count == 1 && rat_is_integer(domain->runs[0].low))
        return value;
    value = listed(machine, value);
    Int position;
    if (value.kind == VALUE_EXACT && !domain_position(machine->scratch, domain, value.a, &position))
        meet_fault(machine, failure, value);
    if (value.kind == VALUE_BLURRED &&
        !interval_fits(machine->scratch, value_interval(value), domain)) {
        machine->wants_margin |= value.is_lumped;
        end_in_doubt(machine, failure.span);
    }
    return value;
}
