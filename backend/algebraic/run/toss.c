// Distributions. One with fixed probabilities is a function of a new coin. Any other is an atom of
// all that it reads and of a source of its own: whoever knows those can draw it.
#include "backend/algebraic/run/translator.h"
#include "backend/evaluate/concrete.h"

static Poly toss(Translator *translator, const Expr *expr, Int size, bool is_unit) {
    Algebra *algebra = translator->rules->algebra;
    if (int_is_one(size)) return poly_zero(algebra->bits);
    Variable *coin = coin_new(algebra, translator->order.owner, size, is_unit);
    coin->is_tossed = true;
    PUSH(algebra->arena, translator->transcript->tosses,
         (Toss){translator->step, translator->round, expr, coin});
    return poly_variable(algebra, coin->is_bit ? algebra->bits : algebra->integers, coin);
}

// unit-draw: a draw from 1 to q - 1 ↦ a coin that is uniform on the units of the field of size q
static bool draws_units(const Rules *rules, Stretches stretches) {
    Algebra *algebra = rules->algebra;
    const Stretch first = stretches.items[0];
    return rules->families & RULES_SCALING &&
           PROVIDED("the draw is one range", stretches.count == 1) && !first.item &&
           PROVIDED("the range starts at 1", int_is_one(first.low)) &&
           field_in_use(algebra, int_add(algebra->scratch, first.end, INT_ONE));
}

static Poly shifted(const Rules *rules, Poly value, Int by) {
    return int_is_zero(by)
               ? value
               : poly_operate_on(rules, EXPR_ADD, value, poly_of_integer(rules->algebra, by));
}

static Poly translate_odd_draw(Translator *translator, const Expr *expr) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    CellSet reads = {.arena = algebra->scratch};
    expr_visit_reads(expr, cell_set_add, &reads);
    PolyVector operands = {0};
    PUSH(algebra->scratch, operands, toss(translator, expr, INT_ZERO, false));
    for (size_t i = 0; i < reads.cells.count; i++)
        PUSH(algebra->scratch, operands, read_cell(translator, reads.cells.items[i]));
    for (const BoundPoly *bound = translator->bound; bound; bound = bound->outer)
        PUSH(algebra->scratch, operands, bound->value);
    translator->transcript->has_odd_draws = true;
    return poly_operate(rules, EXPR_MAP, operands.items, operands.count);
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

static Poly translate_pick(Translator *translator, const Expr *expr) {
    Algebra *algebra = translator->rules->algebra;
    Variable *pick =
        pick_new(algebra, translator->order.owner, translator->step->stmt->targets[0]->cell);
    const Toss toss = {translator->step, translator->round, expr, pick};
    PUSH(algebra->arena, translator->transcript->tosses, toss);
    PUSH(algebra->arena, translator->transcript->picks, toss);
    return poly_variable(algebra, pick->is_bit ? algebra->bits : algebra->integers, pick);
}

Poly translate_draw(Translator *translator, const Expr *expr) {
    const Rules *rules = translator->rules;
    Algebra *algebra = rules->algebra;
    if (translator->order.plays && translator->step->stmt->is_pick &&
        !int_is_one(expr->domain->size))
        return translate_pick(translator, expr);
    const Stretches stretches =
        (expr->kind == EXPR_UNIFORM ? domain_stretches : draw_stretches)(algebra->scratch, expr);
    if (!stretches.count) return translate_odd_draw(translator, expr);
    const bool is_unit = draws_units(rules, stretches);
    const Poly coin = toss(translator, expr, stretches.items[stretches.count - 1].end, is_unit);
    if (is_unit) return fired(rules, RULE_UNIT_DRAW, coin);
    Poly value = coin;
    for (size_t i = 0; i < stretches.count; i++) {
        const Stretch stretch = stretches.items[i];
        const Int start = i ? stretches.items[i - 1].end : INT_ZERO;
        const Poly item = stretch.item
                              ? translate(translator, stretch.item)
                              : shifted(rules, coin, int_sub(algebra->scratch, stretch.low, start));
        const Poly limit = poly_of_integer(algebra, start);
        value = i ? select_value(translator, poly_operate_on(rules, EXPR_LESS, coin, limit), value,
                                 item)
                  : item;
    }
    return value;
}
