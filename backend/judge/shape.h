// The shape of a call is its two arms, with each cell reduced to its type and whether the observer
// sees it. Private to judge/.
#ifndef SPC_BACKEND_JUDGE_SHAPE_H
#define SPC_BACKEND_JUDGE_SHAPE_H

#include "sem/ir/module.h"
#include "sem/ir/signature.h"

// Start one as `{observer, {arena, scratch}}`.
typedef struct {
    const Observer *observer;
    CallSorter sorter;
    SizeVector by_class; // the shape of each class of call, from 1; 0 if it is not known yet
    StringSet shapes;
} Shaper;

// Shapes are numbered from 0.
size_t shape_of(Shaper *shaper, const Stmt *call);
// The claim that the body of a call equals its contract, for all values of its actuals.
Directive shape_claim(Arena *arena, const Stmt *call);
// Whether the programs differ only in the names of locals, and in checks that cannot fail.
bool programs_are_alike(const Observer *observer, const Program *a, const Program *b);

#endif
