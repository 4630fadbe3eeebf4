// Both programs are run on the same literals for the initial state. A program shows no more than
// another if, in order, each thing that it may show is something that the other is sure to show, or
// is the final value of a visible global.
#include "backend/probing/bits/miter.h"

#include "backend/probing/bits/blaster.h"
#include "backend/probing/bits/unmask.h"
#include "base/budget.h"
#include "sem/ir/interval.h"

typedef struct {
    Miter *miter;
    Xag *xag;
    SizeVector places, owners; // by the number of an input; the second has its unknown
    CellVector globals;
    Bits *initials;
} Builder;

typedef struct {
    Blaster blaster;
    Builder *builder;
    size_t side;
} Side;

static Bits add_unknown(Builder *builder, Unknown unknown) {
    Xag *xag = builder->xag;
    unknown.first_input = builder->places.count;
    unknown.width = int_bits(int_sub(xag->arena, unknown.size, INT_ONE));
    Literal *bits = NEW_ARRAY(xag->arena, Literal, unknown.width + 1);
    budget_tick(unknown.width);
    for (size_t i = 0; i < unknown.width; i++) {
        bits[i] = xag_input(xag, builder->places.count, true);
        PUSH(xag->arena, builder->places, i);
        PUSH(xag->arena, builder->owners, builder->miter->unknowns.count);
    }
    PUSH(xag->arena, builder->miter->unknowns, unknown);
    return bits_below(xag, bits, unknown.size);
}

static Bits toss(Blaster *blaster, Int size) {
    const Side *side = (const Side *)blaster;
    return add_unknown(side->builder, (Unknown){NULL, side->side, blaster->stmt, size,
                                                .is_mask = int_is_power_of_two(size)});
}

// An arithmetic share cancels only through carries, which unmasking does not follow. Words that
// have no position in common are only packed together.
static void note_addition(Blaster *blaster, Bits a, Bits b) {
    const Builder *builder = ((const Side *)blaster)->builder;
    for (size_t i = 0; i < a.count && i < b.count; i++)
        for (size_t k = 0; a.bits[i] != LITERAL_FALSE && b.bits[i] != LITERAL_FALSE && k < 2; k++) {
            const XagNode *node = xag_node(builder->xag, k ? b.bits[i] : a.bits[i]);
            if (node->kind == XAG_INPUT)
                builder->miter->unknowns.items[builder->owners.items[node->operands[0]]].is_mask =
                    false;
        }
}

static bool is_an_interval(const Domain *domain) {
    return !domain->is_unbounded && domain->run_count == 1 && rat_is_integer(domain->runs[0].low);
}

static Bits with_constant(Xag *xag, ExprKind kind, Bits value, Rat constant) {
    return bits_operate(xag, kind, (Bits[]){value, bits_of_constant(xag, constant)}, 2);
}

// It has no miter if some global has gaps in its type.
static Builder builder_new(Arena *arena, const Frame *frame, const Program *const programs[2]) {
    assert(!frame->given);
    Builder builder = {NEW(arena, Miter), xag_new(arena)};
    CellSet globals = {.arena = arena};
    for (size_t side = 0; side < 2; side++)
        cell_set_add_all(&globals, footprint_of(arena, programs[side])->touched);
    if (frame->assuming) expr_visit_reads(frame->assuming, cell_set_add, &globals);
    builder.globals = globals.cells;
    cells_sort(builder.globals);
    builder.initials = NEW_ARRAY(arena, Bits, globals.cells.count);
    for (size_t i = 0; i < builder.globals.count; i++) {
        const Cell *cell = builder.globals.items[i];
        if (!is_an_interval(cell->domain)) return (Builder){NULL};
        builder.initials[i] =
            with_constant(builder.xag, EXPR_ADD,
                          add_unknown(&builder, (Unknown){cell, .size = cell->domain->size}),
                          cell->domain->runs[0].low);
    }
    return builder;
}

static Side side_new(Builder *builder, const Frame *frame, const Program *program, size_t number) {
    Side side = {{builder->xag, frame->observer, toss, NULL, note_addition, .is_strict = true},
                 builder,
                 number};
    blaster_start(&side.blaster, program, builder->globals);
    for (size_t i = 0; i < builder->globals.count; i++)
        *blaster_cell(&side.blaster, builder->globals.items[i]) = builder->initials[i];
    if (!number)
        builder->miter->goal.permitted =
            frame->assuming ? bit_at(blaster_value(&side.blaster, frame->assuming), 0)
                            : LITERAL_TRUE;
    return side;
}

static void add_target(const Builder *builder, Literal target) {
    if (target != LITERAL_FALSE) PUSH(builder->xag->arena, builder->miter->goal.targets, target);
}

static Miter *finish(const Builder *builder) {
    Miter *miter = builder->miter;
    miter->goal.xag = builder->xag;
    miter->goal.inputs = builder->places.count;
    miter->goal.places = builder->places.items;
    for (size_t i = 0; i < miter->unknowns.count; i++)
        miter->has_masks |= miter->unknowns.items[i].is_mask;
    return miter;
}

static bool has_a_value(Arena *arena, const Expr *expr) {
    return PROVIDED("no operator can fault", expr_bounds(arena, NULL, expr, &(Interval){0}));
}

static void require_between(Side *side, const Expr *expr, Rat low, Rat high) {
    Blaster *blaster = &side->blaster;
    Xag *xag = blaster->xag;
    blaster->has_failed |= expr->random || !has_a_value(xag->arena, expr);
    const Bits value = blaster_value(blaster, expr);
    const Literal is_outside = xag_or(xag, bit_at(with_constant(xag, EXPR_LESS, value, low), 0),
                                      bit_at(with_constant(xag, EXPR_GREATER, value, high), 0));
    add_target(side->builder, xag_and(xag, blaster->guard, is_outside));
}

// Beside intervals, this knows of a value that is outside its variable's type, and of an assertion.
static void note_faults(Blaster *blaster, const Stmt *stmt) {
    if (stmt_is_safe(stmt)) return;
    for (size_t i = 0; i < stmt->count && !blaster->has_failed; i++) {
        const Expr *value = stmt->values[i], *target = stmt->targets ? stmt->targets[i] : NULL;
        if (target && target->kind == EXPR_CELL && is_an_interval(target->cell->domain))
            require_between((Side *)blaster, value, target->cell->domain->runs[0].low,
                            target->cell->domain->runs[0].high);
        else if (!target && value->kind == EXPR_REQUIRE)
            require_between((Side *)blaster, value->operands[0], RAT_ONE, RAT_ONE);
        else
            blaster->has_failed |= target || !has_a_value(blaster->xag->arena, value);
    }
}

Miter *miter_of_faults(Arena *arena, const Frame *frame, const Program *program) {
    if (frame->assuming && !has_a_value(arena, frame->assuming)) return NULL;
    Builder builder = builder_new(arena, frame, (const Program *[]){program, NULL});
    if (!builder.miter) return NULL;
    Side side = side_new(&builder, frame, program, 0);
    side.blaster.visit = note_faults;
    blaster_run(&side.blaster, program->block);
    return side.blaster.has_failed ? NULL : finish(&builder);
}

static void require_equal(const Builder *builder, Bits a, Bits b) {
    assert(!bits_are_opaque(a) && !bits_are_opaque(b));
    for (size_t i = 0; i <= a.count || i <= b.count; i++)
        add_target(builder, xag_xor(builder->xag, bit_at(a, i), bit_at(b, i)));
}

static bool is_constant(Bits value) {
    for (size_t i = 0; i <= value.count; i++)
        if (literal_node(bit_at(value, i))) return false;
    return !bits_are_opaque(value);
}

static bool is_known_anyway(const Blaster *blaster, Sight sight) {
    return is_constant(sight.value) ||
           (sight.cell &&
            PROVIDED("the cell is in the final state", cell_space(sight.cell) == SPACE_GLOBAL) &&
            PROVIDED("she has seen only its final value", is_final_value(blaster, sight)));
}

// A cell may be one that she never sees, such as a local of atomic brackets.
static bool is_a_partner(Sight sight) {
    return PROVIDED("she knows it in every run", !sight.cell) && !is_constant(sight.value);
}

// Returns false if some sight is left without a partner.
static bool pair_sights(const Builder *builder, const Blaster *own, const Blaster *other) {
    size_t next = 0;
    for (size_t i = 0; i < own->sights.count; i++) {
        const Sight sight = own->sights.items[i];
        if (is_known_anyway(own, sight)) continue;
        while (next < other->sights.count && !is_a_partner(other->sights.items[next])) next++;
        if (next == other->sights.count || bits_are_opaque(sight.value)) return false;
        require_equal(builder, sight.value, other->sights.items[next++].value);
    }
    return true;
}

// Returns false if one has no circuit.
static bool list_sights(Miter *miter, const Blaster *blaster) {
    for (size_t i = 0; i < blaster->sights.count; i++) {
        const Bits value = blaster->sights.items[i].value;
        if (bits_are_opaque(value)) return false;
        for (size_t bit = 0; bit <= value.count; bit++)
            PUSH(blaster->xag->arena, miter->seen, bit_at(value, bit));
    }
    return true;
}

Miter *miter_of_programs(Arena *arena, const Frame *frame, const Program *const programs[2],
                         const bool shows_no_more[2]) {
    Builder builder = builder_new(arena, frame, programs);
    if (!builder.miter) return NULL;
    Side sides[2];
    for (size_t k = 0; k < 2; k++) {
        sides[k] = side_new(&builder, frame, programs[k], k);
        blaster_run(&sides[k].blaster, programs[k]->block);
        if (sides[k].blaster.has_failed) return NULL;
    }
    for (size_t i = 0; i < builder.globals.count; i++) {
        const Cell *cell = builder.globals.items[i];
        require_equal(&builder, *blaster_cell(&sides[0].blaster, cell),
                      *blaster_cell(&sides[1].blaster, cell));
    }
    const size_t effects = builder.miter->goal.targets.count;
    for (size_t k = 0; k < 2; k++)
        builder.miter->is_partial |=
            shows_no_more[k] && !pair_sights(&builder, &sides[k].blaster, &sides[!k].blaster);
    if (builder.miter->is_partial) builder.miter->goal.targets.count = effects;
    if (shows_no_more[1] && !list_sights(builder.miter, &sides[1].blaster)) return NULL;
    return finish(&builder);
}

// A new circuit for the literals, in which each bit of a mask is a coin, or else 0.
static const Xag *with_masks(Arena *arena, const Miter *miter, Literals literals, bool are_coins) {
    Xag *xag = xag_new(arena);
    Literal *leaves = NEW_ARRAY(arena, Literal, miter->goal.inputs);
    for (size_t i = 0; i < miter->unknowns.count; i++) {
        const Unknown *unknown = &miter->unknowns.items[i];
        for (size_t at = unknown->first_input; at < unknown->first_input + unknown->width; at++)
            leaves[at] = !unknown->is_mask ? xag_input(xag, at, true)
                         : are_coins       ? xag_coin(xag)
                                           : LITERAL_FALSE;
    }
    xag_copy(xag, miter->goal.xag, leaves, literals);
    return xag;
}

static bool masks_cancel(const Miter *miter) {
    Arena *scratch = arena_new();
    Literals literals = literals_of_goal(scratch, &miter->goal);
    for (size_t i = 0; i < miter->seen.count; i++) PUSH(scratch, literals, miter->seen.items[i]);
    const bool cancel = literals_are_unmasked(with_masks(scratch, miter, literals, true), literals);
    arena_free(scratch);
    return cancel;
}

bool miter_unmask(Arena *arena, Miter *miter) {
    if (!PROVIDED("nothing that matters depends on a mask", masks_cancel(miter))) return false;
    Literals literals = literals_of_goal(arena, &miter->goal);
    miter->goal.xag = with_masks(arena, miter, literals, false);
    miter->goal.permitted = literals.items[--literals.count];
    miter->goal.targets = literals;
    miter->seen.count = 0;
    miter->has_masks = false;
    return true;
}

static Int position_at(Arena *arena, const Unknown *unknown, const bool *hit) {
    Int pattern = INT_ZERO;
    for (size_t i = 0; i < unknown->width; i++)
        if (hit[unknown->first_input + i])
            pattern = int_add(arena, pattern, int_power_of_two(arena, i));
    return number_below(arena, pattern, unknown->size);
}

Witness miter_witness(Arena *arena, const Miter *miter, const bool *hit) {
    Witness witness = {.odds = {INT_ONE, INT_ONE}};
    for (size_t i = 0; i < miter->unknowns.count; i++) {
        const Unknown *unknown = &miter->unknowns.items[i];
        const Int position = position_at(arena, unknown, hit);
        budget_tick(1 + unknown->width);
        if (unknown->global) {
            PUSH(
                arena, witness.start,
                (Setting){unknown->global, domain_value(arena, unknown->global->domain, position)});
        } else if (unknown->width) {
            PUSH(arena, witness.scripts[unknown->side], (Cue){unknown->stmt, position});
            if (miter->has_masks || !unknown->is_mask)
                witness.odds[unknown->side] =
                    int_mul(arena, witness.odds[unknown->side], unknown->size);
        }
    }
    return witness;
}
