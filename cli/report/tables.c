// The tables of `show` and `--explain`.
#include "cli/report/wording.h"

enum { BAR_CELLS = 12, SETTINGS_SHOWN = 12, MATRIX_SIDE = 10, WIDEST_LABEL = 110 };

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

static void add_inner(Text *text, const Module *module, const Inner *inner) {
    Arena *arena = text->arena;
    text_printf(text, "    with probability %s%s%s\n", rat_string(arena, inner->probability),
                inner->visible.count ? ", sees " : "",
                state_string(arena, module, inner->visible, SETTINGS_SHOWN));
    size_t width = 0;
    for (size_t i = 0; i < inner->hidden.count; i++)
        width = wider(width, rat_string(arena, inner->hidden.items[i].probability));
    for (size_t i = 0; i < inner->hidden.count && inner->hidden.items[i].state.count; i++) {
        text_add(text, "      ");
        add_padded(text, rat_string(arena, inner->hidden.items[i].probability), width + 2);
        add_padded(text, bar(arena, inner->hidden.items[i].probability), BAR_CELLS + 2);
        text_printf(text, "%s\n",
                    state_string(arena, module, inner->hidden.items[i].state, SETTINGS_SHOWN));
    }
    const size_t cut = inner->state_count - inner->hidden.count;
    if (cut) text_printf(text, "      … and %zu more state%s\n", cut, plural(cut));
}

void add_table(Text *text, const Module *module, const View *view) {
    const Table *table = view->table;
    for (size_t i = 0; i < table->inners.count; i++)
        add_inner(text, module, &table->inners.items[i]);
    const size_t cut = table->inner_count - table->inners.count;
    if (cut) text_printf(text, "    … and %zu more inner distribution%s\n", cut, plural(cut));
    for (size_t i = 0; i < view->measures.count; i++)
        text_printf(text, "    %-8s = %s\n", measure_name((MeasureKind)i),
                    figure_string(text->arena, view->measures.items[i]));
}

static size_t shown(size_t count) {
    return count < MATRIX_SIDE ? count : MATRIX_SIDE;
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
        cells[transfer.to][transfer.from] = readable(arena, transfer.share);
        width = wider(width, cells[transfer.to][transfer.from]);
    }
    text_add(text, "        ");
    for (size_t from = 0; from < shown(simulator->spec_labels.count); from++)
        text_printf(text, "  %*s", (int)width, string_format(arena, "S%zu", from + 1));
    for (size_t to = 0; to < shown(simulator->impl_labels.count); to++) {
        text_printf(text, "\n    I%-3zu", to + 1);
        for (size_t from = 0; from < shown(simulator->spec_labels.count); from++)
            text_printf(text, "  %*s", (int)width, cells[to][from] ? cells[to][from] : ".");
    }
    text_add(text, "\n");
}

void add_simulator(Text *text, const View *view) {
    const Simulator *simulator = view->simulator;
    text_add(text,
             "    From a column (seen in the specification), fake a row with that probability.\n"
             "    Observations that tell the same are merged, and one stands for them all.\n");
    add_matrix(text, simulator);
    add_labels(text, 'S', simulator->spec_labels);
    add_labels(text, 'I', simulator->impl_labels);
}
