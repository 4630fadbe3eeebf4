// What surrounds a part of an expression, so that the part can be evaluated on its own.
#ifndef SPC_SEM_IR_CONTEXT_H
#define SPC_SEM_IR_CONTEXT_H

#include "sem/ir/ir.h"

// A LET around the part, or a guard on it. A chain of these lives on its walker's stack.
typedef struct ExprContext {
    const Expr *let, *guard;
    const struct ExprContext *outer;
} ExprContext;

// The part under all its LETs. It is 0, and is not evaluated, where one of its guards is false.
const Expr *expr_in_context(Arena *arena, const ExprContext *context, const Expr *part);
// The context of the `then` arm of a CONDITIONAL, or of the other.
ExprContext context_of_arm(Arena *arena, const ExprContext *outer, const Expr *guard, bool then);
// The link whose LET binds this variable; or NULL.
const ExprContext *context_binding(const ExprContext *context, const Expr *bound);
bool context_is_guarded(const ExprContext *context);
// Whether a division or a fraction can reach its value through arithmetic. Only the text and the
// types count, so the answer does not depend on what an analysis can prove.
bool expr_may_be_fraction(const ExprContext *context, const Expr *part);

#endif
