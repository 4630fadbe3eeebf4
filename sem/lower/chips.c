// Netlists and their instances, which names stand for as they do for types and procs.
#include "base/limits.h"
#include "sem/lower/lower.h"

static const Binding *binding_of(Lowering *lowering, const Node *node, BindingKind kind) {
    const Binding *binding =
        node->kind == NODE_NAME ? scope_find(&lowering->scope, node->text) : NULL;
    return binding && binding->kind == kind ? binding : NULL;
}

bool names_design(Lowering *lowering, const Node *node) {
    if (node->kind == NODE_CONDITIONAL)
        return names_design(lowering, child(node, 1)) || names_design(lowering, child(node, 2));
    return binding_of(lowering, node, BINDING_DESIGN) ||
           is_call_of_builtin(&lowering->scope, node, "netlist");
}

bool names_chip(Lowering *lowering, const Node *node) {
    while (node->kind == NODE_INDEX) node = child(node, 0);
    return binding_of(lowering, node, BINDING_CHIP) != NULL;
}

static void refuse_as(Lowering *lowering, const Node *node, const char *what) {
    if (!binding_of(lowering, node, BINDING_UNKNOWN))
        lower_error(lowering, node->span, "'%s' is not %s", lower_excerpt(lowering, node->span),
                    what);
}

const Design *lower_design(Lowering *lowering, const Node *node) {
    lowering->hardware_uses++;
    if (lowering->program) lowering->directive->names_designs = true;
    if (node->kind == NODE_CONDITIONAL) {
        const Expr *guard = require_constant(lowering, lower_condition(lowering, child(node, 0)),
                                             "the choice of a netlist");
        return guard ? lower_design(lowering, child(node, rat_is_one(guard->value) ? 1 : 2)) : NULL;
    }
    if (!names_design(lowering, node)) {
        refuse_as(lowering, node, "a netlist");
        return NULL;
    }
    return node->kind == NODE_CALL ? lower_netlist(lowering, node)
                                   : binding_of(lowering, node, BINDING_DESIGN)->design;
}

Chip *lower_chip(Lowering *lowering, const Node *node) {
    if (node->kind != NODE_INDEX) {
        const Binding *binding = binding_of(lowering, node, BINDING_CHIP);
        if (!binding) refuse_as(lowering, node, "an instance of a netlist");
        return binding ? binding->chip : NULL;
    }
    const Chip *array = lower_chip(lowering, child(node, 0));
    Int index;
    if (!array || !lower_integer(lowering, child(node, 1), "the index of an instance", &index))
        return NULL;
    if (int_below(index, array->count)) return &array->items[int_small(index)];
    if (array->device)
        refuse_as(lowering, child(node, 0), "an array");
    else
        lower_error(lowering, node->span, "the index %s is not within 0..%td",
                    int_brief(lowering->arena, index), (ptrdiff_t)array->count - 1);
    return NULL;
}

Chip *lower_one_chip(Lowering *lowering, const Node *node) {
    Chip *chip = lower_chip(lowering, node);
    if (!chip || chip->device) return chip;
    refuse_as(lowering, node, "one instance, but an array of them");
    return NULL;
}

static const char **name_bits(Arena *arena, const char *chip, Buses ports, const char **names) {
    for (size_t i = 0; i < ports.count; i++)
        for (size_t bit = 0; bit < ports.items[i].width; bit++)
            *names++ = ports.items[i].width == 1
                           ? string_format(arena, "%s.%s", chip, ports.items[i].name)
                           : string_format(arena, "%s.%s[%zu]", chip, ports.items[i].name, bit);
    return names;
}

static const char **cell_names(Arena *arena, const char *chip, const Design *design) {
    const char **names = NEW_ARRAY(arena, const char *,
                                   design->nets.count + design->input_bits + design->output_bits);
    for (size_t i = 0; i < design->nets.count; i++)
        if (design->nets.items[i].name)
            names[i] = string_format(arena, "%s.%s", chip, design->nets.items[i].name);
    name_bits(arena, chip, design->outputs,
              name_bits(arena, chip, design->inputs, names + design->nets.count));
    return names;
}

// A register that has no `init` starts from a visible global, so that a claim covers all its
// values.
static const Expr **first_states(Lowering *lowering, const Chip *chip, Span span) {
    const Design *design = chip->design;
    const Expr **values = NEW_ARRAY(lowering->arena, const Expr *, design->nets.count);
    for (size_t i = 0; i < design->nets.count; i++) {
        const Net *net = &design->nets.items[i];
        const Cell unknown = {0, chip->names[i], lowering->bools, {true}, ROLE_POWER_UP};
        if (net->kind != NET_REGISTER) continue;
        values[i] =
            net->start == START_UNKNOWN
                ? expr_cell(lowering->arena, span, new_global(lowering, unknown))
                : expr_constant(lowering->arena, span, SORT_BOOL, rat_of(net->start == START_HIGH));
    }
    return values;
}

// Two programs that call the same proc have the same device, or else `P = P` could fail.
static void power_up(Lowering *lowering, Chip *chip, const Node *declarator) {
    size_t at = 0;
    for (; at < lowering->power_ups.count; at++) {
        const PowerUp *known = &lowering->power_ups.items[at];
        if (known->declarator == declarator && known->design == chip->design &&
            known->space == lowering->space && known->user != lowering->program)
            break;
    }
    lower_charge(lowering, declarator->span, at / 64);
    if (at == lowering->power_ups.count)
        PUSH(lowering->arena, lowering->power_ups,
             (PowerUp){declarator, chip->design, lowering->space, NULL,
                       first_states(lowering, chip, declarator->span)});
    PowerUp *taken = &lowering->power_ups.items[at];
    taken->user = lowering->program;
    chip->states =
        arena_copy(lowering->arena, taken->values, chip->design->nets.count, sizeof(Expr *));
    for (size_t i = 0; i < chip->design->nets.count; i++)
        chip->device->unknowns += chip->states[i] && chip->states[i]->stateful;
    lowering->scope.globals_named += chip->device->unknowns > 0;
    if (chip->device->unknowns && lowering->loops)
        lower_error(lowering, declarator->span,
                    "an instance that is declared in a 'while' would start from new values in each "
                    "round; give all its registers an 'init', or write the loop with 'for'");
}

static void make_device(Lowering *lowering, Chip *chip, const Node *declarator, const char *name) {
    lower_charge(lowering, declarator->span, chip->design->nets.count);
    chip->device = NEW(lowering->arena, Device);
    *chip->device = (Device){chip->design, name, .span = declarator->span};
    lowering->has_devices = true;
    chip->is_filled = NEW_ARRAY(lowering->arena, bool, chip->design->nets.count);
    chip->supplies = NEW_ARRAY(lowering->arena, Supply, chip->design->inputs.count);
    chip->home = lowering->block;
    chip->names = cell_names(lowering->arena, name, chip->design);
    power_up(lowering, chip, declarator);
    if (!lowering->in_contract) PUSH(lowering->arena, lowering->directive->devices, chip->device);
    emit_cycle(lowering, declarator->span, chip->device, (ExprVector){0});
}

static bool make_chip(Lowering *lowering, Chip *chip, const Node *declarator, size_t dimension,
                      const char *name) {
    if (dimension == child_count(declarator)) {
        make_device(lowering, chip, declarator, name);
        return true;
    }
    Int length;
    if (!lower_dimension(lowering, child(declarator, dimension), &length)) return false;
    if (!int_below(length, LIMIT_ARRAY_ELEMENTS)) lower_refuse_size(lowering, declarator->span);
    chip->count = (size_t)int_small(length);
    lower_charge(lowering, declarator->span, chip->count);
    chip->items = NEW_ARRAY(lowering->arena, Chip, chip->count);
    for (size_t i = 0; i < chip->count; i++) {
        chip->items[i].design = chip->design;
        if (!make_chip(lowering, &chip->items[i], declarator, dimension + 1,
                       string_format(lowering->arena, "%s[%zu]", name, i)))
            return false;
    }
    return true;
}

static const char *misdeclaration(const Lowering *lowering, const Node *variables) {
    if (!lowering->program) return "an instance is local; declare it inside a proc";
    if (child(variables, 0)->kind != NODE_HID)
        return "no one sees inside an instance: declare it with 'hid', and assign its outputs to "
               "what is to be seen";
    if (child(variables, 3))
        return "an instance takes no value; its registers start as the netlist says";
    return NULL;
}

void declare_chips(Lowering *lowering, const Node *variables) {
    const char *slip = misdeclaration(lowering, variables);
    if (slip) lower_error(lowering, variables->span, "%s", slip);
    const Design *design = slip ? NULL : lower_design(lowering, child(variables, 2));
    for (size_t i = 0; i < declared_count(variables); i++) {
        const Node *name = declared_name(variables, i);
        Chip *chip = NEW(lowering->arena, Chip);
        chip->design = design;
        const bool is_made =
            design && make_chip(lowering, chip, child(child(variables, 1), i), 1, name->text);
        declare(lowering, (Binding){is_made ? BINDING_CHIP : BINDING_UNKNOWN, name,
                                    .design = design, .chip = chip});
    }
}

static bool has_registers(const Design *design) {
    for (size_t i = 0; i < design->nets.count; i++)
        if (design->nets.items[i].kind == NET_REGISTER) return true;
    return false;
}

void check_benches(Lowering *lowering, const Directive *directive) {
    if (!directive_has_prober(directive) || lowering->diagnostics->errors) return;
    for (size_t i = 0; i < directive->devices.count; i++) {
        const Device *device = directive->devices.items[i];
        if (!device->cycles)
            advise(
                lowering->diagnostics, device->span,
                "'%s' has no cycle, so it has no wires; and beside an instance, nothing else has",
                device->name);
        else if (device->late)
            advise(lowering->diagnostics, device->span,
                   "the last cycle of '%s' puts new data in its register '%s', so no "
                   "probe sees what that drives; add cycles until the data has passed through",
                   device->name, device->late->name);
        else if (!device->filled && has_registers(device->design))
            advise(
                lowering->diagnostics, device->span,
                "no data reaches any register of '%s', so probes see little of it; is it held in "
                "reset, or never enabled?",
                device->name);
    }
}
