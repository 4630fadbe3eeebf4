// Two common faults of a specification, recognised in the games. They only add advice to a failure.
//
// It leaves her no way to abort if there is just one value that she can force on some variable in
// the implementation alone. It may deal too late if it has every last belief of the implementation,
// and shows her something after a pick, where the implementation does so before one.
#include "backend/explicit/game/match.h"
#include "base/budget.h"

enum { MOST_VALUES = 64, NAMES_LISTED = 3 };

// A bit for each position in the cell's type that she can make certain.
static uint64_t forcible(const Match *match, const Cell *cell, size_t root) {
    const Game *game = match->duel.game;
    Arena *arena = arena_new();
    uint64_t *sets = NEW_ARRAY(arena, uint64_t, root + 1);
    for (size_t number = 0; number <= root; number++) {
        const GameNode *node = &game->nodes.items[number];
        uint64_t set = node->kind == GAME_CHOICE ? 0 : UINT64_MAX;
        budget_tick(node->belief.count + node->edges.count);
        for (size_t k = 0; k < node->belief.count; k++)
            set &= (uint64_t)1 << field_bits(match->layout.fields[cell->id],
                                             entry_key(game->beliefs, &node->belief, k));
        for (size_t i = 0; i < node->edges.count; i++) {
            const uint64_t own = sets[node->edges.items[i].node];
            set = node->kind == GAME_CHOICE ? set | own : set & own;
        }
        sets[number] = set;
    }
    const uint64_t set = sets[root];
    arena_free(arena);
    return set;
}

// What always ends at one value, whatever she does, is simply wrong.
static bool varies(const Match *match, const Cell *cell, uint64_t position) {
    const Game *game = match->duel.game;
    const bool *is_reached = game_reach(match->arena, game, match->duel.impl);
    for (size_t number = 0; number <= match->duel.impl; number++) {
        const Fraction *belief = &game->nodes.items[number].belief;
        for (size_t k = 0; is_reached[number] && k < belief->count; k++)
            if (field_bits(match->layout.fields[cell->id], entry_key(game->beliefs, belief, k)) !=
                position)
                return true;
    }
    return false;
}

// The narrowest such variable is most like a flag. If the specification lets her set a flag either
// way, she has her abort.
static void find_abort(const Match *match, Exploit *exploit) {
    for (size_t i = 0; i < match->finals.count; i++) {
        const Cell *cell = match->finals.items[i], *found = exploit->abort.cell;
        if (!int_below(cell->domain->size, MOST_VALUES + 1)) continue;
        const uint64_t ideal = forcible(match, cell, match->duel.spec),
                       gained = forcible(match, cell, match->duel.impl) & ~ideal;
        if (cell->domain->sort == SORT_BOOL && __builtin_popcountll(ideal) == 2) {
            exploit->abort.cell = NULL;
            return;
        }
        if (__builtin_popcountll(gained) != 1 ||
            (found && int_compare(found->domain->size, cell->domain->size) <= 0))
            continue;
        const int position = __builtin_ctzll(gained);
        if (varies(match, cell, (uint64_t)position))
            exploit->abort = (Setting){
                cell, domain_value(match->question->halt->arena, cell->domain, int_of(position))};
    }
}

static bool has_every_belief(const Match *match) {
    const Duel *duel = &match->duel;
    const bool *in_spec = game_reach(match->arena, duel->game, duel->spec),
               *in_impl = game_reach(match->arena, duel->game, duel->impl);
    for (size_t i = 0; i < duel->game->leaves.count; i++) {
        const size_t leaf = duel->game->leaves.items[i];
        if (leaf <= duel->impl && in_impl[leaf] && (leaf > duel->spec || !in_spec[leaf]))
            return false;
    }
    return true;
}

// Whether, somewhere below the root, a node of this kind has several edges and lies under one of
// the other kind that has several too.
static bool comes_second(const Match *match, size_t root, GameNodeKind kind) {
    const Game *game = match->duel.game;
    const bool *is_reached = game_reach(match->arena, game, root);
    bool *is_late = NEW_ARRAY(match->arena, bool, root + 1);
    for (size_t number = root + 1; number-- > 0;) {
        const GameNode *node = &game->nodes.items[number];
        const bool forks = is_reached[number] && node->edges.count > 1;
        if (forks && node->kind == kind && is_late[number]) return true;
        for (size_t i = 0; i < node->edges.count; i++)
            is_late[node->edges.items[i].node] |= is_late[number] || (forks && node->kind != kind);
    }
    return false;
}

static const char *names_of(Arena *arena, CellVector cells) {
    Text names = {.arena = arena};
    for (size_t i = 0; i < cells.count && i < NAMES_LISTED; i++)
        text_join(&names, ", ", cells.items[i]->name);
    if (cells.count > NAMES_LISTED) text_add(&names, ", …");
    return text_string(&names);
}

// The first picks of the specification, and the first thing that it shows her after them.
static void find_order(Arena *arena, Steps steps, Exploit *exploit, CellSet *asked) {
    for (size_t i = 0; i < steps.count && !exploit->dealt.span.source; i++) {
        const Step *step = steps.items[i];
        const Stmt *stmt = step->stmt;
        if (stmt->is_pick && !asked->cells.count) exploit->asked = (Mention){stmt->span};
        if (stmt->is_pick) cell_set_add(asked, stmt->targets[0]->cell);
        const bool shows = step->kind == STEP_OBSERVE || step->seen.count ||
                           (step->routes && !step->unseen && stmt->values[0]->random);
        if (asked->cells.count && shows)
            exploit->dealt =
                (Mention){stmt->span, step->seen.count ? names_of(arena, step->seen) : NULL};
        for (size_t arm = 0; step->routes && arm < stmt->arm_count; arm++)
            find_order(arena, step->routes[arm].steps, exploit, asked);
    }
}

void find_slips(const Match *match, Exploit *exploit) {
    Arena *arena = match->question->halt->arena;
    find_abort(match, exploit);
    if (exploit->is_impossible || !comes_second(match, match->duel.spec, GAME_CHANCE) ||
        !comes_second(match, match->duel.impl, GAME_CHOICE) || !has_every_belief(match))
        return;
    CellSet asked = {.arena = arena};
    find_order(arena, match->spec->board->machine.plan->steps, exploit, &asked);
    exploit->asked.what = names_of(arena, asked.cells);
}
