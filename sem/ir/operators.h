// What each strict operator computes. The folder and the engines call these, so they agree.
#ifndef SPC_SEM_IR_OPERATORS_H
#define SPC_SEM_IR_OPERATORS_H

#include "sem/ir/fault.h"

// Applies an operator of FORM_BINARY, or one of FORM_UNARY, which ignores `b`.
// After a fault `*result` is the value at fault.
FaultKind operate(Arena *arena, ExprKind kind, Rat a, Rat b, Rat *result);

// The same for FORM_TERNARY.
FaultKind operate_ternary(Arena *arena, ExprKind kind, const Rat operands[3], Rat *result);
// Whether `laplace` and `gaussian` take it.
bool is_noise_ratio(Rat value);
// Whether a comparison holds, given the sign of left minus right.
bool comparison_holds(ExprKind kind, int sign);

// Evaluates a strict operator whose operands are all constants. Returns false if the expression is
// anything else, or if it faults; `fault` tells which.
bool operate_on_constants(Arena *arena, const Expr *expr, Rat *result, Fault *fault);

// The first fault that keeps an expression from folding to a constant, if there is one.
Fault constant_fault(Arena *arena, const Expr *expr);

#endif
