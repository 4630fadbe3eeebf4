// Checks that every name is declared before its use. Lowering sees only code that runs, so without
// this pass a slip in an uncalled proc or a dead branch would go unnoticed.
#include <string.h>

#include "base/budget.h"
#include "sem/resolve/resolve.h"

typedef struct {
    const Names *names;
    const Node *routine; // the name of the def or proc being resolved
    bool in_program;     // the node at hand is a program or a statement, not an expression
    bool in_fragments;   // where one scope ends and the next begins is not known
} Resolver;

static void resolve_node(const Resolver *resolver, const Node *node);

static void resolve_as(const Resolver *resolver, const Node *node, bool is_program) {
    if (!node) return;
    Resolver inner = *resolver;
    inner.in_program = is_program;
    resolve_node(&inner, node);
}

static void resolve(const Resolver *resolver, const Node *node) {
    resolve_as(resolver, node, false);
}

// A choice is between programs if it is one itself.
static bool has_program_at(const Resolver *resolver, const Node *node, size_t position) {
    switch (node->kind) {
    case NODE_BLOCK:
    case NODE_CHAIN:
    case NODE_LOCAL:
    case NODE_GIVEN:
    case NODE_PROC: return true;
    case NODE_SHOW:
    case NODE_RUN:
    case NODE_MEASURE: return position == 1 || position == 3;
    case NODE_CHOICE: return resolver->in_program;
    case NODE_BIASED: return resolver->in_program && position > 0;
    default: return false;
    }
}

static void resolve_children(const Resolver *resolver, const Node *node, size_t first) {
    for (size_t i = first; i < child_count(node); i++)
        resolve_as(resolver, child(node, i), has_program_at(resolver, node, i));
}

static bool is_declared(const Resolver *resolver, const Node *name) {
    return scope_find(resolver->names->scope, name->text) != NULL;
}

static void declare_name(const Resolver *resolver, const Node *name, const Node *owner) {
    const Names *names = resolver->names;
    const bool is_routine = owner->kind == NODE_DEF || owner->kind == NODE_PROC;
    const Binding binding = {.name = name, .routine = is_routine ? owner : NULL};
    occurrences_declare(names->occurrences, names->scope, name, owner);
    if (resolver->in_fragments)
        scope_declare(names->scope, binding);
    else
        declare_once(names, binding);
}

static void note_use(const Resolver *resolver, const Node *name, const Binding *binding) {
    occurrences_use(resolver->names->occurrences, resolver->names->scope, name, binding);
}

static void resolve_name(const Resolver *resolver, const Node *name, const char *what) {
    const Binding *binding = scope_find(resolver->names->scope, name->text);
    note_use(resolver, name, binding);
    if (binding) return;
    if (resolver->routine && !strcmp(resolver->routine->text, name->text))
        diagnose(resolver->names->diagnostics, SEVERITY_ERROR, name->span,
                 "'%s' uses itself; recursion is not allowed", name->text);
    else
        diagnose_unknown_name(resolver->names, name, what);
}

static void resolve_type(const Resolver *resolver, const Node *node) {
    for (size_t i = 0; node->kind == NODE_SET && i < child_count(node); i++)
        if (child(node, i)->kind == NODE_NAME && !is_declared(resolver, child(node, i)))
            declare_name(resolver, child(node, i), node);
    resolve(resolver, node);
}

static bool takes_type_at(const Binding *callee, const Node *name, size_t position) {
    if (!callee || !callee->routine)
        return !strcmp(name->text, "uniform") || !strcmp(name->text, "permutation");
    const Node *parameters = child(callee->routine, 1);
    return position < child_count(parameters) &&
           child(parameters, position)->kind == NODE_TYPE_PARAMETER;
}

// No statement is a builtin. In an expression only a def can take its place, and not as a fold.
static bool overrides_builtin(const Resolver *resolver, const Node *call, const Binding *callee) {
    if (resolver->in_program) return true;
    return callee && callee->routine && callee->routine->kind == NODE_DEF &&
           (argument_count(call) != 1 || child(child(call, 1), 0)->kind != NODE_GENERATOR);
}

static void resolve_call(const Resolver *resolver, const Node *call) {
    const Node *name = child(call, 0), *arguments = child(call, 1);
    const Binding *callee = scope_find(resolver->names->scope, name->text);
    if (!resolver->names->is_builtin(name->text))
        resolve_name(resolver, name, "declared");
    else
        note_use(resolver, name, overrides_builtin(resolver, call, callee) ? callee : NULL);
    for (size_t i = 0; i < child_count(arguments); i++)
        (takes_type_at(callee, name, i) ? resolve_type : resolve)(resolver, child(arguments, i));
}

// The binder's name is in sight in every other child of `node`; `first` resolves the first.
static void resolve_under_binder(const Resolver *resolver, const Node *node, const Node *binder,
                                 void (*first)(const Resolver *, const Node *)) {
    (node->kind == NODE_COMPREHENSION ? resolve : resolve_type)(resolver, child(binder, 1));
    const Sight outer = scope_enter_block(resolver->names->scope);
    declare_name(resolver, child(binder, 0), binder);
    for (size_t i = 0; i < child_count(node); i++)
        if (child(node, i) != binder) (i ? resolve : first)(resolver, child(node, i));
    scope_leave(resolver->names->scope, outer);
}

static void resolve_agents(const Resolver *resolver, const Node *node) {
    if (node->kind == NODE_NAME &&
        (strcmp(node->text, "outsider") != 0 || is_declared(resolver, node)))
        resolve_name(resolver, node, "an agent");
    else if (is_call_of_builtin(resolver->names->scope, node, "cheating"))
        resolve_agents(resolver, child(node, 1));
    else if (is_observer_call(resolver->names->scope, node))
        resolve(resolver, child(node, 1));
    else if (node->kind == NODE_INDEX || node->kind == NODE_CALL || node->kind == NODE_PORT)
        resolve(resolver, node);
    else if (node->kind == NODE_GENERATOR)
        resolve_under_binder(resolver, node, child(node, 1), resolve_agents);
    else
        for (size_t i = 0; i < child_count(node); i++) resolve_agents(resolver, child(node, i));
}

static void resolve_declarator(const Resolver *resolver, const Node *declarator,
                               const Node *variables) {
    const Sight outer = scope_enter_block(resolver->names->scope);
    for (size_t i = 1; i < child_count(declarator); i++) {
        const Node *size = child(declarator, i);
        resolve(resolver, size->kind == NODE_BINDER ? child(size, 1) : size);
        if (size->kind == NODE_BINDER) declare_name(resolver, child(size, 0), size);
    }
    if (variables) resolve_agents(resolver, child(variables, 0));
    if (variables) resolve(resolver, child(variables, 3));
    if (variables && declared_performer(variables))
        resolve_agents(resolver, declared_performer(variables));
    scope_leave(resolver->names->scope, outer);
}

static void resolve_declarators(const Resolver *resolver, const Node *list, const Node *variables) {
    if (variables &&
        !(child(variables, 3) && names_all_integers(resolver->names->scope, child(variables, 2))))
        resolve_type(resolver, child(variables, 2));
    for (size_t i = 0; i < child_count(list); i++)
        resolve_declarator(resolver, child(list, i), variables);
    for (size_t i = 0; i < child_count(list); i++)
        declare_name(resolver, child(child(list, i), 0), variables ? variables : list);
}

static void resolve_routine(const Resolver *resolver, const Node *node) {
    const Node *parameters = child(node, 1);
    const Sight outer = scope_enter_block(resolver->names->scope);
    for (size_t i = 0; i < child_count(parameters); i++)
        declare_name(resolver, child(child(parameters, i), 0), child(parameters, i));
    resolve_children(&(Resolver){resolver->names, child(node, 0)}, node, 2);
    scope_leave(resolver->names->scope, outer);
    declare_name(resolver, child(node, 0), node);
}

static void resolve_block(const Resolver *resolver, const Node *node) {
    const Sight outer = scope_enter_block(resolver->names->scope);
    resolve_children(resolver, node, 0);
    scope_leave(resolver->names->scope, outer);
}

static void resolve_fragment(const Resolver *resolver, const Node *node) {
    switch (node->kind) {
    case NODE_LIST:
    case NODE_BLOCK:
    case NODE_IF:
        for (size_t i = 0; i < child_count(node); i++) resolve_fragment(resolver, child(node, i));
        break;
    case NODE_BINDER:
    case NODE_DECLARATOR:
    case NODE_PLAIN_PARAMETER:
    case NODE_AGENT_PARAMETER:
    case NODE_TYPE_PARAMETER:
    case NODE_VAR_PARAMETER:
    case NODE_PROC_PARAMETER:
        resolve_children(resolver, node, 1);
        declare_name(resolver, child(node, 0), node);
        break;
    default: resolve(resolver, node);
    }
}

// The item has had its error, and what is left of it would only give misleading ones.
static void resolve_broken(const Resolver *resolver, const Node *item) {
    Names names = *resolver->names;
    Diagnostics muted = diagnostics_muted(names.diagnostics->arena);
    names.diagnostics = &muted;
    const Resolver quiet = {&names, .in_fragments = true};
    if (child(item, 2)) {
        resolve(&quiet, child(item, 2));
        return;
    }
    for (size_t i = 0; i < declared_count(item); i++)
        if (item->text || !is_declared(&quiet, declared_name(item, i)))
            declare_name(&quiet, declared_name(item, i), item);
    const Sight outer = scope_enter_block(names.scope);
    resolve_fragment(&quiet, child(item, 1));
    scope_leave(names.scope, outer);
}

static void resolve_node(const Resolver *resolver, const Node *node) {
    switch (node->kind) {
    case NODE_NAME: resolve_name(resolver, node, "declared"); break;
    case NODE_CALL: resolve_call(resolver, node); break;
    case NODE_PORT: resolve(resolver, child(node, 0)); break;
    case NODE_NAMED:
    case NODE_MEASURE: resolve_children(resolver, node, 1); break;
    case NODE_BY: resolve_children(resolver, child(node, 0), 1); break;
    case NODE_PERFORMED:
        resolve(resolver, child(node, 0));
        resolve_agents(resolver, child(node, 1));
        break;
    case NODE_OBSERVERS: resolve_agents(resolver, node); break;
    case NODE_GENERATOR:
    case NODE_COMPREHENSION: resolve_under_binder(resolver, node, child(node, 1), resolve); break;
    case NODE_FOR: resolve_under_binder(resolver, node, child(node, 0), resolve); break;
    case NODE_BLOCK: resolve_block(resolver, node); break;
    case NODE_VARIABLES: resolve_declarators(resolver, child(node, 1), node); break;
    case NODE_AGENTS: resolve_declarators(resolver, node, NULL); break;
    case NODE_DEF:
    case NODE_PROC: resolve_routine(resolver, node); break;
    case NODE_CONST:
    case NODE_TYPE:
        (node->kind == NODE_TYPE ? resolve_type : resolve)(resolver, child(node, 1));
        declare_name(resolver, child(node, 0), node);
        break;
    case NODE_BROKEN: resolve_broken(resolver, node); break;
    default: resolve_children(resolver, node, 0);
    }
}

bool is_call_of_builtin(Scope *scope, const Node *node, const char *name) {
    if (node->kind != NODE_CALL || strcmp(child(node, 0)->text, name) != 0) return false;
    const Binding *own = scope_find(scope, name);
    return !own || !own->routine || own->routine->kind != NODE_DEF;
}

bool names_all_integers(Scope *scope, const Node *node) {
    return node->kind == NODE_NAME && !strcmp(node->text, "int") && !scope_find(scope, node->text);
}

bool is_observer_call(Scope *scope, const Node *node) {
    const char *name = node->kind == NODE_CALL ? child(node, 0)->text : "";
    return !strcmp(name, "coalitions") || !strcmp(name, "probes") || !strcmp(name, "glitches") ||
           is_call_of_builtin(scope, node, "transitions") ||
           is_call_of_builtin(scope, node, "robust");
}

bool resolve_item(const Names *names, const Node *item) {
    const size_t reports = names->diagnostics->reports;
    const Sight outer = scope_enter_block(names->scope);
    resolve(&(Resolver){names, NULL}, item);
    scope_leave(names->scope, outer);
    return names->diagnostics->reports == reports;
}

void resolve_items(Names names, NodeVector items) {
    for (size_t i = 0; i < items.count; i++) {
        const Node *item = items.items[i];
        budget_tick(1);
        names.later = (NodeVector){items.items + i + 1, items.count - i - 1, 0};
        names.scope->sight.in_library = item->span.source->is_library;
        if (item->kind != NODE_IMPORT) resolve(&(Resolver){&names}, item);
    }
}

Diagnostic *declare_once(const Names *names, Binding binding) {
    const Binding *earlier = scope_clash(names->scope, binding.name->text);
    if (!earlier) {
        scope_declare(names->scope, binding);
        return NULL;
    }
    Diagnostic *error = diagnose(names->diagnostics, SEVERITY_ERROR, binding.name->span,
                                 "'%s' is already declared in this scope", binding.name->text);
    diagnostic_note(names->diagnostics, error, earlier->name->span,
                    "the first declaration is here");
    return error;
}
