// Reading the ports of an instance.
//
// An output is always a cell, even where its value is a constant: a glitch on it may still show the
// registers behind it. Only a guard, and another input, put the constant in its place.
#include <string.h>

#include "sem/lower/lower.h"

enum { PORTS_LISTED = 8 };

static const char *port_list(Arena *arena, const Design *design) {
    Text list = {.arena = arena};
    const size_t inputs = design->inputs.count, count = inputs + design->outputs.count;
    for (size_t i = 0; i < count && i < PORTS_LISTED; i++)
        text_join(&list, ", ",
                  i < inputs ? design->inputs.items[i].name
                             : design->outputs.items[i - inputs].name);
    if (count > PORTS_LISTED) text_printf(&list, " and %zu more", count - PORTS_LISTED);
    return count ? text_string(&list) : "none";
}

const Bus *find_port(Lowering *lowering, const Design *design, const Node *name, bool *is_input) {
    const char *wanted =
        name->kind == NODE_NAME ? name->text : string_printable(lowering->arena, name->text);
    const Buses both[] = {design->outputs, design->inputs};
    lower_charge(lowering, name->span, (both[0].count + both[1].count) / 64);
    for (size_t side = 0; side < COUNT_OF(both); side++)
        for (size_t i = 0; i < both[side].count; i++) {
            *is_input = side;
            if (!strcmp(both[side].items[i].name, wanted)) return &both[side].items[i];
        }
    if (design->clock && !strcmp(design->clock, wanted))
        lower_error(lowering, name->span,
                    "'%s' is the clock; leave it out, since each cycle ticks it once", wanted);
    else
        lower_error(lowering, name->span, "'%s' has no port '%s'; it has %s", design->name, wanted,
                    port_list(lowering->arena, design));
    return NULL;
}

const Expr *lower_port_width(Lowering *lowering, const Node *port) {
    const Node *owner = child(port, 0);
    const bool is_of_design = names_design(lowering, owner);
    const Chip *chip = is_of_design ? NULL : lower_chip(lowering, owner);
    const Design *design = is_of_design ? lower_design(lowering, owner)
                           : chip       ? chip->design
                                        : NULL;
    bool is_input = false;
    const Bus *bus = design ? find_port(lowering, design, child(port, 1), &is_input) : NULL;
    return bus ? expr_constant(lowering->arena, port->span, SORT_NUMBER, rat_of_size(bus->width))
               : NULL;
}

const Expr *lower_port_bits(Lowering *lowering, const Node *port) {
    const Chip *chip = lower_one_chip(lowering, child(port, 0));
    bool is_input = false;
    const Bus *bus = chip ? find_port(lowering, chip->design, child(port, 1), &is_input) : NULL;
    if (!bus) return NULL;
    if (is_input || !chip->outputs) {
        lower_error(lowering, port->span, "'%s' %s", lower_excerpt(lowering, port->span),
                    is_input ? "is an input; only outputs can be read"
                             : "has no value until the instance has had a cycle");
        return NULL;
    }
    return expr_at(lowering->arena, chip->outputs[bus - chip->design->outputs.items], port->span);
}

const Expr *lower_port(Lowering *lowering, const Node *port) {
    Arena *arena = lowering->arena;
    const Expr *bits = lower_port_bits(lowering, port);
    if (!bits) return NULL;
    ExprVector terms = {0};
    for (size_t i = 0; i < bits->count; i++) {
        const Expr *bit = expr_at(arena, bits->operands[i], port->span),
                   *weight = expr_constant(arena, port->span, SORT_NUMBER,
                                           rat_of_int(int_power_of_two(arena, i)));
        lower_charge(lowering, port->span, 1 + i / 512);
        PUSH(arena, terms,
             i ? lower_build(lowering, EXPR_MULTIPLY, port->span, OPERANDS(weight, bit)) : bit);
    }
    return terms.count == 1 ? terms.items[0]
                            : lower_build(lowering, EXPR_ADD, port->span, terms.items, terms.count);
}

static const Expr *known_output(Lowering *lowering, const Expr *read, const Chip *own) {
    const Outlet *outlet = (const Outlet *)read->cell;
    if (read->cell->role != ROLE_OUTPUT || (own ? outlet->chip != own : outlet->net->stateful))
        return read;
    lowering->hardware_uses++;
    return expr_at(lowering->arena, outlet->net, read->span);
}

static void note_variable(void *has_variable, const Cell *cell) {
    *(bool *)has_variable |= !cell->cycle;
}

// An alias of a variable may yet be pointed at a snapshot, so that stays as it is.
const Expr *past_alias_of_outputs(Lowering *lowering, const Expr *expr) {
    bool has_variable = expr->kind != EXPR_ALIAS;
    if (!has_variable) expr_visit_reads(expr, note_variable, &has_variable);
    if (has_variable || !expr->stateful) return expr;
    lowering->hardware_uses++;
    return past_alias_of_outputs(lowering, expr->operands[0]);
}

const Expr *with_outputs_as_nets(Lowering *lowering, const Expr *expr, const Chip *own) {
    if (!expr || !expr->stateful || !lowering->has_devices) return expr;
    if (expr->kind == EXPR_CELL) return known_output(lowering, expr, own);
    if (expr->kind == EXPR_ALIAS) {
        const Expr *argument = past_alias_of_outputs(lowering, expr);
        return argument == expr ? expr : with_outputs_as_nets(lowering, argument, own);
    }
    const Expr **operands = NULL;
    lower_charge(lowering, expr->span, expr->count / 64);
    for (size_t i = 0; i < expr->count; i++) {
        const Expr *operand = with_outputs_as_nets(lowering, expr->operands[i], own);
        if (operand != expr->operands[i] && !operands)
            operands = arena_copy(lowering->arena, expr->operands, expr->count, sizeof(Expr *));
        if (operands) operands[i] = operand;
    }
    if (!operands) return expr;
    if (expr->kind == EXPR_TABLE)
        return build_listing(lowering, expr->span, (ExprVector){operands, expr->count, 0}, false);
    return expr_new(lowering->arena, expr->kind, expr->span, operands, expr->count);
}
