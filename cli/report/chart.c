// Sequence charts. A message goes from an agent who can read all that its statement does, or else
// from the program itself, to those who see what it assigns.
#include "cli/report/pictures.h"
#include <stdlib.h>

enum {
    MOST_LANES = 6,
    MOST_MESSAGES = 12,
    WIDTH = 400,
    MARGIN = 44,
    HEAD = 46,
    ROW = 52,
    WIDEST_LABEL = 54,
    LETTER_WIDTH = 74 // in tenths of a pixel
};
// Lanes that are no agent's.
static const size_t PROGRAM = SIZE_MAX, ONLOOKER = SIZE_MAX - 1;

typedef struct {
    Text *text;
    Arena *arena;
    const Module *module;
    const Directive *directive;
    const Observer *observer;
    const Counterexample *example;
    size_t first, end; // the events shown
    SizeVector lanes;
} Chart;

static bool agent_sees(size_t agent, const Cell *cell) {
    return observer_sees(&(Observer){.count = 1, .agents = &agent}, cell);
}

static size_t sender_of(const Chart *chart, const Event *event) {
    const CellVector cells = event->reads.count ? event->reads : event->shows;
    for (size_t agent = 0; cells.count && event->span.source && agent < chart->module->agents.count;
         agent++) {
        bool reads_all = true;
        for (size_t i = 0; i < cells.count; i++) reads_all &= agent_sees(agent, cells.items[i]);
        if (reads_all) return agent;
    }
    return PROGRAM;
}

static bool receives(const Event *event, size_t lane) {
    if (lane == PROGRAM) return false;
    bool sees = !event->shows.count;
    for (size_t i = 0; i < event->shows.count; i++)
        sees |= lane == ONLOOKER ? event->shows.items[i]->watchers.everyone
                                 : agent_sees(lane, event->shows.items[i]);
    return sees;
}

static void add_lane(Chart *chart, size_t lane) {
    for (size_t i = 0; i < chart->lanes.count; i++)
        if (chart->lanes.items[i] == lane) return;
    if (chart->lanes.count < MOST_LANES) PUSH(chart->arena, chart->lanes, lane);
}

// The observer and the senders come first in the claim to room.
static void choose_lanes(Chart *chart) {
    add_lane(chart, chart->observer->count ? chart->observer->agents[0] : ONLOOKER);
    for (size_t i = chart->end; i-- > chart->first;)
        add_lane(chart, sender_of(chart, &chart->example->events.items[i]));
    for (size_t i = 0; i < chart->observer->count; i++) add_lane(chart, chart->observer->agents[i]);
    for (size_t agent = 0; agent < chart->module->agents.count; agent++) add_lane(chart, agent);
    add_lane(chart, chart->lanes.count < 2 ? PROGRAM : chart->lanes.items[0]);
    sort_items(chart->lanes.items, chart->lanes.count, sizeof(size_t), order_sizes);
}

static int lane_x(const Chart *chart, size_t position) {
    const size_t gaps = chart->lanes.count > 1 ? chart->lanes.count - 1 : 1;
    return MARGIN + (int)(position * (WIDTH - 2 * MARGIN) / gaps);
}

static void add_lanes(const Chart *chart, int height) {
    const int half = chart->lanes.count > 4 ? 29 : 40;
    for (size_t i = 0; i < chart->lanes.count; i++) {
        const size_t lane = chart->lanes.items[i];
        const bool watches =
            lane == ONLOOKER ||
            (chart->observer->count && bsearch(&lane, chart->observer->agents,
                                               chart->observer->count, sizeof lane, order_sizes));
        const char *name = lane == PROGRAM              ? "program"
                           : lane != ONLOOKER           ? chart->module->agents.items[lane]
                           : chart->observer->is_prober ? "prober"
                                                        : "onlooker";
        const int x = lane_x(chart, i);
        text_printf(chart->text,
                    "<path class=\"lane\" d=\"M%d 28V%d\"/><rect class=\"%s\" x=\"%d\" y=\"4\" "
                    "width=\"%d\" height=\"24\" rx=\"5\"/><text x=\"%d\" y=\"20\" "
                    "text-anchor=\"middle\">%s</text>",
                    x, height, watches ? "watcher" : "agent", x - half, 2 * half, x,
                    html_clipped(chart->arena, name, (size_t)half / 4 + 1));
    }
}

// Over the middle of the arrow, as far as the edges allow.
static void add_label(const Chart *chart, const char *style, int middle, int y, const char *label) {
    const size_t length = string_width(label) < WIDEST_LABEL ? string_width(label) : WIDEST_LABEL;
    const int half = (int)length * LETTER_WIDTH / 20;
    const int x = middle < half ? half : middle > WIDTH - half ? WIDTH - half : middle;
    text_printf(chart->text,
                "<text class=\"%s\" x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>", style, x,
                y, html_clipped(chart->arena, label, WIDEST_LABEL));
}

static void add_message(const Chart *chart, size_t number, bool is_possible) {
    const Event *event = &chart->example->events.items[number];
    const int y = HEAD + ROW * (int)(number - chart->first) + 18;
    const size_t sender = sender_of(chart, event);
    const bool is_culprit = number == chart->example->culprit;
    size_t from = 0;
    while (from + 1 < chart->lanes.count && chart->lanes.items[from] != sender) from++;
    const int x = lane_x(chart, from);
    text_printf(chart->text, "<g class=\"%s%s\"><circle cx=\"%d\" cy=\"%d\" r=\"3.5\"/>",
                is_culprit ? "culprit" : "message", is_culprit && !is_possible ? " never" : "", x,
                y);
    int left = x, right = x;
    for (size_t to = 0; to < chart->lanes.count; to++) {
        if (to == from || !receives(event, chart->lanes.items[to])) continue;
        const int tip = lane_x(chart, to);
        text_printf(chart->text,
                    "<path class=\"shaft\" d=\"M%d %dH%d\"/><path d=\"M%d %dl%d -4.5v9z\"/>", x, y,
                    tip, tip, y, to > from ? -10 : 10);
        left = tip < left ? tip : left;
        right = tip > right ? tip : right;
    }
    const Span place = user_place(event->span, event->call);
    const char *calls = call_phrase(chart->arena, chart->module, chart->directive, event->call);
    const char *where = !place.source
                            ? "at the start"
                            : string_format(chart->arena, "%s%s%s",
                                            line_name(chart->arena, chart->module->source, place),
                                            *calls ? ", " : "", calls);
    const char *mark = !is_culprit ? "" : is_possible ? "  ◀ the leak" : "  ✕ never happens";
    const char *label = string_format(
        chart->arena, "%s%s",
        string_clip(chart->arena, event->text, WIDEST_LABEL - string_width(mark)), mark);
    add_label(chart, "label", (left + right) / 2, y - 8, label);
    add_label(chart, "label faint", (left + right) / 2, y + 16, where);
    text_add(chart->text, "</g>");
}

static void add_run(const Chart *chart, size_t which) {
    const Counterexample *example = chart->example;
    const bool is_pair = example->story == STORY_PAIR;
    const int height = HEAD + ROW * (int)(chart->end - chart->first);
    const char *title = xml_escaped(
        chart->arena, string_format(chart->arena, "Run (%zu) %s", which + 1,
                                    case_phrase(chart->arena, chart->module, example, which)));
    text_printf(chart->text, "<figure><figcaption><b>%s.</b> ", title);
    if (is_pair)
        text_printf(chart->text, "These messages have probability %s.",
                    readable(chart->arena, example->likelihoods[which]));
    else
        text_add(chart->text, "These messages point to it.");
    if (chart->end - chart->first < example->events.count)
        text_printf(chart->text, " Only %zu of the %zu are drawn.", chart->end - chart->first,
                    example->events.count);
    text_printf(
        chart->text,
        "</figcaption><svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"Sequence chart. %s\">",
        WIDTH, height, title);
    add_lanes(chart, height);
    for (size_t i = chart->first; i < chart->end; i++)
        add_message(chart, i, !is_pair || !rat_is_zero(example->likelihoods[which]));
    text_add(chart->text, "</svg></figure>\n");
}

void add_sequence_chart(Text *text, const Module *module, const Directive *directive,
                        const Observer *observer, const Counterexample *example) {
    if (!example->events.count) return;
    Chart chart = {text,
                   text->arena,
                   module,
                   directive,
                   observer,
                   example,
                   example->culprit < MOST_MESSAGES ? 0 : example->culprit + 1 - MOST_MESSAGES,
                   example->events.count,
                   {0}};
    if (chart.end > chart.first + MOST_MESSAGES) chart.end = chart.first + MOST_MESSAGES;
    choose_lanes(&chart);
    text_add(text, "<div class=\"pictures\">");
    for (size_t which = 0; which < example->cases.count; which++)
        if (example->story == STORY_PAIR || which == example->favoured) add_run(&chart, which);
    text_add(text, "</div>\n");
}
