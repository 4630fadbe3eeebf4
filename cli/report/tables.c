// The tables of `show` and `--explain`.
#include "cli/report/wording.h"
#include <stdlib.h>
#include <string.h>

enum { BAR_CELLS = 12, WIDEST_COMMON = 300, MATRIX_SIDE = 10, WIDEST_LABEL = 110 };

static void add_padded(Text *text, const char *string, size_t width) {
    text_add(text, string);
    text_repeat(text, " ", width > string_width(string) ? width - string_width(string) : 0);
}

// In eighths of a character, and never empty.
static const char *bar(Arena *arena, Rat probability) {
    static const char *const tips[] = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
    const size_t eighths = (size_t)int_small(
        rat_round(arena, rat_times(arena, probability, int_of((int64_t)8 * BAR_CELLS))));
    Text text = {.arena = arena};
    text_repeat(&text, "█", eighths / 8);
    text_add(&text, tips[eighths ? eighths % 8 : 1]);
    return text_string(&text);
}

static size_t wider(size_t width, const char *string) {
    return string_width(string) > width ? string_width(string) : width;
}

// The length of the array's name in that of its element; 0 if it is none.
static size_t stem_length(const Cell *cell) {
    const char *bracket = strrchr(cell->name, '[');
    return bracket && bracket[1] != ']' &&
                   !strcmp(bracket + 1 + strspn(bracket + 1, "0123456789"), "]")
               ? (size_t)(bracket - cell->name)
               : 0;
}

static size_t element_index(const Cell *cell) {
    return strtoul(cell->name + stem_length(cell) + 1, NULL, 10);
}

// Where the run of neighbouring elements that starts at `first` ends.
static size_t run_end(State state, size_t first) {
    const Cell *head = state.items[first].cell;
    const size_t stem = stem_length(head);
    size_t end = first + 1;
    while (stem && end < state.count && stem_length(state.items[end].cell) == stem &&
           !strncmp(state.items[end].cell->name, head->name, stem) &&
           element_index(state.items[end].cell) == element_index(head) + end - first)
        end++;
    return end;
}

static const char *run_name(Arena *arena, State state, size_t first, size_t end) {
    const Cell *head = state.items[first].cell;
    if (end == first + 1) return head->name;
    return string_format(arena, "%.*s[%zu..%zu]", (int)stem_length(head), head->name,
                         element_index(head), element_index(state.items[end - 1].cell));
}

StringVector compact_names(Arena *arena, CellVector cells) {
    State state = {0};
    for (size_t i = 0; i < cells.count; i++)
        PUSH(arena, state, (Setting){cells.items[i], RAT_ZERO});
    StringVector names = {0};
    for (size_t first = 0, end = 0; first < state.count; first = end) {
        end = run_end(state, first);
        PUSH(arena, names, run_name(arena, state, first, end));
    }
    return names;
}

const char *compact_state(Arena *arena, const Module *module, State state, const bool *varies,
                          bool wanted) {
    Text text = {.arena = arena};
    for (size_t first = 0, end = 0; first < state.count; first = end) {
        const Cell *head = state.items[first].cell;
        end = run_end(state, first);
        if (varies && varies[first] != wanted) continue;
        text_join(&text, ", ", string_format(arena, "%s = ", run_name(arena, state, first, end)));
        if (end == first + 1) {
            text_add(&text, setting_value(arena, module, state.items[first]));
            continue;
        }
        for (size_t i = first; i < end; i++)
            text_printf(&text, "%s%s",
                        i == first                        ? "["
                        : head->domain->sort == SORT_BOOL ? ","
                                                          : ", ",
                        head->domain->sort == SORT_BOOL
                            ? rat_string(arena, state.items[i].value)
                            : setting_value(arena, module, state.items[i]));
        text_add(&text, "]");
    }
    return text_string(&text);
}

static const bool *varying(Arena *arena, const State *states, size_t count) {
    const State first = states[0];
    bool *varies = NEW_ARRAY(arena, bool, first.count);
    for (size_t begin = 0, end = 0; begin < first.count; begin = end) {
        end = run_end(first, begin);
        for (size_t s = 1; s < count; s++)
            for (size_t i = begin; i < end; i++)
                varies[begin] |= !rat_equal(states[s].items[i].value, first.items[i].value);
    }
    return varies;
}

// A short state is told in full each time.
const bool *varying_settings(Arena *arena, const Table *table) {
    enum { MOST_TOLD_IN_FULL = 4 };
    VECTOR(State) states = {0};
    for (size_t i = 0; i < table->inners.count; i++)
        for (size_t s = 0; s < table->inners.items[i].hidden.count; s++)
            PUSH(arena, states, table->inners.items[i].hidden.items[s].state);
    return states.count > 1 && states.items[0].count > MOST_TOLD_IN_FULL
               ? varying(arena, states.items, states.count)
               : NULL;
}

static void add_inner(Text *text, const Module *module, const Inner *inner, const bool *varies) {
    Arena *arena = text->arena;
    text_printf(text, "    with probability %s%s%s\n", readable(arena, inner->probability),
                inner->visible.count ? ", sees " : "",
                compact_state(arena, module, inner->visible, NULL, true));
    if (strcmp(inner->observation, "nothing") != 0)
        text_printf(text, "      seen: %s%s\n",
                    string_clip(arena, inner->observation, WIDEST_LABEL),
                    inner->has_other_observations ? " (or others that tell the same)" : "");
    size_t width = 0;
    for (size_t i = 0; i < inner->hidden.count; i++)
        width = wider(width, readable(arena, inner->hidden.items[i].probability));
    for (size_t i = 0; i < inner->hidden.count && inner->hidden.items[i].state.count; i++) {
        text_add(text, "      ");
        add_padded(text, readable(arena, inner->hidden.items[i].probability), width + 2);
        add_padded(text, bar(arena, inner->hidden.items[i].probability), BAR_CELLS + 2);
        text_printf(text, "%s\n",
                    compact_state(arena, module, inner->hidden.items[i].state, varies, true));
    }
    const size_t cut = inner->state_count - inner->hidden.count;
    if (cut) text_printf(text, "      … and %zu more state%s\n", cut, plural(cut));
}

void add_table(Text *text, const Module *module, const Judgement *judgement) {
    const Table *table = judgement->table;
    const bool *varies = varying_settings(text->arena, table);
    const char *common =
        varies ? compact_state(text->arena, module, table->inners.items[0].hidden.items[0].state,
                               varies, false)
               : "";
    if (*common)
        text_printf(text, "    every row shown has %s\n",
                    string_clip(text->arena, common, WIDEST_COMMON));
    for (size_t i = 0; i < table->inners.count; i++)
        add_inner(text, module, &table->inners.items[i], varies);
    const size_t cut = table->inner_count - table->inners.count;
    if (cut) text_printf(text, "    … and %zu more inner distribution%s\n", cut, plural(cut));
    for (size_t i = 0; i < judgement->measures.count; i++)
        text_printf(text, "    %-8s = %s\n", measure_name(shown_measure(i)),
                    figure_string(text->arena, judgement->measures.items[i]));
}

static size_t shown(size_t count) {
    return count < MATRIX_SIDE ? count : MATRIX_SIDE;
}

void add_profile(Text *text, const PrivacyProfile *profile) {
    text_add(text, "    epsilon   delta\n");
    for (size_t i = 0; i < profile->count; i += POINTS_IN_A_STRIDE)
        text_printf(text, "    %-9s %s\n",
                    decimal_string(text->arena, profile->items[i].epsilon, DIGITS_READ),
                    figure_briefly(text->arena, profile->items[i].delta));
}

static void add_labels(Text *text, char letter, StringVector labels) {
    for (size_t i = 0; i < shown(labels.count); i++)
        text_printf(text, "    %c%-3zu %s\n", letter, i + 1,
                    string_clip(text->arena, labels.items[i], WIDEST_LABEL));
    if (labels.count > MATRIX_SIDE)
        text_printf(text, "    … and %zu more\n", labels.count - MATRIX_SIDE);
}

static void add_matrix(Text *text, const Simulator *simulator) {
    Arena *arena = text->arena;
    const char *cells[MATRIX_SIDE][MATRIX_SIDE] = {{NULL}};
    size_t width = 3;
    for (size_t i = 0; i < simulator->matrix.count; i++) {
        const Transfer transfer = simulator->matrix.items[i];
        if (transfer.to >= MATRIX_SIDE || transfer.from >= MATRIX_SIDE) continue;
        cells[transfer.to][transfer.from] = readable_briefly(arena, transfer.share);
        width = wider(width, cells[transfer.to][transfer.from]);
    }
    text_add(text, "        ");
    for (size_t from = 0; from < shown(simulator->spec_labels.count); from++)
        text_printf(text, "  %*s", (int)width, string_format(arena, "S%zu", from + 1));
    for (size_t to = 0; to < shown(simulator->impl_labels.count); to++) {
        text_printf(text, "\n    I%-3zu", to + 1);
        for (size_t from = 0; from < shown(simulator->spec_labels.count); from++)
            text_printf(text, "  %*s%s",
                        (int)(width - string_width(cells[to][from] ? cells[to][from] : ".")), "",
                        cells[to][from] ? cells[to][from] : ".");
    }
    text_add(text, "\n");
}

void add_simulator(Text *text, const Judgement *judgement) {
    const Simulator *simulator = judgement->simulator;
    for (size_t i = 0; i < simulator->recipe.count; i++)
        text_printf(text, "    %s\n", simulator->recipe.items[i]);
    if (simulator->recipe.count) return;
    text_add(text,
             "    From a column (seen in the specification), fake a row with that probability.\n"
             "    Observations that tell the same are merged, and one stands for them all.\n");
    add_matrix(text, simulator);
    add_labels(text, 'S', simulator->spec_labels);
    add_labels(text, 'I', simulator->impl_labels);
}
