// Runs the program once, with a vector of literals in each cell. Every arm of a branch is run,
// under the condition that it is taken. A value that has no circuit does no harm until someone sees
// it.
#include "backend/probing/bits/blast.h"

#include "backend/evaluate/concrete.h"
#include "backend/probing/bits/unmask.h"
#include "backend/probing/bits/words.h"
#include "backend/probing/taps.h"
#include "base/budget.h"

typedef struct Let {
    const void *variable;
    Bits value;
    const struct Let *outer;
} Let;

// What the observer sees, and in which cell if in any.
typedef struct {
    Bits value;
    const Cell *cell;
} Sight;

typedef struct {
    Arena *arena; // of the result
    Xag *xag;
    Blast *blast;
    const Observer *observer;
    Bits *cells[SPACE_COUNT];
    Literal guard;
    bool is_unseen, has_failed;
    VECTOR(Sight) sights;
    Literals *shown; // by wire
} Blaster;

static const Bits OPAQUE = {NULL};

static Bits *value_of(const Blaster *blaster, const Cell *cell) {
    return &blaster->cells[cell_space(cell)][cell->id / SPACE_COUNT];
}

static Bits operate_on(const Blaster *blaster, ExprKind kind, Bits a, Bits b) {
    return bits_operate(blaster->xag, kind, (Bits[]){a, b}, 2);
}

static Bits number(const Blaster *blaster, Int value) {
    return bits_of_constant(blaster->xag, rat_of_int(value));
}

static Bits toss(const Blaster *blaster, Int size) {
    if (!int_is_power_of_two(size)) return OPAQUE;
    const size_t width = int_bits(size) - 1;
    Literal *bits = NEW_ARRAY(blaster->xag->arena, Literal, width + 1);
    for (size_t i = 0; i < width; i++) bits[i] = xag_coin(blaster->xag);
    return bits_of(bits, width, LITERAL_FALSE);
}

static Bits blast_expr(const Blaster *blaster, const Let *lets, const Expr *expr);

static Bits blast_draw(const Blaster *blaster, const Let *lets, const Expr *expr) {
    if (expr->kind == EXPR_UNIFORM)
        return domain_is_naturals(expr->domain) ? toss(blaster, expr->domain->size) : OPAQUE;
    const Stretches stretches = expr->kind == EXPR_SET || expr->kind == EXPR_MIX
                                    ? draw_stretches(blaster->xag->arena, expr)
                                    : (Stretches){0};
    const Bits coin =
        stretches.count ? toss(blaster, stretches.items[stretches.count - 1].end) : OPAQUE;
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

static Bits look_up(const Blaster *blaster, const Let *lets, const Expr *expr, const Path *path) {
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

static Bits blast_structure(const Blaster *blaster, const Let *lets, const Expr *expr) {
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

static Bits blast_leaf(const Blaster *blaster, const Let *lets, const Expr *expr) {
    if (expr->kind == EXPR_CELL) return *value_of(blaster, expr->cell);
    if (expr->kind == EXPR_CONSTANT) return bits_of_constant(blaster->xag, expr->value);
    while (lets && (expr->kind != EXPR_BOUND || lets->variable != expr->variable))
        lets = lets->outer;
    return lets ? lets->value : OPAQUE;
}

static Bits blast_expr(const Blaster *blaster, const Let *lets, const Expr *expr) {
    const OperatorForm form = operator_form(expr->kind);
    Bits operands[3] = {OPAQUE, OPAQUE, OPAQUE};
    budget_tick(1);
    if (expr->kind == EXPR_UNIFORM || form == FORM_DRAW) return blast_draw(blaster, lets, expr);
    if (form == FORM_LEAF) return blast_leaf(blaster, lets, expr);
    if (form == FORM_STRUCTURE || form == FORM_FORMULA) return blast_structure(blaster, lets, expr);
    if (form == FORM_UNARY || form == FORM_TERNARY) {
        for (size_t i = 0; i < expr->count; i++)
            operands[i] = blast_expr(blaster, lets, expr->operands[i]);
        return bits_operate(blaster->xag, expr->kind, operands, expr->count);
    }
    Bits value = blast_expr(blaster, lets, expr->operands[0]);
    for (size_t i = 1; i < expr->count; i++)
        value =
            operate_on(blaster, expr->kind, value, blast_expr(blaster, lets, expr->operands[i]));
    return value;
}

static Bits under_guard(const Blaster *blaster, Bits value) {
    return blaster->guard == LITERAL_TRUE
               ? value
               : bits_mux(blaster->xag, blaster->guard, number(blaster, INT_ZERO), value);
}

static void add_sight(Blaster *blaster, Bits value, const Cell *cell) {
    if (!blaster->is_unseen) PUSH(blaster->xag->arena, blaster->sights, (Sight){value, cell});
}

// A CellVisitor.
static void see_if_visible(void *context, const Cell *cell) {
    Blaster *blaster = context;
    if (observer_sees(blaster->observer, cell)) add_sight(blaster, *value_of(blaster, cell), cell);
}

// No run faults, so a value fits its type.
static void store(const Blaster *blaster, const Cell *cell, Literal condition, Bits value) {
    const Domain *domain = cell->domain;
    const Rat low = domain->runs[0].low, high = domain->runs[domain->run_count - 1].high;
    if (rat_sign(low) >= 0 && rat_is_integer(high))
        value = bits_truncated(blaster->xag, value, int_bits(high.num));
    *value_of(blaster, cell) = bits_mux(blaster->xag, condition, *value_of(blaster, cell), value);
}

static void forget(void *blaster, const Cell *cell) {
    *value_of(blaster, cell) = OPAQUE;
}

// An element at a variable index is rare in a gadget, and gets no circuit.
static void blast_assignment(Blaster *blaster, const Stmt *draw) {
    Bits one = OPAQUE,
         *values = draw->count == 1 ? &one : NEW_ARRAY(blaster->xag->arena, Bits, draw->count);
    for (size_t i = 0; i < draw->count; i++) values[i] = blast_expr(blaster, NULL, draw->values[i]);
    for (size_t i = 0; i < draw->count; i++)
        if (draw->targets[i]->kind == EXPR_CELL)
            store(blaster, draw->targets[i]->cell, draw->births ? LITERAL_TRUE : blaster->guard,
                  values[i]);
        else
            target_visit_cells(draw->targets[i], forget, blaster);
    stmt_visit_writes(draw, see_if_visible, blaster);
}

static void show_on_wire(Blaster *blaster, Literals *shown, Bits value) {
    const size_t count =
        value.sign != LITERAL_FALSE || !value.count ? value.count + 1 : value.count;
    blaster->has_failed |= bits_are_opaque(value);
    blaster->blast->is_bitwise &=
        count == 1 && value.sign == LITERAL_FALSE && blaster->guard == LITERAL_TRUE;
    for (size_t i = 0; i < count; i++) PUSH(blaster->xag->arena, *shown, bit_at(value, i));
}

static void blast_observation(Blaster *blaster, const Stmt *observe) {
    for (size_t i = 0; i < observe->count; i++) {
        const Bits value = under_guard(blaster, blast_expr(blaster, NULL, observe->values[i]));
        if (observe->wire && blaster->shown)
            show_on_wire(blaster, &blaster->shown[observe->wire - 1], value);
        else
            add_sight(blaster, value, NULL);
    }
}

static void blast_block(Blaster *blaster, Block block);

static void blast_branch(Blaster *blaster, const Stmt *branch) {
    const Bits selector = blast_expr(blaster, NULL, branch->values[0]);
    const Literal outer = blaster->guard;
    add_sight(blaster, under_guard(blaster, selector), NULL);
    if (bits_are_opaque(selector)) stmt_visit_writes(branch, forget, blaster);
    for (size_t arm = 0; !bits_are_opaque(selector) && arm < branch->arm_count; arm++) {
        const Bits is_taken =
            operate_on(blaster, EXPR_EQUAL, selector, number(blaster, int_of_size(arm)));
        blaster->guard = xag_and(blaster->xag, outer, bit_at(is_taken, 0));
        blast_block(blaster, branch->arms[arm].block);
    }
    blaster->guard = outer;
}

static void blast_atomic(Blaster *blaster, const Stmt *atomic) {
    const bool was_unseen = blaster->is_unseen;
    blaster->is_unseen = true;
    blast_block(blaster, atomic->arms[0].block);
    blaster->is_unseen = was_unseen;
    stmt_visit_writes(atomic, see_if_visible, blaster);
}

static void blast_block(Blaster *blaster, Block block) {
    for (size_t s = 0; s < block.count && !blaster->has_failed; s++) {
        const Stmt *stmt = block.items[s];
        switch (stmt->kind) {
        case STMT_DRAW: blast_assignment(blaster, stmt); break;
        case STMT_OBSERVE: blast_observation(blaster, stmt); break;
        case STMT_EVALUATE: break;
        case STMT_BRANCH: blast_branch(blaster, stmt); break;
        case STMT_LOOP:
            blaster->has_failed |= !blaster->is_unseen;
            stmt_visit_writes(stmt, forget, blaster);
            break;
        case STMT_ATOMIC: blast_atomic(blaster, stmt); break;
        case STMT_CALL: UNREACHABLE("only an outline has calls");
        }
    }
}

// Every pattern of a global's bits must be one of its values, or a leak could be found where no run
// is.
static Bits initial_value(const Blaster *blaster, const Cell *global) {
    if (!domain_is_naturals(global->domain) || !int_is_power_of_two(global->domain->size))
        return OPAQUE;
    const size_t width = domain_width(global->domain);
    Literal *bits = NEW_ARRAY(blaster->xag->arena, Literal, width + 1);
    budget_tick(width);
    for (size_t i = 0; i < width; i++) {
        bits[i] = xag_input(blaster->xag, blaster->blast->inputs.count, !global->watchers.everyone);
        PUSH(blaster->arena, blaster->blast->inputs, (InputBit){global, i});
    }
    return bits_of(bits, width, LITERAL_FALSE);
}

static void start_cells(Blaster *blaster, const Program *program) {
    Arena *scratch = blaster->xag->arena;
    CellVector globals = footprint_of(scratch, program)->touched;
    globals.items = arena_copy(scratch, globals.items, globals.count, sizeof(Cell *));
    cells_sort(globals);
    blaster->cells[SPACE_LOCAL] = NEW_ARRAY(scratch, Bits, program->local_count);
    blaster->cells[SPACE_GLOBAL] = NEW_ARRAY(
        scratch, Bits, globals.count ? globals.items[globals.count - 1]->id / SPACE_COUNT + 1 : 0);
    PUSH(blaster->arena, blaster->blast->inputs, (InputBit){NULL, 0});
    for (size_t i = 0; i < globals.count; i++)
        *value_of(blaster, globals.items[i]) = initial_value(blaster, globals.items[i]);
}

static bool is_final_value(const Blaster *blaster, Sight sight) {
    const Bits last = *value_of(blaster, sight.cell);
    return !bits_are_opaque(last) && last.bits == sight.value.bits &&
           last.count == sight.value.count && last.sign == sight.value.sign;
}

// All that is seen, and the final values that are kept.
static Literals literals_seen(Blaster *blaster, const BlastOrder *order) {
    CellSet determined = {.arena = blaster->xag->arena};
    cell_set_add_all(&determined, order->determined);
    for (size_t i = 0; i < order->kept.count; i++)
        add_sight(blaster, *value_of(blaster, order->kept.items[i]), NULL);
    Literals seen = {0};
    for (size_t i = 0; i < blaster->sights.count; i++) {
        const Sight sight = blaster->sights.items[i];
        if (sight.cell && cell_set_has(&determined, sight.cell) &&
            PROVIDED("what she saw of a determined cell is its final value",
                     is_final_value(blaster, sight)))
            continue;
        blaster->has_failed |= bits_are_opaque(sight.value);
        for (size_t bit = 0; bit <= sight.value.count; bit++)
            PUSH(determined.arena, seen, bit_at(sight.value, bit));
    }
    return seen;
}

static void gather_shown(const Blaster *blaster, size_t wires) {
    Blast *blast = blaster->blast;
    blast->starts = NEW_ARRAY(blaster->arena, size_t, wires + 1);
    for (size_t wire = 0; wire < wires; wire++)
        blast->starts[wire + 1] = blast->starts[wire] + blaster->shown[wire].count;
    blast->shown.items = NEW_ARRAY(blaster->arena, Literal, blast->starts[wires]);
    for (size_t wire = 0; wire < wires; wire++)
        for (size_t i = 0; i < blaster->shown[wire].count; i++)
            blast->shown.items[blast->shown.count++] = blaster->shown[wire].items[i];
}

// What everyone can work out is worth nothing.
static void choose_taps(Arena *arena, Blast *blast, const Wiring *wiring) {
    Arena *scratch = arena_new();
    SizeVector *shown = NEW_ARRAY(scratch, SizeVector, wiring->wires.count);
    for (size_t wire = 0; wire < wiring->wires.count; wire++) {
        const Literals literals = literals_of_wire(blast, wire);
        shown[wire].items = NEW_ARRAY(scratch, size_t, literals.count);
        for (size_t i = 0; i < literals.count; i++) {
            const XagNode *node = xag_node(blast->xag, literals.items[i]);
            if (node->has_coin || node->has_secret)
                shown[wire].items[shown[wire].count++] = literal_node(literals.items[i]);
        }
    }
    blast->taps = wires_worth_probing(arena, wiring, shown, blast->xag->nodes.count);
    arena_free(scratch);
}

const Blast *blast_new(Arena *arena, const BlastOrder *order) {
    const Wiring *wiring = order->wiring;
    Arena *scratch = arena_new();
    Blast *blast = NEW(arena, Blast);
    blast->is_bitwise = true;
    Blaster blaster = {arena,
                       xag_new(scratch),
                       blast,
                       &the_outsider,
                       .guard = LITERAL_TRUE,
                       .shown = NEW_ARRAY(scratch, Literals, wiring->wires.count)};
    start_cells(&blaster, &wiring->program);
    blast_block(&blaster, wiring->program.block);
    const Literals seen = literals_seen(&blaster, order);
    if (!blaster.has_failed) {
        blast->has_spent_coins = xag_spend_coins(blaster.xag, seen, 0);
        gather_shown(&blaster, wiring->wires.count);
        blast->xag = xag_staged(arena, blaster.xag, blast->shown);
    }
    arena_free(scratch);
    if (blast->xag) choose_taps(arena, blast, wiring);
    return blast->xag ? blast : NULL;
}

bool blast_is_unmasked(const Program *program, const Observer *observer) {
    Arena *arena = arena_new();
    Blaster blaster = {arena, xag_new(arena), NEW(arena, Blast), observer, .guard = LITERAL_TRUE};
    start_cells(&blaster, program);
    blast_block(&blaster, program->block);
    const Literals seen =
        literals_seen(&blaster, &(BlastOrder){.kept = footprint_of(arena, program)->written});
    Unmasker *unmasker =
        blaster.has_failed ? NULL : unmasker_new(arena, xag_staged(arena, blaster.xag, seen));
    bool is_unmasked = unmasker != NULL;
    for (size_t i = 0; is_unmasked && i < seen.count; i++)
        is_unmasked =
            sum_is_unmasked(unmasker, (SizeVector){&(size_t){literal_node(seen.items[i])}, 1, 1});
    arena_free(arena);
    return is_unmasked;
}
