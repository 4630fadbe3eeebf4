// The reference interpreter's expressions. Even a value is a list of one draw.
#include "tests/support/reference.h"

typedef struct Named {
    const void *variable;
    Rat value;
    const struct Named *outer;
} Named;

typedef struct {
    Reference *reference;
    Arena *arena;
    const Rat *values;
    const Named *named;
} Place;

static Draws draws_of(Place place, const Expr *expr);

size_t reference_slot(const Reference *reference, const Cell *cell) {
    const size_t number = cell->id / SPACE_COUNT;
    return cell_space(cell) == SPACE_GLOBAL ? number
                                            : 2 * reference->directive->global_count + number;
}

static bool require(Place place, bool condition) {
    if (!condition) place.reference->end = REFERENCE_FAULT;
    return condition;
}

static Rat value_of(Place place, const Expr *expr) {
    const Draws draws = draws_of(place, expr);
    return draws.count ? draws.items[0].value : RAT_ZERO;
}

static bool truth_of(Place place, const Expr *expr) {
    const Rat value = value_of(place, expr);
    return require(place, rat_below(value, 2)) && rat_is_one(value);
}

static const Expr *element_of(Place place, const Expr *expr) {
    if (expr->kind != EXPR_INDEX) return expr;
    const Expr *table = element_of(place, expr->operands[0]);
    const Rat index = value_of(place, expr->operands[1]);
    return table && require(place, rat_below(index, table->count))
               ? table->operands[int_small(index.num)]
               : NULL;
}

static Rat integer_operation(Place place, ExprKind kind, Rat a, Rat b) {
    if (!require(place, rat_is_integer(a) && rat_is_integer(b))) return a;
    const bool divides = kind == EXPR_DIV || kind == EXPR_MOD;
    if (!require(place, divides ? !rat_is_zero(b) : rat_sign(a) >= 0 && rat_sign(b) >= 0)) return a;
    GmpOperation *operation = kind == EXPR_DIV      ? mpz_fdiv_q
                              : kind == EXPR_MOD    ? mpz_fdiv_r
                              : kind == EXPR_XOR    ? mpz_xor
                              : kind == EXPR_BITAND ? mpz_and
                                                    : mpz_ior;
    return rat_of_int(int_apply(place.arena, operation, a.num, b.num));
}

static Rat raised(Place place, Rat base, Rat exponent) {
    Rat result = RAT_ONE;
    if (!require(place,
                 rat_is_integer(exponent) && (rat_sign(exponent) >= 0 || !rat_is_zero(base))))
        return result;
    for (int64_t i = int_small(int_abs(place.arena, exponent.num)); i > 0; i--)
        result = (rat_sign(exponent) > 0 ? rat_mul : rat_div)(place.arena, result, base);
    return result;
}

static Rat binary(Place place, ExprKind kind, Rat a, Rat b) {
    const int order = rat_compare(a, b);
    switch (kind) {
    case EXPR_EQUAL: return rat_of(order == 0);
    case EXPR_UNEQUAL: return rat_of(order != 0);
    case EXPR_LESS: return rat_of(order < 0);
    case EXPR_AT_MOST: return rat_of(order <= 0);
    case EXPR_GREATER: return rat_of(order > 0);
    case EXPR_AT_LEAST: return rat_of(order >= 0);
    case EXPR_ADD: return rat_add(place.arena, a, b);
    case EXPR_SUBTRACT: return rat_sub(place.arena, a, b);
    case EXPR_MULTIPLY: return rat_mul(place.arena, a, b);
    case EXPR_DIVIDE: return require(place, !rat_is_zero(b)) ? rat_div(place.arena, a, b) : a;
    case EXPR_POWER: return raised(place, a, b);
    case EXPR_MIN: return order < 0 ? a : b;
    case EXPR_MAX: return order > 0 ? a : b;
    default: return integer_operation(place, kind, a, b);
    }
}

// Shift and add, on numbers that fit a word.
static int64_t field_product(int64_t a, int64_t b, int64_t polynomial) {
    int64_t product = 0;
    for (; b; b >>= 1) {
        if (b & 1) product ^= a;
        a *= 2;
        if ((a ^ polynomial) < a) a ^= polynomial;
    }
    return product;
}

// An inverse is found by trying every element.
static Rat field_value(Place place, const Expr *expr) {
    int64_t operands[3] = {0};
    for (size_t i = 0; i < expr->count; i++) {
        const Rat value = value_of(place, expr->operands[i]);
        if (require(place, rat_is_integer(value) && int_is_small(value.num)))
            operands[i] = int_small(value.num);
    }
    const int64_t modulus = operands[expr->count - 1];
    const bool is_binary = expr->kind != EXPR_INVERSE;
    for (size_t i = 0; is_binary && i + 1 < expr->count; i++)
        if (!require(place, operands[i] >= 0 && (operands[i] ^ modulus) > operands[i] &&
                                operands[i] < modulus))
            return RAT_ZERO;
    if (expr->kind == EXPR_GFMUL) return rat_of(field_product(operands[0], operands[1], modulus));
    for (int64_t x = 0; x < modulus; x++)
        if (is_binary ? field_product(operands[0], x, modulus) == 1
                      : (operands[0] * x - 1) % modulus == 0)
            return rat_of(x);
    require(place, is_binary);
    return RAT_ZERO;
}

static Rat operation_value(Place place, const Expr *expr) {
    const Expr *const *operands = expr->operands;
    if (expr->kind == EXPR_INVERSE || expr->kind == EXPR_GFINVERSE || expr->kind == EXPR_GFMUL)
        return field_value(place, expr);
    if (expr->kind == EXPR_REQUIRE) return rat_of(require(place, truth_of(place, operands[0])));
    if (expr->kind == EXPR_POWMOD) {
        const Rat base = value_of(place, operands[0]),
                  power = raised(place, base, value_of(place, operands[1]));
        return integer_operation(place, EXPR_MOD, power, value_of(place, operands[2]));
    }
    if (expr->kind == EXPR_NOT) return rat_of(!truth_of(place, operands[0]));
    if (expr->kind == EXPR_IMPLIES)
        return rat_of(!truth_of(place, operands[0]) || truth_of(place, operands[1]));
    if (expr->kind == EXPR_AND || expr->kind == EXPR_OR) {
        bool result = expr->kind == EXPR_AND;
        for (size_t i = 0; i < expr->count && result == (expr->kind == EXPR_AND); i++)
            result = truth_of(place, operands[i]);
        return rat_of(result);
    }
    Rat value = value_of(place, operands[0]);
    if (expr->kind == EXPR_NEGATE || (expr->kind == EXPR_ABS && rat_sign(value) < 0))
        return rat_negate(place.arena, value);
    for (size_t i = 1; i < expr->count; i++)
        value = binary(place, expr->kind, value, value_of(place, operands[i]));
    return value;
}

static void add_scaled(Place place, Draws *draws, Draws more, Rat factor) {
    for (size_t i = 0; i < more.count; i++)
        PUSH(place.arena, *draws,
             (Draw){more.items[i].value, rat_mul(place.arena, more.items[i].probability, factor)});
}

static Rat total_of(Place place, Draws draws) {
    Rat total = RAT_ZERO;
    for (size_t i = 0; i < draws.count; i++)
        total = rat_add(place.arena, total, draws.items[i].probability);
    return total;
}

static Draws normalised(Place place, Draws draws) {
    Draws result = {0};
    if (require(place, draws.count > 0))
        add_scaled(place, &result, draws, rat_div(place.arena, RAT_ONE, total_of(place, draws)));
    return result;
}

// Each value has weight 1.
static Draws range_draws(Place place, Rat low, Rat high) {
    Draws draws = {0};
    for (Rat value = low; rat_compare(value, high) <= 0;
         value = rat_add(place.arena, value, RAT_ONE))
        PUSH(place.arena, draws, (Draw){value, RAT_ONE});
    return draws;
}

static Draws set_draws(Place place, const Expr *expr) {
    Draws draws = {0};
    for (size_t i = 0; expr->kind == EXPR_UNIFORM && i < expr->domain->run_count; i++)
        add_scaled(place, &draws,
                   range_draws(place, expr->domain->runs[i].low, expr->domain->runs[i].high),
                   RAT_ONE);
    for (size_t i = 0; i < expr->count; i++)
        add_scaled(place, &draws, draws_of(place, expr->operands[i]), RAT_ONE);
    return normalised(place, draws);
}

static Draws mix_draws(Place place, const Expr *mix) {
    Draws draws = {0};
    for (size_t i = 0; i < mix->count; i += 2) {
        const Rat p = value_of(place, mix->operands[i]);
        if (require(place, rat_sign(p) >= 0) && !rat_is_zero(p))
            add_scaled(place, &draws, draws_of(place, mix->operands[i + 1]), p);
    }
    require(place, rat_is_one(total_of(place, draws)));
    return draws;
}

// A LET is a comprehension over one value.
static Draws bound_draws(Place place, const Expr *expr) {
    const Draws source = draws_of(place, expr->operands[1]);
    Draws draws = {0};
    for (size_t i = 0; i < source.count; i++) {
        const Named named = {expr->operands[0]->variable, source.items[i].value, place.named};
        const Place inner = {place.reference, place.arena, place.values, &named};
        const Rat weight = expr->kind == EXPR_MAP ? value_of(inner, expr->operands[2]) : RAT_ONE;
        if (require(place, rat_sign(weight) >= 0) && !rat_is_zero(weight))
            add_scaled(place, &draws, draws_of(inner, expr->operands[expr->count - 1]),
                       rat_mul(place.arena, weight, source.items[i].probability));
    }
    return normalised(place, draws);
}

static Rat leaf_value(Place place, const Expr *expr) {
    if (expr->kind == EXPR_CONSTANT) return expr->value;
    if (expr->kind == EXPR_CELL) return place.values[reference_slot(place.reference, expr->cell)];
    const Named *named = place.named;
    while (named && named->variable != expr->variable) named = named->outer;
    return named ? named->value : RAT_ZERO;
}

static Draws draws_of(Place place, const Expr *expr) {
    Draws draws = {0};
    if (!expr || place.reference->end == REFERENCE_FAULT) return draws;
    switch (expr->kind) {
    case EXPR_INDEX: return draws_of(place, element_of(place, expr));
    case EXPR_ALIAS: return draws_of(place, expr->operands[0]);
    case EXPR_CONDITIONAL:
        return draws_of(place, expr->operands[truth_of(place, expr->operands[0]) ? 1 : 2]);
    case EXPR_UNIFORM:
    case EXPR_SET: return set_draws(place, expr);
    case EXPR_MIX: return mix_draws(place, expr);
    case EXPR_LET:
    case EXPR_MAP: return bound_draws(place, expr);
    case EXPR_RANGE: {
        const Rat low = value_of(place, expr->operands[0]),
                  high = value_of(place, expr->operands[1]);
        return require(place, rat_is_integer(low) && rat_is_integer(high))
                   ? range_draws(place, low, high)
                   : draws;
    }
    default:
        PUSH(place.arena, draws,
             (Draw){expr->count ? operation_value(place, expr) : leaf_value(place, expr), RAT_ONE});
        return draws;
    }
}

Draws reference_draws(Reference *reference, const Rat *values, const Expr *expr) {
    return draws_of((Place){reference, reference->arena, values, NULL}, expr);
}

const Cell *reference_target(Reference *reference, const Rat *values, const Expr *target) {
    const Expr *element = element_of((Place){reference, reference->arena, values, NULL}, target);
    return element ? element->cell : NULL;
}
