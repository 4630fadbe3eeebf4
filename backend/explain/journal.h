// One run of a program in the order of its text, and the record of it that `run` prints.
#ifndef SPC_BACKEND_EXPLAIN_JOURNAL_H
#define SPC_BACKEND_EXPLAIN_JOURNAL_H

#include "backend/evaluate/sample.h"

typedef enum { ENTRY_ASSIGNMENT, ENTRY_REVEAL, ENTRY_BRANCH, ENTRY_TEST } EntryKind;

// What one statement has shown to one set of watchers. The end of an atomic block counts as an
// assignment to the visible cells that it may have changed.
typedef struct {
    EntryKind kind;
    Span span;
    const Call *call;
    Watchers watchers;   // no one, inside atomic brackets
    size_t performer;    // see performer_of
    State settings;      // of an assignment
    StringVector values; // of a reveal; or the arm that is taken
    bool is_random;
} JournalEntry;

typedef struct Journal {
    State start, end; // the first has no global that is overwritten unread
    VECTOR(JournalEntry) entries;
    size_t cut_at, left_out; // so many entries are missing before that one
    size_t tosses;           // of coins, once the program had begun
    uint64_t seed;
    bool has_start, has_end;
} Journal;

typedef struct {
    const Frame *frame; // the prior, and the globals to tell of
    const Program *program;
    const Observer *viewer; // to whose view the journal keeps; or NULL
    uint64_t seed;
    Fill fill;
    Script script;
    size_t most_entries; // a longer run loses its middle
    // Called with the values of each observation and each cycle of an instance; may be NULL.
    void (*watch)(void *context, const Stmt *stmt, const Rat *values);
    void *context;
} JournalOrder;

// Fills in a zeroed journal, in `arena`. It has no start if no state was found to meet the
// assumption. A fault or an endless loop halts, and the journal then goes as far as that.
void journal_write(Arena *arena, Halt *halt, const JournalOrder *order, Journal *journal);

#endif
