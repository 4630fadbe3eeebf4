// A set of probes that breaks a claim, told wire by wire.
#include "cli/report/wording.h"

enum { WIDEST_STATEMENT = 60, WIDEST_WIRE = 30, NAMES_LISTED = 12 };

static const char *cell_names(Arena *arena, CellVector cells) {
    StringVector names = {0};
    for (size_t i = 0; i < cells.count; i++) PUSH(arena, names, cells.items[i]->name);
    return list_phrase(arena, names, SIZE_MAX);
}

static void add_need(Text *text, const Probing *probing) {
    const MeasureKind kind = probing->condition->kind;
    text_printf(text, "  To simulate %s takes %s.\n",
                probing->probes.count ? "that" : "what the outsider sees",
                cell_names(text->arena, probing->needs));
    if (kind == MEASURE_PINI)
        text_printf(text,
                    "  'pini' allows the shares with the probed outputs' indices, and with %zu "
                    "other ind%s.\n",
                    probing->allowed, probing->allowed == 1 ? "ex" : "ices");
    else
        text_printf(text, "  '%s' allows %zu share%s of each input: one for each probe%s.\n",
                    measure_name(kind), probing->allowed, plural(probing->allowed),
                    kind == MEASURE_SNI ? " that is not on an output" : "");
}

const char *wire_name(Arena *arena, const Probe *probe) {
    if (probe->output) return string_format(arena, "the output %s", probe->output);
    if (probe->net)
        return string_format(arena, "%s.%s", probe->cycle->device->name, probe->net->name);
    return probe->read ? probe->read : span_excerpt(arena, probe->span, WIDEST_WIRE);
}

StringVector labels_behind(Arena *arena, const Probe *probe) {
    StringVector labels = {0};
    for (size_t i = 0; i < probe->behind.count; i++)
        PUSH(arena, labels, net_label(arena, probe->behind.items[i]));
    return labels;
}

static void add_behind(Text *text, const Observer *prober, const Probe *probe) {
    if (!probe->behind.count || (!prober->glitches && !probe->output)) return;
    text_printf(text, "    %s shows %s.\n", prober->glitches ? "A glitch there" : "It also",
                list_phrase(text->arena, labels_behind(text->arena, probe), NAMES_LISTED));
}

static void add_output_probe(Text *text, const Probing *probing, const Probe *probe) {
    text_printf(text, "on the output %s%s.\n", probe->output,
                probing->condition->kind == MEASURE_PINI ? " and any other with its index" : "");
    if (probe->is_untouched)
        text_printf(text, "    The gadget never assigns %s, so it leaves as it came.\n",
                    probe->output);
}

// The first net with a name of the Verilog's that a change on this one reaches; or NULL.
static const Net *named_net_after(Arena *arena, const Design *design, const Net *start) {
    const Net *nets = design->nets.items, *stored = NULL;
    bool *is_reached = NEW_ARRAY(arena, bool, design->nets.count);
    is_reached[start - nets] = true;
    for (size_t at = 0; at < design->nets.count; at++) {
        for (size_t i = 0; i < net_fan_in(&nets[at]); i++)
            is_reached[at] |= is_reached[lead_net(nets[at].operands[i])];
        if (is_reached[at] && nets[at].is_named) return &nets[at];
    }
    for (size_t at = design->nets.count; at-- > 0;)
        if (nets[at].kind == NET_REGISTER && is_reached[lead_net(nets[at].operands[0])])
            stored = &nets[at];
    return stored;
}

// Synthesis drops names and places, so such a net is told by what it feeds.
static void add_whereabouts(Text *text, const Probe *probe) {
    const Device *device = probe->cycle->device;
    const Net *next =
        probe->net->is_named ? NULL : named_net_after(text->arena, device->design, probe->net);
    if (probe->net->place) text_printf(text, ", at %s", probe->net->place);
    if (next) text_printf(text, ", on the way to %s.%s", device->name, next->name);
    if (next && next->place && !probe->net->place) text_printf(text, " at %s", next->place);
    text_add(text, ".\n");
}

static void add_net_probe(Text *text, const Observer *prober, const Probe *probe) {
    const Net *net = probe->net;
    const size_t cycle = probe->cycle->number;
    text_printf(text, "on %s in ", wire_name(text->arena, probe));
    if (prober->transitions && cycle > 1)
        text_printf(text, "cycles %zu and %zu", cycle - 1, cycle);
    else
        text_printf(text, "cycle %zu", cycle);
    text_printf(text, ": %s%s", net->cell ? "the output of a " : "an input",
                net->cell ? net->cell : "");
    add_whereabouts(text, probe);
}

static void add_wire_probe(Text *text, const Module *module, const Probe *probe) {
    if (probe->is_transition)
        text_printf(text, "on the old and new values of %s, ", wire_name(text->arena, probe));
    else if (probe->read)
        text_printf(text, "on %s ", probe->read);
    text_printf(text, "at %s",
                line_name(text->arena, module->source, user_place(probe->span, probe->call)));
    if (probe->terms) text_printf(text, ", after the first %zu terms", probe->terms);
    text_add(text, ":\n");
}

void add_probes(Text *text, const Module *module, const Directive *directive,
                const Probing *probing) {
    const size_t count = probing->probes.count;
    if (count)
        text_printf(text, "  %zu probe%s enough, among %zu wires%s:\n", count,
                    count == 1 ? " is" : "s are", probing->wires,
                    count > 1 ? ", and no fewer" : "");
    for (size_t i = 0; i < count; i++) {
        const Probe *probe = &probing->probes.items[i];
        text_printf(text, "  Probe %zu, ", i + 1);
        if (probe->output)
            add_output_probe(text, probing, probe);
        else if (probe->net)
            add_net_probe(text, probing->prober, probe);
        else
            add_wire_probe(text, module, probe);
        if (!probe->output) add_place(text, module, directive, probe->span, probe->call);
        if (probe->statement.source && !span_contains(probe->statement, probe->span))
            text_printf(text, "    used at %s: %s\n",
                        line_name(text->arena, module->source, probe->statement),
                        span_excerpt(text->arena, probe->statement, WIDEST_STATEMENT));
        add_behind(text, probing->prober, probe);
    }
    if (probing->needs.count) add_need(text, probing);
}
