// Turns a draft into a design: sorts its nets so that each follows its fan-in, and traces each
// clock pin back through buffers and inverters to the one port that may clock it.
#include <string.h>

#include "base/budget.h"
#include "sem/data/draft.h"

static const size_t UNSEEN = SIZE_MAX, OPEN = SIZE_MAX - 1;

static const char *net_phrase(const Draft *draft, const DraftNet *net) {
    if (!net->net.name) return "a net";
    return string_format(draft->scratch, "the net '%s'",
                         string_clip(draft->scratch, net->net.name, WIDEST_NAME));
}

static bool check_drivers(Draft *draft) {
    for (size_t i = 1; i < draft->nets.count; i++) {
        const DraftNet *net = &draft->nets.items[i];
        if (!net->driver)
            return refuse_at(draft, net->reader->key,
                             "%s takes %s, which nothing drives; connect it, or run 'setundef "
                             "-undriven -zero' in Yosys",
                             part_label(draft, net->reader), net_phrase(draft, net));
    }
    return true;
}

// Depth first, with a stack of its own, since a path may have millions of gates.
static bool place_cone(Draft *draft, size_t root, size_t *positions, SizeVector *order,
                       SizeVector *path) {
    PUSH(draft->scratch, *path, root);
    while (path->count) {
        const size_t top = path->items[path->count - 1];
        const DraftNet *net = &draft->nets.items[top];
        size_t waiting = UNSEEN;
        budget_tick(4);
        positions[top] = OPEN;
        for (size_t i = net_fan_in(&net->net); i-- > 0;) {
            const size_t operand = lead_net(net->net.operands[i]);
            if (positions[operand] == UNSEEN) waiting = operand;
            if (positions[operand] == OPEN)
                return refuse_at(
                    draft, net->driver->key, "%s is on a loop that has no register, through %s",
                    part_label(draft, net->driver), net_phrase(draft, &draft->nets.items[operand]));
        }
        if (waiting != UNSEEN) {
            PUSH(draft->scratch, *path, waiting);
            continue;
        }
        positions[top] = order->count;
        PUSH(draft->scratch, *order, top);
        path->count--;
    }
    return true;
}

// The constant, the inputs and the registers come first.
static bool sort_nets(Draft *draft, size_t *positions, SizeVector *order) {
    SizeVector path = {0};
    for (size_t i = 0; i < draft->nets.count; i++) positions[i] = UNSEEN;
    for (int has_fan_in = 0; has_fan_in < 2; has_fan_in++)
        for (size_t i = 0; i < draft->nets.count; i++)
            if (positions[i] == UNSEEN && (has_fan_in || !net_fan_in(&draft->nets.items[i].net)) &&
                !place_cone(draft, i, positions, order, &path))
                return false;
    return true;
}

// For each net, the lead that it only repeats or inverts.
static Lead *trace_buffers(const Draft *draft, SizeVector order) {
    Lead *origins = NEW_ARRAY(draft->scratch, Lead, order.count);
    for (size_t i = 0; i < order.count; i++) {
        const Net *net = &draft->nets.items[order.items[i]].net;
        origins[order.items[i]] =
            net->kind == NET_BUFFER
                ? origins[lead_net(net->operands[0])] ^ (net->operands[0] & 1) ^ net->inverts
                : lead_to(order.items[i]);
    }
    return origins;
}

static Lead edge_of(const Lead *origins, ClockPin pin) {
    return origins[lead_net(pin.lead)] ^ (pin.lead & 1);
}

static bool check_clock_pins(Draft *draft, const Lead *origins) {
    const ClockPin *pins = draft->clock_pins.items;
    const Lead first = edge_of(origins, pins[0]);
    for (size_t i = 0; i < draft->clock_pins.count; i++) {
        const Lead edge = edge_of(origins, pins[i]);
        const DraftNet *clock = &draft->nets.items[lead_net(edge)];
        const char *cell = edge == first && i ? NULL : part_label(draft, pins[i].cell);
        if (clock->net.kind != NET_INPUT)
            return refuse_at(draft, pins[i].cell->key,
                             "%s has a second clock: %s, which is no input port; in place of a "
                             "gated or divided clock, use an enable",
                             cell, net_phrase(draft, clock));
        if (edge != first)
            return refuse_at(draft, pins[i].cell->key,
                             "%s has a second clock: the %s edge of %s, where %s has the %s edge "
                             "of %s",
                             cell, edge & 1 ? "falling" : "rising", net_phrase(draft, clock),
                             part_label(draft, pins[0].cell), first & 1 ? "falling" : "rising",
                             net_phrase(draft, &draft->nets.items[lead_net(first)]));
    }
    return true;
}

static bool check_clock_is_no_data(Draft *draft, const Lead *origins, size_t clock) {
    for (size_t i = 0; i < draft->nets.count; i++) {
        DraftNet *net = &draft->nets.items[i];
        const size_t count = net->net.kind == NET_REGISTER ? 1 : net_fan_in(&net->net);
        net->net.is_wire &= lead_net(origins[i]) != clock;
        for (size_t k = 0; net->net.kind != NET_BUFFER && k < count; k++)
            if (lead_net(origins[lead_net(net->net.operands[k])]) == clock)
                return refuse_at(draft, net->driver->key,
                                 "%s takes the clock as data, and that has no one value in a cycle",
                                 part_label(draft, net->driver));
    }
    return true;
}

// The clock is no longer among the inputs afterwards.
static bool take_clock(Draft *draft, const Lead *origins) {
    if (!draft->clock_pins.count) return true;
    const Lead edge = edge_of(origins, draft->clock_pins.items[0]);
    if (!check_clock_pins(draft, origins) ||
        !check_clock_is_no_data(draft, origins, lead_net(edge)))
        return false;
    Design *design = draft->design;
    DraftNet *clock = &draft->nets.items[lead_net(edge)];
    size_t kept = 0;
    for (size_t i = 0; i < design->inputs.count; i++) {
        const Bus port = design->inputs.items[i];
        if (port.width == 1 && lead_net(port.bits[0]) == lead_net(edge))
            design->clock = port.name;
        else
            design->inputs.items[kept++] = port;
    }
    design->inputs.count = kept;
    design->clocks_on_fall = edge & 1;
    clock->net.kind = NET_ZERO;
    return design->clock ||
           refuse_at(draft, clock->driver->key, "the clock is one bit of %s; give it its own",
                     part_label(draft, clock->driver));
}

static Lead moved(const size_t *positions, Lead lead) {
    return lead_to(positions[lead_net(lead)]) | (lead & 1);
}

// Returns how many bits they have.
static size_t move_buses(const size_t *positions, Buses buses) {
    size_t bits = 0;
    for (size_t i = 0; i < buses.count; i++) {
        Bus *bus = &buses.items[i];
        bus->first = bits;
        bits += bus->width;
        for (size_t k = 0; k < bus->width; k++) bus->bits[k] = moved(positions, bus->bits[k]);
    }
    return bits;
}

// A net that nothing names goes by its cell, and a register by its flip-flop's output.
static void name_the_rest(Draft *draft) {
    for (DraftNet *net = draft->nets.items; net < draft->nets.items + draft->nets.count; net++) {
        if (!net->net.name && net->net.is_wire)
            net->net.name = datum_text(draft->arena, net->driver->key);
        if (!net->state) continue;
        Net *state = &draft->nets.items[net->state].net;
        state->name = net->net.name;
        state->is_named = net->net.is_named;
    }
}

bool finish_design(Draft *draft) {
    size_t *positions = NEW_ARRAY(draft->scratch, size_t, draft->nets.count);
    SizeVector order = {0};
    if (!check_drivers(draft) || !sort_nets(draft, positions, &order) ||
        !take_clock(draft, trace_buffers(draft, order)))
        return false;
    name_the_rest(draft);
    Design *design = draft->design;
    design->nets.items = NEW_ARRAY(draft->arena, Net, order.count);
    design->nets.count = design->nets.capacity = order.count;
    for (size_t i = 0; i < order.count; i++) {
        Net *net = &design->nets.items[i];
        *net = draft->nets.items[order.items[i]].net;
        for (size_t k = 0; k < COUNT_OF(net->operands); k++)
            net->operands[k] = moved(positions, net->operands[k]);
    }
    design->input_bits = move_buses(positions, design->inputs);
    design->output_bits = move_buses(positions, design->outputs);
    move_buses(positions, design->others);
    return true;
}
