// Abstract interpretation of one statement, with each cell free to take any value of its type.
#include "sem/ir/interval.h"

#include "base/budget.h"
#include "base/field.h"
#include "base/limits.h"
#include "sem/ir/operators.h"

typedef struct {
    Arena *arena;
    const Known *known;
} Analysis;

// Each of these returns false unless evaluation is sure not to fault.
static bool bound(Analysis analysis, const Expr *expr, Interval *result);

Interval domain_interval(const Domain *domain) {
    if (domain->is_unbounded) return ALL_INTEGERS;
    Interval interval = {domain->runs[0].low, domain->runs[domain->run_count - 1].high, true};
    for (size_t i = 0; i < domain->run_count; i++)
        interval.integer &= rat_is_integer(domain->runs[i].low);
    return interval;
}

static bool is_within(Interval interval, size_t size) {
    return interval.integer && rat_below(interval.low, size) && rat_below(interval.high, size);
}

static bool bound_hull(Analysis analysis, const Expr *expr, size_t first, size_t step,
                       Interval *result) {
    for (size_t i = first; i < expr->count; i += step) {
        Interval next;
        if (!bound(analysis, expr->operands[i], &next)) return false;
        *result = i == first ? next : interval_hull(*result, next);
    }
    return first < expr->count;
}

// For operators that are monotone in each operand, the extremes are at the corners.
static bool bound_corners(Arena *arena, ExprKind kind, Interval a, Interval b, Interval *result) {
    for (int corner = 0; corner < 4; corner++) {
        Rat value;
        if (operate(arena, kind, corner & 1 ? a.high : a.low, corner & 2 ? b.high : b.low, &value))
            return false;
        *result = corner ? interval_hull(*result, interval_point(value)) : interval_point(value);
    }
    result->integer = a.integer && b.integer && kind != EXPR_DIVIDE;
    return true;
}

static bool is_point(Interval a) {
    return rat_equal(a.low, a.high);
}

static Interval bound_comparison(ExprKind kind, Interval a, Interval b) {
    const int least = rat_compare(a.low, b.high), most = rat_compare(a.high, b.low);
    Interval result = interval_point(rat_of(comparison_holds(kind, least)));
    for (int sign = least + 1; sign <= most; sign++)
        result = interval_hull(result, interval_point(rat_of(comparison_holds(kind, sign))));
    return result;
}

static bool is_in_field(Interval a, Interval polynomial) {
    return a.integer && rat_sign(a.low) >= 0 && int_bits(a.high.num) < int_bits(polynomial.low.num);
}

static Interval whole_field(Arena *arena, Interval polynomial) {
    return (Interval){
        RAT_ZERO,
        rat_of_int(
            int_sub(arena, int_power_of_two(arena, int_bits(polynomial.low.num) - 1), INT_ONE)),
        true};
}

// For a fixed natural exponent the extremes are at the ends, or at 0.
static bool bound_power(Arena *arena, Interval a, Interval b, Interval *result) {
    if (!b.integer || rat_sign(b.low) < 0 || (!is_point(b) && rat_compare(a.low, RAT_ONE) < 0) ||
        !bound_corners(arena, EXPR_POWER, a, b, result))
        return false;
    if (rat_sign(a.low) < 0) *result = interval_hull(*result, interval_point(RAT_ZERO));
    return a.integer;
}

bool interval_operate(Arena *arena, ExprKind kind, Interval a, Interval b, Interval *result) {
    if (!expr_is_comparison(kind) && !(interval_is_bounded(a) && interval_is_bounded(b)))
        return interval_operate_unbounded(arena, kind, a, b, result);
    const bool integers = a.integer && b.integer;
    *result = (Interval){RAT_ZERO, RAT_ONE, true};
    switch (kind) {
    case EXPR_XOR:
    case EXPR_BITAND:
    case EXPR_BITOR:
        result->high.num = int_power_of_two(arena, int_bits(rat_max(a.high, b.high).num));
        result->high.num = int_sub(arena, result->high.num, INT_ONE);
        if (kind == EXPR_BITAND) result->high = rat_min(a.high, b.high);
        return integers && rat_sign(a.low) >= 0 && rat_sign(b.low) >= 0;
    case EXPR_MOD:
        result->high = rat_sub(arena, b.high, RAT_ONE);
        return integers && rat_sign(b.low) > 0;
    case EXPR_DIV:
    case EXPR_DIVIDE:
        return (integers || kind == EXPR_DIVIDE) && rat_sign(b.low) > 0 &&
               bound_corners(arena, kind, a, b, result);
    case EXPR_POWER: return bound_power(arena, a, b, result);
    case EXPR_INVERSE:
        result->high = rat_sub(arena, b.high, RAT_ONE);
        return integers && is_point(b) && rat_sign(a.low) > 0 && rat_compare(a.high, b.low) < 0 &&
               int_bits(b.low.num) <= LIMIT_FIELD_BITS && int_is_prime(b.low.num);
    case EXPR_GFINVERSE: *result = whole_field(arena, b); return is_in_field(a, b);
    default:
        if (!expr_is_comparison(kind)) return bound_corners(arena, kind, a, b, result);
        *result = bound_comparison(kind, a, b);
        return true;
    }
}

// A number of which the integer is sure to be a multiple.
static Int known_factor(const Expr *expr) {
    if (expr->kind == EXPR_ALIAS) return known_factor(expr->operands[0]);
    if (expr->kind != EXPR_MULTIPLY || expr->count != 2) return INT_ONE;
    for (size_t i = 0; i < 2; i++) {
        const Expr *factor = expr->operands[i];
        if (factor->kind == EXPR_CONSTANT && rat_is_integer(factor->value))
            return factor->value.num;
    }
    return INT_ONE;
}

static bool bound_operator(Analysis analysis, const Expr *expr, Interval *result) {
    if (!bound(analysis, expr->operands[0], result)) return false;
    if (expr->kind == EXPR_REQUIRE) return rat_is_one(result->low) && rat_is_one(result->high);
    if (expr->kind == EXPR_NEGATE || expr->kind == EXPR_ABS) {
        const Interval negated = {rat_negate(analysis.arena, result->high),
                                  rat_negate(analysis.arena, result->low), result->integer};
        *result = expr->kind == EXPR_NEGATE ? negated : interval_hull(*result, negated);
        if (expr->kind == EXPR_ABS) result->low = RAT_ZERO;
    }
    for (size_t i = 1; i < expr->count; i++) {
        Interval next;
        if (!bound(analysis, expr->operands[i], &next) ||
            !interval_operate(analysis.arena, expr->kind, *result, next, result))
            return false;
        // The low bits of a shifted word are 0, which leaves room for the other half of a rotation.
        if (expr->kind == EXPR_MOD && i == 1 && is_point(next))
            result->high.num =
                int_sub(analysis.arena, next.low.num,
                        int_gcd(analysis.arena, known_factor(expr->operands[0]), next.low.num));
    }
    return true;
}

bool interval_operate_ternary(Arena *arena, ExprKind kind, const Interval operands[3],
                              Interval *result) {
    const Interval a = operands[0], b = operands[1], c = operands[2];
    if (!interval_is_bounded(a) || !interval_is_bounded(b) || !interval_is_bounded(c)) return false;
    if (kind == EXPR_GFMUL) {
        *result = whole_field(arena, c);
        return is_in_field(a, c) && is_in_field(b, c);
    }
    return b.integer && (kind == EXPR_PERMUTED || rat_sign(b.low) >= 0) &&
           interval_operate(arena, EXPR_MOD, a, c, result);
}

static bool bound_ternary(Analysis analysis, const Expr *expr, Interval *result) {
    Interval operands[3];
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        if (!bound(analysis, expr->operands[i], &operands[i])) return false;
    return interval_operate_ternary(analysis.arena, expr->kind, operands, result);
}

// What is sure to be true stays so, because an assertion is safe only then.
static bool bound_logic(Analysis analysis, const Expr *expr, Interval *result) {
    bool any = false, all = true;
    for (size_t i = 0; i < expr->count; i++) {
        if (!bound(analysis, expr->operands[i], result) || !is_within(*result, 2)) return false;
        const bool negated = expr->kind == EXPR_NOT || (expr->kind == EXPR_IMPLIES && i == 0);
        const bool is_true = negated ? rat_is_zero(result->high) : rat_is_one(result->low);
        any |= is_true;
        all &= is_true;
    }
    *result = (Interval){rat_of(expr->kind == EXPR_AND ? all : any), RAT_ONE, true};
    return true;
}

static bool has_fixed_probabilities(Arena *arena, const Expr *mix) {
    Rat sum = RAT_ZERO;
    for (size_t i = 0; i < mix->count; i += 2) {
        if (mix->operands[i]->kind != EXPR_CONSTANT || rat_sign(mix->operands[i]->value) < 0)
            return false;
        sum = rat_add(arena, sum, mix->operands[i]->value);
    }
    return rat_is_one(sum);
}

// If all rows are like the first.
static size_t likely_items(const Expr *array) {
    if (array->kind != EXPR_TABLE || !array->count) return 1;
    return array->count * likely_items(array->operands[0]);
}

// Of the rows so many levels down; 0 if that is not known. Each look-up is bounded by the whole
// array, which is too dear for a large one, and for the tables of constants that are channels.
static size_t shortest_row(const Expr *array, size_t depth) {
    enum { LARGEST_ARRAY_OF_ROWS = 1 << 14 };
    if (array->kind == EXPR_INDEX) return shortest_row(array->operands[0], depth + 1);
    if (array->kind != EXPR_TABLE || !depth) return array->kind == EXPR_TABLE ? array->count : 0;
    if (!array->stateful || likely_items(array) > LARGEST_ARRAY_OF_ROWS) return 0;
    size_t shortest = 0;
    budget_tick(array->count);
    for (size_t i = 0; i < array->count; i++) {
        const size_t own = shortest_row(array->operands[i], depth - 1);
        if (!i || own < shortest) shortest = own;
    }
    return shortest;
}

static bool bound_index(Analysis analysis, const Expr *expr, Interval *result) {
    Interval index;
    return bound(analysis, expr->operands[1], &index) &&
           is_within(index, shortest_row(expr->operands[0], 0)) &&
           bound(analysis, expr->operands[0], result);
}

static bool bound_range(Analysis analysis, const Expr *range, Interval *result) {
    Interval low, high;
    if (!bound(analysis, range->operands[0], &low) || !bound(analysis, range->operands[1], &high))
        return false;
    *result = interval_hull(low, high);
    return result->integer && rat_compare(low.high, high.low) <= 0;
}

static bool bound_let(Analysis analysis, const Expr *let, Interval *result) {
    Known known = {.variable = let->operands[0]->variable, .outer = analysis.known};
    return bound(analysis, let->operands[1], &known.interval) &&
           bound((Analysis){analysis.arena, &known}, let->operands[2], result);
}

static bool bound_noise(Analysis analysis, const Expr *noise, Interval *result) {
    Interval ratio;
    *result = ALL_INTEGERS;
    return bound(analysis, noise->operands[0], &ratio) && is_noise_ratio(ratio.low) &&
           is_noise_ratio(ratio.high);
}

// Noise that is only passed on through a comprehension is as a LET.
static bool bound_map(Analysis analysis, const Expr *map, Interval *result) {
    Known known = {.variable = map->operands[0]->variable, .outer = analysis.known};
    const Expr *weight = map->operands[2];
    return expr_is_noise(map->operands[1]->kind) && weight->kind == EXPR_CONSTANT &&
           rat_sign(weight->value) > 0 && bound(analysis, map->operands[1], &known.interval) &&
           bound((Analysis){analysis.arena, &known}, map->operands[3], result);
}

static bool bound_variable(const Known *known, const Expr *expr, Interval *result) {
    while (known && known->variable != expr->variable) known = known->outer;
    if (known) *result = known->interval;
    return known != NULL;
}

static bool bound(Analysis analysis, const Expr *expr, Interval *result) {
    budget_tick(4);
    *result = interval_point(RAT_ZERO);
    switch (expr->kind) {
    case EXPR_CONSTANT: *result = interval_point(expr->value); return true;
    case EXPR_CELL: *result = domain_interval(expr->cell->domain); return true;
    case EXPR_UNIFORM: *result = domain_interval(expr->domain); return true;
    case EXPR_BOUND: return bound_variable(analysis.known, expr, result);
    case EXPR_MEASURE:
    case EXPR_LOG2:
    case EXPR_LN:
    case EXPR_EXP: return false;
    case EXPR_LAPLACE:
    case EXPR_GAUSSIAN: return bound_noise(analysis, expr, result);
    case EXPR_MAP: return bound_map(analysis, expr, result);
    case EXPR_INDEX: return bound_index(analysis, expr, result);
    case EXPR_LET: return bound_let(analysis, expr, result);
    case EXPR_RANGE: return bound_range(analysis, expr, result);
    case EXPR_TABLE:
    case EXPR_ALIAS:
    case EXPR_SET: return bound_hull(analysis, expr, 0, 1, result);
    case EXPR_MIX:
        return has_fixed_probabilities(analysis.arena, expr) &&
               bound_hull(analysis, expr, 1, 2, result);
    case EXPR_CONDITIONAL:
        return bound(analysis, expr->operands[0], result) && is_within(*result, 2) &&
               bound_hull(analysis, expr, 1, 1, result);
    case EXPR_NOT:
    case EXPR_IMPLIES:
    case EXPR_OR:
    case EXPR_AND: return bound_logic(analysis, expr, result);
    case EXPR_GFMUL:
    case EXPR_PERMUTED:
    case EXPR_POWMOD: return bound_ternary(analysis, expr, result);
    default: return bound_operator(analysis, expr, result);
    }
}

bool expr_bounds(Arena *arena, const Known *known, const Expr *expr, Interval *result) {
    return bound((Analysis){arena, known}, expr, result);
}

bool interval_fits(Arena *arena, Interval interval, const Domain *domain) {
    if (domain->is_unbounded) return interval.integer;
    if (!interval_is_bounded(interval)) return false;
    Int first, last;
    if (!domain_position(arena, domain, interval.low, &first) ||
        !domain_position(arena, domain, interval.high, &last))
        return false;
    // With only integers in the domain, as many positions as values means that there is no gap.
    return int_equal(first, last) ||
           (interval.integer && domain_interval(domain).integer &&
            int_equal(int_sub(arena, last, first),
                      int_sub(arena, interval.high.num, interval.low.num)));
}

static bool fits(Arena *arena, const Expr *value, Interval interval, const Domain *domain) {
    if (value->kind == EXPR_UNIFORM && domain_equal(value->domain, domain)) return true;
    if (value->kind == EXPR_CELL && domain_equal(value->cell->domain, domain)) return true;
    return interval_fits(arena, interval, domain);
}

// Two targets could turn out to be one, so only a lone target may have a variable index.
static bool target_is_safe(Analysis analysis, const Stmt *stmt, const Expr *target) {
    Interval ignored;
    return target->kind == EXPR_CELL ||
           (stmt->count == 1 && target_domain(target) && bound(analysis, target, &ignored));
}

static bool is_safe_in(Arena *arena, const Stmt *stmt) {
    const Analysis analysis = {arena, NULL};
    for (size_t i = 0; i < stmt->count; i++) {
        const Expr *target = stmt->targets ? stmt->targets[i] : NULL;
        Interval interval;
        if (!bound(analysis, stmt->values[i], &interval)) return false;
        if (target && !(target_is_safe(analysis, stmt, target) &&
                        fits(arena, stmt->values[i], interval, target_domain(target))))
            return false;
    }
    return true;
}

// Circuits are made of these, so they are spared the arithmetic.
static bool is_plain_bit(const Expr *expr) {
    switch (expr->kind) {
    case EXPR_CONSTANT: return rat_below(expr->value, 2);
    case EXPR_CELL:
        return expr->cell->domain->run_count == 1 && rat_is_zero(expr->cell->domain->runs[0].low) &&
               rat_is_one(expr->cell->domain->runs[0].high);
    case EXPR_UNIFORM: return expr->domain->sort == SORT_BOOL;
    case EXPR_INDEX:
        return expr->operands[0]->kind == EXPR_TABLE && expr->operands[0]->count == 2 &&
               is_plain_bit(expr->operands[0]) && is_plain_bit(expr->operands[1]);
    case EXPR_TABLE:
    case EXPR_ALIAS:
    case EXPR_CONDITIONAL:
    case EXPR_NOT:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_XOR:
        for (size_t i = 0; i < expr->count; i++)
            if (!is_plain_bit(expr->operands[i])) return false;
        return true;
    default: return false;
    }
}

bool stmt_is_safe(const Stmt *stmt) {
    bool safe = true;
    for (size_t i = 0; i < stmt->count && safe; i++)
        safe = is_plain_bit(stmt->values[i]) &&
               (!stmt->targets ||
                (stmt->targets[i]->kind == EXPR_CELL && is_plain_bit(stmt->targets[i])));
    budget_tick(4);
    if (safe) return true;
    Arena *arena = arena_new();
    safe = is_safe_in(arena, stmt);
    arena_free(arena);
    return safe;
}

bool block_is_safe(Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        if (stmt->kind == STMT_LOOP || !stmt_is_safe(stmt)) return false;
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            if (!block_is_safe(stmt->arms[arm].block)) return false;
    }
    return true;
}
