// The wires of a test bench: one for each net and cycle.
//
// A glitch shows the net's *sources*, the registers and inputs that it is wired to through logic.
// That goes by the wiring alone, so it is worked out once for each design. A net that feeds another
// has only some of that one's sources, and so under glitches gets no observation of its own.
#include "backend/probing/wires.h"
#include "base/budget.h"

typedef struct {
    SizeVector *sources; // by net; only for the outputs and for those that feed no other wire
    bool *feeds_a_wire;
    size_t *pins; // for an input net, where a cycle lists what it was given
} Reach;

struct Nets {
    Arena *arena;
    Wiring *wiring;
    PointerSet designs, devices;
    VECTOR(Reach) reaches;          // of each design
    VECTOR(const Stmt *) last_ones; // the last cycle of each device
    ExprVector shown;               // by the wire at hand
};

Nets *nets_new(Arena *arena, Wiring *wiring) {
    return arena_copy(arena, &(Nets){arena, wiring}, 1, sizeof(Nets));
}

// `visits` holds, for each net, one more than the last root from which it was reached.
static SizeVector sources_of(Arena *arena, const Design *design, size_t root, size_t *visits,
                             SizeVector *stack) {
    SizeVector sources = {0};
    PUSH(arena, *stack, root);
    while (stack->count) {
        const size_t position = stack->items[--stack->count];
        const Net *net = &design->nets.items[position];
        budget_tick(1);
        if (visits[position] == root + 1) continue;
        visits[position] = root + 1;
        if (net->kind == NET_INPUT || net->kind == NET_REGISTER) PUSH(arena, sources, position);
        for (size_t i = net_fan_in(net); i-- > 0;) PUSH(arena, *stack, lead_net(net->operands[i]));
    }
    return sources;
}

static void find_sources(Arena *arena, const Design *design, Reach *reach) {
    const size_t count = design->nets.count;
    bool *is_output = NEW_ARRAY(arena, bool, count);
    for (size_t i = 0; i < design->outputs.count; i++)
        for (size_t bit = 0; bit < design->outputs.items[i].width; bit++)
            is_output[lead_net(design->outputs.items[i].bits[bit])] = true;
    size_t *visits = NEW_ARRAY(arena, size_t, count);
    SizeVector stack = {0};
    for (size_t position = count; position-- > 0;) {
        const Net *net = &design->nets.items[position];
        for (size_t i = 0; i < net_fan_in(net); i++)
            reach->feeds_a_wire[lead_net(net->operands[i])] |=
                net->is_wire || reach->feeds_a_wire[position];
        if (is_output[position] || (net->is_wire && !reach->feeds_a_wire[position]))
            reach->sources[position] = sources_of(arena, design, position, visits, &stack);
    }
}

static const Reach *reach_of(Nets *nets, const Design *design) {
    Arena *arena = nets->arena;
    const size_t number = pointer_set_add(arena, &nets->designs, design),
                 count = design->nets.count;
    if (number < nets->reaches.count) return &nets->reaches.items[number];
    Reach reach = {NEW_ARRAY(arena, SizeVector, count), NEW_ARRAY(arena, bool, count),
                   NEW_ARRAY(arena, size_t, count)};
    for (size_t i = 0; i < design->inputs.count; i++)
        for (size_t bit = 0; bit < design->inputs.items[i].width; bit++)
            reach.pins[lead_net(design->inputs.items[i].bits[bit])] =
                count + design->inputs.items[i].first + bit;
    if (nets->wiring->prober->glitches) find_sources(arena, design, &reach);
    PUSH(arena, nets->reaches, reach);
    return &nets->reaches.items[number];
}

static void add_value(Nets *nets, const Expr *value) {
    if (value->stateful) PUSH(nets->arena, nets->shown, value);
}

// Adds what a probe on the net shows of one cycle. An input also shows what it is wired to.
static void add_sight(Nets *nets, const Reach *reach, const Stmt *cycle, size_t net) {
    if (!cycle) return;
    if (!nets->wiring->prober->glitches) {
        add_value(nets, cycle->values[net]);
        return;
    }
    const SizeVector sources = reach->sources[net];
    budget_tick(sources.count);
    for (size_t i = 0; i < sources.count; i++) {
        const size_t pin = reach->pins[sources.items[i]];
        add_value(nets, cycle->values[sources.items[i]]);
        if (!pin || !cycle->values[pin]->stateful) continue;
        const CellVector beyond = cone_of(nets->wiring->cones, cycle->values[pin]->cell).now;
        for (size_t k = 0; k < beyond.count; k++)
            add_value(nets, expr_cell(nets->arena, cycle->span, beyond.items[k]));
    }
}

static CellVector cells_in_sight(Nets *nets, const Reach *reach, const Stmt *cycle, size_t net) {
    CellSet cells = {.arena = nets->arena};
    nets->shown.count = 0;
    add_sight(nets, reach, cycle, net);
    for (size_t i = 0; i < nets->shown.count; i++) cell_set_add(&cells, nets->shown.items[i]->cell);
    return cells.cells;
}

static void wire_outputs(Nets *nets, const Reach *reach, const Stmt *cycle, const Stmt *before) {
    const Design *design = cycle->cycle->device->design;
    for (size_t i = 0; i < design->outputs.count; i++) {
        const Bus *port = &design->outputs.items[i];
        const Expr *const *cells =
            cycle->values + design->nets.count + design->input_bits + port->first;
        for (size_t bit = 0; bit < port->width; bit++) {
            const size_t net = lead_net(port->bits[bit]);
            const CellVector now = cells_in_sight(nets, reach, cycle, net);
            cones_set(nets->wiring->cones, cells[bit]->cell,
                      (Cone){now, cells_in_sight(nets, reach, before, net)});
        }
    }
}

static void wire_net(Nets *nets, const Reach *reach, Block *block, const Stmt *const cycles[2],
                     size_t net) {
    Wiring *wiring = nets->wiring;
    const Stmt *cycle = cycles[1];
    wiring->total++;
    if (reach->feeds_a_wire[net]) return;
    nets->shown.count = 0;
    add_sight(nets, reach, cycles[0], net);
    add_sight(nets, reach, cycle, net);
    if (!nets->shown.count) return;
    budget_tick(8);
    PUSH(nets->arena, wiring->wires,
         (Wire){cycle->span, cycle->span, cycle->call, .cycle = cycle->cycle,
                .net = &cycle->cycle->device->design->nets.items[net]});
    wire_show(nets->arena, wiring, wiring->wires.count - 1, block, nets->shown.items,
              nets->shown.count);
}

void wire_cycle(Nets *nets, Block *block, const Stmt *cycle) {
    const Design *design = cycle->cycle->device->design;
    const size_t device = pointer_set_add(nets->arena, &nets->devices, cycle->cycle->device);
    if (device == nets->last_ones.count) PUSH(nets->arena, nets->last_ones, NULL);
    if (!cycle->cycle->number) return;
    const Stmt *const cycles[] = {
        nets->wiring->prober->transitions ? nets->last_ones.items[device] : NULL, cycle};
    const Reach *reach = reach_of(nets, design);
    for (size_t net = 0; net < design->nets.count; net++)
        if (design->nets.items[net].is_wire) wire_net(nets, reach, block, cycles, net);
    wire_outputs(nets, reach, cycle, cycles[0]);
    nets->last_ones.items[device] = cycle;
}
