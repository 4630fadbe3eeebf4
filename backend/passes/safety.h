// Interval analysis, to show that a statement cannot fault. Only then may a pass drop or move it.
#ifndef SPC_BACKEND_PASSES_SAFETY_H
#define SPC_BACKEND_PASSES_SAFETY_H

#include "sem/ir.h"

// Looks at the statement's own expressions, not its arms. False means "not shown", not "faults".
bool stmt_is_safe(const Stmt *stmt);

#endif
