// The arguments of calls. A def is then expanded in place, and a proc goes on to routines.c.
//
// A plain parameter must keep the value that its argument had at the call. In a def nothing can
// change, so a LET is enough. In a proc the parameter is an ALIAS of the argument; if the body
// turns out to assign a cell that the argument reads, the alias is pointed at a snapshot of it. An
// array is a reference however it is written, so of an array only what picks it is kept that way.
#include "sem/ir/context.h"
#include "sem/lower/lower.h"

typedef struct Arguments {
    Lowering *lowering;
    const struct Arguments *outer; // of a def, the call of a def that it stands in
    Span span;                     // of the call
    bool in_proc, has_chip;
    Binding *bindings, few[8];
    ExprVector handles;   // a BOUND or an ALIAS for each argument that needed one
    ExprVector arguments; // and that argument
    ExprVector checks;    // what picks the arrays, which must not fault even if no element is read
} Arguments;

static const Expr *bound_like(Arena *arena, const Expr *value) {
    Expr *bound = expr_at(arena, expr_bound(arena, value->span, value->sort), value->span);
    bound->lexicon = value->lexicon;
    return bound;
}

static const Expr *pin(Arguments *arguments, const Expr *expr);

static const Expr *pin_picker(Arguments *arguments, const ExprContext *context,
                              const Expr *picker) {
    if (picker->kind == EXPR_CONSTANT || picker->kind == EXPR_ALIAS) return picker;
    return pin(arguments, expr_in_context(arguments->lowering->arena, context, picker));
}

// The same element or elements, with each index and guard that picks them fixed at the call.
static const Expr *pin_reference(Arguments *arguments, const ExprContext *context,
                                 const Expr *expr) {
    Lowering *lowering = arguments->lowering;
    Arena *arena = lowering->arena;
    const Expr *const *operands = expr->operands;
    ExprVector parts = {0};
    lower_charge(lowering, expr->span, 1);
    if (expr->kind == EXPR_LET)
        return pin_reference(arguments, &(ExprContext){expr, NULL, context}, operands[2]);
    if (expr->kind == EXPR_BOUND) {
        const ExprContext *binding = context_binding(context, expr);
        return pin_reference(arguments, binding->outer, binding->let->operands[1]);
    }
    if (expr->kind == EXPR_INDEX) {
        PUSH(arena, parts, pin_reference(arguments, context, operands[0]));
        PUSH(arena, parts, pin_picker(arguments, context, operands[1]));
    } else if (expr->kind == EXPR_CONDITIONAL) {
        PUSH(arena, parts, pin_picker(arguments, context, operands[0]));
        for (size_t arm = 1; arm <= 2; arm++) {
            const ExprContext taken = context_of_arm(arena, context, operands[0], arm == 1);
            PUSH(arena, parts, pin_reference(arguments, &taken, operands[arm]));
        }
    } else if (expr->literal) {
        for (size_t i = 0; i < expr->count; i++)
            PUSH(arena, parts, pin_reference(arguments, context, operands[i]));
        return build_listing(lowering, expr->span, parts, true);
    }
    return parts.count ? lower_build(lowering, expr->kind, expr->span, parts.items, parts.count)
                       : expr;
}

// Returns what stands for the argument in the body.
static const Expr *pin(Arguments *arguments, const Expr *expr) {
    Lowering *lowering = arguments->lowering;
    if (expr->rank && expr->kind == EXPR_INDEX)
        return lower_build(
            lowering, EXPR_INDEX, expr->span,
            OPERANDS(pin(arguments, expr->operands[0]), pin(arguments, expr->operands[1])));
    if (expr->literal && expr->refers && expr->rank == 1 && arguments->in_proc) {
        list_elements(lowering, expr, &arguments->checks);
        return pin_reference(arguments, NULL, expr);
    }
    if (expr->literal) {
        ExprVector items = {0};
        lower_charge(lowering, expr->span, expr->count);
        for (size_t i = 0; i < expr->count; i++)
            PUSH(lowering->arena, items, pin(arguments, expr->operands[i]));
        return build_listing(lowering, expr->span, items, expr->refers);
    }
    const bool is_fixed = expr->kind == EXPR_CONSTANT || expr->kind == EXPR_TABLE ||
                          expr->kind == EXPR_ALIAS || expr->entropic;
    if (is_fixed || (!arguments->in_proc && !expr->count)) return expr;
    const Expr *handle = arguments->in_proc
                             ? lower_build(lowering, EXPR_ALIAS, expr->span, OPERANDS(expr))
                             : bound_like(lowering->arena, expr);
    PUSH(lowering->arena, arguments->handles, handle);
    PUSH(lowering->arena, arguments->arguments, expr);
    return handle;
}

// An unknown parameter may be an instance of a netlist, which either kind of parameter takes.
static bool may_name_chip(Lowering *lowering, const Node *node) {
    while (node->kind == NODE_INDEX) node = child(node, 0);
    const Binding *binding =
        node->kind == NODE_NAME ? scope_find(&lowering->scope, node->text) : NULL;
    return binding && binding->is_read_only;
}

static const Expr *lower_var_argument(Lowering *lowering, const Node *node) {
    if (lowering->has_unknown_parameters && may_name_chip(lowering, node)) return NULL;
    const Expr *expr = lower_reference(lowering, node);
    while (expr && expr->literal)
        expr = expr->operands[0]; // a slice of a row that a variable picks
    if (!expr || expr->kind != EXPR_INDEX) return expr;
    const Expr *partial = expr;
    while (partial->operands[0]->kind == EXPR_INDEX) partial = partial->operands[0];
    const Expr *index = partial->operands[1];
    return require_constant(lowering, index->kind == EXPR_CONSTANT ? partial : index,
                            "the index of a 'var' argument");
}

static const Expr *lower_plain_argument(Arguments *arguments, const Node *node) {
    const Expr *expr = lower_operand(arguments->lowering, node);
    if (expr && (!expr->rank || expr->sort == SORT_AGENT))
        expr = require_value(arguments->lowering, expr);
    if (expr && expr->rank && expr->kind == EXPR_INDEX)
        PUSH(arguments->lowering->arena, arguments->checks, row_check(arguments->lowering, expr));
    return expr ? pin(arguments, expr) : NULL;
}

static Binding *find_proc(Lowering *lowering, const Node *name) {
    Binding *binding = name->kind == NODE_NAME ? scope_find(&lowering->scope, name->text) : NULL;
    if (!binding && name->kind == NODE_NAME)
        report_unknown_name(lowering, name, "a proc");
    else if (binding && binding->kind == BINDING_PROC)
        return binding->passed ? binding->passed : binding;
    else if (!binding || binding->kind != BINDING_UNKNOWN)
        lower_error(lowering, name->span, "'%s' is not %s", lower_excerpt(lowering, name->span),
                    binding ? "a proc" : "the name of a proc");
    return NULL;
}

static Binding lower_argument(Arguments *arguments, const Node *parameter, const Node *node) {
    Lowering *lowering = arguments->lowering;
    const Node *name = child(parameter, 0);
    const bool may_be_hardware = arguments->in_proc && (parameter->kind == NODE_PLAIN_PARAMETER ||
                                                        parameter->kind == NODE_VAR_PARAMETER);
    if (may_be_hardware && names_chip(lowering, node))
        return (Binding){BINDING_CHIP, name, .chip = lower_chip(lowering, node)};
    if (may_be_hardware && names_design(lowering, node))
        return (Binding){BINDING_DESIGN, name, .design = lower_design(lowering, node)};
    switch (parameter->kind) {
    case NODE_TYPE_PARAMETER:
        return (Binding){BINDING_TYPE, name, .domain = lower_type(lowering, node)};
    case NODE_AGENT_PARAMETER:
        return (Binding){BINDING_VALUE, name, .expr = lower_agent(lowering, node)};
    case NODE_PROC_PARAMETER:
        return (Binding){BINDING_PROC, name, .passed = find_proc(lowering, node)};
    case NODE_VAR_PARAMETER:
        return (Binding){BINDING_VARIABLE, name, .expr = lower_var_argument(lowering, node)};
    default: return (Binding){BINDING_VALUE, name, .expr = lower_plain_argument(arguments, node)};
    }
}

static bool lower_arguments(Arguments *arguments, const Node *call, const Binding *callee) {
    Lowering *lowering = arguments->lowering;
    const Node *parameters = child(callee->routine, 1);
    const size_t count = child_count(parameters);
    if (argument_count(call) != count) {
        Diagnostic *error =
            lower_error(lowering, call->span, "'%s' takes %zu argument%s, not %zu",
                        callee->name->text, count, plural(count), argument_count(call));
        diagnostic_note(lowering->diagnostics, error, callee->name->span, "it is declared here");
        return false;
    }
    bool fine = true;
    arguments->bindings = count <= COUNT_OF(arguments->few)
                              ? arguments->few
                              : NEW_ARRAY(lowering->arena, Binding, count);
    for (size_t i = 0; i < count; i++) {
        arguments->bindings[i] =
            lower_argument(arguments, child(parameters, i), child(child(call, 1), i));
        const Binding *made = &arguments->bindings[i];
        fine &= made->expr || made->domain || made->passed || made->design || made->chip;
        arguments->has_chip |= made->chip != NULL;
    }
    return fine;
}

static Sight enter_call(const Arguments *arguments, const Node *call, Binding *callee) {
    Lowering *lowering = arguments->lowering;
    Call *link = NEW(lowering->arena, Call);
    *link = (Call){callee->name->text, call->span, lowering->call, NULL};
    lowering->call = link;
    callee->called = true;
    const Sight outer = scope_enter_routine(&lowering->scope, callee);
    for (size_t i = 0; i < argument_count(call); i++)
        scope_declare(&lowering->scope, arguments->bindings[i]);
    return outer;
}

static void leave_call(Lowering *lowering, Sight outer) {
    scope_leave(&lowering->scope, outer);
    lowering->call = lowering->call->caller;
}

static const Expr *bind_arguments(Lowering *lowering, const Expr *body, const void *context) {
    const Arguments *arguments = context;
    for (size_t i = arguments->handles.count; i-- > 0;)
        body =
            lower_build(lowering, EXPR_LET, arguments->span,
                        OPERANDS(arguments->handles.items[i], arguments->arguments.items[i], body));
    for (size_t i = 0; i < arguments->checks.count; i++)
        body = lower_build(lowering, EXPR_LET, arguments->span,
                           OPERANDS(expr_bound(lowering->arena, arguments->span, SORT_NUMBER),
                                    arguments->checks.items[i], body));
    return body;
}

const Expr *with_def_arguments(const Lowering *lowering, Arena *arena, const Expr *part) {
    for (const Arguments *call = lowering->def_call; call; call = call->outer)
        for (size_t i = call->handles.count; i-- > 0;)
            part = expr_new(arena, EXPR_LET, part->span,
                            OPERANDS(call->handles.items[i], call->arguments.items[i], part));
    return part;
}

const Expr *lower_def_call(Lowering *lowering, const Node *call, Binding *def) {
    Arguments arguments = {lowering, lowering->def_call, .span = call->span};
    if (!lower_arguments(&arguments, call, def)) return NULL;
    const Sight outer = enter_call(&arguments, call, def);
    lowering->def_call = &arguments;
    const Expr *body = lower_operand(lowering, child(def->routine, 2));
    lowering->def_call = arguments.outer;
    if (body && body->sort == SORT_AGENT) body = require_constant(lowering, body, "an agent");
    leave_call(lowering, outer);
    if (!body) return NULL;
    if ((arguments.handles.count || arguments.checks.count) && body->sort != SORT_AGENT)
        body = map_elements(lowering, body, bind_arguments, &arguments);
    return body && (!body->count || body->rank) ? expr_at(lowering->arena, body, call->span) : body;
}

typedef struct {
    Lowering *lowering;
    size_t called_at, taken_at; // clock readings
    ExprVector copies, originals;
} Snapshots;

static const Expr *snapshot_of(Snapshots *snapshots, const Expr *original) {
    Lowering *lowering = snapshots->lowering;
    const Cell *cell = original->cell;
    if (history_of(lowering, cell)->assigned_at <= snapshots->called_at) return original;
    if (history_of(lowering, cell)->marked_at != snapshots->taken_at) {
        const Cell *copy = new_local(lowering, *cell);
        CellHistory *history = history_of(lowering, cell);
        history->marked_at = snapshots->taken_at;
        history->snapshot = expr_cell(lowering->arena, original->span, copy);
        PUSH(lowering->arena, snapshots->copies, history->snapshot);
        PUSH(lowering->arena, snapshots->originals, original);
    }
    return history_of(lowering, cell)->snapshot;
}

// An alias inside belongs to an outer call, which takes its own snapshots.
static const Expr *with_snapshots(Snapshots *snapshots, const Expr *expr) {
    if (!expr->stateful || expr->kind == EXPR_ALIAS) return expr;
    if (expr->kind == EXPR_CELL) return snapshot_of(snapshots, expr);
    Arena *arena = snapshots->lowering->arena;
    Expr *changed = NULL;
    lower_charge(snapshots->lowering, expr->span, expr->count / 64);
    for (size_t i = 0; i < expr->count; i++) {
        const Expr *operand = with_snapshots(snapshots, expr->operands[i]);
        if (operand == expr->operands[i]) continue;
        if (!changed) {
            changed = expr_at(arena, expr, expr->span);
            changed->operands = arena_copy(arena, expr->operands, expr->count, sizeof(Expr *));
        }
        changed->operands[i] = operand;
    }
    return changed ? changed : expr;
}

// Every use of an alias shares its array of operands, so one write redirects them all.
static void take_snapshots(const Arguments *arguments, size_t called_at, Stmt *draw) {
    Lowering *lowering = arguments->lowering;
    Snapshots snapshots = {lowering, called_at, .taken_at = ++lowering->clock};
    for (size_t i = 0; i < arguments->handles.count; i++)
        arguments->handles.items[i]->operands[0] =
            with_snapshots(&snapshots, arguments->arguments.items[i]);
    draw->births = draw->is_bookkeeping = true;
    draw->count = snapshots.copies.count;
    draw->targets = snapshots.copies.items;
    draw->values = snapshots.originals.items;
}

// An instance keeps its state from one cycle to the next in cells that such a body makes. So it can
// be no routine, and nothing may stand in for it.
static void lower_in_place(Lowering *lowering, const Binding *proc) {
    if (child_count(proc->routine) > 3)
        lower_error(lowering, child(proc->routine, 3)->span,
                    "a proc that is given an instance can have no contract; declare the instance "
                    "inside it");
    lower_statement(lowering, child(proc->routine, 2));
}

void lower_proc_call(Lowering *lowering, const Node *call) {
    Binding *proc = find_proc(lowering, callee_name(call));
    Arguments arguments = {.lowering = lowering, .in_proc = true};
    if (!proc || !lower_arguments(&arguments, call, proc)) return;
    if (arguments.checks.count)
        emit(lowering, stmt_new(lowering->arena, STMT_EVALUATE, call->span, NULL,
                                arguments.checks.items, arguments.checks.count))
            ->is_bookkeeping = true;
    Stmt *draw = NULL;
    if (arguments.handles.count) {
        // A proc that is one atomic block has its arguments inside the brackets too.
        emit(lowering, stmt_new(lowering->arena, STMT_EVALUATE, call->span, NULL,
                                arguments.arguments.items, arguments.arguments.count))
            ->is_bookkeeping = child(proc->routine, 2)->kind == NODE_ATOMIC;
        draw = emit(lowering, stmt_new(lowering->arena, STMT_DRAW, call->span, NULL, NULL, 0));
    }
    const size_t called_at = lowering->clock;
    const Sight outer = enter_call(&arguments, call, proc);
    if (arguments.has_chip)
        lower_in_place(lowering, proc);
    else
        lower_routine_call(lowering, proc, arguments.bindings);
    leave_call(lowering, outer);
    if (draw) take_snapshots(&arguments, called_at, draw);
}
