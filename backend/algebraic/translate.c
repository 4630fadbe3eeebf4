// From expressions to polynomials.
//
// A share that is not linear in the coins would double the degree at each gate, and a long one
// would square the length. So before it is multiplied it is made a coin: by a mask that the
// observer has not seen, or by one of hers if she can work out the whole share.
#include "backend/algebraic/transcript.h"
#include "base/budget.h"

static bool is_spare_mask(void *knowledge, Variable *coin) {
    return !coin->is_fixed && is_unknown_coin(knowledge, coin);
}

static bool is_unwieldy(const Translator *translator, Poly factor) {
    enum { MOST_COINS = 6 };
    Algebra *algebra = translator->algebra;
    const size_t coins = poly_length(poly_part(algebra, factor, LONE_COINS));
    return poly_has(algebra, factor, MIXED) || coins > MOST_COINS ||
           (translator->masking == MASKING_EAGER && coins && poly_length(factor) > 1);
}

static void simplify_factor(Translator *translator, Poly factor) {
    Algebra *algebra = translator->algebra;
    if (translator->masking == MASKING_NONE || !is_unwieldy(translator, factor)) return;
    factor = poly_rewrite(algebra, factor);
    if (!is_unwieldy(translator, factor)) return;
    Knowledge *knowledge = &translator->transcript->knowledge;
    const bool is_hers = knowledge_covers(knowledge, factor);
    Variable *mask = find_mask(algebra, factor, translator->owner,
                               is_hers ? is_unfixed_coin : is_spare_mask, knowledge);
    if (!mask) return;
    Variable *fresh = coin_new(algebra, translator->owner, mask->size);
    replace_coin(algebra, factor, mask, fresh);
    if (is_hers) knowledge_add(knowledge, fresh);
}

static void simplify_each(Translator *translator, Poly *factors, size_t count) {
    for (size_t i = 0; i < count; i++) simplify_factor(translator, factors[i]);
    for (size_t i = 0; i < count; i++) factors[i] = poly_rewrite(translator->algebra, factors[i]);
}

static void simplify_factors(Translator *translator, Poly factors[2]) {
    Int constant;
    if (poly_is_constant(factors[0], &constant) || poly_is_constant(factors[1], &constant)) return;
    simplify_each(translator, factors, 2);
}

// Whatever is done with a masked value tells nothing, but that shows only once the value is a coin.
static void mask_operands(Translator *translator, Poly *operands, size_t count) {
    if (translator->masking == MASKING_EAGER) simplify_each(translator, operands, count);
}

static Poly product(Translator *translator, Poly a, Poly b) {
    Poly factors[] = {a, b};
    simplify_factors(translator, factors);
    return poly_multiply(translator->algebra, factors[0], factors[1]);
}

static Poly opposite(Algebra *algebra, Poly bit) {
    return poly_add(algebra, bit, INT_ONE, poly_constant(algebra, algebra->bits, INT_ONE));
}

Poly translate_bit(Translator *translator, const Expr *expr) {
    return poly_convert(translator->algebra, translate(translator, expr),
                        translator->algebra->bits);
}

Poly is_number(Algebra *algebra, Poly value, size_t number) {
    return algebra_operate(
        algebra, EXPR_EQUAL,
        (Poly[]){value, poly_constant(algebra, algebra->integers, int_of_size(number))}, 2);
}

Poly select_value(Translator *translator, Poly bit, Poly then, Poly otherwise) {
    Algebra *algebra = translator->algebra;
    Int constant;
    if (poly_is_constant(bit, &constant)) return int_is_one(constant) ? then : otherwise;
    if (poly_equal(then, otherwise)) return then;
    const Ring *ring = common_ring(algebra, (Poly[]){then, otherwise}, 2);
    otherwise = poly_convert(algebra, otherwise, ring);
    const Poly change = poly_subtract(algebra, poly_convert(algebra, then, ring), otherwise);
    return poly_add(algebra, otherwise, INT_ONE,
                    product(translator, poly_convert(algebra, bit, ring), change));
}

static Picks picks_at(Algebra *algebra, Picks rows, Poly index) {
    Picks picks = {0};
    for (size_t r = 0; r < rows.count; r++)
        for (size_t i = 0; i < rows.items[r].item->count; i++) {
            const Poly picked =
                poly_multiply(algebra, rows.items[r].picked, is_number(algebra, index, i));
            if (picked.count)
                PUSH(algebra->scratch, picks, (Pick){rows.items[r].item->operands[i], picked});
        }
    return picks;
}

Picks translate_picks(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->algebra;
    if (expr->kind == EXPR_INDEX) {
        const Picks rows = translate_picks(translator, expr->operands[0]);
        return picks_at(algebra, rows, translate(translator, expr->operands[1]));
    }
    Picks picks = {0};
    PUSH(algebra->scratch, picks, (Pick){expr, poly_constant(algebra, algebra->bits, INT_ONE)});
    return picks;
}

// A table of constants over a small field, at an index that no coin masks.
static bool look_up_sbox(Algebra *algebra, const Expr *table, Poly index, Poly *value) {
    if (!algebra->names_secrets || table->kind != EXPR_TABLE) return false;
    const Ring *field = field_in_use(algebra, int_of_size(table->count));
    if (!can_interpolate(algebra, field) || !poly_fits(algebra, index, field) ||
        poly_has(algebra, index, WITH_COINS))
        return false;
    uint8_t values[LARGEST_FIELD_INTERPOLATED];
    for (size_t i = 0; i < table->count; i++) {
        const Expr *item = table->operands[i];
        if (item->kind != EXPR_CONSTANT || !rat_below(item->value, table->count)) return false;
        values[i] = (uint8_t)int_small(item->value.num);
    }
    *value = poly_interpolate(algebra, values,
                              poly_name_secret(algebra, poly_convert(algebra, index, field)));
    return true;
}

static Poly translate_index(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->algebra;
    const Picks rows = translate_picks(translator, expr->operands[0]);
    const Poly index = translate(translator, expr->operands[1]);
    Poly looked_up;
    if (look_up_sbox(algebra, expr->operands[0], index, &looked_up)) return looked_up;
    const Picks picks = picks_at(algebra, rows, index);
    Poly *items = NEW_ARRAY(algebra->scratch, Poly, picks.count);
    for (size_t i = 0; i < picks.count; i++) items[i] = translate(translator, picks.items[i].item);
    if (picks.count == 2)
        return select_value(translator, picks.items[1].picked, items[1], items[0]);
    const Ring *ring = common_ring(algebra, items, picks.count);
    for (size_t i = 0; i < picks.count; i++)
        items[i] = poly_multiply(algebra, poly_convert(algebra, picks.items[i].picked, ring),
                                 poly_convert(algebra, items[i], ring));
    return poly_sum(algebra, ring, items, picks.count);
}

// `open` is 1 while no operand has decided the result.
static Poly translate_logic(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->algebra;
    Poly open = poly_constant(algebra, algebra->bits, INT_ONE);
    for (size_t i = 0; i < expr->count && open.count; i++) {
        const Poly operand = translate_bit(translator, expr->operands[i]);
        const bool goes_on_if_true =
            expr->kind == EXPR_AND || (expr->kind == EXPR_IMPLIES && i == 0);
        open = product(translator, open, goes_on_if_true ? operand : opposite(algebra, operand));
    }
    return expr->kind == EXPR_AND || expr->kind == EXPR_NOT ? open : opposite(algebra, open);
}

// Sums and products under `mod q` are worked out in that ring. Returns false if an operand may be
// no integer.
static bool translate_modulo(Translator *translator, const Expr *expr, const Ring *ring,
                             Poly *image) {
    Algebra *algebra = translator->algebra;
    if (expr->kind == EXPR_ALIAS)
        return translate_modulo(translator, expr->operands[0], ring, image);
    if (!operator_traits(expr->kind)->is_ring_operator || expr->kind == EXPR_NEGATE) {
        Poly value = translate(translator, expr);
        if (value.ring != ring) mask_operands(translator, &value, 1);
        *image = poly_convert(algebra, value, ring);
        Interval range = {.integer = true};
        if (value.ring->kind == RING_INTEGERS) poly_bounds(algebra, value, &range);
        return range.integer;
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
static Poly fold_halves(Algebra *algebra, ExprKind op, const Poly *operands, size_t count) {
    if (count == 1) return operands[0];
    const Poly first = fold_halves(algebra, op, operands, count / 2);
    return algebra_operate(
        algebra, op,
        (Poly[]){first, fold_halves(algebra, op, operands + count / 2, count - count / 2)}, 2);
}

static Poly translate_strict(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->algebra;
    const ExprKind op = expr->kind;
    const Expr *last = expr->operands[expr->count - 1];
    Poly value;
    if (op == EXPR_MOD && last->kind == EXPR_CONSTANT && rat_is_integer(last->value) &&
        rat_compare(last->value, RAT_ONE) > 0 &&
        translate_modulo(translator, expr->operands[0],
                         ring_of(algebra, RING_MODULAR, last->value.num), &value))
        return value;
    Poly *operands = NEW_ARRAY(algebra->scratch, Poly, expr->count);
    for (size_t i = 0; i < expr->count; i++) operands[i] = translate(translator, expr->operands[i]);
    if (op == EXPR_GFMUL || op == EXPR_BITAND) simplify_factors(translator, operands);
    if (op != EXPR_XOR) mask_operands(translator, operands, expr->count);
    if (operator_form(op) != FORM_BINARY)
        return algebra_operate(algebra, op, operands, expr->count);
    if (op == EXPR_XOR || op == EXPR_ADD) return fold_halves(algebra, op, operands, expr->count);
    value = operands[0];
    for (size_t i = 1; i < expr->count; i++)
        value = algebra_operate(algebra, op, (Poly[]){value, operands[i]}, 2);
    return value;
}

static Poly translate_constant(Algebra *algebra, Rat value) {
    const Poly numerator =
        poly_constant(algebra, rat_below(value, 2) ? algebra->bits : algebra->integers, value.num);
    if (rat_is_integer(value)) return numerator;
    return algebra_operate(
        algebra, EXPR_DIVIDE,
        (Poly[]){numerator, poly_constant(algebra, algebra->integers, value.den)}, 2);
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
    return poly_rewrite(translator->algebra, bound->value);
}

static Poly translate_conditional(Translator *translator, const Expr *expr) {
    const Poly guard = translate_bit(translator, expr->operands[0]);
    Int constant;
    if (poly_is_constant(guard, &constant))
        return translate(translator, expr->operands[int_is_one(constant) ? 1 : 2]);
    const Poly then = translate(translator, expr->operands[1]);
    return select_value(translator, guard, then, translate(translator, expr->operands[2]));
}

Poly translate(Translator *translator, const Expr *expr) {
    budget_tick(4);
    switch (expr->kind) {
    case EXPR_CONSTANT: return translate_constant(translator->algebra, expr->value);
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
    const Poly value = translate_strict(translator, expr);
    return translator->masking == MASKING_NONE ? poly_cancel_masks(translator->algebra, value)
                                               : value;
}
