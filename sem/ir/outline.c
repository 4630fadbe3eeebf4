// Expanding calls. The first call of a routine has its statements already; any other gets a copy,
// in which its own actuals, locals and chain of calls stand for the first one's.
#include "sem/ir/outline.h"
#include "base/budget.h"
#include "sem/ir/clone.h"
#include "sem/ir/signature.h"

typedef struct {
    Arena *arena, *scratch;
    CallChoice *choose;
    void *context;
} Expander;

// The actuals are known to the cloner beforehand, so this is a local of the routine.
static const Cell *renumbered(Cloner *cloner, const Cell *cell) {
    assert(cell_space(cell) != SPACE_GLOBAL);
    Cell *copy = arena_copy(cloner->arena, cell, 1, sizeof *cell);
    copy->id += cloner->id_shift;
    return copy;
}

static Block arm_of(Arena *arena, Arena *scratch, const Stmt *call, RoutineArm arm) {
    const Stmt *first = call->routine->first;
    if (call == first) return call->routine->arms[arm];
    assert(call->count == first->count);
    arena_reset(scratch);
    Cloner cloner = {arena, scratch, renumbered,
                     (size_t)call->first_inner_id - first->first_inner_id};
    clone_call_as(&cloner, first->call, call->call);
    for (size_t i = 0; i < call->count; i++) clone_as(&cloner, first->values[i], call->values[i]);
    return clone_block(&cloner, call->routine->arms[arm]);
}

Block call_arm(Arena *arena, const Stmt *call, RoutineArm arm) {
    Arena *scratch = arena_new();
    const Block block = arm_of(arena, scratch, call, arm);
    arena_free(scratch);
    return block;
}

static void expand_into(const Expander *expander, Block *into, Block outline);

static const Stmt *with_arms_expanded(const Expander *expander, const Stmt *stmt) {
    Stmt *copy = arena_copy(expander->arena, stmt, 1, sizeof *stmt);
    copy->arms = NEW_ARRAY(expander->arena, Arm, stmt->arm_count);
    for (size_t arm = 0; arm < stmt->arm_count; arm++) {
        copy->arms[arm].label = stmt->arms[arm].label;
        expand_into(expander, &copy->arms[arm].block, stmt->arms[arm].block);
    }
    return copy;
}

static void expand_into(const Expander *expander, Block *into, Block outline) {
    budget_tick(outline.count);
    for (size_t i = 0; i < outline.count; i++) {
        const Stmt *stmt = outline.items[i];
        if (stmt->kind != STMT_CALL) {
            PUSH(expander->arena, *into, stmt->arms ? with_arms_expanded(expander, stmt) : stmt);
            continue;
        }
        const RoutineArm arm = expander->choose && call_has_contract(stmt)
                                   ? expander->choose(expander->context, stmt)
                                   : ARM_BODY;
        expand_into(expander, into, arm_of(expander->arena, expander->scratch, stmt, arm));
    }
}

static Block expanded(Arena *arena, Block outline, CallChoice *choose, void *context) {
    const Expander expander = {arena, arena_new(), choose, context};
    const size_t room = outline.count + outline.count / 2;
    Block block = {arena_alloc(arena, room, sizeof(Stmt *)), 0, room};
    expand_into(&expander, &block, outline);
    arena_free(expander.scratch);
    return block;
}

Program program_expand(Arena *arena, const Program *program, CallChoice *choose, void *context) {
    Program result = {program->span, expanded(arena, program->outline, choose, context),
                      program->local_count, .meaning = 0};
    result.footprint = footprint_of(arena, &result);
    return result;
}

void program_unfold(Arena *arena, Program *program) {
    if (program->is_folded) program->block = expanded(arena, program->outline, NULL, NULL);
    program->is_folded = false;
}

typedef struct {
    Arena *arena;
    Abridgement *abridgement;
    CallSorter sorter;
} Abridger;

static RoutineArm take_contract(void *context, const Stmt *call) {
    Abridger *abridger = context;
    Abridgement *abridgement = abridger->abridgement;
    const size_t number = call_class(&abridger->sorter, call);
    if (number == abridgement->classes.count)
        PUSH(abridger->arena, abridgement->classes, (CallClass){call, 0});
    abridgement->classes.items[number].count++;
    return ARM_CONTRACT;
}

void program_survey(Arena *arena, Program *program, bool wants_abridgement) {
    program->is_folded = true;
    program->footprint = footprint_of(arena, program);
    program->is_folded = program->footprint->bulk.has_calls;
    if (!program->is_folded) program->block = program->outline;
    if (!wants_abridgement || !program->footprint->bulk.has_contracts) return;
    Abridger abridger = {arena, NEW(arena, Abridgement), {arena_new(), arena_new()}};
    abridger.abridgement->program = program_expand(arena, program, take_contract, &abridger);
    program->abridgement = abridger.abridgement;
    arena_free(abridger.sorter.arena);
    arena_free(abridger.sorter.scratch);
}
