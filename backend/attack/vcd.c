// Waveforms, as IEEE 1364 has them. Cycle n of every instance begins at time 10 × (n - 1), where
// its inputs are driven and its logic settles. The clock's edge comes at its end.
#include <ctype.h>
#include <string.h>

#include "backend/attack/attack.h"
#include "base/bitset.h"

enum { PERIOD = 10, SETTINGS_SHOWN = 8, FIRST_CODE = '%', CODES = '~' - FIRST_CODE + 1 };

// A bus; or with no bits the clock, or the mark that is high in the cycles that a probe sees.
typedef struct {
    const Lead *bits;
    size_t width;
    size_t first_marked, last_marked; // 0 for the clock
    const char *code;
    char *last; // the value that was last written
} Trace;

// One instance in one run.
typedef struct {
    const Device *device;
    VECTOR(const uint64_t *) cycles;
    VECTOR(Trace) traces;
} Track;

typedef struct {
    Text text;
    size_t codes;
    VECTOR(Track) tracks;
    const NetProbe *probes;
    size_t probe_count;
    bool has_transitions;
} Dump;

// Viewers take little but letters and digits, and a word that starts with '$' could end a section.
static const char *plain_name(Arena *arena, UniqueNames *names, const char *name) {
    char *plain = arena_copy(arena, name, strlen(name) + 1, 1);
    for (char *at = plain; *at; at++)
        if (!isalnum((unsigned char)*at)) *at = '_';
    return unique_name(arena, names, *plain ? plain : "_", "_", "");
}

static void add_comment(Dump *dump, const char *line) {
    text_add(&dump->text, "  ");
    for (; *line; line++) text_append(&dump->text, *line == '$' ? "_" : line, 1);
    text_add(&dump->text, "\n");
}

static void declare_trace(Dump *dump, Track *track, UniqueNames *names, const char *name,
                          Trace trace) {
    Arena *arena = dump->text.arena;
    Text code = {.arena = arena};
    for (size_t rest = ++dump->codes; rest; rest /= CODES)
        text_append(&code, &(char){(char)(FIRST_CODE + rest % CODES)}, 1);
    trace.code = text_string(&code);
    trace.last = arena_zeroed(arena, trace.width + 1, 1);
    text_printf(&dump->text, "$var wire %zu %s %s", trace.width, trace.code,
                plain_name(arena, names, name));
    if (trace.width > 1) text_printf(&dump->text, " [%zu:0]", trace.width - 1);
    text_add(&dump->text, " $end\n");
    PUSH(arena, track->traces, trace);
}

// A copy of the clock has no level in a cycle.
static void declare_buses(Dump *dump, Track *track, UniqueNames *names, Buses buses) {
    for (const Bus *bus = buses.items; bus && bus < buses.items + buses.count; bus++) {
        bool has_levels = true;
        for (size_t i = 0; i < bus->width; i++)
            has_levels &= !lead_net(bus->bits[i]) ||
                          track->device->design->nets.items[lead_net(bus->bits[i])].is_wire;
        if (has_levels)
            declare_trace(dump, track, names, bus->name, (Trace){bus->bits, bus->width});
    }
}

static void declare_probes(Dump *dump, Track *track, UniqueNames *names) {
    Arena *arena = dump->text.arena;
    for (size_t i = 0; i < dump->probe_count; i++) {
        const NetProbe probe = dump->probes[i];
        if (probe.cycle->device != track->device) continue;
        const Lead lead = lead_to((size_t)(probe.net - track->device->design->nets.items));
        const size_t cycle = probe.cycle->number;
        declare_trace(dump, track, names, string_format(arena, "probe%zu", i + 1),
                      (Trace){arena_copy(arena, &lead, 1, sizeof lead), 1});
        declare_trace(dump, track, names, string_format(arena, "probe%zu_on", i + 1),
                      (Trace){NULL, 1, cycle - dump->has_transitions, cycle});
    }
}

static void declare_track(Dump *dump, Track *track, UniqueNames *scopes) {
    const Design *design = track->device->design;
    UniqueNames names = {0};
    text_printf(&dump->text, "$scope module %s $end\n",
                plain_name(dump->text.arena, scopes, track->device->name));
    if (design->clock) declare_trace(dump, track, &names, design->clock, (Trace){NULL, 1});
    declare_buses(dump, track, &names, design->inputs);
    declare_buses(dump, track, &names, design->outputs);
    declare_buses(dump, track, &names, design->others);
    declare_probes(dump, track, &names);
    text_add(&dump->text, "$upscope $end\n");
}

static void declare_run(Dump *dump, Wave wave, size_t number) {
    Arena *arena = dump->text.arena;
    const size_t first = dump->tracks.count;
    PointerSet devices = {0};
    for (size_t i = 0; i < wave.count; i++) {
        const Device *device = wave.items[i].cycle->device;
        const size_t at = first + pointer_set_add(arena, &devices, device);
        if (at == dump->tracks.count) PUSH(arena, dump->tracks, (Track){device});
        PUSH(arena, dump->tracks.items[at].cycles, wave.items[i].levels);
    }
    UniqueNames scopes = {0};
    text_printf(&dump->text, "$scope module run%zu $end\n", number);
    for (size_t i = first; i < dump->tracks.count; i++)
        declare_track(dump, &dump->tracks.items[i], &scopes);
    text_add(&dump->text, "$upscope $end\n");
}

// `half` counts half cycles from 0. An instance's nets are unknown once it has had all its cycles.
static char level_of(const Track *track, const Trace *trace, size_t bit, size_t half) {
    const size_t cycle = half / 2;
    if (cycle >= track->cycles.count) return 'x';
    bool is_high = cycle + 1 >= trace->first_marked && cycle + 1 <= trace->last_marked;
    if (trace->bits)
        is_high = bitset_has(track->cycles.items[cycle], lead_net(trace->bits[bit])) ^
                  (trace->bits[bit] & 1);
    else if (!trace->last_marked)
        is_high = (half % 2 == 0 && cycle) != track->device->design->clocks_on_fall;
    return is_high ? '1' : '0';
}

static void add_changes(Dump *dump, const Track *track, size_t half) {
    for (size_t i = 0; i < track->traces.count; i++) {
        const Trace *trace = &track->traces.items[i];
        bool has_changed = false;
        for (size_t bit = 0; bit < trace->width; bit++) {
            const char level = level_of(track, trace, bit, half);
            has_changed |= trace->last[trace->width - 1 - bit] != level;
            trace->last[trace->width - 1 - bit] = level;
        }
        if (has_changed)
            text_printf(&dump->text, trace->width > 1 ? "b%s %s\n" : "%s%s\n", trace->last,
                        trace->code);
    }
}

static void add_start(Dump *dump, const Module *module, State start, size_t run) {
    Arena *arena = dump->text.arena;
    State set = {0};
    for (size_t i = 0; i < start.count; i++)
        if (!rat_is_zero(start.items[i].value) || start.count <= SETTINGS_SHOWN)
            PUSH(arena, set, start.items[i]);
    const char *zeros = set.count == start.count ? ""
                        : set.count              ? ", and 0 in the rest"
                                                 : "0 in all";
    if (start.count)
        add_comment(dump, string_format(arena, "run%zu starts with %s%s", run,
                                        set.count ? state_string(arena, module, set, SIZE_MAX) : "",
                                        zeros));
}

static void add_heading(Dump *dump, const Module *module, const Directive *directive,
                        const Waves *waves) {
    Arena *arena = dump->text.arena;
    text_add(&dump->text, "$comment\n");
    add_comment(
        dump, string_format(arena, "%s: %s", span_place(arena, directive->span), directive->text));
    for (size_t k = 0; k < waves->count; k++) add_start(dump, module, waves->starts[k], k + 1);
    if (waves->view_run != SIZE_MAX)
        add_comment(dump,
                    string_format(arena, "The masks are such that run%zu shows the telling view.",
                                  waves->view_run + 1));
    text_add(&dump->text, "$end\n$timescale 1 ns $end\n");
}

const char *waves_source(Arena *arena, const Module *module, const Failure *failure,
                         const Waves *waves, const NetProbe *probes, size_t probe_count) {
    Dump dump = {{.arena = arena}, .probes = probes, probe_count, failure->observer->transitions};
    add_heading(&dump, module, failure->directive, waves);
    for (size_t k = 0; k < waves->count; k++) declare_run(&dump, waves->runs[k], k + 1);
    text_add(&dump.text, "$enddefinitions $end\n");
    size_t cycles = 0;
    for (size_t i = 0; i < dump.tracks.count; i++)
        if (dump.tracks.items[i].cycles.count > cycles) cycles = dump.tracks.items[i].cycles.count;
    for (size_t half = 0; half < 2 * cycles; half++) {
        text_printf(&dump.text, "#%zu\n", half * PERIOD / 2);
        for (size_t i = 0; i < dump.tracks.count; i++)
            add_changes(&dump, &dump.tracks.items[i], half);
    }
    text_printf(&dump.text, "#%zu\n", cycles * PERIOD);
    return text_string(&dump.text);
}
