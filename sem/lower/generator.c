// Unrolling `i in T`, and the binders and filters of `E for i in T for j in U where G`.
#include "base/limits.h"
#include "sem/lower/lower.h"

static bool mentions_local(Lowering *lowering, const Node *node) {
    if (!node) return false;
    if (node->kind == NODE_NAME) return scope_is_local(&lowering->scope, node->text);
    for (size_t i = 0; i < child_count(node); i++)
        if (mentions_local(lowering, child(node, i))) return true;
    return false;
}

// `i+1..3` and `1..count` are meant to be empty at times. `2..0` and `N-1..0` are not.
static void check_direction(Lowering *lowering, const Node *range, const Run *run) {
    const bool counts_down = rat_is_zero(run->high) && rat_compare(run->low, RAT_ONE) > 0;
    if (child(range, 1)->kind != NODE_NUMBER ||
        (!counts_down && mentions_local(lowering, child(range, 0))))
        return;
    advise(lowering->diagnostics, range->span,
           "'%s' is empty, since a range only counts up; to go down, write 'for k in 0..n' and use "
           "'n - k'",
           lower_excerpt(lowering, range->span));
}

// A name's constant is copied to each place of use, so loops can share theirs.
const Expr *lower_counter(Lowering *lowering, Span span, Sort sort, Rat value) {
    ExprVector *counters = &lowering->counters;
    if (sort != SORT_NUMBER || !rat_below(value, counters->count + 1))
        return expr_constant(lowering->arena, span, sort, value);
    if (!rat_below(value, counters->count))
        PUSH(lowering->arena, *counters, expr_constant(lowering->arena, span, sort, value));
    return counters->items[int_small(value.num)];
}

bool lower_each(Lowering *lowering, const Node *binder, bool (*visit)(Lowering *, void *),
                void *context) {
    const Node *name = child(binder, 0), *over = child(binder, 1);
    Run run = {RAT_ZERO, RAT_ZERO, INT_ZERO};
    Domain range = {SORT_NUMBER, INT_ZERO, 1, &run};
    const Domain *domain = over->kind == NODE_RANGE ? &range : lower_type(lowering, over);
    if (!domain || (domain == &range && !lower_range(lowering, over, &run))) return false;
    if (domain == &range)
        range.size =
            int_add(lowering->arena, int_sub(lowering->arena, run.high.num, run.low.num), INT_ONE);
    if (domain == &range && int_sign(range.size) <= 0) {
        check_direction(lowering, over, &run);
        return true;
    }
    const size_t count =
        int_below(domain->size, lowering->step_limit) ? (size_t)int_small(domain->size) : SIZE_MAX;
    OpenLoop loop;
    meter_open_loop(lowering, binder->span, &loop, count);
    bool fine = true;
    for (size_t i = 0; i < count && fine; i++) {
        lower_charge(lowering, binder->span, 1);
        const Sight outer = scope_enter_block(&lowering->scope);
        declare_value(lowering, name,
                      lower_counter(lowering, name->span, domain->sort,
                                    domain_value(lowering->arena, domain, int_of_size(i))));
        fine = visit(lowering, context);
        scope_leave(&lowering->scope, outer);
        meter_end_round(lowering);
    }
    meter_close_loop(lowering);
    return fine;
}

typedef struct {
    const Node *generator;
    const Terms *terms;
    const Expr *filter; // of the binders further out
} Level;

static bool visit_level(Lowering *lowering, void *context) {
    const Level *level = context;
    const Node *body = child(level->generator, 0), *where = child(level->generator, 2);
    const Expr *filter = level->filter;
    if (where) {
        const Expr *own = lower_condition(lowering, where);
        if (!level->terms->filters_late) own = require_constant(lowering, own, "this filter");
        if (!own) return false;
        if (own->kind == EXPR_CONSTANT && rat_is_zero(own->value)) return true;
        if (own->kind != EXPR_CONSTANT)
            filter =
                filter ? lower_build(lowering, EXPR_AND, where->span, OPERANDS(filter, own)) : own;
    }
    if (body->kind != NODE_GENERATOR)
        return level->terms->visit(lowering, level->terms, body, filter);
    lower_descend(lowering, body->span);
    const bool fine =
        lower_each(lowering, child(body, 1), visit_level, &(Level){body, level->terms, filter});
    lower_ascend(lowering);
    return fine;
}

bool lower_terms(Lowering *lowering, const Node *generator, Terms terms) {
    return lower_each(lowering, child(generator, 1), visit_level,
                      &(Level){generator, &terms, NULL});
}

const char *term_label(Lowering *lowering, const Node *generator) {
    Text label = {.arena = lowering->arena};
    for (; generator->kind == NODE_GENERATOR; generator = child(generator, 0)) {
        const char *name = child(child(generator, 1), 0)->text;
        const Call round = {.name = name, .round = scope_find(&lowering->scope, name)->expr};
        text_join(&label, ", ", call_label(lowering->arena, &lowering->module->symbols, &round));
    }
    return text_string(&label);
}
