// Finds the slip of textbook randomised response: an `if` on a coin that was meant to be private.
#include "backend/judge/job.h"

typedef struct {
    const Observer *observer;
    const Events *events;
    CellSet coins; // cells that have been drawn from nothing but coins
    bool reads_coin, reads_secret;
} Finder;

static void note_read(void *context, const Cell *cell) {
    Finder *finder = context;
    if (observer_sees(finder->observer, cell)) return;
    *(cell_set_has(&finder->coins, cell) ? &finder->reads_coin : &finder->reads_secret) = true;
}

static bool is_on_coins(Finder *finder, const Stmt *stmt) {
    finder->reads_coin = finder->reads_secret = false;
    for (size_t i = 0; i < stmt->count; i++) finder->reads_coin |= stmt->values[i]->random;
    stmt_visit_own_reads(stmt, note_read, finder);
    return finder->reads_coin && !finder->reads_secret;
}

static bool is_among(const Events *events, const Stmt *branch) {
    for (size_t i = 0; events && i < events->count; i++)
        if (span_contains(branch->span, events->items[i].span)) return true;
    return !events;
}

static const Stmt *find_in(Finder *finder, Block block) {
    for (size_t s = 0; s < block.count; s++) {
        const Stmt *stmt = block.items[s];
        budget_tick(1);
        if (stmt->kind == STMT_DRAW && is_on_coins(finder, stmt))
            stmt_visit_writes(stmt, cell_set_add, &finder->coins);
        if (stmt->kind == STMT_BRANCH && is_on_coins(finder, stmt) &&
            is_among(finder->events, stmt))
            return stmt;
        for (size_t arm = 0; stmt->kind != STMT_ATOMIC && arm < stmt->arm_count; arm++) {
            const Stmt *found = find_in(finder, stmt->arms[arm].block);
            if (found) return found;
        }
    }
    return NULL;
}

void note_public_coin(Job *job, const Program *program, const Events *events) {
    const Stmt *branch =
        find_in(&(Finder){job->claim.observer, events, {.arena = job->arena}}, program->block);
    if (branch && !job->judgement->public_coin.span.source)
        job->judgement->public_coin = (PublicCoin){branch->span, branch->call};
}
