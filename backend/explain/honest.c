// Follows the text of the program through the happenings, and works out each value whose operands
// she knows. Her own steps, which the run leaves out, are taken honestly. Nothing here decides a
// verdict.
#include "backend/explain/honest.h"

#include "backend/evaluate/evaluate.h"
#include "base/budget.h"
#include "sem/ir/cheat.h"

typedef struct {
    Arena *arena;
    Halt halt;
    Happenings happenings;
    size_t next;
    Due *dues;
    // By cell id.
    VECTOR(Int) positions;
    VECTOR(bool) is_known;
    VECTOR(Due) owed;
    // The evaluation at hand.
    const Expr *expr;
    Due found;
} Follower;

static void make_room(Follower *follower, const Cell *cell) {
    while (follower->is_known.count <= cell->id) {
        PUSH(follower->arena, follower->positions, INT_ZERO);
        PUSH(follower->arena, follower->is_known, false);
        PUSH(follower->arena, follower->owed, (Due){false});
    }
}

static void learn(Follower *follower, const Cell *cell, Due due) {
    make_room(follower, cell);
    follower->is_known.items[cell->id] =
        due.is_known && domain_position(follower->arena, cell->domain, due.value,
                                        &follower->positions.items[cell->id]);
}

static void forget(void *context, const Cell *cell) {
    learn(context, cell, (Due){false});
}

static void require_known(void *context, const Cell *cell) {
    Follower *follower = context;
    make_room(follower, cell);
    follower->found.is_known &= follower->is_known.items[cell->id];
}

static void evaluate_expr(void *context) {
    Follower *follower = context;
    Evaluator evaluator = {follower->arena, &follower->halt,
                           .positions = follower->positions.items};
    follower->found.value = evaluate(&evaluator, follower->expr);
}

// After a lie, an honest step of hers may fault.
static Due value_of(Follower *follower, const Expr *expr) {
    follower->expr = expr;
    follower->found = (Due){!expr->random, RAT_ZERO, expr};
    expr_visit_reads(expr, require_known, follower);
    const Stop stop =
        follower->found.is_known ? budget_run((Bounds){0}, evaluate_expr, follower) : STOP_NONE;
    if (stop && stop != STOP_GAVE_UP) budget_stop(stop);
    follower->found.is_known &= !stop;
    return follower->found;
}

// The happening of this statement, if it is the next.
static const Happening *take(Follower *follower, const Stmt *stmt) {
    if (follower->next == follower->happenings.count) return NULL;
    const Happening *happening = &follower->happenings.items[follower->next];
    const Step *step = happening->step;
    if (stmt ? step->stmt != stmt && (stmt->kind != STMT_ATOMIC || step->stmt->source != stmt)
             : !step->in_prior)
        return NULL;
    follower->next++;
    for (size_t i = 0; i < step->seen.count; i++)
        learn(follower, step->seen.items[i], (Due){true, happening->values[i]});
    return happening;
}

static void follow_draw(Follower *follower, const Stmt *draw, bool is_hers) {
    Due *values = NEW_ARRAY(follower->arena, Due, draw->count);
    for (size_t i = 0; i < draw->count && !(is_hers && draw->is_prelude); i++)
        values[i] = value_of(follower, draw->values[i]);
    for (size_t i = 0; i < draw->count; i++) {
        const Cell *cell = draw->targets[i]->kind == EXPR_CELL ? draw->targets[i]->cell : NULL;
        if (cell)
            learn(follower, cell, values[i]);
        else
            target_visit_cells(draw->targets[i], forget, follower);
        if (cell && is_hers) follower->owed.items[cell->id] = values[i];
    }
}

static void follow_pick(Follower *follower, const Stmt *pick) {
    const Cell *cell = pick->targets[0]->cell;
    make_room(follower, cell);
    Due due = pick->source ? follower->owed.items[cell->id] : value_of(follower, pick->targets[0]);
    if (!pick->source) due.expr = NULL;
    const Happening *happening = take(follower, pick);
    if (!happening) return;
    follower->dues[follower->next - 1] = due;
    learn(follower, cell, (Due){true, happening->values[0]});
}

static void follow_block(Follower *follower, Block block);

// A branch that the run has left out, or that no one sees, may have assigned anything.
static void follow_compound(Follower *follower, const Stmt *stmt) {
    const Happening *test = stmt->kind == STMT_ATOMIC ? NULL : take(follower, stmt);
    const Due selector = !test && stmt->kind == STMT_BRANCH ? value_of(follower, stmt->values[0])
                                                            : (Due){test != NULL};
    if (!selector.is_known) {
        stmt_visit_writes(stmt, forget, follower);
        take(follower, stmt);
    } else if (stmt->kind == STMT_BRANCH) {
        follow_block(follower,
                     stmt->arms[int_small((test ? *test->values : selector.value).num)].block);
    } else {
        for (; test && !rat_is_zero(*test->values); test = take(follower, stmt))
            follow_block(follower, stmt->arms[0].block);
    }
}

static void follow_block(Follower *follower, Block block) {
    for (size_t i = 0; i < block.count && follower->next < follower->happenings.count; i++) {
        const Stmt *stmt = block.items[i];
        budget_tick(8);
        if (is_her_step(stmt)) {
            if (stmt->source->targets) follow_draw(follower, stmt->source, true);
        } else if (stmt->is_pick) {
            follow_pick(follower, stmt);
        } else if (stmt->arm_count) {
            follow_compound(follower, stmt);
        } else {
            const bool is_clearing =
                stmt->is_bookkeeping && stmt->count && !stmt->values[0]->stateful;
            if (stmt->kind == STMT_DRAW && !is_clearing) follow_draw(follower, stmt, false);
            take(follower, stmt);
        }
    }
}

const Due *dues_of(Arena *arena, const Module *module, const Program *program,
                   Happenings happenings) {
    Follower follower = {
        arena, {arena, module}, happenings, .dues = NEW_ARRAY(arena, Due, happenings.count)};
    while (take(&follower, NULL)) continue;
    follow_block(&follower, program->block);
    return follower.dues;
}
