// Definite assignment. What an arm assigns is noted on a trail and undone after it; a cell that
// every arm of a branch assigns is assigned after the branch.
#include "sem/ir/initial_reads.h"

#include "base/budget.h"

typedef struct {
    Arena *scratch;
    const Observer *cheat; // the walk is about her own cells; without one, about the globals
    CellSet read;
    PointerSet met;           // her cells, which are few and far between
    VECTOR(bool) is_assigned; // by position among those, or among the globals
    CellVector trail;
} Walk;

static bool is_followed(const Walk *walk, const Cell *cell) {
    return walk->cheat ? is_cheats_own(walk->cheat, cell) : cell_space(cell) == SPACE_GLOBAL;
}

static bool *assigned(Walk *walk, const Cell *cell) {
    const size_t position =
        walk->cheat ? pointer_set_add(walk->scratch, &walk->met, cell) : cell->id / SPACE_COUNT;
    while (walk->is_assigned.count <= position) PUSH(walk->scratch, walk->is_assigned, false);
    return &walk->is_assigned.items[position];
}

static void note_read(void *context, const Cell *cell) {
    Walk *walk = context;
    if (is_followed(walk, cell) && !*assigned(walk, cell)) cell_set_add(&walk->read, cell);
}

static void note_assigned(Walk *walk, const Cell *cell) {
    if (!is_followed(walk, cell) || *assigned(walk, cell)) return;
    *assigned(walk, cell) = true;
    PUSH(walk->scratch, walk->trail, cell);
}

// A step shows her each outer cell that it may have assigned, so one that it may also have left
// alone needs a value.
static void note_shown(Walk *walk, const Stmt *stmt) {
    if (stmt->kind != STMT_DRAW && stmt->kind != STMT_ATOMIC) return;
    CellSet written = {.arena = walk->scratch};
    stmt_visit_writes(stmt, cell_set_add, &written);
    for (size_t i = 0; i < written.cells.count; i++)
        if (stmt->kind == STMT_DRAW || outlives_brackets(written.cells.items[i], stmt))
            note_read(walk, written.cells.items[i]);
}

static void walk_block(Walk *walk, Block block);

// A loop's body may not run at all, so it leaves nothing assigned.
static void walk_arms(Walk *walk, const Stmt *stmt) {
    const size_t start = walk->trail.count;
    CellVector common = {0};
    for (size_t arm = 0; arm < stmt->arm_count; arm++) {
        walk_block(walk, stmt->arms[arm].block);
        size_t kept = 0;
        for (size_t i = 0; i < common.count; i++)
            if (*assigned(walk, common.items[i])) common.items[kept++] = common.items[i];
        common.count = kept;
        while (walk->trail.count > start) {
            const Cell *cell = walk->trail.items[--walk->trail.count];
            *assigned(walk, cell) = false;
            if (!arm && stmt->kind != STMT_LOOP) PUSH(walk->scratch, common, cell);
        }
    }
    for (size_t i = 0; i < common.count; i++) note_assigned(walk, common.items[i]);
}

static void walk_block(Walk *walk, Block block) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        budget_tick(1);
        for (size_t i = 0; i < stmt->count; i++) {
            expr_visit_reads(stmt->values[i], note_read, walk);
            if (stmt->targets) target_visit_index_reads(stmt->targets[i], note_read, walk);
        }
        for (size_t i = 0; stmt->targets && i < stmt->count; i++)
            if (stmt->targets[i]->kind == EXPR_CELL) note_assigned(walk, stmt->targets[i]->cell);
        walk_arms(walk, stmt);
        if (walk->cheat) note_shown(walk, stmt);
    }
}

CellSet initial_reads(Arena *arena, Block block, ExprVector after) {
    Walk walk = {arena_new(), .read.arena = arena};
    walk_block(&walk, block);
    for (size_t i = 0; i < after.count; i++) expr_visit_reads(after.items[i], note_read, &walk);
    arena_free(walk.scratch);
    return walk.read;
}

CellVector cells_asked_for(Arena *arena, Block block, const Observer *cheat) {
    Walk walk = {arena, cheat, .read.arena = arena};
    walk_block(&walk, block);
    return walk.read.cells;
}
