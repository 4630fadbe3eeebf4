// Runs the program once, with a vector of literals in each cell. Every arm of a branch is run,
// under the condition that it is taken. A value that has no circuit does no harm until someone sees
// it.
#include "backend/probing/bits/blaster.h"

#include "backend/evaluate/concrete.h"
#include "base/budget.h"

typedef struct Let {
    const void *variable;
    Bits value;
    const struct Let *outer;
} Let;

static const Bits OPAQUE = {NULL};

static Bits operate_on(const Blaster *blaster, ExprKind kind, Bits a, Bits b) {
    return bits_operate(blaster->xag, kind, (Bits[]){a, b}, 2);
}

static Bits number(const Blaster *blaster, Int value) {
    return bits_of_constant(blaster->xag, rat_of_int(value));
}

static Bits blast_expr(Blaster *blaster, const Let *lets, const Expr *expr);

static Bits blast_draw(Blaster *blaster, const Let *lets, const Expr *expr) {
    if (expr->kind == EXPR_UNIFORM)
        return domain_is_naturals(expr->domain) ? blaster->toss(blaster, expr->domain->size)
                                                : OPAQUE;
    const Stretches stretches = expr->kind == EXPR_SET || expr->kind == EXPR_MIX
                                    ? draw_stretches(blaster->xag->arena, expr)
                                    : (Stretches){0};
    const Bits coin =
        stretches.count ? blaster->toss(blaster, stretches.items[stretches.count - 1].end) : OPAQUE;
    Bits value = OPAQUE;
    for (size_t i = 0; !bits_are_opaque(coin) && i < stretches.count; i++) {
        const Stretch stretch = stretches.items[i];
        const Int start = i ? stretches.items[i - 1].end : INT_ZERO;
        const Bits item =
            stretch.item
                ? blast_expr(blaster, lets, stretch.item)
                : operate_on(blaster, EXPR_ADD, coin,
                             number(blaster, int_sub(blaster->xag->arena, stretch.low, start)));
        const Bits is_earlier = operate_on(blaster, EXPR_LESS, coin, number(blaster, start));
        value = bits_mux(blaster->xag, bit_at(is_earlier, 0), item, value);
    }
    return value;
}

// The indices that are still to be applied, the next first.
typedef struct Path {
    Bits index;
    const struct Path *rest;
} Path;

static Bits look_up(Blaster *blaster, const Let *lets, const Expr *expr, const Path *path) {
    if (expr->kind == EXPR_INDEX)
        return look_up(blaster, lets, expr->operands[0],
                       &(Path){blast_expr(blaster, lets, expr->operands[1]), path});
    if (!path) return blast_expr(blaster, lets, expr);
    if (expr->kind != EXPR_TABLE || bits_are_opaque(path->index)) return OPAQUE;
    Bits *items = NEW_ARRAY(blaster->xag->arena, Bits, expr->count);
    for (size_t i = 0; i < expr->count; i++)
        items[i] = look_up(blaster, lets, expr->operands[i], path->rest);
    return bits_choose(blaster->xag, path->index, items, expr->count);
}

static Bits blast_structure(Blaster *blaster, const Let *lets, const Expr *expr) {
    const Expr *const *operands = expr->operands;
    if (expr->kind == EXPR_INDEX) return look_up(blaster, lets, expr, NULL);
    if (expr->kind == EXPR_ALIAS) return blast_expr(blaster, lets, operands[0]);
    if (expr->kind == EXPR_LET)
        return blast_expr(
            blaster, &(Let){operands[0]->variable, blast_expr(blaster, lets, operands[1]), lets},
            operands[2]);
    const Bits guard =
        expr->kind == EXPR_CONDITIONAL ? blast_expr(blaster, lets, operands[0]) : OPAQUE;
    if (bits_are_opaque(guard)) return OPAQUE;
    const Bits then = blast_expr(blaster, lets, operands[1]);
    return bits_mux(blaster->xag, bit_at(guard, 0), blast_expr(blaster, lets, operands[2]), then);
}

static Bits blast_leaf(Blaster *blaster, const Let *lets, const Expr *expr) {
    if (expr->kind == EXPR_CELL) return *blaster_cell(blaster, expr->cell);
    if (expr->kind == EXPR_CONSTANT) return bits_of_constant(blaster->xag, expr->value);
    while (lets && (expr->kind != EXPR_BOUND || lets->variable != expr->variable))
        lets = lets->outer;
    return lets ? lets->value : OPAQUE;
}

static Bits blast_expr(Blaster *blaster, const Let *lets, const Expr *expr) {
    const OperatorForm form = operator_form(expr->kind);
    Bits operands[3] = {OPAQUE, OPAQUE, OPAQUE};
    budget_tick(1);
    if (expr->kind == EXPR_UNIFORM || form == FORM_DRAW) return blast_draw(blaster, lets, expr);
    if (form == FORM_LEAF) return blast_leaf(blaster, lets, expr);
    if (form == FORM_STRUCTURE || form == FORM_FORMULA) return blast_structure(blaster, lets, expr);
    if (form == FORM_UNARY || form == FORM_TERNARY) {
        for (size_t i = 0; i < expr->count; i++)
            operands[i] = blast_expr(blaster, lets, expr->operands[i]);
        if (blaster->add && expr->kind == EXPR_NEGATE)
            blaster->add(blaster, operands[0], operands[0]);
        return bits_operate(blaster->xag, expr->kind, operands, expr->count);
    }
    Bits value = blast_expr(blaster, lets, expr->operands[0]);
    for (size_t i = 1; i < expr->count; i++) {
        const Bits next = blast_expr(blaster, lets, expr->operands[i]);
        if (blaster->add && (expr->kind == EXPR_ADD || expr->kind == EXPR_SUBTRACT))
            blaster->add(blaster, value, next);
        value = operate_on(blaster, expr->kind, value, next);
    }
    return value;
}

Bits blaster_value(Blaster *blaster, const Expr *expr) {
    const Bits value = blast_expr(blaster, NULL, expr);
    blaster->has_failed |= blaster->is_strict && bits_are_opaque(value);
    return value;
}

static Bits under_guard(const Blaster *blaster, Bits value) {
    return blaster->guard == LITERAL_TRUE
               ? value
               : bits_mux(blaster->xag, blaster->guard, number(blaster, INT_ZERO), value);
}

static void add_sight(Blaster *blaster, Sight sight) {
    if (!blaster->is_unseen) PUSH(blaster->xag->arena, blaster->sights, sight);
}

// A CellVisitor.
static void see_if_visible(void *context, const Cell *cell) {
    Blaster *blaster = context;
    if (observer_sees(blaster->observer, cell))
        add_sight(blaster, (Sight){*blaster_cell(blaster, cell), cell});
}

// No run faults, so a value fits its type.
static void store(const Blaster *blaster, const Cell *cell, Literal condition, Bits value) {
    const Domain *domain = cell->domain;
    const Rat low = domain->runs[0].low, high = domain->runs[domain->run_count - 1].high;
    if (rat_sign(low) >= 0 && rat_is_integer(high))
        value = bits_truncated(blaster->xag, value, int_bits(high.num));
    *blaster_cell(blaster, cell) =
        bits_mux(blaster->xag, condition, *blaster_cell(blaster, cell), value);
}

static void forget(void *context, const Cell *cell) {
    Blaster *blaster = context;
    blaster->has_failed |= blaster->is_strict;
    *blaster_cell(blaster, cell) = OPAQUE;
}

// An element at a variable index is rare in a gadget, and gets no circuit.
static void blast_assignment(Blaster *blaster, const Stmt *draw) {
    Bits one = OPAQUE,
         *values = draw->count == 1 ? &one : NEW_ARRAY(blaster->xag->arena, Bits, draw->count);
    for (size_t i = 0; i < draw->count; i++) values[i] = blaster_value(blaster, draw->values[i]);
    for (size_t i = 0; i < draw->count; i++)
        if (draw->targets[i]->kind == EXPR_CELL)
            store(blaster, draw->targets[i]->cell, draw->births ? LITERAL_TRUE : blaster->guard,
                  values[i]);
        else
            target_visit_cells(draw->targets[i], forget, blaster);
    stmt_visit_writes(draw, see_if_visible, blaster);
}

static void blast_observation(Blaster *blaster, const Stmt *observe) {
    for (size_t i = 0; i < observe->count; i++) {
        const Bits value = under_guard(blaster, blaster_value(blaster, observe->values[i]));
        if (observe->wire && blaster->show)
            blaster->show(blaster, observe->wire - 1, value);
        else
            add_sight(blaster, (Sight){value});
    }
}

static void blast_branch(Blaster *blaster, const Stmt *branch) {
    const Bits selector = blaster_value(blaster, branch->values[0]);
    const Literal outer = blaster->guard;
    add_sight(blaster, (Sight){under_guard(blaster, selector)});
    if (bits_are_opaque(selector)) stmt_visit_writes(branch, forget, blaster);
    for (size_t arm = 0; !bits_are_opaque(selector) && arm < branch->arm_count; arm++) {
        const Bits is_taken =
            operate_on(blaster, EXPR_EQUAL, selector, number(blaster, int_of_size(arm)));
        blaster->guard = xag_and(blaster->xag, outer, bit_at(is_taken, 0));
        blaster_run(blaster, branch->arms[arm].block);
    }
    blaster->guard = outer;
}

static void blast_atomic(Blaster *blaster, const Stmt *atomic) {
    const bool was_unseen = blaster->is_unseen;
    blaster->is_unseen = true;
    blaster_run(blaster, atomic->arms[0].block);
    blaster->is_unseen = was_unseen;
    stmt_visit_writes(atomic, see_if_visible, blaster);
}

void blaster_run(Blaster *blaster, Block block) {
    for (size_t s = 0; s < block.count && !blaster->has_failed; s++) {
        const Stmt *stmt = blaster->stmt = block.items[s];
        if (blaster->visit) blaster->visit(blaster, stmt);
        switch (stmt->kind) {
        case STMT_DRAW: blast_assignment(blaster, stmt); break;
        case STMT_OBSERVE: blast_observation(blaster, stmt); break;
        case STMT_EVALUATE: break;
        case STMT_BRANCH: blast_branch(blaster, stmt); break;
        case STMT_LOOP:
            blaster->has_failed |= !blaster->is_unseen || blaster->is_strict;
            stmt_visit_writes(stmt, forget, blaster);
            break;
        case STMT_ATOMIC: blast_atomic(blaster, stmt); break;
        case STMT_CALL: UNREACHABLE("only an outline has calls");
        }
    }
}

void blaster_start(Blaster *blaster, const Program *program, CellVector globals) {
    Arena *arena = blaster->xag->arena;
    blaster->guard = LITERAL_TRUE;
    blaster->cells[SPACE_LOCAL] = NEW_ARRAY(arena, Bits, program->local_count);
    blaster->cells[SPACE_GLOBAL] = NEW_ARRAY(
        arena, Bits, globals.count ? globals.items[globals.count - 1]->id / SPACE_COUNT + 1 : 0);
}

bool is_final_value(const Blaster *blaster, Sight sight) {
    const Bits last = *blaster_cell(blaster, sight.cell);
    return !bits_are_opaque(last) && last.bits == sight.value.bits &&
           last.count == sight.value.count && last.sign == sight.value.sign;
}
