// A wire shows the values that its last assignment read, as they were then, so a register that it
// reads is copied. After a branch it shows those of the arm that ran: each arm fills cells of its
// own, which keep their first value in the other arms.
#include "backend/probing/cones.h"

#include "base/budget.h"

typedef struct {
    const Cell *cell;
    Cone cone;
    const Cell *copy; // of its present value, if that was taken in this epoch
    size_t epoch;
} Entry;

struct Cones {
    Arena *arena;
    Program *program;
    bool is_bench;
    size_t epoch; // each arm has its own, since a copy that is taken there is born there
    VECTOR(Entry) entries;
    Index index;
};

Cones *cones_new(Arena *arena, Program *program, bool is_bench) {
    return arena_copy(arena, &(Cones){arena, program, is_bench, .epoch = 1}, 1, sizeof(Cones));
}

static Entry *find_entry(const Cones *cones, const Cell *cell) {
    IndexProbe probe = index_probe(&cones->index, hash_mix(1, cell->id));
    for (size_t at = 0; index_next(&probe, &at);)
        if (cones->entries.items[at].cell->id == cell->id) return &cones->entries.items[at];
    return NULL;
}

// Valid until the next is made.
static Entry *entry_for(Cones *cones, const Cell *cell) {
    Entry *known = find_entry(cones, cell);
    if (known) return known;
    index_add(cones->arena, &cones->index, hash_mix(1, cell->id), cones->entries.count);
    PUSH(cones->arena, cones->entries, (Entry){cell});
    return &cones->entries.items[cones->entries.count - 1];
}

Cone cone_of(const Cones *cones, const Cell *cell) {
    const Entry *entry = find_entry(cones, cell);
    return entry ? entry->cone : (Cone){{0}};
}

void cones_set(Cones *cones, const Cell *cell, Cone cone) {
    if (cone.now.count || cone.before.count || find_entry(cones, cell))
        *entry_for(cones, cell) = (Entry){cell, cone};
}

void cones_forget(void *cones, const Cell *cell) {
    cones_set(cones, cell, (Cone){{0}});
}

static bool passes_glitches(const Cell *cell) {
    return cell->role == ROLE_WIRE || cell->role == ROLE_INPUT || cell->role == ROLE_OUTPUT;
}

static CellVector cells_read(Arena *arena, const Expr *expr) {
    CellSet reads = {.arena = arena};
    expr_visit_reads(expr, cell_set_add, &reads);
    return reads.cells;
}

void cones_add_reads(const Cones *cones, const Expr *expr, CellSet *shown) {
    const CellVector reads = cells_read(cones->arena, expr);
    for (size_t i = 0; i < reads.count; i++) {
        const CellVector cone = cone_of(cones, reads.items[i]).now;
        budget_tick(cone.count);
        if (passes_glitches(reads.items[i]) && cone.count)
            cell_set_add_all(shown, cone);
        else
            cell_set_add(shown, reads.items[i]);
    }
}

static void add_setting(const Cones *cones, Block *block, const Cell *cell, const Expr *value,
                        bool births) {
    Stmt *draw = assignment_of(cones->arena, cell, value);
    draw->births = births;
    PUSH(cones->arena, *block, draw);
}

static const Cell *new_cell(const Cones *cones, Block *block, const Cell *like, const Expr *value) {
    Cell *cell = NEW(cones->arena, Cell);
    *cell = (Cell){cell_id(SPACE_LOCAL, cones->program->local_count++), like->name, like->domain,
                   .role = ROLE_NET, .cycle = like->cycle};
    add_setting(cones, block, cell, value, true);
    return cell;
}

static const Cell *copy_of(Cones *cones, Block *block, const Cell *cell) {
    Entry *entry = entry_for(cones, cell);
    if (entry->epoch != cones->epoch)
        entry->copy =
            new_cell(cones, block, cell, expr_cell(cones->arena, cones->program->span, cell));
    entry->epoch = cones->epoch;
    return entry->copy;
}

// A wire that has no cone yet gets its own value for one.
static Cone settled_cone(Cones *cones, Block *block, const Cell *cell) {
    Cone cone = cone_of(cones, cell);
    if (cell->role == ROLE_WIRE && !cone.now.count)
        PUSH(cones->arena, cone.now, copy_of(cones, block, cell));
    return cone;
}

typedef struct {
    CellSet now, before;
} Union;

static void unite(Union *whole, Cone cone) {
    budget_tick(cone.now.count + cone.before.count);
    cell_set_add_all(&whole->now, cone.now);
    cell_set_add_all(&whole->before, cone.before);
}

// Only a wire shows the registers that it reads: a test bench has no logic but its wires.
static Union cone_for(Cones *cones, Block *block, const Expr *value, bool is_wire) {
    Union whole = {{cones->arena}, {cones->arena}};
    const CellVector reads = value->stateful ? cells_read(cones->arena, value) : (CellVector){0};
    for (size_t i = 0; i < reads.count; i++) {
        const Cell *cell = reads.items[i];
        if (passes_glitches(cell))
            unite(&whole, settled_cone(cones, block, cell));
        else if (is_wire)
            cell_set_add(&whole.now, copy_of(cones, block, cell));
    }
    return whole;
}

static bool keeps_a_cone(const Cones *cones, const Cell *cell) {
    return cell->role == ROLE_WIRE ||
           (cones->is_bench && (cell->role == ROLE_REGISTER || cell->role == ROLE_INPUT));
}

// An element at a variable index may keep the cone that it had. No such element is a wire.
static void store_cone(Cones *cones, Block *block, const Stmt *draw, size_t position, Union cone) {
    const Expr *target = draw->targets[position];
    if (target->kind == EXPR_CELL) {
        cones_forget(cones, target->cell);
        if (target->cell->role == ROLE_WIRE && draw->values[position]->random)
            cell_set_add(&cone.now, copy_of(cones, block, target->cell));
        if (cone.now.cells.count || cone.before.cells.count)
            entry_for(cones, target->cell)->cone = (Cone){cone.now.cells, cone.before.cells};
        return;
    }
    CellSet elements = {cones->arena};
    target_visit_cells(target, cell_set_add, &elements);
    for (size_t i = 0; i < elements.cells.count; i++) {
        Union both = {{cones->arena}, {cones->arena}};
        unite(&both, (Cone){cone.now.cells, cone.before.cells});
        unite(&both, cone_of(cones, elements.cells.items[i]));
        cones_set(cones, elements.cells.items[i], (Cone){both.now.cells, both.before.cells});
    }
}

void cones_assign(Cones *cones, Block *block, const Stmt *draw) {
    Union one, *made = draw->count == 1 ? &one : NEW_ARRAY(cones->arena, Union, draw->count);
    for (size_t i = 0; i < draw->count; i++) {
        const Expr *target = draw->targets[i];
        const bool is_cell = target->kind == EXPR_CELL;
        made[i] = (is_cell ? keeps_a_cone(cones, target->cell) : cones->is_bench)
                      ? cone_for(cones, block, draw->values[i],
                                 is_cell && target->cell->role == ROLE_WIRE)
                      : (Union){{cones->arena}, {cones->arena}};
    }
    PUSH(cones->arena, *block, draw);
    for (size_t i = 0; i < draw->count; i++) store_cone(cones, block, draw, i, made[i]);
}

struct Fork {
    Cones *cones;
    CellVector cells;   // that were there before the branch, and that an arm may assign
    VECTOR(Cone) lists; // their cones before it, and then after each arm
};

static void note_births(Block block, CellSet *born) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        if (stmt->births) stmt_visit_writes(stmt, cell_set_add, born);
        for (size_t arm = 0; arm < stmt->arm_count; arm++) note_births(stmt->arms[arm].block, born);
    }
}

static void record_cones(Fork *fork, Block *block) {
    for (size_t i = 0; i < fork->cells.count; i++)
        PUSH(fork->cones->arena, fork->lists,
             settled_cone(fork->cones, block, fork->cells.items[i]));
    fork->cones->epoch++;
}

Fork *cones_fork(Cones *cones, Block *outer, const Stmt *branch) {
    Fork *fork = NEW(cones->arena, Fork);
    fork->cones = cones;
    CellSet written = {cones->arena}, born = {cones->arena};
    stmt_visit_writes(branch, cell_set_add, &written);
    note_births((Block){&branch, 1, 1}, &born);
    for (size_t i = 0; i < written.cells.count; i++)
        if (keeps_a_cone(cones, written.cells.items[i]) &&
            !cell_set_has(&born, written.cells.items[i]))
            PUSH(cones->arena, fork->cells, written.cells.items[i]);
    record_cones(fork, outer);
    for (size_t i = 0; i < fork->cells.count; i++)
        cones_set(cones, fork->cells.items[i], fork->lists.items[i]);
    return fork;
}

void cones_end_arm(Fork *fork, Block *arm) {
    record_cones(fork, arm);
    for (size_t i = 0; i < fork->cells.count; i++)
        cones_set(fork->cones, fork->cells.items[i], fork->lists.items[i]);
}

// A member that every arm ends with was there before them, and stays as it is.
static CellVector merge(const Cones *cones, Block *outer, Arm *arms, const CellSet *ends,
                        size_t count) {
    CellVector merged = {0};
    for (size_t arm = 0; arm < count; arm++)
        for (size_t i = 0; i < ends[arm].cells.count; i++) {
            const Cell *member = ends[arm].cells.items[i];
            const Span span = cones->program->span;
            size_t holders = 0;
            budget_tick(count);
            for (size_t other = 0; other < count; other++)
                holders += cell_set_has(&ends[other], member);
            if (holders == count && arm) continue;
            const Cell *kept = member;
            if (holders < count) {
                kept =
                    new_cell(cones, outer, member, expr_lowest(cones->arena, span, member->domain));
                add_setting(cones, &arms[arm].block, kept, expr_cell(cones->arena, span, member),
                            false);
            }
            PUSH(cones->arena, merged, kept);
        }
    return merged;
}

void cones_join(Fork *fork, Block *outer, Arm *arms) {
    Cones *cones = fork->cones;
    const size_t cells = fork->cells.count, count = cells ? fork->lists.count / cells - 1 : 0;
    for (size_t i = 0; i < cells; i++) {
        CellSet *ends = NEW_ARRAY(cones->arena, CellSet, 2 * count);
        for (size_t arm = 0; arm < count; arm++) {
            const Cone cone = fork->lists.items[(arm + 1) * cells + i];
            ends[arm].arena = ends[count + arm].arena = cones->arena;
            cell_set_add_all(&ends[arm], cone.now);
            cell_set_add_all(&ends[count + arm], cone.before);
        }
        const CellVector now = merge(cones, outer, arms, ends, count);
        cones_set(cones, fork->cells.items[i],
                  (Cone){now, merge(cones, outer, arms, ends + count, count)});
    }
}
