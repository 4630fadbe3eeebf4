// What each strict operator computes. The folder and both engines call these, so they agree.
#ifndef SPC_SEM_IR_OPERATORS_H
#define SPC_SEM_IR_OPERATORS_H

#include "sem/ir/fault.h"

// Applies an operator from EXPR_NOT to EXPR_ABS, which ignore `b`, or EXPR_EQUAL to EXPR_BITOR.
// After a fault `*result` is the value at fault.
FaultKind operate(Arena *arena, ExprKind kind, Rat a, Rat b, Rat *result);

// The same for EXPR_GFMUL and EXPR_POWMOD.
FaultKind operate_ternary(Arena *arena, ExprKind kind, const Rat operands[3], Rat *result);
// Whether a comparison holds, given the sign of left minus right.
bool comparison_holds(ExprKind kind, int sign);

// Evaluates a strict operator whose operands are all constants. Returns false if the expression is
// anything else, or if it faults; `fault` tells which.
bool operate_on_constants(Arena *arena, const Expr *expr, Rat *result, Fault *fault);

// The first fault that keeps an expression from folding to a constant, if there is one.
Fault constant_fault(Arena *arena, const Expr *expr);

#endif
