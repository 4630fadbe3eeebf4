// What a measure takes for its inputs without being told: a gadget's arrays of shares, and the
// globals that a mean is taken over. The verdict repeats these. Where they would make a claim
// empty, or look like a slip, that is an error or a warning here.
#include "sem/ir/initial_reads.h"
#include "sem/lower/lower.h"

static bool has_any(const CellSet *set, CellVector cells) {
    for (size_t i = 0; i < cells.count; i++)
        if (cell_set_has(set, cells.items[i])) return true;
    return false;
}

static bool has_hidden_share(const Sharing *sharing) {
    for (size_t i = 0; i < sharing->shares.count; i++)
        if (!sharing->shares.items[i]->watchers.everyone) return true;
    return false;
}

// The most probes that an observer has; SIZE_MAX if none is a prober, which is an error elsewhere.
static size_t most_probes(const Directive *directive) {
    size_t most = SIZE_MAX;
    for (size_t i = 0; i < directive->observers.count; i++) {
        const Observer *observer = &directive->observers.items[i];
        if (observer->is_prober && (most == SIZE_MAX || observer->probes > most))
            most = observer->probes;
    }
    return most;
}

// Against t probes a value usually has t + 1 shares. An outer dimension that is nearer to that than
// the last one is probably the one that was meant to count them.
static void check_share_index(Lowering *lowering, const Measure *condition, const GlobalRow *row,
                              size_t probes) {
    const size_t shares = row->cells.count, last = child_count(row->declarator) - 1;
    for (size_t dimension = 1; dimension < last && probes; dimension++) {
        const size_t length = row->lengths[dimension];
        if (length <= probes || (shares > probes && length >= shares)) continue;
        const char *array = child(row->declarator, 0)->text;
        Diagnostic *warning = advise(
            lowering->diagnostics, condition->span,
            "the last index of '%s' counts the shares, so each row is an input of %zu, "
            "though %zu would fit %zu probe%s better; put the share's index last, or use %zu "
            "probe%s",
            array, shares, length, probes, plural(probes), shares - 1, plural(shares - 1));
        diagnostic_note(lowering->diagnostics, warning, row->declarator->span,
                        "'%s' is declared here", array);
        return;
    }
}

static void check_sharings(Lowering *lowering, const Measure *condition, size_t probes) {
    const char *name = measure_name(condition->kind);
    bool has_input = false, has_output = false, has_hidden = false, has_split = false;
    for (size_t i = 0; i < condition->sharings.count; i++) {
        const Sharing *sharing = &condition->sharings.items[i];
        const bool is_secret = sharing->is_input && has_hidden_share(sharing);
        has_input |= sharing->is_input;
        has_output |= sharing->is_output;
        has_hidden |= is_secret;
        has_split |= is_secret && sharing->shares.count > 1;
    }
    if (!has_input)
        lower_error(lowering, condition->span,
                    "this gadget reads no global array, so '%s' has no input; declare the shares "
                    "of each input as one, as in 'hid a[2]: bool'",
                    name);
    else if (!has_output && condition->kind != MEASURE_NI)
        lower_error(lowering, condition->span,
                    "this gadget assigns no global array, so '%s' has no output to probe; declare "
                    "the shares of each output as one, as in 'hid c[2]: bool'",
                    name);
    else if (!has_hidden)
        advise(lowering->diagnostics, condition->span,
               "every input of this gadget is visible, so probes can learn nothing of them");
    else if (!probes)
        advise(lowering->diagnostics, condition->span,
               "there are no probes, so '%s' looks at none of the wires", name);
    else if (!has_split)
        advise(lowering->diagnostics, condition->span,
               "each input of this gadget has one share, which '%s' lets a probe have", name);
}

void infer_sharings(Lowering *lowering, Measure *condition) {
    const size_t probes = most_probes(lowering->directive);
    if (probes == SIZE_MAX) return;
    Arena *scratch = arena_new();
    const CellSet read = initial_reads(scratch, condition->program->block, (ExprVector){0});
    CellSet written = {.arena = scratch};
    cell_set_add_all(&written, footprint_of(scratch, condition->program)->written);
    for (size_t i = 0; i < lowering->rows.count; i++) {
        const GlobalRow *row = &lowering->rows.items[i];
        const Sharing sharing = {row->name, row->cells, has_any(&read, row->cells),
                                 has_any(&written, row->cells)};
        if (sharing.is_input || sharing.is_output)
            PUSH(lowering->arena, condition->sharings, sharing);
        if (sharing.is_input && has_hidden_share(&sharing))
            check_share_index(lowering, condition, row, probes);
    }
    arena_free(scratch);
    check_sharings(lowering, condition, probes);
}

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

static int order_cells(const void *left, const void *right) {
    return order_sizes(&(*(const Cell *const *)left)->id, &(*(const Cell *const *)right)->id);
}

void infer_averaged(Lowering *lowering, Measure *mean) {
    Arena *scratch = arena_new();
    const CellVector read = initial_reads(scratch, mean->program->block, mean->secret).cells;
    const bool *is_fixed =
        fixed_by(scratch, lowering->directive->given, lowering->module->globals.count);
    for (size_t i = 0; i < read.count; i++)
        if (!is_fixed[read.items[i]->id / SPACE_COUNT] && !int_is_one(read.items[i]->domain->size))
            PUSH(lowering->arena, mean->averaged, read.items[i]);
    sort_items(mean->averaged.items, mean->averaged.count, sizeof(Cell *), order_cells);
    arena_free(scratch);
}
