// Who could carry out a statement: the rule of `assert local`, which also says what a cheat picks.
//
// She must see all that it reads, and what it tosses; then she sends the results. A write at a
// variable index is more than a message: those who see the array get one element changed without
// learning which. So they must all see the index, unless she sees the array and can send all of it.
#ifndef SPC_SEM_IR_PERFORMER_H
#define SPC_SEM_IR_PERFORMER_H

#include "sem/ir/cells.h"

// A cell may be in a list more than once.
typedef struct {
    CellVector reads;
    CellVector tossed; // the targets, if the assignment is random
    bool is_random;
    const Cell *unaddressed; // an element whose watchers cannot see the index that picks it
    CellVector sight;        // all that a performer must see
} Needs;

// Of the statement's own expressions.
Needs needs_of(Arena *arena, const Stmt *stmt);

// Whether one agent sees all the cells. If they are public, anyone does.
bool someone_sees_all(CellVector cells);
// Whether every agent who sees `cell` sees all the others.
bool watchers_see_all(const Cell *cell, CellVector cells);

// Who performs a step outside `trusted` and atomic brackets, when some agents cheat.
typedef struct {
    bool is_hers;
    bool is_in_doubt, is_random; // the first if both of these agents could, and it matters which
    size_t cheat, honest;
    const Cell *unseen; // by the cheat who is said to perform it; or NULL
} Casting;

Casting cast_step(Arena *scratch, const Stmt *step, const Observer *cheat);

#endif
