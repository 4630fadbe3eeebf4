// Picks the module, and reads its ports, its cells, and then the names and `init` values of its
// nets.
#include <string.h>

#include "base/budget.h"
#include "base/limits.h"
#include "sem/data/draft.h"

enum { MODULES_LISTED = 5 };
// A net with several names goes by one of the highest rank, and of those by the shortest.
enum { RANK_MADE_UP = 1, RANK_INSIDE, RANK_TOP, RANK_PORT };

// An attribute is a number, or its bits in a string.
static bool is_set(Datum attribute) {
    int64_t number = 0;
    if (datum_integer(attribute, &number)) return number != 0;
    return datum_is_string(attribute) && attribute[1 + strspn(attribute + 1, "0")] == '1';
}

static bool has_attribute(Datum owner, const char *name) {
    return is_set(datum_member(datum_member(owner, "attributes"), name));
}

static const char *module_list(const Draft *draft) {
    Text list = {.arena = draft->scratch};
    Members modules = {draft->modules};
    for (size_t count = 0; datum_next(&modules) && count <= MODULES_LISTED; count++)
        text_join(&list, ", ", count < MODULES_LISTED ? datum_text(list.arena, modules.key) : "…");
    return text_string(&list);
}

// The one that is marked as the top; or else the only one that is no black box.
static bool pick_module(Draft *draft, const char *wanted, Members *picked) {
    size_t counts[2] = {0, 0};
    Members found[2] = {{NULL}, {NULL}};
    for (Members modules = {draft->modules}; datum_next(&modules);) {
        const bool is_first_choice = wanted
                                         ? !strcmp(datum_text(draft->scratch, modules.key), wanted)
                                         : has_attribute(modules.value, "top");
        if (!is_first_choice && (wanted || has_attribute(modules.value, "blackbox"))) continue;
        counts[!is_first_choice]++;
        found[!is_first_choice] = modules;
    }
    *picked = found[!counts[0]];
    if (counts[!counts[0]] == 1) return true;
    if (!*module_list(draft))
        return refuse_at(draft, draft->modules, "it has no module; run 'read_verilog' in Yosys");
    if (wanted)
        return refuse_at(draft, draft->modules, "it does not have one module '%s'; it has %s",
                         wanted, module_list(draft));
    return refuse_at(draft, draft->modules,
                     "it has no one top module among %s; run 'hierarchy -top NAME' in Yosys, or "
                     "name the module after the file",
                     module_list(draft));
}

static Bus new_bus(Draft *draft, Datum key, Datum bits) {
    size_t width = 0;
    for (Members items = {bits}; datum_next(&items);) width++;
    return (Bus){datum_text(draft->arena, key), width, NEW_ARRAY(draft->arena, Lead, width)};
}

static bool add_port(Draft *draft, Datum key, Datum port) {
    Part *part = NEW(draft->scratch, Part);
    part->key = key;
    const Datum direction = datum_member(port, "direction");
    const bool is_input = datum_equals(direction, "input");
    Members bits = {datum_member(port, "bits")};
    if (datum_equals(direction, "inout"))
        return refuse_at(draft, key, "%s goes both ways; make it an input or an output",
                         part_label(draft, part));
    if ((!is_input && !datum_equals(direction, "output")) || !datum_is_array(bits.whole))
        return refuse_at(draft, key, "%s has no direction, or no bits", part_label(draft, part));
    const Bus bus = new_bus(draft, key, bits.whole);
    for (size_t i = 0; datum_next(&bits); i++)
        if (!(is_input ? drive_bit(draft, part, bits.value, (Net){NET_INPUT}, &bus.bits[i])
                       : read_bit(draft, part, bits.value, &bus.bits[i])))
            return false;
    Buses *buses = is_input ? &draft->design->inputs : &draft->design->outputs;
    if (bus.width) PUSH(draft->arena, *buses, bus);
    return true;
}

// How a vector names its bits, and where they start.
typedef struct {
    Bus bus;
    size_t rank;
    int64_t offset, is_ascending;
    Datum init;
    size_t init_width; // if that is a string
    const char *place;
} Label;

static RegisterStart start_of(const Label *label, size_t bit) {
    int64_t number = 0;
    if (datum_integer(label->init, &number))
        return (uint64_t)number >> (bit < 63 ? bit : 63) & 1 ? START_HIGH : START_LOW;
    if (bit >= label->init_width) return START_UNKNOWN;
    const char digit = label->init[label->init_width - bit];
    return digit == '1' ? START_HIGH : digit == '0' ? START_LOW : START_UNKNOWN;
}

static void name_net(Draft *draft, const Label *label, size_t bit, DraftNet *named) {
    if (label->rank < named->rank) return;
    const int64_t index =
        label->offset + (int64_t)(label->is_ascending ? label->bus.width - 1 - bit : bit);
    const char *name =
        label->bus.width == 1 && !label->offset
            ? label->bus.name
            : string_format(draft->arena, "%s[%lld]", label->bus.name, (long long)index);
    if (label->rank == named->rank && strlen(name) >= strlen(named->net.name)) return;
    named->rank = label->rank;
    named->net.name = name;
    named->net.is_named = label->rank > RANK_MADE_UP;
    if (!named->driver || !named->driver->place) named->net.place = label->place;
}

static bool start_register(Draft *draft, const Label *label, size_t bit, const DraftNet *output) {
    const RegisterStart start = start_of(label, bit);
    if (!output->state || start == START_UNKNOWN) return true;
    Net *state = &draft->nets.items[output->state].net;
    if (state->start != START_UNKNOWN && state->start != start)
        return refuse_at(draft, label->init, "%s has two different 'init' values",
                         part_label(draft, output->driver));
    state->start = start;
    return true;
}

static Label label_for(Draft *draft, Datum key, Datum vector, bool is_port) {
    const Datum attributes = datum_member(vector, "attributes");
    Label label = {new_bus(draft, key, datum_member(vector, "bits")),
                   .init = datum_member(attributes, "init"),
                   .place = verilog_place(draft, attributes)};
    label.rank = is_port                       ? RANK_PORT
                 : strchr(label.bus.name, '$') ? RANK_MADE_UP
                 : strchr(label.bus.name, '.') ? RANK_INSIDE
                                               : RANK_TOP;
    datum_integer(datum_member(vector, "offset"), &label.offset);
    datum_integer(datum_member(vector, "upto"), &label.is_ascending);
    if (datum_is_string(label.init)) label.init_width = strspn(label.init + 1, "01xz");
    return label;
}

static bool add_names(Draft *draft, Datum key, Datum vector, bool is_port) {
    const Label label = label_for(draft, key, vector, is_port);
    bool is_whole = label.bus.width > 0;
    Members bits = {datum_member(vector, "bits")};
    for (size_t i = 0; datum_next(&bits); i++) {
        int64_t id = 0;
        const size_t net = datum_integer(bits.value, &id) ? find_net(draft, id) : 0;
        budget_tick(8);
        label.bus.bits[i] = datum_equals(bits.value, "1") ? LEAD_HIGH : lead_to(net);
        is_whole &= label.bus.bits[i] != LEAD_LOW || datum_equals(bits.value, "0");
        if (net) name_net(draft, &label, i, &draft->nets.items[net]);
        if (net && !start_register(draft, &label, i, &draft->nets.items[net])) return false;
    }
    if (is_whole && !is_port && label.rank > RANK_MADE_UP)
        PUSH(draft->arena, draft->design->others, label.bus);
    return true;
}

static bool add_all_names(Draft *draft, Datum ports, Datum vectors) {
    StringSet port_names = {0};
    for (Members port = {ports}; datum_next(&port);) {
        const char *name = datum_text(draft->scratch, port.key);
        const size_t known = port_names.slices.count;
        if (string_set_add(draft->scratch, &port_names, name, strlen(name)) < known)
            return refuse_at(draft, port.key, "there are two ports called '%s'", name);
    }
    for (Members vector = {vectors}; datum_next(&vector);) {
        const char *name = datum_text(draft->scratch, vector.key);
        if (!add_names(draft, vector.key, vector.value,
                       string_set_has(&port_names, name, strlen(name))))
            return false;
    }
    for (Members port = {ports}; datum_next(&port);)
        if (!add_names(draft, port.key, port.value, true)) return false;
    return true;
}

static bool read_module(Draft *draft, Members module) {
    const char *name = draft->design->name = datum_text(draft->arena, module.key);
    const Datum ports = datum_member(module.value, "ports"),
                cells = datum_member(module.value, "cells"),
                vectors = datum_member(module.value, "netnames");
    if (has_attribute(module.value, "blackbox"))
        return refuse_at(draft, module.key, "'%s' is a black box; give Yosys its body", name);
    if (!datum_is_object(ports) || !datum_is_object(cells) || !datum_is_object(vectors))
        return refuse_at(draft, module.key,
                         "'%s' lacks its \"ports\", \"cells\" or \"netnames\"; save it again with "
                         "'write_json'",
                         name);
    for (Members port = {ports}; datum_next(&port);)
        if (!add_port(draft, port.key, port.value)) return false;
    for (Members cell = {cells}; datum_next(&cell);) {
        if (!add_cell(draft, cell.key, cell.value)) return false;
        if (draft->nets.count > LIMIT_GATES)
            return refuse_at(draft, cell.key, "it is too large: the limit is %d nets", LIMIT_GATES);
    }
    return add_all_names(draft, ports, vectors) && finish_design(draft);
}

static bool read_file(Draft *draft, const char *wanted) {
    Datum whole = NULL;
    const char *fault = datum_check(draft->source, &whole);
    if (fault)
        return refuse_at(draft, whole,
                         "it is not JSON, or it is damaged: %s; save the design with 'write_json' "
                         "in Yosys",
                         fault);
    draft->modules = datum_member(whole, "modules");
    if (!datum_is_object(draft->modules))
        return refuse_at(draft, whole,
                         "it has no \"modules\"; save the design with 'write_json' in Yosys");
    Members module = {NULL};
    return pick_module(draft, wanted, &module) && read_module(draft, module);
}

const Design *read_netlist(Arena *arena, const Source *source, const char *module,
                           NetlistFault *fault) {
    Draft draft = {arena, arena_new(), source, fault, .design = NEW(arena, Design)};
    PUSH(draft.scratch, draft.nets, (DraftNet){{NET_ZERO, .name = "0"}, -1});
    const bool is_read = read_file(&draft, module ? string_printable(arena, module) : NULL);
    arena_free(draft.scratch);
    return is_read ? draft.design : NULL;
}
