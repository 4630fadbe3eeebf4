// Interval analysis, to show that a statement cannot fault. Only then may a pass drop or move it.
#ifndef SPC_SEM_IR_INTERVAL_H
#define SPC_SEM_IR_INTERVAL_H

#include "sem/ir/ir.h"

// Looks at the statement's own expressions, not its arms. False means "not shown", not "faults".
bool stmt_is_safe(const Stmt *stmt);

// The same for every statement in a block and its arms. A loop is never safe: it may not end.
bool block_is_safe(Block block);

// An end is infinite only where there is noise. It is then 1/0 or -1/0, which may be compared and
// negated, and nothing else.
typedef struct {
    Rat low, high;
    bool integer;
} Interval;

#define RAT_INFINITY ((Rat){INT_ONE, INT_ZERO})
#define ALL_INTEGERS ((Interval){{int_of(-1), INT_ZERO}, RAT_INFINITY, true})

static inline bool end_is_infinite(Rat end) {
    return int_is_zero(end.den);
}

static inline bool interval_is_bounded(Interval interval) {
    return !end_is_infinite(interval.low) && !end_is_infinite(interval.high);
}

static inline Interval interval_point(Rat value) {
    return (Interval){value, value, rat_is_integer(value)};
}

static inline Interval interval_hull(Interval a, Interval b) {
    return (Interval){rat_min(a.low, b.low), rat_max(a.high, b.high), a.integer && b.integer};
}

// Bounds on the values of the variables of the LETs around an expression.
typedef struct Known {
    const void *variable;
    Interval interval;
    const struct Known *outer;
} Known;

// Returns false unless evaluating it is sure not to fault. Large bounds go into `arena`.
bool expr_bounds(Arena *arena, const Known *known, const Expr *expr, Interval *result);

Interval domain_interval(const Domain *domain);
// Whether every value in the interval is in the domain.
bool interval_fits(Arena *arena, Interval interval, const Domain *domain);
// As expr_bounds, for one operator on operands within these bounds.
bool interval_operate(Arena *arena, ExprKind kind, Interval a, Interval b, Interval *result);
bool interval_operate_ternary(Arena *arena, ExprKind kind, const Interval operands[3],
                              Interval *result);
// unbounded.c: interval_operate for arithmetic in which some end is infinite.
bool interval_operate_unbounded(Arena *arena, ExprKind kind, Interval a, Interval b,
                                Interval *result);

#endif
