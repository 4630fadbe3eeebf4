// `assert local`: could one agent carry out each statement? If it says `by`, she must be that one.
#include "sem/ir/performer.h"
#include "sem/lower/lower.h"

static bool can_be_seen(const Lowering *lowering, CellVector cells) {
    return lowering->performer ? agent_sees_all(lowering->performer - 1, cells)
                               : someone_sees_all(cells);
}

static CellVector distinct(Lowering *lowering, CellVector cells) {
    CellSet set = {.arena = lowering->arena};
    cell_set_add_all(&set, cells);
    return set.cells;
}

static Violation violation_of(Lowering *lowering, const Stmt *stmt, const Needs *needs,
                              const char *what) {
    const CellVector plain = {needs->sight.items, needs->reads.count + needs->tossed.count, 0};
    return (Violation){stmt->span,
                       lowering->call,
                       what,
                       distinct(lowering, needs->reads),
                       distinct(lowering, needs->tossed),
                       lowering->performer ? lowering->module->agents.items[lowering->performer - 1]
                                           : NULL,
                       can_be_seen(lowering, plain) ? needs->unaddressed : NULL};
}

void check_locality(Lowering *lowering, const Stmt *stmt, const char *what) {
    if (!lowering->checks_locality) return;
    arena_reset(lowering->scratch);
    const Needs needs = needs_of(lowering->scratch, stmt);
    if (stmt->kind != STMT_ATOMIC && can_be_seen(lowering, needs.sight)) return;
    Directive *directive = lowering->directive;
    lowering->violations++;
    if (directive->kind == DIRECTIVE_LOCAL && directive->violation_count++ < VIOLATIONS_KEPT)
        PUSH(lowering->arena, directive->violations, violation_of(lowering, stmt, &needs, what));
}
