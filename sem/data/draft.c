// The nets of a draft, by Yosys's numbers, and the wording that the reader's faults share.
#include "sem/data/draft.h"

#include <stdlib.h>
#include <string.h>

#include "base/budget.h"

enum { PLACES_KEPT = 3 };

bool refuse_at(Draft *draft, Datum place, const char *format, ...) {
    Text message = {.arena = draft->arena};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&message, format, arguments);
    va_end(arguments);
    const uint32_t begin = place ? (uint32_t)(place - draft->source->text) : 0;
    *draft->fault = (NetlistFault){text_string(&message), {draft->source, begin, begin}};
    return false;
}

const char *part_label(const Draft *draft, const Part *part) {
    Arena *scratch = draft->scratch;
    const char *name = string_clip(scratch, datum_text(scratch, part->key), WIDEST_NAME);
    if (!part->type) return string_format(scratch, "the port '%s'", name);
    return string_format(
        scratch, "the %s cell '%s'%s%s%s", string_clip(scratch, part->type, WIDEST_NAME), name,
        part->place ? " (" : "", part->place ? part->place : "", part->place ? ")" : "");
}

// Of "core.v:12.5-12.20". Yosys also lists its own rules for mapping cells, and lines that are 0.
static void add_place(Text *places, const char *part, size_t length) {
    const char *text = string_format(places->arena, "%.*s", (int)length, part),
               *colon = strrchr(text, ':');
    if (!colon || strstr(text, "/share/yosys/") || strstr(text, "techmap.v:")) return;
    char *end = NULL;
    const unsigned long line = strtoul(colon + 1, &end, 10),
                        column = *end == '.' ? strtoul(end + 1, NULL, 10) : 0;
    if (!line) return;
    text_join(places, ", ", "");
    text_printf(places, "%.*s:%lu", (int)(colon - text), text, line);
    if (column) text_printf(places, ":%lu", column);
}

// After `flatten` there is one for the cell, and one for each instance that it was in.
const char *verilog_place(const Draft *draft, Datum attributes) {
    const char *rest = datum_text(draft->scratch, datum_member(attributes, "src"));
    Text places = {.arena = draft->scratch};
    for (size_t kept = 0; rest && *rest && kept < PLACES_KEPT;) {
        const size_t length = strcspn(rest, "|"), before = places.length;
        add_place(&places, rest, length);
        kept += places.length > before;
        rest += length + (rest[length] != 0);
    }
    return places.length ? string_copy(draft->arena, text_string(&places)) : NULL;
}

size_t find_net(const Draft *draft, int64_t id) {
    IndexProbe probe = index_probe(&draft->by_id, hash_mix(1, (uint64_t)id));
    for (size_t at = 0; index_next(&probe, &at);)
        if (draft->nets.items[at].id == id) return at;
    return 0;
}

// Returns 0 for a bit that is no number.
static size_t net_for(Draft *draft, Datum bit) {
    int64_t id = 0;
    budget_tick(4);
    if (!datum_integer(bit, &id) || id < 0) return 0;
    const size_t known = find_net(draft, id);
    if (known) return known;
    index_add(draft->scratch, &draft->by_id, hash_mix(1, (uint64_t)id), draft->nets.count);
    PUSH(draft->scratch, draft->nets, (DraftNet){.id = id});
    return draft->nets.count - 1;
}

bool read_bit(Draft *draft, const Part *reader, Datum bit, Lead *lead) {
    if (datum_equals(bit, "x") || datum_equals(bit, "z"))
        return refuse_at(draft, bit,
                         "%s takes the value '%c', which is no bit; run 'setundef -undriven -zero' "
                         "in Yosys",
                         part_label(draft, reader), bit[1]);
    *lead = datum_equals(bit, "1") ? LEAD_HIGH : lead_to(net_for(draft, bit));
    if (*lead == LEAD_LOW && !datum_equals(bit, "0"))
        return refuse_at(draft, bit, "%s has a bit that is neither a net's number nor a constant",
                         part_label(draft, reader));
    DraftNet *net = &draft->nets.items[lead_net(*lead)];
    if (!net->reader) net->reader = reader;
    return true;
}

bool drive_bit(Draft *draft, const Part *driver, Datum bit, Net net, Lead *lead) {
    const size_t position = net_for(draft, bit);
    if (!position)
        return refuse_at(draft, bit, "%s drives something that is no net",
                         part_label(draft, driver));
    DraftNet *driven = &draft->nets.items[position];
    if (driven->driver)
        return refuse_at(
            draft, driver->key,
            "one net is driven both by %s and by %s; Yosys's 'check' shows such faults",
            part_label(draft, driven->driver), part_label(draft, driver));
    net.is_wire = true;
    net.cell = driver->type;
    net.place = driver->place;
    driven->net = net;
    driven->driver = driver;
    *lead = lead_to(position);
    return true;
}

Lead add_inner_net(Draft *draft, const Part *cell, Net net) {
    net.place = cell->place;
    PUSH(draft->scratch, draft->nets, (DraftNet){net, -1, cell});
    return lead_to(draft->nets.count - 1);
}
