// Adding observations to a wiring, and switching them off again.
#include "backend/probing/wires.h"
#include "base/budget.h"

void wire_show(Arena *arena, Wiring *wiring, size_t wire, Block *block, const Expr *const *values,
               size_t count) {
    if (!count) return;
    Wire *shower = &wiring->wires.items[wire];
    Stmt *observe = stmt_new(arena, STMT_OBSERVE, shower->span, NULL, values, count);
    observe->call = shower->call;
    observe->wire = (uint32_t)wire + 1;
    if (!shower->shows.count) shower->shows = (Block){NEW(arena, const Stmt *), 0, 1};
    PUSH(arena, shower->shows, observe);
    PUSH(arena, *block, observe);
}

void wire_show_cells(Arena *arena, Wiring *wiring, size_t wire, Block *block, CellVector cells) {
    ExprVector values = {0};
    for (size_t i = 0; i < cells.count; i++)
        PUSH(arena, values, expr_cell(arena, wiring->wires.items[wire].span, cells.items[i]));
    wire_show(arena, wiring, wire, block, values.items, values.count);
}

void wiring_add_output(Arena *arena, Wiring *wiring, CellVector cells, size_t share) {
    PUSH(arena, wiring->wires,
         (Wire){wiring->program.span, .output = cells.items[0], .share = share});
    wiring->total += cells.count;
    CellSet shown = {.arena = arena};
    for (size_t i = 0; i < cells.count; i++) {
        const Cone cone = cone_of(wiring->cones, cells.items[i]);
        cell_set_add(&shown, cells.items[i]);
        if (wiring->prober->glitches) cell_set_add_all(&shown, cone.now);
        cell_set_add_all(&shown, cone.before);
        if (wiring->is_bench && wiring->prober->glitches && !cone.now.count)
            PUSH(arena, wiring->registered, cells.items[i]);
    }
    wire_show_cells(arena, wiring, wiring->wires.count - 1, &wiring->program.block, shown.cells);
}

typedef struct {
    Arena *arena;
    const Wiring *wiring;
    const size_t *wires;
    size_t count;
    const bool *is_kept;
} Revealer;

// Where the observation's values begin among all those of the wires; SIZE_MAX if it is none of
// them.
static size_t first_value(const Revealer *revealer, const Stmt *observe) {
    bool is_chosen = false;
    for (size_t i = 0; i < revealer->count; i++)
        is_chosen |= observe->wire == revealer->wires[i] + 1;
    for (size_t i = 0, first = 0; is_chosen && i < revealer->count; i++) {
        const Block shows = revealer->wiring->wires.items[revealer->wires[i]].shows;
        for (size_t s = 0; s < shows.count; first += shows.items[s++]->count)
            if (shows.items[s] == observe) return first;
    }
    return SIZE_MAX;
}

const Stmt *observation_part(Arena *arena, const Stmt *observe, const bool *is_kept) {
    Stmt *part = arena_copy(arena, observe, 1, sizeof *observe);
    part->values = NEW_ARRAY(arena, const Expr *, observe->count);
    part->count = 0;
    for (size_t i = 0; i < observe->count; i++)
        if (is_kept[i]) part->values[part->count++] = observe->values[i];
    return part->count ? part : NULL;
}

// NULL if nothing of it is.
static const Stmt *part_shown(const Revealer *revealer, const Stmt *observe) {
    const size_t first = first_value(revealer, observe);
    if (first == SIZE_MAX) return NULL;
    return revealer->is_kept ? observation_part(revealer->arena, observe, revealer->is_kept + first)
                             : observe;
}

static Block reveal_in(const Revealer *revealer, Block block) {
    Block kept = {0};
    budget_tick(block.count);
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        if (stmt->kind == STMT_BRANCH) {
            Stmt *copy = stmt_copy_with_arms(revealer->arena, stmt);
            for (size_t arm = 0; arm < stmt->arm_count; arm++)
                copy->arms[arm].block = reveal_in(revealer, stmt->arms[arm].block);
            stmt = copy;
        }
        if (stmt->wire) stmt = part_shown(revealer, stmt);
        if (stmt) PUSH(revealer->arena, kept, stmt);
    }
    return kept;
}

const Program *wiring_reveal(Arena *arena, const Wiring *wiring, const size_t *wires, size_t count,
                             const bool *is_kept) {
    const Revealer revealer = {arena, wiring, wires, count, is_kept};
    return program_with_block(arena, &wiring->program, reveal_in(&revealer, wiring->program.block));
}
