// From expressions to polynomials.
#include "backend/algebraic/run/translator.h"
#include "base/budget.h"

static Poly product(Translator *translator, Poly a, Poly b) {
    Poly factors[] = {a, b};
    consult(translator, OCCASION_FACTORS, factors, 2);
    return poly_multiply(translator->rules, factors[0], factors[1]);
}

Poly translate_bit(Translator *translator, const Expr *expr) {
    const Rules *rules = translator->rules;
    return poly_convert(rules, translate(translator, expr), rules->algebra->bits);
}

Poly is_number(const Rules *rules, Poly value, size_t number) {
    return poly_operate_on(rules, EXPR_EQUAL, value,
                           poly_of_integer(rules->algebra, int_of_size(number)));
}

Poly select_value(Translator *translator, Poly bit, Poly then, Poly otherwise) {
    assert(bit.ring->is_bits);
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    Int constant;
    if (poly_is_constant(bit, &constant)) return int_is_one(constant) ? then : otherwise;
    if (poly_equal(then, otherwise)) return then;
    Poly exponents[2];
    const Subgroup *group = find_exponents(rules, (Poly[]){then, otherwise}, exponents);
    if (group)
        return poly_of_exponent(rules, group,
                                select_value(translator, bit, exponents[0], exponents[1]));
    const Ring *ring = common_ring(algebra, (Poly[]){then, otherwise}, 2);
    otherwise = poly_convert(rules, otherwise, ring);
    const Poly change = poly_subtract(algebra, poly_convert(rules, then, ring), otherwise);
    return poly_add(algebra, otherwise, INT_ONE,
                    product(translator, poly_convert(rules, bit, ring), change));
}

static Picks picks_at(const Rules *rules, Picks rows, Poly index) {
    Picks picks = {0};
    for (size_t r = 0; r < rows.count; r++)
        for (size_t i = 0; i < rows.items[r].item->count; i++) {
            const Poly picked =
                poly_multiply(rules, rows.items[r].picked, is_number(rules, index, i));
            if (picked.count)
                PUSH(rules->algebra->scratch, picks,
                     (Pick){rows.items[r].item->operands[i], picked});
        }
    return picks;
}

Picks translate_picks(Translator *translator, const Expr *expr) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    if (expr->kind == EXPR_INDEX) {
        const Picks rows = translate_picks(translator, expr->operands[0]);
        return picks_at(rules, rows, translate(translator, expr->operands[1]));
    }
    Picks picks = {0};
    PUSH(algebra->scratch, picks, (Pick){expr, poly_constant(algebra, algebra->bits, INT_ONE)});
    return picks;
}

// The indices that are still to be applied, the next first.
typedef struct Path {
    Poly index;
    const struct Path *rest;
} Path;

// An index that is no integer, or is out of range, is in code that no run reaches.
static Poly translate_element(Translator *translator, const Expr *expr, const Path *path) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    if (expr->kind == EXPR_INDEX) {
        Poly index = translate(translator, expr->operands[1]);
        if (!poly_is_integer(algebra, index))
            index = poly_operate_on(rules, EXPR_DIV, index, poly_of_integer(algebra, INT_ONE));
        return translate_element(translator, expr->operands[0], &(Path){index, path});
    }
    Int place;
    if (!path) return translate(translator, expr);
    if (!expr->count) return poly_zero(algebra->bits);
    if (poly_is_constant(poly_below(rules, path->index, expr->count), &place))
        return translate_element(translator, expr->operands[int_small(place)], path->rest);
    Poly *items = NEW_ARRAY(algebra->scratch, Poly, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        items[i] = translate_element(translator, expr->operands[i], path->rest);
    return poly_item(rules, items, expr->count, path->index);
}

static Poly translate_index(Translator *translator, const Expr *expr) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    if (rules->families & RULES_ARRANGING) return translate_element(translator, expr, NULL);
    const Picks rows = translate_picks(translator, expr->operands[0]);
    const Poly index = translate(translator, expr->operands[1]);
    Poly looked_up;
    if (poly_look_up(rules, expr->operands[0], index, &looked_up)) return looked_up;
    const Picks picks = picks_at(rules, rows, index);
    Poly *items = NEW_ARRAY(algebra->scratch, Poly, picks.count);
    for (size_t i = 0; i < picks.count; i++) items[i] = translate(translator, picks.items[i].item);
    if (picks.count == 2)
        return select_value(translator, picks.items[1].picked, items[1], items[0]);
    const Ring *ring = common_ring(algebra, items, picks.count);
    for (size_t i = 0; i < picks.count; i++)
        items[i] = poly_multiply(rules, poly_convert(rules, picks.items[i].picked, ring),
                                 poly_convert(rules, items[i], ring));
    return poly_sum(algebra, ring, items, picks.count);
}

// `or` is the opposite of all the opposites.
static Poly translate_junction(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->rules->algebra;
    const bool is_any = expr->kind == EXPR_OR || expr->kind == EXPR_MAX;
    Poly *bits = NEW_ARRAY(algebra->scratch, Poly, expr->count);
    for (size_t i = 0; i < expr->count; i++) {
        bits[i] = translate_bit(translator, expr->operands[i]);
        if (is_any) bits[i] = poly_opposite(algebra, bits[i]);
    }
    const Poly all = poly_conjoin(translator->rules, bits, expr->count);
    return is_any ? poly_opposite(algebra, all) : all;
}

static bool is_long_junction(const Expr *expr) {
    const bool is_extreme = expr->kind == EXPR_MIN || expr->kind == EXPR_MAX;
    return expr->count > 2 && (expr->kind == EXPR_AND || expr->kind == EXPR_OR ||
                               (is_extreme && expr->sort == SORT_BOOL));
}

// `open` is 1 while no operand has decided the result.
static Poly translate_logic(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->rules->algebra;
    Poly open = poly_constant(algebra, algebra->bits, INT_ONE);
    for (size_t i = 0; i < expr->count && open.count; i++) {
        const Poly operand = translate_bit(translator, expr->operands[i]);
        const bool goes_on_if_true =
            expr->kind == EXPR_AND || (expr->kind == EXPR_IMPLIES && i == 0);
        open =
            product(translator, open, goes_on_if_true ? operand : poly_opposite(algebra, operand));
    }
    return expr->kind == EXPR_AND || expr->kind == EXPR_NOT ? open : poly_opposite(algebra, open);
}

// It may come back reduced by the ring's modulus.
static Poly translate_power(Translator *translator, const Expr *power, const Ring *ring) {
    const Rules *rules = translator->rules;
    const Poly base = translate(translator, power->operands[0]);
    const Poly operands[] = {base, translate(translator, power->operands[1]),
                             poly_of_integer(rules->algebra, ring->size)};
    Poly value;
    return operate_in_group(rules, EXPR_POWMOD, operands, 3, &value)
               ? value
               : poly_operate(rules, EXPR_POWER, operands, 2);
}

// Sums and products under `mod q` are worked out in that ring. Returns false if an operand may be
// no integer.
static bool translate_modulo(Translator *translator, const Expr *expr, const Ring *ring,
                             Poly *image) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    if (expr->kind == EXPR_ALIAS)
        return translate_modulo(translator, expr->operands[0], ring, image);
    if (!operator_traits(expr->kind)->is_ring_operator || expr->kind == EXPR_NEGATE) {
        Poly value = expr->kind == EXPR_POWER && rules->families & RULES_POWERS
                         ? translate_power(translator, expr, ring)
                         : translate(translator, expr);
        if (value.ring != ring) consult(translator, OCCASION_OPERANDS, &value, 1);
        *image = poly_convert(rules, value, ring);
        return poly_is_integer(algebra, value);
    }
    Poly *operands = NEW_ARRAY(algebra->scratch, Poly, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        if (!translate_modulo(translator, expr->operands[i], ring, &operands[i])) return false;
    *image = expr->kind == EXPR_ADD ? poly_sum(algebra, ring, operands, expr->count) : operands[0];
    for (size_t i = 1; expr->kind != EXPR_ADD && i < expr->count; i++)
        *image = expr->kind == EXPR_SUBTRACT ? poly_subtract(algebra, *image, operands[i])
                                             : product(translator, *image, operands[i]);
    return true;
}

// Halving keeps a long fold from copying its result once for each term.
static Poly fold_halves(const Rules *rules, ExprKind op, const Poly *operands, size_t count) {
    if (count == 1) return operands[0];
    const Poly first = fold_halves(rules, op, operands, count / 2);
    return poly_operate_on(rules, op, first,
                           fold_halves(rules, op, operands + count / 2, count - count / 2));
}

static Poly translate_strict(Translator *translator, const Expr *expr) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    const ExprKind op = expr->kind;
    const Expr *last = expr->operands[expr->count - 1];
    Poly value;
    if (op == EXPR_MOD && last->kind == EXPR_CONSTANT && rat_is_integer(last->value) &&
        PROVIDED("the modulus is above 1", rat_compare(last->value, RAT_ONE) > 0) &&
        translate_modulo(translator, expr->operands[0],
                         ring_of(algebra, RING_MODULAR, last->value.num), &value))
        return fired(rules, RULE_MODULO, value);
    Poly *operands = NEW_ARRAY(algebra->scratch, Poly, expr->count);
    for (size_t i = 0; i < expr->count; i++) operands[i] = translate(translator, expr->operands[i]);
    if (op == EXPR_GFMUL || op == EXPR_BITAND) consult(translator, OCCASION_FACTORS, operands, 2);
    if (op != EXPR_XOR) consult(translator, OCCASION_OPERANDS, operands, expr->count);
    if (operator_form(op) != FORM_BINARY) return poly_operate(rules, op, operands, expr->count);
    if (op == EXPR_XOR || op == EXPR_ADD) return fold_halves(rules, op, operands, expr->count);
    value = operands[0];
    for (size_t i = 1; i < expr->count; i++) value = poly_operate_on(rules, op, value, operands[i]);
    return value;
}

static Poly translate_let(Translator *translator, const Expr *let) {
    const BoundPoly bound = {let->operands[0]->variable, translate(translator, let->operands[1]),
                             translator->bound};
    translator->bound = &bound;
    const Poly value = translate(translator, let->operands[2]);
    translator->bound = bound.outer;
    return value;
}

static Poly translate_bound(const Translator *translator, const Expr *expr) {
    const BoundPoly *bound = translator->bound;
    while (bound->variable != expr->variable) bound = bound->outer;
    return poly_rewrite(translator->rules, bound->value);
}

static Poly translate_conditional(Translator *translator, const Expr *expr) {
    const Poly guard = translate_bit(translator, expr->operands[0]);
    Int constant;
    if (poly_is_constant(guard, &constant))
        return translate(translator, expr->operands[int_is_one(constant) ? 1 : 2]);
    const Poly then = translate(translator, expr->operands[1]);
    return select_value(translator, guard, then, translate(translator, expr->operands[2]));
}

static void list_equation(Translator *translator, const Expr *expr, Poly value) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    if (poly_is_constant(value, &(Int){0})) return;
    value = poly_convert(rules, value, algebra->bits);
    PUSH(algebra->arena, translator->transcript->equations,
         (Equation){
             expr->span, translator->step ? translator->step->stmt->call : NULL,
             poly_keep(algebra, expr->kind == EXPR_EQUAL ? value : poly_opposite(algebra, value)),
             poly_keep(algebra, translator->path)});
}

Poly translate(Translator *translator, const Expr *expr) {
    const Rules *rules = translator->rules;
    budget_tick(4);
    if (rules->families & RULES_ARRANGING && is_long_junction(expr))
        return translate_junction(translator, expr);
    switch (expr->kind) {
    case EXPR_CONSTANT: return poly_of_value(rules, expr->value);
    case EXPR_CELL: return read_cell(translator, expr->cell);
    case EXPR_BOUND: return translate_bound(translator, expr);
    case EXPR_INDEX: return translate_index(translator, expr);
    case EXPR_REQUIRE:
    case EXPR_ALIAS: return translate(translator, expr->operands[0]);
    case EXPR_LET: return translate_let(translator, expr);
    case EXPR_CONDITIONAL: return translate_conditional(translator, expr);
    case EXPR_NOT:
    case EXPR_IMPLIES:
    case EXPR_OR:
    case EXPR_AND: return translate_logic(translator, expr);
    default: break;
    }
    if (expr->random) return translate_draw(translator, expr);
    const Poly value = poly_gathered(rules, translate_strict(translator, expr));
    if (translator->order.plays && (expr->kind == EXPR_EQUAL || expr->kind == EXPR_UNEQUAL))
        list_equation(translator, expr, value);
    return rules->families & RULES_PROBING ? poly_cancel_masks(rules, value) : value;
}
