// Lists the cells that a statement needs its performer to see.
#include "sem/ir/performer.h"

typedef struct {
    Arena *arena;
    CellVector *cells;
} Collector;

static void collect(void *context, const Cell *cell) {
    const Collector *collector = context;
    PUSH(collector->arena, *collector->cells, cell);
}

bool someone_sees_all(CellVector cells) {
    const Cell *private = first_private(cells);
    for (size_t i = 0; private && i < private->watchers.count; i++)
        if (agent_sees_all(private->watchers.agents[i], cells)) return true;
    return !private;
}

bool watchers_see_all(const Cell *cell, CellVector cells) {
    if (cell->watchers.everyone) return !first_private(cells);
    for (size_t i = 0; i < cell->watchers.count; i++)
        if (!agent_sees_all(cell->watchers.agents[i], cells)) return false;
    return true;
}

static const Cell *find_unaddressed(Arena *arena, const Stmt *stmt) {
    for (size_t i = 0; stmt->targets && i < stmt->count; i++) {
        if (stmt->targets[i]->kind != EXPR_INDEX) continue;
        CellSet index = {.arena = arena};
        CellVector elements = {0};
        target_visit_index_reads(stmt->targets[i], cell_set_add, &index);
        target_visit_cells(stmt->targets[i], collect, &(Collector){arena, &elements});
        for (size_t k = 0; k < elements.count; k++)
            if (!watchers_see_all(elements.items[k], index.cells)) return elements.items[k];
    }
    return NULL;
}

Needs needs_of(Arena *arena, const Stmt *stmt) {
    Needs needs = {.unaddressed = find_unaddressed(arena, stmt)};
    Collector reads = {arena, &needs.reads}, tossed = {arena, &needs.tossed},
              sight = {arena, &needs.sight};
    for (size_t i = 0; i < stmt->count; i++) {
        needs.is_random |= stmt->values[i]->random;
        expr_visit_reads(stmt->values[i], collect, &reads);
        if (stmt->targets) target_visit_index_reads(stmt->targets[i], collect, &reads);
    }
    if (needs.is_random && stmt->targets) stmt_visit_writes(stmt, collect, &tossed);
    needs.sight = (CellVector){needs.reads.items, needs.reads.count, needs.reads.count};
    for (size_t i = 0; i < needs.tossed.count; i++) collect(&sight, needs.tossed.items[i]);
    if (needs.unaddressed) stmt_visit_own_reads(stmt, collect, &sight);
    return needs;
}

static const size_t NOBODY = SIZE_MAX;

// The first cheat, or the first honest agent, who sees all the cells.
static size_t first_seer(const Observer *cheat, bool cheats, CellVector cells) {
    const Cell *private = first_private(cells);
    if (!private && cheats) return cheat->agents[0];
    for (size_t i = 0; i < (private ? private->watchers.count : cheat->population); i++) {
        const size_t agent = private ? private->watchers.agents[i] : i;
        if (observer_has_agent(cheat, agent) == cheats && agent_sees_all(agent, cells))
            return agent;
    }
    return NOBODY;
}

// A hidden result is the trusted party's, who sees only what is public.
static bool honest_watchers_see(const Observer *cheat, Watchers watchers, CellVector cells) {
    if (!first_private(cells)) return true;
    const size_t count = watchers.everyone ? cheat->population : watchers.count;
    for (size_t i = 0; i < count; i++) {
        const size_t agent = watchers.everyone ? i : watchers.agents[i];
        if (!observer_has_agent(cheat, agent) && !agent_sees_all(agent, cells)) return false;
    }
    return count > 0;
}

// Whether each honest agent who sees the result could work it out for herself.
static bool needs_no_sender(Arena *arena, const Stmt *step, const Observer *cheat,
                            CellVector sight) {
    if (step->kind == STMT_OBSERVE)
        return honest_watchers_see(cheat, (Watchers){.everyone = true}, sight);
    CellSet results = {.arena = arena}, needed = {.arena = arena};
    stmt_visit_writes(step, cell_set_add, &results);
    cell_set_add_all(&needed, sight);
    for (size_t i = 0; i < results.cells.count; i++)
        if (!honest_watchers_see(cheat, results.cells.items[i]->watchers, needed.cells))
            return false;
    return true;
}

static Casting cast_as_said(size_t agent, const Observer *cheat, CellVector sight) {
    Casting casting = {observer_has_agent(cheat, agent), .cheat = agent};
    for (size_t i = 0; casting.is_hers && !casting.unseen && i < sight.count; i++)
        if (!agent_sees_all(agent, (CellVector){sight.items + i, 1, 1}))
            casting.unseen = sight.items[i];
    return casting;
}

Casting cast_step(Arena *scratch, const Stmt *step, const Observer *cheat) {
    const Needs needs = needs_of(scratch, step);
    if (step->by) return cast_as_said(step->by - 1U, cheat, needs.sight);
    Casting casting = {.is_random = needs.is_random,
                       .cheat = first_seer(cheat, true, needs.sight),
                       .honest = first_seer(cheat, false, needs.sight)};
    // What follows from public values needs no one, even where every agent cheats.
    if (casting.cheat == NOBODY || (!needs.is_random && !first_private(needs.sight)))
        return casting;
    casting.is_hers = casting.honest == NOBODY;
    casting.is_in_doubt = !casting.is_hers &&
                          (needs.is_random || !needs_no_sender(scratch, step, cheat, needs.sight));
    return casting;
}
