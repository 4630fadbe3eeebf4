// Which globals a measure is about, without being told: those that a mean is taken over, which the
// verdict names, and those in which the neighbours of ε and δ can differ.
#include "sem/ir/initial_reads.h"
#include "sem/lower/lower.h"

// For each global, whether the last thing that the prior does to it is to give it a constant.
static bool *fixed_by(Arena *arena, const Program *prior, size_t globals) {
    bool *is_fixed = NEW_ARRAY(arena, bool, globals);
    for (size_t s = 0; prior && s < prior->block.count; s++) {
        const Stmt *stmt = prior->block.items[s];
        CellSet written = {.arena = arena};
        stmt_visit_writes(stmt, cell_set_add, &written);
        for (size_t i = 0; i < written.cells.count; i++)
            if (cell_space(written.cells.items[i]) == SPACE_GLOBAL)
                is_fixed[written.cells.items[i]->id / SPACE_COUNT] = false;
        for (size_t i = 0; stmt->targets && i < stmt->count; i++) {
            const Expr *target = stmt->targets[i];
            if (target->kind == EXPR_CELL && cell_space(target->cell) == SPACE_GLOBAL)
                is_fixed[target->cell->id / SPACE_COUNT] = stmt->values[i]->kind == EXPR_CONSTANT;
        }
    }
    return is_fixed;
}

// Adds the inputs from which the prior works out these cells.
static void trace_through_prior(Arena *arena, const Program *prior, CellSet *cells) {
    CellSet sources = {.arena = arena};
    cell_set_add_all(&sources, cells->cells);
    for (size_t s = prior->block.count; s-- > 0;) {
        CellSet written = {.arena = arena};
        stmt_visit_writes(prior->block.items[s], cell_set_add, &written);
        if (cell_set_has_any(&sources, written.cells))
            stmt_visit_reads(prior->block.items[s], cell_set_add, &sources);
    }
    const CellVector inputs = initial_reads(arena, prior->block, (ExprVector){0}).cells;
    for (size_t i = 0; i < inputs.count; i++)
        if (cell_set_has(&sources, inputs.items[i])) cell_set_add(cells, inputs.items[i]);
}

static bool is_always_picked(const Directive *directive, const Cell *cell) {
    for (size_t i = 0; i < directive->observers.count; i++)
        if (!is_cheats_own(&directive->observers.items[i], cell)) return false;
    return true;
}

static void infer_averaged(Lowering *lowering, Measure *mean) {
    Arena *scratch = arena_new();
    const Program *prior = lowering->directive->given;
    const CellVector read = initial_reads(scratch, mean->program->block, mean->secret).cells;
    const bool *is_fixed = fixed_by(scratch, prior, lowering->module->globals.count);
    CellSet varied = {.arena = scratch};
    for (size_t i = 0; i < read.count; i++)
        if (!is_fixed[read.items[i]->id / SPACE_COUNT]) cell_set_add(&varied, read.items[i]);
    if (prior) trace_through_prior(scratch, prior, &varied);
    for (size_t i = 0; i < varied.cells.count; i++)
        if (!int_is_one(varied.cells.items[i]->domain->size) &&
            !is_always_picked(lowering->directive, varied.cells.items[i]))
            PUSH(lowering->arena, mean->averaged, varied.cells.items[i]);
    arena_free(scratch);
}

static void check_neighbours_matter(Lowering *lowering, const Measure *privacy) {
    Arena *scratch = arena_new();
    const CellSet read = initial_reads(scratch, privacy->program->block, (ExprVector){0});
    const CellVector stepped =
        privacy->second ? footprint_of(scratch, privacy->second)->written : (CellVector){0};
    const char *name = measure_name(privacy->kind);
    if (stepped.count && !cell_set_has_any(&read, stepped))
        advise(lowering->diagnostics, privacy->span,
               "the step changes nothing that the program reads, so '%s' says nothing of it", name);
    if (!privacy->second && !directive_hides_any(lowering->directive, read.cells))
        advise(lowering->diagnostics, privacy->span,
               "the program reads nothing that is hidden from its observers, so '%s' says nothing "
               "of it",
               name);
    arena_free(scratch);
}

// After an error the program may lack the calls that were broken.
void infer_inputs(Lowering *lowering, Measure *measure) {
    if (lowering->diagnostics->errors) return;
    switch (measure_family(measure)) {
    case FAMILY_GADGET: infer_sharings(lowering, measure); break;
    case FAMILY_MEAN: infer_averaged(lowering, measure); break;
    case FAMILY_PRIVACY: check_neighbours_matter(lowering, measure); break;
    case FAMILY_UNCERTAINTY:
    case FAMILY_CAPACITY:
    case FAMILY_DISTANCE: break;
    }
}
