// The table of operators, and exact arithmetic for each, with its faults and the limit on the size
// of numbers.
#include "sem/ir/operators.h"

#include "base/field.h"
#include "base/limits.h"
#include "base/permutation.h"

const OperatorTraits operator_table[EXPR_KINDS] = {
    [EXPR_CONSTANT] = {"constant", FORM_LEAF},
    [EXPR_CELL] = {"cell", FORM_LEAF},
    [EXPR_BOUND] = {"bound", FORM_LEAF},
    [EXPR_MEASURE] = {"measure", FORM_FORMULA},
    [EXPR_LOG2] = {"log2", FORM_FORMULA},
    [EXPR_LN] = {"ln", FORM_FORMULA},
    [EXPR_EXP] = {"exp", FORM_FORMULA},
    [EXPR_TABLE] = {"table", FORM_STRUCTURE},
    [EXPR_INDEX] = {"index", FORM_STRUCTURE},
    [EXPR_ALIAS] = {"alias", FORM_STRUCTURE},
    [EXPR_LET] = {"let", FORM_STRUCTURE},
    [EXPR_CONDITIONAL] = {"if", FORM_STRUCTURE},
    [EXPR_NOT] = {"not", FORM_UNARY, .gives_integer = true},
    [EXPR_NEGATE] = {"neg", FORM_UNARY, .is_ring_operator = true},
    [EXPR_REQUIRE] = {"require", FORM_UNARY, .gives_integer = true},
    [EXPR_ABS] = {"abs", FORM_UNARY},
    [EXPR_IMPLIES] = {"implies", FORM_LAZY, .is_infix = true, .gives_integer = true},
    [EXPR_OR] = {"or", FORM_LAZY, .is_infix = true, .gives_integer = true},
    [EXPR_AND] = {"and", FORM_LAZY, .is_infix = true, .gives_integer = true},
    [EXPR_EQUAL] = {"=", FORM_BINARY, .is_infix = true, .is_comparison = true,
                    .gives_integer = true},
    [EXPR_UNEQUAL] = {"!=", FORM_BINARY, .is_infix = true, .is_comparison = true,
                      .gives_integer = true},
    [EXPR_LESS] = {"<", FORM_BINARY, .is_infix = true, .is_comparison = true,
                   .gives_integer = true},
    [EXPR_AT_MOST] = {"<=", FORM_BINARY, .is_infix = true, .is_comparison = true,
                      .gives_integer = true},
    [EXPR_GREATER] = {">", FORM_BINARY, .is_infix = true, .is_comparison = true,
                      .gives_integer = true},
    [EXPR_AT_LEAST] = {">=", FORM_BINARY, .is_infix = true, .is_comparison = true,
                       .gives_integer = true},
    [EXPR_XOR] = {"xor", FORM_BINARY, .is_infix = true, .gives_integer = true},
    [EXPR_ADD] = {"+", FORM_BINARY, .is_infix = true, .is_ring_operator = true},
    [EXPR_SUBTRACT] = {"-", FORM_BINARY, .is_infix = true, .is_ring_operator = true},
    [EXPR_MULTIPLY] = {"*", FORM_BINARY, .is_infix = true, .is_ring_operator = true},
    [EXPR_DIVIDE] = {"/", FORM_BINARY, .is_infix = true},
    [EXPR_DIV] = {"div", FORM_BINARY, .is_infix = true, .gives_integer = true},
    [EXPR_MOD] = {"mod", FORM_BINARY, .is_infix = true, .gives_integer = true},
    [EXPR_POWER] = {"**", FORM_BINARY, .is_infix = true},
    [EXPR_MIN] = {"min", FORM_BINARY},
    [EXPR_MAX] = {"max", FORM_BINARY},
    [EXPR_INVERSE] = {"inverse", FORM_BINARY, .gives_integer = true},
    [EXPR_GFINVERSE] = {"gfinverse", FORM_BINARY, .gives_integer = true},
    [EXPR_BITAND] = {"bitand", FORM_BINARY, .gives_integer = true},
    [EXPR_BITOR] = {"bitor", FORM_BINARY, .gives_integer = true},
    [EXPR_GFMUL] = {"gfmul", FORM_TERNARY, .gives_integer = true},
    [EXPR_POWMOD] = {"powmod", FORM_TERNARY, .gives_integer = true},
    [EXPR_PERMUTED] = {"permutation", FORM_TERNARY, .gives_integer = true},
    [EXPR_COMPOSED] = {"compose", FORM_FORMULA, .gives_integer = true},
    [EXPR_INVERTED] = {"invert", FORM_FORMULA, .gives_integer = true},
    [EXPR_ARRANGED] = {"arrange", FORM_FORMULA, .gives_integer = true},
    [EXPR_LOGARITHM] = {"logarithm", FORM_FORMULA, .gives_integer = true},
    [EXPR_UNIFORM] = {"uniform", FORM_DRAW},
    [EXPR_SET] = {"set", FORM_DRAW},
    [EXPR_RANGE] = {"range", FORM_DRAW},
    [EXPR_MIX] = {"mix", FORM_DRAW},
    [EXPR_LAPLACE] = {"laplace", FORM_DRAW},
    [EXPR_GAUSSIAN] = {"gaussian", FORM_DRAW},
    [EXPR_MAP] = {"map", FORM_DRAW},
};

bool is_noise_ratio(Rat value) {
    return rat_sign(value) > 0 && rat_compare(value, RAT_ONE) < 0;
}

bool comparison_holds(ExprKind kind, int sign) {
    switch (kind) {
    case EXPR_EQUAL: return sign == 0;
    case EXPR_UNEQUAL: return sign != 0;
    case EXPR_LESS: return sign < 0;
    case EXPR_AT_MOST: return sign <= 0;
    case EXPR_GREATER: return sign > 0;
    case EXPR_AT_LEAST: return sign >= 0;
    default: UNREACHABLE("this is no comparison");
    }
}

static FaultKind blame(FaultKind kind, Rat value, Rat *result) {
    *result = value;
    return kind;
}

static FaultKind sized(Rat value, Rat *result) {
    *result = value;
    if (int_both_small(value.num, value.den)) return FAULT_NONE;
    if (int_bits(value.num) <= LIMIT_NUMBER_BITS && int_bits(value.den) <= LIMIT_NUMBER_BITS)
        return FAULT_NONE;
    return blame(FAULT_TOO_LARGE, RAT_ZERO, result);
}

static bool is_natural(Rat a) {
    return rat_is_integer(a) && rat_sign(a) >= 0;
}

static FaultKind bitwise(Arena *arena, ExprKind kind, Rat a, Rat b, Rat *result) {
    if (!is_natural(a) || !is_natural(b))
        return blame(FAULT_NOT_NATURAL, is_natural(a) ? b : a, result);
    const int64_t x = a.num.word, y = b.num.word;
    GmpOperation *operation = kind == EXPR_XOR ? mpz_xor : kind == EXPR_BITAND ? mpz_and : mpz_ior;
    if (int_both_small(a.num, b.num))
        *result = rat_of_int((Int){kind == EXPR_XOR ? x ^ y : kind == EXPR_BITAND ? x & y : x | y});
    else
        *result = rat_of_int(int_apply(arena, operation, a.num, b.num));
    return FAULT_NONE;
}

static FaultKind divide_integers(Arena *arena, ExprKind kind, Rat a, Rat b, Rat *result) {
    if (!rat_is_integer(a) || !rat_is_integer(b))
        return blame(FAULT_NOT_INTEGER, rat_is_integer(a) ? b : a, result);
    if (rat_is_zero(b)) return blame(FAULT_DIVISION_BY_ZERO, b, result);
    *result = rat_of_int((kind == EXPR_DIV ? int_div : int_mod)(arena, a.num, b.num));
    return FAULT_NONE;
}

static FaultKind power(Arena *arena, Rat base, Rat exponent, Rat *result) {
    if (!rat_is_integer(exponent)) return blame(FAULT_NOT_INTEGER, exponent, result);
    if (rat_sign(exponent) < 0) {
        if (rat_is_zero(base)) return blame(FAULT_DIVISION_BY_ZERO, base, result);
        base = rat_div(arena, RAT_ONE, base);
    }
    Int times = int_abs(arena, exponent.num);
    const size_t bits =
        int_bits(base.num) > int_bits(base.den) ? int_bits(base.num) : int_bits(base.den);
    // The powers of 0, 1 and -1 repeat. Any other base adds at least bits - 1 bits each time.
    if (bits == 1 && !int_is_zero(times)) times = int_of(int_bit(times, 0) ? 1 : 2);
    if (bits > 1 && !int_below(times, LIMIT_NUMBER_BITS / (bits - 1) + 1))
        return blame(FAULT_TOO_LARGE, RAT_ZERO, result);
    const unsigned long count = (unsigned long)int_small(times);
    return sized((Rat){int_pow(arena, base.num, count), int_pow(arena, base.den, count)}, result);
}

static bool is_in_field(Rat a, Rat polynomial) {
    return rat_compare(polynomial, RAT_ONE) > 0 && rat_is_integer(polynomial) && is_natural(a) &&
           int_bits(a.num) < int_bits(polynomial.num);
}

static FaultKind invert(Arena *arena, Rat a, Rat modulus, Rat *result) {
    if (!rat_is_integer(a) || !rat_is_integer(modulus))
        return blame(FAULT_NOT_INTEGER, rat_is_integer(a) ? modulus : a, result);
    *result = RAT_ZERO;
    return rat_sign(modulus) > 0 && int_inverse(arena, a.num, modulus.num, &result->num)
               ? FAULT_NONE
               : blame(FAULT_NO_INVERSE, a, result);
}

// Where the power may be no integer, or the modulus is not positive, the two operators decide.
static FaultKind power_modulo(Arena *arena, const Rat operands[3], Rat *result) {
    if (rat_is_integer(operands[0]) && is_natural(operands[1]) && is_natural(operands[2]) &&
        !rat_is_zero(operands[2]))
        return sized(
            rat_of_int(int_pow_mod(arena, operands[0].num, operands[1].num, operands[2].num)),
            result);
    const FaultKind fault = power(arena, operands[0], operands[1], result);
    return fault ? fault : divide_integers(arena, EXPR_MOD, *result, operands[2], result);
}

static FaultKind permuted(Arena *arena, const Rat operands[3], Rat *result) {
    for (size_t i = 0; i < 2; i++)
        if (!rat_is_integer(operands[i])) return blame(FAULT_NOT_INTEGER, operands[i], result);
    const Int n = operands[2].num, place = int_mod(arena, operands[1].num, n);
    *result = rat_of_size(
        permutation_item(operands[0].num, (size_t)int_small(place), (size_t)int_small(n)));
    return FAULT_NONE;
}

FaultKind operate_ternary(Arena *arena, ExprKind kind, const Rat operands[3], Rat *result) {
    assert(operator_form(kind) == FORM_TERNARY);
    if (kind == EXPR_POWMOD) return power_modulo(arena, operands, result);
    if (kind == EXPR_PERMUTED) return permuted(arena, operands, result);
    for (size_t i = 0; i < 2; i++)
        if (!is_in_field(operands[i], operands[2]))
            return blame(FAULT_OUTSIDE_FIELD, operands[i], result);
    return sized(rat_of_int(gf_multiply(arena, operands[0].num, operands[1].num, operands[2].num)),
                 result);
}

FaultKind operate(Arena *arena, ExprKind kind, Rat a, Rat b, Rat *result) {
    switch (kind) {
    case EXPR_NOT:
        if (!rat_below(a, 2)) return blame(FAULT_CONDITION, a, result);
        return sized(rat_of(rat_is_zero(a)), result);
    case EXPR_REQUIRE: return blame(rat_is_one(a) ? FAULT_NONE : FAULT_ASSERTION, a, result);
    case EXPR_INVERSE: return invert(arena, a, b, result);
    case EXPR_GFINVERSE:
        if (!is_in_field(a, b)) return blame(FAULT_OUTSIDE_FIELD, a, result);
        return sized(rat_of_int(gf_inverse(arena, a.num, b.num)), result);
    case EXPR_NEGATE: return sized(rat_negate(arena, a), result);
    case EXPR_ABS: return sized(rat_sign(a) < 0 ? rat_negate(arena, a) : a, result);
    case EXPR_XOR:
    case EXPR_BITAND:
    case EXPR_BITOR: return bitwise(arena, kind, a, b, result);
    case EXPR_ADD: return sized(rat_add(arena, a, b), result);
    case EXPR_SUBTRACT: return sized(rat_sub(arena, a, b), result);
    case EXPR_MULTIPLY: return sized(rat_mul(arena, a, b), result);
    case EXPR_DIVIDE:
        if (rat_is_zero(b)) return blame(FAULT_DIVISION_BY_ZERO, b, result);
        return sized(rat_div(arena, a, b), result);
    case EXPR_DIV:
    case EXPR_MOD: return divide_integers(arena, kind, a, b, result);
    case EXPR_POWER: return power(arena, a, b, result);
    case EXPR_MIN: return sized(rat_min(a, b), result);
    case EXPR_MAX: return sized(rat_max(a, b), result);
    default: return sized(rat_of(comparison_holds(kind, rat_compare(a, b))), result);
    }
}

bool operate_on_constants(Arena *arena, const Expr *expr, Rat *result, Fault *fault) {
    const OperatorForm form = operator_form(expr->kind);
    const bool unary = form == FORM_UNARY, ternary = form == FORM_TERNARY;
    *fault = (Fault){.span = expr->span, .value = RAT_ZERO};
    if (!unary && !ternary && form != FORM_BINARY) return false;
    for (size_t i = 0; i < expr->count; i++)
        if (expr->operands[i]->kind != EXPR_CONSTANT) return false;
    *result = expr->operands[0]->value;
    if (ternary)
        fault->kind = operate_ternary(
            arena, expr->kind, (Rat[]){*result, expr->operands[1]->value, expr->operands[2]->value},
            result);
    for (size_t i = unary ? 0 : 1; !ternary && i < expr->count && !fault->kind; i++)
        fault->kind = operate(arena, expr->kind, *result, expr->operands[i]->value, result);
    fault->value = *result;
    return !fault->kind;
}

static bool takes_condition_at(const Expr *expr, size_t position) {
    return operator_form(expr->kind) == FORM_LAZY ||
           (expr->kind == EXPR_CONDITIONAL && position == 0);
}

Fault constant_fault(Arena *arena, const Expr *expr) {
    for (size_t i = 0; i < expr->count && expr->kind != EXPR_TABLE; i++) {
        const Expr *operand = expr->operands[i];
        const Fault inner = constant_fault(arena, operand);
        if (inner.kind) return inner;
        if (operand->kind != EXPR_CONSTANT) continue;
        if (takes_condition_at(expr, i) && !rat_below(operand->value, 2))
            return (Fault){FAULT_CONDITION, operand->span, operand->value, NULL, 0};
        if (expr->kind == EXPR_INDEX && expr->operands[0]->kind == EXPR_TABLE)
            return (Fault){FAULT_INDEX, expr->span, operand->value, NULL, expr->operands[0]->count};
    }
    Rat value;
    Fault fault;
    operate_on_constants(arena, expr, &value, &fault);
    return fault;
}
