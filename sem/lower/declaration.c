// Constants, types, agents and variables, global or local.
#include "base/limits.h"
#include "sem/lower/lower.h"

void declare(Lowering *lowering, Binding binding) {
    const Binding *earlier = scope_clash(&lowering->scope, binding.name->text);
    if (!earlier) {
        scope_declare(&lowering->scope, binding);
        return;
    }
    Diagnostic *error = lower_error(lowering, binding.name->span,
                                    "'%s' is already declared in this scope", binding.name->text);
    diagnostic_note(lowering->diagnostics, error, earlier->name->span,
                    "the first declaration is here");
}

void declare_value(Lowering *lowering, const Node *name, const Expr *expr) {
    declare(lowering, (Binding){expr ? BINDING_VALUE : BINDING_UNKNOWN, name, .expr = expr});
}

static void declare_if_new(Lowering *lowering, const Node *name) {
    if (!scope_clash(&lowering->scope, name->text)) declare_value(lowering, name, NULL);
}

void declare_broken(Lowering *lowering, const Node *item) {
    const Node *type = item->kind == NODE_VARIABLES ? child(item, 2)
                       : item->kind == NODE_TYPE    ? child(item, 1)
                                                    : NULL;
    for (size_t i = 0; type && type->kind == NODE_SET && i < child_count(type); i++)
        if (child(type, i)->kind == NODE_NAME) declare_if_new(lowering, child(type, i));
    for (size_t i = 0; i < declared_count(item); i++)
        declare_if_new(lowering, declared_name(item, i));
}

CellHistory *history_of(Lowering *lowering, const Cell *cell) {
    while (lowering->histories.count <= cell->id)
        PUSH(lowering->arena, lowering->histories, (CellHistory){0});
    return &lowering->histories.items[cell->id];
}

static const Cell *new_cell(Lowering *lowering, Cell cell) {
    return arena_copy(lowering->arena, &cell, 1, sizeof cell);
}

const Cell *new_local(Lowering *lowering, const char *name, const Domain *domain,
                      Watchers watchers) {
    const size_t id = cell_id(lowering->space, lowering->program->local_count++);
    return new_cell(lowering, (Cell){id, name, domain, watchers});
}

// One declarator being expanded into its elements. Without a domain it declares agents.
typedef struct {
    const Node *declaration, *declarator;
    const Domain *domain;
} Expansion;

static bool lower_watchers(Lowering *lowering, const Node *node, Watchers *watchers) {
    SizeVector agents = {0};
    for (size_t i = 0; i < child_count(node); i++)
        if (!lower_agents(lowering, child(node, i), &agents)) return false;
    sort_agents(&agents);
    *watchers =
        (Watchers){node->kind == NODE_VIS && !child_count(node), agents.count, agents.items};
    return true;
}

static const Expr *make_local(Lowering *lowering, const Expansion *expansion, const char *name,
                              Watchers watchers) {
    const Node *initial = child(expansion->declaration, 3);
    const Span span = expansion->declaration->span;
    const Expr *value = initial ? lower_distribution(lowering, initial)
                                : expr_uniform(lowering->arena, span, expansion->domain);
    const Expr *target = expr_cell(lowering->arena, child(expansion->declarator, 0)->span,
                                   new_local(lowering, name, expansion->domain, watchers));
    if (!require_fit(lowering, target, value)) return NULL;
    emit_birth(lowering, span, target, value);
    if (initial)
        check_locality(lowering, lowering->block->items[lowering->block->count - 1], "assignment");
    return target;
}

static const Expr *make_element(Lowering *lowering, const Expansion *expansion, const char *name) {
    Module *module = lowering->module;
    const Span span = child(expansion->declarator, 0)->span;
    lower_charge(lowering, span, 2);
    if (!expansion->domain) {
        PUSH(lowering->arena, module->agents, name);
        return expr_constant(lowering->arena, span, SORT_AGENT,
                             rat_of_size(module->agents.count - 1));
    }
    Watchers watchers;
    if (!lower_watchers(lowering, child(expansion->declaration, 0), &watchers)) return NULL;
    if (lowering->program) return make_local(lowering, expansion, name, watchers);
    const size_t id = cell_id(SPACE_GLOBAL, module->globals.count);
    const Cell *cell = new_cell(lowering, (Cell){id, name, expansion->domain, watchers});
    PUSH(lowering->arena, module->globals, cell);
    return expr_cell(lowering->arena, span, cell);
}

static bool lower_dimension(Lowering *lowering, const Node *node, Int *length) {
    if (node->kind != NODE_BINDER) {
        if (!lower_integer(lowering, node, "the size of an array", length)) return false;
        if (int_sign(*length) < 0)
            lower_error(lowering, node->span, "the size of an array cannot be negative");
        return int_sign(*length) >= 0;
    }
    const Domain *indices = lower_type(lowering, child(node, 1));
    if (!indices) return false;
    *length = indices->size;
    if (domain_is_naturals(indices) && indices->sort != SORT_SYMBOL) return true;
    lower_error(lowering, child(node, 1)->span, "arrays are indexed from 0: write '0..n-1'");
    return false;
}

// An empty table cannot learn its rank and sort from its items.
static const Expr *make_table(Lowering *lowering, const Expansion *expansion, size_t dimension,
                              ExprVector items) {
    const Span span = child(expansion->declarator, 0)->span;
    Expr *table =
        expr_at(lowering->arena,
                expr_new(lowering->arena, EXPR_TABLE, span, items.items, items.count), span);
    table->rank = (uint32_t)(child_count(expansion->declarator) - dimension);
    table->sort = expansion->domain ? expansion->domain->sort : SORT_AGENT;
    return table;
}

// `rows` is how many such arrays the outer dimensions call for.
static const Expr *expand(Lowering *lowering, const Expansion *expansion, const char *name,
                          size_t dimension, size_t rows) {
    if (dimension == child_count(expansion->declarator))
        return make_element(lowering, expansion, name);
    const Node *size = child(expansion->declarator, dimension);
    Int length;
    if (!lower_dimension(lowering, size, &length)) return NULL;
    if (!int_below(length, LIMIT_ARRAY_ELEMENTS / rows + 1))
        lower_give_up(lowering, expansion->declarator->span,
                      string_format(lowering->arena,
                                    "this array is too large: the limit is %d elements",
                                    LIMIT_ARRAY_ELEMENTS));
    const size_t count = (size_t)int_small(length);
    ExprVector items = {0};
    for (size_t i = 0; i < count; i++) {
        lower_descend(lowering, size->span);
        const Sight outer = scope_enter_block(&lowering->scope);
        if (size->kind == NODE_BINDER)
            declare_value(lowering, child(size, 0),
                          expr_constant(lowering->arena, size->span, SORT_NUMBER, rat_of_size(i)));
        const char *element = string_format(lowering->arena, "%s[%zu]", name, i);
        const Expr *item = expand(lowering, expansion, element, dimension + 1, rows * count);
        scope_leave(&lowering->scope, outer);
        lower_ascend(lowering);
        if (!item) return NULL;
        PUSH(lowering->arena, items, item);
    }
    return make_table(lowering, expansion, dimension, items);
}

// The names come into sight together at the end, so a value can mention an outer one of them.
static void lower_declarators(Lowering *lowering, const Node *declaration, const Node *list,
                              const Domain *domain) {
    const Expr **made = NEW_ARRAY(lowering->arena, const Expr *, child_count(list));
    for (size_t i = 0; i < child_count(list); i++) {
        const Expansion expansion = {declaration, child(list, i), domain};
        made[i] = expand(lowering, &expansion, child(child(list, i), 0)->text, 1, 1);
    }
    for (size_t i = 0; i < child_count(list); i++) {
        const BindingKind kind = !made[i] ? BINDING_UNKNOWN
                                 : domain ? BINDING_VARIABLE
                                          : BINDING_VALUE;
        declare(lowering, (Binding){kind, child(child(list, i), 0), .expr = made[i]});
    }
}

static void lower_variables(Lowering *lowering, const Node *node) {
    const Domain *domain = lower_type(lowering, child(node, 2));
    if (child(node, 3) && !lowering->program)
        lower_error(lowering, child(node, 3)->span,
                    "a global has no initial value; assign it in a program, or use 'given'");
    if (domain)
        lower_declarators(lowering, node, child(node, 1), domain);
    else
        declare_broken(lowering, node);
}

void lower_declaration(Lowering *lowering, const Node *node, const Node *value) {
    if (node->kind == NODE_VARIABLES) {
        lower_variables(lowering, node);
    } else if (node->kind == NODE_AGENTS) {
        lower_declarators(lowering, node, node, NULL);
    } else if (node->kind == NODE_CONST) {
        const Expr *expr = lower_operand(lowering, value ? value : child(node, 1));
        declare_value(lowering, child(node, 0),
                      require_constant(lowering, expr, "the value of a 'const'"));
    } else {
        const Domain *domain = lower_type(lowering, child(node, 1));
        declare(lowering, (Binding){domain ? BINDING_TYPE : BINDING_UNKNOWN, child(node, 0),
                                    .domain = domain});
    }
}
