// When a bound may stand for a measure in a check: if the formula does nothing with the measure but
// compare it with constants. Any value that those comparisons treat alike then gives one verdict.
#include "backend/judge/job.h"

typedef struct {
    Arena *arena;
    size_t measure;
    Thresholds found;
    bool has_other_use;
    PointerSet met; // a formula shares the arguments of its defs
} Search;

static bool is_the_measure(const Search *search, const Expr *expr) {
    return expr->kind == EXPR_MEASURE && expr->measure == search->measure;
}

// Of `measure op value`; `mirrored` if the measure stands on the right.
static Threshold threshold_for(ExprKind op, Rat value, bool mirrored) {
    const bool below = op == EXPR_LESS || op == EXPR_AT_MOST || op == EXPR_UNEQUAL,
               at = op == EXPR_AT_MOST || op == EXPR_EQUAL || op == EXPR_AT_LEAST,
               above = op == EXPR_GREATER || op == EXPR_AT_LEAST || op == EXPR_UNEQUAL;
    return (Threshold){value, {mirrored ? above : below, at, mirrored ? below : above}};
}

static bool add_comparison(Search *search, const Expr *expr) {
    for (size_t side = 0; expr_is_comparison(expr->kind) && expr->count == 2 && side < 2; side++) {
        const Expr *other = expr_unaliased(expr->operands[!side]);
        if (!is_the_measure(search, expr_unaliased(expr->operands[side])) ||
            other->kind != EXPR_CONSTANT)
            continue;
        PUSH(search->arena, search->found, threshold_for(expr->kind, other->value, side));
        return true;
    }
    return false;
}

static void find_uses(Search *search, const Expr *expr) {
    search->has_other_use |= is_the_measure(search, expr);
    const size_t known = search->met.pointers.count;
    budget_tick(1);
    if (!expr->count || pointer_set_add(search->arena, &search->met, expr) < known ||
        add_comparison(search, expr))
        return;
    for (size_t i = 0; i < expr->count; i++) find_uses(search, expr->operands[i]);
}

Thresholds thresholds_of(Arena *arena, const Directive *directive, size_t measure) {
    if (directive->kind != DIRECTIVE_CHECK) return (Thresholds){0};
    Search search = {arena, measure};
    find_uses(&search, directive->formula);
    return PROVIDED("the measure is only compared with constants", !search.has_other_use)
               ? search.found
               : (Thresholds){0};
}
