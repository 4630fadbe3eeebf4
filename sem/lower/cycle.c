// One clock cycle, as plain statements. Constants are folded as the logic is walked, so a counter
// or a select that is the same in every run costs nothing, and a gate that only passes a value on
// gets no cell. A last statement lists the value of every net, for the observers who probe them.
#include "sem/lower/lower.h"

typedef struct {
    Lowering *lowering;
    Chip *chip;
    Span span;
    const Expr *levels[2];
    const Expr **values; // as a Cycle lists them; inside a cell, a net's may be any expression
} Settler;

void emit_cycle(Lowering *lowering, Span span, const Device *device, ExprVector values) {
    const Cycle cycle = {device, device->cycles};
    Stmt *stmt = stmt_new(lowering->arena, STMT_EVALUATE, span, NULL, values.items, values.count);
    stmt->is_cycle = stmt->is_bookkeeping = true;
    stmt->cycle = arena_copy(lowering->arena, &cycle, 1, sizeof cycle);
    emit(lowering, stmt);
}

const Expr *emit_net(Lowering *lowering, Span span, Cell *cell, const Expr *value) {
    cell->id = cell_id(lowering->space, lowering->program->local_count++);
    const Expr *target = expr_cell(lowering->arena, span, cell);
    emit_birth(lowering, span, target, value)->is_bookkeeping = cell->role == ROLE_NET;
    return target;
}

static Cell cell_at(const Settler *settler, size_t position, CellRole role) {
    return (Cell){0, settler->chip->names[position], settler->lowering->bools, .role = role,
                  .cycle = (uint32_t)settler->chip->device->cycles};
}

static Freshness freshness_of(const Expr *value) {
    Freshness most = value->kind == EXPR_CELL && value->cell->role != ROLE_POWER_UP
                         ? ((const NetCell *)value->cell)->freshness
                         : FRESH_NOTHING;
    for (size_t i = 0; i < value->count; i++) {
        const Freshness own = freshness_of(value->operands[i]);
        if (own > most) most = own;
    }
    return most;
}

static const Expr *store(const Settler *settler, size_t position, CellRole role, const Expr *value,
                         Freshness freshness) {
    NetCell *net = NEW(settler->lowering->arena, NetCell);
    *net = (NetCell){cell_at(settler, position, role), freshness};
    return emit_net(settler->lowering, settler->span, &net->cell, value);
}

static bool is_level(const Expr *value) {
    return value->kind == EXPR_CONSTANT;
}

static const Expr *inverted(const Settler *settler, const Expr *value, bool inverts) {
    if (!inverts) return value;
    if (is_level(value)) return settler->levels[rat_is_zero(value->value)];
    return value->kind == EXPR_NOT
               ? value->operands[0]
               : expr_new(settler->lowering->arena, EXPR_NOT, settler->span, OPERANDS(value));
}

static const Expr *value_on(const Settler *settler, Lead lead) {
    return inverted(settler, settler->values[lead_net(lead)], lead & 1);
}

static const Expr *combined(const Settler *settler, ExprKind kind, const Expr *a, const Expr *b) {
    if (is_level(b) && !is_level(a)) return combined(settler, kind, b, a);
    if (!is_level(a))
        return expr_new(settler->lowering->arena, kind, settler->span, OPERANDS(a, b));
    const bool is_high = rat_is_one(a->value);
    if (kind == EXPR_XOR) return inverted(settler, b, is_high);
    return is_high == (kind == EXPR_OR) ? a : b;
}

static const Expr *selected(const Settler *settler, const Lead *operands) {
    const Expr *select = value_on(settler, operands[0]);
    if (is_level(select)) return value_on(settler, operands[1 + rat_is_one(select->value)]);
    const Expr *low = value_on(settler, operands[1]), *high = value_on(settler, operands[2]);
    if (is_level(low) && is_level(high) && rat_equal(low->value, high->value)) return low;
    return expr_new(settler->lowering->arena, EXPR_CONDITIONAL, settler->span,
                    OPERANDS(select, high, low));
}

static const Expr *gate_value(const Settler *settler, const Net *net) {
    if (net->kind == NET_BUFFER) return value_on(settler, net->operands[0]);
    if (net->kind == NET_MUX) return selected(settler, net->operands);
    return combined(settler,
                    net->kind == NET_AND  ? EXPR_AND
                    : net->kind == NET_OR ? EXPR_OR
                                          : EXPR_XOR,
                    value_on(settler, net->operands[0]), value_on(settler, net->operands[1]));
}

// A register gets a cell of its own in each cycle, so that a report can name what a glitch shows.
static void settle_net(const Settler *settler, size_t position) {
    const Net *net = &settler->chip->design->nets.items[position];
    if (net->kind == NET_INPUT) return;
    const bool is_register = net->kind == NET_REGISTER;
    const Expr *value = net->kind == NET_ZERO ? settler->levels[0]
                        : is_register         ? settler->chip->states[position]
                                      : inverted(settler, gate_value(settler, net), net->inverts);
    const bool needs_cell = is_register ? !is_level(value) : net->is_wire && value->count;
    const Freshness freshness = needs_cell ? freshness_of(value) : FRESH_NOTHING;
    settler->values[position] = needs_cell
                                    ? store(settler, position, ROLE_NET, value,
                                            is_register && freshness ? FRESH_INPUT : freshness)
                                    : value;
}

// An input that is wired to an output keeps its cell for that reason, even where it is a constant.
static void drive_bit(const Settler *settler, size_t net, size_t position, Freshness freshness) {
    const Expr *given = settler->values[position],
               *known = with_outputs_as_nets(settler->lowering, given, NULL);
    if (!is_level(given) || !rat_below(given->value, 2))
        settler->values[position] =
            store(settler, position, ROLE_INPUT,
                  with_outputs_as_nets(settler->lowering, given, settler->chip), freshness);
    settler->values[net] = is_level(known) && rat_below(known->value, 2)
                               ? settler->levels[rat_is_one(known->value)]
                               : settler->values[position];
}

static void drive_inputs(const Settler *settler) {
    const Design *design = settler->chip->design;
    for (size_t i = 0; i < design->inputs.count; i++) {
        const Bus *port = &design->inputs.items[i];
        for (size_t bit = 0; bit < port->width; bit++)
            drive_bit(settler, lead_net(port->bits[bit]), design->nets.count + port->first + bit,
                      settler->chip->supplies[i].is_new ? FRESH_DATA : FRESH_INPUT);
    }
}

static const Expr *publish_port(const Settler *settler, const Bus *port) {
    Lowering *lowering = settler->lowering;
    const Design *design = settler->chip->design;
    const size_t first = design->nets.count + design->input_bits + port->first;
    for (size_t bit = 0; bit < port->width; bit++) {
        Outlet *outlet = NEW(lowering->arena, Outlet);
        *outlet = (Outlet){cell_at(settler, first + bit, ROLE_OUTPUT), settler->chip,
                           value_on(settler, port->bits[bit])};
        settler->values[first + bit] =
            emit_net(lowering, settler->span, &outlet->cell, outlet->net);
    }
    return expr_new(lowering->arena, EXPR_TABLE, settler->span, settler->values + first,
                    port->width);
}

static void clock_registers(const Settler *settler) {
    Chip *chip = settler->chip;
    chip->device->late = NULL;
    for (size_t i = 0; i < chip->design->nets.count; i++) {
        const Net *net = &chip->design->nets.items[i];
        if (net->kind != NET_REGISTER) continue;
        chip->states[i] = value_on(settler, net->operands[0]);
        const Freshness freshness = freshness_of(chip->states[i]);
        const bool is_first = freshness && !chip->is_filled[i];
        chip->is_filled[i] |= is_first;
        chip->device->filled += is_first;
        if (is_first || freshness == FRESH_DATA) chip->device->late = net;
    }
}

static void run_cycle(Lowering *lowering, Chip *chip, const Node *call, Arena *scratch) {
    const Design *design = chip->design;
    const size_t count = design->nets.count + design->input_bits + design->output_bits;
    const Settler settler = {lowering,
                             chip,
                             call->span,
                             {expr_constant(lowering->arena, call->span, SORT_BOOL, RAT_ZERO),
                              expr_constant(lowering->arena, call->span, SORT_BOOL, RAT_ONE)},
                             NEW_ARRAY(scratch, const Expr *, count)};
    lower_charge(lowering, call->span, count / 4);
    chip->device->cycles++;
    if (!lower_inputs(lowering, chip, call, settler.values + design->nets.count)) return;
    drive_inputs(&settler);
    for (size_t i = 0; i < design->nets.count; i++) settle_net(&settler, i);
    chip->outputs = NEW_ARRAY(lowering->arena, const Expr *, design->outputs.count);
    for (size_t i = 0; i < design->outputs.count; i++)
        chip->outputs[i] = publish_port(&settler, &design->outputs.items[i]);
    clock_registers(&settler);
    for (size_t i = 0; i < design->nets.count; i++)
        if (settler.values[i]->count) settler.values[i] = settler.levels[0]; // inside a cell
    emit_cycle(lowering, call->span, chip->device, (ExprVector){settler.values, count, count});
}

// No agent performs a cycle. Against a cheat it is one trusted block.
void lower_cycle(Lowering *lowering, const Node *call) {
    Chip *chip = lower_one_chip(lowering, call->kind == NODE_NAME ? call : child(call, 0));
    if (!chip) return;
    if (chip->home != lowering->block) {
        lower_error(lowering, call->span,
                    "an instance has the same cycles in every run, so it cannot be clocked under a "
                    "guard that varies, or in atomic brackets, unless it is declared there; choose "
                    "its inputs with 'E if G else F'");
        return;
    }
    const bool was_trusted = lowering->is_trusted;
    check_locality(lowering, stmt_new(lowering->arena, STMT_ATOMIC, call->span, NULL, NULL, 0),
                   "clock cycle");
    if (lowering->has_cheats && !was_trusted) mark_trust(lowering, call->span);
    lowering->is_trusted = lowering->has_cheats;
    Arena *scratch = borrow_arena(lowering);
    run_cycle(lowering, chip, call, scratch);
    return_arena(lowering, scratch);
    lowering->is_trusted = was_trusted;
}
