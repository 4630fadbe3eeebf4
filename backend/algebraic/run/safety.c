// Showing that a statement cannot fault, where the types alone do not.
//
// Up to the first fault of a run, every polynomial has its true value. So there is none if, at each
// operator, the bit that says it is reached times the bit that says it faults is the polynomial 0,
// or the bounds of its operands' polynomials are safe.
#include "backend/algebraic/run/translator.h"

static bool is_safe(Translator *translator, const Expr *expr, Poly reached);

static Poly both(const Rules *rules, Poly a, Poly b) {
    return poly_multiply(rules, poly_rewrite(rules, a), poly_rewrite(rules, b));
}

// Where `reached` is 1 and the condition is `number`.
static Poly when(Translator *translator, Poly reached, const Expr *condition, size_t number) {
    const Rules *rules = translator->rules;
    return both(rules, reached, is_number(rules, translate(translator, condition), number));
}

// Of an expression that is safe.
static bool bounds_of(Translator *translator, const Expr *expr, Interval *range) {
    Algebra *algebra = translator->rules->algebra;
    Interval by_type;
    const bool has_type = expr_bounds(algebra->scratch, NULL, expr, &by_type);
    if (expr->random || !poly_bounds(algebra, translate(translator, expr), range)) {
        *range = by_type;
        return has_type;
    }
    if (has_type)
        *range = (Interval){rat_max(range->low, by_type.low), rat_min(range->high, by_type.high),
                            range->integer || by_type.integer};
    return rat_compare(range->low, range->high) <= 0;
}

static bool is_below(Translator *translator, const Expr *expr, Poly reached, size_t size) {
    Interval range;
    return is_safe(translator, expr, reached) && bounds_of(translator, expr, &range) &&
           PROVIDED("an index or a condition is an integer", range.integer) &&
           PROVIDED("its least value is in range", rat_below(range.low, size)) &&
           PROVIDED("its greatest value is in range", rat_below(range.high, size));
}

static bool logic_is_safe(Translator *translator, const Expr *expr, Poly reached) {
    for (size_t i = 0; i < expr->count && reached.count; i++) {
        if (!is_below(translator, expr->operands[i], reached, 2)) return false;
        reached = when(translator, reached, expr->operands[i], expr->kind != EXPR_OR);
    }
    return true;
}

static bool let_is_safe(Translator *translator, const Expr *let, Poly reached) {
    if (let->operands[1]->random || !is_safe(translator, let->operands[1], reached)) return false;
    const BoundPoly bound = {let->operands[0]->variable, translate(translator, let->operands[1]),
                             translator->bound};
    translator->bound = &bound;
    const bool safe = is_safe(translator, let->operands[2], reached);
    translator->bound = bound.outer;
    return safe;
}

static bool has_inverse(Translator *translator, const Expr *expr, Interval range, Poly reached) {
    const Rules *rules = translator->rules;
    const Expr *modulus = expr->operands[1];
    if (!range.integer || modulus->kind != EXPR_CONSTANT || !rat_is_integer(modulus->value))
        return false;
    const Ring *field = field_in_use(rules->algebra, modulus->value.num);
    if (!field || !PROVIDED("the modulus is prime", field->kind == RING_MODULAR)) return false;
    const Poly value = poly_convert(rules, translate(translator, expr->operands[0]), field);
    return PROVIDED("0 is never inverted", !both(rules, reached, is_number(rules, value, 0)).count);
}

static bool operator_is_safe(Translator *translator, const Expr *expr, Poly reached) {
    Arena *scratch = translator->rules->algebra->scratch;
    Interval *ranges = NEW_ARRAY(scratch, Interval, expr->count), result;
    for (size_t i = 0; i < expr->count; i++)
        if (!is_safe(translator, expr->operands[i], reached) ||
            !bounds_of(translator, expr->operands[i], &ranges[i]))
            return false;
    if (expr->kind == EXPR_INVERSE) return has_inverse(translator, expr, ranges[0], reached);
    if (operator_form(expr->kind) == FORM_TERNARY)
        return interval_operate_ternary(scratch, expr->kind, ranges, &result);
    result = ranges[0];
    for (size_t i = 1; i < expr->count; i++)
        if (!PROVIDED("the operands are within safe bounds",
                      interval_operate(scratch, expr->kind, result, ranges[i], &result)))
            return false;
    return true;
}

static bool items_are_safe(Translator *translator, const Expr *expr, Poly reached) {
    for (size_t i = 0; i < expr->count; i++)
        if (!is_safe(translator, expr->operands[i], reached)) return false;
    return true;
}

static bool is_safe(Translator *translator, const Expr *expr, Poly reached) {
    const Expr *const *operands = expr->operands;
    Interval ignored;
    if (!reached.count || expr->kind == EXPR_BOUND ||
        expr_bounds(translator->rules->algebra->scratch, NULL, expr, &ignored))
        return true;
    if (expr->random || operator_form(expr->kind) == FORM_LEAF ||
        operator_form(expr->kind) == FORM_FORMULA)
        return false;
    switch (expr->kind) {
    case EXPR_TABLE:
    case EXPR_ALIAS: return items_are_safe(translator, expr, reached);
    case EXPR_INDEX:
        return operands[0]->kind == EXPR_TABLE && is_safe(translator, operands[0], reached) &&
               is_below(translator, operands[1], reached, operands[0]->count);
    case EXPR_LET: return let_is_safe(translator, expr, reached);
    case EXPR_CONDITIONAL:
        return is_below(translator, operands[0], reached, 2) &&
               is_safe(translator, operands[1], when(translator, reached, operands[0], 1)) &&
               is_safe(translator, operands[2], when(translator, reached, operands[0], 0));
    case EXPR_REQUIRE:
        return is_below(translator, operands[0], reached, 2) &&
               PROVIDED("the assertion is never false",
                        !when(translator, reached, operands[0], 0).count);
    case EXPR_NOT:
    case EXPR_IMPLIES:
    case EXPR_OR:
    case EXPR_AND: return logic_is_safe(translator, expr, reached);
    default: return operator_is_safe(translator, expr, reached);
    }
}

static bool assignment_is_safe(Translator *translator, const Expr *target, const Expr *value) {
    Interval range;
    return target->kind == EXPR_CELL && bounds_of(translator, value, &range) &&
           PROVIDED("the value is in the type", interval_fits(translator->rules->algebra->scratch,
                                                              range, target->cell->domain));
}

void require_safety(Translator *translator, const Stmt *stmt) {
    if (stmt_is_safe(stmt)) return;
    for (size_t i = 0; i < stmt->count; i++)
        if (!is_safe(translator, stmt->values[i], translator->path) ||
            (stmt->targets && !assignment_is_safe(translator, stmt->targets[i], stmt->values[i])))
            halt_with(translator->rules->algebra->halt, HALT_TRY_ANOTHER_WAY, stmt->span,
                      "it could not rule out a run-time error");
}
