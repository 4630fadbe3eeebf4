// The state of lowering, and what its parts offer each other. Private to sem/lower/.
//
// A function that returns NULL or false has reported why, or was handed the result of an earlier
// error. Callers pass that on without a second message.
#ifndef SPC_SEM_LOWER_H
#define SPC_SEM_LOWER_H

#include "sem/lower/analyse.h"
#include "sem/lower/scope.h"

typedef struct {
    size_t assigned_at; // the clock at the cell's last assignment
    size_t marked_at;   // for walks that must meet each cell once
    const Expr *snapshot;
} CellHistory;

// Lowered programs and conditions by their source text, so that each is built and run once.
typedef struct {
    StringSet texts;
    VECTOR(void *) results;
} Memo;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Module *module;
    Scope scope;
    NodeVector later; // the file's items after the current one
    const Call *call;
    size_t steps, depth;
    Memo memo;
    ObserverVector default_observers;

    Directive *directive; // being lowered
    bool in_formula;      // measures are allowed

    Program *program; // being lowered
    Block *block;     // where statements go
    CellSpace space;
    bool checks_locality;
    size_t clock;
    VECTOR(CellHistory) histories; // by cell id
} Lowering;

// report.c
Diagnostic *lower_error(Lowering *lowering, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
_Noreturn void lower_give_up(Lowering *lowering, Span span, const char *message);
// Counts work against the limit on unrolling.
void lower_charge(Lowering *lowering, Span span, size_t steps);
// Brackets each recursive step, to bound the depth of nesting through calls.
void lower_descend(Lowering *lowering, Span span);
void lower_ascend(Lowering *lowering);
const char *lower_excerpt(Lowering *lowering, Span span);
void report_unknown_name(Lowering *lowering, const Node *name, const char *what);

// resolve.c: checks every name in an item, even in code that is never lowered.
bool resolve_item(Lowering *lowering, const Node *item);

// lower_expr.c
// Anything that a name can stand for: a value, a distribution, an array or an agent.
const Expr *lower_operand(Lowering *lowering, const Node *node);
const Expr *lower_distribution(Lowering *lowering, const Node *node);
const Expr *lower_value(Lowering *lowering, const Node *node);
const Expr *lower_number(Lowering *lowering, const Node *node);
// A number that is checked at run time to be 0 or 1.
const Expr *lower_condition(Lowering *lowering, const Node *node);
const Expr *require_value(Lowering *lowering, const Expr *expr);
// A constant or a table of them; `what` names it in the message.
const Expr *require_constant(Lowering *lowering, const Expr *expr, const char *what);
bool lower_integer(Lowering *lowering, const Node *node, const char *what, Int *result);
// Whether all are symbols or none is.
bool require_alike(Lowering *lowering, const Expr *first, const Expr *other);
// expr_new with the checks on size and on entropies. Any operand may be NULL.
const Expr *lower_build(Lowering *lowering, ExprKind kind, Span span, const Expr *const *operands,
                        size_t count);

// lower_random.c
const Expr *lower_set(Lowering *lowering, const Node *node);
const Expr *lower_choice(Lowering *lowering, const Node *node);
const Expr *lower_comprehension(Lowering *lowering, const Node *node);
const Expr *build_biased(Lowering *lowering, Span span, const Expr *probability, const Expr *left,
                         const Expr *right);

// lower_builtin.c
bool is_builtin(const char *name);
bool is_fold(const Node *call);
const Expr *lower_builtin(Lowering *lowering, const Node *call);

// lower_call.c
const Expr *lower_def_call(Lowering *lowering, const Node *call, Binding *def);
void lower_proc_call(Lowering *lowering, const Node *call);

// lower_type.c
const Domain *lower_type(Lowering *lowering, const Node *node);
// Calls `visit` with the binder's name bound to each of its values in turn, until it returns false.
bool lower_each(Lowering *lowering, const Node *binder, bool (*visit)(Lowering *, void *),
                void *context);

// lower_declaration.c
void declare(Lowering *lowering, Binding binding);
void declare_value(Lowering *lowering, const Node *name, const Expr *expr);
// Declares the item's names as already reported.
void declare_broken(Lowering *lowering, const Node *item);
// Constants, types, agents and variables. `value` replaces a constant's own, unless NULL.
void lower_declaration(Lowering *lowering, const Node *node, const Node *value);
const Cell *new_local(Lowering *lowering, const char *name, const Domain *domain,
                      Watchers watchers);
CellHistory *history_of(Lowering *lowering, const Cell *cell);

// lower_stmt.c
void lower_statement(Lowering *lowering, const Node *node);
// `space` is where its locals go.
Program *lower_program(Lowering *lowering, const Node *node, CellSpace space);
Stmt *emit(Lowering *lowering, Stmt *stmt);
void emit_birth(Lowering *lowering, Span span, const Expr *target, const Expr *value);

// lower_assign.c
const Expr *lower_reference(Lowering *lowering, const Node *node);
bool require_fit(Lowering *lowering, const Expr *target, const Expr *value);
void lower_assignment(Lowering *lowering, const Node *node);
void lower_shares(Lowering *lowering, const Node *node);

// locality.c: does nothing unless the program is under `assert local`.
void check_locality(Lowering *lowering, const Stmt *stmt, const char *what);

// lower_observers.c
// A constant agent, or an array of them.
const Expr *lower_agent(Lowering *lowering, const Node *node);
// Adds the agent that `node` names, or every one in an array of them.
bool lower_agents(Lowering *lowering, const Node *node, SizeVector *agents);
void sort_agents(SizeVector *agents);
// `clause` may be NULL, for the default.
ObserverVector lower_observers(Lowering *lowering, const Node *clause);

// lower_measure.c
bool is_measure_name(const char *name);
const Expr *lower_measure(Lowering *lowering, const Node *node);
const Measure *lower_order(Lowering *lowering, const Node *node);

// lower_directive.c
const Program *lower_subject(Lowering *lowering, const Node *node, CellSpace space);
void lower_directive(Lowering *lowering, const Node *node);

#endif
