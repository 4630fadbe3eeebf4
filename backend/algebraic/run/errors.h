// A cheat's picks, written as errors.
//
// She can work out what the protocol would have her pick, and adding that to her pick only renames
// her options. So the result is the same game, but all that she changes is a term of its own.
#ifndef SPC_BACKEND_ALGEBRAIC_RUN_ERRORS_H
#define SPC_BACKEND_ALGEBRAIC_RUN_ERRORS_H

#include "backend/algebraic/poly/algebra.h"

// Each pick of the program, as she plays it, becomes two statements that have it as their `source`:
// a pick of a new cell, and an assignment to the old one. The assignment's value is just the error,
// unless the type is 0 to n - 1. The algebra says only whether words are added, or joined by xor.
const Program *program_with_errors(Arena *arena, Algebra *algebra, const Observer *cheat,
                                   const Program *program);

// Of such an assignment: the cell that holds what she should have picked; or NULL.
const Cell *due_cell(const Stmt *assignment);

#endif
