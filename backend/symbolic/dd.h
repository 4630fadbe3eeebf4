// Multi-terminal decision diagrams with exact rational leaves.
//
// A diagram is a function from assignments of Boolean variables to rationals, and equal functions
// are the same Dd. Those with leaves 0 and 1 serve as conditions. Nodes are reclaimed only by
// dd_collect, so a Dd stays valid until then. Recursion is as deep as there are variables, which
// DD_MOST_VARIABLES keeps far inside the stack. All memory belongs to the current region.
#ifndef SPC_BACKEND_SYMBOLIC_DD_H
#define SPC_BACKEND_SYMBOLIC_DD_H

#include "sem/ir/ir.h"

typedef uint32_t Dd;
typedef uint32_t Variable;
typedef VECTOR(Dd) DdVector;
typedef VECTOR(Variable) Variables;
typedef struct Diagrams Diagrams;

enum { DD_ZERO, DD_ONE, DD_MOST_VARIABLES = 100000 };
enum { USUAL_PATIENCE = 1 << 10 }; // see dd_try_sum

typedef enum {
    DD_ADD,
    DD_MULTIPLY,
    DD_MAX,
    DD_TALLY, // a sum that stops at 2, so that counting wide words needs no leaf for each count
    DD_OR,    // these two are for conditions only
    DD_XOR,
    DD_RATIO, // 0 where the divisor is
    // Add an ExprKind to these: the language's operator, 0 where it faults; and the FaultKind.
    DD_OPERATOR,
    DD_FAULT = DD_OPERATOR + EXPR_KINDS,
} DdOperation;

Diagrams *dd_new(void);

// Ranks must differ and be positive; a higher one is nearer the root.
Variable dd_add_variable(Diagrams *dd, uint64_t rank);
size_t dd_variable_count(const Diagrams *dd);
uint64_t dd_rank(const Diagrams *dd, Dd f); // of the root's variable; 0 for a leaf

Variable dd_root(const Diagrams *dd, Dd f); // which must be no leaf
Dd dd_leaf(Diagrams *dd, Rat value);
Dd dd_variable(Diagrams *dd, Variable variable);
bool dd_is_leaf(const Diagrams *dd, Dd f);
bool dd_is_literal(const Diagrams *dd, Dd f); // a leaf, or one node above leaves
Rat dd_value(const Diagrams *dd, Dd leaf);    // valid until dd_collect

Dd dd_apply(Diagrams *dd, unsigned operation, Dd f, Dd g);
Dd dd_if(Diagrams *dd, Dd condition, Dd then, Dd otherwise);
// Combines over both values of each variable by DD_ADD, DD_MAX or DD_TALLY.
Dd dd_abstract(Diagrams *dd, DdOperation operation, Dd f, Variables variables);
// The sum, unless it takes over `patience` additions and grows far beyond f. That is what counting
// does: the chance that x + r wraps has a leaf for each x. It begins a walk of its own.
bool dd_try_sum(Diagrams *dd, Dd *f, Variables variables, uint64_t patience);
// The sum, taken a variable at a time from the root, so that terms which cancel do so early.
Dd dd_sum_from_root(Diagrams *dd, Dd f, Variables variables);
// `map` may use the scratch arena that it is given.
Dd dd_map(Diagrams *dd, Dd f, Rat (*map)(Arena *, const void *, Rat), const void *context);

static inline Dd dd_and(Diagrams *dd, Dd f, Dd g) {
    return dd_apply(dd, DD_MULTIPLY, f, g);
}

static inline Dd dd_not(Diagrams *dd, Dd f) {
    return dd_apply(dd, DD_XOR, f, DD_ONE);
}

static inline Dd dd_nonzero(Diagrams *dd, Dd f) {
    return dd_apply(dd, DD_OPERATOR + EXPR_UNEQUAL, f, DD_ZERO);
}

// By how much f is above g, or 0.
static inline Dd dd_excess(Diagrams *dd, Dd f, Dd g) {
    return dd_apply(dd, DD_OPERATOR + EXPR_SUBTRACT, dd_apply(dd, DD_MAX, f, g), g);
}

// An assignment has a bool for each variable.
Rat dd_evaluate(const Diagrams *dd, Dd f, const bool *assignment);
// An assignment where f, which is not DD_ZERO, is not 0; false wherever that is possible.
bool *dd_pick(Arena *arena, const Diagrams *dd, Dd f);
// Sets some of the variables that are not set yet, so that f has that value; false if none will do.
// It tries every way, so f should depend on few of them.
bool dd_complete(const Diagrams *dd, Dd f, Rat value, bool *assignment, bool *is_set);
// A copy of the list, with the variable that is nearest the root last.
Variables dd_in_order(Arena *arena, Diagrams *dd, Variables variables);
// The condition that these variables have the values of the assignment.
Dd dd_agrees(Diagrams *dd, Variables variables, const bool *assignment);

// A walk visits each node once, over any number of calls to dd_walk.
void dd_begin_walk(Diagrams *dd);
void dd_walk(Diagrams *dd, Dd f);
bool dd_walk_met(const Diagrams *dd, Variable variable);
// These begin a walk of their own.
RatVector dd_leaves(Arena *arena, Diagrams *dd, Dd f); // in rising order
size_t dd_size(Diagrams *dd, Dd f);
bool dd_depends_only_on(Diagrams *dd, Dd f, const bool *allowed);

bool dd_wants_collection(const Diagrams *dd);
// Frees every node that the current walk has not visited.
void dd_collect(Diagrams *dd);
size_t dd_node_count(const Diagrams *dd);
// A Dd that was not kept may name another function once this has risen.
size_t dd_collections(const Diagrams *dd);

#endif
