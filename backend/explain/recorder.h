// Turns what a run does into the entries of its journal. Private to journal.c.
#ifndef SPC_BACKEND_EXPLAIN_RECORDER_H
#define SPC_BACKEND_EXPLAIN_RECORDER_H

#include "backend/explain/journal.h"

enum { OPEN_ENTRIES = 16 };

typedef struct {
    Arena *arena, *scratch; // for the journal, and for the run
    const Module *module;
    const JournalOrder *order;
    Journal *journal;
    size_t count;   // of the entries so far, kept or not
    bool is_unseen; // inside atomic brackets
    // The entries of the step at hand, which more of its cells may join.
    const Stmt *step;
    size_t open_count;
    struct {
        Watchers watchers;
        size_t position; // SIZE_MAX if it is not kept
    } open[OPEN_ENTRIES];
} Recorder;

// Call it for each statement that runs. The births of one declaration make one step.
void record_step(Recorder *recorder, const Stmt *stmt);
// `source` is the statement that worked the value out.
void record_setting(Recorder *recorder, const Stmt *source, Setting setting, bool is_random);
// Of a reveal, a branch or a loop.
void record_shown(Recorder *recorder, const Stmt *stmt, const Rat *values, bool is_random);

#endif
