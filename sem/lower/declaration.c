// Constants, types, agents and variables, global or local.
#include "base/limits.h"
#include "sem/lower/lower.h"

#include <string.h>

void declare(Lowering *lowering, Binding binding) {
    const Names names = names_in_sight(lowering);
    Diagnostic *error = declare_once(&names, binding);
    if (error) note_calls(lowering->diagnostics, error, lowering->module, lowering->call);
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
    const size_t space = cell_space(cell), position = cell->id / SPACE_COUNT;
    while (lowering->histories[space].count <= position)
        PUSH(lowering->arena, lowering->histories[space], (CellHistory){0});
    return &lowering->histories[space].items[position];
}

const Cell *new_local(Lowering *lowering, Cell cell) {
    cell.id = cell_id(lowering->space, lowering->program->local_count++);
    return arena_copy(lowering->arena, &cell, 1, sizeof cell);
}

const Cell *new_global(Lowering *lowering, Cell cell) {
    CellVector *globals = &lowering->module->globals;
    cell.id = cell_id(SPACE_GLOBAL, globals->count);
    PUSH(lowering->arena, *globals, arena_copy(lowering->arena, &cell, 1, sizeof cell));
    return globals->items[globals->count - 1];
}

// One declarator being expanded into its elements. Without a domain it declares agents.
typedef struct {
    const Node *declaration, *declarator;
    const Domain *domain;
    const Expr *start;         // of every element, if that is a coin or a literal; otherwise NULL
    size_t *indices, *lengths; // of the element at hand and of its rows, by dimension from 1
    size_t first_birth;        // where the declaration begins in its block
} Expansion;

// Most cells have one watcher, and share the list of her.
static const size_t *lone_watcher(Lowering *lowering, size_t agent) {
    while (lowering->agent_numbers.count <= agent)
        PUSH(lowering->arena, lowering->agent_numbers, lowering->agent_numbers.count);
    return &lowering->agent_numbers.items[agent];
}

static bool lower_watchers(Lowering *lowering, const Node *node, Watchers *watchers) {
    size_t few[8];
    SizeVector agents = {few, 0, COUNT_OF(few)};
    for (size_t i = 0; i < child_count(node); i++)
        if (!lower_agents(lowering, child(node, i), &agents)) return false;
    sort_distinct(&agents);
    *watchers = (Watchers){node->kind == NODE_VIS && !child_count(node), (uint32_t)agents.count,
                           agents.count == 1 ? lone_watcher(lowering, agents.items[0])
                                             : arena_copy(lowering->arena, agents.items,
                                                          agents.count, sizeof(size_t))};
    return true;
}

// A value that is an array gives each element its own item, by the last of the element's indices.
static const Expr *lower_initial(Lowering *lowering, const Expansion *expansion, const Node *node) {
    const Expr *value = lower_operand(lowering, node);
    const size_t end = child_count(expansion->declarator);
    for (size_t at = value && value->rank < end ? end - value->rank : end;
         value && value->rank && at < end; at++) {
        value = as_table(lowering, value);
        if (value && value->count != expansion->lengths[at])
            return lower_refuse(lowering, expr_at(lowering->arena, value, node->span),
                                "is not of the shape of the array that it fills");
        if (value)
            value = expr_at(lowering->arena, value->operands[expansion->indices[at]], node->span);
    }
    return value && (value->rank || value->sort == SORT_AGENT) ? require_value(lowering, value)
                                                               : value;
}

static const Expr *make_local(Lowering *lowering, const Expansion *expansion, Cell cell) {
    const Node *initial = child(expansion->declaration, 3);
    const Span span = expansion->declaration->span;
    if (is_shuffle(lowering, initial))
        return expr_cell(lowering->arena, child(expansion->declarator, 0)->span,
                         new_local(lowering, cell));
    const Expr *value =
        expansion->start ? expansion->start : lower_initial(lowering, expansion, initial);
    const Expr *target = expr_cell(lowering->arena, child(expansion->declarator, 0)->span,
                                   new_local(lowering, cell));
    if (!require_fit(lowering, target, value)) return NULL;
    const Node *performer = declared_performer(expansion->declaration);
    lowering->performer = performer ? lower_performer(lowering, performer) : 0;
    Stmt *birth = emit_birth(lowering, span, target, value);
    birth->is_unset = !initial;
    birth->continues = lowering->block->count > expansion->first_birth + 1;
    if (initial) check_locality(lowering, birth, "assignment");
    lowering->performer = 0;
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
    const Node *sight = child(expansion->declaration, 0);
    Cell cell = {0, name, expansion->domain,
                 .role = sight->kind == NODE_WIRE ? ROLE_WIRE : ROLE_REGISTER};
    if (!lower_watchers(lowering, sight, &cell.watchers)) return NULL;
    if (lowering->program) return make_local(lowering, expansion, cell);
    return expr_cell(lowering->arena, span, new_global(lowering, cell));
}

bool lower_dimension(Lowering *lowering, const Node *node, Int *length) {
    if (node->kind != NODE_BINDER) {
        if (!lower_integer(lowering, node, "the size of an array", length)) return false;
        if (int_sign(*length) < 0)
            lower_error(lowering, node->span, "the size of an array cannot be negative");
        return int_sign(*length) >= 0;
    }
    const Node *over = child(node, 1);
    Peeked low, high;
    if (over->kind == NODE_RANGE && peek_number(lowering, child(over, 0), &low) && !low.value &&
        peek_number(lowering, child(over, 1), &high) && high.value >= 0) {
        *length = int_of(high.value + 1);
        return true;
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
    const Expr *made = expr_new(lowering->arena, EXPR_TABLE, span, items.items, items.count);
    if (items.count) return made;
    Expr *table = expr_at(lowering->arena, made, span);
    table->rank = (uint16_t)(child_count(expansion->declarator) - dimension);
    table->sort = SORT_AGENT;
    if (expansion->domain) table->sort = expansion->domain->sort;
    return table;
}

// A circuit has many wires, and printf is slow.
static const char *element_name(Arena *arena, const char *array, size_t index) {
    size_t digits = 1;
    for (size_t rest = index; rest >= 10; rest /= 10) digits++;
    const size_t length = strlen(array);
    char *name = arena_zeroed(arena, length + digits + 3, 1);
    memcpy(name, array, length + 1);
    name[length] = '[';
    for (size_t at = digits; at > 0; at--, index /= 10)
        name[length + at] = (char)('0' + index % 10);
    name[length + digits + 1] = ']';
    return name;
}

// The conditions on gadgets take each row of a global array as the shares of one value.
static void record_row(Lowering *lowering, const Expansion *expansion, const char *name,
                       ExprVector items) {
    if (lowering->program || !items.count || items.items[0]->kind != EXPR_CELL) return;
    CellVector row = {0};
    for (size_t i = 0; i < items.count; i++) PUSH(lowering->arena, row, items.items[i]->cell);
    PUSH(lowering->arena, lowering->rows,
         (GlobalRow){name, row, expansion->declarator, expansion->lengths});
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
    const Expr *few[8];
    ExprVector items = {few, 0, COUNT_OF(few)};
    OpenLoop loop;
    meter_open_loop(lowering, size->span, &loop, count);
    for (size_t i = 0; i < count; i++) {
        lower_descend(lowering, size->span);
        const Sight outer = scope_enter_block(&lowering->scope);
        if (size->kind == NODE_BINDER)
            declare_value(lowering, child(size, 0),
                          lower_counter(lowering, size->span, SORT_NUMBER, rat_of_size(i)));
        expansion->indices[dimension] = i;
        expansion->lengths[dimension] = count;
        const char *element = element_name(lowering->arena, name, i);
        const Expr *item = expand(lowering, expansion, element, dimension + 1, rows * count);
        scope_leave(&lowering->scope, outer);
        lower_ascend(lowering);
        if (!item) break;
        PUSH(lowering->arena, items, item);
        meter_end_round(lowering);
    }
    meter_close_loop(lowering);
    if (items.count < count) return NULL;
    record_row(lowering, expansion, name, items);
    return make_table(lowering, expansion, dimension, items);
}

static const Expr *common_start(Lowering *lowering, const Node *declaration, const Domain *domain) {
    if (!domain || !lowering->program) return NULL;
    const Node *initial = child(declaration, 3);
    if (!initial) return expr_uniform(lowering->arena, declaration->span, domain);
    return initial->kind == NODE_NUMBER || initial->kind == NODE_TRUE || initial->kind == NODE_FALSE
               ? lower_operand(lowering, initial)
               : NULL;
}

// The elements are born together, once they all exist.
static const Expr *shuffled(Lowering *lowering, const Node *declaration, const Expr *array) {
    const Node *performer = declared_performer(declaration);
    lowering->performer = performer ? lower_performer(lowering, performer) : 0;
    Stmt *dealing = lower_shuffle(lowering, declaration->span, array, child(declaration, 3));
    lowering->performer = 0;
    if (dealing) dealing->births = true;
    return dealing || !array->count ? array : NULL;
}

// The names come into sight together at the end, so a value can mention an outer one of them.
static void lower_declarators(Lowering *lowering, const Node *declaration, const Node *list,
                              const Domain *domain) {
    const Expr **made = NEW_ARRAY(lowering->arena, const Expr *, child_count(list));
    const size_t first_birth = lowering->program ? lowering->block->count : 0;
    for (size_t i = 0; i < child_count(list); i++) {
        const size_t rank = child_count(child(list, i));
        const Expansion expansion = {declaration,
                                     child(list, i),
                                     domain,
                                     common_start(lowering, declaration, domain),
                                     NEW_ARRAY(lowering->arena, size_t, rank),
                                     NEW_ARRAY(lowering->arena, size_t, rank),
                                     first_birth};
        made[i] = expand(lowering, &expansion, child(child(list, i), 0)->text, 1, 1);
        if (made[i] && domain && lowering->program && is_shuffle(lowering, child(declaration, 3)))
            made[i] = shuffled(lowering, declaration, made[i]);
    }
    for (size_t i = 0; i < child_count(list); i++) {
        const BindingKind kind = !made[i] ? BINDING_UNKNOWN
                                 : domain ? BINDING_VARIABLE
                                          : BINDING_VALUE;
        declare(lowering, (Binding){kind, child(child(list, i), 0), .expr = made[i]});
    }
}

// A fresh random local under a secret's name makes every claim about "the secret" true.
static void check_shadows(Lowering *lowering, const Node *node) {
    for (size_t i = 0; !child(node, 3) && i < declared_count(node); i++) {
        const Node *name = declared_name(node, i);
        const Binding *outer = scope_find(&lowering->scope, name->text);
        if (!outer || outer->kind != BINDING_VARIABLE ||
            scope_is_local(&lowering->scope, name->text))
            continue;
        const Expr *first = outer->expr;
        while (first->count) first = first->operands[0];
        if (first->kind != EXPR_CELL || first->cell->watchers.everyone) continue;
        Diagnostic *warning = advise(lowering->diagnostics, name->span,
                                     "this '%s' is a new random variable, which hides the secret "
                                     "of that name; rename it, or drop the declaration",
                                     name->text);
        diagnostic_note(lowering->diagnostics, warning, outer->name->span,
                        "the secret is declared here");
    }
}

static void lower_constant(Lowering *lowering, const Node *name, const Node *value) {
    if (names_design(lowering, value)) {
        const Design *design = lower_design(lowering, value);
        declare(lowering,
                (Binding){design ? BINDING_DESIGN : BINDING_UNKNOWN, name, .design = design});
        return;
    }
    lowering->in_constant = !lowering->program;
    const Expr *expr = lower_operand(lowering, value);
    lowering->in_constant = false;
    if (!expr || !(expr->entropic || expr->has_exp) || expr->stateful || expr->random)
        expr = require_constant(lowering, expr, "the value of a 'const'");
    declare_value(lowering, name, expr);
}

static void lower_variables(Lowering *lowering, const Node *node) {
    const Domain *domain =
        lower_variable_type(lowering, child(node, 2), lowering->program && child(node, 3));
    if (child(node, 3) && !lowering->program)
        lower_error(lowering, child(node, 3)->span,
                    "a global has no initial value; assign it in a program, or use 'given'");
    if (lowering->program) check_shadows(lowering, node);
    if (child(node, 0)->kind == NODE_VIS)
        check_not_in_brackets(lowering, node, "a 'vis' variable that is declared");
    if (domain) hold_symbols(lowering, domain);
    if (domain)
        lower_declarators(lowering, node, child(node, 1), domain);
    else
        declare_broken(lowering, node);
}

void lower_declaration(Lowering *lowering, const Node *node, const Node *value) {
    if (node->kind == NODE_VARIABLES) {
        (names_design(lowering, child(node, 2)) ? declare_chips : lower_variables)(lowering, node);
    } else if (node->kind == NODE_AGENTS) {
        lower_declarators(lowering, node, node, NULL);
    } else if (node->kind == NODE_CONST) {
        lower_constant(lowering, child(node, 0), value ? value : child(node, 1));
    } else if (node->kind == NODE_DEF) {
        const Sight *home = arena_copy(lowering->arena, &lowering->scope.sight, 1, sizeof(Sight));
        declare(lowering, (Binding){BINDING_DEF, child(node, 0), .routine = node, .home = home});
    } else {
        const Domain *domain = lower_type(lowering, child(node, 1));
        declare(lowering, (Binding){domain ? BINDING_TYPE : BINDING_UNKNOWN, child(node, 0),
                                    .domain = domain});
    }
}
