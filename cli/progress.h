/*
 * What standard error shows of long work: one line that is redrawn on a terminal, or a line every
 * half minute in a log. A thread of its own draws it, so it goes on whatever the others are doing.
 */
#ifndef SPC_CLI_PROGRESS_H
#define SPC_CLI_PROGRESS_H

#include "base/budget.h"

typedef struct Watcher Watcher;

// It lives in `arena`, and must be stopped.
Watcher *watcher_start(Arena *arena);
void watcher_stop(Watcher *watcher);
// Both arguments must last until the next call. NULL for both erases the line, and keeps it away.
void watcher_show(Watcher *watcher, const char *activity, const Progress *progress, double started);
// 0 if the descriptor is no terminal.
size_t terminal_columns(int descriptor);

#endif
