// Every entry is counted. Those that the journal has room for, outside its cut, are also kept.
#include "backend/explain/recorder.h"

#include <string.h>

#include "backend/explain/counterexample.h"

void record_step(Recorder *recorder, const Stmt *stmt) {
    const Stmt *last = recorder->step;
    if (!last || !last->births || !stmt->births || last == stmt || last->call != stmt->call ||
        !span_contains(last->span, stmt->span))
        recorder->open_count = 0;
    recorder->step = stmt;
}

static bool is_in_view(const Recorder *recorder, Watchers watchers) {
    const Observer *viewer = recorder->order->viewer;
    return !viewer || observer_sees(viewer, &(Cell){.watchers = watchers});
}

// NULL if it is only counted.
static JournalEntry *add_entry(Recorder *recorder, EntryKind kind, const Stmt *source,
                               Watchers watchers) {
    Journal *journal = recorder->journal;
    const size_t number = recorder->count++;
    if (journal->entries.count == recorder->order->most_entries ||
        (number >= journal->cut_at && number < journal->cut_at + journal->left_out))
        return NULL;
    const Cell receiver = {.watchers = watchers}, *receivers = &receiver;
    const size_t performer =
        source->kind == STMT_ATOMIC || recorder->is_unseen
            ? NO_AGENT
            : performer_of(recorder->scratch, source, (CellVector){&receivers, 1, 1});
    PUSH(recorder->arena, journal->entries,
         (JournalEntry){kind, recorder->step->span, recorder->step->call, watchers, performer});
    return &journal->entries.items[journal->entries.count - 1];
}

static bool same_watchers(Watchers a, Watchers b) {
    return a.everyone == b.everyone && a.count == b.count &&
           (!a.count || !memcmp(a.agents, b.agents, a.count * sizeof *a.agents));
}

static JournalEntry *entry_for(Recorder *recorder, const Stmt *source, Watchers watchers) {
    Journal *journal = recorder->journal;
    for (size_t i = 0; i < recorder->open_count && i < OPEN_ENTRIES; i++)
        if (same_watchers(recorder->open[i].watchers, watchers))
            return recorder->open[i].position == SIZE_MAX
                       ? NULL
                       : &journal->entries.items[recorder->open[i].position];
    JournalEntry *entry = add_entry(recorder, ENTRY_ASSIGNMENT, source, watchers);
    const size_t slot = recorder->open_count++ % OPEN_ENTRIES;
    recorder->open[slot].watchers = watchers;
    recorder->open[slot].position = entry ? journal->entries.count - 1 : SIZE_MAX;
    return entry;
}

void record_setting(Recorder *recorder, const Stmt *source, Setting setting, bool is_random) {
    const Watchers watchers = recorder->is_unseen ? (Watchers){0} : setting.cell->watchers;
    JournalEntry *entry =
        is_in_view(recorder, watchers) ? entry_for(recorder, source, watchers) : NULL;
    if (!entry) return;
    entry->is_random |= is_random;
    PUSH(recorder->arena, entry->settings,
         (Setting){arena_copy(recorder->arena, setting.cell, 1, sizeof(Cell)),
                   rat_keep(recorder->arena, setting.value)});
}

void record_shown(Recorder *recorder, const Stmt *stmt, const Rat *values, bool is_random) {
    Arena *arena = recorder->arena;
    const Watchers watchers = {.everyone = !recorder->is_unseen};
    const EntryKind kind = stmt->kind == STMT_OBSERVE ? ENTRY_REVEAL
                           : stmt->kind == STMT_LOOP  ? ENTRY_TEST
                                                      : ENTRY_BRANCH;
    JournalEntry *entry =
        is_in_view(recorder, watchers) ? add_entry(recorder, kind, stmt, watchers) : NULL;
    if (!entry) return;
    entry->is_random = is_random;
    for (size_t i = 0; i < stmt->count; i++)
        PUSH(arena, entry->values,
             kind == ENTRY_REVEAL ? shown_value(arena, recorder->module, stmt->values[i]->sort,
                                                stmt->values[i]->lexicon, values[i])
                                  : arm_taken(stmt, values[i]));
}
