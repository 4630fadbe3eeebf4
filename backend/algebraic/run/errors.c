// Each cell that she picks, or that is her own, gets a *shadow* with the value that it would have
// if she were honest from here on. The statements that are added assign only new cells, read only
// what she sees, and cannot fault. Where her step is not like that, the shadow is just a constant.
#include "backend/algebraic/run/errors.h"

#include "backend/passes/plan.h"
#include "base/budget.h"
#include "sem/ir/cheat.h"
#include "sem/ir/clone.h"

typedef struct {
    Cloner cloner; // from her own cells to their shadows
    Algebra *algebra;
    const Observer *cheat;
    size_t local_count;
    PointerSet originals;
    CellVector shadows;
    Block births; // of the shadows
} Shader;

static const Cell *cell_like(Shader *shader, const Cell *cell) {
    const Cell copy = {cell_id(SPACE_LOCAL, shader->local_count++), cell->name, cell->domain,
                       .watchers.everyone = true};
    return arena_copy(shader->cloner.arena, &copy, 1, sizeof copy);
}

static Stmt *add_draw(const Shader *shader, Block *into, const Stmt *place, const Cell *cell,
                      const Expr *value) {
    Arena *arena = shader->cloner.arena;
    const Expr *target = expr_cell(arena, place->span, cell);
    Stmt *draw = stmt_new(arena, STMT_DRAW, place->span, &target, &value, 1);
    draw->call = place->call;
    draw->is_bookkeeping = true;
    PUSH(arena, *into, draw);
    return draw;
}

// Her own global starts with some value that she knows, and both programs find the same one there.
static const Cell *shadow_of(Shader *shader, const Cell *cell) {
    Arena *arena = shader->cloner.arena, *scratch = shader->cloner.scratch;
    const size_t number = pointer_set_add(scratch, &shader->originals, cell);
    if (number < shader->shadows.count) return shader->shadows.items[number];
    const Cell *shadow = cell_like(shader, cell);
    const bool is_input = cell_space(cell) == SPACE_GLOBAL && is_cheats_own(shader->cheat, cell);
    add_draw(shader, &shader->births, &(Stmt){0}, shadow,
             is_input ? expr_cell(arena, (Span){0}, cell)
                      : expr_lowest(arena, (Span){0}, cell->domain))
        ->births = true;
    PUSH(scratch, shader->shadows, shadow);
    return shadow;
}

static const Cell *shadow_if_her_own(Cloner *cloner, const Cell *cell) {
    Shader *shader = (Shader *)cloner;
    return is_cheats_own(shader->cheat, cell) ? shadow_of(shader, cell) : cell;
}

static bool can_work_out(const Shader *shader, const Stmt *step, size_t position) {
    const Stmt alone = {STMT_DRAW, .count = 1, .targets = step->targets + position,
                        .values = step->values + position};
    return !alone.values[0]->random && reads_only_visible(&alone, shader->cheat) &&
           stmt_is_safe(&alone);
}

// An element that an index selects is picked through a cell of its own.
static void add_honest_step(Shader *shader, Block *into, const Stmt *step) {
    Arena *arena = shader->cloner.arena;
    ExprVector targets = {0}, values = {0};
    for (size_t i = 0; step->targets && i < step->count; i++) {
        if (step->targets[i]->kind != EXPR_CELL) continue;
        const Cell *cell = step->targets[i]->cell;
        const Stmt reading = {STMT_OBSERVE, .count = 1, .values = step->values + i};
        PUSH(arena, targets, expr_cell(arena, step->span, shadow_of(shader, cell)));
        PUSH(arena, values,
             can_work_out(shader, step, i) ? clone_stmt(&shader->cloner, &reading)->values[0]
                                           : expr_lowest(arena, step->span, cell->domain));
    }
    if (!targets.count) return;
    Stmt *honest =
        stmt_new(arena, STMT_DRAW, step->span, targets.items, values.items, values.count);
    honest->call = step->call;
    honest->is_bookkeeping = true;
    PUSH(arena, *into, honest);
}

static const Expr *with_error(Shader *shader, const Cell *cell, const Expr *error) {
    Arena *arena = shader->cloner.arena;
    const Domain *domain = cell->domain;
    const Span span = error->span;
    if (!domain_is_naturals(domain) || int_is_one(domain->size) ||
        (domain->sort != SORT_NUMBER && domain->sort != SORT_BOOL))
        return error;
    const Expr *due = expr_cell(arena, span, shadow_of(shader, cell));
    if (ring_adds_by_xor(ring_preferred(shader->algebra, domain->size)))
        return expr_new(arena, EXPR_XOR, span, OPERANDS(due, error));
    return expr_new(arena, EXPR_MOD, span,
                    OPERANDS(expr_new(arena, EXPR_ADD, span, OPERANDS(due, error)),
                             expr_constant(arena, span, SORT_NUMBER, rat_of_int(domain->size))));
}

const Cell *due_cell(const Stmt *assignment) {
    const Expr *value = assignment->values[0];
    if (value->kind == EXPR_CELL) return NULL;
    while (value->kind != EXPR_CELL) value = value->operands[0];
    return value->cell;
}

static void add_error(Shader *shader, Block *into, const Stmt *pick) {
    Arena *arena = shader->cloner.arena;
    const Cell *cell = pick->targets[0]->cell, *error = cell_like(shader, cell);
    Stmt *own = add_draw(shader, into, pick, error, pick->values[0]);
    own->is_pick = own->births = true;
    own->source = pick;
    Stmt *sent = add_draw(shader, into, pick, cell,
                          with_error(shader, cell, expr_cell(arena, pick->span, error)));
    sent->births = pick->births;
    sent->is_bookkeeping = false;
    sent->source = pick;
    if (is_cheats_own(shader->cheat, cell)) // she goes on as if it had been her value
        add_draw(shader, into, pick, shadow_of(shader, cell), expr_cell(arena, pick->span, cell));
}

// An honest step shows her what it assigns to her own cells. Clearings and snapshots do not.
static void follow_honest_step(Shader *shader, Block *into, const Stmt *stmt) {
    CellSet written = {.arena = shader->cloner.scratch};
    stmt_visit_writes(stmt, cell_set_add, &written);
    for (size_t i = 0; i < written.cells.count; i++) {
        const Cell *cell = written.cells.items[i];
        if (!PROVIDED("only her own cell is copied", is_cheats_own(shader->cheat, cell)) ||
            (stmt->kind == STMT_ATOMIC && !outlives_brackets(cell, stmt)))
            continue;
        if (stmt->kind == STMT_DRAW && stmt->is_bookkeeping) {
            if (stmt->values[0]->stateful) add_honest_step(shader, into, stmt);
            return;
        }
        add_draw(shader, into, stmt, shadow_of(shader, cell),
                 expr_cell(shader->cloner.arena, stmt->span, cell));
    }
}

static Block shade_block(Shader *shader, Block block);

static const Stmt *shade_arms(Shader *shader, const Stmt *stmt) {
    Stmt *copy = stmt_copy_with_arms(shader->cloner.arena, stmt);
    for (size_t arm = 0; arm < stmt->arm_count; arm++)
        copy->arms[arm].block = shade_block(shader, stmt->arms[arm].block);
    return copy;
}

static Block shade_block(Shader *shader, Block block) {
    Block shaded = {0};
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        budget_tick(8);
        if (is_her_step(stmt)) {
            add_honest_step(shader, &shaded, stmt->source);
        } else if (stmt->is_pick) {
            add_error(shader, &shaded, stmt);
        } else if (stmt->kind == STMT_BRANCH || stmt->kind == STMT_LOOP) {
            PUSH(shader->cloner.arena, shaded, shade_arms(shader, stmt));
        } else {
            PUSH(shader->cloner.arena, shaded, stmt);
            follow_honest_step(shader, &shaded, stmt);
        }
    }
    return shaded;
}

const Program *program_with_errors(Arena *arena, Algebra *algebra, const Observer *cheat,
                                   const Program *program) {
    if (!footprint_of(arena, program)->bulk.has_picks) return program;
    Shader shader = {{arena, arena_new(), shadow_if_her_own}, algebra, cheat, program->local_count};
    const Block body = shade_block(&shader, program->block);
    Program *shaded = NEW(arena, Program);
    *shaded = (Program){program->span, shader.births, shader.local_count};
    for (size_t i = 0; i < body.count; i++) PUSH(arena, shaded->block, body.items[i]);
    shaded->footprint = footprint_of(arena, shaded);
    arena_free(shader.cloner.scratch);
    return shaded;
}
