// What spc has inferred for a directive, as its verdict says it.
#include <string.h>

#include "cli/report/wording.h"

enum { NAMES_LISTED = 6, CLAUSES_LISTED = 6 };

typedef struct {
    Arena *arena;
    StringSet clauses; // several measures often give the same one
} Clauses;

static void add_clause(Clauses *clauses, const char *clause) {
    string_set_add(clauses->arena, &clauses->clauses, clause, strlen(clause));
}

// Neighbours with as many shares stand together: "inputs a and b, of 3 shares".
static void add_sharings(Clauses *clauses, const Measure *condition, bool outputs) {
    Arena *arena = clauses->arena;
    VECTOR(const Sharing *) chosen = {0};
    for (size_t i = 0; i < condition->sharings.count; i++) {
        const Sharing *sharing = &condition->sharings.items[i];
        if (outputs ? sharing->is_output : sharing->is_input) PUSH(arena, chosen, sharing);
    }
    for (size_t first = 0, end = 0; first < chosen.count; first = end) {
        const size_t shares = chosen.items[first]->shares.count;
        const bool is_additive = chosen.items[first]->is_additive;
        StringVector names = {0};
        for (; end < chosen.count && chosen.items[end]->shares.count == shares &&
               chosen.items[end]->is_additive == is_additive;
             end++)
            PUSH(arena, names, chosen.items[end]->name);
        add_clause(clauses, string_format(arena, "%s%s %s, of %zu %sshare%s",
                                          outputs ? "output" : "input", plural(names.count),
                                          list_phrase(arena, names, NAMES_LISTED), shares,
                                          condition->kind != MEASURE_UNIFORM_SHARES ? ""
                                          : is_additive                             ? "additive "
                                                                                    : "xor ",
                                          plural(shares)));
    }
}

static void add_unshared(Clauses *clauses, const Measure *condition) {
    Arena *arena = clauses->arena;
    const StringVector names = compact_names(arena, condition->unshared);
    if (names.count)
        add_clause(clauses, string_format(arena, "secret%s %s", plural(names.count),
                                          list_phrase(arena, names, NAMES_LISTED)));
}

// A transition shows what an output held before, so that is an input too.
static void add_old_outputs(Clauses *clauses, const Directive *directive,
                            const Measure *condition) {
    bool has_transitions = false;
    for (size_t i = 0; i < directive->observers.count; i++)
        has_transitions |= directive->observers.items[i].transitions;
    if (has_transitions && measure_traits(condition->kind)->needs_probes &&
        !condition->program->footprint->bulk.is_bench)
        add_clause(clauses, "what an output held before counts as an input");
}

// "u is dom, for 2 cycles of clk, with 4 registers that start at any value"
static void add_device(Clauses *clauses, const Directive *directive, const Device *device) {
    const Design *design = device->design;
    Text text = {.arena = clauses->arena};
    text_printf(&text, "%s is %s, for %zu cycle%s", device->name, design->name, device->cycles,
                plural(device->cycles));
    if (design->clock) text_printf(&text, " of %s", design->clock);
    if (device->unknowns)
        text_printf(&text, ", with %zu register%s that start%s %s", device->unknowns,
                    plural(device->unknowns), device->unknowns == 1 ? "s" : "",
                    directive_is_output(directive) ? "at random" : "at any value");
    add_clause(clauses, text_string(&text));
}

static void add_bench(Clauses *clauses, const Probing *probing) {
    Arena *arena = clauses->arena;
    const StringVector names = compact_names(arena, probing->registered);
    if (probing->is_bench) add_clause(clauses, "only nets are probed");
    if (names.count)
        add_clause(clauses, string_format(arena, "%s taken as registered",
                                          list_phrase(arena, names, NAMES_LISTED)));
}

static void add_benches(Clauses *clauses, const Result *result) {
    for (size_t i = 0; result->judgements && i < result->observer_count; i++)
        for (size_t k = 0; k < result->judgements[i].probings.count; k++)
            add_bench(clauses, result->judgements[i].probings.items[k]);
    const Directive *directive = result->directive;
    for (size_t i = 0; directive_has_prober(directive) && i < directive->devices.count; i++)
        if (directive->devices.items[i]->design->has_inner_logic)
            add_clause(clauses, "the enables and resets inside flip-flops are no nets");
}

StringVector averaged_names(Arena *arena, const Directive *directive) {
    const Cell **by_position = NEW_ARRAY(arena, const Cell *, directive->global_count);
    for (size_t m = 0; m < directive->measures.count; m++) {
        const CellVector averaged = directive->measures.items[m]->averaged;
        for (size_t i = 0; i < averaged.count; i++)
            if (averaged.items[i]->role != ROLE_POWER_UP)
                by_position[averaged.items[i]->id / SPACE_COUNT] = averaged.items[i];
    }
    CellVector cells = {0};
    for (size_t i = 0; i < directive->global_count; i++)
        if (by_position[i]) PUSH(arena, cells, by_position[i]);
    return compact_names(arena, cells);
}

// "data.csv read as 3 × 2, after 1 row of header and 1 column of labels"
static void add_reading(Clauses *clauses, const TableReading *reading) {
    Arena *arena = clauses->arena;
    Text text = {.arena = arena};
    text_printf(&text, "%s read as %zu × %zu, ", string_printable(arena, reading->path),
                reading->rows, reading->columns);
    if (reading->header)
        text_printf(&text, "after %zu row%s of header", reading->header, plural(reading->header));
    else
        text_add(&text, "with no header");
    if (reading->labels)
        text_printf(&text, " and %zu column%s of labels", reading->labels, plural(reading->labels));
    if (reading->words.count)
        text_printf(&text, ", with words in %s",
                    string_printable(arena, list_phrase(arena, reading->words, NAMES_LISTED)));
    add_clause(clauses, text_string(&text));
}

static void add_lonely_observers(Clauses *clauses, const Result *result) {
    StringVector names = {0};
    for (size_t i = 0; result->judgements && i < result->observer_count; i++)
        if (result->judgements[i].without_neighbours.count && result->verdict != VERDICT_ERROR)
            PUSH(clauses->arena, names, result_observer(result, i)->name);
    if (names.count)
        add_clause(clauses, string_format(clauses->arena, "no states are neighbours for %s",
                                          list_phrase(clauses->arena, names, NAMES_LISTED)));
}

StringVector freedom_names(Arena *arena, const Freedom *freedom) {
    enum { WIDEST_GUARD = 30 };
    const StringVector cells = compact_names(arena, freedom->cells);
    StringSet met = {0};
    StringVector names = {0};
    for (size_t i = 0; i < cells.count + freedom->guards.count; i++) {
        const char *name =
            i < cells.count
                ? cells.items[i]
                : string_format(
                      arena, "'%s'",
                      span_excerpt(arena, freedom->guards.items[i - cells.count], WIDEST_GUARD));
        if (string_set_add(arena, &met, name, strlen(name)) == names.count)
            PUSH(arena, names, name);
    }
    return names;
}

// "tag in the implementation"; NULL if no program has that role.
static const char *picks_in(Arena *arena, const Directive *directive, const Observer *cheat,
                            const char *role) {
    Freedom all = {NULL};
    CellSet cells = {.arena = arena};
    for (size_t i = 0; i < directive->freedoms.count; i++) {
        const Freedom *freedom = &directive->freedoms.items[i];
        if (freedom->observer != cheat->name || strcmp(freedom->role, role) != 0) continue;
        all.role = role;
        all.reveals |= freedom->reveals && !strcmp(role, "implementation");
        cell_set_add_all(&cells, freedom->cells);
        for (size_t k = 0; k < freedom->guards.count; k++)
            PUSH(arena, all.guards, freedom->guards.items[k]);
    }
    all.cells = cells.cells;
    const StringVector names = freedom_names(arena, &all);
    return all.role
               ? string_format(
                     arena, "%s in the %s%s",
                     names.count ? list_phrase(arena, names, NAMES_LISTED) : "nothing", role,
                     all.reveals ? ", where what she reveals is in no variable and goes unchecked"
                                 : "")
               : NULL;
}

// "B picks willing in the specification, and tag in the implementation"
static void add_freedoms(Clauses *clauses, const Directive *directive, const Observer *cheat) {
    static const char *const roles[] = {"program", "specification", "implementation"};
    Text text = {.arena = clauses->arena};
    for (size_t i = 0; i < COUNT_OF(roles); i++) {
        const char *part = picks_in(clauses->arena, directive, cheat, roles[i]);
        if (part) text_join(&text, ", and ", part);
    }
    if (text.length)
        add_clause(clauses,
                   string_format(clauses->arena, "%s picks %s", cheat->cheats, text_string(&text)));
}

static void add_aims(Clauses *clauses, const Directive *directive) {
    for (size_t i = 0; i < directive->measures.count && directive->freedoms.count; i++) {
        const MeasureKind kind = directive->measures.items[i]->kind;
        if (kind != MEASURE_DISTANCE)
            add_clause(clauses,
                       string_format(clauses->arena, "%s is the %s that a cheat can make it",
                                     measure_name(kind),
                                     measure_is_lowered_by_cheats(kind) ? "least" : "most"));
    }
}

const char *inference_phrase(Arena *arena, const Result *result) {
    const Directive *directive = result->directive;
    Clauses clauses = {.arena = arena};
    const StringVector averaged =
        directive->measures.count ? averaged_names(arena, directive) : (StringVector){0};
    if (averaged.count)
        add_clause(&clauses, string_format(arena, "averaged over %s",
                                           list_phrase(arena, averaged, NAMES_LISTED)));
    for (size_t i = 0; i < directive->measures.count; i++) {
        add_unshared(&clauses, directive->measures.items[i]);
        add_sharings(&clauses, directive->measures.items[i], false);
        add_sharings(&clauses, directive->measures.items[i], true);
        add_old_outputs(&clauses, directive, directive->measures.items[i]);
    }
    add_benches(&clauses, result);
    for (size_t i = 0; i < directive->devices.count; i++)
        add_device(&clauses, directive, directive->devices.items[i]);
    add_lonely_observers(&clauses, result);
    add_aims(&clauses, directive);
    for (size_t i = 0; i < directive->observers.count && directive->freedoms.count; i++)
        add_freedoms(&clauses, directive, &directive->observers.items[i]);
    for (size_t i = 0; i < directive->readings.count; i++)
        add_reading(&clauses, directive->readings.items[i]);
    Text text = {.arena = arena};
    const size_t count = clauses.clauses.slices.count;
    for (size_t i = 0; i < count && i < CLAUSES_LISTED; i++)
        text_join(&text, "; ", clauses.clauses.slices.items[i].bytes);
    if (count > CLAUSES_LISTED) text_printf(&text, "; and %zu more", count - CLAUSES_LISTED);
    return text_string(&text);
}
