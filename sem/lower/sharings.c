// What the conditions on gadgets take for a gadget's inputs and outputs, which the verdict repeats.
// Where they would make the claim empty, or look like a slip, that is an error or a warning here.
#include "sem/ir/initial_reads.h"
#include "sem/lower/lower.h"

typedef struct {
    Lowering *lowering;
    Measure *condition;
    size_t probes;
    CellSet initially_read, written;
    CellSet openly_read, openly_written; // outside atomic brackets, where the wires are
    CellSet shares;
} Gadget;

static void note_open_uses(Gadget *gadget, Block block) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        if (stmt->is_bookkeeping || stmt->kind == STMT_ATOMIC) continue;
        stmt_visit_own_reads(stmt, cell_set_add, &gadget->openly_read);
        for (size_t i = 0; stmt->targets && i < stmt->count; i++)
            target_visit_cells(stmt->targets[i], cell_set_add, &gadget->openly_written);
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            note_open_uses(gadget, stmt->arms[arm].block);
    }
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
// the last one is probably the one that was meant to count them. Returns false if so.
static bool check_share_index(Lowering *lowering, const Measure *condition, const GlobalRow *row,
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
        return false;
    }
    return true;
}

static void check_input(const Gadget *gadget, const GlobalRow *row) {
    Lowering *lowering = gadget->lowering;
    const Measure *condition = gadget->condition;
    const size_t shares = row->cells.count;
    if (!check_share_index(lowering, condition, row, gadget->probes)) return;
    if (!cell_set_has_any(&gadget->openly_read, row->cells))
        advise(lowering->diagnostics, condition->span,
               "the input '%s' is read only in atomic brackets, where there are no wires to probe",
               row->name);
    else if (shares <= gadget->probes)
        advise(lowering->diagnostics, condition->span,
               "the input '%s' has %zu share%s, and '%s' lets %zu probe%s have all of it",
               row->name, shares, plural(shares), measure_name(condition->kind), gadget->probes,
               plural(gadget->probes));
}

// `pini` allows a share that is left over from before as it does that of an input.
static void check_output(const Gadget *gadget, const GlobalRow *row) {
    for (size_t i = 0; gadget->condition->kind == MEASURE_PINI && i < row->cells.count; i++) {
        if (cell_set_has(&gadget->written, row->cells.items[i])) continue;
        advise(gadget->lowering->diagnostics, gadget->condition->span,
               "this gadget never assigns %s, a share of its output '%s'",
               row->cells.items[i]->name, row->name);
        return;
    }
}

static bool is_hidden_scalar(const Gadget *gadget, const Cell *cell) {
    return cell_space(cell) == SPACE_GLOBAL && !cell->watchers.everyone &&
           !cell_set_has(&gadget->shares, cell);
}

// A scalar that is assigned and never read can only be meant for a result.
static void check_scalar_results(const Gadget *gadget) {
    const CellVector written = gadget->openly_written.cells;
    for (size_t i = 0; gadget->condition->kind != MEASURE_NI && i < written.count; i++) {
        if (!is_hidden_scalar(gadget, written.items[i]) ||
            cell_set_has(&gadget->openly_read, written.items[i]))
            continue;
        advise(gadget->lowering->diagnostics, gadget->condition->span,
               "'%s' is in no array, so '%s' does not take it for a share of an output",
               written.items[i]->name, measure_name(gadget->condition->kind));
        return;
    }
}

// A gadget needs no input array if it masks its own secrets, which it does in atomic brackets.
static void check_claim_is_not_empty(const Gadget *gadget) {
    Lowering *lowering = gadget->lowering;
    const Measure *condition = gadget->condition;
    const char *name = measure_name(condition->kind);
    bool has_hidden = condition->unshared.count &&
                      !cell_set_has_any(&gadget->openly_read, condition->unshared),
         has_input = has_hidden, has_output = false;
    for (size_t i = 0; i < condition->sharings.count; i++) {
        const Sharing *sharing = &condition->sharings.items[i];
        has_input |= sharing->is_input;
        has_output |= sharing->is_output;
        has_hidden |= sharing->is_input && has_hidden_share(sharing);
    }
    const bool needs_probes = measure_traits(condition->kind)->needs_probes;
    if (!has_input && needs_probes)
        lower_error(lowering, condition->span,
                    "this gadget reads no global array, so '%s' has no input; declare the shares "
                    "of each input as one, as in 'hid a[2]: bool'",
                    name);
    else if (!has_output && condition->kind != MEASURE_NI)
        lower_error(lowering, condition->span,
                    "this gadget assigns no global array, so '%s' has no output to %s; declare "
                    "the shares of each output as one, as in 'hid c[2]: bool'",
                    name, needs_probes ? "probe" : "look at");
    else if (!has_hidden && needs_probes)
        advise(lowering->diagnostics, condition->span,
               "every input of this gadget is visible, so probes can learn nothing of them");
    else if (!gadget->probes && needs_probes)
        advise(lowering->diagnostics, condition->span,
               "there are no probes, so '%s' looks at none of the wires", name);
    else
        check_scalar_results(gadget);
}

typedef bool OperatorTest(ExprKind kind);

static bool is_of_bits(ExprKind kind) {
    return kind == EXPR_XOR || kind == EXPR_GFMUL;
}

static bool is_of_numbers(ExprKind kind) {
    return operator_traits(kind)->is_ring_operator;
}

static bool expr_uses(const Expr *expr, OperatorTest *is_sought) {
    if (!expr->stateful) return false;
    bool uses = is_sought(expr->kind);
    for (size_t i = 0; !uses && expr->kind != EXPR_TABLE && i < expr->count; i++)
        uses = expr_uses(expr->operands[i], is_sought);
    return uses;
}

static bool block_uses(Block block, OperatorTest *is_sought) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        for (size_t i = 0; i < stmt->count; i++)
            if (expr_uses(stmt->values[i], is_sought)) return true;
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            if (block_uses(stmt->arms[arm].block, is_sought)) return true;
    }
    return false;
}

// Words are shared by xor, unless the gadget is software that adds and never xors.
static bool is_additive(const Gadget *gadget, const GlobalRow *row) {
    const Program *program = gadget->condition->program;
    const Int size = row->cells.items[0]->domain->size;
    return !int_is_power_of_two(size) ||
           (!int_below(size, 3) && !program->footprint->bulk.has_devices &&
            block_uses(program->block, is_of_numbers) && !block_uses(program->block, is_of_bits));
}

static void check_uniform_row(const Gadget *gadget, const Sharing *sharing) {
    const Domain *domain = sharing->shares.items[0]->domain;
    const Span span = gadget->condition->span;
    if (!sharing->is_output && !has_hidden_share(sharing)) return;
    if (domain->sort == SORT_SYMBOL || !domain_is_naturals(domain))
        lower_error(gadget->lowering, span, "the shares of '%s' must have a type 0..q-1",
                    sharing->name);
    else if (sharing->is_output && sharing->shares.count == 1)
        advise(gadget->lowering->diagnostics, span,
               "the output '%s' has one share, which is a uniform sharing whatever it is",
               sharing->name);
}

static void add_row(Gadget *gadget, const GlobalRow *row) {
    Sharing sharing = {row->name, row->cells, cell_set_has_any(&gadget->initially_read, row->cells),
                       cell_set_has_any(&gadget->written, row->cells)};
    if (!sharing.is_input && !sharing.is_output) return;
    const bool is_uniformity = gadget->condition->kind == MEASURE_UNIFORM_SHARES;
    sharing.is_additive = is_uniformity && is_additive(gadget, row);
    PUSH(gadget->lowering->arena, gadget->condition->sharings, sharing);
    cell_set_add_all(&gadget->shares, row->cells);
    if (is_uniformity)
        check_uniform_row(gadget, &sharing);
    else if (!sharing.is_input)
        check_output(gadget, row);
    else if (has_hidden_share(&sharing))
        check_input(gadget, row);
}

void infer_sharings(Lowering *lowering, Measure *condition) {
    const size_t probes = most_probes(lowering->directive);
    if (probes == SIZE_MAX && measure_traits(condition->kind)->needs_probes) return;
    Arena *scratch = arena_new();
    const Program *program = condition->program;
    const CellSet none = {.arena = scratch},
                  read = initial_reads(scratch, program->block, (ExprVector){0});
    Gadget gadget = {lowering, condition, probes, read, none, none, none, none};
    cell_set_add_all(&gadget.written, footprint_of(scratch, program)->written);
    note_open_uses(&gadget, program->block);
    for (size_t i = 0; i < lowering->rows.count; i++) add_row(&gadget, &lowering->rows.items[i]);
    for (size_t i = 0; i < read.cells.count; i++)
        if (is_hidden_scalar(&gadget, read.cells.items[i]))
            PUSH(lowering->arena, condition->unshared, read.cells.items[i]);
    check_claim_is_not_empty(&gadget);
    arena_free(scratch);
}
