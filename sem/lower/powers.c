// Powers under a modulus, as in `g**x * h**r mod p`. One that may be too large to build is taken
// modulo that number at once. Where all is an integer, the sum or product around it cannot tell.
#include "base/limits.h"
#include "sem/ir/context.h"
#include "sem/ir/interval.h"
#include "sem/lower/lower.h"

// A shorter constant exponent is not worth the analysis.
enum { LONG_EXPONENT = 64 };

typedef struct {
    Lowering *lowering;
    Arena *litter;
    const Expr *modulus;
    const ExprContext *lets;
} Reducer;

// The first operand that the result is a sum or product of; or `count`.
static size_t first_term(const Expr *expr) {
    if (expr->kind == EXPR_LET) return 2;
    return operator_traits(expr->kind)->is_ring_operator || expr->kind == EXPR_ALIAS ? 0
                                                                                     : expr->count;
}

static bool has_long_power(const Expr *expr) {
    if (expr->kind == EXPR_POWER)
        return expr->operands[1]->kind != EXPR_CONSTANT ||
               !rat_below(expr->operands[1]->value, LONG_EXPONENT) ||
               has_long_power(expr->operands[0]);
    for (size_t i = first_term(expr); i < expr->count; i++)
        if (has_long_power(expr->operands[i])) return true;
    return false;
}

static bool is_integer(const Reducer *reducer, const Expr *part, Interval *range) {
    part = expr_in_context(reducer->litter, reducer->lets, part);
    return expr_bounds(reducer->litter, NULL,
                       with_def_arguments(reducer->lowering, reducer->litter, part), range) &&
           range->integer && interval_is_bounded(*range);
}

static const Expr *reduced(Reducer reducer, const Expr *expr);

static const Expr *reduced_power(Reducer reducer, const Expr *power) {
    Arena *litter = reducer.litter;
    const Expr *base = reduced(reducer, power->operands[0]), *exponent = power->operands[1];
    Interval bases, times;
    if (!base || !is_integer(&reducer, base, &bases) || !is_integer(&reducer, exponent, &times) ||
        rat_sign(times.low) < 0)
        return NULL;
    const size_t bits = int_bits(rat_max(bases.high, rat_negate(litter, bases.low)).num);
    const bool fits = int_below(int_mul(litter, times.high.num, int_of_size(bits - (bits > 0))),
                                LIMIT_NUMBER_BITS);
    if (fits && base == power->operands[0]) return power;
    return expr_new(reducer.lowering->arena, EXPR_POWMOD, power->span,
                    OPERANDS(base, exponent, reducer.modulus));
}

// NULL unless each term is sure to be an integer.
static const Expr *reduced(Reducer reducer, const Expr *expr) {
    Interval ignored;
    if (!has_long_power(expr)) return is_integer(&reducer, expr, &ignored) ? expr : NULL;
    if (expr->kind == EXPR_POWER) return reduced_power(reducer, expr);
    const ExprContext lets = {.let = expr, .outer = reducer.lets};
    if (expr->kind == EXPR_LET) reducer.lets = &lets;
    const Expr **operands = arena_copy(reducer.litter, expr->operands, expr->count, sizeof(Expr *));
    bool has_changed = false;
    for (size_t i = first_term(expr); i < expr->count; i++) {
        operands[i] = reduced(reducer, operands[i]);
        if (!operands[i]) return NULL;
        has_changed |= operands[i] != expr->operands[i];
    }
    return has_changed
               ? expr_new(reducer.lowering->arena, expr->kind, expr->span, operands, expr->count)
               : expr;
}

const Expr *with_powers_reduced(Lowering *lowering, const Expr *number, const Expr *modulus) {
    if (lowering->has_probes || !number || !modulus || modulus->kind != EXPR_CONSTANT ||
        !rat_is_integer(modulus->value) || rat_sign(modulus->value) <= 0 || !has_long_power(number))
        return number;
    const Reducer reducer = {lowering, arena_new(), modulus, NULL};
    const Expr *result = reduced(reducer, number);
    arena_free(reducer.litter);
    return result ? result : number;
}

// A negative power of the base is no integer, so then the base must stay as it is.
const Expr *lower_power_modulo(Lowering *lowering, Span span, const Expr *base,
                               const Expr *exponent, const Expr *modulus) {
    if (base && exponent && has_long_power(base)) {
        const Reducer reducer = {lowering, arena_new(), modulus, NULL};
        Interval times;
        const bool is_natural = is_integer(&reducer, exponent, &times) && rat_sign(times.low) >= 0;
        arena_free(reducer.litter);
        if (is_natural) base = with_powers_reduced(lowering, base, modulus);
    }
    return lower_build(lowering, EXPR_POWMOD, span, OPERANDS(base, exponent, modulus));
}
