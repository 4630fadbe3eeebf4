// The first swept constant runs along the top. There is a row for each obligation and each value of
// the others.
#include "cli/report/pictures.h"

enum { MOST_COLUMNS = 64, MOST_ROWS = 100, WIDEST_NAME = 70, WIDEST_VALUE = 12 };

typedef struct {
    const char *name;
    uint8_t verdicts[MOST_COLUMNS]; // each one more than the verdict; 0 if there was no such run
} Row;

struct Verdicts {
    Arena *arena;
    const char *axis;
    StringSet columns, keys; // the second has one for each row
    VECTOR(Row) rows;
};

Verdicts *verdicts_new(Arena *arena) {
    Verdicts *verdicts = NEW(arena, Verdicts);
    verdicts->arena = arena;
    return verdicts;
}

void verdicts_add(Verdicts *verdicts, const Unit *run, const Result *result) {
    Arena *arena = verdicts->arena;
    Unit others = *run;
    others.swept.items++;
    others.swept.count--;
    const char *name = string_format(
        run->arena, "%s%s",
        string_clip(run->arena, obligation_name(run->arena, result->directive), WIDEST_NAME),
        sweep_phrase(run->arena, &others));
    const size_t column = string_set_keep(arena, &verdicts->columns, run->swept.items[0].text),
                 row = string_set_keep(
                     arena, &verdicts->keys,
                     string_format(run->arena, "%u %s", result->directive->span.begin, name));
    verdicts->axis = run->swept.items[0].name;
    if (column >= MOST_COLUMNS || row >= MOST_ROWS) return;
    while (verdicts->rows.count <= row)
        PUSH(arena, verdicts->rows, (Row){string_copy(arena, name)});
    verdicts->rows.items[row].verdicts[column] = (uint8_t)(result->verdict + 1);
}

static void add_row(Text *text, const Row *row, size_t columns) {
    static const char *const signs[] = {[VERDICT_HOLDS] = "✓",
                                        [VERDICT_UNDECIDED] = "?",
                                        [VERDICT_FAILS] = "✕",
                                        [VERDICT_ERROR] = "!"};
    text_printf(text, "</tr>\n<tr><th scope=\"row\">%s</th>", xml_escaped(text->arena, row->name));
    for (size_t i = 0; i < columns; i++) {
        const Verdict verdict = (Verdict)(row->verdicts[i] - 1);
        if (row->verdicts[i])
            text_printf(text, "<td class=\"%s\" title=\"%s\">%s</td>", verdict_name(verdict),
                        verdict_name(verdict), signs[verdict]);
        else
            text_add(text, "<td></td>");
    }
}

void add_verdict_grid(Text *text, const Verdicts *verdicts) {
    if (!verdicts->rows.count) return;
    const size_t values = verdicts->columns.slices.count,
                 columns = values < MOST_COLUMNS ? values : MOST_COLUMNS;
    const char *axis = xml_escaped(text->arena, verdicts->axis);
    text_printf(
        text,
        "<figure><figcaption><b>Verdicts</b> against %s: ✓ holds, ✕ fails, ? undecided, ! error.",
        axis);
    if (columns < values || verdicts->rows.count < verdicts->keys.slices.count)
        text_add(text, " Only the first are shown; --format csv has them all.");
    text_printf(text,
                "</figcaption><div class=\"scroll\"><table class=\"verdicts\"><tr><th "
                "scope=\"row\">%s</th>",
                axis);
    for (size_t i = 0; i < columns; i++)
        text_printf(
            text, "<th scope=\"col\">%s</th>",
            html_clipped(text->arena, verdicts->columns.slices.items[i].bytes, WIDEST_VALUE));
    for (size_t i = 0; i < verdicts->rows.count; i++)
        add_row(text, &verdicts->rows.items[i], columns);
    text_add(text, "</tr></table></div></figure>\n");
}
