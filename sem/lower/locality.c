// `assert local`: could one agent carry out each statement?
#include "sem/lower/lower.h"

enum { VIOLATIONS_KEPT = 5 };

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
    PUSH(collector->lowering->arena, collector->cells, cell);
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

static const Cell *first_private(CellVector cells) {
    for (size_t i = 0; i < cells.count; i++)
        if (!cells.items[i]->watchers.everyone) return cells.items[i];
    return NULL;
}

static bool sees_all(size_t agent, CellVector cells) {
    const Observer observer = {NULL, 1, &agent};
    for (size_t i = 0; i < cells.count; i++)
        if (!observer_sees(&observer, cells.items[i])) return false;
    return true;
}

static bool someone_can(const Violation *violation) {
    const Cell *private = first_private(violation->reads);
    if (!private) private = first_private(violation->tossed);
    for (size_t i = 0; private && i < private->watchers.count; i++) {
        const size_t agent = private->watchers.agents[i];
        if (sees_all(agent, violation->reads) && sees_all(agent, violation->tossed)) return true;
    }
    return !private;
}

void check_locality(Lowering *lowering, const Stmt *stmt, const char *what) {
    if (!lowering->checks_locality) return;
    Violation violation = {stmt->span, lowering->call, what, cells_read(lowering, stmt), {0}};
    violation.tossed = cells_tossed(lowering, stmt);
    if (stmt->kind != STMT_ATOMIC && someone_can(&violation)) return;
    Directive *directive = lowering->directive;
    if (directive->violation_count++ < VIOLATIONS_KEPT)
        PUSH(lowering->arena, directive->violations, violation);
}
