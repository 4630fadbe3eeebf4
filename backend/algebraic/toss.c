// Distributions. One with fixed probabilities is a function of a new coin. Any other is an atom of
// all that it reads and of a source of its own: whoever knows those can draw it.
#include "backend/algebraic/transcript.h"
#include "backend/evaluate/concrete.h"

static Poly toss(Translator *translator, const Expr *expr, Int size, bool is_unit) {
    Algebra *algebra = translator->algebra;
    if (int_is_one(size)) return (Poly){algebra->bits, 0, NULL};
    Variable *coin = (is_unit ? unit_coin_new : coin_new)(algebra, translator->owner, size);
    PUSH(algebra->arena, translator->transcript->tosses, (Toss){translator->step, expr, coin});
    return poly_variable(algebra, coin->is_bit ? algebra->bits : algebra->integers, coin);
}

static bool draws_units(Algebra *algebra, Stretches stretches) {
    const Stretch first = stretches.items[0];
    return algebra->scales && stretches.count == 1 && !first.item && int_is_one(first.low) &&
           field_in_use(algebra, int_add(algebra->scratch, first.end, INT_ONE));
}

static Poly shifted(Algebra *algebra, Poly value, Int by) {
    return int_is_zero(by)
               ? value
               : algebra_operate(algebra, EXPR_ADD,
                                 (Poly[]){value, poly_constant(algebra, algebra->integers, by)}, 2);
}

static Poly translate_odd_draw(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->algebra;
    CellSet reads = {.arena = algebra->scratch};
    expr_visit_reads(expr, cell_set_add, &reads);
    PolyVector operands = {0};
    PUSH(algebra->scratch, operands,
         poly_variable(algebra, algebra->integers, coin_new(algebra, translator->owner, INT_ZERO)));
    for (size_t i = 0; i < reads.cells.count; i++)
        PUSH(algebra->scratch, operands, read_cell(translator, reads.cells.items[i]));
    for (const BoundPoly *bound = translator->bound; bound; bound = bound->outer)
        PUSH(algebra->scratch, operands, bound->value);
    translator->transcript->has_odd_draws = true;
    return algebra_operate(algebra, EXPR_MAP, operands.items, operands.count);
}

static Stretches domain_stretches(Arena *arena, const Expr *uniform) {
    const Domain *domain = uniform->domain;
    Stretches stretches = {0};
    for (size_t i = 0; i < domain->run_count; i++) {
        const Rat low = domain->runs[i].low;
        const Expr *item =
            rat_is_integer(low) ? NULL : expr_constant(arena, uniform->span, SORT_NUMBER, low);
        PUSH(arena, stretches,
             (Stretch){item,
                       i + 1 < domain->run_count ? domain->runs[i + 1].position : domain->size,
                       low.num});
    }
    return stretches;
}

Poly translate_draw(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->algebra;
    const Stretches stretches =
        (expr->kind == EXPR_UNIFORM ? domain_stretches : draw_stretches)(algebra->scratch, expr);
    if (!stretches.count) return translate_odd_draw(translator, expr);
    const bool is_unit = draws_units(algebra, stretches);
    const Poly coin = toss(translator, expr, stretches.items[stretches.count - 1].end, is_unit);
    if (is_unit) return coin;
    Poly value = coin;
    for (size_t i = 0; i < stretches.count; i++) {
        const Stretch stretch = stretches.items[i];
        const Int start = i ? stretches.items[i - 1].end : INT_ZERO;
        const Poly item =
            stretch.item ? translate(translator, stretch.item)
                         : shifted(algebra, coin, int_sub(algebra->scratch, stretch.low, start));
        const Poly limit = poly_constant(algebra, algebra->integers, start);
        value = i ? select_value(translator,
                                 algebra_operate(algebra, EXPR_LESS, (Poly[]){coin, limit}, 2),
                                 value, item)
                  : item;
    }
    return value;
}
