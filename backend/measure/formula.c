// Interval arithmetic, of which exact values are a special case. Logarithms stay exact as long as
// they are only added and scaled. If bounds leave it open whether some part is a run-time error,
// nothing is known of the whole.
#include "backend/measure/formula.h"

#include "base/budget.h"
#include "base/limits.h"
#include "base/rounding.h"
#include "sem/ir/interval.h"
#include "sem/ir/operators.h"

typedef struct Named {
    const void *variable;
    Enclosure value;
    const struct Named *outer;
} Named;

typedef struct {
    Arena *arena;
    Halt *halt;
    const Enclosure *measures;
    size_t bits;
    const Named *names;
    size_t doubts; // unsettled conditions, on which it depends whether this part is evaluated
    bool may_fault;
} Reckoner;

static Enclosure reckon(Reckoner *reckoner, const Expr *expr);

static Enclosure exactly(Rat value) {
    return enclosure_of(real_of(value));
}

static bool is_rational(const Enclosure *value) {
    return value->is_exact && real_is_rational(&value->low);
}

static Enclosure unknown(Reckoner *reckoner) {
    reckoner->may_fault = true;
    return (Enclosure){real_infinity(-1), real_infinity(1), false};
}

static Enclosure fail(Reckoner *reckoner, Fault fault) {
    if (!reckoner->doubts) halt_on_fault(reckoner->halt, &fault, NULL, (State){0});
    return unknown(reckoner);
}

// a + factor × b
static Enclosure plus(Reckoner *reckoner, Span span, Enclosure a, Rat factor, Enclosure b) {
    Enclosure sum = enclosure_keep(reckoner->arena, &a);
    const bool flips = rat_sign(factor) < 0;
    sum.is_exact &= b.is_exact;
    if (a.is_exact && !b.is_exact) sum.high = real_keep(reckoner->arena, &a.high);
    if (!real_add(reckoner->arena, &sum.low, factor, flips ? &b.high : &b.low) ||
        (!sum.is_exact &&
         !real_add(reckoner->arena, &sum.high, factor, flips ? &b.low : &b.high))) {
        if (!sum.is_exact || reckoner->doubts) return unknown(reckoner);
        halt_with(reckoner->halt, HALT_UNDECIDED, span,
                  "this has no value: it takes infinity from infinity, or multiplies it by 0");
    }
    // An end that has no bound may be an infinite value, which the other's would cancel.
    if (!sum.is_exact && sum.low.infinite < 0 && sum.high.infinite > 0) return unknown(reckoner);
    return sum.is_exact ? enclosure_of(sum.low)
                        : enclosure_between(reckoner->arena, sum.low, sum.high);
}

static Enclosure scaled(Reckoner *reckoner, Span span, Rat factor, Enclosure value) {
    return plus(reckoner, span, exactly(RAT_ZERO), factor, value);
}

static int order_of(const Reckoner *reckoner, Span span, const Real *left, const Real *right) {
    int order = 0;
    if (!real_compare(reckoner->arena, left, right, &order))
        halt_with(reckoner->halt, HALT_UNDECIDED, span,
                  "these sums of 'ln' and 'log2' are too close to be told apart");
    return order;
}

static Enclosure truth(bool may_be_false, bool may_be_true) {
    return (Enclosure){real_of(rat_of(!may_be_false)), real_of(rat_of(may_be_true)),
                       may_be_false != may_be_true};
}

static Enclosure compare(const Reckoner *reckoner, const Expr *expr, Enclosure a, Enclosure b) {
    const int least = order_of(reckoner, expr->span, &a.low, &b.high),
              most = a.is_exact && b.is_exact ? least
                                              : order_of(reckoner, expr->span, &a.high, &b.low);
    bool may_be[2] = {false, false};
    for (int sign = least; sign <= most; sign++) may_be[comparison_holds(expr->kind, sign)] = true;
    return truth(may_be[false], may_be[true]);
}

// Each end is the lesser of the two for -1, and the greater for 1.
static Enclosure extremes(const Reckoner *reckoner, Span span, Enclosure a, Enclosure b,
                          int low_side, int high_side) {
    return enclosure_between(
        reckoner->arena, order_of(reckoner, span, &a.low, &b.low) * low_side >= 0 ? a.low : b.low,
        order_of(reckoner, span, &a.high, &b.high) * high_side >= 0 ? a.high : b.high);
}

static Rat rational_end(const Reckoner *reckoner, const Real *end, bool is_upper) {
    if (end->infinite) return (Rat){int_of(end->infinite), INT_ZERO};
    return real_bound(reckoner->arena, end, reckoner->bits + real_precision(end), is_upper);
}

static Interval interval_of(const Reckoner *reckoner, Enclosure value) {
    return (Interval){rational_end(reckoner, &value.low, false),
                      rational_end(reckoner, &value.high, true), false};
}

static Enclosure rounded_out(const Reckoner *reckoner, Interval interval) {
    Arena *arena = reckoner->arena;
    const Rounding down = {reckoner->bits, false};
    return enclosure_between(arena, real_of(rat_rounded(arena, interval.low, down)),
                             real_of(rat_rounded(arena, interval.high, rounding_opposite(down))));
}

static Enclosure product(Reckoner *reckoner, const Expr *expr, Enclosure a, Enclosure b) {
    const bool divides = expr->kind == EXPR_DIVIDE;
    if (is_rational(&b)) {
        const Rat factor = b.low.bits.constant;
        if (divides && rat_is_zero(factor))
            return fail(reckoner, (Fault){FAULT_DIVISION_BY_ZERO, expr->span, RAT_ZERO});
        return scaled(reckoner, expr->span,
                      divides ? rat_div(reckoner->arena, RAT_ONE, factor) : factor, a);
    }
    if (is_rational(&a) && !divides) return scaled(reckoner, expr->span, a.low.bits.constant, b);
    const Rat sign = rat_of(rat_sign(rational_end(reckoner, &b.high, true)) < 0 ? -1 : 1);
    const Interval left = interval_of(reckoner, scaled(reckoner, expr->span, sign, a)),
                   right = interval_of(reckoner, scaled(reckoner, expr->span, sign, b));
    Interval result;
    return interval_is_bounded(left) && interval_is_bounded(right) &&
                   interval_operate(reckoner->arena, expr->kind, left, right, &result)
               ? rounded_out(reckoner, result)
               : unknown(reckoner);
}

static Enclosure power(Reckoner *reckoner, Enclosure a, Enclosure b) {
    const Interval base = interval_of(reckoner, a);
    const Rat exponent = b.low.bits.constant;
    Rat ends[2];
    const bool has_zero = rat_sign(base.low) <= 0 && rat_sign(base.high) >= 0;
    if (!is_rational(&b) || !interval_is_bounded(base) || (has_zero && rat_sign(exponent) < 0) ||
        operate(reckoner->arena, EXPR_POWER, base.low, exponent, &ends[0]) ||
        operate(reckoner->arena, EXPR_POWER, base.high, exponent, &ends[1]))
        return unknown(reckoner);
    const Interval hull = interval_hull(interval_point(ends[0]), interval_point(ends[1]));
    return rounded_out(reckoner, has_zero && rat_sign(exponent)
                                     ? interval_hull(hull, interval_point(RAT_ZERO))
                                     : hull);
}

static Enclosure absolute(Reckoner *reckoner, Span span, Enclosure a) {
    const Enclosure larger =
        extremes(reckoner, span, a, scaled(reckoner, span, rat_of(-1), a), 1, 1);
    return extremes(reckoner, span, larger, exactly(RAT_ZERO), 1, 1);
}

// A unary operator ignores `b`.
static Enclosure apply(Reckoner *reckoner, const Expr *expr, Enclosure a, Enclosure b) {
    if (is_rational(&a) && is_rational(&b)) {
        Rat value;
        const FaultKind fault =
            operate(reckoner->arena, expr->kind, a.low.bits.constant, b.low.bits.constant, &value);
        return fault ? fail(reckoner, (Fault){fault, expr->span, value}) : exactly(value);
    }
    switch (expr->kind) {
    case EXPR_ADD: return plus(reckoner, expr->span, a, RAT_ONE, b);
    case EXPR_SUBTRACT: return plus(reckoner, expr->span, a, rat_of(-1), b);
    case EXPR_NEGATE: return scaled(reckoner, expr->span, rat_of(-1), a);
    case EXPR_ABS: return absolute(reckoner, expr->span, a);
    case EXPR_MIN: return extremes(reckoner, expr->span, a, b, -1, -1);
    case EXPR_MAX: return extremes(reckoner, expr->span, a, b, 1, 1);
    case EXPR_MULTIPLY:
    case EXPR_DIVIDE: return product(reckoner, expr, a, b);
    case EXPR_POWER: return power(reckoner, a, b);
    case EXPR_NOT:
        return expr->operands[0]->sort == SORT_BOOL ? truth(true, true) : unknown(reckoner);
    default:
        return expr_is_comparison(expr->kind) ? compare(reckoner, expr, a, b) : unknown(reckoner);
    }
}

static Enclosure logarithm(Reckoner *reckoner, const Expr *expr, Enclosure a) {
    Arena *arena = reckoner->arena;
    const Interval ends = interval_of(reckoner, a);
    if (rat_sign(ends.high) <= 0 && !reckoner->doubts)
        halt_with(reckoner->halt, HALT_ERROR, expr->span, "%s has no logarithm: it is not positive",
                  string_clip(arena, enclosure_figure(arena, &a).text, 60));
    if (rat_sign(ends.low) <= 0 || !interval_is_bounded(ends)) return unknown(reckoner);
    return (Enclosure){real_log(arena, ends.low, expr->kind == EXPR_LN),
                       real_log(arena, ends.high, expr->kind == EXPR_LN), is_rational(&a)};
}

static Real exponential_end(Reckoner *reckoner, Span span, const Real *end, bool is_upper) {
    Rat exact;
    if (end->infinite) return end->infinite > 0 ? *end : real_of(RAT_ZERO);
    if (real_exp_is_rational(reckoner->arena, end, &exact)) return real_of(exact);
    const Rat exponent = rational_end(reckoner, end, is_upper);
    if (rat_compare(rat_max(exponent, rat_negate(reckoner->arena, exponent)),
                    rat_of(LIMIT_NUMBER_BITS / 2)) > 0)
        halt_on_fault(reckoner->halt, &(Fault){FAULT_TOO_LARGE, span, RAT_ZERO}, NULL, (State){0});
    return real_of(rat_exp(reckoner->arena, exponent, (Rounding){reckoner->bits, is_upper}));
}

static Enclosure reckon_condition(Reckoner *reckoner, const Expr *expr) {
    const Enclosure value = reckon(reckoner, expr);
    if (is_rational(&value) && !rat_below(value.low.bits.constant, 2))
        fail(reckoner, (Fault){FAULT_CONDITION, expr->span, value.low.bits.constant});
    else if (is_rational(&value))
        return value;
    reckoner->may_fault |= expr->sort != SORT_BOOL;
    return truth(true, true);
}

static Enclosure reckon_logic(Reckoner *reckoner, const Expr *expr) {
    const bool decisive = expr->kind != EXPR_AND;
    const size_t doubts = reckoner->doubts;
    bool is_decided = false;
    for (size_t i = 0; i < expr->count && !is_decided; i++) {
        const Enclosure value = reckon_condition(reckoner, expr->operands[i]);
        const bool is_negated = expr->kind == EXPR_IMPLIES && i == 0;
        reckoner->doubts += !value.is_exact;
        is_decided =
            value.is_exact && rat_is_one(value.low.bits.constant) == (decisive != is_negated);
    }
    const bool is_open = !is_decided && reckoner->doubts > doubts;
    reckoner->doubts = doubts;
    return is_open ? truth(true, true) : exactly(rat_of(is_decided == decisive));
}

static Enclosure reckon_conditional(Reckoner *reckoner, const Expr *expr) {
    const Enclosure guard = reckon_condition(reckoner, expr->operands[0]);
    if (guard.is_exact)
        return reckon(reckoner, expr->operands[rat_is_one(guard.low.bits.constant) ? 1 : 2]);
    reckoner->doubts++;
    const Enclosure then = reckon(reckoner, expr->operands[1]),
                    otherwise = reckon(reckoner, expr->operands[2]);
    reckoner->doubts--;
    return extremes(reckoner, expr->span, then, otherwise, -1, 1);
}

// NULL if an index is not known.
static const Expr *element(Reckoner *reckoner, const Expr *expr) {
    if (expr->kind != EXPR_INDEX) return expr;
    const Expr *table = element(reckoner, expr->operands[0]);
    const Enclosure index = reckon(reckoner, expr->operands[1]);
    if (!table || !is_rational(&index)) return NULL;
    const Rat position = index.low.bits.constant;
    if (rat_below(position, table->count)) return table->operands[int_small(position.num)];
    fail(reckoner, (Fault){FAULT_INDEX, expr->span, position, NULL, table->count});
    return NULL;
}

static Enclosure reckon_structure(Reckoner *reckoner, const Expr *expr) {
    if (expr->kind == EXPR_CONDITIONAL) return reckon_conditional(reckoner, expr);
    if (expr->kind != EXPR_LET) {
        const Expr *item = expr->kind == EXPR_ALIAS ? expr->operands[0] : element(reckoner, expr);
        return item ? reckon(reckoner, item) : unknown(reckoner);
    }
    const Named named = {expr->operands[0]->variable, reckon(reckoner, expr->operands[1]),
                         reckoner->names};
    reckoner->names = &named;
    const Enclosure value = reckon(reckoner, expr->operands[2]);
    reckoner->names = named.outer;
    return value;
}

static Enclosure reckon_ternary(Reckoner *reckoner, const Expr *expr) {
    Rat operands[3], value;
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        const Enclosure operand = reckon(reckoner, expr->operands[i]);
        if (!is_rational(&operand)) return unknown(reckoner);
        operands[i] = operand.low.bits.constant;
    }
    const FaultKind fault = operate_ternary(reckoner->arena, expr->kind, operands, &value);
    return fault ? fail(reckoner, (Fault){fault, expr->span, value}) : exactly(value);
}

static Enclosure reckon_function(Reckoner *reckoner, const Expr *expr) {
    if (expr->kind == EXPR_MEASURE) return reckoner->measures[expr->measure];
    const Enclosure operand = reckon(reckoner, expr->operands[0]);
    if (expr->kind != EXPR_EXP) return logarithm(reckoner, expr, operand);
    return enclosure_between(reckoner->arena,
                             exponential_end(reckoner, expr->span, &operand.low, false),
                             exponential_end(reckoner, expr->span, &operand.high, true));
}

static Enclosure reckon_leaf(const Reckoner *reckoner, const Expr *expr) {
    if (expr->kind == EXPR_CONSTANT) return exactly(expr->value);
    const Named *named = reckoner->names;
    while (named && named->variable != expr->variable) named = named->outer;
    assert(named);
    return named->value;
}

static Enclosure reckon(Reckoner *reckoner, const Expr *expr) {
    budget_tick(1);
    switch (operator_form(expr->kind)) {
    case FORM_LEAF: return reckon_leaf(reckoner, expr);
    case FORM_FORMULA: return reckon_function(reckoner, expr);
    case FORM_STRUCTURE: return reckon_structure(reckoner, expr);
    case FORM_LAZY: return reckon_logic(reckoner, expr);
    case FORM_TERNARY: return reckon_ternary(reckoner, expr);
    case FORM_DRAW: UNREACHABLE("a formula is a value");
    case FORM_UNARY:
    case FORM_BINARY: break;
    }
    Enclosure value = reckon(reckoner, expr->operands[0]);
    if (operator_form(expr->kind) == FORM_UNARY) return apply(reckoner, expr, value, value);
    for (size_t i = 1; i < expr->count; i++)
        value = apply(reckoner, expr, value, reckon(reckoner, expr->operands[i]));
    return value;
}

Enclosure evaluate_formula(Arena *arena, Halt *halt, const Expr *formula, const Enclosure *measures,
                           size_t bits) {
    Reckoner reckoner = {arena, halt, measures, bits};
    const Enclosure value = reckon(&reckoner, formula);
    return reckoner.may_fault ? unknown(&reckoner) : value;
}
