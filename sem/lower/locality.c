// `assert local`: could one agent carry out each statement?
//
// She must see all that it reads, and what it tosses; then she sends the results. A write at a
// variable index is more than a message: those who see the array get one element changed without
// learning which. So they must all see the index, unless she sees the array and can send all of it.
#include "sem/ir/cells.h"
#include "sem/lower/lower.h"

typedef struct {
    Lowering *lowering;
    size_t mark;
    CellVector cells;
} Collector;

static void collect(void *context, const Cell *cell) {
    Collector *collector = context;
    CellHistory *history = history_of(collector->lowering, cell);
    if (history->marked_at == collector->mark) return;
    history->marked_at = collector->mark;
    PUSH(collector->lowering->scratch, collector->cells, cell);
}

static CellVector cells_read(Lowering *lowering, const Stmt *stmt) {
    Collector collector = {lowering, ++lowering->clock, {0}};
    for (size_t i = 0; i < stmt->count; i++) {
        expr_visit_reads(stmt->values[i], collect, &collector);
        if (stmt->targets) target_visit_index_reads(stmt->targets[i], collect, &collector);
    }
    return collector.cells;
}

static CellVector cells_tossed(Lowering *lowering, const Stmt *stmt) {
    Collector collector = {lowering, ++lowering->clock, {0}};
    bool random = false;
    for (size_t i = 0; i < stmt->count; i++) random |= stmt->values[i]->random;
    if (random && stmt->targets) stmt_visit_writes(stmt, collect, &collector);
    return collector.cells;
}

static bool someone_can(const Violation *violation) {
    const Cell *private = first_private(violation->reads);
    if (!private) private = first_private(violation->tossed);
    for (size_t i = 0; private && i < private->watchers.count; i++) {
        const size_t agent = private->watchers.agents[i];
        if (agent_sees_all(agent, violation->reads) && agent_sees_all(agent, violation->tossed))
            return true;
    }
    return !private;
}

static bool watchers_see(const Cell *element, CellVector cells) {
    if (element->watchers.everyone) return !first_private(cells);
    for (size_t i = 0; i < element->watchers.count; i++)
        if (!agent_sees_all(element->watchers.agents[i], cells)) return false;
    return true;
}

// An element that a variable index may pick, and that someone sees without seeing that index.
static const Cell *find_unaddressed(Lowering *lowering, const Stmt *stmt) {
    for (size_t i = 0; stmt->targets && i < stmt->count; i++) {
        if (stmt->targets[i]->kind != EXPR_INDEX) continue;
        Collector index = {lowering, ++lowering->clock, {0}};
        target_visit_index_reads(stmt->targets[i], collect, &index);
        Collector elements = {lowering, ++lowering->clock, {0}};
        target_visit_cells(stmt->targets[i], collect, &elements);
        for (size_t k = 0; k < elements.cells.count; k++)
            if (!watchers_see(elements.cells.items[k], index.cells)) return elements.cells.items[k];
    }
    return NULL;
}

static bool someone_can_rewrite(Lowering *lowering, const Stmt *stmt, CellVector tossed) {
    Collector whole = {lowering, ++lowering->clock, {0}};
    stmt_visit_own_reads(stmt, collect, &whole);
    return someone_can(&(Violation){.reads = whole.cells, .tossed = tossed});
}

void check_locality(Lowering *lowering, const Stmt *stmt, const char *what) {
    if (!lowering->checks_locality) return;
    arena_reset(lowering->scratch);
    Violation violation = {stmt->span, lowering->call, what, cells_read(lowering, stmt), {0}};
    violation.tossed = cells_tossed(lowering, stmt);
    if (stmt->kind != STMT_ATOMIC && someone_can(&violation)) {
        violation.unaddressed = find_unaddressed(lowering, stmt);
        if (!violation.unaddressed || someone_can_rewrite(lowering, stmt, violation.tossed)) return;
    }
    Directive *directive = lowering->directive;
    lowering->violations++;
    if (directive->kind != DIRECTIVE_LOCAL || directive->violation_count++ >= VIOLATIONS_KEPT)
        return;
    violation.reads.items =
        arena_copy(lowering->arena, violation.reads.items, violation.reads.count, sizeof(Cell *));
    violation.tossed.items =
        arena_copy(lowering->arena, violation.tossed.items, violation.tossed.count, sizeof(Cell *));
    PUSH(lowering->arena, directive->violations, violation);
}
