// Interval analysis, to show that a statement cannot fault. Only then may a pass drop or move it.
#ifndef SPC_BACKEND_PASSES_SAFETY_H
#define SPC_BACKEND_PASSES_SAFETY_H

#include "sem/ir/ir.h"

// Looks at the statement's own expressions, not its arms. False means "not shown", not "faults".
bool stmt_is_safe(const Stmt *stmt);

// The same for every statement in a block and its arms. A loop is never safe: it may not end.
bool block_is_safe(Block block);

#endif
