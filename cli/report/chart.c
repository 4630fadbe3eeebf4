// Sequence charts. A message goes from the agent who performs its step, or else from the program
// itself, to those who see it.
#include "cli/report/chart.h"

enum {
    MOST_LANES = 6,
    WIDTH = 400,
    MARGIN = 44,
    HEAD = 46,
    ROW = 46,
    WIDEST_LABEL = 54,
    LETTER_WIDTH = 74 // in tenths of a pixel
};
// Lanes that are no agent's. The first is NO_AGENT.
static const size_t PROGRAM = SIZE_MAX, OUTSIDER = SIZE_MAX - 1;

typedef struct {
    Text *text;
    Arena *arena;
    const Chart *chart;
    SizeVector lanes;
} Canvas;

static bool receives(const Message *message, size_t lane) {
    const Observer observer = {.count = lane != OUTSIDER, .agents = &lane};
    bool sees = !message->shows.count;
    for (size_t i = 0; i < message->shows.count; i++)
        sees |= observer_sees(&observer, message->shows.items[i]);
    return sees && lane != PROGRAM;
}

static void add_lane(Canvas *canvas, size_t lane) {
    for (size_t i = 0; i < canvas->lanes.count; i++)
        if (canvas->lanes.items[i] == lane) return;
    if (canvas->lanes.count < MOST_LANES) PUSH(canvas->arena, canvas->lanes, lane);
}

// The observer and the senders come first in the claim to room.
static void choose_lanes(Canvas *canvas) {
    const Chart *chart = canvas->chart;
    const Observer *observer = chart->observer;
    if (observer) add_lane(canvas, observer->count ? observer->agents[0] : OUTSIDER);
    for (size_t i = chart->messages.count; i-- > 0;)
        add_lane(canvas, chart->messages.items[i].sender);
    for (size_t i = 0; observer && i < observer->count; i++) add_lane(canvas, observer->agents[i]);
    for (size_t agent = 0; agent < chart->module->agents.count; agent++) add_lane(canvas, agent);
    if (canvas->lanes.count < 2) add_lane(canvas, PROGRAM);
    if (canvas->lanes.count < 2) add_lane(canvas, OUTSIDER);
    sort_items(canvas->lanes.items, canvas->lanes.count, sizeof(size_t), order_sizes);
}

static int lane_x(const Canvas *canvas, size_t position) {
    assert(canvas->lanes.count > 1);
    return MARGIN + (int)(position * (WIDTH - 2 * MARGIN) / (canvas->lanes.count - 1));
}

static bool watches(const Observer *observer, size_t lane) {
    return observer && (lane == OUTSIDER || observer_has_agent(observer, lane));
}

static const char *lane_name(const Chart *chart, size_t lane) {
    if (lane == OUTSIDER)
        return chart->observer && chart->observer->is_prober ? "prober" : "outsider";
    return lane == PROGRAM ? "program" : chart->module->agents.items[lane];
}

static void add_lanes(const Canvas *canvas, int height) {
    const int half = canvas->lanes.count > 4 ? 29 : 40;
    for (size_t i = 0; i < canvas->lanes.count; i++) {
        const size_t lane = canvas->lanes.items[i];
        const int x = lane_x(canvas, i);
        text_printf(
            canvas->text,
            "<path class=\"lane\" d=\"M%d 28V%d\"/><rect class=\"%s\" x=\"%d\" y=\"4\" "
            "width=\"%d\" height=\"24\" rx=\"5\"/><text x=\"%d\" y=\"20\" "
            "text-anchor=\"middle\">%s</text>",
            x, height, watches(canvas->chart->observer, lane) ? "watcher" : "agent", x - half,
            2 * half, x,
            html_clipped(canvas->arena, lane_name(canvas->chart, lane), (size_t)half / 4 + 1));
    }
}

// Over the middle of the arrow, as far as the edges allow.
static void add_label(const Canvas *canvas, const char *style, int middle, int y,
                      const char *label) {
    const size_t length = string_width(label) < WIDEST_LABEL ? string_width(label) : WIDEST_LABEL;
    const int half = (int)length * LETTER_WIDTH / 20;
    const int x = middle < half ? half : middle > WIDTH - half ? WIDTH - half : middle;
    text_printf(canvas->text,
                "<text class=\"%s\" x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>", style, x,
                y, html_clipped(canvas->arena, label, WIDEST_LABEL));
}

static const char *place_of(const Canvas *canvas, const Message *message) {
    const Chart *chart = canvas->chart;
    const Span place = user_place(message->span, message->call);
    if (!place.source) return "at the start";
    const char *calls = call_phrase(canvas->arena, chart->module, chart->directive, message->call);
    return string_format(canvas->arena, "%s%s%s",
                         line_name(canvas->arena, chart->module->source, place), *calls ? ", " : "",
                         calls);
}

static void add_message(const Canvas *canvas, const Message *message, int y) {
    static const struct {
        const char *style, *mark;
    } roles[] = {[ROLE_PLAIN] = {"message", ""},
                 [ROLE_LEAK] = {"culprit", "  ◀ the leak"},
                 [ROLE_IMPOSSIBLE] = {"culprit never", "  ✕ never happens"},
                 [ROLE_LIE] = {"culprit", "  ◀ the lie"}};
    size_t from = 0;
    while (from + 1 < canvas->lanes.count && canvas->lanes.items[from] != message->sender) from++;
    const int x = lane_x(canvas, from);
    text_printf(canvas->text, "<g class=\"%s\"><circle cx=\"%d\" cy=\"%d\" r=\"3.5\"/>",
                roles[message->role].style, x, y);
    int left = x, right = x;
    for (size_t to = 0; to < canvas->lanes.count; to++) {
        if (to == from || !receives(message, canvas->lanes.items[to])) continue;
        const int tip = lane_x(canvas, to);
        text_printf(canvas->text,
                    "<path class=\"shaft\" d=\"M%d %dH%d\"/><path d=\"M%d %dl%d -4.5v9z\"/>", x, y,
                    tip, tip, y, to > from ? -10 : 10);
        left = tip < left ? tip : left;
        right = tip > right ? tip : right;
    }
    const char *mark = roles[message->role].mark;
    add_label(
        canvas, "label", (left + right) / 2, y - 8,
        string_format(canvas->arena, "%s%s",
                      string_clip(canvas->arena, message->text, WIDEST_LABEL - string_width(mark)),
                      mark));
    add_label(canvas, "label faint", (left + right) / 2, y + 15, place_of(canvas, message));
    text_add(canvas->text, "</g>");
}

void add_chart(Text *text, const Chart *chart, const char *title, const char *caption) {
    Canvas canvas = {text, text->arena, chart};
    choose_lanes(&canvas);
    const int height = HEAD + ROW * (int)chart->messages.count;
    title = xml_escaped(canvas.arena, title);
    text_printf(text, "<figure><figcaption><b>%s.</b> %s", title,
                xml_escaped(canvas.arena, caption));
    if (chart->messages.count < chart->total)
        text_printf(text, " Only %zu of the %zu are drawn.", chart->messages.count, chart->total);
    text_printf(
        text,
        "</figcaption><svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"Sequence chart. %s\">",
        WIDTH, height, title);
    add_lanes(&canvas, height);
    for (size_t i = 0; i < chart->messages.count; i++)
        add_message(&canvas, &chart->messages.items[i], HEAD + ROW * (int)i + 18);
    text_add(text, "</svg></figure>\n");
}
