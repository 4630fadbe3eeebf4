// A set of probes that breaks a claim, told wire by wire.
#include "cli/report/wording.h"

enum { WIDEST_STATEMENT = 60, WIDEST_WIRE = 30 };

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
    return probe->read ? probe->read : span_excerpt(arena, probe->span, WIDEST_WIRE);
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
        if (probe->output) {
            text_printf(text, "  Probe %zu, on the output %s%s.\n", i + 1, probe->output,
                        probing->condition->kind == MEASURE_PINI ? " and any other with its index"
                                                                 : "");
            if (probe->is_untouched)
                text_printf(text, "    The gadget never assigns %s, so it leaves as it came.\n",
                            probe->output);
            continue;
        }
        text_printf(text, "  Probe %zu, %s%s%sat %s", i + 1, probe->read ? "on " : "",
                    probe->read ? probe->read : "", probe->read ? " " : "",
                    line_name(text->arena, module->source, user_place(probe->span, probe->call)));
        if (probe->terms) text_printf(text, ", after the first %zu terms", probe->terms);
        text_add(text, ":\n");
        add_place(text, module, directive, probe->span, probe->call);
        if (probe->statement.source && !span_contains(probe->statement, probe->span))
            text_printf(text, "    used at %s: %s\n",
                        line_name(text->arena, module->source, probe->statement),
                        span_excerpt(text->arena, probe->statement, WIDEST_STATEMENT));
    }
    if (probing->needs.count) add_need(text, probing);
}
