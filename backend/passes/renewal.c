// A forward walk over a loop's body, with the cells that this round has surely assigned so far.
#include "backend/passes/plan.h"

typedef struct {
    CellSet assigned;
    bool is_afresh;
} Round;

static void require_assigned(void *context, const Cell *cell) {
    Round *round = context;
    round->is_afresh &= cell_set_has(&round->assigned, cell);
}

// What an arm or an index may leave alone keeps its value, so assigning it counts as reading it.
static void walk_steps(Round *round, Steps steps, bool is_sure) {
    for (size_t s = 0; s < steps.count && round->is_afresh; s++) {
        const Stmt *stmt = steps.items[s]->stmt;
        stmt_visit_own_reads(stmt, require_assigned, round);
        for (size_t i = 0; stmt->targets && i < stmt->count; i++) {
            if (stmt->targets[i]->kind == EXPR_CELL && (is_sure || stmt->births))
                cell_set_add(&round->assigned, stmt->targets[i]->cell);
            target_visit_cells(stmt->targets[i], require_assigned, round);
        }
        for (size_t arm = 0; arm < stmt->arm_count; arm++)
            walk_steps(round, steps.items[s]->routes[arm].steps, false);
    }
}

bool loop_starts_afresh(const Step *loop) {
    assert(loop->kind == STEP_LOOP);
    Round round = {{.arena = arena_new()}, true};
    walk_steps(&round, loop->routes[0].steps, true);
    stmt_visit_own_reads(loop->stmt, require_assigned, &round);
    arena_free(round.assigned.arena);
    return round.is_afresh;
}
