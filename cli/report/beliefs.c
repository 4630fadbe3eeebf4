// Pictures of a hyper-distribution. The heat map is a table, with a row for each state and a column
// for each inner distribution. In the triangle a corner is certainty of one state.
#include "cli/report/pictures.h"
#include <math.h>
#include <string.h>

enum { MOST_ROWS = 32, WIDEST_STATE = 60, WIDEST_CORNER = 24, WIDEST_OBSERVATION = 90 };

typedef struct {
    Text *text;
    Arena *arena;
    const Table *table;
    StringSet names;
    VECTOR(State) states;
    SizeVector *rows; // for each inner, the row of each of its states
    size_t *order;    // the rows, by their states' values
    bool is_cut;
} Grid;

static int order_states(State a, State b) {
    for (size_t i = 0; i < a.count; i++)
        if (rat_compare(a.items[i].value, b.items[i].value))
            return rat_compare(a.items[i].value, b.items[i].value);
    return 0;
}

static void find_rows(Grid *grid, const Module *module) {
    const Table *table = grid->table;
    const bool *varies = varying_settings(grid->arena, table);
    grid->rows = NEW_ARRAY(grid->arena, SizeVector, table->inners.count);
    grid->is_cut = table->inners.count < table->inner_count;
    for (size_t i = 0; i < table->inners.count; i++) {
        const Inner *inner = &table->inners.items[i];
        grid->is_cut |= inner->hidden.count < inner->state_count;
        for (size_t s = 0; s < inner->hidden.count; s++) {
            const char *name =
                compact_state(grid->arena, module, inner->hidden.items[s].state, varies, true);
            const size_t row = string_set_add(grid->arena, &grid->names, name, strlen(name));
            if (row == grid->states.count)
                PUSH(grid->arena, grid->states, inner->hidden.items[s].state);
            PUSH(grid->arena, grid->rows[i], row);
        }
    }
    grid->order = NEW_ARRAY(grid->arena, size_t, MOST_ROWS);
    for (size_t row = 0; row < grid->states.count && row < MOST_ROWS; row++) {
        size_t at = row;
        for (; at > 0 &&
               order_states(grid->states.items[grid->order[at - 1]], grid->states.items[row]) > 0;
             at--)
            grid->order[at] = grid->order[at - 1];
        grid->order[at] = row;
    }
}

static Rat belief_at(const Grid *grid, size_t inner, size_t row) {
    for (size_t s = 0; s < grid->rows[inner].count; s++)
        if (grid->rows[inner].items[s] == row)
            return grid->table->inners.items[inner].hidden.items[s].probability;
    return RAT_ZERO;
}

static void add_heat_map(const Grid *grid, const char *observer) {
    const Table *table = grid->table;
    Text *text = grid->text;
    const size_t rows = grid->states.count < MOST_ROWS ? grid->states.count : MOST_ROWS;
    text_printf(text,
                "<figure><figcaption><b>What %s may come to believe.</b> Each column is one "
                "belief, under what she has seen and its probability.",
                xml_escaped(grid->arena, observer));
    if (table->inners.count < table->inner_count)
        text_printf(text, " Only the likeliest %zu of %zu beliefs are shown.", table->inners.count,
                    table->inner_count);
    if (grid->is_cut || rows < grid->states.count)
        text_printf(text, " Only the likeliest %zu states are shown.", rows);
    text_add(text, "</figcaption><div class=\"scroll\"><table class=\"heat\"><tr><td></td>");
    for (size_t i = 0; i < table->inners.count; i++)
        text_printf(
            text, "<th scope=\"col\"><small>%s</small>(%zu)<br>%s</th>",
            html_clipped(grid->arena, table->inners.items[i].observation, WIDEST_OBSERVATION),
            i + 1, readable_briefly(grid->arena, table->inners.items[i].probability));
    for (size_t r = 0; r < rows; r++) {
        text_printf(text, "</tr>\n<tr><th scope=\"row\">%s</th>",
                    html_clipped(grid->arena, grid->names.slices.items[grid->order[r]].bytes,
                                 WIDEST_STATE));
        for (size_t i = 0; i < table->inners.count; i++) {
            const Rat belief = belief_at(grid, i, grid->order[r]);
            const bool is_whole =
                table->inners.items[i].hidden.count == table->inners.items[i].state_count;
            if (rat_is_zero(belief))
                text_printf(text, "<td class=\"faint\">%s</td>", is_whole ? "0" : "…");
            else
                text_printf(text, "<td style=\"--heat:%.2f\">%s</td>",
                            0.08 + 0.52 * sqrt(rat_approximate(belief)),
                            readable_briefly(grid->arena, belief));
        }
    }
    text_add(text, "</tr></table></div></figure>\n");
}

static void add_triangle(const Grid *grid) {
    static const double xs[] = {200, 60, 340}, ys[] = {36, 278, 278};
    Text *text = grid->text;
    double mean_x = 0, mean_y = 0;
    text_add(text,
             "<figure><figcaption><b>The same beliefs as points.</b> A corner is certainty, a "
             "disc's area is its probability, and the cross is their mean.</figcaption>"
             "<svg viewBox=\"0 0 400 330\" role=\"img\" aria-label=\"The beliefs of the table as "
             "points in a triangle\"><path class=\"frame\" d=\"M200 36L60 278H340z\"/>");
    for (size_t k = 0; k < 3; k++)
        text_printf(text, "<text x=\"%.0f\" y=\"%d\" text-anchor=\"%s\">%s</text>",
                    k ? xs[k] + (k == 1 ? -45 : 45) : xs[k], k ? 318 : 12,
                    k == 1 ? "start"
                    : k    ? "end"
                           : "middle",
                    html_clipped(grid->arena, grid->names.slices.items[grid->order[k]].bytes,
                                 WIDEST_CORNER));
    for (size_t i = 0; i < grid->table->inners.count; i++) {
        const double mass = rat_approximate(grid->table->inners.items[i].probability),
                     radius = 3 + 17 * sqrt(mass);
        double x = 0, y = 0;
        for (size_t k = 0; k < 3; k++) {
            x += xs[k] * rat_approximate(belief_at(grid, i, grid->order[k]));
            y += ys[k] * rat_approximate(belief_at(grid, i, grid->order[k]));
        }
        mean_x += mass * x;
        mean_y += mass * y;
        text_printf(text,
                    "<circle class=\"belief\" cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\"/><text "
                    "class=\"label\" x=\"%.1f\" y=\"%.1f\">(%zu)</text>",
                    x, y, radius, x + radius + 3, y + 4, i + 1);
    }
    text_printf(
        text, "<path class=\"cross\" d=\"M%.1f %.1fm-5 -5l10 10m0 -10l-10 10\"/></svg></figure>\n",
        mean_x, mean_y);
}

void add_belief_pictures(Text *text, const Module *module, const Table *table,
                         const char *observer) {
    Grid grid = {text, text->arena, table, .is_cut = false};
    find_rows(&grid, module);
    if (!grid.states.count || !grid.states.items[0].count) return;
    text_add(text, "<div class=\"pictures\">");
    add_heat_map(&grid, observer);
    if (grid.states.count == 3 && !grid.is_cut) add_triangle(&grid);
    text_add(text, "</div>\n");
}
