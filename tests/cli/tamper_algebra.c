// One more bug for the command of tamper.c: algebra takes `bitor` for `xor`.
#include "backend/algebraic/rules/rules.h"

// The linker's --wrap fixes these names.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
Poly __real_operate_bitwise(const Rules *rules, ExprKind op, const Poly operands[2]);
Poly __wrap_operate_bitwise(const Rules *rules, ExprKind op, const Poly operands[2]);

Poly __wrap_operate_bitwise(const Rules *rules, ExprKind op, const Poly operands[2]) {
    return __real_operate_bitwise(rules, op == EXPR_BITOR ? EXPR_XOR : op, operands);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
