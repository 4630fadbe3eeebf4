// One walk that finds all that frames, plans and the choice of engine ask of a program. A circuit's
// IR is far larger than the processor's caches, so each further walk would cost as much again. A
// routine is walked once, and each call of it takes over what was found.
#include "base/budget.h"
#include "sem/ir/cells.h"
#include "sem/ir/interval.h"
#include "sem/ir/outline.h"

typedef struct {
    size_t first_inner_id; // the sets have the locals below this as well as the globals
    Bulk bulk;
    CellSet touched, written, read, overwritten;
    const Domain *last_domain;
    bool is_sure; // every run reaches this statement
} Surveyor;

static bool note_cell(Surveyor *surveyor, const Cell *cell) {
    if (cell->domain->is_unbounded)
        surveyor->bulk.has_noise = true;
    else if (cell->domain != surveyor->last_domain)
        widen_to_cell(&surveyor->bulk.widest_cell, cell);
    surveyor->last_domain = cell->domain;
    const bool is_outer = cell_space(cell) == SPACE_GLOBAL || cell->id < surveyor->first_inner_id;
    if (is_outer) cell_set_add(&surveyor->touched, cell);
    return is_outer;
}

static void note_read(void *context, const Cell *cell) {
    Surveyor *surveyor = context;
    if (note_cell(surveyor, cell)) cell_set_add(&surveyor->read, cell);
}

static void note_write(void *context, const Cell *cell) {
    Surveyor *surveyor = context;
    if (!note_cell(surveyor, cell)) return;
    cell_set_add(&surveyor->written, cell);
    if (surveyor->is_sure && !cell_set_has(&surveyor->read, cell))
        cell_set_add(&surveyor->overwritten, cell);
}

static size_t capped_sum(size_t a, size_t b) {
    return a + b < SIZE_MAX / 4 ? a + b : SIZE_MAX / 4;
}

static void add_bulk(Bulk *whole, Bulk part) {
    whole->statements = capped_sum(whole->statements, part.statements);
    whole->coin_bits = capped_sum(whole->coin_bits, part.coin_bits);
    if (part.widest_cell > whole->widest_cell) whole->widest_cell = part.widest_cell;
    whole->is_safe &= part.is_safe;
    whole->has_contracts |= part.has_contracts;
    whole->has_loops |= part.has_loops;
    whole->has_devices |= part.has_devices;
    whole->has_noise |= part.has_noise;
    whole->has_arrangements |= part.has_arrangements;
    whole->has_wide_products |= part.has_wide_products;
    whole->is_bench |= part.is_bench;
    whole->has_calls = true;
}

// Arguments are read first. What the body overwrites, it reads only afterwards.
static void survey_call(Surveyor *surveyor, const Stmt *call, bool is_sure) {
    Bulk bulk = call->routine->bulk;
    if (!bulk.statements) bulk.statements = 1; // to expand even an empty body takes a step
    add_bulk(&surveyor->bulk, bulk);
    budget_tick(call->count);
    for (size_t i = 0; i < call->count; i++)
        if (call->values[i]->kind == EXPR_ALIAS)
            expr_visit_reads(call->values[i], note_read, surveyor);
    for (size_t i = 0; i < call->count; i++) {
        const uint8_t use = call->routine->uses[i];
        surveyor->is_sure = is_sure && use & USE_OVERWRITTEN;
        if (use & USE_WRITTEN) note_write(surveyor, call->values[i]->cell);
        if (use & USE_READ) note_read(surveyor, call->values[i]->cell);
    }
}

bool expr_has_noise(const Expr *expr) {
    for (size_t i = 0; expr->random && i < expr->count; i++)
        if (expr_has_noise(expr->operands[i])) return true;
    return expr_is_noise(expr->kind);
}

static bool is_arrangement(const Expr *expr) {
    enum { LONG_ARRAY = 8 };
    if (!expr->stateful || expr->kind == EXPR_TABLE) return false;
    if (expr->kind == EXPR_PERMUTED || (expr->kind == EXPR_POWMOD && expr->operands[1]->stateful))
        return true;
    if (expr->kind == EXPR_INDEX) {
        const Expr *array = expr->operands[0];
        if (array->kind == EXPR_TABLE && array->stateful && array->count >= LONG_ARRAY) return true;
    }
    for (size_t i = 0; i < expr->count; i++)
        if (is_arrangement(expr->operands[i])) return true;
    return false;
}

// Returns whether it is a number that reads a wide cell, or a wide constant that is no mere shift.
static bool find_wide_products(const Expr *expr, bool *has_any) {
    if (expr->kind == EXPR_CONSTANT)
        return int_bits(expr->value.num) >= WIDE_FACTOR && !int_is_power_of_two(expr->value.num);
    if (expr->kind == EXPR_CELL) return domain_width(expr->cell->domain) >= WIDE_FACTOR;
    size_t wide = 0;
    for (size_t i = 0; expr->stateful && expr->kind != EXPR_INDEX && i < expr->count; i++)
        wide += find_wide_products(expr->operands[i], has_any);
    *has_any |= expr->kind == EXPR_MULTIPLY && wide > 1;
    return wide && expr->sort == SORT_NUMBER;
}

static void survey(Surveyor *surveyor, Block block, bool is_sure) {
    Bulk *bulk = &surveyor->bulk;
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        budget_tick(1);
        if (stmt->kind == STMT_CALL) {
            survey_call(surveyor, stmt, is_sure);
            continue;
        }
        bulk->statements++;
        bulk->has_loops |= stmt->kind == STMT_LOOP;
        bulk->has_picks |= stmt->is_pick;
        bulk->has_devices |= stmt->is_cycle;
        bulk->is_safe = bulk->is_safe && stmt->kind != STMT_LOOP && stmt_is_safe(stmt);
        surveyor->is_sure = is_sure;
        stmt_visit_own_reads(stmt, note_read, surveyor);
        for (size_t i = 0; stmt->targets && i < stmt->count; i++) {
            target_visit_cells(stmt->targets[i], note_write, surveyor);
            if (stmt->values[i]->kind == EXPR_UNIFORM)
                bulk->coin_bits += domain_width(stmt->values[i]->domain);
        }
        for (size_t i = 0; i < stmt->count; i++) {
            bulk->has_noise |= stmt->values[i]->random && expr_has_noise(stmt->values[i]);
            bulk->has_arrangements |= bulk->widest_cell > 1 && is_arrangement(stmt->values[i]);
            if (bulk->widest_cell >= WIDE_FACTOR && !bulk->has_wide_products && !bulk->has_noise)
                find_wide_products(stmt->values[i], &bulk->has_wide_products);
        }
        const bool was_bench = bulk->is_bench;
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            survey(surveyor, stmt->arms[arm].block, is_sure && stmt->kind == STMT_ATOMIC);
        bulk->is_bench = stmt->kind == STMT_ATOMIC ? was_bench : bulk->is_bench || stmt->is_cycle;
    }
}

static Surveyor surveyed(Arena *arena, Block block, size_t first_inner_id) {
    const CellSet empty = {.arena = arena};
    Surveyor surveyor = {first_inner_id, {.is_safe = true}, empty, empty, empty, empty, NULL, true};
    survey(&surveyor, block, true);
    return surveyor;
}

const Footprint *footprint_of(Arena *arena, const Program *program) {
    static const Footprint nothing = {.bulk.is_safe = true};
    if (!program || program->footprint) return program ? program->footprint : &nothing;
    const Surveyor found =
        surveyed(arena, program->is_folded ? program->outline : program->block, 0);
    const Footprint footprint = {found.touched.cells, found.written.cells, found.overwritten.cells,
                                 found.bulk};
    return arena_copy(arena, &footprint, 1, sizeof footprint);
}

void routine_survey(Arena *scratch, Routine *routine) {
    const Stmt *first = routine->first;
    const Surveyor found = surveyed(scratch, routine->arms[ARM_BODY], first->first_inner_id);
    routine->bulk = found.bulk;
    routine->bulk.has_contracts |= routine->contract.source != NULL;
    for (size_t i = 0; i < first->count; i++) {
        if (first->values[i]->kind != EXPR_CELL) continue;
        const Cell *cell = first->values[i]->cell;
        if (cell_set_has(&found.read, cell)) routine->uses[i] |= USE_READ;
        if (cell_set_has(&found.written, cell)) routine->uses[i] |= USE_WRITTEN;
        if (cell_set_has(&found.overwritten, cell)) routine->uses[i] |= USE_OVERWRITTEN;
    }
}

const Program *program_with_block(Arena *arena, const Program *program, Block block) {
    Program *result = NEW(arena, Program);
    *result = (Program){program->span, block, program->local_count};
    result->footprint = footprint_of(arena, result);
    return result;
}
