// A journal as a table: a row for each entry, with its place, who sees it and what happens. Calls
// and rounds are headings, and what they hold is indented under them.
#include <string.h>

#include "cli/report/wording.h"

enum { WATCHERS_LISTED = 4, WIDEST_VALUES = 400, WIDEST_STATE = 2000, DEEPEST_INDENT = 8 };

typedef struct {
    const char *place, *watchers, *what;
    size_t depth;
} Row;

typedef VECTOR(const Call *) Chain;

typedef struct {
    Arena *arena;
    const Module *module;
    const Directive *directive;
    VECTOR(Row) rows;
    Chain chain; // of the last entry
} Ledger;

const char *watchers_phrase(Arena *arena, const Module *module, Watchers watchers) {
    if (watchers.everyone || !watchers.count) return watchers.everyone ? "everyone" : "no one";
    Text names = {.arena = arena};
    for (size_t i = 0; i < watchers.count && i < WATCHERS_LISTED; i++)
        text_join(&names, ", ", module->agents.items[watchers.agents[i]]);
    if (watchers.count > WATCHERS_LISTED)
        text_printf(&names, " and %zu more", (size_t)watchers.count - WATCHERS_LISTED);
    return text_string(&names);
}

const char *entry_phrase(Arena *arena, const Module *module, const JournalEntry *entry) {
    Text values = {.arena = arena};
    text_add(&values, compact_state(arena, module, entry->settings, NULL, true));
    for (size_t i = 0; i < entry->values.count; i++)
        text_join(&values, ", ", entry->values.items[i]);
    return string_format(arena, "%s%s%s", entry->kind == ENTRY_REVEAL ? "reveals " : "",
                         string_clip(arena, text_string(&values), WIDEST_VALUES),
                         entry->is_random ? ", at random" : "");
}

// Outermost first. A call in the directive itself is already in the heading.
static void gather_chain(const Ledger *ledger, const Call *call, Chain *chain) {
    if (!call || !call->span.source) return;
    gather_chain(ledger, call->caller, chain);
    if (call->round || !span_contains(ledger->directive->span, call->span))
        PUSH(ledger->arena, *chain, call);
}

static void lay_out_entry(Ledger *ledger, const JournalEntry *entry) {
    Arena *arena = ledger->arena;
    const Module *module = ledger->module;
    Chain chain = {0};
    gather_chain(ledger, entry->call, &chain);
    size_t depth = 0;
    while (depth < chain.count && depth < ledger->chain.count &&
           chain.items[depth] == ledger->chain.items[depth])
        depth++;
    for (; depth < chain.count; depth++)
        PUSH(arena, ledger->rows,
             (Row){line_name(arena, module->source, chain.items[depth]->span), "",
                   string_format(arena, "%s %s:", chain.items[depth]->round ? "with" : "in",
                                 call_label(arena, &module->symbols, chain.items[depth])),
                   depth});
    ledger->chain = chain;
    PUSH(arena, ledger->rows,
         (Row){line_name(arena, module->source, entry->span),
               watchers_phrase(arena, module, entry->watchers), entry_phrase(arena, module, entry),
               depth});
}

static void lay_out_cut(Ledger *ledger, size_t count) {
    ledger->chain.count = 0;
    PUSH(ledger->arena, ledger->rows,
         (Row){"…", "", string_format(ledger->arena, "(%zu step%s left out)", count, plural(count)),
               0});
}

static void add_rows(Text *text, const Ledger *ledger) {
    size_t places = 0, watchers = 0;
    for (const Row *row = ledger->rows.items; row < ledger->rows.items + ledger->rows.count;
         row++) {
        if (string_width(row->place) > places) places = string_width(row->place);
        if (string_width(row->watchers) > watchers) watchers = string_width(row->watchers);
    }
    for (const Row *row = ledger->rows.items; row < ledger->rows.items + ledger->rows.count; row++)
        text_printf(
            text, "    %s%*s  %s%*s  %*s%s\n", row->place, (int)(places - string_width(row->place)),
            "", row->watchers, (int)(watchers - string_width(row->watchers)), "",
            2 * (int)(row->depth < DEEPEST_INDENT ? row->depth : DEEPEST_INDENT), "", row->what);
}

void add_entries(Text *text, const Module *module, const Directive *directive,
                 const Journal *journal) {
    if (!journal->entries.count) return;
    Ledger ledger = {text->arena, module, directive};
    PUSH(ledger.arena, ledger.rows, (Row){"where", "seen by", "what happens", 0});
    for (size_t i = 0; i <= journal->entries.count; i++) {
        if (journal->left_out && i == journal->cut_at) lay_out_cut(&ledger, journal->left_out);
        if (i < journal->entries.count) lay_out_entry(&ledger, &journal->entries.items[i]);
    }
    add_rows(text, &ledger);
}

static const char *state_phrase(Arena *arena, const Module *module, State state) {
    return string_clip(arena, compact_state(arena, module, state, NULL, true), WIDEST_STATE);
}

void add_journal(Text *text, const Module *module, const Directive *directive,
                 const Journal *journal) {
    if (journal->start.count)
        text_printf(text, "  It starts with %s.\n",
                    state_phrase(text->arena, module, journal->start));
    add_entries(text, module, directive, journal);
    if (!journal->has_end)
        text_add(text, "  It does not get to its end.\n");
    else if (journal->end.count)
        text_printf(text, "  It ends with %s.\n", state_phrase(text->arena, module, journal->end));
    else
        text_add(text, "  It ends, with no global variable in view.\n");
}
